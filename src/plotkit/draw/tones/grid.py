"""The pixels on which dots and engraved strokes are worked out."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from plotkit.draw.context import Context
from plotkit.draw.placing import Placement
from plotkit.errors import InputError
from plotkit.geometry.areas import grown, outlines, polygons
from plotkit.geometry.strokes import Bounds, Numbers, Points, Strokes, bounds

# WAS marks.grid:
# The pixels on which dots and engraved strokes are worked out.

_PIXELS_PER_DOT, _FEWEST_PIXELS, _MOST_PIXELS = 16, 700**2, 2000**2
#: An A0 sheet for a 0.3 mm pen.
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
    def over(frame: Bounds, place: Placement, dots: int) -> "Grid":
        pixels = min(max(_PIXELS_PER_DOT * dots, _FEWEST_PIXELS), _MOST_PIXELS)
        left, top, right, bottom = frame
        width, height = right - left, bottom - top
        side = max(math.sqrt(width * height / pixels), max(width, height) / 4096)
        return Grid(frame, place, (max(1, round(height / side)), max(1, round(width / side))))

    @staticmethod
    def for_pen(frame: Bounds, place: Placement, width: float) -> "Grid":
        """With square pixels as wide as the pen, so it may reach a little beyond the frame."""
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
        """The same, with a few spare pixels all round, so that ink at the edge can be blurred."""
        border = _BORDER * width / place.scale
        corners = np.reshape(frame, (2, 2)) + np.array([[-border], [border]])
        return Grid.for_pen(bounds(corners), place, width)

    @property
    def pixel(self) -> Points:
        """Its width and height, in the frame's coordinates."""
        size: Points = np.subtract(self.frame[2:], self.frame[:2]) / self.shape[::-1]
        return size

    def in_frame(self, pixels: Points) -> Points:
        return self.frame[:2] + pixels * self.pixel

    def on_the_page(self, pixels: Strokes) -> Strokes:
        return self.place(pixels.moved(self.in_frame(pixels.points)))

    def in_pixels(self, strokes: Strokes) -> Strokes:
        """From the page."""
        return strokes.moved((self.place.undo(strokes.points) - self.frame[:2]) / self.pixel)

    def resampled(self, factor: float) -> "Grid":
        rows, columns = (max(round(count * factor), 1) for count in self.shape)
        return Grid(self.frame, self.place, (rows, columns))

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
