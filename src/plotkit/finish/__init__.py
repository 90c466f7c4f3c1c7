"""What the person at the plotter needs: refill stops, pen-change pauses, registration marks."""

from dataclasses import replace

from plotkit.drawing import Drawing, Layer
from plotkit.finish.refills import with_refills
from plotkit.finish.registration import registration_marks


def finish(drawing: Drawing, *, pause: bool, registration: bool, margin: float) -> Drawing:
    layers = with_refills(drawing)
    if registration:
        marks = registration_marks(drawing.size, margin)
        layers.insert(0, Layer("registration", layers[0].pen, marks, for_every_pen=True))
    if pause:
        for index in range(1, len(layers)):
            if layers[index].pen != layers[index - 1].pen and not layers[index].pause:
                layers[index] = replace(layers[index], pause="pen")
    return replace(drawing, layers=tuple(layers))
