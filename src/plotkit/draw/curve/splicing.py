"""Making one loop of many, without a crossing."""

from bisect import bisect
from collections.abc import Callable

import numpy as np
import shapely

from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    cross,
    norm,
    ramps,
    restarted,
)

# WAS geometry.curve.track:
# Closed strokes laid end to end, so that one number names any place on them.

#: Lengths and shares closer than this are the same.
EXACT = 1e-7
_BATCH = 20_000


class Track:
    def __init__(self, loops: Strokes) -> None:
        self.loops = loops
        steps = loops.steps
        steps[loops.offsets[:-1]] = 1  # Keeps one loop's end from the next one's start.
        #: The place of each point.
        self.along = np.cumsum(steps)
        self._starts = self.along[loops.offsets[:-1]]
        self._ends = self.along[loops.offsets[1:] - 1]
        #: The first point of each of the tree's segments.
        self.first, second = loops.segments()
        ends = np.stack([loops.points[self.first], loops.points[second]], axis=1)
        self.tree = shapely.STRtree(shapely.linestrings(ends))

    def at(self, places: Numbers) -> Numbers:
        axes = (np.interp(places, self.along, axis) for axis in self.loops.points.T)
        return np.stack(list(axes), axis=-1)

    def loop_at(self, places: Numbers) -> Indices:
        return np.searchsorted(self._starts, places + 0.5) - 1

    def on_one_loop(self, begins: Numbers, ends: Numbers) -> Flags:
        loop = self.loop_at(begins)
        whole: Flags = (begins >= self._starts[loop]) & (ends <= self._ends[loop])
        return whole

    def is_vertex(self, places: Numbers) -> Flags:
        nearest = np.searchsorted(self.along, places).clip(max=len(self.along) - 1)
        exact: Flags = self.along[nearest] == places
        return exact

    def cast(self, origins: Points, headings: Points, reach: Numbers, step: float) -> Numbers:
        """The place that each ray meets first within its reach, or NaN.

        Rays advance by growing steps, so that one that ends soon never searches far.
        """
        places = np.full(len(origins), np.nan)
        rays, near = np.arange(len(origins)), 0.0
        while len(rays):
            far = near + max(step, near / 2)
            for batch in np.array_split(rays, len(rays) // _BATCH + 1):
                until = np.minimum(far, reach[batch])
                places[batch] = self._hits(origins[batch], headings[batch], near, until)
            rays, near = rays[np.isnan(places[rays]) & (reach[rays] > far)], far
        return places

    def _hits(self, origins: Points, headings: Points, near: float, far: Numbers) -> Numbers:
        # Turned a little, or a level ray through a vertex could slip between two bounding boxes.
        nudge = 10 * EXACT * np.where(headings < 0, -1, 1)
        ends = [origins + headings * near - nudge, origins + headings * far[:, None] + nudge]
        ray, segment = self.tree.query(shapely.linestrings(np.stack(ends, axis=1)))
        start, heading = self.first[segment], headings[ray]
        corner = self.loops.points[start]
        side, offset = self.loops.points[start + 1] - corner, corner - origins[ray]
        with np.errstate(divide="ignore", invalid="ignore"):
            slant = cross(heading, side)
            distance, share = cross(offset, side) / slant, cross(offset, heading) / slant
        hit = (distance > EXACT) & (distance <= far[ray]) & (np.abs(share - 0.5) <= 0.5 + EXACT)
        order = np.flatnonzero(hit)[np.lexsort((distance[hit], ray[hit]))]
        nearest = order[np.diff(ray[order], prepend=-1) != 0]
        before, after = self.along[start[nearest]], self.along[start[nearest] + 1]
        share = share[nearest]
        places = np.full(len(origins), np.nan)
        places[ray[nearest]] = np.select(
            [share < EXACT, share > 1 - EXACT], [before, after], before + share * (after - before)
        )
        return places


# WAS geometry.curve.splicing:
# Making one loop of many, without a crossing.
#
# A splice takes a short stretch out of each of two loops that face each other, and links the four
# loose ends by two parallel lines. The curve is made of just such necks, so a splice that swaps two
# of its own segments cannot be told from the pattern.

#: What each splice costs for where it lies, from its four corners. Infinity forbids it.
Penalty = Callable[[Numbers], Numbers]

# Each round that leaves loops apart tries a narrower opening and longer links, both in gaps.
_ROUNDS = ((1.0, 3), (0.5, 3), (1.0, 12), (0.3, 12), (0.3, 60), (0.08, 60), (0.03, 1e5))
# How many segments along its loop a first-round splice may lie from a point that is `near`.
_NEARBY = 4
_SHORTLIST = 8


def splice(
    loops: Strokes,
    finest: float,
    gap: float,
    near: Callable[[Strokes], Flags],
    penalty: Penalty,
    group: Callable[[Points], Indices] | None = None,
) -> Strokes:
    """Join closed strokes by their cheapest splices, until one is left of each group.

    All must run as `regions.outlines` does round the area between them. `finest` is the curve's
    shortest segment, and `gap` the width that other necks like to have. `near` picks the points
    about which to look first. `group` tells, from a point of each loop, which belong together;
    unless given, all do.
    """
    for number, (opening, reach) in enumerate(_ROUNDS):
        lesser = _lesser(loops, group(loops.starts) if group else np.zeros(len(loops), dtype=int))
        if not lesser.any():
            break
        if number:  # No splice spans a loop's start, so that must not stay in the way.
            loops = restarted(loops, loops.sizes // 3)
        track = Track(loops)
        usable = np.repeat(lesser, loops.sizes)
        if number == 0:
            usable &= _widened(near(loops))
        # A tiny loop needs an opening to match, once the first rounds have passed it by.
        shortest = np.add.reduceat(loops.steps, loops.offsets[:-1])[lesser].min()
        width = opening * (gap if number < 3 else min(gap, shortest / 3))
        step = max(gap, finest)
        openings = [_segments(track, usable, finest), _pieces(track, usable, width)]
        sides = (1,) if number == 0 else (1, -1)
        stretches = _facing(track, np.vstack(openings), sides, step, reach * step)
        costs = _costs(track, stretches, width)
        costs += penalty(track.at(stretches))
        best = _shortlist(track, stretches, costs)
        stretches = stretches[best]
        costs = costs[best] + _crowding(track, stretches, width)
        loops = _rejoined(track, _spanning(track, stretches, costs, width / 2))
    return loops


def _lesser(loops: Strokes, groups: Indices) -> Flags:
    """All but the longest of each group. Any splice has two sides, so that one need not look."""
    order = np.lexsort((loops.sizes, groups))
    lesser = np.zeros(len(loops), dtype=bool)
    lesser[order[:-1]] = np.diff(groups[order]) == 0
    return lesser


def _widened(flags: Flags) -> Flags:
    return np.convolve(flags, np.ones(2 * _NEARBY + 1))[_NEARBY:-_NEARBY] > 0


def _segments(track: Track, usable: Flags, finest: float) -> Numbers:
    """The stretches that are a whole segment, of the curve's own size or more."""
    ends = np.flatnonzero(usable & (track.loops.steps > 0.9 * finest))
    return np.column_stack([track.along[ends - 1], track.along[ends]])


def _pieces(track: Track, usable: Flags, width: float) -> Numbers:
    """Stretches about `width` across: along the sides, and round the sharp corners."""
    loops = track.loops
    # A run of tiny segments is a curve, and counts as one.
    is_long = loops.steps > 0.7 * width
    is_corner = is_long | np.roll(is_long, -1)
    is_corner[loops.offsets[:-1]] = is_corner[loops.offsets[1:] - 1] = True
    corners = np.flatnonzero(is_corner)
    owners = loops.owners[corners]
    chosen = (owners[1:] == owners[:-1]) & (usable[corners[1:]] | usable[corners[:-1]])
    begin, end = track.along[corners[:-1][chosen]], track.along[corners[1:][chosen]]

    counts = ((end - begin) / width - 0.8).astype(np.int64).clip(0, 200)
    pitch = np.repeat((end - begin) / np.maximum(counts, 1), counts)
    middles = np.repeat(begin, counts) + (ramps(counts) + 0.5) * pitch
    pieces = middles[:, None] + (-width / 2, width / 2)

    # Neighbouring motifs often face each other corner to corner.
    before, after = is_long[1:-1], is_long[2:]
    tips = np.flatnonzero(before & after & usable[1:-1]) + 1
    span = norm(track.at(track.along[tips] + width / 2) - track.at(track.along[tips] - width / 2))
    tips, span = tips[span < 0.85 * width], span[span < 0.85 * width]
    half = width / 2 * (width / np.maximum(span, width / 2))
    return np.vstack([pieces, track.along[tips, None] + half[:, None] * (-1, 1)])


def _facing(
    track: Track, openings: Numbers, sides: tuple[int, ...], step: float, reach: float
) -> Numbers:
    """Rows of four places: an opening, and the stretch of another loop square across from it."""
    openings = openings[track.on_one_loop(*openings.T)]
    ends = track.at(openings)
    chords = ends[:, 1] - ends[:, 0]
    straight = norm(chords) > 0.6 * (openings[:, 1] - openings[:, 0])
    openings, ends, chords = openings[straight], ends[straight], chords[straight]
    widths = norm(chords)
    inwards = np.column_stack([-chords[:, 1], chords[:, 0]]) / widths[:, None]
    reaches = np.maximum(reach, 1.5 * widths)
    found = []
    for heading in (side * inwards for side in sides):
        # The other loop runs the opposite way, so its stretch begins across from this one's end.
        begins = track.cast(ends[:, 1], heading, reaches, 3 * step)
        meets = ~np.isnan(begins) & (track.loop_at(begins) != track.loop_at(openings[:, 0]))
        across = [begins, np.full(len(begins), np.nan)]
        across[1][meets] = track.cast(ends[meets, 0], heading[meets], reaches[meets], 3 * step)
        length = across[1] - across[0]
        rows = np.column_stack([openings, *across])[(length > 0) & (length < 1.7 * widths)]
        own, _, begins_on, ends_on = track.loop_at(rows).T
        found.append(rows[(begins_on == ends_on) & (begins_on != own)])
    return np.vstack(found)


def _costs(track: Track, stretches: Numbers, gap: float) -> Numbers:
    """Least for a short, square neck between the curve's own vertices."""
    corners = track.at(stretches)
    width = norm(corners[:, 1] - corners[:, 0])
    middles = track.at(stretches.reshape(-1, 2, 2).mean(axis=2))
    span = norm(middles[:, 1] - middles[:, 0])
    skew = np.abs(norm(corners[:, 3] - corners[:, 0]) - norm(corners[:, 2] - corners[:, 1]))
    natural = track.is_vertex(stretches).all(axis=1)
    foreign = np.select([natural, width < 0.7 * gap], [0, np.inf], 0.5 + 0.5 * width / gap)
    slenderness = span / np.where(natural, width, np.maximum(width, gap))
    costs: Numbers = foreign + skew / gap + 0.8 * slenderness**2
    return costs


def _shortlist(track: Track, stretches: Numbers, costs: Numbers) -> Indices:
    """The cheapest few between each pair of loops."""
    low, high = np.sort(track.loop_at(stretches[:, ::2]), axis=1).T
    order = np.lexsort((costs.round(6), low, high))
    _, counts = np.unique(high[order] * len(track.loops) + low[order], return_counts=True)
    return order[(ramps(counts) < _SHORTLIST) & np.isfinite(costs[order])]


def _crowding(track: Track, stretches: Numbers, gap: float) -> Numbers:
    """What it costs that the links pass close to strands that stay."""
    corners = track.at(stretches)
    costs = np.zeros(len(stretches))
    for start, end in ((corners[:, 0], corners[:, 3]), (corners[:, 1], corners[:, 2])):
        length = norm(end - start)
        room = np.minimum(gap, 0.4 * length)
        inwards = (end - start) * (room / length)[:, None]
        middles = shapely.linestrings(np.stack([start + inwards, end - inwards], axis=1))
        link, segment = track.tree.query(middles, "dwithin", room * 0.9)
        begins, ends = (track.along[track.first[segment] + k, None] for k in (0, 1))
        is_cut = (begins < stretches[link, 1::2]) & (ends > stretches[link, ::2])
        link, segment = link[~is_cut.any(axis=1)], segment[~is_cut.any(axis=1)]
        nearest = room.copy()
        np.minimum.at(
            nearest, link, shapely.distance(middles[link], track.tree.geometries[segment])
        )
        cramped = 1 - nearest / room
        costs += np.where(cramped > 0.6, np.inf, 12 * cramped**2)
    return costs


def _spanning(track: Track, stretches: Numbers, costs: Numbers, room: float) -> Numbers:
    """Kruskal's tree over the loops, of splices that keep clear of each other."""
    order = np.argsort(costs.round(6), kind="stable")
    stretches = stretches[order[np.isfinite(costs[order])]]
    necks = shapely.polygons(track.at(stretches))
    tree = shapely.STRtree(necks)
    blocked = np.zeros(len(necks), dtype=bool)
    parents = list(range(len(track.loops)))
    cut = _Cuts()

    def root(loop: int) -> int:
        while parents[loop] != loop:
            parents[loop] = parents[parents[loop]]
            loop = parents[loop]
        return loop

    chosen = []
    for index, pair in enumerate(track.loop_at(stretches[:, ::2]).tolist()):
        ours, theirs = map(root, pair)
        if ours != theirs and not blocked[index] and cut.take(*stretches[index].reshape(2, 2)):
            parents[ours] = theirs
            blocked[tree.query(necks[index], "dwithin", room)] = True
            chosen.append(index)
    return stretches[chosen]


class _Cuts:
    """The stretches taken out so far, as their ends in order."""

    def __init__(self) -> None:
        self._ends: list[float] = []

    def take(self, *stretches: Numbers) -> bool:
        """Takes all or, if any touches one that is gone, none."""
        for begin, end in stretches:
            before = bisect(self._ends, begin - EXACT)
            if before % 2 or before != bisect(self._ends, end + EXACT):
                return False
        for begin, end in stretches:
            at = bisect(self._ends, begin)
            self._ends[at:at] = begin, end
        return True


def _rejoined(track: Track, stretches: Numbers) -> Strokes:
    """Follow each loop up to a cut, cross over, and go on from the end of the cut opposite."""
    loops, along = track.loops, track.along
    begins, ends = stretches.reshape(-1, 2).T
    owners = track.loop_at(begins)
    order = np.argsort(begins)
    following = np.empty(len(order), dtype=np.int64)
    for on_one_loop in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
        following[on_one_loop] = np.roll(on_one_loop, -1)
    entries, exits = track.at(ends), track.at(begins)
    firsts, lasts = np.searchsorted(along, ends, "right"), np.searchsorted(along, begins, "left")

    joined = [loops.take(~np.isin(np.arange(len(loops)), owners))]
    done = np.zeros(len(begins), dtype=bool)
    for cut in range(len(begins)):
        pieces = []
        while not done[cut]:
            done[cut], until = True, following[cut]
            start, stop = loops.offsets[owners[cut] : owners[cut] + 2]
            if begins[until] > begins[cut]:
                between = [loops.points[firsts[cut] : lasts[until]]]
            else:
                between = [loops.points[firsts[cut] : stop], loops.points[start + 1 : lasts[until]]]
            pieces += [entries[cut, None], *between, exits[until, None]]
            cut = until ^ 1
        if pieces:
            loop = np.concatenate([*pieces, pieces[0]])
            joined.append(Strokes.of([loop[np.append(True, norm(np.diff(loop, axis=0)) > 0)]]))
    return Strokes.concatenate(joined)
