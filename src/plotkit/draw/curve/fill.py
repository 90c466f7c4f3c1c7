"""The curve within any area, as one closed stroke for each piece of it.

The line runs once round the area's edge. One gap further in, the closed curve is cut off as a
polygon, which leaves islands whose outlines are the true curve. Splices at the curve's own necks
then join them all, and the result is eased apart. A gap is the least distance between two strands.

Only the rim is worked on. A sketch stands in for the rest, which keeps large fills quick.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.curve.smoothing import remove_kinks, round_clear_corners, spread_strands
from plotkit.draw.curve.splicing import splice
from plotkit.draw.curve.triangle_subdivision import Subdivision
from plotkit.geometry.areas import (
    Shapes,
    buffer_area,
    contains_points,
    grow_area,
    keep_polygons,
    remove_thin_parts,
    trace_outlines,
)
from plotkit.geometry.strokes import (
    Flags,
    Indices,
    Numbers,
    Points,
    Strokes,
    close_loop,
    count_along,
    dot,
    find_bounds,
    find_winding,
    norm,
)

# In pen widths: how far inside a region its edge line runs. Half a width keeps the ink inside. A
# piece with thinner parts takes one of the smaller insets, so that it stays whole.
_INSETS = (1 / 2, 1 / 4, 1 / 8, 1 / 14)
# In mm: the least inset, which is just more than the optimiser may move a line.
_LEAST_INSET = 0.021
# In pen widths: how far short of a sharp tip the line may turn.
_SHORTFALL = 5

# In square gaps: the smallest island. A smaller one is half a motif at most, and looks like a blot.
_SMALLEST = 2.2

# The dot product with this turns a point into one number, by which it can be looked up.
_SKEW = np.array([1, np.pi])

# Breaking the edge costs more than any splice between islands that has room.
_EDGE_PENALTY = 4.0
# In pen widths: the widest break in the edge line. More would leave a coarse pattern gaping.
_WIDEST_BREAK = 6
# In gaps: how far into the pattern it may be changed, and how far beyond that it is looked at.
_RIM, _MARGIN = 6, 2.5

# In pen widths: how close a bust's pattern comes to its outline. Dark hair must leave no halo.
_BUST_CLEARANCE = 0.9
# In pen widths: the width and the size of the least lobe that a hem leaves.
_THINNEST_LOBE, _SMALLEST_LOBE = 2.5, 7
# In pen widths: the width of the least lobe beside a light, or where strands are crowded anyway.
_THINNEST_STRAND = 0.4
# In pen widths: the width of a bridge between two sitters, and how far above their hems it may be.
_BRIDGE, _BRIDGE_HEIGHT = 0.2, 5


@dataclass(frozen=True)
class Bust:
    """The areas of the page that give a portrait's line its shape."""

    #: The line runs round this.
    shape: shapely.Geometry
    #: The pattern ends at this area's edge, with no line round it.
    hem: shapely.Geometry
    #: The pattern keeps out of these, again with no line round them.
    lights: shapely.Geometry
    #: The line is bent only within this.
    border: shapely.Geometry

    def drop_outline(self, within: shapely.Geometry, pen_width: float) -> "Bust":
        """Give the bust for a pen that keeps within an area, and inside another pen's outline."""
        hem = keep_polygons(grow_area(self.shape, -pen_width / 2) & self.hem & within)
        return Bust(grow_area(self.border, 9 * pen_width), hem, self.lights, hem)


