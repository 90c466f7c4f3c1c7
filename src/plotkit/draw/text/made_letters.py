"""Draw the letters that a single-stroke font lacks, from the font's own letters where possible.

`compose_glyph` is the way in. After it come the accents, then the Latin letters that are more than
a letter and an accent, and then Cyrillic and Greek. Lengths are in the units of `glyphs`.
"""

import unicodedata
from collections.abc import Callable

from plotkit.draw.text.glyphs import CAPITAL, FontStyle, Glyph, GlyphMaker, swell, taper
from plotkit.draw.text.made_signs import SIGNS

_ACUTE = "\N{COMBINING ACUTE ACCENT}"
_CARON = "\N{COMBINING CARON}"
_CEDILLA = "\N{COMBINING CEDILLA}"
_COMMA_BELOW = "\N{COMBINING COMMA BELOW}"
_TURNED_COMMA = "\N{COMBINING TURNED COMMA ABOVE}"


def compose_glyph(style: FontStyle, character: str) -> Glyph | None:
    """Draw a character with its combining marks. Return None if some part cannot be drawn."""
    parts = character if character in style else unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    try:
        letter = style[base] if base in style else _MAKERS[base](style)
        return style.apply_slant(_add_marks(style, base, letter, marks))
    except (KeyError, ZeroDivisionError):  # A part is absent, or has no height.
        return None


def _draw_comma(style: FontStyle) -> Glyph:
    """Draw a comma that hangs from the origin."""
    return style.draw_stroke("M.5 0Q.6 -2.4 -1 -4.2", taper)


def _draw_diaeresis(style: FontStyle) -> Glyph:
    reach = 2 + style.dot.find_span()[1] * 0.7
    return style.dot.move(-reach, 2) + style.dot.move(reach, 2)


#: The marks that go above a letter. Each is drawn standing on the origin.
_ABOVE: dict[str, GlyphMaker] = {
    _ACUTE: lambda style: style.draw_stroke("M2.6 4.4 -1 0", taper),
    "\N{COMBINING GRAVE ACCENT}": lambda style: style.draw_stroke("M-2.6 4.4 1 0", taper),
    "\N{COMBINING DOUBLE ACUTE ACCENT}": lambda style: style.draw_stroke(
        "M0 4.4 -2.6 0M4.4 4.4 1.8 0", taper
    ),
    "\N{COMBINING CIRCUMFLEX ACCENT}": lambda style: style.draw_stroke("M-3.6 0 0 4 3.6 0", swell),
    _CARON: lambda style: style.draw_stroke("M-3.6 4.2 0 .2 3.6 4.2", swell),
    "\N{COMBINING BREVE}": lambda style: style.draw_stroke("M-3.7 4C-3.2 -.6 3.2 -.6 3.7 4", swell),
    "\N{COMBINING TILDE}": lambda style: style.draw_stroke("M-4.4 .6C-2 7.5 2 -3.5 4.4 3.4", swell),
    "\N{COMBINING MACRON}": lambda style: style.draw_stroke("M-3.8 1.5H3.8"),
    "\N{COMBINING RING ABOVE}": lambda style: style.draw_hairline(
        "M0 -.4a2.4 2.4 0 0 0 0 4.8a2.4 2.4 0 0 0 0 -4.8"
    ),
    "\N{COMBINING HOOK ABOVE}": lambda style: style.draw_stroke("M-2 4C1 6.4 4.4 3 0 1.6V0", swell),
    "\N{COMBINING DOT ABOVE}": lambda style: style.dot.move(0, 2),
    "\N{COMBINING DIAERESIS}": _draw_diaeresis,
    _TURNED_COMMA: lambda style: _draw_comma(style).scale(-1, -1),
}


def _add_cedilla(style: FontStyle, letter: Glyph) -> Glyph:
    foot = letter.find_nearest(letter.find_middle(0, 0.6), 0)
    hook = style.draw_stroke("M-.8 -2.2C3.6 -2 3 -7 -2.6 -5.4", swell)
    return letter + (style.draw_hairline("M0 0 -.8 -2.2") + hook).move(*foot)


def _add_ogonek(style: FontStyle, letter: Glyph) -> Glyph:
    foot = letter.find_nearest(letter.find_span(0, 0.6)[1], 0)
    return letter + style.draw_stroke("M0 0C-5.4 -2.6 -3.6 -7.2 1 -4.8", swell).move(*foot)


def _add_horn(style: FontStyle, letter: Glyph) -> Glyph:
    shoulder = letter.find_nearest(letter.find_span(letter.top - 2)[1], letter.top - 1)
    return letter + style.draw_stroke("M2.6 4Q3.6 .4 0 0", taper).move(*shoulder)


