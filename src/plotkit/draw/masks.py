"""Taking ink away: `clip`, `knockout`, and the curve that stays `unbroken`.

Each leaves a barrier on the layer that it cut, so that fusing never bridges the cleared paper.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from plotkit.draw.context import Context, Mask
from plotkit.draw.curve.fill import find_edge_for_pen
from plotkit.draw.placing import find_box
from plotkit.draw.regions.areas import make_area, place_area, tidy_for_pens
from plotkit.drawing import Barrier, Layer
from plotkit.geometry.areas import (
    buffer_area,
    enclose_area,
    keep_polygons,
    remove_specks,
    remove_thin_parts,
    trace_outlines,
)
from plotkit.geometry.cutting import clip, crosses_edge
from plotkit.geometry.strokes import TAP_LENGTH, Strokes, find_bounds
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.settings import Optimize, find_fusing_reach

# A quarter circle of an unbroken curve's gap is made of this many chords.
_CHORDS = 6
# Simplifying, here and in the optimiser, may take this many mm from a gap.
_SLACK = 0.02


def clip_layer(layer: Layer, mask: Mask) -> Layer:
    if mask.holds_ink:
        mask = _widen_cut(mask, layer.pen.width / 2 + _SLACK + TAP_LENGTH / 2)
    elif layer.pen.nib:  # A bold line reaches no further over the edge than its pen would.
        mask = _widen_cut(mask, (layer.pen.width - layer.pen.nib) / 2)
    strokes = clip(layer.strokes, mask.region, mask.keeps_inside)
    barrier: Barrier = partial(crosses_edge, mask.region)
    return replace(layer, strokes=strokes, barriers=(*layer.barriers, barrier))


def plan_clip(spec: Clip, context: Context, sheet: Sequence[Context]) -> Mask:
    """Put a clip's region on the page. `sheet` has the context of every layer."""
    region = None
    if spec.sitters and spec.place is None:
        from plotkit.draw.regions.sitters import find_drawn_sitters  # SciPy is slow to load.

        region = find_drawn_sitters(spec, context, sheet)
    if region is None:
        box = context.box if spec.place is None else find_box(context.page, spec.place)
        region, frame = make_area(spec, box, context)
        if spec.points is None:
            place = place_area(spec, region, frame, box, context)
            region = tidy_for_pens(shapely.transform(region, place.map_points), spec, context)
    mask = Mask(region, spec.keep == "inside", spec.gap is not None)
    return _widen_cut(mask, spec.gap) if spec.gap else mask


def _widen_cut(mask: Mask, distance: float) -> Mask:
    """Move a mask's edge this far into the side that it keeps."""
    simple = shapely.simplify(mask.region, _SLACK / 4)
    region = simple.buffer(-distance if mask.keeps_inside else distance, quad_segs=24)
    return replace(mask, region=region)


def _measure_clearance(layer: Layer, top: Layer, gap: float, settings: Optimize) -> float:
    """Work out how far apart two layers' centre lines must be for `gap` between their inks."""
    distance = gap + (top.pen.width + layer.pen.width) / 2
    distance += sum(TAP_LENGTH / 2 for one in (top, layer) if (one.strokes.sizes == 1).any())
    if settings.fuse and (top.strokes.sizes == 1).any():  # Fusing will add lines between dots.
        distance = math.hypot(distance, find_fusing_reach(settings, top.pen.width) / 2)
    return distance


def knock_out(below: list[Layer], top: Layer, gap: float, settings: Optimize) -> list[Layer]:
    """Clear the layers below round the top's ink. Unbroken ones have left room already."""
    if not len(top.strokes) or all(layer.redraw for layer in below):
        return below

    from plotkit.draw.clearance import Ink  # SciPy is slow to load, and few sheets need it.

    ink = Ink(top.strokes)

    def clear(layer: Layer) -> Layer:
        distance = _measure_clearance(layer, top, gap, settings)
        barrier: Barrier = partial(ink.comes_near, distance)
        strokes = ink.clear(layer.strokes, distance)
        return replace(layer, strokes=strokes, barriers=(*layer.barriers, barrier))

    return [layer if layer.redraw else clear(layer) for layer in below]


def redraw_unbroken(
    layer: Layer,
    mask: Mask | None,
    hidden: shapely.Geometry,
    above: list[tuple[Layer, float]],
    settings: Optimize,
    keeps_shape: bool,
) -> Layer:
    """Draw a curve again, so that it turns back at its clip, a hidden area and each gap above.

    As a rule it fills each piece of the room that is left with one line. A curve that is nearly as
    coarse as those pieces would lose its look that way, so with `keeps_shape` it is only trimmed.
    """
    assert layer.redraw is not None
    if not len(layer.strokes):
        return layer
    width = layer.pen.width
    left, top, right, bottom = find_bounds(layer.strokes.points)
    # The box is so large that the curve never turns back at its edge.
    everywhere = shapely.box(left, top, right, bottom).buffer(
        3 * max(right - left, bottom - top) + 9 * width, join_style="mitre"
    )
    room = everywhere
    cuts = [
        _buffer_ink(ink.strokes, _measure_clearance(layer, ink, gap, settings))
        for ink, gap in above
    ]
    if mask and mask.keeps_inside:
        room = find_edge_for_pen(mask.region, width).area
    elif mask:
        cuts.append(buffer_area(mask.region, width / 2 + _SLACK))
    if not hidden.is_empty:
        cuts.append(buffer_area(hidden, width / 2 + _SLACK))
    if cuts:
        room = room.difference(shapely.union_all(cuts))
        room = _drop_crumbs(room, width)
    line = shapely.multilinestrings(list(map(shapely.linestrings, layer.strokes)))
    shapely.prepare(room)
    if room.covers(line):
        return layer
    strokes = _trim_loops(layer.strokes, room, width) if keeps_shape else layer.redraw(room)
    return replace(layer, strokes=strokes)


def _trim_loops(loops: Strokes, room: shapely.Geometry, width: float) -> Strokes:
    """Draw round as much of what some loops enclose as has room, with round turns at the cuts."""
    whole = enclose_area(loops)
    kept = keep_polygons(whole & room)
    rounded = kept.buffer(-width).buffer(1.01 * width) & kept
    untouched = whole - (whole - room).buffer(4 * width)
    return trace_outlines(remove_specks(rounded | untouched, (3 * width) ** 2))


def _buffer_ink(strokes: Strokes, distance: float) -> shapely.Geometry:
    shapes = [shapely.LineString(s) if len(s) > 1 else shapely.Point(s[0]) for s in strokes]
    simple = shapely.simplify(np.array(shapes, dtype=object), _SLACK / 4, preserve_topology=False)
    # Chords cut inside their arc, and the gap must hold there too.
    radius = (distance + _SLACK) / math.cos(math.pi / (3 * _CHORDS))
    return shapely.union_all(shapely.buffer(simple, radius, quad_segs=_CHORDS))


def _drop_crumbs(room: shapely.Geometry, width: float) -> shapely.Geometry:
    """Keep only the parts where the line can go in and come back with paper showing between."""
    wide = remove_thin_parts(room, 1.5 * width, spare=width / 50).intersection(room)
    pieces = shapely.get_parts(keep_polygons(wide))
    return shapely.MultiPolygon(list(pieces[shapely.area(pieces) > (2.5 * width) ** 2]))
