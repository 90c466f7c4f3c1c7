"""The versions of the recipe format. No other module knows how they differ.

A version is a set of defaults, so a default changes only by a new version. An older recipe is
brought up to date by writing out, as keys, the defaults that it was made with. That happens when
the recipe is checked, after any sweep or --set.
"""

import copy
from collections.abc import Iterator
from typing import Any

from plotkit.errors import InputError, KeyPath, blame_key
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.text import SLOTS

VERSION = 2
Keys = dict[str, Any]


def read_version(data: Any) -> int:
    """Read the version of an unchecked recipe, and refuse one from a later release."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if str(key).lower() == "version" and value is not None:
            with blame_key(key):
                if (version := parsing.read_integer(value)) > VERSION:
                    raise InputError(
                        f"this recipe is version {value}, and this plotkit reads up to version "
                        f"{VERSION}. Upgrade plotkit."
                    )
                return version
    return VERSION


def migrate_recipe(data: Keys) -> Keys:
    """Bring a tidy recipe up to date, in a copy."""
    if not (changes := list(list_changes(data))):
        return data
    data = copy.deepcopy(data)
    for (*path, key), value in changes:
        holder: Any = data
        for step in path:
            holder = holder[step] if isinstance(step, int) else holder.setdefault(step, {})
        holder[key] = value
    return data


def list_changes(data: Keys) -> Iterator[tuple[KeyPath, object]]:
    """List the keys to set in a tidy recipe, so that it means the same in the current version."""
    if read_version(data) != 1:
        return
    yield ("version",), VERSION
    layers = data.get("layers", [])
    for index, layer in enumerate(layers):
        for path, keys, defaults in _list_version_1_defaults(layer):
            for key, value in defaults.items():
                if key not in keys:
                    yield ("layers", index, *path, key), value
        if lines := _spell_out_slots(layer.get("text", {})):
            yield ("layers", index, "text", "lines"), lines
    # Version 1 kept the overlapping lines of an imported drawing. plotkit's own have none.
    has_line_art = any(layer.keys() & {"svg", "lines"} for layer in layers)
    if has_line_art and "dedupe" not in data.get("optimize", {}):
        yield ("optimize", "dedupe"), False


def _list_version_1_defaults(layer: Keys) -> Iterator[tuple[KeyPath, Keys, Keys]]:
    """Give each section of a layer whose defaults have changed: its path, keys and old defaults."""
    regions: dict[KeyPath, Keys] = {("clip",): layer.get("clip", {})}
    games: dict[KeyPath, Keys] = {("chaos",): layer.get("chaos", {})}
    for mark in ("curve", "stipple", "engrave"):
        keys = layer.get(mark, {})
        regions[mark, "fill"] = keys.get("fill", {})
        games[mark, "tone", "chaos"] = keys.get("tone", {}).get("chaos", {})
        if mark == "engrave" and "angle" in keys:
            yield (mark,), keys, {"straight": False}
        if "image" in keys:
            yield (mark,), keys, {"invert": False}
        if "image" in keys and "inks" not in keys:
            yield (mark,), keys, {"separate": "none"}
    for path, keys in regions.items():
        if keys.keys() & {"file", "image"} and not _is_on(keys.get("colors", False)):
            yield path, keys, {"rule": "nested"}
    for path, keys in games.items():
        if keys.get("flame"):
            yield path, keys, {"approximate": True}
    if "svg" in layer:
        yield ("svg",), layer["svg"], {"pens": "layer"}
    if "text" in layer:
        yield ("text",), layer["text"], {"wrap": False, "shrink": False}


def _spell_out_slots(text: Keys) -> list[str]:
    """Convert the Latin letters that stood for Greek or Cyrillic in version 1, as abg for αβγ."""
    slots = SLOTS.get(str(text.get("font")).strip().lower(), {})
    typed = text.get("lines", [])
    lines = list(map(str, typed if isinstance(typed, list | tuple) else [typed]))
    letters = "".join(filter(str.isalpha, "".join(lines)))
    if not (slots and letters and letters.isascii()):
        return []
    return [line.translate(str.maketrans(slots)) for line in lines]


def _is_on(value: object) -> bool:
    try:
        return parsing.read_boolean(value)
    except InputError:  # The check of the whole recipe reports this, with its line.
        return True
