"""Cleaning strokes: no duplicates, and no needless lifts or vertices."""

import numpy as np
import shapely

from plotkit.geometry.strokes import (
    LONGEST_TAP,
    Flags,
    Indices,
    Strokes,
    collapse_taps,
    count_along,
    cross,
    dot,
    join_consecutive,
    measure_extents,
    norm,
)
from plotkit.optimize.dedupe import drop_duplicates, drop_overlaps
from plotkit.optimize.joining import (
    cut_at_junctions,
    drop_repeated_points,
    find_shared_points,
    join_strokes,
    splice_loops,
)

# Simplifying a long stroke is slow, so it is cut into pieces of this many points.
_PIECE = 512


def drop_doubled_ink(strokes: Strokes) -> Strokes:
    """Leave out the copies of a stroke, and whatever lies along a longer one."""
    strokes = drop_duplicates(strokes)
    if (strokes.sizes == 1).all():
        return strokes
    lines, dots = _split_off_dots(strokes)
    once = drop_overlaps(lines)
    return strokes if once is lines else Strokes.concatenate([once, dots])


def join_ends(strokes: Strokes, tolerance: float, flip: bool) -> Strokes:
    """Join strokes end to end. If that closes any, splice the loops into what they touch."""
    if (strokes.sizes == 1).all():
        return strokes
    strokes = collapse_taps(join_consecutive(strokes))
    trails = join_strokes(strokes, tolerance, flip)
    if trails.closed.sum() == strokes.closed.sum():
        return trails
    is_dot = trails.sizes == 1
    lines = splice_loops(trails.take(~is_dot), tolerance, flip)
    return Strokes.concatenate([lines, trails.take(is_dot)])


def join_into_fewest_strokes(strokes: Strokes, tolerance: float, flip: bool) -> Strokes:
    """Redraw a network of lines in the fewest strokes: one for every two of its odd junctions."""
    lines, dots = _split_off_dots(strokes)
    lines = join_strokes(
        cut_at_junctions(drop_repeated_points(lines)), tolerance, flip, closing=True
    )
    lines = splice_loops(lines, tolerance, flip)
    return collapse_taps(Strokes.concatenate([lines, dots]))


def _split_off_dots(strokes: Strokes) -> tuple[Strokes, Strokes]:
    """Give the lines, and then the dots. A tiny stroke is a line if another goes on from it."""
    sizes = measure_extents(strokes)
    is_dot = sizes <= LONGEST_TAP
    if is_dot.any():
        is_linked = (
            find_shared_points(np.concatenate([strokes.starts, strokes.ends]))
            .reshape(2, -1)
            .any(axis=0)
        )
        is_dot &= ~is_linked | (strokes.starts == strokes.ends).all(axis=1)
    return strokes.take(~is_dot), collapse_taps(strokes.take(is_dot))


def simplify_strokes(strokes: Strokes, tolerance: float) -> Strokes:
    """Drop needless vertices as vpype's `linesimplify` does, but keep any that turn right back."""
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
    pinned |= count_along(strokes.sizes) % _PIECE == 0
    return strokes.keep_points(_choose_vertices(strokes, pinned, tolerance))


def _choose_vertices(strokes: Strokes, pinned: Flags, tolerance: float) -> Flags:
    """Choose the vertices to keep between the pinned ones, by Douglas-Peucker."""
    pins = np.flatnonzero(pinned)
    sizes: Indices = np.diff(pins) + 1
    first, sizes = pins[:-1][sizes > 2], sizes[sizes > 2]
    kept = pinned.copy()
    for start in range(0, len(first), 1000):
        counts = sizes[start : start + 1000]
        index = np.repeat(first[start : start + 1000], counts) + count_along(counts)
        # Each point carries its index along as z, to tell which of them survive.
        pieces = shapely.linestrings(
            np.column_stack([strokes.points[index], index]),
            indices=np.repeat(np.arange(len(counts)), counts),
        )
        simpler = shapely.simplify(pieces, tolerance, preserve_topology=False)
        kept[shapely.get_coordinates(simpler, include_z=True)[:, 2].astype(int)] = True
    return kept