def _hang_below(mark: Glyph, letter: Glyph) -> Glyph:
    return letter + mark.move(letter.find_middle(0, 2), min(letter.bottom, 0) - 2.2)


#: The other marks. Each is given the letter, and returns it with the mark in place.
_ELSEWHERE: dict[str, Callable[[FontStyle, Glyph], Glyph]] = {
    _CEDILLA: _add_cedilla,
    "\N{COMBINING OGONEK}": _add_ogonek,
    "\N{COMBINING HORN}": _add_horn,
    _COMMA_BELOW: lambda style, letter: _hang_below(_draw_comma(style), letter),
    "\N{COMBINING DOT BELOW}": lambda style, letter: _hang_below(style.dot.move(0, -1.4), letter),
}


def _add_marks(style: FontStyle, base: str, letter: Glyph, marks: str) -> Glyph:
    """Add combining marks to the glyph of the letter `base`. An unknown mark raises KeyError."""
    marks = "".join(_choose_mark(base, mark) for mark in marks)
    centre = letter.find_middle(letter.top * 0.7)
    if base in "ijіј" and any(mark in _ABOVE for mark in marks):
        letter, dot = style.split_dot("i" if base in "iі" else "j")
        centre = dot.find_middle() if dot.lines else centre
    top = letter.top
    is_tall = top > CAPITAL * 0.85
    # Marks are flatter on capitals, to keep clear of the line above, and smaller on small letters.
    size = (1.1, 0.9) if is_tall else (0.5 + style.x_height / 28,) * 2
    floor = top + (2.2 if is_tall else 2.7)
    for mark in marks:
        if mark == _CARON and base in "dltL":
            letter = _add_apostrophe(style, letter)
        elif mark == _ACUTE and base in "ΑΕΗΙΟΥΩ":
            letter = _add_tonos(style, letter)
        elif mark in _ABOVE:
            letter += _ABOVE[mark](style).scale(*size).move(centre, floor)
            floor = letter.top + 1.2
        else:
            letter = _ELSEWHERE[mark](style, letter)
    return letter


def _choose_mark(base: str, mark: str) -> str:
    """Swap a cedilla for a comma on the letters where Latvian writes one."""
    if mark == _CEDILLA and base == "g":
        return _TURNED_COMMA
    return _COMMA_BELOW if mark == _CEDILLA and base in "GKLNRklnr" else mark


def _add_apostrophe(style: FontStyle, letter: Glyph) -> Glyph:
    """Add the caron of Czech and Slovak as an apostrophe, where a tall stem leaves no room."""
    x = letter.find_span(CAPITAL - 4)[1] + 2.6 + style.weight * 0.3
    marked = letter + _draw_comma(style).move(x, CAPITAL + 1)
    return marked if style.joins else marked.with_advance(max(letter.advance, x + 2))


def _add_tonos(style: FontStyle, letter: Glyph) -> Glyph:
    """Put the accent of a Greek capital in front of it."""
    x = letter.find_span(CAPITAL - 5)[0] - 3
    marked = letter + style.draw_stroke(f"M{x + 0.8} {CAPITAL + 0.5}l-1.8 -5", taper)
    return Glyph((), max(2.5 - x, 0)).append(marked)


def _add_bar(
    style: FontStyle, letter: Glyph, height: float, rise: float = 0, reach: float = 3
) -> Glyph:
    """Draw a line through everything that stands at this height."""
    left, right = letter.find_span(height, height)
    line = f"M{left - reach} {height - rise}L{right + reach} {height + rise}"
    return letter + style.draw_hairline(line)


def _bar_ascender(style: FontStyle, letter: Glyph) -> Glyph:
    return _add_bar(style, letter, (style.x_height + CAPITAL) / 2, reach=3.4)


def _draw_small_polish_l(style: FontStyle) -> Glyph:
    if style.joins:  # The bar is steeper, or the letter would pass for a t.
        return _add_bar(style, style["l"], 14, rise=3, reach=2.2)
    letter = _add_bar(style, style["l"], 12, rise=2.2)
    return letter.move(0.5, 0).with_advance(letter.advance + 1)


def _draw_polish_l(style: FontStyle) -> Glyph:
    letter = style["L"]
    if style.joins:  # The bar is lower, to pass under the stroke that leads into the loop.
        return _add_bar(style, letter, 6.6, rise=1.2, reach=4.4)
    left, right = letter.find_span(9, 9)
    return letter + style.draw_hairline(f"M{left - 3.2} 7.6L{right + 5} 13.4")


