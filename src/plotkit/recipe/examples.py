"""The recipes that come with plotkit: the examples, and the keys for a photograph."""

from pathlib import Path
from typing import Any

from plotkit.errors import InputError, suggest
from plotkit.recipe.schema.values import AUTO

# WAS recipe.examples:
# The example recipes that come with plotkit.

_PACKAGE = Path(__file__).parent.parent
# A wheel carries a copy of configs/; a checkout has the folder itself.
FOLDER = (
    _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "configs"
)
STARTER = "starter"
#: The best first, for the gallery and the preview.
SHOWCASE = (
    *("medallion", "engraving", "whiskers", "portrait", "folds", "shell", "chalk", "marker"),
    *("three-pens", "ammonite", "halo", "starter"),
    *("veils", "knockout", "monogram", "restricted", "dusk", "wedding"),
)


def examples() -> dict[str, str]:
    """Each example's name, and the first line of its opening comment."""
    return {
        path.stem: path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        for path in sorted(FOLDER.glob("*.yaml"))
    }


def example_inputs(recipe: Path) -> list[Path]:
    """The images and other files that an example names."""
    text = recipe.read_text(encoding="utf-8")
    return [
        path for path in sorted(FOLDER.iterdir()) if path.suffix != ".yaml" and path.name in text
    ]


def example_path(name: str) -> Path:
    known = examples()
    stem = name.lower().removesuffix(".yaml")
    if stem not in known:
        raise InputError(f"there is no example {name!r}. {suggest(stem, known)}")
    return FOLDER / f"{stem}.yaml"


# WAS recipe.photo:
# The keys that ask for a photograph at its best, as `plotkit photo` and the preview write them.

PHOTO_PAGE = {"landscape": AUTO, "margin": AUTO}
_TONES = {"levels": AUTO, "gamma": AUTO, "sharpen": AUTO}
#: By the kind of layer that draws it.
PHOTO_KEYS: dict[str, dict[str, Any]] = {
    "engrave": _TONES | {"density": AUTO, "smooth": AUTO},
    "curve": _TONES | {"detail": 1, "round": 1},
    "stipple": _TONES | {"join": True, "join_distance": AUTO},
}
