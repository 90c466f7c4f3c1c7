"""How many dots a tone needs, given that dots overlap in the shadows."""

from collections.abc import Callable

import numpy as np

from plotkit.geometry.strokes import Numbers

#: The area that a dot's ink covers, in pixels, at each darkness.
DotArea = Callable[[Numbers], Numbers]

# Evenly spread dots first touch at about this coverage, and never quite cover more than that.
_APART, FULLEST = 0.78, 0.95
_LEVELS = 1024


class Inking:
    """A grid of darkness from 0 to 1, to be covered in proportion by dots."""

    def __init__(self, darkness: Numbers, dot_area: DotArea) -> None:
        self._darkness, self._dot_area = darkness, dot_area
        # Counting by level makes each of the sums below cost the same on any size of grid.
        levels = np.ceil(darkness * _LEVELS).astype(np.intp).ravel()
        self._pixels = np.bincount(levels)
        self._levels = np.bincount(levels, darkness.ravel()) / np.maximum(self._pixels, 1)

    def dots(self, depth: float, stretch: float) -> float:
        """How many cover this share of the paper at a darkness of 1, with this exponent."""
        return float((self._pixels * self._density(self._levels, depth, stretch)).sum())

    def density(self, depth: float, stretch: float) -> Numbers:
        return self._density(self._darkness, depth, stretch)

    def _density(self, darkness: Numbers, depth: float, stretch: float) -> Numbers:
        density: Numbers = _stacked(FULLEST * depth * darkness**stretch) / self._dot_area(darkness)
        return density


def _stacked(coverage: Numbers) -> Numbers:
    """The area of all the dots on a unit of paper, overlaps counted again, that covers so much."""
    rest = 1 - _APART
    overlapping = _APART - rest * np.log((1 - np.maximum(coverage, _APART)) / rest)
    return np.where(coverage < _APART, coverage, overlapping)


def solve(rising: Callable[[float], float], wanted: float, low: float, high: float) -> float:
    """Where a rising function has this value, or else the nearer end of the range.

    >>> round(solve(lambda x: x * x, 2, 0, 9), 4), solve(lambda x: x, 5, 0, 1)
    (1.4142, 1)
    """
    if rising(high) <= wanted:
        return high
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < wanted else (low, middle)
    return high
