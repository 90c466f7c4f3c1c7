"""Chaos-game layers."""

from collections.abc import Sequence

import numpy as np

from plotkit.compose.context import Context, Plan
from plotkit.compose.placing import Placement
from plotkit.drawing import ROUNDING, Layer
from plotkit.errors import InputError, under
from plotkit.formats import ifs
from plotkit.geometry.chaos import games
from plotkit.geometry.chaos.engine import Game, Run
from plotkit.geometry.chaos.spacing import Spacer
from plotkit.geometry.chaos.systems import SYSTEMS
from plotkit.geometry.marks import mark, stamp
from plotkit.geometry.strokes import Indices, Numbers, Points
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.shapes import POLYGONS

# Spaced dots are tried a block at a time, until a block finds hardly any room.
_BLOCK, _FEWEST_NEW = 50_000, 25


def plan(spec: Chaos, context: Context) -> Plan:
    game = _game_from_file(spec, context) if spec.ifs else build_game(spec)
    place = context.box.fit(game.frame)
    pens = list(dict.fromkeys(context.pens))
    marks = [mark(spec.mark.shape, spec.mark.size, spec.mark.fill, pen.width) for pen in pens]

    def draw() -> list[Layer]:
        run = Run(game, context.stream(), spec.start, spec.skip, spec.lookback)
        if spec.mark.shape == "tap" and spec.mark.model_dump(exclude_defaults=True):
            context.warn("a tap has no size or fill. Make the mark a circle or a square.")
        dots, vertices = _play(run, spec, place)
        if len(dots) < spec.points:
            context.warn(
                f"only {len(dots):,} of {spec.points:,} dots fit {spec.spacing:g} mm apart. "
                "Ask for fewer, or use a smaller spacing."
            )
        pen_of = np.array([pens.index(pen) for pen in context.pens])[vertices % len(context.pens)]
        return [
            context.share(pen, stamp(dots[pen_of == index], marks[index]))
            for index, pen in enumerate(pens)
        ]

    return Plan(spec.points * max(map(len, marks)), draw, context.pens)


def _play(run: Run, spec: Chaos, place: Placement) -> tuple[Points, Indices]:
    if spec.spacing is None:
        dots, vertices = run.take(spec.points)
        return place.points(dots), vertices
    spacer, blocks = Spacer(spec.spacing + ROUNDING, spec.points), []
    while spacer.count < spec.points:
        dots, vertices = run.take(_BLOCK)
        dots = place.points(dots)
        taken = spacer.offer(dots)
        blocks.append((dots[taken], vertices[taken]))
        if taken.sum() < _FEWEST_NEW:
            break
    return np.concatenate([d for d, _ in blocks]), np.concatenate([v for _, v in blocks])


def build_game(spec: Chaos) -> Game:
    shape = spec.shape or "triangle"
    if spec.maps is not None or shape in SYSTEMS:
        return _affine(spec, spec.maps or SYSTEMS[str(shape)])
    center = spec.center or shape == "vicsek"
    if spec.vertices is not None:
        vertices, ratio = np.array(spec.vertices), 0.5
    else:
        sides = shape if isinstance(shape, int) else POLYGONS.get(shape, 4)
        vertices = games.polygon_vertices(sides, spec.midpoints or shape == "carpet", center)
        ratio = games.touching_ratio(sides, vertices)
    count = len(vertices)
    weights = _one_each(spec.weights or (1,) * count, count, "weights")
    degrees = _one_each(
        spec.rotation * count if len(spec.rotation) == 1 else spec.rotation, count, "rotation"
    )
    return _with_rules(
        spec, games.vertex_game(vertices, spec.ratio or ratio, weights, degrees), count - center
    )


def _game_from_file(spec: Chaos, context: Context) -> Game:
    with under("ifs"):
        file, name = ifs.split_reference(str(spec.ifs))
        entries = ifs.read_entries(context.read(file), file)
        entry = ifs.find_entry(entries, name) if name else entries[0]
        if not name and len(entries) > 1:
            context.warn(
                f"{entry.name!r} is the first of several entries. Choose with {file}:NAME."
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
            f"the game has {count} vertices, not {len(values)}. Give one for each.", (key,)
        )
    return np.array(values, dtype=float)
