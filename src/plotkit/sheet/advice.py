"""Advice on a plot that takes too long, or that a budget has thinned too far."""

import math
from collections.abc import Iterator
from dataclasses import replace

from plotkit.errors import Fix, Subject, say
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.sheet.finished import Sheet

# A picture is lost once it keeps less than this share of its detail.
_LOST = 0.45
# It mostly survives in this share of its whole time.
_ENOUGH_TIME = 0.25
# An engraving takes about this share of the time of dots, and time follows area to this power.
_ENGRAVED_DOTS, _BY_AREA = 0.55, 0.85
_SMALLER_PAPERS = ("a1", "a2", "a3", "a4", "a5", "a6", "a7")


def advise_on_dots(recipe: Recipe) -> str:
    """Say what to draw in place of a sheet's dots, if it has any."""
    shown = [(index, x) for index, x in enumerate(recipe.layers) if not x.hidden]
    stipples = [(x.stipple.join, index) for index, x in shown if x.stipple]
    if stipples:
        is_joined, index = min(stipples)
        join = "" if is_joined else say(", or {}", Fix("join", True, "`join`", "turn on"))
        return say("{}{}{}.", _about(recipe, index), _engrave_instead("stipple"), join)
    for index in (index for index, x in shown if x.chaos and not x.chaos.engrave):
        fix = replace(_engrave_instead("chaos"), typed="turn on `engrave`, or add --engrave")
        return say("{}{}.", _about(recipe, index), fix)
    return ""


def warn_of_lost_pictures(
    recipe: Recipe, whole: Sheet, thinned: Sheet, most: float
) -> Iterator[str]:
    """`most` is the budget, in seconds."""
    details = {match.layer: match.detail for match in whole.matches}
    places = {layer.name: index for index, layer in enumerate(recipe.layers)}
    needed = _ENOUGH_TIME * whole.stats.seconds
    for match in thinned.matches:
        index, detail = places.get(match.layer), details.get(match.layer)
        if index is None or not detail or (match.detail or 0) >= _LOST * detail:
            continue
        quicker = _find_quicker_way(recipe, index, most / needed)
        longer = allow_time(max(needed, 2 * most))
        yield say(
            "{}in so short a time the picture is lost. To keep it, {}.",
            replace(_about(recipe, index), typed=f"layer {match.layer!r}"),
            say("{}, or {}", quicker, longer) if quicker else longer,
        )


def allow_time(seconds: float) -> Fix:
    minutes = math.ceil(seconds / 60)
    words = f"allow {minutes} min"
    return Fix("budget", f"{minutes}min", words, shown=words)


def _find_quicker_way(recipe: Recipe, index: int, share: float) -> Fix | None:
    """Find the style and the largest paper that need only this share of the time."""
    kind, area = recipe.layers[index].kind, math.prod(recipe.page.dimensions)
    fitting = area * (share / (_ENGRAVED_DOTS if kind == "stipple" else 1)) ** (1 / _BY_AREA)
    style = None if kind == "engrave" else _engrave_instead(kind)
    if fitting >= area:
        return style
    paper = next((name for name in _SMALLER_PAPERS if math.prod(PAPERS[name]) <= fitting), None)
    if paper is None:
        return None
    words = f"{paper.upper()} paper"
    smaller = Fix("page.size", paper, f"use {words}", shown=f"use {words}")
    if style is None:
        return smaller
    typed, shown = f"{style.typed}, on {words}", f"{style.shown} on {words}"
    return replace(style, typed=typed, shown=shown, also=smaller)


def _engrave_instead(kind: str) -> Fix:
    typed = f"use `engrave` in place of `{kind}`"
    return Fix("style", "engraving", typed, shown="draw it as an engraving")


def _about(recipe: Recipe, index: int) -> Subject:
    layer = recipe.layers[index]
    return Subject(key=("layers", index, layer.kind), layer=layer.name)
