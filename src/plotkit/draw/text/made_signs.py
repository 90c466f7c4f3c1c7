"""The other alphabets and signs that a single-stroke font lacks."""

import unicodedata

from plotkit.draw.text.glyphs import FontStyle, Glyph, swelling
from plotkit.draw.text.made_letters import (
    LATIN,
    Drawn,
    accented,
    crossed_ascender,
    hooked,
    ligature,
)
from plotkit.formats.fonts import CAPITAL, HEART, HEART_ADVANCE, HEARTS

# WAS formats.fonts.composed.alphabets:
# The Cyrillic and Greek letters that the Hershey fonts lack.


def _small_e(style: FontStyle) -> Glyph:
    return style["Э"].scaled(0.85, style.x_height / style["Э"].top)


def _mirrored(letter: Glyph) -> Glyph:
    return letter.scaled(-1, 1).moved(letter.advance, 0)


def _upturned(style: FontStyle, letter: Glyph) -> Glyph:
    """With the beak at the end of its arm pointing up."""
    end = letter.span()[1]
    top = letter.top
    stem = letter.cut(right=end - 3)
    return stem + style.hairline(f"M{end - 3} {top}H{end}v4.6l-1 -4.6")


def _with_soft_sign(letter: Glyph, soft_sign: Glyph) -> Glyph:
    """The sign's bowl grows from the letter's last stem."""
    stem = soft_sign.right(soft_sign.top * 0.8)
    return ligature(
        letter, soft_sign.cut(left=stem + 0.01, top=soft_sign.top * 0.8), letter.right(3) - stem
    )


def _dzhe(style: FontStyle, pe: Glyph) -> Glyph:
    cup = pe.scaled(1, -1).moved(0, pe.top)
    return cup + style.stroke(f"M{cup.middle()} 0v-5.5")


def _with_arch(style: FontStyle, ending: str) -> Glyph:
    """A Te, and an arch that springs from its stem."""
    letter = style["Т"]
    x = letter.right(10)
    arch = style.hairline(f"M{x} 11q2.6 2 5.4 2") + style.stroke(
        f"M{x + 5.4} 13q5 0 5 -5.4{ending}"
    )
    return (letter + arch).spaced(x + 15.5)


def _tshe(style: FontStyle) -> Glyph:
    letter = _with_arch(style, "V0")
    return letter + style.hairline(f"M{letter.right(3) - 3.6} 0h6.2")


def _final_sigma(style: FontStyle) -> Glyph:
    path = "M13.6 12.4C9 16.4 3 12 3 6.6C3 .6 11.6 1.6 11.6 -2.4Q11.6 -5.6 7 -5.2"
    return style.stroke(path, swelling).spaced(16)


CYRILLIC: dict[str, Drawn] = {
    "э": _small_e,
    "є": lambda style: _mirrored(_small_e(style)),
    "Є": lambda style: _mirrored(style["Э"]),
    "і": lambda style: style["i"],
    "І": lambda style: style["I"],
    "ј": lambda style: style["j"],
    "Ј": lambda style: style["J"],
    "ѕ": lambda style: style["s"],
    "Ѕ": lambda style: style["S"],
    "ґ": lambda style: _upturned(style, style["г"]),
    "Ґ": lambda style: _upturned(style, style["Г"]),
    "љ": lambda style: _with_soft_sign(style["л"], style["ь"]),
    "Љ": lambda style: _with_soft_sign(style["Л"], style["Ь"]),
    "њ": lambda style: _with_soft_sign(style["н"], style["ь"]),
    "Њ": lambda style: _with_soft_sign(style["Н"], style["Ь"]),
    "џ": lambda style: _dzhe(style, style["п"]),
    "Џ": lambda style: _dzhe(style, style["П"]),
    "ћ": lambda style: crossed_ascender(style, style["h"]),
    "Ћ": _tshe,
    "ђ": lambda style: hooked(style, crossed_ascender(style, style["h"])),
    "Ђ": lambda style: _with_arch(style, "V5q0 -5.6 -5 -5"),
}
GREEK: dict[str, Drawn] = {"ς": _final_sigma}


# WAS formats.fonts.composed.signs:
# Currencies, punctuation and other signs.


