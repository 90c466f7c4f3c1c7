"""Split text as a reader does: into characters, and into runs of one script and direction.

A character here is a code point with the combining marks on it. A joiner stays a character of its
own, unlike in Unicode's grapheme clusters, because SVG fonts name Arabic forms with joiners.
"""

import re
import unicodedata
from collections.abc import Iterable
from itertools import accumulate, groupby
from typing import NamedTuple

from bidi import get_display

#: These choose between forms of the character before them, such as an emoji and a plain sign.
SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
#: The bidirectional classes that make some of a paragraph run from the right.
_RIGHT_TO_LEFT = {"R", "AL", "AN", "RLE", "RLO", "RLI"}


class Line(NamedTuple):
    """Text with the level of each code point. Odd levels are read from the right.

    A row that is cut from a paragraph keeps the levels that it had there.
    """

    text: str
    levels: list[int]


class TextRun(NamedTuple):
    text: str
    level: int

    @property
    def is_right_to_left(self) -> bool:
        return self.level % 2 == 1


def split_characters(text: str, ligatures: Iterable[str] = ()) -> list[str]:
    r"""Split text into letters with their marks, and keep each of the `ligatures` whole.

    >>> split_characters("offq\u0301", ["ff"]) == ["o", "ff", "q\u0301"]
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
    """Say whether a code point only controls how its neighbours break, join, look or run."""
    is_control = unicodedata.category(code_point) == "Cf"
    is_number_sign = unicodedata.bidirectional(code_point) == "AN"  # These controls are drawn.
    return (is_control and not is_number_sign) or bool(SELECTORS.match(code_point))


def is_blank(text: str) -> bool:
    """Say whether the text is meant to leave no ink."""
    return all(code_point.isspace() or is_invisible(code_point) for code_point in text)


def find_script(character: str) -> str:
    """Find a letter's script, which is the first word of its name in Unicode.

    >>> [find_script(character) for character in "éЖ1"]
    ['LATIN', 'CYRILLIC', '']
    """
    first = character[0]
    return unicodedata.name(first, "").partition(" ")[0] if first.isalpha() else ""


def find_levels(paragraph: str) -> list[int]:
    """Find the level of each code point, by Unicode's bidirectional algorithm.

    >>> find_levels("אב (12)")
    [1, 1, 1, 1, 2, 2, 1]
    """
    if _RIGHT_TO_LEFT.isdisjoint(map(unicodedata.bidirectional, set(paragraph))):
        return [0] * len(paragraph)
    # The library gives levels only in this report, after the text, and one for each byte of UTF-8.
    report = str(get_display(paragraph, debug=True)).rpartition("levels:")[2]
    by_byte = re.findall(r"Level\(\s*(\d+)", report)
    ends = accumulate(len(character.encode()) for character in paragraph)
    return [int(by_byte[end - 1]) for end in ends]


def split_runs(line: Line | str) -> list[TextRun]:
    """List the runs from left to right, each with its text in the order of reading.

    >>> [run.text for run in split_runs("אב 12.5 גד")] == [" גד", "12.5", "אב "]
    True
    """
    text, levels = (line, find_levels(line)) if isinstance(line, str) else line
    marked = zip(text, levels, _list_scripts(text), strict=True)
    found = [
        TextRun("".join(character for character, *_ in group), level)
        for (level, _), group in groupby(marked, key=lambda item: item[1:])
    ]
    for level in range(max(levels, default=0), 0, -1):
        found = _reverse_from(level, found)
    return found


def _reverse_from(level: int, found: list[TextRun]) -> list[TextRun]:
    """Reverse each stretch of runs that are at this level or deeper."""
    ordered: list[TextRun] = []
    for is_deep, group in groupby(found, key=lambda run: run.level >= level):
        stretch = list(group)
        ordered += reversed(stretch) if is_deep else stretch
    return ordered


def _list_scripts(line: str) -> list[str]:
    """List each code point's script. Anything but a letter takes that of the letter before it."""
    own = [find_script(character) for character in line]
    script = next(filter(None, own), "")
    return [script := found or script for found in own]
