"""A whole new recipe, from what the artist brings."""

from typing import Any

from plotkit.editing.lists import guest_list
from plotkit.editing.logos import Read, colors_of, fill_for
from plotkit.errors import InputError
from plotkit.geometry.color.names import pen_name
from plotkit.recipe.photo import PHOTO_KEYS, PHOTO_PAGE
from plotkit.recipe.raw import random_seed
from plotkit.recipe.schema.values import AUTO
from plotkit.recipe.writing import write_yaml

Keys = dict[str, Any]
#: Large enough for a face, and quick to plot.
USUAL_PAPER = "a5"
_INK = {"ink": {"color": "#1a1a1a"}}
_SEEDS = 10_000


def new_sheet(kind: str, given: str, read: Read, paper: str = USUAL_PAPER) -> str:
    """`given` is the words of a name, or else a file."""
    if kind not in _MAKERS:
        raise InputError(f"there is no such sheet as {kind!r}. Reload the page.")
    page = {"size": paper, "margin": AUTO}
    keys = _MAKERS[kind](given, read, page)
    return write_yaml({"page": page, "pens": _INK} | keys)


def _photo(file: str, read: Read, page: Keys) -> Keys:
    layer = {"name": "photo", "engrave": {"image": file, **PHOTO_KEYS["engrave"]}}
    return {"page": page | PHOTO_PAGE, "layers": [layer]}


def _logo(file: str, read: Read, page: Keys) -> Keys:
    pens: Keys = {}
    for color in colors_of(file, read):
        pens[pen_name(color, pens)] = {"color": color}
    pens = pens or _INK
    layer = {"name": "logo", "pen": list(pens), "curve": {"fill": fill_for(file, read), "round": 1}}
    return {"pens": pens, "layers": [layer]}


def _name(words: str, read: Read, page: Keys) -> Keys:
    if not words.strip():
        raise InputError("there are no words. Type a name first.")
    lines = words.strip().splitlines()
    layer = {"name": "name", "curve": {"fill": {"text": lines, "font": "serif"}, "round": 1}}
    return {"page": page | {"landscape": max(map(len, lines)) > len(lines)}, "layers": [layer]}


def _surprise(_: str, read: Read, page: Keys) -> Keys:
    seed = random_seed() % _SEEDS
    game = {"shape": "flame" if seed % 3 == 0 else "icon", "engrave": True}
    return {"seed": seed, "layers": [{"name": "surprise", "chaos": game}]}


def _place_cards(file: str, read: Read, page: Keys) -> Keys:
    guests = guest_list(read(file), file)
    text = {"template": guests.template, "font": "scriptc", "size": 8}
    return {
        "page": {"size": "85x55mm", "margin": 6},
        "layers": [{"name": "name", "text": text}],
        "sweep": guests.sweep,
    }


_MAKERS = {
    "photo": _photo,
    "logo": _logo,
    "name": _name,
    "surprise": _surprise,
    "list": _place_cards,
}
