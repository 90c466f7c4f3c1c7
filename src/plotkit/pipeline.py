"""The one road from a recipe to a plot."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from plotkit.compose.sheet import compose
from plotkit.optimize.layers import optimize_drawing
from plotkit.plot import Plot
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.loading import load_one
from plotkit.recipe.schema import Recipe


def render(recipe: str | os.PathLike[str] | Mapping[str, Any] | Recipe) -> Plot:
    """Draw one sheet from a YAML file, an SVG that plotkit wrote, a dict or a `Recipe`.

    Warnings go to the `plotkit` logger and stay in `Plot.warnings`.
    """
    if isinstance(recipe, str | os.PathLike):
        draft = load_one(Path(recipe))
    else:
        data = recipe.model_dump(mode="json") if isinstance(recipe, Recipe) else recipe
        draft = Draft(data).tidied()  # type: ignore[arg-type]
    plot = draw(draft)
    for warning in plot.warnings:
        logging.getLogger("plotkit").warning(warning)
    return plot


def draw(draft: Draft) -> Plot:
    draft = draft.seeded()
    recipe = draft.validate()
    with draft.blame():
        drawing = compose(recipe, draft.inputs)
    drawing = optimize_drawing(drawing, recipe.optimize, int(recipe.seed))
    return Plot(drawing, recipe, Embedded(recipe.model_dump(mode="json", exclude_none=True), {}))
