"""A TrueType or OpenType file, and the contours of its glyphs."""

import string
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
import uharfbuzz as hb

from plotkit.formats.fonts.glyph import CAPITAL
from plotkit.formats.fonts.heart import HEART
from plotkit.formats.fonts.sfnt import damaged, read_tables, without_outlines
from plotkit.formats.svg.outlines.curves import Tracer
from plotkit.geometry.strokes import Points

_BUILT_IN = {
    "sans": ("font_source_sans_pro", "SourceSansPro-Bold.otf"),
    "serif": ("font_source_serif_pro", "SourceSerifPro-Bold.otf"),
}
_USUAL_CAPITAL = 0.7  # Of the em.
_SAMPLE = string.ascii_letters + string.digits
#: The number of the glyph that plotkit lends to a font with no heart.
LENT_HEART = -1


class Contour(NamedTuple):
    """These formats have no open paths, so its last point is always its first."""

    points: Points
    #: Whether a straight line leads back to the start. The font's designer may not have drawn it.
    closes_straight: bool


class Face:
    """The first font of a collection, and the default instance of a variable one."""

    def __init__(self, content: bytes, name: str, may_be_damaged: bool = False) -> None:
        self.font = hb.Font(hb.Face(content))
        self.name = name
        self._may_be_damaged = may_be_damaged

    @cached_property
    def capital(self) -> float:
        """Measured where there is an H, since the height that a font states is often wrong."""
        glyph = self.font.get_nominal_glyph(ord("H"))
        extents = self.font.get_glyph_extents(glyph) if glyph else None
        measured = extents.y_bearing if extents else 0
        stated = self.font.get_metric_position(hb.OTMetricsTag.CAP_HEIGHT) or 0
        heights = measured, stated, _USUAL_CAPITAL * self.font.face.upem
        return float(next(height for height in heights if height > 0))

    @cached_property
    def glyphs(self) -> dict[str, int]:
        """By their characters."""
        # A symbol font answers to ASCII without listing it.
        codes = sorted({*self.font.face.unicodes, *map(ord, _SAMPLE)})
        return {chr(code): glyph for code in codes if (glyph := self.font.get_nominal_glyph(code))}

    @cached_property
    def sample(self) -> dict[str, int]:
        """Glyphs to judge the font by: its Latin letters and digits, or else others."""
        latin = [character for character in _SAMPLE if character in self.glyphs]
        chosen = latin or list(filter(str.isalnum, self.glyphs)) or list(self.glyphs)
        return {character: self.glyphs[character] for character in chosen[: len(_SAMPLE)]}

    def has_ink(self, glyph: int) -> bool:
        return bool(self._traced(glyph, self.font.face.upem))

    def contours(self, glyph: int, tolerance: float) -> list[Contour]:
        """In capital heights, with y down from the baseline."""
        if glyph == LENT_HEART:
            return [Contour(HEART.lines[0] * (1, -1) / CAPITAL, closes_straight=False)]
        traced = self._traced(glyph, tolerance * self.capital)
        if self._may_be_damaged and not self._is_sound(glyph, traced):
            raise damaged(self.name, "it fails its checksum, and some letters cannot be read")
        scale = np.array([1, -1]) / self.capital
        return [contour._replace(points=contour.points * scale) for contour in traced]

    def _traced(self, glyph: int, tolerance: float) -> list[Contour]:
        tracer = Tracer()
        closes_straight: list[bool] = []
        is_straight = True

        def line(x: float, y: float, _: None) -> None:
            nonlocal is_straight
            is_straight = True
            tracer.lines([x, y])

        def curve(*hull: float) -> None:
            nonlocal is_straight
            is_straight = False
            (tracer.cubic if len(hull) == 6 else tracer.quadratic)(*hull)

        pen = hb.DrawFuncs()
        pen.set_move_to_func(lambda x, y, _: tracer.move(x, y))
        pen.set_line_to_func(line)
        pen.set_quadratic_to_func(lambda *hull: curve(*hull[:4]))
        pen.set_cubic_to_func(lambda *hull: curve(*hull[:6]))
        pen.set_close_path_func(lambda _: closes_straight.append(is_straight))
        self.font.draw_glyph(glyph, pen, None)
        return list(map(Contour, tracer.outline(tolerance).lines(), closes_straight))

    def _is_sound(self, glyph: int, traced: list[Contour]) -> bool:
        """Whether the glyph has ink where the font says, give or take an em."""
        extents = self.font.get_glyph_extents(glyph)
        if extents is None:
            return False
        if not traced:
            return not (extents.width and extents.height)
        left, top, width, height = extents
        middle = left + width / 2, top + height / 2
        reach = np.abs([width, height]) / 2 + self.font.face.upem
        return all((abs(contour.points - middle) <= reach).all() for contour in traced)


@cache
def built_in_face(name: str) -> Face:
    package, file = _BUILT_IN[name]
    return Face((files(package) / "files" / file).read_bytes(), name)


@lru_cache(maxsize=4)
def read_face(content: bytes, name: str) -> Face:
    tables = read_tables(content, name)
    face = Face(tables.content, name, may_be_damaged=tables.has_stale_checksums)
    if not face.font.face.glyph_count or not face.glyphs:
        raise damaged(name, "it holds no letters that can be typed")
    if not any(map(face.has_ink, face.glyphs.values())):
        raise without_outlines(name)
    return face
