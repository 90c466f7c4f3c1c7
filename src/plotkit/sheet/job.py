"""A recipe on its way to a sheet: compose it, optimise it, and finish it.

A job checks and sizes up its recipe at once, and draws only when it is asked to. That is how
limits, dry runs and batches can refuse before any work is done.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from plotkit.draw.automatic import list_settled_keys, settle_automatic
from plotkit.draw.composition import Composition, Planner, Values, apply_values
from plotkit.draw.layers import plan_layer
from plotkit.draw.placing import find_box
from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import InputError, blame_key
from plotkit.files.cache import note_place
from plotkit.files.inputs import Reader
from plotkit.files.names import expand_home
from plotkit.geometry.strokes import Points, Strokes
from plotkit.machines.gcode import find_profile
from plotkit.machines.profiles import Profile, Size
from plotkit.recipe.dotted import find_value
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import list_file_names
from plotkit.recipe.schema.values import AUTO
from plotkit.recipe.stored import Embedded
from plotkit.recipe.sweep import read_sweep, settle_recipe
from plotkit.sheet.budget import Trial, advise_on_dots, meet_budget
from plotkit.sheet.destination import Destination
from plotkit.sheet.embedding import Piece, embed_recipe
from plotkit.sheet.export import Sheet
from plotkit.sheet.finish import finish_drawing
from plotkit.sheet.finish.paper import list_orientations, turn_for_loading
from plotkit.sheet.finish.registration import add_registration
from plotkit.sheet.machine import Machine
from plotkit.sheet.stages import (
    check_gang,
    check_paper,
    make_ganged_sheet,
    make_machine,
    make_optimizer,
    make_sheet,
    plan_files,
)


class _Drawn(NamedTuple):
    """One optimised piece. It has a finished sheet only if a budget had to time it."""

    piece: Piece
    ink: Drawing
    sheet: Sheet | None


class Job:
    """A sheet that has passed every check that needs no drawing."""

    def __init__(self, raw: RawRecipe, planner: Planner = plan_layer) -> None:
        self.raw = raw.pick_seed()
        #: The recipe as it was asked for, before any `auto` is worked out.
        self._asked = settle_recipe(self.raw)
        self._reader = Reader(raw.inputs)
        with self.raw.blame():
            if all(layer.hidden for layer in self._asked.layers):
                raise InputError(
                    "every layer is hidden, so there is nothing to draw. Show one.", ("layers",)
                )
            self.recipe = settle_automatic(self._asked, self._reader)
            check_paper(self.recipe.output, self.recipe.page.dimensions)
            self.composition = Composition(self.recipe, self._reader, planner)
            if self.recipe.output.gcode.config and "config" not in raw.untrusted:
                find_profile(self.recipe.output.gcode, self._reader.read)
        #: The other pieces of a ganged sheet.
        self._others = [Job(other) for other in self.raw.others or ()]
        if self._others:
            with self.raw.blame():
                check_gang([job.recipe for job in (self, *self._others)])
        self._machine = make_machine(self.raw, self.recipe, self.recipe.output.formats)
        #: The sheet and its recipe, if it took drawing them to check them.
        self._result: tuple[Sheet, Recipe] | None = None

    @property
    def embedded(self) -> Embedded:
        """The recipe for the SVG, as far as that is known without drawing."""
        return embed_recipe(
            [job._describe(job.recipe, None) for job in (self, *self._others)], self.raw
        )

    @property
    def setup_text(self) -> str:
        """The saved machine as text, which tells whether a sheet was made for the same one."""
        setup = self._machine.setup
        return setup.model_dump_json(exclude_unset=True) if setup else ""

    @property
    def inputs(self) -> list[Path]:
        """The recipe's own file, and then those that it names, even in hidden layers."""
        named = (
            self.raw.inputs.folder / expand_home(name) for name in list_file_names(self.recipe)
        )
        others = (path for job in self._others for path in job.inputs)
        return [Path(self.raw.source), *self.raw.bases, *self._reader.paths, *named, *others]

    def check(self, target: Destination) -> list[Path]:
        """Refuse now what could not be written later, and list the files that may be written.

        From here on, the sheet is timed for the machine that those files are for.
        """
        self._machine = machine = make_machine(self.raw, self.recipe, target.formats)
        jobs, size = (self, *self._others), self.recipe.page.dimensions
        pens = list(dict.fromkeys(pen for job in jobs for pen in job.composition.pens))
        with self.raw.blame():
            split_by, one_tile = () if self.raw.only_pen else pens, bool(self.raw.only_tile)
            files = plan_files(target, machine, size, split_by, one_tile=one_tile)
            is_sure = self._check_outlines(target, pens)
        if not is_sure:
            self._result = self._draw()
            edition = self.raw.edition
            with self.raw.blame(), blame_key(*[f"sheet {edition.index}"] * (edition.count > 1)):
                self._result[0].check(target)
        return files

    @property
    def depends_on_machine(self) -> bool:
        """Whether the sheet may be thinned, cut or laid out otherwise for another format."""
        recipe = self._asked
        is_timed = recipe.budget or any(isinstance(x.refill, str) for x in recipe.pens.values())
        return bool(is_timed or recipe.output.tile or recipe.output.gang)

    def draw(self) -> Sheet:
        sheet, self.recipe = self._result or self._draw()
        for job in (self, *self._others):
            for name, checksum in job._reader.digests.items():
                note_place(checksum, job.raw.inputs.find_path(name))
        return sheet

    def _check_outlines(self, target: Destination, pens: list[str]) -> bool:
        """Refuse a sheet that cannot fit the machine. Return False if only drawing can tell."""
        machine = self._machine
        pages = _outline_most_ink(self.recipe, pens, machine.profile)
        refusals = (machine.find_refusal(page, target.formats) for page in pages)
        if not (refusal := next(filter(None, refusals), None)):
            return True
        least = _outline_least_ink(self.recipe)
        if least and machine.find_refusal(least, target.formats - {"hpgl"}):
            raise refusal
        return False

    def _draw(self) -> tuple[Sheet, Recipe]:
        machine = self._machine
        drawn = [job._draw_piece(machine) for job in (self, *self._others)]
        recipe, sheet = drawn[0].piece.recipe, drawn[0].sheet
        with self.raw.blame():
            if recipe.output.gang:
                pieces = [each.ink for each in drawn]
                sheet = make_ganged_sheet(pieces, recipe, machine, repeat=self.raw.others is None)
            sheet = sheet or self._finish(drawn[0].ink, machine)
            embedded = embed_recipe([each.piece for each in drawn], self.raw)
            sheet = _attach_recipe(replace(sheet, quicker=advise_on_dots(recipe)), embedded)
            if self.raw.only_tile:
                sheet = sheet.take_tile(self.raw.only_tile)
            return sheet.take_pen(self.raw.only_pen), recipe

    def _draw_piece(self, machine: Machine) -> _Drawn:
        with self.raw.blame():
            ink = self._optimize(self.composition)
            if self.recipe.sweep:  # Only its first row is drawn, but the list's warnings apply.
                ink = ink.add_warnings(*read_sweep(self.raw).table.warnings)
            # What a budget comes to is recorded, and the budget is not. So a better estimate of
            # the time, in a later release, changes no stored picture.
            recipe = self.composition.recipe.model_copy(update={"budget": None})
            if (budget := self.recipe.budget) is None:
                return _Drawn(self._describe(recipe, ink), ink, None)

            def try_values(values: Values) -> Trial:
                thinner = apply_values(recipe, values)
                ink = self._optimize(Composition(thinner, self._reader))
                return Trial(thinner, ink, self._finish(ink, machine))

            whole = Trial(recipe, ink, self._finish(ink, machine))
            trial, warnings = meet_budget(budget, whole, self.composition.reduce_ink, try_values)
        # The warning that a picture is lost comes first, and what the budget changed comes last.
        thinned = trial.sheet.drawing
        told = (*warnings[:-1], *thinned.warnings, *warnings[-1:])
        sheet = replace(trial.sheet, drawing=replace(thinned, warnings=told))
        piece = self._describe(trial.recipe, trial.ink)
        return _Drawn(piece, trial.ink.add_warnings(*warnings), sheet)

    @property
    def _is_rearranged(self) -> bool:
        """Whether ink moves between layers or pages, which must happen before it is routed."""
        output = self.recipe.output
        return bool(output.merge_pens or output.tile or output.gang)

    def _optimize(self, composition: Composition) -> Drawing:
        """Compose the sheet as a vpype document, fuse it and, unless it is rearranged, route it."""
        # These load vpype, which a job that is only checked never needs.
        from plotkit.optimize.documents import fuse_document, route_document
        from plotkit.vpype_document import read_drawing

        optimizer = make_optimizer(self.recipe)
        document = fuse_document(composition.compose(), optimizer)
        if not self._is_rearranged:
            document = route_document(document, optimizer)
        return read_drawing(document)

    def _finish(self, ink: Drawing, machine: Machine) -> Sheet:
        if self._is_rearranged:
            return make_sheet(ink, self.recipe, machine)
        return Sheet(finish_drawing(ink, machine, self.recipe.page.margin), machine)

    def _describe(self, recipe: Recipe, drawing: Drawing | None) -> Piece:
        """Describe a piece for the SVG. With no drawing, every shown layer is taken to have ink."""
        settled = [*self.raw.settled, *list_settled_keys(self._asked, recipe)]
        # The margin needs no picture, so the schema has worked it out already.
        if str(self.raw.data.get("page", {}).get("margin")).strip().lower() == AUTO:
            settled.append("page.margin")
        if drawing and self.recipe.budget:  # What a budget changed must not be chosen again.
            settled = [x for x in settled if find_value(recipe, x) == find_value(self.recipe, x)]
        digests, config = dict(self._reader.digests), recipe.output.gcode.config
        if config and config in self.raw.inputs.recorded:  # Only G-code needs that file.
            digests.setdefault(config, self.raw.inputs.recorded[config])
        if drawing is None:
            shown = {index for index, layer in enumerate(recipe.layers) if not layer.hidden}
            return Piece(recipe, settled, digests, shown, self.composition.pens)
        owners = {layer.owner for layer in drawing.inked}
        return Piece(recipe, settled, digests, owners, [pen.name for pen in drawing.pens])


