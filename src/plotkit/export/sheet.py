"""A finished sheet, as the front ends use it. `Plot` is its public face."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from plotkit.drawing import Drawing, Match
from plotkit.errors import InputError
from plotkit.export.destination import Destination
from plotkit.files.inputs import Inputs, Reader
from plotkit.finish.registration import margin_clearing
from plotkit.finish.tiles import border_clearing
from plotkit.formats.gcode import find_profile, write_gcode
from plotkit.formats.hpgl.writer import fits_carousel, keep_clear, setup_notes, write_hpgl
from plotkit.formats.preview import write_png
from plotkit.formats.svg.writer import write_svg
from plotkit.plotters.labels import Label
from plotkit.plotters.profiles import Profile
from plotkit.plotters.stats import Stats, bed_warnings, measure, total
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.schema.output import Output, format_of
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.settings import Plotter

_PLAN_PIXELS = 1600
# With less ink than this for each lift, in mm, the time is mostly lifts.
_DOT_INK = 20


@dataclass(frozen=True)
class Sheet:
    drawing: Drawing
    plotter: Plotter
    output: Output
    #: The recipe that its SVG carries. Another program's drawing has none.
    embedded: Embedded | None = None
    #: Where to find a file of G-code profiles.
    inputs: Inputs = field(default_factory=Inputs)
    #: For a poster: the pages that are plotted in its place, and the plan for joining them.
    tiles: tuple[Drawing, ...] = ()
    plan: Drawing | None = None
    #: The left, top, width and height of what each of those pages shows.
    windows: tuple[tuple[float, ...], ...] = ()
    #: For a file with curves: the same layers as the driver would flatten them.
    as_driven: Drawing | None = None
    #: If it has dots: what to try in their place.
    quicker: str = ""

    @property
    def warnings(self) -> tuple[str, ...]:
        plotter = self.plotter
        pages = self.tiles or (self.drawing,)
        if not (plotter.model or plotter.bed_width or plotter.bed_height):
            return self.drawing.warnings
        fix = _bed_advice(plotter.profile, self.output)
        off_the_bed = [x for page in pages for x in bed_warnings(page, plotter.profile, fix)]
        return (*self.drawing.warnings, *off_the_bed[:1])

    @property
    def notes(self) -> list[str]:
        """Lines for the summary."""
        notes = list(map(str, self._remarks))
        stats = self.stats
        if self.quicker and stats.seconds > 3600 and stats.pen_down_mm < _DOT_INK * stats.pen_lifts:
            notes.append(f"Each dot costs a lift of the pen. Strokes are quicker: {self.quicker}")
        return notes

    @property
    def matches(self) -> list[Match]:
        """For each layer that follows a picture."""
        return [remark for remark in self._remarks if isinstance(remark, Match)]

    @cached_property
    def _remarks(self) -> list[str | Match]:
        return [note() for note in self.drawing.notes]

    @cached_property
    def stats(self) -> Stats:
        """A poster's are those of all its tiles."""
        if not self.tiles:
            return measure(self.drawing, self.plotter.profile, self.as_driven)
        return total(
            replace(layer, name=f"tile {number} {layer.name}")
            for number, stats in enumerate(self.tile_stats, 1)
            for layer in stats.layers
        )

    @cached_property
    def tile_stats(self) -> list[Stats]:
        return [measure(tile, self.plotter.profile) for tile in self.tiles]

    def tile(self, number: int) -> Sheet:
        if not 1 <= number <= len(self.tiles):
            raise InputError(
                f"with these settings the poster has no tile {number}. Render the whole poster's "
                "SVG instead."
            )
        drawing = self.tiles[number - 1].warned(*self.drawing.warnings)
        embedded = self.embedded and replace(self.embedded, tile=number)
        return replace(self, drawing=drawing, embedded=embedded, tiles=(), plan=None)

    def for_pen(self, pen: str | None) -> Sheet:
        if pen is None:
            return self
        embedded = self.embedded and replace(self.embedded, pen=pen)
        return replace(self, drawing=self.drawing.for_pen(pen), embedded=embedded)

    def setup_notes(self, target: Destination) -> list[str]:
        """How to set up the machine that these files are for."""
        if "hpgl" not in target.formats:
            return []
        notes = setup_notes(self.output.hpgl, (self.tiles or (self.drawing,))[0].size)
        return [f"For the {self.output.hpgl.device}: {note}" for note in notes]

    def files(self, target: Destination) -> tuple[dict[Path, bytes], list[str]]:
        """Each file's content, and the warnings that its format gave rise to."""
        if self.tiles:
            return self._poster_files(target)
        output, drawing = self.output, self.drawing
        splits = output.split and not (self.embedded and self.embedded.pen)
        files, warnings = {}, []
        for path, pen in target.files([pen.name for pen in drawing.pens] if splits else ()).items():
            whole_hpgl = pen is None and format_of(path) == "hpgl"
            if splits and whole_hpgl and not fits_carousel(drawing, output.hpgl):
                warnings.append(
                    f"{path.name} is not written, since it needs more pens than the plotter "
                    "holds. Plot each pen's own file instead."
                )
            else:
                files[path] = self.for_pen(pen).encode(format_of(path), warnings)
        return files, list(dict.fromkeys(warnings))

    def encode(self, format: str, warnings: list[str]) -> bytes:
        """The sheet in one format. Adds to `warnings`."""
        output = self.output
        if format == "png":
            return write_png(self.drawing, output.png.dpi, output.png.travel)
        if format in ("hpgl", "gcode"):
            warnings += _codes_lost(self.drawing, format)
        if format == "hpgl":
            return write_hpgl(self.drawing, output.hpgl, warnings, partial(_reach_advice, output))
        if format == "gcode":
            profile = find_profile(output.gcode, Reader(self.inputs).read)
            return write_gcode(self.drawing, output.gcode, profile, warnings)
        return write_svg(self.drawing, self.embedded)

    def _poster_files(self, target: Destination) -> tuple[dict[Path, bytes], list[str]]:
        warnings: list[str] = []
        files = {path: self.encode(format_of(path), warnings) for path in target.overview().files()}
        for number in range(1, len(self.tiles) + 1):
            own, own_warnings = self.tile(number).files(target.tile(number))
            files |= own
            warnings += own_warnings
        if self.plan:
            picture = write_png(self.plan, 25.4 * _PLAN_PIXELS / max(self.plan.size))
            files |= dict.fromkeys(target.plan().files(), picture)
        return files, list(dict.fromkeys(warnings))


