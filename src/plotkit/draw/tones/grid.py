"""The pixels on which dots and engraved strokes are worked out."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.context import Context
from plotkit.draw.placing import Placement
from plotkit.errors import InputError
from plotkit.geometry.areas import grow_area, keep_polygons, trace_outlines
from plotkit.geometry.strokes import Bounds, Numbers, Points, Strokes, find_bounds

_PIXELS_PER_DOT, _FEWEST_PIXELS, _MOST_PIXELS = 16, 700**2, 2000**2
#: This many pixels cover an A0 sheet for a 0.3 mm pen.
MOST_PEN_PIXELS = 12_000_000
_BORDER = 3


@dataclass(frozen=True)
class Grid:
    """Pixels over a frame that is placed on the page."""

    frame: Bounds
    place: Placement
    #: Rows and columns.
    shape: tuple[int, int]

    @staticmethod
    def for_dots(frame: Bounds, place: Placement, dots: int) -> "Grid":
        """Make a grid that is fine enough to spread so many dots on."""
        pixels = min(max(_PIXELS_PER_DOT * dots, _FEWEST_PIXELS), _MOST_PIXELS)
        left, top, right, bottom = frame
        width, height = right - left, bottom - top
        side = max(math.sqrt(width * height / pixels), max(width, height) / 4096)
        if not width * height:  # A frame round one level or upright line gets one row or column.
            frame = left, top, left + max(width, side), top + max(height, side)
        return Grid(frame, place, (max(1, round(height / side)), max(1, round(width / side))))

    @staticmethod
    def for_pen(frame: Bounds, place: Placement, width: float) -> "Grid":
        """Make square pixels as wide as the pen. They may reach a little beyond the frame."""
        low, high = np.reshape(frame, (2, 2))
        side = width / place.scale
        counts = np.maximum(np.ceil((high - low) / side - 1e-6), 2)
        if counts.prod() > MOST_PEN_PIXELS:
            across, down = (high - low) * place.scale
            finest = math.ceil(100 * width * math.sqrt(counts.prod() / MOST_PEN_PIXELS) + 0.2) / 100
            raise InputError(
                f"{across:.0f} x {down:.0f} mm is too large to draw this way with a "
                f"{width:g} mm pen. Use a pen of {finest:g} mm or more, or a smaller box."
            )
        middle, half = (low + high) / 2, counts * side / 2
        left, top, right, bottom = np.concatenate([middle - half, middle + half]).tolist()
        return Grid((left, top, right, bottom), place, (int(counts[1]), int(counts[0])))

    @staticmethod
    def with_border(frame: Bounds, place: Placement, width: float) -> "Grid":
        """Do as `for_pen`, with spare pixels all round, so that ink at the edge can be blurred."""
        border = _BORDER * width / place.scale
        corners = np.reshape(frame, (2, 2)) + np.array([[-border], [border]])
        return Grid.for_pen(find_bounds(corners), place, width)

    @property
    def pixel(self) -> Points:
        """A pixel's width and height, in the frame's coordinates."""
        size: Points = np.subtract(self.frame[2:], self.frame[:2]) / self.shape[::-1]
        return size

    def to_frame(self, pixels: Points) -> Points:
        return self.frame[:2] + pixels * self.pixel

    def to_page(self, pixels: Strokes) -> Strokes:
        return self.place(pixels.moved(self.to_frame(pixels.points)))

    def to_pixels(self, strokes: Strokes) -> Strokes:
        """Take strokes from the page to pixels."""
        return strokes.moved((self.place.undo(strokes.points) - self.frame[:2]) / self.pixel)

    def resample(self, factor: float) -> "Grid":
        rows, columns = (max(round(count * factor), 1) for count in self.shape)
        return Grid(self.frame, self.place, (rows, columns))

    def list_centres(self) -> Points:
        """List the middle of each pixel, row by row, in the frame's coordinates."""
        rows, columns = self.shape
        x, y = self.to_frame(np.arange(0.5, max(self.shape), dtype=float)[:, None]).T
        return np.column_stack([np.tile(x[:columns], rows), np.repeat(y[:rows], columns)])

    def flag_inside(self, area: shapely.Geometry, margin: float) -> Numbers:
        """Give 1 for each pixel that lies in an area of the page with this margin, else 0."""
        from PIL import Image, ImageDraw

        inner = keep_polygons(grow_area(area, -margin - 1.5 * self.pixel.max() * self.place.scale))
        picture = Image.new("1", self.shape[::-1])
        draw = ImageDraw.Draw(picture)
        # Draw the largest first, or a piece's hole would wipe out an island inside it.
        for piece in sorted(inner.geoms, key=lambda piece: -piece.envelope.area):
            for number, ring in enumerate(trace_outlines(piece)):
                pixels = (self.place.undo(ring) - self.frame[:2]) / self.pixel
                draw.polygon(pixels.ravel().tolist(), fill=int(number == 0))
        return np.asarray(picture, dtype=float)

    def flag_unclipped(self, context: Context, margin: float) -> Numbers | float:
        """Give 1 where the layer's clip will leave dots, so that none is spent elsewhere."""
        if context.mask is None:
            return 1.0
        region = context.mask.region
        if not context.mask.keeps_inside:
            corners = np.array(shapely.box(*self.frame).exterior.coords)
            region = (
                shapely.Polygon(self.place.map_points(corners)).buffer(100 + 4 * margin) - region
            )
        return self.flag_inside(region, margin)
