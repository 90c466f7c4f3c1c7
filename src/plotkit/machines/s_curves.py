"""A planner that limits jerk, as NextDraw's does. It has the same two steps as `ramps`.

Each change of speed is an S: acceleration builds up for half of it and dies away for the rest. So a
change of Δv takes 2·√(Δv/jerk), at the mean of the two speeds. Each segment starts a new S.
"""

from collections.abc import Callable

import numpy as np

from plotkit.geometry.strokes import Flags, Indices, Numbers
from plotkit.machines.profiles import Profile

# A segment takes at least this many seconds, and longer if it both speeds up and slows down.
_SHORTEST, _SHORTEST_PEAK = 0.007, 0.012
# These are shares of the top speed. No vertex is passed above the first, and a turn slows the pen
# more sharply above each of the others.
_AT_A_VERTEX, _FAST, _BRISK = 0.8, 0.5, 0.25
# Speeds this close, in mm/s, count as the same.
_SAME_SPEED = 0.254
# Speeds are worked out in stretches of this many vertices, each after a run-up of this many.
_STRETCH, _RUN_UP = 48, 16


def plan_speeds(steps: Numbers, cosines: Numbers, stops: Flags, profile: Profile) -> Numbers:
    """Find the speed at each vertex. The arguments are those of `ramps.plan_speeds`."""
    top, jerk = profile.draw_speed, profile.draw_jerk
    onward = np.maximum(cosines, 0)

    def arrive(before: Numbers, vertex: Indices) -> Numbers:
        speed = _find_end_speed(before, steps[vertex], top, jerk)
        power = np.where(speed > _FAST * top, 4, speed > _BRISK * top)
        turned = np.minimum(speed * onward[vertex] ** power, _AT_A_VERTEX * top)
        return np.where(stops[vertex], 0, turned)

    # Go forwards to see how fast the pen can arrive, then backwards so that it can brake in time.
    speeds = _chain_speeds(arrive, len(steps))[::-1]
    ahead = np.append(0, steps[:0:-1])

    def brake(after: Numbers, vertex: Indices) -> Numbers:
        most = np.minimum(speeds[vertex], _find_end_speed(after, ahead[vertex], top, jerk))
        return np.where(speeds[vertex] > after, most, speeds[vertex])

    return _chain_speeds(brake, len(steps))[::-1]


def time_moves(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, jerk: float
) -> Numbers:
    """Time straight moves, each from its `entry` speed to its `leave` speed.

    A move speeds up, cruises at `top` if there is room, and slows down.
    """

    def measure_ramps(peak: Numbers) -> tuple[Numbers, Numbers]:
        """Give the seconds and the length of the way up to this speed and down again."""
        up, down = np.sqrt((peak - entry) / jerk), np.sqrt((peak - leave) / jerk)
        return 2 * (up + down), up * (peak + entry) + down * (peak + leave)

    # Bisect for the highest peak whose two ramps fit in the move.
    low, high = np.maximum(entry, leave), np.full_like(lengths, top)
    for _ in range(14):
        middle = (low + high) / 2
        fits = measure_ramps(middle)[1] <= lengths
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    seconds, covered = measure_ramps(low)
    peaked = seconds + (lengths - covered) / np.maximum(low, 1e-3)
    single = 2 * lengths / np.maximum(entry + leave, 1e-9)
    # A brief move between equal speeds is not worth a peak.
    is_brief = (single < 0.013) | ((single < 0.03) & (entry > _FAST * top))
    is_steady = is_brief & (np.abs(entry - leave) <= _SAME_SPEED)
    has_no_room = (covered > lengths) | (peaked < _SHORTEST_PEAK)
    return np.where(is_steady | (has_no_room & (entry + leave > 0)), single, peaked)


def _find_end_speed(speed: Numbers, length: Numbers, top: float, jerk: float) -> Numbers:
    """Find the speed at the far end of a segment. A very short one is slowed to its least time."""
    # Half the segment's time is the one real root of jerk·t³ + 2·speed·t = length.
    p, q = 2 * speed / (3 * jerk), length / (2 * jerk)
    root = np.sqrt(q * q + p**3)
    half = np.maximum(np.cbrt(q + root) + np.cbrt(q - root), _SHORTEST / 2)
    reached: Numbers = np.clip(length / half - speed, 0, top)
    return reached


def _chain_speeds(step: Callable[[Numbers, Indices], Numbers], count: int) -> Numbers:
    """Compute `count` speeds, each by `step` from the one before.

    A speed hardly depends on those long before it. So short stretches are computed together as
    arrays, each after a run-up.
    """
    firsts = np.arange(0, count, _STRETCH)
    values = np.empty((_STRETCH, len(firsts)))
    last = np.zeros(len(firsts))
    for turn in range(-_RUN_UP if count > _STRETCH else 0, min(_STRETCH, count)):
        last = step(last, np.clip(firsts + turn, 0, count - 1))
        if turn >= 0:
            values[turn] = last
    return values.T.ravel()[:count]
