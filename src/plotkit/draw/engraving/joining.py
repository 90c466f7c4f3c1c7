"""Making laid strokes fit to plot: clear of each other, joined where that is hidden, and simple.

Each step treats a stroke and its symmetric copies alike, so symmetry stays exact. The module also
shares strokes among pens, and averages values along strokes whose points are evenly spaced.
"""

from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from plotkit.geometry.areas import from_lines, merge_lines, to_lines
from plotkit.geometry.cutting import do_segments_cross, project_onto_segments
from plotkit.geometry.grids import blur_grid, sample_grid
from plotkit.geometry.polygons import copy_strokes, transform_points
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, densify, dot, norm
from plotkit.process import map_in_parts

# In pen widths: the least distance between strokes, and how far simplifying may move one. Two
# strokes that are simplified towards each other still do not meet.
_CLEARANCE, _TOLERANCE = 0.34, 0.11
_LONGEST_STEP, _SHORTEST_STROKE, _SHORTEST_SCRAP = 1.5, 1.5, 2.5
# In pen widths: ends that touch on paper, a turn that only solid black hides, and the longest turn.
# The longer a turn is, the more ink it needs to hide in.
_TOUCHING, _SOLID_TURN, _LONGEST_TURN = 1.0, 3.2, 4.0
# The least darkness that hides a turn, and the least in which one stroke may carry on from another.
_DARK, _FAINT = 0.55, 0.06
# One stroke carries on from another if the cosine between them is over this.
_STRAIGHT = 0.8

# In pen widths: a stroke changes pen only for a stretch about this long.
_STRETCH = 16


def finish_strokes(strokes: Strokes, wanted: Numbers, copies: Numbers) -> Strokes:
    """Add the strokes' copies, cut them clear of each other, simplify them and join their ends."""
    strokes = _cut_apart(densify(copy_strokes(strokes, copies), _LONGEST_STEP))
    if not len(strokes):
        return strokes
    lean = shapely.simplify(to_lines(strokes), _TOLERANCE, preserve_topology=False)
    turns = shapely.linestrings(_find_turns(strokes, wanted, copies))
    return from_lines(merge_lines([*lean, *turns]))


def share_among_pens(strokes: Strokes, inks: list[Numbers]) -> list[Strokes]:
    """Share strokes among pens, so that each keeps to its own parts of the picture.

    `inks` has a grid of darkness for each pen, which gets about that share of the strokes.
    """
    count = len(inks)
    if count == 1:
        return [strokes]
    average = make_averager(strokes, _STRETCH)
    votes = np.array(
        [average(average(sample_grid(blur_grid(ink, 1.5), strokes.points))) for ink in inks]
    )
    wanted = np.array([ink.sum() for ink in inks])
    wanted /= wanted.sum()
    # Where colours are mingled, the commonest would win everywhere, unless the rest count for more.
    weights = np.ones((count, 1))
    for _ in range(30):
        winners = np.argmax(votes * weights, axis=0)
        weights *= (
            1 + 0.5 * (wanted - np.bincount(winners, minlength=count) / len(winners))[:, None]
        )
    owners = winners[strokes.segments()[0]]
    return [_keep_steps(strokes, owners == pen) for pen in range(count)]


def keep_stretches(strokes: Strokes, kept: Flags, shortest: float, gap: float = 0) -> Strokes:
    """Keep each stretch of flagged points that is long enough. A gap of few points is bridged."""
    each, owners = np.arange(len(kept)), strokes.owners
    before = np.maximum.accumulate(np.where(kept, each, -1))
    after = np.minimum.accumulate(np.where(kept, each, len(kept))[::-1])[::-1]
    is_between = (before >= strokes.offsets[owners]) & (after < strokes.offsets[owners + 1])
    kept = is_between & (after - before <= gap + 1)
    first, second = strokes.segments()
    stretches = _keep_steps(strokes, kept[first] & kept[second] & (first != second))
    return stretches.take(stretches.lengths > shortest)


