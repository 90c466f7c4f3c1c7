"""Thinning a sheet until its plot fits a time, and advice on quicker ways to draw it.

Each kind of layer says in its `Plan` how it thins. The search here only chooses how far, by drawing
and timing the sheet. The SVG records the values that were found and not the budget, so a better
estimate in a later release changes no picture.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from plotkit.draw.context import Thinning
from plotkit.drawing import Drawing
from plotkit.errors import Fix, InputError, Key, Subject, join_messages, say
from plotkit.machines.profiles import Profile
from plotkit.machines.stats import format_exact_duration
from plotkit.recipe.fields import format_value
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.marks import MAX_ITERATIONS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.sheet.export import Sheet

if TYPE_CHECKING:
    from plotkit.draw.composition import Values

# The search ends at a sheet that uses this share of the budget.
_ENOUGH = 0.93
# Each guess aims at this share.
_AIM = 0.968
_MOST_GUESSES = 12
# Once dots fuse, the time hardly follows the share of ink. It counts as flat if it grows by a lower
# power of the share than this.
_FLAT = 0.15
# Where the time is flat, the search multiplies or divides the share by this.
_LEAP = 0.2
# To spare a curve, the dots may fall to this part of their fair share, and no further.
_FAIR = 1 / 3
_THINNEST = Thinning(0, MAX_ITERATIONS)

# A picture counts as lost once it keeps less than this share of its detail.
_LOST = 0.45
# A picture mostly survives if it gets this share of the time that it would take unthinned.
_ENOUGH_TIME = 0.25
# An engraving takes about this share of the time of dots. Time grows as area to this power.
_ENGRAVED_DOTS, _BY_AREA = 0.55, 0.85
_SMALLER_PAPERS = ("a1", "a2", "a3", "a4", "a5", "a6", "a7")


@dataclass(frozen=True)
class Trial:
    """A recipe, and the sheet that it drew."""

    recipe: Recipe
    #: The optimised drawing, before finishing. A gang is made of these.
    ink: Drawing
    sheet: Sheet

    @property
    def seconds(self) -> float:
        return self.sheet.stats.seconds


def meet_budget(
    budget: str,
    whole: Trial,
    reduce_ink: Callable[[Thinning], Values],
    draw: Callable[[Values], Trial],
) -> tuple[Trial, list[str]]:
    """Find the trial that uses most of the budget, with warnings that say what was changed.

    `whole` is the sheet as it was asked for. `reduce_ink` gives the recipe's new values for a
    thinning, and `draw` draws the sheet with those.
    """
    most = parsing.read_seconds(budget)
    if whole.seconds <= most:
        return whole, []
    search = _Search(most, whole, reduce_ink, draw)
    search.run()
    if search.best is None:
        raise refuse_budget(budget, search.least, whole.sheet.plotter.profile)
    trial, values = search.best
    is_well_under = trial.seconds < _ENOUGH * most
    words = say(
        "the budget of {} thins the sheet from {}: {}.{}",
        budget,
        f"{format_exact_duration(whole.seconds)} to {format_exact_duration(trial.seconds)}",
        join_messages("; ", _describe_changes(whole.recipe, values)),
        " That is well under, since a plain curve changes only by whole iterations."
        * is_well_under,
    )
    return trial, [*_warn_of_lost_pictures(whole.recipe, whole.sheet, trial.sheet, most), words]


def refuse_budget(budget: str, least: float, profile: Profile) -> InputError:
    """Make the refusal for a sheet that takes `least` seconds at its quickest."""
    return InputError(
        say(
            "{} cannot be met: the quickest this sheet can be is {} on the {}, since only curves, "
            "dots and shading can be drawn with less ink, if no grid varies them. {}, or leave "
            "something out.",
            budget,
            format_exact_duration(least),
            profile.name,
            replace(allow_time(least), typed="Allow more time"),
        ),
        ("budget",),
    )


def advise_on_dots(recipe: Recipe) -> str:
    """Say what to draw in place of a sheet's dots, if it has any."""
    shown = [(index, x) for index, x in enumerate(recipe.layers) if not x.hidden]
    stipples = [(x.stipple.join, index) for index, x in shown if x.stipple]
    if stipples:
        is_joined, index = min(stipples)
        join = "" if is_joined else say(", or {}", Fix("join", True, "`join`", "turn on"))
        return say("{}{}{}.", _refer_to_layer(recipe, index), _offer_engraving("stipple"), join)
    for index in (index for index, x in shown if x.chaos and not x.chaos.engrave):
        fix = replace(_offer_engraving("chaos"), typed="turn on `engrave`, or add --engrave")
        return say("{}{}.", _refer_to_layer(recipe, index), fix)
    return ""


