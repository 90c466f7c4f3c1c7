"""Dots as plotter software needs them: tiny segments, since it drops bare points."""

import numpy as np

from plotkit.geometry.strokes import Numbers, Points, Strokes, norm

TAP_LENGTH = 0.05
# Room for the rounding of coordinates in a file.
LONGEST_TAP = TAP_LENGTH + 0.002


def with_taps(strokes: Strokes, length: float = TAP_LENGTH) -> Strokes:
    """Each dot as a level segment centred on it."""
    dots = strokes.sizes == 1
    if not dots.any():
        return strokes
    points = np.repeat(strokes.points, np.repeat(dots + 1, strokes.sizes), axis=0)
    tapped = Strokes.sized(points, strokes.sizes + dots)
    first = tapped.offsets[:-1][dots]
    points[first, 0] -= length / 2
    points[first + 1, 0] += length / 2
    return tapped


def with_dots(strokes: Strokes, largest: float = LONGEST_TAP) -> Strokes:
    """Each stroke so small that the pen only touches the paper, as the dot at its centre."""
    if (strokes.sizes == 1).all():
        return strokes
    low, high = corners(strokes)
    taps = norm(high - low) <= largest
    if not taps.any():
        return strokes
    first = strokes.offsets[:-1][taps]
    points = strokes.points.copy()
    points[first] = (low[taps] + high[taps]) / 2
    kept = ~np.repeat(taps, strokes.sizes)
    kept[first] = True
    return strokes.moved(points).keep_points(kept)


def extents(strokes: Strokes) -> Numbers:
    """The diagonal of each stroke's bounds."""
    low, high = corners(strokes)
    return norm(high - low)


def corners(strokes: Strokes) -> tuple[Points, Points]:
    """Those of each stroke's bounds: the top left, and the bottom right."""
    firsts = strokes.offsets[:-1]
    return np.minimum.reduceat(strokes.points, firsts), np.maximum.reduceat(strokes.points, firsts)
