"""Another program's SVG on its way to a sheet."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from plotkit.compose.existing import compose_existing, with_recipe_names
from plotkit.drawing import Drawing
from plotkit.export.destination import Destination
from plotkit.export.machine import Machine
from plotkit.export.sheet import Sheet
from plotkit.finish.remainder import remainder
from plotkit.formats.svg.artwork import TOLERANCE, Artwork, read_artwork
from plotkit.formats.svg.reader import joined
from plotkit.optimize.pens import merge_by_pen
from plotkit.pipeline.stages import (
    check_paper,
    finished,
    gang_sheet,
    machine_for,
    optimizer_for,
    over_budget,
    own_sheet,
    planned_files,
)
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.moments import Stretch
from plotkit.recipe.schema.svg_settings import SvgSettings


class SvgJob:
    """An SVG file with its settings. It joins the road as a drawing that is composed already.

    With `to_resume` it is read as it is plotted: in the file's order, with the driver's chords.
    """

    def __init__(
        self, content: bytes, raw: RawRecipe, *, ours: bool, to_resume: bool = False
    ) -> None:
        self._content, self._raw = content, raw
        self._ours, self._to_resume = ours, to_resume
        self.settings = raw.validate_as(SvgSettings)
        self._machine = self._machine_for(self.settings.output.formats)
        self._artwork = self._read(as_driver=to_resume)
        self._drawing = self._composed(self._artwork, self.settings)

    def as_it_stands(self) -> Sheet:
        """In the file's own order and pens."""
        own_pens = self.settings.model_copy(update={"pens": {}})
        drawing = self._composed(self._artwork, own_pens) if self.settings.pens else self._drawing
        return replace(self._sheet(joined(drawing)), as_driven=self._as_driven(drawing, own_pens))

    def check(self, target: Destination) -> None:
        """Refuse now what could not be written later."""
        drawing, self._machine = self._drawing, self._machine_for(target.formats)
        pens = (pen.name for pen in drawing.pens)
        with self._raw.blame():
            check_paper(self.settings.output, drawing.size)
            planned_files(target, self._machine, drawing.size, pens)
            if not (self._to_resume or self.settings.output.tile or self.settings.output.gang):
                Sheet(drawing, self._machine).check(target)

    def draw(self) -> Sheet:
        settings = self.settings
        with self._raw.blame():
            sheet = self._optimized(settings)
            if settings.budget and sheet.stats.seconds > parsing.seconds(settings.budget):
                raise over_budget(settings.budget, sheet.stats.seconds, self._machine.profile)
            return sheet

    def rest(self, wanted: Stretch) -> Sheet:
        """A part of it, as it stands."""
        with self._raw.blame():
            drawing = remainder(joined(self._drawing), wanted, self._machine.profile)
            return self._sheet(finished(drawing, self._machine, self.settings.page.margin))

    def _optimized(self, settings: SvgSettings) -> Sheet:
        output, optimizer, drawing = settings.output, optimizer_for(settings), self._drawing
        if output.gang:
            return gang_sheet([optimizer.prepared(drawing)], settings, self._machine, repeat=True)
        if output.tile or settings.optimize.seam == "random":
            return own_sheet(optimizer.prepared(drawing), settings, self._machine)
        as_it_came = self._as_driven(drawing, settings)
        if output.merge_pens:
            drawing, as_it_came = merge_by_pen(drawing), merge_by_pen(as_it_came)
        routed = optimizer.never_slower(drawing, as_it_came)
        return self._sheet(finished(routed, self._machine, settings.page.margin))

    def _as_driven(self, drawing: Drawing, settings: SvgSettings) -> Drawing:
        """With its curves in the driver's own chords, which decide their time."""
        if self._artwork.has_curves:
            coarse = self._composed(self._driven_artwork, settings)
            # A curve that only grazes a clip or the paper's edge may come out otherwise.
            if [x.name for x in coarse.layers] == [x.name for x in drawing.layers]:
                return joined(coarse)
        return joined(drawing)

    @cached_property
    def _driven_artwork(self) -> Artwork:
        return self._read(as_driver=True)

    def _read(self, *, as_driver: bool) -> Artwork:
        settings = self.settings
        return read_artwork(
            self._content,
            self._raw.source,
            settings.plotter.profile.chord if as_driver else TOLERANCE,
            # A plot is finished as a driver began it, and drivers take any pixel for 1/96 inch.
            dpi=settings.dpi or (96 if self._to_resume else None),
            hairlines=any("width" in pen.model_fields_set for pen in settings.pens.values()),
            as_driver=as_driver,
        )

    def _composed(self, artwork: Artwork, settings: SvgSettings) -> Drawing:
        source = self._raw.source
        drawing = compose_existing(artwork, source, settings, keep_order=self._to_resume)
        return with_recipe_names(drawing) if self._ours else drawing

    def _sheet(self, drawing: Drawing) -> Sheet:
        return Sheet(drawing, self._machine)

    def _machine_for(self, formats: Iterable[str]) -> Machine:
        """The rest of a plot that has begun is written wherever its ink lies."""
        return replace(machine_for(self._raw, self.settings, formats), is_stored=self._to_resume)
