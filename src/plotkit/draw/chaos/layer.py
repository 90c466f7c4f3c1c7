"""Chaos-game layers."""

import math

import numpy as np

from plotkit.draw.chaos.density import Samples
from plotkit.draw.chaos.systems import ENDLESS, System, plan_system, usual_ratio
from plotkit.draw.context import Context, Plan
from plotkit.draw.dots import dotting as dots
from plotkit.draw.placing import Placement
from plotkit.draw.tones.grid import Grid
from plotkit.drawing import ROUNDING, Layer
from plotkit.errors import Fix, InputError, Key, say
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Flags, Indices, Numbers, Points
from plotkit.recipe.schema.chaos import USUAL_POINTS, Chaos

# WAS geometry.chaos.spacing:
# Thinning a stream of dots so that no two are closer than a distance.


class Spacer:
    """Takes each dot that keeps its distance from all those taken before, until it is full."""

    def __init__(self, spacing: float, capacity: int) -> None:
        self.count, self._spacing = 0, spacing
        self._dots = np.empty((capacity, 2))
        # Cells as wide as the spacing, hashed; each slot heads a chain of the dots in it.
        self._heads = np.full(1 << (2 * capacity).bit_length(), -1, dtype=np.int32)
        self._chain = np.empty(capacity, dtype=np.int32)

    def offer(self, dots: Points) -> Flags:
        taken = np.zeros(len(dots), dtype=bool)
        self.count = _take.costing(len(self._dots) * 5e-4)(
            dots, self._spacing, self._dots, self.count, self._heads, self._chain, taken
        )
        return taken


def _slot(column: int, row: int, heads: Indices) -> int:
    return (column * 73_856_093 + row * 19_349_663) & (len(heads) - 1)


def _is_clear(
    x: float, y: float, spacing: float, kept: Points, heads: Indices, chain: Indices
) -> bool:
    column, row = math.floor(x / spacing), math.floor(y / spacing)
    for cell in range(4, 13):  # The nine cells round about, the dot's own first.
        other = heads[_slot(column + cell % 3 - 1, row + cell // 3 % 3 - 1, heads)]
        while other >= 0:
            dx, dy = kept[other, 0] - x, kept[other, 1] - y
            if dx * dx + dy * dy < spacing * spacing:
                return False
            other = chain[other]
    return True


@Kernel
def _take(
    dots: Points,
    spacing: float,
    kept: Points,
    count: int,
    heads: Indices,
    chain: Indices,
    taken: Flags,
) -> int:
    """Dart throwing."""
    for i in range(len(dots)):
        x, y = dots[i, 0], dots[i, 1]
        if count < len(kept) and _is_clear(x, y, spacing, kept, heads, chain):
            slot = _slot(math.floor(x / spacing), math.floor(y / spacing), heads)
            kept[count, 0], kept[count, 1] = x, y
            chain[count], heads[slot] = heads[slot], count
            taken[i] = True
            count += 1
    return count


# WAS layers.chaos:
# Chaos-game layers.

# Spaced dots are tried a block at a time, until a block finds hardly any room.
_BLOCK, _FEWEST_NEW = 50_000, 25
_JUMPS_PER_DOT, _FEWEST_JUMPS, _MOST_JUMPS = 60, 2_500_000, 40_000_000


def plan(spec: Chaos, context: Context) -> Plan:
    planned = plan_system(spec, context, ("chaos",))

    def system_now() -> System:
        system, values = planned(), context.findings.values
        values["shade"] = spec.is_shaded
        values["compression"] = system.compression if spec.compression is None else spec.compression
        values["symmetry"] = context.found.get(("chaos", "symmetry"), spec.symmetry)
        if spec.has_vertices:
            values["ratio"] = spec.ratio or usual_ratio(spec)
        return system

    if spec.engrave:
        from plotkit.draw.chaos import (
            engraved_game,  # It brings SciPy's images, which dots do without.
        )

        if spec.points not in USUAL_POINTS:
            context.warn(
                say(
                    "an engraving has no dots to count. For more or less ink, use {}.",
                    Key("density", typed="--density"),
                )
            )
        return engraved_game.plan(spec, system_now, context)
    if spec.join:
        from plotkit.draw.chaos import joined_game

        return joined_game.plan(spec, system_now, context)
    if spec.compression is not None and not spec.is_shaded:
        context.warn(say("{compression} has no effect without {}.", Fix("shade", True, "--shade")))
    pens = list(dict.fromkeys(context.pens))
    count = spec.points

    def draw() -> list[Layer]:
        nonlocal count  # Spacing may leave room for fewer.
        dots.check_mark(spec.mark, context)
        system = system_now()
        place = context.box.fit(system.frame)
        if spec.is_shaded:
            played, darkness = _shaded(system, spec, place, context)
        else:
            played = _played(system, spec, place, context)
            darkness = np.ones(len(played.points))
        count = len(played.points)
        turns = system.pens(played.colors, len(context.pens))
        pen_of = np.array([pens.index(pen) for pen in context.pens])[turns]
        return [
            context.share(pen, dots.marked(played.points[own], darkness[own], spec.mark, pen))
            for pen, own in ((pen, pen_of == index) for index, pen in enumerate(pens))
        ]

    points = spec.points * dots.mark_points(spec.mark, context.pens)
    return Plan(points, draw, context.pens, lambda thinning: thinning.dots(count))


def _played(system: System, spec: Chaos, place: Placement, context: Context) -> Samples:
    """The game's own points, on the page."""
    if spec.spacing is None:
        played = system.first(context.stream(), spec.points)
        return Samples(place.points(played.points), played.colors)
    spacer, blocks = Spacer(spec.spacing + ROUNDING, spec.points), []
    for block in system.play(context.stream(), ENDLESS, _BLOCK):
        points = place.points(block.points)
        taken = spacer.offer(points)
        blocks.append(Samples(points, block.colors).only(taken))
        if spacer.count == spec.points or taken.sum() < _FEWEST_NEW:
            break
    if spacer.count < spec.points:
        context.note(lambda: f"{spacer.count:,} dots fit {spec.spacing:g} mm apart.")
    return Samples.joined(blocks)


def _shaded(
    system: System, spec: Chaos, place: Placement, context: Context
) -> tuple[Samples, Numbers]:
    """Dots spread by the game's density, on the page, and the darkness at each."""
    jumps = min(max(_JUMPS_PER_DOT * spec.points, _FEWEST_JUMPS), _MOST_JUMPS)
    grid = Grid.over(system.frame, place, spec.points)
    counts, colors = system.tally(context.stream(), jumps, system.frame, grid.shape)
    pen = max(context.pens, key=lambda pen: pen.width)
    darkness = system.shaded(counts, spec.compression)
    darkness *= grid.unclipped(context, dots.mark_radius(spec.mark, pen))
    if not darkness.any():
        raise InputError(dots.ALL_CLIPPED)
    ink = dots.inking(darkness, grid, spec.mark, pen)
    density = ink.density(dots.depth_of([ink], spec.points), 1)
    points, at = dots.placed_dots(density, spec.points, grid, context.stream("dots"))
    return Samples(points, colors[at]), darkness[at]
