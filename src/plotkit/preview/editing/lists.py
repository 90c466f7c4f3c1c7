"""Making an edition from a list of names, and showing beforehand what becomes of each row.

The page shows the list as a table, in which the user can choose the encoding, the heading and the
columns. Whatever they leave open is guessed here, and the result is written into the recipe.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from statistics import median_low

from pydantic import BaseModel, ValidationError

from plotkit.draw.composition import Composition
from plotkit.draw.text.runs import is_blank
from plotkit.errors import InputError, Subject, get_message, say
from plotkit.files.inputs import CODE_PAGES, Inputs, Reader, decode
from plotkit.files.kinds import is_workbook
from plotkit.files.lists.cells import Record, UnreadableCell, is_number
from plotkit.files.lists.tables import (
    MAX_BYTES,
    NO_HEADING,
    ROWS_TO_SEARCH,
    HeadingFit,
    Reading,
    Table,
    name_by_letter,
    read_table,
)
from plotkit.preview.editing.blanks import fill_blanks, find_list, list_blanks
from plotkit.preview.editing.controls import edit_recipe, upgrade_recipe
from plotkit.preview.editing.new_layers import make_layer
from plotkit.preview.editing.source import Keys, Source
from plotkit.preview.editing.text import Edit, add_layer, asking_to_mend
from plotkit.recipe.fields import list_fields, normalize_heading
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.rows import join_lines, judge_list, starts_as_key
from plotkit.recipe.saved_lists import NAME_HEADINGS, check_title, is_name_heading
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.sweep import is_rows, split_sweep
from plotkit.recipe.yaml_text import read_documents, write_yaml

#: This stands for the blank that takes the names, on a sheet that has no blanks yet.
_NEW_BLANK = ""
_OTHER_HEADING = re.compile(r"(?i)id|no\.?|#|table|seat|e-?mail|address|meal|rsvp|notes?|title")
# The first font is the finer one. The second has Greek and Cyrillic letters too.
_FONTS_FOR_NAMES = ("scriptc", "sans")
# Lettering with more words than this is a message to keep, and no stand-in for the names.
_WORDS_OF_A_NAME = 2
# These limit what the page's table shows.
_MOST_COLUMNS, _LONGEST_CELL, _MOST_LACKING = 100, 200, 50
_SAMPLE_WORDS, _SAMPLE_LETTERS = 3, 40


class _Choice(BaseModel):
    """How the user wants a list to be read. Whatever the page leaves out is guessed."""

    encoding: str | None = None
    #: The line that holds the headings, or `NO_HEADING`.
    heading: int | None = None
    #: The lines to leave out.
    skip: list[int] | None = None
    #: The places of the columns that fill each blank.
    columns: dict[str, list[int]] = {}
    #: The chosen layer, and whether the names take the place of its words.
    layer: str = ""
    replaces: bool | None = None

    @classmethod
    def read(cls, given: Keys) -> "_Choice":
        try:
            return cls.model_validate(given)
        except ValidationError:
            raise InputError("this choice of rows is not understood. Reload the page.") from None


@dataclass(frozen=True)
class _GuestList:
    """A list as it was read, with the columns that fill each blank."""

    file: str
    reading: Reading
    table: Table
    #: The name that a template uses for each column, by the column's place.
    names: dict[int, str]
    columns: dict[str, list[int]]
    #: The blanks that ask for a column which this list does not have.
    unmatched: list[str]

    @property
    def sweep(self) -> Keys:
        """The keys of the `sweep` that reads the list in this way."""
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
        """The blanks that have no column yet. A list that sets keys needs no column of names."""
        empty = (blank for blank, places in self.columns.items() if not places)
        return [blank for blank in empty if blank != _NEW_BLANK or not self.keys]

    def name_columns(self, blank: str) -> list[str]:
        return [self.names[place] for place in self.columns[blank]]


def make_place_cards(content: bytes, file: str, choice: Keys) -> Keys:
    """Give the keys of a new sheet that has a card for each row."""
    return _lay_out_cards(_read_guests(content, file, _Choice.read(choice), [_NEW_BLANK]))


def add_list(source: Source, file: str, choice: Keys) -> tuple[Source, str]:
    """Make the sheet an edition of the list. Also give the name of the layer for the names."""
    chosen = _Choice.read(choice)
    content = source.inputs.read_content(file, MAX_BYTES)
    return _add_guests(source, _read_for_sheet(source.read_raw(), content, file, chosen), chosen)


def show_table(source: Source, file: str, choice: Keys) -> Keys:
    """Give a list's rows for the page to show, with every guess filled into `choice`."""
    source = upgrade_recipe(source)
    raw = _read_sheet(source)
    content = source.inputs.read_content(file, MAX_BYTES)
    encodings = _list_encodings(content, file)
    chosen = _complete_choice(_Choice.read(choice), raw, file)
    if not encodings:
        chosen.encoding = None
    is_unread = bool(encodings) and not chosen.encoding
    if is_unread:  # Until the user picks an encoding, show a placeholder for each unknown letter.
        content = content.decode("ascii", "replace").encode()
    guests = _read_for_sheet(raw, content, file, chosen)
    chosen = chosen.model_copy(
        update={
            "heading": guests.reading.heading,
            "columns": guests.columns,
            "replaces": _replaces_words(raw, chosen) if raw.data else False,
        }
    )
    review = {} if is_unread or guests.unanswered else _review_rows(source, raw, guests, chosen)
    has_choice = raw.data and _NEW_BLANK in guests.columns
    return {
        "choice": chosen.model_dump(),
        "encodings": encodings,
        "blanks": list(guests.columns),
        "unmatched": guests.unmatched,
        "unanswered": guests.unanswered,
        "words": _get_layer_words(raw, chosen.layer) if has_choice else "",
        **_list_cells(guests),
        "review": review or None,
    }


