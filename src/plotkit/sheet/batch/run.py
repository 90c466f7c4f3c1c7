"""Drawing a batch's sheets. Workers only compute; this process writes every file."""

import json
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import joblib

from plotkit.errors import PlotkitError
from plotkit.formats.png import write_png
from plotkit.geometry.kernels import Kernel, mention_compiling
from plotkit.process import ignore_ctrl_c
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.batch.plan import Batch, PlannedSheet
from plotkit.sheet.batch.records import Entry, name_thumbnail, write_reports
from plotkit.sheet.destination import resolve_destination
from plotkit.sheet.job import Job

# A worker returns a sheet's name, its files by name, and its entry for the manifest.
_Result = tuple[str, dict[str, bytes], Entry]
_THUMBNAIL_PIXELS = 520
_KILLED = (
    "the computer stopped the drawing of a sheet, perhaps for lack of memory. Run again with "
    "fewer --jobs."
)


def find_finished_sheets(batch: Batch) -> dict[str, Entry]:
    """Give the manifest entries of the sheets that need no drawing, by name."""
    entries = {s.name: batch.ledger.find_entry(s.name, s.fingerprint) for s in batch.sheets}
    return {name: entry for name, entry in entries.items() if entry}


def run_batch(
    batch: Batch, done: dict[str, Entry], jobs: int | None, advance: Callable[[], None]
) -> list[Entry]:
    """Draw all but the `done` sheets and write the reports. Give the manifest's entries."""
    batch.ledger.open()
    batch.ledger.clear_away([name for sheet in batch.sheets for name in sheet.all_files])
    entries = dict(done)
    planned = {sheet.name: sheet for sheet in batch.sheets}
    tasks = (joblib.delayed(_draw_sheet)(s.name, raw) for s, raw in batch if s.name not in done)
    workers = max(1, min(jobs or joblib.cpu_count(), len(batch.sheets) - len(done)))
    try:
        with (
            TemporaryDirectory(prefix="plotkit-") as token,
            warnings.catch_warnings(),
            closing(
                _start_workers(tasks, workers, partial(_say_once, Kernel.say, token))
            ) as results,
        ):
            warnings.filterwarnings("ignore", module="joblib")  # joblib warns when it is stopped.
            for name, files, entry in results:
                try:
                    if files:
                        entry = _hide_folders(entry, planned[name])
                        batch.ledger.write_sheet(name, planned[name].fingerprint, files, entry)
                except PlotkitError as error:
                    entry = {"error": str(error)}
                entries[name] = entry
                advance()
    except BrokenExecutor:
        pass  # The sheets without an entry are reported below.
    listed: list[Entry] = [
        {"name": sheet.name, "recipe": sheet.source, "values": sheet.values}
        | _hide_folders(entries.get(sheet.name, {"error": _KILLED}), sheet)
        for sheet in batch.sheets
    ]
    # A failed sheet or a blank tile writes no file, so its old one is still there to be moved.
    drawn = (entry for entry in listed if "files" in entry)
    batch.ledger.clear_away([name for x in drawn for name in (*x["files"], x["thumbnail"])])
    write_reports(batch.ledger.folder, listed)
    return listed


def _hide_folders(entry: Entry, sheet: PlannedSheet) -> Entry:
    """Take the inputs' folders out of an entry's messages, since the reports get passed on."""
    text = json.dumps(entry)
    for folder in sheet.private_folders:
        text = text.replace(json.dumps(folder)[1:-1], "")
    return dict(json.loads(text))


def _start_workers(tasks: Iterator[Any], workers: int, say: Callable[[str], None]) -> Any:
    """Start the workers, and give results as they come. Each gets a share of the cores."""
    parallel = joblib.Parallel(
        workers,
        return_as="generator_unordered",
        batch_size=1,
        initializer=_set_up_worker,
        initargs=(os.getpid(), say),
    )
    with ignore_ctrl_c():
        return parallel(tasks)


def _say_once(say: Callable[[str], None], token: str, words: str) -> None:
    """Say something in only one worker: the one that manages to remove the `token` folder."""
    with suppress(OSError):
        Path(token).rmdir()
        say(words)


def _set_up_worker(parent: int, say: Callable[[str], None]) -> None:
    """Make a worker ignore Ctrl-C, and exit as soon as its parent is gone for any reason."""
    mention_compiling(say)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _draw_sheet(name: str, raw: RawRecipe) -> _Result:
    try:
        job = Job(raw)
        sheet = job.draw()
        target = resolve_destination(None, name, job.recipe.output, ())
        contents, format_warnings = sheet.encode_files(target)
        files = {path.name: content for path, content in contents.items()}
        entry = {
            "seed": job.recipe.seed,
            "files": list(files),
            "thumbnail": name_thumbnail(name),
            "stats": asdict(sheet.stats),
            "matches": list(map(asdict, sheet.matches)),
            "advice": sheet.advice,
            "warnings": [*sheet.warnings, *format_warnings],
            "notes": sheet.list_setup_notes(target),
        }
        dpi = 25.4 * _THUMBNAIL_PIXELS / max(sheet.drawing.size)
        return name, files | {name_thumbnail(name): write_png(sheet.drawing, dpi)}, entry
    except PlotkitError as error:
        return name, {}, {"error": str(error)}
    except Exception as error:  # No failure of one sheet may stop the others.
        return name, {}, {"error": f"{type(error).__name__}: {error}"}
