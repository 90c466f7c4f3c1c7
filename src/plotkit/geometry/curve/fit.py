"""Bending closed lines along a picture's features. Pixels are as wide as the pen."""

from dataclasses import dataclass

import numpy as np

from plotkit.geometry.curve.guard import near_pairs, safe_moves
from plotkit.geometry.curve.rounding import parabolas, round_clear_corners
from plotkit.geometry.grids import is_on, soft
from plotkit.geometry.ink_fit import as_seen, laid_ink, pulls
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    close,
    cross,
    densify,
    norm,
)

# By the number of vertices. On a large sheet, features span many cells and need less bending.
_STEPS = (200_000, 600_000), (32, 18)
_RATE, _MOMENTUM = 0.75, 0.6
# How much a vertex follows its neighbours' moves, which keeps the line from growing spikes.
_STIFFNESS = 0.07
# In pixels: broad tone is left as the curve has it; the longest side; the least side to round.
_BROAD, _LONGEST_SIDE, _ROUNDED_SIDE = 6.5, 3.0, 3.0


@dataclass(frozen=True)
class _Loops:
    """Closed lines without their repeated last points."""

    offsets: Indices
    following: Indices
    previous: Indices

    @staticmethod
    def of(loops: Strokes) -> tuple["_Loops", Points]:
        offsets = loops.offsets - np.arange(len(loops.offsets))
        following, previous = np.arange(offsets[-1]) + np.array([[1], [-1]])
        following[offsets[1:] - 1], previous[offsets[:-1]] = offsets[:-1], offsets[1:] - 1
        points = np.delete(loops.points, loops.offsets[1:] - 1, axis=0)
        return _Loops(offsets, following, previous), points


def fitted(loops: Strokes, darkness: Numbers, free: Flags, rounding: float) -> Strokes:
    """Only vertices on `free` pixels move, and they stay on those. Nothing comes to cross."""
    loops = Strokes.of(_large_corners_rounded(loop[:-1], free, rounding) for loop in loops)
    links, start = _Loops.of(densify(loops, _LONGEST_SIDE))
    following, previous = links.following, links.previous
    # Near black, strands overlap, so it takes more of them to darken the paper.
    wanted = 0.88 * darkness + 0.33 * darkness**4
    spare = (laid_ink(start, following, free.shape) - wanted) * free
    wanted = (wanted + soft(spare, _BROAD) / (soft(free.astype(float), _BROAD) + 1e-6)).clip(0)

    points, moves, may_move = start.copy(), np.zeros_like(start), is_on(free, start)
    sides = norm(start[following] - start)
    rates = (_RATE / np.maximum((sides + sides[previous]) / 2, 0.8))[:, None]
    for _ in range(round(np.interp(len(points), *_STEPS))):
        lack = as_seen((wanted - laid_ink(points, following, free.shape)) * free)
        shifts = points - start
        bend = shifts.take(following, axis=0) + shifts.take(previous, axis=0) - 2 * shifts
        moves = _MOMENTUM * moves + rates * pulls(points, following, lack) + _STIFFNESS * bend
        moves = safe_moves(points, following, moves * may_move[:, None])
        moves *= is_on(free, points + moves)[:, None]
        points += moves
    return _eased(points, links, may_move, 0.4 + 0.1 * rounding)


def _large_corners_rounded(loop: Points, free: Flags, rounding: float) -> Points:
    sides = norm(loop - np.roll(loop, 1, axis=0))
    is_large = (np.minimum(sides, np.roll(sides, -1)) > _ROUNDED_SIDE) & is_on(free, loop)
    if rounding and is_large.any():
        loop = round_clear_corners(loop, rounding, np.where(is_large, np.inf, 0), steps=3)
    return close(loop)


def _eased(points: Points, links: _Loops, may_move: Flags, share: float) -> Strokes:
    """With this share of each side rounded, where no strand is in the way. That plots quicker."""
    back, ahead = (
        side * (share * _LONGEST_SIDE / np.maximum(norm(side), _LONGEST_SIDE))[:, None]
        for side in (points[links.previous] - points, points[links.following] - points)
    )
    is_clear = may_move.copy()
    for pairs in near_pairs(points, links.following):
        for corner in pairs[:, 1:].T:
            offset = points.take(pairs[:, 0], axis=0) - points.take(corner, axis=0)
            u, v = back.take(corner, axis=0), ahead.take(corner, axis=0)
            turn = cross(u, v)
            along_u, along_v = cross(offset, v) * turn, cross(u, offset) * turn
            is_inside = (along_u >= 0) & (along_v >= 0) & (along_u + along_v < 1.1 * turn**2)
            is_clear[corner[is_inside]] = False
    back, ahead = back * is_clear[:, None], ahead * is_clear[:, None]
    parts = map(slice, links.offsets[:-1], links.offsets[1:])
    return Strokes.of(close(parabolas(points[x], back[x], ahead[x], steps=2)) for x in parts)
