"""Stretches of a run of strokes. A place along it is a point's index, with a fraction between."""

import math

import numpy as np

from plotkit.geometry.nearness import nearest_share
from plotkit.geometry.strokes import Numbers, Points, Strokes, norm, ramps


def stretch(strokes: Strokes, start: float, end: float) -> Strokes:
    """What is drawn from one place to the other. Neither may lie between two strokes."""
    first, last = math.floor(start), math.ceil(end)
    inner = strokes.offsets[slice(*np.searchsorted(strokes.offsets, [first + 1, last + 1]))]
    points = strokes.points[first : last + 1].copy()
    points[0], points[-1] = point_at(strokes, start), point_at(strokes, end)
    part = Strokes(points, np.r_[0, inner - first, len(points)])
    return part.take(part.sizes > 1)


def stretches(strokes: Strokes, starts: Numbers, ends: Numbers) -> Strokes:
    """A stroke from each start on to its end, which lies in the same stroke."""
    first = np.floor(starts).astype(np.int64)
    sizes = np.maximum(np.ceil(ends).astype(np.int64) - first + 1, 2)
    index = np.minimum(np.repeat(first, sizes) + ramps(sizes), len(strokes.points) - 1)
    parts = Strokes.sized(strokes.points[index], sizes)
    parts.points[parts.offsets[:-1]] = point_at(strokes, starts)
    parts.points[parts.offsets[1:] - 1] = point_at(strokes, ends)
    return parts


def point_at(strokes: Strokes, place: float | Numbers) -> Points:
    before, after = (strokes.points[to(place).astype(np.int64)] for to in (np.floor, np.ceil))
    point: Points = before + (after - before) * np.mod(place, 1)[..., None]
    return point


def value_at(values: Numbers, place: float) -> float:
    before, after = values[[math.floor(place), math.ceil(place)]]
    return float(before + (after - before) * (place % 1))


def place_of(strokes: Strokes, reached: Numbers, amount: float) -> float:
    """Where a total that grows from point to point comes to an amount. Between two strokes, that
    is the end of the first."""
    after = int(np.searchsorted(reached, amount, side="right"))
    if after in (0, len(reached)) or stroke_at(strokes, after)[0] == after:
        return max(after - 1, 0)
    return after - 1 + float((amount - reached[after - 1]) / (reached[after] - reached[after - 1]))


def stroke_at(strokes: Strokes, place: float) -> tuple[int, int]:
    """The places of the start and the end of the stroke that holds a place."""
    index = np.searchsorted(strokes.offsets, place, side="right")
    return int(strokes.offsets[index - 1]), int(strokes.offsets[index]) - 1


def shifted(strokes: Strokes, place: float, distance: float) -> float:
    """So many mm further on, or back, but in the same stroke."""
    start, end = stroke_at(strokes, place)
    if not distance:
        return place
    inked = np.append(0, np.cumsum(norm(np.diff(strokes.points[start : end + 1], axis=0))))
    goal = value_at(inked, place - start) + distance
    return float(np.interp(goal, inked, np.arange(start, end + 1)))


def nearest_place(strokes: Strokes, point: Points, after: float = 0) -> tuple[float, float]:
    """The first of the places nearest to a point, from `after` on, and how far away it is."""
    first, second = strokes.segments()
    a, heading = strokes.points[first], strokes.points[second] - strokes.points[first]
    share = nearest_share(point, a, a + heading)
    share = share.clip((after - first).clip(0, 1), 1) * (second - first)
    distances = norm(a + heading * share[:, None] - point)
    distances[second < after] = np.inf
    best = int(distances.round(6).argmin())
    return float(first[best] + share[best]), float(distances[best])
