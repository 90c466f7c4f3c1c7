"""A logo in its own colours, or in shades of one ink: each is a fill of its own, a hair apart."""

from collections.abc import Callable
from dataclasses import replace

import shapely

from plotkit.context import Context, Plan, Thinning
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError, say
from plotkit.geometry.color.names import pen_name
from plotkit.geometry.regions import grown, polygons, without_specks
from plotkit.geometry.strokes import Strokes
from plotkit.geometry.tidying import tidied
from plotkit.layers.logo_pens import Share, shares_of
from plotkit.recipe.schema.stipple import Stipple
from plotkit.recipe.schema.toned import Toned
from plotkit.regions.frames import Frame

# In mm: the least paper between two colours, so that wet inks do not meet.
_HAIR = 0.25

#: From the keys, the frame and the surroundings of one colour, and its strength.
Planner = Callable[[Toned, Frame, Context, float], Plan]


def plan_logo(spec: Toned, frame: Frame, context: Context, plan_one: Planner) -> Plan:
    in_colors = bool(spec.fill and spec.fill.colors)
    shares = _apart(shares_of(frame.colors, context, in_colors))
    ink = sum(share.area.area * share.strength for share in shares.values())
    surroundings = _surroundings(shares, context, in_colors)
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
            context.warn(say("the logo's {} parts are left out: {}", pen_name(color, ()), cause))
        return _merge_namesakes(layers)

    def thinned(thinning: Thinning) -> dict[str, object]:
        each = [plan.thinned(thinning) for plan in plans.values()]
        keys = {key: value for own in each for key, value in own.items()}
        if "points" in keys:
            keys["points"] = sum(int(str(own.get("points", 0))) for own in each)
        return keys

    pens = tuple(dict.fromkeys(pen for own in surroundings.values() for pen in own.pens))
    return Plan(sum(plan.points for plan in plans.values()), draw, pens, thinned)


def _surroundings(
    shares: dict[str, Share], context: Context, in_colors: bool
) -> dict[str, Context]:
    """Give each colour its pen and its layer's name. Mere shades keep those of the whole layer."""
    pens = [share.pen for share in shares.values()]
    names: dict[str, str] = {}
    surroundings: dict[str, Context] = {}
    for color, pen in zip(shares, pens, strict=True):
        names[color] = pen_name(color, names.values())
        is_alone = pens.count(pen) == 1
        seed = pen.name if is_alone and pen in context.pens else color.removeprefix("#")
        # A colour's dots stay the same whatever its layer is called.
        own = replace(context, seed_name=f"{context.seed_name} {seed}")
        name = f"{context.name} {pen.name}" + ("" if is_alone else f" for {names[color]}")
        surroundings[color] = replace(own, name=name, pens=(pen,)) if in_colors else own
    return surroundings


def _merge_namesakes(layers: list[Layer]) -> list[Layer]:
    alike: dict[tuple[str, Pen], list[Layer]] = {}
    for layer in layers:
        alike.setdefault((layer.name, layer.pen), []).append(layer)
    return list(map(_merge, alike.values()))


def _merge(layers: list[Layer]) -> Layer:
    def redraw(room: shapely.Geometry) -> Strokes:
        return Strokes.concatenate(layer.redraw(room) for layer in layers if layer.redraw)

    return replace(
        layers[0],
        strokes=Strokes.concatenate(layer.strokes for layer in layers),
        barriers=tuple(barrier for layer in layers for barrier in layer.barriers),
        redraw=redraw if layers[0].redraw else None,
    )


def _apart(shares: dict[str, Share]) -> dict[str, Share]:
    areas = {color: tidied(share.area, share.pen.width) for color, share in shares.items()}
    hair = max(_HAIR, min(share.pen.width for share in shares.values()) / 2)
    wider = {color: grown(area, hair / 2) for color, area in areas.items()}
    parted = {}
    for color, share in shares.items():
        others = shapely.union_all([area for other, area in wider.items() if other != color])
        area = without_specks(polygons(areas[color] - others), share.pen.width**2)
        if not area.is_empty:
            parted[color] = share._replace(area=area)
    if not parted:
        raise InputError("the logo is too small for these pens. Use a larger box.", ("fill",))
    return parted
