"""A `chaos` layer.

A layer that is shaded, joined or engraved hands the game's tone to the ordinary mark. Only the
game's own raw points are drawn here.
"""

import math
from collections.abc import Callable

import numpy as np

from plotkit.draw.chaos.density import Samples
from plotkit.draw.chaos.systems import ENDLESS, System, find_usual_ratio, plan_system
from plotkit.draw.chaos.tone import GameTone
from plotkit.draw.context import Context, Plan
from plotkit.draw.dots.stamps import check_stamp, count_stamp_points, stamp_dots
from plotkit.draw.layers import plan_mark
from plotkit.drawing import ROUNDING, Layer
from plotkit.errors import Fix, Key, say
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Flags, Indices, Points
from plotkit.recipe.schema.chaos import USUAL_POINTS, Chaos
from plotkit.recipe.schema.marks import Engrave, Stipple, Toned, ToneField

# Spaced dots are tried a block at a time, until a block finds room for hardly any new ones.
_BLOCK, _FEWEST_NEW = 50_000, 25


def plan(spec: Chaos, context: Context) -> Plan:
    planned = plan_system(spec, context, ("chaos",))

    def get_system() -> System:
        system, values = planned(), context.findings.values
        values["shade"] = spec.is_shaded
        values["compression"] = system.compression if spec.compression is None else spec.compression
        values["symmetry"] = context.found.get(("chaos", "symmetry"), spec.symmetry)
        if spec.has_vertices:
            values["ratio"] = spec.ratio or find_usual_ratio(spec)
        return system

    if spec.engrave and spec.points not in USUAL_POINTS:
        density = Key("density", typed="--density")
        context.warn(
            say("an engraving has no dots to count. For more or less ink, use {}.", density)
        )
    if spec.engrave or spec.is_shaded:
        mark, keys = _choose_mark(spec)
        return plan_mark(mark, GameTone.for_layer(keys, context, spec, get_system))
    if spec.compression is not None:
        context.warn(say("{compression} has no effect without {}.", Fix("shade", True, "--shade")))
    return _plan_points(spec, get_system, context)


def _choose_mark(spec: Chaos) -> tuple[str, Toned]:
    """Give the mark that draws the game's tone, and its keys, which the layer has checked."""
    tone = ToneField.model_construct(chaos=spec)
    if spec.engrave:
        return "engrave", Engrave.model_construct(
            tone=tone,
            invert=False,
            straight=False,
            density=spec.density,
            smooth=spec.smooth,
            angle=spec.angle,
        )
    return "stipple", Stipple.model_construct(
        tone=tone,
        invert=False,
        stretch=False,
        points=spec.points,
        mark=spec.mark,
        join=spec.join,
        join_distance=spec.join_distance,
    )


def _plan_points(spec: Chaos, get_system: Callable[[], System], context: Context) -> Plan:
    """Plan a dot at each point that the game visits."""
    count = spec.points

    def draw() -> list[Layer]:
        nonlocal count  # Spacing may leave room for fewer.
        check_stamp(spec.mark, context)
        system = get_system()
        played = _play_on_page(system, spec, context)
        count = len(played.points)
        owners = system.choose_pens(played.colors, context.pens)
        layers = []
        for index, pen in enumerate(dict.fromkeys(context.pens)):
            own = played.points[owners == index]
            layers.append(
                context.make_layer(pen, stamp_dots(own, np.ones(len(own)), spec.mark, pen))
            )
        return layers

    points = spec.points * count_stamp_points(spec.mark, context.pens)
    return Plan(points, draw, context.pens, lambda thinning: thinning.reduce_dots(count))


def _play_on_page(system: System, spec: Chaos, context: Context) -> Samples:
    place = context.box.fit(system.frame)
    if spec.spacing is None:
        played = system.take_points(context.open_stream(), spec.points)
        return Samples(place.map_points(played.points), played.colors)
    spacer, blocks = _Spacer(spec.spacing + ROUNDING, spec.points), []
    for block in system.play(context.open_stream(), ENDLESS, _BLOCK):
        points = place.map_points(block.points)
        taken = spacer.offer(points)
        blocks.append(Samples(points, block.colors).select(taken))
        if spacer.count == spec.points or taken.sum() < _FEWEST_NEW:
            break
    if spacer.count < spec.points:
        context.note(lambda: f"{spacer.count:,} dots fit {spec.spacing:g} mm apart.")
    return Samples.concatenate(blocks)


class _Spacer:
    """Takes each dot that keeps its distance from all those taken before, until it is full."""

    def __init__(self, spacing: float, capacity: int) -> None:
        self.count, self._spacing = 0, spacing
        self._dots = np.empty((capacity, 2))
        # Cells as wide as the spacing are hashed into slots. Each slot heads a chain of its dots.
        self._heads = np.full(1 << (2 * capacity).bit_length(), -1, dtype=np.int32)
        self._chain = np.empty(capacity, dtype=np.int32)

    def offer(self, dots: Points) -> Flags:
        """Say which of these dots are taken."""
        taken = np.zeros(len(dots), dtype=bool)
        self.count = _take_clear_dots.choose_for(len(self._dots) * 5e-4)(
            dots, self._spacing, self._dots, self.count, self._heads, self._chain, taken
        )
        return taken


def _find_slot(column: int, row: int, heads: Indices) -> int:
    return (column * 73_856_093 + row * 19_349_663) & (len(heads) - 1)


def _is_clear(
    x: float, y: float, spacing: float, kept: Points, heads: Indices, chain: Indices
) -> bool:
    column, row = math.floor(x / spacing), math.floor(y / spacing)
    for cell in range(4, 13):  # Look in the dot's own cell first, then in the eight round it.
        other = heads[_find_slot(column + cell % 3 - 1, row + cell // 3 % 3 - 1, heads)]
        while other >= 0:
            dx, dy = kept[other, 0] - x, kept[other, 1] - y
            if dx * dx + dy * dy < spacing * spacing:
                return False
            other = chain[other]
    return True


@Kernel
def _take_clear_dots(
    dots: Points,
    spacing: float,
    kept: Points,
    count: int,
    heads: Indices,
    chain: Indices,
    taken: Flags,
) -> int:
    """Add each dot that is clear of the `count` kept so far (dart throwing). Give the new count."""
    for i in range(len(dots)):
        x, y = dots[i, 0], dots[i, 1]
        if count < len(kept) and _is_clear(x, y, spacing, kept, heads, chain):
            slot = _find_slot(math.floor(x / spacing), math.floor(y / spacing), heads)
            kept[count, 0], kept[count, 1] = x, y
            chain[count], heads[slot] = heads[slot], count
            taken[i] = True
            count += 1
    return count
