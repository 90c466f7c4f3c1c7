"""Drawing a layer's picture with another mark, or a logo in its own colours.

The page asks for this with an edit whose path is the layer's and then "mark", which is no key of a
recipe. Its value is a style, or "fill" to fill the layer's file as a logo.
"""

import math

from plotkit.draw.logos import match_pens, merge_alike_colors
from plotkit.draw.placing import find_box
from plotkit.errors import InputError
from plotkit.formats.image.silhouette import read_silhouette
from plotkit.formats.svg.logo.region import read_region
from plotkit.geometry.color import name_pen
from plotkit.preview.editing.source import Keys, Read, Source
from plotkit.preview.editing.text import Edit
from plotkit.recipe.examples import PHOTO_KEYS, STYLES
from plotkit.recipe.schema.dots_and_strokes import Engraving, Joining
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.settings import PenSpec

# These keys carry over when a picture is drawn with another mark.
_SHARED = {*Toned.model_fields, "shape"}
# These keys of a game belong to one way of drawing it.
_FOR_DOTS = {"points", "mark", "spacing", "shade", *Joining.model_fields}
_FOR_ENGRAVING = {"engrave", *Engraving.model_fields}
_FOR_PHOTOS = {
    *("image", "trace", "crop", "levels", "sharpen", "gamma", "invert", "separate", "inks"),
    *("background", "expose", "mask", "touches", "sitters"),
}
_PENS_TO_A_CELL, _FINEST = 4, 17
# A logo has the same colours at any size, so they are found at a small one.
_PENS_ACROSS = 300


def find_style(layer: LayerSpec) -> str | None:
    if layer.chaos:
        return "engraving" if layer.chaos.engrave else "dots"
    return next((style for style, kind in STYLES.items() if kind == layer.kind), None)


def list_styles(layer: LayerSpec, kinds: list[str] | None) -> list[str]:
    """List the styles that can draw the layer. With `kinds`, its kind must stay among those."""
    if find_style(layer) is None:
        return []
    own = STYLES | ({"engraving": "chaos", "dots": "chaos"} if layer.chaos else {})
    return [style for style, kind in own.items() if kinds is None or kind in kinds]


def find_photo(layer: LayerSpec) -> str | None:
    return layer.drawn.image if isinstance(layer.drawn, Toned) else None


def find_sitter_parts(layer: LayerSpec) -> dict[tuple[str, ...], Region]:
    """Give the layer's fill and clip by their paths, where those are a photo's sitters."""
    spec = layer.drawn
    parts: dict[tuple[str, ...], Region | None] = {
        (layer.kind, "fill"): spec.fill if isinstance(spec, Toned) else None,
        ("clip",): layer.clip,
    }
    return {path: region for path, region in parts.items() if region and region.sitters}


def list_lettered_parts(layer: LayerSpec) -> list[list[str]]:
    """List the paths of the layer's fill and clip, where those have `text` and so a `font`."""
    spec, parts = layer.drawn, []
    if isinstance(spec, Toned) and spec.fill and spec.fill.text:
        parts.append([layer.kind, "fill"])
    if layer.clip and layer.clip.text:
        parts.append(["clip"])
    return parts


def is_change_of_mark(edit: Edit) -> bool:
    return edit.path[:1] == ["layers"] and edit.path[2:] == ["mark"]


def change_mark(source: Source, edit: Edit) -> list[Edit]:
    """Turn a change of mark into plain edits, which keep everything else about the layer."""
    raw, index, style = source.read_raw(), edit.path[1], edit.value
    recipe = raw.validate()
    if not isinstance(index, int) or not 0 <= index < len(recipe.layers):
        raise InputError("there is no such layer. Reload the page.")
    layer, path = recipe.layers[index], edit.path[:2]
    given = dict(raw.data["layers"][index][layer.kind])
    edits = []
    if style == "fill":
        kind, keys, colors = _fill_logo(layer, given, source.read_file)
        edits = _give_logo_pens(colors, recipe, path) if colors else []
    elif style not in STYLES or find_style(layer) is None:
        raise InputError(f"this layer cannot be drawn as {style}. Choose another.")
    elif style == find_style(layer):
        return []
    elif (game := _find_game(layer, given)) is not None:
        kind, keys = _restyle_game(style, game)
    else:
        kind, keys = STYLES[style], _restyle_picture(style, layer, given, recipe)
    # An unnamed layer goes by its kind, and its name seeds it. Write the name down to keep it.
    edits.append(Edit(path=[*path, "name"], value=layer.name))
    if kind != layer.kind:
        edits.append(Edit(path=[*path, layer.kind]))
    return [*edits, Edit(path=[*path, kind], value=keys)]


def plan_logo(name: str, read: Read) -> tuple[Keys, list[str]]:
    """Give the keys of a `fill` for this file, and the colours that need a pen each."""
    colors = find_logo_colors(name, read)
    fill: Keys = {"file" if is_svg(name) else "image": name}
    return (fill | {"colors": True} if colors else fill), colors


