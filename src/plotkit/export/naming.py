"""File names that are safe on every system and stay in their folder."""

import re
import unicodedata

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


def sheet_name(recipe: Recipe, raw: RawRecipe) -> str:
    """From `output.name`, or else from the recipe's file name and the swept values."""
    stem, edition = raw.stem, raw.edition
    if raw.gang_name:
        return safe(raw.gang_name)
    if recipe.output.name is not None:
        with raw.blame(), under("output", "name"):
            return safe(FIELD.sub(Fields(recipe, stem, edition).text_of, recipe.output.name))
    values = (
        f"{short}-{as_text(value_at(recipe, key))}"
        for short, key in edition.short_keys.items()
        if key not in edition.in_step
    )
    row = [edition.row_name] if edition.row_name else []
    return safe("_".join([stem, *row, *values]))
