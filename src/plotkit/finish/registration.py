"""Marks by which to check that every pen lands in the same place."""

import numpy as np

from plotkit.drawing import DECIMALS
from plotkit.geometry.strokes import Strokes


def registration_marks(size: tuple[float, float], margin: float) -> Strokes:
    """A cross in the middle of each corner of the margin."""
    arm, inset = min(margin / 4, 3), margin / 2
    cross = np.array([[(-arm, 0), (arm, 0)], [(0, -arm), (0, arm)]])
    right, bottom = size[0] - inset, size[1] - inset
    corners = [(inset, inset), (right, inset), (right, bottom), (inset, bottom)]
    return Strokes.uniform(np.concatenate([cross + corner for corner in corners]).round(DECIMALS))
