"""`sweep`: one recipe, many sheets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from plotkit.errors import InputError, KeyPath, under
from plotkit.recipe.dotted import resolve
from plotkit.recipe.draft import Draft
from plotkit.recipe.schema.located import relocate
from plotkit.recipe.schema.parsing import expand_range
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.values import SWEEP

MAX_SHEETS = 10_000


@dataclass(frozen=True)
class Sweep:
    base: Draft
    axes: dict[str, list[Any]]

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def __iter__(self) -> Iterator[Draft]:
        """Every combination, with the last key changing fastest."""
        for combination in product(*self.axes.values()):
            draft = self.base
            for key, value in zip(self.axes, combination, strict=True):
                draft = draft.set(key, value)
            yield draft

    def check_values(self) -> None:
        """Find most bad values at once: short lists first, and each from its far end."""
        first = next(iter(self))
        first.validate()
        for key, values in sorted(self.axes.items(), key=lambda axis: len(axis[1])):
            for value in values[:-100:-1]:
                first.set(key, value).validate()


def sweep_of(draft: Draft) -> Sweep:
    base = replace(draft, data={k: v for k, v in draft.data.items() if k != "sweep"})
    axes: dict[str, list[Any]] = {}
    seen: set[KeyPath] = set()
    with draft.blame(), under("sweep"):
        for key, given in SWEEP.parse(draft.data.get("sweep", {})).items():
            with under(key):
                if seen & (places := _places(base, key)):
                    raise InputError("another swept key sets the same value. Remove one.")
                seen |= places
                axes[key] = _values(given)
            if (count := math.prod(map(len, axes.values()))) > MAX_SHEETS:
                raise InputError(
                    f"this makes at least {count:,} sheets, over the limit of {MAX_SHEETS:,}. "
                    "Sweep fewer values."
                )
    return Sweep(base, axes)


def override(draft: Draft, key: str, value: Any) -> Draft:
    """`Draft.set`, but the value also takes the place of any sweep over the same key."""
    head, _, swept = key.partition(".")
    with draft.blame(), under("sweep"):
        axes = SWEEP.parse(draft.data.get("sweep", {}))
    if head.lower() == "sweep" and swept:
        return draft.set(relocate("sweep", key), axes | {relocate(swept, key): value})
    changed = draft.set(key, value)
    if not axes or head.lower() == "sweep":
        return changed
    fixed = _places(draft, key)
    with draft.blame(), under("sweep"):
        kept = {axis: given for axis, given in axes.items() if not _places(draft, axis) <= fixed}
    return changed.set("sweep", kept)


def value_at(recipe: Recipe, key: str) -> Any:
    """The checked value at a dotted key, as JSON would hold it."""
    data: Any = recipe.model_dump(mode="json")
    (path, parameter), *_ = resolve(data, key)
    for step in path:
        data = data[step]
    if parameter.section and parameter.section.shorthand and not parameter.container and data:
        # A region may have any of several keys in place of its shorthand.
        given = (value for value in data.values() if value is not None)
        short = data[parameter.section.shorthand]
        data = (
            next(given, None) if short is None and issubclass(parameter.section, Region) else short
        )
    return data[0] if isinstance(data, list) and len(data) == 1 else data


def _places(draft: Draft, key: str) -> set[KeyPath]:
    try:
        found = resolve(draft.data, key)
    except InputError as error:
        raise InputError(str(error)) from None
    return {(*path, p.section.shorthand or "") if p.section else path for path, p in found}


def _values(given: Any) -> list[Any]:
    if isinstance(given, dict):
        raise InputError("give a list or a range. For a key inside this one, use a dotted key.")
    values: list[Any] = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        steps = expand_range(entry, MAX_SHEETS) if isinstance(entry, str) else None
        values += [entry] if steps is None else [relocate(step, entry) for step in steps]
        if len(values) > MAX_SHEETS:
            break
    if not values:
        raise InputError("the list is empty. Give some values, or remove the key.")
    return values