# Making the edition.


def _lay_out_cards(guests: _GuestList) -> Keys:
    _check_answered(guests, [] if guests.columns[_NEW_BLANK] else [_NEW_BLANK])
    return {
        "page": {"size": "85x55mm", "margin": 6},
        "layers": [{"name": "name", "text": _letter_names(guests) | {"size": 8}}],
        "sweep": guests.sweep,
    }


def _letter_names(guests: _GuestList) -> Keys:
    """Give the keys of a text layer that draws each row's name."""
    return {
        "template": " ".join(f"{{{name}}}" for name in guests.name_columns(_NEW_BLANK)),
        "font": _choose_font(guests.table.rows, guests.columns[_NEW_BLANK]),
    }


def _check_answered(guests: _GuestList, blanks: list[str]) -> None:
    if blanks:
        what = "holds the names" if blanks[0] == _NEW_BLANK else f"is {blanks[0]}"
        raise InputError(f"which column of {guests.file} {what}? Tick it in the table.")


def _add_guests(source: Source, guests: _GuestList, choice: _Choice) -> tuple[Source, str]:
    """Fill the sheet's blanks from the list. If it has none, add lettering for the names."""
    _check_answered(guests, guests.unanswered)
    raw, name = source.read_raw(), choice.layer
    recipe = raw.validate()
    edits = [Edit(path=["sweep"], value=guests.sweep | _list_other_sweeps(raw))]
    if _NEW_BLANK not in guests.columns:
        edits += fill_blanks(raw, {blank: guests.name_columns(blank) for blank in guests.columns})
    elif guests.columns[_NEW_BLANK] and _replaces_words(raw, choice):
        index = [layer.name for layer in recipe.layers].index(name)
        template = _letter_names(guests)["template"]
        edits.append(Edit(path=["layers", index, "text", "template"], value=template))
    elif guests.columns[_NEW_BLANK]:
        layer = make_layer("text", None, recipe) | {"name": "name", "text": _letter_names(guests)}
        source, name = add_layer(source, layer)
    return edit_recipe(source, edits)[0], name


def _list_other_sweeps(raw: RawRecipe) -> Keys:
    """Give the keys that were swept along with the previous list, which the new one keeps."""
    swept, _ = split_sweep(raw.data["sweep"] if find_list(raw) else {})
    return {key: values for key, values in swept.items() if not is_rows(key)}


def _get_layer_words(raw: RawRecipe, layer: str) -> str:
    texts = (x.text for x in raw.validate().layers if x.name == layer and x.text and not x.hidden)
    return next((join_lines(text.lines) for text in texts), "")


