"""Making an edition of a list of names."""

import re
from typing import Any, NamedTuple

from plotkit.editing.source import Source
from plotkit.errors import InputError
from plotkit.files.tables import HeadingFit, read_table
from plotkit.recipe.saved_lists import NAME_HEADINGS, is_name_heading


class GuestList(NamedTuple):
    #: The recipe's `sweep`.
    sweep: dict[str, Any]
    #: Lettering that gives each row's name.
    template: str
    #: What the user should check.
    notice: str


def show_table(source: Source, file: str, choice: dict[str, Any]) -> dict[str, Any]:
    """Give a list's rows for the page to show, read as `choice` says."""
    return {"notice": guest_list(source.inputs.content(file), file).notice}


def make_place_cards(content: bytes, file: str, choice: dict[str, Any]) -> dict[str, Any]:
    """Give the keys of a new sheet that has a card for each row."""
    guests = guest_list(content, file)
    text = {"template": guests.template, "font": "scriptc", "size": 8}
    return {
        "page": {"size": "85x55mm", "margin": 6},
        "layers": [{"name": "name", "text": text}],
        "sweep": guests.sweep,
    }


def guest_list(content: bytes, file: str) -> GuestList:
    def judge(cell: str) -> HeadingFit:
        return HeadingFit.WANTED if is_name_heading(cell) else HeadingFit.POSSIBLE

    table = read_table(content, file, judge)
    if not table or not table.rows:
        raise InputError(
            f"{file} has no rows. Put a heading such as Name first, and names below it."
        )
    headings = list(table.heading.cells.values())
    name, first, last = (next(filter(x.fullmatch, headings), "") for x in NAME_HEADINGS)
    columns = [first, last or name] if first and (last or name) else [name or first or headings[0]]
    if any(re.search(r"[{}:]", column) for column in columns):
        raise InputError(
            f"{file}'s heading {columns[0]!r} has a sign in it. Call that column Name."
        )

    notice = f"Each sheet takes its words from the column “{'” and “'.join(columns)}”."
    if not is_name_heading(columns[0]):
        notice += (
            f" If {columns[0]} is a name, it has no sheet: add a first line to the list that says "
            "Name, and drop it again."
        )
    return GuestList({"rows": file}, " ".join(f"{{{column}}}" for column in columns), notice)
