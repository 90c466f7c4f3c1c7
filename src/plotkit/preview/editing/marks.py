"""Drawing a layer's picture with another mark, or a logo in its own colours."""

import math
from collections.abc import Callable
from typing import Any

from plotkit.draw.logos import fewer, near_pens
from plotkit.draw.placing import box_on
from plotkit.errors import InputError
from plotkit.files.inputs import Reader
from plotkit.formats.image.silhouette import read_silhouette
from plotkit.formats.svg.logo.region import read_region
from plotkit.geometry.color import pen_name
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit
from plotkit.recipe.examples import PHOTO_KEYS
from plotkit.recipe.schema.chaos import Engraving, Joining
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import STYLES
from plotkit.recipe.schema.settings import PenSpec
from plotkit.recipe.schema.toned import Toned

# WAS editing.logos:
# Setting a logo up as a fill in its own colours, with a pen for each.

Read = Callable[[str], bytes]
# A logo has the same colours at any size, so they are found at a small one.
_PENS_ACROSS = 300


def fill_for(name: str, read: Read) -> dict[str, Any]:
    key = "file" if is_svg(name) else "image"
    return {key: name} | ({"colors": True} if colors_of(name, read) else {})


def colors_of(name: str, read: Read) -> list[str]:
    """None at all for a photograph."""
    region = (read_region if is_svg(name) else read_silhouette)(read(name), name)
    look = region.look(lambda art: max(art[2] - art[0], art[3] - art[1]) / _PENS_ACROSS, True)
    return list(fewer(look.colors)[0])


def logo_pens(
    fill: dict[str, Any], recipe: Recipe, layer: list[str | int], reader: Reader
) -> list[Edit]:
    """Edits that give the layer the recipe's pens that suit its colours, and add the rest."""
    colors = colors_of(fill.get("file") or fill["image"], reader.read)
    if not colors:
        return []
    pens = {name: pen.model_dump() for name, pen in recipe.pens.items()}
    names, added = choose_pens(colors, pens)
    first = next(iter(pens))
    return [
        # The first pen may be the unwritten default, which other layers still need.
        Edit(path=["pens", first, "color"], value=pens[first]["color"]),
        *(Edit(path=["pens", name], value=pen) for name, pen in added.items()),
        Edit(path=[*layer, "pen"], value=names),
    ]


