"""Dots as plotter software needs them: tiny segments, since it drops bare points."""

import numpy as np

from plotkit.geometry.strokes import Flags, Strokes, norm

TAP_LENGTH = 0.05
# Room for the rounding of coordinates in a file.
LONGEST_TAP = TAP_LENGTH + 0.002


def with_taps(strokes: Strokes) -> Strokes:
    """Each dot as a level segment centred on it."""
    dots = strokes.sizes == 1
    if not dots.any():
        return strokes
    points = np.repeat(strokes.points, np.repeat(dots + 1, strokes.sizes), axis=0)
    tapped = Strokes.sized(points, strokes.sizes + dots)
    first = tapped.offsets[:-1][dots]
    points[first, 0] -= TAP_LENGTH / 2
    points[first + 1, 0] += TAP_LENGTH / 2
    return tapped


def is_tap(strokes: Strokes) -> Flags:
    """Which strokes are so small that the pen only touches the paper."""
    if not len(strokes):
        return np.zeros(0, dtype=bool)
    low = np.minimum.reduceat(strokes.points, strokes.offsets[:-1])
    high = np.maximum.reduceat(strokes.points, strokes.offsets[:-1])
    return norm(high - low) <= LONGEST_TAP


def with_dots(strokes: Strokes) -> Strokes:
    """Each tap as the dot at its centre."""
    taps = is_tap(strokes) & (strokes.sizes > 1)
    if not taps.any():
        return strokes
    first = strokes.offsets[:-1][taps]
    points = strokes.points.copy()
    points[first] = (strokes.starts[taps] + strokes.ends[taps]) / 2
    kept = ~np.repeat(taps, strokes.sizes)
    kept[first] = True
    return strokes.moved(points).keep_points(kept)
