"""Local search on a closed tour: Lin-Kernighan chains, Or-opt swaps and double-bridge kicks.

Every move is a series of reversals. While a move is only being tried, its reversals wait in
`pending`, and look-ups are mapped through them. So trying costs the same on any size of tour,
and only a move that gains is carried out. Points are named t1, t2... as in the literature: a
move removes the links t1-t2, t3-t4... and adds t2-t3, t4-t5... and one back to t1.
"""

import math
from typing import NamedTuple

import numpy as np

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points

# A move that would shift more points than this is skipped, which keeps the time linear.
_LONGEST_MOVE = 30_000
_LEAST_GAIN = 1e-7
_JOURNAL = 4096
_STEPS_AT_A_TIME, _KICKS_AT_A_TIME = 10_000, 100
NO_KICKS = np.zeros((0, 5), dtype=np.int64)
# These name the slots of `Work.counters`.
_HEAD, _WAITING, _LOGGED = 0, 1, 2


class Costs(NamedTuple):
    points: Points
    reach: float  # A link longer than this costs `penalty` more.
    penalty: float


class Tour(NamedTuple):
    order: Indices
    position: Indices
    pending: Indices  # Per depth: a reversal's start and size, and the four points it touches.


class Work(NamedTuple):
    queue: Indices  # A ring of the points worth another look.
    queued: Flags
    journal: Indices  # The reversals since the last kick, for undoing it.
    counters: Indices


class Chain(NamedTuple):
    breadth: Indices  # How many alternatives it tries at each depth.
    promise: Numbers  # Per depth and neighbour: what that step would gain.
    gains: Numbers  # Per depth: the gain so far, before the tour is closed again.
    tried: Indices


class Links(NamedTuple):
    mates: Indices  # The other end of a point's stroke, or -1. That link is never removed.
    near: Indices
    directed: bool  # No part of the tour may end up reversed.


def improve_tour(
    costs: Costs, links: Links, breadth: tuple[int, ...], kicks: Indices, unsettled: Flags
) -> Indices:
    """Find a shorter tour than 0, 1, 2..., looking first at the unsettled points.

    Each row of `kicks` is a point and four random numbers.
    """
    count, depths = len(costs.points), max(len(breadth), 4) + 1
    order = np.arange(count)
    tour = Tour(order, order.copy(), np.zeros((depths, 6), dtype=np.int64))
    work = Work(
        queue=order[np.argsort(~unsettled, kind="stable")],
        queued=unsettled.copy(),
        journal=np.zeros((_JOURNAL, 2), dtype=np.int64),
        counters=np.array([0, unsettled.sum(), 0]),
    )
    chain = Chain(
        np.array(breadth),
        promise=np.zeros((depths, links.near.shape[1])),
        gains=np.zeros(depths),
        tried=np.zeros(depths, dtype=np.int64),
    )
    run = _search_tour.choose_for(count * 3e-4 + len(kicks) * 5e-3)
    while work.counters[_WAITING]:
        run(costs, links, tour, work, chain, NO_KICKS)
    for first in range(0, len(kicks), _KICKS_AT_A_TIME):
        run(costs, links, tour, work, chain, kicks[first : first + _KICKS_AT_A_TIME])
    return order


def _widen(point: int) -> int:
    """Make an index 64 bits wide, since Numba compiles a helper again for each type it gets."""
    return int(point) + 0


def _measure_link(costs: Costs, a: int, b: int) -> float:
    dx, dy = costs.points[a, 0] - costs.points[b, 0], costs.points[a, 1] - costs.points[b, 1]
    distance = math.sqrt(dx * dx + dy * dy)
    return distance + costs.penalty if distance > costs.reach else distance


def _wrap(count: int, place: int) -> int:
    return place + count if place < 0 else place - count if place >= count else place


