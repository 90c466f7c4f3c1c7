"""Many strokes packed in two arrays, so that a million of them cost no Python objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]  # Shape (n, 2).
Numbers = NDArray[np.float64]
Indices = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Bounds = tuple[float, float, float, float]  # Left, top, right, bottom.

#: Plotter software drops a bare point, so a dot is written as a tap: a line this many mm long.
TAP_LENGTH = 0.05
#: A tap that is read from a file may be a little longer, since its ends were rounded.
LONGEST_TAP = TAP_LENGTH + 0.002


@dataclass(frozen=True, eq=False)
class Strokes:
    """Stroke i is `points[offsets[i]:offsets[i + 1]]`.

    A stroke of one point is a dot. A closed stroke repeats its first point at its end.
    """

    points: Points
    offsets: Indices

    @staticmethod
    def sized(points: Points, sizes: ArrayLike) -> Strokes:
        offsets = np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
        return Strokes(np.ascontiguousarray(points, dtype=float).reshape(-1, 2), offsets)

    @staticmethod
    def of(lines: Iterable[ArrayLike]) -> Strokes:
        arrays = [np.asarray(line, dtype=float) for line in lines]
        return Strokes.sized(np.concatenate([np.empty((0, 2)), *arrays]), [len(a) for a in arrays])

    @staticmethod
    def uniform(lines: Numbers) -> Strokes:
        """Make strokes of one size, from an array of shape (strokes, points in each, 2)."""
        return Strokes.sized(lines, np.full(len(lines), lines.shape[1]))

    @staticmethod
    def dots(points: Points) -> Strokes:
        return Strokes.uniform(points[:, None])

    @staticmethod
    def concatenate(parts: Iterable[Strokes]) -> Strokes:
        parts = [Strokes.of([]), *parts]
        points = np.concatenate([part.points for part in parts])
        return Strokes.sized(points, np.concatenate([part.sizes for part in parts]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Points]:
        return (self.points[a:b] for a, b in pairwise(self.offsets.tolist()))

    @property
    def sizes(self) -> Indices:
        return np.diff(self.offsets)

    @property
    def starts(self) -> Points:
        return self.points.take(self.offsets[:-1], axis=0)

    @property
    def ends(self) -> Points:
        return self.points.take(self.offsets[1:] - 1, axis=0)

    @property
    def closed(self) -> Flags:
        closed: Flags = (self.sizes > 2) & (self.starts == self.ends).all(axis=1)
        return closed

    @property
    def owners(self) -> Indices:
        """The stroke that each point belongs to."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @property
    def steps(self) -> Numbers:
        """The length that is drawn to reach each point, which is zero at the start of a stroke."""
        steps = np.zeros(len(self.points))
        steps[1:] = norm(np.diff(self.points, axis=0))
        steps[self.offsets[:-1]] = 0
        return steps

    @property
    def lengths(self) -> Numbers:
        return np.bincount(self.owners, self.steps, len(self)).astype(float)

    def hops(self) -> tuple[Points, Points]:
        """List where each pen-up move starts and ends, from the origin and back to it."""
        return np.vstack([(0, 0), self.ends]), np.vstack([self.starts, (0, 0)])

    def moved(self, points: Points) -> Strokes:
        return Strokes(points, self.offsets)

    def take(self, which: Indices | Flags, flipped: Flags | None = None) -> Strokes:
        """Take the chosen strokes in the chosen order, and turn the flipped ones round."""
        first, sizes = self.offsets[:-1][which], self.sizes[which]
        along = count_along(sizes)
        if flipped is not None:
            along = np.where(np.repeat(flipped, sizes), np.repeat(sizes - 1, sizes) - along, along)
        return Strokes.sized(self.points.take(np.repeat(first, sizes) + along, axis=0), sizes)

    def keep_points(self, kept: Flags) -> Strokes:
        """Keep only these points, and drop any stroke that has none left."""
        if kept.all():
            return self
        counted = np.concatenate([[0], np.cumsum(kept)])
        sizes = np.diff(counted[self.offsets])
        return Strokes.sized(self.points.compress(kept, axis=0), sizes[sizes > 0])

    def segments(self) -> tuple[Indices, Indices]:
        """List the first and second point of each segment. A dot is a segment to itself."""
        onward = np.ones(len(self.points), dtype=bool)
        onward[self.offsets[1:] - 1] = False
        begins = onward.copy()
        begins[self.offsets[:-1]] = True
        first = np.flatnonzero(begins)
        return first, first + onward[first]


