"""A planner that limits jerk, as NextDraw's does.

Each change of speed is an S: acceleration builds up for half of it and dies away for the rest. So
a change of Δv takes 2·√(Δv/jerk), at the mean of the two speeds, and each segment starts its own.
"""

from collections.abc import Callable

import numpy as np

from plotkit.geometry.strokes import Flags, Indices, Numbers
from plotkit.machines.profiles import Profile

# In seconds: the least for a segment, and for a segment that both speeds up and slows down.
_SHORTEST, _SHORTEST_PEAK = 0.007, 0.012
# Shares of the top speed: the most at any vertex, and those above which a turn costs more.
_AT_A_VERTEX, _FAST, _BRISK = 0.8, 0.5, 0.25
# Speeds this close, in mm/s, count as the same.
_SAME_SPEED = 0.254
_STRETCH, _RUN_UP = 48, 16


def vertex_speeds(steps: Numbers, cosines: Numbers, stops: Flags, profile: Profile) -> Numbers:
    """`steps` lead to the vertices, and `cosines` are of the turns at them."""
    top, jerk = profile.draw_speed, profile.draw_jerk
    onward = np.maximum(cosines, 0)

    def arriving(before: Numbers, vertex: Indices) -> Numbers:
        speed = _reached(before, steps[vertex], top, jerk)
        power = np.where(speed > _FAST * top, 4, speed > _BRISK * top)
        turned = np.minimum(speed * onward[vertex] ** power, _AT_A_VERTEX * top)
        return np.where(stops[vertex], 0, turned)

    speeds = _in_turn(arriving, len(steps))[::-1]
    ahead = np.append(0, steps[:0:-1])

    def able_to_brake(after: Numbers, vertex: Indices) -> Numbers:
        most = np.minimum(speeds[vertex], _reached(after, ahead[vertex], top, jerk))
        return np.where(speeds[vertex] > after, most, speeds[vertex])

    return _in_turn(able_to_brake, len(steps))[::-1]


def move_times(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, jerk: float
) -> Numbers:
    """Seconds for straight moves: speed up, cruise at `top` if there is room, slow down."""

    def ramps(peak: Numbers) -> tuple[Numbers, Numbers]:
        """Their seconds and their length."""
        up, down = np.sqrt((peak - entry) / jerk), np.sqrt((peak - leave) / jerk)
        return 2 * (up + down), up * (peak + entry) + down * (peak + leave)

    low, high = np.maximum(entry, leave), np.full_like(lengths, top)
    for _ in range(14):
        middle = (low + high) / 2
        fits = ramps(middle)[1] <= lengths
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    seconds, covered = ramps(low)
    peaked = seconds + (lengths - covered) / np.maximum(low, 1e-3)
    single = 2 * lengths / np.maximum(entry + leave, 1e-9)
    # A brief move between equal speeds is not worth a peak.
    is_brief = (single < 0.013) | ((single < 0.03) & (entry > _FAST * top))
    is_steady = is_brief & (np.abs(entry - leave) <= _SAME_SPEED)
    has_no_room = (covered > lengths) | (peaked < _SHORTEST_PEAK)
    return np.where(is_steady | (has_no_room & (entry + leave > 0)), single, peaked)


def _reached(speed: Numbers, length: Numbers, top: float, jerk: float) -> Numbers:
    """The speed at the far end of a segment, which is lower if that would pass too quickly."""
    # Half its time is the one real root of jerk·t³ + 2·speed·t = length.
    p, q = 2 * speed / (3 * jerk), length / (2 * jerk)
    root = np.sqrt(q * q + p**3)
    half = np.maximum(np.cbrt(q + root) + np.cbrt(q - root), _SHORTEST / 2)
    reached: Numbers = np.clip(length / half - speed, 0, top)
    return reached


def _in_turn(step: Callable[[Numbers, Indices], Numbers], count: int) -> Numbers:
    """Values that each follow from the one before.

    A speed soon forgets those before it, so short stretches run side by side, each after a run-up.
    """
    firsts = np.arange(0, count, _STRETCH)
    values = np.empty((_STRETCH, len(firsts)))
    last = np.zeros(len(firsts))
    for turn in range(-_RUN_UP if count > _STRETCH else 0, min(_STRETCH, count)):
        last = step(last, np.clip(firsts + turn, 0, count - 1))
        if turn >= 0:
            values[turn] = last
    return values.T.ravel()[:count]
