"""Read a sweep's `rows`: values that move in step, typed in the recipe or kept in a file."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from plotkit.errors import InputError, Subject, blame_key, quote, say
from plotkit.files.kinds import is_workbook
from plotkit.files.lists.tables import (
    MAX_BYTES,
    ROWS_TO_SEARCH,
    HeadingFit,
    Reading,
    name_by_letter,
    read_table,
)
from plotkit.recipe.dotted import read_value, resolve_key
from plotkit.recipe.fields import list_fields, normalize_heading
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.saved_lists import RowVerdicts, SavedList, describe_rows, is_name_heading
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import locate_text
from plotkit.recipe.schema.values import PATH

#: A row has a cell for each column. Where that is None, the recipe's own value stays.
Row = dict[str, Any]
_KEYS = {*Recipe.model_fields, "optimise"} - {"sweep", "version"}
_MOST_NAMED = 20
# If this many of a column's first cells suit the key that heads it, it is meant as that key.
_CELLS_TRIED = 20


@dataclass(frozen=True)
class Rows:
    rows: tuple[Row, ...] = ({},)
    #: The columns that are dotted keys. The others are words for templates.
    keys: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class JudgedList(NamedTuple):
    """A saved list, as a recipe reads it."""

    #: The name of each column, by its place.
    headings: dict[int, str]
    heading_line: int
    #: The headings of the columns that the recipe uses.
    used: dict[int, str]
    verdict: RowVerdicts
    #: The rows that get a sheet, with each cell as text.
    rows: tuple[Row, ...]


def read_rows(given: Any, raw: RawRecipe, reading: Reading) -> Rows:
    """Read the value of `rows`, which is a list of rows or the name of a file."""
    is_typed = isinstance(given, list | tuple)
    source = "the list" if is_typed else PATH.parse(given)
    table = (
        _read_typed_rows(given, raw, _collect_fields(raw))
        if is_typed
        else _read_saved_rows(source, raw, reading)
    )
    if not table.rows:
        raise InputError(f"{source} has no rows. Add some, or remove the key.")
    return table


def _read_typed_rows(
    given: list[Any] | tuple[Any, ...], raw: RawRecipe, fields: frozenset[str]
) -> Rows:
    columns: dict[str, None] = {}
    for index, row in enumerate(given):
        with blame_key(index):
            if not isinstance(row, dict) or not row:
                raise InputError("expected keys with values, such as {guest: Ada, seed: 3}.")
            for column in (column for column in row if column not in columns):
                if not _is_key(str(column), raw) and normalize_heading(str(column)) not in fields:
                    raise InputError(
                        f"{quote(column)} is not a key of the recipe, and no `template` has "
                        f"{{{column}}}. Correct it, or use it in a template."
                    )
            columns |= dict.fromkeys(row)
    rows = tuple({str(column): row.get(column) for column in columns} for row in given)
    return Rows(rows, tuple(filter(starts_as_key, map(str, columns))))


def judge_list(name: str, raw: RawRecipe, reading: Reading) -> JudgedList:
    """Read a saved list and decide what becomes of each row, without refusing a faulty one."""
    content = raw.inputs.read_content(name, MAX_BYTES)
    return _judge_content(content, str(name), reading, _collect_fields(raw), _has_only_fields(raw))


@lru_cache(maxsize=2)  # The preview asks several times at every edit.
def _judge_content(
    content: bytes, name: str, reading: Reading, fields: frozenset[str], needs_words: bool
) -> JudgedList:
    def judge(cell: str) -> HeadingFit:
        if normalize_heading(cell) in fields:
            return HeadingFit.WANTED
        return HeadingFit.POSSIBLE if starts_as_key(cell) else HeadingFit.NONE

    table = read_table(content, name, judge, reading)
    headings = table.heading.cells if table else {}
    # A template may also name a column by its letter, as in {column B}.
    if table and any(field.startswith("column ") for field in fields):
        wanted = fields - set(map(normalize_heading, headings.values()))
        places = {place for row in table.rows for place in row.cells}
        letters = {k: x for k in places if normalize_heading(x := name_by_letter(k)) in wanted}
        headings = dict(sorted((headings | letters).items()))
        table = replace(table, heading=table.heading._replace(cells=headings))
    used = {place: str(column) for place, column in headings.items() if judge(column)}
    if not table or not used:
        part = f"The first sheet of {name}" if is_workbook(content) else name
        place = (
            f"Its columns are: {_join_some(list(headings.values()))}."
            if headings
            else f"The headings must be in the first {ROWS_TO_SEARCH} rows."
        )
        raise InputError(
            f"{part} has no column that this recipe uses. Put a column's heading in a text's "
            "`template`, as in {guest}, or head a column with a key of the recipe, such as seed. "
            + place
        )
    counts = Counter(map(normalize_heading, used.values()))
    for column in used.values():
        if counts[normalize_heading(column)] > 1:
            where = f"{name}:{table.heading.line}"
            raise InputError(f"{where}: two columns are named {column!r}. Rename one.")
    keys = {place for place, column in used.items() if starts_as_key(column)}
    verdict = SavedList(table, name, used.keys() - keys, keys).judge_rows(needs_words, reading)
    rows = tuple(
        {
            column: locate_text(text, f"{name}:{row.line}")
            if (text := row.cells.get(place))
            else None
            for place, column in used.items()
        }
        for row in verdict.rows
    )
    return JudgedList(headings, table.heading.line, used, verdict, rows)


def _read_saved_rows(name: str, raw: RawRecipe, reading: Reading) -> Rows:
    headings, line, used, verdict, rows = judge_list(name, raw, reading)
    keys = {place: column for place, column in used.items() if starts_as_key(column)}
    in_yaml = [column for column in keys.values() if _holds_yaml(column, raw, f"{name}:{line}")]
    _check_name_field(list(headings.values()), raw, name)
    if verdict.faults:
        these = "these rows" if len(verdict.faults) > 1 else "this row"
        raise InputError(f"{describe_rows(name, verdict.faults)} Correct or delete {these}.")
    if in_yaml:
        rows = tuple(
            row | {x: read_value(str(row[x]), row[x].origin) for x in in_yaml if row[x]}
            for row in rows
        )
    for column in keys.values():
        if "." not in column:
            _check_meant_as_key(column, rows, raw)
    unused = [column for place, column in headings.items() if place not in used]
    return Rows(rows, tuple(keys.values()), (*verdict.warnings, *_warn_of_unused(unused, name)))


def _check_name_field(columns: list[str], raw: RawRecipe, source: str) -> None:
    """Refuse {name} if no column has names, since each guest would get the recipe's own name."""
    drawn = {
        field for template in _list_shown_templates(raw) for field in _list_plain_fields(template)
    }
    words = [column for column in columns if not starts_as_key(column)]
    has_names = any(normalize_heading(x) in drawn and is_name_heading(x) for x in words)
    if "name" in drawn and words and not has_names:
        likely = next(filter(is_name_heading, words), words[0])
        raise InputError(
            f"{source} has no column called Name, so {{name}} would give every sheet the recipe's "
            f"own name. Its columns are: {_join_some(words)}. Write one of those in the "
            f"`template`, as in {{{likely}}}."
        )


