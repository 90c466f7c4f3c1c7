"""Applying a control's edits so that the recipe stays sound: what they rule out is cleared."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from plotkit.editing.text import Edit, edited
from plotkit.errors import InputError, KeyPath
from plotkit.recipe.schema.captions import caption_for
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Kind, Parameter, Section, parameters

T = TypeVar("T")
_MOST_CLEARED = 16
# In a key path: below this many steps lie whole layers, pens and sections, which are never cleared.
_LEAST_STEPS = {"layers": 3, "output": 2}


def mended(
    text: str, edits: list[Edit], source: str, check: Callable[[str], T]
) -> tuple[str, T, list[str]]:
    """The new text, what `check` made of it, and the labels of any other values that had to go."""
    text = edited(text, [step for edit in edits for step in (*_rivals(edit), edit)], source)
    cleared: list[str] = []
    for _ in range(_MOST_CLEARED):
        try:
            return text, check(text), cleared
        except InputError as error:
            key = error._reported
            if not _may_clear(key, edits):
                raise
            without = edited(text, [Edit(path=list(key))], source)
            if without == text:
                raise
        text = without
        if not any(tuple(edit.path[: len(key)]) == key for edit in edits):
            cleared.append(caption_for(_parameter(key)).text)
    return text, check(text), cleared


def _may_clear(key: KeyPath, edits: list[Edit]) -> bool:
    """Only a setting beside an edited one, and never what has just been given a value."""
    if not key or len(key) < _LEAST_STEPS.get(str(key[0]), 99) or not _is_optional(key):
        return False
    given = (tuple(edit.path) for edit in edits if edit.value is not None)
    if any(path[: len(key)] == key or key[: len(path)] == path for path in given):
        return False
    home = key[: _LEAST_STEPS[str(key[0])] - 1]
    return any(tuple(edit.path[: len(home)]) == home for edit in edits)


def _is_optional(key: KeyPath) -> bool:
    """Not what the layer draws, nor where."""
    parameter = _parameter(key)
    if parameter.name != key[-1]:
        return False
    is_subject = parameter.name in ("image", "file", "place", "flame", "ifs", "font", "lines")
    is_kind = (
        parameter.section is not None and issubclass(parameter.section, Kind) and len(key) == 3
    )
    is_fills_font = key[-2:] in (("fill", "font"), ("clip", "font"))
    return is_fills_font or not (parameter.required or is_subject or is_kind)


def _rivals(edit: Edit) -> Iterator[Edit]:
    if edit.value is None:
        return
    for depth, section, name in _steps(edit.path):
        for group in (group for group in section.rivals if name in group):
            yield from (Edit(path=[*edit.path[:depth], key]) for key in group if key != name)


def _parameter(key: KeyPath) -> Parameter:
    *_, (_, section, name) = _steps(key)
    return parameters(section)[name]


def _steps(path: Any) -> Iterator[tuple[int, type[Section], str]]:
    """Each key along a path, with its depth and the section that declares it."""
    section: type[Section] | None = Recipe
    depth = 0
    while section and depth < len(path) and path[depth] in parameters(section):
        parameter = parameters(section)[path[depth]]
        yield depth, section, parameter.name
        depth += 2 if parameter.container else 1
        section = parameter.section
