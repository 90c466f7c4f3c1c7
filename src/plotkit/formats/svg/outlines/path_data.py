"""The language of a path's `d`."""

import re

from plotkit.formats.svg.css.lengths import NUMBER, leading_numbers
from plotkit.formats.svg.outlines.curves import Polylines, Tracer

_LETTERS = "MmZzLlHhVvCcSsQqTtAa"
# Plotter files are mostly "M x,y L x,y L x,y", which is quicker to read as one command.
_PAIR_THEN_L = r"(?<=[ML]) ?-?\d++(?:\.\d++)?[ ,]-?\d++(?:\.\d++)? ?L(?= ?-?\d)"
_COMMAND = re.compile(rf"([{_LETTERS}])((?:{_PAIR_THEN_L})*+[^{_LETTERS}]*+)")
_ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
# An arc's two flags are one digit each, and need nothing after them.
_NUMBER, _FLAG = rf"((?>{NUMBER.pattern}))\s*+,?\s*+", r"([01])\s*+,?\s*+"
_ARC = re.compile(r"\s*+" + _NUMBER * 3 + _FLAG * 2 + _NUMBER * 2)


def read_path(data: str, tolerance: float, as_driver: bool = False) -> tuple[Polylines, bool]:
    """The path up to its first fault, as browsers draw it, and whether that is all of it.

    >>> outline, whole = read_path("M1,1 h2 L5", 0.1)
    >>> outline.points.tolist(), whole
    ([[1.0, 1.0], [3.0, 1.0]], False)
    """
    path = _Path()
    whole = path.follow(data)
    return path.tracer.outline(tolerance, as_driver), whole


class _Path:
    def __init__(self) -> None:
        self.tracer = Tracer()
        #: The kind of the last segment, and the control point that a smooth one would mirror.
        self._last = ""
        self._control = 0.0, 0.0

    def follow(self, data: str) -> bool:
        if not data.lstrip().startswith(("M", "m")):
            return data.strip() in ("", "none")
        commands = _COMMAND.findall(data)
        return all(self._command(letter, rest.replace("L", " ")) for letter, rest in commands)

    def _command(self, letter: str, arguments: str) -> bool:
        kind = letter.upper()
        if kind == "Z":
            self.tracer.close()
            self._last = kind
            return not arguments.strip()
        values, whole = _arc_numbers(arguments) if kind == "A" else leading_numbers(arguments)
        size = _ARGUMENTS[kind]
        if spare := len(values) % size:
            del values[-spare:]
        if not values:
            return False
        if kind in "ML":
            self._straight(kind, letter != kind, values)
        else:
            for start in range(0, len(values), size):
                self._segment(kind, letter != kind, values[start : start + size])
        return whole and not spare

    def _straight(self, kind: str, relative: bool, values: list[float]) -> None:
        if relative:
            values[0] += self.tracer.x
            values[1] += self.tracer.y
            for index in range(2, len(values)):
                values[index] += values[index - 2]
        if kind == "M":
            self.tracer.move(values[0], values[1])
            del values[:2]
        if values:
            self.tracer.lines(values)
        self._last = kind

    def _segment(self, kind: str, relative: bool, values: list[float]) -> None:
        tracer = self.tracer
        x, y = (tracer.x, tracer.y) if relative else (0.0, 0.0)
        if kind == "H":
            tracer.lines([x + values[0], tracer.y])
        elif kind == "V":
            tracer.lines([tracer.x, y + values[0]])
        elif kind == "A":
            rx, ry, tilt, large, clockwise, end_x, end_y = values
            tracer.arc(rx, ry, tilt, bool(large), bool(clockwise), x + end_x, y + end_y)
        else:
            hull = [value + (y if index % 2 else x) for index, value in enumerate(values)]
            if kind in "ST":
                kind = "C" if kind == "S" else "Q"
                hull[:0] = self._mirrored(kind)
            self._control = hull[-4], hull[-3]
            if kind == "C":
                tracer.cubic(*hull)
            else:
                tracer.quadratic(*hull)
        self._last = kind

    def _mirrored(self, kind: str) -> tuple[float, float]:
        """A smooth curve carries on only from one of its own degree."""
        x, y = self.tracer.x, self.tracer.y
        if self._last != kind:
            return x, y
        return 2 * x - self._control[0], 2 * y - self._control[1]


def _arc_numbers(text: str) -> tuple[list[float], bool]:
    parts: list[str] = []
    position = 0
    while arc := _ARC.match(text, position):
        parts += arc.groups()
        position = arc.end()
    values, whole = leading_numbers(" ".join(parts))
    return values, whole and position == len(text)
