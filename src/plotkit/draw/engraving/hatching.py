"""Straight hatching, plain or crossed, and the outlines that make a picture of it read.

A flat fill is ruled evenly. A tone is ruled as closely as black needs, and each line is then kept
only where the tone is dark enough for it: the lines drop out in the order that leaves the rest
most evenly spread. A plain wall is therefore even, and no line ever wavers.
"""

import math

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from plotkit.draw.engraving.joining import keep_stretches, smooth_strokes
from plotkit.draw.engraving.skeleton import trace_skeleton
from plotkit.geometry.areas import from_lines, grow_area, to_lines, trace_outlines
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import blur_grid, sample_grid
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Bounds, Numbers, Points, Strokes, densify, norm
from plotkit.recipe.schema.marks import Engrave

# In pen widths: the distance between lines in black, for one set and for two that cross.
_PITCH, _CROSSED_PITCH = 1.15, 1.5
# Lines drop out in a pattern that repeats after this many. The palest tone keeps the second number.
_PERIOD, _PALEST = 16, 2
# In pen widths: the shortest line and the shortest break that are worth a lift.
_SHORTEST, _SHORTEST_BREAK = 4, 3
# A picture's tones are lightened by this gamma. What is dark over this share of its side loses
# up to so much of its ink, in one set of lines and in two.
_GAMMA, _BROAD, _OPENED = 1.3, 0.04, (0.38, 0.2)
# An edge starts where the darkness changes by the first for each pen width, and goes on down to the
# second. It must also be so many times as steep as all round it, unlike leaves and gravel.
_STRONG, _WEAK, _STANDS_OUT = 0.045, 0.018, 1.25
# In pen widths: the shortest outline, and how far straightening one may move it.
_SHORTEST_EDGE, _STRAIGHTENING = 9, 0.45
# In mm: hatching turns this far inside an outline, or the turns would be dropped as doubled ink.
_INSIDE_OUTLINE = 0.05
# A turn along the edge is at most so many times the distance between the lines of a fill.
_LONGEST_TURN = 4


def hatch_area(spec: Engrave, area: shapely.Geometry, cover: float, pen: float) -> Strokes:
    """Ink this share of an area of the page evenly. The pen's middle stays within the area."""
    if area.is_empty:
        return Strokes.of([])
    # Two sets share the ink. Where they cross, each covers some of the other.
    spacing = pen / (1 - math.sqrt(1 - min(cover, 0.99)) if spec.cross else cover)
    inner = grow_area(area, -_INSIDE_OUTLINE) if spec.outlines else area
    sets = (_rule_lines(area.bounds, spacing, angle) for angle in _list_angles(spec, 0))
    lines = clip(Strokes.concatenate(sets), inner)
    zigzags = join_along_edge(lines, inner, _LONGEST_TURN * spacing)
    return Strokes.concatenate([zigzags, *[trace_outlines(area)] * spec.outlines])


def hatch_tone(spec: Engrave, cover: Numbers, turn: float) -> Strokes:
    """Rule a cover whose pixels are as wide as the pen, turned so many degrees from the `angle`."""
    edges = _trace_edges(cover) if spec.outlines and not turn else Strokes.of([])
    cover = ((_open_shadows(spec, cover) if spec.image else cover) * spec.density).clip(0, 1)
    pitch, sets = _PITCH, []
    if spec.cross:
        cover, pitch = 1 - np.sqrt(1 - 0.9 * cover), _CROSSED_PITCH
    for number, angle in enumerate(_list_angles(spec, turn)):
        lines = _rule_lines((0, 0, cover.shape[1], cover.shape[0]), pitch, angle)
        # The second set lags behind the first, so pale tones have one direction only.
        least = _rank_lines(len(lines)) / pitch * (1.25 if number else 0.8) ** spec.cross
        if number:
            least = np.maximum(least, 0.3 / pitch)
        lines = densify(lines, 1)
        is_inked = sample_grid(cover, lines.points) > least[lines.owners]
        is_inked &= ((lines.points > -2) & (lines.points < np.add(cover.shape[::-1], 2))).all(1)
        kept = keep_stretches(lines, is_inked, _SHORTEST, _SHORTEST_BREAK)
        sets.append(Strokes.uniform(np.stack([kept.starts, kept.ends], axis=1)))
    return Strokes.concatenate([*(_join_in_shadow(x, 1.6 * pitch) for x in sets), edges])


def join_along_edge(lines: Strokes, area: shapely.Geometry, reach: float) -> Strokes:
    """Join lines into zigzags, by following an area's edge from one's end to the next on it."""
    ends = np.stack([lines.starts, lines.ends], axis=1).reshape(-1, 2)
    points, turns = shapely.points(ends), _Turns()
    tree = shapely.STRtree(points)
    for ring in trace_outlines(area):
        edge = shapely.LineString(ring)
        on = tree.query(edge, "dwithin", 1e-6)
        along = shapely.line_locate_point(edge, points[on])
        on, along = on[np.argsort(along)].tolist(), np.sort(along)
        # The ring is walked twice, so that a turn may pass the place where it starts.
        corners = np.vstack([ring[:-1], ring])
        reached = np.append(0, np.cumsum(norm(np.diff(corners, axis=0))))
        onward = np.append(along[1:], along[:1] + edge.length)
        firsts, lasts = np.searchsorted(reached, along, "right"), np.searchsorted(reached, onward)
        for k in np.flatnonzero(onward - along <= reach).tolist():
            turns.add(on[k], on[(k + 1) % len(on)], corners[firsts[k] : lasts[k]])
    return turns.chain(lines)


