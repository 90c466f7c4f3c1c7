"""Small changes to a picture, for choosing by eye."""

import random
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from plotkit.editing.text import Edit
from plotkit.geometry.chaos.systems import SYSTEMS
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.curve import DEFAULT_ITERATION, Curve
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.shapes import SYSTEM_NAMES
from plotkit.recipe.schema.text import Text
from plotkit.recipe.schema.toned import Toned
from plotkit.tones.games import usual_ratio

_Changes = Iterator[tuple[str, Any]]
# Single-stroke fonts that can stand in for one another.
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


def changes_with_seed(layer: LayerSpec) -> bool:
    """Say whether another seed gives another picture. Other layers at most shuffle their dots."""
    tone = layer.drawn.tone if isinstance(layer.drawn, Toned) else None
    return not layer.hidden and bool((tone and tone.kind == "noise") or _find_invention(layer))


def reseed(recipe: Recipe, seed: int) -> list[Edit]:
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
    """Find a game whose shape leaves it to the seed, with the keys that lead to it."""
    tone = layer.drawn.tone if isinstance(layer.drawn, Toned) else None
    game = layer.chaos or (tone.chaos if tone else None)
    if game is None or game.shape not in ("icon", "flame") or game.flame:
        return None
    return (["chaos"] if layer.chaos else [layer.kind, "tone", "chaos"]), game


def variation(recipe: Recipe, number: int) -> list[Edit]:
    """For a recipe that records what its seed invented. The same number gives the same changes."""
    dice = random.Random(number)
    shown = [(index, layer) for index, layer in enumerate(recipe.layers) if not layer.hidden]
    edits = []
    for index, layer in shown:
        for key, value in _changes(layer.drawn, dice):
            edits.append(
                Edit(path=["layers", index, layer.kind, *filter(None, key.split("."))], value=value)
            )
    turns = ((index, _near(x.place.rotate, 30, dice, digits=0)) for index, x in shown)
    return edits or [Edit(path=["layers", i, "place", "rotate"], value=turn) for i, turn in turns]


def _changes(spec: object, dice: random.Random) -> _Changes:
    if isinstance(spec, Toned) and spec.follows_tone:
        yield "gamma", round(spec.gamma * 1.7 ** dice.uniform(-1, 1), 2)
        if spec.tone and spec.tone.kind == "linear":
            yield "tone.angle", _near(spec.tone.angle, 50, dice, digits=0) % 360
        if spec.tone and spec.tone.kind == "noise":
            yield "tone.scale", round(spec.tone.scale * 1.8 ** dice.uniform(-1, 1), 3)
    if isinstance(spec, Curve):
        yield "round", dice.choice([0, 0.5, 1])
        if spec.iterations or not (spec.follows_tone or spec.fill):
            own = spec.iterations or (DEFAULT_ITERATION,)
            step = max(dice.choice([-2, -1, 0, 1]), -min(own))
            yield "iterations", [n + step for n in own]
    if isinstance(spec, Chaos):
        yield from _game(spec, dice)
    if isinstance(spec, Text) and spec.font in _PLAIN_FONTS:
        yield "font", dice.choice(_PLAIN_FONTS)


def _game(spec: Chaos, dice: random.Random) -> _Changes:
    if spec.coefficients:
        yield "coefficients", [_near(x, 0.03 * abs(x), dice) for x in spec.coefficients[:5]]
        yield "symmetry", spec.symmetry or int(spec.coefficients[5])
    elif spec.transforms:
        rows = [
            transform.model_dump(mode="json", exclude_defaults=True)
            for transform in spec.transforms
        ]
        moved = ([_near(x, 0.05, dice) for x in transform.affine] for transform in spec.transforms)
        yield (
            "transforms",
            [row | {"affine": affine} for row, affine in zip(rows, moved, strict=True)],
        )
        yield "symmetry", spec.symmetry
    elif spec.maps:
        yield "maps", _bent(spec.maps, dice)
    elif spec.shape in SYSTEM_NAMES:  # The maps take the shape's place, so all the keys are given.
        keys = spec.model_dump(mode="json", exclude_defaults=True, exclude={"shape"})
        yield "", keys | {"maps": _bent(SYSTEMS[str(spec.shape)], dice)}
    elif spec.flame:
        yield "symmetry", dice.choice([1, 2, 3, 4, 5, 6, -2, -3, -5])
    elif not spec.ifs:
        yield "ratio", _near(spec.ratio or usual_ratio(spec), 0.05, dice)
        yield "rotation", [_near(spec.rotation[0], 14, dice, digits=0)]
    elif spec.engrave:
        yield "density", round(min(spec.density * 1.5 ** dice.uniform(-1, 1), 3), 2)
    else:
        yield "points", round(spec.points * 2 ** dice.uniform(-1, 1), -2) or 100


def _bent(maps: Iterable[Sequence[float]], dice: random.Random) -> list[list[float]]:
    return [[*(_near(x, 0.07 * abs(x), dice) for x in row[:4]), *row[4:]] for row in maps]


def _near(value: float, reach: float, dice: random.Random, digits: int = 4) -> float:
    return round(value + dice.uniform(-reach, reach), digits)
