"""The first triangles of a curve, for each outline that it can fill."""

import math
from dataclasses import dataclass

import numpy as np

from plotkit.geometry.curve.triangles import SQUARE, subdivide
from plotkit.geometry.polygons import regular_polygon
from plotkit.geometry.strokes import Bounds, Numbers, Points, bounds, cross, norm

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
