"""The outline of one SVG element, and the area that it fills."""

import re
from collections.abc import Iterable
from functools import lru_cache
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from plotkit.formats.svg.css.properties import SIZES
from plotkit.formats.svg.css.style import Style, substitute
from plotkit.formats.svg.css.transforms import Rectangle, position
from plotkit.formats.svg.css.values import (
    FONT_MEASURE,
    LARGEST,
    Units,
    call,
    diagonal,
    leading_numbers,
    words,
)
from plotkit.formats.svg.document import Notes, tag_of
from plotkit.formats.svg.paths import MOST_CHORDS, Polylines, Tracer, read_path
from plotkit.geometry.cutting import clip
from plotkit.geometry.polygons import circle_sides, ring
from plotkit.geometry.strokes import Indices, Points, Strokes, bounds, close, cross

# WAS formats.svg.outlines.shapes:
# The outline of one SVG element, in its own coordinates.

SHAPES = {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"}
CSS_PATH = re.compile(r"""path\(\s*(?:(\w+)\s*,\s*)?["'](.*)["']\s*\)""", re.DOTALL | re.IGNORECASE)

_NOTHING = Polylines(np.empty((0, 2)), [0])
_ACROSS = {"x", "x1", "x2", "cx", "rx", "width"}


class Geometry:
    """An element's place and size, from its style or else its attributes."""

    def __init__(self, element: Element, style: Style, units: Units, notes: Notes) -> None:
        self._element, self._style, self._units, self._notes = element, style, units, notes

    def given(self, name: str) -> float | None:
        """None for a length that is missing, automatic or not valid."""
        text = self._style.get(name) or self._element.get(name)
        if text is None:
            return None
        try:
            value = float(text)
        except ValueError:
            if text.strip() in ("", "auto"):
                return None
            value = self._with_unit(name, text)
        if not abs(value) < LARGEST or (value < 0 and name in SIZES):
            self._notes.at(self._element, "invalid", name)
            return None
        return value

    def point(self, x: str, y: str) -> tuple[float, float]:
        return self.given(x) or 0.0, self.given(y) or 0.0

    def outline(self, tolerance: float, as_driver: bool) -> Polylines:
        """Its strokes, with curves as chords within `tolerance`. One of no length is a dot."""
        tag = tag_of(self._element)
        if tag == "path":
            return self._path(tolerance, as_driver)
        if tag == "line":
            return _one(np.array([self.point("x1", "y1"), self.point("x2", "y2")]))
        if tag in ("polyline", "polygon"):
            points = self._points()
            return _one(close(points) if tag == "polygon" else points)
        if tag == "rect":
            box = Rectangle(*self.point("x", "y"), *self.point("width", "height"))
            rx, ry = self._radii()
            return rectangle(box, rx or 0, ry or 0, tolerance, as_driver)
        rx, ry = [self.given("r")] * 2 if tag == "circle" else self._radii()
        if rx is None or ry is None or (rx == 0) != (ry == 0):
            self._notes.count("no radius")
            return _NOTHING
        draw = _two_arcs if as_driver and rx else ellipse
        return draw(self.point("cx", "cy"), rx, ry, tolerance)

    def _with_unit(self, name: str, text: str) -> float:
        width, height = viewport = self._units.viewport
        whole = width if name in _ACROSS else height
        if FONT_MEASURE.search(text):
            self._notes.count("font units")
        try:
            text = substitute(text, self._style)
            return self._units.length(text, diagonal(viewport) if name == "r" else whole)
        except ValueError:
            return np.nan

    def _radii(self) -> tuple[float | None, float | None]:
        """A radius that is not given is the same as the other."""
        rx, ry = self.given("rx"), self.given("ry")
        return ry if rx is None else rx, rx if ry is None else ry

    def _path(self, tolerance: float, as_driver: bool) -> Polylines:
        data = self._element.get("d", "")
        if styled := CSS_PATH.fullmatch(self._style.get("d", "")):
            data = styled[2]
        elif self._style.get("d") == "none":
            data = ""
        elif "d" in self._style:
            self._notes.at(self._element, "unsupported", "d")
        outline, whole = read_path(data, tolerance, as_driver)
        if not whole:
            self._notes.at(self._element, "broken", "<path>")
        return outline

    def _points(self) -> Points:
        values, whole = leading_numbers(self._element.get("points", ""))
        if not whole or len(values) % 2:
            self._notes.at(self._element, "broken", f"<{tag_of(self._element)}>")
        return np.array(values[: len(values) // 2 * 2]).reshape(-1, 2)


def rectangle(
    box: Rectangle, rx: float, ry: float, tolerance: float, as_driver: bool = False
) -> Polylines:
    if box.width <= 0 or box.height <= 0:
        return _NOTHING
    if not (rx and ry):
        return _one(box.corners())
    rx, ry = min(rx, box.width / 2), min(ry, box.height / 2)
    left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
    tracer = Tracer()
    tracer.move(left + rx, top)
    for side_end, corner_end in (
        ([right - rx, top], (right, top + ry)),
        ([right, bottom - ry], (right - rx, bottom)),
        ([left + rx, bottom], (left, bottom - ry)),
        ([left, top + ry], (left + rx, top)),
    ):
        tracer.lines(side_end)
        tracer.arc(rx, ry, 0, False, True, *corner_end)
    tracer.close()
    return tracer.outline(tolerance, as_driver)


def ellipse(centre: tuple[float, float], rx: float, ry: float, tolerance: float) -> Polylines:
    sides = min(circle_sides(max(rx, ry), tolerance), MOST_CHORDS)
    points = _unit_circle(sides if rx or ry else 1) * (rx, ry) + centre
    return Polylines(points, [0, len(points)], is_curved=True)


def _two_arcs(centre: tuple[float, float], rx: float, ry: float, tolerance: float) -> Polylines:
    """An ellipse as a driver draws it."""
    points = _driven_circle(round(max(rx, ry) / tolerance, 1)) * (rx, ry) + centre
    return Polylines(points, [0, len(points)], is_curved=True)


@lru_cache(maxsize=256)
def _driven_circle(tolerances_in_radius: float) -> Points:
    tracer = Tracer()
    tracer.move(1, 0)
    for x in (-1, 1):
        tracer.arc(1, 1, 0, True, False, x, 0)
    return tracer.outline(1 / max(tolerances_in_radius, 0.1), as_driver=True).points


@lru_cache(maxsize=256)
def _unit_circle(sides: int) -> Points:
    return close(ring(sides, start=0.25))


def _one(points: Points) -> Polylines:
    return Polylines(points, [0, len(points)]) if len(points) else _NOTHING


# WAS formats.svg.outlines.basic_shapes:
# The shapes that CSS can give as a clip path. Any other raises ValueError.


def basic_shape(text: str, box: Rectangle, units: Units, tolerance: float) -> tuple[Polylines, str]:
    """Its outline and its fill rule."""
    if path := CSS_PATH.fullmatch(text):
        outline, whole = read_path(path[2], tolerance)
        if not whole:
            raise ValueError(text)
        return Polylines(outline.points + np.array(box[:2]), outline.offsets), path[1] or "nonzero"
    name, arguments = call(text)
    if name == "polygon":
        rule = arguments.pop(0) if arguments[0] in ("nonzero", "evenodd") else "nonzero"
        corners = [position(words(argument), units, box) for argument in arguments]
        return Polylines(np.array(corners).reshape(-1, 2), [0, len(corners)]), rule
    (parts,) = map(words, arguments)
    if name in ("circle", "ellipse"):
        return _round(name, parts, box, units, tolerance), "nonzero"
    if name == "inset":
        return _inset(parts, box, units, tolerance), "nonzero"
    raise ValueError(name)


def _round(
    name: str, parts: list[str], box: Rectangle, units: Units, tolerance: float
) -> Polylines:
    radii, centre = _either_side(parts, "at")
    x, y = position(centre or ["center"], units, box)
    across = [abs(x - box.x), abs(box.x + box.width - x)]
    down = [abs(y - box.y), abs(box.y + box.height - y)]

    def radius(text: str, to_sides: list[float], whole: float) -> float:
        named = {"closest-side": min(to_sides), "farthest-side": max(to_sides)}
        return named[text] if text in named else units.length(text, whole)

    if name == "circle":
        (given,) = radii or ["closest-side"]
        rx = ry = radius(given, across + down, diagonal(box.size))
    else:
        given_x, given_y = radii or ["closest-side"] * 2
        rx, ry = radius(given_x, across, box.width), radius(given_y, down, box.height)
    if min(rx, ry) < 0:
        raise ValueError(name)
    return ellipse((x, y), rx, ry, tolerance)


def _inset(parts: list[str], box: Rectangle, units: Units, tolerance: float) -> Polylines:
    sides, radii = _either_side(parts, "round")
    # As for margins, a side that is not given is like the one opposite.
    sides = [*sides, sides[1]] if len(sides) == 3 else (sides * 4)[: max(4, len(sides))]
    top, right, bottom, left = map(units.length, sides, [box.height, box.width] * 3)
    inner = Rectangle(
        box.x + left, box.y + top, box.width - left - right, box.height - top - bottom
    )
    (radius,) = radii or ["0"]
    rx, ry = units.length(radius, box.width), units.length(radius, box.height)
    if min(rx, ry) <= 0:
        return rectangle(inner, 0, 0, tolerance)
    shrink = min(1, inner.width / (2 * rx), inner.height / (2 * ry))
    return rectangle(inner, rx * shrink, ry * shrink, tolerance)


def _either_side(parts: list[str], word: str) -> tuple[list[str], list[str]]:
    at = parts.index(word) if word in parts else len(parts)
    return parts[:at], parts[at + 1 :]


# WAS formats.svg.outlines.areas:
# The area that a shape fills, and what shows of it through clips.

Clips = tuple[shapely.Geometry, ...]

# In mm. A line along a clip's edge shows, on whichever side rounding has put it.
_EDGE = 1e-9
_SLIVER = 100 * _EDGE


def filled_area(lines: list[Points], rule: str = "nonzero") -> shapely.Geometry:
    """
    >>> square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    >>> [filled_area([square, 2 * square], rule).area for rule in ("nonzero", "evenodd")]
    [16.0, 12.0]
    """
    rings = [np.concatenate([line, line[:1]]) for line in lines if len(line) > 2]
    if not rings:
        return shapely.Polygon()
    if len(rings) == 1 and (simple := shapely.Polygon(rings[0])).is_valid:
        return simple
    edges = shapely.union_all([shapely.LineString(ring) for ring in rings])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    inner_points = shapely.get_coordinates(shapely.point_on_surface(faces))
    turns = _winding_numbers(inner_points, Strokes.of(rings))
    return union(faces[turns % 2 == 1 if rule == "evenodd" else turns != 0])


def has_inner_edges(loops: list[Points], rule: str) -> bool:
    """Whether some part of these closed lines has their fill on both sides."""
    rings = np.array([shapely.LineString(loop) for loop in loops if len(loop) > 3])
    if len(rings) and not shapely.multilinestrings(rings).is_simple:
        return bool(filled_area(loops, rule).length < shapely.length(rings).sum() * (1 - 1e-6))
    if len(rings) < 2 or rule == "evenodd":
        return False
    # Rings that never meet are only nested, which is far quicker to judge.
    discs = [shapely.Polygon(ring) for ring in rings]
    outer, inner = shapely.STRtree(discs).query(discs, "contains_properly")
    turn = np.where(shapely.is_ccw(rings), 1, -1)
    outside = np.bincount(inner, turn[outer], len(rings))
    return bool(((outside != 0) & (outside + turn != 0)).any())


def union(areas: Iterable[shapely.Geometry]) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(), *areas])


def within(area: shapely.Geometry, clips: Clips) -> shapely.Geometry:
    for window in clips:
        parts = shapely.get_parts(shapely.intersection(area, window))
        area = shapely.MultiPolygon([part for part in parts if part.area > 0])
    return area


def outlines(area: shapely.Geometry) -> list[Points]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]


