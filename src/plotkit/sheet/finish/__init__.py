"""Getting a drawing ready for the person at the plotter.

Two steps change the paper. They come after fusing and before routing:

- `gangs` lays several small pieces on one sheet.
- `tiles` cuts a poster into pages.
- `paper` has what those two share.

The others work on a drawing that is routed already:

- `refills` stops the plotter when a pen runs low.
- `registration` adds the crosses by which to line the pens up.
- `remainder` cuts out what is left of a plot that was interrupted.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from plotkit.drawing import Drawing, add_pen_pauses
from plotkit.sheet.finish.refills import add_refills
from plotkit.sheet.finish.registration import add_registration

if TYPE_CHECKING:  # The machine imports from this package.
    from plotkit.sheet.machine import Machine


def finish_drawing(drawing: Drawing, machine: Machine, margin: float) -> Drawing:
    """Add the refill stops, and if asked, registration marks and a pause for each change of pen."""
    drawing = add_refills(drawing, machine.profile)
    if machine.output.registration:
        drawing = add_registration(drawing, margin)
    if machine.output.pause:
        drawing = replace(drawing, layers=tuple(add_pen_pauses(drawing.layers)))
    return drawing
