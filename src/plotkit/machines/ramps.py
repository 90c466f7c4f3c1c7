"""A planner that limits acceleration, as those of AxiDraw, saxi and GRBL do."""

import numpy as np

from plotkit.geometry.strokes import Flags, Numbers
from plotkit.machines.profiles import Profile

# A move with fewer slices than this for speeding up and slowing down is made as one ramp.
_SLICES_FOR_A_PEAK = 5
#: An acceleration, for all moves or for each.
Rate = Numbers | float


def vertex_speeds(steps: Numbers, cosines: Numbers, stops: Flags, profile: Profile) -> Numbers:
    """`steps` lead to the vertices, and `cosines` are of the turns at them."""
    rate = profile.draw_acceleration
    sine = np.sqrt(np.clip((1 + cosines) / 2, 0, 1 - 1e-12))
    squares = np.minimum(rate * profile.cornering * sine / (1 - sine), profile.draw_speed**2)
    squares[stops] = 0
    # Speed squared changes by at most 2·a·distance, both after a corner and before one.
    budget = 2 * rate * np.cumsum(steps)
    squares = np.minimum.accumulate(squares - budget) + budget
    squares = np.minimum.accumulate((squares + budget)[::-1])[::-1] - budget
    speeds: Numbers = np.sqrt(np.maximum(squares, 0))
    return speeds


def move_times(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, rate: Rate, time_slice: float
) -> Numbers:
    """Seconds for straight moves: speed up, cruise at `top` if there is room, slow down."""
    peak = np.minimum(_peak(lengths, entry, leave, rate), top)
    cruise = (lengths - (2 * peak**2 - entry**2 - leave**2) / (2 * rate)) / peak
    up, down = (peak - entry) / rate, (peak - leave) / rate
    seconds: Numbers = up + cruise + down
    if not time_slice:
        return seconds
    cruises = (cruise > time_slice) & (lengths > 4 * top * time_slice)
    # A change of speed that would take less than a slice is made at once.
    long = up * (up >= time_slice) + cruise + down * (down >= time_slice)
    seconds = np.where(cruises, long, _short_times(lengths, entry, leave, top, rate, time_slice))
    # It counts in whole milliseconds.
    return np.where(lengths > 1e-9, np.maximum(seconds, 0.001), 0)


def _peak(lengths: Numbers, entry: Numbers, leave: Numbers, rate: Rate) -> Numbers:
    return np.sqrt(rate * lengths + (entry**2 + leave**2) / 2)


def _short_times(
    lengths: Numbers, entry: Numbers, leave: Numbers, top: float, rate: Rate, time_slice: float
) -> Numbers:
    """For moves too short to cruise, on a planner that works in whole time slices."""
    # It eases off the acceleration where the peak would come near the top speed.
    to_top_and_back = (2 * top**2 - entry**2 - leave**2) / (2 * rate)
    eased = np.maximum(rate * np.minimum(0.9 * to_top_and_back / lengths, 1), 1e-3)
    peak = _peak(lengths, entry, leave, eased)
    up = (peak - entry) / eased
    up[up < time_slice] = 0
    down = up + (entry - leave) / eased
    slices_up, slices_down = np.floor(up / time_slice), np.floor(down / time_slice)
    # From rest to rest, the last slice has no speed left and is never sent.
    unsent = (entry + leave == 0) / np.maximum(slices_down, 1)
    peaked = up + down * (slices_down > 0) * (1 - unsent)
    # The one ramp starts at the mean of the entry and peak speeds. If it would take under two
    # slices, the move runs at the peak throughout.
    start = (entry + peak) / 2
    ramp = np.maximum(2 * lengths / (start + leave), np.abs(leave - start) / rate)
    short = np.where(ramp < 2 * time_slice, lengths / np.maximum(peak, leave), ramp)
    return np.where(slices_up + slices_down < _SLICES_FOR_A_PEAK, short, peaked)
