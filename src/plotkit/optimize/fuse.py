"""Fusing dots: keeping the pen down between dots that touch on paper.

A lift takes far longer than a short move. So the dots are put in an order with few lifts, and each
run of dots that touch becomes one stroke, whose ink looks the same.
"""

import threading

import numpy as np

from plotkit.drawing import ROUNDING, Barrier
from plotkit.geometry.kernels import Kernel, foresee_work
from plotkit.geometry.neighbours import find_neighbours, sort_along_hilbert_curve
from plotkit.geometry.strokes import (
    TAP_LENGTH,
    Indices,
    Points,
    Strokes,
    collapse_taps,
    find_corners,
    norm,
)
from plotkit.geometry.tours import SECONDS_PER_STOP, Lift, find_tour

# A lift costs as much as travelling this many times `reach`, so the search cuts lifts first.
_LIFT = 10
# Passing back over this many inked dots still takes less time than one lift.
_LONGEST_DETOUR = 6
# Layers share barriers, whose prepared Shapely geometry serves one thread at a time.
_asking_a_barrier = threading.Lock()


def fuse_dots(
    strokes: Strokes, reach: float, effort: str, barriers: tuple[Barrier, ...] = ()
) -> Strokes:
    """Fuse the dots that are within `reach` of each other. Lines come first, unchanged."""
    dots = strokes.sizes == 1
    if dots.sum() < 2:
        return strokes
    points = strokes.starts[dots]
    order, offsets = _chain_dots(points, reach - ROUNDING, effort, barriers)
    if len(offsets) > len(points):
        return strokes
    # Dots that all but coincide must not make a stroke so short that drivers drop it.
    fused = collapse_taps(Strokes(points[order], offsets), TAP_LENGTH / 2)
    return Strokes.concatenate([strokes.take(~dots), fused])


def fuse_marks(
    strokes: Strokes, width: float, reach: float, effort: str, barriers: tuple[Barrier, ...] = ()
) -> Strokes:
    """Fuse every stroke that is smaller than the pen as if it were a dot, but keep its shape."""
    low, high = find_corners(strokes)
    is_small = (high - low).max(axis=1) <= width
    if is_small.sum() < 2 or (strokes.sizes[is_small] == 1).all():
        return fuse_dots(strokes, reach, effort, barriers)
    marks, centers = strokes.take(is_small), (low + high)[is_small] / 2
    order, offsets = _chain_dots(centers, reach - ROUNDING, effort, barriers)
    if len(offsets) > len(marks):
        return strokes
    # When the pen passes over a mark a second time, it only crosses its centre.
    is_again = np.ones(len(order), dtype=bool)
    is_again[np.unique(order, return_index=True)[1]] = False
    drawn = Strokes.concatenate([marks, Strokes.dots(centers)]).take(order + len(marks) * is_again)
    fused = collapse_taps(Strokes(drawn.points, drawn.offsets[offsets]), TAP_LENGTH / 2)
    return Strokes.concatenate([strokes.take(~is_small), fused])


def _chain_dots(
    dots: Points, reach: float, effort: str, barriers: tuple[Barrier, ...]
) -> tuple[Indices, Indices]:
    """Give the order in which the dots are visited, and the places in it where strokes start."""
    order: Indices = np.arange(len(dots))
    if effort != "off":
        order = sort_along_hilbert_curve(dots)
        order = order[_order_dots(dots[order], reach, effort)]
    dots = dots[order]
    bridged = norm(np.diff(dots, axis=0)) <= reach
    for crosses in barriers:
        with _asking_a_barrier:
            bridged[bridged] = ~crosses(dots[:-1][bridged], dots[1:][bridged])
    return order, np.flatnonzero(np.r_[True, ~bridged, True])


def _order_dots(dots: Points, reach: float, effort: str) -> Indices:
    """Find an order with few lifts. It may pass over a dot again to get from one to another."""
    foresee_work(len(dots) * SECONDS_PER_STOP)
    near = find_neighbours(dots)
    alone = norm(dots[near[:, 0]] - dots) > reach
    if alone.mean() > 0.5:  # Dots that touch nothing need no tour until the strokes are routed.
        touching = np.flatnonzero(~alone)
        rest = touching[_order_dots(dots[touching], reach, effort)] if len(touching) else touching
        return np.concatenate([np.flatnonzero(alone), rest])
    order = find_tour(
        dots, np.full(len(dots), -1), effort, near=near, lift=Lift(reach, _LIFT * reach)
    )
    lifts = np.flatnonzero(norm(np.diff(dots[order], axis=0)) > reach)
    detours = np.full((len(lifts), _LONGEST_DETOUR), -1)
    scratch = np.full(len(dots), -1), np.empty((len(dots), 3), dtype=np.int64)
    _find_detours.choose_for(len(lifts) * 1e-4)(
        dots, near, reach, order[lifts], order[lifts + 1], *scratch, detours
    )
    used = detours >= 0
    return np.insert(order, np.repeat(lifts + 1, used.sum(axis=1)), detours[used])


def _are_touching(dots: Points, a: int, b: int, reach: float) -> bool:
    dx, dy = dots[a, 0] - dots[b, 0], dots[a, 1] - dots[b, 1]
    return bool(dx * dx + dy * dy <= reach * reach)


@Kernel
def _find_detours(
    dots: Points,
    near: Indices,
    reach: float,
    sources: Indices,
    goals: Indices,
    seen: Indices,
    queue: Indices,
    detours: Indices,
) -> None:
    """For each lift, search outwards over touching dots for a short way to stay down.

    A row of the queue holds a dot, the row it was reached from, and the steps taken.
    """
    for lift in range(len(sources)):
        queue[0, 0], queue[0, 1], queue[0, 2] = sources[lift], -1, 0
        seen[sources[lift]] = lift
        row, filled = 0, 1
        while row < filled and not _are_touching(dots, queue[row, 0], goals[lift], reach):
            here, steps = queue[row, 0], queue[row, 2]
            for k in range(near.shape[1] if steps < detours.shape[1] else 0):
                other = near[here, k]
                if other >= 0 and seen[other] != lift and _are_touching(dots, here, other, reach):
                    seen[other] = lift
                    queue[filled, 0], queue[filled, 1], queue[filled, 2] = other, row, steps + 1
                    filled += 1
            row += 1
        while 0 < row < filled:
            detours[lift, queue[row, 2] - 1] = queue[row, 0]
            row = queue[row, 1]
