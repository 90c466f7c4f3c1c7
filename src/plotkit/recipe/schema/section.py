"""The base of every part of the schema, and the tidying that comes before validation."""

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

from plotkit.errors import InputError, KeyPath, quote, say, suggest, under
from plotkit.recipe.schema.values import AUTO, Value, name

# WAS recipe.schema.located:
# Text that remembers where it was typed, through any amount of merging.


class Located(str):
    #: Such as "card.yaml:12" or "--margin".
    origin: str = ""


def located(text: str, origin: str) -> Located:
    result = Located(text)
    result.origin = origin
    return result


def relocate(text: str, source: object) -> str:
    """New text that comes from wherever `source` came from."""
    return located(text, source.origin) if isinstance(source, Located) else text


def origin_of(data: Any, key: KeyPath) -> str:
    """Where the value at `key` was typed, or else the nearest thing that holds it."""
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


# WAS recipe.schema.docstrings:
# The docstrings under a class's fields. They are read only when asked for, since that is slow.


def field_docstring(owner: type, name: str) -> str:
    """On one line. A field may come from a base class."""
    for base in owner.__mro__:
        if name in inspect.get_annotations(base):
            return _in_module(base.__module__).get((base.__name__, name), "")
    return ""


@cache
def _in_module(module: str) -> dict[tuple[str, str], str]:
    found = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        for pair in pairwise(node.body) if isinstance(node, ast.ClassDef) else ():
            match node, *pair:
                case ast.ClassDef(owner), ast.AnnAssign(ast.Name(name)), ast.Expr(
                    ast.Constant(str(text))
                ):
                    found[owner, name] = " ".join(text.split())
    return found


# WAS recipe.schema.section:
# The base of every part of the schema, and the tidying that comes before validation.

#: Keys within a section, each with why it cannot stay. No key at all means the section itself.
Exclusions = Iterator[tuple[KeyPath, str]]

_SPELLINGS = {"colour": "color", "optimise": "optimize", "centre": "center"}


def _complete(schema: dict[str, Any], section: type["Section"]) -> None:
    """Add the fields' descriptions to a JSON Schema, and allow for the shorthand."""
    for key, field in schema["properties"].items():
        field["description"] = field_docstring(section, key)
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
        json_schema_extra=_complete,
    )

    #: The field that a bare value stands for, as in `page: a4`.
    shorthand: ClassVar[str | None] = None

    #: Sets of keys of which only one may be given, so that a control for one clears the others.
    rivals: ClassVar[tuple[tuple[str, ...], ...]] = ()

    @classmethod
    def key_for(cls, value: object) -> str | None:
        """The field that this bare value stands for."""
        return cls.shorthand

    def exclusions(self) -> Exclusions:
        """Each given key that the others rule out. A recipe is refused, and a control clears it."""
        return iter(())

    def outdated_by(self, key: str) -> Iterator[KeyPath]:
        """The keys that were chosen to suit this one's old value. A control clears those too."""
        return iter(())

    def needless(self, keys: list[str], reason: str) -> Exclusions:
        """A key that would be silently ignored is a mistake."""
        for key in keys:
            default = type(self).model_fields[key].default
            idle = (AUTO, False, "none") if default == AUTO else (AUTO, default)
            if getattr(self, key) not in idle:
                yield (key,), say("this {}. Remove it.", reason)

    @model_validator(mode="after")
    def _refuse_excluded(self) -> Self:
        for key, message in self.exclusions():
            raise conflict(message, *key)
        return self


class Kind(Section):
    """The keys of one kind of layer, which the module of the same name in `layers` draws."""

    #: The keys and values that the preview starts a new layer with. None, if it needs a file.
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
        return field_docstring(self.owner, self.name)


@cache
def parameters(section: type[Section]) -> dict[str, Parameter]:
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
    while section and depth < len(path) and path[depth] in parameters(section):
        parameter = parameters(section)[str(path[depth])]
        yield depth, parameter
        depth += 2 if parameter.container else 1
        section = parameter.section


