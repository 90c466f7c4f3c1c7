"""A finished sheet, as programs see it."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from plotkit.export.destination import Destination, one_file
from plotkit.export.sheet import Sheet
from plotkit.files.atomic import write_files
from plotkit.formats.preview import preview_svg
from plotkit.formats.vpype_model import to_document
from plotkit.plotters.stats import Stats
from plotkit.recipe.schema.recipe import Recipe

if TYPE_CHECKING:
    import vpype


class Plot:
    """A finished sheet. Get one from `render`; the constructor is private."""

    def __init__(
        self,
        sheet: Sheet,
        recipe: Recipe,
        sources: Iterable[Path],
        redraw: Callable[[Destination], Sheet] | None,
    ) -> None:
        self._sheet, self._recipe, self._sources = sheet, recipe, tuple(sources)
        #: Draws the sheet again, if the machine decides how it is thinned, cut or laid out.
        self._redraw = redraw

    @property
    def recipe(self) -> Recipe:
        """The recipe with every default filled in and the seed as a number."""
        return self._recipe

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before plotting, such as ink clipped at the paper's edge."""
        return self._sheet.warnings

    @property
    def stats(self) -> Stats:
        """Strokes, lifts, ink, travel and time on the recipe's plotter, in all and by layer."""
        return self._sheet.stats

    @cached_property
    def document(self) -> vpype.Document:
        """The layers in plotting order, in vpype's pixels. Changing it does not change `save`."""
        return to_document(self._sheet.drawing)

    def save(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the format that the extension names, and any per-pen files. Returns their paths.

        A file that the plotter could not draw whole is refused. In G-code, a budget and timed
        refills go by that file's own time.
        """
        target, sheet = one_file(Path(path), self._sources), self._sheet
        if self._redraw and target.formats & {"gcode", "hpgl"} - sheet.plotter.formats:
            sheet = self._redraw(target)
        files, warnings = sheet.files(target)
        warnings += (warning for warning in sheet.warnings if warning not in self.warnings)
        write_files(files)
        for warning in warnings:
            logging.getLogger("plotkit").warning(warning)
        return list(files)

    def _repr_svg_(self) -> str:
        return preview_svg(self._sheet.drawing)
