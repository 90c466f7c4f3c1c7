"""An SVG as a region to fill: what it looks like, or what its outlines enclose."""

from functools import cached_property, lru_cache

import numpy as np
import shapely

from plotkit.formats.svg.artwork import TOLERANCE, reading
from plotkit.formats.svg.document import Document
from plotkit.formats.svg.ink import as_outline, covers_page, is_filled
from plotkit.formats.svg.logo.hairlines import Hairlines, find_hairlines, has_paint
from plotkit.formats.svg.logo.picture import Painting, PenIn
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.color.flat import Look
from plotkit.geometry.regions import enclosed
from plotkit.geometry.strokes import Bounds, Strokes, join_consecutive


class SvgRegion:
    def __init__(self, content: bytes, source: str) -> None:
        self._source = source
        with reading(source):
            self._walk = Walk(Document(content, source), TOLERANCE / 10)
        self._notes = self._walk.notes.sentences()

    def warnings(self, is_painted: bool) -> list[str]:
        if not is_painted:
            return [f"{self._source}: {note}" for note in self._notes]
        if self._hairlines or not self._picture.plain.linked_pictures:
            return []
        return [
            f"{self._source} links to a picture in another file. As on a web page, the link is "
            "not followed. To draw that picture too, embed it."
        ]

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

    def look(self, pen_in: PenIn, in_colors: bool) -> Look:
        """In colours, a background counts as one of them."""
        with reading(self._source):
            if self._hairlines:
                return self._hairlines.look(pen_in(self._hairlines.bounds))
            return self._picture.look(pen_in, in_colors)

    @cached_property
    def _hairlines(self) -> Hairlines | None:
        return find_hairlines(self._walk)

    @cached_property
    def _picture(self) -> Painting:
        return Painting(self._walk, self._source)


@lru_cache(maxsize=2)
def read_region(content: bytes, source: str) -> SvgRegion:
    return SvgRegion(content, source)
