"""Setting a line in a single-stroke font."""

from collections.abc import Iterator, Mapping

import numpy as np
from bidi.mirror import MIRRORED  # type: ignore[import-untyped]

from plotkit.formats.fonts.characters import SELECTORS, characters, is_invisible
from plotkit.formats.fonts.glyph import Glyph
from plotkit.formats.fonts.runs import Line, runs
from plotkit.geometry.strokes import Bounds, Points, Strokes


class StrokeFont:
    """What Hershey and SVG fonts share. `capital` is a capital's height in the glyphs' units."""

    def __init__(self, glyphs: Mapping[str, Glyph], capital: float) -> None:
        self._glyphs: dict[str, Glyph | None] = dict(glyphs)
        self._ligatures = [name for name in glyphs if len(name) > 1]
        self._capital = capital

    def has(self, text: str) -> bool:
        return all(self._glyph(name) or is_invisible(name) for name in self._names(text))

    def points(self, line: Line | str) -> int:
        return sum(len(stroke) for glyph, _ in self._placed(line) for stroke in glyph.lines)

    def strokes(self, line: Line | str) -> Strokes:
        """In capital heights, with y down."""
        moved = (glyph.moved(x, 0) for glyph, x in self._placed(line))
        strokes = Strokes.of(stroke for glyph in moved for stroke in glyph.lines)
        return strokes.moved(self._in_capitals(strokes.points))

    def ink_bounds(self, line: Line | str) -> list[Bounds]:
        """Of each glyph that has ink, in capital heights, with y down."""
        inked = [(glyph.bounds, x) for glyph, x in self._placed(line) if glyph.lines]
        corners = [(left + x, top, right + x, bottom) for (left, bottom, right, top), x in inked]
        rows = self._in_capitals(np.reshape(corners, (-1, 2))).reshape(-1, 4).tolist()
        return [(left, top, right, bottom) for left, top, right, bottom in rows]

    def _in_capitals(self, points: Points) -> Points:
        return points * (1, -1) / self._capital

    def _placed(self, line: Line | str) -> Iterator[tuple[Glyph, float]]:
        cursor, previous = 0.0, ""
        for name in self._names_from_left(line):
            if glyph := self._glyph(name):
                cursor -= self._kerning(previous, name)
                yield glyph, cursor
                cursor += glyph.advance
                previous = name

    def _names_from_left(self, line: Line | str) -> Iterator[str]:
        for run in runs(line):
            names = self._names(run.text)
            if run.is_right_to_left:
                names = [self._mirror(name) for name in reversed(self._join(names))]
            yield from names

    def _names(self, text: str) -> list[str]:
        """Split text into glyphs. Marks that cannot be composed with their letter stand alone."""
        found = characters(SELECTORS.sub("", text), self._ligatures)
        return [part for name in found for part in ([name] if self._glyph(name) else name)]

    def _mirror(self, name: str) -> str:
        """A bracket that opens to the left is drawn with its partner's glyph."""
        partner = MIRRORED.get(name, name)
        return partner if self._glyph(partner) else name

    def _glyph(self, character: str) -> Glyph | None:
        if character not in self._glyphs:
            self._glyphs[character] = self._compose(character)
        return self._glyphs[character]

    def _compose(self, character: str) -> Glyph | None:
        raise NotImplementedError

    def _join(self, names: list[str]) -> list[str]:
        """Give letters the forms that they take beside each other."""
        return names

    def _kerning(self, first: str, second: str) -> float:
        """How much closer the two stand."""
        return 0
