"""Areas as Shapely polygons, and the outlines of areas on a grid."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes

# WAS geometry.regions:
# Areas, as Shapely polygons.

#: An array of Shapely geometries.
Shapes = Any


def enclosed(lines: Iterable[Points]) -> shapely.Geometry:
    """An outline wholly inside another is a hole, and one inside that an island. Overlaps unite."""
    rings = [shapely.Polygon(line) for line in lines if len(line) > 2]
    areas = shapely.make_valid(
        np.array(rings, dtype=object), method="structure", keep_collapsed=False
    )
    outer, inner = shapely.STRtree(areas).query(areas, "covers")
    larger = shapely.area(areas[outer]) > shapely.area(areas[inner]) * (1 + 1e-9)
    outer, inner = outer[larger], inner[larger]
    depth = np.zeros(len(areas), dtype=int)
    region, level = shapely.Polygon(), 0
    while (here := depth == level).any():
        deeper = inner[here[outer] & here[inner]]
        depth[deeper] += 1
        combine = shapely.difference if level % 2 else shapely.union
        region = combine(region, shapely.union_all(areas[depth == level]))
        level += 1
    return region


def polygons(geometry: shapely.Geometry) -> shapely.Geometry:
    """Its parts that have an area."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def outlines(area: shapely.Geometry, reverse: bool = False) -> Strokes:
    """Closed strokes: clockwise on paper round each piece, and the other way round its holes."""
    oriented = shapely.orient_polygons(area, exterior_cw=reverse)
    rings = shapely.get_rings(shapely.get_parts(shapely.remove_repeated_points(oriented)))
    return Strokes.sized(shapely.get_coordinates(rings), shapely.get_num_coordinates(rings))


def grown(area: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Or shrunk, if the distance is negative. It is true to about 4% of the distance."""
    result = offset(shapely.simplify(area, abs(distance) / 50), distance)
    shapely.prepare(result)
    return result


def offset(area: shapely.Geometry, distance: float) -> shapely.Geometry:
    """A buffer that stays quick on a bristly outline, by wearing the bristles down first."""
    crowding = shapely.get_num_coordinates(area) * abs(distance) / max(area.area**0.5, 1e-9)
    if crowding > 20 and shapely.get_num_coordinates(area) > 5000:
        return offset(area, distance / 3).buffer(distance * 2 / 3, quad_segs=4)
    return area.buffer(distance, quad_segs=4)


def opened(area: Any, width: float, spare: float = 0) -> Any:
    """Without its parts thinner than `width`. Corners of 90 degrees and more stay sharp."""
    shrunk = shapely.buffer(area, -width / 2, join_style="mitre", mitre_limit=1.45)
    return shapely.buffer(shrunk, width / 2 + spare, join_style="mitre", mitre_limit=1.45)


def without_specks(area: shapely.Geometry, least: float) -> shapely.Geometry:
    """Without the pieces and holes that are smaller than this."""
    return shapely.MultiPolygon(
        [
            (piece.exterior, [h for h in piece.interiors if shapely.Polygon(h).area >= least])
            for piece in shapely.get_parts(polygons(area))
            if shapely.Polygon(piece.exterior).area >= least
        ]
    )


def holds(area: shapely.Geometry, points: Numbers) -> Flags:
    """Which points, in an array of any shape, lie inside."""
    shapely.prepare(area)
    inside: Flags = shapely.contains_xy(area, points[..., 0], points[..., 1])
    return inside


def sound(area: shapely.Geometry) -> shapely.Geometry:
    """Moving or simplifying an area can make edges cross that only touched."""
    if area.is_valid:
        return area
    return polygons(shapely.make_valid(area, method="structure", keep_collapsed=False))


# WAS geometry.tracing:
# The outline of where a grid of values is high, by marching squares.

# A square's corners as row and column, in turn. Side k runs from corner k to the next.
_CORNERS = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])


def above(grid: Numbers, level: float) -> shapely.Geometry:
    """In pixels from the grid's top left corner, with the outline placed between pixels."""
    # Doubling the border, then closing it off, puts the outline on the grid's very edge.
    values = np.pad(np.pad(grid - level, 1, mode="edge"), 1, constant_values=-1)
    values[np.abs(values) < 1e-6] = 1e-6
    high = values > 0
    is_crossed = high[:-1, :-1] != high[1:, 1:]
    is_crossed |= (high[:-1, :-1] != high[:-1, 1:]) | (high[:-1, :-1] != high[1:, :-1])
    squares = np.column_stack(np.divmod(np.flatnonzero(is_crossed), is_crossed.shape[1]))
    corners = np.stack([high[tuple((squares + corner).T)] for corner in _CORNERS], axis=-1)
    square, side = np.nonzero(corners != np.roll(corners, -1, axis=-1))
    squares = squares[square]
    # Each square has two or four crossings, and each pair of them in turn is a piece of outline.
    crossings = _between(values, squares + _CORNERS[side], squares + _CORNERS[(side + 1) % 4])
    pieces = shapely.multilinestrings(crossings.reshape(-1, 2, 2) - 1.5)
    area = shapely.build_area(shapely.line_merge(pieces))
    return shapely.make_valid(area).intersection(shapely.box(0, 0, *grid.shape[::-1]))


def _between(values: Numbers, a: Indices, b: Indices) -> Points:
    """Where the values cross zero, as x and y. Both squares at a side get the same bits."""
    first, second = np.minimum(a, b), np.maximum(a, b)
    here, there = (values[tuple(x.T)].astype(float) for x in (first, second))
    points: Points = first + (second - first) * (here / (here - there))[:, None]
    return points[:, ::-1]
