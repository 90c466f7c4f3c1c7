"""The fields in braces that file names and lettering take, such as {index} and {seed:03}."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from plotkit.errors import InputError, under
from plotkit.recipe.dotted import value_at
from plotkit.recipe.schema.recipe import Recipe

FIELD = re.compile(r"\{([^{}]*)\}")
_FIELD_OR_BRACE = re.compile(r"\{\{|\}\}|" + FIELD.pattern)
# An SVG's recipe leaves these out, or holds other values for them.
_NOT_RECORDED = ("budget", "extends", "output", "sweep")


@dataclass(frozen=True)
class Edition:
    """A sheet's place in its sweep."""

    index: int = 1
    count: int = 1
    #: The dotted keys that lists, ranges or the columns of a table set.
    swept: tuple[str, ...] = ()
    #: Those of them that a table sets.
    in_step: tuple[str, ...] = ()
    #: The cells of its row that set no key, by column.
    words: Mapping[str, Any] = field(default_factory=dict)
    #: What its row adds to a file's name.
    row_name: str = ""

    @property
    def short_keys(self) -> dict[str, str]:
        return _short_keys(self.swept)


def column_name(text: str) -> str:
    return " ".join(text.casefold().split())


def list_fields(template: str) -> list[str]:
    """
    >>> list_fields("{{Hi}} {Guest}, {index:02}")
    ['Guest', 'index']
    """
    return [x[1].partition(":")[0] for x in _FIELD_OR_BRACE.finditer(template) if x[1] is not None]


class Fields:
    """The values of one sheet. `stem` is its recipe's name."""

    def __init__(self, recipe: Recipe, stem: str, edition: Edition) -> None:
        self._recipe = recipe
        self._own = {"name": stem, "index": str(edition.index), "count": str(edition.count)}
        self._own |= {column_name(key): _as_typed(cell) for key, cell in edition.words.items()}
        self._keys = edition.short_keys

    def text_of(self, match: re.Match[str]) -> str:
        """For a match of `FIELD`."""
        name, _, width = match[1].partition(":")
        if not re.fullmatch(r"(0\d{1,2}d?)?", width):
            raise InputError(f"{match[0]} is not understood. To pad a number, write {{{name}:03}}.")
        text = self._own.get(column_name(name))
        if text is None:
            text = as_text(self._value(name))
        return text.zfill(int(width.rstrip("d") or 0))

    def filled(self, template: str) -> str:
        """Lettering, in which a doubled brace stands for one."""
        return _FIELD_OR_BRACE.sub(lambda m: m[0][0] if m[1] is None else self.text_of(m), template)

    def settled(self) -> Recipe:
        """The recipe, with every field that it could not fill by itself written out."""
        layers = list(self._recipe.layers)
        for index, layer in enumerate(layers):
            if layer.text and layer.text.template and not layer.hidden:
                with under("layers", index, "text", "template"):
                    lines = tuple(_FIELD_OR_BRACE.sub(self._settle, x) for x in layer.text.template)
                text = layer.text.model_copy(update={"template": lines})
                layers[index] = layer.model_copy(update={"text": text})
        return self._recipe.model_copy(update={"layers": tuple(layers)})

    def _settle(self, match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        text, name = self.text_of(match), match[1].partition(":")[0]
        if column_name(name) not in self._own:
            if self._value(name) is None:
                raise InputError(f"{match[0]} has no value in this recipe. Give it one.")
            is_short = self._keys.get(name, name) != name
            if not is_short and not column_name(name).startswith(_NOT_RECORDED):
                return match[0]
        return text.replace("{", "{{").replace("}", "}}")

    def _value(self, name: str) -> Any:
        try:
            return value_at(self._recipe, self._keys.get(name, name))
        except (InputError, TypeError) as error:
            cause = error if isinstance(error, InputError) else "The recipe has no such part."
            own = ", ".join(f"{{{known}}}" for known in self._own)
            raise InputError(
                f"{{{name}}} cannot be filled in: {cause} You can also use {own}."
            ) from None


def as_text(value: Any) -> str:
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return "+".join(as_text(item) for item in items if item is not None)
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value).removeprefix("#")


def _as_typed(cell: Any) -> str:
    if cell is None:
        return ""
    return str(cell) if isinstance(cell, str) else as_text(cell)


def _short_keys(keys: tuple[str, ...]) -> dict[str, str]:
    """Each key under the fewest of its last words that tell it from the others."""
    words = [key.split(".") for key in keys]

    def short(own: list[str]) -> str:
        unique = (n for n in range(1, len(own)) if [w[-n:] for w in words].count(own[-n:]) == 1)
        return ".".join(own[-next(unique, len(own)) :])

    return {short(own): key for own, key in zip(words, keys, strict=True)}
