"""Searching a large tour on every core, by cutting it into stretches whose ends stay put."""

from itertools import pairwise

import numpy as np

from plotkit.geometry.strokes import Flags, Indices
from plotkit.geometry.tours.search import NO_KICKS, Costs, Links, improve
from plotkit.threads import side_by_side

_STRETCH = 30_000
# A point is looked at again if one of so many nearest neighbours lies in another stretch.
_TELLING_NEIGHBOURS = 6


def improve_stretches(
    costs: Costs, links: Links, breadth: tuple[int, ...]
) -> tuple[Indices, Flags]:
    """A shorter tour than 0, 1, 2..., and which of its stops may yet gain from another stretch."""
    count = len(costs.points)
    # A stretch is closed by tying its two ends together, so neither may be tied to a third point.
    is_free = links.mates < 0
    is_tied_back = links.mates == np.arange(count) - 1
    may_cut = 1 + np.flatnonzero(is_tied_back[1:] | (is_free[1:] & is_free[:-1]))
    cuts = may_cut[
        np.searchsorted(may_cut, np.linspace(1, may_cut[-1], count // _STRETCH))
    ].tolist()

    def improved(span: tuple[int, int]) -> tuple[Indices, Flags]:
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
        order = improve(*own, breadth, NO_KICKS, np.ones(size, dtype=bool))
        order = np.roll(order, -int(np.argmin(order)))
        if order[1] == size - 1:
            order = np.roll(order[::-1], 1)
        return first + order, is_outside[order, :_TELLING_NEIGHBOURS].sum(axis=1) > 0

    orders, at_borders = zip(*side_by_side(improved, pairwise(cuts)), strict=True)
    head, tail = np.arange(cuts[0]), np.arange(cuts[-1], count)
    order = np.concatenate([head, *orders, tail])
    return order, np.concatenate([np.ones_like(head, bool), *at_borders, np.ones_like(tail, bool)])
