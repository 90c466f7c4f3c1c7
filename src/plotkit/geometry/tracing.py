"""The outline of where a grid of values is high, by marching squares."""

import numpy as np
import shapely

from plotkit.geometry.strokes import Indices, Numbers, Points

# A square's corners as row and column, in turn. Side k runs from corner k to the next.
_CORNERS = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])


def above(grid: Numbers, level: float) -> shapely.Geometry:
    """In pixels from the grid's top left corner, with the outline placed between pixels."""
    # Doubling the border, then closing it off, puts the outline on the grid's very edge.
    values = np.pad(np.pad(grid - level, 1, mode="edge"), 1, constant_values=-1)
    values[np.abs(values) < 1e-6] = 1e-6
    high = values > 0
    is_crossed = high[:-1, :-1] != high[1:, 1:]
    is_crossed |= (high[:-1, :-1] != high[:-1, 1:]) | (high[:-1, :-1] != high[1:, :-1])
    squares = np.column_stack(np.divmod(np.flatnonzero(is_crossed), is_crossed.shape[1]))
    corners = np.stack([high[tuple((squares + corner).T)] for corner in _CORNERS], axis=-1)
    square, side = np.nonzero(corners != np.roll(corners, -1, axis=-1))
    squares = squares[square]
    # Each square has two or four crossings, and each pair of them in turn is a piece of outline.
    crossings = _between(values, squares + _CORNERS[side], squares + _CORNERS[(side + 1) % 4])
    pieces = shapely.multilinestrings(crossings.reshape(-1, 2, 2) - 1.5)
    area = shapely.build_area(shapely.line_merge(pieces))
    return shapely.make_valid(area).intersection(shapely.box(0, 0, *grid.shape[::-1]))


def _between(values: Numbers, a: Indices, b: Indices) -> Points:
    """Where the values cross zero, as x and y. Both squares at a side get the same bits."""
    first, second = np.minimum(a, b), np.maximum(a, b)
    here, there = (values[tuple(x.T)].astype(float) for x in (first, second))
    points: Points = first + (second - first) * (here / (here - there))[:, None]
    return points[:, ::-1]
