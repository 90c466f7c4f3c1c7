"""The Sierpiński curve, by subdividing triangles a whole level at a time.

Triangles have shape (n, 3, 2). The curve enters (a, b, c) near a and leaves near c.
"""

import numpy as np

from plotkit.geometry.strokes import Numbers, Points, Strokes, cross, dot, norm

SQUARE = np.array([[(0, 1), (0, 0), (1, 0)], [(1, 0), (1, 1), (0, 1)]], dtype=float)


def subdivide(triangles: Numbers, times: int = 1) -> Numbers:
    """Replace each (a, b, c) by (a, m, b) then (b, m, c), where m is midway from a to c."""
    # NumPy moves a point quicker as one complex number than as a pair.
    corners = np.ascontiguousarray(triangles, dtype=float).view(complex)[..., 0]
    for _ in range(times):
        a, b, c = corners.T
        m = ((a + c).view(float) / 2).view(complex)
        corners = np.stack([a, m, b, b, m, c], axis=1).reshape(-1, 3)
    return corners.view(float).reshape(-1, 3, 2)


def centroids(triangles: Numbers) -> Points:
    a, b, c = np.ascontiguousarray(triangles).view(complex)[..., 0].T
    centres: Points = (a + b + c).view(float).reshape(-1, 2) / 3
    return centres


def strand_gaps(triangles: Numbers, depths: list[int]) -> Numbers:
    """How close neighbouring strands come at each depth of subdivision.

    Two levels down the pattern repeats at half the size, so shallow samples tell all.
    """
    sampled = []
    for depth in range(6):
        points = centroids(subdivide(triangles[:2], depth))
        pairs = np.triu_indices(len(points), k=min(3, len(points) - 1))
        sampled.append(norm(points[:, None] - points)[pairs].min())
    return np.array(
        [sampled[d] if d < 6 else sampled[4 + d % 2] / 2 ** (d // 2 - 2) for d in depths]
    )


def edges(triangles: Numbers, splits: list[Numbers]) -> Strokes:
    """The lines of a subdivision, each drawn once, with those in a row joined.

    `triangles` are the first ones; `splits` holds all that were cut in two.
    """
    outlines = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    cuts = [np.stack([t[:, 1], (t[:, 0] + t[:, 2]) / 2], axis=1) for t in splits]
    return Strokes.uniform(_join_collinear(np.concatenate([outlines, *cuts])))


def _join_collinear(lines: Numbers) -> Numbers:
    # Point all parallel lines the same way. No edge is square to this odd direction.
    backward = dot(lines[:, 1] - lines[:, 0], np.array([1.0, 0.0123456789])) < 0
    lines = np.where(backward[:, None, None], lines[:, ::-1], lines)
    heading = lines[:, 1] - lines[:, 0]
    heading /= norm(heading)[:, None]
    # The odd shift keeps round coordinates away from the ties in rounding.
    track = np.round(np.column_stack([heading, cross(heading, lines[:, 0])]) + 1.234e-8, 6)
    begin, end = dot(heading, lines[:, 0]), dot(heading, lines[:, 1])
    order = np.lexsort((begin, *track.T))
    lines, track, begin, end = lines[order], track[order], begin[order], end[order]
    breaks = np.flatnonzero((track[1:] != track[:-1]).any(axis=1) | (begin[1:] > end[:-1] + 1e-9))
    return np.stack([lines[np.r_[0, breaks + 1], 0], lines[np.r_[breaks, -1], 1]], axis=1)
