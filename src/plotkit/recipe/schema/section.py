"""`Section`, the base of every group of keys in a recipe, and the functions that walk them.

Raw data is made "tidy" before it is checked: keys get the schema's spelling, shorthands are written
out, and nulls are dropped. Its text is `Located`, so that an error can say where it was typed.

A section itself says which of its keys exclude each other, in `rivals`, `find_exclusions` and
`find_outdated_keys`. A typed recipe is refused for an exclusion, whereas an edit made with one of
the preview's controls clears the key.
"""

import ast
import inspect
import re
import sys
import typing
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from plotkit.errors import InputError, KeyPath, blame_key, quote, say, suggest
from plotkit.recipe.schema.values import AUTO, Value, read_name

#: Keys within a section, each with the reason that it cannot stay. () means the whole section.
Exclusions = Iterator[tuple[KeyPath, str]]

_SPELLINGS = {"colour": "color", "optimise": "optimize", "centre": "center"}


def _complete_json_schema(schema: dict[str, Any], section: type["Section"]) -> None:
    """Add the fields' descriptions to a JSON Schema, and allow for the shorthand."""
    for key, field in schema["properties"].items():
        field["description"] = _find_docstring(section, key)
    if section.shorthand:
        fixed = section.key_for("a.svg") == section.shorthand
        short = schema["properties"][section.shorthand] if fixed else {"type": "string"}
        whole = {key: schema.pop(key) for key in list(schema) if key != "description"}
        schema["anyOf"] = [whole, short, {"type": "null"}]


class Section(BaseModel):
    """A mapping in a recipe. A field's docstring is its description everywhere."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        json_schema_extra=_complete_json_schema,
    )

    #: The field that a bare value stands for, as in `page: a4`.
    shorthand: ClassVar[str | None] = None

    #: Sets of keys of which only one may be given, so that a control for one clears the others.
    rivals: ClassVar[tuple[tuple[str, ...], ...]] = ()

    @classmethod
    def key_for(cls, value: object) -> str | None:
        """Name the field that this bare value stands for."""
        return cls.shorthand

    def find_exclusions(self) -> Exclusions:
        """Yield each given key that the others rule out."""
        return iter(())

    def find_outdated_keys(self, key: str) -> Iterator[KeyPath]:
        """Yield the keys that were chosen to suit this key's old value. A control clears them."""
        return iter(())

    def list_swept_files(self) -> list[str]:
        """List the files that are named among the values of a grid, which only a layer has."""
        return []

    @classmethod
    def change_swept_files(
        cls, data: dict[str, Any], change: Callable[[str], str]
    ) -> dict[str, Any]:
        """Return tidy data with the names of those files changed."""
        return data

    def exclude_keys(self, keys: list[str], reason: str) -> Exclusions:
        """Exclude those of these keys that have a value, since it would be silently ignored."""
        for key in keys:
            default = type(self).model_fields[key].default
            idle = (AUTO, False, "none") if default == AUTO else (AUTO, default)
            if getattr(self, key) not in idle:
                yield (key,), say("this {}. Remove it.", reason)

    @model_validator(mode="after")
    def _refuse_excluded(self) -> Self:
        for key, message in self.find_exclusions():
            raise make_conflict(message, *key)
        return self


class Kind(Section):
    """The keys of one kind of layer. `draw.layers` says what draws each kind."""

    #: The keys and values that the preview starts a new layer with, or None if it needs a file.
    starter: ClassVar[tuple[tuple[str, object], ...] | None] = None

    #: Whether it holds lines from elsewhere, which may meet in any way.
    is_line_art: ClassVar[bool] = False

    @property
    def uses_own_pens(self) -> bool:
        """Whether it decides by their colours what each of the pens draws, if anything."""
        return False

    @property
    def picks_pens(self) -> bool:
        """Whether it is offered all of the recipe's pens, unless its layer names some."""
        return self.uses_own_pens


@dataclass(frozen=True)
class Parameter:
    """A field of the schema: either a value, or one section or a list or mapping of them."""

    owner: type[Section]
    name: str
    default: Any
    required: bool
    value: Value | None
    section: type[Section] | None
    container: type | None

    @property
    def description(self) -> str:
        return _find_docstring(self.owner, self.name)


@cache
def list_parameters(section: type[Section]) -> dict[str, Parameter]:
    """Map each of a section's keys to its parameter, in the order declared."""
    found = {}
    for key, field in section.model_fields.items():
        kinds = (field.annotation, *typing.get_args(field.annotation))
        inner = next((k for k in kinds if isinstance(k, type) and issubclass(k, Section)), None)
        origin = typing.get_origin(field.annotation)
        found[key] = Parameter(
            owner=section,
            name=key,
            default=None if field.is_required() or inner else field.default,
            required=field.is_required(),
            value=next((item for item in field.metadata if isinstance(item, Value)), None),
            section=inner,
            container=origin if origin in (tuple, dict) else None,
        )
    return found


def walk_path(root: type[Section], path: Sequence[str | int]) -> Iterator[tuple[int, Parameter]]:
    """Give each key along a path with its depth, as far as the schema knows them."""
    section: type[Section] | None = root
    depth = 0
    while section and depth < len(path) and path[depth] in list_parameters(section):
        parameter = list_parameters(section)[str(path[depth])]
        yield depth, parameter
        depth += 2 if parameter.container else 1
        section = parameter.section


def find_parameter(root: type[Section], path: Sequence[str | int]) -> Parameter | None:
    return dict(walk_path(root, path)).get(len(path) - 1)


def make_conflict(message: str, *key: str | int) -> PydanticCustomError:
    """Make the error for a validator whose fields disagree. `key` is within its section."""
    return PydanticCustomError("conflict", "{cause}", {"cause": message, "key": key})


