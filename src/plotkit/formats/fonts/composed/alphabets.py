"""The Cyrillic and Greek letters that the Hershey fonts lack."""

from plotkit.formats.fonts.composed.accents import Drawn
from plotkit.formats.fonts.composed.latin import crossed_ascender, hooked, ligature
from plotkit.formats.fonts.composed.style import FontStyle, swelling
from plotkit.formats.fonts.glyph import Glyph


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
