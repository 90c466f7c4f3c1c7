"""Laying drawn layers over each other: which clips, gaps and opaque areas cut which ink.

`masks.py` does the cutting. Bold lines are still single lines here, of a pen as wide as their
weight, so all of this goes by the weight, and their cut ends come out round.
"""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import shapely

from plotkit.draw.borders import draw_border, outline_box
from plotkit.draw.context import Context, Mask, Plan
from plotkit.draw.masks import clip_layer, knock_out, redraw_unbroken
from plotkit.draw.vpype_commands import Commands
from plotkit.draw.warnings import clears_nothing
from plotkit.drawing import Layer, Pen
from plotkit.errors import Aside, InputError, blame_key, say
from plotkit.geometry.areas import enclose_area, keep_polygons
from plotkit.geometry.strokes import find_bounds, join_consecutive
from plotkit.recipe.schema.layers import Clip, LayerSpec
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.settings import Optimize

# The preview gives each new layer a knockout, in case it needs one.
_IDLE_KNOCKOUT = say(
    "its {knockout} has no ink beneath it to clear. It clears only earlier layers, so move this "
    "one after them, or over them.",
    kind=Aside,
)
# Of a stack's lines, a gap leaves no piece shorter than this many times its width: only a speck.
_SHORTEST = 2
# An iteration has too few folds to fill the room between those of one up to so many coarser.
_NEAR_ITERATIONS = 4

#: Some ink, and the bare paper that it wants round it.
_Above = list[tuple[Layer, float]]


@dataclass
class Part:
    """What is drawn in one box: a layer of the recipe, or one cell or caption of its grid."""

    #: The layer's place in the recipe.
    index: int
    context: Context
    plan: Plan
    mask: Mask | None = None
    commands: Commands | None = None
    border_pen: Pen | None = None

    @property
    def spec(self) -> LayerSpec:
        return self.context.layer


def stack_parts(parts: list[Part], drawn: list[list[Layer]], settings: Optimize) -> list[Layer]:
    """Apply every clip, border and opaque area, and then every knockout."""
    drawn, above = list(drawn), _Above()
    hidden: shapely.Geometry = shapely.Polygon()
    # This goes from the top down, since an unbroken curve avoids the final ink above it.
    for _, places in groupby(reversed(range(len(parts))), lambda place: parts[place].index):
        cells = list(places)
        covered = [hidden]
        for place in cells:
            part, spec = parts[place], parts[place].spec
            border, area = _frame_part(part, drawn[place])
            layers = _weave(part, drawn[place], hidden, above, settings)
            drawn[place] = layers + [_hide(layer, hidden) for layer in border]
            if spec.opaque:
                covered.append(area.buffer(spec.knockout or 0))
        hidden = keep_polygons(shapely.union_all(covered))
        gaps = ((place, parts[place].spec.knockout) for place in cells)
        above += [(layer, gap) for place, gap in gaps if gap is not None for layer in drawn[place]]
    cleared: list[Layer] = []
    for _, group in groupby(zip(parts, drawn, strict=True), lambda pair: pair[0].index):
        own = list(group)
        cleared = _clear_below(cleared, own, settings)
        cleared += [replace(x, owner=part.index) for part, layers in own for x in layers]
    return cleared


def _frame_part(part: Part, layers: list[Layer]) -> tuple[list[Layer], shapely.Geometry]:
    """Give a part's border, if it has one, and the area that it covers, if that is needed."""
    spec, mask = part.spec, part.mask
    if not (spec.border or spec.opaque):
        return [], shapely.Polygon()
    if part.plan.find_area:
        area = part.plan.find_area() if spec.border else _find_figure(part, part.plan.find_area())
    elif spec.border and spec.is_placed_in_mm:
        area = shapely.box(*find_bounds(np.concatenate([x.strokes.points for x in layers])))
    elif spec.border:
        area = outline_box(part.context.box)
    else:
        lines = (join_consecutive(layer.strokes) for layer in layers)
        area = enclose_area(loop for strokes in lines for loop in strokes.take(strokes.closed))
        if area.is_empty:
            with blame_key("layers", part.index, "opaque"):
                raise InputError(
                    say("this layer has no closed line to hide things with. Give it a {border}.")
                )
    if mask:
        area = keep_polygons(area & mask.region if mask.keeps_inside else area - mask.region)
    if not (spec.border and part.border_pen):
        return [], area
    border, area = draw_border(f"{spec.name} border", area, spec.border, part.border_pen)
    return [replace(border, flip=spec.flip)], area


def _find_figure(part: Part, frame: shapely.Geometry) -> shapely.Geometry:
    """Give a portrait's sitters if it has a bare ground, and otherwise all of the frame."""
    spec = part.spec.drawn
    if not (isinstance(spec, Toned) and spec.sitters and spec.background == "bare"):
        return frame
    from plotkit.draw.regions.sitters import find_drawn_sitters  # SciPy is slow to load.

    return find_drawn_sitters(Clip(sitters=spec.image), part.context, ()) or frame


def _weave(
    part: Part, layers: list[Layer], hidden: shapely.Geometry, above: _Above, settings: Optimize
) -> list[Layer]:
    """Clip a part's layers. In a stack with a gap, each also gives way to the coarser ones."""
    gap = part.spec.curve.gap if part.spec.curve else None
    done: dict[int, Layer] = {}
    for place, layer in sorted(enumerate(layers), key=lambda pair: pair[1].iteration):
        coarser = [(x, gap or 0) for x in done.values() if x.iteration < layer.iteration]
        coarser = [] if gap is None else coarser
        if layer.redraw:
            is_coarse = any(layer.iteration - x.iteration <= _NEAR_ITERATIONS for x, _ in coarser)
            tops = above + coarser
            done[place] = redraw_unbroken(layer, part.mask, hidden, tops, settings, is_coarse)
            continue
        layer = _hide(clip_layer(layer, part.mask) if part.mask else layer, hidden)
        for top, distance in coarser:
            (layer,) = knock_out([layer], top, distance, settings)
        if coarser:
            strokes = layer.strokes
            is_kept = strokes.lengths > _SHORTEST * layer.pen.width
            layer = replace(layer, strokes=strokes.take(is_kept))
        done[place] = layer
    return [done[place] for place in range(len(layers))]


def _hide(layer: Layer, hidden: shapely.Geometry) -> Layer:
    if hidden.is_empty or not len(layer.strokes):
        return layer
    return clip_layer(layer, Mask(hidden, keeps_inside=False, holds_ink=True))


def _clear_below(
    below: list[Layer], own: list[tuple[Part, list[Layer]]], settings: Optimize
) -> list[Layer]:
    """Apply the knockout of one layer of the recipe, given as its parts with their ink."""
    tops = [(x, gap) for part, xs in own if (gap := part.spec.knockout) is not None for x in xs]
    cleared = below
    for top, gap in tops:
        cleared = knock_out(cleared, top, gap, settings)
    first = own[0][0]
    if tops and not first.spec.opaque and clears_nothing(below, cleared, [x for x, _ in tops]):
        first.context.warn(_IDLE_KNOCKOUT)
    return list(cleared)
