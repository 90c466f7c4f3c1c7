"""Choosing by eye: small random changes to a picture, and editions of those that get a star.

A star holds what makes its picture: the seed, and the keys of the layers that were explored. No
later edit can change that picture, but the paper, the pens and the lettering follow the design.
"""

import json
import random
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from plotkit.draw.chaos.systems import SYSTEMS, find_usual_ratio
from plotkit.errors import InputError, KeyPath
from plotkit.files.inputs import compute_digest
from plotkit.preview.editing.source import Keys, Source, find_sound_sweep
from plotkit.preview.editing.store import Shelf
from plotkit.preview.editing.text import Edit
from plotkit.recipe.dotted import resolve_key
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.layers import KINDS, LayerSpec
from plotkit.recipe.schema.marks import DEFAULT_ITERATION, Curve, Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import SYSTEM_NAMES
from plotkit.recipe.schema.text import Text
from plotkit.recipe.sweep import Sweep
from plotkit.recipe.yaml_text import write_recipe

#: Each change is a dotted key within the layer's kind, and its new value.
_Changes = Iterator[tuple[str, Any]]
# These single-stroke fonts can stand in for one another.
_PLAIN_FONTS = (
    "futural",
    "futuram",
    "scripts",
    "scriptc",
    "cursive",
    "timesr",
    "timesi",
    "rowmand",
)
_MOST_SHEETS = 200
# Exploring changes these parts of a layer.
_PARTS = (*KINDS, "place")


def changes_with_seed(layer: LayerSpec) -> bool:
    """Say whether another seed gives another picture. Other layers at most shuffle their dots."""
    tone = layer.drawn.tone if isinstance(layer.drawn, Toned) else None
    return not layer.hidden and bool((tone and tone.kind == "noise") or _find_invention(layer))


def change_seed(recipe: Recipe, seed: int) -> list[Edit]:
    """Give the edits for another seed, which also drop the numbers that the last one invented."""
    edits = [Edit(path=["seed"], value=seed)]
    for index, layer in enumerate(recipe.layers):
        if not layer.hidden and (found := _find_invention(layer)):
            path, game = found
            recorded = (
                key for key in ("coefficients", "transforms", "final") if getattr(game, key)
            )
            edits += [Edit(path=["layers", index, *path, key]) for key in recorded]
    return edits


def _find_invention(layer: LayerSpec) -> tuple[list[str], Chaos] | None:
    """Find the layer's game if the seed invents it, and give its path within the layer."""
    tone = layer.drawn.tone if isinstance(layer.drawn, Toned) else None
    game = layer.chaos or (tone.chaos if tone else None)
    if game is None or game.shape not in ("icon", "flame") or game.flame:
        return None
    return (["chaos"] if layer.chaos else [layer.kind, "tone", "chaos"]), game


def make_variation(recipe: Recipe, number: int) -> list[Edit]:
    """Give the edits for a small change to the picture. The same number gives the same edits.

    The recipe must hold the numbers that its seed invented, as it does once it has been drawn.
    """
    dice = random.Random(number)
    shown = [(index, layer) for index, layer in enumerate(recipe.layers) if not layer.hidden]
    edits = []
    for index, layer in shown:
        for key, value in _vary_layer(layer.drawn, dice):
            edits.append(
                Edit(path=["layers", index, layer.kind, *filter(None, key.split("."))], value=value)
            )
    turns = ((index, _nudge(x.place.rotate, 30, dice, digits=0)) for index, x in shown)
    return edits or [Edit(path=["layers", i, "place", "rotate"], value=turn) for i, turn in turns]


