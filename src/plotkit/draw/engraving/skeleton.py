"""The lines along the middle of narrow shapes, and spots for round ones.

Pixels are thinned to lines one pixel wide, which are traced and then straightened where they meet.
The thinning gives the same pixels as scikit-image's `thin`. It is written here because it is
quicker, and that library would add some 55 MB to an install.
"""

from functools import cache

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from plotkit.geometry.areas import from_lines, merge_lines, to_lines
from plotkit.geometry.grids import sample_grid
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, dot, norm

# In pen widths: the least radius of a spot's path, and the step from one of its turns to the next.
_SMALLEST, _PITCH = 0.2, 0.75
_SIDES = 12
_ROUND = np.array([cos_sin(360 * side / _SIDES) for side in range(_SIDES)])

# A pixel's eight neighbours as bits, clockwise from the one above.
_BITS = np.array([(128, 1, 2), (64, 0, 4), (32, 16, 8)], dtype=np.uint8)
# How far a spur and its ink reach at most, in half-widths of the ink where it branches off.
_SPUR = 1.8

# In half-widths of the ink at a junction: how far the bend reaches, and the longest false bridges.
_BEND, _BRIDGE, _SLANTED_BRIDGE = 1.6, 2.5, 8.0


def trace_skeleton(ink: Flags, depth: Numbers) -> Strokes:
    """Trace the ink's middle lines, in steps through the centres of pixels. A round spot has none.

    `depth` is each pixel's distance from the paper.
    """
    return _trace_pixels(_thin_ink(ink), depth)


