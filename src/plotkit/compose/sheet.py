"""Putting a recipe's layers on the page."""

from collections.abc import Callable
from dataclasses import replace

from plotkit.compose import doubts
from plotkit.compose.context import Context, Plan, Treatment, check_size
from plotkit.compose.masks import knock_out, plan_clip
from plotkit.compose.paper import keep_on_paper
from plotkit.compose.placing import box_on
from plotkit.compose.vpype_commands import plan_commands
from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import under
from plotkit.files.inputs import Reader
from plotkit.recipe.schema import layers as schema
from plotkit.recipe.schema.recipe import Recipe

Planner = Callable[[schema.Layer, Context], Plan]


class Composition:
    """Checks and sizes up every layer at once, and draws them later. The seed must be a number."""

    def __init__(self, recipe: Recipe, reader: Reader, planner: Planner) -> None:
        self._recipe, self._reader, self._planner = recipe, reader, planner
        self._warnings: list[str] = []
        self._palette = {name: Pen(name, **pen.model_dump()) for name, pen in recipe.pens.items()}
        #: By the layer's place in the recipe.
        self._contexts: dict[int, Context] = {}
        self._plans: dict[int, Plan] = {}
        self._treatments: dict[int, dict[str, Treatment]] = {}
        self.points = 0
        for index, spec in enumerate(recipe.layers):
            if not spec.hidden:
                with under("layers", index):
                    self._plan(index, spec)

    @property
    def pens(self) -> list[str]:
        return list(dict.fromkeys(pen.name for plan in self._plans.values() for pen in plan.pens))

    def _plan(self, index: int, spec: schema.Layer) -> None:
        recipe = self._recipe
        pens = tuple(self._palette[name] for name in spec.pen or list(recipe.pens)[:1])
        box = box_on(recipe.page, spec.place)
        context = self._contexts[index] = Context(
            spec.name,
            pens,
            self._palette,
            box,
            recipe.page.color,
            int(recipe.seed),
            self._reader.read,
            self._warnings,
        )
        with under(spec.kind):
            self._plans[index] = self._planner(spec, context)
        treatments = self._treatments[index] = {}
        if spec.vpype:
            with under("vpype"):
                treatments["vpype"] = plan_commands(spec.vpype, recipe.page.dimensions, context)
        if spec.clip:
            with under("clip"):
                treatments["clip"] = plan_clip(spec.clip, recipe.page, context)
        self.points += self._plans[index].points
        check_size(self.points)

    def draw(self) -> Drawing:
        """The sheet, with its strokes in the order generated."""
        self._warnings += self._reader.warnings
        if self._recipe.sweep:
            self._warnings.append(
                "this is the recipe without its sweep. `plotkit render` runs that."
            )
        layers: list[Layer] = []
        for index in self._plans:
            with under("layers", index):
                layers = self._add(index, layers)
        page = self._recipe.page
        drawing = keep_on_paper(
            Drawing(page.dimensions, tuple(layers), page.color, tuple(self._warnings))
        )
        return drawing.warned(*doubts.unseen_ink(drawing))

    def _add(self, index: int, below: list[Layer]) -> list[Layer]:
        spec, context = self._recipe.layers[index], self._contexts[index]
        with under(spec.kind):
            new = [replace(layer, flip=spec.flip) for layer in self._plans[index].draw()]
        for warning in doubts.unused_pens(context.pens, new):
            context.warn(warning)
            new = [layer for layer in new if len(layer.strokes)]
        for key, treat in self._treatments[index].items():
            with under(key):
                new = treat(new)
                check_size(sum(len(layer.strokes.points) for layer in below + new))
        if spec.knockout is None:
            return below + new
        cleared = below
        for layer in new:
            cleared = knock_out(cleared, layer, spec.knockout, self._recipe.optimize)
        if doubts.clears_nothing(below, cleared):
            context.warn("its knockout has no ink beneath it. It clears only earlier layers.")
        return cleared + new