def _vary_layer(spec: object, dice: random.Random) -> _Changes:
    if isinstance(spec, Toned) and spec.follows_tone:
        yield "gamma", round(spec.gamma * 1.7 ** dice.uniform(-1, 1), 2)
        if spec.tone and spec.tone.kind == "linear":
            yield "tone.angle", _nudge(spec.tone.angle, 50, dice, digits=0) % 360
        if spec.tone and spec.tone.kind == "noise":
            yield "tone.scale", round(spec.tone.scale * 1.8 ** dice.uniform(-1, 1), 3)
    if isinstance(spec, Curve):
        yield "round", dice.choice([0, 0.5, 1])
        if spec.iterations or not (spec.follows_tone or spec.fill):
            own = spec.iterations or (DEFAULT_ITERATION,)
            step = max(dice.choice([-2, -1, 0, 1]), -min(own))
            yield "iterations", [n + step for n in own]
    if isinstance(spec, Chaos):
        yield from _vary_game(spec, dice)
    if isinstance(spec, Text) and spec.font in _PLAIN_FONTS:
        yield "font", dice.choice(_PLAIN_FONTS)


def _vary_game(spec: Chaos, dice: random.Random) -> _Changes:
    if spec.coefficients:
        yield "coefficients", [_nudge(x, 0.03 * abs(x), dice) for x in spec.coefficients[:5]]
        yield "symmetry", spec.symmetry or int(spec.coefficients[5])
    elif spec.transforms:
        rows = [
            transform.model_dump(mode="json", exclude_defaults=True)
            for transform in spec.transforms
        ]
        moved = ([_nudge(x, 0.05, dice) for x in transform.affine] for transform in spec.transforms)
        yield (
            "transforms",
            [row | {"affine": affine} for row, affine in zip(rows, moved, strict=True)],
        )
        yield "symmetry", spec.symmetry
    elif spec.maps:
        yield "maps", _bend_maps(spec.maps, dice)
    elif spec.shape in SYSTEM_NAMES:  # The maps take the shape's place, so all the keys are given.
        keys = spec.model_dump(mode="json", exclude_defaults=True, exclude={"shape"})
        yield "", keys | {"maps": _bend_maps(SYSTEMS[str(spec.shape)], dice)}
    elif spec.flame:
        yield "symmetry", dice.choice([1, 2, 3, 4, 5, 6, -2, -3, -5])
    elif not spec.ifs:
        yield "ratio", _nudge(spec.ratio or find_usual_ratio(spec), 0.05, dice)
        yield "rotation", [_nudge(spec.rotation[0], 14, dice, digits=0)]
    elif spec.engrave:
        yield "density", round(min(spec.density * 1.5 ** dice.uniform(-1, 1), 3), 2)
    else:
        yield "points", round(spec.points * 2 ** dice.uniform(-1, 1), -2) or 100


def _bend_maps(maps: Iterable[Sequence[float]], dice: random.Random) -> list[list[float]]:
    return [[*(_nudge(x, 0.07 * abs(x), dice) for x in row[:4]), *row[4:]] for row in maps]


def _nudge(value: float, reach: float, dice: random.Random, digits: int = 4) -> float:
    return round(value + dice.uniform(-reach, reach), digits)


class Star(BaseModel):
    key: str
    design: str
    label: str
    #: The seed is text, since JavaScript's numbers cannot hold the largest seeds.
    seed: str
    #: The keys of each explored part of a layer, by the name that seeds that layer.
    layers: dict[str, dict[str, Keys]]
    #: The recipe of the whole sheet, as it was seen.
    text: str
    time: float = 0
    #: The size of the last edition that was made with this star. While the design is still that
    #: edition, the page shows one of its sheets in place of the star.
    edition_size: int = 0


class Stars:
    """The stars of all the designs in a folder."""

    def __init__(self, folder: Path) -> None:
        self._shelf = Shelf(folder, "stars")

    def list_all(self) -> list[Keys]:
        return sorted(
            (star for _, star in self._shelf.list_records()), key=lambda star: star["time"]
        )

    def add(self, star: Star) -> None:
        self._shelf.write(_make_record_key(star.design, star.key), star.model_dump())

    def remove(self, star: Star) -> None:
        self._shelf.delete(_make_record_key(star.design, star.key))

    def hand_over(self, old: str, new: str) -> None:
        """Give a design's stars to its new name."""
        for star in (Star(**x) for x in self.list_all() if x["design"] == old != new):
            self.add(star.model_copy(update={"design": new}))
            self.remove(star)

    def mentions(self, file: str) -> bool:
        return any(file in star["text"] for star in self.list_all())


