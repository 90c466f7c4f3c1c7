"""The rows and cells of a list, and reading them from a CSV file."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from plotkit.errors import InputError
from plotkit.files.inputs import codec_of, decode

# WAS files.cells:
# The rows and cells of a list, whichever kind of file they came from.

_INVISIBLE = "\ufeff\u200b"


class Record(NamedTuple):
    """A row that has something in it."""

    #: The line that it starts on, or its number in a workbook.
    line: int
    #: The text of each cell that is not empty, by its column from 0.
    cells: dict[int, str]
    is_hidden: bool = False
    #: In a CSV file, how many cells it has, counting the empty ones.
    width: int = 0


class MergedCell(str):
    """The text of a cell that covers several rows or columns."""

    rows = 1
    columns = 1


class UnreadableCell(str):
    """Stands for a cell whose text cannot be known. It says why, as the end of a sentence."""


NOT_WORKED_OUT = UnreadableCell(
    "is a formula with no result (open the list in a spreadsheet program, and save it)"
)


def merge_cell(text: str, rows: int, columns: int) -> str:
    if isinstance(text, UnreadableCell) or rows == columns == 1:
        return text
    cell = MergedCell(text)
    cell.rows, cell.columns = rows, columns
    return cell


def trim_cell(text: str) -> str:
    """Drop the spaces and invisible marks that pasting and joining files leave in a cell."""
    return text.strip().strip(_INVISIBLE).strip().replace("\xa0", " ")


def is_number(text: str) -> bool:
    """
    >>> [is_number(text) for text in ("12", "£1,200.50", "14/06/2025", "Table 1", "-")]
    [True, True, True, False, False]
    """
    return bool(re.search(r"\d", text)) and not re.search(r"[^\W\d]", text)


# WAS files.csv_files:
# The rows of a CSV file, as spreadsheets save them and people type them.

#: A delimiter that no text has.
ONE_COLUMN = "\x1f"
_WAYS_OUT = (
    "Give the .xlsx instead, save the list as CSV UTF-8, or set `encoding` under `sweep` to the "
    "one that it was saved in, such as western or central-european."
)
# The first tells Excel the delimiter, and the second is the fence of a list pasted from a chat.
_NO_ROW = re.compile(r"(?i)sep=.?|```\w*")


def decode_csv(content: bytes, source: str, encoding: str | None) -> str:
    text = decode(content, source, encoding or "UTF-8", _WAYS_OUT)
    if encoding and not content.isascii():
        # A code page takes any bytes. If `encoding` stays in the recipe when the list is saved
        # again as UTF-8, each accented letter falls into pieces, and Zoë would be drawn as ZoÃ«.
        with suppress(UnicodeError):
            if len(text.encode(codec_of(encoding)).decode()) < len(text):
                raise InputError(f"{source} is saved as UTF-8, not {encoding}. Remove `encoding`.")
    return text.rstrip(" \n")


def list_delimiters(text: str) -> list[str]:
    """List those that the text may use."""
    if stated := re.match(r'(?i)"?sep=(.)"?\n', text):
        return [stated[1]]
    return [delimiter for delimiter in ",;\t|" if delimiter in text] or [ONE_COLUMN]


def read_csv(text: str, delimiter: str, source: str, *, strict: bool) -> Iterator[Record]:
    """Unless `strict`, a stray quote is let through, since the delimiter may be the wrong one."""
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
