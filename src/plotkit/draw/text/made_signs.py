"""Draw the currencies, punctuation and other signs that a single-stroke font lacks."""

from plotkit.draw.text.glyphs import (
    CAPITAL,
    HEART,
    HEART_ADVANCE,
    HEARTS,
    FontStyle,
    Glyph,
    GlyphMaker,
    swell,
)


def _draw_ring(style: FontStyle, x: float, y: float, radius: float) -> Glyph:
    half = f"A{radius} {radius} 0 0 0 {x}"
    return style.draw_hairline(f"M{x} {y - radius}{half} {y + radius}{half} {y - radius}")


def _draw_in_ring(style: FontStyle, path: str) -> Glyph:
    return (_draw_ring(style, 13, 10.5, 10.5) + style.draw_hairline(path)).with_advance(26)


def _draw_euro(style: FontStyle) -> Glyph:
    bow = style.draw_stroke("M18 19C12 23.6 5 20 5 10.5S12 -2.6 18 2", swell)
    return (bow + style.draw_hairline("M2 12.6H14.6M2 8.4H13.6")).with_advance(21)


def _draw_pound(style: FontStyle) -> Glyph:
    stem = style.draw_stroke("M16 17.6C15 22.6 7 22.4 7 16C7 11 9.6 5 3.4 0", swell)
    return (stem + style.draw_hairline("M3 10.6H13M3.4 0H17")).with_advance(20)


def _draw_guillemet(style: FontStyle, heading: int) -> Glyph:
    chevron = style.draw_stroke("M-2 4 2 0 -2 -4", swell).scale(heading, 1)
    return chevron.move(4.5, style.x_height / 2).with_advance(9)


def _double_sign(sign: Glyph) -> Glyph:
    return (sign + sign.move(5, 0)).with_advance(sign.advance + 5)


def _invert_sign(style: FontStyle, sign: Glyph) -> Glyph:
    return sign.scale(-1, -1).move(sign.advance, max(style.x_height, 14) + 1)


def _make_superscript(letter: Glyph, size: float = 0.65) -> Glyph:
    small = letter.scale(size, size)
    return small.move(0, CAPITAL - small.top)


def _draw_fraction(style: FontStyle, above: str, below: str) -> Glyph:
    bar = style.draw_hairline("M-4 0 6 21").with_advance(2)
    return _make_superscript(style[above], 0.5).append(bar).append(style[below].scale(0.5, 0.5))


def _draw_division(style: FontStyle) -> Glyph:
    dots = style.dot.move(11, 3.5) + style.dot.move(11, 14.5)
    return (style.draw_stroke("M4 9H18") + dots).with_advance(22)


SIGNS: dict[str, GlyphMaker] = {
    "°": lambda style: _draw_ring(style, 5.5, 17.5, 3.5).with_advance(11),
    "€": _draw_euro,
    "£": _draw_pound,
    "©": lambda style: _draw_in_ring(style, "M17 14C14 18 8 16 8 10.5S14 3 17 7"),
    "®": lambda style: _draw_in_ring(
        style, "M9.4 5V16H13.4C18 16 18 10.4 13.4 10.4H9.4M13.4 10.4 17 5"
    ),
    "·": lambda style: style.dot.move(5, max(style.x_height, 14) * 0.6).with_advance(10),
    "¿": lambda style: _invert_sign(style, style["?"]),
    "¡": lambda style: _invert_sign(style, style["!"]),
    "‹": lambda style: _draw_guillemet(style, -1),
    "›": lambda style: _draw_guillemet(style, 1),
    "«": lambda style: _double_sign(_draw_guillemet(style, -1)),
    "»": lambda style: _double_sign(_draw_guillemet(style, 1)),
    "‚": lambda style: style[","],
    "„": lambda style: _double_sign(style[","]),
    "ª": lambda style: _make_superscript(style["a"]),
    "º": lambda style: _make_superscript(style["o"]),
    "№": lambda style: style["N"].append(_make_superscript(style["o"])),
    "™": lambda style: _make_superscript(style["T"].append(style["M"]), 0.45),
    "¹": lambda style: _make_superscript(style["1"], 0.55),
    "²": lambda style: _make_superscript(style["2"], 0.55),
    "³": lambda style: _make_superscript(style["3"], 0.55),
    "½": lambda style: _draw_fraction(style, "1", "2"),
    "¼": lambda style: _draw_fraction(style, "1", "4"),
    "¾": lambda style: _draw_fraction(style, "3", "4"),
    "×": lambda style: style.draw_stroke("M4 4 14 14M4 14 14 4").with_advance(18),
    "÷": _draw_division,
    "•": lambda style: (_draw_ring(style, 7, 9, 2) + _draw_ring(style, 7, 9, 0.9)).with_advance(14),
    **dict.fromkeys(HEARTS + "♡", lambda _: Glyph((HEART,), HEART_ADVANCE)),
}