def _draw_capital_eth(style: FontStyle) -> Glyph:
    letter = style["D"]
    return letter + style.draw_hairline(f"M{letter.find_left(10.5) - 2.8} 10.5h{8 + style.weight}")


def _draw_eth(style: FontStyle) -> Glyph:
    bowl = style["o"]
    height = bowl.top * 0.6
    x = bowl.find_right(height) - (style.weight - 1) / 2
    top = bowl.top + 7.5
    neck = style.draw_stroke(f"M{x} {height}Q{x} {top - 3} {x - 8} {top}", swell)
    return bowl + neck + style.draw_hairline(f"M{x - 7.5} {top - 4.6}l7 3.8")


def _add_slash(style: FontStyle, letter: Glyph) -> Glyph:
    centre = letter.find_middle(letter.top * 0.7)
    reach = centre - letter.find_left(letter.top / 2)
    return letter + style.draw_hairline(
        f"M{centre - reach} -1.5L{centre + reach} {letter.top + 1.5}"
    )


def _join_letters(first: Glyph, second: Glyph, shift: float) -> Glyph:
    return (first + second.move(shift, 0)).with_advance(shift + second.advance)


def _join_small_e(style: FontStyle, first: Glyph) -> Glyph:
    """Join an e to a letter. They share a side, so the first loses its foot or joining stroke."""
    height = style.x_height * 0.65
    side = first.find_right(height)
    shift = side - style["e"].find_left(height) - (style.weight - 1)
    return _join_letters(first.cut(right=side + 0.5), style["e"], shift)


def _join_capital_e(style: FontStyle, first: Glyph, side: float) -> Glyph:
    """Join an E to a letter. Its stem replaces whatever that letter has beyond `side`."""
    return _join_letters(first.cut(right=side), style["E"], side - style["E"].find_left(6))


def _draw_small_ae(style: FontStyle) -> Glyph:
    letter = style["a"]
    has_one_storey = letter.find_left(style.x_height * 0.67) < letter.find_middle() - 3
    if has_one_storey and not style.joins and style.weight < 3:
        # With a round a, æ could not be told from œ, so draw an a of two storeys.
        hood = style.draw_stroke("M4 12C6.4 15 13.4 15 13.4 9V5")
        bowl = style.draw_stroke("M13.4 8C6 8.4 3 7 3 3.8C3 -1.6 12.4 -1.4 13.4 5", swell)
        size = style.x_height / 14
        letter = (hood + bowl).scale(size, size)
    return _join_small_e(style, letter)


def _draw_capital_ae(style: FontStyle) -> Glyph:
    """Lean the A over until its right leg is upright, and join an E to that."""
    lean = (style["A"].find_right(4) - style["A"].find_right(16)) / 12
    letter = style["A"].shear(lean)
    leg = letter.find_right(12)
    if style.joins:  # A script E has no stem to lend.
        return _join_letters(letter.cut(right=leg + 0.5), style["E"], leg - style["E"].find_left(5))
    return _join_capital_e(style, letter, leg - style.weight + 0.7)


def _draw_capital_oe(style: FontStyle) -> Glyph:
    letter = style["O"]
    left, right = letter.find_span()
    if style.joins:
        return _join_letters(letter, style["E"], right - style["E"].find_left(5) - 1)
    return _join_capital_e(style, letter, left + (right - left) * 0.75)


def _draw_thorn(style: FontStyle) -> Glyph:
    b, p = style["b"], style["p"]
    stem = p.find_middle(-3, -3)
    if style.joins:  # The bowl of a script b is open.
        return p + style.draw_stroke(f"M{stem} {style.x_height}V{CAPITAL - 1}")
    descender = p.cut(top=-2) + style.draw_stroke(f"M{stem} -2V5")
    return b + descender.move(b.find_middle(17, 17) - stem, 0)


def _draw_capital_thorn(style: FontStyle) -> Glyph:
    stem = style["I"]
    x = stem.find_right(13)
    bowl = style.draw_stroke(f"M{x} 16.5h5c9 0 9 -11.5 0 -11.5h-5", swell)
    return (stem + bowl).with_advance(x + 15)


def _add_hook(style: FontStyle, letter: Glyph) -> Glyph:
    """Carry a letter's last stem on below the baseline, into a hook."""
    height = 7
    side = letter.find_right(height)
    if not style.joins:
        foot = side - style.weight - 3.5
        letter = letter.cut(bottom=height) + letter.cut(right=foot, top=height)
    x = side - (style.weight - 1) / 2
    return letter + style.draw_stroke(f"M{x} {height}V-3c0 -4 -3 -4.6 -5.4 -3.6")


