"""The area that a shape fills, and what shows of it through clips."""

from collections.abc import Iterable

import numpy as np
import shapely

from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Indices, Points, Strokes, bounds, cross

Clips = tuple[shapely.Geometry, ...]

# In mm. A line along a clip's edge shows, on whichever side rounding has put it.
_EDGE = 1e-9
_SLIVER = 100 * _EDGE


def filled_area(lines: list[Points], rule: str = "nonzero") -> shapely.Geometry:
    """
    >>> square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    >>> [filled_area([square, 2 * square], rule).area for rule in ("nonzero", "evenodd")]
    [16.0, 12.0]
    """
    rings = [np.concatenate([line, line[:1]]) for line in lines if len(line) > 2]
    if not rings:
        return shapely.Polygon()
    if len(rings) == 1 and (simple := shapely.Polygon(rings[0])).is_valid:
        return simple
    edges = shapely.union_all([shapely.LineString(ring) for ring in rings])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    inner_points = shapely.get_coordinates(shapely.point_on_surface(faces))
    turns = _winding_numbers(inner_points, Strokes.of(rings))
    return union(faces[turns % 2 == 1 if rule == "evenodd" else turns != 0])


def has_inner_edges(loops: list[Points], rule: str) -> bool:
    """Whether some part of these closed lines has their fill on both sides."""
    rings = np.array([shapely.LineString(loop) for loop in loops if len(loop) > 3])
    if len(rings) and not shapely.multilinestrings(rings).is_simple:
        return bool(filled_area(loops, rule).length < shapely.length(rings).sum() * (1 - 1e-6))
    if len(rings) < 2 or rule == "evenodd":
        return False
    # Rings that never meet are only nested, which is far quicker to judge.
    discs = [shapely.Polygon(ring) for ring in rings]
    outer, inner = shapely.STRtree(discs).query(discs, "contains_properly")
    turn = np.where(shapely.is_ccw(rings), 1, -1)
    outside = np.bincount(inner, turn[outer], len(rings))
    return bool(((outside != 0) & (outside + turn != 0)).any())


def union(areas: Iterable[shapely.Geometry]) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(), *areas])


def within(area: shapely.Geometry, clips: Clips) -> shapely.Geometry:
    for window in clips:
        parts = shapely.get_parts(shapely.intersection(area, window))
        area = shapely.MultiPolygon([part for part in parts if part.area > 0])
    return area


def outlines(area: shapely.Geometry) -> list[Points]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]


def cuts_nothing(clips: Clips, points: Points) -> bool:
    """A quick test, which may say no where the answer is yes."""
    left, top, right, bottom = bounds(points)
    extent = shapely.box(left + _EDGE, top + _EDGE, right - _EDGE, bottom - _EDGE)
    return all(window.covers(extent) for window in clips)


def clipped(strokes: Strokes, clips: Clips) -> Strokes:
    for window in clips:
        if not len(strokes) or window.is_empty:
            return Strokes.of([])
        if cuts_nothing((window,), strokes.points):
            continue
        strokes = clip(strokes, window.buffer(_EDGE, join_style="mitre"))
        # A line that only touches the clip from outside must not leave a dot.
        lengths = np.bincount(strokes.owners, strokes.steps, len(strokes))
        strokes = strokes.take((lengths == 0) | (lengths > _SLIVER))
    return strokes


def _winding_numbers(points: Points, rings: Strokes) -> Indices:
    """From the edges that cross a ray to the right of each point."""
    start, end = (rings.points[index] for index in rings.segments())
    far = np.column_stack([np.full(len(points), rings.points[:, 0].max()), points[:, 1]])
    edges = shapely.STRtree(shapely.linestrings(np.stack([start, end], axis=1)))
    ray, edge = edges.query(shapely.linestrings(np.stack([points, far], axis=1)))
    point, start, end = points[ray], start[edge], end[edge]
    side = cross(end - start, point - start)
    down = (start[:, 1] <= point[:, 1]) & (point[:, 1] < end[:, 1]) & (side > 0)
    up = (end[:, 1] <= point[:, 1]) & (point[:, 1] < start[:, 1]) & (side < 0)
    count = len(points)
    return np.bincount(ray[down], minlength=count) - np.bincount(ray[up], minlength=count)