def _ring(style: FontStyle, x: float, y: float, radius: float) -> Glyph:
    half = f"A{radius} {radius} 0 0 0 {x}"
    return style.hairline(f"M{x} {y - radius}{half} {y + radius}{half} {y - radius}")


def _ringed(style: FontStyle, path: str) -> Glyph:
    return (_ring(style, 13, 10.5, 10.5) + style.hairline(path)).spaced(26)


def _euro(style: FontStyle) -> Glyph:
    bow = style.stroke("M18 19C12 23.6 5 20 5 10.5S12 -2.6 18 2", swelling)
    return (bow + style.hairline("M2 12.6H14.6M2 8.4H13.6")).spaced(21)


def _pound(style: FontStyle) -> Glyph:
    stem = style.stroke("M16 17.6C15 22.6 7 22.4 7 16C7 11 9.6 5 3.4 0", swelling)
    return (stem + style.hairline("M3 10.6H13M3.4 0H17")).spaced(20)


def _guillemet(style: FontStyle, heading: int) -> Glyph:
    chevron = style.stroke("M-2 4 2 0 -2 -4", swelling).scaled(heading, 1)
    return chevron.moved(4.5, style.x_height / 2).spaced(9)


def _twice(sign: Glyph) -> Glyph:
    return (sign + sign.moved(5, 0)).spaced(sign.advance + 5)


def _inverted(style: FontStyle, sign: Glyph) -> Glyph:
    return sign.scaled(-1, -1).moved(sign.advance, max(style.x_height, 14) + 1)


def _ordinal(letter: Glyph, size: float = 0.65) -> Glyph:
    small = letter.scaled(size, size)
    return small.moved(0, CAPITAL - small.top)


def _fraction(style: FontStyle, above: str, below: str) -> Glyph:
    bar = style.hairline("M-4 0 6 21").spaced(2)
    return _ordinal(style[above], 0.5).then(bar).then(style[below].scaled(0.5, 0.5))


def _division(style: FontStyle) -> Glyph:
    dots = style.dot.moved(11, 3.5) + style.dot.moved(11, 14.5)
    return (style.stroke("M4 9H18") + dots).spaced(22)


SIGNS: dict[str, Drawn] = {
    "°": lambda style: _ring(style, 5.5, 17.5, 3.5).spaced(11),
    "€": _euro,
    "£": _pound,
    "©": lambda style: _ringed(style, "M17 14C14 18 8 16 8 10.5S14 3 17 7"),
    "®": lambda style: _ringed(style, "M9.4 5V16H13.4C18 16 18 10.4 13.4 10.4H9.4M13.4 10.4 17 5"),
    "·": lambda style: style.dot.moved(5, max(style.x_height, 14) * 0.6).spaced(10),
    "¿": lambda style: _inverted(style, style["?"]),
    "¡": lambda style: _inverted(style, style["!"]),
    "‹": lambda style: _guillemet(style, -1),
    "›": lambda style: _guillemet(style, 1),
    "«": lambda style: _twice(_guillemet(style, -1)),
    "»": lambda style: _twice(_guillemet(style, 1)),
    "‚": lambda style: style[","],
    "„": lambda style: _twice(style[","]),
    "ª": lambda style: _ordinal(style["a"]),
    "º": lambda style: _ordinal(style["o"]),
    "№": lambda style: style["N"].then(_ordinal(style["o"])),
    "™": lambda style: _ordinal(style["T"].then(style["M"]), 0.45),
    "¹": lambda style: _ordinal(style["1"], 0.55),
    "²": lambda style: _ordinal(style["2"], 0.55),
    "³": lambda style: _ordinal(style["3"], 0.55),
    "½": lambda style: _fraction(style, "1", "2"),
    "¼": lambda style: _fraction(style, "1", "4"),
    "¾": lambda style: _fraction(style, "3", "4"),
    "×": lambda style: style.stroke("M4 4 14 14M4 14 14 4").spaced(18),
    "÷": _division,
    "•": lambda style: (_ring(style, 7, 9, 2) + _ring(style, 7, 9, 0.9)).spaced(14),
    **dict.fromkeys(HEARTS + "♡", lambda _: Glyph((HEART,), HEART_ADVANCE)),
}


# WAS formats.fonts.composed.characters:
# Finding the way to put a character together.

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
