"""Making laid strokes fit to plot, and sharing them among pens."""

from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from plotkit.geometry.grids import read, soft
from plotkit.geometry.polygons import copied, moved
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    cross,
    densify,
    dot,
    norm,
)
from plotkit.process import in_parts

# WAS geometry.engraving.along:
# Values along strokes whose points are evenly spaced.


def averaging(strokes: Strokes, radius: Indices | int) -> Callable[[Numbers], Numbers]:
    """Takes a value for each point, and averages it over so many points each way."""
    low, high = _window(strokes, radius)

    def average(values: Numbers) -> Numbers:
        sums = np.append(0, np.cumsum(values))
        means: Numbers = (sums[high + 1] - sums[low]) / (high + 1 - low)
        return means

    return average


def normals_of(strokes: Strokes, radius: int = 1) -> Points:
    low, high = _window(strokes, radius)
    along = strokes.points[high] - strokes.points[low]
    normals: Points = along[:, ::-1] * (-1, 1) / np.maximum(norm(along), 1e-9)[:, None]
    return normals


def smoothed(strokes: Strokes, radius: int) -> Strokes:
    """With its ends where they were."""
    low, high = _window(strokes, radius)
    each = np.arange(len(low))
    average = averaging(strokes, np.minimum(each - low, high - each))
    points = np.column_stack(list(map(average, strokes.points.T)))
    return strokes.moved(
        np.where(((each == low) | (each == high))[:, None], strokes.points, points)
    )


def _window(strokes: Strokes, radius: Indices | int) -> tuple[Indices, Indices]:
    each, owners = np.arange(len(strokes.points)), strokes.owners
    first, last = strokes.offsets[owners], strokes.offsets[owners + 1] - 1
    return np.maximum(each - radius, first), np.minimum(each + radius, last)


def only_steps(strokes: Strokes, kept: Flags) -> Strokes:
    """Cut wherever a step from one point to the next is not kept."""
    leads_on = np.zeros(len(strokes.points), dtype=bool)
    leads_on[strokes.segments()[0][kept]] = True
    follows = np.roll(leads_on, 1)
    starts = np.flatnonzero(~follows[leads_on | follows])
    points = strokes.points[leads_on | follows]
    return Strokes(points, np.append(starts, len(points)))


# WAS geometry.engraving.joining:
# Making laid strokes fit to plot: clear of each other, joined where that is hidden, and lean.
#
# Each step treats a stroke and its symmetric copies alike, so symmetry stays exact.

# All in pen widths. Two strokes that are simplified towards each other still do not meet.
_CLEARANCE, _TOLERANCE = 0.34, 0.11
_LONGEST_STEP, _SHORTEST_STROKE = 1.5, 1.5
# Ends this close touch on paper. A longer turn needs more ink to hide in, up to solid black.
_TOUCHING, _SOLID_TURN, _LONGEST_TURN = 1.0, 3.2, 4.0
_DARK, _FAINT = 0.55, 0.06
# The cosine within which one stroke carries on from another.
_STRAIGHT = 0.8


def finished(strokes: Strokes, wanted: Numbers, copies: Numbers) -> Strokes:
    """With all their copies."""
    strokes = _apart(densify(copied(strokes, copies), _LONGEST_STEP))
    if not len(strokes):
        return strokes
    lines = shapely.linestrings(strokes.points, indices=strokes.owners)
    lean = shapely.simplify(lines, _TOLERANCE, preserve_topology=False)
    turns = shapely.linestrings(_turns(strokes, wanted, copies))
    joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings([*lean, *turns])))
    return Strokes.sized(shapely.get_coordinates(joined), shapely.get_num_coordinates(joined))


def _apart(strokes: Strokes) -> Strokes:
    strokes = strokes.take(strokes.sizes > 1)
    if len(strokes):
        strokes = only_steps(strokes, _clear_steps(strokes))
    return strokes.take(strokes.lengths > _SHORTEST_STROKE)


