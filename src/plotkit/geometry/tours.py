"""A short closed tour through points, which fusing, routing and joined dots all use.

A greedy tour is built first, and `tour_search.py` then improves it as far as the effort allows. The
search is our own because the solvers on PyPI need a matrix of all distances, or wrap LKH, which
is not free for commercial use. It is bounded by counts and never by time, so it always gives the
same tour. Joined dots show the `fast` tour in the picture, so that one must keep its character.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from plotkit.geometry.kernels import Kernel, foresee_work
from plotkit.geometry.neighbours import PER_QUADRANT, argsort_quickly, find_neighbours
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, norm
from plotkit.geometry.tour_search import NO_KICKS, Costs, Links, improve_tour
from plotkit.process import map_in_parts, map_in_threads

_FIRST_ROUND_NEIGHBOURS = 4
# A large tour is cut into stretches of about this many points.
_STRETCH = 30_000
# A point is looked at again if one of this many nearest neighbours lies in another stretch.
_TELLING_NEIGHBOURS = 6


@dataclass(frozen=True)
class Effort:
    breadth: tuple[int, ...]
    kicks_per_point: float = 0
    most_kicks: int = 0


@dataclass(frozen=True)
class Lift:
    """A link longer than `reach` counts as `penalty` longer than it is."""

    reach: float = np.inf
    penalty: float = 0.0

    def price_links(self, lengths: Numbers) -> Numbers:
        return lengths + self.penalty * (lengths > self.reach)


# Fewer points than this are searched within a second by one core.
_LARGE = 250_000
#: A tour takes plain Python about this long for each point.
SECONDS_PER_STOP = 4e-4
ONLY_TRAVEL = Lift()
EFFORTS = {
    "fast": Effort((2, 1)),
    "normal": Effort((3, 1, 1, 1, 1, 1), kicks_per_point=0.1, most_kicks=400),
    # A recipe cannot ask for this one. It is `normal` without the kicks.
    "unkicked": Effort((3, 1, 1, 1, 1, 1)),
    "best": Effort((5, 2, 1, 1, 1, 1, 1, 1, 1, 1), kicks_per_point=10, most_kicks=30_000),
}


def find_tour(
    points: Points,
    mates: Indices,
    effort: str,
    *,
    directed: bool = False,
    near: Indices | None = None,
    lift: Lift = ONLY_TRAVEL,
) -> Indices:
    """Find an order for the points that starts at point 0, and keeps mates side by side.

    If `directed`, each even point is a start and comes just before its mate, the next odd one.
    """

    def find_near(chosen: Indices) -> Indices:
        if not directed:
            return _renumber(find_neighbours(points[chosen]), chosen)
        found = np.empty((len(chosen), 4 * PER_QUADRANT), dtype=np.int32)
        for side in (chosen % 2 == 0, chosen % 2 == 1):
            others = chosen[~side]
            found[side] = _renumber(find_neighbours(points[chosen[side]], points[others]), others)
        return found

    if len(points) <= 3:
        return np.arange(len(points))
    foresee_work(len(points) * SECONDS_PER_STOP)
    if near is None:
        near = find_near(np.arange(len(points)))
    order = _build_greedy_tour(points, mates, near, find_near)
    level = EFFORTS[effort]

    def renumber_along(order: Indices) -> tuple[Costs, Links]:
        """Number the points along the tour, which keeps the search in the processor's cache."""
        names = np.full(len(order) + 1, -1, dtype=np.int32)  # The last entry keeps -1 as -1.
        names[order] = np.arange(len(order))
        rows = map_in_parts(lambda part: names.take(near.take(order[part], axis=0)), len(order))
        costs = Costs(points.take(order, axis=0), float(lift.reach), float(lift.penalty))
        return costs, Links(names[mates[order]], np.concatenate(rows), directed)

    unsettled = np.ones(len(points), dtype=bool)
    if len(points) > _LARGE:
        better, unsettled = _improve_stretches(*renumber_along(order), level.breadth)
        order = order[better]
    costs, links = renumber_along(order)
    kicks = _plan_kicks(costs.points, mates[order] == np.roll(order, -1), level)
    order = order[improve_tour(costs, links, level.breadth, kicks, unsettled)]
    order = np.roll(order, -int(np.argmin(order)))
    return np.roll(order[::-1], 1) if directed and order[1] != 1 else order


