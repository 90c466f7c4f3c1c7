"""Set a line in a TrueType or OpenType font, which HarfBuzz shapes.

An `OutlineFont` has letters that are areas, and a `SingleLineFont` has letters that are strokes.
Lengths are in capital heights, with y down from the baseline.
"""

import unicodedata
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
import uharfbuzz as hb

from plotkit.draw.text.glyphs import CAPITAL, HEART, HEART_ADVANCE, HEARTS
from plotkit.draw.text.runs import Line, is_blank, split_runs
from plotkit.draw.text.single_line import (
    BOWLS,
    close_likely_loops,
    detect_build,
    drop_retraced,
    is_single_line,
    open_contours,
)
from plotkit.formats.fonts import Contour, Face, has_svg_strokes, read_face, read_svg_strokes
from plotkit.formats.svg.shapes import find_filled_area
from plotkit.geometry.areas import mend_area
from plotkit.geometry.strokes import Bounds, Points, Strokes, find_bounds

#: HarfBuzz gives this glyph for a character that the font lacks.
_MISSING = 0
#: The number of the glyph that plotkit lends to a font with no heart.
_LENT_HEART = -1
#: The width of a space in a font that has none, as a share of the em.
_USUAL_SPACE = 0.3
#: A single-line font's chords must follow a curve this closely, for two passes to be seen as one.
_COARSEST = 0.00025


class _ShapedFont:
    """The base of outline and single-line fonts. `tolerance` is how far a chord may stray."""

    def __init__(self, face: Face, tolerance: float) -> None:
        self._face = face
        self._tolerance = tolerance
        self._bounds: dict[int, Bounds | None] = {}

    def has(self, text: str) -> bool:
        """Say whether the font draws all the text. Some list characters that they leave empty."""
        glyphs = {glyph for glyph, _ in self._shape(text)}
        if _MISSING in glyphs:
            return False
        empty = {glyph for glyph in glyphs if not self._has_ink(glyph)}
        parts = {*text, *unicodedata.normalize("NFD", text)}
        meant_to_show = {self._face.glyphs.get(part) for part in parts if not is_blank(part)}
        return not meant_to_show or (empty != glyphs and empty.isdisjoint(meant_to_show))

    def measure_glyphs(self, line: Line | str) -> list[Bounds]:
        """List the bounds of each glyph that has ink."""
        placed = ((self._measure_glyph(glyph), x, y) for glyph, (x, y) in self._shape(line))
        return [(b[0] + x, b[1] + y, b[2] + x, b[3] + y) for b, x, y in placed if b]

    def _shape(self, line: Line | str) -> list[tuple[int, tuple[float, float]]]:
        """List the number and the place of each glyph, from left to right."""
        font, capital = self._face.font, self._face.capital
        placed = []
        cursor = 0.0
        for run in split_runs(line):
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
                    glyph, advance = _LENT_HEART, HEART_ADVANCE / CAPITAL * capital
                x, y = cursor + position.x_offset, -position.y_offset
                placed.append((glyph, (x / capital, y / capital)))
                cursor += advance
        return placed

    def _read_contours(self, glyph: int) -> list[Contour]:
        if glyph == _LENT_HEART:
            return [Contour(HEART * (1, -1) / CAPITAL, closes_straight=False)]
        return self._face.read_contours(glyph, self._tolerance)

    def _has_ink(self, glyph: int) -> bool:
        return self._measure_glyph(glyph) is not None

    def _measure_glyph(self, glyph: int) -> Bounds | None:
        if glyph not in self._bounds:
            points = self._list_points(glyph)
            self._bounds[glyph] = find_bounds(points) if len(points) else None
        return self._bounds[glyph]

    def _list_points(self, glyph: int) -> Points:
        raise NotImplementedError


