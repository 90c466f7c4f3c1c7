"""`clip` and `knockout`: taking ink away, and remembering where, so that fusing stays out."""

import math
from dataclasses import replace
from functools import partial

import shapely

from plotkit.context import Context, Mask
from plotkit.drawing import Barrier, Layer
from plotkit.geometry.cutting import clip, crosses_edge
from plotkit.geometry.taps import TAP_LENGTH
from plotkit.placing import box_on
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.settings import Optimize, fusing_reach
from plotkit.regions.areas import area_of, for_pens


def clipped(layer: Layer, mask: Mask) -> Layer:
    strokes = clip(layer.strokes, mask.region, mask.keeps_inside)
    barrier: Barrier = partial(crosses_edge, mask.region)
    return replace(layer, strokes=strokes, barriers=(*layer.barriers, barrier))


def plan_clip(spec: Clip, context: Context) -> Mask:
    box = context.box if spec.place is None else box_on(context.page, spec.place)
    region, frame = area_of(spec, box, context)
    if spec.points is None:
        region = for_pens(shapely.transform(region, box.fit(frame).points), spec, context)
    return Mask(region, spec.keep == "inside")


def clearance(layer: Layer, top: Layer, gap: float, settings: Optimize) -> float:
    """How far apart two layers' centre lines must be, to leave `gap` between their inks."""
    distance = gap + (top.pen.width + layer.pen.width) / 2
    distance += sum(TAP_LENGTH / 2 for one in (top, layer) if (one.strokes.sizes == 1).any())
    if settings.fuse and (top.strokes.sizes == 1).any():  # Room for the bridges to come.
        distance = math.hypot(distance, fusing_reach(settings, top.pen.width) / 2)
    return distance


def knock_out(below: list[Layer], top: Layer, gap: float, settings: Optimize) -> list[Layer]:
    """The layers below, cleared round the top's ink. Unbroken ones have left room already."""
    if not len(top.strokes) or all(layer.redraw for layer in below):
        return below
    from plotkit.geometry.clearance import Ink

    ink = Ink(top.strokes)

    def cleared(layer: Layer) -> Layer:
        distance = clearance(layer, top, gap, settings)
        barrier: Barrier = partial(ink.comes_near, distance)
        strokes = ink.clear(layer.strokes, distance)
        return replace(layer, strokes=strokes, barriers=(*layer.barriers, barrier))

    return [layer if layer.redraw else cleared(layer) for layer in below]