class _Turns:
    """The ways from the end of one line to that of another. Line k has the ends 2k and 2k + 1."""

    def __init__(self) -> None:
        self._ways: dict[int, list[tuple[int, Points]]] = {}

    def add(self, end: int, other: int, corners: Points) -> None:
        self._ways.setdefault(end, []).append((other, corners))
        self._ways.setdefault(other, []).append((end, corners[::-1]))

    def chain(self, lines: Strokes) -> Strokes:
        """Take each line that is still free, and go on from both its ends for as long as can be."""
        listed, is_free = list(lines), [True] * len(lines)

        def go_on(end: int) -> list[Points]:
            parts = []
            while way := next((x for x in self._ways.get(end, ()) if is_free[x[0] // 2]), None):
                number, is_reversed = divmod(way[0], 2)
                is_free[number], end = False, way[0] ^ 1
                parts += [way[1], listed[number][:: -1 if is_reversed else 1]]
            return parts

        chains = []
        for number, line in enumerate(listed):
            if is_free[number]:
                is_free[number] = False
                ahead, behind = go_on(2 * number + 1), go_on(2 * number)
                chains.append(np.vstack([*(x[::-1] for x in reversed(behind)), line, *ahead]))
        return Strokes.of(chains)


def _open_shadows(spec: Engrave, cover: Numbers) -> Numbers:
    """Lighten a picture's broad shadows, so that only windows and the like come out black."""
    # A median calms bricks and leaves, but keeps the edge of a shadow sharp.
    calm = ndimage.median_filter(cover, 2 * round(3 * spec.smooth) + 1)
    broad = blur_grid(calm, _BROAD * max(cover.shape))
    opened: Numbers = calm**_GAMMA * (1 - _OPENED[spec.cross] * broad)
    return opened


def _join_in_shadow(lines: Strokes, reach: float) -> Strokes:
    """Join lines whose ends lie so close that the turn is lost in the ink."""
    ends, turns = np.stack([lines.starts, lines.ends], axis=1).reshape(-1, 2), _Turns()
    pairs = KDTree(ends).query_pairs(2 * reach, output_type="ndarray")
    pairs = pairs[np.lexsort(pairs.T)]
    for end, other in pairs[
        np.argsort(norm(ends[pairs[:, 0]] - ends[pairs[:, 1]]), kind="stable")
    ].tolist():
        if end % 2 == other % 2:
            turns.add(end, other, ends[:0])
    return turns.chain(lines)


def _list_angles(spec: Engrave, turn: float) -> list[float]:
    if spec.cross:
        return [spec.angle + turn / 2, spec.angle + turn / 2 + 90]
    return [spec.angle + turn]


def _rule_lines(bounds: Bounds, spacing: float, degrees: float) -> Strokes:
    """Rule lines right across some bounds, with half a space to either side of the middle."""
    low, high = np.reshape(bounds, (2, 2))
    cos, sin = cos_sin(degrees)
    along, across = np.array([cos, sin]), np.array([-sin, cos])
    length, breadth = (float(abs(way) @ (high - low)) for way in (along, across))
    count = max(round(breadth / spacing), 1)
    middles = (low + high) / 2 + (np.arange(count)[:, None] - (count - 1) / 2) * spacing * across
    return Strokes.uniform(middles[:, None] + np.outer((-1, 1), along * (length / 2 + spacing)))


def _rank_lines(count: int) -> Numbers:
    """Give each line the share of all lines that is wanted where it starts to be drawn."""
    bits = _PERIOD.bit_length() - 1
    ranks = np.array([int(f"{k:0{bits}b}"[::-1], 2) for k in range(_PERIOD)])
    shares: Numbers = np.resize(np.maximum(ranks + 0.5, _PALEST - 0.5) / _PERIOD, count)
    return shares


def _trace_edges(cover: Numbers) -> Strokes:
    """Trace the lines along which the tone changes most steeply, by Canny's method."""
    down, across = np.array(np.gradient(blur_grid(cover, 1.1)))
    steepness = np.hypot(down, across)
    rows, columns = np.nonzero(steepness > np.maximum(_WEAK, _STANDS_OUT * blur_grid(steepness, 9)))
    here = np.column_stack([columns, rows]) + 0.5
    own = steepness[rows, columns]
    uphill = np.column_stack([across[rows, columns], down[rows, columns]]) / own[:, None]
    is_ridge = np.zeros(cover.shape, dtype=bool)
    is_ridge[rows, columns] = (own >= sample_grid(steepness, here + uphill)) & (
        own > sample_grid(steepness, here - uphill)
    )
    chains, _ = ndimage.label(is_ridge, np.ones((3, 3)))
    is_edge = np.isin(chains, chains[is_ridge & (steepness > _STRONG)])
    lines = trace_skeleton(is_edge, np.ones(cover.shape))
    lines = lines.take(lines.lengths > _SHORTEST_EDGE)
    if not len(lines):
        return lines
    smooth = to_lines(smooth_strokes(lines, 1))
    return from_lines(shapely.simplify(smooth, _STRAIGHTENING, preserve_topology=False))
