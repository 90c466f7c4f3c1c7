"""How a dropped list is read, and what to know of it before it is used."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from statistics import median_low
from typing import Any

from pydantic import BaseModel, ValidationError

from plotkit.draw.composition import Composition
from plotkit.draw.text.runs import is_blank
from plotkit.errors import InputError, Subject, say
from plotkit.files.inputs import CODE_PAGES, Inputs, Reader, decode
from plotkit.files.lists.cells import Record, is_number
from plotkit.files.lists.tables import (
    NO_HEADING,
    ROWS_TO_SEARCH,
    HeadingFit,
    Reading,
    Table,
    name_by_letter,
    read_table,
)
from plotkit.files.lists.workbooks import is_workbook
from plotkit.recipe.fields import column_name, list_fields
from plotkit.recipe.rows import starts_as_key
from plotkit.recipe.saved_lists import NAME_HEADINGS, check_title, is_name_heading
from plotkit.recipe.schema.recipe import Recipe

# WAS editing.list_checks:
# What to know of a list before it is used: its encoding, and the letters that a font lacks.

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


# WAS editing.list_choices:
# How a dropped list is read: as the user chose in its table, and otherwise as seems likely.

#: Stands for the names, on a sheet that has no blank for them yet.
NEW_BLANK = ""
_OTHER_HEADING = re.compile(r"(?i)id|no\.?|#|table|seat|e-?mail|address|meal|rsvp|notes?|title")


class Choice(BaseModel):
    """What the page says. Whatever it leaves out is guessed."""

    encoding: str | None = None
    #: A line, or `NO_HEADING`.
    heading: int | None = None
    skip: list[int] | None = None
    #: For each blank, the places of its columns.
    columns: dict[str, list[int]] = {}
    #: The chosen layer, and whether the names take the place of its words.
    layer: str = ""
    replaces: bool | None = None

    @classmethod
    def read(cls, given: dict[str, Any]) -> "Choice":
        try:
            return cls.model_validate(given)
        except ValidationError:
            raise InputError("this choice of rows is not understood. Reload the page.") from None


@dataclass(frozen=True)
class GuestList:
    file: str
    reading: Reading
    table: Table
    #: What a template calls each column, by its place.
    names: dict[int, str]
    columns: dict[str, list[int]]
    #: The blanks that ask for a column which this list does not have.
    unmatched: list[str]

    @property
    def sweep(self) -> dict[str, Any]:
        reading = self.reading
        keys = {"rows": self.file, "heading": reading.heading or "none"}
        optional = {"encoding": reading.encoding, "skip": sorted(reading.skip)}
        return keys | {key: value for key, value in optional.items() if value}

    @property
    def keys(self) -> list[int]:
        """The columns that set a key of the recipe."""
        return [k for k, text in self.table.heading.cells.items() if starts_as_key(text)]

    @property
    def unanswered(self) -> list[str]:
        """A list of keys needs no names."""
        empty = (blank for blank, places in self.columns.items() if not places)
        return [blank for blank in empty if blank != NEW_BLANK or not self.keys]

    def name_columns(self, blank: str) -> list[str]:
        return [self.names[place] for place in self.columns[blank]]


def read_guests(
    content: bytes, file: str, choice: Choice, blanks: list[str], is_in_use: bool = False
) -> GuestList:
    """A list that `is_in_use` is the one that the blanks were written for."""
    fields = {column_name(field) for blank in blanks for field in list_fields(blank)}
    heading = choice.heading
    if heading is None:
        heading = _guess_heading(content, file, choice.encoding, fields)
    reading = Reading(choice.encoding, heading, frozenset(choice.skip or ()))
    table = _read(content, file, reading)
    names = _name_columns(table)
    known = {column_name(name_by_letter(k)): k for k in names} if is_in_use else {}
    if heading != NO_HEADING:
        known |= {column_name(x): k for k, x in names.items() if x != name_by_letter(k)}
    columns, unmatched = {}, []
    for blank in blanks:
        asked = list(map(column_name, list_fields(blank)))
        places = [known[field] for field in asked if field in known]
        if blank == NEW_BLANK:
            places = [] if is_in_use else _guess_names(table, names)
        elif len(places) < len(asked):
            unmatched.append(blank)
            is_for_names = blank == blanks[0] and all(
                is_name_heading(x) or x.startswith("column ") for x in asked if x not in known
            )
            places = [*_guess_names(table, names), *places] if is_for_names else []
        chosen = choice.columns.get(blank, places)
        columns[blank] = [place for place in dict.fromkeys(chosen) if place in names]
    return GuestList(file, reading, table, names, columns, unmatched)


def _read(content: bytes, file: str, reading: Reading) -> Table:
    table = read_table(content, file, lambda _: HeadingFit.POSSIBLE, reading)
    if not table:
        raise InputError(f"{file} has no rows. Put the names in it, one to a row.")
    return table


def _guess_heading(content: bytes, file: str, encoding: str | None, fields: Collection[str]) -> int:
    """In doubt there is none, since a card too many is seen sooner than a guest too few."""

    def judge(cell: str) -> HeadingFit:
        is_wanted = is_name_heading(cell) or column_name(cell) in fields
        return HeadingFit.WANTED if is_wanted else HeadingFit.NONE

    with suppress(InputError):
        if table := read_table(content, file, judge, Reading(encoding)):
            check_title(table, file, "")
            # A first row such as Guest,1 is somebody's companion.
            others = [text for text in table.heading.cells.values() if not judge(text)]
            if not others or not all(map(_is_data, others)):
                return table.heading.line
    try:
        rows = _read(content, file, Reading(encoding, NO_HEADING)).rows[:ROWS_TO_SEARCH]
    except InputError:  # The longest list that is allowed is a row too long with its heading.
        return 1
    usual = median_low(len(row.cells) for row in rows)
    first, *below = (row for row in rows if len(row.cells) >= usual)
    return first.line if _is_like_heading(first, below) else NO_HEADING


def _is_like_heading(row: Record, below: list[Record]) -> bool:
    if any(map(_is_data, row.cells.values())):
        return False
    return any(
        _OTHER_HEADING.fullmatch(text) or starts_as_key(text) or _holds_data(below, place)
        for place, text in row.cells.items()
    )


def _is_data(text: str) -> bool:
    return is_number(text) or "@" in text


def _holds_data(rows: list[Record], place: int) -> bool:
    cells = [row.cells[place] for row in rows if place in row.cells]
    return 2 * sum(map(_is_data, cells)) > len(cells)


def _name_columns(table: Table) -> dict[int, str]:
    """A column goes by its letter if a template could not ask for it by its heading."""
    headings = table.heading.cells
    counts = Counter(map(column_name, headings.values()))

    def name(place: int) -> str:
        text = " ".join(headings.get(place, "").split())
        is_plain = text and not re.search(r"[{}:]", text) and not starts_as_key(text)
        return text if is_plain and counts[column_name(text)] == 1 else name_by_letter(place)

    places = {place for row in (table.heading, *table.rows) for place in row.cells}
    return {place: name(place) for place in sorted(places)}


def _guess_names(table: Table, names: dict[int, str]) -> list[int]:
    headings = table.heading.cells
    whole, first, last = (
        [place for place, text in headings.items() if usual.fullmatch(text)][:1]
        for usual in NAME_HEADINGS
    )
    if named := first + (last or whole) if first else whole or last:
        return named
    sample = table.rows[:ROWS_TO_SEARCH]
    words = (k for k in names if not starts_as_key(headings.get(k, "")))
    return [place for place in words if not _holds_data(sample, place)][:1]
