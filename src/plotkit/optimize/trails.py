"""Joining strokes that meet end to end, straight on wherever there is a choice."""

import numpy as np

from plotkit.drawing import DECIMALS, ROUNDING
from plotkit.geometry.nearness import close_points
from plotkit.geometry.stretches import stretches
from plotkit.geometry.strokes import Flags, Indices, Points, Strokes, dot, norm


def shared(points: Points) -> Flags:
    """Which points have another at the same place, as a file would write it."""
    x, y = np.rint(points * 10**DECIMALS).astype(np.int64).T
    _, which, counts = np.unique((x << 32) + y, return_inverse=True, return_counts=True)
    is_shared: Flags = counts[which] > 1
    return is_shared


def cut_at_junctions(lines: Strokes) -> Strokes:
    """Cut at each vertex that lines share, so that `joined` is free to choose the way on."""
    is_cut = shared(lines.points)
    heads, tails = lines.offsets[:-1], lines.offsets[1:] - 1
    is_cut[heads] = is_cut[tails] = False
    cuts = np.flatnonzero(is_cut)
    if not len(cuts):
        return lines
    starts, ends = (np.sort(np.append(tips, cuts)).astype(float) for tips in (heads, tails))
    return stretches(lines, starts, ends)


def joined(strokes: Strokes, tolerance: float, flip: bool, *, closing: bool = False) -> Strokes:
    """At most one end stays free where several meet. With `closing`, a stroke may join itself."""
    mates = _mates(strokes, tolerance, flip, closing)
    if (mates < 0).all():
        return strokes
    entries, firsts, loops = _trails(mates.tolist())
    # A loop ends with its first point again.
    heads = entries[firsts[loops]]
    closers = Strokes.dots(_tips(strokes)[heads])
    after = np.append(firsts[1:], len(entries))[loops]
    entries = np.insert(entries, after, 2 * (len(strokes) + np.arange(len(closers))))
    firsts = firsts + np.cumsum(loops) - loops
    pieces = Strokes.concatenate([strokes, closers]).take(entries // 2, entries % 2 == 1)
    return without_repeats(
        Strokes(pieces.points, np.append(pieces.offsets[firsts], len(pieces.points)))
    )


def without_repeats(strokes: Strokes) -> Strokes:
    """Of two points at one place the later stays, so that a loop stays closed."""
    is_repeat = strokes.steps < 1e-6
    is_repeat[strokes.offsets[:-1]] = False
    goes = np.roll(is_repeat, -1)
    goes[strokes.offsets[:-1]] = False
    return strokes.keep_points(~goes) if goes.any() else strokes


def _tips(strokes: Strokes) -> Points:
    """Stroke i starts at tip 2i and ends at tip 2i + 1."""
    return np.stack([strokes.starts, strokes.ends], axis=1).reshape(-1, 2)


def _mates(strokes: Strokes, tolerance: float, flip: bool, closing: bool) -> Indices:
    """For each tip, the one that it joins, or -1."""
    tips = _tips(strokes)
    inner = np.column_stack([strokes.offsets[:-1] + 1, strokes.offsets[1:] - 2]).ravel()
    inwards = strokes.points[inner.clip(0, max(len(strokes.points) - 1, 0))] - tips
    inwards /= np.maximum(norm(inwards), 1e-12)[:, None]
    mates = np.full(len(tips), -1)
    free = np.flatnonzero(np.repeat((strokes.sizes > 1) & ~strokes.closed, 2))
    while len(free) > 1:  # Where a crowd meets, one round does not try every pair.
        a, b = (free[found] for found in close_points(tips[free], tolerance + 1e-9))
        may = (flip | (a % 2 != b % 2)) & ((a // 2 != b // 2) | closing)
        a, b = a[may], b[may]
        if not len(a):
            break
        gaps = np.maximum(norm(tips[a] - tips[b]), ROUNDING)
        order = np.lexsort((dot(inwards[a], inwards[b]).round(9), gaps))
        _pair(a[order], b[order], mates)
        free = free[mates[free] < 0]
    return mates


def _pair(a: Indices, b: Indices, mates: Indices) -> None:
    """Take each pair in turn whose tips are both still free."""
    rivals = np.bincount(np.append(a, b))
    alone = (rivals[a] == 1) & (rivals[b] == 1)
    mates[a[alone]], mates[b[alone]] = b[alone], a[alone]
    taken: dict[int, int] = {}
    for one, other in zip(a[~alone].tolist(), b[~alone].tolist(), strict=True):
        if one not in taken and other not in taken:
            taken[one], taken[other] = other, one
    mates[list(taken)] = list(taken.values())


def _trails(mates: list[int]) -> tuple[Indices, Indices, Flags]:
    """The tip by which each stroke is entered, where each trail starts, and which are loops.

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
