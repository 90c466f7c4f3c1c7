"""Checking, naming and ganging every sheet before any is drawn."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from plotkit.errors import InputError
from plotkit.files.inputs import digest
from plotkit.files.names import identity
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import file_names
from plotkit.recipe.sweep import Sweep
from plotkit.sheet.batch.records import Ledger, thumbnail_name
from plotkit.sheet.destination import (
    describe_sheet,
    destination,
    drop_folders,
    same_on_any_system,
    sheet_name,
)
from plotkit.sheet.finish.gangs import layout_for
from plotkit.sheet.job import Job
from plotkit.version import __version__

# WAS batch.gangs:
# Sorting a batch's sheets into gangs that share paper.


def in_gangs(recipes: Iterable[RawRecipe]) -> Iterator[RawRecipe]:
    """Each sheet of paper: a recipe as it came, or the first piece of a gang with the others."""
    waiting: dict[object, list[RawRecipe]] = {}
    count = 0
    for raw in recipes:
        if "gang" not in raw.data.get("output", {}) or raw.others is not None:
            yield raw
            continue
        recipe = raw.validate()
        with raw.blame():
            layout = layout_for(recipe.page.dimensions, str(recipe.output.gang))
        kind = (raw.inputs.folder, *_shared(recipe))
        waiting.setdefault(kind, []).append(raw)
        if len(waiting[kind]) == layout.places:
            count += 1
            yield _gang(waiting.pop(kind), count)
    for number, pieces in enumerate(waiting.values(), count + 1):
        yield _gang(pieces, number)


def _shared(recipe: Recipe) -> tuple[object, ...]:
    """What the pieces on one sheet of paper must agree in."""
    output = recipe.output.model_copy(update={"name": None})
    settings = (output, recipe.plotter, recipe.optimize)
    return recipe.page.dimensions, recipe.page.color, *(x.model_dump_json() for x in settings)


def _gang(pieces: list[RawRecipe], number: int) -> RawRecipe:
    first = pieces[0]
    recipe = first.validate()
    name = recipe.output.name
    # Any other field would name all the pieces after the first.
    is_shared = name is not None and "{" not in name.replace("{name}", "")
    stem = sheet_name(recipe, first) if is_shared else first.stem
    return replace(first, others=tuple(pieces[1:]), gang_name=f"{stem}-gang-{number}")


# WAS batch.plan:
# Checking and naming every sheet before any is drawn.


@dataclass(frozen=True, slots=True)
class PlannedSheet:
    name: str
    source: str
    values: dict[str, Any]
    #: Changes whenever the sheet's files would.
    fingerprint: str
    files: tuple[str, ...]
    #: The folders of its recipe and inputs that the reports must not give away.
    private_folders: tuple[str, ...]

    @property
    def all_files(self) -> tuple[str, ...]:
        return *self.files, thumbnail_name(self.name)


@dataclass(frozen=True)
class Batch:
    ledger: Ledger
    sweeps: list[Sweep]
    sheets: list[PlannedSheet]

    def __iter__(self) -> Iterator[tuple[PlannedSheet, RawRecipe]]:
        """Raw recipes are made again on the way, so that a large batch never holds them all."""
        return zip(self.sheets, sheets_of(self.sweeps), strict=True)


def sheets_of(sweeps: list[Sweep]) -> Iterator[RawRecipe]:
    recipes = (raw for sweep in sweeps for raw in sweep)
    is_alone = len(sweeps) == 1 and not sweeps[0].is_swept
    return recipes if is_alone else in_gangs(recipes)


def plan_batch(sweeps: list[Sweep], ledger: Ledger) -> Batch:
    sweeps = [_with_seeds(sweep, ledger) for sweep in sweeps]
    sheets: list[PlannedSheet] = []
    owners: dict[str, PlannedSheet] = {}
    inputs: set[Path] = set()
    for raw in sheets_of(sweeps):
        job = Job(raw)
        name = sheet_name(job.recipe, raw)
        files = job.check(destination(f"{ledger.folder}/", name, job.recipe.output, ()))
        fingerprint = digest(json.dumps([__version__, job.embedded.element().text]).encode())
        names = tuple(file.name for file in files)
        source, values = drop_folders(raw.source), _values(job)
        sheets.append(PlannedSheet(name, source, values, fingerprint, names, _private_folders(job)))
        _claim(sheets[-1], owners)
        inputs.update(job.inputs)
    ledger.inputs = set(map(identity, inputs))
    ledger.check_room([name for sheet in sheets for name in sheet.all_files])
    return Batch(ledger, sweeps, sheets)


def _private_folders(job: Job) -> tuple[str, ...]:
    """List them as messages may spell them, the longest first."""
    recipes = job.recipe, *(raw.validate() for raw in job.raw.others or ())
    names = [*map(str, job.inputs), *(name for recipe in recipes for name in file_names(recipe))]
    folders = {name.removesuffix(drop_folders(name)) for name in names} - {"", "/"}
    return tuple(sorted(folders, key=len, reverse=True))


def _values(job: Job) -> dict[str, Any]:
    """What the sweep gave the sheet, or for a gang, the names of its pieces."""
    raw = job.raw
    if raw.others is not None:
        pieces = (replace(raw, gang_name=""), *raw.others)
        return {"pieces": [sheet_name(piece.validate(), piece) for piece in pieces]}
    return describe_sheet(raw, job.recipe)


def _with_seeds(sweep: Sweep, ledger: Ledger) -> Sweep:
    """`random` becomes a number that the folder remembers, or a run could never resume."""
    key = json.dumps([sweep.base.stem, sweep.base.data], default=str)
    base = sweep.base.set("seed", ledger.seed(key)) if sweep.base.wants_seed else sweep.base

    def settled(name: str, n: int, value: Any) -> Any:
        is_random_seed = name.strip().lower() == "seed" and str(value).lower() == "random"
        return ledger.seed(f"{key}{n}") if is_random_seed else value

    axes = {
        axis: [settled(axis, n, value) for n, value in enumerate(values)]
        for axis, values in sweep.axes.items()
    }
    rows = tuple(
        {column: settled(column, n, cell) for column, cell in row.items()}
        for n, row in enumerate(sweep.table.rows)
    )
    return Sweep(base, axes, replace(sweep.table, rows=rows))


def _claim(sheet: PlannedSheet, owners: dict[str, PlannedSheet]) -> None:
    for name in (*sheet.files, f"{sheet.name}/"):
        other = owners.setdefault(same_on_any_system(name), sheet)
        if other is not sheet:
            raise InputError(
                f"two sheets would overwrite each other, both named {name.rstrip('/')}: "
                f"{_describe(other)} and {_describe(sheet)}. Rename a recipe, or put {{index}} in "
                "`output.name` to number them."
            )


def _describe(sheet: PlannedSheet) -> str:
    return " ".join([sheet.source, *(f"{key}={value}" for key, value in sheet.values.items())])
