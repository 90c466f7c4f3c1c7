"""The controls that each kind of layer gets, and their order.

A kind of layer with no entry in `_BY_KIND` gets a control for each of its optional keys.
"""

from collections.abc import Callable, Iterator
from typing import Any

from plotkit.preview.editing.marks import list_lettered_parts
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.dots_and_strokes import Mark
from plotkit.recipe.schema.given_lines import Svg
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Curve, Engrave, Stipple, Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Kind, list_parameters
from plotkit.recipe.schema.text import Text

#: A panel is listed as dotted keys within the layer's kind, along with the two marks below.
_Panel = Iterator[str]
# The first stands for the layer's pen. The keys after the second are folded away under "More".
_PEN, _MORE = "/pen", "|"


def lay_out_panel(recipe: Recipe, index: int) -> dict[str, list[list[str]]]:
    """Give the paths of a layer's controls under their titles. Its words come first."""
    layer = recipe.layers[index]
    keys = list(_BY_KIND.get(layer.kind, _list_all_keys)(layer.drawn))
    words = [[*part, key] for part in list_lettered_parts(layer) for key in ("text", "font")]
    if len(set(layer.pen)) < 2:
        keys = [key for key in keys if key != "lookback"]
    if layer.clip and layer.clip.text:  # Words that are clipped by other words are illegible.
        keys = [key for key in keys if key != "fill.text"]
    keys = [key for key in keys if [layer.kind, *key.split(".")] not in words]
    split = keys.index(_MORE) if _MORE in keys else len(keys)
    main, more = (
        [["pen"] if key == _PEN else [layer.kind, *key.split(".")] for key in part]
        for part in (keys[:split], keys[split + 1 :])
    )
    cut_outs = (key.split(".") for key in _list_cut_out_keys(recipe, index))
    return {
        "main": [*words, *main, *([["weight"]] if layer.is_stack else [])],
        "More": [*more, *([] if layer.is_stack else [["weight"]]), ["name"], ["flip"], ["vpype"]],
        "Frame": [key.split(".") for key in _list_frame_keys(layer)],
        "Grid": [["grid", key] for key in _list_grid_keys(layer)],
        "Position": [["place", key] for key in ("x", "y", "width", "height", "rotate", "anchor")],
        "Cut-outs": [path for path in cut_outs if path not in words],
    }


def _list_frame_keys(layer: LayerSpec) -> _Panel:
    yield from ([f"{layer.kind}.fade"] if isinstance(layer.drawn, Toned) else [])
    yield "border.gap"
    yield from (["border.weight", "border.pen"] if layer.border else [])


def _list_grid_keys(layer: LayerSpec) -> _Panel:
    yield "sweep"
    if layer.grid:
        yield from ("columns", "gap", "caption")
        yield from (["caption_size", "font"] if layer.grid.caption else [])


def _list_cut_out_keys(recipe: Recipe, index: int) -> _Panel:
    layer = recipe.layers[index]
    is_on_top = any(not below.hidden for below in recipe.layers[:index])
    if is_on_top or layer.knockout is not None:
        yield "knockout"
    if layer.opaque or (is_on_top and (isinstance(layer.drawn, Toned) or layer.border)):
        yield "opaque"
    yield from ("clip.shape", "clip.text", "clip.sitters")
    if layer.clip:
        yield from ("clip.keep", "clip.gap")
    above = recipe.layers[index + 1 :]
    is_cut = layer.clip or any(later.knockout is not None or later.opaque for later in above)
    if layer.curve and (is_cut or layer.curve.gap is not None or layer.unbroken):
        yield "unbroken"


