"""Making an edition of a list of names."""

import re
from functools import partial
from typing import Any, NamedTuple

from plotkit.errors import InputError
from plotkit.files.code_pages import codec_of
from plotkit.files.readings import readings_of
from plotkit.files.tables import known_columns, read_table

_NAME = re.compile(
    r"(?i)(full |guest |guest's )?(names?|guests?|nom|nombre|nome|naam|namn|navn|gast)"
)
_FIRST = re.compile(r"(?i)first( ?name)?|given name|forename|vorname|prénom")
_LAST = re.compile(r"(?i)last( ?name)?|surname|family name|nachname|nom")
_HEADINGS = (_NAME, _FIRST, _LAST)


class GuestList(NamedTuple):
    #: The recipe's `sweep`.
    sweep: dict[str, Any]
    #: Lettering that gives each row's name.
    template: str
    #: What the user should check.
    notice: str
    #: What is amiss, if a row has no name.
    blank: str


def guest_list(content: bytes, file: str) -> GuestList:
    def is_heading(cell: str) -> bool:
        return any(heading.fullmatch(cell) for heading in _HEADINGS)

    readings = readings_of(content, file, None, partial(known_columns, source=file, is_known=bool))
    text = content.decode(codec_of(readings.chosen), "replace")
    table = read_table(text, file, is_heading) or read_table(text, file, bool)
    if not table or not table.rows:
        raise InputError(
            f"{file} has no rows. Put a heading such as Name first, and names below it."
        )
    name, first, last = (next(filter(x.fullmatch, table.columns), None) for x in _HEADINGS)
    columns = (
        [first, last or name] if first and (last or name) else [name or first or table.columns[0]]
    )
    if any(re.search(r"[{}:]", str(column)) for column in columns):
        raise InputError(
            f"{file}'s heading {columns[0]!r} has a sign in it. Call that column Name."
        )

    notice = f"Each sheet takes its words from the column “{'” and “'.join(map(str, columns))}”."
    if not is_heading(str(columns[0])):
        notice += (
            f" If {columns[0]} is a name, it has no sheet: add a first line to the list that says "
            "Name, and drop it again."
        )
    places = [table.columns.index(str(column)) for column in columns]
    lines = [line for line, cells in table.rows if not any(cells[place] for place in places)]
    blank = f"Line {lines[0]} of {file} has no name." if lines else ""
    sweep = {"rows": file}
    if readings.is_unclear:
        sweep["encoding"] = readings.chosen
        notice += " Its accents may be read wrongly: step through it, and try other “Letters”."
    template = " ".join(f"{{{column}}}" for column in columns)
    return GuestList(sweep, template, f"{notice} {blank}".strip(), blank)
