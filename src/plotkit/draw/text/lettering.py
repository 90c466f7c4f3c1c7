"""Open a font, check that it can draw a text, and set the lines as strokes or as an area.

Lengths are in capital heights, with y down. The readers of font files are imported late, so that
lettering in a Hershey font does not load HarfBuzz.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import shapely

from plotkit.draw.context import Context
from plotkit.draw.text.runs import Line, is_blank, split_characters
from plotkit.draw.text.stroke_fonts import HersheyFont, StrokeFont
from plotkit.draw.text.wrapping import SOFT_HYPHEN, Paragraph
from plotkit.errors import Fix, InputError, quote, say
from plotkit.files.kinds import Format, is_binary_font
from plotkit.formats.svg.shapes import list_rings
from plotkit.geometry.strokes import Strokes, find_bounds
from plotkit.limits import check_size
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

if TYPE_CHECKING:
    from plotkit.draw.text.shaping import OutlineFont, SingleLineFont

    Font = OutlineFont | SingleLineFont | StrokeFont

#: For each alignment, the share of the spare width that lies to the left of a line.
SHARE_OF_SLACK = {"left": 0.0, "center": 0.5, "right": 1.0}
#: How far a chord may stray from a letter's curve, in mm.
TOLERANCE = 0.01
#: An area is set before its size is known, so its curves suit letters this many mm tall.
_TALL_LETTER = 300
_MOST_NAMED = 12
#: Between them, these have every character that any Hershey font has.
_ALPHABETS = ("futural", "cyrillic", "greek")
_PLAINER = dict.fromkeys("‘’ʻʼ′", "'") | dict.fromkeys("“”″", '"')
_PLAINER |= dict.fromkeys("\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}–—―−", "-")
#: These kinds of variant in Unicode differ only in width or in being tied, unlike ² or ½.
_SAME_SENSE = ("<compat>", "<noBreak>", "<wide>", "<narrow>")


def typeset_area(
    lines: Sequence[str],
    font: str,
    context: Context,
    *,
    align: str = "center",
    line_spacing: float = 1.8,
) -> shapely.Geometry:
    """Return the area of a text's letters, aligned on x = 0, with the first baseline on y = 0."""
    face = open_font(font, context, TOLERANCE / _TALL_LETTER, "area")
    if not face.is_outline:
        raise InputError(
            f"the font {font} is made of single strokes, so its letters have no area to fill. Use "
            "sans, serif or a TTF/OTF file of outlines."
        )
    paragraphs = spell_lines(lines, face, font, substitutes=OUTLINE_FONTS)
    rows = [paragraph.unbroken.line for paragraph in paragraphs]
    return face.draw_area(rows, SHARE_OF_SLACK[align], line_spacing)


def open_font(name: str, context: Context, tolerance: float, strokes: str) -> Font:
    """Open a built-in font or a font file, with chords that stray no more than `tolerance`.

    `strokes` is the value of a text's `strokes` key, or "area" to prefer a font's true outlines.
    """
    if name in (*FONTS, *OUTLINE_FONTS):
        return _open_built_in_font(name, tolerance)
    content = context.read(name)
    if is_binary_font(content):
        from plotkit.draw.text.shaping import read_shaped_font  # Slow to load.

        return read_shaped_font(content, name, tolerance, strokes)
    if Format.XML.matches(content):
        from plotkit.draw.text.svg_fonts import SvgFont  # Slow to load.

        return SvgFont(content, name, tolerance)
    cause = "is not a font" if content else "is empty"
    raise InputError(f"{name} {cause}. Name a TTF, OTF or SVG font.")


def _open_built_in_font(name: str, tolerance: float) -> Font:
    if name in FONTS:
        return HersheyFont(name)
    from plotkit.draw.text.shaping import OutlineFont  # Slow to load.
    from plotkit.formats.fonts import load_built_in_face

    return OutlineFont(load_built_in_face(name), tolerance)


def spell_lines(
    lines: Sequence[str],
    font: Font,
    name: str,
    substitutes: Sequence[str] = (*_ALPHABETS, *OUTLINE_FONTS),
) -> list[Paragraph]:
    """Turn lines into paragraphs, with plainer stand-ins for characters that the font lacks.

    If some have no stand-in, refuse the text, and offer the first of `substitutes` that has them.
    """
    text = unicodedata.normalize("NFC", "\n".join(lines).expandtabs(4))
    if is_blank(text):
        raise InputError("there is no text to draw. Add some words.")
    rows = [split_characters(row) for row in text.splitlines()]
    counts = Counter(character for row in rows for character in row)
    swaps = {typed: _find_stand_in(typed) for typed in counts if not font.has(typed)}
    # Shaping takes time, so a text that is far too long is refused before it.
    check_size(sum(font.count_points(swaps.get(c, c)) * count for c, count in counts.items()))
    if swaps and (lacked := _list_lacked(text, font)):
        raise _report_lacked(name, lacked, text, substitutes)
    if SOFT_HYPHEN in counts and not font.has("-"):
        swaps["-"] = ""
    return [Paragraph(row, swaps, font.measure_glyphs) for row in rows]


def typeset(lines: list[Line], font: Font, align: str, line_spacing: float) -> Strokes:
    """Set the lines one under another as strokes, aligned on x = 0."""
    if font.is_outline:
        return Strokes.of(list_rings(font.draw_area(lines, SHARE_OF_SLACK[align], line_spacing)))
    rows = []
    for number, line in enumerate(lines):
        if len(letters := font.draw_strokes(line)):
            left, _, right, _ = find_bounds(letters.points)
            anchor = left + (right - left) * SHARE_OF_SLACK[align]
            rows.append(letters.moved(letters.points - (anchor, -number * line_spacing)))
    return Strokes.concatenate(rows)


def _find_stand_in(character: str) -> str:
    """Find a plainer way to write a character that means the same, or else return it as it is.

    >>> [_find_stand_in(character) for character in "é–ﬁ…²中"]
    ['é', '-', 'fi', '...', '²', '中']
    """
    if character.isspace():
        return " "
    if character in _PLAINER:
        return _PLAINER[character]
    if unicodedata.decomposition(character[0]).startswith(_SAME_SENSE):
        return unicodedata.normalize("NFKC", character)
    return character


def _list_lacked(text: str, font: Font) -> list[str]:
    # Whole words are tried first, since an icon font spells its icons with empty letters.
    words = (word for word in dict.fromkeys(text.split()) if not font.has(word))
    doubtful = dict.fromkeys(character for word in words for character in split_characters(word))
    return [x for x in doubtful if not font.has(x) and not font.has(_find_stand_in(x))]


def _report_lacked(
    name: str, lacked: list[str], text: str, substitutes: Sequence[str]
) -> InputError:
    named = ", ".join(map(repr, lacked[:_MOST_NAMED]))
    if len(lacked) > _MOST_NAMED:
        named += f" and {len(lacked) - _MOST_NAMED:,} more"
    line = next(line for line in text.splitlines() if lacked[0] in line)
    them = "it" if len(lacked) == 1 else "them"
    fonts = ((other, _open_built_in_font(other, TOLERANCE)) for other in substitutes)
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
