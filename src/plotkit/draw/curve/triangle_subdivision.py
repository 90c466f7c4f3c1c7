"""The Sierpiński curve, made by subdividing triangles. The bulbs and the classic pattern are here.

A diagonal cuts a square into two right triangles, which are iteration 0. Each further iteration
halves every triangle, from its right angle to the middle of its long side (`subdivide`). The halves
stay in order, so each triangle shares a side with the next. The curve is the loop through their
centres (`centroids`), and iteration n has 2 ** (n + 1) of those.

One rule makes both patterns, since each iteration turns the lattice of triangles by 45 degrees:

- Even iterations give the bulbs. The short sides of the triangles lie level and upright. Each lobe
  of the loop goes round a point where eight triangles meet, so it is a round octagon.
- Odd iterations give the classic pattern. The long sides lie level and upright. Each lobe goes
  round a point where four triangles meet, so it is a square tip that points along a diagonal.

`subdivide_evenly` halves all triangles alike, and `subdivide_by_tone` goes further where a picture
is darker. `subdivide_smoothly` does that too, but lets one iteration grow into the next. Other
shapes than the square only start from other triangles, which an `Outline` holds.

An array of triangles has the shape (n, 3, 2). The curve enters the triangle (a, b, c) near a and
leaves it near c. In a square, b is the right angle.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from plotkit.draw.curve.splicing import splice
from plotkit.geometry.polygons import make_regular_polygon
from plotkit.geometry.strokes import (
    Bounds,
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    close_loop,
    cross,
    densify,
    dot,
    find_bounds,
    norm,
)

#: Iteration 0: the unit square as two right triangles.
SQUARE = np.array([[(0, 1), (0, 0), (1, 0)], [(1, 0), (1, 1), (0, 1)]], dtype=float)

_CIRCLE_WEDGES = 6
# The two halves of a triangle get a vertex each once those are this share of the way apart.
_LEAST_GROWTH = 0.25
# Ink that covers this share of the paper looks solid, and more would only soak it.
_SOLID = 0.94

#: Gives how dark the picture should be at each point, from 0 to 1.
Darkness = Callable[[Points], Numbers]


def subdivide(triangles: Numbers, times: int = 1) -> Numbers:
    """Replace each (a, b, c) by (a, m, b) then (b, m, c), where m is midway from a to c."""
    # NumPy moves a point quicker as one complex number than as a pair.
    corners = np.ascontiguousarray(triangles, dtype=float).view(complex)[..., 0]
    for _ in range(times):
        a, b, c = corners.T
        m = ((a + c).view(float) / 2).view(complex)
        corners = np.stack([a, m, b, b, m, c], axis=1).reshape(-1, 3)
    return corners.view(float).reshape(-1, 3, 2)


def find_centroids(triangles: Numbers) -> Points:
    """Give each triangle's centre. In order, these are the curve's vertices."""
    a, b, c = np.ascontiguousarray(triangles).view(complex)[..., 0].T
    centres: Points = (a + b + c).view(float).reshape(-1, 2) / 3
    return centres


@dataclass(frozen=True, eq=False)
class Outline:
    """The first triangles of a curve, which cover the shape that it fills."""

    triangles: Numbers
    #: The iteration that these triangles stand for, chosen so that even ones still give bulbs.
    level: int = 0
    #: Whether the triangles are a polygon about the origin, to be bent into the unit circle.
    round: bool = False
    #: The columns and rows of cells. Each has its own loop, and the loops are spliced into one.
    cells: tuple[int, int] = (1, 1)

    @property
    def frame(self) -> Bounds:
        return (-1, -1, 1, 1) if self.round else find_bounds(self.triangles.reshape(-1, 2))

    @property
    def area(self) -> float:
        a, b, c = self.triangles.transpose(1, 0, 2)
        return math.pi if self.round else float(np.abs(cross(b - a, c - a)).sum() / 2)

    def find_depth(self, iteration: int) -> int:
        """Say how many times the first triangles are halved to reach this iteration."""
        return max(0, iteration - self.level)

    def count(self, iteration: int) -> int:
        """Count the triangles of this iteration, each of which gives the curve one vertex."""
        return len(self.triangles) << self.find_depth(iteration)

    def bend(self, points: Points) -> Points:
        """Bend a round outline's wedges into sectors. Equal areas stay equal, for even tone."""
        if not self.round:
            return points
        wedge = math.tau / _CIRCLE_WEDGES
        angle = np.arctan2(points[:, 1], points[:, 0])
        middle = (np.floor(angle / wedge) + 0.5) * wedge
        radius = norm(points) * np.cos(angle - middle) / math.cos(wedge / 2)
        bent = middle + np.tan(angle - middle) / math.tan(wedge / 2) * wedge / 2
        return np.column_stack([radius * np.cos(bent), radius * np.sin(bent)]).round(12)


