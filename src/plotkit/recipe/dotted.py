"""Find, read and set dotted keys, such as `layers.tree.chaos.points`."""

import re
from collections.abc import Sequence
from typing import Any

from plotkit.errors import InputError, KeyPath, suggest
from plotkit.recipe.schema.layers import list_layer_names
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import (
    Parameter,
    Section,
    list_parameters,
    locate_text,
    normalize_key,
    tidy_section,
    tidy_value,
)
from plotkit.recipe.schema.settings import DEFAULT_PEN


def resolve_key(
    data: dict[str, Any], key: str, root: type[Section] = Recipe
) -> list[tuple[KeyPath, Parameter]]:
    """Find the places in tidy data that a dotted key means. `*` means every layer or pen."""
    return _resolve_in_section(root, data, key.strip())


def assign_key(data: dict[str, Any], key: str, value: Any, root: type[Section]) -> None:
    """Set a dotted key in tidy data, in place. None restores the default."""
    for path, parameter in resolve_key(data, key, root):
        holder: Any = data
        for step in path[:-1]:
            holder = holder[step] if isinstance(step, int) else holder.setdefault(step, {})
        is_item = isinstance(path[-1], int) or (parameter.container is dict and len(path) > 1)
        if parameter.section and is_item:  # The key names a whole layer, transform or pen.
            holder[path[-1]] = tidy_section(parameter.section, value)
        elif value is None:
            holder.pop(path[-1], None)
        elif parameter.section and not parameter.container and not isinstance(value, dict):
            # `page=a5` changes the size and keeps the margin.
            holder[path[-1]] = holder.get(path[-1], {}) | tidy_value(parameter, value)
        else:
            holder[path[-1]] = tidy_value(parameter, value)


def find_value(recipe: Recipe, key: str) -> Any:
    """Return the checked value at a dotted key, as JSON would hold it."""
    data: Any = recipe.model_dump(mode="json")
    (path, parameter), *_ = resolve_key(data, key)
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


def read_value(text: str, origin: str) -> Any:
    """Read a value that was typed for a key: on the command line, in a control or in a cell.

    Brackets, quotes and `null` are read as YAML. Anything else stays text.
    """
    text = text.strip()
    # A name template, such as {seed}-print, also starts with a brace.
    if re.fullmatch(r"(?s)\[.*\]|\{.*: .*\}|\{\}|\".*\"|'.*'|null", text):
        from plotkit.recipe.yaml_text import read_documents  # It is slow to load.

        documents = read_documents(text, origin)
        return documents[0] if documents else None
    return locate_text(text, origin)


def _resolve_in_section(
    section: type[Section], data: dict[str, Any], key: str
) -> list[tuple[KeyPath, Parameter]]:
    head, _, rest = key.partition(".")
    parameter = list_parameters(section)[normalize_key(section, head)]
    name = parameter.name
    if name == "extends":
        raise InputError(
            "`extends` cannot be changed by a sweep or by --set. Write it in the recipe."
        )
    if not rest:
        return [((name,), parameter)]
    if parameter.section is None:
        raise InputError(
            f"{name!r} holds a value, and has no keys inside it. Remove the dot after it, and all "
            "that follows."
        )
    starts: list[tuple[KeyPath, dict[str, Any]]] = [((name,), data.get(name, {}))]
    if parameter.container is tuple:
        layers = data.get(name, [])
        names = list_layer_names(layers) if name == "layers" else list(map(str, range(len(layers))))
        chosen, rest = _choose_items(names, rest, name.removesuffix("s"))
        starts = [((name, index), layers[index]) for index in chosen]
    elif parameter.container is dict:
        pens = data.get(name) or {DEFAULT_PEN: {}}
        chosen, rest = _choose_items(list(pens), rest, "pen")
        starts = [((name, pen), pens[pen]) for pen in (list(pens)[index] for index in chosen)]
    if not rest:
        return [(path, parameter) for path, _ in starts]
    return [
        ((*path, *tail), found)
        for path, inner in starts
        for tail, found in _resolve_in_section(parameter.section, inner, rest)
    ]


def _choose_items(names: Sequence[str], key: str, what: str) -> tuple[list[int], str]:
    """Return the items that the start of a key names, and the rest of it. Names may hold dots."""
    matches = [name for name in names if f"{key}.".startswith(f"{name}.")]
    # Spreadsheets' headings are often in capitals.
    matches = matches or [x for x in names if f"{key}.".lower().startswith(f"{x}.".lower())]
    if matches:
        name = max(matches, key=len)
        return [names.index(name)], key[len(name) + 1 :]
    head, _, rest = key.partition(".")
    if head == "*":
        return list(range(len(names))), rest
    if head in map(str, range(len(names))):
        return [int(head)], rest
    raise InputError(f"there is no {what} {head!r}. {suggest(head, names)}")
