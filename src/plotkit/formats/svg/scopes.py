"""Which elements are drawn, and each one's own coordinates and geometry on the page."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.formats.svg.css.style import Cascade, Style, font_size
from plotkit.formats.svg.css.transforms import (
    CSS_TRANSFORMS,
    Matrix,
    Rectangle,
    attribute_matrix,
    css_matrix,
    position,
    shift,
)
from plotkit.formats.svg.css.values import LARGEST, Units, diagonal, words
from plotkit.formats.svg.document import SVG, Document, Notes, tag_of
from plotkit.formats.svg.paths import Dashes, Polylines, check_points
from plotkit.formats.svg.shapes import SHAPES, Geometry
from plotkit.formats.svg.viewports import view
from plotkit.geometry.strokes import Points, Strokes, bounds

# WAS formats.svg.structure:
# Which elements of an SVG's tree are drawn: conditions, switches and copies.

#: The note that each gets.
UNDRAWABLE = {"text": "text", "flowRoot": "text", "image": "image", "foreignObject": "embedded"}
DRAWN = {*SHAPES, *UNDRAWABLE, "svg", "g", "a", "switch", "symbol", "use"}

_MOST_COPIES = 2_000_000
_EXTENSIONS = {"http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"}
_ANIMATIONS = {"animate", "animateColor", "animateMotion", "animateTransform", "set", "discard"}


def is_for_english(element: Element) -> bool:
    languages = element.get("systemLanguage", "en").lower().split(",")
    return any(language.strip().partition("-")[0] == "en" for language in languages)


def passes_conditions(element: Element) -> bool:
    if (extensions := element.get("requiredExtensions")) is not None:
        needed = set(extensions.split())
        if not needed or not needed <= _EXTENSIONS:
            return False
    return "systemLanguage" not in element.attrib or is_for_english(element)


def shown_children(element: Element) -> list[Element]:
    """A symbol is not among them: only a <use> shows one."""
    children = [
        child
        for child in element
        if (tag := tag_of(child)) in DRAWN and tag != "symbol" and passes_conditions(child)
    ]
    return children[:1] if tag_of(element) == "switch" else children


def note_whole_file(document: Document, notes: Notes) -> None:
    """Note what can change a picture from anywhere in the file."""
    tags = {element.tag for element in document.root.iter()}
    names = {tag.rpartition("}")[2] for tag in tags}
    if tags & DRAWN:
        notes.count("namespace")
    if tags & {SVG + name for name in _ANIMATIONS}:
        notes.count("animation")
    if "script" in names or "onload" in document.root.attrib:
        notes.count("script")
    if "<?xml-stylesheet" in document.text or "{http://www.w3.org/1999/xhtml}link" in tags:
        notes.count("external style")


class Copies:
    """Follows <use> elements, but not round in a loop. Raises ValueError past the limit."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._document, self._notes = document, notes
        self._open: list[Element] = []
        self._weights: dict[Element, int] = {}
        self._made = 0
        uses = (element for element in document.root.iter() if tag_of(element) == "use")
        self._check(sum(map(self._weight, uses)))

    def follow(self, use: Element, visit: Callable[[Element, Element], object]) -> None:
        """Call `visit` with the element that is copied, and the <use>."""
        target = self._document.used_by(use)
        if target is None:
            self._notes.count("linked")
        elif any(self._holds(target, outer) for outer in (use, *self._open)):
            self._notes.at(use, "loop", "<use>")
        elif passes_conditions(target):
            self.count(1 + len(target))
            self._open.append(use)
            visit(target, use)
            self._open.pop()

    def count(self, copies: int) -> None:
        """Loops and clips can make more copies than could be foreseen."""
        self._made += copies
        self._check(self._made)

    def _holds(self, outer: Element, inner: Element | None) -> bool:
        while inner is not None and inner is not outer:
            inner = self._document.parent_of(inner)
        return inner is not None

    def _weight(self, element: Element) -> int:
        if element not in self._weights:
            self._weights[element] = 0  # What a loop back to it adds.
            inside = list(element)
            target = self._document.used_by(element) if tag_of(element) == "use" else None
            if target is not None and not self._holds(target, element):
                inside.append(target)
            self._weights[element] = 1 + sum(map(self._weight, inside))
        return self._weights[element]

    @staticmethod
    def _check(copies: int) -> None:
        if copies > _MOST_COPIES:
            raise ValueError(f"its <use> elements and clips make over {_MOST_COPIES:,} copies")


