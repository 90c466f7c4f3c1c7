"""Checking and naming every sheet before any is drawn."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from plotkit.batch.ledger import Ledger
from plotkit.errors import InputError
from plotkit.export.destination import destination
from plotkit.export.naming import same_on_any_system, sheet_name
from plotkit.files.inputs import digest
from plotkit.pipeline import Job
from plotkit.recipe.draft import Draft
from plotkit.recipe.sweep import Sweep, value_at
from plotkit.version import __version__


@dataclass(frozen=True, slots=True)
class PlannedSheet:
    name: str
    source: str
    values: dict[str, Any]
    #: Changes whenever the sheet's files would.
    fingerprint: str
    files: tuple[str, ...]


@dataclass(frozen=True)
class Batch:
    ledger: Ledger
    sweeps: list[Sweep]
    sheets: list[PlannedSheet]

    def __iter__(self) -> Iterator[tuple[PlannedSheet, Draft]]:
        """Drafts are made again on the way, so that a large batch never holds them all."""
        return zip(self.sheets, (draft for sweep in self.sweeps for draft in sweep), strict=True)


def plan_batch(sweeps: list[Sweep], ledger: Ledger) -> Batch:
    sweeps = [_with_seeds(sweep, ledger) for sweep in sweeps]
    sheets: list[PlannedSheet] = []
    owners: dict[str, PlannedSheet] = {}
    inputs: set[Path] = set()
    for sweep in sweeps:
        for index, draft in enumerate(sweep, 1):
            job = Job(draft)
            with draft.blame():
                name = sheet_name(job.recipe, draft.stem, sweep.axes, index)
            files = job.check(destination(f"{ledger.folder}/", name, job.recipe.output, ()))
            values = {str(key): value_at(job.recipe, key) for key in sweep.axes}
            identity = json.dumps([__version__, job.embedded.element().text])
            names = tuple(file.name for file in files)
            sheets.append(
                PlannedSheet(name, draft.source, values, digest(identity.encode()), names)
            )
            _claim(sheets[-1], owners)
            inputs.update(path.resolve() for path in job.inputs)
    for path in inputs:
        if path.parent == ledger.folder.resolve() and same_on_any_system(path.name) in owners:
            raise InputError(f"this would overwrite the input {path}. Name another folder with -o.")
    ledger.check_reports_are_ours()
    return Batch(ledger, sweeps, sheets)


def _with_seeds(sweep: Sweep, ledger: Ledger) -> Sweep:
    """`random` becomes a number that the folder remembers, or a run could never resume."""
    key = json.dumps([sweep.base.stem, sweep.base.data], default=str)
    base = sweep.base.set("seed", ledger.seed(key)) if sweep.base.wants_seed else sweep.base
    axes = dict(sweep.axes)
    for axis in (axis for axis in axes if axis.strip().lower() == "seed"):
        axes[axis] = [
            ledger.seed(f"{key}{n}") if str(seed).lower() == "random" else seed
            for n, seed in enumerate(axes[axis])
        ]
    return replace(sweep, base=base, axes=axes)


def _claim(sheet: PlannedSheet, owners: dict[str, PlannedSheet]) -> None:
    for name in (*sheet.files, f"{sheet.name}/"):
        other = owners.setdefault(same_on_any_system(name), sheet)
        if other is not sheet:
            raise InputError(
                f"two sheets would collide, both named {name.rstrip('/')}: {_describe(other)} and "
                f"{_describe(sheet)}. Rename a recipe, or put {{index}} or the swept keys in "
                "output.name."
            )


def _describe(sheet: PlannedSheet) -> str:
    return " ".join([sheet.source, *(f"{key}={value}" for key, value in sheet.values.items())])