def _plan_kicks(points: Points, tied: Flags, level: Effort) -> Indices:
    """Choose a point and four random numbers for each kick.

    Kicks go to the first tour's links from the longest down, since those are its worst.
    """
    count = min(int(level.kicks_per_point * len(points)), level.most_kicks)
    links = np.where(tied, 0, norm(points - np.roll(points, -1, axis=0)))
    long = np.flatnonzero(
        links >= np.quantile(links, max(1 - count / len(links), 0), method="lower")
    )
    longest = long[np.argsort(-links[long], kind="stable")]
    turns = np.arange(count)
    sites = (longest[turns // 2 % len(points)] + turns % 2) % len(points)
    dice = (Stream(0, "kicks").take(4 * count) * 2**53).astype(np.int64).reshape(-1, 4)
    return np.column_stack([sites, dice])


def _renumber(indices: Indices, names: Indices) -> Indices:
    """Look up `names[indices]`, except that -1 stays -1."""
    renamed: Indices = np.append(names, -1).astype(np.int32)[indices]
    return renamed


def _build_greedy_tour(
    points: Points, mates: Indices, near: Indices, near_among: Callable[[Indices], Indices]
) -> Indices:
    """Link the points into fragments, then the fragments' ends, until little is left to join.

    A point with a mate is tied to it from the start. `near` lists every point's neighbours,
    and `near_among` finds them afresh among fewer points.
    """
    count = len(points)
    links = np.column_stack([mates, np.full(count, -1)])
    far_end = np.where(mates < 0, np.arange(count), mates)
    ends, near = np.arange(count), near[:, :_FIRST_ROUND_NEIGHBOURS]
    while True:
        a, b = _sort_links(points, ends, near)
        joined = _link_fragments.choose_for(len(a) * 1e-6)(a, b, links, far_end)
        ends = np.flatnonzero(links[:, 1] < 0)
        if len(ends) <= 2 or joined * 100 < len(ends):
            break
        near = near_among(ends)
    tour = np.empty(count, dtype=np.int64)
    # Even points come first, because where direction matters they are the strokes' starts.
    _list_fragments.choose_for(count * 1e-6)(
        ends[np.argsort(ends % 2, kind="stable")], links, far_end, tour
    )
    return tour


def _sort_links(points: Points, ends: Indices, near: Indices) -> tuple[Indices, Indices]:
    """List each link from an end to a neighbour, shortest first, by its two points."""

    def measure_links(part: slice) -> Numbers:
        lengths = norm(points.take(near[part], axis=0) - points[ends[part], None])
        return np.where(near[part] < 0, np.inf, lengths).ravel()

    lengths = np.concatenate(map_in_parts(measure_links, len(ends)))
    order = argsort_quickly(lengths)[: np.isfinite(lengths).sum()]
    return ends.take(order // near.shape[1]), near.ravel().take(order).astype(np.int64)


def _attach(links: Indices, point: int, other: int) -> None:
    links[point, 0 if links[point, 0] < 0 else 1] = other


@Kernel
def _link_fragments(first: Indices, second: Indices, links: Indices, far_end: Indices) -> int:
    """Take each link that joins free ends of two different fragments."""
    joined = 0
    for k in range(len(first)):
        a, b = first[k], second[k]
        if links[a, 1] < 0 and links[b, 1] < 0 and far_end[a] != b:
            _attach(links, a, b)
            _attach(links, b, a)
            end_a, end_b = far_end[a], far_end[b]
            far_end[end_a], far_end[end_b] = end_b, end_a
            joined += 1
    return joined


@Kernel
def _list_fragments(ends: Indices, links: Indices, far_end: Indices, tour: Indices) -> None:
    """List the fragments one after another, each from whichever end comes up first."""
    filled = 0
    for start in ends:
        if far_end[start] < 0:
            continue
        far_end[far_end[start]] = -1
        previous, point = -1, start
        while point >= 0:
            tour[filled] = point
            filled += 1
            previous, point = point, links[point, 1 if links[point, 0] == previous else 0]


def _improve_stretches(
    costs: Costs, links: Links, breadth: tuple[int, ...]
) -> tuple[Indices, Flags]:
    """Shorten the tour 0, 1, 2... on every core, by cutting it into stretches whose ends stay put.

    Also say which stops lie near another stretch, and so may still gain from a search of the whole.
    """
    count = len(costs.points)
    # A stretch is closed by tying its two ends together, so neither may be tied to a third point.
    is_free = links.mates < 0
    is_tied_back = links.mates == np.arange(count) - 1
    may_cut = 1 + np.flatnonzero(is_tied_back[1:] | (is_free[1:] & is_free[:-1]))
    cuts = may_cut[
        np.searchsorted(may_cut, np.linspace(1, may_cut[-1], count // _STRETCH))
    ].tolist()

    def improve(span: tuple[int, int]) -> tuple[Indices, Flags]:
        first, stop = span
        size = stop - first
        mates, near = links.mates[first:stop] - first, links.near[first:stop] - first
        mates[mates < 0] = -1
        mates[0], mates[-1] = size - 1, 0
        is_outside = (near < 0) | (near >= size)
        # The search stops at a row's first -1, so those go last.
        inner = np.full_like(near, -1)
        inner[np.arange(near.shape[1]) < (~is_outside).sum(axis=1)[:, None]] = near[~is_outside]
        own = costs._replace(points=costs.points[first:stop]), Links(mates, inner, links.directed)
        order = improve_tour(*own, breadth, NO_KICKS, np.ones(size, dtype=bool))
        order = np.roll(order, -int(np.argmin(order)))
        if order[1] == size - 1:
            order = np.roll(order[::-1], 1)
        return first + order, is_outside[order, :_TELLING_NEIGHBOURS].sum(axis=1) > 0

    orders, at_borders = zip(*map_in_threads(improve, pairwise(cuts)), strict=True)
    head, tail = np.arange(cuts[0]), np.arange(cuts[-1], count)
    order = np.concatenate([head, *orders, tail])
    return order, np.concatenate([np.ones_like(head, bool), *at_borders, np.ones_like(tail, bool)])
