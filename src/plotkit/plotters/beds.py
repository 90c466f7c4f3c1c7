"""Whether a drawing lies within a plotter's reach."""

import numpy as np

from plotkit.drawing import Drawing
from plotkit.geometry.strokes import Points, bounds
from plotkit.plotters.profiles import Profile

# In mm: the pen may pass the edge of the bed by this much, which is half a dot and some rounding.
_SLACK = 0.05


def find_span(drawing: Drawing, profile: Profile) -> Points:
    """Find the least and the greatest x and y of the ink, in the machine's coordinates."""
    corners = np.reshape([bounds(layer.strokes.points) for layer in drawing.inked], (-1, 2))
    width, height = drawing.size
    if profile.turns_page and height > width:
        corners = np.column_stack([corners[:, 1], width - corners[:, 0]])
    corners = np.where(profile.flips, np.subtract(drawing.size, corners), corners) + profile.origin
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def is_on_bed(span: Points, profile: Profile) -> bool:
    bed = np.array([profile.bed_width, profile.bed_height])
    # After homing, GRBL counts backwards from the far corner of its bed.
    corners = [np.array(profile.bed_corner)] if profile.bed_corner else [0 * bed, -bed]
    fits = [(span[0] >= low - _SLACK) & (span[1] <= low + bed + _SLACK) for low in corners]
    return bool(np.any(fits, axis=0).all())
