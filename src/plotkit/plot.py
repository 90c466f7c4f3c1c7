"""A finished sheet."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from plotkit.drawing import Drawing
from plotkit.export.destination import Destination, one_file
from plotkit.files.atomic import write_files
from plotkit.files.inputs import Inputs, Reader
from plotkit.formats.gcode import find_profile, write_gcode
from plotkit.formats.hpgl import fits_carousel, write_hpgl
from plotkit.formats.preview import preview_svg, write_png
from plotkit.formats.svg.writer import write_svg
from plotkit.formats.vpype_model import to_document
from plotkit.plotters.stats import Stats, bed_warnings, measure
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.schema.output import format_of
from plotkit.recipe.schema.recipe import Recipe

if TYPE_CHECKING:
    import vpype


class Plot:
    """A finished sheet. Get one from `render`; the constructor is private."""

    def __init__(
        self,
        drawing: Drawing,
        recipe: Recipe,
        embedded: Embedded | None,
        inputs: Inputs,
        sources: Iterable[Path] = (),
    ) -> None:
        self._drawing, self._recipe, self._embedded = drawing, recipe, embedded
        self._inputs, self._sources = inputs, tuple(sources)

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
        """Write the format that the extension names, and any per-pen files. Returns their paths."""
        files, warnings = self._files(one_file(Path(path), self._sources))
        write_files(files)
        for warning in warnings:
            logging.getLogger("plotkit").warning(warning)
        return list(files)

    def _files(self, target: Destination) -> tuple[dict[Path, bytes], list[str]]:
        """Each file's content, and the warnings that its format gave rise to."""
        output, drawing = self._recipe.output, self._drawing
        splits = output.split and not (self._embedded and self._embedded.pen)
        files, warnings = {}, []
        for path, pen in target.files([pen.name for pen in drawing.pens] if splits else ()).items():
            whole_hpgl = pen is None and format_of(path) == "hpgl"
            if splits and whole_hpgl and not fits_carousel(drawing, output.hpgl):
                warnings.append(f"{path.name} would need too many pens, so each has its own file.")
            else:
                files[path] = self._for_pen(pen)._encode(format_of(path), warnings)
        return files, list(dict.fromkeys(warnings))

    def _for_pen(self, pen: str | None) -> Plot:
        if pen is None:
            return self
        embedded = self._embedded and replace(self._embedded, pen=pen)
        return Plot(self._drawing.for_pen(pen), self._recipe, embedded, self._inputs)

    def _encode(self, format: str, warnings: list[str]) -> bytes:
        output = self._recipe.output
        if format == "png":
            return write_png(self._drawing, output.png.dpi, output.png.travel)
        if format == "hpgl":
            return write_hpgl(self._drawing, output.hpgl, warnings)
        if format == "gcode":
            profile = find_profile(output.gcode, Reader(self._inputs).read)
            return write_gcode(self._drawing, output.gcode, profile)
        return write_svg(self._drawing, self._embedded)

    def _repr_svg_(self) -> str:
        return preview_svg(self._drawing)
