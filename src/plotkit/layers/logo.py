"""A logo in its own colours: each is a fill of its own, a hair away from the others."""

from collections.abc import Callable
from dataclasses import replace

import shapely

from plotkit.context import Context, Plan, Thinning
from plotkit.drawing import Layer
from plotkit.errors import InputError
from plotkit.geometry.regions import grown, polygons, without_specks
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
    shares = _apart(shares_of(frame.colors, context))
    ink = sum(share.area.area * share.strength for share in shares.values())
    plans = {}
    for color, (area, pen, strength) in shares.items():
        own = spec
        if isinstance(spec, Stipple) and spec.points:
            points = max(round(spec.points * area.area * strength / ink), 1)
            own = spec.model_copy(update={"points": points})
        is_alone = sum(share.pen == pen for share in shares.values()) == 1
        name = f"{context.name} {pen.name if is_alone else color.removeprefix('#')}"
        surroundings = replace(context, name=name, pens=(pen,))
        plans[color] = plan_one(own, replace(frame, region=area, colors={}), surroundings, strength)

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
            context.warn(f"the colour {color} is left out: {cause}")
        return layers

    def thinned(thinning: Thinning) -> dict[str, object]:
        each = [plan.thinned(thinning) for plan in plans.values()]
        keys = {key: value for own in each for key, value in own.items()}
        if "points" in keys:
            keys["points"] = sum(int(str(own.get("points", 0))) for own in each)
        return keys

    pens = tuple(dict.fromkeys(share.pen for share in shares.values()))
    return Plan(sum(plan.points for plan in plans.values()), draw, pens, thinned)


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
