"""Setting a line in a single-stroke font."""

from collections.abc import Iterator, Mapping

import numpy as np

from plotkit.formats.fonts.characters import characters
from plotkit.formats.fonts.glyph import Glyph
from plotkit.geometry.strokes import Bounds, Points, Strokes


class StrokeFont:
    """What Hershey and SVG fonts share."""

    #: The character that is drawn for one that has no better stand-in.
    unknown = "?"

    def __init__(self, glyphs: Mapping[str, Glyph]) -> None:
        self._glyphs: dict[str, Glyph | None] = dict(glyphs)
        self._ligatures = [name for name in glyphs if len(name) > 1]

    def has(self, character: str) -> bool:
        return self._glyph(character) is not None

    def points(self, text: str) -> int:
        return sum(len(line) for _, glyph in self._spelled(text) for line in glyph.lines)

    def strokes(self, line: str) -> Strokes:
        """In capital heights, with y down."""
        moved = (glyph.moved(x, 0) for glyph, x in self._placed(line))
        strokes = Strokes.of(stroke for glyph in moved for stroke in glyph.lines)
        return strokes.moved(self._in_capitals(strokes.points))

    def ink_bounds(self, line: str) -> list[Bounds]:
        """Of each glyph that has ink, in capital heights, with y down."""
        inked = [(glyph.bounds, x) for glyph, x in self._placed(line) if glyph.lines]
        corners = [(left + x, top, right + x, bottom) for (left, bottom, right, top), x in inked]
        rows = self._in_capitals(np.reshape(corners, (-1, 2))).reshape(-1, 4).tolist()
        return [(left, top, right, bottom) for left, top, right, bottom in rows]

    def _placed(self, line: str) -> Iterator[tuple[Glyph, float]]:
        cursor, previous = 0.0, ""
        for name, glyph in self._spelled(line):
            cursor -= self._kerning(previous, name)
            yield glyph, cursor
            cursor += glyph.advance
            previous = name

    def _spelled(self, text: str) -> list[tuple[str, Glyph]]:
        names = characters(text, self._ligatures)
        return [(name, glyph) for name in names if (glyph := self._glyph(name))]

    def _glyph(self, character: str) -> Glyph | None:
        if character not in self._glyphs:
            self._glyphs[character] = self._compose(character)
        return self._glyphs[character]

    def _compose(self, character: str) -> Glyph | None:
        raise NotImplementedError

    def _in_capitals(self, points: Points) -> Points:
        raise NotImplementedError

    def _kerning(self, first: str, second: str) -> float:
        """How much closer the two stand."""
        return 0
