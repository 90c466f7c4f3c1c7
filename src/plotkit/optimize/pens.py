"""One layer for each pen, so that all its work is routed together."""

from dataclasses import replace
from itertools import count

from plotkit.drawing import Drawing, Layer
from plotkit.geometry.strokes import Strokes
from plotkit.plotters.labels import Label


def merge_by_pen(drawing: Drawing) -> Drawing:
    """Ink never moves past a pause or a delay, or to another height, speed or handling."""
    alike: dict[object, list[Layer]] = {}
    stops = 0
    for index, layer in enumerate(drawing.layers):
        label = Label.read(layer.label)
        stops += label.stops
        key = (stops, layer.pen, label.pen_codes.upper()) if _has_ink(layer) else index
        alike.setdefault(key, []).append(layer)
    numbers = count(1)
    layers = (_merged(x, next(numbers)) if _has_ink(x[0]) else x[0] for x in alike.values())
    merged = replace(drawing, layers=tuple(layers))
    before, after = _numbers(drawing), _numbers(merged)
    if before and before != after:
        listed = ", ".join(f"{number} is {pen}" for number, pen in after)
        merged = merged.warned(f"--merge-pens gives the layers new numbers: {listed}.")
    return merged


def _has_ink(layer: Layer) -> bool:
    return len(layer.strokes) > 0 and not layer.is_note


def _numbers(drawing: Drawing) -> list[tuple[int, str]]:
    numbered = ((Label.read(layer.label).number, layer.pen.name) for layer in drawing.inked)
    return [(number, pen) for number, pen in numbered if number is not None]


def _merged(layers: list[Layer], number: int) -> Layer:
    first = layers[0]
    label = replace(Label.read(first.label), digits=str(number), title=first.pen.name)
    return Layer(
        first.pen.name,
        first.pen,
        Strokes.concatenate(layer.strokes for layer in layers),
        label=None if first.label is None else str(label),
        flip=all(layer.flip for layer in layers),
        lifts_saved=sum(layer.lifts_saved for layer in layers),
        ink_saved=sum(layer.ink_saved for layer in layers),
        is_line_art=any(layer.is_line_art for layer in layers),
        pause=first.pause,
    )
