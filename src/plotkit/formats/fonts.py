"""Read TrueType and OpenType files, and the contours or strokes of their glyphs.

HarfBuzz draws the glyphs, but it takes any damaged file for an empty font. So fontTools reads the
file's tables first, to name the damage. `draw.text.shaping` sets text in these fonts.
"""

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
from plotkit.files.kinds import Format
from plotkit.formats.svg.document import Document, get_tag
from plotkit.formats.svg.paths import PathBuilder, read_path
from plotkit.formats.svg.transforms import Matrix, parse_transform
from plotkit.geometry.strokes import Points

_BUILT_IN = {
    "sans": ("font_source_sans_pro", "SourceSansPro-Bold.otf"),
    "serif": ("font_source_serif_pro", "SourceSerifPro-Bold.otf"),
}
#: A capital's usual height, as a share of the em.
_USUAL_CAPITAL = 0.7
_SAMPLE = string.ascii_letters + string.digits
#: This tolerance is enough to tell whether a glyph has strokes at all.
_ROUGH = 0.1
_FILL = re.compile(r"(?:^|;)\s*fill\s*:\s*([^;\s]+)")

_OUTLINES = {"glyf", "CFF ", "CFF2"}
_NEEDED = {"cmap", "head", "hhea", "hmtx", "maxp"}
_GLYPH_DATA = _OUTLINES | {"loca"}
_SHAPING = {"GDEF", "GPOS", "GSUB", "ankr", "feat", "kern", "kerx", "mort", "morx", "trak"}
_VARIATIONS = {"HVAR", "MVAR", "VARC", "avar", "fvar", "gvar"}
#: The other tables, such as hints and signatures, change no outline and may be in any state.
_USED = _NEEDED | _GLYPH_DATA | _SHAPING | _VARIATIONS | {"OS/2", "SVG "}


class Contour(NamedTuple):
    """A path of a glyph. These formats have no open paths, so it ends where it starts."""

    points: Points
    #: Whether a straight line leads back to the start. The font's designer may not have drawn it.
    closes_straight: bool


class Face:
    """A font: the first of a collection, or the default instance of a variable font."""

    def __init__(self, content: bytes, name: str, may_be_damaged: bool = False) -> None:
        self.font = hb.Font(hb.Face(content))
        self.name = name
        self._may_be_damaged = may_be_damaged

    @cached_property
    def capital(self) -> float:
        """The height of capitals. An H is measured, since the stated height is often wrong."""
        glyph = self.font.get_nominal_glyph(ord("H"))
        extents = self.font.get_glyph_extents(glyph) if glyph else None
        measured = extents.y_bearing if extents else 0
        stated = self.font.get_metric_position(hb.OTMetricsTag.CAP_HEIGHT) or 0
        heights = measured, stated, _USUAL_CAPITAL * self.font.face.upem
        return float(next(height for height in heights if height > 0))

    @cached_property
    def glyphs(self) -> dict[str, int]:
        """The number of each character's glyph."""
        # A symbol font has glyphs for ASCII characters, but does not list them.
        codes = sorted({*self.font.face.unicodes, *map(ord, _SAMPLE)})
        return {chr(code): glyph for code in codes if (glyph := self.font.get_nominal_glyph(code))}

    @cached_property
    def sample(self) -> dict[str, int]:
        """The glyphs by which to judge the font: its Latin letters and digits, or else others."""
        latin = [character for character in _SAMPLE if character in self.glyphs]
        chosen = latin or list(filter(str.isalnum, self.glyphs)) or list(self.glyphs)
        return {character: self.glyphs[character] for character in chosen[: len(_SAMPLE)]}

    def has_ink(self, glyph: int) -> bool:
        return bool(self._trace(glyph, self.font.face.upem))

    def read_contours(self, glyph: int, tolerance: float) -> list[Contour]:
        """Read a glyph in capital heights, with y down from the baseline."""
        traced = self._trace(glyph, tolerance * self.capital)
        if self._may_be_damaged and not self._is_sound(glyph, traced):
            raise report_damage(self.name, "it fails its checksum, and some letters cannot be read")
        scale = np.array([1, -1]) / self.capital
        return [contour._replace(points=contour.points * scale) for contour in traced]

    def _trace(self, glyph: int, tolerance: float) -> list[Contour]:
        tracer = PathBuilder()
        closes_straight: list[bool] = []
        is_straight = True

        def add_line(x: float, y: float, _: None) -> None:
            nonlocal is_straight
            is_straight = True
            tracer.line_to([x, y])

        def add_curve(*hull: float) -> None:
            nonlocal is_straight
            is_straight = False
            (tracer.cubic_to if len(hull) == 6 else tracer.quadratic_to)(*hull)

        pen = hb.DrawFuncs()
        pen.set_move_to_func(lambda x, y, _: tracer.move_to(x, y))
        pen.set_line_to_func(add_line)
        pen.set_quadratic_to_func(lambda *hull: add_curve(*hull[:4]))
        pen.set_cubic_to_func(lambda *hull: add_curve(*hull[:6]))
        pen.set_close_path_func(lambda _: closes_straight.append(is_straight))
        self.font.draw_glyph(glyph, pen, None)
        return list(map(Contour, tracer.flatten(tolerance).split_lines(), closes_straight))

    def _is_sound(self, glyph: int, traced: list[Contour]) -> bool:
        """Say whether the glyph has ink where the font says, give or take an em."""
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
def load_built_in_face(name: str) -> Face:
    package, file = _BUILT_IN[name]
    return Face((files(package) / "files" / file).read_bytes(), name)


