"""Which controls a layer gets: those that matter most first, and none that do not apply."""

from collections.abc import Callable, Iterator
from typing import Any

from plotkit.recipe.schema.chaos import Chaos, Mark
from plotkit.recipe.schema.curve import Curve
from plotkit.recipe.schema.engrave import Engrave
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Kind, parameters
from plotkit.recipe.schema.stipple import Stipple
from plotkit.recipe.schema.svg import Svg
from plotkit.recipe.schema.text import Text
from plotkit.recipe.schema.toned import Toned

#: Dotted keys within the kind, of which `PEN` is the layer's. Those after `MORE` are folded away.
Keys = Iterator[str]
PEN, MORE = "/pen", "|"


def panel(recipe: Recipe, index: int) -> dict[str, list[list[str]]]:
    """Paths within the layer, under the titles that they stand under."""
    layer = recipe.layers[index]
    keys = list(_BY_KIND.get(layer.kind, _all_values)(layer.drawn))
    words = [key.split(".") for key in _words(layer)]
    if len(set(layer.pen)) < 2:
        keys = [key for key in keys if key != "lookback"]
    if layer.clip and layer.clip.text:  # A second box for words would shred the first.
        keys = [key for key in keys if key != "fill.text"]
    keys = [key for key in keys if [layer.kind, *key.split(".")] not in words]
    split = keys.index(MORE) if MORE in keys else len(keys)
    main, more = (
        [["pen"] if key == PEN else [layer.kind, *key.split(".")] for key in part]
        for part in (keys[:split], keys[split + 1 :])
    )
    cut_outs = (key.split(".") for key in _cut_outs(recipe, index))
    return {
        "main": [*words, *main],
        "More": [*more, ["name"], ["flip"], ["vpype"]],
        "Position": [["place", key] for key in ("x", "y", "width", "height", "rotate", "anchor")],
        "Cut-outs": [path for path in cut_outs if path not in words],
    }


def _words(layer: LayerSpec) -> Keys:
    """Dotted keys within the layer. Its words come before all else."""
    spec = layer.drawn
    if isinstance(spec, Toned) and spec.fill and spec.fill.text:
        yield from (f"{layer.kind}.fill.text", f"{layer.kind}.fill.font")
    if layer.clip and layer.clip.text:
        yield from ("clip.text", "clip.font")


def _cut_outs(recipe: Recipe, index: int) -> Keys:
    layer = recipe.layers[index]
    if any(not below.hidden for below in recipe.layers[:index]) or layer.knockout is not None:
        yield "knockout"
    yield from ("clip.shape", "clip.text")
    if layer.clip:
        yield "clip.keep"
    is_cut = layer.clip or any(later.knockout is not None for later in recipe.layers[index + 1 :])
    if layer.curve and (is_cut or layer.unbroken):
        yield "unbroken"


def _toned(spec: Toned) -> Keys:
    outline = ["shape", "fill.text"]
    if spec.fill and (spec.fill.file or spec.fill.image):
        outline = ["fill.colors", *([] if spec.fill.colors else ["fill.rule"]), *outline]
    amount = _amounts(spec)
    if spec.image:
        # A traced line is as wide as the pen, however dark or sharp it was.
        gamma, sharpen = ([], []) if spec.is_traced else (["gamma"], ["sharpen"])
        yield from ("crop", "separate", PEN, *gamma, *amount, MORE, "levels", "invert", *sharpen)
        yield from (["trace"] if isinstance(spec, Engrave) else [])
        yield from (["inks"] if spec.uses_own_pens else [])
        yield from outline
    else:
        yield from (*outline, *amount, "tone")
        kind = spec.tone and spec.tone.kind
        yield from {"linear": ["tone.angle"], "noise": ["tone.scale"]}.get(str(kind), [])
        yield from (["tone.outline"] if spec.tone and spec.tone.chaos else [])
        yield from (["gamma", "invert"] if spec.tone else [])
        yield from (PEN, MORE)
    if isinstance(spec, Stipple):
        yield from (["join_distance"] if spec.join else _mark(spec.mark, spec.follows_tone))
        yield from (["stretch"] if spec.follows_tone else [])
    elif isinstance(spec, Curve):
        yield from (["darkness", "min_iterations"] if spec.follows_tone else [])
        yield from ([] if spec.uses_own_pens or spec.detail else ["triangles"])
    elif spec.follows_tone:
        yield from ("smooth", "angle")


def _amounts(spec: Toned) -> list[str]:
    if isinstance(spec, Curve):
        return ["iterations", "round", *(["detail"] if spec.follows_tone else [])]
    return ["points", "join"] if isinstance(spec, Stipple) else ["density"]


def _chaos(spec: Chaos) -> Keys:
    yield from (key for key in ("ifs", "flame") if getattr(spec, key))
    yield from (["approximate"] if spec.flame else [])
    yield from ("shape", "density" if spec.engrave else "points")
    # An icon's own numbers suit one symmetry only.
    if spec.shape == "icon" or spec.family == "flame":
        yield "symmetry"
    yield from (["ratio", "rotation"] if spec.has_vertices else [])
    yield from (PEN, MORE)
    if spec.engrave:
        yield from ("compression", "smooth", "angle")
    elif spec.join:
        yield from ("join", "join_distance", "compression")
    else:
        yield from ("join", "shade", "compression" if spec.is_shaded else "spacing")
    if spec.has_vertices and not spec.vertices:  # A carpet and a Vicsek each have theirs already.
        yield from ([] if spec.shape == "carpet" else ["midpoints"])
        yield from ([] if spec.shape == "vicsek" else ["center"])
    yield from (["lookback"] if spec.family == "maps" else [])
    yield from ([] if spec.engrave or spec.join else _mark(spec.mark, spec.is_shaded))


def _mark(mark: Mark, follows_tone: bool) -> Keys:
    yield "mark.shape"
    if mark.shape != "tap":
        yield from ("mark.size", "mark.fill")
        yield from (["mark.smallest"] if follows_tone else [])


def _text(spec: Text) -> Keys:
    yield "lines" if spec.template is None else "template"
    yield from ("font", "size", "wrap", "shrink", "align", PEN, MORE, "line_spacing")
    yield from (["strokes"] if spec.has_ttf_or_otf else [])


def _svg(spec: Svg) -> Keys:
    yield from ("fit", "pens")
    yield from ([] if spec.uses_own_pens else [PEN])


def _all_values(spec: Kind) -> Keys:
    """For a kind with no panel of its own."""
    yield from (key for key, x in parameters(type(spec)).items() if x.value and not x.required)
    yield PEN


_BY_KIND: dict[str, Callable[[Any], Keys]] = {
    "curve": _toned,
    "stipple": _toned,
    "engrave": _toned,
    "chaos": _chaos,
    "text": _text,
    "svg": _svg,
}
