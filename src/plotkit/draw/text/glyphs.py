"""The glyphs of a single-stroke font, and the tools to make more in its style.

Lengths are in the units of the Hershey fonts, in which a capital is `CAPITAL` high and y runs up.
A new glyph is put together upright, and is given the font's slant at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from plotkit.formats.svg.paths import read_path
from plotkit.geometry.strokes import (
    Bounds,
    Numbers,
    Points,
    Strokes,
    close_loop,
    densify,
    find_bounds,
    norm,
)

CAPITAL = 21

#: Cards often want a heart and few fonts have one, so plotkit lends this one to every font.
HEARTS = "♥❤"
_HEART_PATH = "M13 0C10 5 2 9 2 15C2 22 11 23.4 13 16.6C15 23.4 24 22 24 15C24 9 16 5 13 0Z"
HEART, HEART_ADVANCE = read_path(_HEART_PATH, 0.002)[0].split_lines()[0], 26

#: No glyph reaches this far, so as a limit it means none.
_FAR = 1000
#: How far a chord may stray from a curve.
_FLATNESS = 0.03
#: The height at which script letters meet. Slanting about it leaves the joins in place.
_JOIN = 5
#: The width of a stroke that is made of two lines, or three.
_WIDTHS = {2: 1.0, 3: 1.8}

#: A shading gives a stroke's share of the full width, at each share of its length.
Shading = Callable[[Numbers], Numbers]


@dataclass(frozen=True, eq=False)
class Glyph:
    """A character's lines. The origin is on the baseline, where the character before it ends."""

    lines: tuple[Points, ...]
    #: The distance to the origin of the next character.
    advance: float = 0

    def __add__(self, other: Glyph) -> Glyph:
        """Lay another glyph over this one, and keep this one's advance."""
        return Glyph(self.lines + other.lines, self.advance)

    def append(self, other: Glyph) -> Glyph:
        """Return one glyph in which the other stands after this one."""
        return (self + other.move(self.advance, 0)).with_advance(self.advance + other.advance)

    def with_advance(self, advance: float) -> Glyph:
        return replace(self, advance=advance)

    def move(self, x: float, y: float) -> Glyph:
        return replace(self, lines=tuple(line + np.array([x, y]) for line in self.lines))

    def scale(self, x: float, y: float) -> Glyph:
        return Glyph(tuple(line * (x, y) for line in self.lines), self.advance * abs(x))

    def shear(self, slant: float, pivot: float = 0) -> Glyph:
        lines = (
            np.column_stack([x + slant * (y - pivot), y]) for x, y in map(np.transpose, self.lines)
        )
        return replace(self, lines=tuple(lines))

    def cut(
        self, left: float = -_FAR, bottom: float = -_FAR, right: float = _FAR, top: float = _FAR
    ) -> Glyph:
        """Keep only what lies inside these limits."""
        whole = [shapely.LineString(line) for line in self.lines]
        parts = shapely.get_parts(shapely.clip_by_rect(whole, left, bottom, right, top))
        return replace(self, lines=tuple(shapely.get_coordinates(part) for part in parts))

    @cached_property
    def ink(self) -> Points:
        """Points close together along every line."""
        return densify(Strokes.of(self.lines), 0.2).points

    @cached_property
    def bounds(self) -> Bounds:
        """The left, bottom, right and top of the ink."""
        return find_bounds(np.concatenate(self.lines))

    @property
    def top(self) -> float:
        return float(self.ink[:, 1].max())

    @property
    def bottom(self) -> float:
        return float(self.ink[:, 1].min())

    def find_span(self, low: float = -_FAR, high: float = _FAR) -> tuple[float, float]:
        """Find the left and right of the ink between two heights, or else of the nearest ink."""
        x, y = self.ink.T
        outside = np.maximum(low - y, y - high).clip(0)
        within = x[outside <= outside.min() + 0.1]
        return float(within.min()), float(within.max())

    def find_left(self, height: float) -> float:
        return self.find_span(height, height)[0]

    def find_right(self, height: float) -> float:
        return self.find_span(height, height)[1]

    def find_middle(self, low: float = -_FAR, high: float = _FAR) -> float:
        return sum(self.find_span(low, high)) / 2

    def find_nearest(self, x: float, y: float) -> tuple[float, float]:
        closest = self.ink[((self.ink - (x, y)) ** 2).sum(axis=1).argmin()]
        return float(closest[0]), float(closest[1])


