"""The one road from a recipe to a plot."""

import logging
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from plotkit.compose.sheet import compose
from plotkit.errors import InputError
from plotkit.optimize.clean import clean
from plotkit.plot import Plot
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import Embedded
from plotkit.recipe.loading import load
from plotkit.recipe.schema import Recipe


def render(recipe: str | os.PathLike[str] | Mapping[str, Any] | Recipe) -> Plot:
    """Draw one sheet from a YAML file, an SVG that plotkit wrote, a dict or a `Recipe`.

    Warnings go to the `plotkit` logger and stay in `Plot.warnings`.
    """
    if isinstance(recipe, str | os.PathLike):
        draft, *others = load(Path(recipe))
        if others:
            raise InputError(f"{recipe} holds several recipes. Use `plotkit render` for it.")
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
    layers = [replace(x, strokes=clean(x.strokes, x.pen.width / 30)) for x in drawing.layers]
    drawing = replace(drawing, layers=tuple(layers))
    return Plot(drawing, recipe, Embedded(recipe.model_dump(mode="json", exclude_none=True), {}))
