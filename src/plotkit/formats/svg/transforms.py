"""Parse the `transform` attribute and CSS's transforms. An invalid one raises ValueError."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plotkit.formats.svg.values import (
    NUMBER,
    Size,
    Units,
    parse_fraction,
    parse_function,
    parse_numbers,
    split_words,
)
from plotkit.geometry.strokes import Numbers, Points

#: These properties are combined in this order.
CSS_TRANSFORMS = ("translate", "rotate", "scale", "transform")

_FUNCTION = re.compile(r"\s*(\w+)\s*\(([^()]*)\)\s*,?\s*")
_RADIANS = {"deg": math.pi / 180, "grad": math.pi / 200, "rad": 1, "turn": math.tau}
_AXES = {"x": ["1", "0", "0"], "y": ["0", "1", "0"], "z": ["0", "0", "1"]}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


class Matrix(NamedTuple):
    """An affine map in SVG's notation: x becomes ax + cy + e, and y becomes bx + dy + f."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    def __matmul__(self, inner: "Matrix") -> "Matrix":
        a, b, c, d, e, f = self
        return Matrix(
            a * inner.a + c * inner.b,
            b * inner.a + d * inner.b,
            a * inner.c + c * inner.d,
            b * inner.c + d * inner.d,
            a * inner.e + c * inner.f + e,
            b * inner.e + d * inner.f + f,
        )

    def apply(self, points: Points) -> Points:
        a, b, c, d, e, f = self
        if b == c == 0:
            return points * (a, d) + (e, f)
        return points[:, :1] * (a, b) + points[:, 1:] * (c, d) + (e, f)

    def move_origin(self, x: float, y: float) -> "Matrix":
        """Return the same transform, made about the point (x, y)."""
        return translate(x, y) @ self @ translate(-x, -y)

    @property
    def inverse(self) -> "Matrix":
        """The inverse, or the identity if this matrix flattens the plane and so has none."""
        a, b, c, d, e, f = self
        if not (area := a * d - b * c):
            return Matrix()
        return Matrix(d / area, -b / area, -c / area, a / area) @ translate(-e, -f)

    @property
    def scale(self) -> float:
        """The factor by which it enlarges lengths, on average."""
        return math.sqrt(abs(self.a * self.d - self.b * self.c))

    @property
    def stretch(self) -> float:
        """The greater of the factors by which it enlarges the two axes."""
        return max(math.hypot(self.a, self.b), math.hypot(self.c, self.d), 1e-12)


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def size(self) -> Size:
        return self.width, self.height

    def corners(self) -> Points:
        left, top, right, bottom = self.x, self.y, self.x + self.width, self.y + self.height
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


def translate(x: float, y: float = 0) -> Matrix:
    return Matrix(e=x, f=y)


@lru_cache(maxsize=256)
def parse_transform(text: str) -> Matrix:
    """Parse a `transform` attribute.

    >>> parse_transform("translate(1) scale(2, 3)")
    Matrix(a=2.0, b=0.0, c=0.0, d=3.0, e=1.0, f=0.0)
    """
    if _FUNCTION.sub("", text).strip() not in ("", "none"):
        raise ValueError(text)
    matrix = Matrix()
    for name, arguments in _FUNCTION.findall(text):
        values, whole = parse_numbers(arguments)
        if not whole or arguments.rstrip().endswith(","):
            raise ValueError(text)
        matrix @= _build_attribute_step(name, values)
    return matrix


def _build_attribute_step(name: str, values: list[float]) -> Matrix:
    match name, len(values):
        case "matrix", 6:
            return Matrix(*values)
        case "translate", 1 | 2:
            return translate(*values)
        case "scale", 1 | 2:
            return Matrix(a=values[0], d=values[-1])
        case "rotate", 1 | 3:
            angle = math.radians(values[0])
            turn = Matrix(math.cos(angle), math.sin(angle), -math.sin(angle), math.cos(angle))
            return turn.move_origin(*values[1:]) if values[1:] else turn
        case "skewX", 1:
            return Matrix(c=math.tan(math.radians(values[0])))
        case "skewY", 1:
            return Matrix(b=math.tan(math.radians(values[0])))
    raise ValueError(name)


def parse_css_transform(style: Mapping[str, str], units: Units, size: Size) -> tuple[Matrix, bool]:
    """Combine CSS's transforms, as seen from the front. Also say if they had no perspective."""
    space = np.eye(4)
    for name in CSS_TRANSFORMS:
        for function, arguments in _list_functions(name, style.get(name, "none").lower()):
            space = space @ _build_css_step(function, arguments, units, size)
    (a, c, _, e), (b, d, _, f), _, (wx, wy, _, w) = space.tolist()
    if wx or wy or w <= 0:
        return Matrix(a, b, c, d, e, f), False
    return Matrix(a / w, b / w, c / w, d / w, e / w, f / w), True


