"""Where a pen's line must run to show a region's edge."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.geometry.regions import Shapes, offset, opened, polygons

# In pen widths. Half keeps the ink inside; a piece with thinner parts takes less, to stay whole.
_INSETS = (1 / 2, 1 / 4, 1 / 8, 1 / 14)
# In mm: the last resort, just more than the optimiser may move a line.
_LEAST_INSET = 0.021
# In pen widths: how far short of a sharp tip the line may turn.
_SHORTFALL = 5


@dataclass(frozen=True)
class Edge:
    #: The area that the line runs round.
    area: shapely.Geometry
    #: Some part is narrower than the pen, so its ink spreads beyond the region.
    overflows: bool
    #: How many pieces are too small to draw.
    lost: int


def edge_for_pen(region: shapely.Geometry, width: float) -> Edge:
    pieces = shapely.get_parts(polygons(shapely.simplify(region, min(width / 60, 0.003))))
    left, top, right, bottom = shapely.bounds(pieces).T
    is_speck = np.maximum(right - left, bottom - top) < width
    waiting, areas, overflows = pieces[~is_speck], [], False
    lost = int(is_speck.sum())
    for share in _INSETS:
        is_last = share == _INSETS[-1]
        inset = _inset(waiting, min(share * width, _LEAST_INSET) if is_last else share * width)
        settled = shapely.get_num_geometries(inset) == 1
        reach = shapely.buffer(shapely.simplify(inset, width / 4), _SHORTFALL * width, quad_segs=3)
        settled &= shapely.covers(reach, waiting)
        if is_last:
            settled[:] = True
            lost += int(shapely.is_empty(inset).sum())
        overflows |= share < 1 / 4 and bool(len(waiting))
        areas += list(shapely.get_parts(inset[settled]))
        waiting = waiting[~settled]
    return Edge(shapely.MultiPolygon([a for a in areas if not a.is_empty]), overflows, lost)


def _inset(pieces: Shapes, distance: float) -> Shapes:
    """Shrunk, and without the parts where the two sides would come within twice the distance."""
    shrunk = np.array([offset(piece, -distance) for piece in pieces], dtype=object)
    kernels = shapely.buffer(shrunk, -distance, quad_segs=4)
    wide = shapely.buffer(kernels, 1.1 * distance, join_style="mitre", mitre_limit=6)
    # The optimiser could make the two sides of a needle cross.
    blunt = opened(shapely.intersection(shrunk, wide), min(1.9 * distance, 0.04))
    insets = np.empty(len(pieces), dtype=object)
    for index, inset in enumerate(blunt):
        parts = shapely.get_parts(polygons(inset))
        # A tip may leave a crumb beyond its narrowest place.
        kept = (shapely.area(parts) > (4 * distance) ** 2) | (len(parts) == 1)
        insets[index] = shapely.MultiPolygon(list(parts[kept]))
    return insets
