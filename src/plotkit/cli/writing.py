"""Draw one sheet or a batch, save it where `-o` says, and report on it."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from plotkit.cli import report
from plotkit.errors import InputError, PlotkitError
from plotkit.files.writing import write_files
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import EXTENSIONS
from plotkit.recipe.sweep import MAX_SHEETS, Sweep, read_sweep
from plotkit.sheet.destination import Destination, name_sheet

if TYPE_CHECKING:
    from plotkit.sheet.batch.records import Ledger
    from plotkit.sheet.earlier_files import Motif
    from plotkit.sheet.export import Sheet


_DEFAULT_FOLDER = "out"


def write_recipes(
    recipes: list[RawRecipe],
    output: str | None,
    quiet: bool,
    *,
    as_batch: bool = False,
    jobs: int | None = None,
    dry_run: bool = False,
    force: bool = False,
) -> None:
    """Draw the recipes with their sweeps. Several sheets go to a folder, as a batch."""
    sweeps = _read_sweeps(recipes)
    count = sum(map(len, sweeps))
    one_file = _names_one_file(output)
    # A ganged list of one guest goes as a batch, which gives one card and not a sheet full of it.
    is_ganged_list = sweeps[0].is_swept and "gang" in sweeps[0].base.data.get("output", {})
    if count == 1 and not is_ganged_list and (one_file or not (as_batch or sweeps[0].is_swept)):
        _write_sheet(next(iter(sweeps[0])), output, quiet, dry_run)
    elif one_file:
        _write_sheet(_make_single_gang(sweeps, count), output, quiet, dry_run)
    else:
        from plotkit.sheet.batch.records import Ledger

        _write_batch(
            sweeps, Ledger(Path(output or _DEFAULT_FOLDER), force), quiet, jobs, dry_run, {}
        )


def write_photos(
    recipes: dict[str, RawRecipe],
    output: str | None,
    quiet: bool,
    *,
    jobs: int | None,
    dry_run: bool,
    force: bool,
) -> None:
    """Draw several photos as a batch, given the recipe for each file. A bad one stops no other.

    The folder's other sheets stay, since photos are added to it a few at a time.
    """
    sweeps = _read_sweeps(list(recipes.values()))
    if _names_one_file(output):
        raise InputError(f"{len(recipes):,} photos cannot go in one file. Name a folder with -o.")
    if getattr(next(iter(sweeps[0])).validate().layers[0].drawn, "mask", None):
        raise InputError("--mask is the cut-out of one photo. Draw that photo on its own.")
    from plotkit.sheet.batch.photos import name_photo
    from plotkit.sheet.batch.records import Ledger

    folder, good, refusals = Path(output or _DEFAULT_FOLDER), [], {}
    taken: set[str] = set()
    with _show_progress("Looking", len(recipes), 0, quiet) as advance:
        for image, sweep in zip(recipes, sweeps, strict=True):
            try:
                good.append(name_photo(sweep, folder, taken))
            except InputError as error:
                refusals[image] = str(error)
            advance()
    if not good and len(set(refusals.values())) == 1:  # The options are at fault, not the photos.
        raise InputError(refusals[image])
    if not good:
        _report_failures(refusals, len(recipes))
    _write_batch(good, Ledger(folder, force, is_shared=True), quiet, jobs, dry_run, refusals)


def _read_sweeps(recipes: list[RawRecipe]) -> list[Sweep]:
    """Read and check the recipes' sweeps, so that mistakes are reported before slower imports."""
    sweeps = [read_sweep(raw) for raw in recipes]
    if (count := sum(map(len, sweeps))) > MAX_SHEETS:
        raise InputError(
            f"{count:,} sheets are over the limit of {MAX_SHEETS:,}. Run fewer at once."
        )
    for sweep in sweeps:
        sweep.check_values()
        report.warn(sweep.table.warnings)
    return sweeps


def _names_one_file(output: str | None) -> bool:
    return output == "-" or Path(output or "").suffix.lower()[1:] in EXTENSIONS


def save_sheet(sheet: Sheet, target: Destination, motif: Motif, quiet: bool) -> None:
    """Write a sheet's files, move its outdated ones aside, and print its figures."""
    from plotkit.sheet.earlier_files import find_stale_parts, move_aside, write_receipts

    files, warnings = sheet.encode_files(target)
    write_files(files)
    write_receipts(target, files, motif)
    if not target.paths:
        click.echo(sheet.encode("svg", warnings), nl=False)
    report.warn([*sheet.warnings, *warnings])
    if stale := list(find_stale_parts(target, files)):
        report.say(str(move_aside(stale[0].parent, stale)))
    if not quiet:
        report.print_summary(sheet)
        report.print_written(files)
        report.print_notes(sheet.list_setup_notes(target))


