"""A recipe on its way to a sheet."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from plotkit.compose.automatic import list_settled_keys, settle_automatic
from plotkit.compose.composition import Composition, Planner, Values, with_values
from plotkit.drawing import Drawing
from plotkit.export.destination import Destination
from plotkit.export.sheet import Sheet
from plotkit.files.cache import note_place
from plotkit.files.inputs import Reader
from plotkit.files.names import SharedNames, with_home
from plotkit.formats.gcode import find_profile
from plotkit.layers import plan_layer
from plotkit.pipeline.budget import Trial, within_budget
from plotkit.pipeline.stages import (
    check_gang,
    check_paper,
    gang_sheet,
    optimizer_for,
    own_sheet,
    planned_files,
)
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.parsing import paper_size
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import file_names, with_file_names
from plotkit.recipe.sweep import settled_recipe, sweep_of


class Job:
    """A sheet that has passed every check that needs no drawing."""

    def __init__(self, raw: RawRecipe, planner: Planner = plan_layer) -> None:
        self.raw = raw.seeded()
        #: As it was asked for, with any `auto`.
        self._asked = settled_recipe(self.raw)
        self._reader = Reader(raw.inputs)
        with self.raw.blame():
            self.recipe = settle_automatic(self._asked, self._reader)
            check_paper(self.recipe.output, self.recipe.page.dimensions)
            self.composition = Composition(self.recipe, self._reader, planner)
            if self.recipe.output.gcode.config:
                find_profile(self.recipe.output.gcode, self._reader.read)
        #: The other pieces of a ganged sheet.
        self._others = [Job(other) for other in self.raw.others or ()]
        if self._others:
            with self.raw.blame():
                check_gang([job.recipe for job in (self, *self._others)])

    @property
    def embedded(self) -> Embedded:
        # These three say how sheets are found and named; they are no part of any one picture.
        left_out: Any = {"extends": True, "sweep": True, "output": {"name"}}
        jobs, shared = [self, *self._others], SharedNames(self.raw.inputs.folder)
        dumps = (
            job.recipe.model_dump(mode="json", exclude_none=True, exclude=left_out) for job in jobs
        )
        own, *others = (with_file_names(Recipe, dump, shared) for dump in dumps)
        digests = {shared(name): x for job in jobs for name, x in job._reader.digests.items()}
        raw = self.raw
        settled = [[*x.raw.settled, *list_settled_keys(x._asked, x.recipe)] for x in jobs]
        pieces = None if raw.others is None else others
        return Embedded(own, digests, raw.only_pen, raw.only_tile, pieces, settled)

    @property
    def inputs(self) -> list[Path]:
        """The recipe's own file first. Hidden layers count, although their files are not read."""
        named = (self.raw.inputs.folder / with_home(name) for name in file_names(self.recipe))
        others = (path for job in self._others for path in job.inputs)
        return [Path(self.raw.source), *self.raw.bases, *self._reader.paths, *named, *others]

    def check(self, target: Destination) -> list[Path]:
        """Refuse now what could not be written later. Returns the files that may be written."""
        output, size = self.recipe.output, self.recipe.page.dimensions
        if self.raw.only_tile and output.tile:
            size = paper_size(output.tile.size)
            output = output.model_copy(update={"tile": None})
        pens = dict.fromkeys(pen for job in (self, *self._others) for pen in job.composition.pens)
        with self.raw.blame():
            split_by = () if self.raw.only_pen else pens
            return planned_files(target, output, size, split_by, self._reader)

    def draw(self) -> Sheet:
        prepared, sheet = self._drawn()
        others = [job._drawn()[0] for job in self._others]
        with self.raw.blame():
            if self.recipe.output.gang:
                repeat = self.raw.others is None
                sheet = gang_sheet([prepared, *others], self.recipe, repeat=repeat)
            sheet = sheet or own_sheet(prepared, self.recipe)
            sheet = self._with_recipe(
                replace(sheet, inputs=self.raw.inputs, quicker=_quicker(self.recipe))
            )
            if self.raw.only_tile:
                sheet = sheet.tile(self.raw.only_tile)
            return sheet.for_pen(self.raw.only_pen)

    def _drawn(self) -> tuple[Drawing, Sheet | None]:
        """Cleaned and fused; and finished too, if a budget had to time it."""
        with self.raw.blame():
            drawing = self.composition.draw()
            if self.recipe.sweep:  # Its first row is drawn, and may hold a name that is in doubt.
                drawing = drawing.warned(*sweep_of(self.raw).table.warnings)
            prepared = optimizer_for(self.recipe).prepared(drawing)
            budget = self.recipe.budget
            # The values found take the budget's place, whatever later estimates may say.
            self.recipe = self.composition.recipe.model_copy(update={"budget": None})
            if budget is None:
                return prepared, None
            whole = Trial(self.recipe, prepared, own_sheet(prepared, self.recipe))
            trial, warnings = within_budget(budget, whole, self.composition.thinned, self._trial)
        self.recipe = trial.recipe
        sheet = replace(trial.sheet, drawing=trial.sheet.drawing.warned(*warnings))
        return trial.prepared.warned(*warnings), sheet

    def _trial(self, values: Values) -> Trial:
        recipe = with_values(self.recipe, values)
        drawing = Composition(recipe, self._reader).draw()
        prepared = optimizer_for(recipe).prepared(drawing)
        return Trial(recipe, prepared, own_sheet(prepared, recipe))

    def _with_recipe(self, sheet: Sheet) -> Sheet:
        embedded = self.embedded
        for reader in (job._reader for job in (self, *self._others)):
            for name, checksum in reader.digests.items():
                if embedded.inputs.get(name) != checksum:  # It is recorded under a shorter name.
                    note_place(checksum, self.raw.inputs.path(name))
        if not embedded.is_too_large:
            return replace(sheet, embedded=embedded)
        warning = (
            "the lines given to it are too many for the SVG to carry its recipe, so the file "
            "cannot redraw itself. Keep the program that made it, or simplify the lines."
        )
        return replace(sheet, drawing=sheet.drawing.warned(warning))


def _quicker(recipe: Recipe) -> str:
    shown = [layer for layer in recipe.layers if not layer.hidden]
    if any(layer.stipple and not layer.stipple.join for layer in shown):
        return "use `engrave` in place of `stipple`, or turn on `join`."
    if any(layer.stipple for layer in shown):
        return "use `engrave` in place of `stipple`."
    has_dots = any(layer.chaos and not layer.chaos.engrave for layer in shown)
    return "turn on `engrave`, or add --engrave." if has_dots else ""
