"""A logo in its own colours, or in shades of one ink.

Each colour is a fill of its own, a hair apart from the others. The mark is planned once for each,
so a mark knows nothing of logos, and sees only a flat tone's `strength`.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import shapely

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.regions.areas import tidy_area
from plotkit.draw.regions.frames import Frame
from plotkit.drawing import Layer, Pen, measure_lightness
from plotkit.errors import InputError, say
from plotkit.geometry.areas import grow_area, keep_polygons, remove_specks
from plotkit.geometry.color import ALIKE, measure_color_distance, name_pen
from plotkit.geometry.strokes import Strokes
from plotkit.recipe.schema.marks import MAX_INKS, Stipple, Toned
from plotkit.recipe.schema.settings import DEFAULT_PEN

# In CIELAB: a pen further than this from a colour is of another colour.
_NEAR = 42.0
# The strength of the palest of the colours that share a pen.
_PALEST = 0.25

# In mm: the least paper between two colours, so that wet inks do not meet.
_HAIR = 0.25

#: Plans one colour, from its keys, its frame, its context and its strength.
ColorPlanner = Callable[[Toned, Frame, Context, float], Plan]


def plan_logo(spec: Toned, frame: Frame, context: Context, plan_one: ColorPlanner) -> Plan:
    """Plan a mark once for each colour of the frame's region, and give those plans as one."""
    in_colors = bool(spec.fill and spec.fill.colors)
    shares = _part_colors(_share_out_colors(frame.colors, context, in_colors))
    ink = sum(share.area.area * share.strength for share in shares.values())
    surroundings = _make_contexts(shares, context, in_colors)
    plans = {}
    for color, (area, _, strength) in shares.items():
        own = spec
        if isinstance(spec, Stipple) and spec.points:
            points = max(round(spec.points * area.area * strength / ink), 1)
            own = spec.model_copy(update={"points": points})
        region = replace(frame, region=area, colors={})
        plans[color] = plan_one(own, region, surroundings[color], strength)

    def draw() -> list[Layer]:
        layers, errors = [], {}
        for color, plan in plans.items():
            try:
                layers += plan.draw()
            except InputError as error:
                errors[color] = error
        for color, cause in errors.items():
            if not layers:
                raise cause
            context.warn(say("the logo's {} parts are left out: {}", name_pen(color, ()), cause))
        return _merge_namesakes(layers)

    def reduce_ink(thinning: Thinning) -> dict[str, object]:
        each = [plan.reduce_ink(thinning) for plan in plans.values()]
        keys = {key: value for own in each for key, value in own.items()}
        if "points" in keys:
            keys["points"] = sum(int(str(own.get("points", 0))) for own in each)
        return keys

    pens = tuple(dict.fromkeys(pen for own in surroundings.values() for pen in own.pens))
    return Plan(sum(plan.points for plan in plans.values()), draw, pens, reduce_ink)


def merge_alike_colors(
    colors: dict[str, shapely.Geometry],
) -> tuple[dict[str, shapely.Geometry], int]:
    """Merge colours that look alike. Any beyond the limit of pens join their nearest.

    Also return how many were beyond the limit.
    """
    groups: dict[str, list[shapely.Geometry]] = {}
    spare = 0
    for color in sorted(colors, key=lambda color: -colors[color].area):
        nearest = min(groups, key=lambda other: measure_color_distance(color, other), default=color)
        is_new = not groups or measure_color_distance(color, nearest) > ALIKE
        spare += is_new and len(groups) == MAX_INKS
        joins = color if is_new and len(groups) < MAX_INKS else nearest
        groups.setdefault(joins, []).append(colors[color])
    return {color: shapely.union_all(areas) for color, areas in groups.items()}, spare


def match_pens(colors: list[str], pens: dict[str, str], reach: float = _NEAR) -> dict[str, str]:
    """Name a different pen for each colour that has one within reach. `pens` has inks by name."""
    chosen: dict[str, str] = {}
    for color, pen in sorted(
        product(colors, pens), key=lambda x: measure_color_distance(x[0], pens[x[1]])
    ):
        # The pen that a recipe gets by default is nobody's choice, so it draws only black.
        most = 2 * ALIKE if pen == DEFAULT_PEN and reach == _NEAR else reach
        if (
            color not in chosen
            and pen not in chosen.values()
            and measure_color_distance(color, pens[pen]) < most
        ):
            chosen[color] = pen
    return chosen


def add_pen(color: str, width: float, context: Context) -> Pen:
    """Give the sheet's pen of that colour and width, or add one, refilled as the layer's is."""
    for known in context.palette.values():
        if known.color == color and abs(known.width - width) < 0.001:
            return known
    name = name_pen(color, context.palette)
    new = replace(context.pens[0], name=name, color=color, width=width)
    return context.palette.setdefault(name, new)


