"""How many dots a tone needs, and the ink that stands for each."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from plotkit.draw.context import Context
from plotkit.draw.dots.spreading import spread_dots
from plotkit.draw.tones.grid import Grid
from plotkit.drawing import Pen
from plotkit.errors import Fix, InputError, Key, say
from plotkit.geometry.polygons import circle_sides, regular_polygon, ring
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import TAP_LENGTH, Indices, Numbers, Points, Strokes, close
from plotkit.recipe.schema.chaos import Mark
from plotkit.recipe.schema.marks import Stipple

# WAS geometry.stamps:
# The mark that stands for a dot: a circle or square, outlined or filled, in one stroke.

# Turns of a fill overlap a little, so that no paper shows between them.
_FILL_PITCH = {"circle": 0.9, "square": 0.8}


def mark(shape: str, size: float, filled: bool, line_width: float) -> Points:
    """A stroke about the origin whose ink, `line_width` wide, is `size` across."""
    radius = (size - line_width) / 2
    if shape == "tap" or radius <= 0:
        return np.zeros((1, 2))
    if shape == "circle":
        outline = close(ring(circle_sides(radius, line_width / 30)))
    else:
        outline = close(regular_polygon(4) * 2 - 1)
    if not filled or radius <= line_width * 0.45:
        return outline * radius
    turns = math.ceil(radius / (line_width * _FILL_PITCH[shape]))
    rings = [outline * radius * turn / turns for turn in range(turns, 0, -1)]
    return np.concatenate([*rings, np.zeros((1, 2))])


def stamp(dots: Points, mark: Points) -> Strokes:
    return Strokes.uniform(dots[:, None] + mark)


def ink_area(shape: str, sizes: Numbers, filled: bool, line_width: float) -> Numbers:
    """The paper that a mark of each size covers."""
    tap = math.pi / 4 * line_width**2 + TAP_LENGTH * line_width
    if shape == "tap":
        return np.full_like(sizes, tap)
    hole = 0 if filled else np.maximum(sizes - 2 * line_width, 0)
    area: Numbers = (math.pi / 4 if shape == "circle" else 1) * (sizes**2 - hole**2)
    return np.maximum(area, tap)


# WAS geometry.stipple.coverage:
# How many dots a tone needs, given that dots overlap in the shadows.

#: The area that a dot's ink covers, in pixels, at each darkness.
DotArea = Callable[[Numbers], Numbers]

# Evenly spread dots first touch at about this coverage, and never quite cover more than that.
_APART, FULLEST = 0.78, 0.95
_LEVELS = 1024


class Inking:
    """A grid of darkness from 0 to 1, to be covered in proportion by dots."""

    def __init__(self, darkness: Numbers, dot_area: DotArea) -> None:
        self._darkness, self._dot_area = darkness, dot_area
        # Counting by level makes each of the sums below cost the same on any size of grid.
        levels = np.ceil(darkness * _LEVELS).astype(np.intp).ravel()
        self._pixels = np.bincount(levels)
        self._levels = np.bincount(levels, darkness.ravel()) / np.maximum(self._pixels, 1)

    def dots(self, depth: float, stretch: float) -> float:
        """How many cover this share of the paper at a darkness of 1, with this exponent."""
        return float((self._pixels * self._density(self._levels, depth, stretch)).sum())

    def density(self, depth: float, stretch: float) -> Numbers:
        return self._density(self._darkness, depth, stretch)

    def _density(self, darkness: Numbers, depth: float, stretch: float) -> Numbers:
        density: Numbers = _stacked(FULLEST * depth * darkness**stretch) / self._dot_area(darkness)
        return density


def _stacked(coverage: Numbers) -> Numbers:
    """The area of all the dots on a unit of paper, overlaps counted again, that covers so much."""
    rest = 1 - _APART
    overlapping = _APART - rest * np.log((1 - np.maximum(coverage, _APART)) / rest)
    return np.where(coverage < _APART, coverage, overlapping)


def solve(rising: Callable[[float], float], wanted: float, low: float, high: float) -> float:
    """Where a rising function has this value, or else the nearer end of the range.

    >>> round(solve(lambda x: x * x, 2, 0, 9), 4), solve(lambda x: x, 5, 0, 1)
    (1.4142, 1)
    """
    if rising(high) <= wanted:
        return high
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < wanted else (low, middle)
    return high


# WAS marks.dots:
# Stippling a grid of darkness on the page, for stipples and shaded games alike.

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


# WAS marks.dot_tones:
# From a tone's covers to the darkness that dots follow, and how dark so many dots can be.

#: The exponent that stretching may reach, while the darkest cover is under `_DEEP_ENOUGH`.
MOST_STRETCH = 1.6
_DEEP_ENOUGH = 0.7
#: Lighter than this is paper, with a photograph's noise on it.
BARE = 0.02
# Stretching takes at most this much grey for paper; half as much if joins make ink cheap.
_GREYEST_PAPER = 0.12
_PALEST_BLACK = 0.75


def stretched(spec: Stipple, grids: list[Numbers], allowed: Numbers) -> list[Numbers]:
    """With the darkest of all at 1."""
    seen = np.concatenate([darkness[allowed > 0][::7] for darkness in grids])
    lightest, darkest = np.quantile(seen, [0.01, 0.998])
    paper = (
        min(lightest, _GREYEST_PAPER / (2 if spec.join else 1), darkest / 4) if spec.stretch else 0
    )
    grids = [np.where(d > max(BARE, paper), d - paper, 0) * allowed for d in grids]
    if not any(darkness.any() for darkness in grids):
        parts, flag = ("dark", "--no-invert") if spec.invert else ("light", "--invert")
        raise InputError(
            say(
                "the picture is blank where the dots would go. Use another picture, or ink its "
                "{} parts with {}.",
                parts,
                Fix("invert", not spec.invert, flag),
            )
        )
    # A few dark lines on much paper are still its black.
    inked = np.concatenate([darkness[darkness > 0][::7] for darkness in grids])
    black = float(np.quantile(inked, 0.998))
    if spec.join:  # Nothing else limits its ink, and a pale picture must not turn black.
        black = max(black, _PALEST_BLACK if spec.stretch else 1)
    return [np.minimum(darkness / black, 1) for darkness in grids]


def depth_and_stretch(
    inks: Sequence[Inking], count: int, most_stretch: float
) -> tuple[float, float]:
    """How much of the darkest paper so many dots cover, and how far tones are stretched for it."""
    stretch = solve(lambda x: depth_of(inks, count, x), _DEEP_ENOUGH, 1, most_stretch)
    return depth_of(inks, count, stretch), stretch


def shares(count: int, inks: Sequence[Inking], depth: float, stretch: float) -> Indices:
    """Whole numbers of dots that add up to the count."""
    reached = np.cumsum([ink.dots(depth, stretch) for ink in inks])
    ends: Indices = np.round(reached / reached[-1] * count).astype(np.int64)
    return np.diff(ends, prepend=0)
