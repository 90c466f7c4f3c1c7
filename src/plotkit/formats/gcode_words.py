"""Reading a line of G-code."""

import re

COMMENT = re.compile(r"\([^)]*\)?|;.*")
_WORD = re.compile(r"([A-Z])([-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+))")


def strip_comments(line: str) -> str:
    """Give the line as GRBL reads it: in capitals, with no comments or spaces."""
    return "".join(COMMENT.sub("", line).upper().split())


def is_only_words(line: str) -> bool:
    return not _WORD.sub("", strip_comments(line))


def read_words(line: str) -> tuple[list[str], dict[str, float]]:
    """Read a line's commands, and the values of its other letters.

    >>> read_words("g01 X5 f600 M3 (pen down) ; Y9")
    (['G1', 'M3'], {'X': 5.0, 'F': 600.0})
    """
    code = strip_comments(line)
    words = [] if code.startswith("$") else _WORD.findall(code)
    commands = [f"{letter}{float(number):g}" for letter, number in words if letter in "GM"]
    return commands, {letter: float(number) for letter, number in words if letter not in "GM"}
