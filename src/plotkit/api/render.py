"""Drawing a sheet from Python."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from plotkit.pipeline.job import Job
from plotkit.plot import Plot
from plotkit.recipe.loading import extended, load_one
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe


def render(recipe: str | os.PathLike[str] | Mapping[str, Any] | Recipe) -> Plot:
    """Draw one sheet from a YAML file, an SVG that plotkit wrote, a dict or a `Recipe`.

    Warnings go to the `plotkit` logger and stay in `Plot.warnings`.
    """
    if isinstance(recipe, str | os.PathLike):
        raw = load_one(Path(recipe))
    elif isinstance(recipe, Recipe):
        raw = extended(RawRecipe(recipe.model_dump(mode="json", exclude_unset=True)))
    else:
        raw = extended(RawRecipe(recipe))  # type: ignore[arg-type]
    job = Job(raw)
    sheet = job.draw()
    plot = Plot(sheet, job.recipe, job.inputs)
    for warning in plot.warnings:
        logging.getLogger("plotkit").warning(warning)
    return plot