def norm(vectors: Numbers) -> Numbers:
    # `hypot` is avoided, since its last bit differs between maths libraries.
    return np.sqrt(dot(vectors, vectors))


def dot(a: Numbers, b: Numbers) -> Numbers:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: Numbers, b: Numbers) -> Numbers:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def count_along(sizes: Indices) -> Indices:
    """Count from zero along each of some runs, given their sizes.

    >>> count_along(np.array([2, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    counts: Indices = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return counts


def find_bounds(points: Points) -> Bounds:
    x, y = points[:, 0], points[:, 1]
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def find_winding(loop: Points) -> float:
    """Give 1 for a loop that runs clockwise on paper, and -1 for the other way."""
    return float(np.sign(cross(loop, np.roll(loop, -1, axis=0)).sum()))


def close_loop(loop: Points) -> Points:
    """Repeat a loop's first point at its end. Two points make a line, which is left open."""
    return np.concatenate([loop, loop[:1]]) if len(loop) > 2 else loop


def join_consecutive(strokes: Strokes) -> Strokes:
    """Make one stroke of each run of open ones that start exactly where the last ended."""
    line = (strokes.sizes > 1) & ~strokes.closed
    goes_on = line[1:] & line[:-1] & (strokes.starts[1:] == strokes.ends[:-1]).all(axis=1)
    if not goes_on.any():
        return strokes
    kept = np.ones(len(strokes.points), dtype=bool)
    kept[strokes.offsets[1:-1][goes_on]] = False
    return Strokes(strokes.points, strokes.offsets[np.r_[True, ~goes_on, True]]).keep_points(kept)


def densify(strokes: Strokes, longest: float) -> Strokes:
    """Add points evenly wherever a segment is longer than this."""
    pieces = np.ceil(strokes.steps / longest).clip(1, 10_000).astype(np.int64)
    if pieces.max(initial=1) == 1:
        return strokes
    short_of = 1 - (count_along(pieces) + 1) / np.repeat(pieces, pieces)
    axes = (
        np.repeat(axis, pieces) + np.repeat(np.roll(axis, 1) - axis, pieces) * short_of
        for axis in strokes.points.T
    )
    points = np.column_stack(list(axes))
    return Strokes(points, np.append(0, np.cumsum(pieces))[strokes.offsets])


def shift_seams(strokes: Strokes, shifts: Indices) -> Strokes:
    """Make each closed stroke start this many vertices later."""
    sizes = strokes.sizes
    along = count_along(sizes) + np.repeat(shifts, sizes)
    along %= np.repeat(sizes - strokes.closed, sizes)
    return strokes.moved(
        strokes.points.take(np.repeat(strokes.offsets[:-1], sizes) + along, axis=0)
    )


def expand_dots(strokes: Strokes, length: float = TAP_LENGTH) -> Strokes:
    """Turn each dot into a tap, which is a short level line centred on it."""
    dots = strokes.sizes == 1
    if not dots.any():
        return strokes
    points = np.repeat(strokes.points, np.repeat(dots + 1, strokes.sizes), axis=0)
    tapped = Strokes.sized(points, strokes.sizes + dots)
    first = tapped.offsets[:-1][dots]
    points[first, 0] -= length / 2
    points[first + 1, 0] += length / 2
    return tapped


def collapse_taps(strokes: Strokes, largest: float = LONGEST_TAP) -> Strokes:
    """Turn each stroke that is no larger than a tap into the dot at its centre."""
    if (strokes.sizes == 1).all():
        return strokes
    low, high = find_corners(strokes)
    taps = norm(high - low) <= largest
    if not taps.any():
        return strokes
    first = strokes.offsets[:-1][taps]
    points = strokes.points.copy()
    points[first] = (low[taps] + high[taps]) / 2
    kept = ~np.repeat(taps, strokes.sizes)
    kept[first] = True
    return strokes.moved(points).keep_points(kept)


def measure_extents(strokes: Strokes) -> Numbers:
    """Measure the diagonal of each stroke's bounds."""
    low, high = find_corners(strokes)
    return norm(high - low)


def find_corners(strokes: Strokes) -> tuple[Points, Points]:
    """Find the top left and the bottom right of each stroke's bounds."""
    firsts = strokes.offsets[:-1]
    return np.minimum.reduceat(strokes.points, firsts), np.maximum.reduceat(strokes.points, firsts)
