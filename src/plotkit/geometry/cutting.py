"""Cutting strokes at the edge of a region, keeping their order and direction."""

import numpy as np
import shapely

from plotkit.geometry.areas import from_lines
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    cross,
    densify,
    dot,
    norm,
)

_BATCH = 20_000
_CELLS = 256


def clip(strokes: Strokes, region: shapely.Geometry, inside: bool = True) -> Strokes:
    """Keep the parts of the strokes that are inside a polygonal region, or those outside it."""
    first, second = strokes.segments()
    a, b = strokes.points[first], strokes.points[second]
    crossed, at = _find_crossings(a, b, region)
    segment = np.concatenate([np.arange(len(a)), crossed])
    begin = np.concatenate([np.zeros(len(a)), at])
    order = np.lexsort((begin, segment))
    segment, begin = segment[order], begin[order]
    end = np.where(np.append(segment[1:] == segment[:-1], False), np.roll(begin, -1), 1.0)
    middle = a[segment] + (b - a)[segment] * ((begin + end) / 2)[:, None]
    shapely.prepare(region)
    kept = (shapely.intersects_xy(region, middle) == inside) & (end - begin > 1e-12)
    return keep_spans(strokes, segment[kept], begin[kept], end[kept])


def clip_to_band(strokes: Strokes, axis: int, low: float, high: float) -> Strokes:
    """Keep what lies from `low` up to `high` in x or y. A dot or a line on `high` is left out."""
    a, b = (strokes.points[index, axis] for index in strokes.segments())
    is_level = a == b
    with np.errstate(divide="ignore", invalid="ignore"):
        enter, leave = np.sort([(low - a) / (b - a), (high - a) / (b - a)], axis=0).clip(0, 1)
    enter[is_level], leave[is_level] = 0, 1
    kept = np.flatnonzero(np.where(is_level, (low <= a) & (a < high), leave - enter > 1e-12))
    return keep_spans(strokes, kept, enter[kept], leave[kept])


def crosses_edge(region: shapely.Geometry, a: Points, b: Points) -> Flags:
    """Say which segments from a to b cross the region's edge."""
    crossing = np.zeros(len(a), dtype=bool)
    crossing[_find_crossings(a, b, region)[0]] = True
    return crossing


def keep_spans(strokes: Strokes, segment: Indices, begin: Numbers, end: Numbers) -> Strokes:
    """Make strokes of parts of segments, which are given in order. Parts that meet stay joined."""
    if not len(segment):
        return Strokes.of([])
    first, second = (index[segment] for index in strokes.segments())
    a, b = strokes.points[first], strokes.points[second]
    fresh = np.append(True, np.abs((first[1:] - first[:-1]) + begin[1:] - end[:-1]) > 1e-9)
    fresh[1:] |= np.diff(strokes.owners[first]) != 0
    # This form is exact at both ends, so a closed stroke stays closed.
    ends = np.stack([a * (1 - t[:, None]) + b * t[:, None] for t in (begin, end)], axis=1)
    used = np.column_stack([fresh, first != second])
    sizes = np.add.reduceat(used.sum(axis=1), np.flatnonzero(fresh))
    return Strokes.sized(ends[used], sizes)


def do_segments_cross(a: Points, b: Points, c: Points, d: Points) -> Flags:
    """Say whether each segment from a to b crosses the one from c to d. Touching does not count."""
    straddles = cross(b - a, c - a) * cross(b - a, d - a) < 0
    crossing: Flags = straddles & (cross(d - c, a - c) * cross(d - c, b - c) < 0)
    return crossing


def project_onto_segments(points: Points, starts: Points, ends: Points) -> Numbers:
    """Give how far along each segment, from 0 to 1, it comes closest to its point."""
    sides = ends - starts
    return np.clip(dot(points - starts, sides) / np.maximum(dot(sides, sides), 1e-18), 0, 1)


def _find_crossings(a: Points, b: Points, region: shapely.Geometry) -> tuple[Indices, Numbers]:
    """Find each segment that crosses the region's edge, and how far along it does."""
    outline = from_lines(shapely.get_rings(shapely.get_parts(region)))
    c, d = (outline.points[index] for index in outline.segments())
    tree = shapely.STRtree(shapely.linestrings(np.stack([c, d], axis=1)))
    lines = np.flatnonzero((a != b).any(axis=1) & _may_meet(a, b, outline))
    segments, fractions = [lines[:0]], [np.empty(0)]
    for start in range(0, len(lines), _BATCH):
        batch = lines[start : start + _BATCH]
        ours, edge = tree.query(shapely.linestrings(np.stack([a[batch], b[batch]], axis=1)))
        segment = batch[ours]
        heading, side, offset = b[segment] - a[segment], d[edge] - c[edge], c[edge] - a[segment]
        with np.errstate(divide="ignore", invalid="ignore"):
            along = cross(offset, side) / cross(heading, side)
            across = cross(offset, heading) / cross(heading, side)
        hit = (along > 1e-9) & (along < 1 - 1e-9) & (np.abs(across - 0.5) <= 0.5 + 1e-9)
        segments.append(segment[hit])
        fractions.append(along[hit])
    return np.concatenate(segments), np.concatenate(fractions)


def _may_meet(a: Points, b: Points, outline: Strokes) -> Flags:
    """Rule out the segments that a coarse grid shows to be short and far from the outline."""
    if len(a) < _BATCH or not len(outline):
        return np.ones(len(a), dtype=bool)
    corner = outline.points.min(axis=0)
    side = float((outline.points - corner).max()) / _CELLS

    def find_cells(points: Points) -> tuple[Indices, ...]:
        return tuple(((points - corner) / side + 3).clip(0, _CELLS + 6).astype(np.intp).T)

    near = np.zeros((_CELLS + 7, _CELLS + 7), dtype=bool)
    near[find_cells(densify(outline, side).points)] = True
    # A short segment that meets the outline starts within a cell and a half of one of those points.
    for axis in (0, 0, 1, 1):
        near |= np.roll(near, 1, axis) | np.roll(near, -1, axis)
    may: Flags = near[find_cells(a)] | (norm(b - a) > side)
    return may
