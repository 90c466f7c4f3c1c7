"""Turn a recipe with a `sweep` into the recipes of its many sheets.

Each swept key is an axis with a list of values, and `rows` adds a table whose cells move in step.
There is a sheet for every combination of a row with one value from each axis.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from plotkit.errors import InputError, KeyPath, blame_key
from plotkit.files.inputs import find_codec
from plotkit.files.lists.tables import MAX_ROWS, NO_HEADING, Reading
from plotkit.files.names import split_entry
from plotkit.recipe.dotted import resolve_key
from plotkit.recipe.fields import Edition, Fields, format_value
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.rows import Rows, read_rows
from plotkit.recipe.schema.grid import expand_axis
from plotkit.recipe.schema.parsing import read_integer, read_word
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import copy_origin
from plotkit.recipe.schema.values import SWEEP

MAX_SHEETS = MAX_ROWS
# A slash alone makes no path: AC/DC and 14/06/2025 have them too.
_PATH = re.compile(r"""(?i)^["']?(/|~|\.\.?/|[a-z]:/|file:)|\\|\.[a-z]\w{1,4}["']?$""")


@dataclass(frozen=True)
class Sweep:
    """The sheets of one recipe. Without a `sweep`, there is just one."""

    base: RawRecipe
    axes: dict[str, list[Any]]
    table: Rows = field(default_factory=Rows)

    def __len__(self) -> int:
        return len(self.table.rows) * math.prod(map(len, self.axes.values()))

    def __iter__(self) -> Iterator[RawRecipe]:
        """Yield every combination, row by row, with the last key changing fastest."""
        rows = range(len(self.table.rows))
        for index, (row, *values) in enumerate(product(rows, *self.axes.values()), 1):
            yield self._make_sheet(index, row, values)

    def pick_sheet(self, place: int) -> RawRecipe:
        """Return the sheet at this place, counted from 0, without making those before it."""
        values, rest = [], place
        for axis in reversed(self.axes.values()):
            rest, index = divmod(rest, len(axis))
            values.append(axis[index])
        return self._make_sheet(place + 1, rest, values[::-1])

    @property
    def is_swept(self) -> bool:
        return bool(self.axes or self.table.rows[0])

    def check_values(self) -> None:
        """Catch most bad values quickly: try short lists first, and the last values of each."""
        first = next(iter(self))
        first.validate()
        for key, values in sorted(self.axes.items(), key=lambda axis: len(axis[1])):
            for value in values[:-100:-1]:
                first.set(key, value).validate()

    def _make_sheet(self, index: int, row_index: int, values: list[Any]) -> RawRecipe:
        row, keys = self.table.rows[row_index], self.table.keys
        cells = [(key, row[key]) for key in keys if row[key] is not None]
        raw = self.base
        for key, value in (*cells, *zip(self.axes, values, strict=True)):
            raw = raw.set(key, value)
        words = {column: cell for column, cell in row.items() if column not in keys}
        name = self._name_row(row_index) if row else ""
        return replace(
            raw, edition=Edition(index, len(self), (*keys, *self.axes), keys, words, name)
        )

    def _name_row(self, index: int) -> str:
        """Name a row by its first cell, after its number, since two guests may share a name."""
        number = str(index + 1).zfill(len(str(len(self.table.rows))))
        first = next(iter(self.table.rows[index].values()))
        name = "" if first is None else format_value(_drop_folders(first))
        return f"{number}-{name}" if name else number


def _drop_folders(cell: Any) -> Any:
    """Cut each path in a cell down to its file's own name, since folders may name a client."""
    if isinstance(cell, dict | list | tuple):
        items = cell.values() if isinstance(cell, dict) else cell
        return [_drop_folders(item) for item in items if item is not None]
    text = format_value(cell)
    *_, last = re.split(r"[/\\]", file := split_entry(text)[0])
    return last + text[len(file) :] if _PATH.search(file) else text


def read_sweep(raw: RawRecipe) -> Sweep:
    base = replace(raw, data={k: v for k, v in raw.data.items() if k != "sweep"})
    axes: dict[str, list[Any]] = {}
    table = Rows()
    seen: set[KeyPath] = set()
    with raw.blame(), blame_key("sweep"):
        keys, reading = split_sweep(SWEEP.parse(raw.data.get("sweep", {})))
        for key, given in keys.items():
            with blame_key(key):
                if is_rows(key):
                    table = _drop_fixed_cells(read_rows(given, base, reading), base)
                else:
                    axes[key] = expand_axis(given, MAX_SHEETS)
                for swept in table.keys if is_rows(key) else [key]:
                    if seen & (places := _resolve_paths(base, swept)):
                        raise InputError(
                            "another key under `sweep` sets the same value. Remove one."
                        )
                    seen |= places
            if (count := len(table.rows) * math.prod(map(len, axes.values()))) > MAX_SHEETS:
                raise InputError(
                    f"this makes at least {count:,} sheets, over the limit of {MAX_SHEETS:,}. "
                    "Sweep fewer values."
                )
    return Sweep(base, axes, table)


def is_rows(key: str) -> bool:
    return key.strip().lower() == "rows"


def _is_reading(key: str) -> bool:
    return key.strip().lower() in _READERS


def split_sweep(sweep: dict[str, Any]) -> tuple[dict[str, Any], Reading]:
    """Split the keys that are swept from those that say how to read the rows' file."""
    swept = {key: given for key, given in sweep.items() if not _is_reading(key)}
    values = {}
    for key in (key for key in sweep if _is_reading(key) and sweep[key] is not None):
        with blame_key(key):
            name = key.strip().lower()
            values[name] = _READERS[name](sweep[key])
            if not any(map(is_rows, swept)):
                raise InputError("this is only for a file, and `rows` names none. Remove it.")
    return swept, Reading(**values)


def _read_encoding(given: Any) -> str:
    find_codec(read_word(given))
    return read_word(given)


def _read_heading(given: Any) -> int:
    if read_word(given).lower() == "none":
        return NO_HEADING
    with suppress(InputError):
        if (line := read_integer(given)) > 0:
            return line
    raise InputError("give the number of the row with the headings, such as 1, or none.")


def _read_skip(given: Any) -> frozenset[int]:
    return frozenset(map(read_integer, given if isinstance(given, list | tuple) else [given]))


_READERS: dict[str, Callable[[Any], Any]] = {
    "encoding": _read_encoding,
    "heading": _read_heading,
    "skip": _read_skip,
}


def settle_recipe(raw: RawRecipe) -> Recipe:
    """Check a recipe, and write out the fields that only a batch knows, as on its first sheet."""
    recipe = raw.validate()
    if not any(layer.text and layer.text.template for layer in recipe.layers):
        return recipe
    edition = next(iter(read_sweep(raw))).edition if recipe.sweep else raw.edition
    with raw.blame():
        return Fields(recipe, raw.stem, edition).settle_templates()


def _drop_fixed_cells(table: Rows, raw: RawRecipe) -> Rows:
    """Empty the columns whose keys the command line has set, since it outranks the table."""
    fixed: set[KeyPath] = set()
    for key in raw.fixed:
        with suppress(InputError):  # A later option may have renamed its layer.
            fixed |= _resolve_paths(raw, key)
    outranked = {key: None for key in table.keys if _resolve_paths(raw, key) <= fixed}
    return replace(table, rows=tuple(row | outranked for row in table.rows)) if outranked else table


def apply_override(raw: RawRecipe, key: str, value: Any) -> RawRecipe:
    """Set a key as `RawRecipe.set` does, and also drop any sweep over that key."""
    head, _, swept = key.partition(".")
    with raw.blame(), blame_key("sweep"):
        axes = SWEEP.parse(raw.data.get("sweep", {}))
    if head.lower() == "sweep" and swept:
        return raw.set(copy_origin("sweep", key), axes | {copy_origin(swept, key): value})
    changed = raw.set(key, value)
    if head.lower() == "sweep":
        return changed
    changed = replace(changed, fixed=(*raw.fixed, key))
    if not axes:
        return changed
    fixed = _resolve_paths(raw, key)
    with raw.blame(), blame_key("sweep"):
        kept = {
            axis: given
            for axis, given in axes.items()
            if is_rows(axis) or _is_reading(axis) or not _resolve_paths(raw, axis) <= fixed
        }
    return changed.set("sweep", kept)


def _resolve_paths(raw: RawRecipe, key: str) -> set[KeyPath]:
    """Find the paths that a dotted key sets, so that two spellings of one key compare equal."""
    try:
        found = resolve_key(raw.data, key)
    except InputError as error:
        raise InputError(str(error)) from None
    return {(*path, p.section.shorthand or "") if p.section else path for path, p in found}
