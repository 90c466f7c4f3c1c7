"""What lies beneath a filled shape."""

from functools import cached_property

import numpy as np
import shapely

from plotkit.formats.svg.outlines.areas import filled_area, within
from plotkit.formats.svg.walk import Shape
from plotkit.geometry.strokes import Indices

# In mm. Neighbours that share an edge do not cover each other.
_MARGIN = 0.02


def area_of(shape: Shape) -> shapely.Geometry:
    """What shows of its fill."""
    return within(filled_area(shape.lines, shape.style.get("fill-rule", "nonzero")), shape.clips)


class Stack:
    """Shapes in the order that they are painted, each known by its index."""

    def __init__(self, shapes: list[Shape]) -> None:
        self._shapes = shapes
        self._areas: dict[int, shapely.Geometry] = {}
        self._lines: dict[int, shapely.Geometry] = {}

    def near_beneath(self, top: int) -> Indices:
        """The earlier shapes whose bounds meet its own."""
        near: Indices = self._tree.query(self._tree.geometries[top])
        return np.sort(near[near < top])

    def area(self, index: int) -> shapely.Geometry:
        if index not in self._areas:
            self._areas[index] = area_of(self._shapes[index])
        return self._areas[index]

    def covers_fills(self, top: int, others: list[int]) -> list[int]:
        inside = self._inside(top)
        return [other for other in others if inside.intersects(self.area(other))]

    def covers_a_line(self, top: int, others: list[int]) -> bool:
        inside = self._inside(top)
        return any(inside.intersects(self._ink(other)) for other in others)

    def _inside(self, index: int) -> shapely.Geometry:
        inside = self.area(index).buffer(-_MARGIN, join_style="mitre")
        shapely.prepare(inside)
        return inside

    def _ink(self, index: int) -> shapely.Geometry:
        if index not in self._lines:
            shape = self._shapes[index]
            lines = [line if len(line) > 1 else line[[0, 0]] for line in shape.lines]
            ink = shapely.MultiLineString(lines)
            self._lines[index] = (
                shapely.intersection_all([ink, *shape.clips]) if shape.clips else ink
            )
        return self._lines[index]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        points = np.concatenate([line for shape in self._shapes for line in shape.lines])
        starts = np.cumsum([0] + [sum(map(len, shape.lines)) for shape in self._shapes[:-1]])
        low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        return shapely.STRtree(shapely.box(*low.T, *high.T))
