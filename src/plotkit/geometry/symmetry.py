"""The copies that a symmetric picture is made of, as a stack of 3 x 3 matrices."""

import numpy as np

from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Numbers, Points, Strokes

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
