"""Layers of lines that the user brings: as geometry, or in an SVG."""

import numpy as np

from plotkit.draw.context import Context, Plan
from plotkit.draw.logos import add_pen
from plotkit.draw.placing import Placement, keep_on_paper
from plotkit.drawing import Drawing, Layer, Pen, count_points
from plotkit.errors import InputError, blame_key, say
from plotkit.formats.svg.artwork import TOLERANCE
from plotkit.formats.svg.reader import read_to_place
from plotkit.formats.wkt import read_strokes
from plotkit.geometry.strokes import (
    LONGEST_TAP,
    Strokes,
    collapse_taps,
    find_bounds,
    join_consecutive,
    measure_extents,
)
from plotkit.machines.labels import Label
from plotkit.recipe.schema.given_lines import Lines, Svg

# An SVG's curves are cut this finely, so that they stay smooth when an icon fills a sheet.
_FINE = TOLERANCE / 10


def plan_lines(spec: Lines, context: Context) -> Plan:
    with blame_key("strokes"):
        groups = [strokes for strokes in map(read_strokes, spec.strokes) if len(strokes)]
        if not groups:
            raise InputError("there is nothing to draw. Give some lines.")
    groups = [collapse_taps(strokes, 0) for strokes in groups]
    if spec.dots:
        groups = [Strokes.dots(strokes.points) for strokes in groups]

    def draw() -> list[Layer]:
        ink = find_bounds(np.concatenate([strokes.points for strokes in groups]))
        box = context.box
        place = box.fit(ink) if spec.fit == "ink" else box.place_unscaled(context.page.margin, ink)
        if len(groups) > len(context.pens):
            context.warn(
                say("its {} layers share pens. List a pen for each under {pen}.", len(groups))
            )
        return context.deal_to_pens([place(strokes) for strokes in groups])

    return Plan(sum(len(strokes.points) for strokes in groups), draw, context.pens)


def plan_svg(spec: Svg, context: Context) -> Plan:
    with blame_key("file"):
        drawing = read_to_place(context.read(spec.file), spec.file, _FINE)
        # Taps must be dots again before they are scaled. A tiny page has no taps, only tiny lines.
        largest = min(LONGEST_TAP, max(drawing.size) / 500)
        if spec.fit == "page":
            drawing = keep_on_paper(drawing)
    own_pens = {x: add_pen(x.color, x.width, context) for x in drawing.pens if spec.uses_own_pens}

    def draw() -> list[Layer]:
        for warning in drawing.warnings:
            context.warn(warning)
        sources = [_collapse_lone_taps(layer.strokes, largest) for layer in drawing.plotted]
        placed = list(map(_place_svg(spec, drawing, sources, context), sources))
        if not spec.uses_own_pens:
            return context.deal_to_pens(placed)
        # Unless the file names them apart, one pen's lines share a layer, and so are inked once.
        parts: dict[tuple[str, Pen], list[Strokes]] = {}
        for layer, strokes in zip(drawing.plotted, placed, strict=True):
            parts.setdefault((Label.read(layer.label).title, own_pens[layer.pen]), []).append(
                strokes
            )
        return [
            Layer(_name_layer(title, pen, list(parts), context), pen, Strokes.concatenate(own))
            for (title, pen), own in parts.items()
        ]

    pens = tuple(dict.fromkeys(own_pens.values())) or context.pens
    return Plan(count_points(drawing.layers), draw, pens)


def _collapse_lone_taps(strokes: Strokes, largest: float) -> Strokes:
    """Turn taps into dots. A tiny stroke that touches the next is part of a line, and stays."""
    goes_on = (strokes.starts[1:] == strokes.ends[:-1]).all(axis=1)
    is_tiny = measure_extents(strokes) <= largest
    is_chained = (goes_on & (is_tiny[1:] | is_tiny[:-1])).any()
    return collapse_taps(join_consecutive(strokes) if is_chained else strokes, largest)


def _place_svg(spec: Svg, drawing: Drawing, sources: list[Strokes], context: Context) -> Placement:
    if spec.fit == "page":
        return context.box.fit((0, 0, *drawing.size))
    ink = find_bounds(np.concatenate([strokes.points for strokes in sources]))
    if spec.fit == "ink":
        return context.box.fit(ink)
    return context.box.place_unscaled(context.page.margin, ink)


def _name_layer(title: str, pen: Pen, parts: list[tuple[str, Pen]], context: Context) -> str:
    if len(parts) == 1:
        return context.name
    is_first = title and pen == next(own for other, own in parts if other == title)
    return " ".join(filter(None, [context.name, title, "" if is_first else pen.name]))
