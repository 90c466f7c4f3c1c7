"""Opening a workbook, whatever its name, or saying why it cannot be read."""

import io
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from zipfile import ZipFile

from plotkit.errors import InputError
from plotkit.files.cells import Record
from plotkit.files.ods import read_ods

MAX_UNPACKED_BYTES = 100_000_000
# A few bytes can stand for any number of cells that are alike.
_MOST_LETTERS = 20_000_000
_SAVE_AGAIN = "Open it in a spreadsheet program, and save it as .xlsx, .ods or CSV UTF-8."
_ZIP = b"PK\x03\x04"
# Excel uses this container for .xls files, and for any file that has a password.
_COMPOUND = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


@lru_cache(maxsize=1)  # The preview asks again at every edit.
def read_workbook(content: bytes, source: str, most_rows: int) -> list[Record]:
    """Read the first sheet that is not hidden, and stop after so many rows."""

    def take(rows: Iterator[Record]) -> list[Record]:
        records, letters = [], 0
        for record in islice(rows, most_rows):
            records.append(record)
            # An entry for a cell costs as much as a short word.
            letters += sum(map(len, record.cells.values())) + 5 * len(record.cells)
            if letters > _MOST_LETTERS:
                raise InputError(
                    f"{source}:{record.line}: by this row, the cells hold over the limit of "
                    f"{_MOST_LETTERS // 10**6} MB. Delete the columns that are not needed."
                )
        return records

    locked = InputError(f"{source} is protected by a password. Save a copy without one.")
    if content.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise locked
        raise InputError(f"{source} is in an old format, such as .xls. {_SAVE_AGAIN}")
    try:
        with ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on parts that a list does not need.
            # No part is ever unpacked beyond the size that it states.
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{source} unpacks to over the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
                    "Copy the list's own cells into a new workbook, or save it as CSV UTF-8."
                )
            if "content.xml" not in archive.namelist():
                from plotkit.files.xlsx import read_xlsx  # openpyxl is slow to load.

                return read_xlsx(content, take)
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise locked
            return take(read_ods(archive.open("content.xml")))
    except InputError:
        raise
    except Exception:  # A damaged file can raise nearly anything from zipfile and openpyxl.
        raise InputError(
            f"{source} is damaged, or is no ordinary .xlsx or .ods workbook. {_SAVE_AGAIN}"
        ) from None
