"""A sweep's `rows`: values that move in step, typed in the recipe or kept in a file."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from plotkit.errors import InputError, Subject, quote, say, under
from plotkit.files.lists.tables import (
    MAX_BYTES,
    ROWS_TO_SEARCH,
    HeadingFit,
    Reading,
    name_by_letter,
    read_table,
)
from plotkit.files.lists.workbooks import is_workbook
from plotkit.recipe.dotted import resolve
from plotkit.recipe.fields import column_name, list_fields
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.saved_lists import RowVerdicts, SavedList, is_name_heading, name_rows
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import located
from plotkit.recipe.schema.values import PATH
from plotkit.recipe.typed import read_value

#: A cell for each column. None leaves the recipe's own value.
Row = dict[str, Any]
_KEYS = {*Recipe.model_fields, "optimise"} - {"sweep", "version"}
_MOST_NAMED = 20
# A column whose first few values suit its key is meant as that key.
_CELLS_TRIED = 20


@dataclass(frozen=True)
class Rows:
    rows: tuple[Row, ...] = ({},)
    #: The columns that are dotted keys. The others are words for templates.
    keys: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class Judged(NamedTuple):
    """A saved list, as a recipe reads it."""

    #: The name of each column, by its place.
    headings: dict[int, str]
    heading_line: int
    #: Those of them that the recipe uses.
    used: dict[int, str]
    verdict: RowVerdicts
    #: The rows that get a sheet, with each cell as text.
    rows: tuple[Row, ...]


def read_rows(given: Any, raw: RawRecipe, reading: Reading) -> Rows:
    is_typed = isinstance(given, list | tuple)
    source = "the list" if is_typed else PATH.parse(given)
    table = _typed(given, raw, _fields(raw)) if is_typed else _saved(source, raw, reading)
    if not table.rows:
        raise InputError(f"{source} has no rows. Add some, or remove the key.")
    return table


def _typed(given: list[Any] | tuple[Any, ...], raw: RawRecipe, fields: frozenset[str]) -> Rows:
    columns: dict[str, None] = {}
    for index, row in enumerate(given):
        with under(index):
            if not isinstance(row, dict) or not row:
                raise InputError("expected keys with values, such as {guest: Ada, seed: 3}.")
            for column in (column for column in row if column not in columns):
                if not _is_key(str(column), raw) and column_name(str(column)) not in fields:
                    raise InputError(
                        f"{quote(column)} is not a key of the recipe, and no `template` has "
                        f"{{{column}}}. Correct it, or use it in a template."
                    )
            columns |= dict.fromkeys(row)
    rows = tuple({str(column): row.get(column) for column in columns} for row in given)
    return Rows(rows, tuple(filter(starts_as_key, map(str, columns))))


def judge_list(name: str, raw: RawRecipe, reading: Reading) -> Judged:
    content = raw.inputs.content(name, MAX_BYTES)
    return _judge(content, str(name), reading, _fields(raw), _has_only_fields(raw))


@lru_cache(maxsize=2)  # The preview asks several times at every edit.
def _judge(
    content: bytes, name: str, reading: Reading, fields: frozenset[str], needs_words: bool
) -> Judged:
    def judge(cell: str) -> HeadingFit:
        if column_name(cell) in fields:
            return HeadingFit.WANTED
        return HeadingFit.POSSIBLE if starts_as_key(cell) else HeadingFit.NONE

    table = read_table(content, name, judge, reading)
    headings = table.heading.cells if table else {}
    if table and any(field.startswith("column ") for field in fields):
        wanted = fields - set(map(column_name, headings.values()))
        places = {place for row in table.rows for place in row.cells}
        letters = {k: x for k in places if column_name(x := name_by_letter(k)) in wanted}
        headings = dict(sorted((headings | letters).items()))
        table = replace(table, heading=table.heading._replace(cells=headings))
    used = {place: str(column) for place, column in headings.items() if judge(column)}
    if not table or not used:
        part = f"The first sheet of {name}" if is_workbook(content) else name
        place = (
            f"Its columns are: {_list_some(list(headings.values()))}."
            if headings
            else f"The headings must be in the first {ROWS_TO_SEARCH} rows."
        )
        raise InputError(
            f"{part} has no column that this recipe uses. Put a column's heading in a text's "
            "`template`, as in {guest}, or head a column with a key of the recipe, such as seed. "
            + place
        )
    counts = Counter(map(column_name, used.values()))
    for column in used.values():
        if counts[column_name(column)] > 1:
            where = f"{name}:{table.heading.line}"
            raise InputError(f"{where}: two columns are named {column!r}. Rename one.")
    keys = {place for place, column in used.items() if starts_as_key(column)}
    verdict = SavedList(table, name, used.keys() - keys, keys).judge_rows(needs_words, reading)
    rows = tuple(
        {
            column: located(text, f"{name}:{row.line}") if (text := row.cells.get(place)) else None
            for place, column in used.items()
        }
        for row in verdict.rows
    )
    return Judged(headings, table.heading.line, used, verdict, rows)


def _saved(name: str, raw: RawRecipe, reading: Reading) -> Rows:
    headings, line, used, verdict, rows = judge_list(name, raw, reading)
    keys = {place: column for place, column in used.items() if starts_as_key(column)}
    in_yaml = [column for column in keys.values() if _holds_yaml(column, raw, f"{name}:{line}")]
    _check_name(list(headings.values()), raw, name)
    if verdict.faults:
        these = "these rows" if len(verdict.faults) > 1 else "this row"
        raise InputError(f"{name_rows(name, verdict.faults)} Correct or delete {these}.")
    if in_yaml:
        rows = tuple(
            row | {x: read_value(str(row[x]), row[x].origin) for x in in_yaml if row[x]}
            for row in rows
        )
    for column in keys.values():
        if "." not in column:
            _check_meant_as_key(column, rows, raw)
    idle = [column for place, column in headings.items() if place not in used]
    return Rows(rows, tuple(keys.values()), (*verdict.warnings, *_mention_idle(idle, name)))


def _check_name(columns: list[str], raw: RawRecipe, source: str) -> None:
    """Without a column of that name, {name} is the recipe's own, which no guest must get."""
    drawn = {field for template in _list_shown(raw) for field in _fields_in(template)}
    words = [column for column in columns if not starts_as_key(column)]
    has_names = any(column_name(x) in drawn and is_name_heading(x) for x in words)
    if "name" in drawn and words and not has_names:
        likely = next(filter(is_name_heading, words), words[0])
        raise InputError(
            f"{source} has no column called Name, so {{name}} would give every sheet the recipe's "
            f"own name. Its columns are: {_list_some(words)}. Write one of those in the "
            f"`template`, as in {{{likely}}}."
        )


