"""Sharing one set of strokes among pens, so that each keeps to its own parts of the picture."""

import numpy as np

from plotkit.geometry.engraving.along import averaging, only_steps
from plotkit.geometry.grids import read, soft
from plotkit.geometry.strokes import Numbers, Strokes

# In pen widths: a stroke changes pen only for a stretch about this long.
_STRETCH = 16


def shared(strokes: Strokes, inks: list[Numbers]) -> list[Strokes]:
    """`inks` has a grid of darkness for each pen, which gets about that share of the strokes."""
    count = len(inks)
    if count == 1:
        return [strokes]
    average = averaging(strokes, _STRETCH)
    votes = np.array([average(average(read(soft(ink, 1.5), strokes.points))) for ink in inks])
    wanted = np.array([ink.sum() for ink in inks])
    wanted /= wanted.sum()
    # Where colours are mingled, the commonest would win everywhere, unless the rest count for more.
    weights = np.ones((count, 1))
    for _ in range(30):
        winners = np.argmax(votes * weights, axis=0)
        weights *= (
            1 + 0.5 * (wanted - np.bincount(winners, minlength=count) / len(winners))[:, None]
        )
    owners = winners[strokes.segments()[0]]
    return [only_steps(strokes, owners == pen) for pen in range(count)]
