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

from dataclasses import replace

from plotkit.drawing import Drawing, with_pen_pauses
from plotkit.machines.profiles import Profile
from plotkit.sheet.finish.refills import add_refills
from plotkit.sheet.finish.registration import add_registration


def finish_drawing(
    drawing: Drawing, profile: Profile, *, pause: bool, registration: bool, margin: float
) -> Drawing:
    """Add the refill stops, and if asked, registration marks and a pause for each change of pen."""
    drawing = add_refills(drawing, profile)
    if registration:
        drawing = add_registration(drawing, margin)
    if pause:
        drawing = replace(drawing, layers=tuple(with_pen_pauses(drawing.layers)))
    return drawing


finish = finish_drawing  # SHIM
