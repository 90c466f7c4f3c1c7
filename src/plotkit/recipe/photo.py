"""The keys that ask for a photograph at its best, as `plotkit photo` and the preview write them."""

from typing import Any

from plotkit.recipe.schema.values import AUTO

PHOTO_PAGE = {"landscape": AUTO, "margin": AUTO}
_TONES = {"levels": AUTO, "gamma": AUTO, "sharpen": AUTO}
#: By the kind of layer that draws it.
PHOTO_KEYS: dict[str, dict[str, Any]] = {
    "engrave": _TONES | {"density": AUTO, "smooth": AUTO},
    "curve": _TONES | {"detail": 1, "round": 1},
    "stipple": _TONES | {"join": True, "join_distance": AUTO},
}
