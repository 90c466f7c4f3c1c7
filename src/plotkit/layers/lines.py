"""Layers of your own geometry."""

import numpy as np

from plotkit.context import Context, Plan
from plotkit.drawing import Layer
from plotkit.errors import InputError, say, under
from plotkit.formats.wkt import read_strokes
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.geometry.taps import with_dots
from plotkit.recipe.schema.lines import Lines


def plan(spec: Lines, context: Context) -> Plan:
    with under("strokes"):
        groups = [strokes for strokes in map(read_strokes, spec.strokes) if len(strokes)]
        if not groups:
            raise InputError("there is nothing to draw. Give some lines.")
    groups = [with_dots(strokes, 0) for strokes in groups]
    if spec.dots:
        groups = [Strokes.dots(strokes.points) for strokes in groups]

    def draw() -> list[Layer]:
        ink = bounds(np.concatenate([strokes.points for strokes in groups]))
        box = context.box
        place = box.fit(ink) if spec.fit == "ink" else box.unfitted(context.page.margin, ink)
        if len(groups) > len(context.pens):
            context.warn(
                say("its {} layers share pens. List a pen for each under {pen}.", len(groups))
            )
        return context.in_turns([place(strokes) for strokes in groups])

    return Plan(sum(len(strokes.points) for strokes in groups), draw, context.pens)
