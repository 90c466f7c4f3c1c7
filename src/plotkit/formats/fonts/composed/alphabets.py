"""The Cyrillic and Greek letters that the Hershey fonts lack."""

from plotkit.formats.fonts.composed.accents import Drawn
from plotkit.formats.fonts.composed.hand import Hand, swelling
from plotkit.formats.fonts.composed.latin import crossed_ascender, hooked, ligature
from plotkit.formats.fonts.glyph import Glyph


def _small_e(hand: Hand) -> Glyph:
    return hand["Э"].scaled(0.85, hand.x_height / hand["Э"].top)


def _mirrored(letter: Glyph) -> Glyph:
    return letter.scaled(-1, 1).moved(letter.advance, 0)


def _upturned(hand: Hand, letter: Glyph) -> Glyph:
    """With the beak at the end of its arm pointing up."""
    end = letter.span()[1]
    top = letter.top
    stem = letter.cut(right=end - 3)
    return stem + hand.hairline(f"M{end - 3} {top}H{end}v4.6l-1 -4.6")


def _with_soft_sign(letter: Glyph, soft_sign: Glyph) -> Glyph:
    """The sign's bowl grows from the letter's last stem."""
    stem = soft_sign.right(soft_sign.top * 0.8)
    return ligature(
        letter, soft_sign.cut(left=stem + 0.01, top=soft_sign.top * 0.8), letter.right(3) - stem
    )


def _dzhe(hand: Hand, pe: Glyph) -> Glyph:
    cup = pe.scaled(1, -1).moved(0, pe.top)
    return cup + hand.stroke(f"M{cup.middle()} 0v-5.5")


def _with_arch(hand: Hand, ending: str) -> Glyph:
    """A Te, and an arch that springs from its stem."""
    letter = hand["Т"]
    x = letter.right(10)
    arch = hand.hairline(f"M{x} 11q2.6 2 5.4 2") + hand.stroke(f"M{x + 5.4} 13q5 0 5 -5.4{ending}")
    return (letter + arch).spaced(x + 15.5)


def _tshe(hand: Hand) -> Glyph:
    letter = _with_arch(hand, "V0")
    return letter + hand.hairline(f"M{letter.right(3) - 3.6} 0h6.2")


def _final_sigma(hand: Hand) -> Glyph:
    path = "M13.6 12.4C9 16.4 3 12 3 6.6C3 .6 11.6 1.6 11.6 -2.4Q11.6 -5.6 7 -5.2"
    return hand.stroke(path, swelling).spaced(16)


CYRILLIC: dict[str, Drawn] = {
    "э": _small_e,
    "є": lambda hand: _mirrored(_small_e(hand)),
    "Є": lambda hand: _mirrored(hand["Э"]),
    "і": lambda hand: hand["i"],
    "І": lambda hand: hand["I"],
    "ј": lambda hand: hand["j"],
    "Ј": lambda hand: hand["J"],
    "ѕ": lambda hand: hand["s"],
    "Ѕ": lambda hand: hand["S"],
    "ґ": lambda hand: _upturned(hand, hand["г"]),
    "Ґ": lambda hand: _upturned(hand, hand["Г"]),
    "љ": lambda hand: _with_soft_sign(hand["л"], hand["ь"]),
    "Љ": lambda hand: _with_soft_sign(hand["Л"], hand["Ь"]),
    "њ": lambda hand: _with_soft_sign(hand["н"], hand["ь"]),
    "Њ": lambda hand: _with_soft_sign(hand["Н"], hand["Ь"]),
    "џ": lambda hand: _dzhe(hand, hand["п"]),
    "Џ": lambda hand: _dzhe(hand, hand["П"]),
    "ћ": lambda hand: crossed_ascender(hand, hand["h"]),
    "Ћ": _tshe,
    "ђ": lambda hand: hooked(hand, crossed_ascender(hand, hand["h"])),
    "Ђ": lambda hand: _with_arch(hand, "V5q0 -5.6 -5 -5"),
}
GREEK: dict[str, Drawn] = {"ς": _final_sigma}
