"""Drawing one sheet and writing it where `-o` says."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from plotkit.cli import report
from plotkit.export.destination import Destination, destination
from plotkit.export.leftovers import leftovers
from plotkit.export.naming import sheet_name
from plotkit.files.atomic import write_files
from plotkit.recipe.raw import RawRecipe

if TYPE_CHECKING:
    from plotkit.export.sheet import Sheet


def write_sheet(raw: RawRecipe, output: str | None, quiet: bool, dry_run: bool = False) -> None:
    from plotkit.pipeline.job import Job

    job = Job(raw)
    name = sheet_name(job.recipe, raw)
    target = destination(output, name, job.recipe.output, job.inputs)
    files = job.check(target)
    if dry_run:
        report.planned(files)
        return
    if raw.wants_seed:
        report.say(f"Seed {job.recipe.seed}")
    deliver(job.draw(), target, quiet)


def deliver(sheet: Sheet, target: Destination, quiet: bool) -> None:
    files, warnings = sheet.files(target)
    write_files(files)
    if not target.paths:
        click.echo(sheet.encode("svg", warnings), nl=False)
    report.warn([*sheet.warnings, *warnings, *leftovers(files)])
    if not quiet:
        report.summary(sheet)
        report.written(files)
        report.notes(sheet.setup_notes(target))
