"""Cutting a line into runs of one script and direction, which is what HarfBuzz can shape.

This is the core of Unicode's bidirectional algorithm, without explicit embeddings or the
pairing of brackets.
"""

import re
import unicodedata
from itertools import groupby
from typing import NamedTuple

from plotkit.formats.fonts.characters import script_of

# Left, right, digit, separator within a number, unit beside a number, mark. The rest are neutral.
_KINDS = {"L": "L", "R": "R", "AL": "R", "EN": "1", "AN": "1", "CS": ",", "ES": ",", "ET": "%"}
_KINDS |= {"NSM": "m", "BN": "m"}


class TextRun(NamedTuple):
    text: str
    #: Odd levels are read from the right.
    level: int


def runs(line: str) -> list[TextRun]:
    """From left to right, each with its text in the order of reading.

    >>> [run.text for run in runs("אב 12.5 גד")] == [" גד", "12.5", "אב "]
    True
    """
    marked = zip(line, _levels(line), _scripts(line), strict=True)
    found = [
        TextRun("".join(character for character, *_ in group), level)
        for (level, _), group in groupby(marked, key=lambda item: item[1:])
    ]
    return _reversed_from(1, _reversed_from(2, found))


def direction(text: str) -> str:
    """L or R: the side from which its first letter is read."""
    kinds = (_KINDS.get(unicodedata.bidirectional(character)) for character in text)
    return next((kind for kind in kinds if kind in ("L", "R")), "L")


def _reversed_from(level: int, found: list[TextRun]) -> list[TextRun]:
    ordered: list[TextRun] = []
    for is_deep, group in groupby(found, key=lambda run: run.level >= level):
        stretch = list(group)
        ordered += reversed(stretch) if is_deep else stretch
    return ordered


def _levels(line: str) -> list[int]:
    kinds = "".join(_KINDS.get(unicodedata.bidirectional(character), " ") for character in line)
    base = direction(line)
    kinds = base + kinds + base
    kinds = _spread(r"(.)m+", kinds)
    kinds = _spread(r"%*+(1)(?:,?1)*%*", kinds)
    # Numbers after Latin letters, and whatever lies between such letters, go with them.
    kinds = _spread(r"(L)[^R]*[L1]", kinds)
    kinds = _spread(r"(?<=[R1])[ ,%]++(?=[R1])", kinds, "R")
    kinds = _spread(r"[ ,%]+", kinds, base)
    levels = {"L": 0 if base == "L" else 2, "R": 1, "1": 2}
    return [levels[kind] for kind in kinds[1:-1]]


def _spread(pattern: str, kinds: str, kind: str = "") -> str:
    """Give all of each match one kind: this one, or else that of the pattern's group."""
    return re.sub(pattern, lambda match: (kind or match[1]) * len(match[0]), kinds)


def _scripts(line: str) -> list[str]:
    """Anything but a letter goes with the letter before it."""
    own = [script_of(character) for character in line]
    script = next(filter(None, own), "")
    return [script := found or script for found in own]
