"""Layers that place an existing drawing."""

import numpy as np

from plotkit.compose.paper import keep_on_paper
from plotkit.compose.setting import Plan, Setting
from plotkit.drawing import Layer
from plotkit.errors import under
from plotkit.formats.svg.reader import TOLERANCE, read_svg
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.geometry.taps import LONGEST_TAP, with_dots
from plotkit.recipe.schema.layers import Svg

# Fine enough that curves stay smooth when an icon is blown up to a sheet.
_FINE = TOLERANCE / 10


def plan_svg(spec: Svg, setting: Setting) -> Plan:
    with under("file"):
        drawing = read_svg(setting.read(spec.file), spec.file, _FINE)
        if spec.fit == "page":
            drawing = keep_on_paper(drawing)

    def draw() -> list[Layer]:
        for warning in drawing.warnings:
            setting.warn(warning)
        # Taps must be dots again before they are scaled. A tiny page has no taps, only tiny lines.
        largest = min(LONGEST_TAP, max(drawing.size) / 500)
        sources = [with_dots(layer.strokes, largest) for layer in drawing.plotted]
        ink = np.concatenate([strokes.points for strokes in sources])
        place = setting.box.fit((0, 0, *drawing.size) if spec.fit == "page" else bounds(ink))
        return [
            setting.share(pen, place(Strokes.concatenate(sources[index :: len(setting.pens)])))
            for index, pen in enumerate(setting.pens[: len(sources)])
        ]

    return Plan(sum(len(layer.strokes.points) for layer in drawing.layers), draw, setting.pens)
