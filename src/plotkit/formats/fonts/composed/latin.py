"""Latin letters that are more than a letter and an accent."""

from plotkit.formats.fonts.composed.accents import Drawn
from plotkit.formats.fonts.composed.hand import Hand, swelling
from plotkit.formats.fonts.glyph import CAPITAL, Glyph


def _crossed(hand: Hand, letter: Glyph, height: float, rise: float = 0, reach: float = 3) -> Glyph:
    """With a line through all that stands at this height."""
    left, right = letter.span(height, height)
    line = f"M{left - reach} {height - rise}L{right + reach} {height + rise}"
    return letter + hand.hairline(line)


def crossed_ascender(hand: Hand, letter: Glyph) -> Glyph:
    return _crossed(hand, letter, (hand.x_height + CAPITAL) / 2, reach=3.4)


def _small_polish_l(hand: Hand) -> Glyph:
    if hand.joins:  # Steeper, or it would pass for a t.
        return _crossed(hand, hand["l"], 14, rise=3, reach=2.2)
    letter = _crossed(hand, hand["l"], 12, rise=2.2)
    return letter.moved(0.5, 0).spaced(letter.advance + 1)


def _polish_l(hand: Hand) -> Glyph:
    letter = hand["L"]
    if hand.joins:  # Lower, to pass under the stroke that leads into the loop.
        return _crossed(hand, letter, 6.6, rise=1.2, reach=4.4)
    left, right = letter.span(9, 9)
    return letter + hand.hairline(f"M{left - 3.2} 7.6L{right + 5} 13.4")


def _capital_eth(hand: Hand) -> Glyph:
    letter = hand["D"]
    return letter + hand.hairline(f"M{letter.left(10.5) - 2.8} 10.5h{8 + hand.weight}")


def _eth(hand: Hand) -> Glyph:
    bowl = hand["o"]
    height = bowl.top * 0.6
    x = bowl.right(height) - (hand.weight - 1) / 2
    top = bowl.top + 7.5
    neck = hand.stroke(f"M{x} {height}Q{x} {top - 3} {x - 8} {top}", swelling)
    return bowl + neck + hand.hairline(f"M{x - 7.5} {top - 4.6}l7 3.8")


def _slashed(hand: Hand, letter: Glyph) -> Glyph:
    centre = letter.middle(letter.top * 0.7)
    reach = centre - letter.left(letter.top / 2)
    return letter + hand.hairline(f"M{centre - reach} -1.5L{centre + reach} {letter.top + 1.5}")


def ligature(first: Glyph, second: Glyph, shift: float) -> Glyph:
    return (first + second.moved(shift, 0)).spaced(shift + second.advance)


def _with_small_e(hand: Hand, first: Glyph) -> Glyph:
    """The two share a side, so the first loses its foot or its joining stroke."""
    height = hand.x_height * 0.65
    side = first.right(height)
    shift = side - hand["e"].left(height) - (hand.weight - 1)
    return ligature(first.cut(right=side + 0.5), hand["e"], shift)


def _with_capital_e(hand: Hand, first: Glyph, side: float) -> Glyph:
    """The stem of the E stands in for whatever the first letter has beyond `side`."""
    return ligature(first.cut(right=side), hand["E"], side - hand["E"].left(6))


def _small_ae(hand: Hand) -> Glyph:
    letter = hand["a"]
    has_one_storey = letter.left(hand.x_height * 0.67) < letter.middle() - 3
    if has_one_storey and not hand.joins and hand.weight < 3:
        # With a round a, it could not be told from œ.
        hood = hand.stroke("M4 12C6.4 15 13.4 15 13.4 9V5")
        bowl = hand.stroke("M13.4 8C6 8.4 3 7 3 3.8C3 -1.6 12.4 -1.4 13.4 5", swelling)
        size = hand.x_height / 14
        letter = (hood + bowl).scaled(size, size)
    return _with_small_e(hand, letter)


def _capital_ae(hand: Hand) -> Glyph:
    """The A leans over until its right leg is upright."""
    lean = (hand["A"].right(4) - hand["A"].right(16)) / 12
    letter = hand["A"].sheared(lean)
    leg = letter.right(12)
    if hand.joins:  # A script E has no stem to lend.
        return ligature(letter.cut(right=leg + 0.5), hand["E"], leg - hand["E"].left(5))
    return _with_capital_e(hand, letter, leg - hand.weight + 0.7)


def _capital_oe(hand: Hand) -> Glyph:
    letter = hand["O"]
    left, right = letter.span()
    if hand.joins:
        return ligature(letter, hand["E"], right - hand["E"].left(5) - 1)
    return _with_capital_e(hand, letter, left + (right - left) * 0.75)


def _thorn(hand: Hand) -> Glyph:
    b, p = hand["b"], hand["p"]
    stem = p.middle(-3, -3)
    if hand.joins:  # The bowl of a script b is open.
        return p + hand.stroke(f"M{stem} {hand.x_height}V{CAPITAL - 1}")
    descender = p.cut(top=-2) + hand.stroke(f"M{stem} -2V5")
    return b + descender.moved(b.middle(17, 17) - stem, 0)


def _capital_thorn(hand: Hand) -> Glyph:
    stem = hand["I"]
    x = stem.right(13)
    bowl = hand.stroke(f"M{x} 16.5h5c9 0 9 -11.5 0 -11.5h-5", swelling)
    return (stem + bowl).spaced(x + 15)


