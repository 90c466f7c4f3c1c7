"""A recipe's region as an area, whatever it is made from, and tidied for the pen.

A very rough outline is traced again from pixels, which bounds the cost of all that follows.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import shapely

from plotkit.draw.context import Context
from plotkit.draw.placing import Box, Placement, locate_on_page
from plotkit.errors import InputError, blame_key, say
from plotkit.formats.wkt import read_wkt
from plotkit.geometry.areas import (
    enclose_area,
    keep_polygons,
    mend_area,
    paint_area,
    remove_specks,
    trace_area_above,
)
from plotkit.geometry.color import Look
from plotkit.geometry.grids import average_boxes
from plotkit.geometry.polygons import count_circle_sides, make_regular_polygon, make_ring
from plotkit.geometry.strokes import Bounds
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.region import POLYGONS, Region

# In pen widths: the widest gap that closes, and how far the outline may move.
_SEAM, _TOLERANCE = 0.3, 0.03
# An outline is bristly if it has more vertices than the first for each pen width of its length, and
# more than the second in all.
_MOST_VERTICES, _FEW = 0.5, 8000
_PIXELS_PER_PEN, _MOST_PIXELS = 4, 16_000_000

# Lines of a block sit closer than those of a text layer, as in a logo.
_LINE_SPACING = 1.45


def make_area(spec: Region, box: Box, context: Context) -> tuple[shapely.Geometry, Bounds]:
    """Give the area in its own coordinates, and its frame: a file's page, or else its bounds."""
    area, page = _read_area(spec, box, context)
    if area.is_empty or not area.area > 0:
        raise InputError("the outline encloses nothing to fill. Give at least one closed shape.")
    return area, page or area.bounds


def place_area(
    spec: Region, area: shapely.Geometry, frame: Bounds, box: Box, context: Context
) -> Placement:
    """Fit an area's frame in the box, unless the area is to keep its own size and place."""
    if spec.fit == "none":
        return box.place_unscaled(context.page.margin, area.bounds)
    return box.fit(frame)


def draws_photo(context: Context, name: str) -> bool:
    """Say whether a layer's image is this file, however its name is spelt."""
    image = getattr(context.layer.drawn, "image", None)
    return bool(image and context.read(image) == context.read(name))


def parse_wkt_area(text: str) -> shapely.Geometry:
    """Read well-known text as one valid area."""
    geometry = read_wkt(text, "POLYGON ((0 0, 4 0, 0 3, 0 0))")
    if not geometry.is_valid:
        geometry = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    return keep_polygons(shapely.union_all(shapely.get_parts(geometry)))


class RegionFile(Protocol):
    """An SVG or a picture that has been opened as a region."""

    def list_warnings(self, is_painted: bool) -> list[str]: ...

    def find_page(self, area: shapely.Geometry) -> Bounds: ...

    @property
    def nested(self) -> shapely.Geometry: ...

    def trace_look(self, pen_in: Callable[[Bounds], float], in_colors: bool, /) -> Look: ...


def read_file_look(spec: Region, box: Box, context: Context) -> tuple[Look, Bounds]:
    """Give what the file shows, finely enough for the layer's pens in this box, and its page."""
    file, name = _open_file(spec, context), spec.file or spec.image
    width = min(pen.width for pen in context.pens)

    def pen_in(art: Bounds) -> float:
        if spec.fit == "none":
            return width
        fitted = file.find_page(shapely.box(*art)) if isinstance(spec, Clip) else art
        return width / box.fit(fitted).scale

    with blame_key(_get_file_key(spec)):
        look = file.trace_look(pen_in, spec.colors) if spec.is_painted else Look(file.nested, {})
        warnings = file.list_warnings(spec.is_painted)
        if not look.area.area:
            advice = warnings[0] if warnings and spec.is_painted else "Use another."
            raise InputError(f"{name} {_describe_lack(spec)}. {advice}")
        if spec.colors and not look.colors:
            raise InputError(
                say(
                    "{} is not made of a few flat colours. Use the logo's SVG; or for a "
                    "photograph, give it as the {image} with {separate: pens}.",
                    name,
                )
            )
    for warning in warnings:
        context.warn(warning)
    return look, file.find_page(look.area)


def tidy_for_pens(area: shapely.Geometry, spec: Region, context: Context) -> shapely.Geometry:
    """Clear a painted area on the page of the seams and bristles that the layer cannot draw."""
    if not spec.is_painted:
        return area

    tidy = tidy_area(area, min(pen.width for pen in context.pens))
    return area if tidy.is_empty else tidy


