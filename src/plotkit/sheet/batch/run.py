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
from plotkit.files.writing import write_files
from plotkit.formats.png import write_png
from plotkit.geometry.kernels import Kernel, mention_compiling
from plotkit.process import deaf_to_ctrl_c
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.batch.plan import Batch, PlannedSheet
from plotkit.sheet.batch.records import (
    CONTACT_SHEET,
    MANIFEST,
    contact_sheet,
    manifest,
    thumbnail_name,
)
from plotkit.sheet.destination import destination
from plotkit.sheet.job import Job

Entry = dict[str, Any]
_Result = tuple[str, dict[str, bytes], Entry]
_THUMBNAIL_PIXELS = 520
_KILLED = (
    "the computer stopped the drawing of a sheet, perhaps for lack of memory. Run again with "
    "fewer --jobs."
)


def finished_sheets(batch: Batch) -> dict[str, Entry]:
    entries = {s.name: batch.ledger.finished(s.name, s.fingerprint) for s in batch.sheets}
    return {name: entry for name, entry in entries.items() if entry}


def run_batch(
    batch: Batch, done: dict[str, Entry], jobs: int | None, advance: Callable[[], None]
) -> list[Entry]:
    """Draw all but the `done` sheets and write the reports. Returns the manifest's entries."""
    batch.ledger.open()
    batch.ledger.clear_away([name for sheet in batch.sheets for name in sheet.all_files])
    entries = dict(done)
    planned = {sheet.name: sheet for sheet in batch.sheets}
    tasks = (joblib.delayed(_draw)(s.name, raw) for s, raw in batch if s.name not in done)
    workers = max(1, min(jobs or joblib.cpu_count(), len(batch.sheets) - len(done)))
    try:
        with (
            TemporaryDirectory(prefix="plotkit-") as token,
            warnings.catch_warnings(),
            closing(_start(tasks, workers, partial(_say_once, Kernel.say, token))) as results,
        ):
            warnings.filterwarnings("ignore", module="joblib")  # It remarks on being interrupted.
            for name, files, entry in results:
                try:
                    if files:
                        entry = _hide_folders(entry, planned[name])
                        batch.ledger.record(name, planned[name].fingerprint, files, entry)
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
    # A failed sheet or a blank tile has not replaced its earlier file.
    drawn = (entry for entry in listed if "files" in entry)
    batch.ledger.clear_away([name for x in drawn for name in (*x["files"], x["thumbnail"])])
    folder = batch.ledger.folder
    write_files(
        {folder / MANIFEST: manifest(listed), folder / CONTACT_SHEET: contact_sheet(listed)}
    )
    return listed


def _hide_folders(entry: Entry, sheet: PlannedSheet) -> Entry:
    """The reports get passed on, and their messages name the files that were read."""
    text = json.dumps(entry)
    for folder in sheet.private_folders:
        text = text.replace(json.dumps(folder)[1:-1], "")
    return dict(json.loads(text))


def _start(tasks: Iterator[Any], workers: int, say: Callable[[str], None]) -> Any:
    parallel = joblib.Parallel(
        workers,
        return_as="generator_unordered",
        batch_size=1,
        initializer=_set_up_worker,
        initargs=(os.getpid(), say),
    )
    with deaf_to_ctrl_c():
        return parallel(tasks)


def _say_once(say: Callable[[str], None], token: str, words: str) -> None:
    """Of all the workers, only one can remove the token's folder."""
    with suppress(OSError):
        Path(token).rmdir()
        say(words)


def _set_up_worker(parent: int, say: Callable[[str], None]) -> None:
    """It exits as soon as the parent is gone, however that ended."""
    mention_compiling(say)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _draw(name: str, raw: RawRecipe) -> _Result:
    try:
        job = Job(raw)
        sheet = job.draw()
        target = destination(None, name, job.recipe.output, ())
        contents, format_warnings = sheet.files(target)
        files = {path.name: content for path, content in contents.items()}
        entry = {
            "seed": job.recipe.seed,
            "files": list(files),
            "thumbnail": thumbnail_name(name),
            "stats": asdict(sheet.stats),
            "matches": [
                {"layer": x.layer, "tone": x.tone, "detail": x.detail, "advice": x.advice}
                for x in sheet.matches
            ],
            "warnings": [*sheet.warnings, *format_warnings],
            "notes": sheet.setup_notes(target),
        }
        dpi = 25.4 * _THUMBNAIL_PIXELS / max(sheet.drawing.size)
        return name, files | {thumbnail_name(name): write_png(sheet.drawing, dpi)}, entry
    except PlotkitError as error:
        return name, {}, {"error": str(error)}
    except Exception as error:  # Whatever befalls one sheet, the others go on.
        return name, {}, {"error": f"{type(error).__name__}: {error}"}