class OutlineFont(_ShapedFont):
    """A font of areas. With `is_forced`, it takes even those letters that enclose nothing."""

    is_outline: Literal[True] = True

    def __init__(self, face: Face, tolerance: float, is_forced: bool = False) -> None:
        super().__init__(face, tolerance)
        self._is_forced = is_forced
        self._areas: dict[int, shapely.Geometry] = {}

    def count_points(self, line: Line | str) -> int:
        areas = [self._make_area(glyph) for glyph, _ in self._shape(line)]
        # Merging adds a corner wherever two glyphs cross, so leave room.
        return 2 * int(shapely.get_num_coordinates(areas).sum())

    def draw_area(self, lines: list[Line], share_left: float, spacing: float) -> shapely.Geometry:
        """Draw lines one under another as one area, each with `share_left` of it left of x = 0."""
        pieces = []
        for number, line in enumerate(lines):
            if row := self._draw_pieces(line):
                left, _, right, _ = shapely.total_bounds(row)
                anchor = left + (right - left) * share_left
                pieces += [_move(piece, -anchor, number * spacing) for piece in row]
        # Few letters touch, and a plain union of a page of them would take minutes.
        return shapely.disjoint_subset_union_all(list(map(mend_area, pieces)))

    def _draw_pieces(self, line: Line) -> list[shapely.Polygon]:
        """Draw a line as polygons. Those of different glyphs may overlap."""
        areas = [_move(self._make_area(glyph), *place) for glyph, place in self._shape(line)]
        return [piece for piece in shapely.get_parts(areas) if not piece.is_empty]

    def _has_ink(self, glyph: int) -> bool:
        return super()._has_ink(glyph) or (self._is_forced and self._face.has_ink(glyph))

    def _list_points(self, glyph: int) -> Points:
        points: Points = shapely.get_coordinates(self._make_area(glyph))
        return points

    def _make_area(self, glyph: int) -> shapely.Geometry:
        if glyph not in self._areas:
            contours = self._read_contours(glyph)
            self._areas[glyph] = find_filled_area([contour.points for contour in contours])
        return self._areas[glyph]


class SingleLineFont(_ShapedFont):
    """A font of strokes. With `is_all_open`, no closing line is drawn, even round a bowl."""

    is_outline: Literal[False] = False

    def __init__(self, face: Face, tolerance: float, is_all_open: bool = False) -> None:
        super().__init__(face, min(tolerance, _COARSEST))
        self._is_all_open = is_all_open
        self._build = detect_build(face)
        self._strokes: dict[int, Strokes] = {}

    def count_points(self, line: Line | str) -> int:
        return sum(len(self._list_points(glyph)) for glyph, _ in self._shape(line))

    def draw_strokes(self, line: Line | str) -> Strokes:
        placed = ((self._make_strokes(glyph), place) for glyph, place in self._shape(line))
        return Strokes.concatenate(own.moved(own.points + place) for own, place in placed)

    def _list_points(self, glyph: int) -> Points:
        return self._make_strokes(glyph).points

    def _make_strokes(self, glyph: int) -> Strokes:
        if glyph not in self._strokes:
            is_own = glyph != _LENT_HEART
            lines = read_svg_strokes(self._face, glyph, self._tolerance) if is_own else None
            self._strokes[glyph] = Strokes.of(lines or self._extract_strokes(glyph))
        return self._strokes[glyph]

    def _extract_strokes(self, glyph: int) -> list[Points]:
        contours = self._read_contours(glyph)
        if self._is_all_open or (self._build.is_open and self._build.completes_loops):
            lines = open_contours(contours)
        elif self._build.is_open:
            lines = close_likely_loops(contours, self._bowl_letters.get(glyph, ""))
        else:
            lines = [contour.points for contour in contours]
        return drop_retraced(lines, max(self._build.slack, 2 * _COARSEST))

    @cached_property
    def _bowl_letters(self) -> dict[int, str]:
        """The letter, without its accents, of each glyph that should enclose a space."""
        plain = ((x, unicodedata.normalize("NFD", c)[0]) for c, x in self._face.glyphs.items())
        return {glyph: letter for glyph, letter in plain if letter in BOWLS}


def read_shaped_font(
    content: bytes, name: str, tolerance: float, strokes: str
) -> OutlineFont | SingleLineFont:
    """Read a font file as outlines or as single lines. `strokes` is as for `open_font`."""
    face = read_face(content, name)
    if strokes == "outline":
        return OutlineFont(face, tolerance, is_forced=True)
    if strokes in ("auto", "area"):
        has_strokes = is_single_line(face) or (strokes == "auto" and has_svg_strokes(face))
        if not has_strokes:
            return OutlineFont(face, tolerance)
    return SingleLineFont(face, tolerance, is_all_open=strokes == "open")


def _move(area: shapely.Geometry, x: float, y: float) -> shapely.Geometry:
    """Move an area in half the time that `shapely.affinity.translate` takes."""
    return shapely.transform(area, lambda points: points + np.array([x, y]))
