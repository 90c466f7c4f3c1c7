"""A short closed tour through points: a greedy start, then as much search as the effort buys."""

from dataclasses import dataclass

import numpy as np

from plotkit.geometry.neighbours import PER_QUADRANT, neighbours
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, norm
from plotkit.geometry.tours.greedy import greedy_tour
from plotkit.geometry.tours.search import Costs, Links, improve
from plotkit.geometry.tours.stretches import improve_stretches
from plotkit.threads import in_parts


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

    def costs(self, lengths: Numbers) -> Numbers:
        return lengths + self.penalty * (lengths > self.reach)


# Fewer points than this are searched within a second by one core.
_LARGE = 250_000
ONLY_TRAVEL = Lift()
EFFORTS = {
    "fast": Effort((2, 1)),
    "normal": Effort((3, 1, 1, 1, 1, 1), kicks_per_point=0.1, most_kicks=400),
    "best": Effort((5, 2, 1, 1, 1, 1, 1, 1, 1, 1), kicks_per_point=10, most_kicks=30_000),
}


def tour(
    points: Points,
    mates: Indices,
    effort: str,
    *,
    directed: bool = False,
    near: Indices | None = None,
    lift: Lift = ONLY_TRAVEL,
) -> Indices:
    """An order for the points, starting at point 0, in which mates stay side by side.

    If `directed`, each even point is a start and comes just before its mate, the next odd one.
    """

    def near_among(chosen: Indices) -> Indices:
        if not directed:
            return _renamed(neighbours(points[chosen]), chosen)
        found = np.empty((len(chosen), 4 * PER_QUADRANT), dtype=np.int32)
        for side in (chosen % 2 == 0, chosen % 2 == 1):
            others = chosen[~side]
            found[side] = _renamed(neighbours(points[chosen[side]], points[others]), others)
        return found

    if len(points) <= 3:
        return np.arange(len(points))
    if near is None:
        near = near_among(np.arange(len(points)))
    order = greedy_tour(points, mates, near, near_among)
    level = EFFORTS[effort]

    def along(order: Indices) -> tuple[Costs, Links]:
        """Numbering the points along the tour keeps the search within the processor's cache."""
        names = np.full(len(order) + 1, -1, dtype=np.int32)  # The last is for -1 itself.
        names[order] = np.arange(len(order))
        rows = in_parts(lambda part: names.take(near.take(order[part], axis=0)), len(order))
        costs = Costs(points.take(order, axis=0), float(lift.reach), float(lift.penalty))
        return costs, Links(names[mates[order]], np.concatenate(rows), directed)

    unsettled = np.ones(len(points), dtype=bool)
    if len(points) > _LARGE:
        better, unsettled = improve_stretches(*along(order), level.breadth)
        order = order[better]
    costs, links = along(order)
    kicks = _kicks(costs.points, mates[order] == np.roll(order, -1), level)
    order = order[improve(costs, links, level.breadth, kicks, unsettled)]
    order = np.roll(order, -int(np.argmin(order)))
    return np.roll(order[::-1], 1) if directed and order[1] != 1 else order


def _kicks(points: Points, tied: Flags, level: Effort) -> Indices:
    """For each kick, a point and four random numbers.

    Kicks go to the first tour's links from the longest down: that is where greed went wrong.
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


def _renamed(indices: Indices, names: Indices) -> Indices:
    """`names[indices]`, except that -1 stays -1."""
    renamed: Indices = np.append(names, -1).astype(np.int32)[indices]
    return renamed
