"""Find each element's scope, which is its style and coordinates, and place it on the page in mm.

The walk, the clips and the logo code all descend the tree by these steps. They also share the rules
here for which children are shown, and for following a <use>.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.formats.svg.document import SVG, Document, Notes, get_tag
from plotkit.formats.svg.paths import Dashes, Polylines, check_points
from plotkit.formats.svg.shapes import SHAPES, Geometry
from plotkit.formats.svg.styles import Cascade, Style, get_font_size
from plotkit.formats.svg.transforms import (
    CSS_TRANSFORMS,
    Matrix,
    Rectangle,
    parse_css_transform,
    parse_position,
    parse_transform,
    translate,
)
from plotkit.formats.svg.values import LARGEST, Units, measure_diagonal, split_words
from plotkit.formats.svg.viewports import fit_view_box
from plotkit.geometry.strokes import Points, Strokes, find_bounds

#: A pen cannot draw these elements. Each maps to the kind of its warning.
UNDRAWABLE = {"text": "text", "flowRoot": "text", "image": "image", "foreignObject": "embedded"}
DRAWN = {*SHAPES, *UNDRAWABLE, "svg", "g", "a", "switch", "symbol", "use"}

_MOST_COPIES = 2_000_000
_EXTENSIONS = {"http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"}
_ANIMATIONS = {"animate", "animateColor", "animateMotion", "animateTransform", "set", "discard"}
# A point more than this many mm from the origin is taken for a fault.
_FARTHEST = 1e9


class Scope(NamedTuple):
    """The coordinates, units and style that apply inside an element."""

    #: This maps the element's coordinates to mm on the page.
    matrix: Matrix
    units: Units
    style: Style
    #: Inside a <use>, this is the element that it copies.
    copied: Element | None = None

    @property
    def stroke_width(self) -> float:
        return _parse_stroke_width(self.style.get("stroke-width", "1"), self.units)


class Scopes:
    """Derives each element's scope from its parent's, and reads its geometry in that scope."""

    def __init__(
        self, document: Document, cascade: Cascade, notes: Notes, tolerance: float, as_driver: bool
    ) -> None:
        self.document, self.cascade, self.notes = document, cascade, notes
        self.tolerance, self._as_driver = tolerance, as_driver
        self.copies = Copies(document, notes)
        self.has_curves = False
        self._points = 0
        self._boxes: dict[object, Rectangle] = {}

    def apply_style(self, element: Element, parent: Scope, use: Element | None = None) -> Scope:
        """Return a scope with the element's style, but still in its parent's coordinates."""
        if use is not None:
            parent = parent._replace(copied=element)
        return replace_style(
            parent, self.cascade.compute_style(element, parent.style, parent.copied)
        )

    def apply_transform(self, element: Element, scope: Scope) -> Scope:
        """Move a styled scope into the coordinates of the element's own geometry and clip."""
        matrix = scope.matrix
        if "transform" in element.attrib or not scope.style.keys().isdisjoint(CSS_TRANSFORMS):
            box = self.measure_box(element, scope, scope.style.get("transform-box", "view-box"))
            matrix @= self.read_transform(element, scope, box)
        if get_tag(element) == "use":
            matrix @= translate(*self.read_geometry(element, scope).read_point("x", "y"))
        return scope if matrix is scope.matrix else scope._replace(matrix=matrix)

    def read_transform(
        self, element: Element, scope: Scope, box: Rectangle, origin: str = ""
    ) -> Matrix:
        """Combine the element's CSS transforms and its attribute, about their origin in `box`."""
        matrix = Matrix()
        if not scope.style.keys().isdisjoint(CSS_TRANSFORMS):
            matrix, flat = parse_css_transform(scope.style, scope.units, box.size)
            if not flat:
                self.notes.add_place(element, "unsupported", "perspective")
        if "transform" not in scope.style:
            try:
                matrix @= parse_transform(element.get("transform", ""))
            except ValueError:
                self.notes.add_place(element, "invalid", "transform")
        if not all(abs(part) < LARGEST for part in scope.matrix @ matrix):
            self.notes.add_place(element, "invalid", "transform")
            return Matrix()
        if origin := scope.style.get("transform-origin", origin):
            return matrix.move_origin(*parse_position(split_words(origin)[:2], scope.units, box))
        return matrix.move_origin(box.x, box.y)

    def open_viewport(
        self, element: Element, scope: Scope, use: Element | None
    ) -> tuple[Rectangle, Scope]:
        """Return the window that a nested <svg> or a <symbol> opens, and the scope inside it."""
        # Browsers read the window from attributes alone, and not from CSS.
        sources = [
            Geometry(source, {}, scope.units, self.notes)
            for source in (use, element)
            if source is not None
        ]

        def read_side(name: str, whole: float) -> float:
            given = (source.read_length(name) for source in sources)
            return next((length for length in given if length is not None), whole)

        width, height = scope.units.viewport
        window = Rectangle(
            *sources[-1].read_point("x", "y"),
            read_side("width", width),
            read_side("height", height),
        )
        fit, size = fit_view_box(element, window.size, self.notes)
        matrix = scope.matrix @ translate(window.x, window.y) @ fit
        return window, scope._replace(matrix=matrix, units=scope.units._replace(viewport=size))

    def place_lines(self, element: Element, scope: Scope) -> list[Points]:
        """Return a shape's strokes on the page, up to any point that lies absurdly far out."""
        tolerance = self.tolerance / scope.matrix.stretch
        points, offsets, is_curved = self.read_geometry(element, scope).flatten(
            tolerance, self._as_driver
        )
        self.has_curves |= is_curved
        self._count_points(points)
        points = scope.matrix.apply(points)
        if np.abs(points).max(initial=0) < _FARTHEST:
            return Polylines(points, offsets).split_lines()
        self.notes.add_place(element, "broken", f"<{get_tag(element)}>")
        end = int((np.abs(points) < _FARTHEST).all(axis=1).argmin())
        near = Polylines(points[:end], [*(offset for offset in offsets if offset < end), end])
        return [line for line in near.split_lines() if len(line) > 1]

    def read_dashes(self, element: Element, scope: Scope, unit: float = 1) -> Dashes | None:
        """Read a shape's dashes in its own coordinates, in which each length counts `unit`."""
        if (given := scope.style.get("stroke-dasharray", "none")) == "none":
            return None
        texts = [scope.style.get("stroke-dashoffset", "0"), *split_words(given.replace(",", " "))]
        try:
            offset, *pattern = (
                scope.units.parse_length(x, measure_diagonal(scope.units.viewport)) for x in texts
            )
            if (stated := float(element.get("pathLength") or 0)) > 0:
                back = scope.matrix.inverse
                lines = Strokes.of(map(back.apply, self.place_lines(element, scope)))
                unit = float(lines.steps.sum()) / stated
        except ValueError:
            self.notes.add_place(element, "invalid", "stroke-dasharray")
            return None
        pattern *= 1 + len(pattern) % 2
        if not any(pattern[1::2]) or min(pattern) < 0 or not unit:
            return None
        return Dashes(tuple(length * unit for length in pattern), offset * unit)

    def place_strokes(self, strokes: Strokes, scope: Scope) -> Strokes | None:
        """Place many shapes' strokes on the page at once, or return None if any is too far out."""
        points = scope.matrix.apply(strokes.points)
        if not np.abs(points).max() < _FARTHEST:
            return None
        self._count_points(points)
        return strokes.moved(points)

    def measure_box(self, element: Element, scope: Scope, kind: str) -> Rectangle:
        """Measure one of CSS's reference boxes, in the element's own coordinates."""
        if kind == "view-box":
            return Rectangle(0, 0, *scope.units.viewport)
        # Measuring at the size on the page makes curves as fine as they will be drawn.
        zoom = scope.matrix.stretch
        stroked = kind not in ("fill-box", "content-box")
        key = element, id(scope.style), scope.units, zoom, stroked
        if key not in self._boxes:
            zoomed = scope._replace(matrix=Matrix(a=zoom, d=zoom))
            parts = self._gather_extent(element, zoomed, None, stroked) or [np.zeros((1, 2))]
            left, top, right, bottom = find_bounds(np.concatenate(parts) / zoom)
            self._boxes[key] = Rectangle(left, top, right - left, bottom - top)
        return self._boxes[key]

    def _count_points(self, points: Points) -> None:
        self._points += len(points)
        check_points(self._points)

    def _gather_extent(
        self, element: Element, scope: Scope, use: Element | None, stroked: bool
    ) -> list[Points]:
        """Gather points that span everything in an element, ignoring its clips."""
        tag = get_tag(element)
        if tag in SHAPES:
            lines = self.place_lines(element, scope)
            if not stroked or scope.style.get("stroke", "none") == "none":
                return lines
            reach = scope.stroke_width * scope.matrix.scale / 2
            return [line + offset for line in lines for offset in (-reach, reach)]
        if tag == "image":
            geometry = self.read_geometry(element, scope)
            box = Rectangle(*geometry.read_point("x", "y"), *geometry.read_point("width", "height"))
            return [scope.matrix.apply(box.corners())]
        if tag in ("svg", "symbol"):
            _, scope = self.open_viewport(element, scope, use)
        parts: list[Points] = []

        def measure(child: Element, via: Element | None = None) -> None:
            inner = self.apply_style(child, scope, via)
            if get_tag(child) in DRAWN and inner.style.get("display") != "none":
                parts.extend(
                    self._gather_extent(child, self.apply_transform(child, inner), via, stroked)
                )

        if tag == "use":
            self.copies.follow(element, measure)
        else:
            for child in list_shown_children(element):
                measure(child)
        return parts

    def read_geometry(self, element: Element, scope: Scope) -> Geometry:
        return Geometry(element, scope.style, scope.units, self.notes)


