"""An outline cut into triangles, evenly or by tone, and the lines that come of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from plotkit.draw.curve.splicing import splice
from plotkit.draw.curve.triangles import SQUARE, Outline, centroids, edges, subdivide
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points, Strokes, close, densify

#: How dark the picture should be at each point, from 0 to 1.
Darkness = Callable[[Points], Numbers]


@dataclass(frozen=True, eq=False)
class Subdivision:
    outline: Outline
    #: The centres of the finest triangles, in the curve's order.
    centers: Points
    #: How many of those each triangle of the result takes in; None if one each.
    spans: Indices | None = None

    def loop(self) -> Points:
        """The curve, not closed."""
        points, roots = self.centers, self.outline.triangles
        # Where each of the first triangles' share of the points ends.
        ends = np.arange(1, len(roots) + 1) * (len(points) // len(roots))
        if self.spans is not None:
            starts = np.cumsum(self.spans) - self.spans
            points = np.add.reduceat(points, starts) / self.spans[:, None]
            ends = np.searchsorted(starts, ends)
        if self.outline.cells != (1, 1):
            return self._spliced(np.split(points, ends[3:-1:4]))
        return self.outline.bend(points)

    def runs(self, wanted: Flags) -> Indices:
        """Where each run of the loop's points begins, with the wanted ones in runs of their own.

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
        _balance(cuts, 1)
        coarse = _spans(cuts, roots)
        return np.searchsorted(np.cumsum(spans) - spans, np.cumsum(coarse) - coarse)

    @property
    def weights(self) -> Indices:
        return np.ones(len(self.centers), dtype=np.int64) if self.spans is None else self.spans

    def _spliced(self, cells: list[Points]) -> Points:
        loops = Strokes.of(close(cell[::-1]) for cell in cells)
        size = np.divide(self.outline.frame[2:], self.outline.cells)

        def by_a_seam(loops: Strokes) -> Flags:
            within = loops.points % size
            near: Flags = np.minimum(within, size - within).min(axis=1) < 0.6 * loops.steps
            return near

        def penalty(necks: Numbers) -> Numbers:
            """A splice shows least far from the border."""
            middles = necks.mean(axis=1)
            depth = np.minimum(middles, self.outline.frame[2:] - middles).min(axis=1)
            costs: Numbers = 0.3 * (1 - np.minimum(2 * depth / size.min(), 1))
            return costs

        steps = loops.steps
        finest = steps[steps > 0].min()
        return splice(loops, finest, finest, by_a_seam, penalty).points[:-1]

    def edges(self) -> Strokes:
        triangles, splits = self.outline.triangles, []
        leaf = np.repeat(self.weights, self.weights)
        while (span := len(leaf) // len(triangles)) > 1:
            splits.append(triangles[leaf[::span] < span])
            triangles = subdivide(triangles)
        lines = edges(self.outline.triangles, splits)
        if self.outline.round:
            lines = densify(lines, 0.01)
        return lines.moved(self.outline.bend(lines.points))


def evenly(outline: Outline, iteration: int) -> Subdivision:
    return Subdivision(outline, centroids(subdivide(outline.triangles, outline.depth(iteration))))


def by_tone(
    outline: Outline,
    least: int,
    most: int,
    tone: Darkness,
    line_width: float,
    centers: Points | None = None,
) -> Subdivision:
    """Cut further where the tone is darker.

    The tones are spread over the coverages that the line really gives at the two extreme
    iterations. Level by level, a triangle whose mean tone lies between two levels' coverages
    is cut or not by the error carried along the curve. The finest `centers` may be given.
    """
    if centers is None:
        centers = evenly(outline, most).centers
    first, last = outline.depth(least), outline.depth(most)
    covers = coverages(outline, most, line_width)
    wanted = covers[first] + (covers[last] - covers[first]) * tone(outline.bend(centers))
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
    _balance(cuts, math.prod(outline.cells))
    return Subdivision(outline, centers, _spans(cuts, len(outline.triangles)))


def coverages(outline: Outline, most: int, line_width: float) -> list[float]:
    """The share of paper that the line inks at each depth, up to that of this iteration."""
    area = outline.area / len(outline.triangles)
    return [
        coverage(round(line_width / (area / 2**depth) ** 0.5, 6), (depth + outline.level) % 2)
        for depth in range(outline.depth(most) + 1)
    ]


@cache
def coverage(line_width: float, parity: int) -> float:
    """The share of paper inked by a line this wide through triangles of area 1."""
    points = centroids(subdivide(SQUARE, 6 + parity))
    side = math.sqrt(len(points))
    ink = shapely.LinearRing(points * side).buffer(line_width / 2, quad_segs=4)
    return round(float(shapely.clip_by_rect(ink, 0, 0, side, side).area) / side**2, 6)


def _balance(cuts: list[Flags], loops: int) -> None:
    """Cut more, until triangles that follow each other differ by one level at most.

    Then the line between their centres stays inside the two, so the curve cannot cross itself.
    """
    for depth in range(len(cuts) - 1, 0, -1):
        cut = cuts[depth].reshape(loops, -1)
        needed = (cut | np.roll(cut, 1, axis=1) | np.roll(cut, -1, axis=1)).ravel()
        cuts[depth - 1] = cuts[depth - 1] | needed[::2] | needed[1::2]


def _spans(cuts: list[Flags], roots: int) -> Indices:
    starts = np.zeros(roots << len(cuts), dtype=bool)
    starts[:: 1 << len(cuts)] = True
    for depth, cut in enumerate(cuts):
        span = 1 << (len(cuts) - depth)
        starts[span // 2 :: span] = cut
    return np.diff(np.flatnonzero(starts), append=len(starts))