def _list_toned_keys(spec: Toned) -> _Panel:
    outline = ["shape", "fill.text"]
    if spec.fill and (spec.fill.file or spec.fill.image):
        outline = ["fill.colors", *([] if spec.fill.colors else ["fill.rule"]), *outline]
    amount = _list_amount_keys(spec)
    if spec.image:
        # A traced line is as wide as the pen, however dark or sharp it was.
        gamma, sharpen = ([], []) if spec.is_traced else (["gamma"], ["sharpen"])
        yield from ("crop", "background", "touches", "separate", _PEN, *gamma, *amount, _MORE)
        yield from ("expose", "mask", "levels", "invert", *sharpen)
        yield from (["trace"] if isinstance(spec, Engrave) else [])
        yield from (["inks"] if spec.uses_own_pens else [])
        yield from outline
    else:
        yield from (*outline, *amount, "tone")
        kind = spec.tone and spec.tone.kind
        yield from {"linear": ["tone.angle"], "noise": ["tone.scale"]}.get(str(kind), [])
        yield from (["tone.outline"] if spec.tone and spec.tone.chaos else [])
        yield from (["gamma", "invert"] if spec.tone else [])
        yield from (_PEN, _MORE)
    if isinstance(spec, Stipple):
        yield from (
            ["join_distance"] if spec.join else _list_dot_keys(spec.mark, spec.follows_tone)
        )
        yield from (["stretch"] if spec.follows_tone else [])
    elif isinstance(spec, Curve):
        yield from (["darkness", "min_iterations"] if spec.follows_tone else [])
        yield from ([] if spec.uses_own_pens or spec.detail else ["triangles"])
    elif isinstance(spec, Engrave) and spec.straight is True:
        yield from (["smooth"] if spec.image else [])
    elif spec.follows_tone:
        yield from ("smooth", "angle")
    if spec.fill and (spec.fill.file or spec.fill.polygon or spec.fill.points):
        yield "fill.fit"


def _list_amount_keys(spec: Toned) -> list[str]:
    if isinstance(spec, Curve):
        gap = ["gap"] if len(spec.iterations or ()) > 1 else []
        return ["iterations", *gap, "round", *(["detail"] if spec.follows_tone else [])]
    if not isinstance(spec, Engrave):
        return ["points", "join"]
    hatching = ["angle", "cross", *(["outlines"] if spec.image or not spec.follows_tone else [])]
    return ["density", "straight", *(hatching if spec.straight is True else [])]


def _list_chaos_keys(spec: Chaos) -> _Panel:
    yield from (key for key in ("ifs", "flame") if getattr(spec, key))
    yield from (["approximate"] if spec.flame else [])
    yield from ("shape", "density" if spec.engrave else "points")
    # An icon's own numbers suit one symmetry only.
    if spec.shape == "icon" or spec.family == "flame":
        yield "symmetry"
    yield from (["ratio", "rotation"] if spec.has_vertices else [])
    yield from (_PEN, _MORE)
    if spec.engrave:
        yield from ("compression", "smooth", "angle")
    elif spec.join:
        yield from ("join", "join_distance", "compression")
    else:
        yield from ("join", "shade", "compression" if spec.is_shaded else "spacing")
    if spec.has_vertices and not spec.vertices:  # A carpet has midpoints, and a Vicsek a centre.
        yield from ([] if spec.shape == "carpet" else ["midpoints"])
        yield from ([] if spec.shape == "vicsek" else ["center"])
    yield from (["lookback"] if spec.family == "maps" else [])
    yield from ([] if spec.engrave or spec.join else _list_dot_keys(spec.mark, spec.is_shaded))


def _list_dot_keys(mark: Mark, follows_tone: bool) -> _Panel:
    yield "mark.shape"
    if mark.shape != "tap":
        yield from ("mark.size", "mark.fill")
        yield from (["mark.smallest"] if follows_tone else [])


def _list_text_keys(spec: Text) -> _Panel:
    yield "lines" if spec.template is None else "template"
    yield from ("font", "size", "wrap", "shrink", "align", _PEN, _MORE, "line_spacing")
    yield from (["strokes"] if spec.has_ttf_or_otf else [])


def _list_svg_keys(spec: Svg) -> _Panel:
    yield from ("fit", "pens")
    yield from ([] if spec.uses_own_pens else [_PEN])


def _list_all_keys(spec: Kind) -> _Panel:
    """List the controls for a kind that has no panel of its own."""
    yield from (key for key, x in list_parameters(type(spec)).items() if x.value and not x.required)
    yield _PEN


_BY_KIND: dict[str, Callable[[Any], _Panel]] = {
    "curve": _list_toned_keys,
    "stipple": _list_toned_keys,
    "engrave": _list_toned_keys,
    "chaos": _list_chaos_keys,
    "text": _list_text_keys,
    "svg": _list_svg_keys,
}