def find_logo_colors(name: str, read: Read) -> list[str]:
    """List a logo's flat colours. A photograph has none."""
    region = (read_region if is_svg(name) else read_silhouette)(read(name), name)
    look = region.trace_look(lambda art: max(art[2] - art[0], art[3] - art[1]) / _PENS_ACROSS, True)
    return list(merge_alike_colors(look.colors)[0])


def choose_pens(colors: list[str], pens: Keys) -> tuple[list[str], Keys]:
    """Name a pen for each colour. Also give the new pens, which are as wide as the first pen."""
    specs = {name: PenSpec.model_construct(**pen) for name, pen in pens.items()}
    names = match_pens(colors, {name: pen.color for name, pen in specs.items()})
    width = next(iter(specs.values()), PenSpec()).width
    added: Keys = {}
    for color in colors:
        if color not in names:
            names[color] = name_pen(color, [*pens, *added])
            added[names[color]] = {"color": color, "width": width}
    return [names[color] for color in colors], added


def is_svg(name: str) -> bool:
    return name.lower().endswith(".svg")


def _find_game(layer: LayerSpec, given: Keys) -> Keys | None:
    """Give the game's keys if the layer is a game and nothing more. They may be empty."""
    if layer.chaos:
        return given
    tone = layer.curve and layer.curve.tone
    if not tone or not tone.chaos or given.keys() & (_SHARED - {"tone"}):
        return None
    named = {"shape": given["tone"]["kind"]} if "kind" in given["tone"] else {}
    return named | dict(given["tone"].get("chaos", {}))


def _restyle_game(style: str, given: Keys) -> tuple[str, Keys]:
    """Give the kind and the keys of a layer that draws this game in another style."""
    game = {key: x for key, x in given.items() if key not in _FOR_DOTS | _FOR_ENGRAVING}
    if style == "line":
        return "curve", {"tone": {"chaos": game, "outline": True}, "round": 1}
    return "chaos", game | ({"engrave": True} if style == "engraving" else {})


def _restyle_picture(style: str, layer: LayerSpec, given: Keys, recipe: Recipe) -> Keys:
    """Give the keys that draw the layer's tone and outline in another style."""
    spec = layer.drawn
    assert isinstance(spec, Toned)
    keys = {key: value for key, value in given.items() if key in _SHARED}
    if not (spec.fill or spec.image or (spec.tone and spec.tone.outline)):
        keys.setdefault("shape", "square" if layer.curve else "rectangle")
    if not spec.image:
        usual: dict[str, Keys] = {"line": {"round": 1}, "dots": {"join": True}}
        if style == "line" and not spec.fill and not spec.follows_tone:
            keys["iterations"] = _choose_iteration(layer, recipe)
        return keys | usual.get(style, {})

    own = {key: x for key, x in PHOTO_KEYS[STYLES[style]].items() if key not in _FOR_PHOTOS}
    return own | keys


def _choose_iteration(layer: LayerSpec, recipe: Recipe) -> int:
    """Choose an iteration whose strands lie a few pen widths apart, as other marks' ink does."""
    box = find_box(recipe.page, layer.place)
    pen = recipe.pens[next(iter(layer.pen or recipe.pens))]
    cells = box.width * box.height / (_PENS_TO_A_CELL * pen.width) ** 2
    return min(max(round(math.log2(cells)), 1), _FINEST)


def _fill_logo(layer: LayerSpec, given: Keys, read: Read) -> tuple[str, Keys, list[str]]:
    """Give the kind and keys that fill the shape of the layer's file, and that file's colours."""
    spec = layer.drawn
    if layer.svg:
        fill, colors = plan_logo(layer.svg.file, read)
        return "curve", {"fill": fill, "round": 1}, colors
    if not isinstance(spec, Toned):
        raise InputError("only a drawing or a picture can be filled. Choose such a layer.")
    name = (spec.fill and (spec.fill.file or spec.fill.image)) or spec.image
    if not name:
        raise InputError("this layer has no file to fill. Drop a logo on the page.")
    fill, colors = plan_logo(name, read)
    # A cut-out photograph is still drawn within its outline. A logo needs only its colours.
    needless = {"shape", *((*_FOR_PHOTOS, "detail") if colors else ())}
    keys = {key: x for key, x in given.items() if key not in needless}
    return layer.kind, keys | {"fill": fill}, colors


def _give_logo_pens(colors: list[str], recipe: Recipe, layer: list[str | int]) -> list[Edit]:
    """Make the edits that give the layer a pen for each colour, and add the pens that it lacks."""
    pens = {name: pen.model_dump() for name, pen in recipe.pens.items()}
    names, added = choose_pens(colors, pens)
    first = next(iter(pens))
    return [
        # The first pen may be the unwritten default, which other layers still need.
        Edit(path=["pens", first, "color"], value=pens[first]["color"]),
        *(Edit(path=["pens", name], value=pen) for name, pen in added.items()),
        Edit(path=[*layer, "pen"], value=names),
    ]