def _clear_steps(strokes: Strokes) -> Flags:
    """Where two strokes come too near, the shorter gives way."""
    first, _ = strokes.segments()
    points, inked, lengths = strokes.points, np.cumsum(strokes.steps), strokes.lengths.round(6)
    owners, round_trips = strokes.owners[first], np.where(strokes.closed, lengths, np.inf)
    middles = KDTree((points[first] + points[first + 1]) / 2, balanced_tree=False)
    pairs = middles.query_pairs(strokes.steps.max() + _CLEARANCE, output_type="ndarray")

    def too_near(part: slice) -> Indices:
        (i, j), (one, other) = first[pairs[part]].T, owners[pairs[part]].T
        along = np.minimum(inked[j] - inked[i + 1], round_trips[one] - (inked[j + 1] - inked[i]))
        # Steps that follow each other closely are near, of course, and only must not turn back.
        turns_back = dot(points[i + 1] - points[i], points[j + 1] - points[j]) < 0
        meets = (one != other) | (along > 0.9) | turns_back
        i, j = i[meets], j[meets]
        meets[meets] = _meet(points[i], points[i + 1], points[j], points[j + 1])
        gives_way = np.column_stack(
            [lengths[one] <= lengths[other], lengths[other] <= lengths[one]]
        )
        return pairs[part][gives_way & meets[:, None]]  # type: ignore[no-any-return]

    kept = np.ones(len(first), dtype=bool)
    for found in in_parts(too_near, len(pairs)):
        kept[found] = False
    return kept


def _turns(strokes: Strokes, wanted: Numbers, copies: Numbers) -> Numbers:
    """Lines from the end of one stroke to that of another, which save a lift and do not show."""
    lines = strokes.take(~strokes.closed)
    ends = np.concatenate([lines.starts, lines.ends])
    i, j = KDTree(ends).query_pairs(_LONGEST_TURN, output_type="ndarray").T
    lengths = norm(ends[i] - ends[j]).round(6)
    thirds = (2 * ends[i] + ends[j]) / 3, (ends[i] + 2 * ends[j]) / 3
    means = (np.mean([read(wanted, moved(x, copy)) for copy in copies], axis=0) for x in thirds)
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
    i, j = _paired(i[may], j[may], lengths[may], len(ends))
    a, b = ends[i], ends[j]
    k, m = KDTree((a + b) / 2).query_pairs(_LONGEST_TURN + _CLEARANCE, output_type="ndarray").T
    meets = _meet(a[k], b[k], a[m], b[m])
    return np.delete(np.stack([a, b], axis=1), np.append(k[meets], m[meets]), axis=0)


def _are_clear(a: Points, b: Points, strokes: Strokes) -> Flags:
    """Which lines meet no stroke, but at their own two ends."""
    c, d = (strokes.points[index] for index in strokes.segments())
    near = KDTree((a + b) / 2).sparse_distance_matrix(
        KDTree((c + d) / 2, balanced_tree=False),
        (_LONGEST_TURN + _LONGEST_STEP) / 2 + _CLEARANCE,
        output_type="ndarray",
    )
    i, j = near["i"], near["j"]
    is_own = np.any([(p[i] == q[j]).all(axis=1) for p in (a, b) for q in (c, d)], axis=0)
    clear = np.ones(len(a), dtype=bool)
    clear[i[_meet(a[i], b[i], c[j], d[j]) & ~is_own]] = False
    return clear


def _paired(i: Indices, j: Indices, lengths: Numbers, count: int) -> tuple[Indices, Indices]:
    """Ends that are each other's one nearest, again and again among those that are left."""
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


def _meet(a: Points, b: Points, c: Points, d: Points) -> Flags:
    """Whether each line from a to b crosses the one from c to d, or comes too near it."""

    def is_near(point: Points, start: Points, step: Points) -> Flags:
        along = (dot(point - start, step) / np.maximum(dot(step, step), 1e-12)).clip(0, 1)
        return norm(start + along[:, None] * step - point) < _CLEARANCE

    u, v = b - a, d - c
    crosses = (cross(u, c - a) * cross(u, d - a) < 0) & (cross(v, a - c) * cross(v, b - c) < 0)
    meets: Flags = (
        crosses | is_near(a, c, v) | is_near(b, c, v) | is_near(c, a, u) | is_near(d, a, u)
    )
    return meets


# WAS geometry.engraving.sharing:
# Sharing one set of strokes among pens, so that each keeps to its own parts of the picture.

# In pen widths: a stroke changes pen only for a stretch about this long.
_STRETCH = 16


def shared(strokes: Strokes, inks: list[Numbers]) -> list[Strokes]:
    """`inks` has a grid of darkness for each pen, which gets about that share of the strokes."""
    count = len(inks)
    if count == 1:
        return [strokes]
    average = averaging(strokes, _STRETCH)
    votes = np.array([average(average(read(soft(ink, 1.5), strokes.points))) for ink in inks])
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
    return [only_steps(strokes, owners == pen) for pen in range(count)]
