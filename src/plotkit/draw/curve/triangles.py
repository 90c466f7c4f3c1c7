"""The curve itself: triangles that are halved again and again."""

import math
from dataclasses import dataclass

import numpy as np

from plotkit.geometry.polygons import regular_polygon
from plotkit.geometry.strokes import Bounds, Numbers, Points, Strokes, bounds, cross, dot, norm

# WAS geometry.curve.triangles:
# The Sierpiński curve, by subdividing triangles a whole level at a time.
#
# Triangles have shape (n, 3, 2). The curve enters (a, b, c) near a and leaves near c.

SQUARE = np.array([[(0, 1), (0, 0), (1, 0)], [(1, 0), (1, 1), (0, 1)]], dtype=float)


def subdivide(triangles: Numbers, times: int = 1) -> Numbers:
    """Replace each (a, b, c) by (a, m, b) then (b, m, c), where m is midway from a to c."""
    # NumPy moves a point quicker as one complex number than as a pair.
    corners = np.ascontiguousarray(triangles, dtype=float).view(complex)[..., 0]
    for _ in range(times):
        a, b, c = corners.T
        m = ((a + c).view(float) / 2).view(complex)
        corners = np.stack([a, m, b, b, m, c], axis=1).reshape(-1, 3)
    return corners.view(float).reshape(-1, 3, 2)


def centroids(triangles: Numbers) -> Points:
    a, b, c = np.ascontiguousarray(triangles).view(complex)[..., 0].T
    centres: Points = (a + b + c).view(float).reshape(-1, 2) / 3
    return centres


def strand_gaps(triangles: Numbers, depths: list[int]) -> Numbers:
    """How close neighbouring strands come at each depth of subdivision.

    Two levels down the pattern repeats at half the size, so shallow samples tell all.
    """
    sampled = []
    for depth in range(6):
        points = centroids(subdivide(triangles[:2], depth))
        pairs = np.triu_indices(len(points), k=min(3, len(points) - 1))
        sampled.append(norm(points[:, None] - points)[pairs].min())
    return np.array(
        [sampled[d] if d < 6 else sampled[4 + d % 2] / 2 ** (d // 2 - 2) for d in depths]
    )


def edges(triangles: Numbers, splits: list[Numbers]) -> Strokes:
    """The lines of a subdivision, each drawn once, with those in a row joined.

    `triangles` are the first ones; `splits` holds all that were cut in two.
    """
    outlines = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    cuts = [np.stack([t[:, 1], (t[:, 0] + t[:, 2]) / 2], axis=1) for t in splits]
    return Strokes.uniform(_join_collinear(np.concatenate([outlines, *cuts])))


def _join_collinear(lines: Numbers) -> Numbers:
    # Point all parallel lines the same way. No edge is square to this odd direction.
    backward = dot(lines[:, 1] - lines[:, 0], np.array([1.0, 0.0123456789])) < 0
    lines = np.where(backward[:, None, None], lines[:, ::-1], lines)
    heading = lines[:, 1] - lines[:, 0]
    heading /= norm(heading)[:, None]
    # The odd shift keeps round coordinates away from the ties in rounding.
    track = np.round(np.column_stack([heading, cross(heading, lines[:, 0])]) + 1.234e-8, 6)
    begin, end = dot(heading, lines[:, 0]), dot(heading, lines[:, 1])
    order = np.lexsort((begin, *track.T))
    lines, track, begin, end = lines[order], track[order], begin[order], end[order]
    breaks = np.flatnonzero((track[1:] != track[:-1]).any(axis=1) | (begin[1:] > end[:-1] + 1e-9))
    return np.stack([lines[np.r_[0, breaks + 1], 0], lines[np.r_[breaks, -1], 1]], axis=1)


# WAS geometry.curve.outlines:
# The first triangles of a curve, for each outline that it can fill.

_CIRCLE_WEDGES = 6


@dataclass(frozen=True, eq=False)
class Outline:
    triangles: Numbers
    #: The iteration that these triangles stand for. It keeps even iterations the bulbs.
    level: int = 0
    #: The triangles are a polygon about the origin, to be bent into the unit circle.
    round: bool = False
    #: Columns and rows of cells with a loop each, which are spliced into one.
    cells: tuple[int, int] = (1, 1)

    @property
    def frame(self) -> Bounds:
        return (-1, -1, 1, 1) if self.round else bounds(self.triangles.reshape(-1, 2))

    @property
    def area(self) -> float:
        a, b, c = self.triangles.transpose(1, 0, 2)
        return math.pi if self.round else float(np.abs(cross(b - a, c - a)).sum() / 2)

    def depth(self, iteration: int) -> int:
        return max(0, iteration - self.level)

    def count(self, iteration: int) -> int:
        return len(self.triangles) << self.depth(iteration)

    def bend(self, points: Points) -> Points:
        """Each wedge becomes a sector, keeping equal areas equal so that tone stays even."""
        if not self.round:
            return points
        wedge = math.tau / _CIRCLE_WEDGES
        angle = np.arctan2(points[:, 1], points[:, 0])
        middle = (np.floor(angle / wedge) + 0.5) * wedge
        radius = norm(points) * np.cos(angle - middle) / math.cos(wedge / 2)
        bent = middle + np.tan(angle - middle) / math.tan(wedge / 2) * wedge / 2
        return np.column_stack([radius * np.cos(bent), radius * np.sin(bent)]).round(12)


def polygon(sides: int) -> Outline:
    if sides == 4:
        return Outline(SQUARE)
    return Outline(subdivide(_fan(regular_polygon(sides))))


def circle() -> Outline:
    angles = np.arange(_CIRCLE_WEDGES) * math.tau / _CIRCLE_WEDGES
    corners = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    return Outline(subdivide(_fan(corners)), round=True)


def grid(width: float, height: float) -> Outline:
    """A rectangle of nearly square cells, each with the true curve."""
    aspect = max(width, height) / min(width, height)
    few = next(n for n in range(1, 9) if abs(round(aspect * n) / (aspect * n) - 1) < 0.07)
    many = min(round(aspect * few), 200)
    columns, rows = (many, few) if width > height else (few, many)
    size = np.array([width, height]) / max(width, height)
    if columns == rows:
        return Outline(SQUARE * size)
    cells = np.array([(x, y) for y in range(rows) for x in range(columns)])
    triangles = (_fan(regular_polygon(4)) + cells[:, None, None]).reshape(-1, 3, 2)
    level = 2 * round(math.log2(max(columns, rows))) + 1
    return Outline(triangles * size / (columns, rows), level, cells=(columns, rows))


def _fan(corners: Points) -> Numbers:
    center = np.broadcast_to(corners.mean(axis=0), corners.shape)
    return np.stack([corners, center, np.roll(corners, -1, axis=0)], axis=1)
