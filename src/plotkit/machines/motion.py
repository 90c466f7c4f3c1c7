"""How long a plotter takes over strokes and hops."""

from collections.abc import Iterator

import numpy as np

from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, cross, dot, norm
from plotkit.machines import ramps, s_curves
from plotkit.machines.profiles import Profile
from plotkit.process import side_by_side

# WAS plotters.vertices:
# The vertices that a driver keeps.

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


# WAS plotters.motion:
# How long a plotter takes over strokes and hops.

_CHUNK = 50_000


def drawing_time(strokes: Strokes, profile: Profile) -> float:
    """Seconds with the pen down. Each stroke starts and ends at rest."""
    return sum(side_by_side(lambda chunk: float(_moves(chunk, profile)[1].sum()), _chunks(strokes)))


def step_times(strokes: Strokes, profile: Profile) -> Numbers:
    """The same for each point: the seconds of drawing from the point before it."""
    times = [np.zeros(min(len(strokes.points), 1))]
    for chunk in _chunks(strokes):
        steps, seconds = _moves(chunk, profile)
        inked = np.cumsum(chunk.steps)
        ends = np.append(0, np.cumsum(steps))
        # The driver drops some vertices, which shortens a line a little.
        ends *= inked[-1] / max(ends[-1], 1e-12)
        times.append(np.diff(np.interp(inked, ends, np.append(0, np.cumsum(seconds)))))
    return np.concatenate(times)


def _chunks(strokes: Strokes) -> Iterator[Strokes]:
    """They fit in the processor's cache, for one stop in every 50,000 vertices."""
    for start in range(0, len(strokes.points) - 1, _CHUNK):
        stop = min(start + _CHUNK + 1, len(strokes.points))
        inner = strokes.offsets[slice(*np.searchsorted(strokes.offsets, [start + 1, stop]))]
        yield Strokes(strokes.points[start:stop], np.r_[start, inner, stop] - start)


def hop_times(hops: Numbers, profile: Profile) -> Numbers:
    """Seconds for pen-up moves of these lengths, each from rest to rest."""
    hops = np.maximum(hops, 1e-12)
    rest, top = np.zeros_like(hops), profile.travel_speed
    if profile.travel_jerk:
        return s_curves.move_times(hops, rest, rest, top, profile.travel_jerk)
    return ramps.move_times(hops, rest, rest, top, profile.travel_acceleration, profile.time_slice)


def _moves(strokes: Strokes, profile: Profile) -> tuple[Numbers, Numbers]:
    """The length and the seconds of each straight move."""
    strokes = as_driven(strokes, profile.straight)
    steps = strokes.steps
    headings = np.diff(strokes.points, axis=0)
    headings /= np.maximum(norm(headings), 1e-12)[:, None]
    cosines = np.zeros(len(steps))
    cosines[1:-1] = dot(headings[:-1], headings[1:])
    stops = np.zeros(len(steps), dtype=bool)
    stops[strokes.offsets[:-1]] = stops[strokes.offsets[1:] - 1] = True
    planner = s_curves if profile.draw_jerk else ramps
    gains = np.ones(len(steps))
    if profile.draws_by_axis:
        gains[1:] /= np.maximum(np.abs(headings).max(axis=1), 0.5)
    # For the speed that it can reach, a move with more acceleration is like a longer one.
    speeds = planner.vertex_speeds(steps * gains, cosines, stops, profile)
    ends = np.flatnonzero(steps > 0)
    move = steps[ends], speeds[ends - 1], speeds[ends], profile.draw_speed
    if profile.draw_jerk:
        return steps[ends], s_curves.move_times(*move, profile.draw_jerk)
    rates = profile.draw_acceleration * gains[ends]
    return steps[ends], ramps.move_times(*move, rates, profile.time_slice)
