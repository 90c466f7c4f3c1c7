"""Setting a line in a TrueType or OpenType font, which HarfBuzz shapes."""

import unicodedata
from functools import cached_property

import numpy as np
import shapely
import uharfbuzz as hb

from plotkit.draw.text.runs import Line, is_blank, runs
from plotkit.draw.text.single_line import BOWLS, build_of, opened, traced_once, with_likely_loops
from plotkit.formats.fonts import CAPITAL, HEART_ADVANCE, HEARTS, LENT_HEART, Face, svg_strokes
from plotkit.formats.svg.shapes import filled_area
from plotkit.geometry.areas import sound
from plotkit.geometry.strokes import Bounds, Points, Strokes, bounds

# WAS formats.fonts.shaped:
# Setting a line in a TrueType or OpenType font, which HarfBuzz shapes.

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
                    glyph, advance = LENT_HEART, HEART_ADVANCE / CAPITAL * capital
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


# WAS formats.fonts.outline:
# TrueType and OpenType fonts whose letters are areas.


class OutlineFont(ShapedFont):
    """`is_forced` means that the recipe asks for the areas, even of letters that enclose none."""

    def __init__(self, face: Face, tolerance: float, is_forced: bool = False) -> None:
        super().__init__(face)
        self._is_forced = is_forced
        self._tolerance = tolerance
        self._areas: dict[int, shapely.Geometry] = {}

    def points(self, line: Line | str) -> int:
        areas = [self._glyph_area(glyph) for glyph, _ in self._shape(line)]
        # Merging adds a corner wherever two glyphs cross, so leave room.
        return 2 * int(shapely.get_num_coordinates(areas).sum())

    def pieces(self, line: Line) -> list[shapely.Polygon]:
        """Those of different glyphs may overlap."""
        areas = [moved(self._glyph_area(glyph), *place) for glyph, place in self._shape(line)]
        return [piece for piece in shapely.get_parts(areas) if not piece.is_empty]

    def _has_ink(self, glyph: int) -> bool:
        return super()._has_ink(glyph) or (self._is_forced and self._face.has_ink(glyph))

    def _glyph_points(self, glyph: int) -> Points:
        points: Points = shapely.get_coordinates(self._glyph_area(glyph))
        return points

    def _glyph_area(self, glyph: int) -> shapely.Geometry:
        if glyph not in self._areas:
            contours = self._face.contours(glyph, self._tolerance)
            self._areas[glyph] = filled_area([contour.points for contour in contours])
        return self._areas[glyph]


def moved(area: shapely.Geometry, x: float, y: float) -> shapely.Geometry:
    return shapely.transform(area, lambda points: points + np.array([x, y]))


def merged(pieces: list[shapely.Polygon]) -> shapely.Geometry:
    # Few letters touch, and a plain union of a page of them would take minutes.
    return shapely.disjoint_subset_union_all(list(map(sound, pieces)))


# WAS formats.fonts.single_line.font:
# Setting a line in a single-line TrueType or OpenType font.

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
