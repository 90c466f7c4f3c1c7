"""Accented and other Latin letters that a single-stroke font lacks."""

from collections.abc import Callable
from unicodedata import lookup

from plotkit.draw.text.glyphs import FontStyle, Glyph, swelling, tapering
from plotkit.formats.fonts import CAPITAL

# WAS formats.fonts.composed.accents:
# Accents, and where they sit on a letter.

Drawn = Callable[[FontStyle], Glyph]


def _mark(name: str) -> str:
    return lookup(f"COMBINING {name}")


ACUTE, CARON, CEDILLA = _mark("ACUTE ACCENT"), _mark("CARON"), _mark("CEDILLA")
_COMMA_BELOW, _TURNED_COMMA = _mark("COMMA BELOW"), _mark("TURNED COMMA ABOVE")


def _comma(style: FontStyle) -> Glyph:
    """It hangs from the origin."""
    return style.stroke("M.5 0Q.6 -2.4 -1 -4.2", tapering)


def _diaeresis(style: FontStyle) -> Glyph:
    reach = 2 + style.dot.span()[1] * 0.7
    return style.dot.moved(-reach, 2) + style.dot.moved(reach, 2)


#: Each stands on the origin.
_ABOVE: dict[str, Drawn] = {
    ACUTE: lambda style: style.stroke("M2.6 4.4 -1 0", tapering),
    _mark("GRAVE ACCENT"): lambda style: style.stroke("M-2.6 4.4 1 0", tapering),
    _mark("DOUBLE ACUTE ACCENT"): lambda style: style.stroke(
        "M0 4.4 -2.6 0M4.4 4.4 1.8 0", tapering
    ),
    _mark("CIRCUMFLEX ACCENT"): lambda style: style.stroke("M-3.6 0 0 4 3.6 0", swelling),
    CARON: lambda style: style.stroke("M-3.6 4.2 0 .2 3.6 4.2", swelling),
    _mark("BREVE"): lambda style: style.stroke("M-3.7 4C-3.2 -.6 3.2 -.6 3.7 4", swelling),
    _mark("TILDE"): lambda style: style.stroke("M-4.4 .6C-2 7.5 2 -3.5 4.4 3.4", swelling),
    _mark("MACRON"): lambda style: style.stroke("M-3.8 1.5H3.8"),
    _mark("RING ABOVE"): lambda style: style.hairline(
        "M0 -.4a2.4 2.4 0 0 0 0 4.8a2.4 2.4 0 0 0 0 -4.8"
    ),
    _mark("HOOK ABOVE"): lambda style: style.stroke("M-2 4C1 6.4 4.4 3 0 1.6V0", swelling),
    _mark("DOT ABOVE"): lambda style: style.dot.moved(0, 2),
    _mark("DIAERESIS"): _diaeresis,
    _TURNED_COMMA: lambda style: _comma(style).scaled(-1, -1),
}


def _cedilla(style: FontStyle, letter: Glyph) -> Glyph:
    foot = letter.nearest(letter.middle(0, 0.6), 0)
    hook = style.stroke("M-.8 -2.2C3.6 -2 3 -7 -2.6 -5.4", swelling)
    return letter + (style.hairline("M0 0 -.8 -2.2") + hook).moved(*foot)


def _ogonek(style: FontStyle, letter: Glyph) -> Glyph:
    foot = letter.nearest(letter.span(0, 0.6)[1], 0)
    return letter + style.stroke("M0 0C-5.4 -2.6 -3.6 -7.2 1 -4.8", swelling).moved(*foot)


def _horn(style: FontStyle, letter: Glyph) -> Glyph:
    shoulder = letter.nearest(letter.span(letter.top - 2)[1], letter.top - 1)
    return letter + style.stroke("M2.6 4Q3.6 .4 0 0", tapering).moved(*shoulder)


def _hung(mark: Glyph, letter: Glyph) -> Glyph:
    return letter + mark.moved(letter.middle(0, 2), min(letter.bottom, 0) - 2.2)


_ELSEWHERE: dict[str, Callable[[FontStyle, Glyph], Glyph]] = {
    CEDILLA: _cedilla,
    _mark("OGONEK"): _ogonek,
    _mark("HORN"): _horn,
    _COMMA_BELOW: lambda style, letter: _hung(_comma(style), letter),
    _mark("DOT BELOW"): lambda style, letter: _hung(style.dot.moved(0, -1.4), letter),
}