def keep_clear(strokes: Strokes, others: Strokes, gap: float) -> Strokes:
    """Cut strokes wherever they come within `gap` of the others, and drop the scraps."""
    strokes = densify(strokes, gap)
    tree = KDTree(densify(others, gap).points)
    is_clear = np.isinf(tree.query(strokes.points, distance_upper_bound=gap)[0])
    return keep_stretches(strokes, is_clear, _SHORTEST_SCRAP)


def make_averager(strokes: Strokes, radius: Indices | int) -> Callable[[Numbers], Numbers]:
    """Make a function that averages a value for each point over `radius` points each way."""
    low, high = _find_windows(strokes, radius)

    def average(values: Numbers) -> Numbers:
        sums = np.append(0, np.cumsum(values))
        means: Numbers = (sums[high + 1] - sums[low]) / (high + 1 - low)
        return means

    return average


def find_normals(strokes: Strokes, radius: int = 1) -> Points:
    """Give the unit normal at each point, from the points `radius` before and after it."""
    low, high = _find_windows(strokes, radius)
    along = strokes.points[high] - strokes.points[low]
    normals: Points = along[:, ::-1] * (-1, 1) / np.maximum(norm(along), 1e-9)[:, None]
    return normals


def smooth_strokes(strokes: Strokes, radius: int) -> Strokes:
    """Average each point with `radius` points each way. The ends stay where they are."""
    low, high = _find_windows(strokes, radius)
    each = np.arange(len(low))
    average = make_averager(strokes, np.minimum(each - low, high - each))
    points = np.column_stack(list(map(average, strokes.points.T)))
    return strokes.moved(
        np.where(((each == low) | (each == high))[:, None], strokes.points, points)
    )


def _find_windows(strokes: Strokes, radius: Indices | int) -> tuple[Indices, Indices]:
    """Give the first and the last point within `radius` of each point, on its own stroke."""
    each, owners = np.arange(len(strokes.points)), strokes.owners
    first, last = strokes.offsets[owners], strokes.offsets[owners + 1] - 1
    return np.maximum(each - radius, first), np.minimum(each + radius, last)


def _keep_steps(strokes: Strokes, kept: Flags) -> Strokes:
    """Cut strokes wherever a step from one point to the next is not kept."""
    leads_on = np.zeros(len(strokes.points), dtype=bool)
    leads_on[strokes.segments()[0][kept]] = True
    follows = np.roll(leads_on, 1)
    starts = np.flatnonzero(~follows[leads_on | follows])
    points = strokes.points[leads_on | follows]
    return Strokes(points, np.append(starts, len(points)))


def _cut_apart(strokes: Strokes) -> Strokes:
    """Cut out the steps that come too near another stroke, and drop the scraps."""
    strokes = strokes.take(strokes.sizes > 1)
    if len(strokes):
        strokes = _keep_steps(strokes, _flag_clear_steps(strokes))
    return strokes.take(strokes.lengths > _SHORTEST_STROKE)


def _flag_clear_steps(strokes: Strokes) -> Flags:
    """Flag the steps to keep. Where two strokes come too near, the shorter gives way."""
    first, _ = strokes.segments()
    points, inked, lengths = strokes.points, np.cumsum(strokes.steps), strokes.lengths.round(6)
    owners, round_trips = strokes.owners[first], np.where(strokes.closed, lengths, np.inf)
    middles = KDTree((points[first] + points[first + 1]) / 2, balanced_tree=False)
    pairs = middles.query_pairs(strokes.steps.max() + _CLEARANCE, output_type="ndarray")

    def find_too_near(part: slice) -> Indices:
        (i, j), (one, other) = first[pairs[part]].T, owners[pairs[part]].T
        along = np.minimum(inked[j] - inked[i + 1], round_trips[one] - (inked[j + 1] - inked[i]))
        # Steps that follow each other closely are always near, and only count if they turn back.
        turns_back = dot(points[i + 1] - points[i], points[j + 1] - points[j]) < 0
        meets = (one != other) | (along > 0.9) | turns_back
        i, j = i[meets], j[meets]
        meets[meets] = _do_meet(points[i], points[i + 1], points[j], points[j + 1])
        gives_way = np.column_stack(
            [lengths[one] <= lengths[other], lengths[other] <= lengths[one]]
        )
        return pairs[part][gives_way & meets[:, None]]  # type: ignore[no-any-return]

    kept = np.ones(len(first), dtype=bool)
    for found in map_in_parts(find_too_near, len(pairs)):
        kept[found] = False
    return kept


