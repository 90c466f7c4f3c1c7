"""What to know of a list before it is used: its encoding, and the letters that a font lacks."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from plotkit.compose.composition import Composition
from plotkit.errors import InputError, Subject, say
from plotkit.files.cells import Record
from plotkit.files.code_pages import CODE_PAGES
from plotkit.files.inputs import Inputs, Reader, decode
from plotkit.files.workbooks import is_workbook
from plotkit.formats.fonts.characters import is_blank
from plotkit.recipe.schema.recipe import Recipe

# The second has Greek and Cyrillic too.
_FONTS_FOR_NAMES = ("scriptc", "sans")
_MOST_LACKING = 50
_SAMPLE_WORDS, _SAMPLE_LETTERS = 3, 40


def list_encodings(content: bytes, file: str) -> dict[str, str]:
    """For a CSV file that is not Unicode: each encoding that it may have, and how it reads then."""
    if is_workbook(content):
        return {}
    with suppress(InputError):
        decode(content, file)
        return {}
    samples = {}
    for encoding in CODE_PAGES:
        with suppress(InputError):
            cells = re.finditer(r'[^\n,;\t|"]+', decode(content, file, encoding))
            accented = (cell[0].strip() for cell in cells if not cell[0].isascii())
            samples[encoding] = ", ".join(islice(accented, _SAMPLE_WORDS))[:_SAMPLE_LETTERS]
    return samples


def choose_font(rows: list[Record], columns: Collection[int]) -> str:
    """Give the finest font that has the letters of every name."""
    able = (x for x in _FONTS_FOR_NAMES if not any(_try_rows(rows, columns, x, Inputs())))
    return next(able, _FONTS_FOR_NAMES[0])


def find_lacking(
    rows: list[Record], columns: Collection[int], font: str, inputs: Inputs
) -> dict[int, str]:
    """Give the first rows that a font cannot draw, by their line."""
    return dict(islice(_try_rows(rows, columns, font, inputs), _MOST_LACKING))


def _try_rows(
    rows: Iterable[Record], columns: Collection[int], font: str, inputs: Inputs
) -> Iterator[tuple[int, str]]:
    """Only a row that brings a new letter needs to be tried."""
    drawn: set[str] = set()
    for row in rows:
        words = " ".join(row.cells.get(column, "") for column in columns)
        if drawn.issuperset(words) or is_blank(words):
            continue
        try:
            Composition(Recipe(layers=[{"text": {"lines": words, "font": font}}]), Reader(inputs))
            drawn.update(words)
        except InputError as error:
            yield row.line, say("{}{}", Subject(key=("layers", 0, "text")), error)
