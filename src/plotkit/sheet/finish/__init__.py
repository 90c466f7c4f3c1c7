"""What the person at the plotter needs: refill stops, pen-change pauses, registration marks."""

from dataclasses import replace

from plotkit.drawing import Drawing, with_pen_pauses
from plotkit.machines.profiles import Profile
from plotkit.sheet.finish.refills import with_refills
from plotkit.sheet.finish.registration import with_registration


def finish(
    drawing: Drawing, profile: Profile, *, pause: bool, registration: bool, margin: float
) -> Drawing:
    drawing = replace(drawing, layers=tuple(with_refills(drawing, profile)))
    if registration:
        drawing = with_registration(drawing, margin)
    if pause:
        drawing = replace(drawing, layers=tuple(with_pen_pauses(drawing.layers)))
    return drawing
