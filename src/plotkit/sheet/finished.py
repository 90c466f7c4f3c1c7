"""A finished sheet, as the front ends use it. `Plot` is its public face."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from plotkit.drawing import Drawing, Match
from plotkit.errors import InputError, say
from plotkit.formats.png import write_png
from plotkit.formats.svg.writer import write_svg
from plotkit.machines.stats import Stats, measure, total
from plotkit.recipe.schema.output import format_of
from plotkit.recipe.stored import Embedded
from plotkit.sheet.destination import Destination
from plotkit.sheet.machine import Machine

_PLAN_PIXELS = 1600
# With less ink than this for each lift, in mm, the time is mostly lifts.
_DOT_INK = 20


@dataclass(frozen=True)
class Sheet:
    drawing: Drawing
    plotter: Machine
    #: The recipe that its SVG carries. Another program's drawing has none.
    embedded: Embedded | None = None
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
        pages = self.tiles or (self.drawing,)
        off_the_bed = [x for page in pages for x in self.plotter.list_bed_warnings(page)]
        return (*self.drawing.warnings, *off_the_bed[:1])

    @property
    def notes(self) -> list[str]:
        """Lines for the summary."""
        notes = [str(x) if isinstance(x, Match) else x for x in self._remarks]
        stats = self.stats
        if self.quicker and stats.seconds > 3600 and stats.pen_down_mm < _DOT_INK * stats.pen_lifts:
            notes.append(
                say("Each dot costs a lift of the pen. Strokes are quicker: {}", self.quicker)
            )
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
        size = (self.tiles or (self.drawing,))[0].size
        return self.plotter.list_setup_notes(target.formats, size)

    def check(self, target: Destination) -> None:
        """Refuse files from which the machine would not plot the whole sheet."""
        for _, part, format in self._list_parts(target, []):
            self.plotter.check(part.drawing, format)
        if not target.paths:
            self.plotter.check(self.drawing, "svg")

    def files(self, target: Destination) -> tuple[dict[Path, bytes], list[str]]:
        """Each file's content, and the warnings that its format gave rise to."""
        self.check(target)
        warnings: list[str] = []
        whole = target.overview().files() if self.tiles else ()
        files = {path: self.encode(format_of(path), warnings) for path in whole}
        for path, part, format in self._list_parts(target, warnings):
            files[path] = part.encode(format, warnings)
        if self.plan:
            picture = write_png(self.plan, 25.4 * _PLAN_PIXELS / max(self.plan.size))
            files |= dict.fromkeys(target.plan().files(), picture)
        return files, list(dict.fromkeys(warnings))

    def encode(self, format: str, warnings: list[str]) -> bytes:
        """The sheet in one format, for which it has been checked. Adds to `warnings`."""
        if format == "png":
            settings = self.plotter.output.png
            return write_png(self.drawing, settings.dpi, settings.travel)
        if format == "svg":
            return write_svg(self.drawing, self.embedded)
        return self.plotter.encode(self.drawing, format, warnings)

    def _list_parts(
        self, target: Destination, warnings: list[str]
    ) -> Iterator[tuple[Path, Sheet, str]]:
        """List each file to plot, with its share of the sheet and its format."""
        if self.tiles:
            for number in range(1, len(self.tiles) + 1):
                yield from self.tile(number)._list_parts(target.tile(number), warnings)
            return
        machine, drawing = self.plotter, self.drawing
        splits = machine.output.split and not (self.embedded and self.embedded.pen)
        for path, pen in target.files([pen.name for pen in drawing.pens] if splits else ()).items():
            if splits and pen is None and not machine.holds_pens(drawing, format_of(path)):
                warnings.append(
                    f"{path.name} is not written, since it needs more pens than the plotter "
                    "holds. Plot each pen's own file instead."
                )
            else:
                yield path, self.for_pen(pen), format_of(path)
