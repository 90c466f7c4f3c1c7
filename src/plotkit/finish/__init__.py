"""What the person at the plotter needs: refill stops, pen-change pauses, registration marks."""

from dataclasses import replace

from plotkit.drawing import Drawing, Layer, with_pen_pauses
from plotkit.finish.refills import with_refills
from plotkit.finish.registration import registration_marks


def finish(drawing: Drawing, *, pause: bool, registration: bool, margin: float) -> Drawing:
    layers = with_refills(drawing)
    if registration:
        marks = registration_marks(drawing.size, margin)
        layers.insert(0, Layer("registration", layers[0].pen, marks, for_every_pen=True))
    if pause:
        layers = with_pen_pauses(layers)
    return replace(drawing, layers=tuple(layers))
