"""Where a line of text may break.

This is the core of Unicode's rules. It has no dictionary, so it neither hyphenates words nor
finds them in Thai.
"""

import re
import unicodedata
from collections.abc import Sequence

SOFT_HYPHEN = "\N{SOFT HYPHEN}"

_GLUE = "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{FIGURE SPACE}\N{NON-BREAKING HYPHEN}"
_GLUE += "\N{WORD JOINER}\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH JOINER}"
_DASHES = "-\N{HYPHEN}\N{EN DASH}\N{EM DASH}\N{HEBREW PUNCTUATION MAQAF}"
_CLOSING = ".,:;!?%…»’”"
_OPENING = "¿¡«‘“"
_WIDE_CLOSING = "、。，．：；！？・ー〜々ゝゞヽヾぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"

# Each character has a kind: a space, glue, a dash, a soft hyphen, a digit, a letter, an ideograph,
# and what opens or closes, in a narrow form or a wide one.
_KINDS = {"\N{ZERO WIDTH SPACE}": " ", SOFT_HYPHEN: "s"}
_KINDS |= dict.fromkeys(_GLUE, "g") | dict.fromkeys(_DASHES, "-")
_KINDS |= dict.fromkeys(_OPENING, "(") | dict.fromkeys(_CLOSING, ")")
_KINDS |= dict.fromkeys(_WIDE_CLOSING, "]")

_BREAK = re.compile(
    r"""
      (?<=\ ) (?!\ )               # After spaces,
      (?<!^\(\ ) (?<!\ \(\ )       # but not those that follow a lone quote,
      (?![)\]]+(?:\ |$))           # or lead to lone punctuation, as in French.
    | (?<=[a1I)\]]-) (?=[aI(\[])   # After a dash, but not within a number.
    | (?<=s) (?=[aI])              # After a soft hyphen.
    | (?<=[I\]]) (?=[aI1(\[])      # After an ideograph, and before one.
    | (?<=[a1)]) (?=[I\[])
    """,
    re.VERBOSE,
)


def breaks(characters: Sequence[str]) -> list[int]:
    """The index of each character that may start a new line.

    >>> breaks("a well-kept « pen » !")
    [2, 7, 12]
    """
    kinds = "".join(map(_kind_of, characters))
    indent = len(kinds) - len(kinds.lstrip())
    return [match.start() for match in _BREAK.finditer(kinds.rstrip()) if match.start() > indent]


def breaks_within_words(characters: Sequence[str]) -> list[int]:
    """For a word that fits on no line. Punctuation still stays with its letter."""
    kinds = "".join(map(_kind_of, characters))
    return [match.start() for match in re.finditer(r"(?<=[^(\[])(?=[^- s)\]])", kinds)]


def _kind_of(character: str) -> str:
    first = character[0]
    if first in _KINDS:
        return _KINDS[first]
    category = unicodedata.category(first)
    if category == "Zs":
        return " "
    is_wide = unicodedata.east_asian_width(first) in ("W", "F")
    if category in ("Ps", "Pe"):
        return ("[]" if is_wide else "()")[category == "Pe"]
    if category == "Nd":
        return "1"
    # Korean has spaces between its words.
    return "I" if is_wide and not unicodedata.name(first, "").startswith("HANGUL") else "a"
