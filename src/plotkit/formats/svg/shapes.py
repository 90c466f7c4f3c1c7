"""Find one SVG element's outline in its own coordinates, and the area that an outline fills."""

import re
from collections.abc import Iterable
from functools import lru_cache
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from plotkit.formats.svg.document import Notes, get_tag
from plotkit.formats.svg.paths import MOST_CHORDS, PathBuilder, Polylines, read_path
from plotkit.formats.svg.styles import SIZES, Style, substitute_variables
from plotkit.formats.svg.transforms import Rectangle
from plotkit.formats.svg.values import FONT_MEASURE, LARGEST, Units, measure_diagonal, parse_numbers
from plotkit.geometry.polygons import count_circle_sides, make_ring
from plotkit.geometry.strokes import Indices, Points, Strokes, close_loop, cross

SHAPES = {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"}
CSS_PATH = re.compile(r"""path\(\s*(?:(\w+)\s*,\s*)?["'](.*)["']\s*\)""", re.DOTALL | re.IGNORECASE)

_NOTHING = Polylines(np.empty((0, 2)), [0])
# A percentage in one of these lengths is of the viewport's width.
_ACROSS = {"x", "x1", "x2", "cx", "rx", "width"}


class Geometry:
    """Reads an element's position and size from its style, or else from its attributes."""

    def __init__(self, element: Element, style: Style, units: Units, notes: Notes) -> None:
        self._element, self._style, self._units, self._notes = element, style, units, notes

    def read_length(self, name: str) -> float | None:
        """Read a length, or return None if it is missing, automatic or not valid."""
        text = self._style.get(name) or self._element.get(name)
        if text is None:
            return None
        try:
            value = float(text)
        except ValueError:
            if text.strip() in ("", "auto"):
                return None
            value = self._parse_with_unit(name, text)
        if not abs(value) < LARGEST or (value < 0 and name in SIZES):
            self._notes.add_place(self._element, "invalid", name)
            return None
        return value

    def read_point(self, x: str, y: str) -> tuple[float, float]:
        return self.read_length(x) or 0.0, self.read_length(y) or 0.0

    def flatten(self, tolerance: float, as_driver: bool) -> Polylines:
        """Return its strokes, with curves as chords within `tolerance`. A dot has no length."""
        tag = get_tag(self._element)
        if tag == "path":
            return self._flatten_path(tolerance, as_driver)
        if tag == "line":
            return _pack_line(np.array([self.read_point("x1", "y1"), self.read_point("x2", "y2")]))
        if tag in ("polyline", "polygon"):
            points = self._read_points()
            return _pack_line(close_loop(points) if tag == "polygon" else points)
        if tag == "rect":
            box = Rectangle(*self.read_point("x", "y"), *self.read_point("width", "height"))
            rx, ry = self._read_radii()
            return flatten_rectangle(box, rx or 0, ry or 0, tolerance, as_driver)
        rx, ry = [self.read_length("r")] * 2 if tag == "circle" else self._read_radii()
        if rx is None or ry is None or (rx == 0) != (ry == 0):
            self._notes.count("no radius")
            return _NOTHING
        return flatten_ellipse(self.read_point("cx", "cy"), rx, ry, tolerance, as_driver)

    def _parse_with_unit(self, name: str, text: str) -> float:
        width, height = viewport = self._units.viewport
        whole = width if name in _ACROSS else height
        if FONT_MEASURE.search(text):
            self._notes.count("font units")
        try:
            text = substitute_variables(text, self._style)
            return self._units.parse_length(
                text, measure_diagonal(viewport) if name == "r" else whole
            )
        except ValueError:
            return np.nan

    def _read_radii(self) -> tuple[float | None, float | None]:
        """Read `rx` and `ry`. If one is missing, it is the same as the other."""
        rx, ry = self.read_length("rx"), self.read_length("ry")
        return ry if rx is None else rx, rx if ry is None else ry

    def _flatten_path(self, tolerance: float, as_driver: bool) -> Polylines:
        data = self._element.get("d", "")
        if styled := CSS_PATH.fullmatch(self._style.get("d", "")):
            data = styled[2]
        elif self._style.get("d") == "none":
            data = ""
        elif "d" in self._style:
            self._notes.add_place(self._element, "unsupported", "d")
        outline, whole = read_path(data, tolerance, as_driver)
        if not whole:
            self._notes.add_place(self._element, "broken", "<path>")
        return outline

    def _read_points(self) -> Points:
        values, whole = parse_numbers(self._element.get("points", ""))
        if not whole or len(values) % 2:
            self._notes.add_place(self._element, "broken", f"<{get_tag(self._element)}>")
        return np.array(values[: len(values) // 2 * 2]).reshape(-1, 2)


def flatten_rectangle(
    box: Rectangle, rx: float, ry: float, tolerance: float, as_driver: bool = False
) -> Polylines:
    if box.width <= 0 or box.height <= 0:
        return _NOTHING
    if not (rx and ry):
        return _pack_line(box.corners())
    rx, ry = min(rx, box.width / 2), min(ry, box.height / 2)
    left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
    builder = PathBuilder()
    builder.move_to(left + rx, top)
    for side_end, corner_end in (
        ([right - rx, top], (right, top + ry)),
        ([right, bottom - ry], (right - rx, bottom)),
        ([left + rx, bottom], (left, bottom - ry)),
        ([left, top + ry], (left + rx, top)),
    ):
        builder.line_to(side_end)
        builder.arc_to(rx, ry, 0, False, True, *corner_end)
    builder.close()
    return builder.flatten(tolerance, as_driver)


def flatten_ellipse(
    centre: tuple[float, float], rx: float, ry: float, tolerance: float, as_driver: bool = False
) -> Polylines:
    if as_driver and rx:
        circle = _flatten_driver_circle(round(max(rx, ry) / tolerance, 1))
    else:
        sides = min(count_circle_sides(max(rx, ry), tolerance), MOST_CHORDS)
        circle = _flatten_unit_circle(sides if rx or ry else 1)
    return Polylines(circle * (rx, ry) + centre, [0, len(circle)], is_curved=True)


def find_filled_area(lines: list[Points], rule: str = "nonzero") -> shapely.Geometry:
    """Find the area that these lines fill, under one of SVG's two fill rules.

    >>> square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    >>> [find_filled_area([square, 2 * square], rule).area for rule in ("nonzero", "evenodd")]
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
    turns = _count_windings(inner_points, Strokes.of(rings))
    return unite_areas(faces[turns % 2 == 1 if rule == "evenodd" else turns != 0])


def has_inner_edges(loops: list[Points], rule: str) -> bool:
    """Say whether some part of these closed lines has their fill on both sides."""
    rings = np.array([shapely.LineString(loop) for loop in loops if len(loop) > 3])
    if len(rings) and not shapely.multilinestrings(rings).is_simple:
        return bool(find_filled_area(loops, rule).length < shapely.length(rings).sum() * (1 - 1e-6))
    if len(rings) < 2 or rule == "evenodd":
        return False
    # Rings that never meet can only be nested, which is far quicker to judge.
    discs = [shapely.Polygon(ring) for ring in rings]
    outer, inner = shapely.STRtree(discs).query(discs, "contains_properly")
    turn = np.where(shapely.is_ccw(rings), 1, -1)
    outside = np.bincount(inner, turn[outer], len(rings))
    return bool(((outside != 0) & (outside + turn != 0)).any())


def unite_areas(areas: Iterable[shapely.Geometry]) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(), *areas])


def list_rings(area: shapely.Geometry) -> list[Points]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]


@lru_cache(maxsize=256)
def _flatten_driver_circle(tolerances_in_radius: float) -> Points:
    """Flatten the unit circle as a driver does, which draws it as two arcs."""
    builder = PathBuilder()
    builder.move_to(1, 0)
    for x in (-1, 1):
        builder.arc_to(1, 1, 0, True, False, x, 0)
    return builder.flatten(1 / max(tolerances_in_radius, 0.1), as_driver=True).points


@lru_cache(maxsize=256)
def _flatten_unit_circle(sides: int) -> Points:
    return close_loop(make_ring(sides, start=0.25))


def _pack_line(points: Points) -> Polylines:
    return Polylines(points, [0, len(points)]) if len(points) else _NOTHING


def _count_windings(points: Points, rings: Strokes) -> Indices:
    """Count the turns that the rings make round each point, by casting a ray to its right."""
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