def _find_turns(strokes: Strokes, wanted: Numbers, copies: Numbers) -> Numbers:
    """Find lines between the ends of two strokes, which save a lift and do not show."""
    lines = strokes.take(~strokes.closed)
    ends = np.concatenate([lines.starts, lines.ends])
    i, j = KDTree(ends).query_pairs(_LONGEST_TURN, output_type="ndarray").T
    lengths = norm(ends[i] - ends[j]).round(6)
    thirds = (2 * ends[i] + ends[j]) / 3, (ends[i] + 2 * ends[j]) / 3
    means = (
        np.mean([sample_grid(wanted, transform_points(x, copy)) for copy in copies], axis=0)
        for x in thirds
    )
    darkness = np.minimum(*means)
    is_hidden = darkness > np.maximum(lengths / _SOLID_TURN, _DARK).clip(max=1)
    inner = lines.points[np.append(lines.offsets[:-1] + 1, lines.offsets[1:] - 2)]
    onward = (ends - inner) / norm(ends - inner)[:, None]
    between = (ends[j] - ends[i]) / lengths[:, None]
    goes_on = (dot(onward[i], between) > _STRAIGHT) & (dot(onward[j], between) < -_STRAIGHT)
    may = (lengths < _TOUCHING) | is_hidden | (goes_on & (darkness > _FAINT))
    may &= j - i != len(lines)
    i, j, lengths = i[may], j[may], lengths[may]
    may = _are_clear(ends[i], ends[j], strokes)
    i, j = _pair_ends(i[may], j[may], lengths[may], len(ends))
    a, b = ends[i], ends[j]
    k, m = KDTree((a + b) / 2).query_pairs(_LONGEST_TURN + _CLEARANCE, output_type="ndarray").T
    meets = _do_meet(a[k], b[k], a[m], b[m])
    return np.delete(np.stack([a, b], axis=1), np.append(k[meets], m[meets]), axis=0)


def _are_clear(a: Points, b: Points, strokes: Strokes) -> Flags:
    """Say which lines from a to b meet no stroke, except at their own two ends."""
    c, d = (strokes.points[index] for index in strokes.segments())
    near = KDTree((a + b) / 2).sparse_distance_matrix(
        KDTree((c + d) / 2, balanced_tree=False),
        (_LONGEST_TURN + _LONGEST_STEP) / 2 + _CLEARANCE,
        output_type="ndarray",
    )
    i, j = near["i"], near["j"]
    is_own = np.any([(p[i] == q[j]).all(axis=1) for p in (a, b) for q in (c, d)], axis=0)
    clear = np.ones(len(a), dtype=bool)
    clear[i[_do_meet(a[i], b[i], c[j], d[j]) & ~is_own]] = False
    return clear


def _pair_ends(i: Indices, j: Indices, lengths: Numbers, count: int) -> tuple[Indices, Indices]:
    """Pair the ends that are each other's one nearest, and repeat among those that are left."""
    taken = np.zeros(len(i), dtype=bool)
    for _ in range(6):
        is_used = np.bincount(np.append(i[taken], j[taken]), minlength=count) > 0
        free = ~is_used[i] & ~is_used[j]
        least = np.full(count, np.inf)
        np.minimum.at(least, np.append(i[free], j[free]), np.tile(lengths[free], 2))
        best = free & (lengths == least[i]) & (lengths == least[j])
        offers = np.bincount(np.append(i[best], j[best]), minlength=count)
        taken |= best & (offers[i] == 1) & (offers[j] == 1)
    return i[taken], j[taken]


def _do_meet(a: Points, b: Points, c: Points, d: Points) -> Flags:
    """Say whether each line from a to b crosses the one from c to d, or comes too near it."""

    meets = do_segments_cross(a, b, c, d)
    for point, start, end in ((a, c, d), (b, c, d), (c, a, b), (d, a, b)):
        along = project_onto_segments(point, start, end)
        meets |= norm(start + along[:, None] * (end - start) - point) < _CLEARANCE
    return meets
