"""What a mark is drawn in: a shape, the box, an image's frame, or a region."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from plotkit.draw.context import Context
from plotkit.draw.curve.triangle_subdivision import (
    Outline,
    make_circle_outline,
    make_polygon_outline,
    make_rectangle_outline,
)
from plotkit.draw.placing import Placement
from plotkit.draw.regions.areas import (
    draws_photo,
    make_area,
    make_oval,
    place_area,
    read_file_look,
    tidy_for_pens,
)
from plotkit.errors import InputError, blame_key, say
from plotkit.formats.image.pixels import Window
from plotkit.geometry.areas import keep_polygons, mend_area
from plotkit.geometry.color import Look
from plotkit.geometry.polygons import make_ring
from plotkit.geometry.strokes import Bounds, Points
from plotkit.recipe.schema.region import POLYGONS, Region

# A logo's colours merely touch if the edges between them are under this share of its outline.
_FEW_INNER_EDGES = 0.1
# A piece smaller than this share of a logo's area is a speck.
_SPECK = 0.0005
# A game that lies along one line still gets this share of its length as its width.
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
    """Where a mark draws. Its coordinates are the outline's, and `place` puts them on the page."""

    outline: Outline
    place: Placement
    #: What is fitted in the box, in the outline's coordinates.
    bounds: Bounds
    #: What an image or a tone is spread over, also in the outline's coordinates.
    picture: Bounds
    #: On the page: the region to fill, which the outline only has to cover.
    region: shapely.Geometry | None = None
    #: The part of the region that has each colour, if it is to be filled in colours.
    colors: dict[str, shapely.Geometry] = field(default_factory=dict)

    @property
    def border(self) -> shapely.Geometry:
        """The outline on the page."""
        corners = make_ring(720) if self.outline.round else self.outline.triangles.reshape(-1, 2)
        return shapely.multipoints(self.place.map_points(corners)).convex_hull

    @property
    def area(self) -> shapely.Geometry:
        """What is drawn in, on the page."""
        return self.border if self.region is None else self.region

    @property
    def picture_corner(self) -> Points:
        """The picture's top left corner."""
        return np.array(self.picture[:2])

    @property
    def picture_sides(self) -> Points:
        """The picture's width and height."""
        sides: Points = np.subtract(self.picture[2:], self.picture[:2])
        return sides

    def place_crop(self, size: tuple[int, int]) -> Placement:
        """Map the pixels of a crop to the page. It is centred on the picture, and covers it."""
        middle = self.place.map_points((self.picture_corner + self.picture_sides / 2)[None])[0]
        scale = float((self.picture_sides / size).max()) * self.place.scale
        return Placement((size[0] / 2, size[1] / 2), scale, self.place.degrees, tuple(middle))

    def count_pixels(self, per_unit: float, most: int) -> tuple[int, int]:
        """Give the picture's size in pixels, at `per_unit` to a unit but with no more than `most`.

        The limit is needed because a cut-out may be a tiny part of its photograph.
        """
        sides = self.picture_sides
        per_unit = min(per_unit, math.sqrt(most / sides.prod()))
        width, height = (max(1, round(side * per_unit)) for side in sides)
        return width, height


def make_frame(
    shape: str | int | None,
    fill: Region | None,
    crop: Crop | None,
    context: Context,
    is_flat: bool = False,
) -> Frame:
    """Make a layer's frame. `is_flat` says that no picture or tone will be drawn in it."""
    if fill:
        with blame_key("fill"):
            return _make_region_frame(fill, crop, context, is_flat)
    box = context.box
    if shape in ("picture", "oval") and crop:
        outline = make_rectangle_outline(*crop.size)
    elif shape in ("rectangle", "picture", "oval"):
        outline = make_rectangle_outline(box.width, box.height)
    else:
        outline = make_outline(shape or "square")
    frame = Frame(outline, box.fit(outline.frame), outline.frame, outline.frame)
    if shape != "oval":
        return frame
    place, middle = frame.place, frame.picture_corner + frame.picture_sides / 2
    oval = make_oval(*frame.picture_sides * place.scale)
    region = shapely.transform(oval, lambda xy: place.map_points(middle + xy / place.scale))
    return replace(frame, region=region)


