"""Checking, naming and ganging every sheet before any is drawn."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from plotkit.errors import InputError
from plotkit.files.inputs import compute_digest
from plotkit.files.names import identify_file
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import list_file_names
from plotkit.recipe.sweep import Sweep
from plotkit.sheet.batch.records import Ledger, name_thumbnail
from plotkit.sheet.destination import (
    describe_sheet,
    drop_folders,
    fold_name,
    name_sheet,
    resolve_destination,
)
from plotkit.sheet.finish.gangs import lay_out_gang
from plotkit.sheet.job import Job
from plotkit.version import __version__


@dataclass(frozen=True, slots=True)
class PlannedSheet:
    name: str
    #: The file of its recipe.
    source: str
    #: The values that the sweep gave it.
    values: dict[str, Any]
    #: This changes whenever the sheet's files would.
    fingerprint: str
    files: tuple[str, ...]
    #: The folders of its recipe and inputs that the reports must not give away.
    private_folders: tuple[str, ...]

    @property
    def all_files(self) -> tuple[str, ...]:
        return *self.files, name_thumbnail(self.name)


@dataclass(frozen=True)
class Batch:
    ledger: Ledger
    sweeps: list[Sweep]
    sheets: list[PlannedSheet]

    def __iter__(self) -> Iterator[tuple[PlannedSheet, RawRecipe]]:
        """Give each sheet with its recipe. Those are made anew, so they are never all in memory."""
        return zip(self.sheets, list_sheet_recipes(self.sweeps), strict=True)


def plan_batch(sweeps: list[Sweep], ledger: Ledger) -> Batch:
    """Check and name every sheet, and refuse a batch that would overwrite anything."""
    sweeps = [_fix_seeds(sweep, ledger) for sweep in sweeps]
    sheets: list[PlannedSheet] = []
    owners: dict[str, PlannedSheet] = {}
    inputs: set[Path] = set()
    for raw in list_sheet_recipes(sweeps):
        job = Job(raw)
        name = name_sheet(job.recipe, raw)
        files = job.check(resolve_destination(f"{ledger.folder}/", name, job.recipe.output, ()))
        fingerprint = compute_digest(
            (json.dumps([__version__, job.embedded.to_element().text]) + job.setup_text).encode()
        )
        names = tuple(file.name for file in files)
        source, values = drop_folders(raw.source), _describe_values(job)
        private = _list_private_folders(job)
        sheets.append(PlannedSheet(name, source, values, fingerprint, names, private))
        _claim_names(sheets[-1], owners)
        inputs.update(job.inputs)
    ledger.sheets = {sheet.name for sheet in sheets}
    ledger.inputs = set(map(identify_file, inputs))
    ledger.check_room([name for sheet in sheets for name in sheet.all_files])
    return Batch(ledger, sweeps, sheets)


def list_sheet_recipes(sweeps: list[Sweep]) -> Iterator[RawRecipe]:
    """Give the recipe of each sheet of paper that these sweeps make."""
    recipes = (raw for sweep in sweeps for raw in sweep)
    is_alone = len(sweeps) == 1 and not sweeps[0].is_swept
    return recipes if is_alone else _group_into_gangs(recipes)


def _group_into_gangs(recipes: Iterable[RawRecipe]) -> Iterator[RawRecipe]:
    """Give one recipe for each sheet of paper, joining the pieces that are to be ganged."""
    waiting: dict[object, list[RawRecipe]] = {}
    count = 0
    for raw in recipes:
        if "gang" not in raw.data.get("output", {}) or raw.others is not None:
            yield raw
            continue
        recipe = raw.validate()
        with raw.blame():
            layout = lay_out_gang(recipe.page.dimensions, str(recipe.output.gang))
        kind = (raw.inputs.folder, *_list_shared_settings(recipe))
        waiting.setdefault(kind, []).append(raw)
        if len(waiting[kind]) == layout.places:
            count += 1
            yield _make_gang(waiting.pop(kind), count)
    for number, pieces in enumerate(waiting.values(), count + 1):
        yield _make_gang(pieces, number)


def _list_shared_settings(recipe: Recipe) -> tuple[object, ...]:
    """List the settings that all the pieces on one sheet of paper must share."""
    output = recipe.output.model_copy(update={"name": None})
    settings = (output, recipe.plotter, recipe.optimize)
    return recipe.page.dimensions, recipe.page.color, *(x.model_dump_json() for x in settings)


def _make_gang(pieces: list[RawRecipe], number: int) -> RawRecipe:
    """Make a gang's recipe, which is that of its first piece with the others attached."""
    first = pieces[0]
    recipe = first.validate()
    name = recipe.output.name
    # Any field but {name} would name the whole gang after its first piece.
    is_shared = name is not None and "{" not in name.replace("{name}", "")
    stem = name_sheet(recipe, first) if is_shared else first.stem
    return replace(first, others=tuple(pieces[1:]), gang_name=f"{stem}-gang-{number}")


def _list_private_folders(job: Job) -> tuple[str, ...]:
    """List the folders of a job's inputs as messages may spell them, the longest first."""
    recipes = job.recipe, *(raw.validate() for raw in job.raw.others or ())
    names = [
        *map(str, job.inputs),
        *(name for recipe in recipes for name in list_file_names(recipe)),
    ]
    folders = {name.removesuffix(drop_folders(name)) for name in names} - {"", "/"}
    return tuple(sorted(folders, key=len, reverse=True))


def _describe_values(job: Job) -> dict[str, Any]:
    """Give the values that the sweep set for a sheet, or for a gang, the names of its pieces."""
    raw = job.raw
    if raw.others is not None:
        pieces = (replace(raw, gang_name=""), *raw.others)
        return {"pieces": [name_sheet(piece.validate(), piece) for piece in pieces]}
    return describe_sheet(raw, job.recipe)


def _fix_seeds(sweep: Sweep, ledger: Ledger) -> Sweep:
    """Replace each `random` seed by a number that the folder remembers, so that runs can resume."""
    key = json.dumps([sweep.base.stem, sweep.base.data], default=str)
    base = sweep.base.set("seed", ledger.choose_seed(key)) if sweep.base.wants_seed else sweep.base

    def settle(name: str, n: int, value: Any) -> Any:
        is_random_seed = name.strip().lower() == "seed" and str(value).lower() == "random"
        return ledger.choose_seed(f"{key}{n}") if is_random_seed else value

    axes = {
        axis: [settle(axis, n, value) for n, value in enumerate(values)]
        for axis, values in sweep.axes.items()
    }
    rows = tuple(
        {column: settle(column, n, cell) for column, cell in row.items()}
        for n, row in enumerate(sweep.table.rows)
    )
    return Sweep(base, axes, replace(sweep.table, rows=rows))


def _claim_names(sheet: PlannedSheet, owners: dict[str, PlannedSheet]) -> None:
    """Reserve a sheet's name and files, and refuse any that another sheet has."""
    for name in (*sheet.files, f"{sheet.name}/"):
        other = owners.setdefault(fold_name(name), sheet)
        if other is not sheet:
            raise InputError(
                f"two sheets would overwrite each other, both named {name.rstrip('/')}: "
                f"{_identify_sheet(other)} and {_identify_sheet(sheet)}. Rename a recipe, or put "
                "{index} in `output.name` to number them."
            )


def _identify_sheet(sheet: PlannedSheet) -> str:
    return " ".join([sheet.source, *(f"{key}={value}" for key, value in sheet.values.items())])
