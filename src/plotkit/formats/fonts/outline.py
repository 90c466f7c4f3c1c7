"""TrueType and OpenType fonts whose letters are areas."""

import numpy as np
import shapely

from plotkit.formats.fonts.face import Face
from plotkit.formats.fonts.runs import Line
from plotkit.formats.fonts.shaped import ShapedFont
from plotkit.formats.svg.outlines.areas import filled_area
from plotkit.geometry.regions import sound
from plotkit.geometry.strokes import Points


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
