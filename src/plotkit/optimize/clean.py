"""Cleaning strokes: no duplicates and no needless lifts, within a tolerance."""

import numpy as np

from plotkit.geometry.strokes import Strokes, join_consecutive
from plotkit.geometry.taps import LONGEST_TAP, extents, with_dots
from plotkit.optimize.dedupe import drop_duplicates, without_overlaps
from plotkit.optimize.loops import with_loops_spliced
from plotkit.optimize.trails import cut_at_junctions, joined, shared, without_repeats


def inked_once(strokes: Strokes) -> Strokes:
    """Leave out the copies of a stroke, and whatever lies along a longer one."""
    strokes = drop_duplicates(strokes)
    if (strokes.sizes == 1).all():
        return strokes
    lines, dots = _lines_and_dots(strokes)
    once = without_overlaps(lines)
    return strokes if once is lines else Strokes.concatenate([once, dots])


def merged(strokes: Strokes, tolerance: float, flip: bool) -> Strokes:
    """Joined end to end. Loops are sought out only if that has closed some."""
    if (strokes.sizes == 1).all():
        return strokes
    strokes = with_dots(join_consecutive(strokes))
    trails = joined(strokes, tolerance, flip)
    if trails.closed.sum() == strokes.closed.sum():
        return trails
    is_dot = trails.sizes == 1
    lines = with_loops_spliced(trails.take(~is_dot), tolerance, flip)
    return Strokes.concatenate([lines, trails.take(is_dot)])


def in_fewest_strokes(strokes: Strokes, tolerance: float, flip: bool) -> Strokes:
    """Each connected part in one stroke for every two of its odd junctions."""
    lines, dots = _lines_and_dots(strokes)
    lines = joined(cut_at_junctions(without_repeats(lines)), tolerance, flip, closing=True)
    lines = with_loops_spliced(lines, tolerance, flip)
    return with_dots(Strokes.concatenate([lines, dots]))


def _lines_and_dots(strokes: Strokes) -> tuple[Strokes, Strokes]:
    """A stroke as short as a tap is a line if another carries on from it."""
    sizes = extents(strokes)
    is_dot = sizes <= LONGEST_TAP
    if is_dot.any():
        is_linked = (
            shared(np.concatenate([strokes.starts, strokes.ends])).reshape(2, -1).any(axis=0)
        )
        is_dot &= ~is_linked | (strokes.starts == strokes.ends).all(axis=1)
    return strokes.take(~is_dot), with_dots(strokes.take(is_dot))
