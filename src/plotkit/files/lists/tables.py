"""Find the table in a CSV file or a workbook: its headings, and the rows under them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice
from pathlib import PurePath
from statistics import median_low
from string import ascii_uppercase

from plotkit.errors import InputError, quote
from plotkit.files.kinds import is_workbook, refuse_other_kind
from plotkit.files.lists.cells import ONE_COLUMN, Record, decode_csv, list_delimiters, read_csv
from plotkit.files.lists.workbooks import read_workbook

MAX_BYTES = 20_000_000
MAX_ROWS = 10_000
#: The headings are among this many rows, since a title and notes may stand above them.
ROWS_TO_SEARCH = 100
# Nobody scrolls so far down a workbook, so a cell below this is there by accident.
_LAST_ROW = 100_000
#: This stands for the line of the headings in a list that has none.
NO_HEADING = 0
_ROWS_TO_READ = ROWS_TO_SEARCH + MAX_ROWS + 1


class HeadingFit(IntEnum):
    """How surely a cell is the heading of a column."""

    NONE = 0
    POSSIBLE = 1
    WANTED = 2


Judge = Callable[[str], HeadingFit]


@dataclass(frozen=True)
class Reading:
    """What a recipe says about reading its list."""

    encoding: str | None = None
    #: The line of the headings, or `NO_HEADING`. None means that plotkit searches for them.
    heading: int | None = None
    #: The lines of the rows to leave out, if they would otherwise stop the list.
    skip: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Table:
    #: The rows above the headings.
    title: list[Record]
    heading: Record
    rows: list[Record]
    #: The character between the cells of a CSV file.
    delimiter: str = ""


def name_by_letter(place: int) -> str:
    """Name a column as a spreadsheet does.

    >>> [name_by_letter(place) for place in (0, 25, 26, 702)]
    ['column A', 'column Z', 'column AA', 'column AAA']
    """
    letters, number = "", place + 1
    while number:
        number, letter = divmod(number - 1, len(ascii_uppercase))
        letters = ascii_uppercase[letter] + letters
    return f"column {letters}"


def read_table(content: bytes, source: str, judge: Judge, reading: Reading) -> Table | None:
    """Read a list, with `judge` to say which cells look like headings.

    Return None if the list is empty, or if a search for its headings finds none.
    """
    line = reading.heading
    if is_workbook(content):
        records = read_workbook(content, source, _ROWS_TO_READ)
        if far := next((record for record in records if record.line > _LAST_ROW), None):
            raise InputError(
                f"{source}:{far.line}: this row holds {quote(next(iter(far.cells.values())))}, "
                f"below the limit of {_LAST_ROW:,} rows in a workbook. Delete it."
            )
        delimiter, heading = "", _find_heading(records, judge) if line is None else None
    else:
        refuse_other_kind(PurePath(source), content, "a list")
        text = decode_csv(content, source, reading.encoding)
        delimiter, heading = (
            _search_csv(text, source, judge)
            if line is None
            else (_choose_delimiter(text, source, line), None)
        )
        if line is None and not heading:
            return None
        records = list(islice(read_csv(text, delimiter, source, strict=True), _ROWS_TO_READ))
    if line is not None and records:
        heading = _take_heading(records, line, source)
    return heading and _split_at(heading, records, source, delimiter)


def _search_csv(text: str, source: str, judge: Judge) -> tuple[str, Record | None]:
    """Find the delimiter and the headings together."""
    headings = {
        delimiter: heading
        for delimiter in list_delimiters(text)
        if (heading := _find_heading(read_csv(text, delimiter, source, strict=False), judge))
    }
    if not headings:
        return ONE_COLUMN, None

    def rate_delimiter(delimiter: str) -> tuple[int, ...]:
        heading = headings[delimiter]
        fits = list(map(judge, heading.cells.values()))
        # If no heading is one that the recipe wants, prefer the earliest row.
        earliness = 0 if max(fits) == HeadingFit.WANTED else -heading.line
        return max(fits), earliness, sum(fits), heading.width

    delimiter = max(headings, key=rate_delimiter)
    heading = headings[delimiter]
    # People seldom quote a comma in a list of one column, so do not split such a list.
    return delimiter if heading.width > 1 else ONE_COLUMN, heading


def _choose_delimiter(text: str, source: str, heading: int) -> str:
    """Choose the delimiter with which most rows are as wide as the headings, or as each other."""

    def rate_delimiter(delimiter: str) -> tuple[int, ...]:
        records = islice(read_csv(text, delimiter, source, strict=False), 2 * ROWS_TO_SEARCH)
        widths = [record.width for record in records if record.line >= heading] or [1]
        width = median_low(widths) if heading == NO_HEADING else widths[0]
        # The comma loses a tie, since names and numbers often hold commas of their own.
        return width > 1, widths.count(width), delimiter != ",", width

    delimiter = max(list_delimiters(text), key=rate_delimiter)
    return delimiter if rate_delimiter(delimiter)[0] else ONE_COLUMN


def _take_heading(records: list[Record], line: int, source: str) -> Record:
    if line == NO_HEADING:
        places = sorted({place for record in records for place in record.cells})
        return Record(line, {place: name_by_letter(place) for place in places})
    if heading := next((x for x in records[:ROWS_TO_SEARCH] if x.line == line), None):
        return heading
    raise InputError(
        f"{source}:{line}: this row is empty, or not among the first {ROWS_TO_SEARCH}. Give "
        "`heading` the number of the row with the headings, or none."
    )


def _find_heading(records: Iterable[Record], judge: Judge) -> Record | None:
    """Find the first row that fits best, but pass over a title of one cell, such as "Guest"."""
    rows = list(islice(records, ROWS_TO_SEARCH))
    fits = [max(map(judge, row.cells.values())) for row in rows]
    if not any(fits):
        return None
    first = fits.index(max(fits))
    wide = next((k for k in range(first, len(rows)) if len(rows[k].cells) > 1), first)
    return rows[wide if fits[wide] == HeadingFit.WANTED else first]


def _split_at(heading: Record, records: list[Record], source: str, delimiter: str) -> Table:
    rows = [record for record in records if record.line > heading.line]
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"{source}:{rows[MAX_ROWS].line}: this is row {MAX_ROWS + 1:,} of the list, over the "
            f"limit of {MAX_ROWS:,} sheets. Split the list."
        )
    title = [record for record in records if record.line < heading.line]
    return Table(title, heading, rows, delimiter)
