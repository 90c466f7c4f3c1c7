"""The curve within any area, as one closed stroke for each piece of it.

The line runs once round the area's edge. One gap further in, the closed curve is cut off as a
polygon, which leaves islands whose outlines are the true curve. Splices then join them all.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.geometry.curve.islands import islands
from plotkit.geometry.curve.kinks import without_kinks
from plotkit.geometry.curve.rounding import round_clear_corners
from plotkit.geometry.curve.sketch import Sketch
from plotkit.geometry.curve.splicing import splice
from plotkit.geometry.curve.spreading import spread
from plotkit.geometry.curve.subdivision import Subdivision
from plotkit.geometry.regions import grown, holds, outlines, polygons
from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes, close, norm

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
        core = grown(area, -_inset(self.gap, self.pen_width))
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
    depth = _inset(gap, pen_width) + 1.1 * gap
    hollow = grown(area, -3.2 * pen_width)
    patterned = grown(grown(area, -depth), 3 * depth)
    return bool(hollow.is_empty or patterned.covers(hollow))


def _inset(gap: float, pen_width: float) -> float:
    """From the line round the edge to the pattern."""
    return max(0.8 * gap, 1.6 * pen_width)
