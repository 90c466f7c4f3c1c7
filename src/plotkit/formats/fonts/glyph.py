"""A character of a single-stroke font, and ways to measure, cut and combine it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from plotkit.geometry.strokes import Bounds, Points, Strokes, bounds, densify

#: The height of a capital in a glyph's units, which are those of the Hershey fonts.
CAPITAL = 21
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