def _replaces_words(raw: RawRecipe, choice: _Choice) -> bool:
    """Say whether the names take the place of the chosen layer's words."""
    if not (words := _get_layer_words(raw, choice.layer)):
        return False
    return len(words.split()) <= _WORDS_OF_A_NAME if choice.replaces is None else choice.replaces


# Showing the table.


def _read_sheet(source: Source) -> RawRecipe:
    """Read and check the recipe. A sheet without layers counts as having no keys at all."""
    with asking_to_mend():
        raw = source.read_raw() if read_documents(source.text, source.name) else RawRecipe({})
        if not raw.data.get("layers"):
            return RawRecipe({})
        raw.validate()
    return raw


def _complete_choice(choice: _Choice, raw: RawRecipe, file: str) -> _Choice:
    """If the recipe uses this list already, fill the open choices as the recipe has them."""
    present = find_list(raw)
    reading = present[1] if present and present[0] == file else Reading()
    kept = {"encoding": reading.encoding, "heading": reading.heading, "skip": sorted(reading.skip)}
    return choice.model_copy(update={k: x for k, x in kept.items() if getattr(choice, k) is None})


def _list_cells(guests: _GuestList) -> Keys:
    table = guests.table
    used = {place for places in guests.columns.values() for place in places}
    records = [*table.title, *([table.heading] if table.heading.line else []), *table.rows]
    places = sorted({place for record in table.title for place in record.cells} | {*guests.names})
    places = sorted({*places[:_MOST_COLUMNS], *used})

    def show(cell: str) -> str:
        return "?" if isinstance(cell, UnreadableCell) else cell[:_LONGEST_CELL]

    return {
        "columns": [
            {"place": k, "name": guests.names.get(k), "letter": name_by_letter(k).split()[-1]}
            for k in places
        ],
        "rows": [[x.line, *(show(x.cells.get(k, "")) for k in places)] for x in records],
        "headable": ROWS_TO_SEARCH,
    }


def _review_rows(source: Source, raw: RawRecipe, guests: _GuestList, choice: _Choice) -> Keys:
    """Say how many sheets the list gives, and what is wrong with any row.

    This makes the recipe and reads the list through it, so that the table and the edition agree.
    """
    review: Keys = {"sheets": 0, "notes": {}, "trouble": None}
    try:
        if raw.data:
            result, _ = _add_guests(source, guests, choice)
        else:
            result = source.with_text(write_yaml(_lay_out_cards(guests)))
        reading = replace(guests.reading, skip=frozenset())
        verdict = judge_list(guests.file, result.read_raw(), reading).verdict
        choice.skip = sorted(guests.reading.skip & set(verdict.faults))
        causes = {
            "lacking": _find_lacking(result, guests),
            "skipped": verdict.skipped,
            "fault": verdict.faults,
            "left-out": {line: verdict.faults[line] for line in choice.skip},
        }
        review["notes"] = {k: [kind, x] for kind, rows in causes.items() for k, x in rows.items()}
        review["sheets"] = len(verdict.rows)
        if len(choice.skip) == len(verdict.faults):
            result.make_job()
    except InputError as error:
        review["trouble"] = get_message(error)
    return review


def _find_lacking(source: Source, guests: _GuestList) -> dict[int, str]:
    """Give a message, by line, for the first rows with a letter that their font lacks."""
    places = {normalize_heading(name): place for place, name in guests.names.items()}
    lacking: dict[int, str] = {}
    for layer in source.read_recipe().layers:
        if layer.text and not layer.hidden:
            fields = map(normalize_heading, list_fields(join_lines(layer.text.template)))
            columns = [places[field] for field in fields if field in places]
            faults = _try_font(guests.table.rows, columns, layer.text.font, source.inputs)
            lacking.update(islice(faults, _MOST_LACKING))
    return lacking


def _list_encodings(content: bytes, file: str) -> dict[str, str]:
    """For a CSV file that is not Unicode, give a sample of it in each possible encoding."""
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


def _choose_font(rows: list[Record], columns: Collection[int]) -> str:
    """Give the finest font that has the letters of every name."""
    able = (x for x in _FONTS_FOR_NAMES if not any(_try_font(rows, columns, x, Inputs())))
    return next(able, _FONTS_FOR_NAMES[0])


