"""Read an SVG as a region to fill: either what it looks like, or what its outlines enclose.

A drawing of nothing but thin outlines, or hairlines, such as one made for a cutter, stands for the
areas inside them. Any other file is painted and traced.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from plotkit.formats.svg.artwork import TOLERANCE, covers_page, explain_faults, outline_fill
from plotkit.formats.svg.document import Document
from plotkit.formats.svg.logo.picture import Painting, PenIn
from plotkit.formats.svg.styles import read_paint
from plotkit.formats.svg.values import BLACK
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.geometry.areas import enclose_area, keep_polygons
from plotkit.geometry.color import Look, is_white
from plotkit.geometry.strokes import Bounds, Strokes, find_bounds, join_consecutive, norm

# A hairline's width is at most this share of the drawing's size.
_HAIRLINE = 0.018
# An outline counts as closed if its gap is under this share of its length.
_UNCLOSED = 0.08
# A line that encloses nothing becomes a band this many pens wide, which is left bare if it lies
# inside an outline.
_GROOVE = 1.5
# A file with any of these warnings shows more than its outlines.
_PAINTED = ("text", "image", "marker", "mask", "filter")


class SvgRegion:
    """An SVG that is used as a region."""

    def __init__(self, content: bytes, source: str) -> None:
        self._source = source
        with explain_faults(source):
            self._walk = Walk(Document(content, source), TOLERANCE / 10)
        self._notes = self._walk.notes.write_sentences()

    def list_warnings(self, is_painted: bool) -> list[str]:
        if not is_painted:
            return [f"{self._source}: {note}" for note in self._notes]
        if self._hairlines or not self._picture.plain.linked_pictures:
            return []
        return [
            f"{self._source} links to a picture in another file. As on a web page, the link is "
            "not followed. To draw that picture too, embed it."
        ]

    def find_page(self, area: shapely.Geometry) -> Bounds:
        width, height = self._walk.page.size or (max(area.bounds[2], 1), max(area.bounds[3], 1))
        return 0, 0, width, height

    @cached_property
    def nested(self) -> shapely.Geometry:
        """The area inside its closed or filled shapes. One wholly inside another is a hole."""
        walk = self._walk
        with explain_faults(self._source):
            shapes = [
                s for s in walk.shapes if not (s.is_filled and covers_page(s, walk.page.size))
            ]
            shapes = shapes or walk.shapes
            lines = Strokes.of(line for s in shapes if not s.is_filled for line in s.lines)
            loops = [line for line in join_consecutive(lines) if np.allclose(line[0], line[-1])]
            fills = [line for s in shapes if s.is_filled for line in outline_fill(s).lines]
            return enclose_area(loops + fills)

    @property
    def has_paint(self) -> bool:
        """Whether the file is a picture in areas, and not a plotter's drawing in thin lines."""
        walk = self._walk
        widest = _HAIRLINE * max(walk.page.size or (0,))
        shapes = [shape for shape in walk.shapes if not covers_page(shape, walk.page.size)]
        if not shapes:
            return "text" in walk.notes or "image" in walk.notes
        return any(
            _read_ink(shape, "fill", walk)
            or (shape.stroke_width > widest and _read_ink(shape, "stroke", walk))
            for shape in shapes
        )

    def trace_look(self, pen_in: PenIn, in_colors: bool) -> Look:
        """Trace what the file shows. With `in_colors`, a background counts as a colour."""
        with explain_faults(self._source):
            if self._hairlines:
                return self._hairlines.trace_look(pen_in(self._hairlines.bounds))
            return self._picture.trace_look(pen_in, in_colors)

    @cached_property
    def _hairlines(self) -> "_Hairlines | None":
        return _find_hairlines(self._walk)

    @cached_property
    def _picture(self) -> Painting:
        return Painting(self._walk, self._source)


@lru_cache(maxsize=2)
def read_region(content: bytes, source: str) -> SvgRegion:
    return SvgRegion(content, source)


