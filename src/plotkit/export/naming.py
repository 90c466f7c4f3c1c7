"""File names that are safe on every system and stay in their folder."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from plotkit.errors import InputError, under
from plotkit.files.inputs import digest
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.sweep import value_at

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\s*(\.|$))")
_LONGEST_BYTES = 120


def safe(name: str) -> str:
    """
    >>> safe("../a/b: c?"), safe("CON"), safe("")
    ('a-b- c', '_CON', 'sheet')
    """
    name = "".join(c if c.isprintable() else "-" for c in unicodedata.normalize("NFC", name))
    name = re.sub(r'[<>:"/\\|?*]+|\.\.+', "-", name).strip(" .-") or "sheet"
    if len(encoded := name.encode()) > _LONGEST_BYTES:
        name = f"{encoded[: _LONGEST_BYTES - 9].decode(errors='ignore')}-{digest(encoded)[:8]}"
    return "_" + name if _DEVICES.match(name) else name


def same_on_any_system(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def sheet_name(recipe: Recipe, stem: str, swept: Iterable[str] = (), index: int = 1) -> str:
    """From `output.name`, or else from the recipe's file name and the swept values."""
    keys = _short_keys(list(swept))
    if recipe.output.name is None:
        parts = (f"{short}-{_text(value_at(recipe, key))}" for short, key in keys.items())
        return safe("_".join([stem, *parts]))

    def fill(match: re.Match[str]) -> str:
        field, _, width = match[1].partition(":")
        if not re.fullmatch(r"(0\d{1,2}d?)?", width):
            raise InputError(
                f"{match[0]} is not understood. To pad a number, write {{{field}:03}}."
            )
        fixed = {"name": stem, "index": index}
        value = fixed[field] if field in fixed else _looked_up(recipe, keys.get(field, field))
        return _text(value).zfill(int(width.rstrip("d") or 0))

    with under("output", "name"):
        return safe(re.sub(r"\{([^{}]*)\}", fill, recipe.output.name))


def _looked_up(recipe: Recipe, key: str) -> Any:
    try:
        return value_at(recipe, key)
    except (InputError, TypeError) as error:
        cause = error if isinstance(error, InputError) else "The recipe has no such part."
        raise InputError(f"{{{key}}} names no value: {cause}") from None


def _short_keys(keys: list[str]) -> Mapping[str, str]:
    """Each key under the fewest of its last words that tell it from the others."""
    words = [key.split(".") for key in keys]

    def short(own: list[str]) -> str:
        unique = (n for n in range(1, len(own)) if [w[-n:] for w in words].count(own[-n:]) == 1)
        return ".".join(own[-next(unique, len(own)) :])

    return {short(own): key for own, key in zip(words, keys, strict=True)}


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        items = value.values() if isinstance(value, dict) else value
        return "+".join(_text(item) for item in items if item is not None)
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value).removeprefix("#")