def _try_font(
    rows: Iterable[Record], columns: Collection[int], font: str, inputs: Inputs
) -> Iterator[tuple[int, str]]:
    """Yield the line and the message of each row that the font cannot draw.

    For speed, only a row with a new letter is tried.
    """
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


# Reading the list, and guessing what the user has not chosen.


def _read_for_sheet(raw: RawRecipe, content: bytes, file: str, choice: _Choice) -> _GuestList:
    present = find_list(raw)
    is_in_use = bool(present and present[0] == file)
    return _read_guests(content, file, choice, list_blanks(raw) or [_NEW_BLANK], is_in_use)


def _read_guests(
    content: bytes, file: str, choice: _Choice, blanks: list[str], is_in_use: bool = False
) -> _GuestList:
    """Read a list, and match its columns to the blanks.

    `is_in_use` says that the blanks were written for this very list, so that they can name a column
    by its letter.
    """
    fields = {normalize_heading(field) for blank in blanks for field in list_fields(blank)}
    heading = choice.heading
    if heading is None:
        heading = _guess_heading(content, file, choice.encoding, fields)
    reading = Reading(choice.encoding, heading, frozenset(choice.skip or ()))
    table = _read_rows(content, file, reading)
    names = _name_columns(table)
    known = {normalize_heading(name_by_letter(k)): k for k in names} if is_in_use else {}
    if heading != NO_HEADING:
        known |= {normalize_heading(x): k for k, x in names.items() if x != name_by_letter(k)}
    columns, unmatched = {}, []
    for blank in blanks:
        asked = list(map(normalize_heading, list_fields(blank)))
        places = [known[field] for field in asked if field in known]
        if blank == _NEW_BLANK:
            places = [] if is_in_use else _guess_names(table, names)
        elif len(places) < len(asked):
            unmatched.append(blank)
            is_for_names = blank == blanks[0] and all(
                is_name_heading(x) or x.startswith("column ") for x in asked if x not in known
            )
            places = [*_guess_names(table, names), *places] if is_for_names else []
        chosen = choice.columns.get(blank, places)
        columns[blank] = [place for place in dict.fromkeys(chosen) if place in names]
    return _GuestList(file, reading, table, names, columns, unmatched)


def _read_rows(content: bytes, file: str, reading: Reading) -> Table:
    table = read_table(content, file, lambda _: HeadingFit.POSSIBLE, reading)
    if not table:
        raise InputError(f"{file} has no rows. Put the names in it, one to a row.")
    return table


def _guess_heading(content: bytes, file: str, encoding: str | None, fields: Collection[str]) -> int:
    """Find the line of the headings.

    In doubt, say that there is none: a card too many is noticed sooner than a guest too few.
    """

    def judge(cell: str) -> HeadingFit:
        is_wanted = is_name_heading(cell) or normalize_heading(cell) in fields
        return HeadingFit.WANTED if is_wanted else HeadingFit.NONE

    with suppress(InputError):
        if table := read_table(content, file, judge, Reading(encoding)):
            check_title(table, file, "")
            # In a first row such as Guest,1 the word is an unnamed guest, and no heading.
            others = [text for text in table.heading.cells.values() if not judge(text)]
            if not others or not all(map(_is_data, others)):
                return table.heading.line
    try:
        rows = _read_rows(content, file, Reading(encoding, NO_HEADING)).rows[:ROWS_TO_SEARCH]
    except InputError:  # A list of the greatest length is too long if its heading is a row.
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
    """Say whether a column holds mostly numbers or e-mail addresses."""
    cells = [row.cells[place] for row in rows if place in row.cells]
    return 2 * sum(map(_is_data, cells)) > len(cells)


def _name_columns(table: Table) -> dict[int, str]:
    """Name each column by its heading, or by its letter if a template could not use that."""
    headings = table.heading.cells
    counts = Counter(map(normalize_heading, headings.values()))

    def name(place: int) -> str:
        text = " ".join(headings.get(place, "").split())
        is_plain = text and not re.search(r"[{}:]", text) and not starts_as_key(text)
        return text if is_plain and counts[normalize_heading(text)] == 1 else name_by_letter(place)

    places = {place for row in (table.heading, *table.rows) for place in row.cells}
    return {place: name(place) for place in sorted(places)}


def _guess_names(table: Table, names: dict[int, str]) -> list[int]:
    """Find the columns of the names by their headings, or else take the first column of words."""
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