def _list_some(columns: list[str]) -> str:
    more = ", and more" if len(columns) > _MOST_NAMED else ""
    return ", ".join(" ".join(column.split()) for column in columns[:_MOST_NAMED]) + more


def _mention_idle(columns: list[str], source: str) -> Iterator[str]:
    if columns:
        yield say(
            "{}{}: nothing in the recipe uses these columns: {}. To draw one, put {{{}}} in a "
            "text's {template}.",
            Subject(key=("layers", 0, "text")),
            source,
            _list_some(columns),
            _list_some(columns[:1]),
        )


def _check_meant_as_key(column: str, rows: tuple[Row, ...], raw: RawRecipe) -> None:
    """A list may have a column such as Budget or Page for reasons of its own."""
    cells = (row[column] for row in rows if isinstance(row[column], str))
    for cell in islice(cells, _CELLS_TRIED):
        try:
            raw.set(located(column, cell.origin), cell).validate()
        except InputError as error:
            if str(error).startswith(f"{cell.origin}:"):
                raise InputError(say("{} {}", error, _advise_renaming(column))) from None


def _advise_renaming(column: str) -> str:
    return (
        f"The heading {quote(column)} is read as a key of the recipe. If it means something "
        "else, rename the column."
    )


def _holds_yaml(key: str, raw: RawRecipe, where: str) -> bool:
    """Words are drawn as typed, quotes and brackets too."""
    try:
        places = resolve(raw.data, key)
    except InputError as error:
        raise InputError(say("{}: {} {}", where, error, _advise_renaming(key))) from None
    return not any(x.name == "text" or (x.value and x.value.kind == "text") for _, x in places)


def _is_key(column: str, raw: RawRecipe) -> bool:
    """One that starts as a key must be one, or a slip of the hand would go unseen."""
    return starts_as_key(column) and bool(resolve(raw.data, column))


def starts_as_key(column: str) -> bool:
    return column.partition(".")[0].strip().lower() in _KEYS


def _list_shown(raw: RawRecipe) -> list[str]:
    """Give the template of each layer that is shown, which is empty if it has none."""
    shown = (layer for layer in raw.data.get("layers", []) if not layer.get("hidden"))
    return [as_lines(layer.get("text", {}).get("template")) for layer in shown]


def _has_only_fields(raw: RawRecipe) -> bool:
    """Say whether a row without words would leave the sheet bare."""
    only_fields = re.compile(r"(\s|\{(?!index|count|seed)[^{}]*\})+")
    return all(map(only_fields.fullmatch, _list_shown(raw)))


def as_lines(words: Any) -> str:
    """Join the unchecked value of `lines` or `template`."""
    return "\n".join(map(str, words if isinstance(words, list | tuple) else [words or ""]))


def _fields(raw: RawRecipe) -> frozenset[str]:
    texts = [layer.get("text", {}).get("template") for layer in raw.data.get("layers", [])]
    texts.append(raw.data.get("output", {}).get("name"))
    return frozenset(field for text in texts for field in _fields_in(as_lines(text)))


def _fields_in(template: str) -> list[str]:
    return list(map(column_name, list_fields(template)))
