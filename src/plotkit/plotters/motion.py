"""How long a plotter takes over strokes and hops: acceleration, corners and planner steps."""

from collections.abc import Iterator

import numpy as np

from plotkit.geometry.strokes import Numbers, Strokes, cross, dot, norm
from plotkit.plotters.profiles import Profile

# Drivers ignore a vertex this close to the line between its neighbours.
_STRAIGHT = 0.005
_CHUNK = 200_000


def drawing_time(strokes: Strokes, profile: Profile) -> float:
    """Seconds with the pen down. Each stroke starts and ends at rest."""
    return sum(float(_moves(chunk, profile)[1].sum()) for chunk in _chunks(strokes))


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
    """They keep memory flat, for one stop in every 200,000 vertices."""
    for start in range(0, len(strokes.points) - 1, _CHUNK):
        stop = min(start + _CHUNK + 1, len(strokes.points))
        offsets = np.unique(np.clip(strokes.offsets, start, stop)) - start
        yield Strokes(strokes.points[start:stop], offsets)


def hop_times(hops: Numbers, profile: Profile) -> Numbers:
    """Seconds for pen-up moves of these lengths, each from rest to rest."""
    hops = np.maximum(hops, 1e-12)
    rest = np.zeros_like(hops)
    speed, acceleration = profile.travel_speed, profile.travel_acceleration
    seconds = _move_times(hops, rest, rest, speed, acceleration, profile.time_slice)
    if profile.travel_jerk:  # Four equal phases of constant jerk are the quickest short hop.
        seconds = np.maximum(seconds, np.cbrt(32 * hops / profile.travel_jerk))
    return seconds


def _moves(strokes: Strokes, profile: Profile) -> tuple[Numbers, Numbers]:
    """The length and the seconds of each straight move."""
    strokes = _without_straight_vertices(strokes)
    steps, acceleration = strokes.steps, profile.draw_acceleration
    squares = np.minimum(_corner_limits(strokes, profile), profile.draw_speed**2)
    # Speed squared changes by at most 2·a·distance, both after a corner and before one.
    budget = 2 * acceleration * np.cumsum(steps)
    squares = np.minimum.accumulate(squares - budget) + budget
    squares = np.minimum.accumulate((squares + budget)[::-1])[::-1] - budget
    speeds = np.sqrt(np.maximum(squares, 0))
    moves = np.flatnonzero(steps > 0)
    entry, leave = speeds[moves - 1], speeds[moves]
    seconds = _move_times(
        steps[moves], entry, leave, profile.draw_speed, acceleration, profile.time_slice
    )
    return steps[moves], seconds


def _without_straight_vertices(strokes: Strokes) -> Strokes:
    distinct = strokes.steps > 0
    distinct[strokes.offsets[:-1]] = True
    strokes = strokes.keep_points(distinct)
    # Never two neighbours at once, or a finely drawn arc would vanish altogether.
    for parity in (0, 1):
        points = strokes.points
        before, after = points[1:-1] - points[:-2], points[2:] - points[1:-1]
        kept = np.ones(len(points), dtype=bool)
        kept[1:-1] = np.abs(cross(before, after)) > _STRAIGHT * norm(before + after)
        kept[1:-1] |= dot(before, after) < 0
        kept[parity::2] = kept[strokes.offsets[:-1]] = kept[strokes.offsets[1:] - 1] = True
        strokes = strokes.keep_points(kept)
    return strokes


def _corner_limits(strokes: Strokes, profile: Profile) -> Numbers:
    """The highest speed squared at each vertex."""
    headings = np.diff(strokes.points, axis=0)
    headings /= np.maximum(norm(headings), 1e-12)[:, None]
    sine = np.sqrt(np.clip((1 + dot(headings[:-1], headings[1:])) / 2, 0, 1 - 1e-12))
    limits = np.zeros(len(strokes.points))
    limits[1:-1] = profile.draw_acceleration * profile.cornering * sine / (1 - sine)
    limits[strokes.offsets[:-1]] = limits[strokes.offsets[1:] - 1] = 0
    return limits


def _move_times(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, rate: float, time_slice: float
) -> Numbers:
    """Seconds for straight moves: speed up, cruise at `top` if there is room, slow down."""
    peak = np.minimum(_peak(lengths, entry, leave, rate), top)
    cruise = lengths - (2 * peak**2 - entry**2 - leave**2) / (2 * rate)
    seconds: Numbers = (2 * peak - entry - leave) / rate + cruise / peak
    if not time_slice:
        return seconds
    cruises = (cruise > top * time_slice) & (lengths > 4 * top * time_slice)
    return np.where(cruises, seconds, _sliced_times(lengths, entry, leave, top, rate, time_slice))


def _peak(lengths: Numbers, entry: Numbers, leave: Numbers, rate: Numbers | float) -> Numbers:
    return np.sqrt(rate * lengths + (entry**2 + leave**2) / 2)


def _sliced_times(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, rate: float, time_slice: float
) -> Numbers:
    """Seconds for moves too short to cruise, on a planner that works in whole time slices."""
    # It eases off the acceleration where the peak would come near the top speed.
    to_top_and_back = (2 * top**2 - entry**2 - leave**2) / (2 * rate)
    eased = np.maximum(rate * np.minimum(0.9 * to_top_and_back / lengths, 1), 1e-3)
    peak = _peak(lengths, entry, leave, eased)
    up, down = (peak - entry) / eased, (peak - leave) / eased
    # With under five slices for going up and down it makes one ramp, from the mean of the entry
    # and peak speeds. With under two slices for that ramp, it runs at the peak throughout.
    ramp = lengths / (((entry + peak) / 2 + leave) / 2)
    short = np.where(ramp < 2 * time_slice, lengths / peak, ramp)
    return np.where(np.floor(up / time_slice) + np.floor(down / time_slice) < 5, short, up + down)
