"""The rows of a CSV file, as spreadsheets save them and people type them."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from plotkit.errors import InputError
from plotkit.files.cells import Record, trim_cell
from plotkit.files.code_pages import codec_of
from plotkit.files.inputs import decode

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
