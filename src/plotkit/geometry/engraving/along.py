"""Values along strokes whose points are evenly spaced."""

from collections.abc import Callable

import numpy as np

from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, norm


def averaging(strokes: Strokes, radius: Indices | int) -> Callable[[Numbers], Numbers]:
    """Takes a value for each point, and averages it over so many points each way."""
    low, high = _window(strokes, radius)

    def average(values: Numbers) -> Numbers:
        sums = np.append(0, np.cumsum(values))
        means: Numbers = (sums[high + 1] - sums[low]) / (high + 1 - low)
        return means

    return average


def normals_of(strokes: Strokes, radius: int = 1) -> Points:
    low, high = _window(strokes, radius)
    along = strokes.points[high] - strokes.points[low]
    normals: Points = along[:, ::-1] * (-1, 1) / np.maximum(norm(along), 1e-9)[:, None]
    return normals


def smoothed(strokes: Strokes, radius: int) -> Strokes:
    """With its ends where they were."""
    low, high = _window(strokes, radius)
    each = np.arange(len(low))
    average = averaging(strokes, np.minimum(each - low, high - each))
    points = np.column_stack(list(map(average, strokes.points.T)))
    return strokes.moved(
        np.where(((each == low) | (each == high))[:, None], strokes.points, points)
    )


def _window(strokes: Strokes, radius: Indices | int) -> tuple[Indices, Indices]:
    each, owners = np.arange(len(strokes.points)), strokes.owners
    first, last = strokes.offsets[owners], strokes.offsets[owners + 1] - 1
    return np.maximum(each - radius, first), np.minimum(each + radius, last)


def only_steps(strokes: Strokes, kept: Flags) -> Strokes:
    """Cut wherever a step from one point to the next is not kept."""
    leads_on = np.zeros(len(strokes.points), dtype=bool)
    leads_on[strokes.segments()[0][kept]] = True
    follows = np.roll(leads_on, 1)
    starts = np.flatnonzero(~follows[leads_on | follows])
    points = strokes.points[leads_on | follows]
    return Strokes(points, np.append(starts, len(points)))
