"""Which points and which segments lie close together, in time that is linear in their number."""

import math

import numpy as np

from plotkit.geometry.strokes import Indices, Numbers, Points, dot, norm, ramps

Pairs = tuple[Indices, Indices]

# In a crowd, each box is tried against only so many of the nearest.
_MOST_PARTNERS = 48
_BATCH = 100_000
# Segments are sorted into this many directions.
_DIRECTIONS = 12


def close_points(points: Points, reach: float) -> Pairs:
    a, b = _overlapping(points - reach / 2, points + reach / 2, max(4 * reach, 0.01))
    is_close = norm(points[a] - points[b]) <= reach
    return a[is_close], b[is_close]


def close_segments(starts: Points, ends: Points, reach: float, *, alongside: bool) -> Pairs:
    """Pairs that may come so close, and more. `alongside` leaves out most of those that cross."""
    lengths = norm(ends - starts)
    usual = min(max(2 * float(np.median(lengths)), 0.2), 4)
    width = max(usual, float(lengths.sum()) / (2 * len(lengths) + 100_000))
    owners = np.arange(len(lengths))
    groups = np.zeros(len(lengths), dtype=np.int64)
    if alongside:
        # Each goes in two neighbouring groups, turned to lie nearly level, where its box is thin.
        x, y = (ends - starts).T
        lower = np.floor(np.arctan2(y, x) / math.pi * _DIRECTIONS).astype(np.int64)
        groups, owners = np.append(lower, lower + 1) % _DIRECTIONS, np.tile(owners, 2)
        turns = np.exp(-1j * math.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)[groups, None]
        starts, ends = ((at[owners].view(complex) * turns).view(float) for at in (starts, ends))
    counts = np.ceil(lengths[owners] / width).astype(np.int64).clip(1)
    whole = np.repeat(np.arange(len(counts)), counts)
    step = ((ends - starts) / counts[:, None])[whole]
    first = starts[whole] + step * ramps(counts)[:, None]
    low, high = np.minimum(first, first + step), np.maximum(first, first + step)
    pieces = _overlapping(low - reach / 2, high + reach / 2, width, groups[whole])
    a, b = (owners[whole[piece]] for piece in pieces)
    keys = np.sort((np.minimum(a, b) * len(lengths) + np.maximum(a, b))[a != b])
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(lengths))


def nearest_share(points: Points, starts: Points, ends: Points) -> Numbers:
    """How far along each segment its point comes closest, from 0 to 1."""
    heading = ends - starts
    share: Numbers = dot(points - starts, heading) / np.maximum(dot(heading, heading), 1e-18)
    return share.clip(0, 1)


def _overlapping(low: Points, high: Points, width: float, groups: Indices | None = None) -> Pairs:
    """Boxes of one group that overlap, found by sweeping down upright strips of this width."""
    if not len(low):
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    corner = low[:, 0].min(), low[:, 1].min()
    (left, top), (right, bottom) = (low - corner).T.copy(), (high - corner).T.copy()
    first, last = (left / width).astype(np.int64), (right / width).astype(np.int64)
    box = np.repeat(np.arange(len(left)), last - first + 1)
    strip = first[box] + ramps(last - first + 1)
    lane = strip if groups is None else strip * _DIRECTIONS + groups[box]
    base = lane * (bottom.max() + 1)
    order = np.argsort(base + top[box], kind="stable")
    box, strip, base = box[order], strip[order], base[order]
    after = np.searchsorted(base + top[box], base + bottom[box], side="right")
    counts = np.minimum(after - np.arange(len(box)) - 1, _MOST_PARTNERS)
    left, right, starts_here = left[box], right[box], first[box] == strip
    found = []
    for start in range(0, len(box), _BATCH):
        own = counts[start : start + _BATCH]
        i = start + np.repeat(np.arange(len(own)), own)
        j = i + 1 + ramps(own)
        # Two boxes may share several strips, and count in the first of them.
        meet = (left[i] <= right[j]) & (left[j] <= right[i]) & (starts_here[i] | starts_here[j])
        found.append(box[np.stack([i[meet], j[meet]])])
    a, b = np.concatenate(found, axis=1)
    return a, b