def allow_time(seconds: float) -> Fix:
    """Make the fix that raises the budget to this time, in whole minutes."""
    minutes = math.ceil(seconds / 60)
    words = f"allow {minutes} min"
    return Fix("budget", f"{minutes}min", words, shown=words)


class _Guess(NamedTuple):
    """A share of the dots or ink, and the time that the sheet took with it."""

    share: float
    seconds: float


class _Search:
    """A search through the iterations that curves lose, and for each, the share of dots or ink."""

    def __init__(
        self,
        most: float,
        whole: Trial,
        reduce_ink: Callable[[Thinning], Values],
        draw: Callable[[Values], Trial],
    ) -> None:
        self._most, self._whole, self._reduce_ink, self._draw = (
            most,
            whole.seconds,
            reduce_ink,
            draw,
        )
        #: The seconds for each set of values that has been tried.
        self._known = {repr({}): whole.seconds}
        self.best: tuple[Trial, Values] | None = None

    @property
    def least(self) -> float:
        return min(self._known.values())

    def run(self) -> None:
        wanted = _AIM * self._most / self._whole
        steps = min(int(-math.log(wanted, Thinning.STEP)), MAX_ITERATIONS)
        # If sparing the curves would cost nearly all the dots, start one iteration coarser.
        has_curves = self._reduce_ink(Thinning(1, steps + 1)) != self._reduce_ink(
            Thinning(1, steps)
        )
        if has_curves and not self._tune_share(steps, wanted, wanted * _FAIR):
            steps += 1
        tried = set()
        while 0 <= steps <= MAX_ITERATIONS and steps not in tried and not self._is_done:
            tried.add(steps)
            if self._tune_share(steps, wanted):
                steps -= 1
            elif self.best or self._may_fit_at_all():
                steps += 1
            else:
                return

    @property
    def _is_done(self) -> bool:
        return self.best is not None and self.best[0].seconds >= _ENOUGH * self._most

    def _may_fit_at_all(self) -> bool:
        """Say whether the thinnest sheet fits, or is too thin to draw and so tells nothing."""
        seconds = self._time_thinning(_THINNEST)
        return math.isinf(seconds) or seconds <= self._most

    def _tune_share(self, steps: int, share: float, least: float = 0) -> bool:
        """Say whether the sheet can meet the budget once each curve loses `steps` iterations.

        The guesses start at `share`, and go no lower than `least`.
        """
        is_whole = not self._reduce_ink(Thinning(1, steps))
        over = [_Guess(1.0, self._whole)] if is_whole else []
        under: list[_Guess] = []
        seen = set()
        for _ in range(_MOST_GUESSES):
            thinning = Thinning(share, steps)
            if (key := repr(self._reduce_ink(thinning))) in seen or share < least:
                break
            seen.add(key)
            seconds = self._time_thinning(thinning)
            if math.isinf(seconds):
                break
            (over if seconds > self._most else under).append(_Guess(share, seconds))
            if self._is_done:
                break
            share = min(_guess_share(over, under, _AIM * self._most), 1)
        return bool(under)

    def _time_thinning(self, thinning: Thinning) -> float:
        """Time a thinning, and keep it if it is the best. One too thin to draw takes for ever."""
        values = self._reduce_ink(thinning)
        if repr(values) not in self._known:
            try:
                trial = self._draw(values)
            except InputError:
                return self._known.setdefault(repr(values), math.inf)
            self._known[repr(values)] = trial.seconds
            if (self.best[0].seconds if self.best else 0) < trial.seconds <= self._most:
                self.best = trial, values
        return self._known[repr(values)]


