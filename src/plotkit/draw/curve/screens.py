"""The lattice of triangles that a pen's curve lies on, and how a mix of colours turns it.

Curves on one lattice would overlap far more than by chance, which is what `tones/mixing.py`
assumes. So each pen of a mix has a square of its own, turned as a printer turns halftone screens.
It is as fine as the pen's width allows, and is cut to where that ink is wanted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.curve.triangle_subdivision import (
    Outline,
    Subdivision,
    find_centroids,
    make_polygon_outline,
    measure_coverages,
    measure_strand_gaps,
    subdivide,
)
from plotkit.draw.placing import Placement
from plotkit.draw.regions.frames import Frame
from plotkit.drawing import Pen
from plotkit.geometry.areas import keep_polygons, remove_specks, trace_area_above
from plotkit.geometry.grids import average_boxes
from plotkit.geometry.strokes import Numbers, Points, find_bounds
from plotkit.recipe.schema.marks import MAX_ITERATIONS, Curve

_SQUARE = make_polygon_outline(4)
# The pen's width, over the root of the finest triangle's area. This gives about 90% ink.
_CROWDING = 1.15
# The lightest tone is this many iterations coarser than the darkest.
_LEVELS = 7
# Where cells of two sizes meet, the line is longer than their mean. In photographs that adds this
# share to the ink, at all but the darkest tone.
_GAIN = 0.05
# In pen widths: the detail of the edge between ink and paper, and the smallest patch of either.
_EDGE_DETAIL, _SMALLEST_PATCH = 3, 8


@dataclass(frozen=True)
class Screen:
    """The lattice of triangles on which one pen's curve is drawn."""

    pen: Pen
    outline: Outline
    #: Takes the outline to the page.
    place: Placement
    #: The iterations for the lightest tone and for the darkest.
    coarsest: int
    finest: int
    #: In mm: how close the strands of the finest iteration come.
    gap: float

    @property
    def reach(self) -> tuple[float, float]:
        """The least and the most of the paper that its line covers."""
        covers = measure_coverages(self.outline, self.finest, self.pen.width / self.place.scale)
        return covers[self.outline.find_depth(self.coarsest)], covers[-1]


def make_turned_screen(spec: Curve, frame: Frame, pen: Pen, turn: float) -> Screen:
    """Make a square screen that covers the frame, turned by this share of a right angle.

    An iteration that the recipe gives is as fine as it would be on the frame's own outline.
    """

    def measure_cell(iteration: int) -> float:
        """Give the root of a triangle's area, in mm."""
        return math.sqrt(frame.outline.area / frame.outline.count(iteration)) * frame.place.scale

    cell = measure_cell(spec.iterations[0]) if spec.iterations else pen.width / _CROWDING
    levels = _LEVELS
    if spec.min_iterations is not None:
        levels = max(round(2 * math.log2(measure_cell(spec.min_iterations) / cell)), 0)
    # One iteration more turns the lattice by 45 degrees, so an odd one is turned back.
    degrees = frame.place.degrees + 90 * turn
    squares = (_place_square(frame, degrees + 45 * parity, parity, cell) for parity in (0, 1))
    finest, place = min(squares, key=lambda square: square[0])
    gap = float(measure_strand_gaps(_SQUARE.triangles, [finest])[0]) * place.scale
    return Screen(pen, _SQUARE, place, max(finest - levels, 0), finest, gap)


def find_like_iteration(screen: Screen, frame: Frame) -> int:
    """Find the iteration of the frame's own outline that is most like a turned screen's finest."""
    share = frame.outline.area * (frame.place.scale / screen.place.scale) ** 2
    corners = share * _SQUARE.count(screen.finest)
    return min(
        range(MAX_ITERATIONS + 1), key=lambda n: abs(math.log(frame.outline.count(n) / corners))
    )


