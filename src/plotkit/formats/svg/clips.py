"""The area of the page that an element's `clip-path` lets it show in."""

from xml.etree.ElementTree import Element

import shapely

from plotkit.formats.svg.css.lengths import words
from plotkit.formats.svg.css.properties import BOXES
from plotkit.formats.svg.css.transforms import Matrix
from plotkit.formats.svg.document import tag_of, url_in
from plotkit.formats.svg.frames import Frame, Frames, with_style
from plotkit.formats.svg.outlines.areas import Clips, filled_area, union, within
from plotkit.formats.svg.outlines.basic_shapes import basic_shape
from plotkit.formats.svg.outlines.shapes import SHAPES
from plotkit.formats.svg.structure import shown_children

_BOXES = BOXES | {"padding-box", "margin-box"}
# Each costs as much as many plain copies, and clips of clips multiply.
_COPIES_PER_CLIP = 20


class _HoldsTextError(Exception):
    """Only the font could tell what such a clip path lets through."""


class Clipper:
    def __init__(self, frames: Frames) -> None:
        self._frames, self._notes = frames, frames.notes
        self._open: list[Element] = []
        self._areas: dict[object, shapely.Geometry] = {}

    def clips(self, element: Element, frame: Frame) -> Clips:
        """`frame` is the element's own."""
        return self._clips(frame.style.get("clip-path", "none"), element, frame)

    def _clips(self, value: str, element: Element, frame: Frame) -> Clips:
        if value == "none":
            return ()
        if (url := url_in(value)) is None:
            return self._css_shape(value, element, frame)
        clip = self._frames.document.find(url)
        if clip is None or tag_of(clip) != "clipPath":
            self._notes.at(element, "invalid", "clip-path")
            return ()
        if clip in self._open:
            self._notes.at(clip, "loop", "<clipPath>")
            return ()
        inside = with_style(frame._replace(copied=None), self._frames.cascade.style_in_place(clip))
        if inside.style.get("display") == "none":
            return ()
        self._open.append(clip)
        try:
            area = self._area(clip, inside, element, frame)
            return area, *self._clips(inside.style.get("clip-path", "none"), element, frame)
        except _HoldsTextError:
            self._notes.count("text clip")
            return ()
        finally:
            self._open.pop()

    def _area(
        self, clip: Element, inside: Frame, element: Element, frame: Frame
    ) -> shapely.Geometry:
        inside = self._frames.transformed(clip, inside)
        if clip.get("clipPathUnits") == "objectBoundingBox":
            x, y, width, height = self._frames.box(element, frame, "fill-box")
            inside = inside._replace(matrix=inside.matrix @ Matrix(width, 0, 0, height, x, y))
        key = clip, inside.matrix, inside.units
        if key not in self._areas:
            self._frames.copies.count(_COPIES_PER_CLIP)
            self._areas[key] = union(self._part(child, inside) for child in shown_children(clip))
        return self._areas[key]

    def _part(self, child: Element, parent: Frame, use: Element | None = None) -> shapely.Geometry:
        """Only shapes, text and direct copies of them count, whatever their paint."""
        frame = self._frames.styled(child, parent, use)
        if frame.style.get("display") == "none":
            return shapely.Polygon()
        frame = self._frames.transformed(child, frame)
        tag, visible = tag_of(child), frame.style.get("visibility", "visible") == "visible"
        areas = []
        if tag == "use" and use is None:
            self._frames.copies.follow(
                child, lambda target, via: areas.append(self._part(target, frame, via))
            )
        elif tag == "text" and visible:
            raise _HoldsTextError
        elif tag in SHAPES and visible:
            rule = frame.style.get("clip-rule", "nonzero")
            areas.append(filled_area(self._frames.lines(child, frame), rule))
        return within(areas[0], self.clips(child, frame)) if areas else shapely.Polygon()

    def _css_shape(self, value: str, element: Element, frame: Frame) -> Clips:
        parts = words(value)
        kind = next((part for part in parts if part in _BOXES), "stroke-box")
        box = self._frames.box(element, frame, kind)
        tolerance = self._frames.tolerance / frame.matrix.stretch
        try:
            (shape,) = [part for part in parts if part not in _BOXES] or ["inset(0)"]
            outline, rule = basic_shape(shape, box, frame.units, tolerance)
        except ValueError:
            self._notes.at(element, "unsupported", "clip-path")
            return ()
        return (filled_area([frame.matrix.apply(line) for line in outline.lines()], rule),)
