"""Rounding the corners of a loop."""

import math

import numpy as np

from plotkit.geometry.strokes import Points, norm


def corner_steps(side: float, amount: float, tolerance: float) -> int:
    """How many chords keep a rounded corner between sides this long within `tolerance`."""
    return min(24, max(1, math.ceil(math.sqrt(side * amount / (6 * tolerance)))))


def round_corners(loop: Points, amount: float, steps: int) -> Points:
    """Replace each corner by a parabola. At an `amount` of 1, each takes half of both sides."""
    if len(loop) < 3 or amount == 0:
        return loop
    back = (np.roll(loop, 1, axis=0) - loop) * (amount / 2)
    ahead = (np.roll(loop, -1, axis=0) - loop) * (amount / 2)
    t = np.linspace(0, 1, steps + 1)[:, None]
    points = (loop[:, None] + (1 - t) ** 2 * back[:, None] + t**2 * ahead[:, None]).reshape(-1, 2)
    distinct: Points = points[norm(points - np.roll(points, 1, axis=0)) > 1e-12]
    return distinct
