"""The one road to a finished sheet, from a recipe or from another program's SVG."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from plotkit.compose.sheet import Composition
from plotkit.drawing import Drawing
from plotkit.export.destination import Destination
from plotkit.export.sheet import Sheet
from plotkit.files.inputs import Reader
from plotkit.finish import finish
from plotkit.formats.gcode import find_profile
from plotkit.formats.hpgl.devices import device_and_paper
from plotkit.layers import plan_layer
from plotkit.optimize.layers import optimize_drawing
from plotkit.plot import Plot
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.loading import extended, load_one
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import file_names
from plotkit.recipe.schema.svg_settings import SvgSettings
from plotkit.recipe.sweep import settled_recipe


def render(recipe: str | os.PathLike[str] | Mapping[str, Any] | Recipe) -> Plot:
    """Draw one sheet from a YAML file, an SVG that plotkit wrote, a dict or a `Recipe`.

    Warnings go to the `plotkit` logger and stay in `Plot.warnings`.
    """
    if isinstance(recipe, str | os.PathLike):
        draft = load_one(Path(recipe))
    elif isinstance(recipe, Recipe):
        draft = extended(Draft(recipe.model_dump(mode="json", exclude_unset=True)))
    else:
        draft = extended(Draft(recipe))  # type: ignore[arg-type]
    job = Job(draft)
    sheet = job.draw()
    plot = Plot(sheet, job.recipe, job.inputs)
    for warning in plot.warnings:
        logging.getLogger("plotkit").warning(warning)
    return plot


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
            _check_formats(target, self.recipe.output, self.recipe.page.dimensions, self._reader)
            splits = self.recipe.output.split and not self.draft.only_pen
            return list(target.files(self.composition.pens if splits else ()))

    def draw(self) -> Sheet:
        with self.draft.blame():
            drawing = self.composition.draw()
            self.recipe = self.composition.recipe
            drawing = _optimize_and_finish(drawing, self.recipe)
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


class SvgJob:
    """An SVG file with its settings. It joins the road as a drawing that is composed already."""

    def __init__(self, content: bytes, draft: Draft, *, ours: bool) -> None:
        from plotkit.formats.svg.artwork import read_artwork  # Slow to load, for most sheets.

        self._draft, self._ours = draft, ours
        self.settings = draft.validate_as(SvgSettings)
        has_width = any("width" in pen.model_fields_set for pen in self.settings.pens.values())
        self._artwork = read_artwork(
            content, draft.source, dpi=self.settings.dpi, hairlines=has_width
        )
        self._drawing = self._composed(self.settings)

    def as_it_stands(self) -> Sheet:
        """In the file's own order and pens."""
        if not self.settings.pens:
            return self._sheet(self._drawing)
        return self._sheet(self._composed(self.settings.model_copy(update={"pens": {}})))

    def check(self, target: Destination) -> None:
        """Refuse now what could not be written later."""
        output = self.settings.output
        with self._draft.blame():
            _check_formats(target, output, self._drawing.size, Reader(self._draft.inputs))
            target.files([pen.name for pen in self._drawing.pens] if output.split else ())

    def draw(self) -> Sheet:
        with self._draft.blame():
            return self._sheet(_optimize_and_finish(self._drawing, self.settings))

    def _composed(self, settings: SvgSettings) -> Drawing:
        from plotkit.compose.existing import compose_existing, with_recipe_names

        drawing = compose_existing(self._artwork, self._draft.source, settings)
        return with_recipe_names(drawing) if self._ours else drawing

    def _sheet(self, drawing: Drawing) -> Sheet:
        return Sheet(drawing, self.settings.plotter, self.settings.output)


def _check_formats(
    target: Destination, output: Output, size: tuple[float, float], reader: Reader
) -> None:
    if "hpgl" in target.formats:
        device_and_paper(output.hpgl, size)
    if "gcode" in target.formats:
        find_profile(output.gcode, reader.read)


def _optimize_and_finish(drawing: Drawing, settings: Recipe | SvgSettings) -> Drawing:
    output = settings.output
    drawing = optimize_drawing(
        drawing, settings.optimize, seed=int(settings.seed), merge_pens=output.merge_pens
    )
    return finish(
        drawing,
        settings.plotter.profile,
        pause=output.pause,
        registration=output.registration,
        margin=settings.page.margin,
    )
