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

# Passing over moves that would shift more points than this keeps the time linear.
_LONGEST_MOVE = 30_000
_LEAST_GAIN = 1e-7
_JOURNAL = 4096
# Slots of `counters`.
_HEAD, _WAITING, _LOGGED = 0, 1, 2


class Search(NamedTuple):
    points: Points
    mates: Indices  # The other end of a point's stroke, or -1. That link is never removed.
    near: Indices
    reach: float  # A link longer than this costs `penalty` more.
    penalty: float
    directed: bool  # No part of the tour may end up reversed.
    breadth: Indices  # How many alternatives a chain tries at each depth.
    order: Indices
    position: Indices
    pending: Indices  # Per depth: a reversal's start and size, and the four points it touches.
    promise: Numbers  # Per depth and neighbour: what that step would gain.
    gains: Numbers  # Per depth: the gain so far, before the tour is closed again.
    tried: Indices
    queue: Indices  # A ring of the points worth another look.
    queued: Flags
    journal: Indices  # The reversals since the last kick, for undoing it.
    counters: Indices


def improve(
    points: Points,
    mates: Indices,
    near: Indices,
    breadth: tuple[int, ...],
    kicks: Indices,
    directed: bool,
    reach: float,
    penalty: float,
) -> Indices:
    """A shorter tour than 0, 1, 2... Each row of `kicks` is a point and four random numbers."""
    count, depths = len(points), max(len(breadth), 4) + 1
    order = np.arange(count, dtype=np.int32)
    search = Search(
        *(points, mates, near, float(reach), float(penalty), directed, np.array(breadth)),
        order=order,
        position=order.copy(),
        pending=np.zeros((depths, 6), dtype=np.int64),
        promise=np.zeros((depths, near.shape[1])),
        gains=np.zeros(depths),
        tried=np.zeros(depths, dtype=np.int64),
        queue=order.copy(),
        queued=np.ones(count, dtype=bool),
        journal=np.zeros((_JOURNAL, 2), dtype=np.int64),
        counters=np.array([0, count, 0]),
    )
    _run.costing(count * 2e-3 + len(kicks) * 4e-2)(search, kicks)
    return order


def _cost(s: Search, a: int, b: int) -> float:
    dx, dy = s.points[a, 0] - s.points[b, 0], s.points[a, 1] - s.points[b, 1]
    distance = math.sqrt(dx * dx + dy * dy)
    return distance + s.penalty if distance > s.reach else distance


def _wrap(s: Search, place: int) -> int:
    count = len(s.order)
    return place + count if place < 0 else place - count if place >= count else place


def _mirror(s: Search, depth: int, place: int) -> int:
    """Where one pending reversal takes a place in the tour."""
    start, size = s.pending[depth, 0], s.pending[depth, 1]
    offset = _wrap(s, place - start)
    return _wrap(s, start + size - 1 - offset) if offset < size else place


def _place(s: Search, depth: int, point: int) -> int:
    place = int(s.position[point])
    for level in range(depth):
        place = _mirror(s, level, place)
    return place


def _beside(s: Search, depth: int, point: int, way: int) -> int:
    """The next point (way 1) or the one before (way -1), after `depth` pending reversals."""
    place = _wrap(s, _place(s, depth, point) + way)
    for level in range(depth - 1, -1, -1):
        place = _mirror(s, level, place)
    return int(s.order[place])


def _way(s: Search, depth: int, a: int, b: int) -> int:
    return 1 if _beside(s, depth, a, 1) == b else -1


def _propose(s: Search, depth: int, a: int, b: int, c: int) -> None:
    """Plan to turn a b...c d into a c...b d, by reversing that part or the rest if shorter."""
    way = _way(s, depth, a, b)
    first, last = _place(s, depth, b), _place(s, depth, c)
    start, size = first if way > 0 else last, _wrap(s, (last - first) * way) + 1
    if 2 * size > len(s.order):
        start, size = _wrap(s, start + size), len(s.order) - size
    s.pending[depth, 0], s.pending[depth, 1] = start, size
    s.pending[depth, 2], s.pending[depth, 3] = a, b
    s.pending[depth, 4], s.pending[depth, 5] = c, _beside(s, depth, c, way)


