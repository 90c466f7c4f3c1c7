"""Changing a recipe's YAML text, with its comments and layout kept."""

import io
import re
from typing import Any

from pydantic import BaseModel
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import YAMLError
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from plotkit.errors import InputError
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, canonical_key, parameters
from plotkit.recipe.typed import read_value
from plotkit.recipe.yaml_reader import hide_colors, read_documents, show_colors


class Edit(BaseModel):
    """Set the value at a path; None removes it.

    With `to`, move a layer to that index instead. With `rename`, give a pen that name.
    """

    path: list[str | int]
    value: Any = None
    to: int | None = None
    rename: str | None = None


def edited(text: str, edits: list[Edit], source: str) -> str:
    if not edits:
        return text
    meaning = read_documents(text, source)
    yaml = _yaml_like(text)
    try:
        root = yaml.load(hide_colors(text))
        if read_documents(_dump(yaml, root), source) != meaning:
            raise YAMLError
    except (YAMLError, ValueError):
        raise InputError(
            "the controls cannot rewrite this recipe safely. Edit the text, or make it a single "
            "recipe with no commas inside numbers."
        ) from None
    try:
        for edit in edits:
            _apply(root, Recipe, edit.path, edit)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(
            "that part is not in this text. Edit the file that it comes from."
        ) from None
    return _dump(yaml, root)


def _yaml_like(text: str) -> YAML:
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.explicit_start = text.startswith("---")
    indent = len(match[1]) if (match := re.search(r"(?m)^\w+:.*\n( +)\w", text)) else 2
    dash = len(match[1]) if (match := re.search(r"(?m)^( *)- ", text)) else indent
    yaml.indent(mapping=indent, sequence=dash + 2, offset=dash)
    yaml.representer.add_representer(
        type(None), lambda writer, _: writer.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    return yaml


def _dump(yaml: YAML, root: Any) -> str:
    text = io.StringIO()
    yaml.dump(root, text)
    return show_colors(text.getvalue())


def _apply(holder: Any, section: type[Section], path: list[str | int], edit: Edit) -> None:
    name, *rest = path
    parameter = parameters(section)[str(name)]
    key = next((key for key in holder if canonical_key(section, key) == name), name)
    if rest and parameter.container:
        if holder.get(key) is None:
            holder[key] = CommentedSeq() if parameter.container is tuple else CommentedMap()
            if parameter.container is tuple:
                raise LookupError  # The layers come from a recipe that this one extends.
        holder, (key, *rest) = holder[key], rest
        key = key if isinstance(key, int) else next((k for k in holder if str(k) == key), key)
    if not rest:
        _set(holder, key, edit)
        return
    assert parameter.section is not None
    inner = holder[key] if isinstance(key, int) and isinstance(holder, list) else holder.get(key)
    if inner is None and edit.value is None:
        return  # There is nothing to remove.
    if not isinstance(inner, dict):
        inner = _node({} if inner is None else {str(parameter.section.key_for(inner)): inner})
    elif inner.anchor.value or key not in getattr(holder, "_ok", [key]):  # type: ignore[attr-defined]
        inner = _node(dict(inner))  # Shared through an alias: change this use alone.
    holder[key] = inner
    _apply(inner, parameter.section, rest, edit)


def _set(holder: Any, key: Any, edit: Edit) -> None:
    if edit.to is not None:
        holder[key], holder[edit.to] = holder[edit.to], holder[key]
    elif edit.rename is not None:
        _rename(holder, key, edit.rename)
    elif isinstance(holder, list):
        if edit.value is None:
            del holder[key]
        else:
            holder.append(CommentedMap(_node(edit.value)))
    elif edit.value is not None:
        typed = (
            isinstance(edit.value, str)
            and edit.value.startswith("[")
            and key not in ("name", "lines", "template", "text")
        )
        holder[key] = _node(read_value(edit.value, "the control") if typed else edit.value)
    elif key in holder.ca.items and edit.path[:-1] != ["pens"]:
        holder[key] = None  # Removing the key would take its comment along.
    else:
        holder.pop(key, None)


def _rename(holder: Any, key: Any, name: str) -> None:
    if name in map(str, holder):
        raise InputError(f"there is a pen {name!r} already. Choose another name.")
    place = list(holder).index(key)
    comment = holder.ca.items.pop(key, None)
    holder.insert(place, _node(name), holder.pop(key))
    if comment:
        holder.ca.items[name] = comment


def _node(value: Any) -> Any:
    """A value as one would type it: numbers bare, and lists and mappings on one line."""
    if isinstance(value, dict | list):
        node: Any = (
            CommentedMap({str(key): _node(item) for key, item in value.items()})
            if isinstance(value, dict)
            else CommentedSeq(map(_node, value))
        )
        node.fa.set_flow_style()
        return node
    if not isinstance(value, str):
        return value
    if value in ("true", "false"):
        return value == "true"
    if value in ("null", "") or value != value.strip():
        return DoubleQuotedScalarString(value)
    if re.fullmatch(r"-?(0|[1-9]\d{0,20})(\.\d{0,9}[1-9])?", value):
        return float(value) if "." in value else int(value)
    return str(value) if re.fullmatch(r"[\w./% -]+", value) else DoubleQuotedScalarString(value)
