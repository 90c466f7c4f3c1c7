"""Cutting a pen's work into parts, with a pause for refilling before each."""

from dataclasses import replace

import numpy as np

from plotkit.drawing import DECIMALS, Drawing, Layer
from plotkit.errors import InputError
from plotkit.geometry.strokes import Strokes
from plotkit.geometry.taps import LONGEST_TAP, with_dots, with_taps
from plotkit.limits import MAX_LAYERS
from plotkit.plotters.labels import Label

# Rounding the point of a cut must not push a part over its limit.
_SPARE_INK = 0.002


def with_refills(drawing: Drawing) -> list[Layer]:
    """A pen's ink counts on from one of its layers to the next."""
    left: dict[str, float] = {}
    for pen in drawing.pens:
        ink = sum(layer.strokes.steps.sum() for layer in drawing.inked if layer.pen == pen)
        if pen.refill and ink > pen.refill:
            left[pen.name] = 0.0
            if ink / pen.refill > MAX_LAYERS:
                raise InputError(
                    f"{ink / 1000:.1f} m of ink would take over {MAX_LAYERS:,} refills, the limit. "
                    "Give a longer length, such as 20m; a bare number is in mm.",
                    ("pens", pen.name, "refill"),
                )
    layers = []
    for layer in drawing.layers:
        name, rest = layer.pen.name, layer.strokes
        if name not in left or layer.is_note or not len(rest):
            layers.append(layer)
            continue
        parts: list[Layer] = []
        while len(rest):
            fresh = left[name] < 2 * LONGEST_TAP
            if fresh:
                left[name] = (layer.pen.refill or 0) - _SPARE_INK
            part, rest = _cut(rest, left[name])
            left[name] = 0.0 if len(rest) else left[name] - part.steps.sum()
            model = _continuation(layer) if parts else layer
            parts.append(replace(model, strokes=part, pause="asked" if fresh else model.pause))
        if len(parts) > 1:
            parts = [_named(part, f"part {number}") for number, part in enumerate(parts, 1)]
        layers += parts
    return layers


def _continuation(layer: Layer) -> Layer:
    label = layer.label and str(Label.read(layer.label).continued())
    return replace(layer, label=label, label_alone=None, lifts_saved=0)


def _named(layer: Layer, suffix: str) -> Layer:
    label = layer.label and str(Label.read(layer.label).titled(suffix))
    return replace(layer, name=f"{layer.name} {suffix}", label=label)


def _cut(strokes: Strokes, ink: float) -> tuple[Strokes, Strokes]:
    """The first so much ink, and the rest. It stops between strokes if that wastes little."""
    reached = np.cumsum(strokes.steps)
    whole = int(np.searchsorted(reached[strokes.offsets[1:] - 1], ink, side="right"))
    index = np.arange(len(strokes))
    if whole == len(strokes) or (whole and reached[strokes.offsets[whole]] > 0.9 * ink):
        return strokes.take(index < whole), strokes.take(index >= whole)
    after = int(np.searchsorted(reached, ink, side="right"))
    a, b = strokes.points[after - 1 : after + 1]
    at = a + (b - a) * (ink - reached[after - 1]) / (reached[after] - reached[after - 1])
    at = at.round(DECIMALS)
    first = Strokes(
        np.vstack([strokes.points[:after], at]), np.r_[strokes.offsets[: whole + 1], after + 1]
    )
    rest = Strokes(
        np.vstack([at, strokes.points[after:]]), np.r_[0, strokes.offsets[whole + 1 :] - after + 1]
    )
    return first, with_taps(with_dots(rest, 0.001))
