"""Reading a CSV file in the right encoding, and showing the user any name that may be wrong."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from plotkit.errors import InputError, quote
from plotkit.files.code_pages import codec_of
from plotkit.files.readings import Readings, readings_of
from plotkit.files.spelling import is_garbled
from plotkit.files.tables import Table, known_columns, read_table

_MOST_OFFERED = 3
_EXAMPLES = ("central-european", "mac-roman", "western")
_LONGEST_SHOWN = 50
# What is left of a letter that a code page lacked, or of UTF-8 that was once opened as Western.
_SPOILT = re.compile(
    r"\ufffd|\?+(?![\w-]+=)[^\W\d_]|(?<!\S)\?\?|^[A-Z][^\s?]*\? [A-Z]\w*$"
    r"|[ÃÄÅ][\x80-\x9f¡-¿‚ƒ„†‡ˆ‰‹Œ˜™›œŸ]|[a-z][ÃÄÅ][^\x00-\x7f]|â€|(?:[ÐÑÎÏ][^\x00-\x7f]){3}"
)
#: The cells that the recipe uses, by line and column.
_Cells = dict[tuple[int, int], str]


def read_list(
    content: bytes, source: str, is_known: Callable[[str], bool], encoding: str | None
) -> tuple[Table | None, list[str]]:
    """The table, if any line names a known column, and warnings about its names."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            f"{source} is a spreadsheet's own file, which plotkit cannot read. Save it as CSV."
        )

    def read_as(name: str) -> Table | None:
        return read_table(content.decode(codec_of(name), "replace"), source, is_known)

    count_known = partial(known_columns, source=source, is_known=is_known)
    readings = readings_of(content, source, encoding, count_known)
    table = read_as(readings.chosen)
    cells = _used_cells(table, is_known)
    rivals: dict[str, _Cells] = {}
    for name in readings.rivals:
        with suppress(InputError):
            other = _used_cells(read_as(name), is_known)
            if other.keys() == cells.keys() and other not in (cells, *rivals.values()):
                rivals[name] = other
    doubt = _doubt(source, readings, cells, rivals)
    if doubt and readings.is_unclear:
        raise InputError(doubt)
    warning = doubt or _spoilt(source, cells)
    return table, [warning] if warning else []


def _used_cells(table: Table | None, is_known: Callable[[str], bool]) -> _Cells:
    if table is None:
        return {}
    used = [index for index, name in enumerate(table.columns) if is_known(name)]
    return {(line, index): row[index] for line, row in table.rows for index in used}


def _doubt(source: str, readings: Readings, cells: _Cells, rivals: dict[str, _Cells]) -> str | None:
    """It shows the cell that best tells the readings apart."""
    offered = dict(list(rivals.items())[:_MOST_OFFERED])

    def worth(at: tuple[int, int]) -> tuple[int, bool, bool]:
        forms = {cells[at], *(other[at] for other in offered.values())}
        return len(forms), is_garbled(cells[at]), not cells[at].isascii()

    if not cells or not (offered or readings.is_guess):
        return None
    at = max(cells, key=worth)
    if not offered and cells[at].isascii():
        return None
    names: dict[str, str] = {}
    for name, other in offered.items():
        if other[at] != cells[at]:
            names.setdefault(other[at], name)
    start = _excerpt_start(cells[at])
    choices = [f"{name} for {quote(text[start:])}" for text, name in names.items()]
    usual = [name for name in _EXAMPLES if name != readings.chosen]
    others = ", or ".join(choices) or f"another, such as {usual[0]} or {usual[1]}"
    shown = quote(cells[at][start:])
    if readings.is_stated:
        return (
            f"{source}:{at[0]}: {shown} looks garbled. If it is, save the list as CSV UTF-8, "
            f"or set `encoding` under `sweep` to {others}."
        )
    return (
        f"{source}:{at[0]}: the list does not say its encoding, and this reads as {shown}. "
        f"If that is right, add `encoding: {readings.chosen}` under `sweep`. "
        f"If not, give {others}. Or save the list as CSV UTF-8."
    )


def _excerpt_start(text: str) -> int:
    """Of a long cell, the start of the first word that is in doubt."""
    if len(text) <= _LONGEST_SHOWN:
        return 0
    doubtful = re.search(r"[^ ]*[^\x00-\x7f]", text)
    return doubtful.start() if doubtful else 0


def _spoilt(source: str, cells: _Cells) -> str | None:
    for (line, _), text in cells.items():
        if found := _SPOILT.search(text):
            start = text.rfind(" ", 0, found.start()) + 1 if len(text) > _LONGEST_SHOWN else 0
            return (
                f"{source}:{line}: {quote(text[start:])} seems to have lost letters when the list "
                "was saved. Type them again, and save it as CSV UTF-8."
            )
    return None
