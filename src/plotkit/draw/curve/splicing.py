"""Making one loop of many, without a crossing.

A splice takes a short stretch out of each of two loops that face each other, and links the four
loose ends by two parallel lines. The curve is made of just such necks, so a splice that swaps two
of its own segments cannot be told from the pattern.

A possible splice is a row of four places on a `Track`: the two ends of each stretch.
"""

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
    count_along,
    cross,
    norm,
    shift_seams,
)

# Lengths and shares closer than this are the same.
_EXACT = 1e-7
_BATCH = 20_000

#: Gives what each splice costs for where it lies, from its four corners. Infinity forbids it.
Penalty = Callable[[Numbers], Numbers]

# Each round that leaves loops apart tries a narrower opening and longer links, both in gaps.
_ROUNDS = ((1.0, 3), (0.5, 3), (1.0, 12), (0.3, 12), (0.3, 60), (0.08, 60), (0.03, 1e5))
# How many segments along its loop a first-round splice may lie from a point that is `near`.
_NEARBY = 4
# How many splices between each pair of loops are looked at closely.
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

    All must run round the area between them in the direction that `geometry.areas.trace_outlines`
    gives. `finest` is the curve's shortest segment, and `gap` is the best width for other necks.
    `near` picks the points about which to look first. `group` tells, from a point of each loop,
    which loops belong together. Without it, all do.
    """
    for number, (opening, reach) in enumerate(_ROUNDS):
        lesser = _flag_lesser_loops(
            loops, group(loops.starts) if group else np.zeros(len(loops), dtype=int)
        )
        if not lesser.any():
            break
        if number:  # No splice spans a loop's start, so that must not stay in the way.
            loops = shift_seams(loops, loops.sizes // 3)
        track = Track(loops)
        usable = np.repeat(lesser, loops.sizes)
        if number == 0:
            usable &= _widen_flags(near(loops))
        # A tiny loop needs an opening to match, once the first rounds have passed it by.
        shortest = np.add.reduceat(loops.steps, loops.offsets[:-1])[lesser].min()
        width = opening * (gap if number < 3 else min(gap, shortest / 3))
        step = max(gap, finest)
        openings = [
            _list_whole_segments(track, usable, finest),
            _list_short_stretches(track, usable, width),
        ]
        sides = (1,) if number == 0 else (1, -1)
        stretches = _find_facing_stretches(track, np.vstack(openings), sides, step, reach * step)
        costs = _price_splices(track, stretches, width)
        costs += penalty(track.locate(stretches))
        best = _shortlist_splices(track, stretches, costs)
        stretches = stretches[best]
        costs = costs[best] + _price_crowding(track, stretches, width)
        loops = _apply_splices(track, _choose_splices(track, stretches, costs, width / 2))
    return loops


class Track:
    """Closed strokes laid end to end, so that one number, a place, names any point on them."""

    def __init__(self, loops: Strokes) -> None:
        self.loops = loops
        steps = loops.steps
        steps[loops.offsets[:-1]] = 1  # This parts one loop's end from the next one's start.
        #: The place of each point.
        self.along = np.cumsum(steps)
        self._starts = self.along[loops.offsets[:-1]]
        self._ends = self.along[loops.offsets[1:] - 1]
        #: The first point of each of the tree's segments.
        self.first, second = loops.segments()
        ends = np.stack([loops.points[self.first], loops.points[second]], axis=1)
        self.tree = shapely.STRtree(shapely.linestrings(ends))

    def locate(self, places: Numbers) -> Numbers:
        """Give the point at each place."""
        axes = (np.interp(places, self.along, axis) for axis in self.loops.points.T)
        return np.stack(list(axes), axis=-1)

    def find_loops(self, places: Numbers) -> Indices:
        """Say which loop each place is on."""
        return np.searchsorted(self._starts, places + 0.5) - 1

    def are_on_one_loop(self, begins: Numbers, ends: Numbers) -> Flags:
        loop = self.find_loops(begins)
        whole: Flags = (begins >= self._starts[loop]) & (ends <= self._ends[loop])
        return whole

    def is_vertex(self, places: Numbers) -> Flags:
        nearest = np.searchsorted(self.along, places).clip(max=len(self.along) - 1)
        exact: Flags = self.along[nearest] == places
        return exact

    def cast_rays(self, origins: Points, headings: Points, reach: Numbers, step: float) -> Numbers:
        """Give the place that each ray meets first within its reach, or NaN.

        Rays advance by growing steps, so that one that ends soon never searches far.
        """
        places = np.full(len(origins), np.nan)
        rays, near = np.arange(len(origins)), 0.0
        while len(rays):
            far = near + max(step, near / 2)
            for batch in np.array_split(rays, len(rays) // _BATCH + 1):
                until = np.minimum(far, reach[batch])
                places[batch] = self._find_hits(origins[batch], headings[batch], near, until)
            rays, near = rays[np.isnan(places[rays]) & (reach[rays] > far)], far
        return places

    def _find_hits(self, origins: Points, headings: Points, near: float, far: Numbers) -> Numbers:
        """Give the first place that each ray meets, searching only from `near` to `far`."""
        # Each ray is turned a little, or a level one through a vertex could slip between two
        # bounding boxes.
        nudge = 10 * _EXACT * np.where(headings < 0, -1, 1)
        ends = [origins + headings * near - nudge, origins + headings * far[:, None] + nudge]
        ray, segment = self.tree.query(shapely.linestrings(np.stack(ends, axis=1)))
        start, heading = self.first[segment], headings[ray]
        corner = self.loops.points[start]
        side, offset = self.loops.points[start + 1] - corner, corner - origins[ray]
        with np.errstate(divide="ignore", invalid="ignore"):
            slant = cross(heading, side)
            distance, share = cross(offset, side) / slant, cross(offset, heading) / slant
        hit = (distance > _EXACT) & (distance <= far[ray]) & (np.abs(share - 0.5) <= 0.5 + _EXACT)
        order = np.flatnonzero(hit)[np.lexsort((distance[hit], ray[hit]))]
        nearest = order[np.diff(ray[order], prepend=-1) != 0]
        before, after = self.along[start[nearest]], self.along[start[nearest] + 1]
        share = share[nearest]
        places = np.full(len(origins), np.nan)
        places[ray[nearest]] = np.select(
            [share < _EXACT, share > 1 - _EXACT], [before, after], before + share * (after - before)
        )
        return places


def _flag_lesser_loops(loops: Strokes, groups: Indices) -> Flags:
    """Flag all but the longest loop of each group.

    A splice can be found from either of its sides, so the longest need not be searched.
    """
    order = np.lexsort((loops.sizes, groups))
    lesser = np.zeros(len(loops), dtype=bool)
    lesser[order[:-1]] = np.diff(groups[order]) == 0
    return lesser


def _widen_flags(flags: Flags) -> Flags:
    """Flag the points that lie near a flagged one along the track."""
    return np.convolve(flags, np.ones(2 * _NEARBY + 1))[_NEARBY:-_NEARBY] > 0


def _list_whole_segments(track: Track, usable: Flags, finest: float) -> Numbers:
    """List the stretches that are a whole segment, of the curve's own size or more."""
    ends = np.flatnonzero(usable & (track.loops.steps > 0.9 * finest))
    return np.column_stack([track.along[ends - 1], track.along[ends]])


