"""File names that are safe on every system and stay in their folder."""

import re
import unicodedata
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from plotkit.errors import under
from plotkit.files.inputs import digest
from plotkit.recipe.dotted import value_at
from plotkit.recipe.fields import FIELD, Fields, as_text
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe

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


def drop_folders(value: Any) -> Any:
    """Cut each path that leads out of the recipe's folder down to its file's name.

    >>> drop_folders(["/jobs/Smith/a.jpg", "C:/Smith/b.jpg", "../c.jpg", "photos/d.jpg", "1/2"])
    ['a.jpg', 'b.jpg', 'c.jpg', 'photos/d.jpg', '1/2']
    """
    if isinstance(value, dict):
        return {key: drop_folders(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(drop_folders, value))
    if not isinstance(value, str):
        return value
    path = PureWindowsPath(value.strip(' "'))  # It reads both kinds of slash.
    climbs = path.suffix and {"~", "..", "file:"} & set(path.parts[:-1])
    return path.name if (path.root or climbs) and path.name else value


def sheet_name(recipe: Recipe, raw: RawRecipe) -> str:
    """From `output.name`, or else from the recipe's file name and the swept values."""
    stem, edition = raw.stem, replace(raw.edition, words=drop_folders(dict(raw.edition.words)))
    if raw.gang_name:
        return safe(raw.gang_name)
    if recipe.output.name is not None:
        with raw.blame(), under("output", "name"):
            fields = Fields(recipe, stem, edition)
            return safe(FIELD.sub(lambda x: drop_folders(fields.text_of(x)), recipe.output.name))
    values = (
        f"{short}-{as_text(drop_folders(value_at(recipe, key)))}"
        for short, key in edition.short_keys.items()
        if key not in edition.in_step
    )
    row = [edition.row_name] if edition.row_name else []
    return safe("_".join([stem, *row, *values]))
