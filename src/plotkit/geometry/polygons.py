"""Regular polygons and circles."""

import math

import numpy as np

from plotkit.geometry.strokes import Points


def cos_sin(degrees: float) -> tuple[float, float]:
    """Rounded as in `ring`, which also makes right angles exact."""
    angle = math.radians(degrees)
    return round(math.cos(angle), 15), round(math.sin(angle), 15)


def ring(count: int, start: float = 0.0) -> Points:
    """Points round the unit circle, clockwise from the top plus `start` turns."""
    angles = [math.tau * (start + k / count) for k in range(count)]
    # Rounding hides the last bit, in which maths libraries disagree.
    return np.array([(round(math.sin(a), 15), round(-math.cos(a), 15)) for a in angles])


def regular_polygon(sides: int) -> Points:
    """Corners clockwise, with the bounds at the origin and their longer side 1.

    The first corner points up, except that a square stands on its side, top left first.
    """
    if sides == 4:
        return np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
    corners = ring(sides)
    corners -= corners.min(axis=0)
    fitted: Points = corners / corners.max()
    return fitted


def circle_sides(radius: float, tolerance: float) -> int:
    """How many chords, a multiple of four, stay within `tolerance` of a circle."""
    return 4 * max(2, math.ceil(math.pi * math.sqrt(radius / (2 * tolerance)) / 4))
