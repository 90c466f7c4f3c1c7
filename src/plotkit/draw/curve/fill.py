"""The curve within any area, as one closed stroke for each piece of it."""

from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.curve.smoothing import round_clear_corners, spread, without_kinks
from plotkit.draw.curve.splicing import splice
from plotkit.draw.curve.subdivision import Subdivision
from plotkit.geometry.areas import Shapes, grown, holds, offset, opened, outlines, polygons
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    bounds,
    close,
    dot,
    norm,
    ramps,
    winding,
)

# WAS geometry.curve.edges:
# Where a pen's line must run to show a region's edge.

# In pen widths. Half keeps the ink inside; a piece with thinner parts takes less, to stay whole.
_INSETS = (1 / 2, 1 / 4, 1 / 8, 1 / 14)
# In mm: the last resort, just more than the optimiser may move a line.
_LEAST_INSET = 0.021
# In pen widths: how far short of a sharp tip the line may turn.
_SHORTFALL = 5


@dataclass(frozen=True)
class Edge:
    #: The area that the line runs round.
    area: shapely.Geometry
    #: Some part is narrower than the pen, so its ink spreads beyond the region.
    overflows: bool
    #: How many pieces are too small to draw.
    lost: int


def edge_for_pen(region: shapely.Geometry, width: float) -> Edge:
    pieces = shapely.get_parts(polygons(shapely.simplify(region, min(width / 60, 0.003))))
    left, top, right, bottom = shapely.bounds(pieces).T
    is_speck = np.maximum(right - left, bottom - top) < width
    waiting, areas, overflows = pieces[~is_speck], [], False
    lost = int(is_speck.sum())
    for share in _INSETS:
        is_last = share == _INSETS[-1]
        inset = _inset(waiting, min(share * width, _LEAST_INSET) if is_last else share * width)
        settled = shapely.get_num_geometries(inset) == 1
        reach = shapely.buffer(shapely.simplify(inset, width / 4), _SHORTFALL * width, quad_segs=3)
        settled &= shapely.covers(reach, waiting)
        if is_last:
            settled[:] = True
            lost += int(shapely.is_empty(inset).sum())
        overflows |= share < 1 / 4 and bool(len(waiting))
        areas += list(shapely.get_parts(inset[settled]))
        waiting = waiting[~settled]
    return Edge(shapely.MultiPolygon([a for a in areas if not a.is_empty]), overflows, lost)


def _inset(pieces: Shapes, distance: float) -> Shapes:
    """Shrunk, and without the parts where the two sides would come within twice the distance."""
    shrunk = np.array([offset(piece, -distance) for piece in pieces], dtype=object)
    kernels = shapely.buffer(shrunk, -distance, quad_segs=4)
    wide = shapely.buffer(kernels, 1.1 * distance, join_style="mitre", mitre_limit=6)
    # The optimiser could make the two sides of a needle cross.
    blunt = opened(shapely.intersection(shrunk, wide), min(1.9 * distance, 0.04))
    insets = np.empty(len(pieces), dtype=object)
    for index, inset in enumerate(blunt):
        parts = shapely.get_parts(polygons(inset))
        # A tip may leave a crumb beyond its narrowest place.
        kept = (shapely.area(parts) > (4 * distance) ** 2) | (len(parts) == 1)
        insets[index] = shapely.MultiPolygon(list(parts[kept]))
    return insets


# WAS geometry.curve.islands:
# A closed curve cut off at an area's edge, with no slivers left.

# In square gaps. A smaller island is half a motif at most, and looks like a blot.
_SMALLEST = 2.2


def islands(loop: Points, core: shapely.Geometry, gap: float, pen_width: float) -> shapely.Geometry:
    """The parts of the core that lie outside the loop, whose strands come within `gap`.

    Either side of the loop would do, but these parts face each other across the curve's own necks.
    """
    if core.is_empty or len(loop) < 3:
        return shapely.MultiPolygon()
    corners = np.vstack([np.reshape(bounds(loop), (2, 2)), np.reshape(core.bounds, (2, 2))])
    outside = shapely.Polygon(shapely.box(*bounds(corners)).buffer(gap).exterior, [loop])
    thinnest = max(0.8 * gap, 1.1 * pen_width)
    deep = grown(core, -1.5 * thinnest)
    slivers = _slivers(outside, core, deep, thinnest)
    # Where a tone is so dark that strands touch anyway, a sliver less would show as a hole.
    close = loop[norm(loop - np.roll(loop, 1, axis=0)) < 1.05 * pen_width]
    dense = shapely.STRtree(shapely.points(close[~holds(deep, close) & holds(core, close)]))
    slivers = np.delete(slivers, dense.query(slivers, "dwithin", thinnest)[0])
    core = core.difference(shapely.union_all(slivers))

    parts = shapely.get_parts(polygons(outside.intersection(core)))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > _SMALLEST * gap**2]))


