"""Drawing each closed stroke on the way along another that it touches or crosses."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from plotkit.drawing import ROUNDING
from plotkit.geometry.nearness import close_segments, nearest_share
from plotkit.geometry.stretches import stretches
from plotkit.geometry.strokes import Numbers, Points, Strokes, cross, dot, norm
from plotkit.optimize.trails import without_repeats


class _Contact(NamedTuple):
    """Seen from one stroke."""

    place: float
    other: int
    other_place: float
    #: Whether the two run the same way there.
    agree: bool


class _Piece(NamedTuple):
    start: float
    end: float


def with_loops_spliced(lines: Strokes, tolerance: float, flip: bool) -> Strokes:
    if len(lines) < 2 or not lines.closed.any():
        return lines
    contacts = _forest(lines, *_touches(lines, tolerance))
    if not contacts:
        return lines
    is_closed, offsets = lines.closed.tolist(), lines.offsets.tolist()
    drawn: set[int] = set()
    trails = {}
    for root in sorted(contacts, key=lambda stroke: (is_closed[stroke], stroke)):
        if root not in drawn:
            trails[root] = _tour(root, offsets, contacts, drawn, flip)
    starts, ends = np.array([piece for trail in trails.values() for piece in trail]).T
    pieces = stretches(lines, np.minimum(starts, ends), np.maximum(starts, ends))
    pieces = pieces.take(np.arange(len(pieces)), starts > ends)
    firsts = np.cumsum([0, *map(len, trails.values())])
    spliced = without_repeats(Strokes(pieces.points, pieces.offsets[firsts]))
    apart = np.setdiff1d(np.arange(len(lines)), list(drawn))
    order = np.argsort(np.append(apart, list(trails)))
    return Strokes.concatenate([lines.take(apart), spliced]).take(order)


def _touches(lines: Strokes, tolerance: float) -> tuple[Numbers, Numbers, Numbers]:
    """Places where a loop meets another stroke, the best first, and how alike they run there."""
    points, owners, is_closed = lines.points, lines.owners, lines.closed
    first, _ = lines.segments()
    a, b = close_segments(points[first], points[first + 1], tolerance, alongside=False)
    a, b = first[a], first[b]
    may = (owners[a] != owners[b]) & (is_closed[owners[a]] | is_closed[owners[b]])
    a, b = a[may], b[may]
    s, t, gaps = _closest(points[a], points[a + 1], points[b], points[b + 1])
    touch = gaps <= tolerance + 1e-9
    a, b, s, t, gaps = a[touch], b[touch], s[touch], t[touch], gaps[touch]
    # The pen slows at a vertex anyway, so a detour costs least there.
    vertices = (s % 1 == 0).astype(int) + (t % 1 == 0)
    order = np.lexsort((-vertices, np.maximum(gaps, ROUNDING)))
    alike = dot(points[a + 1] - points[a], points[b + 1] - points[b])
    return (a + s)[order], (b + t)[order], alike[order]


def _closest(a: Points, b: Points, c: Points, d: Points) -> tuple[Numbers, Numbers, Numbers]:
    """How far along ab and along cd the two come closest, and how close."""
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = np.array([cross(c - a, d - c), cross(c - a, b - a)]) / cross(b - a, d - c)
    crossing = np.nan_to_num(crossing).clip(0, 1)
    zero, one = np.zeros(len(a)), np.ones(len(a))
    s = np.array([zero, one, nearest_share(c, a, b), nearest_share(d, a, b), crossing[0]])
    t = np.array([nearest_share(a, c, d), nearest_share(b, c, d), zero, one, crossing[1]])
    gaps = norm(a + (b - a) * s[..., None] - c - (d - c) * t[..., None])
    best = gaps.round(6).argmin(axis=0), np.arange(len(a))
    return s[best].round(9), t[best].round(9), gaps[best]


def _forest(lines: Strokes, a: Numbers, b: Numbers, alike: Numbers) -> dict[int, list[_Contact]]:
    """Contacts that link each loop in once, with at most one open stroke in any tree."""
    owners = lines.owners
    own, other = owners[a.astype(np.int64)], owners[b.astype(np.int64)]
    best = np.sort(np.unique(own * len(lines) + other, return_index=True)[1])
    parent, is_open = list(range(len(lines))), (~lines.closed).tolist()

    def tree(stroke: int) -> int:
        while parent[stroke] != stroke:
            parent[stroke] = parent[parent[stroke]]
            stroke = parent[stroke]
        return stroke

    contacts = defaultdict(list)
    columns = (values[best].tolist() for values in (own, other, a, b, alike >= 0))
    for one, two, place, other_place, agree in zip(*columns, strict=True):
        first, second = tree(one), tree(two)
        if first != second and not (is_open[first] and is_open[second]):
            parent[second] = first
            is_open[first] |= is_open[second]
            contacts[one].append(_Contact(place, two, other_place, agree))
            contacts[two].append(_Contact(other_place, one, place, agree))
    return dict(contacts)


def _tour(
    root: int, offsets: list[int], contacts: dict[int, list[_Contact]], drawn: set[int], flip: bool
) -> list[_Piece]:
    """Along the root, with a detour round each loop that it meets, and each loop that those do."""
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
        # From the entry to the stroke's seam, and on from the seam's other side.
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