class _Share(NamedTuple):
    """How one colour of a logo is drawn."""

    area: shapely.Geometry
    pen: Pen
    #: The strength is below 1 for all but the strongest of the colours that share a pen.
    strength: float


def _share_out_colors(
    colors: dict[str, shapely.Geometry], context: Context, in_colors: bool
) -> dict[str, _Share]:
    """Give each colour its pen and strength, in plotting order: the most paper-like first."""
    colors, spare = merge_alike_colors(colors)
    if spare and in_colors:
        words = f"a logo takes up to {MAX_INKS} pens, so its {spare} rarest colours share those."
        context.note(lambda: words)
    pens = (
        _choose_pens(list(colors), context) if in_colors else dict.fromkeys(colors, context.pens[0])
    )
    paper = measure_lightness(context.page.color)
    ordered = sorted(colors, key=lambda color: abs(measure_lightness(color) - paper))
    shares = {}
    for color in ordered:
        alike = [other for other in reversed(ordered) if pens[other] == pens[color]]
        steps = alike.index(color) / max(len(alike) - 1, 2)
        shares[color] = _Share(colors[color], pens[color], _PALEST**steps)
    return shares


def _choose_pens(colors: list[str], context: Context) -> dict[str, Pen]:
    """Choose a pen for each colour, adding pens to the sheet unless the recipe has chosen them."""
    offered = {pen.name: pen for pen in context.pens}
    may_add = not context.names_pens and (len(offered) > 1 or DEFAULT_PEN in offered)
    inks = {name: pen.color for name, pen in offered.items()}
    names = match_pens(colors, inks, _NEAR if may_add else math.inf)

    def choose_pen(color: str) -> Pen:
        if color in names:
            return offered[names[color]]
        if not may_add:
            return min(offered.values(), key=lambda pen: measure_color_distance(color, pen.color))
        return add_pen(color, context.pens[0].width, context)

    return {color: choose_pen(color) for color in colors}


def _part_colors(shares: dict[str, _Share]) -> dict[str, _Share]:
    """Trim each colour's area to leave a hair of paper between colours. Drop any that vanish."""
    areas = {color: tidy_area(share.area, share.pen.width) for color, share in shares.items()}
    hair = max(_HAIR, min(share.pen.width for share in shares.values()) / 2)
    wider = {color: grow_area(area, hair / 2) for color, area in areas.items()}
    parted = {}
    for color, share in shares.items():
        others = shapely.union_all([area for other, area in wider.items() if other != color])
        area = remove_specks(keep_polygons(areas[color] - others), share.pen.width**2)
        if not area.is_empty:
            parted[color] = share._replace(area=area)
    if not parted:
        raise InputError("the logo is too small for these pens. Use a larger box.", ("fill",))
    return parted


def _make_contexts(
    shares: dict[str, _Share], context: Context, in_colors: bool
) -> dict[str, Context]:
    """Give each colour its pen and its layer's name. Mere shades keep those of the whole layer."""
    pens = [share.pen for share in shares.values()]
    names: dict[str, str] = {}
    surroundings: dict[str, Context] = {}
    for color, pen in zip(shares, pens, strict=True):
        names[color] = name_pen(color, names.values())
        is_alone = pens.count(pen) == 1
        seed = pen.name if is_alone and pen in context.pens else color.removeprefix("#")
        # A colour's dots stay the same whatever its layer is called.
        own = replace(context, seed_name=f"{context.seed_name} {seed}")
        name = f"{context.name} {pen.name}" + ("" if is_alone else f" for {names[color]}")
        surroundings[color] = replace(own, name=name, pens=(pen,)) if in_colors else own
    return surroundings


def _merge_namesakes(layers: list[Layer]) -> list[Layer]:
    """Merge the layers that have the same name and pen."""
    alike: dict[tuple[str, Pen], list[Layer]] = {}
    for layer in layers:
        alike.setdefault((layer.name, layer.pen), []).append(layer)
    return list(map(_merge_layers, alike.values()))


def _merge_layers(layers: list[Layer]) -> Layer:
    def redraw(room: shapely.Geometry) -> Strokes:
        return Strokes.concatenate(layer.redraw(room) for layer in layers if layer.redraw)

    return replace(
        layers[0],
        strokes=Strokes.concatenate(layer.strokes for layer in layers),
        barriers=tuple(barrier for layer in layers for barrier in layer.barriers),
        redraw=redraw if layers[0].redraw else None,
    )
