"""Small round spots of solid ink."""

import numpy as np

from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Numbers, Points, Strokes

# In pen widths: the least radius of the pen's path, and the step from one turn to the next.
_SMALLEST, _PITCH = 0.2, 0.75
_SIDES = 12
_ROUND = np.array([cos_sin(360 * side / _SIDES) for side in range(_SIDES)])


def spots(centres: Points, widths: Numbers, pen_width: float) -> Strokes:
    """Each is one spiral, and none is narrower than the pen."""
    radii = np.maximum((widths / pen_width - 1) / 2, _SMALLEST)
    spirals = (pen_width * _spiral(radius) for radius in radii)
    return Strokes.of(centre + spiral for centre, spiral in zip(centres, spirals, strict=True))


def _spiral(radius: float) -> Points:
    """Nearly once round the rim, and then inwards while there is paper left in the middle."""
    turns = np.arange(0, (radius - _SMALLEST) / _PITCH if radius > 0.5 else 0, 1 / _SIDES)
    inner = radius - np.maximum(turns * _PITCH, 0.25)
    radii = np.append(np.full(_SIDES, radius), inner)
    spiral: Points = radii[:, None] * _ROUND[np.arange(len(radii)) % _SIDES]
    return spiral