def _attach_recipe(sheet: Sheet, embedded: Embedded) -> Sheet:
    if not embedded.is_too_large:
        return replace(sheet, embedded=embedded)
    warning = (
        "the lines given to it are too many for the SVG to carry its recipe, so the file "
        "cannot redraw itself. Keep the program that made it, or simplify the lines."
    )
    return replace(sheet, drawing=sheet.drawing.add_warnings(warning))


def _outline_most_ink(recipe: Recipe, pens: list[str], profile: Profile) -> list[Drawing]:
    """Make stand-ins for a sheet that is not yet drawn, by which to tell if a machine can plot it.

    There is one for each way that a page may lie, with every pen going wherever any ink may go.
    """
    output, size = recipe.output, recipe.page.dimensions
    if paper := output.tile.size if output.tile else output.gang:
        pages = (
            _make_outline(recipe, x, np.array([(0, 0), x]), pens) for x in list_orientations(paper)
        )
        return [turn_for_loading(page, paper, profile) for page in pages]
    corners = np.concatenate([_find_box_corners(x, recipe) for x in recipe.layers if not x.hidden])
    if recipe.page.border:
        corners = np.array([(0, 0), size])
    drawing = _make_outline(recipe, size, corners.clip(0, size), pens)
    return [add_registration(drawing, recipe.page.margin) if output.registration else drawing]


