"""Which pen draws each colour of a logo, and how densely."""

import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import shapely

from plotkit.context import Context
from plotkit.drawing import Pen, lightness
from plotkit.geometry.color.flat import ALIKE, apart
from plotkit.geometry.color.names import pen_name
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


def shares_of(
    colors: dict[str, shapely.Geometry], context: Context, in_colors: bool
) -> dict[str, Share]:
    """By colour, from the one most like the paper, which is the order to plot them in."""
    colors, spare = fewer(colors)
    if spare and in_colors:
        words = f"a logo takes up to {MAX_INKS} pens, so its {spare} rarest colours share those."
        context.note(lambda: words)
    pens = _pens_for(list(colors), context) if in_colors else dict.fromkeys(colors, context.pens[0])
    paper = lightness(context.page.color)
    ordered = sorted(colors, key=lambda color: abs(lightness(color) - paper))
    shares = {}
    for color in ordered:
        alike = [other for other in reversed(ordered) if pens[other] == pens[color]]
        steps = alike.index(color) / max(len(alike) - 1, 2)
        shares[color] = Share(colors[color], pens[color], _PALEST**steps)
    return shares


def fewer(colors: dict[str, shapely.Geometry]) -> tuple[dict[str, shapely.Geometry], int]:
    """Colours that look alike are one. So many more are beyond the limit, and join the nearest."""
    groups: dict[str, list[shapely.Geometry]] = {}
    spare = 0
    for color in sorted(colors, key=lambda color: -colors[color].area):
        nearest = min(groups, key=lambda other: apart(color, other), default=color)
        is_new = not groups or apart(color, nearest) > ALIKE
        spare += is_new and len(groups) == MAX_INKS
        joins = color if is_new and len(groups) < MAX_INKS else nearest
        groups.setdefault(joins, []).append(colors[color])
    return {color: shapely.union_all(areas) for color, areas in groups.items()}, spare


def near_pens(colors: list[str], pens: dict[str, str], reach: float = _NEAR) -> dict[str, str]:
    """A pen of its own for each colour that has one within reach. `pens` are inks, by name."""
    chosen: dict[str, str] = {}
    for color, pen in sorted(product(colors, pens), key=lambda x: apart(x[0], pens[x[1]])):
        # The pen that a recipe gets by default is nobody's choice, so it draws only black.
        most = 2 * ALIKE if pen == DEFAULT_PEN and reach == _NEAR else reach
        if color not in chosen and pen not in chosen.values() and apart(color, pens[pen]) < most:
            chosen[color] = pen
    return chosen


def _pens_for(colors: list[str], context: Context) -> dict[str, Pen]:
    offered = {pen.name: pen for pen in context.pens}
    may_add = not context.names_pens and (len(offered) > 1 or DEFAULT_PEN in offered)
    inks = {name: pen.color for name, pen in offered.items()}
    names = near_pens(colors, inks, _NEAR if may_add else math.inf)

    def pen_for(color: str) -> Pen:
        if color in names:
            return offered[names[color]]
        if not may_add:
            return min(offered.values(), key=lambda pen: apart(color, pen.color))
        return add_pen(color, context.pens[0].width, context)

    return {color: pen_for(color) for color in colors}


def add_pen(color: str, width: float, context: Context) -> Pen:
    """Give the sheet's pen of that colour and width, or add one, refilled as the layer's is."""
    for known in context.palette.values():
        if known.color == color and abs(known.width - width) < 0.001:
            return known
    name = pen_name(color, context.palette)
    new = replace(context.pens[0], name=name, color=color, width=width)
    return context.palette.setdefault(name, new)
