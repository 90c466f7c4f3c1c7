"""Layers that place an existing drawing."""

import numpy as np

from plotkit.compose.context import Context, Plan
from plotkit.compose.paper import keep_on_paper
from plotkit.drawing import Layer
from plotkit.errors import under
from plotkit.formats.svg.artwork import TOLERANCE
from plotkit.formats.svg.reader import read_to_place
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.geometry.taps import LONGEST_TAP, with_dots
from plotkit.recipe.schema.svg import Svg

# Fine enough that curves stay smooth when an icon is blown up to a sheet.
_FINE = TOLERANCE / 10


def plan(spec: Svg, context: Context) -> Plan:
    with under("file"):
        drawing = read_to_place(context.read(spec.file), spec.file, _FINE)
        if spec.fit == "page":
            drawing = keep_on_paper(drawing)

    def draw() -> list[Layer]:
        for warning in drawing.warnings:
            context.warn(warning)
        # Taps must be dots again before they are scaled. A tiny page has no taps, only tiny lines.
        largest = min(LONGEST_TAP, max(drawing.size) / 500)
        sources = [with_dots(layer.strokes, largest) for layer in drawing.plotted]
        ink = np.concatenate([strokes.points for strokes in sources])
        place = context.box.fit((0, 0, *drawing.size) if spec.fit == "page" else bounds(ink))
        return [
            context.share(pen, place(Strokes.concatenate(sources[index :: len(context.pens)])))
            for index, pen in enumerate(context.pens[: len(sources)])
        ]

    return Plan(sum(len(layer.strokes.points) for layer in drawing.layers), draw, context.pens)
