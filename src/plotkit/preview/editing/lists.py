"""Making an edition of a list of names, and showing beforehand what becomes of each row."""

from dataclasses import replace
from typing import Any

from plotkit.errors import InputError, message_of
from plotkit.files.lists.cells import UnreadableCell
from plotkit.files.lists.tables import MAX_BYTES, ROWS_TO_SEARCH, Reading, name_by_letter
from plotkit.preview.editing.blanks import fill_blanks, find_list, list_blanks
from plotkit.preview.editing.controls import controlled, upgrade
from plotkit.preview.editing.list_choices import (
    NEW_BLANK,
    Choice,
    GuestList,
    choose_font,
    find_lacking,
    list_encodings,
    read_guests,
)
from plotkit.preview.editing.new_layers import new_layer
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit, refuse_broken, with_layer
from plotkit.recipe.fields import column_name, list_fields
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.rows import as_lines, judge_list
from plotkit.recipe.sweep import is_rows, split_sweep
from plotkit.recipe.yaml_text import read_documents, write_yaml

Keys = dict[str, Any]
_MOST_COLUMNS, _LONGEST_CELL = 100, 200
# More words than this are a message, and no stand-in for the names.
_WORDS_OF_A_NAME = 2


def make_place_cards(content: bytes, file: str, choice: Keys) -> Keys:
    """Give the keys of a new sheet that has a card for each row."""
    return _place_cards(read_guests(content, file, Choice.read(choice), [NEW_BLANK]))


def _place_cards(guests: GuestList) -> Keys:
    _check_answered(guests, [] if guests.columns[NEW_BLANK] else [NEW_BLANK])
    return {
        "page": {"size": "85x55mm", "margin": 6},
        "layers": [{"name": "name", "text": _letter_names(guests) | {"size": 8}}],
        "sweep": guests.sweep,
    }


def _letter_names(guests: GuestList) -> Keys:
    return {
        "template": " ".join(f"{{{name}}}" for name in guests.name_columns(NEW_BLANK)),
        "font": choose_font(guests.table.rows, guests.columns[NEW_BLANK]),
    }


def _check_answered(guests: GuestList, blanks: list[str]) -> None:
    if blanks:
        what = "holds the names" if blanks[0] == NEW_BLANK else f"is {blanks[0]}"
        raise InputError(f"which column of {guests.file} {what}? Tick it in the table.")


def with_list(source: Source, file: str, choice: Keys) -> tuple[str, str]:
    """Give the text with an edition of the list, and the name of the layer that has its names."""
    chosen = Choice.read(choice)
    content = source.inputs.content(file, MAX_BYTES)
    return _with_guests(source, _read_for(source.raw(), content, file, chosen), chosen)


def _read_for(raw: RawRecipe, content: bytes, file: str, choice: Choice) -> GuestList:
    present = find_list(raw)
    is_in_use = bool(present and present[0] == file)
    return read_guests(content, file, choice, list_blanks(raw) or [NEW_BLANK], is_in_use)


def _with_guests(source: Source, guests: GuestList, choice: Choice) -> tuple[str, str]:
    """Its columns fill the sheet's blanks. Without any, the names get lettering of their own."""
    _check_answered(guests, guests.unanswered)
    raw, text, name = source.raw(), source.text, choice.layer
    recipe = raw.validate()
    edits = [Edit(path=["sweep"], value=guests.sweep | _list_other_sweeps(raw))]
    if NEW_BLANK not in guests.columns:
        edits += fill_blanks(raw, {blank: guests.name_columns(blank) for blank in guests.columns})
    elif guests.columns[NEW_BLANK] and _replaces(raw, choice):
        index = [layer.name for layer in recipe.layers].index(name)
        template = _letter_names(guests)["template"]
        edits.append(Edit(path=["layers", index, "text", "template"], value=template))
    elif guests.columns[NEW_BLANK]:
        layer = new_layer("text", None, recipe) | {"name": "name", "text": _letter_names(guests)}
        text, name = with_layer(text, layer, source.name, source.inputs)
    return controlled(source.with_text(text), edits)[0], name


