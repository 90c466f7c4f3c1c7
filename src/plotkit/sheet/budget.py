"""Thinning a sheet until its plot fits a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from plotkit.draw.composition import Values
from plotkit.draw.context import Thinning
from plotkit.drawing import Drawing
from plotkit.errors import InputError, Key, Subject, join_messages, say
from plotkit.machines.stats import exact_duration
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.marks import MAX_ITERATIONS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.sheet.advice import warn_of_lost_pictures
from plotkit.sheet.finished import Sheet
from plotkit.sheet.stages import over_budget

# Shares of the budget: the least that will do, and what each guess aims at.
_ENOUGH, _AIM = 0.93, 0.968
_MOST_GUESSES = 12
# Where the time follows the share less than this, as it does once dots fuse, the search leaps.
_FLAT, _LEAP = 0.15, 0.2
_FAIR = 1 / 3
_THINNEST = Thinning(0, MAX_ITERATIONS)


@dataclass(frozen=True)
class Trial:
    """A recipe, drawn."""

    recipe: Recipe
    #: Cleaned and fused, for a gang to take.
    prepared: Drawing
    sheet: Sheet

    @property
    def seconds(self) -> float:
        return self.sheet.stats.seconds


def within_budget(
    budget: str,
    whole: Trial,
    thinned: Callable[[Thinning], Values],
    draw: Callable[[Values], Trial],
) -> tuple[Trial, list[str]]:
    """The trial that uses most of the budget, and warnings that say what it changed."""
    most = parsing.seconds(budget)
    if whole.seconds <= most:
        return whole, []
    search = _Search(most, whole, thinned, draw)
    search.run()
    if search.best is None:
        raise over_budget(budget, search.least, whole.sheet.plotter.profile)
    trial, values = search.best
    is_well_under = trial.seconds < _ENOUGH * most
    words = say(
        "the budget of {} thins the sheet from {}: {}.{}",
        budget,
        f"{exact_duration(whole.seconds)} to {exact_duration(trial.seconds)}",
        join_messages("; ", _changes(whole.recipe, values)),
        " That is well under, since a plain curve changes only by whole iterations."
        * is_well_under,
    )
    return trial, [*warn_of_lost_pictures(whole.recipe, whole.sheet, trial.sheet, most), words]


def _changes(recipe: Recipe, values: Values) -> Iterator[str]:
    def shown(value: object) -> str:
        return ",".join(map(str, value)) if isinstance(value, list) else f"{value:,}"

    for index, own in values.items():
        layer = recipe.layers[index]
        keys = join_messages(", ", (Key(str(key[-1]), shown(value)) for key, value in own.items()))
        about = Subject(key=("layers", index, layer.kind))
        yield say("{}layer {} gets {}", about, repr(layer.name), keys)


class _Search:
    """Whole iterations first, then the share of dots or ink, by the times measured so far."""

    def __init__(
        self,
        most: float,
        whole: Trial,
        thinned: Callable[[Thinning], Values],
        draw: Callable[[Values], Trial],
    ) -> None:
        self._most, self._whole, self._thinned, self._draw = most, whole.seconds, thinned, draw
        self._known = {repr({}): whole.seconds}
        self.best: tuple[Trial, Values] | None = None

    @property
    def least(self) -> float:
        return min(self._known.values())

    def run(self) -> None:
        wanted = _AIM * self._most / self._whole
        steps = min(int(-math.log(wanted, Thinning.STEP)), MAX_ITERATIONS)
        # Rather than lose nearly all the dots to spare a curve, try that one iteration coarser.
        has_curves = self._thinned(Thinning(1, steps + 1)) != self._thinned(Thinning(1, steps))
        if has_curves and not self._tune(steps, wanted, wanted * _FAIR):
            steps += 1
        tried = set()
        while 0 <= steps <= MAX_ITERATIONS and steps not in tried and not self._is_done:
            tried.add(steps)
            if self._tune(steps, wanted):
                steps -= 1
            elif self.best or math.isinf(floor := self._seconds(_THINNEST)) or floor <= self._most:
                steps += 1
            else:
                return

    @property
    def _is_done(self) -> bool:
        return self.best is not None and self.best[0].seconds >= _ENOUGH * self._most

    def _tune(self, steps: int, share: float, least: float = 0) -> bool:
        """Whether some share fits, with curves so much coarser."""
        is_whole = not self._thinned(Thinning(1, steps))
        over = [(1.0, self._whole)] if is_whole else []
        under: list[tuple[float, float]] = []
        seen = set()
        for _ in range(_MOST_GUESSES):
            thinning = Thinning(share, steps)
            if (key := repr(self._thinned(thinning))) in seen or share < least:
                break
            seen.add(key)
            seconds = self._seconds(thinning)
            if math.isinf(seconds):
                break
            (over if seconds > self._most else under).append((share, seconds))
            if self._is_done:
                break
            share = min(_next_share(over, under, _AIM * self._most), 1)
        return bool(under)

    def _seconds(self, thinning: Thinning) -> float:
        """Infinite for a sheet that is too thin to draw."""
        values = self._thinned(thinning)
        if repr(values) not in self._known:
            try:
                trial = self._draw(values)
            except InputError:
                return self._known.setdefault(repr(values), math.inf)
            self._known[repr(values)] = trial.seconds
            if (self.best[0].seconds if self.best else 0) < trial.seconds <= self._most:
                self.best = trial, values
        return self._known[repr(values)]


def _next_share(
    over: list[tuple[float, float]], under: list[tuple[float, float]], aim: float
) -> float:
    """Each list holds shares with their times, the nearest to the other list last."""
    if over and under:
        low, high = under[-1][0], over[-1][0]
        nearest = sorted([*over[-2:], *under[-2:]], key=lambda x: abs(math.log(x[1] / aim)))
        for pair in (nearest[:2], [under[-1], over[-1]]):
            share = _along(pair, aim)
            if low < share < high and _slope(pair) > _FLAT:
                return share
        return low + (high - low) * (aim - under[-1][1]) / (over[-1][1] - under[-1][1])
    points = over or under
    share, seconds = points[-1]
    if len(points) == 1:
        return share * aim / seconds
    if _slope(points[-2:]) > _FLAT:
        return max(_along(points[-2:], aim), share * min(_LEAP, aim / seconds))
    return share * min(_LEAP, aim / seconds) if over else share / _LEAP


def _slope(pair: list[tuple[float, float]]) -> float:
    """The power of the share that the time follows."""
    (a, time_a), (b, time_b) = pair
    return math.log(time_b / time_a) / math.log(b / a)


def _along(pair: list[tuple[float, float]], aim: float) -> float:
    share, seconds = pair[0]
    return float(share * (aim / seconds) ** (1 / max(_slope(pair), _FLAT)))
