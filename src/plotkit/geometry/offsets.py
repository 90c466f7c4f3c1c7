"""Making a line bolder than the pen, by passes side by side.

Each pass is the line pushed sideways, and goes round the outside of a corner in an arc. Where the
line bends more tightly than it is wide, a pass loops over itself. That is why these are not
Shapely's offsets, which cut such loops out: they leave slivers of paper there, and break into
pieces that each cost a lift.
"""

import math

import numpy as np

from plotkit.geometry.strokes import (
    Numbers,
    Points,
    Strokes,
    count_along,
    cross,
    dot,
    expand_dots,
    norm,
)

# In pen widths: the most from one pass to the next, and how far a pass may stray from its course.
_PITCH, _TOLERANCE = 0.8, 1 / 30
# Inside a sharper turn than this, passes must loop, or paper would show between their corners.
_SHARPEST = math.radians(100)
# A dot is taken for a line this many mm long, whose two round ends make a disc.
_SPECK = 1e-4


def count_passes(weight: float, pen: float) -> int:
    """Count the passes of a pen that make a line of this weight.

    >>> count_passes(0.3, 0.3), count_passes(0.5, 0.3), count_passes(5, 0.3)
    (1, 2, 21)
    """
    return math.ceil((weight - pen) / (_PITCH * pen) - 1e-9) + 1


def thicken_strokes(strokes: Strokes, weight: float, pen: float) -> Strokes:
    """Turn each stroke into one that inks a band of this weight. A closed one stays closed."""
    if not len(strokes):
        return strokes
    count = count_passes(weight, pen)
    distances = np.linspace(pen - weight, weight - pen, count) / 2
    loops, lines = strokes.take(strokes.closed), strokes.take(~strokes.closed)
    passes = [_push_loops(loops, distance, _TOLERANCE * pen) for distance in distances]
    # The way back to the start bends, since it would otherwise be dropped as doubled ink.
    ahead = loops.points[loops.offsets[:-1] + 1] - loops.starts
    bend = loops.starts + ahead * np.minimum(pen / norm(ahead), 1)[:, None]
    closed = _chain([*passes, Strokes.dots(bend), Strokes.dots(passes[0].starts)])
    # An open line is drawn from its middle outwards, in laps round both its ends.
    laps = _go_there_and_back(lines)
    outward = [_push_loops(laps, x, _TOLERANCE * pen) for x in distances[(count + 1) // 2 :]]
    middle = [lines.take(np.arange(len(lines)), np.ones(len(lines), bool))] * (count % 2)
    return Strokes.concatenate([closed, _chain([*middle, *outward])])


def _go_there_and_back(lines: Strokes) -> Strokes:
    lines = expand_dots(lines, _SPECK)
    sizes, last = 2 * lines.sizes - 1, lines.offsets[1:] - 1
    from_end = abs(count_along(sizes) - np.repeat(lines.sizes - 1, sizes))
    return Strokes.sized(lines.points[np.repeat(last, sizes) - from_end], sizes)


def _chain(passes: list[Strokes]) -> Strokes:
    """Join the first strokes of all the passes into one, then the second strokes, and so on."""
    order = np.arange(len(passes) * len(passes[0])).reshape(len(passes), -1).T.ravel()
    points = Strokes.concatenate(passes).take(order).points
    return Strokes.sized(points, np.sum([each.sizes for each in passes], axis=0))


def _push_loops(loops: Strokes, distance: float, tolerance: float) -> Strokes:
    """Push closed strokes sideways. A positive distance is to the left, as seen on paper."""
    if not len(loops) or abs(distance) < 1e-9:
        return loops
    first, second = loops.segments()
    corners, after = loops.points[first], loops.points[second] - loops.points[first]
    starts = loops.offsets[:-1] - np.arange(len(loops))
    previous = np.arange(len(corners)) - 1
    previous[starts] += loops.sizes - 1
    lengths = norm(after)
    after = after / lengths[:, None]
    before, side, reach = after[previous], np.sign(distance), abs(distance)
    # The turn is positive where this pass is on the outside, as it is round an end.
    turns = np.arctan2(side * cross(before, after), dot(before, after))
    turns[abs(turns) > math.pi - 1e-9] = math.pi
    # A corner is one point, where its two sides meet, if that is near enough to the true course.
    gentle = 2 * math.acos(reach / (reach + tolerance))
    has_room = reach * np.tan(-turns / 2) < np.minimum(lengths, lengths[previous]) / 2
    is_mitred = (abs(turns) < gentle) | ((turns < 0) & (turns > -_SHARPEST) & has_room)
    chords = np.where(is_mitred, 0, np.ceil(turns / gentle).clip(1)).astype(np.int64)
    owner = np.repeat(np.arange(len(corners)), chords + 1)
    share = np.where(is_mitred[owner], 0.5, count_along(chords + 1) / chords.clip(1)[owner])
    radii = distance / np.where(is_mitred, np.cos(turns / 2), 1)
    outward = _turn_vectors(before[owner, ::-1] * (1, -1), side * turns[owner] * share)
    rings = Strokes.sized(
        corners[owner] + radii[owner, None] * outward, np.add.reduceat(chords + 1, starts)
    )
    return _chain([rings, Strokes.dots(rings.starts)])


def _turn_vectors(vectors: Points, angles: Numbers) -> Points:
    x, y = vectors.T
    cos, sin = np.cos(angles), np.sin(angles)
    return np.column_stack([x * cos - y * sin, x * sin + y * cos])
