"""What the person at the plotter needs: refill stops, pen-change pauses, registration marks."""

from dataclasses import replace

from plotkit.drawing import Drawing, with_pen_pauses
from plotkit.finish.refills import with_refills
from plotkit.finish.registration import with_registration


def finish(drawing: Drawing, *, pause: bool, registration: bool, margin: float) -> Drawing:
    drawing = replace(drawing, layers=tuple(with_refills(drawing)))
    if registration:
        drawing = with_registration(drawing, margin)
    if pause:
        drawing = replace(drawing, layers=tuple(with_pen_pauses(drawing.layers)))
    return drawing
