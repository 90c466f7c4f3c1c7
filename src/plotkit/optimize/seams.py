"""Choosing where each closed stroke starts and ends."""

import numpy as np

from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes, norm, restarted


def random_seams(strokes: Strokes, stream: Stream) -> Strokes:
    shifts = (stream.take(len(strokes)) * (strokes.sizes - 1)).astype(np.int64)
    return restarted(strokes, shifts * strokes.closed)


def nearest_seams(strokes: Strokes) -> Strokes:
    """Each seam at the vertex that is least out of the way, with the order kept."""
    # Every other stroke at a time, so that each choice sees its neighbours stand still.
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
        strokes = restarted(strokes, shifts)
    return strokes