def _list_functions(name: str, value: str) -> list[tuple[str, list[str]]]:
    """Rewrite any of the four transform properties as the functions that `transform` takes."""
    if value == "none":
        return []
    parts = split_words(value)
    if name == "transform":
        return [parse_function(part) for part in parts]
    if name == "rotate" and len(parts) > 1:
        *axis, angle = sorted(parts, key=lambda part: part.endswith(tuple(_RADIANS)))
        return [("rotate3d", [*_AXES.get(axis[0], axis), angle])]
    return [(f"{name}3d" if len(parts) == 3 else name, parts)]


def _build_css_step(name: str, arguments: list[str], units: Units, size: Size) -> Numbers:
    """Build the 4 by 4 matrix of one CSS transform function."""
    step = np.eye(4)
    axis = "xyz".find(name[-1])
    match name, len(arguments):
        case "matrix", 6:
            step[[0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 3, 3]] = list(map(parse_fraction, arguments))
        case "matrix3d", 16:
            step = np.reshape(list(map(parse_fraction, arguments)), (4, 4)).T
        case ("translate", 1 | 2) | ("translate3d", 3):
            for row, argument in enumerate(arguments):
                step[row, 3] = _parse_css_length(argument, units, (*size, 0)[row])
        case "translatex" | "translatey" | "translatez", 1:
            step[axis, 3] = _parse_css_length(arguments[0], units, (*size, 0)[axis])
        case "scale", 1 | 2:
            step[0, 0], step[1, 1] = parse_fraction(arguments[0]), parse_fraction(arguments[-1])
        case "scale3d", 3:
            step = np.diag([*map(parse_fraction, arguments), 1])
        case "scalex" | "scaley" | "scalez", 1:
            step[axis, axis] = parse_fraction(arguments[0])
        case "rotate" | "rotatex" | "rotatey" | "rotatez", 1:
            step[:3, :3] = _build_rotation(_AXES.get(name[-1], _AXES["z"]), arguments[0])
        case "rotate3d", 4:
            step[:3, :3] = _build_rotation(arguments[:3], arguments[3])
        case "skew" | "skewx", 1:
            step[0, 1] = math.tan(_parse_angle(arguments[0]))
        case "skewy", 1:
            step[1, 0] = math.tan(_parse_angle(arguments[0]))
        case "skew", 2:
            step[0, 1], step[1, 0] = (math.tan(_parse_angle(argument)) for argument in arguments)
        case "perspective", 1:
            if arguments != ["none"]:
                step[3, 2] = -1 / max(_parse_css_length(arguments[0], units, 0), 1)
        case _:
            raise ValueError(name)
    return step


def _build_rotation(axis: list[str], angle: str) -> Numbers:
    """Build the 3 by 3 matrix of a turn about an axis, by Rodrigues' formula."""
    direction = np.array(list(map(parse_fraction, axis)))
    if not direction.any():
        return np.eye(3)
    x, y, z = direction / np.linalg.norm(direction)
    across = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    turn = _parse_angle(angle)
    rotation: Numbers = np.eye(3) + math.sin(turn) * across + (1 - math.cos(turn)) * across @ across
    return rotation


def _parse_css_length(text: str, units: Units, whole: float) -> float:
    if NUMBER.fullmatch(text) and float(text):
        raise ValueError("in CSS, only 0 may go without a unit")
    return units.parse_length(text, whole)


def _parse_angle(text: str) -> float:
    number = NUMBER.match(text)
    if not number or (float(number[0]) and text[number.end() :] not in _RADIANS):
        raise ValueError(text)
    return float(number[0]) * _RADIANS.get(text[number.end() :], 0)


def parse_position(parts: list[str], units: Units, box: Rectangle) -> tuple[float, float]:
    """Parse a point in a box, given by one or two keywords or lengths such as `right 10%`."""
    x, y = parts if len(parts) > 1 else [*parts, "center"]
    if x in ("top", "bottom") or y in ("left", "right"):
        if x not in _SIDES or y not in _SIDES:
            raise ValueError(x)
        x, y = y, x
    return (
        box.x + units.parse_length(_SIDES.get(x, x), box.width),
        box.y + units.parse_length(_SIDES.get(y, y), box.height),
    )
