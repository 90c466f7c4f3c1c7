"""A finished sheet, as the front ends use it. `Plot` is its public face."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from plotkit.drawing import Drawing
from plotkit.export.destination import Destination
from plotkit.files.inputs import Inputs, Reader
from plotkit.formats.gcode import find_profile, write_gcode
from plotkit.formats.hpgl.writer import fits_carousel, setup_notes, write_hpgl
from plotkit.formats.preview import write_png
from plotkit.formats.svg.writer import write_svg
from plotkit.plotters.labels import Label
from plotkit.plotters.stats import Stats, bed_warnings, measure
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.schema.output import Output, format_of
from plotkit.recipe.schema.sheet import Plotter


@dataclass(frozen=True)
class Sheet:
    drawing: Drawing
    plotter: Plotter
    output: Output
    #: The recipe that its SVG carries. Another program's drawing has none.
    embedded: Embedded | None = None
    #: Where to find a file of G-code profiles.
    inputs: Inputs = field(default_factory=Inputs)

    @property
    def warnings(self) -> tuple[str, ...]:
        plotter = self.plotter
        chosen = plotter.model or plotter.bed_width or plotter.bed_height
        off_the_bed = bed_warnings(self.drawing, plotter.profile) if chosen else ()
        return self.drawing.warnings + off_the_bed

    @cached_property
    def stats(self) -> Stats:
        return measure(self.drawing, self.plotter.profile)

    def setup_notes(self, target: Destination) -> list[str]:
        """How to set up the machine that these files are for."""
        if "hpgl" not in target.formats:
            return []
        notes = setup_notes(self.output.hpgl, self.drawing.size)
        return [f"For the {self.output.hpgl.device}: {note}" for note in notes]

    def files(self, target: Destination) -> tuple[dict[Path, bytes], list[str]]:
        """Each file's content, and the warnings that its format gave rise to."""
        output, drawing = self.output, self.drawing
        splits = output.split and not (self.embedded and self.embedded.pen)
        files, warnings = {}, []
        for path, pen in target.files([pen.name for pen in drawing.pens] if splits else ()).items():
            whole_hpgl = pen is None and format_of(path) == "hpgl"
            if splits and whole_hpgl and not fits_carousel(drawing, output.hpgl):
                warnings.append(f"{path.name} would need too many pens, so each has its own file.")
            else:
                files[path] = self._for_pen(pen).encode(format_of(path), warnings)
        return files, list(dict.fromkeys(warnings))

    def encode(self, format: str, warnings: list[str]) -> bytes:
        """The sheet in one format. Adds to `warnings`."""
        output = self.output
        if format == "png":
            return write_png(self.drawing, output.png.dpi, output.png.travel)
        if format in ("hpgl", "gcode"):
            warnings += _codes_lost(self.drawing, format)
        if format == "hpgl":
            return write_hpgl(self.drawing, output.hpgl, warnings)
        if format == "gcode":
            profile = find_profile(output.gcode, Reader(self.inputs).read)
            return write_gcode(self.drawing, output.gcode, profile, warnings)
        return write_svg(self.drawing, self.embedded)

    def _for_pen(self, pen: str | None) -> Sheet:
        if pen is None:
            return self
        embedded = self.embedded and replace(self.embedded, pen=pen)
        return replace(self, drawing=self.drawing.for_pen(pen), embedded=embedded)


def _codes_lost(drawing: Drawing, format: str) -> list[str]:
    labels = [Label.read(layer.label) for layer in drawing.plotted]
    codes = [label.codes if format == "hpgl" else label.pen_codes for label in labels]
    if not any(codes):
        return []
    name = "HPGL" if format == "hpgl" else "G-code"
    listed = ", ".join(dict.fromkeys(filter(None, codes)))
    return [f"{name} does not apply these codes in the layers' labels: {listed}."]
