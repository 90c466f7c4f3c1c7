"""A sweep's `rows`: values that move in step, typed in the recipe or kept in a CSV file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from plotkit.errors import InputError, quote, under
from plotkit.files.kinds import refuse_other_kind
from plotkit.files.tables import MAX_BYTES
from plotkit.recipe.dotted import resolve
from plotkit.recipe.fields import FIELD, column_name
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.saved_lists import read_list
from plotkit.recipe.schema.located import located
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import canonical_key
from plotkit.recipe.schema.values import PATH
from plotkit.recipe.typed import read_value

#: A cell for each column. None leaves the recipe's own value.
Row = dict[str, Any]
_TOTAL = re.compile(r"(?i)(grand )?(total|sum):?")


@dataclass(frozen=True)
class Rows:
    rows: tuple[Row, ...] = ({},)
    #: The columns that are dotted keys. The others are words for templates.
    keys: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_rows(given: Any, raw: RawRecipe, encoding: str | None) -> Rows:
    fields = {column_name(name) for name in _fields(raw)}
    warnings: list[str] = []
    if isinstance(given, list | tuple):
        rows = _typed(given, raw, fields)
        source = ""
    else:
        source = PATH.parse(given)
        rows, warnings = _saved(source, raw, fields, encoding)
    if not rows:
        raise InputError(f"{source or 'the list'} has no rows. Add some, or remove the key.")
    keys = tuple(column for column in rows[0] if _is_key(column, raw))
    idle = [c for c in rows[0] if c not in keys and column_name(c) not in fields]
    if idle:
        warnings.append(
            f"{source}: nothing in the recipe uses these columns: {', '.join(idle)}. To draw one, "
            f"put {{{idle[0]}}} in a text's `template`."
        )
    if source and any(_TOTAL.fullmatch(str(cell)) for cell in rows[-1].values()):
        warnings.append(
            f"{source}: the last row looks like a total. It gets a sheet unless removed."
        )
    used = tuple({c: cell for c, cell in row.items() if c not in idle} for row in rows)
    return Rows(used, keys, tuple(warnings))


def _typed(given: list[Any] | tuple[Any, ...], raw: RawRecipe, fields: set[str]) -> list[Row]:
    columns: dict[str, None] = {}
    for index, row in enumerate(given):
        with under(index):
            if not isinstance(row, dict) or not row:
                raise InputError("expected keys with values, such as {guest: Ada, seed: 3}.")
            for column in row.keys() - columns.keys():
                if not _is_key(str(column), raw) and column_name(str(column)) not in fields:
                    raise InputError(
                        f"{quote(column)} is not a key of the recipe, and no `template` has "
                        f"{{{column}}}. Correct it, or use it in a template."
                    )
            columns |= dict.fromkeys(row)
    return [{str(column): row.get(column) for column in columns} for row in given]


def _saved(
    name: str, raw: RawRecipe, fields: set[str], encoding: str | None
) -> tuple[list[Row], list[str]]:
    """The rows, and warnings."""
    path = raw.inputs.path(name)
    content = raw.inputs.content(name, MAX_BYTES)
    if path.suffix.lower() in (".yaml", ".yml", ".svg", ".pdf", ".png", ".jpg", ".jpeg"):
        refuse_other_kind(path, content, "a CSV file")
    table, warnings = read_list(
        content, name, lambda x: column_name(x) in fields or _starts_as_key(x), encoding
    )
    if table is None:
        raise InputError(
            f"{name} has no column that this recipe uses. Put a column's heading in a text's "
            "`template`, as in {guest}, or head a column with a key of the recipe, such as seed."
        )
    where = f"{name}:{table.line}"
    names = [column_name(column) for column in table.columns]
    for column in table.columns:
        if names.count(column_name(column)) > 1:
            raise InputError(f"{where}: two columns are named {column!r}. Rename one.")
    try:
        is_yaml = {column: _holds_yaml(column, raw) for column in table.columns}
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    rows = [
        {
            column: _cell(text, f"{name}:{line}", is_yaml[column])
            for column, text in zip(table.columns, cells, strict=True)
        }
        for line, cells in table.rows
    ]
    return rows, warnings


def _cell(text: str, origin: str, is_yaml: bool) -> Any:
    if not text:
        return None
    return read_value(text, origin) if is_yaml else located(text, origin)


def _holds_yaml(column: str, raw: RawRecipe) -> bool:
    """Words are drawn as typed, quotes and brackets too."""
    if not _is_key(column, raw):
        return False
    _, parameter = resolve(raw.data, column)[0]
    holds_words = parameter.value and parameter.value.kind == "text"
    return not (holds_words or parameter.name == "text")


def _is_key(column: str, raw: RawRecipe) -> bool:
    """One that starts as a key must be one, or a slip of the hand would go unseen."""
    return _starts_as_key(column) and bool(resolve(raw.data, column))


def _starts_as_key(column: str) -> bool:
    try:
        return canonical_key(Recipe, column.partition(".")[0]) not in ("sweep", "version")
    except InputError:
        return False


def _fields(raw: RawRecipe) -> Iterator[str]:
    texts = [layer.get("text", {}).get("template") for layer in raw.data.get("layers", [])]
    for text in (*texts, raw.data.get("output", {}).get("name")):
        for line in text if isinstance(text, list | tuple) else [text]:
            yield from (field.partition(":")[0] for field in FIELD.findall(str(line)))