def _write_batch(
    sweeps: list[Sweep],
    ledger: Ledger,
    quiet: bool,
    jobs: int | None,
    dry_run: bool,
    refusals: dict[str, str],
) -> None:
    """Draw a batch. `refusals` gives the reason for each sheet that was left out of it."""
    from plotkit.sheet.batch.plan import plan_batch
    from plotkit.sheet.batch.records import CONTACT_SHEET, MANIFEST
    from plotkit.sheet.batch.run import find_finished_sheets, run_batch

    batch, folder = plan_batch(sweeps, ledger), ledger.folder
    done, count = find_finished_sheets(batch), len(batch.sheets)
    if dry_run:
        for sheet in batch.sheets:
            report.print_planned([folder / name for name in sheet.files], sheet.name in done)
        report.say(f"Sheets: {count - len(done):,} to draw, {len(done):,} unchanged.")
        _report_failures(refusals, count + len(refusals))
        return
    for seed in batch.ledger.seeds.values():
        report.say(f"Seed {seed}")
    try:
        with _show_progress("Drawing", count, len(done), quiet) as advance:
            entries = run_batch(batch, done, jobs, advance)
    except KeyboardInterrupt:
        raise PlotkitError("stopped. Run the same command again to resume.") from None

    warnings = Counter(warning for entry in entries for warning in entry.get("warnings", ()))
    report.warn(f"{warning} ({times:,} of {count:,} sheets)" for warning, times in warnings.items())
    report.print_notes(batch.ledger.news)
    failed = {entry["name"]: entry["error"] for entry in entries if "error" in entry}
    if not quiet:
        report.print_sheets([entry for entry in entries if "error" not in entry])
        drawn = count - len(done) - len(failed)
        report.say(
            f"Drew {drawn:,} of {count:,} into {folder} and skipped {len(done):,} unchanged."
        )
        report.print_written([folder / MANIFEST, folder / CONTACT_SHEET])
        report.print_notes(note for entry in entries for note in entry.get("notes", ()))
        report.print_notes(f"{x['name']}: {line}" for x in entries for line in x.get("advice", ()))
    _report_failures(refusals | failed, count + len(refusals))


def _report_failures(errors: dict[str, str], count: int) -> None:
    for name, error in errors.items():
        report.say(f"Failed {name}: {error}")
    if errors:
        raise PlotkitError(f"{len(errors):,} of {count:,} sheets failed. Run again to retry those.")


@contextmanager
def _show_progress(title: str, count: int, done: int, quiet: bool) -> Iterator[Callable[[], None]]:
    """Show a progress bar in a terminal, and give the function that moves it on by one."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    hidden = quiet or not sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=hidden) as bar:
        task = bar.add_task(title, total=count, completed=done)
        yield lambda: bar.advance(task)


def _make_single_gang(sweeps: list[Sweep], count: int) -> RawRecipe:
    """Return the one ganged sheet that holds all the pieces. Refuse if there is no such sheet."""
    if all("gang" in sweep.base.data.get("output", {}) for sweep in sweeps):
        from plotkit.sheet.batch.plan import list_sheet_recipes

        gangs = list(
            list_sheet_recipes([replace(sweep, base=sweep.base.pick_seed()) for sweep in sweeps])
        )
        if (count := len(gangs)) == 1:
            return gangs[0]
    raise InputError(f"{count:,} sheets cannot go in one file. Name a folder with -o.")


def _write_sheet(raw: RawRecipe, output: str | None, quiet: bool, dry_run: bool = False) -> None:
    from plotkit.sheet.earlier_files import choose_target, find_motif
    from plotkit.sheet.job import Job

    job = Job(raw)
    name, motif = name_sheet(job.recipe, raw), find_motif(job.embedded)
    target = choose_target(output, name, job.recipe.output, job.inputs, motif, raw.from_flags)
    files = job.check(target)
    if dry_run:
        report.print_planned(files)
        return
    if raw.wants_seed:
        report.say(f"Seed {job.recipe.seed}")
    save_sheet(job.draw(), target, motif, quiet)
