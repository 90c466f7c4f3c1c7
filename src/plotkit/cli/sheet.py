"""Drawing one sheet and writing it where `-o` says."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.cli import report
from plotkit.destination import Destination, destination
from plotkit.recipe.draft import Draft

if TYPE_CHECKING:
    from plotkit.plot import Plot


def write_sheet(draft: Draft, output: str | None, quiet: bool) -> None:
    if draft.wants_seed:
        draft = draft.seeded()
        report.say(f"Seed {draft.data['seed']}")
    target = destination(output, draft.stem, draft.validate(), [Path(draft.source)])

    from plotkit.pipeline import draw

    deliver(draw(draft), target, quiet)


def deliver(plot: Plot, target: Destination, quiet: bool) -> None:
    if not target.paths:
        click.echo(plot._encode("svg"), nl=False)
    written = plot._write(target)
    report.warn(plot.warnings)
    if not quiet:
        report.summary(plot)
        report.written(written)