def _list_other_sweeps(raw: RawRecipe) -> Keys:
    """A list that takes another's place keeps whatever was swept along with that."""
    swept, _ = split_sweep(raw.data["sweep"] if find_list(raw) else {})
    return {key: values for key, values in swept.items() if not is_rows(key)}


def _words_of(raw: RawRecipe, layer: str) -> str:
    texts = (x.text for x in raw.validate().layers if x.name == layer and x.text and not x.hidden)
    return next((as_lines(text.lines) for text in texts), "")


def _replaces(raw: RawRecipe, choice: Choice) -> bool:
    if not (words := _words_of(raw, choice.layer)):
        return False
    return len(words.split()) <= _WORDS_OF_A_NAME if choice.replaces is None else choice.replaces


def show_table(source: Source, file: str, choice: Keys) -> Keys:
    """Give a list's rows for the page to show, read as `choice` says, and the whole choice."""
    source = upgrade(source)
    raw = _read_sheet(source)
    content = source.inputs.content(file, MAX_BYTES)
    encodings = list_encodings(content, file)
    chosen = _as_in_recipe(Choice.read(choice), raw, file)
    if not encodings:
        chosen.encoding = None
    is_unread = bool(encodings) and not chosen.encoding
    if is_unread:  # Until the user says which letters they are, each is shown as a gap.
        content = content.decode("ascii", "replace").encode()
    guests = _read_for(raw, content, file, chosen)
    chosen = chosen.model_copy(
        update={
            "heading": guests.reading.heading,
            "columns": guests.columns,
            "replaces": _replaces(raw, chosen) if raw.data else False,
        }
    )
    review = {} if is_unread or guests.unanswered else _review(source, raw, guests, chosen)
    has_choice = raw.data and NEW_BLANK in guests.columns
    return {
        "choice": chosen.model_dump(),
        "encodings": encodings,
        "blanks": list(guests.columns),
        "unmatched": guests.unmatched,
        "unanswered": guests.unanswered,
        "words": _words_of(raw, chosen.layer) if has_choice else "",
        **_list_cells(guests),
        "review": review or None,
    }


def _read_sheet(source: Source) -> RawRecipe:
    """An empty sheet has no keys."""
    try:
        raw = source.raw() if read_documents(source.text, source.name) else RawRecipe({})
        if not raw.data.get("layers"):
            return RawRecipe({})
        raw.validate()
    except InputError as error:
        raise refuse_broken(error) from None
    return raw


def _as_in_recipe(choice: Choice, raw: RawRecipe, file: str) -> Choice:
    """The edition's own list opens as the recipe reads it."""
    present = find_list(raw)
    reading = present[1] if present and present[0] == file else Reading()
    kept = {"encoding": reading.encoding, "heading": reading.heading, "skip": sorted(reading.skip)}
    return choice.model_copy(update={k: x for k, x in kept.items() if getattr(choice, k) is None})


def _list_cells(guests: GuestList) -> Keys:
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


def _review(source: Source, raw: RawRecipe, guests: GuestList, choice: Choice) -> Keys:
    """Read the list as the recipe that it makes will, so that the two cannot disagree."""
    review: Keys = {"sheets": 0, "notes": {}, "trouble": None}
    try:
        if raw.data:
            text, _ = _with_guests(source, guests, choice)
        else:
            text = write_yaml(_place_cards(guests))
        result = source.with_text(text)
        reading = replace(guests.reading, skip=frozenset())
        verdict = judge_list(guests.file, result.raw(), reading).verdict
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
            result.job()
    except InputError as error:
        review["trouble"] = message_of(error)
    return review


def _find_lacking(source: Source, guests: GuestList) -> dict[int, str]:
    places = {column_name(name): place for place, name in guests.names.items()}
    lacking: dict[int, str] = {}
    for layer in source.raw().validate().layers:
        if layer.text and not layer.hidden:
            fields = map(column_name, list_fields(as_lines(layer.text.template)))
            columns = [places[field] for field in fields if field in places]
            lacking |= find_lacking(guests.table.rows, columns, layer.text.font, source.inputs)
    return lacking
