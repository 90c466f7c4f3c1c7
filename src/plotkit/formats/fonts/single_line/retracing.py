"""Leaving out the parts of a glyph's strokes that go over earlier ones."""

from collections.abc import Iterator

import numpy as np
import shapely

from plotkit.geometry.strokes import Indices, Numbers, Points, Strokes, cross, dot, norm

#: A shorter overlap, in capital heights, is only a curve that leaves its stem.
_SHORTEST_OVERLAP = 0.03
#: The cosine of the widest angle between two passes.
_PARALLEL = 0.9

#: From and to, as distances along a line.
_Span = tuple[float, float]


def traced_once(lines: list[Points], slack: float) -> list[Points]:
    """`slack` is how far a second pass may stray from the first. A dot stays a dot.

    >>> traced_once([np.array([(0.0, 0), (1, 0), (1, 1), (1, 0), (0, 0)])], 0.01)[0].tolist()
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]
    """
    strokes = Strokes.of(lines)
    is_new = strokes.steps > 0
    is_new[strokes.offsets[:-1]] = True
    strokes = strokes.keep_points(is_new)
    owners, spans = _overlaps(strokes, slack)
    kept = []
    for index, line in enumerate(strokes):
        if len(line) == 1:
            kept.append(line)
            continue
        along = np.concatenate([[0], np.cumsum(norm(np.diff(line, axis=0)))])
        for start, end in _uncovered(spans[owners == index], along[-1], slack):
            kept.append(_part(line, along, start, end))
    return kept


def _overlaps(strokes: Strokes, slack: float) -> tuple[Indices, Numbers]:
    """Wherever a segment runs along an earlier one: its stroke, and the span of that stroke."""
    steps, owners = strokes.steps, strokes.owners
    last = np.flatnonzero(steps)
    ends = strokes.points[np.column_stack([last - 1, last])]
    segments = shapely.linestrings(ends)
    pairs = shapely.STRtree(segments).query(segments, "dwithin", slack)
    later, earlier = pairs[:, pairs[0] > pairs[1]]

    # The earlier segment's ends, measured along the later one and across it.
    length = steps[last[later], None]
    heading = ((ends[later, 1] - ends[later, 0]) / length)[:, None]
    offsets = ends[earlier] - ends[later, :1]
    along, across = dot(offsets, heading), cross(heading, offsets)
    run, rise = np.diff(along), np.diff(across)
    is_parallel = abs(run) >= _PARALLEL * steps[last[earlier], None]
    shared = np.sort(along.clip(0, length))
    strays = across[:, :1] + (shared - along[:, :1]) * rise / np.where(is_parallel, run, 1)
    overlaps = (is_parallel & (abs(strays) <= slack) & (np.diff(shared) > 0)).all(axis=1)

    first = last[later] - 1
    travelled = np.cumsum(steps)
    before = travelled[first] - travelled[strokes.offsets[owners[first]]]
    return owners[first][overlaps], (shared + before[:, None])[overlaps]


def _uncovered(covered: Numbers, length: float, slack: float) -> Iterator[_Span]:
    crumb = min(3 * slack, length / 4)
    shortest = min(max(_SHORTEST_OVERLAP, crumb), length / 4)
    reached = 0.0
    for start, end in _merged(covered, crumb):
        if end - start >= shortest:
            if start - reached > crumb:
                yield reached, start
            reached = end
    if length - reached > crumb:
        yield reached, length


def _merged(spans: Numbers, gap: float) -> list[_Span]:
    merged: list[_Span] = []
    for start, end in sorted(spans.tolist()):
        if merged and start <= merged[-1][1] + gap:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged


def _part(line: Points, along: Numbers, start: float, end: float) -> Points:
    inner = along[(along > start + 1e-9) & (along < end - 1e-9)]
    stops = np.concatenate([[start], inner, [end]])
    return np.column_stack([np.interp(stops, along, axis) for axis in line.T])
