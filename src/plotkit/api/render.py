"""Drawing a sheet from Python."""

import logging
import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from plotkit.export.destination import Destination
from plotkit.export.sheet import Sheet
from plotkit.pipeline.job import Job
from plotkit.plot import Plot
from plotkit.recipe.loading import extended, load_one
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe


def render(
    recipe: str | os.PathLike[str] | Mapping[str, Any] | Recipe, *, trust_gcode: bool = False
) -> Plot:
    """Draw one sheet from a YAML file, an SVG that plotkit wrote, a dict or a `Recipe`.

    Warnings go to the `plotkit` logger and stay in `Plot.warnings`. An SVG may bring G-code of its
    own, such as a `start`. Saving G-code then shows that in a refusal, unless you give
    `trust_gcode`.
    """
    if isinstance(recipe, str | os.PathLike):
        raw = load_one(Path(recipe))
    elif isinstance(recipe, Recipe):
        raw = extended(RawRecipe(recipe.model_dump(mode="json", exclude_unset=True)))
    else:
        raw = extended(RawRecipe(recipe))  # type: ignore[arg-type]
    job = Job(replace(raw, untrusted=()) if trust_gcode else raw)
    sheet = job.draw()
    redraw = partial(_draw_for, job.raw) if job.depends_on_machine else None
    plot = Plot(sheet, job.recipe, job.inputs, redraw)
    for warning in plot.warnings:
        logging.getLogger("plotkit").warning(warning)
    return plot


def _draw_for(raw: RawRecipe, target: Destination) -> Sheet:
    job = Job(raw)
    job.check(target)
    return job.draw()
