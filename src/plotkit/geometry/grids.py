"""Blurring and sampling grids of pixels. Points are in pixels from a grid's top left corner.

SciPy does the work. It is imported on first use, since it is slow to load, and every layer imports
this module.
"""

import numpy as np

from plotkit.geometry.polygons import transform_points
from plotkit.geometry.strokes import Flags, Numbers, Points
from plotkit.process import map_in_parts

# In pixels: a blur with a larger sigma is quicker as three passes of a box.
_WIDEST_GAUSSIAN = 2.5
# A picture is taken to go on for so many pixels, so that strokes do not follow its edge.
_BEYOND = 60

# In pen widths: what is finer than this is detail.
_FINE = 3.7
# The most darkness that is added or taken away. A strong edge needs no help, and would get a halo.
_MOST = 0.33


def blur_grid(grid: Numbers, sigma: float, is_exact: bool = False) -> Numbers:
    """Blur a grid by a Gaussian, mirroring it at its edges.

    Unless `is_exact`, a wide blur is only near to that, and takes no longer than a narrow one.
    """
    if sigma > _WIDEST_GAUSSIAN and not is_exact:
        return average_boxes(grid, round(sigma - 0.5), times=3, mode="reflect")
    from scipy import ndimage

    blurred: Numbers = ndimage.gaussian_filter(grid, sigma, truncate=3)
    return blurred


def blur_weighted(grid: Numbers, weights: Numbers, sigma: float) -> Numbers:
    """Blur a grid, counting each pixel by its weight."""
    weights = weights + 1e-4
    return blur_grid(grid * weights, sigma) / blur_grid(weights, sigma)


def average_boxes(grid: Numbers, radius: int, times: int = 2, mode: str = "nearest") -> Numbers:
    """Average over `radius` pixels each way, several times. `mode` is SciPy's, for the edges.

    Sharpening relies on this very kernel: a Gaussian would move the strokes of stored sheets.
    """
    from scipy import ndimage

    for _ in range(times):
        grid = ndimage.uniform_filter(grid, 2 * radius + 1, mode=mode)
    return grid


def sample_grid(grid: Numbers, points: Points) -> Numbers:
    """Read a grid at points, blending between its pixels' centres. Its edges go on for ever."""
    from scipy import ndimage

    values: Numbers = ndimage.map_coordinates(grid, points.T[::-1] - 0.5, order=1, mode="nearest")
    return values


def sample_unit_square(grid: Numbers, points: Points) -> Numbers:
    """Sample a grid that is stretched over the unit square, using every core."""
    parts = map_in_parts(
        lambda part: sample_grid(grid, points[part] * grid.shape[::-1]), len(points)
    )
    return np.concatenate(parts)


def is_on(pixels: Flags, points: Points) -> Flags:
    """Say which points lie on flagged pixels. The outermost pixels stand for all beyond them."""
    rows, columns = pixels.shape
    across = points[:, 0].clip(0, columns - 1).astype(np.intp)
    down = points[:, 1].clip(0, rows - 1).astype(np.intp)
    found: Flags = pixels.take(down * columns + across)
    return found


def smoothstep(values: Numbers, low: float, high: float) -> Numbers:
    """Rise from 0 at `low` to 1 at `high`, with no kink at either."""
    share = np.clip((values - low) / (high - low), 0, 1)
    result: Numbers = share * share * (3 - 2 * share)
    return result


def embolden(darkness: Numbers, gain: float, pen: float = 1) -> Numbers:
    """Add `gain` times a picture's faint detail to it, for marks that would otherwise drown that.

    `pen` is the pen's width in pixels.
    """
    detail = gain * (darkness - blur_grid(darkness, _FINE * pen))
    bold: Numbers = darkness + detail / np.sqrt(1 + (detail / _MOST) ** 2)
    return bold.clip(0, 1)


def make_symmetric(grid: Numbers, copies: Numbers) -> Numbers:
    """Replace each pixel by the mean of those of its copies that lie on the grid."""
    if len(copies) == 1:
        return grid
    rows, columns = grid.shape

    def average_copies(part: slice) -> Numbers:
        down, across = np.divmod(np.arange(part.start, part.stop), columns)
        centres = np.column_stack([across, down]) + 0.5
        total, count = np.zeros((2, len(centres)))
        for points in (transform_points(centres, copy) for copy in copies):
            is_on_grid = ((points > 0) & (points < (columns, rows))).all(axis=1)
            total += sample_grid(grid, points) * is_on_grid
            count += is_on_grid
        mean: Numbers = total / count
        return mean

    return np.concatenate(map_in_parts(average_copies, grid.size)).reshape(grid.shape)


def sample_symmetric(grid: Numbers, points: Points, copies: Numbers) -> Numbers:
    """Read a symmetric grid at points that may lie beyond it, each by its innermost copy."""
    size = np.array(grid.shape[::-1])
    values, deepest = np.zeros(len(points)), np.full(len(points), -np.inf)
    for copy in copies:
        places = transform_points(points, copy)
        depth = np.minimum(places, size - places).min(axis=1)
        is_deeper = depth > deepest
        values[is_deeper], deepest[is_deeper] = (
            sample_grid(grid, places[is_deeper]),
            depth[is_deeper],
        )
    return values * (deepest > -_BEYOND)
