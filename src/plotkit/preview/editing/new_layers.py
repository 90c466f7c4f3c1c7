"""New layers, and the files that become them, set up so that they can be seen at once."""

import re
from pathlib import PurePath
from typing import Any

from plotkit.draw.placing import box_on
from plotkit.drawing import is_dark, lightness
from plotkit.errors import InputError
from plotkit.files.kinds import LIST_SUFFIXES
from plotkit.formats.fonts import is_sfnt
from plotkit.formats.image.pixels import image_size
from plotkit.recipe.examples import PHOTO_KEYS
from plotkit.recipe.schema.layers import KINDS, Place
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.toned import Toned

_NUMBER = {"template": "{index}/{count} · seed {seed}", "align": "right"}
#: What the page offers to add without a file: the kinds that can start so, and an edition's number.
NEW_LAYERS: dict[str, tuple[str, dict[str, Any]]] = {
    name: (name, dict(kind.starter)) for name, kind in KINDS.items() if kind.starter
} | {"number": ("text", _NUMBER)}
_BY_SUFFIX = {
    ".flame": "flame",
    ".flam3": "flame",
    ".ifs": "ifs",
    **dict.fromkeys(LIST_SUFFIXES, "list"),
    ".yaml": "recipe",
    ".yml": "recipe",
}


def kind_of_file(name: str, content: bytes) -> str:
    """One of: photo, font, drawing, flame, ifs, list and recipe."""
    suffix = PurePath(name).suffix.lower()
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    if is_sfnt(content) or suffix in (".ttf", ".otf", ".woff", ".woff2"):
        return "font"
    if suffix == ".svg":
        is_font = re.search(rb"<font[\s>]", content) and not re.search(
            rb"<(path|line|rect)\s", content
        )
        return "font" if is_font else "drawing"
    try:
        image_size(content, name)
    except InputError as error:
        raise InputError(
            f"{error} SVG, CSV, .xlsx, .ods, font, .flame and .ifs files work too."
        ) from None
    return "photo"


def new_layer(kind: str, file: str | None, recipe: Recipe, pens_in_file: int = 1) -> dict[str, Any]:
    """In the middle, in the pen that shows best, with a gap cleared round it."""
    paper = lightness(recipe.page.color)
    pen = max(recipe.pens, key=lambda name: abs(lightness(recipe.pens[name].color) - paper))
    with_a_file: dict[str, tuple[str, dict[str, Any]]] = {
        "photo": ("curve", {"image": file, **PHOTO_KEYS["curve"]}),
        "font": ("text", {"lines": "Hello", "font": file}),
        "drawing": ("svg", {"file": file, "fit": "ink"}),
        "flame": ("chaos", {"flame": file, "points": 20_000}),
        "ifs": ("chaos", {"ifs": file}),
    }
    known = with_a_file if file else NEW_LAYERS
    if kind not in known:
        raise InputError(f"there is no such layer as {kind!r}. Reload the page.")
    key, keys = known[kind]
    name = PurePath(file).stem if file and kind != "photo" else kind
    layer = {"name": name.replace(".", "-"), "pen": pen, key: keys}
    if pens_in_file > 1 and not is_dark(recipe.page.color):
        del layer["pen"]
    if kind == "number":
        height = min(3.5, max(recipe.page.margin / 3, 2))
        below = "101%" if recipe.page.margin >= 8 else "95%"
        return _as_typed(layer | {"place": {"x": "50%", "y": below, "height": round(height, 1)}})
    return _as_typed(layer | {"place": _free_place(key == "text", recipe), "knockout": 1.5})


def _free_place(is_lettering: bool, recipe: Recipe) -> dict[str, str]:
    """The middle, or beside any layer that has been left there."""
    boxes = [(20, 20, 60, 60), (0, 0, 45, 45), (55, 55, 45, 45), (55, 0, 45, 45), (0, 55, 45, 45)]
    if is_lettering:
        boxes = [(15, top, 70, 16) for top in (42, 62, 22, 84, 0, 73)]
        boxes.sort(key=lambda box: _in_the_way(box, recipe))
    taken = [(layer.place.x, layer.place.y) for layer in recipe.layers]

    def is_free(box: tuple[int, ...]) -> bool:
        return (f"{box[0]:.1f}%", f"{box[1]:.1f}%") not in taken

    box = next(filter(is_free, boxes), boxes[0])
    return {key: f"{share}%" for key, share in zip(("x", "y", "width", "height"), box, strict=True)}


def _in_the_way(box: tuple[int, ...], recipe: Recipe) -> float:
    """How much of a box lies over faces, logos and words. Their lowest fifth counts least."""
    keys = dict(zip(("x", "y", "width", "height"), (f"{share}%" for share in box), strict=True))
    own, cost = box_on(recipe.page, Place.model_validate(keys)), 0.0
    for layer in recipe.layers:
        spec = layer.drawn
        if layer.hidden:
            continue
        if layer.text or (isinstance(spec, Toned) and (spec.image or spec.fill)):
            other = box_on(recipe.page, layer.place)
        elif layer.clip and layer.clip.text:
            other = box_on(recipe.page, layer.clip.place or layer.place)
        else:
            continue
        across = min(own.x + own.width, other.x + other.width) - max(own.x, other.x)
        for share, weight in ((0.8, 10), (1, 1)):
            down = min(own.y + own.height, other.y + share * other.height) - max(own.y, other.y)
            cost += weight * max(across, 0) * max(down, 0)
    return round(cost)


def _as_typed(keys: dict[str, Any]) -> dict[str, Any]:
    """Every value as text, which is how a recipe is read."""
    return {key: _as_typed(x) if isinstance(x, dict) else _word(x) for key, x in keys.items()}


def _word(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
