"""Transforms, from the attribute and from CSS. One that is not valid raises ValueError."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plotkit.formats.svg.css.values import (
    NUMBER,
    Size,
    Units,
    call,
    fraction,
    leading_numbers,
    words,
)
from plotkit.geometry.strokes import Numbers, Points

#: In the order that they apply.
CSS_TRANSFORMS = ("translate", "rotate", "scale", "transform")

_FUNCTION = re.compile(r"\s*(\w+)\s*\(([^()]*)\)\s*,?\s*")
_RADIANS = {"deg": math.pi / 180, "grad": math.pi / 200, "rad": 1, "turn": math.tau}
_AXES = {"x": ["1", "0", "0"], "y": ["0", "1", "0"], "z": ["0", "0", "1"]}
_SIDES = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


class Matrix(NamedTuple):
    """As SVG writes one: x becomes ax + cy + e, and y becomes bx + dy + f."""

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

    def about(self, x: float, y: float) -> "Matrix":
        return shift(x, y) @ self @ shift(-x, -y)

    @property
    def inverse(self) -> "Matrix":
        """One that flattens everything has none, and gives the identity."""
        a, b, c, d, e, f = self
        if not (area := a * d - b * c):
            return Matrix()
        return Matrix(d / area, -b / area, -c / area, a / area) @ shift(-e, -f)

    @property
    def scale(self) -> float:
        """How much it enlarges on average."""
        return math.sqrt(abs(self.a * self.d - self.b * self.c))

    @property
    def stretch(self) -> float:
        """How much it enlarges the axis that it enlarges more."""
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


def shift(x: float, y: float) -> Matrix:
    return Matrix(e=x, f=y)


@lru_cache(maxsize=256)
def attribute_matrix(text: str) -> Matrix:
    """
    >>> attribute_matrix("translate(1) scale(2, 3)")
    Matrix(a=2.0, b=0.0, c=0.0, d=3.0, e=1.0, f=0.0)
    """
    if _FUNCTION.sub("", text).strip() not in ("", "none"):
        raise ValueError(text)
    matrix = Matrix()
    for name, arguments in _FUNCTION.findall(text):
        values, whole = leading_numbers(arguments)
        if not whole or arguments.rstrip().endswith(","):
            raise ValueError(text)
        matrix @= _attribute_step(name, values)
    return matrix


def _attribute_step(name: str, values: list[float]) -> Matrix:
    match name, len(values):
        case "matrix", 6:
            return Matrix(*values)
        case "translate", 1:
            return shift(values[0], 0)
        case "translate", 2:
            return shift(*values)
        case "scale", 1 | 2:
            return Matrix(a=values[0], d=values[-1])
        case "rotate", 1 | 3:
            angle = math.radians(values[0])
            turn = Matrix(math.cos(angle), math.sin(angle), -math.sin(angle), math.cos(angle))
            return turn.about(*values[1:]) if values[1:] else turn
        case "skewX", 1:
            return Matrix(c=math.tan(math.radians(values[0])))
        case "skewY", 1:
            return Matrix(b=math.tan(math.radians(values[0])))
    raise ValueError(name)


def css_matrix(style: Mapping[str, str], units: Units, size: Size) -> tuple[Matrix, bool]:
    """The transform properties seen from the front, and whether that loses no perspective."""
    space = np.eye(4)
    for name in CSS_TRANSFORMS:
        for function, arguments in _functions(name, style.get(name, "none").lower()):
            space = space @ _css_step(function, arguments, units, size)
    (a, c, _, e), (b, d, _, f), _, (wx, wy, _, w) = space.tolist()
    if wx or wy or w <= 0:
        return Matrix(a, b, c, d, e, f), False
    return Matrix(a / w, b / w, c / w, d / w, e / w, f / w), True


def _functions(name: str, value: str) -> list[tuple[str, list[str]]]:
    """Any of the four properties, as the functions of `transform`."""
    if value == "none":
        return []
    parts = words(value)
    if name == "transform":
        return [call(part) for part in parts]
    if name == "rotate" and len(parts) > 1:
        *axis, angle = sorted(parts, key=lambda part: part.endswith(tuple(_RADIANS)))
        return [("rotate3d", [*_AXES.get(axis[0], axis), angle])]
    return [(f"{name}3d" if len(parts) == 3 else name, parts)]


def _css_step(name: str, arguments: list[str], units: Units, size: Size) -> Numbers:
    step = np.eye(4)
    axis = "xyz".find(name[-1])
    match name, len(arguments):
        case "matrix", 6:
            step[[0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 3, 3]] = list(map(fraction, arguments))
        case "matrix3d", 16:
            step = np.reshape(list(map(fraction, arguments)), (4, 4)).T
        case ("translate", 1 | 2) | ("translate3d", 3):
            for row, argument in enumerate(arguments):
                step[row, 3] = _css_length(argument, units, (*size, 0)[row])
        case "translatex" | "translatey" | "translatez", 1:
            step[axis, 3] = _css_length(arguments[0], units, (*size, 0)[axis])
        case "scale", 1 | 2:
            step[0, 0], step[1, 1] = fraction(arguments[0]), fraction(arguments[-1])
        case "scale3d", 3:
            step = np.diag([*map(fraction, arguments), 1])
        case "scalex" | "scaley" | "scalez", 1:
            step[axis, axis] = fraction(arguments[0])
        case "rotate" | "rotatex" | "rotatey" | "rotatez", 1:
            step[:3, :3] = _rotation(_AXES.get(name[-1], _AXES["z"]), arguments[0])
        case "rotate3d", 4:
            step[:3, :3] = _rotation(arguments[:3], arguments[3])
        case "skew" | "skewx", 1:
            step[0, 1] = math.tan(_angle(arguments[0]))
        case "skewy", 1:
            step[1, 0] = math.tan(_angle(arguments[0]))
        case "skew", 2:
            step[0, 1], step[1, 0] = (math.tan(_angle(argument)) for argument in arguments)
        case "perspective", 1:
            if arguments != ["none"]:
                step[3, 2] = -1 / max(_css_length(arguments[0], units, 0), 1)
        case _:
            raise ValueError(name)
    return step


def _rotation(axis: list[str], angle: str) -> Numbers:
    direction = np.array(list(map(fraction, axis)))
    if not direction.any():
        return np.eye(3)
    x, y, z = direction / np.linalg.norm(direction)
    across = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    turn = _angle(angle)
    rotation: Numbers = np.eye(3) + math.sin(turn) * across + (1 - math.cos(turn)) * across @ across
    return rotation


def _css_length(text: str, units: Units, whole: float) -> float:
    if NUMBER.fullmatch(text) and float(text):
        raise ValueError("in CSS, only 0 may go without a unit")
    return units.length(text, whole)


def _angle(text: str) -> float:
    number = NUMBER.match(text)
    if not number or (float(number[0]) and text[number.end() :] not in _RADIANS):
        raise ValueError(text)
    return float(number[0]) * _RADIANS.get(text[number.end() :], 0)


def position(parts: list[str], units: Units, box: Rectangle) -> tuple[float, float]:
    """A point given by one or two keywords or lengths, such as `right 10%`."""
    x, y = parts if len(parts) > 1 else [*parts, "center"]
    if x in ("top", "bottom") or y in ("left", "right"):
        if x not in _SIDES or y not in _SIDES:
            raise ValueError(x)
        x, y = y, x
    return (
        box.x + units.length(_SIDES.get(x, x), box.width),
        box.y + units.length(_SIDES.get(y, y), box.height),
    )
