"""Areas, as Shapely polygons."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes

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
