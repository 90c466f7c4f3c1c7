"""Drawing a batch, with its progress bar and its report."""

import sys
from collections import Counter
from pathlib import Path

from plotkit.cli import report
from plotkit.errors import PlotkitError
from plotkit.recipe.sweep import Sweep


def write_batch(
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
    report.notes(batch.ledger.news)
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