@dataclass(frozen=True, eq=False)
class Subdivision:
    """An outline that has been cut into triangles, which may be of several sizes."""

    outline: Outline
    #: The centres of the finest triangles, in the curve's order.
    centers: Points
    #: How many of the finest triangles make up each triangle of the result, or None for one each.
    spans: Indices | None = None
    #: The curve's vertex in each triangle of the result, if those are not their centres.
    vertices: Points | None = None

    def trace_loop(self) -> Points:
        """Give the curve's vertices in order, without repeating the first at the end."""
        points, roots = self.centers, self.outline.triangles
        # Find where the points of each of the first triangles end.
        ends = np.arange(1, len(roots) + 1) * (len(points) // len(roots))
        if self.spans is not None:
            starts = np.cumsum(self.spans) - self.spans
            points = np.add.reduceat(points, starts) / self.spans[:, None]
            ends = np.searchsorted(starts, ends)
        if self.vertices is not None:
            points = self.vertices
        if self.outline.cells != (1, 1):
            return self._splice_cells(np.split(points, ends[3:-1:4]))
        return self.outline.bend(points)

    def find_runs(self, wanted: Flags) -> Indices:
        """Cut the loop into runs of points, and give where each begins. A wanted point runs alone.

        A run fills a triangle, and a line through those triangles' centres never crosses itself.
        """
        if self.outline.round or self.outline.cells != (1, 1):
            return np.arange(len(wanted))
        spans, roots = self.weights, len(self.outline.triangles)
        leaf, needed = np.repeat(spans, spans), np.repeat(wanted, spans)
        cuts: list[Flags] = []
        while len(needed) > roots:
            needed = needed[::2] | needed[1::2]
            span = len(leaf) // len(needed)
            cuts.insert(0, needed & (leaf[::span] < span))
        _balance_cuts(cuts, 1)
        coarse = _count_spans(cuts, roots)
        return np.searchsorted(np.cumsum(spans) - spans, np.cumsum(coarse) - coarse)

    @property
    def weights(self) -> Indices:
        """How many of the finest triangles each of the curve's vertices stands for."""
        return np.ones(len(self.centers), dtype=np.int64) if self.spans is None else self.spans

    def _splice_cells(self, cells: list[Points]) -> Points:
        """Join the loops of a rectangle's cells into one."""
        loops = Strokes.of(close_loop(cell[::-1]) for cell in cells)
        size = np.divide(self.outline.frame[2:], self.outline.cells)

        def is_by_a_seam(loops: Strokes) -> Flags:
            within = loops.points % size
            near: Flags = np.minimum(within, size - within).min(axis=1) < 0.6 * loops.steps
            return near

        def penalty(necks: Numbers) -> Numbers:
            """Favour splices far from the border, where they show least."""
            middles = necks.mean(axis=1)
            depth = np.minimum(middles, self.outline.frame[2:] - middles).min(axis=1)
            costs: Numbers = 0.3 * (1 - np.minimum(2 * depth / size.min(), 1))
            return costs

        steps = loops.steps
        finest = steps[steps > 0].min()
        return splice(loops, finest, finest, is_by_a_seam, penalty).points[:-1]

    def trace_edges(self) -> Strokes:
        """Give the sides of the triangles, for the `triangles` key."""
        triangles, splits = self.outline.triangles, []
        leaf = np.repeat(self.weights, self.weights)
        while (span := len(leaf) // len(triangles)) > 1:
            splits.append(triangles[leaf[::span] < span])
            triangles = subdivide(triangles)
        lines = trace_triangle_edges(self.outline.triangles, splits)
        if self.outline.round:
            lines = densify(lines, 0.01)
        return lines.moved(self.outline.bend(lines.points))


def subdivide_evenly(outline: Outline, iteration: int) -> Subdivision:
    """Halve all of an outline's triangles alike, down to this iteration."""
    return Subdivision(
        outline, find_centroids(subdivide(outline.triangles, outline.find_depth(iteration)))
    )


def subdivide_by_tone(
    outline: Outline,
    least: int,
    most: int,
    tone: Darkness,
    line_width: float,
    centers: Points | None = None,
) -> Subdivision:
    """Halve triangles further where the tone is darker, from iteration `least` to `most`.

    The tones are spread over the coverages that the line really gives at those two iterations.
    Level by level, a triangle whose mean tone lies between two levels' coverages is cut or not, by
    the error that is carried along the curve. A caller that has the finest triangles' `centers` may
    give them.
    """
    first, last = outline.find_depth(least), outline.find_depth(most)
    centers, covers, wanted = _spread_tone(outline, least, most, tone, line_width, centers)
    cuts: list[Flags] = []
    alive = np.ones(len(outline.triangles), dtype=bool)
    for depth in range(last):
        cut = alive
        if depth >= first:
            mean = wanted.reshape(len(alive), -1).mean(axis=1)
            share = (mean - covers[depth]) / max(covers[depth + 1] - covers[depth], 1e-9)
            cut = np.diff(np.floor(np.cumsum(share.clip(0, 1) * alive) + 0.5), prepend=0) > 0
        cuts.append(cut)
        alive = np.repeat(cut, 2)
    _balance_cuts(cuts, math.prod(outline.cells))
    return Subdivision(outline, centers, _count_spans(cuts, len(outline.triangles)))


def subdivide_smoothly(
    outline: Outline,
    least: int,
    most: int,
    tone: Darkness,
    line_width: float,
    centers: Points | None = None,
) -> Subdivision:
    """Do as `subdivide_by_tone`, but give an even tone a pattern that is even too.

    A tone between two levels is not a mix of both. Each triangle is cut, and the vertices of its
    halves move only part of the way from its centre to their own.
    """
    first, last, roots = outline.find_depth(least), outline.find_depth(most), len(outline.triangles)
    centers, covers, wanted = _spread_tone(outline, least, most, tone, line_width, centers, _SOLID)
    growths, needed = [], np.zeros(len(centers), dtype=bool)
    means = [centers]
    for depth in reversed(range(last)):
        wanted = (wanted[::2] + wanted[1::2]) / 2
        share = (wanted - covers[depth]) / max(covers[depth + 1] - covers[depth], 1e-9)
        # The line gains little length at first, as its corners are only blunted.
        growth = share.clip(0, 1) ** 0.7 if depth >= first else np.ones(len(share))
        # A triangle is cut in full before a half of it, or a half's neighbour, is cut at all.
        growth[needed[::2] | needed[1::2]] = 1
        growth[growth < _LEAST_GROWTH] = 0
        needed = _flag_neighbours(growth > 0, math.prod(outline.cells))
        growths.append(growth)
        means.append((means[-1][::2] + means[-1][1::2]) / 2)
    points = means.pop()
    for growth in reversed(growths):
        points = np.repeat(points, 2, axis=0)
        points += np.repeat(growth, 2)[:, None] * (means.pop() - points)
    spans = _count_spans([growth > 0 for growth in reversed(growths)], roots)
    return Subdivision(outline, centers, spans, points[np.cumsum(spans) - spans])


def _spread_tone(
    outline: Outline,
    least: int,
    most: int,
    tone: Darkness,
    line_width: float,
    centers: Points | None,
    fullest: float = math.inf,
) -> tuple[Points, list[float], Numbers]:
    """Give the finest triangles' centres, each depth's coverage, and that wanted at each centre."""
    if centers is None:
        centers = subdivide_evenly(outline, most).centers
    covers = measure_coverages(outline, most, line_width)
    palest = covers[outline.find_depth(least)]
    darkest = min(covers[-1], max(fullest, palest))
    return centers, covers, palest + (darkest - palest) * tone(outline.bend(centers))


def make_polygon_outline(sides: int) -> Outline:
    """Make the outline of a regular polygon."""
    if sides == 4:
        return Outline(SQUARE)
    return Outline(subdivide(_make_fan(make_regular_polygon(sides))))


def make_circle_outline() -> Outline:
    """Make the outline of a circle, as a hexagon that is bent afterwards."""
    angles = np.arange(_CIRCLE_WEDGES) * math.tau / _CIRCLE_WEDGES
    corners = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    return Outline(subdivide(_make_fan(corners)), round=True)


def make_rectangle_outline(width: float, height: float) -> Outline:
    """Make the outline of a rectangle from nearly square cells, each with the true curve."""
    aspect = max(width, height) / min(width, height)
    few = next(n for n in range(1, 9) if abs(round(aspect * n) / (aspect * n) - 1) < 0.07)
    many = min(round(aspect * few), 200)
    columns, rows = (many, few) if width > height else (few, many)
    size = np.array([width, height]) / max(width, height)
    if columns == rows:
        return Outline(SQUARE * size)
    cells = np.array([(x, y) for y in range(rows) for x in range(columns)])
    triangles = (_make_fan(make_regular_polygon(4)) + cells[:, None, None]).reshape(-1, 3, 2)
    level = 2 * round(math.log2(max(columns, rows))) + 1
    return Outline(triangles * size / (columns, rows), level, cells=(columns, rows))


def measure_strand_gaps(triangles: Numbers, depths: list[int]) -> Numbers:
    """Measure how close neighbouring strands come at each depth of subdivision.

    Two levels down, the pattern repeats at half the size, so only the first few are measured.
    """
    sampled = []
    for depth in range(6):
        points = find_centroids(subdivide(triangles[:2], depth))
        pairs = np.triu_indices(len(points), k=min(3, len(points) - 1))
        sampled.append(norm(points[:, None] - points)[pairs].min())
    return np.array(
        [sampled[d] if d < 6 else sampled[4 + d % 2] / 2 ** (d // 2 - 2) for d in depths]
    )


def measure_coverages(outline: Outline, most: int, line_width: float) -> list[float]:
    """Measure the share of paper that the line inks at each depth, up to iteration `most`."""
    area = outline.area / len(outline.triangles)
    return [
        measure_coverage(
            round(line_width / (area / 2**depth) ** 0.5, 6), (depth + outline.level) % 2
        )
        for depth in range(outline.find_depth(most) + 1)
    ]


@cache
def measure_coverage(line_width: float, parity: int) -> float:
    """Measure the share of paper that a line of this width inks, through triangles of area 1."""
    points = find_centroids(subdivide(SQUARE, 6 + parity))
    side = math.sqrt(len(points))
    ink = shapely.LinearRing(points * side).buffer(line_width / 2, quad_segs=4)
    return round(float(shapely.clip_by_rect(ink, 0, 0, side, side).area) / side**2, 6)


def trace_triangle_edges(triangles: Numbers, splits: list[Numbers]) -> Strokes:
    """Give the sides of a subdivision's triangles, each once, with those in a row joined.

    `triangles` are the first ones, and `splits` holds all that were cut in two.
    """
    outlines = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    cuts = [np.stack([t[:, 1], (t[:, 0] + t[:, 2]) / 2], axis=1) for t in splits]
    return Strokes.uniform(_join_collinear(np.concatenate([outlines, *cuts])))


def _make_fan(corners: Points) -> Numbers:
    """Make a triangle from each side of a polygon to its centre."""
    center = np.broadcast_to(corners.mean(axis=0), corners.shape)
    return np.stack([corners, center, np.roll(corners, -1, axis=0)], axis=1)


def _balance_cuts(cuts: list[Flags], loops: int) -> None:
    """Cut more, until triangles that follow each other differ by one level at most.

    Then the line between their centres stays inside the two, so the curve cannot cross itself.
    """
    for depth in range(len(cuts) - 1, 0, -1):
        needed = _flag_neighbours(cuts[depth], loops)
        cuts[depth - 1] = cuts[depth - 1] | needed[::2] | needed[1::2]


def _flag_neighbours(flags: Flags, loops: int) -> Flags:
    """Flag these triangles, and those before and after them in each of so many loops."""
    rows = flags.reshape(loops, -1)
    near: Flags = (rows | np.roll(rows, 1, axis=1) | np.roll(rows, -1, axis=1)).ravel()
    return near


def _count_spans(cuts: list[Flags], roots: int) -> Indices:
    """Count the finest triangles in each triangle that the cuts leave whole."""
    starts = np.zeros(roots << len(cuts), dtype=bool)
    starts[:: 1 << len(cuts)] = True
    for depth, cut in enumerate(cuts):
        span = 1 << (len(cuts) - depth)
        starts[span // 2 :: span] = cut
    return np.diff(np.flatnonzero(starts), append=len(starts))


def _join_collinear(lines: Numbers) -> Numbers:
    """Join segments that lie on one straight line and touch or overlap."""
    # Point all parallel lines the same way. No edge is square to this odd direction.
    backward = dot(lines[:, 1] - lines[:, 0], np.array([1.0, 0.0123456789])) < 0
    lines = np.where(backward[:, None, None], lines[:, ::-1], lines)
    heading = lines[:, 1] - lines[:, 0]
    heading /= norm(heading)[:, None]
    # The odd shift keeps round coordinates away from the ties in rounding.
    track = np.round(np.column_stack([heading, cross(heading, lines[:, 0])]) + 1.234e-8, 6)
    begin, end = dot(heading, lines[:, 0]), dot(heading, lines[:, 1])
    order = np.lexsort((begin, *track.T))
    lines, track, begin, end = lines[order], track[order], begin[order], end[order]
    breaks = np.flatnonzero((track[1:] != track[:-1]).any(axis=1) | (begin[1:] > end[:-1] + 1e-9))
    return np.stack([lines[np.r_[0, breaks + 1], 0], lines[np.r_[breaks, -1], 1]], axis=1)
