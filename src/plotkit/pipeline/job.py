"""A recipe on its way to a sheet."""

from pathlib import Path
from typing import Any

from plotkit.compose.sheet import Composition
from plotkit.export.destination import Destination
from plotkit.export.sheet import Sheet
from plotkit.files.inputs import Reader
from plotkit.formats.gcode import find_profile
from plotkit.layers import plan_layer
from plotkit.pipeline.stages import check_formats, optimize_and_finish
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.schema.section import file_names
from plotkit.recipe.sweep import settled_recipe


class Job:
    """A sheet that has passed every check that needs no drawing."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft.seeded()
        self.recipe = settled_recipe(self.draft)
        self._reader = Reader(draft.inputs)
        with self.draft.blame():
            self.composition = Composition(self.recipe, self._reader, plan_layer)
            if self.recipe.output.gcode.config:
                find_profile(self.recipe.output.gcode, self._reader.read)

    @property
    def embedded(self) -> Embedded:
        # These three say how sheets are found and named; they are no part of any one picture.
        left_out: Any = {"extends": True, "sweep": True, "output": {"name"}}
        data = self.recipe.model_dump(mode="json", exclude_none=True, exclude=left_out)
        return Embedded(data, self._reader.digests, self.draft.only_pen)

    @property
    def inputs(self) -> list[Path]:
        """The recipe's own file first. Hidden layers count, although their files are not read."""
        named = (self.draft.inputs.folder / name for name in file_names(self.recipe))
        return [Path(self.draft.source), *self.draft.bases, *self._reader.paths, *named]

    def check(self, target: Destination) -> list[Path]:
        """Refuse now what could not be written later. Returns the files that may be written."""
        with self.draft.blame():
            check_formats(target, self.recipe.output, self.recipe.page.dimensions, self._reader)
            splits = self.recipe.output.split and not self.draft.only_pen
            return list(target.files(self.composition.pens if splits else ()))

    def draw(self) -> Sheet:
        with self.draft.blame():
            drawing = self.composition.draw()
            self.recipe = self.composition.recipe
            drawing = optimize_and_finish(drawing, self.recipe)
            if self.draft.only_pen:
                drawing = drawing.for_pen(self.draft.only_pen)
        embedded: Embedded | None = self.embedded
        if embedded and embedded.is_too_large:
            embedded = None
            drawing = drawing.warned(
                "the polygon is too large for the SVG to carry its recipe, so the file cannot "
                "redraw itself. Simplify the polygon if it should."
            )
        recipe = self.recipe
        return Sheet(drawing, recipe.plotter, recipe.output, embedded, self.draft.inputs)
