"""Areas as Shapely polygons, and their conversion to and from strokes and pixels."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes

#: An array of Shapely geometries.
Shapes = Any

# A square's corners as row and column, in turn. Side k runs from corner k to the next.
_CORNERS = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])


def enclose_area(lines: Iterable[Points]) -> shapely.Geometry:
    """Give the area within some outlines. Those that overlap unite.

    An outline wholly inside another is a hole, and one inside that is an island.
    """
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


def keep_polygons(geometry: shapely.Geometry) -> shapely.Geometry:
    """Keep the parts of a geometry that have an area, as one multipolygon."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def trace_outlines(area: shapely.Geometry, reverse: bool = False) -> Strokes:
    """Give closed strokes: clockwise on paper round each piece, and anticlockwise round holes."""
    oriented = shapely.orient_polygons(area, exterior_cw=reverse)
    return from_lines(
        shapely.get_rings(shapely.get_parts(shapely.remove_repeated_points(oriented)))
    )


def from_lines(lines: Shapes) -> Strokes:
    """Make strokes of Shapely line strings or rings, leaving out the empty ones."""
    sizes = shapely.get_num_coordinates(lines)
    return Strokes.sized(shapely.get_coordinates(lines), sizes[sizes > 0])


def to_lines(strokes: Strokes) -> Shapes:
    """Make a Shapely line string of each stroke. None may be a dot."""
    return shapely.linestrings(strokes.points, indices=strokes.owners)


def merge_lines(lines: Shapes) -> Shapes:
    """Join Shapely line strings wherever just two of them end at one point."""
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))


def paint_area(area: shapely.Geometry, shape: tuple[int, ...], with_edge: bool = False) -> Flags:
    """Flag the pixels of an area that is measured in pixels. `with_edge` inks its outline too."""
    from PIL import Image, ImageDraw  # Slow to load.

    picture = Image.new("1", (shape[1], shape[0]))
    draw = ImageDraw.Draw(picture)
    # The largest piece goes first, or its hole would wipe out an island inside it.
    for piece in sorted(shapely.get_parts(area), key=lambda piece: -piece.envelope.area):
        for number, ring in enumerate(trace_outlines(piece)):
            draw.polygon(ring.ravel().tolist(), fill=int(number == 0))
            if with_edge:
                draw.line(ring.ravel().tolist(), fill=1)
    return np.array(picture) > 0


def grow_area(area: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Grow an area, or shrink it if the distance is negative, true to about 4% of the distance."""
    result = buffer_area(shapely.simplify(area, abs(distance) / 50), distance)
    shapely.prepare(result)
    return result


def buffer_area(area: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Buffer an area. This stays quick on a bristly outline, by wearing the bristles down first."""
    crowding = shapely.get_num_coordinates(area) * abs(distance) / max(area.area**0.5, 1e-9)
    if crowding > 20 and shapely.get_num_coordinates(area) > 5000:
        return buffer_area(area, distance / 3).buffer(distance * 2 / 3, quad_segs=4)
    return area.buffer(distance, quad_segs=4)


def remove_thin_parts(area: Any, width: float, spare: float = 0) -> Any:
    """Remove the parts thinner than `width`. Corners of 90 degrees and more stay sharp."""
    shrunk = shapely.buffer(area, -width / 2, join_style="mitre", mitre_limit=1.45)
    return shapely.buffer(shrunk, width / 2 + spare, join_style="mitre", mitre_limit=1.45)


def remove_specks(area: shapely.Geometry, least: float) -> shapely.Geometry:
    """Remove the pieces and holes whose area is less than `least`."""
    return shapely.MultiPolygon(
        [
            (piece.exterior, [h for h in piece.interiors if shapely.Polygon(h).area >= least])
            for piece in shapely.get_parts(keep_polygons(area))
            if shapely.Polygon(piece.exterior).area >= least
        ]
    )


def contains_points(area: shapely.Geometry, points: Numbers) -> Flags:
    """Say which points, in an array of any shape, lie inside the area."""
    shapely.prepare(area)
    inside: Flags = shapely.contains_xy(area, points[..., 0], points[..., 1])
    return inside


def mend_area(area: shapely.Geometry) -> shapely.Geometry:
    """Make an area valid, since moving or simplifying it can make edges cross that only touched."""
    if area.is_valid:
        return area
    return keep_polygons(shapely.make_valid(area, method="structure", keep_collapsed=False))


def trace_area_above(grid: Numbers, level: float) -> shapely.Geometry:
    """Trace the area where a grid is above a level, in pixels from its top left corner.

    This is marching squares, so the outline is placed between pixels. A library such as contourpy
    gives slightly different rings, which would move the strokes of stored logos by up to 0.5 mm.
    """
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
    crossings = _find_crossings(
        values, squares + _CORNERS[side], squares + _CORNERS[(side + 1) % 4]
    )
    pieces = shapely.multilinestrings(crossings.reshape(-1, 2, 2) - 1.5)
    area = shapely.build_area(shapely.line_merge(pieces))
    return shapely.make_valid(area).intersection(shapely.box(0, 0, *grid.shape[::-1]))


def _find_crossings(values: Numbers, a: Indices, b: Indices) -> Points:
    """Find where the values cross zero, as x and y. Both squares at a side get the same bits."""
    first, second = np.minimum(a, b), np.maximum(a, b)
    here, there = (values[tuple(x.T)].astype(float) for x in (first, second))
    points: Points = first + (second - first) * (here / (here - there))[:, None]
    return points[:, ::-1]
