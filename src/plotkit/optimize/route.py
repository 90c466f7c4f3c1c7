"""Ordering and turning strokes for the least pen-up travel, from the origin and back.

The point where a closed stroke starts and ends is its seam.
"""

import numpy as np

from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import LONGEST_TAP, Flags, Indices, Points, Strokes, norm, shift_seams
from plotkit.geometry.tours import ONLY_TRAVEL, Lift, find_tour

_ORIGIN = np.zeros((1, 2))


def route_strokes(
    strokes: Strokes, effort: str, flip: bool = True, lift: Lift = ONLY_TRAVEL
) -> Strokes:
    """Reorder the strokes, unless their own order is already as quick."""
    if effort == "off" or len(strokes) < 2:
        return strokes
    tips = Strokes.uniform(np.stack([strokes.starts, strokes.ends], axis=1))
    plan = _search_order(strokes.starts, strokes.ends, effort, flip, lift)
    return (
        strokes.take(*plan)
        if _measure_travel(tips.take(*plan), lift) < _measure_travel(tips, lift)
        else strokes
    )


def _measure_travel(strokes: Strokes, lift: Lift) -> float:
    return float(lift.price_links(norm(np.subtract(*strokes.hops()))).sum())


def _search_order(
    starts: Points, ends: Points, effort: str, flip: bool, lift: Lift
) -> tuple[Indices, Flags]:
    """Find the order in which to draw the strokes, and which of those to draw backwards."""
    starts, ends = np.vstack([_ORIGIN, starts]), np.vstack([_ORIGIN, ends])
    # A tap or a closed stroke is a single stop on the tour; any other is two, tied together.
    single = norm(ends - starts) <= LONGEST_TAP
    directed = not flip and not single.all()
    single &= not directed
    stops = Strokes.uniform(np.stack([starts, ends], axis=1))
    stops.points[::2][single] = (starts + ends)[single] / 2
    stops = stops.keep_points(np.column_stack([np.ones_like(single), ~single]).ravel())
    stroke, first = stops.owners, stops.offsets[:-1]
    mates = np.where(single[stroke], -1, 2 * first[stroke] + 1 - np.arange(len(stroke)))

    visits = find_tour(stops.points, mates, effort, directed=directed, lift=lift)
    entries = visits[np.append(True, np.diff(stroke[visits]) != 0)]
    order = stroke[entries]
    backwards = entries != first[order]
    if flip:
        backwards |= single[order] & _choose_backwards(starts[order], ends[order], backwards)
    return order[1:] - 1, backwards[1:]


def _choose_backwards(starts: Points, ends: Points, backwards: Flags) -> Flags:
    """Find the strokes that point against the way from the stroke before to the one after."""
    before = np.roll(np.where(backwards[:, None], starts, ends), 1, axis=0)
    after = np.roll(np.where(backwards[:, None], ends, starts), -1, axis=0)
    return norm(ends - before) + norm(starts - after) < norm(starts - before) + norm(ends - after)


def scatter_seams(strokes: Strokes, stream: Stream) -> Strokes:
    shifts = (stream.take(len(strokes)) * (strokes.sizes - 1)).astype(np.int64)
    return shift_seams(strokes, shifts * strokes.closed)


def move_seams_to_route(strokes: Strokes) -> Strokes:
    """Move each seam to the vertex that is least out of the way, and keep the order."""
    # Even and odd strokes take turns, so that the neighbours of each stand still while it chooses.
    for turn in (0, 1, 0)[: len(strokes)]:
        chosen = np.flatnonzero(strokes.closed & (np.arange(len(strokes)) % 2 == turn))
        if not len(chosen):
            continue
        loops = strokes.take(chosen)
        departures, arrivals = strokes.hops()
        before, after = departures[chosen], arrivals[chosen + 1]
        detour = norm(loops.points - np.repeat(before, loops.sizes, axis=0))
        detour += norm(loops.points - np.repeat(after, loops.sizes, axis=0))
        least = np.repeat(np.minimum.reduceat(detour, loops.offsets[:-1]), loops.sizes)
        best = np.flatnonzero(detour == least)
        shifts = np.zeros(len(strokes), dtype=np.int64)
        shifts[chosen] = best[np.searchsorted(best, loops.offsets[:-1])] - loops.offsets[:-1]
        strokes = shift_seams(strokes, shifts)
    return strokes
