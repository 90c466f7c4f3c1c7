"""Setting a line in a TrueType or OpenType font, which HarfBuzz shapes."""

from functools import cached_property

import uharfbuzz as hb

from plotkit.formats.fonts.face import Face
from plotkit.formats.fonts.runs import runs
from plotkit.geometry.strokes import Bounds, Points, bounds

_MISSING = 0
_USUAL_SPACE = 0.3  # Of the em.


class ShapedFont:
    """What outline and single-line fonts share.

    Lengths are in capital heights, with y down from the baseline.
    """

    #: The character that is drawn for one that has no better stand-in.
    unknown = "?"

    def __init__(self, face: Face) -> None:
        self._face = face
        self._bounds: dict[int, Bounds | None] = {}

    def has(self, character: str) -> bool:
        glyphs = [glyph for glyph, _ in self._shape(character)]
        if _MISSING in glyphs:
            return False
        # Some fonts list letters that were never drawn.
        if character[0].isalnum() and self._has_letters:
            return any(map(self._face.has_ink, glyphs))
        return True

    def ink_bounds(self, line: str) -> list[Bounds]:
        """Of each glyph that has ink."""
        placed = ((self._glyph_bounds(glyph), x, y) for glyph, (x, y) in self._shape(line))
        return [(b[0] + x, b[1] + y, b[2] + x, b[3] + y) for b, x, y in placed if b]

    @cached_property
    def _has_letters(self) -> bool:
        """An icon font's letters are all blank, and spell the names of its icons."""
        return any(map(self._face.has_ink, self._face.sample.values()))

    def _shape(self, line: str) -> list[tuple[int, tuple[float, float]]]:
        """Each glyph, and its place."""
        font, capital = self._face.font, self._face.capital
        placed = []
        cursor = 0
        for run in runs(line):
            buffer = hb.Buffer()
            buffer.add_codepoints([ord(character) for character in run.text])
            buffer.direction = "rtl" if run.level % 2 else "ltr"
            buffer.language = "und"  # Or else the computer's language would choose the forms.
            buffer.guess_segment_properties()
            hb.shape(font, buffer)
            for info, position in zip(
                buffer.glyph_infos, buffer.glyph_positions or (), strict=True
            ):
                if info.codepoint == _MISSING and run.text[info.cluster] == " ":
                    cursor += round(_USUAL_SPACE * font.face.upem)
                    continue
                x, y = cursor + position.x_offset, -position.y_offset
                placed.append((info.codepoint, (x / capital, y / capital)))
                cursor += position.x_advance
        return placed

    def _glyph_bounds(self, glyph: int) -> Bounds | None:
        if glyph not in self._bounds:
            points = self._glyph_points(glyph)
            self._bounds[glyph] = bounds(points) if len(points) else None
        return self._bounds[glyph]

    def _glyph_points(self, glyph: int) -> Points:
        raise NotImplementedError
