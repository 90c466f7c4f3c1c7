"""Stippling a grid of darkness on the page, for stipples and shaded games alike."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from plotkit.context import Context
from plotkit.drawing import Pen
from plotkit.errors import Key, say
from plotkit.geometry.randomness import Stream
from plotkit.geometry.stamps import ink_area, mark, stamp
from plotkit.geometry.stipple.coverage import Inking, solve
from plotkit.geometry.stipple.relax import spread_dots
from plotkit.geometry.strokes import Indices, Numbers, Points, Strokes
from plotkit.marks.grid import Grid
from plotkit.recipe.schema.chaos import Mark

# A mark's size follows the tone in this many steps.
_SIZES = 24
ALL_CLIPPED = say("the {clip} leaves nothing of the game. Move the {clip}, or make it larger.")


def mark_radius(spec: Mark, pen: Pen) -> float:
    return pen.width / 2 if spec.shape == "tap" else max(spec.size, pen.width) / 2


def inking(darkness: Numbers, grid: Grid, spec: Mark, pen: Pen) -> Inking:
    pixel_area = float(grid.pixel.prod()) * grid.place.scale**2

    def dot_area(darkness: Numbers) -> Numbers:
        return ink_area(spec.shape, _sizes(spec, darkness), spec.fill, pen.width) / pixel_area

    return Inking(darkness, dot_area)


def depth_of(inks: Sequence[Inking], count: int, stretch: float = 1) -> float:
    """How much of the darkest paper so many dots cover, from 0 to 1."""
    return solve(lambda depth: dots_for(inks, depth, stretch), count, 0, 1)


def dots_for(inks: Sequence[Inking], depth: float, stretch: float) -> float:
    return sum(ink.dots(depth, stretch) for ink in inks)


def placed_dots(
    density: Numbers, count: int, grid: Grid, stream: Stream
) -> tuple[Points, tuple[Indices, Indices]]:
    """The dots on the page, and the row and column of each."""
    pixels = spread_dots(density, count, stream)
    columns, rows = pixels.astype(np.intp).T
    return grid.place.points(grid.in_frame(pixels)), (rows, columns)


def marked(dots: Points, darkness: Numbers, spec: Mark, pen: Pen) -> Strokes:
    """The mark at each dot, sized by its darkness."""
    draw = partial(mark, spec.shape, filled=spec.fill, line_width=pen.width)
    sizes = _sizes(spec, np.round(darkness * _SIZES) / _SIZES)
    return Strokes.concatenate(stamp(dots[sizes == size], draw(size)) for size in np.unique(sizes))


def mark_points(spec: Mark, pens: tuple[Pen, ...]) -> int:
    return max(len(mark(spec.shape, spec.size, spec.fill, pen.width)) for pen in pens)


def check_mark(spec: Mark, context: Context) -> None:
    if spec.shape == "tap" and spec.model_dump(exclude_defaults=True):
        context.warn(
            say(
                "a tap is one touch of the pen, so it has no size or fill. Set {} to circle or "
                "square.",
                Key("mark.shape", typed="--mark"),
            )
        )


def _sizes(spec: Mark, darkness: Numbers) -> Numbers:
    """A mark's area grows in step with the darkness."""
    if spec.smallest is None:
        return np.full_like(darkness, spec.size)
    sizes: Numbers = np.sqrt(spec.smallest**2 + (spec.size**2 - spec.smallest**2) * darkness)
    return sizes
