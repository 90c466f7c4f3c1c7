"""Spreading dots evenly, so that each stands for an equal share of a grid's ink.

The ink is sampled along a Hilbert curve, which is cut into runs of equal ink, one for each dot.
Each dot then moves to the middle of the samples that it owns, over and over. Plain Lloyd relaxation
would let dots drift from the shadows into the highlights and flatten the tones. So a dot with too
few samples gains a pull that wins it more: its cell is that of a power diagram.
"""

import math

import numpy as np
from numpy.typing import NDArray

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.neighbours import find_neighbours
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Indices, Numbers, Points
from plotkit.process import count_cores, map_in_parts

_Samples = NDArray[np.float32]

# Multiples of these, less their whole part, spread evenly over a square.
_PLASTIC = (0.7548776662466927, 0.5698402909980532)
_SAMPLES_PER_DOT = 20
# Each search for neighbours is followed by so many rounds of relaxation.
_ROUNDS = (4, 11)
# Going past the middle of its samples gets a dot to its place in fewer rounds.
_OVERSHOOT = 1.6
_PULL = 0.8
# So few samples leave some pairs too close, which a few last rounds push apart. More would
# freeze the dots into a honeycomb.
_PUSHES = 5
# In a honeycomb, this is the spacing squared over a cell's mean squared radius.
_HONEYCOMB = 36 / 5
_CLOSEST = 0.95


def spread_dots(density: Numbers, count: int, stream: Stream) -> Points:
    """Give exactly so many dots, closer where the grid is denser, in pixels from its corner."""
    samples = _sample_ink(density, count * _SAMPLES_PER_DOT, stream)
    owners = np.repeat(np.arange(count, dtype=np.int32), _SAMPLES_PER_DOT)
    # Starting off the middle of each run keeps the curve's lattice from showing.
    picks = (np.arange(count) + stream.take(count)) * _SAMPLES_PER_DOT
    runs = samples.reshape(count, -1, 2)
    middles = np.concatenate(map_in_parts(lambda part: runs[part].mean(axis=1, dtype=float), count))
    dots = (middles + samples[picks.astype(np.int64)]) / 2

    pulls = np.zeros(count)
    # A run that jumps over bare paper leaves samples there, for the dots before and after it.
    in_order = np.arange(count, dtype=np.int32)[:, None] + np.array([-1, 1], dtype=np.int32)
    in_order[-1, 1] = -1
    for rounds in _ROUNDS:
        near = find_neighbours(dots)
        rivals, nearest = np.hstack([near, in_order]), near[:, :3].T.astype(np.intp, order="C")
        for _ in range(rounds):
            sums = _sum_cells(samples, dots, pulls, rivals, owners)
            counts, offsets, squares = sums[:, 0], sums[:, 1:3], sums[:, 3]
            step = offsets / np.maximum(counts, 1)[:, None]
            spread = squares / np.maximum(counts, 1)
            dots += _OVERSHOOT * step
            # A lone dot beside a shadow must not pull so hard that it tears a hole there.
            gentle = np.minimum(spread, 1.5 * spread.take(nearest).min(axis=0))
            pulls += _PULL * gentle * np.clip(1 - counts / _SAMPLES_PER_DOT, -1, 1)
            pulls[counts == 0] = 0
    dots -= (_OVERSHOOT - 1) * step
    spacings = np.sqrt(_HONEYCOMB * spread)
    for _ in range(_PUSHES):
        _push_apart.choose_for(count * 1e-5)(dots, spacings, near)
    return _move_onto_ink(dots, density, samples, owners)


def _sample_ink(density: Numbers, count: int, stream: Stream) -> _Samples:
    """Give points that each stand for an equal share of the ink. None lies in a bare pixel."""
    columns, rows = _list_inked_pixels(density)
    reached = np.cumsum(density[rows, columns], dtype=np.float64)
    start, *shift = stream.take(3)
    samples = np.empty((count, 2), dtype=np.float32)

    def fill(part: slice) -> None:
        index = np.arange(part.start, part.stop)
        shares = (index + start) * (reached[-1] / count)
        pixel = np.searchsorted(reached, shares, side="right").clip(max=len(reached) - 1)
        for axis, corner in enumerate((columns, rows)):
            steps = index * _PLASTIC[axis] + shift[axis]
            # Stop short of the pixel's far side, which rounding could otherwise reach.
            samples[part, axis] = corner[pixel] + 0.998 * (steps - np.floor(steps))

    map_in_parts(fill, count)
    return samples


def _list_inked_pixels(density: Numbers) -> tuple[Indices, Indices]:
    """List the columns and rows of the pixels that have ink, in order along a Hilbert curve."""
    height, width = density.shape
    x = y = np.zeros(1, dtype=np.int16)
    side = 1
    while side < max(width, height):
        last = side - 1
        x, y = (
            np.concatenate([y, x, x + side, 2 * side - 1 - y]),
            np.concatenate([x, y + side, y + side, last - x]),
        )
        side *= 2
    on_grid = (x < width) & (y < height)
    x, y = x[on_grid], y[on_grid]
    inked = density[y, x] > 0
    return x[inked], y[inked]


