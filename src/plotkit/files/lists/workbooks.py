"""Open a workbook, whatever its name, or say why it cannot be read.

An .ods file is read here, from the text that it holds for each cell. The reader of .xlsx files is
in `xlsx`, since openpyxl is slow to load.
"""

import io
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import IO
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from plotkit.errors import InputError
from plotkit.files.kinds import Format
from plotkit.files.lists.cells import NOT_WORKED_OUT, Record, merge_cell, trim_cell

_MAX_UNPACKED_BYTES = 100_000_000
# A few bytes can repeat a cell any number of times, so the text that is read has its own limit.
_MOST_LETTERS = 20_000_000
_SAVE_AGAIN = "Open it in a spreadsheet program, and save it as .xlsx, .ods or CSV UTF-8."

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_VALUES = [f"{_OFFICE}{kind}value" for kind in ("string-", "date-", "boolean-", "")]
# These limit the counts with which an .ods file repeats a cell or a space.
_LAST_COLUMN = 16_384
_MOST_SPACES = 100


@lru_cache(maxsize=1)  # The preview asks again at every edit.
def read_workbook(content: bytes, source: str, most_rows: int) -> list[Record]:
    """Read the first sheet that is not hidden, and stop after `most_rows` rows."""

    def take_rows(rows: Iterator[Record]) -> list[Record]:
        records, letters = [], 0
        for record in islice(rows, most_rows):
            records.append(record)
            # Each cell also takes memory of its own, about as much as a short word.
            letters += sum(map(len, record.cells.values())) + 5 * len(record.cells)
            if letters > _MOST_LETTERS:
                raise InputError(
                    f"{source}:{record.line}: by this row, the cells hold over the limit of "
                    f"{_MOST_LETTERS // 10**6} MB. Delete the columns that are not needed."
                )
        return records

    locked = InputError(f"{source} is protected by a password. Save a copy without one.")
    if Format.OLE.matches(content):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise locked
        raise InputError(f"{source} is in an old format, such as .xls. {_SAVE_AGAIN}")
    try:
        with ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on parts that a list does not need.
            # The stated sizes can be trusted, since zipfile never unpacks a part beyond its own.
            if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{source} unpacks to over the limit of {_MAX_UNPACKED_BYTES // 10**6} MB. "
                    "Copy the list's own cells into a new workbook, or save it as CSV UTF-8."
                )
            if "content.xml" not in archive.namelist():
                from plotkit.files.lists.xlsx import read_xlsx  # openpyxl is slow to load.

                return read_xlsx(content, take_rows)
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise locked
            return take_rows(_read_ods(archive.open("content.xml")))
    except InputError:
        raise
    except Exception:  # A damaged file can raise nearly anything from zipfile and openpyxl.
        raise InputError(
            f"{source} is damaged, or is no ordinary .xlsx or .ods workbook. {_SAVE_AGAIN}"
        ) from None


def _read_ods(content: IO[bytes]) -> Iterator[Record]:
    """Read the part of the workbook that is called content.xml."""
    line = 1
    for row in _find_rows(content):
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        cells = _read_cells(row)
        is_hidden = row.get(f"{_TABLE}visibility", "visible") != "visible"
        yield from (Record(line + k, cells, is_hidden) for k in range(repeats if cells else 0))
        line += repeats


def _find_rows(content: IO[bytes]) -> Iterator[Element]:
    """Yield the rows of the first sheet that is not hidden, and keep none in memory."""
    hidden_styles = set()
    is_wanted, depth = False, 0
    for event, element in iterparse(content, ("start", "end")):
        if element.tag == f"{_TABLE}table":  # A chart or a text box may hold a table of its own.
            depth += 1 if event == "start" else -1
            if event == "start" and depth == 1:
                is_wanted = element.get(f"{_TABLE}style-name") not in hidden_styles
            elif depth == 0 and is_wanted:
                return
        elif event == "start":
            continue
        elif element.tag == f"{_TABLE}table-row" and depth == 1:
            if is_wanted:
                yield element
            element.clear()
        elif element.tag == f"{_STYLE}style" and any(
            part.get(f"{_TABLE}display") == "false" for part in element
        ):
            hidden_styles.add(element.get(f"{_STYLE}name"))


def _read_cells(row: Element) -> dict[int, str]:
    cells: dict[int, str] = {}
    column = 0
    for cell in row:
        end = column + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        # A cell with any other tag is covered by a merged cell.
        if cell.tag == f"{_TABLE}table-cell" and (text := _show_cell(cell)):
            size = (int(cell.get(f"{_TABLE}number-{x}-spanned", 1)) for x in ("rows", "columns"))
            cells |= dict.fromkeys(range(column, min(end, _LAST_COLUMN)), merge_cell(text, *size))
        column = end
    return cells


def _show_cell(cell: Element) -> str:
    if paragraphs := cell.findall(f"{_TEXT}p"):
        return trim_cell("\n".join("".join(_read_text(paragraph)) for paragraph in paragraphs))
    # Some programs write only the value, or only the formula.
    value = next((cell.attrib[name] for name in _VALUES if name in cell.attrib), None)
    if value is None and cell.get(f"{_TABLE}formula"):
        return NOT_WORKED_OUT
    return trim_cell(value or "")


def _read_text(element: Element) -> Iterator[str]:
    yield element.text or ""
    for part in element:
        if part.tag == f"{_TEXT}s":
            yield " " * min(int(part.get(f"{_TEXT}c", 1)), _MOST_SPACES)
        elif part.tag == f"{_TEXT}line-break":
            yield "\n"
        elif part.tag == f"{_TEXT}tab":
            yield "\t"
        elif part.tag.startswith(_TEXT):
            yield from _read_text(part)
        yield part.tail or ""