def hooked(hand: Hand, letter: Glyph) -> Glyph:
    """With its last stem carried on below the line."""
    height = 7
    side = letter.right(height)
    if not hand.joins:
        foot = side - hand.weight - 3.5
        letter = letter.cut(bottom=height) + letter.cut(right=foot, top=height)
    x = side - (hand.weight - 1) / 2
    return letter + hand.stroke(f"M{x} {height}V-3c0 -4 -3 -4.6 -5.4 -3.6")


def _sharp_s(hand: Hand) -> Glyph:
    if "s" in hand and hand["s"].top > CAPITAL - 2:  # Fraktur ties its long s to a z.
        long_s, z = hand["s"], hand["z"]
        return ligature(long_s, z, long_s.right(7) - z.span()[0] + 0.5)
    if hand.joins:
        stem = hand.hairline("M0 5Q2.6 8 3 12") + hand.stroke(
            "M3 -8V16C3 22.6 9.6 22.6 9.6 17Q9.6 13 6 11.5", swelling
        )
        bowl = hand.stroke("M6 11.5C13.5 10 13 0 8 0Q6.4 0 5.6 1.2", swelling)
        return (stem + bowl + hand.hairline("M8 0Q13.4 0 16 5")).spaced(16)
    stem = hand.stroke("M4.5 0V15.5C4.5 23 14 22.6 14 16.8Q14 12.8 9.5 12.2")
    bowl = hand.stroke("M9.5 12.2C18.6 11.6 17.6 0 11.4 0Q9.6 0 8.2 1", swelling)
    return (stem + bowl).spaced(19)


def _capital_sharp_s(hand: Hand) -> Glyph:
    stem = hand.stroke("M4 0V14Q4 21 11 21H17")
    bowl = hand.stroke("M11 12.4C21.6 12.4 20.6 0 13 0Q10.6 0 8.6 1.2", swelling)
    return (stem + hand.hairline("M17 21 11 12.4") + bowl).spaced(22)


def _ezh(hand: Hand, top: float) -> Glyph:
    bowl = hand.stroke("M7.4 12.6C18 13.4 17 0 8.6 0Q4.6 0 2.6 3", swelling)
    return (hand.hairline("M3 21H14.4L7.4 12.6") + bowl).moved(0, top - CAPITAL).spaced(18)


def _schwa(hand: Hand, top: float) -> Glyph:
    bow = hand.stroke("M3.6 11.4C7 16 15 14.6 15 7C15 -2.2 3 -2.2 3 6", swelling)
    size = top / 14
    return (bow + hand.hairline("M3 6H15")).spaced(18).scaled(size, size)


def _with_middle_dot(hand: Hand, letter: Glyph) -> Glyph:
    x = letter.right(11) + 4.5
    dotted = letter + hand.dot.moved(x, 11)
    return dotted if hand.joins else dotted.spaced(max(letter.advance, x + 2))


LATIN: dict[str, Drawn] = {
    "ı": lambda hand: hand.split_dot("i")[0],
    "ȷ": lambda hand: hand.split_dot("j")[0],
    "ł": _small_polish_l,
    "Ł": _polish_l,
    "đ": lambda hand: crossed_ascender(hand, hand["d"]),
    "Đ": _capital_eth,
    "ð": _eth,
    "Ð": _capital_eth,
    "ħ": lambda hand: crossed_ascender(hand, hand["h"]),
    "Ħ": lambda hand: _crossed(hand, hand["H"], 16, reach=2.4),
    "ŧ": lambda hand: _crossed(hand, hand["t"], 8.5),
    "Ŧ": lambda hand: _crossed(hand, hand["T"], 10, reach=4),
    "ǥ": lambda hand: _crossed(hand, hand["g"], -3),
    "Ǥ": lambda hand: hand["G"] + hand.hairline(f"M{hand['G'].right(4) - 6} 4h9"),
    "ø": lambda hand: _slashed(hand, hand["o"]),
    "Ø": lambda hand: _slashed(hand, hand["O"]),
    "æ": _small_ae,
    "Æ": _capital_ae,
    "œ": lambda hand: _with_small_e(hand, hand["o"]),
    "Œ": _capital_oe,
    "þ": _thorn,
    "Þ": _capital_thorn,
    "ŋ": lambda hand: hooked(hand, hand["n"]),
    "Ŋ": lambda hand: hooked(hand, hand["n"].scaled(1.2, CAPITAL / hand["n"].top)),
    "ß": _sharp_s,
    "ẞ": _capital_sharp_s,
    "ſ": lambda hand: hand.stroke("M4 0V16Q4 22 10 20.6").spaced(9),
    "ʒ": lambda hand: _ezh(hand, hand.x_height),
    "Ʒ": lambda hand: _ezh(hand, CAPITAL),
    "ə": lambda hand: _schwa(hand, hand.x_height),
    "Ə": lambda hand: _schwa(hand, CAPITAL),
    "ŀ": lambda hand: _with_middle_dot(hand, hand["l"]),
    "Ŀ": lambda hand: _with_middle_dot(hand, hand["L"]),
    "ĳ": lambda hand: hand["i"].then(hand["j"]),
    "Ĳ": lambda hand: hand["I"].then(hand["J"]),
    "ŉ": lambda hand: hand["'"].then(hand["n"]),
    "ĸ": lambda hand: hand["K"].scaled(0.8, hand.x_height / CAPITAL),
}
