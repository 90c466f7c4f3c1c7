"""Which pen draws each colour of a logo, and how densely."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import shapely

from plotkit.context import Context
from plotkit.drawing import Pen, lightness
from plotkit.geometry.color.flat import ALIKE, apart
from plotkit.recipe.schema.settings import DEFAULT_PEN
from plotkit.recipe.schema.toned import MAX_INKS

# In CIELAB: a pen further than this from a colour is of another colour.
_NEAR = 42.0
_PALEST = 0.25


class Share(NamedTuple):
    area: shapely.Geometry
    pen: Pen
    #: Below 1 for all but the strongest of the colours that share a pen.
    strength: float


def shares_of(colors: dict[str, shapely.Geometry], context: Context) -> dict[str, Share]:
    """By colour, from the one most like the paper, which is the order to plot them in."""
    colors = _fewer(colors, context)
    pens = _pens_for(list(colors), context)
    paper = lightness(context.page.color)
    ordered = sorted(colors, key=lambda color: abs(lightness(color) - paper))
    shares = {}
    for color in ordered:
        alike = [other for other in reversed(ordered) if pens[other] == pens[color]]
        steps = alike.index(color) / max(len(alike) - 1, 2)
        shares[color] = Share(colors[color], pens[color], _PALEST**steps)
    return shares


def _fewer(colors: dict[str, shapely.Geometry], context: Context) -> dict[str, shapely.Geometry]:
    """Colours that look alike are one, and any beyond the limit join the nearest."""
    groups: dict[str, list[shapely.Geometry]] = {}
    spare = 0
    for color in sorted(colors, key=lambda color: -colors[color].area):
        nearest = min(groups, key=lambda other: apart(color, other), default=color)
        is_new = not groups or apart(color, nearest) > ALIKE
        spare += is_new and len(groups) == MAX_INKS
        joins = color if is_new and len(groups) < MAX_INKS else nearest
        groups.setdefault(joins, []).append(colors[color])
    if spare:
        context.warn(
            f"a logo takes up to {MAX_INKS} colours, so its {spare} smallest join the nearest."
        )
    return {color: shapely.union_all(areas) for color, areas in groups.items()}


def _pens_for(colors: list[str], context: Context) -> dict[str, Pen]:
    offered = list(dict.fromkeys(context.pens))
    may_add = not context.names_pens and (len(offered) > 1 or offered[0].name == DEFAULT_PEN)
    chosen: dict[str, Pen] = {}
    for color, pen in sorted(product(colors, offered), key=lambda x: apart(x[0], x[1].color)):
        is_free = color not in chosen and pen not in chosen.values()
        # The pen that a recipe gets by default is nobody's choice, so it draws only black.
        near = 2 * ALIKE if pen.name == DEFAULT_PEN else _NEAR
        if is_free and (apart(color, pen.color) < near or not may_add):
            chosen[color] = pen
    for color in colors:
        if color in chosen:
            continue
        if may_add:
            new = replace(offered[0], name=color.removeprefix("#"), color=color)
            chosen[color] = context.palette.setdefault(new.name, new)
        else:
            chosen[color] = min(offered, key=lambda pen: apart(color, pen.color))
    return chosen
