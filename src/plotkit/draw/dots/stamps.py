"""The stroke that stands for a dot: a tap, or a circle or square that is outlined or filled.

A recipe calls this the dot's `mark`. It is a stamp here, since a mark is a way of drawing a tone.
"""

import math

import numpy as np

from plotkit.draw.context import Context
from plotkit.drawing import Pen
from plotkit.errors import Key, say
from plotkit.geometry.polygons import count_circle_sides, make_regular_polygon, make_ring
from plotkit.geometry.strokes import TAP_LENGTH, Numbers, Points, Strokes, close_loop
from plotkit.recipe.schema.dots_and_strokes import Mark

# The turns of a fill lie so many pen widths apart. They overlap, so that no paper shows between.
_FILL_PITCH = {"circle": 0.9, "square": 0.8}
# A stamp's size follows the tone in this many steps.
_SIZES = 24


def stamp_dots(dots: Points, darkness: Numbers, spec: Mark, pen: Pen) -> Strokes:
    """Draw the stamp at each dot, in the size that suits the darkness there."""
    sizes = _find_sizes(spec, np.round(darkness * _SIZES) / _SIZES)
    stamps = {size: draw_stamp(spec.shape, size, spec.fill, pen.width) for size in np.unique(sizes)}
    return Strokes.concatenate(
        Strokes.uniform(dots[sizes == size][:, None] + stamp) for size, stamp in stamps.items()
    )


def draw_stamp(shape: str, size: float, filled: bool, line_width: float) -> Points:
    """Give one stroke about the origin whose ink, `line_width` wide, is `size` across."""
    radius = (size - line_width) / 2
    if shape == "tap" or radius <= 0:
        return np.zeros((1, 2))
    if shape == "circle":
        outline = close_loop(make_ring(count_circle_sides(radius, line_width / 30)))
    else:
        outline = close_loop(make_regular_polygon(4) * 2 - 1)
    if not filled or radius <= line_width * 0.45:
        return outline * radius
    turns = math.ceil(radius / (line_width * _FILL_PITCH[shape]))
    rings = [outline * radius * turn / turns for turn in range(turns, 0, -1)]
    return np.concatenate([*rings, np.zeros((1, 2))])


def measure_stamp_radius(spec: Mark, pen: Pen) -> float:
    return pen.width / 2 if spec.shape == "tap" else max(spec.size, pen.width) / 2


def measure_stamp_areas(spec: Mark, pen: Pen, darkness: Numbers) -> Numbers:
    """Give the paper that the stamp covers at each darkness, in square mm."""
    sizes = _find_sizes(spec, darkness)
    tap = math.pi / 4 * pen.width**2 + TAP_LENGTH * pen.width
    if spec.shape == "tap":
        return np.full_like(sizes, tap)
    hole = 0 if spec.fill else np.maximum(sizes - 2 * pen.width, 0)
    area: Numbers = (math.pi / 4 if spec.shape == "circle" else 1) * (sizes**2 - hole**2)
    return np.maximum(area, tap)


def count_stamp_points(spec: Mark, pens: tuple[Pen, ...]) -> int:
    """Count the most points that one stamp has in any of these pens."""
    return max(len(draw_stamp(spec.shape, spec.size, spec.fill, pen.width)) for pen in pens)


def check_stamp(spec: Mark, context: Context) -> None:
    if spec.shape == "tap" and spec.model_dump(exclude_defaults=True):
        context.warn(
            say(
                "a tap is one touch of the pen, so it has no size or fill. Set {} to circle or "
                "square.",
                Key("mark.shape", typed="--mark"),
            )
        )


def _find_sizes(spec: Mark, darkness: Numbers) -> Numbers:
    """If the stamp's size varies, its area grows in step with the darkness."""
    if spec.smallest is None:
        return np.full_like(darkness, spec.size)
    sizes: Numbers = np.sqrt(spec.smallest**2 + (spec.size**2 - spec.smallest**2) * darkness)
    return sizes
