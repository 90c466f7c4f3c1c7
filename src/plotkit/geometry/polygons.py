"""Regular polygons and circles, and their symmetries."""

import math

import numpy as np

from plotkit.geometry.strokes import Numbers, Points, Strokes

# WAS geometry.polygons:
# Regular polygons and circles.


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


# WAS geometry.symmetry:
# The copies that a symmetric picture is made of, as a stack of 3 x 3 matrices.

#: The first of any stack changes nothing.
ONE_COPY: Numbers = np.eye(3)[None]


def turns(count: int, mirrored: bool) -> Numbers:
    """About the origin. The mirror is upright."""
    turned = np.array([turn(360 * step / count) for step in range(count)])
    return np.concatenate([turned, turned * (-1, 1, 1)]) if mirrored else turned


def turn(degrees: float) -> Numbers:
    cos, sin = cos_sin(degrees)
    return np.array([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1.0)])


def seen_through(copies: Numbers, change: Numbers) -> Numbers:
    """The same symmetry, in the coordinates that a matrix leads to."""
    changed: Numbers = change @ copies @ np.linalg.inv(change)
    changed[0] = np.eye(3)
    return changed


def scaling(scale: float, source: Points, target: Points) -> Numbers:
    """The matrix that scales, and takes one point to another."""
    x, y = target - scale * source
    return np.array([(scale, 0, x), (0, scale, y), (0, 0, 1.0)])


def moved(points: Points, matrix: Numbers) -> Points:
    changed: Points = points[:, :1] * matrix[:2, 0] + points[:, 1:] * matrix[:2, 1] + matrix[:2, 2]
    return changed


def copied(strokes: Strokes, copies: Numbers) -> Strokes:
    return Strokes.concatenate(strokes.moved(moved(strokes.points, copy)) for copy in copies)
