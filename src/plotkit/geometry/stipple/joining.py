"""Keeping the pen down from one dot to the next, where the tone can use the extra ink.

A short tour visits all the dots. In the shadows every step of it is drawn, in the highlights none
is, and between the two, just so many as the tone needs. Lengths are in pen widths.
"""

import numpy as np

from plotkit.geometry.grids import read
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.stipple.coverage import Inking
from plotkit.geometry.strokes import Flags, Numbers, Points, norm

#: Dots begin to join when they are closer than this, unless a recipe says otherwise.
USUAL_DISTANCE = 3.5
# Measured: the share of paper that a whole tour covers, by the dots on a square pen width.
_DOTS = (0, 0.002, 0.0075, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1.1, 1.35)
_COVERS = (0, 0.045, 0.087, 0.173, 0.247, 0.318, 0.446, 0.547, 0.627, 0.703, 0.823, 0.92, 0.965, 1)
# The ink of a lone dot, and what a step shares with its two dots.
_DOT, _OVERLAP = 0.92, 0.8
# In a honeycomb, the spacing squared over the area that each dot has.
_HONEYCOMB = 1.1547
# Between these covers, the last lifts die away.
_MOST_LIFTS, _NO_LIFTS = 0.24, 0.64
# The most ink that is carried along the tour, owed or overspent.
_MOST_OWED = 4.0


class JoinedInking(Inking):
    """For pixels as wide as the pen, and dots that begin to join at this distance."""

    def __init__(self, darkness: Numbers, distance: float) -> None:
        super().__init__(darkness, lambda darkness: np.full_like(darkness, _DOT))
        self._dots = np.append(0, np.geomspace(1e-4, _DOTS[-1], 300))
        whole = np.interp(self._dots, _DOTS, _COVERS)
        fading = np.interp(whole, (_MOST_LIFTS, _NO_LIFTS), (1, 0))
        lifts = np.minimum(self._dots, fading * _HONEYCOMB / distance**2)
        self._joined = (self._dots - lifts) / np.maximum(self._dots, 1e-9)
        self._covers = np.maximum.accumulate(self._joined * whole + _DOT * lifts)

    def _density(self, darkness: Numbers, depth: float, stretch: float) -> Numbers:
        density: Numbers = np.interp(depth * darkness**stretch, self._covers, self._dots)
        return density

    def joins(self, tour: Points, density: Numbers) -> Flags:
        """Which of the tour's steps to draw."""
        here = np.maximum(read(density, tour), 1e-4)
        usual, steps = 1 / np.sqrt(here), norm(np.diff(tour, axis=0))
        share = np.interp(here, self._dots, self._joined)[:-1]
        inks = np.maximum(steps - _OVERLAP, 0)
        wanted = np.where(share < 1, share * np.maximum(usual[:-1] - _OVERLAP, 0), inks)
        # No step leaps over other dots' places, or over a highlight.
        may = steps < 2 * np.maximum(usual[:-1], usual[1:])
        for along in (0.25, 0.5, 0.75):
            between = read(density, tour[:-1] * along + tour[1:] * (1 - along))
            may &= between > 0.15 * np.minimum(here[:-1], here[1:])
        joins = np.zeros(len(steps), dtype=bool)
        _spend.costing(len(steps) * 5e-7)(wanted, inks, may, joins)
        return joins


@Kernel
def _spend(wanted: Numbers, inks: Numbers, may: Flags, joins: Flags) -> None:
    """Draw a step whenever about its ink is owed."""
    owed = 0.0
    for k in range(len(inks)):
        owed += wanted[k]
        if may[k] and owed >= inks[k] / 2:
            joins[k] = True
            owed -= inks[k]
        owed = min(max(owed, -_MOST_OWED), _MOST_OWED)