def tidy_area(area: shapely.Geometry, width: float) -> shapely.Geometry:
    """Clear an area of what is far too fine for a pen of this width: seams and bristles."""
    area = keep_polygons(
        mend_area(shapely.simplify(mend_area(area), _TOLERANCE * width, preserve_topology=False))
    )
    vertices = shapely.get_num_coordinates(area)
    if vertices > _FEW and vertices > _MOST_VERTICES * area.length / width:
        return _retrace_area(area, width)
    half = _SEAM * width / 2
    wider = shapely.buffer(area, half, join_style="mitre", mitre_limit=20)
    pieces = shapely.get_parts(
        keep_polygons(shapely.buffer(wider, -half, join_style="mitre", mitre_limit=20))
    )
    # A hole that the pen would fill is only a crumb. A piece that small is warned of later.
    return shapely.MultiPolygon(
        [
            (piece.exterior, [h for h in piece.interiors if shapely.Polygon(h).area > 4 * width**2])
            for piece in pieces
        ]
    )


def _read_area(spec: Region, box: Box, context: Context) -> tuple[shapely.Geometry, Bounds | None]:
    """Give the area from whichever key the region has, and its page if it comes from a file."""
    if spec.points is not None:
        return enclose_area(
            [np.array([locate_on_page(context.page, *xy) for xy in spec.points])]
        ), None
    if spec.file is not None or spec.image is not None:
        look, page = read_file_look(spec, box, context)
        return look.area, page
    if spec.sitters is not None:
        from plotkit.draw.regions.sitters import trace_silhouette  # SciPy is slow to load.

        return trace_silhouette(spec, context)
    if spec.text is not None:
        from plotkit.draw.text.lettering import typeset_area  # Slow to load.

        with blame_key("font" if spec.font else "text"):
            font = spec.font or "sans"
            return typeset_area(spec.text, font, context, line_spacing=_LINE_SPACING), None
    if spec.polygon is not None:
        with blame_key("polygon"):
            return parse_wkt_area(spec.polygon), None
    return _make_shape(str(spec.shape), box), None


def make_oval(width: float, height: float) -> shapely.Geometry:
    """Make an ellipse about the origin, smooth at a size of so many mm."""
    ring = make_ring(count_circle_sides(max(width, height) / 2, 0.002))
    return shapely.Polygon(ring * (width / 2, height / 2))


def _make_shape(name: str, box: Box) -> shapely.Geometry:
    if name == "circle":
        return shapely.Polygon(make_ring(count_circle_sides(box.fit((-1, -1, 1, 1)).scale, 0.002)))
    if name == "oval":
        return make_oval(box.width, box.height)
    if name == "rectangle":
        return shapely.Polygon(make_regular_polygon(4) * (box.width, box.height))
    return shapely.Polygon(make_regular_polygon(POLYGONS[name]))


def _open_file(spec: Region, context: Context) -> RegionFile:
    """Open the region's file. Its reader loads only now, since every curve imports this module."""
    with blame_key(_get_file_key(spec)):
        if spec.file:
            from plotkit.formats.svg.logo.region import read_region

            return read_region(context.read(spec.file), spec.file)
        from plotkit.formats.image.silhouette import read_silhouette

        return read_silhouette(context.read(str(spec.image)), str(spec.image))


def _get_file_key(spec: Region) -> str:
    return "file" if spec.file else "image"


def _describe_lack(spec: Region) -> str:
    if spec.file:
        return "shows no shape, so it encloses nothing"
    return "is all one colour" if spec.is_painted else "has no dark or opaque part"


def _retrace_area(area: shapely.Geometry, width: float) -> shapely.Geometry:
    """Trace an area again from pixels, whose cost does not depend on how rough its outline is."""
    corner, far = np.reshape(area.bounds, (2, 2))
    pixel = max(width / _PIXELS_PER_PEN, (np.prod(far - corner) / _MOST_PIXELS) ** 0.5)
    columns, rows = ((far - corner) / pixel + 1).astype(int).tolist()
    painted = paint_area(shapely.transform(area, lambda xy: (xy - corner) / pixel), (rows, columns))
    smooth = trace_area_above(average_boxes(painted.astype(np.float32), 2), 0.5)
    smooth = remove_specks(shapely.simplify(smooth, 0.55), (width / pixel) ** 2)
    return keep_polygons(shapely.transform(smooth, lambda xy: corner + xy * pixel) & area.envelope)
