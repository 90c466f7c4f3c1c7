"""Putting a recipe's layers on the page.

The layers, and the cells of any grid, are drawn in their boxes, and become one vpype document. Each
layer's vpype commands then run, clips and knockouts take ink away, and the document is cropped to
the paper. A bold line stays a single line of a broad pen until the optimiser draws its passes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from itertools import cycle, groupby, islice
from operator import getitem
from typing import TYPE_CHECKING

from plotkit.draw.borders import check_weight, choose_border_pen, draw_page_border, shrink_box
from plotkit.draw.cells import expand_grid, merge_cells
from plotkit.draw.context import Context, Findings, Plan, Thinning
from plotkit.draw.layers import plan_layer
from plotkit.draw.masks import plan_clip
from plotkit.draw.placing import find_box, is_needed, keep_bold_on_paper, review_crop
from plotkit.draw.stacking import Part, stack_parts
from plotkit.draw.vpype_commands import plan_commands
from plotkit.draw.warnings import warn_of_unseen_ink, warn_of_unused_pens
from plotkit.drawing import (
    Drawing,
    Layer,
    Note,
    Pen,
    count_bold_points,
    count_points,
    measure_lightness,
)
from plotkit.errors import Aside, InputError, KeyPath, Subject, blame_key, say
from plotkit.files.inputs import Reader
from plotkit.limits import check_size
from plotkit.recipe.fields import Edition, Fields
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe

if TYPE_CHECKING:
    import vpype

_WITHOUT_SWEEP = say(
    "only one sheet is drawn, without its sweep. To draw all that the {sweep} lists, use `plotkit "
    "render`.",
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

    The recipe must have no `auto` left, except in grids, and a number as its seed.
    """

    def __init__(self, recipe: Recipe, reader: Reader, planner: Planner = plan_layer) -> None:
        self._recipe, self._reader, self._planner = recipe, reader, planner
        self._warnings: list[str] = []
        self._notes: list[Note] = []
        self._palette = {name: Pen(name, **pen.model_dump()) for name, pen in recipe.pens.items()}
        self.points = 0
        with blame_key("page", "border"):
            page = recipe.page
            self._page_border = draw_page_border(page, self._palette) if page.border else None
        self._parts: list[Part] = []
        for index, spec in enumerate(recipe.layers):
            with blame_key("layers", index):
                self._parts += [] if spec.hidden else self._list_parts(index, spec)
        # A clip of sitters follows the layers that draw them, so those are checked first.
        for part in sorted(self._parts, key=lambda x: bool(x.spec.clip and x.spec.clip.sitters)):
            with blame_key("layers", part.index):
                self._plan(part)
        if self._parts and not self.points and all(part.spec.text for part in self._parts):
            raise InputError(_NO_WORDS)

    @property
    def pens(self) -> list[str]:
        pens = [pen for part in self._parts for pen in (*part.plan.pens, part.border_pen)]
        pens.append(self._page_border.pen if self._page_border else None)
        return list(dict.fromkeys(pen.name for pen in pens if pen))

    @property
    def recipe(self) -> Recipe:
        """The recipe with any values that drawing has decided, such as an invented system.

        A grid records none, since each of its cells has its own.
        """
        layers = self._recipe.layers
        found = {x.index: x.context.found for x in self._parts if not layers[x.index].grid}
        return apply_values(self._recipe, found) if any(found.values()) else self._recipe

    @property
    def findings(self) -> dict[int, Findings]:
        """What drawing has shown about each layer, or its first cell, by its index."""
        return {part.index: part.context.findings for part in reversed(self._parts)}

    @property
    def shown_layers(self) -> tuple[LayerSpec, ...]:
        """The recipe's layers, where a grid has the values that its first cell came to."""
        first = {part.index: part.spec for part in reversed(self._parts)}
        return tuple(
            x.model_copy(update={x.kind: first[k].drawn}) if x.grid and k in first else x
            for k, x in enumerate(self._recipe.layers)
        )

    def reduce_ink(self, thinning: Thinning) -> Values:
        """Give the values that make the sheet quicker to plot. It must have been drawn first."""
        values: Values = {}
        for part in self._parts:
            layer, keys = self._recipe.layers[part.index], part.plan.reduce_ink(thinning)
            # What a grid varies is its very subject, so that stays.
            kept = {key: value for key, value in keys.items() if not layer.varies(key)}
            if kept:
                own = values.setdefault(part.index, {})
                own |= {(layer.kind, key): value for key, value in kept.items()}
                own |= _keep_turns(layer, kept.get("iterations"))
        return values

    def _list_parts(self, index: int, spec: LayerSpec) -> list[Part]:
        recipe = self._recipe
        cells = expand_grid(recipe, spec, self._reader) if spec.grid else []
        parts = []
        for sheet, layer in [(cell, cell.layers[0]) for cell in cells] or [(recipe, spec)]:
            subject = Subject(key=("layers", index, spec.kind), layer=spec.name)
            context, pen = self._make_context(sheet, layer, subject), None
            if layer.border:
                with blame_key("border"):
                    pen = choose_border_pen(layer.border, context.pens[0], self._palette)
                    if not layer.is_placed_in_mm:
                        context = replace(context, box=shrink_box(context.box, layer.border, pen))
            parts.append(Part(index, context, Plan(0, list, ()), border_pen=pen))
        return parts

    def _make_context(self, recipe: Recipe, spec: LayerSpec, subject: Subject) -> Context:
        usual = list(recipe.pens) if spec.drawn.picks_pens else list(recipe.pens)[:1]
        pens = tuple(self._palette[name] for name in spec.pen or usual)
        return Context(
            spec.name,
            spec.seed_name or spec.name,
            pens,
            self._palette,
            find_box(recipe.page, spec.place),
            recipe.page,
            int(recipe.seed),
            self._reader.read,
            Fields(recipe, "", Edition()).fill_template,
            self._warnings,
            self._notes,
            subject,
            spec,
            spec.unbroken,
            names_pens=bool(spec.pen),
        )

    def _plan(self, part: Part) -> None:
        spec, context = part.spec, _weigh_pens(part.context)
        if spec.clip:
            with blame_key("clip"):
                part.mask = plan_clip(spec.clip, context, [x.context for x in self._parts])
        # vpype's commands run before the clip and may move the layer, so its mark cannot use it.
        part.context = context = replace(context, mask=None if spec.vpype else part.mask)
        with blame_key(spec.kind):
            part.plan = self._planner(spec, context)
        if _keeps_own_pens(spec):
            check_weight(spec.weight[0], min(part.plan.pens, key=lambda pen: pen.plain.width).plain)
        if spec.border and not spec.border.pen and _mixes_colors(spec):
            paper = measure_lightness(context.page.color)
            boldest = max(part.plan.pens, key=lambda x: abs(measure_lightness(x.color) - paper))
            part.border_pen = boldest.make_bold(spec.border.weight or 0)
        for name, pen in context.palette.items():  # A bold layer adds pens to a copy.
            self._palette.setdefault(name, pen.plain)
        if spec.vpype:
            with blame_key("vpype"):
                part.commands = plan_commands(spec.vpype, context)
        self.points += part.plan.points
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
        numbers: list[list[int]] = [[] for _ in self._parts]
        for number, layer in enumerate(drawn.layers, 1):
            numbers[layer.owner or 0].append(number)

        for part, own in zip(self._parts, numbers, strict=True):
            if part.commands:
                with blame_key("layers", part.index, "vpype"):
                    part.commands(document, own)
                    so_far = document.layers_from_ids(range(1, max(own, default=0) + 1))
                    check_size(count_points(map(read_layer, so_far)))
        by_part = [list(map(read_layer, document.layers_from_ids(own))) for own in numbers]
        masked = self._order_layers(stack_parts(self._parts, by_part, self._recipe.optimize))
        check_size(sum(map(count_bold_points, masked)))
        document.layers.clear()
        on_paper = (keep_bold_on_paper(layer, drawn.size) for layer in masked)
        document.layers.update(enumerate(map(pack_layer, on_paper), 1))

        document.crop(0, 0, *document.page_size)
        cropped = list(map(read_layer, document.layers.values()))
        warnings = [*dict.fromkeys(self._warnings), *review_crop(masked, cropped)]
        for number, layer in enumerate(cropped, 1):
            if not is_needed(layer):
                document.pop(number)
        set_messages(document, [*warnings, *warn_of_unseen_ink(cropped, drawn.paper)], self._notes)
        return document

    def draw_layers(self) -> Drawing:
        """Draw each part in its box, with no commands, clips or knockouts yet.

        Until the parts are stacked, a layer's `owner` is the place of its part.
        """
        self._warnings += self._reader.warnings
        if self._recipe.sweep:
            self._warnings.append(_WITHOUT_SWEEP)
        drawn: list[Layer] = []
        for place, part in enumerate(self._parts):
            with blame_key("layers", part.index):
                drawn += (replace(layer, owner=place) for layer in _draw_part(part))
                check_size(count_points(drawn))
        page = self._recipe.page
        return Drawing(page.dimensions, tuple(drawn), page.color, tuple(self._warnings))

    def _order_layers(self, stacked: list[Layer]) -> list[Layer]:
        """Merge each grid's cells, and add the page's border while its pen is in the holder."""
        layers: list[Layer] = []
        for index, group in groupby(stacked, lambda layer: layer.owner or 0):
            own = list(group)
            layers += merge_cells(own) if self._recipe.layers[index].grid else own
        if border := self._page_border:
            same = [k for k, layer in enumerate(layers, 1) if layer.pen.name == border.pen.name]
            layers.insert(max(same, default=len(layers)), border)
        return layers


