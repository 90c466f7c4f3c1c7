"""Joining strokes that meet, so that the pen lifts less.

Strokes that meet end to end are joined, straight on wherever there is a choice. A closed stroke is
drawn as a detour on the way along another that it touches or crosses.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from plotkit.drawing import DECIMALS, ROUNDING
from plotkit.geometry.stretches import (
    cut_stretches,
    find_close_points,
    find_close_segments,
    project_on_segments,
)
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, cross, dot, norm


def find_shared_points(points: Points) -> Flags:
    """Find the points that have another at the same place, as a file would write it."""
    x, y = np.rint(points * 10**DECIMALS).astype(np.int64).T
    _, which, counts = np.unique((x << 32) + y, return_inverse=True, return_counts=True)
    is_shared: Flags = counts[which] > 1
    return is_shared


def cut_at_junctions(lines: Strokes) -> Strokes:
    """Cut at each vertex that lines share, so that `join_strokes` is free to choose the way on."""
    is_cut = find_shared_points(lines.points)
    heads, tails = lines.offsets[:-1], lines.offsets[1:] - 1
    is_cut[heads] = is_cut[tails] = False
    cuts = np.flatnonzero(is_cut)
    if not len(cuts):
        return lines
    starts, ends = (np.sort(np.append(tips, cuts)).astype(float) for tips in (heads, tails))
    return cut_stretches(lines, starts, ends)


def join_strokes(
    strokes: Strokes, tolerance: float, flip: bool, *, closing: bool = False
) -> Strokes:
    """Join ends that meet, leaving at most one free. With `closing`, a stroke may join itself."""
    mates = _find_mates(strokes, tolerance, flip, closing)
    if (mates < 0).all():
        return strokes
    entries, firsts, loops = _follow_trails(mates.tolist())
    # A loop ends with its first point again.
    heads = entries[firsts[loops]]
    closers = Strokes.dots(_list_tips(strokes)[heads])
    after = np.append(firsts[1:], len(entries))[loops]
    entries = np.insert(entries, after, 2 * (len(strokes) + np.arange(len(closers))))
    firsts = firsts + np.cumsum(loops) - loops
    pieces = Strokes.concatenate([strokes, closers]).take(entries // 2, entries % 2 == 1)
    return drop_repeated_points(
        Strokes(pieces.points, np.append(pieces.offsets[firsts], len(pieces.points)))
    )


def drop_repeated_points(strokes: Strokes) -> Strokes:
    """Drop the earlier of two points at one place, so that a loop stays closed."""
    is_repeat = strokes.steps < 1e-6
    is_repeat[strokes.offsets[:-1]] = False
    goes = np.roll(is_repeat, -1)
    goes[strokes.offsets[:-1]] = False
    return strokes.keep_points(~goes) if goes.any() else strokes


def _list_tips(strokes: Strokes) -> Points:
    """List the strokes' ends. Stroke i starts at tip 2i and ends at tip 2i + 1."""
    return np.stack([strokes.starts, strokes.ends], axis=1).reshape(-1, 2)


