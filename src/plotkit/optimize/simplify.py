"""Leaving out needless vertices."""

import numpy as np
import shapely

from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Strokes,
    cross,
    dot,
    norm,
    ramps,
)

# Simplifying takes more than linear time in a stroke's length, so it works on pieces.
_PIECE = 512


def simplify(strokes: Strokes, tolerance: float) -> Strokes:
    """Douglas-Peucker as in vpype's `linesimplify`, but a stroke that doubles back still does."""
    repeated = strokes.steps < 1e-9
    repeated[strokes.offsets[:-1]] = False
    if repeated.any():
        strokes = strokes.keep_points(~repeated)
    points = strokes.points
    pinned = np.zeros(len(points), dtype=bool)
    pinned[strokes.offsets[:-1]] = pinned[strokes.offsets[1:] - 1] = True
    if pinned.all():
        return strokes
    before, after = points[1:-1] - points[:-2], points[2:] - points[1:-1]
    slight = np.abs(cross(before, after)) <= tolerance * norm(before + after)
    pinned[1:-1] |= dot(before, after) < -0.9 * norm(before) * norm(after)
    if not (slight & ~pinned[1:-1]).any():
        return strokes
    pinned |= ramps(strokes.sizes) % _PIECE == 0
    return strokes.keep_points(_douglas_peucker(strokes, pinned, tolerance))


def _douglas_peucker(strokes: Strokes, pinned: Flags, tolerance: float) -> Flags:
    pins = np.flatnonzero(pinned)
    sizes: Indices = np.diff(pins) + 1
    first, sizes = pins[:-1][sizes > 2], sizes[sizes > 2]
    kept = pinned.copy()
    for start in range(0, len(first), 1000):
        counts = sizes[start : start + 1000]
        index = np.repeat(first[start : start + 1000], counts) + ramps(counts)
        # Each point carries its index along as z, to tell which of them survive.
        pieces = shapely.linestrings(
            np.column_stack([strokes.points[index], index]),
            indices=np.repeat(np.arange(len(counts)), counts),
        )
        simpler = shapely.simplify(pieces, tolerance, preserve_topology=False)
        kept[shapely.get_coordinates(simpler, include_z=True)[:, 2].astype(int)] = True
    return kept
