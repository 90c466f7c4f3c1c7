"""Lines of text in any font: checked, sized up, and set as strokes or as an area."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

import shapely

from plotkit.draw.context import Context
from plotkit.draw.text.runs import Line, characters, is_blank
from plotkit.draw.text.shaping import OutlineFont, SingleLineFont, merged, moved
from plotkit.draw.text.single_line import is_single_line
from plotkit.draw.text.stroke_fonts import HersheyFont, StrokeFont
from plotkit.draw.text.svg_fonts import SvgFont
from plotkit.draw.text.wrapping import SOFT_HYPHEN, Paragraph
from plotkit.errors import Fix, InputError, quote, say
from plotkit.formats.fonts import Face, built_in_face, has_svg_strokes, is_sfnt, read_face
from plotkit.formats.svg.shapes import outlines
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.limits import check_size
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

# WAS formats.fonts.stand_ins:
# Other ways to write a character that a font lacks. Each says the same as what it replaces.

_PLAINER = dict.fromkeys("‘’ʻʼ′", "'") | dict.fromkeys("“”″", '"')
_PLAINER |= dict.fromkeys("\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}–—―−", "-")
#: Unicode's kinds of variant that only differ in width or in being tied, as against ² or ½.
_SAME_SENSE = ("<compat>", "<noBreak>", "<wide>", "<narrow>")


def stand_in(character: str) -> str:
    """Give the character itself where there is no other way.

    >>> [stand_in(character) for character in "é–ﬁ…²中"]
    ['é', '-', 'fi', '...', '²', '中']
    """
    if character.isspace():
        return " "
    if character in _PLAINER:
        return _PLAINER[character]
    if unicodedata.decomposition(character[0]).startswith(_SAME_SENSE):
        return unicodedata.normalize("NFKC", character)
    return character


# WAS regions.lettering:
# Lines of text in any font: checked, sized up, and set as strokes or as an area.

Font = OutlineFont | SingleLineFont | StrokeFont

SHARE_OF_SLACK = {"left": 0.0, "center": 0.5, "right": 1.0}
#: How far a chord may stray from a letter's curve, in mm.
TOLERANCE = 0.01
_TALL_LETTER = 300
_MOST_NAMED = 12
#: Between them, these have every character that any Hershey font has.
_ALPHABETS = ("futural", "cyrillic", "greek")
# A tag, after any byte-order mark, in any encoding of Unicode.
_XML = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*<")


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
    paragraphs = spell(lines, face, font, substitutes=OUTLINE_FONTS)
    return _area([paragraph.unbroken.line for paragraph in paragraphs], face, align, line_spacing)


def open_font(name: str, context: Context, tolerance: float, strokes: str) -> Font:
    """`tolerance` is in capital heights.

    `strokes` is the value of a text's key, or "area" for outlines wherever a font has true ones.
    """
    if name in (*FONTS, *OUTLINE_FONTS):
        return _built_in_font(name, tolerance)
    content = context.read(name)
    if is_sfnt(content):
        return _shaped_font(read_face(content, name), tolerance, strokes)
    if _XML.match(content):
        return SvgFont(content, name, tolerance)
    cause = "is not a font" if content else "is empty"
    raise InputError(f"{name} {cause}. Name a TTF, OTF or SVG font.")


def _built_in_font(name: str, tolerance: float) -> Font:
    return HersheyFont(name) if name in FONTS else OutlineFont(built_in_face(name), tolerance)


def _shaped_font(face: Face, tolerance: float, strokes: str) -> Font:
    if strokes == "outline":
        return OutlineFont(face, tolerance, is_forced=True)
    if strokes in ("auto", "area"):
        has_strokes = is_single_line(face) or (strokes == "auto" and has_svg_strokes(face))
        if not has_strokes:
            return OutlineFont(face, tolerance)
    return SingleLineFont(face, tolerance, is_all_open=strokes == "open")


def spell(
    lines: Sequence[str],
    font: Font,
    name: str,
    substitutes: Sequence[str] = (*_ALPHABETS, *OUTLINE_FONTS),
) -> list[Paragraph]:
    """Refuse text that the font cannot draw, offering the first of `substitutes` that can."""
    text = unicodedata.normalize("NFC", "\n".join(lines).expandtabs(4))
    if is_blank(text):
        raise InputError("there is no text to draw. Add some words.")
    rows = [characters(row) for row in text.splitlines()]
    counts = Counter(character for row in rows for character in row)
    swaps = {character: stand_in(character) for character in counts if not font.has(character)}
    # Shaping takes time, so a text that is far too long is refused before it.
    check_size(sum(font.points(swaps.get(c, c)) * count for c, count in counts.items()))
    if swaps and (lacked := _list_lacked(text, font)):
        raise _lacking(name, lacked, text, substitutes)
    if SOFT_HYPHEN in counts and not font.has("-"):
        swaps["-"] = ""
    return [Paragraph(row, swaps, font.ink_bounds) for row in rows]


def typeset(lines: list[Line], font: Font, align: str, line_spacing: float) -> Strokes:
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


def _area(
    lines: list[Line], font: OutlineFont, align: str, line_spacing: float
) -> shapely.Geometry:
    pieces = []
    for number, line in enumerate(lines):
        if row := font.pieces(line):
            left, _, right, _ = shapely.total_bounds(row)
            anchor = left + (right - left) * SHARE_OF_SLACK[align]
            pieces += [moved(piece, -anchor, number * line_spacing) for piece in row]
    return merged(pieces)


def _list_lacked(text: str, font: Font) -> list[str]:
    # Whole words are tried first, since an icon font spells its icons with empty letters.
    words = (word for word in dict.fromkeys(text.split()) if not font.has(word))
    doubtful = dict.fromkeys(character for word in words for character in characters(word))
    return [x for x in doubtful if not font.has(x) and not font.has(stand_in(x))]


def _lacking(name: str, lacked: list[str], text: str, substitutes: Sequence[str]) -> InputError:
    named = ", ".join(map(repr, lacked[:_MOST_NAMED]))
    if len(lacked) > _MOST_NAMED:
        named += f" and {len(lacked) - _MOST_NAMED:,} more"
    line = next(line for line in text.splitlines() if lacked[0] in line)
    them = "it" if len(lacked) == 1 else "them"
    fonts = ((other, _built_in_font(other, TOLERANCE)) for other in substitutes)
    able = next((other for other, font in fonts if not _list_lacked(text, font)), None)
    if able:
        way_out = say("{}, which has {}", Fix("font", able, verb="Use"), them)
    else:
        way_out = say("Name a TTF or OTF font file that has {} as the {font}", them)
    return InputError(
        say(
            "the font {} lacks {}, in {}. {}, or change the words.",
            name,
            named,
            quote(line),
            way_out,
        )
    )
