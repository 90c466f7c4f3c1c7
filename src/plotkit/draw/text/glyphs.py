"""A single-stroke font's glyphs, and ways to make more in its style."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from plotkit.formats.svg.paths import read_path
from plotkit.geometry.strokes import Bounds, Numbers, Points, Strokes, bounds, close, densify, norm

# WAS formats.fonts.glyph:
# A character of a single-stroke font, and ways to measure, cut and combine it.

_FAR = 1000


@dataclass(frozen=True, eq=False)
class Glyph:
    """Its origin is on the baseline where the last character ended, and y runs up."""

    lines: tuple[Points, ...]
    advance: float = 0

    def __add__(self, other: Glyph) -> Glyph:
        return Glyph(self.lines + other.lines, self.advance)

    def then(self, other: Glyph) -> Glyph:
        return (self + other.moved(self.advance, 0)).spaced(self.advance + other.advance)

    def spaced(self, advance: float) -> Glyph:
        return replace(self, advance=advance)

    def moved(self, x: float, y: float) -> Glyph:
        return replace(self, lines=tuple(line + np.array([x, y]) for line in self.lines))

    def scaled(self, x: float, y: float) -> Glyph:
        return Glyph(tuple(line * (x, y) for line in self.lines), self.advance * abs(x))

    def sheared(self, slant: float, pivot: float = 0) -> Glyph:
        lines = (
            np.column_stack([x + slant * (y - pivot), y]) for x, y in map(np.transpose, self.lines)
        )
        return replace(self, lines=tuple(lines))

    def cut(
        self, left: float = -_FAR, bottom: float = -_FAR, right: float = _FAR, top: float = _FAR
    ) -> Glyph:
        """What lies inside these limits."""
        whole = [shapely.LineString(line) for line in self.lines]
        parts = shapely.get_parts(shapely.clip_by_rect(whole, left, bottom, right, top))
        return replace(self, lines=tuple(shapely.get_coordinates(part) for part in parts))

    @cached_property
    def ink(self) -> Points:
        """Points close together along every line."""
        return densify(Strokes.of(self.lines), 0.2).points

    @cached_property
    def bounds(self) -> Bounds:
        """Left, bottom, right and top."""
        return bounds(np.concatenate(self.lines))

    @property
    def top(self) -> float:
        return float(self.ink[:, 1].max())

    @property
    def bottom(self) -> float:
        return float(self.ink[:, 1].min())

    def span(self, low: float = -_FAR, high: float = _FAR) -> tuple[float, float]:
        """The left and right of the ink between two heights, or else of the ink nearest to them."""
        x, y = self.ink.T
        outside = np.maximum(low - y, y - high).clip(0)
        within = x[outside <= outside.min() + 0.1]
        return float(within.min()), float(within.max())

    def left(self, height: float) -> float:
        return self.span(height, height)[0]

    def right(self, height: float) -> float:
        return self.span(height, height)[1]

    def middle(self, low: float = -_FAR, high: float = _FAR) -> float:
        return sum(self.span(low, high)) / 2

    def nearest(self, x: float, y: float) -> tuple[float, float]:
        closest = self.ink[((self.ink - (x, y)) ** 2).sum(axis=1).argmin()]
        return float(closest[0]), float(closest[1])


# WAS formats.fonts.composed.style:
# A font's way of writing, so that what is added to it looks like the rest.
#
# Everything is put together upright, and given the font's slant at the end.

#: A stroke's share of the full width, from the share of its length that has been drawn.
Shading = Callable[[Numbers], Numbers]

_FLATNESS = 0.03
#: The height at which script letters meet. Slanting about it leaves the joins in place.
_JOIN = 5
#: The width of a stroke that is made of two lines, or three.
_WIDTHS = {2: 1.0, 3: 1.8}


def even(along: Numbers) -> Numbers:
    return np.ones_like(along)


def swelling(along: Numbers) -> Numbers:
    return 4 * along * (1 - along)


def tapering(along: Numbers) -> Numbers:
    return 1.3 * (1 - along)


class FontStyle:
    """`weight` counts the lines in a stem, and the letters in `stems` show the slant."""

    def __init__(
        self, letters: Mapping[str, Glyph], weight: int = 1, stems: str = "hilmnpu"
    ) -> None:
        self._letters = {name: glyph for name, glyph in letters.items() if glyph.lines}
        self.weight = weight
        self._slant = _slant([self._letters[name] for name in stems if name in self._letters])

    def __contains__(self, character: str) -> bool:
        return character in self._letters

    def __getitem__(self, character: str) -> Glyph:
        """The font's own glyph, set upright."""
        return self._letters[character].sheared(-self._slant, _JOIN)

    def slanted(self, glyph: Glyph) -> Glyph:
        lines = glyph.sheared(self._slant, _JOIN).lines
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
        return self["n"].right(_JOIN) > self["n"].advance - 0.5

    @cached_property
    def dot(self) -> Glyph:
        """The dot of the i, centred on the origin."""
        dot = self.split_dot("i")[1] if "i" in self else Glyph(())
        if not dot.lines:
            return self.hairline("M-.7 0 0 .7 .7 0 0 -.7Z")
        return dot.moved(-dot.middle(), -(dot.top + dot.bottom) / 2)

    def split_dot(self, character: str) -> tuple[Glyph, Glyph]:
        """An i or j without its dot, and the dot."""
        letter = self[character]
        lowest = self.x_height + 1
        body = tuple(line for line in letter.lines if line[:, 1].min() <= lowest)
        dot = tuple(line for line in letter.lines if line[:, 1].min() > lowest)
        return (Glyph(body, letter.advance), Glyph(dot)) if body else (letter, Glyph(()))

    def hairline(self, path: str) -> Glyph:
        """From SVG path data."""
        return Glyph(tuple(read_path(path, _FLATNESS)[0].lines()))

    def stroke(self, path: str, shading: Shading = even) -> Glyph:
        """From SVG path data, as heavy as the font's own strokes."""
        spines = self.hairline(path)
        if self.weight == 1:
            return spines
        edges = Glyph(tuple(_edge(spine, shading, _WIDTHS[self.weight]) for spine in spines.lines))
        return edges + spines if self.weight == 3 else edges


def _edge(spine: Points, shading: Shading, width: float) -> Points:
    """Out along one side of a line, and back along the other."""
    steps = np.diff(spine, axis=0)
    lengths = norm(steps)
    along = np.append(0, lengths.cumsum()) / lengths.sum()
    headings = np.pad(steps / lengths[:, None], ((1, 1), (0, 0)))
    tangents = headings[:-1] + headings[1:]
    normals = tangents[:, ::-1] * (1, -1) / norm(tangents)[:, None]
    offsets = normals * shading(along)[:, None] * width / 2
    return close(np.concatenate([spine + offsets, (spine - offsets)[::-1]]))


def _slant(letters: list[Glyph]) -> float:
    """The median lean of the steep lines, by height."""
    strokes = Strokes.of(line for letter in letters for line in letter.lines)
    start, end = strokes.segments()
    across, up = (strokes.points[end] - strokes.points[start]).T
    steep = np.abs(across) < np.abs(up)
    if not steep.any():
        return 0
    leans, heights = across[steep] / up[steep], np.abs(up[steep])
    return float(np.quantile(leans, 0.5, weights=heights, method="inverted_cdf"))