@dataclass(frozen=True, eq=False)
class Filler:
    """A closed curve, ready to be drawn within any area."""

    cut: Subdivision
    #: The subdivision's loop on the page, not closed, and with its corners still sharp.
    loop: Points
    #: How close its strands come.
    gap: float
    pen_width: float
    rounding: float = 0
    corner_steps: int = 1

    def fill(self, area: shapely.Geometry, frame: shapely.Geometry | None = None) -> Strokes:
        """Fill an area, with the line on its very edge. An edge that `frame` makes is left open."""
        area = keep_polygons(area)
        if area.is_empty:
            return Strokes.of([])
        core = grow_area(area, -_measure_clearance(self.gap, self.pen_width))
        off_the_edge = grow_area(core, self.pen_width / 2)
        # A tone's cells may be of any size, so none of its inside is sure to be left alone.
        is_even = self.cut.spans is None and frame is None
        rim = _RIM * self._room
        interior = grow_area(core, -rim) if is_even else shapely.Polygon()
        margin = _MARGIN * self._room
        detailed = grow_area(area, margin).difference(grow_area(interior, -margin))
        sketch = _Sketch(self.cut, self.loop, contains_points(detailed, self.loop))

        inner = _cut_islands(sketch.loop, core, self.gap, self.pen_width)
        if frame is None:
            loops = Strokes.concatenate([trace_outlines(area), trace_outlines(inner, reverse=True)])
        else:
            area = keep_polygons(area.intersection(frame))
            parts = shapely.get_parts(keep_polygons(area.difference(inner)))
            # The frame may cut a scrap from the band along the edge.
            loops = trace_outlines(
                shapely.multipolygons(parts[shapely.area(parts) > self._room**2])
            )
        return self._join(loops, sketch, area, interior, off_the_edge, off_the_edge)

    def fill_bust(self, bust: Bust) -> Strokes:
        """Fill a bust, with a closed stroke for each piece of it."""
        pen, unlit = self.pen_width, bust.hem - bust.lights
        area = keep_polygons(bust.shape & unlit)
        if area.is_empty:
            return Strokes.of([])
        core = grow_area(bust.shape, -_BUST_CLEARANCE * pen)
        near = grow_area(bust.shape & bust.hem, _MARGIN * self._room)
        sketch = _Sketch(self.cut, self.loop, contains_points(near, self.loop))
        inked = keep_polygons(area - _cut_islands(sketch.loop, core, self.gap, pen))
        thinnest = _THINNEST_STRAND * pen
        slivers = _find_slivers(inked, unlit, grow_area(unlit, -3 * thinnest), thinnest)
        slivers = np.append(slivers, self._find_thin_lobes(inked, bust.hem))
        parts = shapely.get_parts(keep_polygons(inked - shapely.union_all(slivers)))
        least = np.where(shapely.dwithin(bust.hem.boundary, parts, pen), _SMALLEST_LOBE, 1) * pen
        loops = trace_outlines(shapely.multipolygons(parts[shapely.area(parts) > least**2]))
        off_the_edge = grow_area(core, pen / 2)
        return self._join(loops, sketch, area, shapely.Polygon(), off_the_edge, area & off_the_edge)

    def _find_thin_lobes(self, inked: shapely.Geometry, hem: shapely.Geometry) -> Shapes:
        """Find what a hem cuts too thin, except where the whole pattern is as fine as that."""
        thinnest = _THINNEST_LOBE * self.pen_width
        deep = grow_area(hem, -2 * thinnest)
        steps = norm(self.loop - np.roll(self.loop, 2, axis=0))
        crowded = self.loop[(steps < thinnest) & ~contains_points(deep, self.loop)]
        cells = np.unique(crowded // thinnest, axis=0)
        dense = shapely.box(*((cells - 2) * thinnest).T, *((cells + 3) * thinnest).T)
        return _find_slivers(inked, hem, shapely.union_all([deep, *dense]), thinnest)

    def _join(
        self,
        loops: Strokes,
        sketch: "_Sketch",
        area: shapely.Geometry,
        interior: shapely.Geometry,
        off_the_edge: shapely.Geometry,
        uncut: shapely.Geometry,
    ) -> Strokes:
        """Splice the loops that were cut from a sketch, and tidy what that leaves.

        Splices are sought first by the edge of `uncut`, within which the pattern is whole.
        """
        if not len(loops):
            return loops
        loops = self._splice(loops, area, interior, off_the_edge, uncut)

        def flag_new_and_fixed(loops: Strokes) -> tuple[Flags, Flags]:
            is_new = sketch.find_indices(loops.points) < 0
            return is_new, ~contains_points(off_the_edge, loops.points) | contains_points(
                interior, loops.points
            )

        room = max(0.55 * self.gap, min(1.1 * self.pen_width, 0.95 * self.gap))
        loops = remove_kinks(loops, *flag_new_and_fixed(loops), self.gap, room)
        loops = spread_strands(loops, *flag_new_and_fixed(loops), room, furthest=0.45 * self.gap)
        return self._round_corners(sketch.restore_detail(loops), off_the_edge)

    @property
    def _room(self) -> float:
        """The distance that new strands should keep from each other."""
        return max(0.9 * self.gap, 1.2 * self.pen_width)

    def _splice(
        self,
        loops: Strokes,
        area: shapely.Geometry,
        interior: shapely.Geometry,
        off_the_edge: shapely.Geometry,
        uncut: shapely.Geometry,
    ) -> Strokes:
        """Join the loops in each piece of the area into one, breaking its edge only if need be."""
        pieces = shapely.STRtree(shapely.get_parts(area))
        inner = grow_area(uncut, -1.5 * self._room)

        neck = min(self._room, _WIDEST_BREAK * self.pen_width)

        def penalty(necks: Numbers) -> Numbers:
            links = (necks[:, :2] + necks[:, :1:-1]) / 2
            allowed = contains_points(area, links).all(axis=1)
            allowed &= ~contains_points(interior, np.hstack([necks, links])).any(axis=1)
            on_edge = ~contains_points(off_the_edge, necks).all(axis=1)
            width = norm(necks[:, 1] - necks[:, 0])
            return np.where(allowed, on_edge * (_EDGE_PENALTY + 2 * width / neck), np.inf)

        return splice(
            loops,
            self.gap,
            neck,
            near=lambda loops: ~contains_points(inner, loops.points),
            penalty=penalty,
            group=lambda points: pieces.nearest(shapely.points(points)),
        )

    def _round_corners(self, loops: Strokes, off_the_edge: shapely.Geometry) -> Strokes:
        """Round the pattern's corners. The edge keeps its own, and only eases into a splice."""
        if not self.rounding:
            return loops
        rounded = []
        for closed in loops:
            loop = closed[:-1]
            inner = contains_points(off_the_edge, loop)
            turns_in = np.roll(inner, 1) | np.roll(inner, -1)
            longest = np.select([inner, turns_in], [np.inf, self.gap], 0)
            rounded.append(
                close_loop(round_clear_corners(loop, self.rounding, longest, self.corner_steps))
            )
        return Strokes.of(rounded)


@dataclass(frozen=True)
class Edge:
    """Where a pen's line must run to show the edge of a region."""

    #: The area that the line runs round.
    area: shapely.Geometry
    #: Whether some part is narrower than the pen, so that its ink spreads beyond the region.
    overflows: bool
    #: How many pieces are too small to draw.
    lost: int


def find_edge_for_pen(region: shapely.Geometry, width: float) -> Edge:
    """Shrink a region by half the pen's width, or by less where that would break a piece."""
    pieces = shapely.get_parts(keep_polygons(shapely.simplify(region, min(width / 60, 0.003))))
    left, top, right, bottom = shapely.bounds(pieces).T
    is_speck = np.maximum(right - left, bottom - top) < width
    waiting, areas, overflows = pieces[~is_speck], [], False
    lost = int(is_speck.sum())
    for share in _INSETS:
        is_last = share == _INSETS[-1]
        inset = _shrink_pieces(
            waiting, min(share * width, _LEAST_INSET) if is_last else share * width
        )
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


def bridge_loops(loops: Strokes, pen_width: float, room: shapely.Geometry | None) -> Strokes:
    """Join loops that stand apart, low down, by two lines so close that they look like one."""
    if len(loops) < 2:
        return loops
    waiting = sorted(map(shapely.Polygon, loops), key=lambda piece: -piece.area)
    whole, apart = waiting.pop(0), []
    while waiting:
        piece = waiting.pop(int(shapely.distance(whole.envelope, waiting).argmin()))
        left, _, right, bottom = shapely.total_bounds([whole, piece])
        top = min(whole.bounds[3], piece.bounds[3]) - _BRIDGE_HEIGHT * pen_width
        low = shapely.intersection([whole, piece], shapely.box(left, top, right, bottom))
        bridge = shapely.shortest_line(*low).buffer(_BRIDGE * pen_width / 2, quad_segs=2)
        if room is None or room.covers(bridge):
            whole = shapely.Polygon(shapely.union_all([whole, bridge, piece]).exterior)
        else:
            apart.append(piece)
    return trace_outlines(shapely.MultiPolygon([whole, *apart]))


def reaches_every_part(area: shapely.Geometry, gap: float, pen_width: float) -> bool:
    """Say whether the pattern gets into every part that would look hollow with just an outline."""
    depth = _measure_clearance(gap, pen_width) + 1.1 * gap
    hollow = grow_area(area, -3.2 * pen_width)
    patterned = grow_area(grow_area(area, -depth), 3 * depth)
    return bool(hollow.is_empty or patterned.covers(hollow))


class _Sketch:
    """A curve with its detail left out where nothing will happen to it, to be put back later."""

    def __init__(self, cut: Subdivision, whole: Points, wanted: Flags) -> None:
        """`whole` is the subdivision's loop on the page. The wanted points stay as they are."""
        self._whole = whole
        self._starts = cut.find_runs(wanted)
        self._sizes = np.diff(self._starts, append=len(whole))
        #: The loop, with one stand-in for each run of points that is left out.
        self.loop = whole[self._starts]
        if (is_run := self._sizes > 1).any():
            sums = np.add.reduceat(whole * cut.weights[:, None], self._starts)
            self.loop[is_run] = (sums / np.add.reduceat(cut.weights, self._starts)[:, None])[is_run]
        keys = dot(self.loop, _SKEW)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def find_indices(self, points: Points) -> Indices:
        """Give each point's index in the loop, or -1 if it is not one of the loop's."""
        at = np.searchsorted(self._keys, dot(points, _SKEW)).clip(max=len(self._keys) - 1)
        index = self._order[at]
        return np.where((self.loop[index] == points).all(axis=1), index, -1)

    def restore_detail(self, loops: Strokes) -> Strokes:
        """Put the detail back into closed strokes that were cut from the loop.

        They must have the same side inward as the loop has.
        """
        is_last = np.zeros(len(loops.points), dtype=bool)
        is_last[loops.offsets[1:] - 1] = True
        index = self.find_indices(loops.points)
        sizes = np.where(index < 0, 1, self._sizes[index])
        counts = np.where(is_last, 1, sizes)
        source = np.repeat(np.arange(len(counts)), counts)
        along = count_along(counts)
        if find_winding(self.loop) < 0:
            along = sizes[source] - 1 - along
        points = loops.points[source]
        in_run = sizes[source] > 1
        points[in_run] = self._whole[self._starts[index[source[in_run]]] + along[in_run]]
        return Strokes(points, np.append(0, np.cumsum(counts))[loops.offsets])


def _cut_islands(
    loop: Points, core: shapely.Geometry, gap: float, pen_width: float
) -> shapely.Geometry:
    """Give the parts of the core that lie outside the loop, whose strands come within `gap`.

    Either side of the loop would do, but these parts face each other across the curve's own necks.
    """
    if core.is_empty or len(loop) < 3:
        return shapely.MultiPolygon()
    corners = np.vstack([np.reshape(find_bounds(loop), (2, 2)), np.reshape(core.bounds, (2, 2))])
    outside = shapely.Polygon(shapely.box(*find_bounds(corners)).buffer(gap).exterior, [loop])
    thinnest = max(0.8 * gap, 1.1 * pen_width)
    deep = grow_area(core, -1.5 * thinnest)
    slivers = _find_slivers(outside, core, deep, thinnest)
    # Keep the slivers where the tone is so dark that strands touch, or they would leave holes.
    crowded = loop[norm(loop - np.roll(loop, 1, axis=0)) < 1.05 * pen_width]
    dense = shapely.STRtree(
        shapely.points(crowded[~contains_points(deep, crowded) & contains_points(core, crowded)])
    )
    slivers = np.delete(slivers, dense.query(slivers, "dwithin", thinnest)[0])
    core = core.difference(shapely.union_all(slivers))

    parts = shapely.get_parts(keep_polygons(outside.intersection(core)))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > _SMALLEST * gap**2]))


