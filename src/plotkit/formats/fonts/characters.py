"""Text as a reader counts it: a letter and the marks on it are one character."""

import re
import unicodedata
from collections.abc import Iterable


def characters(text: str, ligatures: Iterable[str] = ()) -> list[str]:
    r"""
    >>> characters("offq\u0301", ["ff"]) == ["o", "ff", "q\u0301"]
    True
    """
    marks = "".join(c for c in set(text) if unicodedata.category(c).startswith("M"))
    longest_first = sorted(ligatures, key=len, reverse=True)
    pattern = "|".join([*map(re.escape, longest_first), f".[{marks}]*" if marks else "."])
    return re.findall(pattern, text)


def script_of(character: str) -> str:
    """The first word of a letter's name tells its script.

    >>> [script_of(character) for character in "éЖ1"]
    ['LATIN', 'CYRILLIC', '']
    """
    first = character[0]
    return unicodedata.name(first, "").partition(" ")[0] if first.isalpha() else ""