def choose_pens(colors: list[str], pens: dict[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """Name a pen for each colour, and give those that must be added, as wide as the first."""
    specs = {name: PenSpec.model_construct(**pen) for name, pen in pens.items()}
    names = near_pens(colors, {name: pen.color for name, pen in specs.items()})
    width = next(iter(specs.values()), PenSpec()).width
    added: dict[str, Any] = {}
    for color in colors:
        if color not in names:
            names[color] = pen_name(color, [*pens, *added])
            added[names[color]] = {"color": color, "width": width}
    return [names[color] for color in colors], added


def is_svg(name: str) -> bool:
    return name.lower().endswith(".svg")


# WAS editing.marks:
# Drawing a layer's picture with another mark, and keeping all else about it.
#
# The edit's path is that of the layer and then "mark". Its value is a style, or "fill" to fill the
# layer's file as a logo.

Keys = dict[str, Any]
_SHARED = {*Toned.model_fields, "shape"}
# What a game has only for the way that it is drawn.
_FOR_DOTS = {"points", "mark", "spacing", "shade", *Joining.model_fields}
_FOR_ENGRAVING = {"engrave", *Engraving.model_fields}
_FOR_PHOTOS = {"image", "trace", "crop", "levels", "sharpen", "gamma", "invert", "separate", "inks"}
_PENS_TO_A_CELL, _FINEST = 4, 17


def style_of(layer: LayerSpec) -> str | None:
    if layer.chaos:
        return "engraving" if layer.chaos.engrave else "dots"
    return next((style for style, kind in STYLES.items() if kind == layer.kind), None)


def list_styles(layer: LayerSpec, kinds: list[str] | None) -> list[str]:
    """List the styles that it can be drawn in, or only those that leave it one of these kinds."""
    if style_of(layer) is None:
        return []
    own = STYLES | ({"engraving": "chaos", "dots": "chaos"} if layer.chaos else {})
    return [style for style, kind in own.items() if kinds is None or kind in kinds]


def pens_of(layer: LayerSpec, recipe: Recipe) -> list[PenSpec]:
    """Those that it names, or else the recipe's first."""
    return [recipe.pens[name] for name in layer.pen or list(recipe.pens)[:1]]


def is_change_of_mark(edit: Edit) -> bool:
    return edit.path[:1] == ["layers"] and edit.path[2:] == ["mark"]


def change_of_mark(source: Source, edit: Edit) -> list[Edit]:
    """As plain edits."""
    raw, index, style = source.raw(), edit.path[1], edit.value
    recipe = raw.validate()
    if not isinstance(index, int) or not 0 <= index < len(recipe.layers):
        raise InputError("there is no such layer. Reload the page.")
    layer, path = recipe.layers[index], edit.path[:2]
    given = dict(raw.data["layers"][index][layer.kind])
    edits = []
    if style == "fill":
        kind, keys = _filled(layer, given, source)
        edits = logo_pens(keys["fill"], recipe, path, Reader(source.inputs))
    elif style not in STYLES or style_of(layer) is None:
        raise InputError(f"this layer cannot be drawn as {style}. Choose another.")
    elif style == style_of(layer):
        return []
    elif (game := _game_of(layer, given)) is not None:
        kind, keys = _game_as(style, game)
    else:
        kind, keys = STYLES[style], _picture_as(style, layer, given, recipe)
    # Its name seeds it, so that must not follow the kind.
    edits.append(Edit(path=[*path, "name"], value=layer.name))
    if kind != layer.kind:
        edits.append(Edit(path=[*path, layer.kind]))
    return [*edits, Edit(path=[*path, kind], value=keys)]


def _game_of(layer: LayerSpec, given: Keys) -> Keys | None:
    """A game's keys, which may be none at all, if the layer is a game and nothing more."""
    if layer.chaos:
        return given
    tone = layer.curve and layer.curve.tone
    if not tone or not tone.chaos or given.keys() & (_SHARED - {"tone"}):
        return None
    named = {"shape": given["tone"]["kind"]} if "kind" in given["tone"] else {}
    return named | dict(given["tone"].get("chaos", {}))


def _game_as(style: str, given: Keys) -> tuple[str, Keys]:
    game = {key: x for key, x in given.items() if key not in _FOR_DOTS | _FOR_ENGRAVING}
    if style == "line":
        return "curve", {"tone": {"chaos": game, "outline": True}, "round": 1}
    return "chaos", game | ({"engrave": True} if style == "engraving" else {})


def _picture_as(style: str, layer: LayerSpec, given: Keys, recipe: Recipe) -> Keys:
    spec = layer.drawn
    assert isinstance(spec, Toned)
    keys = {key: value for key, value in given.items() if key in _SHARED}
    if not (spec.fill or spec.image or (spec.tone and spec.tone.outline)):
        keys.setdefault("shape", "square" if layer.curve else "rectangle")
    if not spec.image:
        usual: dict[str, Keys] = {"line": {"round": 1}, "dots": {"join": True}}
        if style == "line" and not spec.fill and not spec.follows_tone:
            keys["iterations"] = _filling_iteration(layer, recipe)
        return keys | usual.get(style, {})

    own = {key: x for key, x in PHOTO_KEYS[STYLES[style]].items() if key not in _FOR_PHOTOS}
    return own | keys


def _filling_iteration(layer: LayerSpec, recipe: Recipe) -> int:
    """One whose strands lie a few pens apart, as the other marks' ink does."""
    box = box_on(recipe.page, layer.place)
    pen = pens_of(layer, recipe)[0]
    cells = box.width * box.height / (_PENS_TO_A_CELL * pen.width) ** 2
    return min(max(round(math.log2(cells)), 1), _FINEST)


def _filled(layer: LayerSpec, given: Keys, source: Source) -> tuple[str, Keys]:
    spec, read = layer.drawn, Reader(source.inputs).read
    if layer.svg:
        return "curve", {"fill": fill_for(layer.svg.file, read), "round": 1}
    if not isinstance(spec, Toned):
        raise InputError("only a drawing or a picture can be filled. Choose such a layer.")
    name = (spec.fill and (spec.fill.file or spec.fill.image)) or spec.image
    if not name:
        raise InputError("this layer has no file to fill. Drop a logo on the page.")
    fill = fill_for(name, read)
    # A cut-out photograph is still drawn within its outline. A logo needs only its colours.
    needless = {"shape", *((*_FOR_PHOTOS, "detail") if fill.get("colors") else ())}
    return layer.kind, {key: x for key, x in given.items() if key not in needless} | {"fill": fill}