def _list_short_stretches(track: Track, usable: Flags, width: float) -> Numbers:
    """List stretches about `width` across, both along the sides and round the sharp corners."""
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
    middles = np.repeat(begin, counts) + (count_along(counts) + 0.5) * pitch
    pieces = middles[:, None] + (-width / 2, width / 2)

    # Neighbouring motifs often face each other corner to corner.
    before, after = is_long[1:-1], is_long[2:]
    tips = np.flatnonzero(before & after & usable[1:-1]) + 1
    span = norm(
        track.locate(track.along[tips] + width / 2) - track.locate(track.along[tips] - width / 2)
    )
    tips, span = tips[span < 0.85 * width], span[span < 0.85 * width]
    half = width / 2 * (width / np.maximum(span, width / 2))
    return np.vstack([pieces, track.along[tips, None] + half[:, None] * (-1, 1)])


def _find_facing_stretches(
    track: Track, openings: Numbers, sides: tuple[int, ...], step: float, reach: float
) -> Numbers:
    """Pair each opening with the stretch of another loop that lies square across from it."""
    openings = openings[track.are_on_one_loop(*openings.T)]
    ends = track.locate(openings)
    chords = ends[:, 1] - ends[:, 0]
    straight = norm(chords) > 0.6 * (openings[:, 1] - openings[:, 0])
    openings, ends, chords = openings[straight], ends[straight], chords[straight]
    widths = norm(chords)
    inwards = np.column_stack([-chords[:, 1], chords[:, 0]]) / widths[:, None]
    reaches = np.maximum(reach, 1.5 * widths)
    found = []
    for heading in (side * inwards for side in sides):
        # The other loop runs the opposite way, so its stretch begins across from this one's end.
        begins = track.cast_rays(ends[:, 1], heading, reaches, 3 * step)
        meets = ~np.isnan(begins) & (track.find_loops(begins) != track.find_loops(openings[:, 0]))
        across = [begins, np.full(len(begins), np.nan)]
        across[1][meets] = track.cast_rays(ends[meets, 0], heading[meets], reaches[meets], 3 * step)
        length = across[1] - across[0]
        rows = np.column_stack([openings, *across])[(length > 0) & (length < 1.7 * widths)]
        own, _, begins_on, ends_on = track.find_loops(rows).T
        found.append(rows[(begins_on == ends_on) & (begins_on != own)])
    return np.vstack(found)