def straighten_junctions(lines: Strokes, depth: Numbers) -> Strokes:
    """Straighten traced lines where they meet and end, since thinning bends them there.

    `depth` is each pixel's distance from the paper.
    """
    ends = np.concatenate([lines.starts, lines.ends])
    places, place_of, crowds = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    first, last = place_of.reshape(2, -1)
    is_junction, radii = crowds > 2, sample_grid(depth, places)
    # Two lines that cross at a slant thin down to two forks, with a bridge between them.
    is_bridge = is_junction[first] & is_junction[last]
    longest = np.where(_are_between_forks(lines, place_of.ravel(), radii), _SLANTED_BRIDGE, _BRIDGE)
    is_bridge &= lines.lengths < longest * np.minimum(radii[first], radii[last])
    bridges = (np.ones(is_bridge.sum()), (first[is_bridge], last[is_bridge]))
    _, crossing_of = connected_components(coo_array(bridges, shape=(len(places),) * 2))

    arms: dict[int, list[Points]] = {}
    trimmed = []
    for line, start, end in zip(
        lines.take(~is_bridge), first[~is_bridge], last[~is_bridge], strict=True
    ):
        for place in (start, end):
            if is_junction[place]:
                bend = round(_BEND * radii[place])
                line = line[min(bend, (len(line) - 1) // 3) :]
                arms.setdefault(crossing_of[place], []).append(line[: 3 * bend + 1])
            elif crowds[place] == 1:
                line = _unhook(line, round(_BEND * np.median(sample_grid(depth, line))))
            line = line[::-1]
        trimmed.append((line, start, end))
    forks = np.bincount(crossing_of)
    middles = np.column_stack([np.bincount(crossing_of, axis) / forks for axis in places.T])
    reaches = np.bincount(crossing_of, radii) / forks
    meetings = {
        crossing: _find_meeting_point(own, middles[crossing], reaches[crossing])
        for crossing, own in arms.items()
    }

    def find_tip(place: int) -> list[Points]:
        return [meetings[crossing_of[place]]] if is_junction[place] else []

    return Strokes.of(
        np.vstack([*find_tip(start), line, *find_tip(end)]) for line, start, end in trimmed
    )


def draw_spots(centres: Points, widths: Numbers, pen_width: float) -> Strokes:
    """Draw round spots of solid ink. Each is one spiral, and none is narrower than the pen."""
    radii = np.maximum((widths / pen_width - 1) / 2, _SMALLEST)
    spirals = (pen_width * _make_spiral(radius) for radius in radii)
    return Strokes.of(centre + spiral for centre, spiral in zip(centres, spirals, strict=True))


def _thin_ink(ink: Flags) -> Flags:
    """Peel the ink from each side in turn, down to one pixel, by Guo and Hall's rules."""
    ink, before = ink.copy(), 0
    while before != (before := int(ink.sum())):
        for may_go in map(_list_peelable, (0, 4)):
            ink &= ~may_go[ndimage.correlate(ink.view(np.uint8), _BITS, mode="constant")]
    return ink


@cache
def _list_peelable(turn: int) -> Flags:
    """Say for each pattern of neighbours, turned by so many eighths, whether its pixel may go."""
    n = np.roll(np.arange(256) >> np.arange(8)[:, None] & 1, turn, axis=0)
    sides, corners, next_sides = n[::2], n[1::2], np.roll(n[::2], -1, axis=0)
    branches = ((1 - sides) & (corners | next_sides)).sum(axis=0)
    company = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    is_this_side = ((n[0] | n[1] | (1 - n[3])) & n[2]) == 0
    may_go: Flags = (branches == 1) & (company >= 2) & (company <= 3) & is_this_side
    return may_go


def _trace_pixels(middles: Flags, depth: Numbers) -> Strokes:
    """Trace lines from junction to junction, without the spurs that thinning leaves at corners."""
    padded = np.pad(middles, 1)
    rows, columns = np.nonzero(padded)
    steps = []
    for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
        goes_on = padded[rows + down, columns + across]
        if down and across:
            goes_on &= ~padded[rows + down, columns] & ~padded[rows, columns + across]
        starts = np.column_stack([columns, rows])[goes_on] - 0.5
        steps.append(np.stack([starts, starts + np.array([across, down])], axis=1))
    lines = _merge_strokes(Strokes.uniform(np.concatenate(steps)))
    ends = np.concatenate([lines.starts, lines.ends])
    _, place, crowds = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    is_spur = (crowds[place.ravel()] == 1).reshape(2, -1).sum(axis=0) == 1
    tip, root = np.sort(sample_grid(depth, ends).reshape(2, -1), axis=0)
    return _merge_strokes(lines.take(~is_spur | (lines.lengths + tip > _SPUR * root + 1)))


def _merge_strokes(strokes: Strokes) -> Strokes:
    return from_lines(merge_lines(to_lines(strokes))) if len(strokes) else strokes


def _are_between_forks(lines: Strokes, place_of: Indices, radii: Numbers) -> Flags:
    """Say which lines have, at both ends, other lines that spread out narrowly beyond them."""
    ends = np.append(lines.offsets[:-1], lines.offsets[1:] - 1)
    steps = np.minimum(np.ceil(5 * radii[place_of]).astype(int), np.tile(lines.sizes - 1, 2))
    headings = lines.points[ends + steps * np.repeat([1, -1], len(lines))] - lines.points[ends]
    headings /= np.maximum(norm(headings), 1e-9)[:, None]
    leaning = np.zeros((len(radii), 2))
    np.add.at(leaning, place_of, headings)
    at_start, at_end = np.split(dot(leaning[place_of], headings) < -0.5, 2)
    return at_start & at_end


def _unhook(line: Points, bend: int) -> Points:
    """Straighten a line's start, which thinning hooks towards one corner of its square end."""
    if len(line) <= 6 * bend:
        return line
    along = (line[bend] - line[3 * bend]) / norm(line[bend] - line[3 * bend])
    return np.vstack([line[bend] + along * dot(line[0] - line[bend], along), line[bend:]])


def _find_meeting_point(arms: list[Points], near: Points, reach: float) -> Points:
    """Find the point within the ink that is nearest to all the arms, if each went straight on."""
    # A slight pull to where thinning put it settles arms that are parallel.
    weights, pulls = 0.05 * np.eye(2), 0.05 * near
    for arm in arms:
        along = (arm[-1] - arm[0]) / max(float(norm(arm[-1] - arm[0])), 1e-9)
        across = np.eye(2) - np.outer(along, along)
        weights, pulls = weights + across, pulls + across @ arm.mean(axis=0)
    move: Points = np.linalg.solve(weights, pulls) - near
    return near + move * min(0.6 * reach / max(float(norm(move)), 1e-9), 1)


def _make_spiral(radius: float) -> Points:
    """Go nearly once round the rim, and then inwards while there is paper left in the middle."""
    turns = np.arange(0, (radius - _SMALLEST) / _PITCH if radius > 0.5 else 0, 1 / _SIDES)
    inner = radius - np.maximum(turns * _PITCH, 0.25)
    radii = np.append(np.full(_SIDES, radius), inner)
    spiral: Points = radii[:, None] * _ROUND[np.arange(len(radii)) % _SIDES]
    return spiral