def _draw_sharp_s(style: FontStyle) -> Glyph:
    if "s" in style and style["s"].top > CAPITAL - 2:  # Fraktur ties its long s to a z.
        long_s, z = style["s"], style["z"]
        return _join_letters(long_s, z, long_s.find_right(7) - z.find_span()[0] + 0.5)
    if style.joins:
        stem = style.draw_hairline("M0 5Q2.6 8 3 12") + style.draw_stroke(
            "M3 -8V16C3 22.6 9.6 22.6 9.6 17Q9.6 13 6 11.5", swell
        )
        bowl = style.draw_stroke("M6 11.5C13.5 10 13 0 8 0Q6.4 0 5.6 1.2", swell)
        return (stem + bowl + style.draw_hairline("M8 0Q13.4 0 16 5")).with_advance(16)
    stem = style.draw_stroke("M4.5 0V15.5C4.5 23 14 22.6 14 16.8Q14 12.8 9.5 12.2")
    bowl = style.draw_stroke("M9.5 12.2C18.6 11.6 17.6 0 11.4 0Q9.6 0 8.2 1", swell)
    return (stem + bowl).with_advance(19)


def _draw_capital_sharp_s(style: FontStyle) -> Glyph:
    stem = style.draw_stroke("M4 0V14Q4 21 11 21H17")
    bowl = style.draw_stroke("M11 12.4C21.6 12.4 20.6 0 13 0Q10.6 0 8.6 1.2", swell)
    return (stem + style.draw_hairline("M17 21 11 12.4") + bowl).with_advance(22)


def _draw_ezh(style: FontStyle, top: float) -> Glyph:
    bowl = style.draw_stroke("M7.4 12.6C18 13.4 17 0 8.6 0Q4.6 0 2.6 3", swell)
    return (
        (style.draw_hairline("M3 21H14.4L7.4 12.6") + bowl).move(0, top - CAPITAL).with_advance(18)
    )


def _draw_schwa(style: FontStyle, top: float) -> Glyph:
    bow = style.draw_stroke("M3.6 11.4C7 16 15 14.6 15 7C15 -2.2 3 -2.2 3 6", swell)
    size = top / 14
    return (bow + style.draw_hairline("M3 6H15")).with_advance(18).scale(size, size)


def _add_middle_dot(style: FontStyle, letter: Glyph) -> Glyph:
    x = letter.find_right(11) + 4.5
    dotted = letter + style.dot.move(x, 11)
    return dotted if style.joins else dotted.with_advance(max(letter.advance, x + 2))


_LATIN: dict[str, GlyphMaker] = {
    "ı": lambda style: style.split_dot("i")[0],
    "ȷ": lambda style: style.split_dot("j")[0],
    "ł": _draw_small_polish_l,
    "Ł": _draw_polish_l,
    "đ": lambda style: _bar_ascender(style, style["d"]),
    "Đ": _draw_capital_eth,
    "ð": _draw_eth,
    "Ð": _draw_capital_eth,
    "ħ": lambda style: _bar_ascender(style, style["h"]),
    "Ħ": lambda style: _add_bar(style, style["H"], 16, reach=2.4),
    "ŧ": lambda style: _add_bar(style, style["t"], 8.5),
    "Ŧ": lambda style: _add_bar(style, style["T"], 10, reach=4),
    "ǥ": lambda style: _add_bar(style, style["g"], -3),
    "Ǥ": lambda style: style["G"] + style.draw_hairline(f"M{style['G'].find_right(4) - 6} 4h9"),
    "ø": lambda style: _add_slash(style, style["o"]),
    "Ø": lambda style: _add_slash(style, style["O"]),
    "æ": _draw_small_ae,
    "Æ": _draw_capital_ae,
    "œ": lambda style: _join_small_e(style, style["o"]),
    "Œ": _draw_capital_oe,
    "þ": _draw_thorn,
    "Þ": _draw_capital_thorn,
    "ŋ": lambda style: _add_hook(style, style["n"]),
    "Ŋ": lambda style: _add_hook(style, style["n"].scale(1.2, CAPITAL / style["n"].top)),
    "ß": _draw_sharp_s,
    "ẞ": _draw_capital_sharp_s,
    "ſ": lambda style: style.draw_stroke("M4 0V16Q4 22 10 20.6").with_advance(9),
    "ʒ": lambda style: _draw_ezh(style, style.x_height),
    "Ʒ": lambda style: _draw_ezh(style, CAPITAL),
    "ə": lambda style: _draw_schwa(style, style.x_height),
    "Ə": lambda style: _draw_schwa(style, CAPITAL),
    "ŀ": lambda style: _add_middle_dot(style, style["l"]),
    "Ŀ": lambda style: _add_middle_dot(style, style["L"]),
    "ĳ": lambda style: style["i"].append(style["j"]),
    "Ĳ": lambda style: style["I"].append(style["J"]),
    "ŉ": lambda style: style["'"].append(style["n"]),
    "ĸ": lambda style: style["K"].scale(0.8, style.x_height / CAPITAL),
}


