"""Starred pictures, and the editions that are made of them.

A star holds what makes its picture: the seed, and the keys of the layers that were explored. So no
later edit can change it, while the paper, the pens and the lettering follow the design.
"""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from plotkit.editing.source import Source
from plotkit.editing.store import Shelf
from plotkit.editing.sweeps import trouble_with_sweep
from plotkit.editing.variations import changes_with_seed
from plotkit.errors import InputError, KeyPath
from plotkit.files.inputs import digest
from plotkit.recipe.dotted import resolve
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.layers import KINDS
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.sweep import Sweep, sweep_of
from plotkit.recipe.writing import as_yaml

Keys = dict[str, Any]
_MOST_SHEETS = 200
# The parts of a layer that exploring changes.
_PARTS = (*KINDS, "place")


class Star(BaseModel):
    key: str
    design: str
    label: str
    #: As text, since a script's numbers cannot hold the largest seeds.
    seed: str
    #: The keys of each explored part of a layer, by the name that seeds that layer.
    layers: dict[str, dict[str, Keys]]
    #: The whole sheet, as it was seen.
    text: str
    time: float = 0
    #: How many sheets the edition had that was last made with it. While its design is that edition,
    #: one of those sheets stands for it.
    edition_size: int = 0


class Stars:
    def __init__(self, folder: Path) -> None:
        self._shelf = Shelf(folder, "stars")

    def list_all(self) -> list[Keys]:
        return sorted((star for _, star in self._shelf.items()), key=lambda star: star["time"])

    def add(self, star: Star) -> None:
        self._shelf.write(_place_of(star.design, star.key), star.model_dump())

    def remove(self, star: Star) -> None:
        self._shelf.delete(_place_of(star.design, star.key))

    def hand_over(self, old: str, new: str) -> None:
        """Give a design's stars to its new name."""
        for star in (Star(**x) for x in self.list_all() if x["design"] == old != new):
            self.add(star.model_copy(update={"design": new}))
            self.remove(star)

    def mentions(self, file: str) -> bool:
        return any(file in star["text"] for star in self.list_all())


def _place_of(design: str, key: str) -> str:
    return digest(f"{design}/{key}".encode())[:32]


def make_star(raw: RawRecipe, label: str, changed: Collection[KeyPath]) -> Star:
    """`changed` has the paths in which this sheet differs from its design."""
    recipe = raw.set("sweep", None).set("output.name", None).validate()
    parts = {(int(path[1]), str(path[2])) for path in changed if path[0] == "layers" and path[2:]}
    is_whole = ("layers",) in changed
    parts |= {(k, x.kind) for k, x in enumerate(recipe.layers) if is_whole or changes_with_seed(x)}
    layers: dict[str, dict[str, Keys]] = {}
    for index, part in sorted(parts):
        layer = recipe.layers[index]
        layers.setdefault(layer.seed_name or layer.name, {})[part] = _dump(getattr(layer, part))
    key = digest(json.dumps([recipe.seed, layers], sort_keys=True).encode())[:32]
    seed, text = str(recipe.seed), as_yaml(recipe)
    return Star(key=key, design=raw.source, label=label, seed=seed, layers=layers, text=text)


def list_sheets(source: Source) -> list[Star] | None:
    """Give an edition's sheets as stars, or None if it varies more than stars can."""
    raw = source.raw()
    if not raw.data.get("sweep"):
        return []
    if trouble_with_sweep(raw) or len(sweep := sweep_of(raw)) > _MOST_SHEETS:
        return None
    if (swept := _list_swept(sweep)) is None:
        return None
    sheets = (sheet.set("seed", source.seed) if sheet.wants_seed else sheet for sheet in sweep)
    return [make_star(sheet, f"Sheet {k}", swept) for k, sheet in enumerate(sheets, 1)]


def _list_swept(sweep: Sweep) -> list[KeyPath] | None:
    edition = sweep.sheet(0).edition
    paths = [path for key in edition.swept for path, _ in resolve(sweep.base.data, key)]
    parts = [path for path in paths if path[0] == "layers" and len(path) > 2 and path[2] in _PARTS]
    whole = [path for path in paths if path in (("seed",), ("layers",), ("pens",))]
    if edition.words or len(parts) + len(whole) < len(paths):
        return None
    # A sheet with layers of its own cannot be told by their places in the design.
    return [("layers",)] if ("layers",) in whole else parts


def make_sweep(source: Source, stars: list[Star]) -> Keys:
    """Give a list of seeds if that is all that differs, and else a row for each picture."""
    if not stars:
        raise InputError("there are no stars. Star the pictures that the edition should have.")
    recipe = source.raw().set("sweep", None).validate()
    own = {x.seed_name or x.name: x for x in recipe.layers}
    fitting = [
        star
        for star in stars
        if all(getattr(own.get(name), part, None) for name, x in star.layers.items() for part in x)
    ]
    # A cell can change a key but not take one away. For that, all rows give the whole part.
    whole = {
        (name, part)
        for star in fitting
        for name, parts in star.layers.items()
        for part, keys in parts.items()
        if _dump(getattr(own[name], part)).keys() - keys.keys()
    }

    def make_row(star: Star) -> Keys:
        row: Keys = {"seed": star.seed}
        if star not in fitting:
            return row | _dump(_read_sheet(source, star), include={"layers", "pens"})
        for name, parts in star.layers.items():
            for part, keys in parts.items():
                place, now = f"layers.{own[name].name}.{part}", _dump(getattr(own[name], part))
                if (name, part) in whole and keys != now:
                    row[place] = keys
                else:
                    row |= {f"{place}.{key}": x for key, x in keys.items() if now.get(key) != x}
        return row

    rows = list({repr(row): row for row in map(make_row, stars)}.values())
    return {"seed": [x["seed"] for x in rows]} if all(len(x) == 1 for x in rows) else {"rows": rows}


def _read_sheet(source: Source, star: Star) -> Recipe:
    return source.with_text(star.text).raw().validate()


def _dump(section: BaseModel, include: set[str] | None = None) -> Keys:
    return section.model_dump(mode="json", exclude_defaults=True, include=include)
