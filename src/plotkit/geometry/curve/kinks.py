"""Smoothing away the little kinks and needles that cutting and splicing leave in a line."""

import numpy as np
import shapely

from plotkit.geometry.strokes import Flags, Indices, Numbers, Strokes, cross, dot, norm

# In gaps: a side shorter than this makes a kink, which goes if it stands out by less than that.
_SHORT, _SHALLOW = 0.9, 0.4
# In gaps: a vertex this flat goes in any case, so that a gentle curve becomes a few sides.
_FLAT = 0.08
# A needle has a side under this many gaps, or a corner with a cosine over that.
_TINY, _SHARP = 0.15, 0.87
_FEWEST_CORNERS = 4


def without_kinks(loops: Strokes, is_new: Flags, fixed: Flags, gap: float, room: float) -> Strokes:
    """Closed strokes with fewer vertices. No kink goes if that brings a strand within `room`.

    Only a new vertex and its neighbours may go, and never one that is fixed.
    """
    ring = _Rings(loops)
    touched = is_new | is_new[ring.before] | is_new[ring.after]
    suspects = np.flatnonzero(ring.alive & touched & ~fixed)
    while len(suspects):
        back, ahead = ring.sides(suspects)
        chord, shorter = ahead - back, np.minimum(norm(back), norm(ahead))
        height = np.abs(cross(back, ahead)) / np.maximum(norm(chord), 1e-12)
        limit = np.where(shorter < _SHORT * gap, _SHALLOW, _FLAT * is_new[suspects]) * gap
        is_kink = (height < limit) & (dot(back, chord) < 0) & (dot(ahead, chord) > 0)
        is_needle = (shorter < _TINY * gap) | (dot(back, ahead) > _SHARP * norm(back) * norm(ahead))
        flawed = (is_kink | is_needle) & ring.can_spare(suspects)
        flaws, is_needle = suspects[flawed], is_needle[flawed]

        # The curve's own vertices go last. In coarse grades, many tie and can go at once.
        grades = np.floor(height[flawed] * np.where(is_new[flaws], 1, 3) / (0.02 * gap))
        first = ring.before_neighbours(flaws, grades)
        tried = flaws[first]
        blocked = ring.cuts_across(tried) | (ring.crowds(tried, room) & ~is_needle[first])
        changed = ring.remove(tried[~blocked])
        suspects = np.union1d(flaws[~first], changed[~fixed[changed]])
    return Strokes.of(np.vstack([loop, loop[:1]]) for loop in loops.keep_points(ring.alive))


class _Rings:
    """Closed strokes as linked vertices, which can be taken out."""

    def __init__(self, loops: Strokes) -> None:
        self._points, self._owners = loops.points, loops.owners
        self._corners = loops.sizes - 1
        self._tree = shapely.STRtree(shapely.points(loops.points))
        index = np.arange(len(loops.points))
        first, repeated = loops.offsets[:-1], loops.offsets[1:] - 1
        self.before, self.after = index - 1, index + 1
        self.before[first] = repeated - 1
        self.after[repeated - 1] = self.after[repeated] = first
        self.alive = ~np.isin(index, repeated)

    def sides(self, index: Indices) -> tuple[Numbers, Numbers]:
        here = self._points[index]
        return self._points[self.before[index]] - here, self._points[self.after[index]] - here

    def can_spare(self, index: Indices) -> Flags:
        return self._corners[self._owners[index]] > _FEWEST_CORNERS

    def before_neighbours(self, index: Indices, grades: Numbers) -> Flags:
        """Which have a lower grade than both their neighbours, with ties scattered."""
        rank = np.full(len(self._points), np.inf)
        rank[index] = np.argsort(np.lexsort((index * 7919 % 101, grades)))
        first: Flags = rank[index] < np.minimum(rank[self.before[index]], rank[self.after[index]])
        return first

    def cuts_across(self, index: Indices) -> Flags:
        """Whether another vertex lies in the triangle that would be cut off."""
        corners = np.column_stack([self.before[index], index, self.after[index]])
        which, other = self._tree.query(shapely.polygons(self._points[corners]), "intersects")
        in_the_way = self.alive[other] & (corners[which] != other[:, None]).all(axis=1)
        return np.isin(np.arange(len(index)), which[in_the_way])

    def crowds(self, index: Indices, room: float) -> Flags:
        """Whether another vertex lies close beside the side that would be made."""
        ends = self._points[np.column_stack([self.before[index], self.after[index]])]
        which, other = self._tree.query(shapely.linestrings(ends), "dwithin", room)
        start, side = ends[which, 0], ends[which, 1] - ends[which, 0]
        share = dot(self._points[other] - start, side) / np.maximum(dot(side, side), 1e-18)
        beside = self.alive[other] & (other != index[which]) & (np.abs(share - 0.5) < 0.5 - 1e-9)
        return np.isin(np.arange(len(index)), which[beside])

    def remove(self, index: Indices) -> Indices:
        """Takes no two neighbours. Returns the vertices beside those that went."""
        owners = self._owners[index]
        # A tiny loop loses one corner at a time, or it could lose them all.
        is_roomy = self._corners[owners] > 2 * _FEWEST_CORNERS
        index = index[is_roomy | (np.diff(owners, prepend=-1) != 0)]
        before, after = self.before[index], self.after[index]
        self.alive[index] = False
        self.after[before], self.before[after] = after, before
        np.subtract.at(self._corners, self._owners[index], 1)
        return np.concatenate([before, after])
