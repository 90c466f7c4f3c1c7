"""Layers that place an existing drawing."""

from dataclasses import replace
from itertools import chain, count

import numpy as np

from plotkit.context import Context, Plan
from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import under
from plotkit.formats.svg.artwork import TOLERANCE
from plotkit.formats.svg.reader import joined, read_to_place
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.geometry.taps import LONGEST_TAP, with_dots
from plotkit.paper_edge import keep_on_paper
from plotkit.placing import Placement
from plotkit.plotters.labels import Label
from plotkit.recipe.schema.svg import Svg

# Fine enough that curves stay smooth when an icon is blown up to a sheet.
_FINE = TOLERANCE / 10


def plan(spec: Svg, context: Context) -> Plan:
    with under("file"):
        drawing = read_to_place(context.read(spec.file), spec.file, _FINE)
        if not context.dedupes:  # Joined, a line and its reversed copy are one stroke on purpose.
            drawing = joined(drawing)
        if spec.fit == "page":
            drawing = keep_on_paper(drawing)
    own_pens = {pen: _adopted(pen, context) for pen in drawing.pens if spec.uses_own_pens}

    def draw() -> list[Layer]:
        for warning in drawing.warnings:
            context.warn(warning)
        # Taps must be dots again before they are scaled. A tiny page has no taps, only tiny lines.
        largest = min(LONGEST_TAP, max(drawing.size) / 500)
        sources = [with_dots(layer.strokes, largest) for layer in drawing.plotted]
        place = _placement(spec, drawing, sources, context)
        if not spec.uses_own_pens:
            _check_collapsed(spec, drawing, context)
            return context.in_turns(list(map(place, sources)))
        return [
            Layer(_name(layer, drawing, context), own_pens[layer.pen], place(strokes))
            for layer, strokes in zip(drawing.plotted, sources, strict=True)
        ]

    pens = tuple(own_pens.values()) or context.pens
    return Plan(sum(len(layer.strokes.points) for layer in drawing.layers), draw, pens)


def _placement(spec: Svg, drawing: Drawing, sources: list[Strokes], context: Context) -> Placement:
    if spec.fit == "page":
        return context.box.fit((0, 0, *drawing.size))
    ink = bounds(np.concatenate([strokes.points for strokes in sources]))
    if spec.fit == "ink":
        return context.box.fit(ink)
    return context.box.unfitted(context.page.margin, ink)


def _adopted(pen: Pen, context: Context) -> Pen:
    """The sheet's pen of that colour and width, or else a new one, refilled as the layer's is."""
    for known in context.palette.values():
        if known.color == pen.color and abs(known.width - pen.width) < 0.001:
            return known
    stem = pen.color.removeprefix("#")
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    name = next(name for name in names if name not in context.palette)
    new = replace(context.pens[0], name=name, color=pen.color, width=pen.width)
    return context.palette.setdefault(name, new)


def _name(layer: Layer, drawing: Drawing, context: Context) -> str:
    if len(drawing.plotted) == 1:
        return context.name
    return f"{context.name} {Label.read(layer.label).title or layer.pen.color.removeprefix('#')}"


def _check_collapsed(spec: Svg, drawing: Drawing, context: Context) -> None:
    given: dict[Pen, set[Pen]] = {}
    for index, layer in enumerate(drawing.plotted):
        given.setdefault(context.pens[index % len(context.pens)], set()).add(layer.pen)
    for pen, own in given.items():
        if len(own) > 1:
            context.warn(
                f"{len(own)} colours or widths of {spec.file} are all drawn with the pen "
                f"{pen.name!r}. To keep them, add `pens: own`."
            )
