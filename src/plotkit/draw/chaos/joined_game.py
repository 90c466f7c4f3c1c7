"""A chaos game's density in joined dots."""

from collections.abc import Callable

import numpy as np

from plotkit.draw.chaos.systems import System
from plotkit.draw.context import Context, Plan
from plotkit.draw.dots.dotting import ALL_CLIPPED, BARE
from plotkit.draw.dots.joining import DotInk, joined, thinned
from plotkit.draw.tones.grid import Grid
from plotkit.drawing import Layer
from plotkit.errors import InputError
from plotkit.geometry.grids import soft
from plotkit.geometry.strokes import Indices, Strokes, ramps
from plotkit.recipe.schema.chaos import Chaos

_JUMPS_PER_PIXEL, _FEWEST_JUMPS, _MOST_JUMPS = 12, 2_500_000, 40_000_000
# A long stroke may change pen after so many dots.
_STRETCH = 12


def plan(spec: Chaos, system_now: Callable[[], System], context: Context) -> Plan:
    pens = list(dict.fromkeys(context.pens))
    widest = max(pens, key=lambda pen: pen.width)
    inks: list[DotInk] = []

    def draw() -> list[Layer]:
        system = system_now()
        grid = Grid.with_border(system.frame, context.box.fit(system.frame), widest.width)
        jumps = int(np.clip(_JUMPS_PER_PIXEL * np.prod(grid.shape), _FEWEST_JUMPS, _MOST_JUMPS))
        counts, colors = system.tally(context.stream(), jumps, grid.frame, grid.shape)
        darkness = soft(system.shaded(counts, spec.compression), 0.4).clip(0, 1)
        free = (counts > 0) * grid.unclipped(context, 0) > 0
        darkness *= free & (darkness > BARE / 4)
        if not darkness.any():
            raise InputError(ALL_CLIPPED)
        inks[:] = [DotInk(widest, grid, darkness, free)]
        (strokes,) = joined(inks, spec, spec.points, 1, [context.stream("dots")], context)
        low, high = np.reshape(system.frame, (2, 2))
        strokes = strokes.moved(grid.place.points(grid.place.undo(strokes.points).clip(low, high)))

        columns, rows = grid.in_pixels(strokes).points.astype(np.intp).T
        pen_of = np.array([pens.index(pen) for pen in context.pens])
        owners = pen_of[system.pens(colors[rows, columns], len(context.pens))]
        return [context.share(pen, _own(strokes, owners, k)) for k, pen in enumerate(pens)]

    return Plan(
        spec.points, draw, context.pens, lambda less: thinned(inks, spec, spec.points, less)
    )


def _own(strokes: Strokes, owners: Indices, pen: int) -> Strokes:
    """Each stretch goes to the pen of its first dot, so mingled colours keep their shares."""
    along = ramps(strokes.sizes)
    is_own = owners[np.arange(len(along)) - along % _STRETCH] == pen
    begins = is_own & ((along == 0) | ~np.roll(is_own, 1))
    return Strokes(strokes.points[is_own], np.append(np.flatnonzero(begins[is_own]), is_own.sum()))
