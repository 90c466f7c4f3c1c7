"""Putting a recipe's layers on the page."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from plotkit.compose.chaos import plan_chaos
from plotkit.compose.curve import plan_curve
from plotkit.compose.masks import knock_out, plan_clip
from plotkit.compose.paper import keep_on_paper
from plotkit.compose.placing import box_on
from plotkit.compose.setting import Plan, Setting, Treatment, check_size
from plotkit.compose.svg import plan_svg
from plotkit.compose.text import plan_text
from plotkit.compose.vpype_commands import plan_commands
from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import under
from plotkit.files.inputs import Reader
from plotkit.recipe.schema import layers as schema
from plotkit.recipe.schema.recipe import Recipe

PLANNERS: dict[str, Callable[[Any, Setting], Plan]] = {
    "curve": plan_curve,
    "chaos": plan_chaos,
    "text": plan_text,
    "svg": plan_svg,
}


@dataclass(frozen=True)
class _Step:
    index: int
    spec: schema.Layer
    plan: Plan
    #: What happens to the strokes next, by recipe key.
    treatments: dict[str, Treatment]


class Composition:
    """Checks and sizes up every layer at once, and draws them later. The seed must be a number."""

    def __init__(self, recipe: Recipe, reader: Reader) -> None:
        self._recipe, self._reader = recipe, reader
        self._warnings: list[str] = []
        self._palette = {name: Pen(name, **pen.model_dump()) for name, pen in recipe.pens.items()}
        self._steps: list[_Step] = []
        self.points = 0
        for index, spec in enumerate(recipe.layers):
            if not spec.hidden:
                with under("layers", index):
                    self._steps.append(self._plan(index, spec))
                    self.points += self._steps[-1].plan.points
                    check_size(self.points)

    @property
    def pens(self) -> list[str]:
        return list(dict.fromkeys(pen.name for step in self._steps for pen in step.plan.pens))

    def _plan(self, index: int, spec: schema.Layer) -> _Step:
        recipe = self._recipe
        pens = tuple(self._palette[name] for name in spec.pen or list(recipe.pens)[:1])
        box = box_on(recipe.page, spec.place)
        setting = Setting(
            spec.name, pens, self._palette, box, int(recipe.seed), self._reader.read, self._warnings
        )
        with under(spec.kind):
            plan = PLANNERS[spec.kind](getattr(spec, spec.kind), setting)
        treatments = {}
        if spec.vpype:
            with under("vpype"):
                treatments["vpype"] = plan_commands(spec.vpype, recipe.page.dimensions, setting)
        if spec.clip:
            with under("clip"):
                treatments["clip"] = plan_clip(spec.clip, recipe.page, setting)
        return _Step(index, spec, plan, treatments)

    def draw(self) -> Drawing:
        """The sheet, with its strokes in the order generated."""
        self._warnings += self._reader.warnings
        if self._recipe.sweep:
            self._warnings.append(
                "this is the recipe without its sweep. `plotkit render` runs that."
            )
        layers: list[Layer] = []
        for step in self._steps:
            with under("layers", step.index):
                layers = self._add(step, layers)
        page = self._recipe.page
        return keep_on_paper(
            Drawing(page.dimensions, tuple(layers), page.color, tuple(self._warnings))
        )

    def _add(self, step: _Step, below: list[Layer]) -> list[Layer]:
        with under(step.spec.kind):
            new = [replace(layer, flip=step.spec.flip) for layer in step.plan.draw()]
        for key, treat in step.treatments.items():
            with under(key):
                new = treat(new)
                check_size(sum(len(layer.strokes.points) for layer in below + new))
        if step.spec.knockout is not None:
            for layer in new:
                below = knock_out(below, layer, step.spec.knockout, self._recipe.optimize)
        return below + new