def _reverse(s: Search, start: int, size: int) -> None:
    i, j = start, _wrap(s, start + size - 1)
    for _ in range(size // 2):
        a, b = s.order[i], s.order[j]
        s.order[i], s.order[j] = b, a
        s.position[a], s.position[b] = j, i
        i = i + 1 if i + 1 < len(s.order) else 0
        j = j - 1 if j else len(s.order) - 1


def _commit(s: Search, depth: int) -> bool:
    """Carry out the pending reversals, and queue the points whose links changed."""
    shifted = 0
    for level in range(depth):
        shifted += s.pending[level, 1]
    if shifted > _LONGEST_MOVE or s.counters[_LOGGED] + depth > _JOURNAL:
        return False
    for level in range(depth):
        start, size = s.pending[level, 0], s.pending[level, 1]
        _reverse(s, start, size)
        s.journal[s.counters[_LOGGED], 0], s.journal[s.counters[_LOGGED], 1] = start, size
        s.counters[_LOGGED] += 1
        for column in range(2, 6):
            point = s.pending[level, column]
            if not s.queued[point]:
                s.queued[point] = True
                s.queue[_wrap(s, s.counters[_HEAD] + s.counters[_WAITING])] = point
                s.counters[_WAITING] += 1
    return True


def _weigh_steps(s: Search, depth: int, t1: int, t2: int) -> int:
    """Rate each way to go on from the loose end t2. Returns which side of t3 its t4 lies on."""
    back = -_way(s, depth, t1, t2)
    for k in range(s.near.shape[1]):
        s.promise[depth, k] = -np.inf
    for k in range(s.near.shape[1]):
        t3 = int(s.near[t2, k])
        if t3 < 0 or _cost(s, t2, t3) >= s.gains[depth] - _LEAST_GAIN:
            break
        t4 = _beside(s, depth, t3, back)
        allowed = t3 != t1 and t4 != t2 and s.mates[t3] != t4
        for level in range(depth):  # A link that this chain added stays.
            b, d = s.pending[level, 3], s.pending[level, 5]
            allowed &= not ((b == t3 and d == t4) or (b == t4 and d == t3))
        if allowed:
            s.promise[depth, k] = _cost(s, t3, t4) - _cost(s, t2, t3)
    return back


def _chain(s: Search, t1: int, first: int) -> float:
    """Lin-Kernighan: make one 2-opt move after another while the gain lasts; keep the best."""
    depth, best, best_depth = 0, _LEAST_GAIN, 0
    s.gains[0], s.tried[0] = _cost(s, t1, first), 0
    while depth >= 0:
        t2 = s.pending[depth - 1, 4] if depth else first
        step = -1
        if depth < len(s.breadth) and s.tried[depth] < s.breadth[depth]:
            if s.tried[depth] == 0:
                back = _weigh_steps(s, depth, t1, t2)
            else:
                back = -_way(s, depth, t1, t2)
            top = -np.inf
            for k in range(s.near.shape[1]):
                if s.promise[depth, k] > top:
                    step, top = k, s.promise[depth, k]
        if step < 0:
            if best_depth:
                return best if _commit(s, best_depth) else 0.0
            depth -= 1
            continue
        t4 = _beside(s, depth, int(s.near[t2, step]), back)
        _propose(s, depth, t1, t2, t4)
        s.gains[depth + 1] = s.gains[depth] + s.promise[depth, step]
        s.promise[depth, step] = -np.inf
        s.tried[depth] += 1
        depth += 1
        s.tried[depth] = 0
        if s.gains[depth] - _cost(s, t4, t1) > best:
            best, best_depth = s.gains[depth] - _cost(s, t4, t1), depth
    return 0.0


def _swap(s: Search, t1: int, t2: int, way: int) -> float:
    """Or-opt: t1 [t2...t5] [t6...t3] t4 becomes t1 [t6...t3] [t2...t5] t4, with nothing turned."""
    for j in range(s.near.shape[1]):
        t3 = int(s.near[t2, j])
        if t3 < 0 or _cost(s, t2, t3) >= _cost(s, t1, t2):
            break
        t4 = _beside(s, 0, t3, way)
        if t3 == t1 or t4 == t1 or s.mates[t3] == t4:
            continue
        gained = _cost(s, t1, t2) - _cost(s, t2, t3) + _cost(s, t3, t4)
        span = _wrap(s, (_place(s, 0, t3) - _place(s, 0, t2)) * way)
        for k in range(s.near.shape[1]):
            t5 = int(s.near[t4, k])
            if t5 < 0 or _cost(s, t4, t5) >= gained:
                break
            t6 = _beside(s, 0, t5, way)
            if _wrap(s, (_place(s, 0, t5) - _place(s, 0, t2)) * way) >= span or s.mates[t5] == t6:
                continue
            gain = gained - _cost(s, t4, t5) + _cost(s, t5, t6) - _cost(s, t6, t1)
            if gain > _LEAST_GAIN:
                _propose(s, 0, t1, t2, t3)
                _propose(s, 1, t1, t3, t6)
                _propose(s, 2, t3, t5, t2)
                if _commit(s, 3):
                    return gain
    return 0.0


def _settle(s: Search, logging: bool) -> float:
    """Improve at each queued point until the queue is empty. Returns the gain."""
    total = 0.0
    while s.counters[_WAITING]:
        t1 = int(s.queue[s.counters[_HEAD]])
        s.queued[t1] = False
        s.counters[_HEAD] = _wrap(s, s.counters[_HEAD] + 1)
        s.counters[_WAITING] -= 1
        if not logging:
            s.counters[_LOGGED] = 0
        for way in range(1, -2, -2):
            t2 = _beside(s, 0, t1, way)
            if s.mates[t1] == t2:
                continue
            gain = 0.0 if s.directed else _chain(s, t1, t2)
            if gain == 0:
                gain = _swap(s, t1, t2, way)
            if gain:
                total += gain
                break
    return total


def _cut_near(s: Search, point: int, dice: int) -> int:
    """The place of a removable link, a short random walk away from a point."""
    for _ in range(8):
        dice, k = divmod(dice, s.near.shape[1])
        if s.near[point, k] >= 0:
            point = int(s.near[point, k])
    place = _place(s, 0, point)
    return _wrap(s, place + 1) if s.mates[point] == _beside(s, 0, point, 1) else place


def _kick(s: Search, kicks: Indices, k: int) -> float:
    """Double bridge: cut four links near each other and make A B C D into A D C B."""
    site = kicks[k, 0]
    p, q = _cut_near(s, site, kicks[k, 1]), _cut_near(s, site, kicks[k, 2])
    r, t = _cut_near(s, site, kicks[k, 3]), _cut_near(s, site, kicks[k, 4])
    p, q, r, t = min(p, q), max(p, q), min(r, t), max(r, t)
    p, r, q, t = min(p, r), max(p, r), min(q, t), max(q, t)
    q, r = min(q, r), max(q, r)
    if not p < q < r < t or t - p > len(s.order) - 2:
        return 0.0
    a1, a2, a3, a4 = int(s.order[p]), int(s.order[q]), int(s.order[r]), int(s.order[t])
    b1, b2 = _beside(s, 0, a1, 1), _beside(s, 0, a2, 1)
    b3, b4 = _beside(s, 0, a3, 1), _beside(s, 0, a4, 1)
    _propose(s, 0, a1, b1, a4)
    _propose(s, 1, a1, a4, b3)
    _propose(s, 2, a4, a3, b2)
    _propose(s, 3, a3, a2, b1)
    removed = _cost(s, a1, b1) + _cost(s, a2, b2) + _cost(s, a3, b3) + _cost(s, a4, b4)
    added = _cost(s, a1, b3) + _cost(s, a4, b2) + _cost(s, a3, b1) + _cost(s, a2, b4)
    return removed - added if _commit(s, 4) else 0.0


@Kernel
def _run(s: Search, kicks: Indices) -> None:
    """Settle the tour, then kick and settle it again and again, undoing each kick that loses."""
    for k in range(-1, len(kicks)):
        s.counters[_LOGGED] = 0
        gain = _kick(s, kicks, k) if k >= 0 else 0.0
        if gain + _settle(s, k >= 0) < 0:
            for entry in range(s.counters[_LOGGED] - 1, -1, -1):
                _reverse(s, s.journal[entry, 0], s.journal[entry, 1])
