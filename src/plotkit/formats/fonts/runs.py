"""Cutting a line into runs of one script and direction, in the order in which they are seen."""

import re
import unicodedata
from itertools import accumulate, groupby
from typing import NamedTuple

from bidi import get_display  # type: ignore[import-untyped]

from plotkit.formats.fonts.characters import script_of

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


def find_levels(paragraph: str) -> list[int]:
    """Apply Unicode's bidirectional algorithm.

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


def runs(line: Line | str) -> list[TextRun]:
    """List the runs from left to right, each with its text in the order of reading.

    >>> [run.text for run in runs("אב 12.5 גד")] == [" גד", "12.5", "אב "]
    True
    """
    text, levels = (line, find_levels(line)) if isinstance(line, str) else line
    marked = zip(text, levels, _scripts(text), strict=True)
    found = [
        TextRun("".join(character for character, *_ in group), level)
        for (level, _), group in groupby(marked, key=lambda item: item[1:])
    ]
    for level in range(max(levels, default=0), 0, -1):
        found = _reverse_from(level, found)
    return found


def _reverse_from(level: int, found: list[TextRun]) -> list[TextRun]:
    ordered: list[TextRun] = []
    for is_deep, group in groupby(found, key=lambda run: run.level >= level):
        stretch = list(group)
        ordered += reversed(stretch) if is_deep else stretch
    return ordered


def _scripts(line: str) -> list[str]:
    """Anything but a letter goes with the letter before it."""
    own = [script_of(character) for character in line]
    script = next(filter(None, own), "")
    return [script := found or script for found in own]