def _find_mates(strokes: Strokes, tolerance: float, flip: bool, closing: bool) -> Indices:
    """Find the tip that each tip joins, or -1 for one that stays free."""
    tips = _list_tips(strokes)
    inner = np.column_stack([strokes.offsets[:-1] + 1, strokes.offsets[1:] - 2]).ravel()
    inwards = strokes.points[inner.clip(0, max(len(strokes.points) - 1, 0))] - tips
    inwards /= np.maximum(norm(inwards), 1e-12)[:, None]
    mates = np.full(len(tips), -1)
    free = np.flatnonzero(np.repeat((strokes.sizes > 1) & ~strokes.closed, 2))
    while len(free) > 1:  # Where a crowd meets, one round does not try every pair.
        a, b = (free[found] for found in find_close_points(tips[free], tolerance + 1e-9))
        may = (flip | (a % 2 != b % 2)) & ((a // 2 != b // 2) | closing)
        a, b = a[may], b[may]
        if not len(a):
            break
        gaps = np.maximum(norm(tips[a] - tips[b]), ROUNDING)
        order = np.lexsort((dot(inwards[a], inwards[b]).round(9), gaps))
        _pair_tips(a[order], b[order], mates)
        free = free[mates[free] < 0]
    return mates


def _pair_tips(a: Indices, b: Indices, mates: Indices) -> None:
    """Take each pair in turn whose tips are both still free."""
    rivals = np.bincount(np.append(a, b))
    alone = (rivals[a] == 1) & (rivals[b] == 1)
    mates[a[alone]], mates[b[alone]] = b[alone], a[alone]
    taken: dict[int, int] = {}
    for one, other in zip(a[~alone].tolist(), b[~alone].tolist(), strict=True):
        if one not in taken and other not in taken:
            taken[one], taken[other] = other, one
    mates[list(taken)] = list(taken.values())


def _follow_trails(mates: list[int]) -> tuple[Indices, Indices, Flags]:
    """List the tip by which each stroke is entered, where each trail starts, and which are loops.

    Trails come in the order of their earliest strokes, and those keep their direction.
    """
    entries: list[int] = []
    firsts, loops = [], []
    seen = bytearray(len(mates) // 2)
    for stroke in range(len(seen)):
        if seen[stroke]:
            continue
        onward, tip = [2 * stroke], mates[2 * stroke + 1]
        while tip >= 0 and tip != 2 * stroke:
            onward.append(tip)
            tip = mates[tip ^ 1]
        loops.append(tip >= 0)
        back, tip = [], -1 if loops[-1] else mates[2 * stroke]
        while tip >= 0:
            back.append(tip ^ 1)
            tip = mates[tip ^ 1]
        firsts.append(len(entries))
        for tip in back[::-1] + onward:
            seen[tip >> 1] = True
            entries.append(tip)
    return np.array(entries), np.array(firsts), np.array(loops)


class _Contact(NamedTuple):
    """A place on one stroke where it touches another."""

    place: float
    other: int
    other_place: float
    #: Whether the two run the same way there.
    agree: bool


class _Piece(NamedTuple):
    start: float
    end: float


def splice_loops(lines: Strokes, tolerance: float, flip: bool) -> Strokes:
    if len(lines) < 2 or not lines.closed.any():
        return lines
    contacts = _choose_contacts(lines, *_find_touches(lines, tolerance))
    if not contacts:
        return lines
    is_closed, offsets = lines.closed.tolist(), lines.offsets.tolist()
    drawn: set[int] = set()
    trails = {}
    for root in sorted(contacts, key=lambda stroke: (is_closed[stroke], stroke)):
        if root not in drawn:
            trails[root] = _walk_loops(root, offsets, contacts, drawn, flip)
    starts, ends = np.array([piece for trail in trails.values() for piece in trail]).T
    pieces = cut_stretches(lines, np.minimum(starts, ends), np.maximum(starts, ends))
    pieces = pieces.take(np.arange(len(pieces)), starts > ends)
    firsts = np.cumsum([0, *map(len, trails.values())])
    spliced = drop_repeated_points(Strokes(pieces.points, pieces.offsets[firsts]))
    apart = np.setdiff1d(np.arange(len(lines)), list(drawn))
    order = np.argsort(np.append(apart, list(trails)))
    return Strokes.concatenate([lines.take(apart), spliced]).take(order)


def _find_touches(lines: Strokes, tolerance: float) -> tuple[Numbers, Numbers, Numbers]:
    """Find where loops meet other strokes, best first, and how alike their directions are."""
    points, owners, is_closed = lines.points, lines.owners, lines.closed
    first, _ = lines.segments()
    a, b = find_close_segments(points[first], points[first + 1], tolerance, alongside=False)
    a, b = first[a], first[b]
    may = (owners[a] != owners[b]) & (is_closed[owners[a]] | is_closed[owners[b]])
    a, b = a[may], b[may]
    s, t, gaps = _find_closest(points[a], points[a + 1], points[b], points[b + 1])
    touch = gaps <= tolerance + 1e-9
    a, b, s, t, gaps = a[touch], b[touch], s[touch], t[touch], gaps[touch]
    # The pen slows at a vertex anyway, so a detour costs least there.
    vertices = (s % 1 == 0).astype(int) + (t % 1 == 0)
    order = np.lexsort((-vertices, np.maximum(gaps, ROUNDING)))
    alike = dot(points[a + 1] - points[a], points[b + 1] - points[b])
    return (a + s)[order], (b + t)[order], alike[order]


def _find_closest(a: Points, b: Points, c: Points, d: Points) -> tuple[Numbers, Numbers, Numbers]:
    """Find how far along ab and along cd the two come closest, and how close that is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = np.array([cross(c - a, d - c), cross(c - a, b - a)]) / cross(b - a, d - c)
    crossing = np.nan_to_num(crossing).clip(0, 1)
    zero, one = np.zeros(len(a)), np.ones(len(a))
    s = np.array(
        [zero, one, project_on_segments(c, a, b), project_on_segments(d, a, b), crossing[0]]
    )
    t = np.array(
        [project_on_segments(a, c, d), project_on_segments(b, c, d), zero, one, crossing[1]]
    )
    gaps = norm(a + (b - a) * s[..., None] - c - (d - c) * t[..., None])
    best = gaps.round(6).argmin(axis=0), np.arange(len(a))
    return s[best].round(9), t[best].round(9), gaps[best]


def _choose_contacts(
    lines: Strokes, a: Numbers, b: Numbers, alike: Numbers
) -> dict[int, list[_Contact]]:
    """Choose contacts that link the strokes into trees, each with at most one open stroke."""
    owners = lines.owners
    own, other = owners[a.astype(np.int64)], owners[b.astype(np.int64)]
    best = np.sort(np.unique(own * len(lines) + other, return_index=True)[1])
    parent, is_open = list(range(len(lines))), (~lines.closed).tolist()

    def find_tree(stroke: int) -> int:
        while parent[stroke] != stroke:
            parent[stroke] = parent[parent[stroke]]
            stroke = parent[stroke]
        return stroke

    contacts = defaultdict(list)
    columns = (values[best].tolist() for values in (own, other, a, b, alike >= 0))
    for one, two, place, other_place, agree in zip(*columns, strict=True):
        first, second = find_tree(one), find_tree(two)
        if first != second and not (is_open[first] and is_open[second]):
            parent[second] = first
            is_open[first] |= is_open[second]
            contacts[one].append(_Contact(place, two, other_place, agree))
            contacts[two].append(_Contact(other_place, one, place, agree))
    return dict(contacts)


def _walk_loops(
    root: int, offsets: list[int], contacts: dict[int, list[_Contact]], drawn: set[int], flip: bool
) -> list[_Piece]:
    """Walk along the root, with a detour round each loop that it meets, and so on from those."""
    pieces: list[_Piece] = []
    waiting: list[_Piece | tuple[int, float, bool]] = [(root, offsets[root], True)]
    while waiting:
        step = waiting.pop()
        if isinstance(step, _Piece):
            pieces.append(step)
            continue
        stroke, entry, forwards = step
        drawn.add(stroke)
        head, tail = offsets[stroke], offsets[stroke + 1] - 1
        # A loop is drawn from the entry to its seam, and then from the seam back to the entry.
        legs = [(entry, tail), (head, entry)] if forwards else [(entry, head), (tail, entry)]
        ahead = sorted((c for c in contacts[stroke] if c.other not in drawn), reverse=not forwards)
        steps: list[_Piece | tuple[int, float, bool]] = []
        for at, end in legs[:1] if stroke == root else legs:
            low, high = sorted((at, end))
            here = [contact for contact in ahead if low <= contact.place <= high]
            ahead = [contact for contact in ahead if not low <= contact.place <= high]
            for contact in here:
                onwards = contact.agree == forwards or not flip
                steps += [_Piece(at, contact.place), (contact.other, contact.other_place, onwards)]
                at = contact.place
            steps.append(_Piece(at, end))
        waiting += steps[::-1]
    return pieces
