"""Putting a recipe's layers on the page."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from plotkit.compose.chaos import plan_chaos
from plotkit.compose.curve import plan_curve
from plotkit.compose.paper import keep_on_paper
from plotkit.compose.placing import box_on
from plotkit.compose.setting import Plan, Setting
from plotkit.compose.text import plan_text
from plotkit.drawing import Drawing, Pen
from plotkit.errors import InputError, under
from plotkit.inputs import Inputs
from plotkit.recipe.schema import Recipe

MAX_POINTS = 25_000_000

PLANNERS: dict[str, Callable[[Any, Setting], Plan]] = {
    "curve": plan_curve,
    "chaos": plan_chaos,
    "text": plan_text,
}


def plan_layers(recipe: Recipe, inputs: Inputs, warnings: list[str]) -> list[Plan]:
    """Check all that can be checked without drawing."""
    pens = {name: Pen(name, **pen.model_dump()) for name, pen in recipe.pens.items()}
    plans: list[Plan] = []
    for index, spec in enumerate(recipe.layers):
        with under("layers", index):
            chosen = tuple(pens[name] for name in spec.pen or list(pens)[:1])
            box = box_on(recipe.page, spec.place)
            setting = Setting(spec.name, chosen, box, int(recipe.seed), inputs, warnings)
            with under(spec.kind):
                plans.append(PLANNERS[spec.kind](getattr(spec, spec.kind), setting))
            if (total := sum(plan.points for plan in plans)) > MAX_POINTS:
                raise InputError(
                    f"this brings the sheet to {total:,} points, over the limit of "
                    f"{MAX_POINTS:,}. Use fewer dots or iterations, or simpler marks."
                )
    return plans


def compose(recipe: Recipe, inputs: Inputs) -> Drawing:
    """The sheet in the order generated. The recipe's seed must be a number by now."""
    warnings: list[str] = []
    layers = []
    for index, plan in enumerate(plan_layers(recipe, inputs, warnings)):
        with under("layers", index, recipe.layers[index].kind):
            layers += [replace(x, flip=recipe.layers[index].flip) for x in plan.draw()]
    drawing = Drawing(recipe.page.dimensions, tuple(layers), recipe.page.color)
    return keep_on_paper(replace(drawing, warnings=tuple(warnings)))
