"""Turn SVG path data into straight lines: parse it, flatten its curves, and cut its dashes.

A path's curves are collected first and then flattened together, which is far quicker than one by
one. They are cut evenly, or with `as_driver` by repeated halving, as AxiDraw and NextDraw do it.
"""

import math
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plotkit.formats.svg.transforms import Matrix
from plotkit.formats.svg.values import NUMBER, parse_numbers
from plotkit.geometry.stretches import cut_stretches
from plotkit.geometry.strokes import Indices, Numbers, Points, Strokes, count_along, dot, norm
from plotkit.limits import MAX_POINTS

MOST_CHORDS = 4096

# This maps a cubic's control points to those of its first half.
_FIRST_HALF = np.array([[8, 0, 0, 0], [4, 4, 0, 0], [2, 4, 2, 0], [1, 3, 3, 1]]) / 8
#: This holds the number of chords of each curve, and how far along its curve each inner vertex
#: lies. The second part is None if the vertices are evenly spaced.
_Cuts = tuple[Indices, Numbers | None]
_LETTERS = "MmZzLlHhVvCcSsQqTtAa"
# Plotter files are mostly "M x,y L x,y L x,y", which is quicker to read as one command.
_PAIR_THEN_L = r"(?<=[ML]) ?-?\d++(?:\.\d++)?[ ,]-?\d++(?:\.\d++)? ?L(?= ?-?\d)"
_COMMAND = re.compile(rf"([{_LETTERS}])((?:{_PAIR_THEN_L})*+[^{_LETTERS}]*+)")
_ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
# An arc's two flags are one digit each, and need nothing after them.
_NUMBER, _FLAG = rf"((?>{NUMBER.pattern}))\s*+,?\s*+", r"([01])\s*+,?\s*+"
_ARC = re.compile(r"\s*+" + _NUMBER * 3 + _FLAG * 2 + _NUMBER * 2)


class Polylines(NamedTuple):
    """An element's strokes, packed as in `Strokes`, but cheaper to make one at a time."""

    points: Points
    offsets: list[int]
    is_curved: bool = False

    def split_lines(self) -> list[Points]:
        if len(self.offsets) == 2:
            return [self.points]
        return [self.points[start:end] for start, end in pairwise(self.offsets)]


class Dashes(NamedTuple):
    #: The lengths of a dash, a gap, a dash and so on. There is an even number of them.
    pattern: tuple[float, ...]
    offset: float


def read_path(data: str, tolerance: float, as_driver: bool = False) -> tuple[Polylines, bool]:
    """Read a path up to its first fault, as browsers do, and say whether that was all of it.

    >>> outline, whole = read_path("M1,1 h2 L5", 0.1)
    >>> outline.points.tolist(), whole
    ([[1.0, 1.0], [3.0, 1.0]], False)
    """
    path = _PathParser()
    whole = path.follow(data)
    return path.builder.flatten(tolerance, as_driver), whole


def cut_dashes(lines: list[Points], dashes: Dashes, matrix: Matrix, has_caps: bool) -> list[Points]:
    """Cut lines into dashes. `matrix` maps the dashes' coordinates to those of the lines.

    >>> line = np.array([(0.0, 0.0), (9.0, 0.0)])
    >>> dashes = cut_dashes([line], Dashes((3, 1), 1), Matrix(), has_caps=False)
    >>> [dash[:, 0].round(6).tolist() for dash in dashes]
    [[0.0, 2.0], [3.0, 6.0], [7.0, 9.0]]
    """
    period, parts = sum(dashes.pattern), []
    for line in lines:
        reached = np.append(0, np.cumsum(norm(np.diff(matrix.inverse.apply(line), axis=0))))
        if not (length := reached[-1]):
            parts.append(line)
            continue
        repeats = int(length / period) + 2
        check_points(2 * len(parts) + repeats * len(dashes.pattern))
        marks = np.cumsum(np.append(-(dashes.offset % period), np.tile(dashes.pattern, repeats)))
        starts, ends = marks[:-1].reshape(-1, 2).T
        # A dash of no length shows as a dot, but only if the line has caps.
        is_dot = has_caps & (starts == ends) & (starts >= 0) & (starts <= length)
        starts, ends = starts.clip(0, length), ends.clip(0, length)
        shown = is_dot | (ends - starts > 1e-9 * length)
        places = (np.interp(x[shown], reached, np.arange(len(line))) for x in (starts, ends))
        parts += cut_stretches(Strokes.of([line]), *places)
    return parts