def _slivers(
    outside: shapely.Geometry, core: shapely.Geometry, deep: shapely.Geometry, thinnest: float
) -> Shapes:
    """What the cut would leave too thin. Only the rim is searched, which keeps this linear."""
    spare = thinnest / 100
    rim = core.difference(grown(deep, -thinnest))
    pieces = shapely.get_parts(polygons(outside.intersection(rim)))
    thin = shapely.get_parts(shapely.difference(pieces, opened(pieces, thinnest, spare)))
    # What reaches further in is the pattern's own fineness, or the work of the rim's far side.
    at_the_edge = ~shapely.intersects(deep, thin) & ~shapely.contains(grown(core, -spare), thin)
    return shapely.buffer(thin[at_the_edge], 2 * spare, join_style="mitre")


# WAS geometry.curve.sketch:
# A curve with its detail left out where nothing will happen to it, and put back after.

# Makes one number of a point, to look it up by.
_SKEW = np.array([1, np.pi])


class Sketch:
    def __init__(self, cut: Subdivision, whole: Points, wanted: Flags) -> None:
        """`whole` is the subdivision's loop, placed. The wanted points stay as they are."""
        self._whole = whole
        self._starts = cut.runs(wanted)
        self._sizes = np.diff(self._starts, append=len(whole))
        #: The loop, with one stand-in for each run of points that is left out.
        self.loop = whole[self._starts]
        if (is_run := self._sizes > 1).any():
            sums = np.add.reduceat(whole * cut.weights[:, None], self._starts)
            self.loop[is_run] = (sums / np.add.reduceat(cut.weights, self._starts)[:, None])[is_run]
        keys = dot(self.loop, _SKEW)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def index_of(self, points: Points) -> Indices:
        """Each point's place in the loop, or -1."""
        at = np.searchsorted(self._keys, dot(points, _SKEW)).clip(max=len(self._keys) - 1)
        index = self._order[at]
        return np.where((self.loop[index] == points).all(axis=1), index, -1)

    def filled_in(self, loops: Strokes) -> Strokes:
        """Closed strokes made from the loop, with its inside as theirs, in full detail."""
        is_last = np.zeros(len(loops.points), dtype=bool)
        is_last[loops.offsets[1:] - 1] = True
        index = self.index_of(loops.points)
        sizes = np.where(index < 0, 1, self._sizes[index])
        counts = np.where(is_last, 1, sizes)
        source = np.repeat(np.arange(len(counts)), counts)
        along = ramps(counts)
        if winding(self.loop) < 0:
            along = sizes[source] - 1 - along
        points = loops.points[source]
        in_run = sizes[source] > 1
        points[in_run] = self._whole[self._starts[index[source[in_run]]] + along[in_run]]
        return Strokes(points, np.append(0, np.cumsum(counts))[loops.offsets])


# WAS geometry.curve.fill:
# The curve within any area, as one closed stroke for each piece of it.
#
# The line runs once round the area's edge. One gap further in, the closed curve is cut off as a
# polygon, which leaves islands whose outlines are the true curve. Splices then join them all.

# Breaking the edge costs more than any splice between islands that has room.
_EDGE_PENALTY = 4.0
# In pen widths: more would leave the edge of a coarse pattern gaping.
_WIDEST_BREAK = 6
# In gaps: how far into the pattern it may be changed, and how far beyond that it is looked at.
_RIM, _MARGIN = 6, 2.5


