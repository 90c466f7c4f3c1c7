"""The lines along the middle of narrow shapes, from pixels."""

from functools import cache

import numpy as np
import shapely
from scipy import ndimage

from plotkit.geometry.grids import read
from plotkit.geometry.strokes import Flags, Numbers, Strokes

# A pixel's eight neighbours as bits, clockwise from the one above.
_BITS = np.array([(128, 1, 2), (64, 0, 4), (32, 16, 8)], dtype=np.uint8)
# How far a spur and its ink reach at most, in half-widths of the ink where it branches off.
_SPUR = 1.8


def skeleton(ink: Flags, depth: Numbers) -> Strokes:
    """Through the centres of pixels, so in steps. A round spot has none.

    `depth` is each pixel's distance from the paper.
    """
    return _traced(_thinned(ink), depth)


def _thinned(ink: Flags) -> Flags:
    """Peeled from each side in turn, down to one pixel, by Guo and Hall's rules."""
    ink, before = ink.copy(), 0
    while before != (before := int(ink.sum())):
        for may_go in map(_peelable, (0, 4)):
            ink &= ~may_go[ndimage.correlate(ink.view(np.uint8), _BITS, mode="constant")]
    return ink


@cache
def _peelable(turn: int) -> Flags:
    """For each pattern of neighbours, turned by so many eighths."""
    n = np.roll(np.arange(256) >> np.arange(8)[:, None] & 1, turn, axis=0)
    sides, corners, next_sides = n[::2], n[1::2], np.roll(n[::2], -1, axis=0)
    branches = ((1 - sides) & (corners | next_sides)).sum(axis=0)
    company = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    is_this_side = ((n[0] | n[1] | (1 - n[3])) & n[2]) == 0
    may_go: Flags = (branches == 1) & (company >= 2) & (company <= 3) & is_this_side
    return may_go


def _traced(middles: Flags, depth: Numbers) -> Strokes:
    """Lines from junction to junction, without the spurs that thinning leaves at corners."""
    padded = np.pad(middles, 1)
    rows, columns = np.nonzero(padded)
    steps = []
    for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
        goes_on = padded[rows + down, columns + across]
        if down and across:
            goes_on &= ~padded[rows + down, columns] & ~padded[rows, columns + across]
        starts = np.column_stack([columns, rows])[goes_on] - 0.5
        steps.append(np.stack([starts, starts + np.array([across, down])], axis=1))
    lines = _merged(Strokes.uniform(np.concatenate(steps)))
    ends = np.concatenate([lines.starts, lines.ends])
    _, place, crowds = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    is_spur = (crowds[place.ravel()] == 1).reshape(2, -1).sum(axis=0) == 1
    tip, root = np.sort(read(depth, ends).reshape(2, -1), axis=0)
    return _merged(lines.take(~is_spur | (lines.lengths + tip > _SPUR * root + 1)))


def _merged(strokes: Strokes) -> Strokes:
    if not len(strokes):
        return strokes
    lines = shapely.multilinestrings(shapely.linestrings(strokes.points, indices=strokes.owners))
    merged = shapely.get_parts(shapely.line_merge(lines))
    return Strokes.sized(shapely.get_coordinates(merged), shapely.get_num_coordinates(merged))