# WAS formats.svg.scopes:
# Each element's own coordinates, and its geometry in mm on the page.

_FARTHEST = 1e9


class Scope(NamedTuple):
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


class Scopes:
    def __init__(
        self, document: Document, cascade: Cascade, notes: Notes, tolerance: float, as_driver: bool
    ) -> None:
        self.document, self.cascade, self.notes = document, cascade, notes
        self.tolerance, self._as_driver = tolerance, as_driver
        self.copies = Copies(document, notes)
        self.has_curves = False
        self._points = 0
        self._boxes: dict[object, Rectangle] = {}

    def styled(self, element: Element, parent: Scope, use: Element | None = None) -> Scope:
        """With the element's style, but still in its parent's coordinates."""
        if use is not None:
            parent = parent._replace(copied=element)
        return with_style(parent, self.cascade.style(element, parent.style, parent.copied))

    def transformed(self, element: Element, scope: Scope) -> Scope:
        """From a styled scope to the one that the element's own geometry and clip are in."""
        matrix = scope.matrix
        if "transform" in element.attrib or not scope.style.keys().isdisjoint(CSS_TRANSFORMS):
            box = self.box(element, scope, scope.style.get("transform-box", "view-box"))
            matrix @= self.transform(element, scope, box)
        if tag_of(element) == "use":
            matrix @= shift(*self.geometry(element, scope).point("x", "y"))
        return scope if matrix is scope.matrix else scope._replace(matrix=matrix)

    def transform(self, element: Element, scope: Scope, box: Rectangle, origin: str = "") -> Matrix:
        matrix = Matrix()
        if not scope.style.keys().isdisjoint(CSS_TRANSFORMS):
            matrix, flat = css_matrix(scope.style, scope.units, box.size)
            if not flat:
                self.notes.at(element, "unsupported", "perspective")
        if "transform" not in scope.style:
            try:
                matrix @= attribute_matrix(element.get("transform", ""))
            except ValueError:
                self.notes.at(element, "invalid", "transform")
        if not all(abs(part) < LARGEST for part in scope.matrix @ matrix):
            self.notes.at(element, "invalid", "transform")
            return Matrix()
        if origin := scope.style.get("transform-origin", origin):
            return matrix.about(*position(words(origin)[:2], scope.units, box))
        return matrix.about(box.x, box.y)

    def viewport(
        self, element: Element, scope: Scope, use: Element | None
    ) -> tuple[Rectangle, Scope]:
        """The window that a nested <svg> or a <symbol> opens, and the scope inside it."""
        # Browsers take these from attributes alone.
        sources = [
            Geometry(source, {}, scope.units, self.notes)
            for source in (use, element)
            if source is not None
        ]

        def side(name: str, whole: float) -> float:
            given = (source.given(name) for source in sources)
            return next((length for length in given if length is not None), whole)

        width, height = scope.units.viewport
        window = Rectangle(
            *sources[-1].point("x", "y"), side("width", width), side("height", height)
        )
        fit, size = view(element, window.size, self.notes)
        matrix = scope.matrix @ shift(window.x, window.y) @ fit
        return window, scope._replace(matrix=matrix, units=scope.units._replace(viewport=size))

    def lines(self, element: Element, scope: Scope) -> list[Points]:
        """A shape's strokes on the page."""
        tolerance = self.tolerance / scope.matrix.stretch
        points, offsets, is_curved = self.geometry(element, scope).outline(
            tolerance, self._as_driver
        )
        self.has_curves |= is_curved
        self._points += len(points)
        check_points(self._points)
        points = scope.matrix.apply(points)
        if np.abs(points).max(initial=0) < _FARTHEST:
            return Polylines(points, offsets).lines()
        self.notes.at(element, "broken", f"<{tag_of(element)}>")
        end = int((np.abs(points) < _FARTHEST).all(axis=1).argmin())
        near = Polylines(points[:end], [*(offset for offset in offsets if offset < end), end])
        return [line for line in near.lines() if len(line) > 1]

    def dashes(self, element: Element, scope: Scope, unit: float = 1) -> Dashes | None:
        """Give a shape's dashes in its own coordinates, if its lengths are in `unit`s of those."""
        if (given := scope.style.get("stroke-dasharray", "none")) == "none":
            return None
        texts = [scope.style.get("stroke-dashoffset", "0"), *words(given.replace(",", " "))]
        try:
            offset, *pattern = (
                scope.units.length(x, diagonal(scope.units.viewport)) for x in texts
            )
            if (stated := float(element.get("pathLength") or 0)) > 0:
                back = scope.matrix.inverse
                lines = Strokes.of(map(back.apply, self.lines(element, scope)))
                unit = float(lines.steps.sum()) / stated
        except ValueError:
            self.notes.at(element, "invalid", "stroke-dasharray")
            return None
        pattern *= 1 + len(pattern) % 2
        if not any(pattern[1::2]) or min(pattern) < 0 or not unit:
            return None
        return Dashes(tuple(length * unit for length in pattern), offset * unit)

    def placed(self, strokes: Strokes, scope: Scope) -> Strokes | None:
        """Many shapes' strokes on the page, or None if any lies too far out."""
        points = scope.matrix.apply(strokes.points)
        if not np.abs(points).max() < _FARTHEST:
            return None
        self._points += len(points)
        check_points(self._points)
        return strokes.moved(points)

    def box(self, element: Element, scope: Scope, kind: str) -> Rectangle:
        """One of CSS's reference boxes, in the element's own coordinates."""
        if kind == "view-box":
            return Rectangle(0, 0, *scope.units.viewport)
        # Measuring at the size on the page makes curves as fine as they will be drawn.
        zoom = scope.matrix.stretch
        stroked = kind not in ("fill-box", "content-box")
        key = element, id(scope.style), scope.units, zoom, stroked
        if key not in self._boxes:
            zoomed = scope._replace(matrix=Matrix(a=zoom, d=zoom))
            parts = self._extent(element, zoomed, None, stroked) or [np.zeros((1, 2))]
            left, top, right, bottom = bounds(np.concatenate(parts) / zoom)
            self._boxes[key] = Rectangle(left, top, right - left, bottom - top)
        return self._boxes[key]

    def _extent(
        self, element: Element, scope: Scope, use: Element | None, stroked: bool
    ) -> list[Points]:
        """Points that span all that an element holds, clipped or not."""
        tag = tag_of(element)
        if tag in SHAPES:
            lines = self.lines(element, scope)
            if not stroked or scope.style.get("stroke", "none") == "none":
                return lines
            reach = scope.stroke_width * scope.matrix.scale / 2
            return [line + offset for line in lines for offset in (-reach, reach)]
        if tag == "image":
            geometry = self.geometry(element, scope)
            box = Rectangle(*geometry.point("x", "y"), *geometry.point("width", "height"))
            return [scope.matrix.apply(box.corners())]
        if tag in ("svg", "symbol"):
            _, scope = self.viewport(element, scope, use)
        parts: list[Points] = []

        def measure(child: Element, via: Element | None = None) -> None:
            inner = self.styled(child, scope, via)
            if tag_of(child) in DRAWN and inner.style.get("display") != "none":
                parts.extend(self._extent(child, self.transformed(child, inner), via, stroked))

        if tag == "use":
            self.copies.follow(element, measure)
        else:
            for child in shown_children(element):
                measure(child)
        return parts

    def geometry(self, element: Element, scope: Scope) -> Geometry:
        return Geometry(element, scope.style, scope.units, self.notes)


@lru_cache(maxsize=256)
def _stroke_width(text: str, units: Units) -> float:
    return units.length(text, diagonal(units.viewport))


def with_style(scope: Scope, style: Style) -> Scope:
    units = scope.units
    if (size := font_size(style)) != units.font_size:
        units = units._replace(font_size=size)
    return Scope(scope.matrix, units, style, scope.copied)
