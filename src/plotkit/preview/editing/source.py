"""A recipe's text, with everything that another process needs to read and draw it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from plotkit.draw.composition import Planner
from plotkit.draw.layers import plan_layer
from plotkit.errors import InputError, get_message
from plotkit.files.inputs import Inputs, Reader
from plotkit.recipe.loading import parse_recipes, require_one
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.sweep import Sweep, read_sweep
from plotkit.recipe.yaml_text import read_documents
from plotkit.sheet.job import Job

#: The unchecked keys and values of a recipe, or of one of its sections.
Keys = dict[str, Any]
#: A function that gives the content of a file that a recipe names.
Read = Callable[[str], bytes]

_MAX_POINTS = 3_000_000
# An estimate may exceed the limit by this factor, since it counts a toned curve as dark all over.
_SLACK = 4
_SHEETS_CHECKED = 12


@dataclass(frozen=True)
class Source:
    text: str
    name: str
    inputs: Inputs
    #: The number that `seed: random` stands for, so that a download is the picture on screen.
    seed: int
    #: Which sheet of an edition to draw, from 0. None means the recipe without its sweep.
    sheet: int | None = None

    def with_text(self, text: str) -> "Source":
        return replace(self, text=text)

    def read_file(self, name: str) -> bytes:
        return Reader(self.inputs).read(name)

    def parse(self) -> list[RawRecipe]:
        """Read every recipe in the text, and leave `seed: random` as it is."""
        return parse_recipes(self.text, self.name, self.inputs)

    def read_raw(self) -> RawRecipe:
        return self.pin_seed(require_one(self.parse()))

    def read_recipe(self) -> Recipe:
        return self.read_raw().validate()

    def read_keys(self) -> Keys:
        """Read the recipe's keys. An empty text has none, and is no error here."""
        return self.read_raw().data if read_documents(self.text, self.name) else {}

    def read_shown_sheet(self) -> RawRecipe:
        """Read the chosen sheet. If the sweep has a fault, give the recipe itself, to be mended."""
        raw = self.read_raw()
        if self.sheet is None or (sweep := find_sound_sweep(raw)) is None:
            return raw
        return self.pin_seed(sweep.pick_sheet(min(max(self.sheet, 0), len(sweep) - 1)))

    def pin_seed(self, raw: RawRecipe) -> RawRecipe:
        """Put this source's number in place of `seed: random`."""
        return raw.set("seed", self.seed) if raw.wants_seed else raw

    def make_job(self, planner: Planner = plan_layer) -> Job:
        return check_job_size(Job(self.read_shown_sheet(), planner))


def check_job_size(job: Job) -> Job:
    """Refuse a job that is sure to be too large for the page, before it is drawn."""
    check_points(job.composition.points // _SLACK)
    return job


def check_points(count: int) -> None:
    if count > _MAX_POINTS:
        raise InputError(
            f"the preview shows up to {_MAX_POINTS:,} points. Save, and use `plotkit render`."
        )


def find_sound_sweep(raw: RawRecipe) -> Sweep | None:
    """Give the recipe's sweep, unless it has none or that has a fault."""
    with suppress(InputError):
        return _check_sweep(raw)
    return None


def find_sweep_fault(raw: RawRecipe) -> str | None:
    try:
        _check_sweep(raw)
    except InputError as error:
        return get_message(error)
    return None


def _check_sweep(raw: RawRecipe) -> Sweep | None:
    """Read the recipe's sweep, if it has one. For speed, check only the first sheets."""
    if not raw.data.get("sweep"):
        return None
    sweep = read_sweep(raw)
    for sheet in islice(sweep, _SHEETS_CHECKED):
        sheet.validate()
    return sweep
