"""Each point's nearest neighbours in all four directions.

Plain nearest neighbours never lead out of a cluster, and fractals are all clusters. SciPy's trees
cannot search by quadrant, so this module has its own, of nested boxes over runs of points.
"""

from functools import partial

import numpy as np

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Indices, Numbers, Points, find_bounds
from plotkit.process import map_in_parts

PER_QUADRANT = 3
_LEAF = 8
_BITS = 20
# Up to this many points, the tree is cut from their Hilbert order. Its boxes overlap, which would
# slow a larger search threefold, so more points get a true k-d tree.
CROWD = 50_000


def sort_along_hilbert_curve(points: Points) -> Indices:
    """Give an order in which points that are close in the list are close on the page."""
    left, top, right, bottom = find_bounds(points)
    scale = (2**_BITS - 1) / max(right - left, bottom - top, 1e-12)
    keys = map_in_parts(
        lambda part: _make_hilbert_keys((points[part] - (left, top)) * scale), len(points)
    )
    return argsort_quickly(np.concatenate(keys).astype(float))


def argsort_quickly(values: Numbers) -> Indices:
    """Give what NumPy's stable `argsort` does for values of 0 or more, several times sooner.

    NumPy sorts plain integers far quicker than it sorts indices. So each value's last bits are
    replaced by its index, and a stable sort then mends the few pairs that this puts out of order.

    >>> argsort_quickly(np.array([2, 1 + 3e-16, 1, 0, 1])).tolist()
    [3, 2, 4, 1, 0]
    """
    mask = (1 << len(values).bit_length()) - 1
    order: Indices = np.sort(values.view(np.int64) & ~mask | np.arange(len(values))) & mask
    return order.take(np.argsort(values.take(order), kind="stable"))


def _make_hilbert_keys(cells: Points) -> Indices:
    x, y = cells.astype(np.int32).T.copy()
    key = np.zeros(len(cells), dtype=np.int64)
    for bit in range(_BITS - 1, -1, -1):
        right, low = (x >> bit) & 1, (y >> bit) & 1
        key = key * 4 + ((3 * right) ^ low)
        # The two upper quarters are mirrored, each about its own diagonal.
        swap, mirror = (x ^ y) & (low - 1), -(right & (1 - low))
        x ^= swap ^ mirror
        y ^= swap ^ mirror
    return key


def find_neighbours(points: Points, others: Points | None = None) -> Indices:
    """List each point's neighbours among `others`, or else among the points themselves.

    Each row holds indices, nearest first, and is padded with -1.
    """
    points = np.ascontiguousarray(points)
    targets, order = _sort_for_tree(points if others is None else others)
    visits = order if others is None else sort_along_hilbert_curve(points)
    boxes = _build_boxes(targets)
    found = np.empty((len(points), 4 * PER_QUADRANT), dtype=np.int32)
    search = _search_tree.choose_for(len(points) * 1e-4)

    def search_part(part: slice) -> None:
        best, who = np.empty(4 * PER_QUADRANT), np.empty(4 * PER_QUADRANT, dtype=np.int64)
        waiting = np.empty(64, dtype=np.int64), np.empty(64)
        search(
            points, visits[part], targets, order, others is None, boxes, best, who, *waiting, found
        )

    map_in_parts(search_part, len(points), 4096)
    return found


def _sort_for_tree(points: Points) -> tuple[Points, Indices]:
    """Sort the points so that each box of the tree holds a run. Also give their old indices."""
    if len(points) <= CROWD:
        order = sort_along_hilbert_curve(points)
        return points.take(order, axis=0), order
    points, order = points.copy(), np.arange(len(points))
    halve = _halve_runs.choose_for(len(points) * 1e-4)

    def halve_runs(size: int, part: slice) -> None:
        halve(points[part], order[part], size)

    size = 1 << (len(points) - 1).bit_length()
    while size > _LEAF:
        map_in_parts(partial(halve_runs, size), len(points), max(size, 1 << 15))
        size //= 2
    return points, order


def _is_tall(points: Points, first: int, last: int) -> bool:
    left = right = points[first, 0]
    top = bottom = points[first, 1]
    for k in range(first, last + 1):
        left, right = min(left, points[k, 0]), max(right, points[k, 0])
        top, bottom = min(top, points[k, 1]), max(bottom, points[k, 1])
    return bool(bottom - top > right - left)