def accented(style: FontStyle, base: str, letter: Glyph, marks: str) -> Glyph:
    """The letter `base` with these combining marks. An unknown one raises KeyError."""
    marks = "".join(_customary(base, mark) for mark in marks)
    centre = letter.middle(letter.top * 0.7)
    if base in "ijіј" and any(mark in _ABOVE for mark in marks):
        letter, dot = style.split_dot("i" if base in "iі" else "j")
        centre = dot.middle() if dot.lines else centre
    top = letter.top
    is_tall = top > CAPITAL * 0.85
    # Marks are flatter on capitals, to keep clear of the line above, and smaller on small letters.
    size = (1.1, 0.9) if is_tall else (0.5 + style.x_height / 28,) * 2
    floor = top + (2.2 if is_tall else 2.7)
    for mark in marks:
        if mark == CARON and base in "dltL":
            letter = _with_apostrophe(style, letter)
        elif mark == ACUTE and base in "ΑΕΗΙΟΥΩ":
            letter = _after_tonos(style, letter)
        elif mark in _ABOVE:
            letter += _ABOVE[mark](style).scaled(*size).moved(centre, floor)
            floor = letter.top + 1.2
        else:
            letter = _ELSEWHERE[mark](style, letter)
    return letter


def _customary(base: str, mark: str) -> str:
    """What Unicode calls a cedilla, Latvian writes as a comma."""
    if mark == CEDILLA and base == "g":
        return _TURNED_COMMA
    return _COMMA_BELOW if mark == CEDILLA and base in "GKLNRklnr" else mark


def _with_apostrophe(style: FontStyle, letter: Glyph) -> Glyph:
    """The caron of Czech and Slovak, where a tall stem leaves no room above."""
    x = letter.span(CAPITAL - 4)[1] + 2.6 + style.weight * 0.3
    marked = letter + _comma(style).moved(x, CAPITAL + 1)
    return marked if style.joins else marked.spaced(max(letter.advance, x + 2))


def _after_tonos(style: FontStyle, letter: Glyph) -> Glyph:
    """A Greek capital has its accent in front."""
    x = letter.span(CAPITAL - 5)[0] - 3
    marked = letter + style.stroke(f"M{x + 0.8} {CAPITAL + 0.5}l-1.8 -5", tapering)
    return Glyph((), max(2.5 - x, 0)).then(marked)


# WAS formats.fonts.composed.latin:
# Latin letters that are more than a letter and an accent.


def _crossed(
    style: FontStyle, letter: Glyph, height: float, rise: float = 0, reach: float = 3
) -> Glyph:
    """With a line through all that stands at this height."""
    left, right = letter.span(height, height)
    line = f"M{left - reach} {height - rise}L{right + reach} {height + rise}"
    return letter + style.hairline(line)


def crossed_ascender(style: FontStyle, letter: Glyph) -> Glyph:
    return _crossed(style, letter, (style.x_height + CAPITAL) / 2, reach=3.4)


def _small_polish_l(style: FontStyle) -> Glyph:
    if style.joins:  # Steeper, or it would pass for a t.
        return _crossed(style, style["l"], 14, rise=3, reach=2.2)
    letter = _crossed(style, style["l"], 12, rise=2.2)
    return letter.moved(0.5, 0).spaced(letter.advance + 1)


def _polish_l(style: FontStyle) -> Glyph:
    letter = style["L"]
    if style.joins:  # Lower, to pass under the stroke that leads into the loop.
        return _crossed(style, letter, 6.6, rise=1.2, reach=4.4)
    left, right = letter.span(9, 9)
    return letter + style.hairline(f"M{left - 3.2} 7.6L{right + 5} 13.4")


def _capital_eth(style: FontStyle) -> Glyph:
    letter = style["D"]
    return letter + style.hairline(f"M{letter.left(10.5) - 2.8} 10.5h{8 + style.weight}")


def _eth(style: FontStyle) -> Glyph:
    bowl = style["o"]
    height = bowl.top * 0.6
    x = bowl.right(height) - (style.weight - 1) / 2
    top = bowl.top + 7.5
    neck = style.stroke(f"M{x} {height}Q{x} {top - 3} {x - 8} {top}", swelling)
    return bowl + neck + style.hairline(f"M{x - 7.5} {top - 4.6}l7 3.8")


