"""A finished sheet, with its figures and the bytes of its files. `Plot` is its public face."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from plotkit.drawing import Drawing, Match, Review
from plotkit.errors import InputError, say
from plotkit.formats.png import write_png
from plotkit.formats.svg.writer import write_svg
from plotkit.machines.stats import Stats, add_up_stats, measure_drawing
from plotkit.recipe.schema.output import find_format
from plotkit.recipe.stored import Embedded
from plotkit.sheet.destination import Destination
from plotkit.sheet.machine import Machine

# The plan of a poster has this many pixels on its long side.
_PLAN_PIXELS = 1600
# A sheet with fewer mm of ink than this for each lift spends most of its time on lifts.
_DOT_INK = 20


@dataclass(frozen=True)
class Sheet:
    """A drawing that is ready to plot, and the machine that it is for."""

    drawing: Drawing
    plotter: Machine
    #: The recipe that its SVG carries. Another program's drawing has none.
    embedded: Embedded | None = None
    #: A poster is plotted as these pages, and the plan shows how to join them.
    tiles: tuple[Drawing, ...] = ()
    plan: Drawing | None = None
    #: Each tile shows this part of the poster: its left, top, width and height.
    windows: tuple[tuple[float, ...], ...] = ()
    #: A file with curves is timed by this copy, in which they are flattened as the driver would.
    as_driven: Drawing | None = None
    #: If the sheet has dots, this says what would be quicker to plot.
    quicker: str = ""

    @property
    def warnings(self) -> tuple[str, ...]:
        off_the_bed = [x for page in self._pages for x in self.plotter.list_bed_warnings(page)]
        return (*self.drawing.warnings, *off_the_bed[:1])

    @property
    def notes(self) -> list[str]:
        """The lines to add to the summary."""
        notes = [note() for note in self.drawing.notes if not isinstance(note, Review)]
        stats = self.stats
        if self.quicker and stats.seconds > 3600 and stats.pen_down_mm < _DOT_INK * stats.pen_lifts:
            notes.append(
                say("Each dot costs a lift of the pen. Strokes are quicker: {}", self.quicker)
            )
        return notes

    @property
    def advice(self) -> list[str]:
        """What would help each layer whose faces cannot come out well."""
        return [review.advice for review in self._reviews if review.advice]

    @cached_property
    def matches(self) -> list[Match]:
        """How well each layer that follows a picture matches it. This takes time to measure."""
        return [review.measure_match() for review in self._reviews if review.measure_match]

    @property
    def _pages(self) -> tuple[Drawing, ...]:
        return self.tiles or (self.drawing,)

    @property
    def _reviews(self) -> list[Review]:
        return [note for note in self.drawing.notes if isinstance(note, Review)]

    @cached_property
    def stats(self) -> Stats:
        """The sheet's figures. A poster's are the sums over its tiles."""
        if not self.tiles:
            return measure_drawing(self.drawing, self.plotter.profile, self.as_driven)
        return add_up_stats(
            replace(layer, name=f"tile {number} {layer.name}")
            for number, stats in enumerate(self.tile_stats, 1)
            for layer in stats.layers
        )

    @cached_property
    def tile_stats(self) -> list[Stats]:
        return [measure_drawing(tile, self.plotter.profile) for tile in self.tiles]

    def take_tile(self, number: int) -> Sheet:
        """Make a sheet of one tile of a poster. They are numbered from 1."""
        if not 1 <= number <= len(self.tiles):
            raise InputError(
                f"with these settings the poster has no tile {number}. Render the whole poster's "
                "SVG instead."
            )
        drawing = self.tiles[number - 1].add_warnings(*self.drawing.warnings)
        embedded = self.embedded and replace(self.embedded, tile=number)
        return replace(self, drawing=drawing, embedded=embedded, tiles=(), plan=None)

    def take_pen(self, pen: str | None) -> Sheet:
        """Make a sheet of what one pen draws. None stands for all the pens."""
        if pen is None:
            return self
        embedded = self.embedded and replace(self.embedded, pen=pen)
        return replace(self, drawing=self.drawing.select_pen(pen), embedded=embedded)

    def list_setup_notes(self, target: Destination) -> list[str]:
        """Say how to set up the machine that these files are for."""
        return self.plotter.list_setup_notes(target.formats, self._pages[0].size)

    def check(self, target: Destination) -> None:
        """Refuse files from which the machine would not plot the whole sheet."""
        for _, part, format in self._list_parts(target, []):
            self.plotter.check(part.drawing, format)
        if not target.paths:
            self.plotter.check(self.drawing, "svg")

    def encode_files(self, target: Destination) -> tuple[dict[Path, bytes], list[str]]:
        """Give each file's content, and any warnings about the formats."""
        self.check(target)
        warnings: list[str] = []
        whole = target.name_overview().list_files() if self.tiles else ()
        files = {path: self.encode(find_format(path), warnings) for path in whole}
        for path, part, format in self._list_parts(target, warnings):
            files[path] = part.encode(format, warnings)
        if self.plan:
            picture = write_png(self.plan, 25.4 * _PLAN_PIXELS / max(self.plan.size))
            files |= dict.fromkeys(target.name_plan().list_files(), picture)
        return files, list(dict.fromkeys(warnings))

    def encode(self, format: str, warnings: list[str]) -> bytes:
        """Write the sheet in a format for which it has been checked. Append any `warnings`."""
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
                yield from self.take_tile(number)._list_parts(target.name_tile(number), warnings)
            return
        machine, drawing = self.plotter, self.drawing
        splits = machine.output.split and not (self.embedded and self.embedded.pen)
        split_by = [pen.name for pen in drawing.pens] if splits else []
        for path, pen in target.list_files(split_by).items():
            if splits and pen is None and not machine.holds_pens(drawing, find_format(path)):
                warnings.append(
                    f"{path.name} is not written, since it needs more pens than the plotter "
                    "holds. Plot each pen's own file instead."
                )
            else:
                yield path, self.take_pen(pen), find_format(path)