def _draw_small_e(style: FontStyle) -> Glyph:
    return style["Э"].scale(0.85, style.x_height / style["Э"].top)


def _mirror_letter(letter: Glyph) -> Glyph:
    return letter.scale(-1, 1).move(letter.advance, 0)


def _add_upturn(style: FontStyle, letter: Glyph) -> Glyph:
    """Turn up the beak at the end of a letter's arm, to make ґ of г."""
    end = letter.find_span()[1]
    top = letter.top
    stem = letter.cut(right=end - 3)
    return stem + style.draw_hairline(f"M{end - 3} {top}H{end}v4.6l-1 -4.6")


def _join_soft_sign(letter: Glyph, soft_sign: Glyph) -> Glyph:
    """Attach the bowl of a soft sign to the letter's last stem."""
    stem = soft_sign.find_right(soft_sign.top * 0.8)
    return _join_letters(
        letter,
        soft_sign.cut(left=stem + 0.01, top=soft_sign.top * 0.8),
        letter.find_right(3) - stem,
    )


def _draw_dzhe(style: FontStyle, pe: Glyph) -> Glyph:
    cup = pe.scale(1, -1).move(0, pe.top)
    return cup + style.draw_stroke(f"M{cup.find_middle()} 0v-5.5")


def _draw_arched_te(style: FontStyle, ending: str) -> Glyph:
    """Draw a Te with an arch from its stem. `ending` is the path data for the arch's end."""
    letter = style["Т"]
    x = letter.find_right(10)
    arch = style.draw_hairline(f"M{x} 11q2.6 2 5.4 2") + style.draw_stroke(
        f"M{x + 5.4} 13q5 0 5 -5.4{ending}"
    )
    return (letter + arch).with_advance(x + 15.5)


def _draw_tshe(style: FontStyle) -> Glyph:
    letter = _draw_arched_te(style, "V0")
    return letter + style.draw_hairline(f"M{letter.find_right(3) - 3.6} 0h6.2")


def _draw_final_sigma(style: FontStyle) -> Glyph:
    path = "M13.6 12.4C9 16.4 3 12 3 6.6C3 .6 11.6 1.6 11.6 -2.4Q11.6 -5.6 7 -5.2"
    return style.draw_stroke(path, swell).with_advance(16)


_CYRILLIC: dict[str, GlyphMaker] = {
    "э": _draw_small_e,
    "є": lambda style: _mirror_letter(_draw_small_e(style)),
    "Є": lambda style: _mirror_letter(style["Э"]),
    "і": lambda style: style["i"],
    "І": lambda style: style["I"],
    "ј": lambda style: style["j"],
    "Ј": lambda style: style["J"],
    "ѕ": lambda style: style["s"],
    "Ѕ": lambda style: style["S"],
    "ґ": lambda style: _add_upturn(style, style["г"]),
    "Ґ": lambda style: _add_upturn(style, style["Г"]),
    "љ": lambda style: _join_soft_sign(style["л"], style["ь"]),
    "Љ": lambda style: _join_soft_sign(style["Л"], style["Ь"]),
    "њ": lambda style: _join_soft_sign(style["н"], style["ь"]),
    "Њ": lambda style: _join_soft_sign(style["Н"], style["Ь"]),
    "џ": lambda style: _draw_dzhe(style, style["п"]),
    "Џ": lambda style: _draw_dzhe(style, style["П"]),
    "ћ": lambda style: _bar_ascender(style, style["h"]),
    "Ћ": _draw_tshe,
    "ђ": lambda style: _add_hook(style, _bar_ascender(style, style["h"])),
    "Ђ": lambda style: _draw_arched_te(style, "V5q0 -5.6 -5 -5"),
}
_GREEK: dict[str, GlyphMaker] = {"ς": _draw_final_sigma}
_MAKERS = _LATIN | _CYRILLIC | _GREEK | SIGNS
