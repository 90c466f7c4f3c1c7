"""Turning the joins between dots to run along a picture's folds, while the tone stays even."""

import numpy as np

from plotkit.geometry.engraving.flow import Flow
from plotkit.geometry.grids import eased, is_on, read, soft
from plotkit.geometry.ink_fit import as_seen, laid_ink, pulls
from plotkit.geometry.strokes import Flags, Numbers, Points, dot, norm

_STEPS, _RATE, _MOMENTUM, _LONGEST_MOVE = 14, 0.5, 0.5, 0.6
# How hard a join is turned, and held to its length.
_TURNING, _HOLDING = 0.45, 0.25
# Between these covers, joins become too crowded to turn.
_OPEN, _CROWDED = 0.3, 0.75
# In pen widths: broader tone is left as it is.
_BROAD = 6.5


def combed(tour: Points, joins: Flags, cover: Numbers, flow: Flow) -> Points:
    """The dots, moved a little, and never onto bare paper. Pixels are as wide as the pen."""
    free = cover > 0
    first = np.flatnonzero(joins)
    following = np.arange(len(tour)) + np.append(joins, False)
    steps, middles = tour[first + 1] - tour[first], (tour[first + 1] + tour[first]) / 2
    lengths, headings = norm(steps), _headings(flow, middles)
    turned = headings * np.where(dot(headings, steps) < 0, -lengths, lengths)[:, None]
    turning = (_TURNING * (1 - eased(read(cover, middles), _OPEN, _CROWDED)))[:, None]
    # A join across the flow, in the midst of a chain, is where that turns round.
    is_inner = (np.append(False, joins)[first] & np.append(joins, False)[first + 1])[:, None]
    turning *= np.where(is_inner, (dot(headings, steps) / (lengths + 1e-9))[:, None] ** 2, 1)

    # Near black, joins overlap, so it takes more of them to darken the paper.
    wanted = cover + 0.2 * cover**6
    wanted += soft(laid_ink(tour, following, cover.shape) - wanted, _BROAD)
    rates = _RATE * np.interp(read(cover, tour), (0.15, 0.4), (0.65, 1))[:, None]
    dots, moves = tour.copy(), np.zeros_like(tour)
    for _ in range(_STEPS):
        lack = as_seen((wanted - laid_ink(dots, following, cover.shape)) * free)
        moves = _MOMENTUM * moves + rates * pulls(dots, following, lack)
        steps = dots.take(first + 1, axis=0) - dots.take(first, axis=0)
        too_short = (lengths / np.maximum(norm(steps), 0.1) - 1)[:, None]
        change = (turning * (turned - steps) + _HOLDING * too_short * steps) / 2
        moves[first + 1] += change
        moves[first] -= change
        moves *= (_LONGEST_MOVE / np.maximum(norm(moves), _LONGEST_MOVE))[:, None]
        moves *= is_on(free, dots + moves)[:, None]
        dots += moves
    return dots


def _headings(flow: Flow, points: Points) -> Points:
    cosines, sines = read(flow.cosines, points), read(flow.sines, points)
    cosines /= np.sqrt(cosines**2 + sines**2) + 1e-12
    return np.column_stack(
        [np.sqrt((1 + cosines) / 2), np.copysign(np.sqrt((1 - cosines) / 2), sines)]
    )