def cuts_nothing(clips: Clips, points: Points) -> bool:
    """A quick test, which may say no where the answer is yes."""
    left, top, right, bottom = bounds(points)
    extent = shapely.box(left + _EDGE, top + _EDGE, right - _EDGE, bottom - _EDGE)
    return all(window.covers(extent) for window in clips)


def clipped(strokes: Strokes, clips: Clips) -> Strokes:
    for window in clips:
        if not len(strokes) or window.is_empty:
            return Strokes.of([])
        if cuts_nothing((window,), strokes.points):
            continue
        strokes = clip(strokes, window.buffer(_EDGE, join_style="mitre"))
        # A line that only touches the clip from outside must not leave a dot.
        lengths = np.bincount(strokes.owners, strokes.steps, len(strokes))
        strokes = strokes.take((lengths == 0) | (lengths > _SLIVER))
    return strokes


def _winding_numbers(points: Points, rings: Strokes) -> Indices:
    """From the edges that cross a ray to the right of each point."""
    start, end = (rings.points[index] for index in rings.segments())
    far = np.column_stack([np.full(len(points), rings.points[:, 0].max()), points[:, 1]])
    edges = shapely.STRtree(shapely.linestrings(np.stack([start, end], axis=1)))
    ray, edge = edges.query(shapely.linestrings(np.stack([points, far], axis=1)))
    point, start, end = points[ray], start[edge], end[edge]
    side = cross(end - start, point - start)
    down = (start[:, 1] <= point[:, 1]) & (point[:, 1] < end[:, 1]) & (side > 0)
    up = (end[:, 1] <= point[:, 1]) & (point[:, 1] < start[:, 1]) & (side < 0)
    count = len(points)
    return np.bincount(ray[down], minlength=count) - np.bincount(ray[up], minlength=count)
