"""Marks by which to check that every pen lands in the same place."""

from dataclasses import replace

import numpy as np
import shapely

from plotkit.drawing import DECIMALS, Drawing, Layer
from plotkit.errors import InputError
from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Strokes
from plotkit.plotters.labels import unused_numbers


def with_registration(drawing: Drawing, margin: float) -> Drawing:
    """With the marks as a first layer, which takes no number that another has."""
    if margin >= min(drawing.size):
        raise InputError(
            f"the paper is too small for marks in a margin of {margin:g} mm. Use larger paper, "
            "or set a smaller page.margin.",
            ("output", "registration"),
        )
    marks = _crosses(drawing.size, margin)
    layer = Layer("registration", drawing.pens[0], marks, for_every_pen=True)
    if labels := [other.label for other in drawing.layers if other.label is not None]:
        layer = replace(layer, label=f"{next(unused_numbers(labels))} {layer.name}")
        # Another program's drawing was not laid out with room for them.
        crosses = shapely.multipoints(marks.points.reshape(4, -1, 2))
        corners = shapely.union_all(shapely.envelope(crosses))
        if any(len(clip(other.strokes, corners)) for other in drawing.inked):
            drawing = drawing.warned(
                "the registration marks fall on the drawing. Set another page.margin to move them."
            )
    return replace(drawing, layers=(layer, *drawing.layers))


def _crosses(size: tuple[float, float], margin: float) -> Strokes:
    """A cross in the middle of each corner of the margin."""
    arm, inset = min(margin / 4, 3), margin / 2
    cross = np.array([[(-arm, 0), (arm, 0)], [(0, -arm), (0, arm)]])
    right, bottom = size[0] - inset, size[1] - inset
    corners = [(inset, inset), (right, inset), (right, bottom), (inset, bottom)]
    return Strokes.uniform(np.concatenate([cross + corner for corner in corners]).round(DECIMALS))