def keep_even(along: Numbers) -> Numbers:
    return np.ones_like(along)


def swell(along: Numbers) -> Numbers:
    return 4 * along * (1 - along)


def taper(along: Numbers) -> Numbers:
    return 1.3 * (1 - along)


class FontStyle:
    """A font's way of writing, so that what is added to the font looks like the rest of it.

    `weight` is the number of lines in a stem. The slant is measured on the letters in `stems`.
    """

    def __init__(
        self, letters: Mapping[str, Glyph], weight: int = 1, stems: str = "hilmnpu"
    ) -> None:
        self._letters = {name: glyph for name, glyph in letters.items() if glyph.lines}
        self.weight = weight
        self._slant = _measure_slant(
            [self._letters[name] for name in stems if name in self._letters]
        )

    def __contains__(self, character: str) -> bool:
        return character in self._letters

    def __getitem__(self, character: str) -> Glyph:
        """Return the font's own glyph, set upright."""
        return self._letters[character].shear(-self._slant, _JOIN)

    def apply_slant(self, glyph: Glyph) -> Glyph:
        lines = glyph.shear(self._slant, _JOIN).lines
        # Rounding brings the ends of script letters back to exactly where they met.
        return Glyph(tuple(line.round(9) for line in lines), glyph.advance)

    @cached_property
    def x_height(self) -> float:
        return self["o"].top if "o" in self else 14

    @cached_property
    def joins(self) -> bool:
        """Whether this is a script, whose letters run on into each other."""
        if "n" not in self:
            return False
        return self["n"].find_right(_JOIN) > self["n"].advance - 0.5

    @cached_property
    def dot(self) -> Glyph:
        """The dot of the i, centred on the origin."""
        dot = self.split_dot("i")[1] if "i" in self else Glyph(())
        if not dot.lines:
            return self.draw_hairline("M-.7 0 0 .7 .7 0 0 -.7Z")
        return dot.move(-dot.find_middle(), -(dot.top + dot.bottom) / 2)

    def split_dot(self, character: str) -> tuple[Glyph, Glyph]:
        """Split an i or a j into its body and its dot."""
        letter = self[character]
        lowest = self.x_height + 1
        body = tuple(line for line in letter.lines if line[:, 1].min() <= lowest)
        dot = tuple(line for line in letter.lines if line[:, 1].min() > lowest)
        return (Glyph(body, letter.advance), Glyph(dot)) if body else (letter, Glyph(()))

    def draw_hairline(self, path: str) -> Glyph:
        """Draw SVG path data with a single line."""
        return Glyph(tuple(read_path(path, _FLATNESS)[0].split_lines()))

    def draw_stroke(self, path: str, shading: Shading = keep_even) -> Glyph:
        """Draw SVG path data as heavily as the font draws its own strokes."""
        spines = self.draw_hairline(path)
        if self.weight == 1:
            return spines
        edges = Glyph(
            tuple(_trace_edge(spine, shading, _WIDTHS[self.weight]) for spine in spines.lines)
        )
        return edges + spines if self.weight == 3 else edges


#: A maker draws one character, upright, in the style that it is given.
GlyphMaker = Callable[[FontStyle], Glyph]


def _trace_edge(spine: Points, shading: Shading, width: float) -> Points:
    """Go out along one side of a line, and back along the other."""
    steps = np.diff(spine, axis=0)
    lengths = norm(steps)
    along = np.append(0, lengths.cumsum()) / lengths.sum()
    headings = np.pad(steps / lengths[:, None], ((1, 1), (0, 0)))
    tangents = headings[:-1] + headings[1:]
    normals = tangents[:, ::-1] * (1, -1) / norm(tangents)[:, None]
    offsets = normals * shading(along)[:, None] * width / 2
    return close_loop(np.concatenate([spine + offsets, (spine - offsets)[::-1]]))


def _measure_slant(letters: list[Glyph]) -> float:
    """Take the median lean of the steep segments, each weighted by its height."""
    strokes = Strokes.of(line for letter in letters for line in letter.lines)
    start, end = strokes.segments()
    across, up = (strokes.points[end] - strokes.points[start]).T
    steep = np.abs(across) < np.abs(up)
    if not steep.any():
        return 0
    leans, heights = across[steep] / up[steep], np.abs(up[steep])
    return float(np.quantile(leans, 0.5, weights=heights, method="inverted_cdf"))
