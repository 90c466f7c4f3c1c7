"""The shapes that CSS can give as a clip path. Any other raises ValueError."""

import numpy as np

from plotkit.formats.svg.css.lengths import Units, call, diagonal, words
from plotkit.formats.svg.css.transforms import Rectangle, position
from plotkit.formats.svg.outlines.curves import Polylines
from plotkit.formats.svg.outlines.path_data import read_path
from plotkit.formats.svg.outlines.shapes import CSS_PATH, ellipse, rectangle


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