def _make_record_key(design: str, key: str) -> str:
    return compute_digest(f"{design}/{key}".encode())[:32]


def make_star(raw: RawRecipe, label: str, changed: Collection[KeyPath]) -> Star:
    """Make a star for a sheet. `changed` has the paths in which it differs from its design."""
    recipe = raw.set("sweep", None).set("output.name", None).validate()
    parts = {(int(path[1]), str(path[2])) for path in changed if path[0] == "layers" and path[2:]}
    is_whole = ("layers",) in changed
    parts |= {(k, x.kind) for k, x in enumerate(recipe.layers) if is_whole or changes_with_seed(x)}
    layers: dict[str, dict[str, Keys]] = {}
    for index, part in sorted(parts):
        layer = recipe.layers[index]
        layers.setdefault(layer.seed_name or layer.name, {})[part] = _dump_keys(
            getattr(layer, part)
        )
    key = compute_digest(json.dumps([recipe.seed, layers], sort_keys=True).encode())[:32]
    seed, text = str(recipe.seed), write_recipe(recipe)
    return Star(key=key, design=raw.source, label=label, seed=seed, layers=layers, text=text)


def list_sheets(source: Source) -> list[Star] | None:
    """Give an edition's sheets as stars, or None if it varies more than stars can."""
    raw = source.read_raw()
    if not raw.data.get("sweep"):
        return []
    if (sweep := find_sound_sweep(raw)) is None or len(sweep) > _MOST_SHEETS:
        return None
    if (swept := _list_swept(sweep)) is None:
        return None
    sheets = map(source.pin_seed, sweep)
    return [make_star(sheet, f"Sheet {k}", swept) for k, sheet in enumerate(sheets, 1)]


def _list_swept(sweep: Sweep) -> list[KeyPath] | None:
    """List the parts of layers that the sweep sets, or give None if stars cannot hold them."""
    edition = sweep.pick_sheet(0).edition
    paths = [path for key in edition.swept for path, _ in resolve_key(sweep.base.data, key)]
    parts = [path for path in paths if path[0] == "layers" and len(path) > 2 and path[2] in _PARTS]
    whole = [path for path in paths if path in (("seed",), ("layers",), ("pens",))]
    if edition.words or len(parts) + len(whole) < len(paths):
        return None
    # If the sweep replaces the layers, a place in the design's list means nothing on a sheet.
    return [("layers",)] if ("layers",) in whole else parts


def make_sweep(source: Source, stars: list[Star]) -> Keys:
    """Make the sweep of an edition of stars: a list of seeds if possible, or else a row each."""
    if not stars:
        raise InputError("there are no stars. Star the pictures that the edition should have.")
    recipe = source.read_raw().set("sweep", None).validate()
    own = {x.seed_name or x.name: x for x in recipe.layers}
    fitting = [
        star
        for star in stars
        if all(getattr(own.get(name), part, None) for name, x in star.layers.items() for part in x)
    ]
    # A cell can change a key but cannot remove one. To remove one, each row gives the whole part.
    whole = {
        (name, part)
        for star in fitting
        for name, parts in star.layers.items()
        for part, keys in parts.items()
        if _dump_keys(getattr(own[name], part)).keys() - keys.keys()
    }

    def make_row(star: Star) -> Keys:
        row: Keys = {"seed": star.seed}
        if star not in fitting:
            seen = source.with_text(star.text).read_recipe()
            return row | _dump_keys(seen, include={"layers", "pens"})
        for name, parts in star.layers.items():
            for part, keys in parts.items():
                place, now = f"layers.{own[name].name}.{part}", _dump_keys(getattr(own[name], part))
                if (name, part) in whole and keys != now:
                    row[place] = keys
                else:
                    row |= {f"{place}.{key}": x for key, x in keys.items() if now.get(key) != x}
        return row

    rows = list({repr(row): row for row in map(make_row, stars)}.values())
    return {"seed": [x["seed"] for x in rows]} if all(len(x) == 1 for x in rows) else {"rows": rows}


def _dump_keys(section: BaseModel, include: set[str] | None = None) -> Keys:
    return section.model_dump(mode="json", exclude_defaults=True, include=include)