def _draw_part(part: Part) -> list[Layer]:
    """Draw one part, which makes a `Layer` for each of its pens."""
    spec, context = part.spec, part.context
    with blame_key(spec.kind):
        layers = part.plan.draw()
    expected = () if spec.drawn.picks_pens else context.pens
    for warning in warn_of_unused_pens(expected, layers):
        context.warn(warning)
        layers = [layer for layer in layers if len(layer.strokes)]
    return [
        replace(
            layer,
            pen=layer.pen.make_bold(spec.weight[0]) if _keeps_own_pens(spec) else layer.pen,
            flip=spec.flip,
            redraw=layer.redraw if spec.unbroken else None,
            is_line_art=spec.drawn.is_line_art,
        )
        for layer in layers
    ]


def _mixes_colors(spec: LayerSpec) -> bool:
    return isinstance(spec.drawn, Toned) and bool(spec.drawn.picks_pens or spec.drawn.process)


def _keeps_own_pens(spec: LayerSpec) -> bool:
    """Say whether it is a bold SVG whose pens are known only once the file has been read."""
    return bool(spec.weight and spec.svg and spec.svg.uses_own_pens)


def _weigh_pens(context: Context) -> Context:
    """Give a bold layer pens as wide as its weights, so that its mark allows for them."""
    spec, pens = context.layer, context.pens
    if not spec.weight or _keeps_own_pens(spec):
        return context
    count = max(len(pens), len(spec.weight))
    turns = list(islice(zip(cycle(pens), cycle(spec.weight)), count))
    for pen, weight in turns:
        check_weight(weight, pen)
    if spec.is_stack and len(spec.weight) > 1:  # The curve gives each iteration its own.
        return context
    palette = {name: pen.make_bold(spec.weight[0]) for name, pen in context.palette.items()}
    return replace(context, pens=tuple(pen.make_bold(x) for pen, x in turns), palette=palette)


def _keep_turns(layer: LayerSpec, iterations: object) -> dict[KeyPath, object]:
    """When a stack loses iterations, let the others keep their own weights and pens."""
    if not (layer.is_stack and layer.curve and isinstance(iterations, list)):
        return {}
    asked = layer.curve.iterations or ()
    if len(iterations) == len(asked):
        return {}
    places = [asked.index(n) if n in asked else asked.index(min(asked)) for n in iterations]
    keys: dict[KeyPath, object] = {}
    if len(layer.weight) > 1:
        keys["weight",] = [layer.weight[place] for place in places]
    if len(layer.pen) > 1 and not (layer.curve.process or layer.curve.triangles):
        pens = [layer.pen[place % len(layer.pen)] for place in places]
        if pens != list(islice(cycle(layer.pen), len(pens))):
            keys["pen",] = pens
    return keys
