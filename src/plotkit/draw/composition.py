"""Putting a recipe's layers on the page."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from operator import getitem

from plotkit.draw.context import Context, Findings, Mask, Plan, Thinning, Treatment
from plotkit.draw.layers import plan_layer
from plotkit.draw.masks import clip_layer, knock_out, plan_clip, redraw_unbroken
from plotkit.draw.placing import find_box, keep_on_paper
from plotkit.draw.vpype_commands import plan_commands
from plotkit.draw.warnings import clears_nothing, warn_of_unseen_ink, warn_of_unused_pens
from plotkit.drawing import Drawing, Layer, Note, Pen
from plotkit.errors import Aside, InputError, KeyPath, Subject, blame_key, say
from plotkit.files.inputs import Reader
from plotkit.limits import check_size
from plotkit.recipe.fields import Edition, Fields
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe

# WAS compose.composition:
# Putting a recipe's layers on the page.

_WITHOUT_SWEEP = say(
    "only one sheet is drawn, without its sweep. To draw all that the {sweep} lists, use `plotkit "
    "render`.",
    kind=Aside,
)
# The preview gives each new layer a knockout, in case it needs one.
_IDLE_KNOCKOUT = say(
    "its {knockout} has no ink beneath it to clear. It clears only earlier layers, so move this "
    "one after them, or over them.",
    kind=Aside,
)
_NO_WORDS = "this sheet's words are all empty. Fill in its row, or remove it."
Planner = Callable[[LayerSpec, Context], Plan]
#: By a layer's place in the recipe, and the key within it.
Values = dict[int, dict[KeyPath, object]]


def apply_values(recipe: Recipe, values: Values) -> Recipe:
    data = recipe.model_dump(mode="json", exclude_unset=True)
    for index, own in values.items():
        for (*path, key), value in own.items():
            reduce(getitem, path, data["layers"][index])[key] = value
    return Recipe.model_validate(data)


class Composition:
    """Checks and sizes up every layer at once, and draws them later. The recipe must have no `auto`
    left, and a number as its seed."""

    def __init__(self, recipe: Recipe, reader: Reader, planner: Planner = plan_layer) -> None:
        self._recipe, self._reader, self._planner = recipe, reader, planner
        self._warnings: list[str] = []
        self._notes: list[Note] = []
        self._palette = {name: Pen(name, **pen.model_dump()) for name, pen in recipe.pens.items()}
        #: By the layer's place in the recipe.
        self._contexts: dict[int, Context] = {}
        self._plans: dict[int, Plan] = {}
        self._commands: dict[int, Treatment] = {}
        self._masks: dict[int, Mask] = {}
        self.points = 0
        for index, spec in enumerate(recipe.layers):
            if not spec.hidden:
                with blame_key("layers", index):
                    self._plan(index, spec)
        if self._plans and not self.points and all(recipe.layers[k].text for k in self._plans):
            raise InputError(_NO_WORDS)

    @property
    def pens(self) -> list[str]:
        return list(dict.fromkeys(pen.name for plan in self._plans.values() for pen in plan.pens))

    @property
    def recipe(self) -> Recipe:
        """With any values that drawing has decided, such as a system that the seed invented."""
        if not any(context.found for context in self._contexts.values()):
            return self._recipe
        found = {index: context.found for index, context in self._contexts.items()}
        return apply_values(self._recipe, found)

    @property
    def findings(self) -> dict[int, Findings]:
        """Once it has been drawn, by the layer's place in the recipe."""
        return {index: context.findings for index, context in self._contexts.items()}

    def thinned(self, thinning: Thinning) -> Values:
        """Once it has been drawn: the values to change for a thinner sheet."""
        layers = self._recipe.layers
        keys = {index: plan.thinned(thinning) for index, plan in self._plans.items()}
        return {
            index: {(layers[index].kind, key): value for key, value in own.items()}
            for index, own in keys.items()
            if own
        }

    def _plan(self, index: int, spec: LayerSpec) -> None:
        recipe = self._recipe
        usual = list(recipe.pens) if spec.drawn.picks_pens else list(recipe.pens)[:1]
        pens = tuple(self._palette[name] for name in spec.pen or usual)
        box = find_box(recipe.page, spec.place)
        context = Context(
            spec.name,
            spec.seed_name or spec.name,
            pens,
            self._palette,
            box,
            recipe.page,
            int(recipe.seed),
            self._reader.read,
            Fields(recipe, "", Edition()).filled,
            self._warnings,
            self._notes,
            Subject(key=("layers", index, spec.kind), layer=spec.name),
            spec.unbroken,
            names_pens=bool(spec.pen),
        )
        if spec.clip:
            with blame_key("clip"):
                self._masks[index] = plan_clip(spec.clip, context)
        # vpype's commands come between, and may move the layer under its clip.
        context = replace(context, mask=None if spec.vpype else self._masks.get(index))
        self._contexts[index] = context
        with blame_key(spec.kind):
            self._plans[index] = self._planner(spec, context)
        if spec.vpype:
            with blame_key("vpype"):
                self._commands[index] = plan_commands(spec.vpype, context)
        self.points += self._plans[index].points
        check_size(self.points)

    def draw(self) -> Drawing:
        """The sheet, with its strokes in the order generated."""
        self._warnings += self._reader.warnings
        if self._recipe.sweep:
            self._warnings.append(_WITHOUT_SWEEP)
        drawn: dict[int, list[Layer]] = {}
        for index in self._plans:
            with blame_key("layers", index):
                drawn[index] = self._drawn(index)
                check_size(sum(len(x.strokes.points) for own in drawn.values() for x in own))
        # From the top down, since an unbroken curve turns back from the final ink above it.
        for index in reversed(drawn):
            drawn[index] = self._masked(index, drawn)
        layers: list[Layer] = []
        for index, own in drawn.items():
            layers = self._knocked_out(index, layers, own) + own
        page = self._recipe.page
        drawing = keep_on_paper(
            Drawing(
                page.dimensions,
                tuple(layers),
                page.color,
                tuple(self._warnings),
                tuple(self._notes),
            )
        )
        return drawing.warned(*warn_of_unseen_ink(drawing))

    def _drawn(self, index: int) -> list[Layer]:
        spec, context = self._recipe.layers[index], self._contexts[index]
        with blame_key(spec.kind):
            layers = self._plans[index].draw()
        expected = () if spec.drawn.picks_pens else context.pens
        for warning in warn_of_unused_pens(expected, layers):
            context.warn(warning)
            layers = [layer for layer in layers if len(layer.strokes)]
        if index in self._commands:
            with blame_key("vpype"):
                layers = self._commands[index](layers)
        return [
            replace(
                layer,
                flip=spec.flip,
                redraw=layer.redraw if spec.unbroken else None,
                owner=index,
                is_line_art=spec.drawn.is_line_art,
            )
            for layer in layers
        ]

    def _masked(self, index: int, drawn: dict[int, list[Layer]]) -> list[Layer]:
        mask = self._masks.get(index)
        gaps = {later: self._recipe.layers[later].knockout for later in drawn if later > index}
        above = [(x, gap) for later, gap in gaps.items() if gap is not None for x in drawn[later]]

        def masked(layer: Layer) -> Layer:
            if layer.redraw:
                return redraw_unbroken(layer, mask, above, self._recipe.optimize)
            return clip_layer(layer, mask) if mask else layer

        return list(map(masked, drawn[index]))

    def _knocked_out(self, index: int, below: list[Layer], own: list[Layer]) -> list[Layer]:
        gap = self._recipe.layers[index].knockout
        if gap is None:
            return below
        cleared = below
        for layer in own:
            cleared = knock_out(cleared, layer, gap, self._recipe.optimize)
        if clears_nothing(below, cleared, own):
            self._contexts[index].warn(_IDLE_KNOCKOUT)
        return cleared