def check_points(count: int) -> None:
    if count > MAX_POINTS:
        raise ValueError(f"it has over {MAX_POINTS:,} points")


class PathBuilder:
    """Collects a path's segments in absolute coordinates. A move alone draws nothing."""

    def __init__(self) -> None:
        self.x = self.y = 0.0
        self._start = 0.0, 0.0
        self._drawing = self._closed = False
        self._coordinates: list[float] = []
        self._offsets: list[int] = []
        # Each row of these two tables begins with the index of the curve's last vertex.
        self._cubics: list[tuple[float, ...]] = []
        self._arcs: list[tuple[float, ...]] = []

    def move_to(self, x: float, y: float) -> None:
        self._start = self.x, self.y = x, y
        self._drawing = self._closed = False

    def line_to(self, coordinates: list[float]) -> None:
        """Draw straight lines through each pair of coordinates in turn."""
        if not self._drawing:
            self._offsets.append(len(self._coordinates) // 2)
            self._coordinates += self._start
            self._drawing, self._closed = True, False
        self._coordinates += coordinates
        self.x, self.y = coordinates[-2:]

    def close(self) -> None:
        if not self._closed:
            self.line_to(list(self._start))
            self._drawing, self._closed = False, True

    def cubic_to(self, x1: float, y1: float, x2: float, y2: float, x: float, y: float) -> None:
        hull = self.x, self.y, x1, y1, x2, y2, x, y
        self.line_to([x, y])
        self._cubics.append((len(self._coordinates) // 2 - 1, *hull))

    def quadratic_to(self, x1: float, y1: float, x: float, y: float) -> None:
        first = (self.x + 2 * x1) / 3, (self.y + 2 * y1) / 3
        second = (x + 2 * x1) / 3, (y + 2 * y1) / 3
        self.cubic_to(*first, *second, x, y)

    def arc_to(
        self, rx: float, ry: float, tilt: float, large: bool, clockwise: bool, x: float, y: float
    ) -> None:
        half_x, half_y = (self.x - x) / 2, (self.y - y) / 2
        self.line_to([x, y])
        rx, ry = abs(rx), abs(ry)
        if not (rx and ry):
            return
        # (u, v) is half the chord, in coordinates where the ellipse is the unit circle.
        cos, sin = math.cos(math.radians(tilt)), math.sin(math.radians(tilt))
        u, v = (cos * half_x + sin * half_y) / rx, (cos * half_y - sin * half_x) / ry
        reach = math.hypot(u, v)
        if not 1e-100 < reach < 1e100:
            return
        if reach > 1:  # Radii that cannot span the chord grow until they do.
            rx, ry, u, v, reach = rx * reach, ry * reach, u / reach, v / reach, 1
        to_centre = math.sqrt(1 - reach * reach) / reach
        if large == clockwise:
            to_centre = -to_centre
        start = math.atan2(v + to_centre * u, u - to_centre * v)
        short = 2 * math.asin(reach)
        sweep = math.tau - short if large else short
        axes = rx * cos, rx * sin, -ry * sin, ry * cos
        end = len(self._coordinates) // 2 - 1
        self._arcs.append((end, max(rx, ry), start, sweep if clockwise else -sweep, *axes, x, y))

    def flatten(self, tolerance: float, as_driver: bool = False) -> Polylines:
        """Return the path's strokes, with its curves as chords within `tolerance`."""
        vertices = np.array(self._coordinates, dtype=float).reshape(-1, 2)
        offsets = [*self._offsets, len(vertices)]
        if not (self._cubics or self._arcs):
            return Polylines(vertices, offsets)
        kinds = [
            (self._cubics, _halve_cubics if as_driver else _cut_cubics_evenly, _sample_cubics),
            (self._arcs, _halve_arcs if as_driver else _cut_arcs_evenly, _sample_arcs),
        ]
        chords = np.ones(len(vertices), dtype=np.int64)
        curves = []
        for rows, cuts, points_on in kinds:
            if rows:
                table = np.array(rows)
                ends = table[:, 0].astype(np.int64)
                chords[ends], along = cuts(table, tolerance)
                curves.append((table, ends, along, points_on))
        first = np.concatenate([[0], np.cumsum(chords)])
        check_points(int(first[-1]))
        points = np.repeat(vertices, chords, axis=0)
        for table, ends, along, points_on in curves:
            inner = chords[ends] - 1
            curve, step = np.repeat(np.arange(len(ends)), inner), count_along(inner)
            if along is None:
                along = (step + 1) / (inner[curve] + 1)
            points[first[ends][curve] + step] = points_on(table[curve], along[:, None])
        return Polylines(points, first[offsets].tolist(), is_curved=True)


class _PathParser:
    """Follows the commands of path data. Its methods return False at a fault."""

    def __init__(self) -> None:
        self.builder = PathBuilder()
        #: A smooth curve needs the last segment's kind, and its last control point to mirror.
        self._last = ""
        self._control = 0.0, 0.0

    def follow(self, data: str) -> bool:
        if not data.lstrip().startswith(("M", "m")):
            return data.strip() in ("", "none")
        commands = _COMMAND.findall(data)
        return all(
            self._follow_command(letter, rest.replace("L", " ")) for letter, rest in commands
        )

    def _follow_command(self, letter: str, arguments: str) -> bool:
        kind = letter.upper()
        if kind == "Z":
            self.builder.close()
            self._last = kind
            return not arguments.strip()
        values, whole = _parse_arc_numbers(arguments) if kind == "A" else parse_numbers(arguments)
        size = _ARGUMENTS[kind]
        if spare := len(values) % size:
            del values[-spare:]
        if not values:
            return False
        if kind in "ML":
            self._follow_lines(kind, letter != kind, values)
        else:
            for start in range(0, len(values), size):
                self._follow_segment(kind, letter != kind, values[start : start + size])
        return whole and not spare

    def _follow_lines(self, kind: str, relative: bool, values: list[float]) -> None:
        if relative:
            values[0] += self.builder.x
            values[1] += self.builder.y
            for index in range(2, len(values)):
                values[index] += values[index - 2]
        if kind == "M":
            self.builder.move_to(values[0], values[1])
            del values[:2]
        if values:
            self.builder.line_to(values)
        self._last = kind

    def _follow_segment(self, kind: str, relative: bool, values: list[float]) -> None:
        builder = self.builder
        x, y = (builder.x, builder.y) if relative else (0.0, 0.0)
        if kind == "H":
            builder.line_to([x + values[0], builder.y])
        elif kind == "V":
            builder.line_to([builder.x, y + values[0]])
        elif kind == "A":
            rx, ry, tilt, large, clockwise, end_x, end_y = values
            builder.arc_to(rx, ry, tilt, bool(large), bool(clockwise), x + end_x, y + end_y)
        else:
            hull = [value + (y if index % 2 else x) for index, value in enumerate(values)]
            if kind in "ST":
                kind = "C" if kind == "S" else "Q"
                hull[:0] = self._mirror_control(kind)
            self._control = hull[-4], hull[-3]
            if kind == "C":
                builder.cubic_to(*hull)
            else:
                builder.quadratic_to(*hull)
        self._last = kind

    def _mirror_control(self, kind: str) -> tuple[float, float]:
        """Find a smooth curve's first control point. Only a curve of its degree is mirrored."""
        x, y = self.builder.x, self.builder.y
        if self._last != kind:
            return x, y
        return 2 * x - self._control[0], 2 * y - self._control[1]


def _parse_arc_numbers(text: str) -> tuple[list[float], bool]:
    parts: list[str] = []
    position = 0
    while arc := _ARC.match(text, position):
        parts += arc.groups()
        position = arc.end()
    values, whole = parse_numbers(" ".join(parts))
    return values, whole and position == len(text)


def _cut_cubics_evenly(cubics: Numbers, tolerance: float) -> _Cuts:
    hulls = cubics[:, 1:].reshape(-1, 4, 2)
    return _count_chords(6 * norm(np.diff(hulls, 2, axis=1)).max(axis=1), tolerance), None


def _cut_arcs_evenly(arcs: Numbers, tolerance: float) -> _Cuts:
    radius, sweep = arcs[:, 1], arcs[:, 3]
    return _count_chords(radius * sweep**2, tolerance), None


def _halve_cubics(cubics: Numbers, tolerance: float) -> _Cuts:
    """Halve each curve until its control points are within the tolerance of its chord."""
    hulls = cubics[:, 1:].reshape(-1, 4, 2)
    curves, starts, span = np.arange(len(hulls)), np.zeros(len(hulls)), 1.0
    owners, cuts = [curves[:0]], [starts[:0]]
    count = 0
    while len(hulls) and span > 1 / MOST_CHORDS:
        chord, controls = hulls[:, 3:] - hulls[:, :1], hulls[:, 1:3] - hulls[:, :1]
        share = (dot(controls, chord) / np.maximum(dot(chord, chord), 1e-300)).clip(0, 1)
        is_bent = (norm(controls - share[..., None] * chord) >= tolerance).any(axis=1)
        hulls, curves, starts, span = hulls[is_bent], curves[is_bent], starts[is_bent], span / 2
        owners.append(curves)
        cuts.append(starts + span)
        check_points(count := count + len(curves))
        hulls = np.concatenate([_FIRST_HALF @ hulls, _FIRST_HALF[::-1, ::-1] @ hulls])
        curves, starts = np.tile(curves, 2), np.concatenate([starts, starts + span])
    owner, along = np.concatenate(owners), np.concatenate(cuts)
    return np.bincount(owner, minlength=len(cubics)) + 1, along[np.lexsort((along, owner))]


def _halve_arcs(arcs: Numbers, tolerance: float) -> _Cuts:
    """Cut arcs as a driver does, which first turns each into cubics of under a right angle."""
    radius, sweep = arcs[:, 1], np.abs(arcs[:, 3])
    cubics = (sweep * 2 / math.pi + 1e-9).astype(np.int64) + 1
    # The control points of an arc of angle θ stand about r·θ²/6 off its chord.
    needed = sweep / cubics * np.sqrt(radius / (6 * tolerance))
    halvings = np.ceil(np.log2(np.maximum(needed, 1)))
    return np.minimum(cubics * 2**halvings, MOST_CHORDS).astype(np.int64), None


def _count_chords(bends: Numbers, tolerance: float) -> Indices:
    """Count the chords that each curve needs, given its greatest second derivative.

    Over a step of h, a chord strays from the curve by at most h²/8 times that derivative.
    """
    return np.ceil(np.sqrt(bends / (8 * tolerance))).clip(1, MOST_CHORDS).astype(np.int64)


def _sample_cubics(cubics: Numbers, t: Numbers) -> Points:
    a, b, c, d = (cubics[:, column : column + 2] for column in (1, 3, 5, 7))
    s = 1 - t
    return s * s * s * a + 3 * (s * s * t * b + s * t * t * c) + t * t * t * d


def _sample_arcs(arcs: Numbers, t: Numbers) -> Points:
    start, sweep = arcs[:, 2:3], arcs[:, 3:4]
    x_axis, y_axis, end = arcs[:, 4:6], arcs[:, 6:8], arcs[:, 8:10]
    angle, last = start + sweep * t, start + sweep
    points: Points = (
        end + x_axis * (np.cos(angle) - np.cos(last)) + y_axis * (np.sin(angle) - np.sin(last))
    )
    return points
