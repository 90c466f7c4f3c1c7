"""A closed curve cut off at an area's edge, with no slivers left."""

import numpy as np
import shapely

from plotkit.geometry.regions import Shapes, grown, holds, opened, polygons
from plotkit.geometry.strokes import Points, bounds, norm

# In square gaps. A smaller island is half a motif at most, and looks like a blot.
_SMALLEST = 2.2


def islands(loop: Points, core: shapely.Geometry, gap: float, pen_width: float) -> shapely.Geometry:
    """The parts of the core that lie outside the loop, whose strands come within `gap`.

    Either side of the loop would do, but these parts face each other across the curve's own necks.
    """
    if core.is_empty or len(loop) < 3:
        return shapely.MultiPolygon()
    corners = np.vstack([np.reshape(bounds(loop), (2, 2)), np.reshape(core.bounds, (2, 2))])
    outside = shapely.Polygon(shapely.box(*bounds(corners)).buffer(gap).exterior, [loop])
    thinnest = max(0.8 * gap, 1.1 * pen_width)
    deep = grown(core, -1.5 * thinnest)
    slivers = _slivers(outside, core, deep, thinnest)
    # Where a tone is so dark that strands touch anyway, a sliver less would show as a hole.
    close = loop[norm(loop - np.roll(loop, 1, axis=0)) < 1.05 * pen_width]
    dense = shapely.STRtree(shapely.points(close[~holds(deep, close) & holds(core, close)]))
    slivers = np.delete(slivers, dense.query(slivers, "dwithin", thinnest)[0])
    core = core.difference(shapely.union_all(slivers))

    parts = shapely.get_parts(polygons(outside.intersection(core)))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > _SMALLEST * gap**2]))


def _slivers(
    outside: shapely.Geometry, core: shapely.Geometry, deep: shapely.Geometry, thinnest: float
) -> Shapes:
    """What the cut would leave too thin. Only the rim is searched, which keeps this linear."""
    spare = thinnest / 100
    rim = core.difference(grown(deep, -thinnest))
    pieces = shapely.get_parts(polygons(outside.intersection(rim)))
    thin = shapely.get_parts(shapely.difference(pieces, opened(pieces, thinnest, spare)))
    # What reaches further in is the pattern's own fineness, or the work of the rim's far side.
    at_the_edge = ~shapely.intersects(deep, thin) & ~shapely.contains(grown(core, -spare), thin)
    return shapely.buffer(thin[at_the_edge], 2 * spare, join_style="mitre")
