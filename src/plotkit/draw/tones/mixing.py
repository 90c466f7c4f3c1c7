"""How inks mix on paper, and how much of each comes closest to a colour.

Colours are mixed through a table: the inks are solved for at a few thousand colours, and blended
between those. The model takes inks to overlap by chance, as the previews draw them, and
`curve/screens.py` turns each pen's curve to make that true. Before that, a picture's colours are
brought within the lightness that the inks reach on their paper.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from plotkit.geometry.color import measure_differences, to_lab
from plotkit.geometry.strokes import Indices, Numbers

# The contrast that is left at the far end of the shadows or highlights, where there is room.
_LEAST_SLOPE = 0.3
_SHARPEST_BEND = 6

# Mixes are found at this many steps of each channel, and blended between, so none shows as a band.
_STEPS = 16
# Where a colour is out of reach, its lightness matters more than its chroma and hue.
_WEIGHTS = np.array([2.0, 1, 1])
# What covering the paper once costs, beside a squared difference of colour. The second is the cost
# of the cover's square, which makes one mix give way to the next gradually.
_INK_COST, _SQUARED_INK_COST = 8.0, 3.0
# The step in cover with which slopes are measured.
_NUDGE = 1e-4
# To choose inks: how many of the picture's colours count, and the most sets of inks to try in full.
_SWATCHES, _ALL_TRIED = 96, 130


@dataclass(frozen=True, eq=False)
class Inks:
    """Some inks on their paper."""

    #: The red, green and blue of each ink.
    colors: Numbers
    paper: Numbers
    #: Whether the inks add light where they overlap, as on dark paper. Otherwise they take it away.
    adds_light: bool
    #: The largest share of the paper that each can cover.
    most: Numbers

    def __len__(self) -> int:
        return len(self.colors)

    def take(self, which: list[int]) -> "Inks":
        return Inks(self.colors[which], self.paper, self.adds_light, self.most[which])

    def mix(self, covers: Numbers) -> Numbers:
        """Give the mean colour where each ink covers this share of the paper."""
        colors, paper = self._as_filters(self.colors), self._as_filters(self.paper)
        passed, bare = np.ones(3), np.ones(1)
        for index, color in enumerate(colors):
            cover = covers[..., index, None]
            passed = passed * (1 - cover * (1 - color))
            bare = bare * (1 - cover)
        # Ink hides the paper, so the paper's colour counts only where it is bare.
        return self._as_filters(passed + (paper - 1) * bare)

    def list_overprints(self) -> Numbers:
        """Give a row for each set of inks, with 1 for those in it. Bit k of its index is ink k."""
        return (np.arange(1 << len(self))[:, None] >> np.arange(len(self)) & 1).astype(float)

    def _as_filters(self, colors: Numbers) -> Numbers:
        """Give the negative if the inks add light, since that is taking light from the negative."""
        return 1 - colors if self.adds_light else colors


def separate_colors(colors: Numbers, inks: Inks) -> Numbers:
    """Give the share of the paper that each ink should cover, for each colour."""
    shape = (_STEPS + 1,) * 3
    corners, weights = _find_tetrahedra(colors.reshape(-1, 3))
    needed = np.flatnonzero(np.bincount(corners.ravel()))
    wanted = to_lab(np.column_stack(np.unravel_index(needed, shape)) / _STEPS)
    darkest, lightest = _measure_lightness_range(inks)
    # The less lightness the inks span, the more each step of it must count.
    emphasis = _WEIGHTS * (1 / max(lightest - darkest, 0.1) ** 1.5, 1, 1)
    table = np.zeros((np.prod(shape), len(inks)))
    table[needed] = _find_closest_mixes(
        _bring_within_reach(wanted, inks), inks, emphasis, rounds=9
    ).round(3)

    covers = np.zeros((len(corners), len(inks)))
    for corner, weight in zip(corners.T, weights.T, strict=True):
        covers += weight[:, None] * table.take(corner, axis=0)
    return covers.reshape(*colors.shape[:-1], len(inks))


def choose_best_inks(colors: Numbers, inks: Inks, count: int) -> list[int]:
    """Choose the `count` inks that mix these colours best, and give their indices in order.

    Where there are too many sets to try, inks are added one by one, then swapped while that helps.
    """
    swatches, weights = _find_swatches(colors.reshape(-1, 3))

    @cache
    def measure_miss(chosen: frozenset[int]) -> float:
        some = inks.take(sorted(chosen))
        mixed = to_lab(some.mix(_find_closest_mixes(swatches, some, _WEIGHTS, rounds=6)))
        return float(
            weights @ np.linalg.norm(_WEIGHTS * measure_differences(mixed, swatches), axis=1)
        )

    def add_best_ink(chosen: frozenset[int]) -> frozenset[int]:
        return min(
            (chosen | {ink} for ink in range(len(inks)) if ink not in chosen), key=measure_miss
        )

    if math.comb(len(inks), count) <= _ALL_TRIED:
        sets = [frozenset(some) for some in combinations(range(len(inks)), count)]
        winner = min(sets, key=measure_miss)
        return sorted(winner)
    best: frozenset[int] = frozenset()
    for _ in range(count):
        best = add_best_ink(best)
    while True:
        swapped = min((add_best_ink(best - {ink}) for ink in sorted(best)), key=measure_miss)
        if measure_miss(swapped) >= measure_miss(best):
            return sorted(best)
        best = swapped


def _measure_lightness_range(inks: Inks) -> tuple[float, float]:
    """Give the lightness of the darkest mix and of the lightest, from 0 to 1."""
    reached = to_lab(inks.mix(inks.list_overprints() * inks.most))[:, 0] / 100
    return float(reached.min()), float(reached.max())


def _bring_within_reach(lab: Numbers, inks: Inks) -> Numbers:
    """Turn black and white into the darkest and lightest mixes, moving the mid-tones least."""
    darkest, lightest = _measure_lightness_range(inks)
    ramp = np.linspace(0, 1, 256)
    lowered = 1 - _lift_shadows(1 - ramp, 1 - lightest)
    floor = float(np.interp(darkest, lowered, ramp))
    lightness = 100 * np.interp(_lift_shadows(lab[..., 0] / 100, floor), ramp, lowered)

    # The eye takes tinted paper for white or black, so no ink is spent on cancelling its tint.
    paper = to_lab(inks.paper)
    nearness = 1 - np.abs(lightness - paper[0]) / max(100 * (lightest - darkest), 1)
    tint = paper[1:] * nearness.clip(0, 1)[..., None] ** 4
    return np.concatenate([lightness[..., None], lab[..., 1:] + tint], axis=-1)


def _lift_shadows(values: Numbers, floor: float) -> Numbers:
    """Raise 0 to the floor and leave 1 where it is, along a curve that always climbs."""
    bend = min(max((1 - _LEAST_SLOPE) / max(floor, 1e-6), 1), _SHARPEST_BEND)
    lifted: Numbers = values + floor * (1 - values).clip(0, 1) ** bend
    return lifted


def _find_tetrahedra(colors: Numbers) -> tuple[Indices, Numbers]:
    """Give the four table entries round each colour, and their weights. Greys get only greys."""
    at = colors.clip(0, 1) * _STEPS
    cell = np.minimum(at.astype(np.intp), _STEPS - 1)
    strides = np.array([(_STEPS + 1) ** 2, _STEPS + 1, 1])
    # Walk from the cell's darkest corner to its lightest, along the furthest channel first.
    order = np.argsort(cell - at, axis=1, kind="stable")
    corners = np.column_stack([cell @ strides, strides[order]]).cumsum(axis=1)
    weights = -np.diff(np.take_along_axis(at - cell, order, axis=1), prepend=1, append=0)
    return corners, weights


def _find_swatches(colors: Numbers) -> tuple[Numbers, Numbers]:
    """Give the commonest colours in Lab, and how much of the picture each stands for."""
    _, group, sizes = np.unique(
        (colors * 7.999).astype(np.intp) @ (64, 8, 1), return_inverse=True, return_counts=True
    )
    means = np.column_stack([np.bincount(group, channel) for channel in colors.T]) / sizes[:, None]
    commonest = np.argsort(-sizes, kind="stable")[:_SWATCHES]
    return to_lab(means[commonest]), sizes[commonest] / len(colors)


def _find_closest_mixes(wanted: Numbers, inks: Inks, weights: Numbers, rounds: int) -> Numbers:
    """Find the covers that come closest to each Lab colour.

    The search grows stricter in stages, or it would stick at the first mix that fits, however
    wasteful.
    """
    covers = np.zeros((len(wanted), len(inks)))
    for strictness in (0.08, 0.3, 1):
        _improve_mixes(covers, wanted, inks, strictness * weights, rounds)
    return covers


def _improve_mixes(
    covers: Numbers, wanted: Numbers, inks: Inks, weights: Numbers, rounds: int
) -> None:
    """Improve the covers in place by Levenberg-Marquardt, for all these Lab colours at once."""

    def measure_misses(covers: Numbers) -> Numbers:
        weighted: Numbers = weights * measure_differences(to_lab(inks.mix(covers)), wanted)
        return weighted

    def sum_costs(covers: Numbers, missed: Numbers) -> Numbers:
        ink = _INK_COST * covers + _SQUARED_INK_COST * covers**2
        total: Numbers = (missed**2).sum(axis=1) + ink.sum(axis=1)
        return total

    each = np.eye(len(inks))
    missed, damping = measure_misses(covers), np.full(len(wanted), 2 * weights[0] ** 2 + 1)
    for _ in range(rounds):
        slopes = ((measure_misses(covers + _NUDGE * each[:, None]) - missed) / _NUDGE).transpose(
            1, 0, 2
        )
        uphill = np.einsum("mkc,mc->mk", slopes, missed)
        uphill += _INK_COST / 2 + _SQUARED_INK_COST * covers
        # An ink that would go past none, or past its most, sits this round out.
        is_free = np.where(uphill > 0, covers > 0, covers < inks.most)
        slopes = slopes * is_free[..., None]
        stiffness = (_SQUARED_INK_COST + damping)[:, None, None] * each
        curvature = np.einsum("mkc,mjc->mkj", slopes, slopes) + stiffness
        step = np.linalg.solve(curvature, (uphill * is_free)[..., None])[..., 0]

        tried = (covers - step).clip(0, inks.most)
        tried_missed = measure_misses(tried)
        is_better = sum_costs(tried, tried_missed) < sum_costs(covers, missed)
        covers[is_better], missed[is_better] = tried[is_better], tried_missed[is_better]
        damping *= np.where(is_better, 0.25, 10)
