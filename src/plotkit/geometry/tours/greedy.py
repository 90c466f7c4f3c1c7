"""A first tour, by always taking the shortest link that closes no loop."""

from collections.abc import Callable

import numpy as np

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Indices, Numbers, Points, norm
from plotkit.threads import in_parts

_FIRST_ROUND_NEIGHBOURS = 4


def greedy_tour(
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
        a, b = _shortest_first(points, ends, near)
        joined = _link.costing(len(a) * 1e-6)(a, b, links, far_end)
        ends = np.flatnonzero(links[:, 1] < 0)
        if len(ends) <= 2 or joined * 100 < len(ends):
            break
        near = near_among(ends)
    tour = np.empty(count, dtype=np.int64)
    # Even points first: where direction matters, those are the strokes' starts.
    _walk.costing(count * 1e-6)(ends[np.argsort(ends % 2, kind="stable")], links, far_end, tour)
    return tour


def _shortest_first(points: Points, ends: Indices, near: Indices) -> tuple[Indices, Indices]:
    """The two points of each link from an end to a neighbour."""

    def sorted_part(part: slice) -> tuple[Indices, Indices, Numbers]:
        a, b = np.repeat(ends[part], near.shape[1]), near[part].ravel().astype(np.int64)
        a, b = a[b >= 0], b[b >= 0]
        lengths = norm(points.take(a, axis=0) - points.take(b, axis=0))
        order = np.argsort(lengths, kind="stable")
        return a[order], b[order], lengths[order]

    a, b, lengths = map(
        np.concatenate, zip(*in_parts(sorted_part, len(ends), 1 << 17), strict=True)
    )
    order = np.argsort(lengths, kind="stable")  # It only has to merge the parts.
    return a[order], b[order]


def _attach(links: Indices, point: int, other: int) -> None:
    links[point, 0 if links[point, 0] < 0 else 1] = other


@Kernel
def _link(first: Indices, second: Indices, links: Indices, far_end: Indices) -> int:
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
def _walk(ends: Indices, links: Indices, far_end: Indices, tour: Indices) -> None:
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
