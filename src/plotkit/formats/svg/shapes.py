"""The outline of one SVG element, in its own coordinates."""

import math
import re
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from plotkit.formats.svg.style import tag_of
from plotkit.geometry.polygons import circle_sides, ring
from plotkit.geometry.strokes import Points, close, norm

SHAPES = {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"}

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_BEYOND_LINES = re.compile(r"[^MLZz\d\s,.eE+-]|[Zz]\s*[^M\s]")
_NOT_FINITE = re.compile(r"[Nn]a[Nn]|[Ii]nf|undefined")
_PX_PER = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6}
_PX_PER |= {"m": 96 / 0.0254, "pt": 96 / 72, "pc": 16, "em": 16, "ex": 8}
_MOST_CHORDS = 4096


def numbers(text: str) -> list[float]:
    return list(map(float, _NUMBER.findall(text)))


def user_units(text: str | None, whole: float) -> float:
    """A length in the current coordinates. A percentage is of `whole`."""
    text = (text or "0").strip().lower()
    match = _NUMBER.match(text)
    unit = text[match.end() :].strip() if match else ""
    if not match or (unit != "%" and unit not in _PX_PER):
        raise ValueError(f"{text[:40]!r} is not a length")
    return float(match[0]) * (whole / 100 if unit == "%" else _PX_PER[unit])


def outline(element: Element, viewport: tuple[float, float], tolerance: float) -> list[Points]:
    """Its strokes, with curves as chords within `tolerance`. One of no length is a dot."""

    def pair(x: str, y: str) -> tuple[float, float]:
        return user_units(element.get(x), viewport[0]), user_units(element.get(y), viewport[1])

    tag = tag_of(element)
    if tag == "path":
        return _path(element.get("d", ""), tolerance)
    if tag == "line":
        return [np.array([pair("x1", "y1"), pair("x2", "y2")])]
    if tag in ("polyline", "polygon"):
        points = _pairs(element.get("points", ""))
        return [close(points) if tag == "polygon" else points] if len(points) else []
    rx, ry = pair("r", "r") if tag == "circle" else pair("rx", "ry")
    if tag != "circle":  # A radius that is not given is the same as the other.
        rx, ry = rx if "rx" in element.attrib else ry, ry if "ry" in element.attrib else rx
    rx, ry = abs(rx), abs(ry)
    if tag == "rect":
        return _rectangle(*pair("x", "y"), *pair("width", "height"), rx, ry, tolerance)
    sides = min(circle_sides(max(rx, ry), tolerance), _MOST_CHORDS)
    return [close(ring(sides if rx or ry else 1, start=0.25) * (rx, ry) + pair("cx", "cy"))]


def _pairs(text: str) -> Points:
    if _NOT_FINITE.search(text):
        raise ValueError("a coordinate is not a number")
    values = numbers(text)
    return np.array(values[: len(values) // 2 * 2]).reshape(-1, 2)


def _rectangle(
    x: float, y: float, width: float, height: float, rx: float, ry: float, tolerance: float
) -> list[Points]:
    if width <= 0 or height <= 0:
        return []
    if rx and ry:
        return _path(svgelements.Rect(x, y, width, height, rx, ry).d(), tolerance)
    return [close(np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)]))]


def _path(data: str, tolerance: float) -> list[Points]:
    if _BEYOND_LINES.search(data) and not _NOT_FINITE.search(data):
        lines = _general_path(data, tolerance)
    else:  # Plotter files are mostly plain lines, which need no object for each segment.
        lines = []
        for part in data.split("M"):
            points = _pairs(part)
            closes = "z" in part.lower()
            lines += [np.concatenate([points, points[:1]]) if closes else points] * bool(
                len(points)
            )
    # A bare move is a dot only where the path does nothing else; otherwise it is a leftover.
    return [line for line in lines if len(line) > 1] or lines


def _general_path(data: str, tolerance: float) -> list[Points]:
    lines: list[list[Any]] = []
    closed = False
    for segment in svgelements.Path(data):
        if isinstance(segment, svgelements.Move) or not lines:
            lines.append([])
        elif closed:
            lines.append([lines[-1][0]])
        closed = isinstance(segment, svgelements.Close)
        if (count := _chords(segment, tolerance)) > 1:
            lines[-1] += np.asarray(segment.npoint(np.arange(1, count) / count)).tolist()
        lines[-1].append((segment.end.x, segment.end.y))
    return [np.array(line, dtype=float) for line in lines]


def _chords(segment: Any, tolerance: float) -> int:
    """A chord strays from a curve by at most an eighth of the curve's second derivative."""
    if isinstance(segment, svgelements.Arc):
        bend = max(segment.rx, segment.ry) * segment.sweep**2
    elif isinstance(segment, svgelements.CubicBezier | svgelements.QuadraticBezier):
        hull = np.array([(point.x, point.y) for point in segment])
        bend = (len(hull) - 1) * (len(hull) - 2) * norm(np.diff(hull, 2, axis=0)).max()
    else:
        return 1
    return min(math.ceil(math.sqrt(bend / (8 * tolerance))), _MOST_CHORDS)
