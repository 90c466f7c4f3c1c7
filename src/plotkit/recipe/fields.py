"""Fill in the fields in braces in file names and lettering, such as {index} and {seed:03}."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from plotkit.errors import InputError, blame_key
from plotkit.recipe.dotted import find_value
from plotkit.recipe.schema.recipe import Recipe

FIELD = re.compile(r"\{([^{}]*)\}")
_FIELD_OR_BRACE = re.compile(r"\{\{|\}\}|" + FIELD.pattern)
# The recipe in an SVG leaves these keys out, or holds other values for them.
_NOT_RECORDED = ("budget", "extends", "output", "sweep", "plotter.machine")


@dataclass(frozen=True)
class Edition:
    """A sheet's place in its sweep."""

    index: int = 1
    count: int = 1
    #: The dotted keys that lists, ranges or the columns of a table set.
    swept: tuple[str, ...] = ()
    #: The swept keys that the columns of a table set.
    in_step: tuple[str, ...] = ()
    #: The cells of the sheet's row that set no key, by heading.
    words: Mapping[str, Any] = field(default_factory=dict)
    #: The text that the sheet's row adds to a file's name.
    row_name: str = ""

    @property
    def short_keys(self) -> dict[str, str]:
        return _shorten_keys(self.swept)


def normalize_heading(text: str) -> str:
    """Fold case and spaces, so that a field matches its column however either is typed."""
    return " ".join(text.casefold().split())


def list_fields(template: str) -> list[str]:
    """List the names of a template's fields.

    >>> list_fields("{{Hi}} {Guest}, {index:02}")
    ['Guest', 'index']
    """
    return [x[1].partition(":")[0] for x in _FIELD_OR_BRACE.finditer(template) if x[1] is not None]


class Fields:
    """Fills in the fields of one sheet. `stem` is the name of its recipe."""

    def __init__(self, recipe: Recipe, stem: str, edition: Edition) -> None:
        self._recipe = recipe
        self._own = {"name": stem, "index": str(edition.index), "count": str(edition.count)}
        self._own |= {
            normalize_heading(key): _format_cell(cell) for key, cell in edition.words.items()
        }
        self._keys = edition.short_keys

    def fill_field(self, match: re.Match[str]) -> str:
        """Return the text for a match of `FIELD`."""
        name, _, width = match[1].partition(":")
        if not re.fullmatch(r"(0\d{1,2}d?)?", width):
            raise InputError(f"{match[0]} is not understood. To pad a number, write {{{name}:03}}.")
        text = self._own.get(normalize_heading(name))
        if text is None:
            text = format_value(self._look_up(name))
        return text.zfill(int(width.rstrip("d") or 0))

    def fill_template(self, template: str) -> str:
        """Fill in the fields of some lettering, in which a doubled brace stands for one."""
        return _FIELD_OR_BRACE.sub(
            lambda m: m[0][0] if m[1] is None else self.fill_field(m), template
        )

    def settle_templates(self) -> Recipe:
        """Write into the recipe each field that it could not fill by itself, such as {index}.

        The recipe that an SVG records can then redraw its sheet without the rest of the batch.
        """
        layers = list(self._recipe.layers)
        for index, layer in enumerate(layers):
            if layer.text and layer.text.template and not layer.hidden:
                with blame_key("layers", index, "text", "template"):
                    lines = tuple(
                        _FIELD_OR_BRACE.sub(self._settle_field, x) for x in layer.text.template
                    )
                text = layer.text.model_copy(update={"template": lines})
                layers[index] = layer.model_copy(update={"text": text})
        return self._recipe.model_copy(update={"layers": tuple(layers)})

    def _settle_field(self, match: re.Match[str]) -> str:
        """Keep a field that the recorded recipe can fill, and write out any other."""
        if match[1] is None:
            return match[0]
        text, name = self.fill_field(match), match[1].partition(":")[0]
        if normalize_heading(name) not in self._own:
            if self._look_up(name) is None:
                raise InputError(f"{match[0]} has no value in this recipe. Give it one.")
            is_short = self._keys.get(name, name) != name
            if not is_short and not normalize_heading(name).startswith(_NOT_RECORDED):
                return match[0]
        return text.replace("{", "{{").replace("}", "}}")

    def _look_up(self, name: str) -> Any:
        try:
            return find_value(self._recipe, self._keys.get(name, name))
        except (InputError, TypeError) as error:
            cause = error if isinstance(error, InputError) else "The recipe has no such part."
            own = ", ".join(f"{{{known}}}" for known in self._own)
            raise InputError(
                f"{{{name}}} cannot be filled in: {cause} You can also use {own}."
            ) from None


def format_value(value: Any) -> str:
    """Write a recipe's value briefly, with + between the items of a list and no # on a colour."""
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return "+".join(format_value(item) for item in items if item is not None)
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value).removeprefix("#")


def _format_cell(cell: Any) -> str:
    if cell is None:
        return ""
    return str(cell) if isinstance(cell, str) else format_value(cell)


def _shorten_keys(keys: tuple[str, ...]) -> dict[str, str]:
    """Map a short name to each key: the fewest of its last words that tell it from the others."""
    words = [key.split(".") for key in keys]

    def shorten(own: list[str]) -> str:
        unique = (n for n in range(1, len(own)) if [w[-n:] for w in words].count(own[-n:]) == 1)
        return ".".join(own[-next(unique, len(own)) :])

    return {shorten(own): key for own, key in zip(words, keys, strict=True)}