class Copies:
    """Follows <use> elements, except round a loop. Raises ValueError if they copy too much."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self._document, self._notes = document, notes
        self._open: list[Element] = []
        self._sizes: dict[Element, int] = {}
        self._made = 0
        uses = (element for element in document.root.iter() if get_tag(element) == "use")
        self._check_limit(sum(map(self._count_elements, uses)))

    def follow(self, use: Element, visit: Callable[[Element, Element], object]) -> None:
        """Call `visit` with the element that is copied and with the <use> itself."""
        target = self._document.find_copied(use)
        if target is None:
            self._notes.count("linked")
        elif any(self._contains(target, outer) for outer in (use, *self._open)):
            self._notes.add_place(use, "loop", "<use>")
        elif passes_conditions(target):
            self.count(1 + len(target))
            self._open.append(use)
            visit(target, use)
            self._open.pop()

    def count(self, copies: int) -> None:
        """Count copies as they are made, since loops and clips can exceed the first estimate."""
        self._made += copies
        self._check_limit(self._made)

    def _contains(self, outer: Element, inner: Element | None) -> bool:
        while inner is not None and inner is not outer:
            inner = self._document.get_parent(inner)
        return inner is not None

    def _count_elements(self, element: Element) -> int:
        """Count the elements that this one comes to once its copies are expanded."""
        if element not in self._sizes:
            self._sizes[element] = 0  # A loop back to this element adds nothing.
            inside = list(element)
            target = self._document.find_copied(element) if get_tag(element) == "use" else None
            if target is not None and not self._contains(target, element):
                inside.append(target)
            self._sizes[element] = 1 + sum(map(self._count_elements, inside))
        return self._sizes[element]

    @staticmethod
    def _check_limit(copies: int) -> None:
        if copies > _MOST_COPIES:
            raise ValueError(f"its <use> elements and clips make over {_MOST_COPIES:,} copies")


def replace_style(scope: Scope, style: Style) -> Scope:
    units = scope.units
    if (size := get_font_size(style)) != units.font_size:
        units = units._replace(font_size=size)
    return Scope(scope.matrix, units, style, scope.copied)


def list_shown_children(element: Element) -> list[Element]:
    """List the children that are drawn. A <symbol> is not, since only a <use> shows one."""
    children = [
        child
        for child in element
        if (tag := get_tag(child)) in DRAWN and tag != "symbol" and passes_conditions(child)
    ]
    return children[:1] if get_tag(element) == "switch" else children


def passes_conditions(element: Element) -> bool:
    if (extensions := element.get("requiredExtensions")) is not None:
        needed = set(extensions.split())
        if not needed or not needed <= _EXTENSIONS:
            return False
    return "systemLanguage" not in element.attrib or is_for_english(element)


def is_for_english(element: Element) -> bool:
    languages = element.get("systemLanguage", "en").lower().split(",")
    return any(language.strip().partition("-")[0] == "en" for language in languages)


def note_whole_file(document: Document, notes: Notes) -> None:
    """Warn of scripts, animation and the like, which can act from anywhere in the file."""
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


@lru_cache(maxsize=256)
def _parse_stroke_width(text: str, units: Units) -> float:
    return units.parse_length(text, measure_diagonal(units.viewport))
