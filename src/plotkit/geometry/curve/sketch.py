"""A curve with its detail left out where nothing will happen to it, and put back after."""

import numpy as np

from plotkit.geometry.curve.subdivision import Subdivision
from plotkit.geometry.strokes import Flags, Indices, Points, Strokes, dot, ramps, winding

# Makes one number of a point, to look it up by.
_SKEW = np.array([1, np.pi])


class Sketch:
    def __init__(self, cut: Subdivision, whole: Points, wanted: Flags) -> None:
        """`whole` is the subdivision's loop, placed. The wanted points stay as they are."""
        self._whole = whole
        self._starts = cut.runs(wanted)
        self._sizes = np.diff(self._starts, append=len(whole))
        #: The loop, with one stand-in for each run of points that is left out.
        self.loop = whole[self._starts]
        if (is_run := self._sizes > 1).any():
            sums = np.add.reduceat(whole * cut.weights[:, None], self._starts)
            self.loop[is_run] = (sums / np.add.reduceat(cut.weights, self._starts)[:, None])[is_run]
        keys = dot(self.loop, _SKEW)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def index_of(self, points: Points) -> Indices:
        """Each point's place in the loop, or -1."""
        at = np.searchsorted(self._keys, dot(points, _SKEW)).clip(max=len(self._keys) - 1)
        index = self._order[at]
        return np.where((self.loop[index] == points).all(axis=1), index, -1)

    def filled_in(self, loops: Strokes) -> Strokes:
        """Closed strokes made from the loop, with its inside as theirs, in full detail."""
        is_last = np.zeros(len(loops.points), dtype=bool)
        is_last[loops.offsets[1:] - 1] = True
        index = self.index_of(loops.points)
        sizes = np.where(index < 0, 1, self._sizes[index])
        counts = np.where(is_last, 1, sizes)
        source = np.repeat(np.arange(len(counts)), counts)
        along = ramps(counts)
        if winding(self.loop) < 0:
            along = sizes[source] - 1 - along
        points = loops.points[source]
        in_run = sizes[source] > 1
        points[in_run] = self._whole[self._starts[index[source[in_run]]] + along[in_run]]
        return Strokes(points, np.append(0, np.cumsum(counts))[loops.offsets])
