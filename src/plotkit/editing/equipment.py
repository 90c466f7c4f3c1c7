"""The user's pens, paper and plotter, which carry over from one sheet to the next."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from plotkit.editing.source import Source
from plotkit.editing.store import Shelf
from plotkit.errors import InputError
from plotkit.files.inputs import Inputs
from plotkit.recipe.loading import only, parse
from plotkit.recipe.raw import RawRecipe

# Each group is kept or left as one, since pens are chosen to show on their paper.
_GROUPS = (
    ("pens", "page.color"),
    ("page.size",),
    ("plotter", "output.gcode", "output.hpgl"),
    ("output.formats",),
)


class Equipment:
    def __init__(self, folder: Path) -> None:
        self._shelf = Shelf(folder, "settings")

    def read(self) -> dict[str, Any]:
        """Give the values by their dotted keys."""
        known = (self._shelf.read("equipment") or {}).get("now", {})
        return {key: known[key] for group in _GROUPS for key in group if known.get(key)}

    def note(self, source: Source, origin: str, visit: str) -> None:
        """Remember what a design has that plotkit did not start it with."""
        try:
            own, given = _pick(source.raw()), _pick_from_origin(origin)
        except InputError:  # A recipe that is half typed says nothing yet.
            return
        changed = [group for group in _GROUPS if any(own[key] != given.get(key) for key in group)]
        record = self._shelf.read("equipment") or {}
        # A change that the same visit undoes goes back to what was there before it.
        before = record.get("before" if record.get("visit") == visit else "now", {})
        now = before | {key: own[key] for group in changed for key in group}
        if now != record.get("now", {}):
            self._shelf.write("equipment", {"visit": visit, "before": before, "now": now})


@lru_cache(maxsize=8)
def _pick_from_origin(text: str) -> dict[str, Any]:
    return _pick(only(parse(text, "", Inputs(confined=True)))) if text else {}


def _pick(raw: RawRecipe) -> dict[str, Any]:
    """Take the keys as they are checked, so that 0.3mm and 0.3 are alike."""
    alone = {key: x for key, x in raw.data.items() if key in ("page", "pens", "plotter", "output")}
    recipe = replace(raw, data=alone | {"layers": [{"curve": {}}]}).validate()
    data = recipe.model_dump(mode="json", exclude_defaults=True)
    picked = {}
    for key in (key for group in _GROUPS for key in group):
        section, _, inner = key.partition(".")
        picked[key] = data.get(section, {}).get(inner) if inner else data.get(section)
    if "pens" not in raw.data:
        picked["pens"] = None
    if "size" in raw.data.get("page", {}):
        picked["page.size"] = picked["page.size"] or "a4"
    return picked
