"""Setting a line in a single-line TrueType or OpenType font."""

import unicodedata
from functools import cached_property

from plotkit.formats.fonts.face import Face
from plotkit.formats.fonts.runs import Line
from plotkit.formats.fonts.shaped import ShapedFont
from plotkit.formats.fonts.single_line.closing import BOWLS, opened, with_likely_loops
from plotkit.formats.fonts.single_line.detection import build_of
from plotkit.formats.fonts.single_line.retracing import traced_once
from plotkit.formats.fonts.single_line.svg_glyphs import svg_strokes
from plotkit.geometry.strokes import Points, Strokes

#: Chords must follow a curve closely, or its two passes would not be seen to be one.
_COARSEST = 0.00025


class SingleLineFont(ShapedFont):
    """With `is_all_open`, no closing line is drawn, even where a letter seems to need it."""

    def __init__(self, face: Face, tolerance: float, is_all_open: bool = False) -> None:
        super().__init__(face)
        self._tolerance = min(tolerance, _COARSEST)
        self._is_all_open = is_all_open
        self._build = build_of(face)
        self._strokes: dict[int, Strokes] = {}

    def points(self, line: Line | str) -> int:
        return sum(len(self._glyph_points(glyph)) for glyph, _ in self._shape(line))

    def strokes(self, line: Line | str) -> Strokes:
        placed = ((self._glyph_strokes(glyph), place) for glyph, place in self._shape(line))
        return Strokes.concatenate(own.moved(own.points + place) for own, place in placed)

    def _glyph_points(self, glyph: int) -> Points:
        return self._glyph_strokes(glyph).points

    def _glyph_strokes(self, glyph: int) -> Strokes:
        if glyph not in self._strokes:
            lines = svg_strokes(self._face, glyph, self._tolerance) or self._from_contours(glyph)
            self._strokes[glyph] = Strokes.of(lines)
        return self._strokes[glyph]

    def _from_contours(self, glyph: int) -> list[Points]:
        contours = self._face.contours(glyph, self._tolerance)
        if self._is_all_open or (self._build.is_open and self._build.completes_loops):
            lines = opened(contours)
        elif self._build.is_open:
            lines = with_likely_loops(contours, self._bowl_letters.get(glyph, ""))
        else:
            lines = [contour.points for contour in contours]
        return traced_once(lines, max(self._build.slack, 2 * _COARSEST))

    @cached_property
    def _bowl_letters(self) -> dict[int, str]:
        """By glyph, without their accents."""
        plain = ((x, unicodedata.normalize("NFD", c)[0]) for c, x in self._face.glyphs.items())
        return {glyph: letter for glyph, letter in plain if letter in BOWLS}
