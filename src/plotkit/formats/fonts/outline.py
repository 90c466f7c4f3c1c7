"""TrueType and OpenType fonts, shaped by HarfBuzz."""

from functools import cache, lru_cache
from importlib.resources import files

import numpy as np
import shapely
import uharfbuzz as hb

from plotkit.formats.fonts.runs import runs
from plotkit.formats.fonts.sfnt import check_sfnt, damaged, without_outlines
from plotkit.formats.svg.outlines.areas import filled_area
from plotkit.formats.svg.outlines.curves import Tracer
from plotkit.geometry.strokes import Points

_BUILT_IN = {
    "sans": ("font_source_sans_pro", "SourceSansPro-Bold.otf"),
    "serif": ("font_source_serif_pro", "SourceSerifPro-Bold.otf"),
}
_MISSING = 0
_USUAL_CAPITAL = 0.7  # Of the em.


class OutlineFont:
    """Lengths are in capital heights, with y down from the baseline."""

    #: The character that is drawn for one that has no better stand-in.
    unknown = "?"

    def __init__(self, font: hb.Font, tolerance: float) -> None:
        self._font, self._tolerance = font, tolerance
        self._capital = _capital_height(font)
        self._areas: dict[int, shapely.Geometry] = {}

    def has(self, character: str) -> bool:
        return all(glyph != _MISSING for glyph, _ in self._shape(character))

    def points(self, text: str) -> int:
        areas = [self._glyph_area(glyph) for glyph, _ in self._shape(text)]
        # Merging adds a corner wherever two glyphs cross, so leave room.
        return 2 * int(shapely.get_num_coordinates(areas).sum())

    def pieces(self, line: str) -> list[shapely.Polygon]:
        """Those of different glyphs may overlap."""
        areas = [moved(self._glyph_area(glyph), *place) for glyph, place in self._shape(line)]
        return [piece for piece in shapely.get_parts(areas) if not piece.is_empty]

    def _shape(self, line: str) -> list[tuple[int, tuple[float, float]]]:
        """Each glyph, and its place."""
        placed = []
        cursor = 0
        for run in runs(line):
            buffer = hb.Buffer()
            buffer.add_codepoints([ord(character) for character in run.text])
            buffer.direction = "rtl" if run.level % 2 else "ltr"
            buffer.language = "und"  # Or else the computer's language would choose the forms.
            buffer.guess_segment_properties()
            hb.shape(self._font, buffer)
            for info, position in zip(
                buffer.glyph_infos, buffer.glyph_positions or (), strict=True
            ):
                x, y = cursor + position.x_offset, -position.y_offset
                placed.append((info.codepoint, (x / self._capital, y / self._capital)))
                cursor += position.x_advance
        return placed

    def _glyph_area(self, glyph: int) -> shapely.Geometry:
        if glyph not in self._areas:
            contours = _contours(self._font, glyph, self._tolerance * self._capital)
            scale = np.array([1, -1]) / self._capital
            self._areas[glyph] = filled_area([contour * scale for contour in contours])
        return self._areas[glyph]


def moved(area: shapely.Geometry, x: float, y: float) -> shapely.Geometry:
    return shapely.transform(area, lambda points: points + np.array([x, y]))


def merged(pieces: list[shapely.Polygon]) -> shapely.Geometry:
    # In moving a piece, rounding can make edges cross that only touched.
    sound = [
        piece
        if piece.is_valid
        else shapely.make_valid(piece, method="structure", keep_collapsed=False)
        for piece in pieces
    ]
    # Few letters touch, and a plain union of a page of them would take minutes.
    return shapely.disjoint_subset_union_all(sound)


@cache
def built_in_face(name: str) -> hb.Font:
    package, file = _BUILT_IN[name]
    return hb.Font(hb.Face((files(package) / "files" / file).read_bytes()))


@lru_cache(maxsize=4)
def read_face(content: bytes, name: str) -> hb.Font:
    """The first font of a collection, and the default instance of a variable one."""
    check_sfnt(content, name)
    face = hb.Face(content)
    font = hb.Font(face)
    if not face.glyph_count or not len(face.unicodes):
        raise damaged(name, "no character leads to a glyph")
    glyphs = (font.get_nominal_glyph(code) for code in face.unicodes)
    if not any(_contours(font, glyph, face.upem) for glyph in glyphs if glyph):
        raise without_outlines(name)
    return font


def _capital_height(font: hb.Font) -> float:
    """Measured where there is an H, since the height that a font states is often wrong."""
    glyph = font.get_nominal_glyph(ord("H"))
    extents = font.get_glyph_extents(glyph) if glyph else None
    measured = extents.y_bearing if extents else 0
    stated = font.get_metric_position(hb.OTMetricsTag.CAP_HEIGHT) or 0
    heights = measured, stated, _USUAL_CAPITAL * font.face.upem
    return float(next(height for height in heights if height > 0))


def _contours(font: hb.Font, glyph: int, tolerance: float) -> list[Points]:
    tracer = Tracer()
    pen = hb.DrawFuncs()
    pen.set_move_to_func(lambda x, y, _: tracer.move(x, y))
    pen.set_line_to_func(lambda x, y, _: tracer.lines([x, y]))
    pen.set_quadratic_to_func(lambda *hull: tracer.quadratic(*hull[:4]))
    pen.set_cubic_to_func(lambda *hull: tracer.cubic(*hull[:6]))
    font.draw_glyph(glyph, pen, None)
    return tracer.outline(tolerance).lines()
