"""Hold the rows and cells of any list, and read them from a CSV file."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from plotkit.errors import InputError
from plotkit.files.inputs import decode, find_codec

#: No text holds this delimiter, so with it each line is a single cell.
ONE_COLUMN = "\x1f"
_ENCODING_ADVICE = (
    "Give the .xlsx instead, save the list as CSV UTF-8, or set `encoding` under `sweep` to the "
    "one that it was saved in, such as western or central-european."
)
# A line such as sep=; tells Excel the delimiter, and backticks fence a list pasted from a chat.
_NO_ROW = re.compile(r"(?i)sep=.?|```\w*")
_INVISIBLE = "\ufeff\u200b"


class Record(NamedTuple):
    """A row that has something in it."""

    #: The line of a CSV file on which the row starts, or its number in a workbook.
    line: int
    #: The text of each cell that is not empty, by its column from 0.
    cells: dict[int, str]
    is_hidden: bool = False
    #: The number of cells in a row of a CSV file, with the empty ones. It is 0 in a workbook.
    width: int = 0


class MergedCell(str):
    """The text of a cell that covers several rows or columns."""

    rows = 1
    columns = 1


class UnreadableCell(str):
    """A cell whose text cannot be known. Its value says why, to follow the words "the cell"."""


NOT_WORKED_OUT = UnreadableCell(
    "is a formula with no result (open the list in a spreadsheet program, and save it)"
)


def merge_cell(text: str, rows: int, columns: int) -> str:
    """Mark a cell's text with the number of rows and columns that it covers."""
    if isinstance(text, UnreadableCell) or rows == columns == 1:
        return text
    cell = MergedCell(text)
    cell.rows, cell.columns = rows, columns
    return cell


def trim_cell(text: str) -> str:
    """Drop the spaces and invisible marks that pasting and joining files leave in a cell."""
    return text.strip().strip(_INVISIBLE).strip().replace("\xa0", " ")


def is_number(text: str) -> bool:
    """Say whether a cell has digits and no letters, as an amount or a date does.

    >>> [is_number(text) for text in ("12", "£1,200.50", "14/06/2025", "Table 1", "-")]
    [True, True, True, False, False]
    """
    return bool(re.search(r"\d", text)) and not re.search(r"[^\W\d]", text)


def decode_csv(content: bytes, source: str, encoding: str | None) -> str:
    """Decode a list, and refuse an `encoding` that is wrongly named for a UTF-8 file."""
    text = decode(content, source, encoding or "UTF-8", _ENCODING_ADVICE)
    if encoding and not content.isascii():
        # A code page takes any bytes. If `encoding` stays in the recipe when the list is saved
        # again as UTF-8, each accented letter falls into pieces, and Zoë would be drawn as ZoÃ«.
        with suppress(UnicodeError):
            if len(text.encode(find_codec(encoding)).decode()) < len(text):
                raise InputError(f"{source} is saved as UTF-8, not {encoding}. Remove `encoding`.")
    return text.rstrip(" \n")


def list_delimiters(text: str) -> list[str]:
    """List the delimiters that the text may use."""
    if stated := re.match(r'(?i)"?sep=(.)"?\n', text):
        return [stated[1]]
    return [delimiter for delimiter in ",;\t|" if delimiter in text] or [ONE_COLUMN]


def read_csv(text: str, delimiter: str, source: str, *, strict: bool) -> Iterator[Record]:
    """Read the rows. Without `strict` nothing is refused, so that a delimiter can be tried."""
    if strict:  # People type spaces after a closing quote.
        text = re.sub(rf'" +(?=[\n{re.escape(delimiter)}])', '"', text)
    lines = io.StringIO(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            if any(row):
                cells = {k: x for k, cell in enumerate(row) if cell and (x := trim_cell(cell))}
                if cells and not (len(cells) == 1 and _NO_ROW.fullmatch(cells.get(0, ""))):
                    yield Record(line, cells, width=len(row))
            line = reader.line_num + 1
    except csv.Error as error:
        if not strict:
            return
        too_long = "a cell is over 131,072 letters long, or " if "limit" in str(error) else ""
        raise InputError(
            f"{source}:{line}: {too_long}a quote is never closed at the end of its cell. Put "
            "quotes round the whole cell, and double any inside it."
        ) from None