@dataclass(frozen=True)
class _Hairlines:
    """The closed and the open lines of a drawing in thin outlines, by colour."""

    loops: dict[str, Strokes]
    open_lines: dict[str, Strokes]

    @property
    def bounds(self) -> Bounds:
        return find_bounds(
            Strokes.concatenate([*self.loops.values(), *self.open_lines.values()]).points
        )

    def trace_look(self, pen: float) -> Look:
        def find_area(*colors: str) -> shapely.Geometry:
            insides = enclose_area(loop for color in colors for loop in self.loops[color])
            lines = [line for color in colors for line in self.open_lines[color]]
            grooves = shapely.MultiLineString(lines).buffer(_GROOVE * pen / 2, quad_segs=4)
            return keep_polygons(insides ^ grooves) if lines else insides

        # The smaller of two areas lies on top, so that the larger cannot hide it.
        areas = sorted(((find_area(x), x) for x in self.loops), key=lambda pair: pair[0].area)
        colors: dict[str, shapely.Geometry] = {}
        for area, color in areas:
            if (shown := keep_polygons(area - shapely.union_all([*colors.values()]))).area:
                colors[color] = shown
        return Look(find_area(*self.loops), colors, is_outlined=True)


def _find_hairlines(walk: Walk) -> _Hairlines | None:
    """Return the file's outlines, or None unless thin outlines are all that it shows."""
    shapes = [shape for shape in walk.shapes if not _is_paper(shape, walk)]
    inks = {shape: _read_ink(shape, "stroke", walk) for shape in shapes}
    if any(kind in walk.notes for kind in _PAINTED) or any(
        _read_ink(x, "fill", walk) for x in shapes
    ):
        return None
    stroked = [shape for shape in shapes if inks[shape]]
    if not stroked and any(_is_painted(shape, "fill", walk) for shape in shapes):
        return None
    stroked = stroked or [shape for shape in shapes if _is_painted(shape, "stroke", walk)]
    outlined = stroked or [shape for shape in shapes if shape.style.get("fill") == "none"]
    if not outlined or any(shape.dashes for shape in outlined):
        return None
    by_color: dict[str, list[Shape]] = {}
    for shape in outlined:
        by_color.setdefault(inks[shape] or BLACK, []).append(shape)
    found = _Hairlines({}, {})
    for color, own in by_color.items():
        paths = join_consecutive(Strokes.of(line for shape in own for line in shape.lines))
        # An outline often misses its start by too little to show.
        is_loop = norm(paths.ends - paths.starts) < _UNCLOSED * paths.lengths
        found.loops[color] = paths.take(is_loop)
        found.open_lines[color] = paths.take(~is_loop & (paths.sizes > 1))
    loops = Strokes.concatenate(found.loops.values())
    if not len(loops):
        return None
    size = np.ptp(np.reshape(found.bounds, (2, 2)), axis=0).max()
    is_thin = all(shape.stroke_width <= _HAIRLINE * size for shape in stroked)
    # A single closed line with no stated width is meant as an outline, however wide it is.
    is_plain = len(loops) == 1 and not any(map(len, found.open_lines.values()))
    is_plain = is_plain and not any("stroke-width" in shape.style for shape in outlined)
    return found if (is_thin or is_plain) and enclose_area(loops).area else None


def _is_paper(shape: Shape, walk: Walk) -> bool:
    is_blank = not _read_ink(shape, "fill", walk) and not _read_ink(shape, "stroke", walk)
    return is_blank and _is_painted(shape, "fill", walk) and covers_page(shape, walk.page.size)


def _is_painted(shape: Shape, name: str, walk: Walk) -> bool:
    """Say whether a shape's `stroke` or `fill` shows, even if only in white."""
    has_extent = (
        shape.stroke_width > 0 if name == "stroke" else any(len(x) > 2 for x in shape.lines)
    )
    return has_extent and read_paint(shape.style, name, walk.document) is not None


def _read_ink(shape: Shape, name: str, walk: Walk) -> str | None:
    """Give the colour of a shape's `stroke` or `fill`, unless that is white or does not show."""
    paint = read_paint(shape.style, name, walk.document) if _is_painted(shape, name, walk) else None
    return paint.color if paint and not is_white(paint.color) else None
