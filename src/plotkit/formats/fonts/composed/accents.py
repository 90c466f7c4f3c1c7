"""Accents, and where they sit on a letter."""

from collections.abc import Callable
from unicodedata import lookup

from plotkit.formats.fonts.composed.style import FontStyle, swelling, tapering
from plotkit.formats.fonts.glyph import CAPITAL, Glyph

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
