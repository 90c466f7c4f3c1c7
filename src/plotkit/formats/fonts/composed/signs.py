"""Currencies, punctuation and other signs."""

from plotkit.formats.fonts.composed.accents import Drawn
from plotkit.formats.fonts.composed.style import FontStyle, swelling
from plotkit.formats.fonts.glyph import CAPITAL, Glyph
from plotkit.formats.fonts.heart import HEART, HEARTS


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
    **dict.fromkeys(HEARTS + "♡", lambda _: HEART),
}
