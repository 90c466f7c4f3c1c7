"""Putting a recipe's layers on the page.

The layers are drawn in their boxes, and become one vpype document. Each layer's vpype commands then
run, clips and knockouts take ink away, and the document is cropped to the paper.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from operator import getitem
from typing import TYPE_CHECKING

from plotkit.draw.context import Context, Findings, Mask, Plan, Thinning
from plotkit.draw.layers import plan_layer
from plotkit.draw.masks import clip_layer, knock_out, plan_clip, redraw_unbroken
from plotkit.draw.placing import find_box, is_needed, review_crop
from plotkit.draw.vpype_commands import Commands, plan_commands
from plotkit.draw.warnings import clears_nothing, warn_of_unseen_ink, warn_of_unused_pens
from plotkit.drawing import Drawing, Layer, Note, Pen, count_points
from plotkit.errors import Aside, InputError, KeyPath, Subject, blame_key, say
from plotkit.files.inputs import Reader
from plotkit.limits import check_size
from plotkit.recipe.fields import Edition, Fields
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe

if TYPE_CHECKING:
    import vpype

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
#: New values for a recipe, by the index of a layer and then by a key within it.
Values = dict[int, dict[KeyPath, object]]


def apply_values(recipe: Recipe, values: Values) -> Recipe:
    data = recipe.model_dump(mode="json", exclude_unset=True)
    for index, own in values.items():
        for (*path, key), value in own.items():
            reduce(getitem, path, data["layers"][index])[key] = value
    return Recipe.model_validate(data)


class Composition:
    """A composition checks and sizes up every layer at once, and draws them only when asked.

    The recipe must have no `auto` left, and a number as its seed.
    """

    def __init__(self, recipe: Recipe, reader: Reader, planner: Planner = plan_layer) -> None:
        self._recipe, self._reader, self._planner = recipe, reader, planner
        self._warnings: list[str] = []
        self._notes: list[Note] = []
        self._palette = {name: Pen(name, **pen.model_dump()) for name, pen in recipe.pens.items()}
        #: These four are keyed by the layer's index in the recipe.
        self._contexts: dict[int, Context] = {}
        self._plans: dict[int, Plan] = {}
        self._commands: dict[int, Commands] = {}
        self._masks: dict[int, Mask] = {}
        self.points = 0
        shown = {index: spec for index, spec in enumerate(recipe.layers) if not spec.hidden}
        for index, spec in shown.items():
            with blame_key("layers", index):
                self._contexts[index] = self._make_context(index, spec)
        # A clip of sitters follows the layers that draw them, so those are checked first.
        for index in sorted(shown, key=lambda k: bool((clip := shown[k].clip) and clip.sitters)):
            with blame_key("layers", index):
                self._plan(index, shown[index])
        self._plans = dict(sorted(self._plans.items()))
        self._commands = dict(sorted(self._commands.items()))
        if self._plans and not self.points and all(recipe.layers[k].text for k in self._plans):
            raise InputError(_NO_WORDS)

    @property
    def pens(self) -> list[str]:
        return list(dict.fromkeys(pen.name for plan in self._plans.values() for pen in plan.pens))

    @property
    def recipe(self) -> Recipe:
        """The recipe with any values that drawing has decided, such as an invented system."""
        if not any(context.found for context in self._contexts.values()):
            return self._recipe
        found = {index: context.found for index, context in self._contexts.items()}
        return apply_values(self._recipe, found)

    @property
    def findings(self) -> dict[int, Findings]:
        """What drawing has shown about each layer, by its index in the recipe."""
        return {index: context.findings for index, context in self._contexts.items()}

    def reduce_ink(self, thinning: Thinning) -> Values:
        """Give the values that make the sheet quicker to plot. It must have been drawn first."""
        layers = self._recipe.layers
        keys = {index: plan.reduce_ink(thinning) for index, plan in self._plans.items()}
        return {
            index: {(layers[index].kind, key): value for key, value in own.items()}
            for index, own in keys.items()
            if own
        }

    def _make_context(self, index: int, spec: LayerSpec) -> Context:
        recipe = self._recipe
        usual = list(recipe.pens) if spec.drawn.picks_pens else list(recipe.pens)[:1]
        pens = tuple(self._palette[name] for name in spec.pen or usual)
        box = find_box(recipe.page, spec.place)
        return Context(
            spec.name,
            spec.seed_name or spec.name,
            pens,
            self._palette,
            box,
            recipe.page,
            int(recipe.seed),
            self._reader.read,
            Fields(recipe, "", Edition()).fill_template,
            self._warnings,
            self._notes,
            Subject(key=("layers", index, spec.kind), layer=spec.name),
            spec,
            spec.unbroken,
            names_pens=bool(spec.pen),
        )

    def _plan(self, index: int, spec: LayerSpec) -> None:
        context = self._contexts[index]
        if spec.clip:
            with blame_key("clip"):
                self._masks[index] = plan_clip(spec.clip, context, list(self._contexts.values()))
        # vpype's commands run before the clip and may move the layer, so its mark cannot use it.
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
        """Draw the sheet for a draft, with its strokes in the order in which they were made."""
        from plotkit.vpype_document import read_drawing

        return read_drawing(self.compose())

    def compose(self) -> vpype.Document:
        """Draw the sheet as a document, ready for the optimiser."""
        # vpype is slow to load, and a sheet that is refused never needs it.
        from plotkit.vpype_document import pack_drawing, pack_layer, read_layer, set_messages

        drawn = self.draw_layers()
        document = pack_drawing(drawn)

        for index, run_commands in self._commands.items():
            numbers = [k for k, layer in enumerate(drawn.layers, 1) if layer.owner == index]
            with blame_key("layers", index, "vpype"):
                run_commands(document, numbers)
                so_far = document.layers_from_ids(range(1, max(numbers, default=0) + 1))
                check_size(count_points(map(read_layer, so_far)))
        masked = self._apply_masks(list(map(read_layer, document.layers.values())))
        document.layers.update(enumerate(map(pack_layer, masked), 1))

        document.crop(0, 0, *document.page_size)
        cropped = list(map(read_layer, document.layers.values()))
        warnings = [*self._warnings, *review_crop(masked, cropped)]
        for number, layer in enumerate(cropped, 1):
            if not is_needed(layer):
                document.pop(number)
        set_messages(document, [*warnings, *warn_of_unseen_ink(cropped, drawn.paper)], self._notes)
        return document

    def draw_layers(self) -> Drawing:
        """Draw each layer in its box, with no commands, clips or knockouts yet."""
        self._warnings += self._reader.warnings
        if self._recipe.sweep:
            self._warnings.append(_WITHOUT_SWEEP)
        drawn: list[Layer] = []
        for index in self._plans:
            with blame_key("layers", index):
                drawn += self._draw_layer(index)
                check_size(count_points(drawn))
        page = self._recipe.page
        return Drawing(page.dimensions, tuple(drawn), page.color, tuple(self._warnings))

    def _draw_layer(self, index: int) -> list[Layer]:
        """Draw one layer of the recipe, which makes a `Layer` for each of its pens."""
        spec, context = self._recipe.layers[index], self._contexts[index]
        with blame_key(spec.kind):
            layers = self._plans[index].draw()
        expected = () if spec.drawn.picks_pens else context.pens
        for warning in warn_of_unused_pens(expected, layers):
            context.warn(warning)
            layers = [layer for layer in layers if len(layer.strokes)]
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

    def _apply_masks(self, layers: list[Layer]) -> list[Layer]:
        """Apply every clip, and then every knockout."""
        drawn = {index: [x for x in layers if x.owner == index] for index in self._plans}
        # This goes from the top down, since an unbroken curve avoids the final ink above it.
        for index in reversed(drawn):
            drawn[index] = self._clip(index, drawn)
        cleared: list[Layer] = []
        for index, own in drawn.items():
            cleared = self._knock_out(index, cleared, own) + own
        return cleared

    def _clip(self, index: int, drawn: dict[int, list[Layer]]) -> list[Layer]:
        mask = self._masks.get(index)
        gaps = {later: self._recipe.layers[later].knockout for later in drawn if later > index}
        above = [(x, gap) for later, gap in gaps.items() if gap is not None for x in drawn[later]]

        def clip(layer: Layer) -> Layer:
            if layer.redraw:
                return redraw_unbroken(layer, mask, above, self._recipe.optimize)
            return clip_layer(layer, mask) if mask else layer

        return list(map(clip, drawn[index]))

    def _knock_out(self, index: int, below: list[Layer], own: list[Layer]) -> list[Layer]:
        gap = self._recipe.layers[index].knockout
        if gap is None:
            return below
        cleared = below
        for layer in own:
            cleared = knock_out(cleared, layer, gap, self._recipe.optimize)
        if clears_nothing(below, cleared, own):
            self._contexts[index].warn(_IDLE_KNOCKOUT)
        return cleared
