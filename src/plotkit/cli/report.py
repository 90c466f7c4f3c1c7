"""What the commands tell and ask the user, mostly on standard error.

The table of figures is padded here. Rich's would slow every command that draws, and would cut
names and figures short to fit a narrow terminal.
"""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from plotkit.errors import make_printable
from plotkit.files.inputs import Reader
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import EXTENSIONS, Gcode, Output

if TYPE_CHECKING:
    from plotkit.drawing import Layer
    from plotkit.machines.stats import Stats
    from plotkit.sheet.export import Sheet


_FIGURES = ("Lifts", "Ink", "Travel", "Time")
_MOST_SHEETS = 20
#: A longer name sticks out of its column, and does not widen it.
_WIDEST = 44

YES = click.option(
    "-y",
    "--yes",
    is_flag=True,
    help="Use any G-code that the SVG brings, such as its `start` and `end`, without asking.",
)


def say(text: str) -> None:
    click.echo(make_printable(text), err=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(click.style("Warning: ", fg="yellow") + make_printable(warning), err=True)


def print_notes(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        say(note)


def print_written(paths: Iterable[Path]) -> None:
    for path in paths:
        say(f"Wrote {path}")


def print_planned(paths: Iterable[Path], unchanged: bool = False) -> None:
    for path in paths:
        click.echo(make_printable(f"{path} (unchanged)" if unchanged else str(path)))


def print_summary(sheet: Sheet, stderr: bool = True) -> None:
    layers, stats = sheet.drawing.plotted, asdict(sheet.stats)
    if sheet.tiles:
        titles = "Tile", "Pens"
        rows = [
            (
                str(number),
                ", ".join(pen.name for pen in tile.pens),
                *_format_figures(asdict(figures)),
            )
            for number, (tile, figures) in enumerate(
                zip(sheet.tiles, sheet.tile_stats, strict=True), 1
            )
        ]
    else:
        titles = "Layer", "Pen"
        rows = [
            (layer.name, _describe_pen(layer), *_format_figures(figures))
            for layer, figures in zip(layers, stats["layers"], strict=True)
        ]
    if len(rows) > 1:
        rows.append(("Total", "", *_format_figures(stats)))
    _print_table(titles, rows, stderr)
    saved = sum(layer.lifts_saved for layer in layers)
    lifts = "lift" if saved == 1 else "lifts"
    fused = f" Keeping the pen down between dots saved {saved:,} {lifts}." if saved else ""
    click.echo(f"Times are estimates for the {sheet.plotter.profile.name}.{fused}", err=stderr)
    if (ink := sum(layer.ink_saved for layer in layers)) >= 0.5:
        amount = f"{ink / 1000:.2f} m" if ink >= 1000 else f"{ink:.0f} mm"
        click.echo(f"Left out {amount} of duplicate ink; --no-dedupe keeps it.", err=stderr)
    for note in (*sheet.notes, *sheet.advice):
        click.echo(make_printable(note), err=stderr)


def print_sheets(entries: list[dict[str, Any]]) -> None:
    if entries:
        _print_table(
            ("Sheet",),
            [(entry["name"], *_format_figures(entry["stats"])) for entry in entries[:_MOST_SHEETS]],
        )
    if len(entries) > _MOST_SHEETS:
        say(f"... and {len(entries) - _MOST_SHEETS:,} more.")


def print_before(stats: Stats) -> None:
    lifts, _, travel, time = _format_figures(asdict(stats))
    unit = "lift" if stats.pen_lifts == 1 else "lifts"
    say(f"Before: {lifts} {unit}, {travel} of travel, {time}.")


def writes_gcode(output: str | None, settings: Output) -> bool:
    """Say whether a run with this `-o` writes G-code."""
    named = "svg" if output == "-" else EXTENSIONS.get(Path(output or "").suffix.lower()[1:])
    return "gcode" in ([named] if named else settings.formats)


def ask_for_trust(raw: RawRecipe, settings: Gcode, yes: bool) -> RawRecipe:
    """Show the G-code that an SVG brings, and trust it if the user agrees.

    Anyone may have written that code. A script has nobody to ask, so there it needs --yes.
    """
    if not raw.untrusted or not (yes or (sys.stdin and sys.stdin.isatty())):
        return raw
    from plotkit.machines.gcode import describe_code  # It is slow to load, and seldom needed.

    say(f"{raw.source} brings G-code of its own for your machine to run:")
    with raw.blame():
        for line in describe_code(settings, raw.untrusted, Reader(raw.inputs).read):
            say(f"  {line}")
    return replace(raw, untrusted=()) if yes or click.confirm("Use it?", err=True) else raw


def _describe_pen(layer: Layer) -> str:
    return f"{layer.pen.name} {layer.pen.width:.3g} mm" if len(layer.strokes) else ""


def _print_table(
    titles: tuple[str, ...], rows: Iterable[tuple[str, ...]], stderr: bool = True
) -> None:
    """Print a table, with names aligned to the left and figures to the right."""
    lines = [tuple(map(make_printable, row)) for row in ((*titles, *_FIGURES), *rows)]
    widths = [min(max(map(_measure_width, column)), _WIDEST) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        pads = (
            " " * (width - _measure_width(cell)) for cell, width in zip(line, widths, strict=True)
        )
        cells = (
            cell + pad if column < len(titles) else pad + cell
            for column, (cell, pad) in enumerate(zip(line, pads, strict=True))
        )
        click.secho("  ".join(cells), bold=number == 0 or None, err=stderr)


def _measure_width(text: str) -> int:
    """Count the columns that a text takes in a terminal."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def _format_figures(figures: dict[str, Any]) -> tuple[str, ...]:
    from plotkit.machines.stats import format_duration

    ink, travel = (f"{figures[key] / 1000:.2f} m" for key in ("pen_down_mm", "pen_up_mm"))
    return f"{figures['pen_lifts']:,}", ink, travel, format_duration(figures["seconds"])
