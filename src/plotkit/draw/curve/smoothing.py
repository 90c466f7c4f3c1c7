"""Smoothing a curve: rounding its corners, removing kinks, and easing crowded strands apart.

Kinks and crowding come from cutting and splicing a fill. A gap is the least distance between two
strands of the true curve.
"""

import math

import numpy as np
import shapely

from plotkit.draw.curve.splicing import Track
from plotkit.geometry.cutting import do_segments_cross, project_onto_segments
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, cross, dot, norm

# In gaps: a side shorter than the first makes a kink, which is removed if it stands out by less
# than the second.
_SHORT, _SHALLOW = 0.9, 0.4
# In gaps: a new vertex this flat is always removed, so that a gentle curve becomes a few sides.
_FLAT = 0.08
# A needle has a side shorter than the first, in gaps, or a corner whose cosine is over the second.
_TINY, _SHARP = 0.15, 0.87
_FEWEST_CORNERS = 4

# How many times strands are pushed apart.
_ROUNDS = 12


def count_corner_steps(side: float, amount: float, tolerance: float) -> int:
    """Count the chords that keep a rounded corner between sides this long within `tolerance`."""
    return min(24, max(1, math.ceil(math.sqrt(side * amount / (6 * tolerance)))))


def round_corners(loop: Points, amount: float, steps: int) -> Points:
    """Replace each corner by a parabola. At an `amount` of 1, each takes half of both sides."""
    if len(loop) < 3 or amount == 0:
        return loop
    back, ahead = _find_sides(loop)
    return draw_parabolas(loop, back * (amount / 2), ahead * (amount / 2), steps)


def round_clear_corners(loop: Points, amount: float, longest: Numbers, steps: int) -> Points:
    """Round corners, but by less wherever the rounding would cut across another strand.

    `longest` has a length for each corner, which is rounded as if neither of its sides were longer.
    """
    back, ahead = (
        side * (amount / 2 * np.minimum(longest / norm(side).clip(1e-12), 1))[:, None]
        for side in _find_sides(loop)
    )
    vertices = shapely.STRtree(shapely.points(loop))
    doubtful = np.flatnonzero(longest)
    for shrink in (0.5, 0.5, 0.5, 0):
        corners = loop[doubtful]
        ends = corners + back[doubtful], corners + ahead[doubtful]
        cut_off = shapely.polygons(np.stack([corners, *ends], axis=1))
        # A strand can only enter the triangle that is cut off by having a vertex there.
        doubtful = doubtful[np.unique(vertices.query(cut_off, "contains")[0])]
        back[doubtful] *= shrink
        ahead[doubtful] *= shrink
    return draw_parabolas(loop, back, ahead, steps)


def draw_parabolas(loop: Points, back: Points, ahead: Points, steps: int) -> Points:
    """Replace each corner by a parabola between its offsets `back` and `ahead` along its sides."""
    t = np.linspace(0, 1, steps + 1)[:, None]
    points = (loop[:, None] + (1 - t) ** 2 * back[:, None] + t**2 * ahead[:, None]).reshape(-1, 2)
    distinct: Points = points[norm(points - np.roll(points, 1, axis=0)) > 1e-12]
    return distinct


def remove_kinks(loops: Strokes, is_new: Flags, fixed: Flags, gap: float, room: float) -> Strokes:
    """Remove kinks and needles from closed strokes, unless that brings a strand within `room`.

    Only a new vertex and its neighbours may go, and never one that is fixed.
    """
    ring = _Rings(loops)
    touched = is_new | is_new[ring.before] | is_new[ring.after]
    suspects = np.flatnonzero(ring.alive & touched & ~fixed)
    while len(suspects):
        back, ahead = ring.find_sides(suspects)
        chord, shorter = ahead - back, np.minimum(norm(back), norm(ahead))
        height = np.abs(cross(back, ahead)) / np.maximum(norm(chord), 1e-12)
        limit = np.where(shorter < _SHORT * gap, _SHALLOW, _FLAT * is_new[suspects]) * gap
        is_kink = (height < limit) & (dot(back, chord) < 0) & (dot(ahead, chord) > 0)
        is_needle = (shorter < _TINY * gap) | (dot(back, ahead) > _SHARP * norm(back) * norm(ahead))
        flawed = (is_kink | is_needle) & ring.can_spare(suspects)
        flaws, is_needle = suspects[flawed], is_needle[flawed]

        # The curve's own vertices go last. The grades are coarse, so that many tie and can go at
        # once.
        grades = np.floor(height[flawed] * np.where(is_new[flaws], 1, 3) / (0.02 * gap))
        first = ring.go_first(flaws, grades)
        tried = flaws[first]
        blocked = ring.cuts_across(tried) | (ring.crowds(tried, room) & ~is_needle[first])
        changed = ring.remove(tried[~blocked])
        suspects = np.union1d(flaws[~first], changed[~fixed[changed]])
    return Strokes.of(np.vstack([loop, loop[:1]]) for loop in loops.keep_points(ring.alive))