def _mirror(tour: Tour, depth: int, place: int) -> int:
    """Find where one pending reversal takes a place in the tour."""
    count, start, size = len(tour.order), tour.pending[depth, 0], tour.pending[depth, 1]
    offset = place - start if place >= start else place - start + count
    return _wrap(count, start + size - 1 - offset) if offset < size else place


def _find_place(tour: Tour, depth: int, point: int) -> int:
    place: int = tour.position[point]
    for level in range(depth):
        place = _mirror(tour, level, place)
    return place


def _step_from(tour: Tour, depth: int, point: int, way: int) -> int:
    """Find the next point (way 1) or the one before (way -1), after `depth` pending reversals."""
    place = _wrap(len(tour.order), _find_place(tour, depth, point) + way)
    while depth:
        depth -= 1
        place = _mirror(tour, depth, place)
    beside: int = tour.order[place]
    return beside


def _find_way(tour: Tour, depth: int, a: int, b: int) -> int:
    return 1 if _step_from(tour, depth, a, 1) == b else -1


def _propose_reversal(tour: Tour, depth: int, a: int, b: int, c: int) -> None:
    """Plan to turn a b...c d into a c...b d, by reversing that part or the rest if shorter."""
    way = _find_way(tour, depth, a, b)
    first, last = _find_place(tour, depth, b), _find_place(tour, depth, c)
    start, size = first if way > 0 else last, _wrap(len(tour.order), (last - first) * way) + 1
    if 2 * size > len(tour.order):
        start, size = _wrap(len(tour.order), start + size), len(tour.order) - size
    tour.pending[depth, 0], tour.pending[depth, 1] = start, size
    tour.pending[depth, 2], tour.pending[depth, 3] = a, b
    tour.pending[depth, 4], tour.pending[depth, 5] = c, _step_from(tour, depth, c, way)


