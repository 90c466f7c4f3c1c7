"""Cleaning strokes: no duplicates, no needless lifts, no needless vertices."""

import numpy as np
import shapely

from plotkit.formats.vpype_model import PX_PER_MM, from_collection, to_collection
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Strokes,
    cross,
    dot,
    join_consecutive,
    norm,
    ramps,
)
from plotkit.geometry.taps import with_dots

# Simplifying takes more than linear time in a stroke's length, so it works on pieces.
_PIECE = 512


def clean(strokes: Strokes, tolerance: float, flip: bool = True) -> Strokes:
    """No point moves by more than the tolerance. Strokes that merge come last."""
    strokes = with_dots(join_consecutive(drop_duplicates(strokes)))
    strokes = merge(strokes, tolerance, flip)
    return simplify(strokes, tolerance / 3)


def drop_duplicates(strokes: Strokes) -> Strokes:
    """Keep the first of strokes that have the same points, in either direction."""
    if len(strokes) < 2:
        return strokes
    # Only strokes that agree in a cheap signature need a closer look.
    signature = dot(strokes.starts + strokes.ends, np.array([1, np.pi])) + strokes.sizes
    _, group, counts = np.unique(signature, return_inverse=True, return_counts=True)
    suspects = np.flatnonzero(counts[group] > 1)
    kept, seen = np.ones(len(strokes), dtype=bool), set()
    for index, line in zip(suspects.tolist(), strokes.take(suspects), strict=True):
        key = min(line.tobytes(), line[::-1].tobytes())
        kept[index] = key not in seen
        seen.add(key)
    return strokes if kept.all() else strokes.take(kept)


def merge(strokes: Strokes, tolerance: float, flip: bool) -> Strokes:
    """Join open strokes whose ends meet. vpype sees only those, since it is slow on many."""
    lines = np.flatnonzero((strokes.sizes > 1) & ~strokes.closed)
    if len(lines) < 2:
        return strokes
    from scipy.spatial import KDTree

    tips = np.concatenate([strokes.starts[lines], strokes.ends[lines]])
    distinct, which, counts = np.unique(tips.view(complex), return_inverse=True, return_counts=True)
    spots = distinct.view(float).reshape(-1, 2)
    meets = (counts > 1) | (KDTree(spots).query(spots, k=2)[0][:, 1] <= tolerance)
    chosen = np.zeros(len(strokes), dtype=bool)
    chosen[lines] = meets[which].reshape(2, -1).any(axis=0)
    if not chosen.any():
        return strokes
    collection = to_collection(strokes.take(chosen))
    collection.merge(tolerance * PX_PER_MM, flip=flip)
    return Strokes.concatenate([strokes.take(~chosen), from_collection(collection)])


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
