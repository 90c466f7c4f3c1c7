"""What a mark is drawn in: a shape, the box, an image's frame, or a region."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely

from plotkit.draw.context import Context
from plotkit.draw.curve import triangles
from plotkit.draw.curve.triangles import Outline
from plotkit.draw.placing import Placement
from plotkit.draw.regions.areas import area_of, for_pens, look_of_file
from plotkit.errors import InputError, say, under
from plotkit.formats.image.pixels import Window
from plotkit.geometry.areas import polygons, sound
from plotkit.geometry.color import Look
from plotkit.geometry.polygons import ring
from plotkit.geometry.strokes import Bounds
from plotkit.recipe.schema.region import POLYGONS, Region

# As a share of a logo's outline. With no more than this, its colours merely touch.
_FEW_INNER_EDGES = 0.1
# As a share of a logo's area.
_SPECK = 0.0005
# As a share of its length: a game that lies along one line still gets this much room.
_NARROWEST = 0.01


@dataclass(frozen=True)
class Crop:
    """An image's size in pixels, and the part of it to keep."""

    whole_size: tuple[int, int]
    window: Window | None

    @property
    def size(self) -> tuple[int, int]:
        left, top, right, bottom = self.window or (0, 0, *self.whole_size)
        return right - left, bottom - top


@dataclass(frozen=True)
class Frame:
    outline: Outline
    place: Placement
    #: What is fitted in the box, in the outline's coordinates.
    bounds: Bounds
    #: What an image or a tone is spread over, in the same.
    picture: Bounds
    #: On the page: the region to fill, which the outline only has to cover.
    region: shapely.Geometry | None = None
    #: The part of that which has each colour, if it is to be filled in those.
    colors: dict[str, shapely.Geometry] = field(default_factory=dict)

    @property
    def border(self) -> shapely.Geometry:
        """The outline on the page."""
        corners = ring(720) if self.outline.round else self.outline.triangles.reshape(-1, 2)
        return shapely.multipoints(self.place.points(corners)).convex_hull

    @property
    def area(self) -> shapely.Geometry:
        """What is drawn in, on the page."""
        return self.border if self.region is None else self.region

    def pixel_size(self, per_unit: float, most: int) -> tuple[int, int]:
        """Of the picture. There is a most, since a cut-out may be a tiny part of its photograph."""
        sides = np.subtract(self.picture[2:], self.picture[:2])
        per_unit = min(per_unit, math.sqrt(most / sides.prod()))
        width, height = (max(1, round(side * per_unit)) for side in sides)
        return width, height


def frame_for(
    shape: str | int | None,
    fill: Region | None,
    crop: Crop | None,
    context: Context,
    is_flat: bool = False,
) -> Frame:
    """`is_flat` says that no picture or tone will be drawn in it."""
    if fill:
        with under("fill"):
            return _around(fill, crop, context, is_flat)
    box = context.box
    if shape == "picture" and crop:
        outline = triangles.grid(*crop.size)
    elif shape in ("rectangle", "picture"):
        outline = triangles.grid(box.width, box.height)
    else:
        outline = outline_of(shape or "square")
    return Frame(outline, box.fit(outline.frame), outline.frame, outline.frame)


def frame_of(bounds: Bounds, context: Context) -> Frame:
    """Give a square that covers these bounds, when they are fitted in the layer's box."""
    sides = np.subtract(bounds[2:], bounds[:2])
    across, down = np.maximum(sides / sides.max(), _NARROWEST) / 2
    own = 0.5 - across, 0.5 - down, 0.5 + across, 0.5 + down
    return Frame(triangles.polygon(4), context.box.fit(own), own, own)


def outline_of(shape: str | int) -> Outline:
    if shape == "circle":
        return triangles.circle()
    return triangles.polygon(POLYGONS[shape] if isinstance(shape, str) else shape)


def _around(spec: Region, crop: Crop | None, context: Context, is_flat: bool) -> Frame:
    """The region's bounds go in the middle of the unit square, whose true curve then fills it."""
    colors = {}
    if spec.is_painted:
        look, page = look_of_file(spec, context.box, context)
        area = look.area
        if spec.colors or (is_flat and _needs_shading(look)):
            colors = look.colors
    else:
        area, page = area_of(spec, context.box, context)
    # A cut-out and its photograph must stay in register.
    is_cut_out = spec.image and crop and _alike(page, crop.whole_size)
    if is_cut_out and crop and crop.window:
        area, page = _cropped(area, page[2] / crop.whole_size[0], crop.window)
    low, high = np.reshape(area.bounds, (2, 2))
    middle, side = (low + high) / 2, (high - low).max()

    def in_square(corners: Bounds) -> Bounds:
        left, top, right, bottom = ((np.reshape(corners, (2, 2)) - middle) / side + 0.5).ravel()
        return left, top, right, bottom

    def placed(part: shapely.Geometry) -> shapely.Geometry:
        moved = shapely.transform(part, context.box.fit(area.bounds).points)
        return sound(moved) if spec.is_painted else moved

    return Frame(
        triangles.polygon(4),
        context.box.fit(in_square(area.bounds)),
        in_square(area.bounds),
        in_square(page if is_cut_out else area.bounds),
        for_pens(placed(area), spec, context) if not colors else placed(area),
        {color: placed(part) for color, part in colors.items()},
    )


def _needs_shading(look: Look) -> bool:
    """Say whether a logo's picture lies in where its colours meet, as a face does on its disc."""
    if look.is_outlined or len(look.colors) < 2:
        return False
    inner_edges = (sum(part.length for part in look.colors.values()) - look.area.length) / 2
    if inner_edges > _FEW_INNER_EDGES * look.area.length:
        return True
    # A piece that touches no edge would leave no trace in the silhouette.
    pieces = shapely.get_parts(list(look.colors.values()))
    pieces = pieces[shapely.area(pieces) > _SPECK * look.area.area]
    return bool((~shapely.dwithin(look.area.boundary, pieces, look.area.area**0.5 / 200)).any())


def _cropped(
    area: shapely.Geometry, scale: float, window: Window
) -> tuple[shapely.Geometry, Bounds]:
    left, top, right, bottom = (side * scale for side in window)
    kept = polygons(area & shapely.box(left, top, right, bottom))
    if kept.is_empty:
        raise InputError(
            say("the {crop} holds only the picture's background. Move it, or make it larger.")
        )
    return kept, (left, top, right, bottom)


def _alike(page: Bounds, size: tuple[int, int]) -> bool:
    return abs(page[2] / page[3] * size[1] / size[0] - 1) < 0.01
