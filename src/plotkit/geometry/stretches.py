"""Places along strokes, and which of them lie close together.

A place along some strokes is the index of a point, with a fraction for the way to the next one.
The searches for close pairs take time in proportion to the number of points.
"""

import math

import numpy as np

from plotkit.geometry.strokes import Indices, Numbers, Points, Strokes, count_along, dot, norm

Pairs = tuple[Indices, Indices]

# Where many boxes crowd together, each is tried against only this many of the nearest.
_MOST_PARTNERS = 48
_BATCH = 100_000
# Segments are sorted into this many directions.
_DIRECTIONS = 12


def cut_stretch(strokes: Strokes, start: float, end: float) -> Strokes:
    """Cut out what is drawn from one place to another. Neither may lie between two strokes."""
    first, last = math.floor(start), math.ceil(end)
    inner = strokes.offsets[slice(*np.searchsorted(strokes.offsets, [first + 1, last + 1]))]
    points = strokes.points[first : last + 1].copy()
    points[0], points[-1] = find_point(strokes, start), find_point(strokes, end)
    part = Strokes(points, np.r_[0, inner - first, len(points)])
    return part.take(part.sizes > 1)


def cut_stretches(strokes: Strokes, starts: Numbers, ends: Numbers) -> Strokes:
    """Cut out a stroke from each start to its end, which must lie in the same stroke."""
    first = np.floor(starts).astype(np.int64)
    sizes = np.maximum(np.ceil(ends).astype(np.int64) - first + 1, 2)
    index = np.minimum(np.repeat(first, sizes) + count_along(sizes), len(strokes.points) - 1)
    parts = Strokes.sized(strokes.points[index], sizes)
    parts.points[parts.offsets[:-1]] = find_point(strokes, starts)
    parts.points[parts.offsets[1:] - 1] = find_point(strokes, ends)
    return parts


def find_point(strokes: Strokes, place: float | Numbers) -> Points:
    before, after = (strokes.points[to(place).astype(np.int64)] for to in (np.floor, np.ceil))
    point: Points = before + (after - before) * np.mod(place, 1)[..., None]
    return point


def interpolate_value(values: Numbers, place: float) -> float:
    before, after = values[[math.floor(place), math.ceil(place)]]
    return float(before + (after - before) * (place % 1))


def find_place(strokes: Strokes, reached: Numbers, amount: float) -> float:
    """Find where a running total, given for each point, reaches an amount.

    If that is between two strokes, give the end of the first.
    """
    after = int(np.searchsorted(reached, amount, side="right"))
    if after in (0, len(reached)) or find_stroke(strokes, after)[0] == after:
        return max(after - 1, 0)
    return after - 1 + float((amount - reached[after - 1]) / (reached[after] - reached[after - 1]))


def find_stroke(strokes: Strokes, place: float) -> tuple[int, int]:
    """Find the places of the start and the end of the stroke that holds a place."""
    index = np.searchsorted(strokes.offsets, place, side="right")
    return int(strokes.offsets[index - 1]), int(strokes.offsets[index]) - 1


def shift_place(strokes: Strokes, place: float, distance: float) -> float:
    """Move a place forwards or backwards by some mm, without leaving its stroke."""
    start, end = find_stroke(strokes, place)
    if not distance:
        return place
    inked = np.append(0, np.cumsum(norm(np.diff(strokes.points[start : end + 1], axis=0))))
    goal = interpolate_value(inked, place - start) + distance
    return float(np.interp(goal, inked, np.arange(start, end + 1)))


def find_nearest_place(strokes: Strokes, point: Points, after: float = 0) -> tuple[float, float]:
    """Find the first place that is nearest to a point, from `after` on, and its distance."""
    first, second = strokes.segments()
    a, heading = strokes.points[first], strokes.points[second] - strokes.points[first]
    share = project_on_segments(point, a, a + heading)
    share = share.clip((after - first).clip(0, 1), 1) * (second - first)
    distances = norm(a + heading * share[:, None] - point)
    distances[second < after] = np.inf
    best = int(distances.round(6).argmin())
    return float(first[best] + share[best]), float(distances[best])


def find_close_points(points: Points, reach: float) -> Pairs:
    a, b = _find_overlaps(points - reach / 2, points + reach / 2, max(4 * reach, 0.01))
    is_close = norm(points[a] - points[b]) <= reach
    return a[is_close], b[is_close]


def find_close_segments(starts: Points, ends: Points, reach: float, *, alongside: bool) -> Pairs:
    """Find every pair of segments that comes within reach, and perhaps some that do not.

    With `alongside`, most pairs that only cross each other are left out.
    """
    lengths = norm(ends - starts)
    usual = min(max(2 * float(np.median(lengths)), 0.2), 4)
    width = max(usual, float(lengths.sum()) / (2 * len(lengths) + 100_000))
    owners = np.arange(len(lengths))
    groups = np.zeros(len(lengths), dtype=np.int64)
    if alongside:
        # Each segment joins the two groups nearest to its direction. Each group is turned to lie
        # nearly level, which makes its boxes thin.
        x, y = (ends - starts).T
        lower = np.floor(np.arctan2(y, x) / math.pi * _DIRECTIONS).astype(np.int64)
        groups, owners = np.append(lower, lower + 1) % _DIRECTIONS, np.tile(owners, 2)
        turns = np.exp(-1j * math.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)[groups, None]
        starts, ends = ((at[owners].view(complex) * turns).view(float) for at in (starts, ends))
    counts = np.ceil(lengths[owners] / width).astype(np.int64).clip(1)
    whole = np.repeat(np.arange(len(counts)), counts)
    step = ((ends - starts) / counts[:, None])[whole]
    first = starts[whole] + step * count_along(counts)[:, None]
    low, high = np.minimum(first, first + step), np.maximum(first, first + step)
    pieces = _find_overlaps(low - reach / 2, high + reach / 2, width, groups[whole])
    a, b = (owners[whole[piece]] for piece in pieces)
    keys = np.sort((np.minimum(a, b) * len(lengths) + np.maximum(a, b))[a != b])
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(lengths))


def project_on_segments(points: Points, starts: Points, ends: Points) -> Numbers:
    """Find how far along each segment its point comes closest, from 0 to 1."""
    heading = ends - starts
    share: Numbers = dot(points - starts, heading) / np.maximum(dot(heading, heading), 1e-18)
    return share.clip(0, 1)


def _find_overlaps(low: Points, high: Points, width: float, groups: Indices | None = None) -> Pairs:
    """Find the overlapping boxes in each group, by sweeping down upright strips of this width."""
    if not len(low):
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    corner = low[:, 0].min(), low[:, 1].min()
    (left, top), (right, bottom) = (low - corner).T.copy(), (high - corner).T.copy()
    first, last = (left / width).astype(np.int64), (right / width).astype(np.int64)
    box = np.repeat(np.arange(len(left)), last - first + 1)
    strip = first[box] + count_along(last - first + 1)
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
        j = i + 1 + count_along(own)
        # Two boxes may share several strips, and count in the first of them.
        meet = (left[i] <= right[j]) & (left[j] <= right[i]) & (starts_here[i] | starts_here[j])
        found.append(box[np.stack([i[meet], j[meet]])])
    a, b = np.concatenate(found, axis=1)
    return a, b
