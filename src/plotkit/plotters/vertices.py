"""The vertices that a driver keeps."""

import numpy as np

from plotkit.geometry.strokes import Flags, Indices, Points, Strokes, cross, dot

# So many vertices are passed over at a time, which keeps a finely drawn straight line quick.
_LONGEST_SKIP = 12


def as_driven(strokes: Strokes, tolerance: float) -> Strokes:
    """From each vertex that it keeps, a driver goes as far as stays this close to those between."""
    distinct = strokes.steps > 0
    distinct[strokes.offsets[:-1]] = True
    strokes = strokes.keep_points(distinct)
    while (skips := _skips(strokes, tolerance)).max(initial=1) > 1:
        kept = np.ones(len(skips), dtype=bool)
        reached = longest = 0
        starts = np.flatnonzero(skips > 1)
        for start, skip in zip(starts.tolist(), skips[starts].tolist(), strict=True):
            if start >= reached:
                reached, longest = start + skip, max(longest, skip)
                kept[start + 1 : reached] = False
        strokes = strokes.keep_points(kept)
        if longest < _LONGEST_SKIP:
            break
        tolerance /= 4  # Further rounds are for straight lines, and must not flatten curves more.
    return strokes


def _skips(strokes: Strokes, tolerance: float) -> Indices:
    points = strokes.points
    room = np.repeat(strokes.offsets[1:] - 1, strokes.sizes) - np.arange(len(points))
    skips = np.ones(len(points), dtype=np.int64)
    going = np.flatnonzero(room > 1)
    for skip in range(2, _LONGEST_SKIP + 1):
        going = going[room[going] >= skip]
        for between in range(1, skip):
            if not len(going):
                return skips
            start, middle, end = (points.take(going + k, axis=0) for k in (0, between, skip))
            going = going[_is_near(middle - start, end - start, tolerance)]
        skips[going] = skip
    return skips


def _is_near(offsets: Points, chords: Points, tolerance: float) -> Flags:
    along, squares = dot(offsets, chords), dot(chords, chords)
    beyond = np.maximum(np.maximum(-along, along - squares), 0)
    near: Flags = cross(offsets, chords) ** 2 + beyond**2 < tolerance**2 * squares
    return near
