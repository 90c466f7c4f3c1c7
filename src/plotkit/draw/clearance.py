"""Keeping strokes a distance away from other ink, for a knockout.

Buffering 100,000 dots into one polygon would take minutes. Instead, each segment near the ink works
out which span of itself each nearby segment of ink covers.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from plotkit.geometry.cutting import keep_spans
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    cross,
    densify,
    dot,
    norm,
)

# Segments are cut to this many mm, since the spatial indexes work best on small bounds.
_LONGEST_SEGMENT = 2.0
_BATCH = 2000


class Ink:
    """The strokes of the layer on top, indexed so that whatever is near them is quickly found."""

    def __init__(self, strokes: Strokes) -> None:
        strokes = densify(strokes, _LONGEST_SEGMENT)
        self._a, self._b = (strokes.points[index] for index in strokes.segments())
        self._half = norm(self._b - self._a).max(initial=0) / 2
        self._vertices = KDTree(strokes.points)
        self._tree = shapely.STRtree(_make_geometries(self._a, self._b))

    def clear(self, strokes: Strokes, distance: float) -> Strokes:
        """Keep the parts of the strokes that are at least `distance` from the ink's centre line."""
        strokes = densify(strokes, _LONGEST_SEGMENT)
        a, b = (strokes.points[index] for index in strokes.segments())
        segment, begin, end = self._find_covered(a, b, distance)
        # With an empty span added at both ends of every segment, each gap lies between two spans.
        every = np.arange(len(a))
        segment = np.concatenate([every, segment, every])
        begin, end = (np.concatenate([np.zeros(len(a)), t, np.ones(len(a))]) for t in (begin, end))
        segment, begin, end = _find_gaps(segment, begin, end)
        return keep_spans(strokes, segment, begin, end)

    def comes_near(self, distance: float, a: Points, b: Points) -> Flags:
        near = np.zeros(len(a), dtype=bool)
        near[self._find_covered(a, b, distance)[0]] = True
        return near

    def _find_covered(
        self, a: Points, b: Points, distance: float
    ) -> tuple[Indices, Numbers, Numbers]:
        """Find the spans that are too near the ink. Each is a segment, and two shares of it."""
        half = norm(b - a) / 2
        reach = distance + half.max(initial=0) + self._half
        nearest = self._vertices.query((a + b) / 2, distance_upper_bound=reach * 1.001)[0]
        whole = nearest + half < distance
        unsure = np.flatnonzero(~whole & (nearest - half - self._half < distance))
        found = [(np.flatnonzero(whole), np.zeros(whole.sum()), np.ones(whole.sum()))]
        for start in range(0, len(unsure), _BATCH):
            batch = unsure[start : start + _BATCH]
            ours, theirs = self._tree.query(
                _make_geometries(a[batch], b[batch]), "dwithin", distance
            )
            segment = batch[ours]
            begin, end = _find_span_near(
                a[segment], b[segment], self._a[theirs], self._b[theirs], distance
            )
            found.append((segment[begin < end], begin[begin < end], end[begin < end]))
        segment, begin, end = map(np.concatenate, zip(*found, strict=True))
        return segment, begin, end


def _make_geometries(a: Points, b: Points) -> object:
    dots = (a == b).all(axis=1)
    geometries = np.empty(len(a), dtype=object)
    geometries[dots] = shapely.points(a[dots])
    geometries[~dots] = shapely.linestrings(np.stack([a[~dots], b[~dots]], axis=1))
    return geometries


def _find_gaps(segment: Indices, begin: Numbers, end: Numbers) -> tuple[Indices, Numbers, Numbers]:
    order = np.lexsort((begin, segment))
    segment, begin, end = segment[order], begin[order], end[order]
    # Adding twice the segment's number lets one running maximum serve all segments.
    reached = (np.maximum.accumulate(end + 2 * segment) - 2 * segment)[:-1]
    gap = (segment[1:] == segment[:-1]) & (begin[1:] > reached + 1e-7)
    return segment[1:][gap], reached[gap], begin[1:][gap]


def _find_span_near(
    a: Points, b: Points, c: Points, d: Points, radius: float
) -> tuple[Numbers, Numbers]:
    """Find the span of ab near cd, which is in a disc at either end or in the band between."""
    heading, side = b - a, d - c
    with np.errstate(divide="ignore", invalid="ignore"):
        along = _find_span_between(dot(a - c, side), dot(heading, side), 0, dot(side, side))
        width = radius * norm(side)
        across = _find_span_between(cross(a - c, side), cross(heading, side), -width, width)
        band = np.array([np.maximum(along[0], across[0]), np.minimum(along[1], across[1])])
        band[:, ~(band[0] < band[1])] = np.nan
        stretches = np.array(
            [
                band,
                _find_span_in_disc(a - c, heading, radius),
                _find_span_in_disc(a - d, heading, radius),
            ]
        )
    begin, end = np.fmin.reduce(stretches[:, 0]), np.fmax.reduce(stretches[:, 1])
    is_dot = (a == b).all(axis=1)
    return np.where(is_dot, 0, begin.clip(0, 1)), np.where(is_dot, 1, end.clip(0, 1))


def _find_span_between(
    start: Numbers, rate: Numbers, low: Numbers | float, high: Numbers
) -> Numbers:
    return np.sort([(low - start) / rate, (high - start) / rate], axis=0)


def _find_span_in_disc(offset: Points, heading: Points, radius: float) -> Numbers:
    square = dot(heading, heading)
    middle = -dot(offset, heading) / square
    spread = np.sqrt(middle**2 + (radius**2 - dot(offset, offset)) / square)
    return np.array([middle - spread, middle + spread])