def _bed_advice(profile: Profile, output: Output) -> str:
    if output.tile or output.gang:
        return f"Use smaller paper for {'--tile' if output.tile else '--gang'}."
    short, long = sorted((profile.bed_width, profile.bed_height))
    # The pen need not reach a tile's outer 5 mm.
    fitting = [
        name
        for name, (width, height) in PAPERS.items()
        if name[0] == "a" and width - 5 <= short and height - 5 <= long
    ]
    paper = fitting[-1] if fitting else f"{profile.bed_width:g}x{profile.bed_height:g}mm"
    return f"Use smaller paper or wider margins, or cut it into pages with --tile {paper}."


def _reach_advice(output: Output, edge: float) -> str:
    """For a plotter that cannot reach the paper's outer `edge` mm."""
    for_crosses = margin_clearing(edge) if output.registration else 0
    if output.tile:
        return f"Use --tile-border {math.ceil(max(border_clearing(edge), for_crosses))}."
    if output.gang:
        return f"Give the pieces a margin of {math.ceil(edge)} mm; the cut marks may still be lost."
    return f"Use --margin {math.ceil(for_crosses)}." if for_crosses else keep_clear(edge)


def _codes_lost(drawing: Drawing, format: str) -> list[str]:
    labels = [Label.read(layer.label) for layer in drawing.plotted]
    codes = [label.codes if format == "hpgl" else label.pen_codes for label in labels]
    if not any(codes):
        return []
    name = "HPGL" if format == "hpgl" else "G-code"
    listed = ", ".join(dict.fromkeys(filter(None, codes)))
    return [f"{name} ignores these AxiDraw codes in the layers' names: {listed}."]
