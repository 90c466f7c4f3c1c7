"""What to draw for a character that a font lacks."""

import unicodedata
from collections.abc import Callable

#: These say the same as what they replace, so nobody need be warned.
_FAITHFUL = {"‘": "'", "’": "'", "ʼ": "'", "“": '"', "”": '"', "–": "-", "—": "-", "…": "..."}
_FAITHFUL |= {"\N{NO-BREAK SPACE}": " ", "\N{NARROW NO-BREAK SPACE}": " "}
_FAITHFUL |= {"\N{HYPHEN}": "-", "\N{NON-BREAKING HYPHEN}": "-", "\N{IDEOGRAPHIC SPACE}": " "}
#: These only say where a line may break, or which way it runs.
_INVISIBLE = "\N{SOFT HYPHEN}\N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{ZERO WIDTH NO-BREAK SPACE}"
_INVISIBLE += "\N{LEFT-TO-RIGHT MARK}\N{RIGHT-TO-LEFT MARK}"
_FAITHFUL |= dict.fromkeys(_INVISIBLE, "")
_LOOKALIKES = _FAITHFUL | {"×": "x", "ß": "ss"}
_SEMICOLON_FOR_QUOTE = ("cyrilc_1", "greekc")


def is_faithful(character: str, replacement: str, font: str) -> bool:
    if replacement == '"' and font in _SEMICOLON_FOR_QUOTE:
        return False
    return replacement == _FAITHFUL.get(character)


def stand_in(character: str, has: Callable[[str], bool], unknown: str) -> str:
    """
    >>> [stand_in(character, str.isascii, "?") for character in "éﬁ–中"]
    ['e', 'fi', '-', '?']
    """
    if character in _INVISIBLE:
        return ""
    parts = unicodedata.normalize("NFKD", character)
    plain = parts.encode("ascii", "ignore").decode()
    for candidate in (_LOOKALIKES.get(character), plain, parts[0], unknown):
        if candidate and candidate.isprintable() and all(map(has, candidate)):
            return candidate
    return ""