def _find_slivers(
    outside: shapely.Geometry, core: shapely.Geometry, deep: shapely.Geometry, thinnest: float
) -> Shapes:
    """Find what the cut would leave too thin. Only the rim is searched, which keeps this linear."""
    spare = thinnest / 100
    rim = core.difference(grow_area(deep, -thinnest))
    pieces = shapely.get_parts(keep_polygons(outside.intersection(rim)))
    thin = shapely.get_parts(shapely.difference(pieces, remove_thin_parts(pieces, thinnest, spare)))
    # A thin part that reaches further in belongs to the pattern, or was made by the rim's inner
    # side.
    at_the_edge = ~shapely.intersects(deep, thin) & ~shapely.contains(grow_area(core, -spare), thin)
    return shapely.buffer(thin[at_the_edge], 2 * spare, join_style="mitre")


def _shrink_pieces(pieces: Shapes, distance: float) -> Shapes:
    """Shrink each piece, and drop the parts that would be narrower than twice the distance."""
    shrunk = np.array([buffer_area(piece, -distance) for piece in pieces], dtype=object)
    kernels = shapely.buffer(shrunk, -distance, quad_segs=4)
    wide = shapely.buffer(kernels, 1.1 * distance, join_style="mitre", mitre_limit=6)
    # The optimiser could make the two sides of a needle cross.
    blunt = remove_thin_parts(shapely.intersection(shrunk, wide), min(1.9 * distance, 0.04))
    insets = np.empty(len(pieces), dtype=object)
    for index, inset in enumerate(blunt):
        parts = shapely.get_parts(keep_polygons(inset))
        # A tip may leave a crumb beyond its narrowest place.
        kept = (shapely.area(parts) > (4 * distance) ** 2) | (len(parts) == 1)
        insets[index] = shapely.MultiPolygon(list(parts[kept]))
    return insets


def _measure_clearance(gap: float, pen_width: float) -> float:
    """Give the distance from the line round the edge to the pattern."""
    return max(0.8 * gap, 1.6 * pen_width)