def _join_some(columns: list[str]) -> str:
    more = ", and more" if len(columns) > _MOST_NAMED else ""
    return ", ".join(" ".join(column.split()) for column in columns[:_MOST_NAMED]) + more


def _warn_of_unused(columns: list[str], source: str) -> Iterator[str]:
    if columns:
        yield say(
            "{}{}: nothing in the recipe uses these columns: {}. To draw one, put {{{}}} in a "
            "text's {template}.",
            Subject(key=("layers", 0, "text")),
            source,
            _join_some(columns),
            _join_some(columns[:1]),
        )


def _check_meant_as_key(column: str, rows: tuple[Row, ...], raw: RawRecipe) -> None:
    """Refuse a column such as Budget or Page, whose heading is a recipe's key only by chance."""
    cells = (row[column] for row in rows if isinstance(row[column], str))
    for cell in islice(cells, _CELLS_TRIED):
        try:
            raw.set(locate_text(column, cell.origin), cell).validate()
        except InputError as error:
            if str(error).startswith(f"{cell.origin}:"):
                raise InputError(say("{} {}", error, _advise_renaming(column))) from None


def _advise_renaming(column: str) -> str:
    return (
        f"The heading {quote(column)} is read as a key of the recipe. If it means something "
        "else, rename the column."
    )


def _holds_yaml(key: str, raw: RawRecipe, where: str) -> bool:
    """Say whether a column's cells are read as YAML. Words are not: their quotes are drawn."""
    try:
        places = resolve_key(raw.data, key)
    except InputError as error:
        raise InputError(say("{}: {} {}", where, error, _advise_renaming(key))) from None
    return not any(x.name == "text" or (x.value and x.value.kind == "text") for _, x in places)


def _is_key(column: str, raw: RawRecipe) -> bool:
    """Say whether a column sets a key. Refuse one that only starts as a key, as a likely typo."""
    return starts_as_key(column) and bool(resolve_key(raw.data, column))


def starts_as_key(column: str) -> bool:
    """Say whether a heading, up to any dot, is a key at the top of a recipe."""
    return column.partition(".")[0].strip().lower() in _KEYS


def _list_shown_templates(raw: RawRecipe) -> list[str]:
    """List the template of each layer that is shown, which is empty if it has none."""
    shown = (layer for layer in raw.data.get("layers", []) if not layer.get("hidden"))
    return [join_lines(layer.get("text", {}).get("template")) for layer in shown]


def _has_only_fields(raw: RawRecipe) -> bool:
    """Say whether a row without words would leave the sheet bare."""
    only_fields = re.compile(r"(\s|\{(?!index|count|seed)[^{}]*\})+")
    return all(map(only_fields.fullmatch, _list_shown_templates(raw)))


def join_lines(words: Any) -> str:
    """Join the unchecked value of `lines` or `template`."""
    return "\n".join(map(str, words if isinstance(words, list | tuple) else [words or ""]))


def _collect_fields(raw: RawRecipe) -> frozenset[str]:
    """Collect the fields of the recipe's templates and of its output's name."""
    texts = [layer.get("text", {}).get("template") for layer in raw.data.get("layers", [])]
    texts.append(raw.data.get("output", {}).get("name"))
    return frozenset(field for text in texts for field in _list_plain_fields(join_lines(text)))


def _list_plain_fields(template: str) -> list[str]:
    return list(map(normalize_heading, list_fields(template)))
