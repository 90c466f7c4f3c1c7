"""Lines of text in any font: checked, sized up, and set as strokes or as an area."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from plotkit.context import Context
from plotkit.errors import InputError
from plotkit.formats.fonts.characters import characters
from plotkit.formats.fonts.face import Face, built_in_face, read_face
from plotkit.formats.fonts.hershey import HersheyFont
from plotkit.formats.fonts.outline import OutlineFont, merged, moved
from plotkit.formats.fonts.sfnt import is_sfnt
from plotkit.formats.fonts.single_line.detection import is_single_line
from plotkit.formats.fonts.single_line.font import SingleLineFont
from plotkit.formats.fonts.single_line.svg_glyphs import has_svg_strokes
from plotkit.formats.fonts.stand_ins import is_faithful, stand_in
from plotkit.formats.fonts.stroke_font import StrokeFont
from plotkit.formats.fonts.svg_font import SvgFont
from plotkit.formats.svg.outlines.areas import outlines
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.limits import check_size
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

Font = OutlineFont | SingleLineFont | StrokeFont

SHARE_OF_SLACK = {"left": 0.0, "center": 0.5, "right": 1.0}
#: How far a chord may stray from a letter's curve, in mm.
TOLERANCE = 0.01
_TALL_LETTER = 300
_MOST_NAMED = 12
# A tag, after any byte-order mark, in any encoding of Unicode.
_XML = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*<")


class Spelling(NamedTuple):
    """A text, and how one font draws it."""

    #: The characters of each line, as typed.
    rows: list[list[str]]
    #: What stands in for each character that the font lacks.
    swaps: dict[str, str]

    @property
    def lines(self) -> list[str]:
        return list(map(self.drawn, self.rows))

    def drawn(self, typed: Sequence[str]) -> str:
        return "".join(self.swaps.get(character, character) for character in typed)


def lettering_area(
    lines: Sequence[str],
    font: str,
    context: Context,
    *,
    align: str = "center",
    line_spacing: float = 1.8,
) -> shapely.Geometry:
    """The text's ink in capital heights, aligned on x = 0, with the first baseline on y = 0."""
    face = open_font(font, context, TOLERANCE / _TALL_LETTER, "area")
    if not isinstance(face, OutlineFont):
        raise InputError(
            f"the font {font} is made of single strokes, so its letters have no area to fill. Use "
            "sans, serif or a TTF/OTF file of outlines."
        )
    spelling = spell(lines, face, font, context)
    area = _area(spelling.lines, face, align, line_spacing)
    if area.is_empty and spelling.swaps:
        raise InputError(_lacking_all(font, list(spelling.swaps)))
    if area.is_empty:
        raise InputError(f"the font {font} draws nothing for this text. Use another font.")
    return area


def open_font(name: str, context: Context, tolerance: float, strokes: str) -> Font:
    """`tolerance` is in capital heights.

    `strokes` is the value of a text's key, or "area" for outlines wherever a font has true ones.
    """
    if name in FONTS:
        return HersheyFont(name)
    if name in OUTLINE_FONTS:
        return OutlineFont(built_in_face(name), tolerance)
    content = context.read(name)
    if is_sfnt(content):
        return _shaped_font(read_face(content, name), tolerance, strokes)
    if _XML.match(content):
        return SvgFont(content, name, tolerance)
    cause = "is not a font" if content else "is empty"
    raise InputError(f"{name} {cause}. Name a TTF, OTF or SVG font.")


def _shaped_font(face: Face, tolerance: float, strokes: str) -> Font:
    if strokes in ("auto", "area"):
        has_strokes = is_single_line(face) or (strokes == "auto" and has_svg_strokes(face))
        strokes = "single" if has_strokes else "outline"
    if strokes == "outline":
        return OutlineFont(face, tolerance)
    return SingleLineFont(face, tolerance, is_all_open=strokes == "open")


def spell(lines: Sequence[str], font: Font, name: str, context: Context) -> Spelling:
    text = unicodedata.normalize("NFC", "\n".join(lines).expandtabs(4))
    if not text.strip():
        raise InputError("there is no text to draw. Add some words.")
    rows = [characters(row) for row in text.splitlines()]
    counts = Counter(character for row in rows for character in row)
    swaps = {c: stand_in(c, font.has, font.unknown) for c in counts if not font.has(c)}
    # Shaping takes time, so a text that is far too long is refused before it.
    points = sum(font.points(swaps.get(c, c)) * count for c, count in counts.items())
    check_size(points)
    if doubtful := {old: new for old, new in swaps.items() if not is_faithful(old, new, name)}:
        shown = {
            old: new if new.isspace() or font.points(new) else "" for old, new in doubtful.items()
        }
        context.warn(_lacking(name, shown) if points else _lacking_all(name, list(doubtful)))
    return Spelling(rows, swaps)


def typeset(lines: list[str], font: Font, align: str, line_spacing: float) -> Strokes:
    """The lines aligned on x = 0, in capital heights."""
    if isinstance(font, OutlineFont):
        return Strokes.of(outlines(_area(lines, font, align, line_spacing)))
    rows = []
    for number, line in enumerate(lines):
        if len(letters := font.strokes(line)):
            left, _, right, _ = bounds(letters.points)
            anchor = left + (right - left) * SHARE_OF_SLACK[align]
            rows.append(letters.moved(letters.points - (anchor, -number * line_spacing)))
    return Strokes.concatenate(rows)


def _area(lines: list[str], font: OutlineFont, align: str, line_spacing: float) -> shapely.Geometry:
    pieces = []
    for number, line in enumerate(lines):
        if row := font.pieces(line):
            left, _, right, _ = shapely.total_bounds(row)
            anchor = left + (right - left) * SHARE_OF_SLACK[align]
            pieces += [moved(piece, -anchor, number * line_spacing) for piece in row]
    return merged(pieces)


def _lacking(name: str, swaps: dict[str, str]) -> str:
    named = [f"{old!r} as {repr(new) if new else 'nothing'}" for old, new in swaps.items()]
    message = f"the font {name} lacks some characters. It draws {_some(named)}."
    return message + _font_that_has([old for old in swaps if not old.isascii()])


def _lacking_all(name: str, lacked: list[str]) -> str:
    return (
        f"the font {name} lacks {_some(list(map(repr, lacked)))}, so it has nothing to draw. "
        f"Use another font.{_font_that_has(lacked)}"
    )


def _some(named: list[str]) -> str:
    return ", ".join(named if len(named) <= _MOST_NAMED else [*named[:_MOST_NAMED], "and so on"])


def _font_that_has(lacked: list[str]) -> str:
    """A sentence to add, if a Hershey font would help."""
    for other in ("futural", "cyrillic", "greek"):
        if found := next(filter(HersheyFont(other).has, lacked), None):
            return f" The font {other} has {found!r}."
    return ""
