"""Blurring and reading grids whose pixels are as wide as the pen."""

import numpy as np
from scipy import ndimage

from plotkit.geometry.polygons import moved
from plotkit.geometry.strokes import Flags, Numbers, Points
from plotkit.process import in_parts

# A picture is taken to go on for so many pixels, so that strokes do not follow its edge.
_BEYOND = 60


def soft(grid: Numbers, sigma: float) -> Numbers:
    """A Gaussian blur, or three boxes where that would be slow."""
    if sigma <= 2.5:
        grid = ndimage.gaussian_filter(grid, sigma, truncate=3)
        return grid
    for _ in range(3):
        grid = ndimage.uniform_filter(grid, 2 * round(sigma - 0.5) + 1)
    return grid


def read(grid: Numbers, points: Points) -> Numbers:
    """Between pixels, at points measured from the grid's corner."""
    values: Numbers = ndimage.map_coordinates(grid, points.T[::-1] - 0.5, order=1, mode="nearest")
    return values


def is_on(pixels: Flags, points: Points) -> Flags:
    """The outermost pixels stand for all that lies beyond."""
    rows, columns = pixels.shape
    across = points[:, 0].clip(0, columns - 1).astype(np.intp)
    down = points[:, 1].clip(0, rows - 1).astype(np.intp)
    found: Flags = pixels.take(down * columns + across)
    return found


def eased(values: Numbers, low: float, high: float) -> Numbers:
    """From 0 at `low` to 1 at `high`, with no kink at either."""
    share = np.clip((values - low) / (high - low), 0, 1)
    result: Numbers = share * share * (3 - 2 * share)
    return result


def made_symmetric(grid: Numbers, copies: Numbers) -> Numbers:
    """Each pixel as the mean of those of its copies that lie on the grid."""
    rows, columns = grid.shape

    def means(part: slice) -> Numbers:
        down, across = np.divmod(np.arange(part.start, part.stop), columns)
        centres = np.column_stack([across, down]) + 0.5
        total, count = np.zeros((2, len(centres)))
        for points in (moved(centres, copy) for copy in copies):
            is_on = ((points > 0) & (points < (columns, rows))).all(axis=1)
            total += read(grid, points) * is_on
            count += is_on
        mean: Numbers = total / count
        return mean

    return (
        grid if len(copies) == 1 else np.concatenate(in_parts(means, grid.size)).reshape(grid.shape)
    )


def continued(grid: Numbers, points: Points, copies: Numbers) -> Numbers:
    """A symmetric grid at points that may lie beyond it: each as its copy that lies deepest in."""
    size = np.array(grid.shape[::-1])
    values, deepest = np.zeros(len(points)), np.full(len(points), -np.inf)
    for copy in copies:
        places = moved(points, copy)
        depth = np.minimum(places, size - places).min(axis=1)
        is_deeper = depth > deepest
        values[is_deeper], deepest[is_deeper] = read(grid, places[is_deeper]), depth[is_deeper]
    return values * (deepest > -_BEYOND)


# WAS geometry.detail:
# Making a picture's features bolder, for marks that would otherwise drown them.

# In pen widths: what is finer than this is detail.
_FINE = 3.7
# The most darkness that is added or taken away. A strong edge needs no help, and would get a halo.
_MOST = 0.33


def bolder(darkness: Numbers, gain: float, pen: float = 1) -> Numbers:
    """With `gain` times its faint detail added again. `pen` is the pen's width in pixels."""
    detail = gain * (darkness - soft(darkness, _FINE * pen))
    bold: Numbers = darkness + detail / np.sqrt(1 + (detail / _MOST) ** 2)
    return bold.clip(0, 1)
