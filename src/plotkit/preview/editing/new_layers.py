"""The first keys of a new layer, chosen so that it can be seen at once."""

from pathlib import PurePath
from typing import Any

from plotkit.draw.placing import find_box
from plotkit.drawing import is_dark, measure_lightness
from plotkit.errors import InputError
from plotkit.preview.editing.source import Keys
from plotkit.recipe.examples import PHOTO_KEYS
from plotkit.recipe.schema.layers import KINDS, Place
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe

_NUMBER = {"template": "{index}/{count} · seed {seed}", "align": "right"}
#: The layers that the page can add without a file, each with its kind and its first keys.
NEW_LAYERS: dict[str, tuple[str, Keys]] = {
    name: (name, dict(kind.starter)) for name, kind in KINDS.items() if kind.starter
} | {"number": ("text", _NUMBER)}


def make_layer(kind: str, file: str | None, recipe: Recipe, pens_in_file: int = 1) -> Keys:
    """Make a layer near the middle, in the pen that shows best, with a gap cleared round it."""
    paper = measure_lightness(recipe.page.color)
    pen = max(recipe.pens, key=lambda name: abs(measure_lightness(recipe.pens[name].color) - paper))
    with_a_file: dict[str, tuple[str, Keys]] = {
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
    layer: Keys = {"name": name.replace(".", "-"), "pen": pen, key: keys}
    if pens_in_file > 1 and not is_dark(recipe.page.color):
        del layer["pen"]  # The drawing keeps its own colours.
    if kind == "number":
        height = min(3.5, max(recipe.page.margin / 3, 2))
        below = "101%" if recipe.page.margin >= 8 else "95%"
        layer["place"] = {"x": "50%", "y": below, "height": round(height, 1)}
    else:
        layer |= {"place": _find_free_place(key == "text", recipe), "knockout": 1.5}
    return dict(_convert_to_text(layer))


def _find_free_place(is_lettering: bool, recipe: Recipe) -> dict[str, str]:
    """Choose the middle of the page, or another box if a layer has been left there."""
    boxes = [(20, 20, 60, 60), (0, 0, 45, 45), (55, 55, 45, 45), (55, 0, 45, 45), (0, 55, 45, 45)]
    if is_lettering:
        boxes = [(15, top, 70, 16) for top in (42, 62, 22, 84, 0, 73)]
        boxes.sort(key=lambda box: _measure_overlap(box, recipe))
    taken = [(layer.place.x, layer.place.y) for layer in recipe.layers]

    def is_free(box: tuple[int, ...]) -> bool:
        return (f"{box[0]:.1f}%", f"{box[1]:.1f}%") not in taken

    return _write_place(next(filter(is_free, boxes), boxes[0]))


def _write_place(box: tuple[int, ...]) -> dict[str, str]:
    return {key: f"{share}%" for key, share in zip(("x", "y", "width", "height"), box, strict=True)}


def _measure_overlap(box: tuple[int, ...], recipe: Recipe) -> float:
    """Measure how much a box covers of faces, logos and words. Their lowest fifth counts least."""
    own, cost = find_box(recipe.page, Place.model_validate(_write_place(box))), 0.0
    for layer in recipe.layers:
        spec = layer.drawn
        if layer.hidden:
            continue
        if layer.text or (isinstance(spec, Toned) and (spec.image or spec.fill)):
            other = find_box(recipe.page, layer.place)
        elif layer.clip and layer.clip.text:
            other = find_box(recipe.page, layer.clip.place or layer.place)
        else:
            continue
        across = min(own.x + own.width, other.x + other.width) - max(own.x, other.x)
        for share, weight in ((0.8, 10), (1, 1)):
            down = min(own.y + own.height, other.y + share * other.height) - max(own.y, other.y)
            cost += weight * max(across, 0) * max(down, 0)
    return round(cost)


def _convert_to_text(value: Any) -> Any:
    """Turn every value into text, as the recipe's reader will give it back."""
    if isinstance(value, dict):
        return {key: _convert_to_text(item) for key, item in value.items()}
    return str(value).lower() if isinstance(value, bool) else str(value)
