"""The time model: how long a plotter takes over strokes, and over the hops between them.

It follows what a driver does. Vertices that lie almost on a straight line are dropped, and a
planner, `ramps` or `s_curves`, gives the speeds and times of the moves that remain.
"""

from collections.abc import Iterator

import numpy as np

from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, cross, dot, norm
from plotkit.machines import ramps, s_curves
from plotkit.machines.profiles import Profile
from plotkit.process import map_in_threads

# One round skips at most this many vertices in a row, which keeps a finely drawn line quick.
_LONGEST_SKIP = 12

# This many vertices fit in the processor's cache. The model stops the pen between two chunks.
_CHUNK = 50_000


def time_strokes(strokes: Strokes, profile: Profile) -> float:
    """Give the seconds with the pen down. Each stroke starts and ends at rest."""
    chunks = _split_into_chunks(strokes)
    return sum(map_in_threads(lambda chunk: float(_plan_moves(chunk, profile)[1].sum()), chunks))


def time_steps(strokes: Strokes, profile: Profile) -> Numbers:
    """Give, for each point, the seconds of drawing since the point before it."""
    times = [np.zeros(min(len(strokes.points), 1))]
    for chunk in _split_into_chunks(strokes):
        steps, seconds = _plan_moves(chunk, profile)
        inked = np.cumsum(chunk.steps)
        ends = np.append(0, np.cumsum(steps))
        # The driver drops some vertices, which shortens a line a little.
        ends *= inked[-1] / max(ends[-1], 1e-12)
        times.append(np.diff(np.interp(inked, ends, np.append(0, np.cumsum(seconds)))))
    return np.concatenate(times)


def time_hops(hops: Numbers, profile: Profile) -> Numbers:
    """Give the seconds for pen-up moves of these lengths, each from rest to rest."""
    hops = np.maximum(hops, 1e-12)
    rest, top = np.zeros_like(hops), profile.travel_speed
    if profile.travel_jerk:
        return s_curves.time_moves(hops, rest, rest, top, profile.travel_jerk)
    return ramps.time_moves(hops, rest, rest, top, profile.travel_acceleration, profile.time_slice)


def _split_into_chunks(strokes: Strokes) -> Iterator[Strokes]:
    for start in range(0, len(strokes.points) - 1, _CHUNK):
        stop = min(start + _CHUNK + 1, len(strokes.points))
        inner = strokes.offsets[slice(*np.searchsorted(strokes.offsets, [start + 1, stop]))]
        yield Strokes(strokes.points[start:stop], np.r_[start, inner, stop] - start)


def _plan_moves(strokes: Strokes, profile: Profile) -> tuple[Numbers, Numbers]:
    """Give the length and the seconds of each straight move that the driver makes."""
    strokes = _drop_vertices(strokes, profile.straight)
    steps = strokes.steps
    headings = np.diff(strokes.points, axis=0)
    headings /= np.maximum(norm(headings), 1e-12)[:, None]
    cosines = np.zeros(len(steps))
    cosines[1:-1] = dot(headings[:-1], headings[1:])
    stops = np.zeros(len(steps), dtype=bool)
    stops[strokes.offsets[:-1]] = stops[strokes.offsets[1:] - 1] = True
    planner = s_curves if profile.draw_jerk else ramps
    # Where each motor has its own limit, a diagonal move gains acceleration.
    gains = np.ones(len(steps))
    if profile.draws_by_axis:
        gains[1:] /= np.maximum(np.abs(headings).max(axis=1), 0.5)
    # A move with more acceleration reaches the same speed as a longer move would.
    speeds = planner.plan_speeds(steps * gains, cosines, stops, profile)
    ends = np.flatnonzero(steps > 0)
    move = steps[ends], speeds[ends - 1], speeds[ends], profile.draw_speed
    if profile.draw_jerk:
        return steps[ends], s_curves.time_moves(*move, profile.draw_jerk)
    rates = profile.draw_acceleration * gains[ends]
    return steps[ends], ramps.time_moves(*move, rates, profile.time_slice)


def _drop_vertices(strokes: Strokes, tolerance: float) -> Strokes:
    """Keep the vertices that a driver would.

    From each vertex that it keeps, a driver goes straight to the farthest one for which all those
    between lie within `tolerance` of its way.
    """
    distinct = strokes.steps > 0
    distinct[strokes.offsets[:-1]] = True
    strokes = strokes.keep_points(distinct)
    while (skips := _count_skips(strokes, tolerance)).max(initial=1) > 1:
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


def _count_skips(strokes: Strokes, tolerance: float) -> Indices:
    """Count, for each vertex, how many steps one straight move from it could cover."""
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
    """Say which points lie near their chords. Both are measured from the start of the chord."""
    along, squares = dot(offsets, chords), dot(chords, chords)
    beyond = np.maximum(np.maximum(-along, along - squares), 0)
    near: Flags = cross(offsets, chords) ** 2 + beyond**2 < tolerance**2 * squares
    return near