@lru_cache(maxsize=4)
def read_face(content: bytes, name: str) -> Face:
    """Read a font file, and refuse one that is damaged or has no outlines."""
    tables, has_stale_checksums = _read_tables(content, name)
    face = Face(tables, name, may_be_damaged=has_stale_checksums)
    if not face.font.face.glyph_count or not face.glyphs:
        raise report_damage(name, "it holds no letters that can be typed")
    if not any(map(face.has_ink, face.glyphs.values())):
        raise _report_no_outlines(name)
    return face


def _read_tables(content: bytes, name: str) -> tuple[bytes, bool]:
    """Copy the used tables of a file's first font into a new file, in the order HarfBuzz expects.

    Also say whether the checksums of its glyphs are wrong. That may mean damage, but font editors
    also leave sound fonts so.
    """
    # fontTools is slow to load, and the built-in fonts do without it.
    from fontTools.ttLib import TTLibError  # type: ignore[import-untyped]
    from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter  # type: ignore[import-untyped]

    if Format.WOFF.matches(content):
        raise InputError(f"{name} is a compressed web font (WOFF). Use its TTF or OTF version.")
    try:
        reader = SFNTReader(io.BytesIO(content), fontNumber=0)
    except (TTLibError, AssertionError, struct.error):
        raise report_damage(name, "its list of tables cannot be read") from None
    entries = {tag: entry for tag, entry in reader.tables.items() if tag in _USED}
    if any(entry.offset + entry.length > len(content) for entry in entries.values()):
        raise report_damage(name, "it is cut short")
    if absent := _NEEDED - entries.keys():
        raise report_damage(name, f"its table {min(absent)!r} is missing")
    if _OUTLINES.isdisjoint(entries):
        raise _report_no_outlines(name)
    file = io.BytesIO()
    writer = SFNTWriter(file, len(entries), reader.sfntVersion)
    for tag in entries:
        writer[tag] = reader[tag]
    writer.close()
    # Zero means that the font's maker did not work the sum out.
    sums = ((entries[x].checkSum, writer.tables[x].checkSum) for x in _GLYPH_DATA & entries.keys())
    return file.getvalue(), any(stated not in (0, true) for stated, true in sums)


def report_damage(name: str, cause: str) -> InputError:
    return InputError(f"the font {name} is damaged: {cause}. Get a fresh copy of it.")


def _report_no_outlines(name: str) -> InputError:
    return InputError(
        f"the font {name} has no outlines, as with bitmap and colour fonts. Use another font."
    )


def has_svg_strokes(face: Face) -> bool:
    """Say whether this is an OpenType-SVG font that keeps strokes beside its outlines."""
    if not face.font.face.has_color_svg:
        return False
    found = [read_svg_strokes(face, glyph, _ROUGH) for glyph in face.sample.values()]
    return sum(map(bool, found)) > len(found) / 2


def read_svg_strokes(face: Face, glyph: int, tolerance: float) -> list[Points] | None:
    """Read a glyph's SVG in capital heights, with y down. Return None unless it is all strokes."""
    try:
        document = Document(face.font.face.get_glyph_color_svg(glyph).data)
        element = document.find(f"#glyph{glyph}")
        if element is None:
            return None
        lines = _read_unfilled_paths(element, Matrix(), "black", tolerance * face.capital)
        return [line / face.capital for line in lines]
    except (ValueError, SyntaxError, LookupError, RecursionError):
        return None


def _read_unfilled_paths(
    element: Element, matrix: Matrix, fill: str, tolerance: float
) -> Iterator[Points]:
    """Read groups and paths with no fill, and raise ValueError for anything else."""
    matrix @= parse_transform(element.get("transform", ""))
    styled = _FILL.search(element.get("style", ""))
    fill = styled[1] if styled else element.get("fill", fill)
    if get_tag(element) in ("svg", "g"):
        for child in element:
            yield from _read_unfilled_paths(child, matrix, fill, tolerance)
    elif get_tag(element) == "path" and fill == "none":
        outline, _ = read_path(element.get("d", ""), tolerance)
        yield from map(matrix.apply, outline.split_lines())
    else:
        raise ValueError("this is no stroke")
