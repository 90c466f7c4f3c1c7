"""A recipe's text, with all that another process needs to draw it."""

from dataclasses import dataclass, replace

from plotkit.compose.composition import Planner
from plotkit.errors import InputError
from plotkit.files.inputs import Inputs
from plotkit.layers import plan_layer
from plotkit.pipeline.job import Job
from plotkit.recipe.loading import only, parse
from plotkit.recipe.raw import RawRecipe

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

    def with_text(self, text: str) -> "Source":
        return replace(self, text=text)

    def raw(self) -> RawRecipe:
        raw = only(parse(self.text, self.name, self.inputs))
        return raw.set("seed", self.seed) if raw.wants_seed else raw

    def job(self, planner: Planner = plan_layer) -> Job:
        job = Job(self.raw(), planner)
        check_points(job.composition.points // _SLACK)
        return job


def check_points(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"the preview shows up to {MAX_POINTS:,} points. Save, and use `plotkit render`."
        )
