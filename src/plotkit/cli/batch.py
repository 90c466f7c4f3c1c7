"""Drawing what `plotkit render` is given: one sheet, or a batch with its progress bar."""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from plotkit.cli import report
from plotkit.cli.writing import write_sheet
from plotkit.errors import InputError, PlotkitError
from plotkit.export.leftovers import leftovers
from plotkit.recipe.loading import load
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import EXTENSIONS
from plotkit.recipe.sweep import MAX_SHEETS, Sweep, sweep_of

DEFAULT_FOLDER = "out"


def find_recipes(paths: tuple[Path, ...]) -> list[RawRecipe]:
    """The recipes in these files and folders, without those that only serve as a base."""
    files: list[Path] = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
        elif found := sorted(filter(_is_recipe, path.iterdir()), key=lambda file: file.name):
            files += found
        else:
            raise InputError(f"{path} holds no .yaml or .yml file. Name a folder of recipes.")
    recipes = [raw for file in files for raw in load(file)]
    bases = {base for raw in recipes for base in raw.bases}
    return [
        d for d in recipes if "layers" in d.data or Path(d.source).resolve() not in bases
    ] or recipes


def _is_recipe(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml") and path.name[0] != "." and path.is_file()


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
    if count == 1 and (one_file or not (as_batch or sweeps[0].is_swept)):
        write_sheet(next(iter(sweeps[0])), output, quiet, dry_run)
    elif one_file:
        write_sheet(_one_gang(sweeps, count), output, quiet, dry_run)
    else:
        _write_batch(sweeps, Path(output or DEFAULT_FOLDER), quiet, jobs, dry_run, force)


def _one_gang(sweeps: list[Sweep], count: int) -> RawRecipe:
    if all("gang" in sweep.base.data.get("output", {}) for sweep in sweeps):
        from plotkit.batch.plan import sheets_of

        gangs = list(sheets_of([replace(sweep, base=sweep.base.seeded()) for sweep in sweeps]))
        if (count := len(gangs)) == 1:
            return gangs[0]
    raise InputError(f"{count:,} sheets cannot go in one file. Name a folder with -o.")


def _write_batch(
    sweeps: list[Sweep], folder: Path, quiet: bool, jobs: int | None, dry_run: bool, force: bool
) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from plotkit.batch.ledger import CONTACT_SHEET, MANIFEST, Ledger
    from plotkit.batch.plan import plan_batch
    from plotkit.batch.run import finished_sheets, run_batch

    batch = plan_batch(sweeps, Ledger(folder, force))
    done, count = finished_sheets(batch), len(batch.sheets)
    if dry_run:
        for sheet in batch.sheets:
            report.planned([folder / name for name in sheet.files], sheet.name in done)
        report.say(f"Sheets: {count - len(done):,} to draw, {len(done):,} unchanged.")
        return
    for seed in batch.ledger.seeds.values():
        report.say(f"Seed {seed}")
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    hidden = quiet or not sys.stderr.isatty()
    try:
        with Progress(
            *columns, console=Console(stderr=True), transient=True, disable=hidden
        ) as bar:
            task = bar.add_task("Drawing", total=count, completed=len(done))
            entries = run_batch(batch, done, jobs, lambda: bar.advance(task))
    except KeyboardInterrupt:
        raise PlotkitError("stopped. Run the same command again to resume.") from None

    warnings = Counter(warning for entry in entries for warning in entry.get("warnings", ()))
    report.warn(f"{warning} ({times:,} of {count:,} sheets)" for warning, times in warnings.items())
    report.warn(leftovers(folder / name for entry in entries for name in entry.get("files", ())))
    failed = [entry for entry in entries if "error" in entry]
    if not quiet:
        report.sheets([entry for entry in entries if "error" not in entry])
        drawn = count - len(done) - len(failed)
        report.say(
            f"Drew {drawn:,} of {count:,} into {folder} and skipped {len(done):,} unchanged."
        )
        report.written([folder / MANIFEST, folder / CONTACT_SHEET])
        report.notes(note for entry in entries for note in entry.get("notes", ()))
    for entry in failed:
        report.say(f"Failed {entry['name']}: {entry['error']}")
    if failed:
        raise PlotkitError(f"{len(failed):,} of {count:,} sheets failed. Run again to retry those.")
