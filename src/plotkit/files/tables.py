"""Finding the table in a CSV file or a workbook: its headings, and the rows under them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice
from pathlib import PurePath

from plotkit.errors import InputError, quote
from plotkit.files.cells import Record
from plotkit.files.csv_files import ONE_COLUMN, decode_csv, list_delimiters, read_csv
from plotkit.files.kinds import refuse_other_kind
from plotkit.files.workbooks import is_workbook, read_workbook

MAX_BYTES = 20_000_000
MAX_ROWS = 10_000
#: The headings are among this many rows, since a title and notes may stand above them.
ROWS_TO_SEARCH = 100
# Nobody scrolls so far down a workbook, so a cell below this is there by accident.
_LAST_ROW = 100_000
_ROWS_TO_READ = ROWS_TO_SEARCH + MAX_ROWS + 1


class HeadingFit(IntEnum):
    """How surely a cell is the heading of a column."""

    NONE = 0
    POSSIBLE = 1
    WANTED = 2


Judge = Callable[[str], HeadingFit]


@dataclass(frozen=True)
class Table:
    title: list[Record]
    heading: Record
    rows: list[Record]


def read_table(
    content: bytes, source: str, judge: Judge, encoding: str | None = None
) -> Table | None:
    """Return None if no row has a heading that fits."""
    if is_workbook(content):
        records = read_workbook(content, source, _ROWS_TO_READ)
        if far := next((record for record in records if record.line > _LAST_ROW), None):
            raise InputError(
                f"{source}:{far.line}: this row holds {quote(next(iter(far.cells.values())))}, "
                f"below the limit of {_LAST_ROW:,} rows in a workbook. Delete it."
            )
        heading = _find_heading(records, judge)
        return heading and _split_at(heading, records, source)
    refuse_other_kind(PurePath(source), content, "a list")
    return _read_csv_table(decode_csv(content, source, encoding), source, judge)


def _read_csv_table(text: str, source: str, judge: Judge) -> Table | None:
    headings = {
        delimiter: heading
        for delimiter in list_delimiters(text)
        if (heading := _find_heading(read_csv(text, delimiter, source, strict=False), judge))
    }
    if not headings:
        return None

    def merit(delimiter: str) -> tuple[int, ...]:
        heading = headings[delimiter]
        fits = list(map(judge, heading.cells.values()))
        # Where any row could be the headings, the first is.
        earliness = 0 if max(fits) == HeadingFit.WANTED else -heading.line
        return max(fits), earliness, sum(fits), heading.width

    delimiter = max(headings, key=merit)
    heading = headings[delimiter]
    # With one column there is nothing to part, so a comma in a name is seldom quoted.
    records = read_csv(text, delimiter if heading.width > 1 else ONE_COLUMN, source, strict=True)
    table = _split_at(heading, list(islice(records, _ROWS_TO_READ)), source)
    for row in table.rows:
        if max(row.cells) >= heading.width:
            raise InputError(
                f"{source}:{row.line}: this row has more cells than there are columns. "
                f"Put quotes round any cell that holds {delimiter!r}."
            )
    return table


def _find_heading(records: Iterable[Record], judge: Judge) -> Record | None:
    """Take the first row with the best fit, unless that is a title such as "Guest"."""
    rows = list(islice(records, ROWS_TO_SEARCH))
    fits = [max(map(judge, row.cells.values())) for row in rows]
    if not any(fits):
        return None
    first = fits.index(max(fits))
    wide = next((k for k in range(first, len(rows)) if len(rows[k].cells) > 1), first)
    return rows[wide if fits[wide] == HeadingFit.WANTED else first]


def _split_at(heading: Record, records: list[Record], source: str) -> Table:
    rows = [record for record in records if record.line > heading.line]
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"{source}:{rows[MAX_ROWS].line}: this is row {MAX_ROWS + 1:,} of the list, over the "
            f"limit of {MAX_ROWS:,} sheets. Split the list."
        )
    return Table([record for record in records if record.line < heading.line], heading, rows)
