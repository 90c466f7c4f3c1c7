"""Regular polygons and circles, and their symmetries.

A symmetry is given as its `copies`: a stack of 3 x 3 matrices, of which the first changes nothing.
"""

import math

import numpy as np

from plotkit.geometry.strokes import Numbers, Points, Strokes

#: The copies of a picture that has no symmetry.
ONE_COPY: Numbers = np.eye(3)[None]


def cos_sin(degrees: float) -> tuple[float, float]:
    """Give the cosine and sine, rounded so that all machines agree and right angles are exact."""
    angle = math.radians(degrees)
    return round(math.cos(angle), 15), round(math.sin(angle), 15)


def make_ring(count: int, start: float = 0.0) -> Points:
    """Give points round the unit circle, clockwise from the top plus `start` turns."""
    angles = [math.tau * (start + k / count) for k in range(count)]
    # Rounding hides the last bit, in which maths libraries disagree.
    return np.array([(round(math.sin(a), 15), round(-math.cos(a), 15)) for a in angles])


def make_regular_polygon(sides: int) -> Points:
    """Give the corners clockwise, with the bounds at the origin and their longer side 1.

    The first corner points up, except that a square stands on its side, top left first.
    """
    if sides == 4:
        return np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
    corners = make_ring(sides)
    corners -= corners.min(axis=0)
    fitted: Points = corners / corners.max()
    return fitted


def count_circle_sides(radius: float, tolerance: float) -> int:
    """Count the chords, a multiple of four, that stay within `tolerance` of a circle."""
    return 4 * max(2, math.ceil(math.pi * math.sqrt(radius / (2 * tolerance)) / 4))


def make_turned_copies(count: int, mirrored: bool) -> Numbers:
    """Give the copies for `count` turns about the origin. If `mirrored`, the mirror is upright."""
    turned = np.array([make_turn_matrix(360 * step / count) for step in range(count)])
    return np.concatenate([turned, turned * (-1, 1, 1)]) if mirrored else turned


def make_turn_matrix(degrees: float) -> Numbers:
    """Make the matrix that turns about the origin."""
    cos, sin = cos_sin(degrees)
    return np.array([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1.0)])


def transform_copies(copies: Numbers, change: Numbers) -> Numbers:
    """Give the same symmetry in the coordinates that the matrix `change` leads to."""
    changed: Numbers = change @ copies @ np.linalg.inv(change)
    changed[0] = np.eye(3)
    return changed


def make_scaling_matrix(scale: float, source: Points, target: Points) -> Numbers:
    """Make the matrix that scales, and takes `source` to `target`."""
    x, y = target - scale * source
    return np.array([(scale, 0, x), (0, scale, y), (0, 0, 1.0)])


def transform_points(points: Points, matrix: Numbers) -> Points:
    changed: Points = points[:, :1] * matrix[:2, 0] + points[:, 1:] * matrix[:2, 1] + matrix[:2, 2]
    return changed


def copy_strokes(strokes: Strokes, copies: Numbers) -> Strokes:
    """Give the strokes with all their symmetric copies."""
    return Strokes.concatenate(
        strokes.moved(transform_points(strokes.points, copy)) for copy in copies
    )
