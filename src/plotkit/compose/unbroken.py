"""`unbroken`: a curve that turns back wherever it would be cut."""

import math
from dataclasses import replace

import numpy as np
import shapely

from plotkit.compose.masks import clearance
from plotkit.context import Mask
from plotkit.drawing import Layer
from plotkit.geometry.curve.edges import edge_for_pen
from plotkit.geometry.regions import offset, opened, polygons
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.recipe.schema.settings import Optimize

_CHORDS = 6  # To a quarter circle.
# In mm: what simplifying, here and in the optimiser, may take from a gap.
_SLACK = 0.02


def turned_back(
    layer: Layer, mask: Mask | None, above: list[tuple[Layer, float]], settings: Optimize
) -> Layer:
    """The layer drawn again, within its clip and clear of each layer above by that one's gap."""
    assert layer.redraw is not None
    if not len(layer.strokes):
        return layer
    width = layer.pen.width
    left, top, right, bottom = bounds(layer.strokes.points)
    # So large that no line runs along its edge.
    everywhere = shapely.box(left, top, right, bottom).buffer(
        3 * max(right - left, bottom - top) + 9 * width, join_style="mitre"
    )
    room = everywhere
    cuts = [_around(ink.strokes, clearance(layer, ink, gap, settings)) for ink, gap in above]
    if mask and mask.keeps_inside:
        room = edge_for_pen(mask.region, width).area
    elif mask:
        cuts.append(offset(mask.region, width / 2 + _SLACK))
    if cuts:
        room = room.difference(shapely.union_all(cuts))
        room = _without_crumbs(room, width)
    line = shapely.multilinestrings(list(map(shapely.linestrings, layer.strokes)))
    shapely.prepare(room)
    if room.covers(line):
        return layer
    return replace(layer, strokes=layer.redraw(room))


def _around(strokes: Strokes, distance: float) -> shapely.Geometry:
    shapes = [shapely.LineString(s) if len(s) > 1 else shapely.Point(s[0]) for s in strokes]
    simple = shapely.simplify(np.array(shapes, dtype=object), _SLACK / 4, preserve_topology=False)
    # Chords cut inside their arc, and the gap must hold there too.
    radius = (distance + _SLACK) / math.cos(math.pi / (3 * _CHORDS))
    return shapely.union_all(shapely.buffer(simple, radius, quad_segs=_CHORDS))


def _without_crumbs(room: shapely.Geometry, width: float) -> shapely.Geometry:
    """Only where the line can go in and come back with paper showing between."""
    wide = opened(room, 1.5 * width, spare=width / 50).intersection(room)
    pieces = shapely.get_parts(polygons(wide))
    return shapely.MultiPolygon(list(pieces[shapely.area(pieces) > (2.5 * width) ** 2]))
