"""What the commands tell the user, on standard error."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.errors import printable

if TYPE_CHECKING:
    from plotkit.drawing import Drawing


def say(text: str) -> None:
    click.echo(printable(text), err=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(click.style("Warning: ", fg="yellow") + printable(warning), err=True)


def written(paths: Iterable[Path]) -> None:
    for path in paths:
        say(f"Wrote {path}")


def summary(drawing: Drawing) -> None:
    from rich.console import Console
    from rich.table import Table

    table = Table("Layer", "Pen", "Strokes", "Ink", box=None)
    for layer in drawing.layers:
        ink = f"{layer.strokes.steps.sum() / 1000:.2f} m"
        table.add_row(printable(layer.name), layer.pen.name, f"{len(layer.strokes):,}", ink)
    Console(stderr=True, markup=False).print(table)