def _slashed(style: FontStyle, letter: Glyph) -> Glyph:
    centre = letter.middle(letter.top * 0.7)
    reach = centre - letter.left(letter.top / 2)
    return letter + style.hairline(f"M{centre - reach} -1.5L{centre + reach} {letter.top + 1.5}")


def ligature(first: Glyph, second: Glyph, shift: float) -> Glyph:
    return (first + second.moved(shift, 0)).spaced(shift + second.advance)


def _with_small_e(style: FontStyle, first: Glyph) -> Glyph:
    """The two share a side, so the first loses its foot or its joining stroke."""
    height = style.x_height * 0.65
    side = first.right(height)
    shift = side - style["e"].left(height) - (style.weight - 1)
    return ligature(first.cut(right=side + 0.5), style["e"], shift)


def _with_capital_e(style: FontStyle, first: Glyph, side: float) -> Glyph:
    """The stem of the E stands in for whatever the first letter has beyond `side`."""
    return ligature(first.cut(right=side), style["E"], side - style["E"].left(6))


def _small_ae(style: FontStyle) -> Glyph:
    letter = style["a"]
    has_one_storey = letter.left(style.x_height * 0.67) < letter.middle() - 3
    if has_one_storey and not style.joins and style.weight < 3:
        # With a round a, it could not be told from œ.
        hood = style.stroke("M4 12C6.4 15 13.4 15 13.4 9V5")
        bowl = style.stroke("M13.4 8C6 8.4 3 7 3 3.8C3 -1.6 12.4 -1.4 13.4 5", swelling)
        size = style.x_height / 14
        letter = (hood + bowl).scaled(size, size)
    return _with_small_e(style, letter)


def _capital_ae(style: FontStyle) -> Glyph:
    """The A leans over until its right leg is upright."""
    lean = (style["A"].right(4) - style["A"].right(16)) / 12
    letter = style["A"].sheared(lean)
    leg = letter.right(12)
    if style.joins:  # A script E has no stem to lend.
        return ligature(letter.cut(right=leg + 0.5), style["E"], leg - style["E"].left(5))
    return _with_capital_e(style, letter, leg - style.weight + 0.7)


def _capital_oe(style: FontStyle) -> Glyph:
    letter = style["O"]
    left, right = letter.span()
    if style.joins:
        return ligature(letter, style["E"], right - style["E"].left(5) - 1)
    return _with_capital_e(style, letter, left + (right - left) * 0.75)


def _thorn(style: FontStyle) -> Glyph:
    b, p = style["b"], style["p"]
    stem = p.middle(-3, -3)
    if style.joins:  # The bowl of a script b is open.
        return p + style.stroke(f"M{stem} {style.x_height}V{CAPITAL - 1}")
    descender = p.cut(top=-2) + style.stroke(f"M{stem} -2V5")
    return b + descender.moved(b.middle(17, 17) - stem, 0)


def _capital_thorn(style: FontStyle) -> Glyph:
    stem = style["I"]
    x = stem.right(13)
    bowl = style.stroke(f"M{x} 16.5h5c9 0 9 -11.5 0 -11.5h-5", swelling)
    return (stem + bowl).spaced(x + 15)


def hooked(style: FontStyle, letter: Glyph) -> Glyph:
    """With its last stem carried on below the line."""
    height = 7
    side = letter.right(height)
    if not style.joins:
        foot = side - style.weight - 3.5
        letter = letter.cut(bottom=height) + letter.cut(right=foot, top=height)
    x = side - (style.weight - 1) / 2
    return letter + style.stroke(f"M{x} {height}V-3c0 -4 -3 -4.6 -5.4 -3.6")


