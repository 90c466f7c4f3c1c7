"""How many dots a tone needs and how densely they lie, given that dots overlap in the shadows.

Two numbers say how a given count of dots shows a tone. The depth is how much of the darkest paper
they cover, from 0 to 1. The stretch is an exponent on the darkness: above 1, it takes dots from
the mid-tones to deepen the shadows.
"""

from collections.abc import Callable, Sequence

import numpy as np

from plotkit.draw.tones.tone import Tone
from plotkit.errors import Fix, InputError, say
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Indices, Numbers
from plotkit.recipe.schema.marks import Stipple

#: Evenly spread dots never cover more of the paper than this.
FULLEST = 0.95
#: Anything lighter than this is paper, with a photograph's noise on it.
BARE = 0.02
# Evenly spread dots first touch when they cover about this share of the paper.
_APART = 0.78
_LEVELS = 1024
# Tones are stretched until the depth is enough, but no further than this.
_DEEP_ENOUGH, _MOST_STRETCH = 0.7, 1.6
# Levelling takes at most this much grey for paper, or half as much if joins make ink cheap.
_GREYEST_PAPER = 0.12
_PALEST_BLACK = 0.75


class Inking:
    """A grid of darkness from 0 to 1, to be covered in proportion by dots."""

    def __init__(self, darkness: Numbers, dot_area: Callable[[Numbers], Numbers]) -> None:
        """`dot_area` gives the pixels that one dot's ink covers, at each darkness."""
        self._darkness, self._dot_area = darkness, dot_area
        # Counting the pixels at each level makes `count_dots` cost the same on any size of grid.
        levels = np.ceil(darkness * _LEVELS).astype(np.intp).ravel()
        self._pixels = np.bincount(levels)
        self._levels = np.bincount(levels, darkness.ravel()) / np.maximum(self._pixels, 1)

    def count_dots(self, depth: float, stretch: float) -> float:
        return float((self._pixels * self._to_density(self._levels, depth, stretch)).sum())

    def find_density(self, depth: float, stretch: float) -> Numbers:
        """Give the dots that each pixel needs."""
        return self._to_density(self._darkness, depth, stretch)

    def _to_density(self, darkness: Numbers, depth: float, stretch: float) -> Numbers:
        ink = _allow_for_overlap(FULLEST * depth * darkness**stretch)
        density: Numbers = ink / self._dot_area(darkness)
        return density


def count_dots(inks: Sequence[Inking], depth: float, stretch: float) -> float:
    return sum(ink.count_dots(depth, stretch) for ink in inks)


def find_most_stretch(spec: Stipple) -> float:
    return _MOST_STRETCH if spec.stretch else 1


def find_depth_and_stretch(
    inks: Sequence[Inking], count: int, most_stretch: float
) -> tuple[float, float]:
    """Find the depth that so many dots reach, and the stretch that they need for it."""

    def find_depth(stretch: float) -> float:
        return _solve(lambda depth: count_dots(inks, depth, stretch), count, 0, 1)

    stretch = _solve(find_depth, _DEEP_ENOUGH, 1, most_stretch)
    return find_depth(stretch), stretch


def divide_dots(count: int, inks: Sequence[Inking], depth: float, stretch: float) -> Indices:
    """Give each ink a whole number of dots, so that they add up to the count."""
    reached = np.cumsum([ink.count_dots(depth, stretch) for ink in inks])
    ends: Indices = np.round(reached / reached[-1] * count).astype(np.int64)
    return np.diff(ends, prepend=0)


def level_darkness(spec: Stipple, grids: list[Numbers], allowed: Numbers) -> list[Numbers]:
    """Make a picture's paper bare, and bring the darkest part of all its inks to 1."""
    seen = np.concatenate([darkness[allowed > 0][::7] for darkness in grids])
    lightest, darkest = np.quantile(seen, [0.01, 0.998])
    paper = (
        min(lightest, _GREYEST_PAPER / (2 if spec.join else 1), darkest / 4) if spec.stretch else 0
    )
    grids = [np.where(d > max(BARE, paper), d - paper, 0) * allowed for d in grids]
    if not any(darkness.any() for darkness in grids):
        parts, flag = ("dark", "--no-invert") if spec.invert else ("light", "--invert")
        raise InputError(
            say(
                "the picture is blank where the dots would go. Use another picture, or ink its "
                "{} parts with {}.",
                parts,
                Fix("invert", not spec.invert, flag),
            )
        )
    # Only inked pixels count, so that a few dark lines on much paper still set the black.
    inked = np.concatenate([darkness[darkness > 0][::7] for darkness in grids])
    black = float(np.quantile(inked, 0.998))
    if spec.join:  # Nothing else limits the ink of joined dots, so a pale picture would turn black.
        black = max(black, _PALEST_BLACK if spec.stretch else 1)
    return [np.minimum(darkness / black, 1) for darkness in grids]


def check_not_all_clipped(darkness: Numbers, tone: Tone) -> None:
    if not darkness.any():
        words = "the {clip} leaves nothing of the {}. Move the {clip}, or make it larger."
        raise InputError(say(words, tone.noun))


def open_stream(tone: Tone, ink: str) -> Stream:
    """Give the random numbers for one ink's dots. Another name here would move every stored dot."""
    return tone.context.open_stream("dots" if tone.owners else f"dots {ink}")


def _allow_for_overlap(coverage: Numbers) -> Numbers:
    """Give the summed area of the dots that cover this share of a unit of paper."""
    rest = 1 - _APART
    overlapping = _APART - rest * np.log((1 - np.maximum(coverage, _APART)) / rest)
    return np.where(coverage < _APART, coverage, overlapping)


def _solve(rising: Callable[[float], float], wanted: float, low: float, high: float) -> float:
    """Find where a rising function has this value, or else the nearer end of the range.

    Stored sheets depend on these very steps, since the last digits decide where dots fall.

    >>> round(_solve(lambda x: x * x, 2, 0, 9), 4), _solve(lambda x: x, 5, 0, 1)
    (1.4142, 1)
    """
    if low == high or rising(high) <= wanted:
        return high
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < wanted else (low, middle)
    return high
