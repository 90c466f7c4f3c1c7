"""Each element's own coordinates, and its geometry in mm on the page."""

from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.formats.svg.css.lengths import LARGEST, Units, diagonal, words
from plotkit.formats.svg.css.style import Cascade, Style, font_size
from plotkit.formats.svg.css.transforms import (
    CSS_TRANSFORMS,
    Box,
    Matrix,
    attribute_matrix,
    css_matrix,
    position,
    shift,
)
from plotkit.formats.svg.document import Document, tag_of
from plotkit.formats.svg.notes import Notes
from plotkit.formats.svg.outlines.curves import Outline, check_points
from plotkit.formats.svg.outlines.shapes import SHAPES, Geometry
from plotkit.formats.svg.structure import DRAWN, Copies, shown_children
from plotkit.formats.svg.viewports import view
from plotkit.geometry.strokes import Points, Strokes, bounds

_FARTHEST = 1e9


class Frame(NamedTuple):
    """What holds inside an element."""

    #: From its coordinates to the page's.
    matrix: Matrix
    units: Units
    style: Style
    #: The element that the nearest <use> around it copies.
    copied: Element | None = None

    @property
    def stroke_width(self) -> float:
        return _stroke_width(self.style.get("stroke-width", "1"), self.units)


class Frames:
    def __init__(
        self, document: Document, cascade: Cascade, notes: Notes, tolerance: float, as_driver: bool
    ) -> None:
        self.document, self.cascade, self.notes = document, cascade, notes
        self.tolerance, self._as_driver = tolerance, as_driver
        self.copies = Copies(document, notes)
        self.has_curves = False
        self._points = 0
        self._boxes: dict[object, Box] = {}

    def styled(self, element: Element, parent: Frame, use: Element | None = None) -> Frame:
        """With the element's style, but still in its parent's coordinates."""
        if use is not None:
            parent = parent._replace(copied=element)
        return with_style(parent, self.cascade.style(element, parent.style, parent.copied))

    def transformed(self, element: Element, frame: Frame) -> Frame:
        """From a styled frame to the one that the element's own geometry and clip are in."""
        matrix = frame.matrix
        if "transform" in element.attrib or not frame.style.keys().isdisjoint(CSS_TRANSFORMS):
            box = self.box(element, frame, frame.style.get("transform-box", "view-box"))
            matrix @= self.transform(element, frame, box)
        if tag_of(element) == "use":
            matrix @= shift(*self._geometry(element, frame).point("x", "y"))
        return frame if matrix is frame.matrix else frame._replace(matrix=matrix)

    def transform(self, element: Element, frame: Frame, box: Box, origin: str = "") -> Matrix:
        matrix = Matrix()
        if not frame.style.keys().isdisjoint(CSS_TRANSFORMS):
            matrix, flat = css_matrix(frame.style, frame.units, box.size)
            if not flat:
                self.notes.at(element, "unsupported", "perspective")
        if "transform" not in frame.style:
            try:
                matrix @= attribute_matrix(element.get("transform", ""))
            except ValueError:
                self.notes.at(element, "invalid", "transform")
        if not all(abs(part) < LARGEST for part in frame.matrix @ matrix):
            self.notes.at(element, "invalid", "transform")
            return Matrix()
        if origin := frame.style.get("transform-origin", origin):
            return matrix.about(*position(words(origin)[:2], frame.units, box))
        return matrix.about(box.x, box.y)

    def viewport(self, element: Element, frame: Frame, use: Element | None) -> tuple[Box, Frame]:
        """The window that a nested <svg> or a <symbol> opens, and the frame inside it."""
        # Browsers take these from attributes alone.
        sources = [
            Geometry(source, {}, frame.units, self.notes)
            for source in (use, element)
            if source is not None
        ]

        def side(name: str, whole: float) -> float:
            given = (source.given(name) for source in sources)
            return next((length for length in given if length is not None), whole)

        width, height = frame.units.viewport
        window = Box(*sources[-1].point("x", "y"), side("width", width), side("height", height))
        fit, size = view(element, window.size, self.notes)
        matrix = frame.matrix @ shift(window.x, window.y) @ fit
        return window, frame._replace(matrix=matrix, units=frame.units._replace(viewport=size))

    def lines(self, element: Element, frame: Frame) -> list[Points]:
        """A shape's strokes on the page."""
        tolerance = self.tolerance / frame.matrix.stretch
        points, offsets, is_curved = self._geometry(element, frame).outline(
            tolerance, self._as_driver
        )
        self.has_curves |= is_curved
        self._points += len(points)
        check_points(self._points)
        points = frame.matrix.apply(points)
        if np.abs(points).max(initial=0) < _FARTHEST:
            return Outline(points, offsets).lines()
        self.notes.at(element, "broken", f"<{tag_of(element)}>")
        end = int((np.abs(points) < _FARTHEST).all(axis=1).argmin())
        near = Outline(points[:end], [*(offset for offset in offsets if offset < end), end])
        return [line for line in near.lines() if len(line) > 1]

    def placed(self, strokes: Strokes, frame: Frame) -> Strokes | None:
        """Many shapes' strokes on the page, or None if any lies too far out."""
        points = frame.matrix.apply(strokes.points)
        if not np.abs(points).max() < _FARTHEST:
            return None
        self._points += len(points)
        check_points(self._points)
        return strokes.moved(points)

    def box(self, element: Element, frame: Frame, kind: str) -> Box:
        """One of CSS's reference boxes, in the element's own coordinates."""
        if kind == "view-box":
            return Box(0, 0, *frame.units.viewport)
        # Measuring at the size on the page makes curves as fine as they will be drawn.
        zoom = frame.matrix.stretch
        stroked = kind not in ("fill-box", "content-box")
        key = element, id(frame.style), frame.units, zoom, stroked
        if key not in self._boxes:
            zoomed = frame._replace(matrix=Matrix(a=zoom, d=zoom))
            parts = self._extent(element, zoomed, None, stroked) or [np.zeros((1, 2))]
            left, top, right, bottom = bounds(np.concatenate(parts) / zoom)
            self._boxes[key] = Box(left, top, right - left, bottom - top)
        return self._boxes[key]

    def _extent(
        self, element: Element, frame: Frame, use: Element | None, stroked: bool
    ) -> list[Points]:
        """Points that span all that an element holds, clipped or not."""
        tag = tag_of(element)
        if tag in SHAPES:
            lines = self.lines(element, frame)
            if not stroked or frame.style.get("stroke", "none") == "none":
                return lines
            reach = frame.stroke_width * frame.matrix.scale / 2
            return [line + offset for line in lines for offset in (-reach, reach)]
        if tag == "image":
            geometry = self._geometry(element, frame)
            box = Box(*geometry.point("x", "y"), *geometry.point("width", "height"))
            return [frame.matrix.apply(box.corners())]
        if tag in ("svg", "symbol"):
            _, frame = self.viewport(element, frame, use)
        parts: list[Points] = []

        def measure(child: Element, via: Element | None = None) -> None:
            inner = self.styled(child, frame, via)
            if tag_of(child) in DRAWN and inner.style.get("display") != "none":
                parts.extend(self._extent(child, self.transformed(child, inner), via, stroked))

        if tag == "use":
            self.copies.follow(element, measure)
        else:
            for child in shown_children(element):
                measure(child)
        return parts

    def _geometry(self, element: Element, frame: Frame) -> Geometry:
        return Geometry(element, frame.style, frame.units, self.notes)


@lru_cache(maxsize=256)
def _stroke_width(text: str, units: Units) -> float:
    return units.length(text, diagonal(units.viewport))


def with_style(frame: Frame, style: Style) -> Frame:
    units = frame.units
    if (size := font_size(style)) != units.font_size:
        units = units._replace(font_size=size)
    return Frame(frame.matrix, units, style, frame.copied)
