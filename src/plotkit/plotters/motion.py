"""How long a plotter takes over strokes and hops."""

from collections.abc import Iterator

import numpy as np

from plotkit.geometry.strokes import Numbers, Strokes, dot, norm
from plotkit.plotters import ramps, s_curves
from plotkit.plotters.profiles import Profile
from plotkit.plotters.vertices import as_driven
from plotkit.threads import side_by_side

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
