"""`clip` and `knockout`: taking ink away, and remembering where, so that fusing stays out."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from plotkit.compose.context import Context, Treatment
from plotkit.compose.placing import area_point, box_on
from plotkit.drawing import Barrier, Layer
from plotkit.errors import InputError, under
from plotkit.formats.svg.artwork import read_region
from plotkit.geometry.cutting import clip, crosses_edge
from plotkit.geometry.polygons import circle_sides, regular_polygon, ring
from plotkit.geometry.regions import enclosed
from plotkit.geometry.taps import TAP_LENGTH
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.sheet import Optimize, Page, fusing_reach


def plan_clip(spec: Clip, page: Page, context: Context) -> Treatment:
    region = _region(spec, page, context)
    if region.is_empty:
        raise InputError("the outline encloses nothing. Give at least one closed shape.")

    def apply(layer: Layer) -> Layer:
        strokes = clip(layer.strokes, region, inside=spec.keep == "inside")
        return replace(
            layer, strokes=strokes, barriers=(*layer.barriers, partial(crosses_edge, region))
        )

    return lambda layers: list(map(apply, layers))


def _region(spec: Clip, page: Page, context: Context) -> shapely.Geometry:
    if spec.points is not None:
        return enclosed([np.array([area_point(page, *point) for point in spec.points])])
    box = context.box if spec.place is None else box_on(page, spec.place)
    if spec.file is not None:
        with under("file"):
            region, (width, height), warnings = read_region(context.read(spec.file), spec.file)
        for warning in warnings:
            context.warn(warning)
        return shapely.transform(region, box.fit((0, 0, width, height)).points)
    if spec.shape == "circle":
        place = box.fit((-1, -1, 1, 1))
        return shapely.Polygon(place.points(ring(circle_sides(place.scale, 0.002))))
    corners = regular_polygon(4) * (box.width, box.height)
    return shapely.Polygon(box.fit((0, 0, box.width, box.height)).points(corners))


def knock_out(below: list[Layer], top: Layer, gap: float, settings: Optimize) -> list[Layer]:
    """The layers below, with `gap` of bare paper between their ink's edge and the top's."""
    from plotkit.geometry.clearance import Ink

    if not below or not len(top.strokes):
        return below
    ink = Ink(top.strokes)
    cleared = []
    for layer in below:
        distance = gap + (top.pen.width + layer.pen.width) / 2
        distance += sum(TAP_LENGTH / 2 for one in (top, layer) if (one.strokes.sizes == 1).any())
        if settings.fuse and (top.strokes.sizes == 1).any():  # Room for the bridges to come.
            distance = math.hypot(distance, fusing_reach(settings, top.pen.width) / 2)
        barrier: Barrier = partial(ink.comes_near, distance)
        barriers = (*layer.barriers, barrier)
        cleared.append(
            replace(layer, strokes=ink.clear(layer.strokes, distance), barriers=barriers)
        )
    return cleared