def make_square_frame(bounds: Bounds, context: Context) -> Frame:
    """Give a square that covers these bounds, when they are fitted in the layer's box."""
    sides = np.subtract(bounds[2:], bounds[:2])
    across, down = np.maximum(sides / sides.max(), _NARROWEST) / 2
    own = 0.5 - across, 0.5 - down, 0.5 + across, 0.5 + down
    return Frame(make_polygon_outline(4), context.box.fit(own), own, own)


def make_outline(shape: str | int) -> Outline:
    """Make the outline of a shape, which is given by its name or its number of sides."""
    if shape == "circle":
        return make_circle_outline()
    return make_polygon_outline(POLYGONS[shape] if isinstance(shape, str) else shape)


def _make_region_frame(spec: Region, crop: Crop | None, context: Context, is_flat: bool) -> Frame:
    """Put a region's bounds in the middle of the unit square, whose true curve then fills it."""
    colors = {}
    if spec.is_painted:
        look, page = read_file_look(spec, context.box, context)
        area = look.area
        if spec.colors or (is_flat and _needs_shading(look)):
            colors = look.colors
    else:
        area, page = make_area(spec, context.box, context)
    # A cut-out and its photograph must stay in register.
    is_cut_out = spec.image and crop and _has_same_proportions(page, crop.whole_size)
    if is_cut_out and crop and crop.window:
        area, page = _crop_area(area, page[2] / crop.whole_size[0], crop.window)
    # The layer's own sitters come cropped already.
    is_cut_out = is_cut_out or (spec.sitters and draws_photo(context, spec.sitters))
    low, high = np.reshape(area.bounds, (2, 2))
    middle, side = (low + high) / 2, (high - low).max()

    def put_in_square(corners: Bounds) -> Bounds:
        left, top, right, bottom = ((np.reshape(corners, (2, 2)) - middle) / side + 0.5).ravel()
        return left, top, right, bottom

    place = place_area(spec, area, area.bounds, context.box, context)

    def put_on_page(part: shapely.Geometry) -> shapely.Geometry:
        moved = shapely.transform(part, place.map_points)
        return mend_area(moved) if spec.is_painted else moved

    own = put_in_square(area.bounds)
    return Frame(
        make_polygon_outline(4),
        replace(place, pivot=(0.5, 0.5), scale=side)
        if spec.fit == "none"
        else context.box.fit(own),
        own,
        put_in_square(page) if is_cut_out else own,
        put_on_page(area) if colors else tidy_for_pens(put_on_page(area), spec, context),
        {color: put_on_page(part) for color, part in colors.items()},
    )


def _needs_shading(look: Look) -> bool:
    """Say whether a logo's picture is made by the edges between its colours, as a smiley's is."""
    if look.is_outlined or len(look.colors) < 2:
        return False
    inner_edges = (sum(part.length for part in look.colors.values()) - look.area.length) / 2
    if inner_edges > _FEW_INNER_EDGES * look.area.length:
        return True
    # A piece that touches no edge would leave no trace in the silhouette.
    pieces = shapely.get_parts(list(look.colors.values()))
    pieces = pieces[shapely.area(pieces) > _SPECK * look.area.area]
    return bool((~shapely.dwithin(look.area.boundary, pieces, look.area.area**0.5 / 200)).any())


def _crop_area(
    area: shapely.Geometry, scale: float, window: Window
) -> tuple[shapely.Geometry, Bounds]:
    """Give the part of a cut-out that a crop keeps, and the crop's bounds."""
    left, top, right, bottom = (side * scale for side in window)
    kept = keep_polygons(area & shapely.box(left, top, right, bottom))
    if kept.is_empty:
        raise InputError(
            say("the {crop} holds only the picture's background. Move it, or make it larger.")
        )
    return kept, (left, top, right, bottom)


def _has_same_proportions(page: Bounds, size: tuple[int, int]) -> bool:
    return abs(page[2] / page[3] * size[1] / size[0] - 1) < 0.01
