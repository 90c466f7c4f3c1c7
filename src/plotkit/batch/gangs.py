"""Sorting a batch's sheets into gangs that share paper."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from plotkit.export.naming import sheet_name
from plotkit.finish.gang import layout_for
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe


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
