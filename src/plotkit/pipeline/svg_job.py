"""Another program's SVG on its way to a sheet."""

from plotkit.compose.existing import compose_existing, with_recipe_names
from plotkit.drawing import Drawing
from plotkit.export.destination import Destination
from plotkit.export.sheet import Sheet
from plotkit.files.inputs import Reader
from plotkit.finish.remainder import remainder
from plotkit.formats.svg.artwork import read_artwork
from plotkit.optimize.layers import prepare_drawing
from plotkit.pipeline.budget import over_budget
from plotkit.pipeline.stages import check_paper, finished, gang_sheet, own_sheet, planned_files
from plotkit.recipe.draft import Draft
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.moments import Stretch
from plotkit.recipe.schema.svg_settings import SvgSettings


class SvgJob:
    """An SVG file with its settings. It joins the road as a drawing that is composed already."""

    def __init__(
        self, content: bytes, draft: Draft, *, ours: bool, keep_order: bool = False
    ) -> None:
        self._draft, self._ours = draft, ours
        self.settings = draft.validate_as(SvgSettings)
        has_width = any("width" in pen.model_fields_set for pen in self.settings.pens.values())
        self._artwork = read_artwork(
            content, draft.source, dpi=self.settings.dpi, hairlines=has_width
        )
        self._drawing = self._composed(self.settings, keep_order)

    def as_it_stands(self) -> Sheet:
        """In the file's own order and pens."""
        if not self.settings.pens:
            return self._sheet(self._drawing)
        return self._sheet(self._composed(self.settings.model_copy(update={"pens": {}})))

    def check(self, target: Destination) -> None:
        """Refuse now what could not be written later."""
        drawing, reader = self._drawing, Reader(self._draft.inputs)
        pens = (pen.name for pen in drawing.pens)
        with self._draft.blame():
            check_paper(self.settings.output, drawing.size)
            planned_files(target, self.settings.output, drawing.size, pens, reader)

    def draw(self) -> Sheet:
        with self._draft.blame():
            prepared = prepare_drawing(self._drawing, self.settings.optimize)
            if budget := self.settings.budget:
                sheet = own_sheet(prepared, self.settings)
                if sheet.stats.seconds > parsing.seconds(budget):
                    raise over_budget(budget, sheet.stats.seconds, sheet)
            if self.settings.output.gang:
                return gang_sheet([prepared], self.settings, repeat=True)
            return own_sheet(prepared, self.settings)

    def rest(self, wanted: Stretch) -> Sheet:
        """A part of it, as it stands."""
        with self._draft.blame():
            drawing = remainder(self._drawing, wanted, self.settings.plotter.profile)
            return self._sheet(finished(drawing, self.settings, self.settings.page.margin))

    def _composed(self, settings: SvgSettings, keep_order: bool = False) -> Drawing:
        drawing = compose_existing(
            self._artwork, self._draft.source, settings, keep_order=keep_order
        )
        return with_recipe_names(drawing) if self._ours else drawing

    def _sheet(self, drawing: Drawing) -> Sheet:
        return Sheet(drawing, self.settings.plotter, self.settings.output)