@dataclass(frozen=True, eq=False)
class Filler:
    """A closed curve, ready to be drawn within any area."""

    cut: Subdivision
    #: Its loop on the page: not closed, and with its corners still sharp.
    loop: Points
    #: How close its strands come.
    gap: float
    pen_width: float
    rounding: float = 0
    corner_steps: int = 1

    def within(self, area: shapely.Geometry, frame: shapely.Geometry | None = None) -> Strokes:
        """The line runs on the area's very edge. It leaves open any edge that `frame` makes."""
        area = polygons(area)
        if area.is_empty:
            return Strokes.of([])
        core = grown(area, -_inset_fill(self.gap, self.pen_width))
        off_the_edge = grown(core, self.pen_width / 2)
        # A tone's cells may be of any size, so none of its inside is sure to be left alone.
        is_even = self.cut.spans is None and frame is None
        rim = _RIM * self._room
        interior = grown(core, -rim) if is_even else shapely.Polygon()
        margin = _MARGIN * self._room
        detailed = grown(area, margin).difference(grown(interior, -margin))
        sketch = Sketch(self.cut, self.loop, holds(detailed, self.loop))

        inner = islands(sketch.loop, core, self.gap, self.pen_width)
        if frame is None:
            loops = Strokes.concatenate([outlines(area), outlines(inner, reverse=True)])
        else:
            area = polygons(area.intersection(frame))
            parts = shapely.get_parts(polygons(area.difference(inner)))
            # The frame may cut a scrap from the band along the edge.
            loops = outlines(shapely.multipolygons(parts[shapely.area(parts) > self._room**2]))
        if not len(loops):
            return loops
        loops = self._spliced(loops, area, interior, off_the_edge)

        def new_and_fixed(loops: Strokes) -> tuple[Flags, Flags]:
            is_new = sketch.index_of(loops.points) < 0
            return is_new, ~holds(off_the_edge, loops.points) | holds(interior, loops.points)

        room = max(0.55 * self.gap, min(1.1 * self.pen_width, 0.95 * self.gap))
        loops = without_kinks(loops, *new_and_fixed(loops), self.gap, room)
        loops = spread(loops, *new_and_fixed(loops), room, furthest=0.45 * self.gap)
        return self._rounded(sketch.filled_in(loops), off_the_edge)

    @property
    def _room(self) -> float:
        """How far apart new strands like to be."""
        return max(0.9 * self.gap, 1.2 * self.pen_width)

    def _spliced(
        self,
        loops: Strokes,
        area: shapely.Geometry,
        interior: shapely.Geometry,
        off_the_edge: shapely.Geometry,
    ) -> Strokes:
        pieces = shapely.STRtree(shapely.get_parts(area))
        inner = grown(off_the_edge, -1.5 * self._room)

        neck = min(self._room, _WIDEST_BREAK * self.pen_width)

        def penalty(necks: Numbers) -> Numbers:
            links = (necks[:, :2] + necks[:, :1:-1]) / 2
            allowed = holds(area, links).all(axis=1)
            allowed &= ~holds(interior, np.hstack([necks, links])).any(axis=1)
            on_edge = ~holds(off_the_edge, necks).all(axis=1)
            width = norm(necks[:, 1] - necks[:, 0])
            return np.where(allowed, on_edge * (_EDGE_PENALTY + 2 * width / neck), np.inf)

        return splice(
            loops,
            self.gap,
            neck,
            near=lambda loops: ~holds(inner, loops.points),
            penalty=penalty,
            group=lambda points: pieces.nearest(shapely.points(points)),
        )

    def _rounded(self, loops: Strokes, off_the_edge: shapely.Geometry) -> Strokes:
        """The edge keeps its own corners, and only eases into a splice."""
        if not self.rounding:
            return loops
        rounded = []
        for closed in loops:
            loop = closed[:-1]
            inner = holds(off_the_edge, loop)
            turns_in = np.roll(inner, 1) | np.roll(inner, -1)
            longest = np.select([inner, turns_in], [np.inf, self.gap], 0)
            rounded.append(
                close(round_clear_corners(loop, self.rounding, longest, self.corner_steps))
            )
        return Strokes.of(rounded)


def reaches(area: shapely.Geometry, gap: float, pen_width: float) -> bool:
    """Whether the pattern gets into every part that would look hollow with its outline alone."""
    depth = _inset_fill(gap, pen_width) + 1.1 * gap
    hollow = grown(area, -3.2 * pen_width)
    patterned = grown(grown(area, -depth), 3 * depth)
    return bool(hollow.is_empty or patterned.covers(hollow))


def _inset_fill(gap: float, pen_width: float) -> float:
    """From the line round the edge to the pattern."""
    return max(0.8 * gap, 1.6 * pen_width)
