"""Drawing each line once: dropping copies of a stroke, and ink that lies along other ink.

Spans of ink are measured on a ruler, which runs along all the strokes, one after another.
"""

from typing import NamedTuple

import numpy as np

from plotkit.geometry.stretches import cut_stretches, find_close_segments
from plotkit.geometry.strokes import Flags, Indices, Numbers, Strokes, cross, dot, norm

# Two copies of a line may be this many mm apart: after rounding, after cutting a curve into chords,
# and at the very most.
_SAME, _CLOSE, _NEAR = 0.0015, 0.011, 0.03
# A copy is close for at least this share of the way that it is near. A line that grazes is not.
_SHARE_CLOSE = 0.8
# Leaving out less than this, at a stroke's end or inside it, would cost more time than it saves.
_LEAST_AT_AN_END, _LEAST_INSIDE = 0.2, 0.8
# Where two ends nearly meet, this many mm of a dropped span may have no ink beside them.
_MOST_BARE = 0.1


def drop_duplicates(strokes: Strokes) -> Strokes:
    """Keep the first of strokes that have the same points, in either direction."""
    if len(strokes) < 2:
        return strokes
    # Only strokes that agree in a cheap signature need a closer look.
    signature = dot(strokes.starts + strokes.ends, np.array([1, np.pi])) + strokes.sizes
    if np.diff(np.sort(signature)).all():
        return strokes
    _, group, counts = np.unique(signature, return_inverse=True, return_counts=True)
    suspects = np.flatnonzero(counts[group] > 1)
    kept, seen = np.ones(len(strokes), dtype=bool), set()
    for index, line in zip(suspects.tolist(), strokes.take(suspects), strict=True):
        key = min(line.tobytes(), line[::-1].tobytes())
        kept[index] = key not in seen
        seen.add(key)
    return strokes if kept.all() else strokes.take(kept)


class _Covers(NamedTuple):
    """The spans where one segment lies along another. Each is known by its first point."""

    covered: Indices
    by: Indices
    #: Where the span starts and ends, in mm along the covered segment.
    start: Numbers
    end: Numbers
    #: The most that they are apart there.
    gap: Numbers

    def select(self, chosen: Flags) -> "_Covers":
        return _Covers._make(values[chosen] for values in self)


def drop_overlaps(lines: Strokes) -> Strokes:
    """Drop whatever lies along a longer stroke. A stroke that retraces itself is left alone."""
    if len(lines) < 2:
        return lines
    covers = _keep_sure_covers(_find_covers(lines), lines.owners, lines.lengths)
    if not len(covers.covered):
        return lines
    ruler = _lay_ruler(lines)
    low, high = _choose_spans_to_drop(lines, ruler, covers)
    kept = _drop_spans(lines, ruler, low, high)
    if not (len(low) and np.isin(covers.by, covers.covered).any()):
        return kept
    # Some dropped ink was the reason for dropping other ink, so check that each has a line left.
    is_safe = _lie_along(
        cut_stretches(lines, _find_places(ruler, low), _find_places(ruler, high)), kept
    )
    return kept if is_safe.all() else _drop_spans(lines, ruler, low[is_safe], high[is_safe])


def _lay_ruler(lines: Strokes) -> Numbers:
    """Measure each point's distance along all the strokes, with a break after each stroke."""
    distances: Numbers = np.cumsum(lines.steps) + lines.owners
    return distances


def _choose_spans_to_drop(
    lines: Strokes, ruler: Numbers, covers: _Covers
) -> tuple[Numbers, Numbers]:
    starts, ends = ruler[covers.covered] + covers.start, ruler[covers.covered] + covers.end
    low, high = _merge_intervals(starts, ends)
    is_close = covers.gap <= _CLOSE
    close_low, close_high = _merge_intervals(starts[is_close], ends[is_close])
    close = np.bincount(
        np.searchsorted(low, close_low, "right") - 1, close_high - close_low, len(low)
    )

    heads, tails = ruler[lines.offsets[:-1]], ruler[lines.offsets[1:] - 1]
    stroke = np.searchsorted(heads, low + _NEAR, "right") - 1
    free_ends = (low - heads[stroke] <= _NEAR).astype(int) + (tails[stroke] - high <= _NEAR)
    least = np.array([_LEAST_INSIDE, _LEAST_AT_AN_END, 0])[free_ends]
    goes = (high - low >= least) & (close >= _SHARE_CLOSE * (high - low))
    return low[goes], high[goes]