def subdivide_by_cover(
    screen: Screen, cover: Numbers, frame: Frame, method: Callable[..., Subdivision]
) -> Subdivision:
    """Subdivide a turned screen. `cover` is the share of paper to ink, over the frame's picture.

    `method` is `subdivide_by_tone` or `subdivide_smoothly`.
    """
    least, most = screen.reach
    cover = cover * (1 - _GAIN * (1 - (cover / most) ** 6))
    # A rim repeats the picture's edge. Beyond it the curve is as coarse as may be.
    rim = max(cover.shape) // 25 + 1
    tones = np.pad(np.pad((cover - least) / max(most - least, 1e-9), rim, mode="edge"), 1)
    per_unit = cover.shape[::-1] / frame.picture_sides
    axes = frame.place.undo(screen.place.map_points(np.array([(0.0, 0), (1, 0), (0, 1)])))
    origin, right, down = (axes - frame.picture_corner) * per_unit + rim + 1

    def look_up_tone(points: Points) -> Numbers:
        column, row = (
            (start + points[:, 0] * (x - start) + points[:, 1] * (y - start))
            .clip(0, size - 1)
            .astype(np.intp)
            for start, x, y, size in zip(origin, right, down, tones.shape[::-1], strict=True)
        )
        found: Numbers = tones.take(row * tones.shape[1] + column)
        return found

    width, centers = screen.pen.width / screen.place.scale, _find_centers(screen.finest)
    return method(_SQUARE, screen.coarsest, screen.finest, look_up_tone, width, centers)


def find_inked_area(screen: Screen, cover: Numbers, frame: Frame) -> shapely.Geometry:
    """Find where on the page the screen's lightest tone is nearer the cover than bare paper is."""
    corner, pixel = frame.picture_corner, frame.picture_sides / cover.shape[::-1]
    pen_pixels = screen.pen.width / (pixel.mean() * frame.place.scale)
    least, _ = screen.reach
    # The cover is capped, or a shadow would spill into the paper beside it.
    smooth = average_boxes(np.minimum(cover, least), round(_EDGE_DETAIL * pen_pixels / 2))
    area = remove_specks(trace_area_above(smooth, least / 2), (_SMALLEST_PATCH * pen_pixels) ** 2)
    area = shapely.simplify(area, pen_pixels / 2)
    return keep_polygons(
        shapely.transform(area, lambda xy: frame.place.map_points(corner + xy * pixel))
    )


def _place_square(frame: Frame, degrees: float, parity: int, cell: float) -> tuple[int, Placement]:
    """Find the least iteration of this parity whose square covers the frame, and place it."""
    turned = Placement((0, 0), 1, degrees, (0, 0))
    low, high = np.reshape(find_bounds(turned.undo(shapely.get_coordinates(frame.area))), (2, 2))
    x, y = turned.map_points((low + high)[None] / 2)[0]
    # The curve keeps a little way in from its square, and must reach the frame's edge.
    needed = (high - low).max() + 2 * cell
    iterations = range(2 + parity, MAX_ITERATIONS + 1, 2)
    sides = {n: cell * math.sqrt(_SQUARE.count(n)) for n in iterations}
    finest = next((n for n in iterations if sides[n] >= needed), iterations[-1])
    return finest, Placement((0.5, 0.5), max(sides[finest], needed), degrees, (x, y))


def _find_centers(iteration: int) -> Points:
    """Give the centres of the square's triangles, more quickly than by halving them all.

    Every triangle is cut alike, so cutting one in full gives the centres within all the others.
    """
    inner = min(iteration, 10)
    shares = find_centroids(subdivide(np.array([[(0.0, 0), (1, 0), (0, 1)]]), inner))
    a, b, c = subdivide(_SQUARE.triangles, iteration - inner).transpose(1, 2, 0)[..., None]
    x, y = (a + (b - a) * shares[:, 0] + (c - a) * shares[:, 1]).reshape(2, -1)
    return np.column_stack([x, y])
