"""Setting up chaos games that jump towards vertices."""

import numpy as np

from plotkit.geometry.chaos import Game
from plotkit.geometry.polygons import regular_polygon
from plotkit.geometry.strokes import Points, bounds, cross


def polygon_vertices(sides: int, midpoints: bool = False, center: bool = False) -> Points:
    """A regular polygon's corners, clockwise, with any midpoints between and the centre last."""
    vertices = corners = regular_polygon(sides)
    if midpoints:
        between = (corners + np.roll(corners, -1, axis=0)) / 2
        vertices = np.stack([corners, between], axis=1).reshape(-1, 2)
    return np.vstack([vertices, corners.mean(axis=0)]) if center else vertices


def touching_ratio(sides: int, vertices: Points) -> float:
    """The jump at which the polygon's copies, one at each vertex, just touch.

    Two copies are clear of each other once they are a width apart across any one side.

    >>> touching_ratio(4, polygon_vertices(4, midpoints=True))
    0.6666666666666666
    """
    corners = regular_polygon(sides)
    across = cross((np.roll(corners, -1, axis=0) - corners)[:, None], vertices)
    across /= np.ptp(across, axis=1, keepdims=True)
    apart = np.abs(across[:, :, None] - across[:, None]).max(axis=0)
    nearest = round(float(apart[np.triu_indices(len(vertices), k=1)].min()), 13)
    return 1 / (1 + nearest)


def vertex_game(vertices: Points, ratio: float) -> Game:
    """Jump `ratio` of the way to a vertex."""
    linear = np.tile([1 - ratio, 0, 0, 1 - ratio], (len(vertices), 1))
    maps = np.column_stack([linear, vertices * ratio])
    return Game(maps, vertices, np.ones(len(vertices)), bounds(vertices))
