"""Rounding the corners of a loop."""

import math

import numpy as np
import shapely

from plotkit.geometry.strokes import Numbers, Points, norm


def corner_steps(side: float, amount: float, tolerance: float) -> int:
    """How many chords keep a rounded corner between sides this long within `tolerance`."""
    return min(24, max(1, math.ceil(math.sqrt(side * amount / (6 * tolerance)))))


def round_corners(loop: Points, amount: float, steps: int) -> Points:
    """Replace each corner by a parabola. At an `amount` of 1, each takes half of both sides."""
    if len(loop) < 3 or amount == 0:
        return loop
    back, ahead = _sides(loop)
    return parabolas(loop, back * (amount / 2), ahead * (amount / 2), steps)


def round_clear_corners(loop: Points, amount: float, longest: Numbers, steps: int) -> Points:
    """As if no side were over each corner's `longest`, and less where it would cut a strand."""
    back, ahead = (
        side * (amount / 2 * np.minimum(longest / norm(side), 1))[:, None] for side in _sides(loop)
    )
    vertices = shapely.STRtree(shapely.points(loop))
    doubtful = np.flatnonzero(longest)
    for shrink in (0.5, 0.5, 0.5, 0):
        corners = loop[doubtful]
        ends = corners + back[doubtful], corners + ahead[doubtful]
        cut_off = shapely.polygons(np.stack([corners, *ends], axis=1))
        # A strand can only enter the triangle that is cut off by having a vertex there.
        doubtful = doubtful[np.unique(vertices.query(cut_off, "contains")[0])]
        back[doubtful] *= shrink
        ahead[doubtful] *= shrink
    return parabolas(loop, back, ahead, steps)


def _sides(loop: Points) -> tuple[Points, Points]:
    return np.roll(loop, 1, axis=0) - loop, np.roll(loop, -1, axis=0) - loop


def parabolas(loop: Points, back: Points, ahead: Points, steps: int) -> Points:
    """Each corner as a curve from so far `back` along one side to so far `ahead` on the other."""
    t = np.linspace(0, 1, steps + 1)[:, None]
    points = (loop[:, None] + (1 - t) ** 2 * back[:, None] + t**2 * ahead[:, None]).reshape(-1, 2)
    distinct: Points = points[norm(points - np.roll(points, 1, axis=0)) > 1e-12]
    return distinct
