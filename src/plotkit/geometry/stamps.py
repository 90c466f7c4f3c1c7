"""The mark that stands for a dot: a circle or square, outlined or filled, in one stroke."""

import math

import numpy as np

from plotkit.geometry.polygons import circle_sides, regular_polygon, ring
from plotkit.geometry.strokes import Numbers, Points, Strokes, close
from plotkit.geometry.taps import TAP_LENGTH

# Turns of a fill overlap a little, so that no paper shows between them.
_FILL_PITCH = {"circle": 0.9, "square": 0.8}


def mark(shape: str, size: float, filled: bool, line_width: float) -> Points:
    """A stroke about the origin whose ink, `line_width` wide, is `size` across."""
    radius = (size - line_width) / 2
    if shape == "tap" or radius <= 0:
        return np.zeros((1, 2))
    if shape == "circle":
        outline = close(ring(circle_sides(radius, line_width / 30)))
    else:
        outline = close(regular_polygon(4) * 2 - 1)
    if not filled or radius <= line_width * 0.45:
        return outline * radius
    turns = math.ceil(radius / (line_width * _FILL_PITCH[shape]))
    rings = [outline * radius * turn / turns for turn in range(turns, 0, -1)]
    return np.concatenate([*rings, np.zeros((1, 2))])


def stamp(dots: Points, mark: Points) -> Strokes:
    return Strokes.uniform(dots[:, None] + mark)


def ink_area(shape: str, sizes: Numbers, filled: bool, line_width: float) -> Numbers:
    """The paper that a mark of each size covers."""
    tap = math.pi / 4 * line_width**2 + TAP_LENGTH * line_width
    if shape == "tap":
        return np.full_like(sizes, tap)
    hole = 0 if filled else np.maximum(sizes - 2 * line_width, 0)
    area: Numbers = (math.pi / 4 if shape == "circle" else 1) * (sizes**2 - hole**2)
    return np.maximum(area, tap)
