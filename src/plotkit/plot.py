"""A finished sheet."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from plotkit.atomic import write_files
from plotkit.destination import Destination
from plotkit.drawing import Drawing
from plotkit.formats.preview import preview_svg, write_png
from plotkit.formats.svg_writer import write_svg
from plotkit.formats.vpype_model import to_document
from plotkit.plotters.stats import Stats, bed_warnings, measure
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.schema import Recipe, format_of

if TYPE_CHECKING:
    import vpype


class Plot:
    """A finished sheet, as `render` returns it."""

    def __init__(self, drawing: Drawing, recipe: Recipe, embedded: Embedded | None) -> None:
        self._drawing, self._recipe, self._embedded = drawing, recipe, embedded

    @property
    def recipe(self) -> Recipe:
        """The recipe with every default filled in and the seed as a number."""
        return self._recipe

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before plotting, such as ink clipped at the paper's edge."""
        plotter = self._recipe.plotter
        chosen = plotter.model or plotter.bed_width or plotter.bed_height
        off_the_bed = bed_warnings(self._drawing, plotter.profile) if chosen else ()
        return self._drawing.warnings + off_the_bed

    @cached_property
    def stats(self) -> Stats:
        """Strokes, lifts, ink, travel and time on the recipe's plotter, in all and by layer."""
        return measure(self._drawing, self._recipe.plotter.profile)

    @cached_property
    def document(self) -> vpype.Document:
        """The layers in plotting order, in vpype's pixels. Changing it does not change `save`."""
        return to_document(self._drawing)

    def save(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the format that the extension names. Returns the files written."""
        return self._write(Destination((Path(path),)))

    def _write(self, target: Destination) -> list[Path]:
        files = {path: self._encode(format_of(path)) for path in target.paths}
        target.check(files)
        write_files(files)
        return list(files)

    def _encode(self, format: str) -> bytes:
        if format == "png":
            return write_png(self._drawing, self._recipe.output.png.dpi)
        return write_svg(self._drawing, self._embedded)

    def _repr_svg_(self) -> str:
        return preview_svg(self._drawing)
