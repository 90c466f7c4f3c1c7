"""Registration marks: four crosses by which to check that every pen lands in the same place."""

import math
from dataclasses import replace

import numpy as np
import shapely

from plotkit.drawing import DECIMALS, Drawing, Layer
from plotkit.errors import InputError, say
from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Strokes
from plotkit.machines.labels import Label, list_unused_numbers
from plotkit.machines.profiles import Size

# These are in mm: a cross's longest arm, the narrowest margin to try, and the gap from other ink.
_LONGEST_ARM, _LEAST_MARGIN, _CLEARANCE = 3, 4, 0.5


def add_registration(drawing: Drawing, margin: float) -> Drawing:
    """Add the marks as a first layer."""
    if margin >= min(drawing.size):
        raise InputError(
            say(
                "the paper is too small for registration marks in a margin of {} mm. Use "
                "larger paper, or a smaller {page.margin}.",
                f"{margin:g}",
            ),
            ("output", "registration"),
        )
    marks = _draw_crosses(drawing.size, margin)
    layer = Layer("registration", drawing.pens[0], marks, for_every_pen=True)
    if all(other.label is None for other in drawing.layers):
        return replace(drawing, layers=(layer, *drawing.layers))
    # Another program's drawing left no room for marks.
    return _insert_among_labels(
        drawing, replace(layer, strokes=_find_bare_corners(drawing, margin))
    )


def find_clear_margin(edge: float) -> float:
    """Find a margin that keeps the marks `edge` mm from the paper's edge."""
    return 2 * (edge + _LONGEST_ARM)


def _insert_among_labels(drawing: Drawing, marks: Layer) -> Drawing:
    """Insert the marks among another program's layers, which have their own numbers and codes."""
    first = drawing.inked[0]
    number = next(list_unused_numbers(layer.label or "" for layer in drawing.layers))
    label = Label(digits=str(number), title=marks.name)
    as_first = replace(label, codes=Label.read(first.label).pen_codes)
    marks = replace(marks, label=str(as_first), label_alone=str(label))
    # An opening pause is for loading the pen, so the marks cannot come before it.
    after_first = drawing.layers.index(first) + 1
    waits = any(Label.read(layer.label).stops for layer in drawing.layers[:after_first])
    at = after_first if waits else 0
    return replace(drawing, layers=(*drawing.layers[:at], marks, *drawing.layers[at:]))


def _find_bare_corners(drawing: Drawing, margin: float) -> Strokes:
    """Move the crosses towards the paper's corners until they are clear of the ink."""
    for narrower in (margin, *range(math.ceil(margin) - 1, _LEAST_MARGIN - 1, -1)):
        marks = _draw_crosses(drawing.size, narrower)
        crosses = shapely.multipoints(marks.points.reshape(4, -1, 2))
        corners = shapely.union_all(shapely.envelope(crosses)).buffer(_CLEARANCE)
        if not any(len(clip(layer.strokes, corners)) for layer in drawing.inked):
            return marks
    raise InputError(
        say(
            "the registration marks would fall on the drawing, which fills the paper's "
            "corners. Give a {page.margin} whose corners are bare, or leave the marks out."
        ),
        ("output", "registration"),
    )


def _draw_crosses(size: Size, margin: float) -> Strokes:
    """Draw a cross in the middle of each corner of the margin."""
    arm, inset = min(margin / 4, _LONGEST_ARM), margin / 2
    cross = np.array([[(-arm, 0), (arm, 0)], [(0, -arm), (0, arm)]])
    right, bottom = size[0] - inset, size[1] - inset
    corners = [(inset, inset), (right, inset), (right, bottom), (inset, bottom)]
    return Strokes.uniform(np.concatenate([cross + corner for corner in corners]).round(DECIMALS))