def convert_first_error(error: ValidationError) -> InputError:
    """Turn the first of pydantic's errors into one of plotkit's."""
    detail = error.errors()[0]
    key: KeyPath = (*detail["loc"], *detail.get("ctx", {}).get("key", ()))
    if detail["type"] == "missing":
        return InputError(f"the key {key[-1]!r} is missing. Add it.", key[:-1])
    return InputError(detail.get("ctx", {}).get("cause", detail["msg"]), key)


def normalize_key(section: type[Section], key: object) -> str:
    """Return the schema's spelling of a key, or refuse one that it does not know."""
    text = re.sub(r"[-\s]+", "_", str(key).strip().lower())
    text = _SPELLINGS.get(text, text)
    if text not in section.model_fields:
        fix = suggest(text, section.model_fields)
        raise InputError(f"unknown key {quote(key)}. {fix}", (str(key),))
    return text


def tidy_section(section: type[Section], data: Any) -> dict[str, Any]:
    """Return a tidy copy of a section's raw data."""
    if data is None or (isinstance(data, str) and not data):
        return {}
    if not isinstance(data, Mapping):
        if section.shorthand is None:
            keys = ", ".join(list(section.model_fields)[:5])
            raise InputError(f"expected keys with values here, such as {keys}; not {quote(data)}.")
        data = {section.key_for(data): data}
    tidied: dict[str, Any] = {}
    for key, value in data.items():
        known = normalize_key(section, key)
        if known in tidied:
            raise InputError(f"the key {known!r} is given twice. Remove one.", (str(key),))
        if value is not None:
            with blame_key(key):
                tidied[copy_origin(known, key)] = tidy_value(list_parameters(section)[known], value)
    return tidied


def tidy_value(parameter: Parameter, value: Any) -> Any:
    if parameter.section is None:
        return value
    if parameter.container is None:
        return tidy_section(parameter.section, value)
    items: dict[Any, Any] = {}
    for key, item in _list_entries(parameter, value):
        with blame_key(key):
            if key in items:
                raise InputError(f"the name {key!r} is given twice. Remove one.")
            items[key] = tidy_section(parameter.section, item)
    return items if parameter.container is dict else list(items.values())


def _list_entries(parameter: Parameter, value: Any) -> Iterator[tuple[str | int, Any]]:
    if parameter.container is dict and isinstance(value, Mapping):
        yield from ((copy_origin(read_name(key), key), item) for key, item in value.items())
    elif parameter.container is tuple and isinstance(value, list | tuple):
        yield from enumerate(value)
    elif not (isinstance(value, str) and not value):
        form = (
            "names, each with a colon" if parameter.container is dict else "a list, each with '- '"
        )
        raise InputError(f"expected {form} before its settings.")


def list_file_names(section: Section) -> Iterator[str]:
    """Yield every file that a checked section names."""
    yield from section.list_swept_files()
    for parameter in list_parameters(type(section)).values():
        value = getattr(section, parameter.name)
        if parameter.value and parameter.value.names_file(value):
            yield value
        elif parameter.section and value and parameter.container is not dict:
            for inner in value if parameter.container else [value]:
                yield from list_file_names(inner)


def change_file_names(
    section: type[Section], data: dict[str, Any], change: Callable[[str], str]
) -> dict[str, Any]:
    """Return a copy of tidy data, with every file's name changed."""
    result = dict(data)
    for key, value in data.items():
        parameter = list_parameters(section)[key]
        if parameter.value and parameter.value.names_file(value):
            result[key] = copy_origin(change(value), value)
        elif parameter.section and parameter.container is tuple:
            result[key] = [change_file_names(parameter.section, item, change) for item in value]
        elif parameter.section and parameter.container is None:
            result[key] = change_file_names(parameter.section, value, change)
    return section.change_swept_files(result, change)


class Located(str):
    """Text that remembers where it was typed, through any amount of merging."""

    #: A place such as "card.yaml:12", or a flag such as "--margin".
    origin: str = ""


def locate_text(text: str, origin: str) -> Located:
    result = Located(text)
    result.origin = origin
    return result


def copy_origin(text: str, source: object) -> str:
    """Give a text the origin of `source`, if that has one."""
    return locate_text(text, source.origin) if isinstance(source, Located) else text


def find_origin(data: Any, key: KeyPath) -> str:
    """Find where the value at `key` was typed, or else the nearest thing that holds it."""
    origin = getattr(data, "origin", "")
    for step in key:
        if isinstance(data, dict) and step in data:
            origin = getattr(next(k for k in data if k == step), "origin", origin)
        elif isinstance(data, list) and isinstance(step, int) and step < len(data):
            if isinstance(data[step], dict):
                origin = getattr(next(iter(data[step]), None), "origin", origin)
        else:
            break
        data = data[step]
        origin = getattr(data, "origin", origin)
    return origin


def _find_docstring(owner: type, name: str) -> str:
    """Return the docstring under a field, on one line. The field may come from a base class."""
    for base in owner.__mro__:
        if name in inspect.get_annotations(base):
            return _read_docstrings(base.__module__).get((base.__name__, name), "")
    return ""


@cache
def _read_docstrings(module: str) -> dict[tuple[str, str], str]:
    """Parse a module's source. That is slow, so it waits until a description is asked for."""
    found = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        for pair in pairwise(node.body) if isinstance(node, ast.ClassDef) else ():
            match node, *pair:
                case ast.ClassDef(owner), ast.AnnAssign(ast.Name(name)), ast.Expr(
                    ast.Constant(str(text))
                ):
                    found[owner, name] = " ".join(text.split())
    return found