def parameter_at(root: type[Section], path: Sequence[str | int]) -> Parameter | None:
    return dict(walk_path(root, path)).get(len(path) - 1)


def conflict(message: str, *key: str | int) -> PydanticCustomError:
    """For a validator to raise when fields disagree. `key` leads on from its section."""
    return PydanticCustomError("conflict", "{cause}", {"cause": message, "key": key})


def first_error(error: ValidationError) -> InputError:
    detail = error.errors()[0]
    key: KeyPath = (*detail["loc"], *detail.get("ctx", {}).get("key", ()))
    if detail["type"] == "missing":
        return InputError(f"the key {key[-1]!r} is missing. Add it.", key[:-1])
    return InputError(detail.get("ctx", {}).get("cause", detail["msg"]), key)


def canonical_key(section: type[Section], key: object) -> str:
    """The schema's spelling of a key."""
    text = re.sub(r"[-\s]+", "_", str(key).strip().lower())
    text = _SPELLINGS.get(text, text)
    if text not in section.model_fields:
        fix = suggest(text, section.model_fields)
        raise InputError(f"unknown key {quote(key)}. {fix}", (str(key),))
    return text


def tidy(section: type[Section], data: Any) -> dict[str, Any]:
    """A copy of raw data with the schema's keys, shorthands written out and nulls dropped."""
    if data is None or (isinstance(data, str) and not data):
        return {}
    if not isinstance(data, Mapping):
        if section.shorthand is None:
            keys = ", ".join(list(section.model_fields)[:5])
            raise InputError(f"expected keys with values here, such as {keys}; not {quote(data)}.")
        data = {section.key_for(data): data}
    tidied: dict[str, Any] = {}
    for key, value in data.items():
        known = canonical_key(section, key)
        if known in tidied:
            raise InputError(f"the key {known!r} is given twice. Remove one.", (str(key),))
        if value is not None:
            with under(key):
                tidied[relocate(known, key)] = tidy_value(parameters(section)[known], value)
    return tidied


def tidy_value(parameter: Parameter, value: Any) -> Any:
    if parameter.section is None:
        return value
    if parameter.container is None:
        return tidy(parameter.section, value)
    items: dict[Any, Any] = {}
    for key, item in _entries(parameter, value):
        with under(key):
            if key in items:
                raise InputError(f"the name {key!r} is given twice. Remove one.")
            items[key] = tidy(parameter.section, item)
    return items if parameter.container is dict else list(items.values())


def _entries(parameter: Parameter, value: Any) -> Iterator[tuple[str | int, Any]]:
    if parameter.container is dict and isinstance(value, Mapping):
        yield from ((relocate(name(key), key), item) for key, item in value.items())
    elif parameter.container is tuple and isinstance(value, list | tuple):
        yield from enumerate(value)
    elif not (isinstance(value, str) and not value):
        form = (
            "names, each with a colon" if parameter.container is dict else "a list, each with '- '"
        )
        raise InputError(f"expected {form} before its settings.")


def file_names(section: Section) -> Iterator[str]:
    """Every file that a checked section names."""
    for parameter in parameters(type(section)).values():
        value = getattr(section, parameter.name)
        if parameter.value and parameter.value.names_file(value):
            yield value
        elif parameter.section and value and parameter.container is not dict:
            for inner in value if parameter.container else [value]:
                yield from file_names(inner)


def with_file_names(
    section: type[Section], data: dict[str, Any], change: Callable[[str], str]
) -> dict[str, Any]:
    """A copy of tidy data, with every file's name changed."""
    result = dict(data)
    for key, value in data.items():
        parameter = parameters(section)[key]
        if parameter.value and parameter.value.names_file(value):
            result[key] = relocate(change(value), value)
        elif parameter.section and parameter.container is tuple:
            result[key] = [with_file_names(parameter.section, item, change) for item in value]
        elif parameter.section and parameter.container is None:
            result[key] = with_file_names(parameter.section, value, change)
    return result
