"""The outline of one SVG element, in its own coordinates."""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.formats.svg.css.lengths import FONT_MEASURE, LARGEST, Units, diagonal, leading_numbers
from plotkit.formats.svg.css.properties import SIZES
from plotkit.formats.svg.css.style import Style, substitute
from plotkit.formats.svg.css.transforms import Rectangle
from plotkit.formats.svg.document import tag_of
from plotkit.formats.svg.notes import Notes
from plotkit.formats.svg.outlines.curves import MOST_CHORDS, Polylines, Tracer
from plotkit.formats.svg.outlines.path_data import read_path
from plotkit.geometry.polygons import circle_sides, ring
from plotkit.geometry.strokes import Points, close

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