def _reverse(tour: Tour, start: int, size: int) -> None:
    i, j = start, _wrap(len(tour.order), start + size - 1)
    for _ in range(size // 2):
        a, b = tour.order[i], tour.order[j]
        tour.order[i], tour.order[j] = b, a
        tour.position[a], tour.position[b] = j, i
        i = i + 1 if i + 1 < len(tour.order) else 0
        j = j - 1 if j else len(tour.order) - 1


def _commit_reversals(tour: Tour, work: Work, depth: int) -> bool:
    """Carry out the pending reversals, and queue the points whose links changed."""
    shifted = 0
    for level in range(depth):
        shifted += tour.pending[level, 1]
    if shifted > _LONGEST_MOVE or work.counters[_LOGGED] + depth > _JOURNAL:
        return False
    for level in range(depth):
        start, size = tour.pending[level, 0], tour.pending[level, 1]
        _reverse(tour, start, size)
        entry = work.counters[_LOGGED]
        work.journal[entry, 0], work.journal[entry, 1] = start, size
        work.counters[_LOGGED] += 1
        for column in range(2, 6):
            point = tour.pending[level, column]
            if not work.queued[point]:
                work.queued[point] = True
                tail = _wrap(len(tour.order), work.counters[_HEAD] + work.counters[_WAITING])
                work.queue[tail] = point
                work.counters[_WAITING] += 1
    return True


def _pop_queue(work: Work) -> int:
    point = int(work.queue[work.counters[_HEAD]])
    work.queued[point] = False
    work.counters[_HEAD] = _wrap(len(work.queue), work.counters[_HEAD] + 1)
    work.counters[_WAITING] -= 1
    return point


def _weigh_steps(
    costs: Costs, links: Links, tour: Tour, chain: Chain, depth: int, t1: int, t2: int
) -> int:
    """Rate each way to go on from the loose end t2, and say which side of t3 its t4 lies on."""
    back = -_find_way(tour, depth, t1, t2)
    for k in range(links.near.shape[1]):
        chain.promise[depth, k] = -math.inf
    for k in range(links.near.shape[1]):
        t3 = _widen(links.near[t2, k])
        added = math.inf if t3 < 0 else _measure_link(costs, t2, t3)
        if added >= chain.gains[depth] - _LEAST_GAIN:
            break
        t4 = _step_from(tour, depth, t3, back)
        allowed = t3 != t1 and t4 != t2 and links.mates[t3] != t4
        for level in range(depth):  # A link that this chain added stays.
            b, d = tour.pending[level, 3], tour.pending[level, 5]
            allowed &= not ((b == t3 and d == t4) or (b == t4 and d == t3))
        if allowed:
            chain.promise[depth, k] = _measure_link(costs, t3, t4) - added
    return back


def _try_chain(
    costs: Costs, links: Links, tour: Tour, work: Work, chain: Chain, t1: int, first: int
) -> float:
    """Lin-Kernighan: make one 2-opt move after another while the gain lasts; keep the best."""
    depth, best, best_depth = 0, _LEAST_GAIN, 0
    chain.gains[0], chain.tried[0] = _measure_link(costs, t1, first), 0
    while depth >= 0:
        t2 = tour.pending[depth - 1, 4] if depth else first
        step = -1
        if depth < len(chain.breadth) and chain.tried[depth] < chain.breadth[depth]:
            if chain.tried[depth] == 0:
                back = _weigh_steps(costs, links, tour, chain, depth, t1, t2)
            else:
                back = -_find_way(tour, depth, t1, t2)
            top = -math.inf
            for k in range(links.near.shape[1]):
                if chain.promise[depth, k] > top:
                    step, top = k, chain.promise[depth, k]
        if step < 0:
            if best_depth:
                return best if _commit_reversals(tour, work, best_depth) else 0.0
            depth -= 1
            continue
        t4 = _step_from(tour, depth, _widen(links.near[t2, step]), back)
        _propose_reversal(tour, depth, t1, t2, t4)
        chain.gains[depth + 1] = chain.gains[depth] + chain.promise[depth, step]
        chain.promise[depth, step] = -math.inf
        chain.tried[depth] += 1
        depth += 1
        chain.tried[depth] = 0
        gain = chain.gains[depth] - _measure_link(costs, t4, t1)
        if gain > best:
            best, best_depth = gain, depth
    return 0.0


def _try_swap(
    costs: Costs, links: Links, tour: Tour, work: Work, t1: int, t2: int, way: int
) -> float:
    """Or-opt: t1 [t2...t5] [t6...t3] t4 becomes t1 [t6...t3] [t2...t5] t4, with nothing turned."""
    removed = _measure_link(costs, t1, t2)
    for j in range(links.near.shape[1]):
        t3 = _widen(links.near[t2, j])
        added = math.inf if t3 < 0 else _measure_link(costs, t2, t3)
        if added >= removed:
            break
        t4 = _step_from(tour, 0, t3, way)
        if t3 == t1 or t4 == t1 or links.mates[t3] == t4:
            continue
        gained = removed - added + _measure_link(costs, t3, t4)
        span = _wrap(len(tour.order), (_find_place(tour, 0, t3) - _find_place(tour, 0, t2)) * way)
        for k in range(links.near.shape[1]):
            t5 = _widen(links.near[t4, k])
            if t5 < 0 or _measure_link(costs, t4, t5) >= gained:
                break
            t6 = _step_from(tour, 0, t5, way)
            if (
                _wrap(len(tour.order), (_find_place(tour, 0, t5) - _find_place(tour, 0, t2)) * way)
                >= span
                or links.mates[t5] == t6
            ):
                continue
            gain = (
                gained
                - _measure_link(costs, t4, t5)
                + _measure_link(costs, t5, t6)
                - _measure_link(costs, t6, t1)
            )
            if gain > _LEAST_GAIN:
                _propose_reversal(tour, 0, t1, t2, t3)
                _propose_reversal(tour, 1, t1, t3, t6)
                _propose_reversal(tour, 2, t3, t5, t2)
                if _commit_reversals(tour, work, 3):
                    return gain
    return 0.0


def _choose_cut(links: Links, tour: Tour, point: int, dice: int) -> int:
    """Choose a link to remove, a short random walk away from a point, and give its place."""
    for _ in range(8):
        dice, k = divmod(dice, links.near.shape[1])
        if links.near[point, k] >= 0:
            point = _widen(links.near[point, k])
    place = _find_place(tour, 0, point)
    return (
        _wrap(len(tour.order), place + 1)
        if links.mates[point] == _step_from(tour, 0, point, 1)
        else place
    )


def _kick(costs: Costs, links: Links, tour: Tour, work: Work, kicks: Indices, k: int) -> float:
    """Double bridge: cut four links near each other and make A B C D into A D C B."""
    site = kicks[k, 0]
    p, q = _choose_cut(links, tour, site, kicks[k, 1]), _choose_cut(links, tour, site, kicks[k, 2])
    r, t = _choose_cut(links, tour, site, kicks[k, 3]), _choose_cut(links, tour, site, kicks[k, 4])
    p, q, r, t = min(p, q), max(p, q), min(r, t), max(r, t)
    p, r, q, t = min(p, r), max(p, r), min(q, t), max(q, t)
    q, r = min(q, r), max(q, r)
    if not p < q < r < t or t - p > len(tour.order) - 2:
        return 0.0
    a1, a2 = int(tour.order[p]), int(tour.order[q])
    a3, a4 = int(tour.order[r]), int(tour.order[t])
    b1, b2 = _step_from(tour, 0, a1, 1), _step_from(tour, 0, a2, 1)
    b3, b4 = _step_from(tour, 0, a3, 1), _step_from(tour, 0, a4, 1)
    _propose_reversal(tour, 0, a1, b1, a4)
    _propose_reversal(tour, 1, a1, a4, b3)
    _propose_reversal(tour, 2, a4, a3, b2)
    _propose_reversal(tour, 3, a3, a2, b1)
    removed = (
        _measure_link(costs, a1, b1)
        + _measure_link(costs, a2, b2)
        + _measure_link(costs, a3, b3)
        + _measure_link(costs, a4, b4)
    )
    added = (
        _measure_link(costs, a1, b3)
        + _measure_link(costs, a4, b2)
        + _measure_link(costs, a3, b1)
        + _measure_link(costs, a2, b4)
    )
    return removed - added if _commit_reversals(tour, work, 4) else 0.0


@Kernel
def _search_tour(
    costs: Costs, links: Links, tour: Tour, work: Work, chain: Chain, kicks: Indices
) -> None:
    """Kick the tour and settle it again, for each kick, undoing those that lose.

    Settling tries a move at each queued point. With no kicks, only settle, for a bounded time.
    """
    for k in range(max(len(kicks), 1)):
        work.counters[_LOGGED] = 0
        kicked = _kick(costs, links, tour, work, kicks, k) if len(kicks) else 0.0
        settled, steps = 0.0, 0
        while work.counters[_WAITING] and (len(kicks) or steps < _STEPS_AT_A_TIME):
            steps += 1
            t1 = _pop_queue(work)
            if not len(kicks):
                work.counters[_LOGGED] = 0
            for way in range(1, -2, -2):
                t2 = _step_from(tour, 0, t1, way)
                if links.mates[t1] == t2:
                    continue
                gain = (
                    0.0 if links.directed else _try_chain(costs, links, tour, work, chain, t1, t2)
                )
                if gain == 0:
                    gain = _try_swap(costs, links, tour, work, t1, t2, way)
                if gain:
                    settled += gain
                    break
        if kicked + settled < 0:
            for entry in range(work.counters[_LOGGED] - 1, -1, -1):
                _reverse(tour, work.journal[entry, 0], work.journal[entry, 1])