def _sharp_s(style: FontStyle) -> Glyph:
    if "s" in style and style["s"].top > CAPITAL - 2:  # Fraktur ties its long s to a z.
        long_s, z = style["s"], style["z"]
        return ligature(long_s, z, long_s.right(7) - z.span()[0] + 0.5)
    if style.joins:
        stem = style.hairline("M0 5Q2.6 8 3 12") + style.stroke(
            "M3 -8V16C3 22.6 9.6 22.6 9.6 17Q9.6 13 6 11.5", swelling
        )
        bowl = style.stroke("M6 11.5C13.5 10 13 0 8 0Q6.4 0 5.6 1.2", swelling)
        return (stem + bowl + style.hairline("M8 0Q13.4 0 16 5")).spaced(16)
    stem = style.stroke("M4.5 0V15.5C4.5 23 14 22.6 14 16.8Q14 12.8 9.5 12.2")
    bowl = style.stroke("M9.5 12.2C18.6 11.6 17.6 0 11.4 0Q9.6 0 8.2 1", swelling)
    return (stem + bowl).spaced(19)


def _capital_sharp_s(style: FontStyle) -> Glyph:
    stem = style.stroke("M4 0V14Q4 21 11 21H17")
    bowl = style.stroke("M11 12.4C21.6 12.4 20.6 0 13 0Q10.6 0 8.6 1.2", swelling)
    return (stem + style.hairline("M17 21 11 12.4") + bowl).spaced(22)


def _ezh(style: FontStyle, top: float) -> Glyph:
    bowl = style.stroke("M7.4 12.6C18 13.4 17 0 8.6 0Q4.6 0 2.6 3", swelling)
    return (style.hairline("M3 21H14.4L7.4 12.6") + bowl).moved(0, top - CAPITAL).spaced(18)


def _schwa(style: FontStyle, top: float) -> Glyph:
    bow = style.stroke("M3.6 11.4C7 16 15 14.6 15 7C15 -2.2 3 -2.2 3 6", swelling)
    size = top / 14
    return (bow + style.hairline("M3 6H15")).spaced(18).scaled(size, size)


def _with_middle_dot(style: FontStyle, letter: Glyph) -> Glyph:
    x = letter.right(11) + 4.5
    dotted = letter + style.dot.moved(x, 11)
    return dotted if style.joins else dotted.spaced(max(letter.advance, x + 2))


LATIN: dict[str, Drawn] = {
    "ı": lambda style: style.split_dot("i")[0],
    "ȷ": lambda style: style.split_dot("j")[0],
    "ł": _small_polish_l,
    "Ł": _polish_l,
    "đ": lambda style: crossed_ascender(style, style["d"]),
    "Đ": _capital_eth,
    "ð": _eth,
    "Ð": _capital_eth,
    "ħ": lambda style: crossed_ascender(style, style["h"]),
    "Ħ": lambda style: _crossed(style, style["H"], 16, reach=2.4),
    "ŧ": lambda style: _crossed(style, style["t"], 8.5),
    "Ŧ": lambda style: _crossed(style, style["T"], 10, reach=4),
    "ǥ": lambda style: _crossed(style, style["g"], -3),
    "Ǥ": lambda style: style["G"] + style.hairline(f"M{style['G'].right(4) - 6} 4h9"),
    "ø": lambda style: _slashed(style, style["o"]),
    "Ø": lambda style: _slashed(style, style["O"]),
    "æ": _small_ae,
    "Æ": _capital_ae,
    "œ": lambda style: _with_small_e(style, style["o"]),
    "Œ": _capital_oe,
    "þ": _thorn,
    "Þ": _capital_thorn,
    "ŋ": lambda style: hooked(style, style["n"]),
    "Ŋ": lambda style: hooked(style, style["n"].scaled(1.2, CAPITAL / style["n"].top)),
    "ß": _sharp_s,
    "ẞ": _capital_sharp_s,
    "ſ": lambda style: style.stroke("M4 0V16Q4 22 10 20.6").spaced(9),
    "ʒ": lambda style: _ezh(style, style.x_height),
    "Ʒ": lambda style: _ezh(style, CAPITAL),
    "ə": lambda style: _schwa(style, style.x_height),
    "Ə": lambda style: _schwa(style, CAPITAL),
    "ŀ": lambda style: _with_middle_dot(style, style["l"]),
    "Ŀ": lambda style: _with_middle_dot(style, style["L"]),
    "ĳ": lambda style: style["i"].then(style["j"]),
    "Ĳ": lambda style: style["I"].then(style["J"]),
    "ŉ": lambda style: style["'"].then(style["n"]),
    "ĸ": lambda style: style["K"].scaled(0.8, style.x_height / CAPITAL),
}
