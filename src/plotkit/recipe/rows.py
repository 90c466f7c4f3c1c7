"""A sweep's `rows`: values that move in step, typed in the recipe or kept in a file."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from plotkit.errors import InputError, quote, under
from plotkit.files.tables import MAX_BYTES, ROWS_TO_SEARCH, HeadingFit, read_table
from plotkit.files.workbooks import is_workbook
from plotkit.recipe.dotted import resolve
from plotkit.recipe.fields import FIELD, column_name
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.saved_lists import SavedList
from plotkit.recipe.schema.located import located
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.values import PATH
from plotkit.recipe.typed import read_value

#: A cell for each column. None leaves the recipe's own value.
Row = dict[str, Any]
_KEYS = {*Recipe.model_fields, "optimise"} - {"sweep", "version"}
_MOST_IDLE_NAMED = 20
# A column whose first few values suit its key is meant as that key.
_CELLS_TRIED = 20


@dataclass(frozen=True)
class Rows:
    rows: tuple[Row, ...] = ({},)
    #: The columns that are dotted keys. The others are words for templates.
    keys: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_rows(given: Any, raw: RawRecipe, encoding: str | None) -> Rows:
    fields = {column_name(name) for name in _fields(raw)}
    is_typed = isinstance(given, list | tuple)
    source = "the list" if is_typed else PATH.parse(given)
    table = _typed(given, raw, fields) if is_typed else _saved(source, raw, fields, encoding)
    if not table.rows:
        raise InputError(f"{source} has no rows. Add some, or remove the key.")
    return table


def _typed(given: list[Any] | tuple[Any, ...], raw: RawRecipe, fields: set[str]) -> Rows:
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
    return Rows(rows, tuple(filter(_starts_as_key, map(str, columns))))


def _saved(name: str, raw: RawRecipe, fields: set[str], encoding: str | None) -> Rows:
    def judge(cell: str) -> HeadingFit:
        if column_name(cell) in fields:
            return HeadingFit.WANTED
        return HeadingFit.POSSIBLE if _starts_as_key(cell) else HeadingFit.NONE

    content = raw.inputs.content(name, MAX_BYTES)
    table = read_table(content, name, judge, encoding)
    if table is None:
        part = f"The first sheet of {name}" if is_workbook(content) else name
        raise InputError(
            f"{part} has no column that this recipe uses. Put a column's heading in a text's "
            "`template`, as in {guest}, or head a column with a key of the recipe, such as seed. "
            f"The headings must be in the first {ROWS_TO_SEARCH} rows."
        )
    headings, where = table.heading.cells, f"{name}:{table.heading.line}"
    used = {place: str(column) for place, column in headings.items() if judge(column)}
    counts = Counter(map(column_name, used.values()))
    for column in used.values():
        if counts[column_name(column)] > 1:
            raise InputError(f"{where}: two columns are named {column!r}. Rename one.")
    keys = {place: column for place, column in used.items() if _starts_as_key(column)}
    is_yaml = {place: _holds_yaml(column, raw, where) for place, column in keys.items()}
    saved = SavedList(table, name, used.keys() - keys.keys(), keys.keys())
    rows = tuple(
        {
            column: _cell(row.cells.get(place), f"{name}:{row.line}", is_yaml.get(place, False))
            for place, column in used.items()
        }
        for row in saved.read_rows(_has_only_fields(raw))
    )
    for column in keys.values():
        if "." not in column:
            _check_meant_as_key(column, rows, raw)
    idle = [column for place, column in headings.items() if place not in used]
    return Rows(rows, tuple(keys.values()), (*saved.warnings, *_mention_idle(idle, name)))


def _mention_idle(columns: list[str], source: str) -> Iterator[str]:
    if columns:
        more = ", and more" if len(columns) > _MOST_IDLE_NAMED else ""
        names = [" ".join(column.split()) for column in columns[:_MOST_IDLE_NAMED]]
        yield (
            f"{source}: nothing in the recipe uses these columns: {', '.join(names)}{more}. To "
            f"draw one, put {{{names[0]}}} in a text's `template`."
        )


def _check_meant_as_key(column: str, rows: tuple[Row, ...], raw: RawRecipe) -> None:
    """A list may have a column such as Budget or Page for reasons of its own."""
    cells = (row[column] for row in rows if isinstance(row[column], str))
    for cell in islice(cells, _CELLS_TRIED):
        try:
            raw.set(located(column, cell.origin), cell).validate()
        except InputError as error:
            if str(error).startswith(f"{cell.origin}:"):
                raise InputError(f"{error} {_advise_renaming(column)}") from None


def _advise_renaming(column: str) -> str:
    return (
        f"The heading {quote(column)} is read as a key of the recipe. If it means something "
        "else, rename the column."
    )


def _cell(text: str | None, origin: str, is_yaml: bool) -> Any:
    if not text:
        return None
    return read_value(text, origin) if is_yaml else located(text, origin)


def _holds_yaml(key: str, raw: RawRecipe, where: str) -> bool:
    """Words are drawn as typed, quotes and brackets too."""
    try:
        places = resolve(raw.data, key)
    except InputError as error:
        raise InputError(f"{where}: {error} {_advise_renaming(key)}") from None
    return not any(x.name == "text" or (x.value and x.value.kind == "text") for _, x in places)


def _is_key(column: str, raw: RawRecipe) -> bool:
    """One that starts as a key must be one, or a slip of the hand would go unseen."""
    return _starts_as_key(column) and bool(resolve(raw.data, column))


def _starts_as_key(column: str) -> bool:
    return column.partition(".")[0].strip().lower() in _KEYS


def _has_only_fields(raw: RawRecipe) -> bool:
    """Say whether a row without words would leave the sheet bare."""
    shown = (layer for layer in raw.data.get("layers", []) if not layer.get("hidden"))
    templates = [_lines(layer.get("text", {}).get("template")) for layer in shown]
    return all(x and re.fullmatch(r"(\s|\{(?!index|count|seed)[^{}]*\})*", x) for x in templates)


def _lines(template: Any) -> str:
    return "\n".join(map(str, template if isinstance(template, list | tuple) else [template or ""]))


def _fields(raw: RawRecipe) -> Iterator[str]:
    texts = [layer.get("text", {}).get("template") for layer in raw.data.get("layers", [])]
    for text in (*texts, raw.data.get("output", {}).get("name")):
        yield from (field.partition(":")[0] for field in FIELD.findall(_lines(text)))
