"""Tones that need no file. Each takes points in a frame and gives darkness from 0 to 1."""

import numpy as np

from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Numbers, Points, dot, norm
from plotkit.process import in_parts

_LATTICE = 64


def linear(points: Points, degrees: float) -> Numbers:
    """Darker in the direction of the angle, clockwise from pointing right."""
    return _stretched(dot(points, np.array(cos_sin(degrees))))


def radial(points: Points) -> Numbers:
    """Darkest in the middle."""
    return 1 - _stretched(norm(points - points.mean(axis=0)))


def noise(points: Points, scale: float, stream: Stream) -> Numbers:
    """Clouds about `scale` of the frame across: three octaves of smoothed random lattices."""
    total = np.zeros(len(points))
    turned = points / np.ptp(points, axis=0).max() / scale
    for weight in (1, 0.4, 0.15):
        # Turning each octave keeps the lattice's rows from showing.
        turned = np.column_stack([dot(turned, np.array(row)) for row in ((0.8, 0.6), (-0.6, 0.8))])
        lattice = stream.take(_LATTICE**2).reshape(_LATTICE, _LATTICE)
        cell = np.floor(turned)
        within = turned - cell
        eased = within * within * (3 - 2 * within)
        wrapped = np.pad(lattice, (0, 1), mode="wrap")
        total += weight * _blend(wrapped, *(cell % _LATTICE).T, *eased.T)
        turned = turned * 2
    return _stretched(total)


def sampled(grid: Numbers, points: Points) -> Numbers:
    """A grid of pixels that covers the unit square, read between its pixel centres."""
    padded = np.pad(grid, (0, 1), mode="edge")

    def read(part: slice) -> Numbers:
        x, y = (
            np.clip(share * size - 0.5, 0, size - 1)
            for share, size in zip(points[part].T, grid.shape[::-1], strict=True)
        )
        column, row = np.floor(x), np.floor(y)
        return _blend(padded, column, row, x - column, y - row)

    return np.concatenate(in_parts(read, len(points)))


def blurred(grid: Numbers, radius: int) -> Numbers:
    """Averaged twice over this many pixels each way, which is nearly a Gaussian blur."""
    side = 2 * radius + 1
    for _ in range(4):
        sums = np.pad(grid, ((radius + 1, radius), (0, 0)), mode="edge").cumsum(axis=0)
        grid = ((sums[side:] - sums[:-side]) / side).T
    return grid


def _blend(grid: Numbers, column: Numbers, row: Numbers, u: Numbers, v: Numbers) -> Numbers:
    """A share `u` of the way to the next column and `v` to the next row, which both exist."""
    width = grid.shape[1]
    first = (row * width + column).astype(np.intp)
    upper, lower = (
        grid.take(at) * (1 - u) + grid.take(at + 1) * u for at in (first, first + width)
    )
    blended: Numbers = upper * (1 - v) + lower * v
    return blended


def _stretched(values: Numbers) -> Numbers:
    return (values - float(values.min())) / max(float(np.ptp(values)), 1e-12)