def _drop_spans(lines: Strokes, ruler: Numbers, low: Numbers, high: Numbers) -> Strokes:
    heads, tails = ruler[lines.offsets[:-1]], ruler[lines.offsets[1:] - 1]
    kept_from, kept_to = np.sort(np.append(heads, high)), np.sort(np.append(tails, low))
    is_whole = np.isin(kept_from, heads) & np.isin(kept_to, tails)
    kept = is_whole | (kept_to - kept_from > _NEAR)
    return cut_stretches(
        lines, _find_places(ruler, kept_from[kept]), _find_places(ruler, kept_to[kept])
    )


def _lie_along(lines: Strokes, others: Strokes) -> Flags:
    """Say whether each of the lines has one of the others near it all the way."""
    both, count = Strokes.concatenate([lines, others]), len(lines.points)
    covers, ruler = _find_covers(both), _lay_ruler(lines)
    covers = covers.select((covers.covered < count) & (covers.by >= count))
    heads, tails = ruler[lines.offsets[:-1]], ruler[lines.offsets[1:] - 1]
    # The breaks in the ruler count as covered, so what is left are the bare stretches.
    low, high = _merge_intervals(
        np.concatenate([ruler[covers.covered] + covers.start, [-1], tails]),
        np.concatenate([ruler[covers.covered] + covers.end, heads, [ruler[-1] + 1]]),
    )
    bare = np.zeros(len(lines))
    np.maximum.at(bare, np.searchsorted(heads, high[:-1], "right") - 1, low[1:] - high[:-1])
    return bare <= np.minimum(_MOST_BARE, lines.lengths / 2)


def _find_covers(lines: Strokes) -> _Covers:
    """Find the segments that lie along each other, and list each pair both ways round."""
    points = lines.points
    first, second = lines.segments()
    first = first[(points[first] != points[second]).any(axis=1)]
    a, b = find_close_segments(points[first], points[first + 1], _NEAR, alongside=True)
    a, b = first[a], first[b]
    # Neighbours in a stroke overlap only if it turns right back.
    may = (b != a + 1) | (dot(points[a + 1] - points[a], points[b + 1] - points[b]) < 0)
    covered, by = np.append(a[may], b[may]), np.append(b[may], a[may])
    heading = points[covered + 1] - points[covered]
    length = norm(heading)
    heading /= length[:, None]
    tips = points[by] - points[covered], points[by + 1] - points[covered]
    (x0, x1), (y0, y1) = ([measure(heading, tip) for tip in tips] for measure in (dot, cross))
    start, end = np.maximum(np.minimum(x0, x1), 0), np.minimum(np.maximum(x0, x1), length)
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = (y1 - y0) / (x1 - x0)
        gap = np.maximum(np.abs(y0 + slope * (start - x0)), np.abs(y0 + slope * (end - x0)))
    return _Covers(covered, by, start, end, gap).select((end - start > 1e-6) & (gap <= _NEAR))


def _keep_sure_covers(covers: _Covers, owners: Indices, lengths: Numbers) -> _Covers:
    """Keep the covers whose covering ink is sure to stay."""
    is_own = owners[covers.covered] == owners[covers.by]
    is_again = is_own & (covers.gap <= _CLOSE)
    again = np.bincount(
        covers.covered[is_again], (covers.end - covers.start)[is_again], len(owners)
    )
    is_deliberate = np.bincount(owners, again, len(lengths)) >= 2 * _LEAST_INSIDE
    retraced = (again > 0) & is_deliberate[owners]
    rank = np.argsort(np.argsort(-lengths.round(6), kind="stable"))[owners]
    rank[retraced] = -1
    covers = covers.select(~is_own & (rank[covers.by] < rank[covers.covered]))
    # In a tight bundle each line is near the next, but the last is not near the first.
    may_go = np.zeros(len(owners), dtype=bool)
    may_go[covers.covered] = True
    return covers.select(~may_go[covers.by] | (covers.gap <= _SAME))


def _merge_intervals(starts: Numbers, ends: Numbers) -> tuple[Numbers, Numbers]:
    """Merge intervals that overlap or nearly touch."""
    order = np.argsort(starts, kind="stable")
    starts, reached = starts[order], np.maximum.accumulate(ends[order])
    is_new = starts > np.append(-np.inf, reached[:-1]) + _CLOSE
    return starts[is_new], reached[np.roll(is_new, -1)]


def _find_places(ruler: Numbers, distances: Numbers) -> Numbers:
    """Turn distances into places. One near a vertex snaps to it, so strokes still meet there."""
    places = np.interp(distances, ruler, np.arange(len(ruler)))
    vertices = places.round()
    return np.where(
        np.abs(ruler[vertices.astype(np.int64)] - distances) <= _CLOSE, vertices, places
    )