def _price_splices(track: Track, stretches: Numbers, gap: float) -> Numbers:
    """Give each splice a cost, which is least for a short, square neck between true vertices."""
    corners = track.locate(stretches)
    width = norm(corners[:, 1] - corners[:, 0])
    middles = track.locate(stretches.reshape(-1, 2, 2).mean(axis=2))
    span = norm(middles[:, 1] - middles[:, 0])
    skew = np.abs(norm(corners[:, 3] - corners[:, 0]) - norm(corners[:, 2] - corners[:, 1]))
    natural = track.is_vertex(stretches).all(axis=1)
    foreign = np.select([natural, width < 0.7 * gap], [0, np.inf], 0.5 + 0.5 * width / gap)
    slenderness = span / np.where(natural, width, np.maximum(width, gap))
    costs: Numbers = foreign + skew / gap + 0.8 * slenderness**2
    return costs


def _shortlist_splices(track: Track, stretches: Numbers, costs: Numbers) -> Indices:
    """Pick the cheapest few splices between each pair of loops."""
    low, high = np.sort(track.find_loops(stretches[:, ::2]), axis=1).T
    order = np.lexsort((costs.round(6), low, high))
    _, counts = np.unique(high[order] * len(track.loops) + low[order], return_counts=True)
    return order[(count_along(counts) < _SHORTLIST) & np.isfinite(costs[order])]


def _price_crowding(track: Track, stretches: Numbers, gap: float) -> Numbers:
    """Give the extra cost of each splice whose links pass close to strands that stay."""
    corners = track.locate(stretches)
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


def _choose_splices(track: Track, stretches: Numbers, costs: Numbers, room: float) -> Numbers:
    """Choose splices that keep clear of each other, as Kruskal's spanning tree of the loops."""
    order = np.argsort(costs.round(6), kind="stable")
    stretches = stretches[order[np.isfinite(costs[order])]]
    necks = shapely.polygons(track.locate(stretches))
    tree = shapely.STRtree(necks)
    blocked = np.zeros(len(necks), dtype=bool)
    parents = list(range(len(track.loops)))
    cut = _Cuts()

    def find_root(loop: int) -> int:
        while parents[loop] != loop:
            parents[loop] = parents[parents[loop]]
            loop = parents[loop]
        return loop

    chosen = []
    for index, pair in enumerate(track.find_loops(stretches[:, ::2]).tolist()):
        ours, theirs = map(find_root, pair)
        if ours != theirs and not blocked[index] and cut.take(*stretches[index].reshape(2, 2)):
            parents[ours] = theirs
            blocked[tree.query(necks[index], "dwithin", room)] = True
            chosen.append(index)
    return stretches[chosen]


class _Cuts:
    """The stretches that have been taken out so far, kept as a sorted list of their ends."""

    def __init__(self) -> None:
        self._ends: list[float] = []

    def take(self, *stretches: Numbers) -> bool:
        """Take out these stretches and return True, unless any touches one that is gone."""
        for begin, end in stretches:
            before = bisect(self._ends, begin - _EXACT)
            if before % 2 or before != bisect(self._ends, end + _EXACT):
                return False
        for begin, end in stretches:
            at = bisect(self._ends, begin)
            self._ends[at:at] = begin, end
        return True


def _apply_splices(track: Track, stretches: Numbers) -> Strokes:
    """Follow each loop up to a cut, cross over, and go on from the end of the cut opposite."""
    loops, along = track.loops, track.along
    begins, ends = stretches.reshape(-1, 2).T
    owners = track.find_loops(begins)
    order = np.argsort(begins)
    following = np.empty(len(order), dtype=np.int64)
    for on_one_loop in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
        following[on_one_loop] = np.roll(on_one_loop, -1)
    entries, exits = track.locate(ends), track.locate(begins)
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