@Kernel
def _halve_runs(points: Points, names: Indices, size: int) -> None:
    """Split each run of this size across its longer side, as a k-d tree does, by quickselect."""
    for start in range(0, len(points), size):
        first, middle, last = start, start + size // 2, min(start + size, len(points)) - 1
        axis = 1 if _is_tall(points, first, last) else 0
        while first < middle <= last:
            pivot, i, j = points[middle, axis], first, last
            while i <= j:
                while points[i, axis] < pivot:
                    i += 1
                while points[j, axis] > pivot:
                    j -= 1
                if i <= j:
                    points[i, 0], points[j, 0] = points[j, 0], points[i, 0]
                    points[i, 1], points[j, 1] = points[j, 1], points[i, 1]
                    names[i], names[j] = names[j], names[i]
                    i, j = i + 1, j - 1
            if middle <= j:
                last = j
            else:
                first = i


def _build_boxes(points: Points) -> Numbers:
    """Build a heap of bounding boxes. Box k holds boxes 2k and 2k + 1, down to the leaves."""
    starts = np.arange(0, len(points), _LEAF)
    leaves = 1 << (len(starts) - 1).bit_length()
    boxes = np.tile([np.inf, np.inf, -np.inf, -np.inf], (2 * leaves, 1))
    boxes[leaves : leaves + len(starts), :2] = np.minimum.reduceat(points, starts)
    boxes[leaves : leaves + len(starts), 2:] = np.maximum.reduceat(points, starts)
    while leaves > 1:
        pairs = boxes[leaves : 2 * leaves].reshape(-1, 2, 4)
        boxes[leaves // 2 : leaves, :2] = np.minimum(pairs[:, 0, :2], pairs[:, 1, :2])
        boxes[leaves // 2 : leaves, 2:] = np.maximum(pairs[:, 0, 2:], pairs[:, 1, 2:])
        leaves //= 2
    return boxes


def _measure_to_box(boxes: Numbers, box: int, x: float, y: float) -> float:
    dx = max(boxes[box, 0] - x, x - boxes[box, 2], 0.0)
    dy = max(boxes[box, 1] - y, y - boxes[box, 3], 0.0)
    return float(dx * dx + dy * dy)


def _may_improve(
    boxes: Numbers, box: int, distance: float, x: float, y: float, best: Numbers
) -> bool:
    """Say whether the box could hold a point that beats one found so far in its quadrant."""
    left, right = boxes[box, 0] < x, boxes[box, 2] >= x
    above, below = boxes[box, 1] < y, boxes[box, 3] >= y
    return bool(
        (left & above & (distance < best[PER_QUADRANT - 1]))
        | (right & above & (distance < best[2 * PER_QUADRANT - 1]))
        | (left & below & (distance < best[3 * PER_QUADRANT - 1]))
        | (right & below & (distance < best[4 * PER_QUADRANT - 1]))
    )


def _insert(
    best: Numbers, who: Indices, first: int, slot: int, distance: float, point: int
) -> None:
    """Put a point in a sorted run of slots, pushing out what was in the last."""
    while slot > first and best[slot - 1] > distance:
        best[slot], who[slot] = best[slot - 1], who[slot - 1]
        slot -= 1
    best[slot], who[slot] = distance, point


@Kernel
def _search_tree(
    points: Points,
    visits: Indices,
    targets: Points,
    names: Indices,
    skips_self: bool,
    boxes: Numbers,
    best: Numbers,
    who: Indices,
    stack: Indices,
    distances: Numbers,
    found: Indices,
) -> None:
    """Descend into the nearer box first, and skip each box that can improve no quadrant."""
    leaves = len(boxes) // 2
    for point in visits:
        x, y = points[point, 0], points[point, 1]
        for slot in range(len(best)):
            best[slot], who[slot] = np.inf, -1
        stack[0], distances[0], height = 1, 0.0, 1
        while height:
            height -= 1
            box = stack[height]
            if not _may_improve(boxes, box, distances[height], x, y, best):
                continue
            if box < leaves:
                one = _measure_to_box(boxes, 2 * box, x, y)
                other = _measure_to_box(boxes, 2 * box + 1, x, y)
                second = other < one
                stack[height], stack[height + 1] = 2 * box + 1 - second, 2 * box + second
                distances[height], distances[height + 1] = max(one, other), min(one, other)
                height += 2
                continue
            for k in range((box - leaves) * _LEAF, min((box - leaves + 1) * _LEAF, len(targets))):
                dx, dy = targets[k, 0] - x, targets[k, 1] - y
                first = (int(dx >= 0) + 2 * int(dy >= 0)) * PER_QUADRANT
                last = first + PER_QUADRANT - 1
                if dx * dx + dy * dy < best[last] and not (skips_self and names[k] == point):
                    _insert(best, who, first, last, dx * dx + dy * dy, names[k])
        for slot in range(len(best)):
            _insert(best, who, 0, slot, best[slot], who[slot])
        for slot in range(len(best)):
            found[point, slot] = who[slot]
