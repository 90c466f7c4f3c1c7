"""A recipe's text, with all that another process needs to draw it."""

from dataclasses import dataclass, replace

from plotkit.draw.composition import Planner
from plotkit.draw.layers import plan_layer
from plotkit.errors import InputError
from plotkit.files.inputs import Inputs
from plotkit.preview.editing.sweeps import trouble_with_sweep
from plotkit.recipe.loading import only, parse
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.sweep import sweep_of
from plotkit.sheet.job import Job

MAX_POINTS = 3_000_000
# Before it is drawn, a toned curve is counted as if it were dark all over.
_SLACK = 4


@dataclass(frozen=True)
class Source:
    text: str
    name: str
    inputs: Inputs
    #: `seed: random` holds still, or a download would not be the picture on screen.
    seed: int
    #: Which sheet of an edition to draw, from 0. With None, it is the recipe without its sweep.
    sheet: int | None = None

    def with_text(self, text: str) -> "Source":
        return replace(self, text=text)

    def raw(self) -> RawRecipe:
        raw = only(parse(self.text, self.name, self.inputs))
        return raw.set("seed", self.seed) if raw.wants_seed else raw

    def shown(self) -> RawRecipe:
        """A sweep that is at fault has no sheets, but its recipe can still be drawn and mended."""
        raw = self.raw()
        if self.sheet is None or not raw.data.get("sweep") or trouble_with_sweep(raw):
            return raw
        sweep = sweep_of(raw)
        sheet = sweep.sheet(min(max(self.sheet, 0), len(sweep) - 1))
        return sheet.set("seed", self.seed) if sheet.wants_seed else sheet

    def job(self, planner: Planner = plan_layer) -> Job:
        return checked(Job(self.shown(), planner))


def checked(job: Job) -> Job:
    check_points(job.composition.points // _SLACK)
    return job


def check_points(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"the preview shows up to {MAX_POINTS:,} points. Save, and use `plotkit render`."
        )