def spread_strands(
    loops: Strokes, is_new: Flags, fixed: Flags, room: float, furthest: float
) -> Strokes:
    """Make `room` round the new segments of closed strokes. No vertex moves beyond `furthest`."""
    track = Track(loops)
    following = np.arange(len(loops.points)) + 1
    following[loops.offsets[1:] - 2] = loops.offsets[:-1]
    first, second = track.first, track.first + 1
    new = np.flatnonzero((is_new[first] | is_new[second]) & ~(fixed[first] & fixed[second]))
    which, other = track.tree.query(track.tree.geometries[new], "dwithin", room + 2 * furthest)
    ours, theirs = track.first[new[which]], track.first[other]
    vertex = np.concatenate([ours, following[ours], theirs, following[theirs]])
    start = np.concatenate([theirs, theirs, ours, ours])
    vertex, start = np.divmod(np.unique(vertex * len(following) + start), len(following))
    apart = _are_apart(track, vertex, start, 2 * room)
    vertex, start = vertex[apart], start[apart]

    points = loops.points
    for _ in range(_ROUNDS):
        shift = points + _sum_pushes(points, vertex, start, following[start], room) - loops.points
        allowed = np.minimum(furthest / np.maximum(norm(shift), 1e-12), 1) * ~fixed
        points = loops.points + shift * allowed[:, None]

    corners = np.column_stack([ours, following[ours], theirs, following[theirs]])
    while len(crossed := corners[do_segments_cross(*points[corners.T])]):
        if (points[crossed] == loops.points[crossed]).all():
            break
        points[crossed] = loops.points[crossed]
    points[loops.offsets[1:] - 1] = points[loops.offsets[:-1]]
    return loops.moved(points)


def _find_sides(loop: Points) -> tuple[Points, Points]:
    """Give the vectors from each vertex to the one before it and to the one after it."""
    return np.roll(loop, 1, axis=0) - loop, np.roll(loop, -1, axis=0) - loop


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

    def find_sides(self, index: Indices) -> tuple[Numbers, Numbers]:
        """Give the vectors from these vertices to their two neighbours."""
        here = self._points[index]
        return self._points[self.before[index]] - here, self._points[self.after[index]] - here

    def can_spare(self, index: Indices) -> Flags:
        return self._corners[self._owners[index]] > _FEWEST_CORNERS

    def go_first(self, index: Indices, grades: Numbers) -> Flags:
        """Say which vertices have a lower grade than both their neighbours. Ties are scattered."""
        rank = np.full(len(self._points), np.inf)
        rank[index] = np.argsort(np.lexsort((index * 7919 % 101, grades)))
        first: Flags = rank[index] < np.minimum(rank[self.before[index]], rank[self.after[index]])
        return first

    def cuts_across(self, index: Indices) -> Flags:
        """Say whether another vertex lies in the triangle that each removal would cut off."""
        corners = np.column_stack([self.before[index], index, self.after[index]])
        which, other = self._tree.query(shapely.polygons(self._points[corners]), "intersects")
        in_the_way = self.alive[other] & (corners[which] != other[:, None]).all(axis=1)
        return np.isin(np.arange(len(index)), which[in_the_way])

    def crowds(self, index: Indices, room: float) -> Flags:
        """Say whether another vertex lies close beside the side that each removal would make."""
        ends = self._points[np.column_stack([self.before[index], self.after[index]])]
        which, other = self._tree.query(shapely.linestrings(ends), "dwithin", room)
        start, side = ends[which, 0], ends[which, 1] - ends[which, 0]
        share = dot(self._points[other] - start, side) / np.maximum(dot(side, side), 1e-18)
        beside = self.alive[other] & (other != index[which]) & (np.abs(share - 0.5) < 0.5 - 1e-9)
        return np.isin(np.arange(len(index)), which[beside])

    def remove(self, index: Indices) -> Indices:
        """Remove vertices, of which no two are neighbours. Return the vertices beside them."""
        owners = self._owners[index]
        # A tiny loop loses one corner at a time, or it could lose them all.
        is_roomy = self._corners[owners] > 2 * _FEWEST_CORNERS
        index = index[is_roomy | (np.diff(owners, prepend=-1) != 0)]
        before, after = self.before[index], self.after[index]
        self.alive[index] = False
        self.after[before], self.before[after] = after, before
        np.subtract.at(self._corners, self._owners[index], 1)
        return np.concatenate([before, after])


def _are_apart(track: Track, vertex: Indices, start: Indices, least: float) -> Flags:
    """Say whether a vertex and a segment are different strands, and not one round a corner."""
    loops, along = track.loops, track.along
    share = project_onto_segments(
        loops.points[vertex], loops.points[start], loops.points[start + 1]
    )
    distance = np.abs(along[start] + share * (along[start + 1] - along[start]) - along[vertex])
    owners = loops.owners
    lengths = along[loops.offsets[1:] - 1] - along[loops.offsets[:-1]]
    shorter_way = np.minimum(distance, lengths[owners[vertex]] - distance)
    apart: Flags = (owners[vertex] != owners[start]) | (shorter_way > least)
    return apart


def _sum_pushes(
    points: Points, vertex: Indices, start: Indices, end: Indices, room: float
) -> Points:
    """Sum the moves that push each vertex and segment apart, where they are within `room`."""
    share = project_onto_segments(points[vertex], points[start], points[end])[:, None]
    away = points[vertex] - points[start] * (1 - share) - points[end] * share
    distance = np.maximum(norm(away), 1e-9)
    near = distance < room
    push = away[near] * (0.4 * (room / distance[near] - 1))[:, None]
    pushes = np.zeros_like(points)
    np.add.at(pushes, vertex[near], push)
    np.add.at(pushes, start[near], -push * (1 - share[near]))
    np.add.at(pushes, end[near], -push * share[near])
    return pushes