def _guess_share(over: list[_Guess], under: list[_Guess], aim: float) -> float:
    """Guess the share that takes `aim` seconds, from the guesses over and under the budget.

    In each list, the guess that came nearest to the budget is last.
    """
    if over and under:
        low, high = under[-1], over[-1]
        nearest = sorted([*over[-2:], *under[-2:]], key=lambda x: abs(math.log(x.seconds / aim)))
        for pair in (nearest[:2], [low, high]):
            share = _extrapolate_share(pair, aim)
            if low.share < share < high.share and _find_power(pair) > _FLAT:
                return share
        gap = high.share - low.share
        return low.share + gap * (aim - low.seconds) / (high.seconds - low.seconds)
    guesses = over or under
    share, seconds = guesses[-1]
    if len(guesses) == 1:
        return share * aim / seconds
    if _find_power(guesses[-2:]) > _FLAT:
        return max(_extrapolate_share(guesses[-2:], aim), share * min(_LEAP, aim / seconds))
    return share * min(_LEAP, aim / seconds) if over else share / _LEAP


def _find_power(pair: list[_Guess]) -> float:
    """Find the power of the share by which the time grows between two guesses."""
    (a, time_a), (b, time_b) = pair
    return math.log(time_b / time_a) / math.log(b / a)


def _extrapolate_share(pair: list[_Guess], aim: float) -> float:
    """Follow the power law through two guesses to the share that takes `aim` seconds."""
    share, seconds = pair[0]
    return float(share * (aim / seconds) ** (1 / max(_find_power(pair), _FLAT)))


def _describe_changes(recipe: Recipe, values: Values) -> Iterator[str]:
    def show(value: object) -> str:
        if isinstance(value, list):
            return ",".join(map(format_value, value))
        return "none" if value is None else f"{value:,}"

    for index, own in values.items():
        layer = recipe.layers[index]
        keys = join_messages(", ", (Key(str(key[-1]), show(value)) for key, value in own.items()))
        about = Subject(key=("layers", index, layer.kind))
        yield say("{}layer {} gets {}", about, repr(layer.name), keys)


def _warn_of_lost_pictures(
    recipe: Recipe, whole: Sheet, thinned: Sheet, most: float
) -> Iterator[str]:
    """Warn of each picture that loses its detail to a budget of `most` seconds."""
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
            replace(_refer_to_layer(recipe, index), typed=f"layer {match.layer!r}"),
            say("{}, or {}", quicker, longer) if quicker else longer,
        )


def _find_quicker_way(recipe: Recipe, index: int, share: float) -> Fix | None:
    """Find the style and the largest paper that need only this share of the time."""
    kind, area = recipe.layers[index].kind, math.prod(recipe.page.dimensions)
    fitting = area * (share / (_ENGRAVED_DOTS if kind == "stipple" else 1)) ** (1 / _BY_AREA)
    style = None if kind == "engrave" else _offer_engraving(kind)
    if fitting >= area:
        return style
    papers = (name for name in _SMALLER_PAPERS if math.prod(parsing.PAPERS[name]) <= fitting)
    if (paper := next(papers, None)) is None:
        return None
    words = f"{paper.upper()} paper"
    smaller = Fix("page.size", paper, f"use {words}", shown=f"use {words}")
    if style is None:
        return smaller
    typed, shown = f"{style.typed}, on {words}", f"{style.shown} on {words}"
    return replace(style, typed=typed, shown=shown, also=smaller)


def _offer_engraving(kind: str) -> Fix:
    typed = f"use `engrave` in place of `{kind}`"
    return Fix("style", "engraving", typed, shown="draw it as an engraving")


def _refer_to_layer(recipe: Recipe, index: int) -> Subject:
    layer = recipe.layers[index]
    return Subject(key=("layers", index, layer.kind), layer=layer.name)
