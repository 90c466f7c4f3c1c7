"""Tables in CSV, as spreadsheets save them and people type them."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from plotkit.errors import InputError
from plotkit.files.inputs import plain_lines

MAX_BYTES = 20_000_000
# A title and a few notes may stand above the column names.
_LINES_TO_SEARCH = 30
_ONE_COLUMN = "\x1f"
_Record = tuple[int, list[str]]


@dataclass(frozen=True)
class Table:
    #: The line of the column names, and those names.
    line: int
    columns: list[str]
    #: Each row's line, and a cell for each column.
    rows: list[_Record]


def read_table(text: str, source: str, is_known: Callable[[str], bool]) -> Table | None:
    """The table under the first line that names a known column, or None if no line does."""
    text = _tidied(text)
    header = _header(text, source, is_known)
    if header is None:
        return None
    line, _, minus_width, delimiter = header
    # With one column there is nothing to part, so a comma in a name is seldom quoted.
    records = _records(text, _ONE_COLUMN if minus_width == -1 else delimiter, source, True)
    (_, names), *rows = (record for record in records if record[0] >= line)
    named = [index for index, name in enumerate(names) if name]
    for number, cells in rows:
        if any(cells[len(names) :]):
            raise InputError(
                f"{source}:{number}: this row has more cells than there are columns. "
                f"Put quotes round any cell that holds {delimiter!r}."
            )
    filled = ((number, cells + [""] * len(names)) for number, cells in rows)
    kept = [(number, [cells[index] for index in named]) for number, cells in filled]
    return Table(line, [names[index] for index in named], [row for row in kept if any(row[1])])


def known_columns(text: str, source: str, is_known: Callable[[str], bool]) -> int:
    """How many of the table's columns are known. The start of its text is enough."""
    header = _header(_tidied(text), source, is_known)
    return -header[1] if header else 0


def _tidied(text: str) -> str:
    # It may have been pasted with its fence.
    return re.sub(r"(?m)^```\w*$", "", plain_lines(text).lstrip("\ufeff"))


def _header(
    text: str, source: str, is_known: Callable[[str], bool]
) -> tuple[int, int, int, str] | None:
    """Its line, minus its count of known columns, minus its width, and the delimiter."""
    stated = re.match(r'(?i)"?sep=(.)"?\n', text)
    delimiters = [stated[1]] if stated else [",", ";", "\t", "|"]
    headers = [
        (line, -sum(map(is_known, cells)), -len(cells), delimiter)
        for delimiter in delimiters
        for line, cells in islice(_records(text, delimiter, source, False), _LINES_TO_SEARCH)
        if any(map(is_known, cells))
    ]
    return min(headers, key=lambda header: header[:3], default=None)


def _records(text: str, delimiter: str, source: str, strict: bool) -> Iterator[_Record]:
    """Each with the line that it starts on."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = text.split("\n")
    line = 1
    try:
        for cells in reader:
            quotes = "".join(lines[line - 1 : reader.line_num]).count('"')
            if strict and quotes % 2 and any("\n" in cell for cell in cells):
                raise InputError(f"{source}:{line}: a quote is never closed. Close it.")
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{source}:{line}: cannot read this row: {error}. Save it as CSV."
        ) from None
