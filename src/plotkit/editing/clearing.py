"""Applying a control's edits so that the recipe stays sound: what they rule out is cleared."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from typing import Any

from plotkit.editing.source import Source
from plotkit.editing.text import Edit, edited
from plotkit.errors import InputError, KeyPath
from plotkit.recipe.schema.captions import caption_for
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, parameters, walk_path


def edited_and_cleared(source: Source, edits: list[Edit]) -> tuple[str, list[str]]:
    """The new text, and the captions of any other values that had to go."""
    steps = [step for edit in edits for step in (*_rivals(edit), edit)]
    text = edited(source.text, steps, source.name)
    data = source.with_text(text).raw().data if edits else {}
    gone = [key for edit in edits for key in _clear(data, edit.path, edits)]
    # A section that went with its last key is no news.
    news = (key for key in gone if not any(_leads_to(key, edit.path) for edit in edits))
    captions = [name_control(key) for key in news]
    return edited(text, [Edit(path=list(key)) for key in gone], source.name), captions


def _rivals(edit: Edit) -> Iterator[Edit]:
    for depth, parameter in walk_path(Recipe, edit.path) if edit.value is not None else ():
        name = parameter.name
        for group in (group for group in parameter.owner.rivals if name in group):
            yield from (Edit(path=[*edit.path[:depth], key]) for key in group if key != name)


def _clear(data: dict[str, Any], path: list[str | int], edits: list[Edit]) -> Iterator[KeyPath]:
    """Take out of each section along a path what it now rules out, but nothing just given."""
    given = [edit.path for edit in edits if edit.value is not None]
    for depth, parameter in reversed(list(walk_path(Recipe, path))[1:]):
        home, section, name = tuple(path[:depth]), parameter.owner, parameter.name
        # The section may be gone, or hold a bad value, which drawing it will report.
        with suppress(LookupError, AttributeError, InputError):
            while key := _next_to_clear(_unchecked(section, _at(data, home)), name, home, given):
                del _at(data, key[:-1])[key[-1]]
                yield key


def _next_to_clear(
    section: Section, changed: str, home: KeyPath, given: list[list[str | int]]
) -> KeyPath | None:
    keys = [*(key for key, _ in section.exclusions()), *section.outdated_by(changed)]
    whole = ((*home, *key) for key in keys)
    return next((key for key in whole if not any(_leads_to(key, path) for path in given)), None)


def _unchecked(section: type[Section], data: dict[str, Any]) -> Section:
    """With each value read, but not held against the others."""
    values = dict(data)
    for key, value in data.items():
        parameter = parameters(section)[key]
        if parameter.value:
            values[key] = parameter.value.parse(value)
        elif parameter.section and not parameter.container:
            values[key] = _unchecked(parameter.section, value)
    return section.model_construct(**values)


def _at(data: dict[str, Any], path: KeyPath) -> Any:
    return reduce(getitem, path, data)  # type: ignore[arg-type]


def _leads_to(key: KeyPath, path: list[str | int]) -> bool:
    return tuple(path[: len(key)]) == key


def name_control(path: Sequence[str | int]) -> str:
    *_, (_, parameter) = walk_path(Recipe, path)
    return caption_for(parameter).text
