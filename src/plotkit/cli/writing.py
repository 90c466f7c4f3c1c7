"""Drawing recipes, and writing them where `-o` says."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.cli import report
from plotkit.cli.batch import write_batch
from plotkit.errors import InputError
from plotkit.export.destination import Destination
from plotkit.export.naming import sheet_name
from plotkit.files.atomic import write_files
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import EXTENSIONS
from plotkit.recipe.sweep import MAX_SHEETS, Sweep, sweep_of

if TYPE_CHECKING:
    from plotkit.export.earlier_files import Motif
    from plotkit.export.sheet import Sheet


DEFAULT_FOLDER = "out"


def write_all(
    recipes: list[RawRecipe],
    output: str | None,
    quiet: bool,
    *,
    as_batch: bool = False,
    jobs: int | None = None,
    dry_run: bool = False,
    force: bool = False,
) -> None:
    sweeps = [sweep_of(raw) for raw in recipes]
    count = sum(map(len, sweeps))
    if count > MAX_SHEETS:
        raise InputError(
            f"{count:,} sheets are over the limit of {MAX_SHEETS:,}. Run fewer at once."
        )
    for sweep in sweeps:
        sweep.check_values()  # Mistakes are reported before the slower imports.
        report.warn(sweep.table.warnings)
    one_file = output == "-" or Path(output or "").suffix.lower()[1:] in EXTENSIONS
    # A list of one guest gives one card, and not a sheet full of it.
    is_ganged_list = sweeps[0].is_swept and "gang" in sweeps[0].base.data.get("output", {})
    if count == 1 and not is_ganged_list and (one_file or not (as_batch or sweeps[0].is_swept)):
        _write_sheet(next(iter(sweeps[0])), output, quiet, dry_run)
    elif one_file:
        _write_sheet(_one_gang(sweeps, count), output, quiet, dry_run)
    else:
        write_batch(sweeps, Path(output or DEFAULT_FOLDER), quiet, jobs, dry_run, force)


def _one_gang(sweeps: list[Sweep], count: int) -> RawRecipe:
    if all("gang" in sweep.base.data.get("output", {}) for sweep in sweeps):
        from plotkit.batch.plan import sheets_of

        gangs = list(sheets_of([replace(sweep, base=sweep.base.seeded()) for sweep in sweeps]))
        if (count := len(gangs)) == 1:
            return gangs[0]
    raise InputError(f"{count:,} sheets cannot go in one file. Name a folder with -o.")


def _write_sheet(raw: RawRecipe, output: str | None, quiet: bool, dry_run: bool = False) -> None:
    from plotkit.export.earlier_files import choose_target, find_motif
    from plotkit.pipeline.job import Job

    job = Job(raw)
    name, motif = sheet_name(job.recipe, raw), find_motif(job.embedded)
    target = choose_target(output, name, job.recipe.output, job.inputs, motif, raw.from_flags)
    files = job.check(target)
    if dry_run:
        report.planned(files)
        return
    if raw.wants_seed:
        report.say(f"Seed {job.recipe.seed}")
    deliver(job.draw(), target, motif, quiet)


def deliver(sheet: Sheet, target: Destination, motif: Motif, quiet: bool) -> None:
    from plotkit.export.earlier_files import find_stale_parts, move_aside, write_receipts

    files, warnings = sheet.files(target)
    write_files(files)
    write_receipts(target, files, motif)
    if not target.paths:
        click.echo(sheet.encode("svg", warnings), nl=False)
    report.warn([*sheet.warnings, *warnings])
    if stale := list(find_stale_parts(target, files)):
        report.say(str(move_aside(stale[0].parent, stale)))
    if not quiet:
        report.summary(sheet)
        report.written(files)
        report.notes(sheet.setup_notes(target))
