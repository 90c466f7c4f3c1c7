"""Stippling a grid of darkness on the page, for stipples and shaded games alike."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from plotkit.context import Context
from plotkit.drawing import Pen
from plotkit.geometry.randomness import Stream
from plotkit.geometry.regions import grown, outlines, polygons
from plotkit.geometry.stamps import ink_area, mark, stamp
from plotkit.geometry.stipple.coverage import Inking, solve
from plotkit.geometry.stipple.relax import spread_dots
from plotkit.geometry.strokes import Bounds, Indices, Numbers, Points, Strokes
from plotkit.placing import Placement
from plotkit.recipe.schema.chaos import Mark

# A mark's size follows the tone in this many steps.
_SIZES = 24
_PIXELS_PER_DOT, _FEWEST_PIXELS, _MOST_PIXELS = 16, 700**2, 2000**2


@dataclass(frozen=True)
class Grid:
    """Pixels over a frame that is placed on the page."""

    frame: Bounds
    place: Placement
    #: Rows and columns.
    shape: tuple[int, int]

    @staticmethod
    def over(frame: Bounds, place: Placement, dots: int) -> "Grid":
        pixels = min(max(_PIXELS_PER_DOT * dots, _FEWEST_PIXELS), _MOST_PIXELS)
        left, top, right, bottom = frame
        width, height = right - left, bottom - top
        side = max(math.sqrt(width * height / pixels), max(width, height) / 4096)
        return Grid(frame, place, (max(1, round(height / side)), max(1, round(width / side))))

    @property
    def pixel(self) -> Points:
        """Its width and height, in the frame's coordinates."""
        size: Points = np.subtract(self.frame[2:], self.frame[:2]) / self.shape[::-1]
        return size

    def in_frame(self, pixels: Points) -> Points:
        return self.frame[:2] + pixels * self.pixel

    def centres(self) -> Points:
        rows, columns = self.shape
        x, y = self.in_frame(np.arange(0.5, max(self.shape), dtype=float)[:, None]).T
        return np.column_stack([np.tile(x[:columns], rows), np.repeat(y[:rows], columns)])

    def inside(self, area: shapely.Geometry, margin: float) -> Numbers:
        """1 for each pixel that lies wholly in an area of the page, with this margin, else 0."""
        from PIL import Image, ImageDraw

        inner = polygons(grown(area, -margin - 1.5 * self.pixel.max() * self.place.scale))
        picture = Image.new("1", self.shape[::-1])
        draw = ImageDraw.Draw(picture)
        # Largest first, or a piece's hole would wipe out an island inside it.
        for piece in sorted(inner.geoms, key=lambda piece: -piece.envelope.area):
            for number, ring in enumerate(outlines(piece)):
                pixels = (self.place.undo(ring) - self.frame[:2]) / self.pixel
                draw.polygon(pixels.ravel().tolist(), fill=int(number == 0))
        return np.asarray(picture, dtype=float)

    def unclipped(self, context: Context, margin: float) -> Numbers | float:
        """Where the layer's clip will leave dots, so that none is spent elsewhere."""
        if context.mask is None:
            return 1.0
        region = context.mask.region
        if not context.mask.keeps_inside:
            corners = np.array(shapely.box(*self.frame).exterior.coords)
            region = shapely.Polygon(self.place.points(corners)).buffer(100 + 4 * margin) - region
        return self.inside(region, margin)


def mark_radius(spec: Mark, pen: Pen) -> float:
    return pen.width / 2 if spec.shape == "tap" else max(spec.size, pen.width) / 2


def inking(darkness: Numbers, grid: Grid, spec: Mark, pen: Pen) -> Inking:
    pixel_area = float(grid.pixel.prod()) * grid.place.scale**2

    def dot_area(darkness: Numbers) -> Numbers:
        return ink_area(spec.shape, _sizes(spec, darkness), spec.fill, pen.width) / pixel_area

    return Inking(darkness, dot_area)


def depth_of(inks: list[Inking], count: int, stretch: float = 1) -> float:
    """How much of the darkest paper so many dots cover, from 0 to 1."""
    return solve(lambda depth: dots_for(inks, depth, stretch), count, 0, 1)


def dots_for(inks: list[Inking], depth: float, stretch: float) -> float:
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
        context.warn("a tap has no size or fill. Make the mark a circle or a square.")


def _sizes(spec: Mark, darkness: Numbers) -> Numbers:
    """A mark's area grows in step with the darkness."""
    if spec.smallest is None:
        return np.full_like(darkness, spec.size)
    sizes: Numbers = np.sqrt(spec.smallest**2 + (spec.size**2 - spec.smallest**2) * darkness)
    return sizes
