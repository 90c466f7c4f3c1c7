"""A whole new recipe, made from what the artist brings and the equipment that they last used."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path, PurePath

from plotkit.errors import InputError
from plotkit.files.inputs import Inputs
from plotkit.preview.editing.lists import make_place_cards
from plotkit.preview.editing.marks import choose_pens, plan_logo
from plotkit.preview.editing.source import Keys, Read, Source
from plotkit.preview.editing.store import Shelf
from plotkit.recipe.examples import PHOTO_KEYS, PHOTO_PAGE
from plotkit.recipe.loading import parse_recipes, require_one
from plotkit.recipe.raw import RawRecipe, pick_random_seed
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.values import AUTO
from plotkit.recipe.yaml_text import write_yaml

# This is large enough for a face, and quick to plot.
_USUAL_PAPER = "a5"
_INK = {"ink": {"color": "#1a1a1a"}}
_STACK_PENS = {
    "gold": {"color": "#d9a02a", "width": 1},
    "red": {"color": "#c8372d", "width": 0.7},
    "navy": {"color": "#1d2f5c", "width": 0.4},
}
_SEEDS = 10_000
_LONGEST_SUBJECT = 40

# These keys are the user's equipment. Each group carries over whole or not at all, since pens are
# chosen to show on their paper.
_EQUIPMENT = (
    ("pens", "page.color"),
    ("page.size",),
    ("plotter", "output.gcode", "output.hpgl"),
    ("output.formats",),
)


def make_sheet(kind: str, given: str, read: Read, equipment: Keys, choice: Keys) -> str:
    """Write a new recipe.

    `given` is a file's name, or the words for the kind "name". `choice` says how to read a list.
    """
    sheet: Keys = {"page": {"size": _USUAL_PAPER, "margin": AUTO}}
    for key, value in equipment.items():
        section, _, inner = key.partition(".")
        sheet[section] = sheet.get(section, {}) | {inner: value} if inner else value
    if kind != "list" and kind not in _MAKERS:
        raise InputError(f"there is no such sheet as {kind!r}. Reload the page.")
    pens = sheet.pop("pens", {})
    keys = (
        make_place_cards(read(given), given, choice)
        if kind == "list"
        else _MAKERS[kind](given, read, pens)
    )
    page = sheet.pop("page") | keys.pop("page", {})
    return write_yaml({"page": page, "pens": pens or _INK} | keys | sheet)


def name_subject(kind: str, given: str) -> str:
    """Give the words that a new design is named after."""
    if kind == "name":
        return " ".join(given.split())[:_LONGEST_SUBJECT]
    return PurePath(given).stem or {"chaos": "chaos game"}.get(kind, kind)


def find_subject(recipe: Recipe) -> str | None:
    """Say what a design shows: its list, or else its first photo, logo or filled words."""
    if isinstance(rows := (recipe.sweep or {}).get("rows"), str):
        return name_subject("list", rows)
    for spec in (layer.drawn for layer in recipe.layers if not layer.hidden):
        if not isinstance(spec, Toned):
            continue
        if file := spec.image or (spec.fill and (spec.fill.file or spec.fill.image)):
            return name_subject("photo", file)
        if spec.fill and spec.fill.text:
            return name_subject("name", " ".join(spec.fill.text))
    return None


def _start_photo(file: str, read: Read, pens: Keys) -> Keys:
    layer = {"name": "photo", "engrave": {"image": file, **PHOTO_KEYS["engrave"]}}
    return {"page": PHOTO_PAGE, "layers": [layer]}


def _start_logo(file: str, read: Read, pens: Keys) -> Keys:
    fill, colors = plan_logo(file, read)
    layer: Keys = {"name": "logo", "curve": {"fill": fill, "round": 1}}
    if colors:
        layer["pen"], added = choose_pens(colors, pens)
        return {"pens": pens | added, "layers": [layer]}
    return {"layers": [layer]}


def _start_name(words: str, read: Read, pens: Keys) -> Keys:
    if not words.strip():
        raise InputError("there are no words. Type a name first.")
    lines = words.strip().splitlines()
    layer = {"name": "name", "curve": {"fill": {"text": lines, "font": "serif"}, "round": 1}}
    return {"page": {"landscape": max(map(len, lines)) > len(lines)}, "layers": [layer]}


def _start_surprise(_: str, read: Read, pens: Keys) -> Keys:
    seed = pick_random_seed() % _SEEDS
    game = {"shape": "flame" if seed % 3 == 0 else "icon", "engrave": True}
    return {"seed": seed, "layers": [{"name": "surprise", "chaos": game}]}


def _start_curve(_: str, read: Read, pens: Keys) -> Keys:
    return {"layers": [{"name": "curve", "curve": {"iterations": 8}}]}


def _start_stack(_: str, read: Read, pens: Keys) -> Keys:
    pens = pens or _STACK_PENS
    curve = {"iterations": [4, 6, 8], "round": 1}
    return {"pens": pens, "layers": [{"name": "stack", "pen": list(pens)[:3], "curve": curve}]}


def _start_chaos(_: str, read: Read, pens: Keys) -> Keys:
    return {"layers": [{"name": "game", "chaos": {"shape": "triangle", "points": 20_000}}]}


#: Each maker takes the file or words, a reader of files, and the user's pens.
_MAKERS = {
    "photo": _start_photo,
    "logo": _start_logo,
    "name": _start_name,
    "surprise": _start_surprise,
    "curve": _start_curve,
    "stack": _start_stack,
    "chaos": _start_chaos,
}


class Equipment:
    """The user's pens, paper and plotter, which carry over from one sheet to the next."""

    def __init__(self, folder: Path) -> None:
        self._shelf = Shelf(folder, "settings")

    def read(self) -> Keys:
        """Give the values by their dotted keys."""
        known = (self._shelf.read("equipment") or {}).get("now", {})
        return {key: known[key] for group in _EQUIPMENT for key in group if known.get(key)}

    def note(self, source: Source, origin: str, visit: str) -> None:
        """Remember the equipment in which a design differs from `origin`, its first text."""
        try:
            own, given = _pick_equipment(source.read_raw()), _pick_from_origin(origin)
        except InputError:  # Ignore a recipe that is still half typed.
            return
        changed = [
            group for group in _EQUIPMENT if any(own[key] != given.get(key) for key in group)
        ]
        record = self._shelf.read("equipment") or {}
        # Start from the equipment before this visit, so that undoing a change restores that.
        before = record.get("before" if record.get("visit") == visit else "now", {})
        now = before | {key: own[key] for group in changed for key in group}
        if now != record.get("now", {}):
            self._shelf.write("equipment", {"visit": visit, "before": before, "now": now})


@lru_cache(maxsize=8)
def _pick_from_origin(text: str) -> Keys:
    return (
        _pick_equipment(require_one(parse_recipes(text, "", Inputs(confined=True)))) if text else {}
    )


def _pick_equipment(raw: RawRecipe) -> Keys:
    """Give a recipe's equipment as checked values, so that 0.3mm and 0.3 compare equal."""
    alone = {key: x for key, x in raw.data.items() if key in ("page", "pens", "plotter", "output")}
    recipe = replace(raw, data=alone | {"layers": [{"curve": {}}]}).validate()
    data = recipe.model_dump(mode="json", exclude_defaults=True)
    picked = {}
    for key in (key for group in _EQUIPMENT for key in group):
        section, _, inner = key.partition(".")
        picked[key] = data.get(section, {}).get(inner) if inner else data.get(section)
    if "pens" not in raw.data:
        picked["pens"] = None
    if "size" in raw.data.get("page", {}):
        picked["page.size"] = picked["page.size"] or "a4"
    return picked
