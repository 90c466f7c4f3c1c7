"""An SVG as a region to fill: what a browser paints, or what its outlines enclose."""

from functools import cached_property, lru_cache

import numpy as np
import shapely

from plotkit.formats.svg.artwork import TOLERANCE, reading
from plotkit.formats.svg.document import Document
from plotkit.formats.svg.ink import as_outline, covers_page, is_filled
from plotkit.formats.svg.painted import Colors, has_paint, painted
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.regions import enclosed, polygons
from plotkit.geometry.strokes import Bounds, Strokes, join_consecutive

# How far in from the page's edge a background is looked for, and how much of the way round.
_RIM, _ALL_ROUND = 0.025, 0.85


class SvgRegion:
    def __init__(self, content: bytes, source: str) -> None:
        self._source = source
        with reading(source):
            self._walk = Walk(Document(content), TOLERANCE / 10)
        self._notes = self._walk.notes.sentences()

    def warnings(self, is_painted: bool) -> list[str]:
        """Painting may find more to say, so ask after that."""
        notes = self._walk.notes.sentences() if is_painted else self._notes
        return [f"{self._source}: {note}" for note in notes]

    def page(self, area: shapely.Geometry) -> Bounds:
        width, height = self._walk.page.size or (max(area.bounds[2], 1), max(area.bounds[3], 1))
        return 0, 0, width, height

    @cached_property
    def nested(self) -> shapely.Geometry:
        """The area inside its closed or filled shapes. One wholly inside another is a hole."""
        walk = self._walk
        with reading(self._source):
            shapes = [
                s for s in walk.shapes if not (is_filled(s) and covers_page(s, walk.page.size))
            ]
            shapes = shapes or walk.shapes
            lines = Strokes.of(line for s in shapes if not is_filled(s) for line in s.lines)
            loops = [line for line in join_consecutive(lines) if np.allclose(line[0], line[-1])]
            fills = [line for s in shapes if is_filled(s) for line in as_outline(s).lines]
            return enclosed(loops + fills)

    @property
    def has_paint(self) -> bool:
        """Whether it is a picture in areas, and not a plotter's drawing in thin lines."""
        return has_paint(self._walk)

    @cached_property
    def colors(self) -> Colors:
        with reading(self._source):
            return painted(self._walk)

    @cached_property
    def painted(self) -> shapely.Geometry:
        """Without a coloured background, if there are other colours on it."""
        with reading(self._source):
            shapes = [area for area in self.colors.values() if not self._is_background(area)]
            return _together(shapes or list(self.colors.values()))

    def _is_background(self, area: shapely.Geometry) -> bool:
        """Whether it runs all round the page."""
        if not (size := self._walk.page.size):
            return False
        rim = shapely.box(0, 0, *size).buffer(-_RIM * min(size)).exterior
        return bool((area & rim).length > _ALL_ROUND * rim.length)


@lru_cache(maxsize=2)
def read_region(content: bytes, source: str) -> SvgRegion:
    return SvgRegion(content, source)


def _together(areas: list[shapely.Geometry]) -> shapely.Geometry:
    return areas[0] if len(areas) == 1 else polygons(shapely.union_all(areas))
