"""A curve for each pen of a colour picture, turned as a printer turns halftone screens.

Curves on one lattice would overlap far more than by chance, and spoil the mix. So each pen has a
square of its own, at its own angle and as fine as its own width allows, cut to where it is wanted.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.curve import triangles
from plotkit.draw.curve.subdivision import Subdivision, by_tone, coverages
from plotkit.draw.curve.triangles import centroids, strand_gaps, subdivide
from plotkit.draw.placing import Placement
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones import fields
from plotkit.drawing import Pen
from plotkit.geometry.areas import above, polygons, without_specks
from plotkit.geometry.strokes import Numbers, Points, bounds
from plotkit.recipe.schema.marks import MAX_ITERATIONS

_SQUARE = triangles.polygon(4)
# The pen's width over the side of a square as large as the finest triangle: about 90% ink.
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
    pen: Pen
    #: From the unit square to the page.
    place: Placement
    coarsest: int
    finest: int

    @staticmethod
    def over(
        frame: Frame, pen: Pen, turn: float, cell: float | None, largest: float | None
    ) -> "Screen":
        """Turned by this share of a right angle.

        `cell` and `largest` are the roots of its finest and coarsest triangles' areas, in mm.
        """
        cell = cell or pen.width / _CROWDING
        levels = _LEVELS if largest is None else max(round(2 * math.log2(largest / cell)), 0)
        # One iteration more turns the lattice by 45 degrees, so an odd one is turned back.
        finest, place = min(
            (
                _square(frame, frame.place.degrees + 90 * turn + 45 * parity, parity, cell)
                for parity in (0, 1)
            ),
            key=lambda square: square[0],
        )
        return Screen(pen, place, max(finest - levels, 0), finest)

    @property
    def gap(self) -> float:
        return float(strand_gaps(_SQUARE.triangles, [self.finest])[0]) * self.place.scale

    @property
    def reach(self) -> tuple[float, float]:
        """The least and the most of the paper that its line covers."""
        covers = coverages(_SQUARE, self.finest, self.pen.width / self.place.scale)
        return covers[self.coarsest], covers[self.finest]

    def subdivided(self, cover: Numbers, frame: Frame) -> Subdivision:
        """For a grid over the frame's picture, of the share of paper to cover."""
        least, most = self.reach
        cover = cover * (1 - _GAIN * (1 - (cover / most) ** 6))
        # A rim repeats the picture's edge. Beyond it the curve is as coarse as may be.
        rim = max(cover.shape) // 25 + 1
        tones = np.pad(np.pad((cover - least) / max(most - least, 1e-9), rim, mode="edge"), 1)
        corner = np.array(frame.picture[:2])
        per_unit = cover.shape[::-1] / (frame.picture[2:] - corner)
        axes = frame.place.undo(self.place.points(np.array([(0.0, 0), (1, 0), (0, 1)])))
        origin, right, down = (axes - corner) * per_unit + rim + 1

        def tone(points: Points) -> Numbers:
            column, row = (
                (start + points[:, 0] * (x - start) + points[:, 1] * (y - start))
                .clip(0, size - 1)
                .astype(np.intp)
                for start, x, y, size in zip(origin, right, down, tones.shape[::-1], strict=True)
            )
            found: Numbers = tones.take(row * tones.shape[1] + column)
            return found

        width = self.pen.width / self.place.scale
        return by_tone(_SQUARE, self.coarsest, self.finest, tone, width, _centers(self.finest))

    def wanted(self, cover: Numbers, frame: Frame) -> shapely.Geometry:
        """On the page: where its lightest tone is closer to the grid than bare paper is."""
        corner = np.array(frame.picture[:2])
        pixel = (frame.picture[2:] - corner) / cover.shape[::-1]
        pen_pixels = self.pen.width / (pixel.mean() * frame.place.scale)
        least, _ = self.reach
        # Capped, or a shadow would spill into the paper beside it.
        smooth = fields.blurred(np.minimum(cover, least), round(_EDGE_DETAIL * pen_pixels / 2))
        area = without_specks(above(smooth, least / 2), (_SMALLEST_PATCH * pen_pixels) ** 2)
        area = shapely.simplify(area, pen_pixels / 2)
        return polygons(shapely.transform(area, lambda xy: frame.place.points(corner + xy * pixel)))


def _square(frame: Frame, degrees: float, parity: int, cell: float) -> tuple[int, Placement]:
    """The least iteration of this parity whose square covers the frame, and where that lies."""
    turned = Placement((0, 0), 1, degrees, (0, 0))
    low, high = np.reshape(bounds(turned.undo(shapely.get_coordinates(frame.area))), (2, 2))
    x, y = turned.points((low + high)[None] / 2)[0]
    # The curve keeps a little way in from its square, and must reach the frame's edge.
    needed = (high - low).max() + 2 * cell
    iterations = range(2 + parity, MAX_ITERATIONS + 1, 2)
    sides = {n: cell * math.sqrt(_SQUARE.count(n)) for n in iterations}
    finest = next((n for n in iterations if sides[n] >= needed), iterations[-1])
    return finest, Placement((0.5, 0.5), max(sides[finest], needed), degrees, (x, y))


def _centers(iteration: int) -> Points:
    """Every triangle is cut alike, so one cut in full gives the centres within all the others."""
    inner = min(iteration, 10)
    shares = centroids(subdivide(np.array([[(0.0, 0), (1, 0), (0, 1)]]), inner))
    a, b, c = subdivide(_SQUARE.triangles, iteration - inner).transpose(1, 2, 0)[..., None]
    x, y = (a + (b - a) * shares[:, 0] + (c - a) * shares[:, 1]).reshape(2, -1)
    return np.column_stack([x, y])
