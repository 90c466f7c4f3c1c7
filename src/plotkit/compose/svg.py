"""Layers that place an existing drawing."""

import numpy as np

from plotkit.compose.paper import keep_on_paper
from plotkit.compose.setting import Plan, Setting
from plotkit.drawing import Layer
from plotkit.errors import under
from plotkit.formats.svg_reader import TOLERANCE, read_svg
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.recipe.layers import Svg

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
        sources, count = drawing.plotted, len(setting.pens)
        ink = np.concatenate([layer.strokes.points for layer in drawing.plotted or drawing.layers])
        place = setting.box.fit((0, 0, *drawing.size) if spec.fit == "page" else bounds(ink))
        return [
            setting.share(
                setting.pens[index],
                place(Strokes.concatenate(x.strokes for x in sources[index::count])),
            )
            for index in range(min(count, len(sources)))
        ]

    return Plan(sum(len(layer.strokes.points) for layer in drawing.layers), draw, setting.pens)
