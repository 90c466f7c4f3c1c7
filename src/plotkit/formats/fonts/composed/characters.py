"""Finding the way to put a character together."""

import unicodedata

from plotkit.formats.fonts.composed.accents import accented
from plotkit.formats.fonts.composed.alphabets import CYRILLIC, GREEK
from plotkit.formats.fonts.composed.latin import LATIN
from plotkit.formats.fonts.composed.signs import SIGNS
from plotkit.formats.fonts.composed.style import FontStyle
from plotkit.formats.fonts.glyph import Glyph

_DRAWN = LATIN | CYRILLIC | GREEK | SIGNS


def composed(style: FontStyle, character: str) -> Glyph | None:
    """A character with any combining marks after it, unless some part of it is lacking."""
    parts = character if character in style else unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    try:
        letter = style[base] if base in style else _DRAWN[base](style)
        return style.slanted(accented(style, base, letter, marks))
    except (KeyError, ZeroDivisionError):  # A part is absent, or has no height.
        return None
