"""A planner that limits acceleration, as those of AxiDraw, saxi and GRBL do.

Like `s_curves`, it works in two steps. `plan_speeds` finds how fast the pen passes each vertex, and
`time_moves` then times the straight moves between them.
"""

import numpy as np

from plotkit.geometry.strokes import Flags, Numbers
from plotkit.machines.profiles import Profile

# A move that would speed up and slow down in fewer time slices than this is made as one ramp.
_SLICES_FOR_A_PEAK = 5
# An acceleration is one number for all the moves, or one for each.
_Rate = Numbers | float


def plan_speeds(steps: Numbers, cosines: Numbers, stops: Flags, profile: Profile) -> Numbers:
    """Find the speed at each vertex.

    `steps` are the lengths that lead to the vertices, `cosines` are those of the turns there, and
    `stops` marks where the pen is at rest.
    """
    rate = profile.draw_acceleration
    # Limit the speed at each corner, by the sine of half its angle.
    sine = np.sqrt(np.clip((1 + cosines) / 2, 0, 1 - 1e-12))
    squares = np.minimum(rate * profile.cornering * sine / (1 - sine), profile.draw_speed**2)
    squares[stops] = 0
    # The speed squared can change by at most 2·rate·distance. Apply that forwards, for speeding up,
    # and then backwards, for braking.
    budget = 2 * rate * np.cumsum(steps)
    squares = np.minimum.accumulate(squares - budget) + budget
    squares = np.minimum.accumulate((squares + budget)[::-1])[::-1] - budget
    speeds: Numbers = np.sqrt(np.maximum(squares, 0))
    return speeds


def time_moves(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, rate: _Rate, time_slice: float = 0
) -> Numbers:
    """Time straight moves, each from its `entry` speed to its `leave` speed.

    A move speeds up, cruises at `top` if there is room, and slows down.
    """
    peak = np.minimum(_find_peak(lengths, entry, leave, rate), top)
    cruise = (lengths - (2 * peak**2 - entry**2 - leave**2) / (2 * rate)) / peak
    up, down = (peak - entry) / rate, (peak - leave) / rate
    seconds: Numbers = up + cruise + down
    if not time_slice:
        return seconds
    cruises = (cruise > time_slice) & (lengths > 4 * top * time_slice)
    # A change of speed that would take less than a slice is made at once.
    long = up * (up >= time_slice) + cruise + down * (down >= time_slice)
    seconds = np.where(
        cruises, long, _time_short_moves(lengths, entry, leave, top, rate, time_slice)
    )
    # The driver counts in whole milliseconds.
    return np.where(lengths > 1e-9, np.maximum(seconds, 0.001), 0)


def _find_peak(lengths: Numbers, entry: Numbers, leave: Numbers, rate: _Rate) -> Numbers:
    """Find the speed that each move would reach if there were no top speed."""
    return np.sqrt(rate * lengths + (entry**2 + leave**2) / 2)


def _time_short_moves(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, rate: _Rate, time_slice: float
) -> Numbers:
    """Time moves that are too short to cruise, for a driver that works in whole time slices."""
    # The driver eases off the acceleration where the peak would come near the top speed.
    to_top_and_back = (2 * top**2 - entry**2 - leave**2) / (2 * rate)
    eased = np.maximum(rate * np.minimum(0.9 * to_top_and_back / lengths, 1), 1e-3)
    peak = _find_peak(lengths, entry, leave, eased)
    up = (peak - entry) / eased
    up[up < time_slice] = 0
    down = up + (entry - leave) / eased
    slices_up, slices_down = np.floor(up / time_slice), np.floor(down / time_slice)
    # From rest to rest, the last slice has no speed left and is never sent.
    unsent = (entry + leave == 0) / np.maximum(slices_down, 1)
    peaked = up + down * (slices_down > 0) * (1 - unsent)
    # A single ramp starts at the mean of the entry and peak speeds. If it would take under two
    # slices, the move runs at the peak throughout.
    start = (entry + peak) / 2
    ramp = np.maximum(2 * lengths / (start + leave), np.abs(leave - start) / rate)
    short = np.where(ramp < 2 * time_slice, lengths / np.maximum(peak, leave), ramp)
    return np.where(slices_up + slices_down < _SLICES_FOR_A_PEAK, short, peaked)
