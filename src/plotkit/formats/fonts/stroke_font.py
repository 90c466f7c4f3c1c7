"""Setting a line in a single-stroke font."""

from collections.abc import Mapping

from plotkit.formats.fonts.characters import characters
from plotkit.formats.fonts.glyph import Glyph
from plotkit.geometry.strokes import Points, Strokes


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
        lines: list[Points] = []
        cursor, previous = 0.0, ""
        for name, glyph in self._spelled(line):
            cursor -= self._kerning(previous, name)
            lines += glyph.moved(cursor, 0).lines
            cursor += glyph.advance
            previous = name
        strokes = Strokes.of(lines)
        return strokes.moved(self._in_capitals(strokes.points))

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
