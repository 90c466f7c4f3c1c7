"""Text as a reader counts it: a letter and the marks on it are one character."""

import re
import unicodedata
from collections.abc import Iterable

#: These choose between forms of the character before them, such as an emoji and a plain sign.
SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


def characters(text: str, ligatures: Iterable[str] = ()) -> list[str]:
    r"""
    >>> characters("offq\u0301", ["ff"]) == ["o", "ff", "q\u0301"]
    True
    """
    marks = "".join(filter(is_mark, set(text)))
    any_marks, no_mark = (f"[{marks}]*", f"(?![{marks}])") if marks else ("", "")
    longest_first = sorted(ligatures, key=len, reverse=True)
    patterns = [re.escape(ligature) + no_mark for ligature in longest_first]
    return re.findall("|".join([*patterns, "." + any_marks]), text)


def is_mark(character: str) -> bool:
    return unicodedata.category(character[0]).startswith("M")


def is_invisible(code_point: str) -> bool:
    """Say whether it only tells how its neighbours break, join, look or are ordered."""
    is_control = unicodedata.category(code_point) == "Cf"
    is_number_sign = unicodedata.bidirectional(code_point) == "AN"  # Arabic has visible ones.
    return (is_control and not is_number_sign) or bool(SELECTORS.match(code_point))


def is_blank(text: str) -> bool:
    """Say whether the text is meant to leave no ink."""
    return all(code_point.isspace() or is_invisible(code_point) for code_point in text)


def script_of(character: str) -> str:
    """The first word of a letter's name tells its script.

    >>> [script_of(character) for character in "éЖ1"]
    ['LATIN', 'CYRILLIC', '']
    """
    first = character[0]
    return unicodedata.name(first, "").partition(" ")[0] if first.isalpha() else ""
