"""Read the first sheet of an .xlsx workbook, as Excel shows it.

openpyxl's `load_workbook` reads every sheet's words before the first row, pads each row to the
sheet's width, and hides merged cells when it streams. So its readers are called one by one here.
"""

# mypy: disable-error-code="import-untyped"
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, WorkSheetParser
from openpyxl.xml.constants import (
    ARC_SHARED_STRINGS,
    ARC_STYLE,
    SHARED_STRINGS,
    SHEET_MAIN_NS,
    STYLES_TYPE,
)
from xlfmt import format_value

from plotkit.files.lists.cells import NOT_WORKED_OUT, Record, UnreadableCell, merge_cell, trim_cell

_ITEM, _RUN, _TEXT = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "r", "t"))
# These formats follow the settings of whichever computer opens the file, so no order of day and
# month is the right one. The year comes first, which nobody can misread.
_LOCAL_FORMATS = {
    **dict.fromkeys([14, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys(range(32, 36), "h:mm"),
    22: "yyyy-mm-dd h:mm",
}
# A format may name its language. The codes for English end in 09, and the computer's own are F800
# and x-sysdate.
_OTHER_LANGUAGE = re.compile(r"(?i)\[\$-(?!\w*09\]|en\b|f800|x-sys)[^\]]+\].*(mmm|ddd|g|aaa)")
_IN_OTHER_LANGUAGE = UnreadableCell(
    "is a date in words that are not English (save the list as .ods or CSV UTF-8 to keep them)"
)
_OUT_OF_RANGE = UnreadableCell("is a number that its format cannot show")


def read_xlsx(content: bytes, take: Callable[[Iterator[Record]], list[Record]]) -> list[Record]:
    """Read the first sheet that is not hidden. `take` decides how many of its rows are read."""
    book = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    book.read_manifest()
    book.read_workbook()
    part = next(
        link.target
        for sheet, link in book.parser.find_sheets()
        if sheet.state == "visible" and link.Type.endswith("/worksheet")
    )
    parser = _SheetParser(book.archive.open(part), _SharedWords(book), data_only=True)
    rows = _read_rows(parser, _read_formats(book), book.wb.epoch == CALENDAR_MAC_1904)
    records = {record.line: record for record in take(rows)}
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        record, column = records.get(merged.min_row), merged.min_col - 1
        if record and column in record.cells:
            size = merged.size["rows"], merged.size["columns"]
            record.cells[column] = merge_cell(record.cells[column], *size)
    return list(records.values())


class _SheetParser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Element) -> Any:
        if (inline := element.find(INLINE_STRING)) is not None:
            element.remove(inline)  # openpyxl would build an object for it, which is slow.
            return super().parse_cell(element) | {"value": _join_runs(inline)}
        cell = super().parse_cell(element)
        # Programs that cannot calculate leave the result out. An empty text is a real result.
        has_no_result = cell["value"] is None and element.get("t") != "str"
        if has_no_result and element.find(FORMULA_TAG) is not None:
            cell["value"] = NOT_WORKED_OUT
        return cell


class _SharedWords:
    """The texts that cells refer to by number, read only as far as they are asked for."""

    def __init__(self, book: Any) -> None:
        self._words: list[str] = []
        name = _find_part(book, SHARED_STRINGS, ARC_SHARED_STRINGS)
        self._unread = self._read(book.archive, name)

    def __getitem__(self, index: int) -> str:
        self._words += islice(self._unread, max(index + 1 - len(self._words), 0))
        return self._words[index]

    @staticmethod
    def _read(archive: Any, name: str) -> Iterator[str]:
        for _, element in iterparse(archive.open(name)):
            if element.tag == _ITEM:
                yield _join_runs(element)
                element.clear()


def _join_runs(text: Element) -> str:
    """Join the runs of a text, one for each style, and leave out any hints on pronouncing it."""
    return "".join(part.findtext(_TEXT, "") for part in (text, *text.findall(_RUN)))


def _find_part(book: Any, content_type: str, usual_name: str) -> str:
    part = book.package.find(content_type)
    return str(part.PartName[1:]) if part else usual_name


def _read_formats(book: Any) -> list[str]:
    """List the number format of each style."""
    name = _find_part(book, STYLES_TYPE, ARC_STYLE)
    if name not in book.valid_files:
        return []
    styles = fromstring(book.archive.read(name))
    own = {
        int(x.get("numFmtId", 0)): x.get("formatCode", "")
        for x in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    # xlfmt drops the points of dd.mm.yyyy unless they are escaped.
    codes = {
        number: re.sub(r"(?i)(?<=[dmyh])\.", r"\\.", code) if is_date_format(code) else code
        for number, code in (BUILTIN_FORMATS | _LOCAL_FORMATS | own).items()
    }
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return [codes.get(int(style.get("numFmtId", 0)), "General") for style in used]


def _read_rows(parser: Any, formats: list[str], is_1904: bool) -> Iterator[Record]:
    for number, found in parser.parse():
        cells = {}
        for cell in found:
            if cell["value"] is not None:
                style = cell["style_id"] or 0
                code = formats[style] if style < len(formats) else "General"
                if text := _show_value(cell["value"], code, is_1904):
                    cells[cell["column"] - 1] = text
        layout = parser.row_dimensions.pop(str(number), {})
        if cells:
            yield Record(number, cells, layout.get("hidden") in ("1", "true"))


def _show_value(value: Any, code: str, is_1904: bool) -> str:
    if isinstance(value, UnreadableCell):
        return value
    if isinstance(value, str):
        text = unescape(value).replace("\r\n", "\n").replace("\r", "\n")
        return trim_cell(format_value(text, code) if "@" in code and code != "@" else text)
    if type(value) is int and code.lower() in ("general", "@"):
        return str(value)  # Keep every digit, though Excel would show 4.9E+12.
    if _OTHER_LANGUAGE.search(code) and is_date_format(code):
        return _IN_OTHER_LANGUAGE
    try:
        # A format pads with spaces, to line up a column.
        return " ".join(format_value(value, code, is_1904).split())
    except (ArithmeticError, ValueError):
        return _OUT_OF_RANGE