def _outline_least_ink(recipe: Recipe) -> Drawing | None:
    """Mark the middle of each picture that is centred in its box, since its ink lies round that."""
    if recipe.output.tile or recipe.output.gang:
        return None
    middles = [_find_box_corners(x, recipe).mean(axis=0) for x in recipe.layers if _is_centred(x)]
    size = recipe.page.dimensions
    on_paper = [middle for middle in middles if ((middle >= 0) & (middle <= size)).all()]
    return _make_outline(recipe, size, np.array(on_paper), [""]) if on_paper else None


def _is_centred(layer: LayerSpec) -> bool:
    is_moved = layer.clip or layer.vpype or layer.place.rotate or layer.place.anchor != "middle"
    is_whole = layer.chaos or (isinstance(layer.drawn, Toned) and not layer.drawn.fill)
    return bool(is_whole and not (is_moved or layer.hidden or layer.grid))


def _find_box_corners(layer: LayerSpec, recipe: Recipe) -> Points:
    """Find two opposite corners of the layer's box, or of the paper if it may leave its box."""
    keys = layer.drawn
    fill = keys.fill if isinstance(keys, Toned) else None
    overflows = (layer.text and not layer.text.shrink) or (fill and fill.points)
    may_move = layer.vpype or layer.place.rotate or layer.is_placed_in_mm or layer.grid
    if keys.is_line_art or may_move or overflows or layer.weight:
        return np.array([(0, 0), recipe.page.dimensions])
    box = find_box(recipe.page, layer.place)
    return np.array([(box.x, box.y), (box.x + box.width, box.y + box.height)])


def _make_outline(recipe: Recipe, size: Size, points: Points, pens: list[str]) -> Drawing:
    layers = [Layer("", Pen(pen, "#000000", 1), Strokes.of([points])) for pen in pens]
    if any(pen.refill for pen in recipe.pens.values()) and any(pens):
        layers.append(Layer("", layers[-1].pen, layers[-1].strokes, pause="asked"))
    return Drawing(size, tuple(layers))