def _sum_cells(
    samples: _Samples, dots: Points, pulls: Numbers, near: Indices, owners: Indices
) -> Numbers:
    """Hand the samples out afresh. Sum each dot's: their count, offsets and squared distances."""
    count, seconds = len(dots), len(samples) * 1e-6
    safe, sums = np.empty(count), np.zeros((count, 4))
    measure, claim = _measure_borders.choose_for(seconds), _claim_samples.choose_for(seconds)
    add_up = _add_up_samples.choose_for(seconds)
    map_in_parts(lambda part: measure(part.start, part.stop, dots, pulls, near, safe), count)
    map_in_parts(
        lambda part: claim(samples[part], owners[part], dots, pulls, near, safe),
        len(samples),
        1 << 17,
    )
    # A dot's samples are added in their own order, whichever thread has that dot.
    share = max(math.ceil(count / count_cores()), 4096)
    map_in_parts(
        lambda part: add_up(part.start, part.stop, samples, owners, dots, sums), count, share
    )
    return sums


def _move_onto_ink(dots: Points, density: Numbers, samples: _Samples, owners: Indices) -> Points:
    """Move any dot on bare paper to its nearest sample. A cell's middle may lie in a gap."""
    height, width = density.shape
    dots = dots.clip(0, (width - 1e-3, height - 1e-3))
    column, row = dots.astype(np.int64).T
    is_stray = density[row, column] <= 0
    strays = np.flatnonzero(is_stray)
    if len(strays):
        # Each dot's first sample is a candidate too, in case it owns none.
        candidates = np.concatenate([np.flatnonzero(is_stray[owners]), strays * _SAMPLES_PER_DOT])
        dot = np.concatenate([owners[candidates[: -len(strays)]], strays])
        order = np.lexsort((np.square(samples[candidates] - dots[dot]).sum(axis=1), dot))
        nearest = order[np.diff(dot[order], prepend=-1) != 0]
        dots[dot[nearest]] = samples[candidates[nearest]]
    return dots


@Kernel
def _measure_borders(
    first: int, last: int, dots: Points, pulls: Numbers, near: Indices, safe: Numbers
) -> None:
    """Find the squared distance from each of these dots to the nearest border of its cell."""
    for i in range(first, last):
        safe[i] = 1e30
        for k in range(near.shape[1]):
            other = near[i, k]
            if other >= 0:
                dx, dy = dots[other, 0] - dots[i, 0], dots[other, 1] - dots[i, 1]
                square = dx * dx + dy * dy + 1e-12
                border = max(square + pulls[i] - pulls[other], 0.0)
                safe[i] = min(safe[i], border * border / (4 * square))


@Kernel
def _claim_samples(
    samples: _Samples, owners: Indices, dots: Points, pulls: Numbers, near: Indices, safe: Numbers
) -> None:
    """Hand each sample to the best of its owner and that one's neighbours."""
    for i in range(len(samples)):
        old = best = owners[i]
        x, y = samples[i, 0], samples[i, 1]
        dx, dy = x - dots[old, 0], y - dots[old, 1]
        square = dx * dx + dy * dy
        if square >= safe[old]:  # Most lie nearer than any border, and need no comparing.
            least = square - pulls[old]
            for k in range(near.shape[1]):
                other = near[old, k]
                if other >= 0:
                    dx, dy = x - dots[other, 0], y - dots[other, 1]
                    cost = dx * dx + dy * dy - pulls[other]
                    if cost < least:
                        least, best = cost, other
            owners[i] = best


@Kernel
def _add_up_samples(
    first: int, last: int, samples: _Samples, owners: Indices, dots: Points, sums: Numbers
) -> None:
    for i in range(len(samples)):
        dot = owners[i]
        if first <= dot < last:
            dx, dy = samples[i, 0] - dots[dot, 0], samples[i, 1] - dots[dot, 1]
            sums[dot, 0] += 1
            sums[dot, 1] += dx
            sums[dot, 2] += dy
            sums[dot, 3] += dx * dx + dy * dy


@Kernel
def _push_apart(dots: Points, spacings: Numbers, near: Indices) -> None:
    for i in range(len(dots)):
        for k in range(near.shape[1]):
            other = near[i, k]
            if other >= 0:
                dx, dy = dots[i, 0] - dots[other, 0], dots[i, 1] - dots[other, 1]
                distance = math.sqrt(dx * dx + dy * dy) + 1e-12
                wanted = _CLOSEST * min(spacings[i], spacings[other])
                if distance < wanted:
                    push = 0.25 * (wanted - distance) / distance
                    dots[i, 0] += dx * push
                    dots[i, 1] += dy * push
                    dots[other, 0] -= dx * push
                    dots[other, 1] -= dy * push
