"""What the commands tell the user, on standard error."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.errors import printable

if TYPE_CHECKING:
    from plotkit.plot import Plot
    from plotkit.plotters.stats import Figures

_FIGURES = ("Lifts", "Ink", "Travel", "Time")


def say(text: str) -> None:
    click.echo(printable(text), err=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(click.style("Warning: ", fg="yellow") + printable(warning), err=True)


def written(paths: Iterable[Path]) -> None:
    for path in paths:
        say(f"Wrote {path}")


def summary(plot: Plot, stderr: bool = True) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    numbers = (Column(title, justify="right", no_wrap=True) for title in _FIGURES)
    table = Table(Column("Layer", overflow="fold"), "Pen", *numbers, box=None, pad_edge=False)
    layers = plot._drawing.plotted
    for layer, figures in zip(layers, plot.stats.layers, strict=True):
        pen = f"{printable(layer.pen.name)} {layer.pen.width:.3g} mm"
        table.add_row(printable(layer.name), pen, *_cells(figures))
    if len(layers) > 1:
        table.add_row("Total", "", *_cells(plot.stats), style="bold")
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    console.print(table)
    saved = sum(layer.lifts_saved for layer in layers)
    fused = f" Fusing saved {saved:,} lifts." if saved else ""
    console.print(f"Times are estimates for the {plot.recipe.plotter.profile.name}.{fused}")


def before(figures: Figures) -> None:
    lifts, _, travel, time = _cells(figures)
    say(f"Before: {lifts} lifts, {travel} of travel, {time}.")


def _cells(figures: Figures) -> tuple[str, ...]:
    from plotkit.plotters.stats import duration

    ink, travel = (f"{mm / 1000:.2f} m" for mm in (figures.pen_down_mm, figures.pen_up_mm))
    return f"{figures.pen_lifts:,}", ink, travel, duration(figures.seconds)
