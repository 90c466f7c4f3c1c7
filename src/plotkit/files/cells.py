"""The rows and cells of a list, whichever kind of file they came from."""

import re
from typing import NamedTuple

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
