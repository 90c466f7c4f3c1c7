"""Games of vertices and affine maps, from a recipe's keys."""

from collections.abc import Sequence

import numpy as np

from plotkit.context import Context
from plotkit.errors import InputError, under
from plotkit.formats import ifs
from plotkit.geometry.chaos import games
from plotkit.geometry.chaos.engine import Game
from plotkit.geometry.chaos.systems import SYSTEMS
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.shapes import POLYGONS


def build_game(spec: Chaos) -> Game:
    shape = spec.shape or "triangle"
    if spec.maps is not None or shape in SYSTEMS:
        return _affine(spec, spec.maps or SYSTEMS[str(shape)])
    vertices = _vertices(spec)
    count = len(vertices)
    weights = _one_each(spec.weights or (1,) * count, count, "weights")
    degrees = _one_each(
        spec.rotation * count if len(spec.rotation) == 1 else spec.rotation, count, "rotation"
    )
    return _with_rules(
        spec,
        games.vertex_game(vertices, spec.ratio or usual_ratio(spec), weights, degrees),
        count - _has_center(spec),
    )


def usual_ratio(spec: Chaos) -> float:
    return 0.5 if spec.vertices is not None else games.touching_ratio(_sides(spec), _vertices(spec))


def _vertices(spec: Chaos) -> Numbers:
    if spec.vertices is not None:
        return np.array(spec.vertices)
    midpoints, center = spec.midpoints or spec.shape == "carpet", _has_center(spec)
    return games.polygon_vertices(_sides(spec), midpoints, center)


def _sides(spec: Chaos) -> int:
    shape = spec.shape or "triangle"
    return shape if isinstance(shape, int) else POLYGONS.get(shape, 4)


def _has_center(spec: Chaos) -> bool:
    return spec.center or spec.shape == "vicsek"


def game_from_file(spec: Chaos, context: Context) -> Game:
    with under("ifs"):
        file, name = ifs.split_reference(str(spec.ifs))
        entries = ifs.read_entries(context.read(file), file)
        entry = ifs.find_entry(entries, name) if name else entries[0]
        if not name and len(entries) > 1:
            context.warn(
                f"{entry.name!r} is drawn, the first of several entries in the file. Choose "
                f"another with {file}:NAME."
            )
        rows = entry.rows()
        try:
            return _affine(spec, rows)
        except InputError as error:
            raise entry.refusal(f"cannot be played: {str(error).removesuffix('.')}") from None


def _affine(spec: Chaos, rows: Sequence[tuple[float, ...]]) -> Game:
    if spec.weights is not None:
        weights = _one_each(spec.weights, len(rows), "weights")
        rows = [(*row[:6], weight) for row, weight in zip(rows, weights, strict=True)]
    return _with_rules(spec, games.affine_game(tuple(rows)), len(rows))


def _with_rules(spec: Chaos, game: Game, ring_size: int) -> Game:
    if not spec.forbid and not spec.forbid_after_repeat:
        return game
    return games.restricted(game, ring_size, spec.forbid, spec.forbid_after_repeat)


def _one_each(values: Sequence[float], count: int, key: str) -> Numbers:
    if len(values) != count:
        raise InputError(
            f"the game has {count} vertices, and this lists {len(values)} values. Give one for "
            "each vertex.",
            (key,),
        )
    return np.array(values, dtype=float)
