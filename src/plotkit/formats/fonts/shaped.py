"""Setting a line in a TrueType or OpenType font, which HarfBuzz shapes."""

import unicodedata

import uharfbuzz as hb

from plotkit.formats.fonts.characters import is_blank
from plotkit.formats.fonts.face import LENT_HEART, Face
from plotkit.formats.fonts.glyph import CAPITAL
from plotkit.formats.fonts.heart import HEART, HEARTS
from plotkit.formats.fonts.runs import Line, runs
from plotkit.geometry.strokes import Bounds, Points, bounds

_MISSING = 0
_USUAL_SPACE = 0.3  # Of the em.


class ShapedFont:
    """What outline and single-line fonts share.

    Lengths are in capital heights, with y down from the baseline.
    """

    def __init__(self, face: Face) -> None:
        self._face = face
        self._bounds: dict[int, Bounds | None] = {}

    def has(self, text: str) -> bool:
        """Say whether all of it is drawn. Some fonts list characters that they leave empty."""
        glyphs = {glyph for glyph, _ in self._shape(text)}
        if _MISSING in glyphs:
            return False
        empty = {glyph for glyph in glyphs if not self._has_ink(glyph)}
        parts = {*text, *unicodedata.normalize("NFD", text)}
        meant_to_show = {self._face.glyphs.get(part) for part in parts if not is_blank(part)}
        return not meant_to_show or (empty != glyphs and empty.isdisjoint(meant_to_show))

    def ink_bounds(self, line: Line | str) -> list[Bounds]:
        """Of each glyph that has ink."""
        placed = ((self._glyph_bounds(glyph), x, y) for glyph, (x, y) in self._shape(line))
        return [(b[0] + x, b[1] + y, b[2] + x, b[3] + y) for b, x, y in placed if b]

    def _shape(self, line: Line | str) -> list[tuple[int, tuple[float, float]]]:
        """Each glyph, and its place."""
        font, capital = self._face.font, self._face.capital
        placed = []
        cursor = 0.0
        for run in runs(line):
            buffer = hb.Buffer()
            buffer.add_codepoints([ord(character) for character in run.text])
            buffer.direction = "rtl" if run.is_right_to_left else "ltr"
            buffer.language = "und"  # Or else the computer's language would choose the forms.
            buffer.guess_segment_properties()
            hb.shape(font, buffer)
            for info, position in zip(
                buffer.glyph_infos, buffer.glyph_positions or (), strict=True
            ):
                glyph, advance = info.codepoint, position.x_advance
                if glyph == _MISSING and run.text[info.cluster] == " ":
                    cursor += round(_USUAL_SPACE * font.face.upem)
                    continue
                if glyph == _MISSING and run.text[info.cluster] in HEARTS:
                    glyph, advance = LENT_HEART, HEART.advance / CAPITAL * capital
                x, y = cursor + position.x_offset, -position.y_offset
                placed.append((glyph, (x / capital, y / capital)))
                cursor += advance
        return placed

    def _has_ink(self, glyph: int) -> bool:
        return self._glyph_bounds(glyph) is not None

    def _glyph_bounds(self, glyph: int) -> Bounds | None:
        if glyph not in self._bounds:
            points = self._glyph_points(glyph)
            self._bounds[glyph] = bounds(points) if len(points) else None
        return self._bounds[glyph]

    def _glyph_points(self, glyph: int) -> Points:
        raise NotImplementedError
