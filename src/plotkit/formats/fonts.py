"""Reading TrueType and OpenType files."""

import io
import re
import string
import struct
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import uharfbuzz as hb

from plotkit.errors import InputError
from plotkit.formats.svg.css.transforms import Matrix, attribute_matrix
from plotkit.formats.svg.document import Document, tag_of
from plotkit.formats.svg.paths import Tracer, read_path
from plotkit.geometry.strokes import Points

# WAS formats.fonts.heart:
# A heart, which cards often want and few fonts have.

HEARTS = "♥❤"
_PATH = "M13 0C10 5 2 9 2 15C2 22 11 23.4 13 16.6C15 23.4 24 22 24 15C24 9 16 5 13 0Z"
#: The heart is drawn in these units: a capital is this high, and y runs up.
CAPITAL = 21
HEART, HEART_ADVANCE = read_path(_PATH, 0.002)[0].lines()[0], 26


# WAS formats.fonts.sfnt:
# Reading a TrueType or OpenType file's tables. HarfBuzz takes any damage for an empty font.

_SINGLE = (b"\0\1\0\0", b"OTTO", b"true")
_COLLECTION = b"ttcf"
_WEB = (b"wOFF", b"wOF2")
_OUTLINES = {"glyf", "CFF ", "CFF2"}
_NEEDED = {"cmap", "head", "hhea", "hmtx", "maxp"}
_GLYPH_DATA = _OUTLINES | {"loca"}
_SHAPING = {"GDEF", "GPOS", "GSUB", "ankr", "feat", "kern", "kerx", "mort", "morx", "trak"}
_VARIATIONS = {"HVAR", "MVAR", "VARC", "avar", "fvar", "gvar"}
#: The other tables, such as hints and signatures, change no outline and may be in any state.
_USED = _NEEDED | _GLYPH_DATA | _SHAPING | _VARIATIONS | {"OS/2", "SVG "}


class Tables(NamedTuple):
    #: A font file of the tables that are used, in the order in which HarfBuzz looks for them.
    content: bytes
    #: On its glyphs. That may mean damage, but font editors also leave sound fonts so.
    has_stale_checksums: bool


def is_sfnt(content: bytes) -> bool:
    return content.startswith((*_SINGLE, _COLLECTION, *_WEB))


def damaged(name: str, cause: str) -> InputError:
    return InputError(f"the font {name} is damaged: {cause}. Get a fresh copy of it.")


def without_outlines(name: str) -> InputError:
    return InputError(
        f"the font {name} has no outlines, as with bitmap and colour fonts. Use another font."
    )


def read_tables(content: bytes, name: str) -> Tables:
    """Read the tables of the file's first font, in whatever order it lists them."""
    # The built-in fonts do without fontTools.
    from fontTools.ttLib import TTLibError  # type: ignore[import-untyped]
    from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter  # type: ignore[import-untyped]

    if content.startswith(_WEB):
        raise InputError(f"{name} is a compressed web font (WOFF). Use its TTF or OTF version.")
    try:
        reader = SFNTReader(io.BytesIO(content), fontNumber=0)
    except (TTLibError, AssertionError, struct.error):
        raise damaged(name, "its list of tables cannot be read") from None
    entries = {tag: entry for tag, entry in reader.tables.items() if tag in _USED}
    if any(entry.offset + entry.length > len(content) for entry in entries.values()):
        raise damaged(name, "it is cut short")
    if absent := _NEEDED - entries.keys():
        raise damaged(name, f"its table {min(absent)!r} is missing")
    if _OUTLINES.isdisjoint(entries):
        raise without_outlines(name)
    file = io.BytesIO()
    writer = SFNTWriter(file, len(entries), reader.sfntVersion)
    for tag in entries:
        writer[tag] = reader[tag]
    writer.close()
    # Zero means that the font's maker did not work the sum out.
    sums = ((entries[x].checkSum, writer.tables[x].checkSum) for x in _GLYPH_DATA & entries.keys())
    return Tables(file.getvalue(), any(stated not in (0, true) for stated, true in sums))


# WAS formats.fonts.face:
# A TrueType or OpenType file, and the contours of its glyphs.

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
            return [Contour(HEART * (1, -1) / CAPITAL, closes_straight=False)]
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


# WAS formats.fonts.single_line.svg_glyphs:
# The strokes of an OpenType-SVG font, which keeps them beside outlines for other programs.

_FILL = re.compile(r"(?:^|;)\s*fill\s*:\s*([^;\s]+)")
_ROUGH = 0.1


def has_svg_strokes(face: Face) -> bool:
    if not face.font.face.has_color_svg:
        return False
    found = [svg_strokes(face, glyph, _ROUGH) for glyph in face.sample.values()]
    return sum(map(bool, found)) > len(found) / 2


def svg_strokes(face: Face, glyph: int, tolerance: float) -> list[Points] | None:
    """In capital heights, with y down. None, unless the glyph is all paths with no fill."""
    if glyph == LENT_HEART:
        return None
    try:
        document = Document(face.font.face.get_glyph_color_svg(glyph).data)
        element = document.find(f"#glyph{glyph}")
        if element is None:
            return None
        lines = _lines(element, Matrix(), "black", tolerance * face.capital)
        return [line / face.capital for line in lines]
    except (ValueError, SyntaxError, LookupError, RecursionError):
        return None


def _lines(element: Element, matrix: Matrix, fill: str, tolerance: float) -> Iterator[Points]:
    """Raises ValueError for anything but groups and paths with no fill."""
    matrix @= attribute_matrix(element.get("transform", ""))
    styled = _FILL.search(element.get("style", ""))
    fill = styled[1] if styled else element.get("fill", fill)
    if tag_of(element) in ("svg", "g"):
        for child in element:
            yield from _lines(child, matrix, fill, tolerance)
    elif tag_of(element) == "path" and fill == "none":
        outline, _ = read_path(element.get("d", ""), tolerance)
        yield from map(matrix.apply, outline.lines())
    else:
        raise ValueError("this is no stroke")
