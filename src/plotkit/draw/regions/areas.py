"""A recipe's region as an area, whatever it is made from."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import shapely
from PIL import Image, ImageDraw

from plotkit.draw.context import Context
from plotkit.draw.placing import Box, area_point
from plotkit.draw.tones.fields import blurred
from plotkit.errors import InputError, say, under
from plotkit.formats.wkt import read_wkt
from plotkit.geometry.areas import above, enclosed, outlines, polygons, sound, without_specks
from plotkit.geometry.color import Look
from plotkit.geometry.polygons import circle_sides, regular_polygon, ring
from plotkit.geometry.strokes import Bounds
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.region import POLYGONS, Region

# WAS geometry.tidying:
# Clearing an area of what is far too fine for a pen: seams, and a bristly outline.

# In pen widths: the widest gap that closes, and how far the outline may move.
_SEAM, _TOLERANCE = 0.3, 0.03
# With more vertices than this for each pen width of its length, an outline is bristly.
_MOST_VERTICES, _FEW = 0.5, 8000
_PIXELS_PER_PEN, _MOST_PIXELS = 4, 16_000_000


def tidied(area: shapely.Geometry, width: float) -> shapely.Geometry:
    """For a pen of this width."""
    area = polygons(
        sound(shapely.simplify(sound(area), _TOLERANCE * width, preserve_topology=False))
    )
    vertices = shapely.get_num_coordinates(area)
    if vertices > _FEW and vertices > _MOST_VERTICES * area.length / width:
        return _retraced(area, width)
    half = _SEAM * width / 2
    wider = shapely.buffer(area, half, join_style="mitre", mitre_limit=20)
    pieces = shapely.get_parts(
        polygons(shapely.buffer(wider, -half, join_style="mitre", mitre_limit=20))
    )
    # A hole that the pen would fill is only a crumb. A piece that small is warned of later.
    return shapely.MultiPolygon(
        [
            (piece.exterior, [h for h in piece.interiors if shapely.Polygon(h).area > 4 * width**2])
            for piece in pieces
        ]
    )


def _retraced(area: shapely.Geometry, width: float) -> shapely.Geometry:
    """By way of pixels, whose cost does not depend on how rough the outline is."""
    corner, far = np.reshape(area.bounds, (2, 2))
    pixel = max(width / _PIXELS_PER_PEN, (np.prod(far - corner) / _MOST_PIXELS) ** 0.5)
    picture = Image.new("L", tuple(((far - corner) / pixel + 1).astype(int).tolist()))
    draw = ImageDraw.Draw(picture)
    # Largest first, or a piece's hole would wipe out an island inside it.
    for piece in sorted(area.geoms, key=lambda piece: -piece.envelope.area):
        for number, ring in enumerate(outlines(piece)):
            draw.polygon(((ring - corner) / pixel).ravel().tolist(), fill=int(number == 0))
    smooth = above(blurred(np.asarray(picture, dtype=np.float32), 2), 0.5)
    smooth = without_specks(shapely.simplify(smooth, 0.55), (width / pixel) ** 2)
    return polygons(shapely.transform(smooth, lambda xy: corner + xy * pixel) & area.envelope)


# WAS regions.files:
# A region from an SVG or a picture, by the rule that its recipe names.


class RegionFile(Protocol):
    def warnings(self, is_painted: bool) -> list[str]: ...

    def page(self, area: shapely.Geometry) -> Bounds: ...

    @property
    def nested(self) -> shapely.Geometry: ...

    def look(self, pen_in: Callable[[Bounds], float], in_colors: bool, /) -> Look: ...


def look_of_file(spec: Region, box: Box, context: Context) -> tuple[Look, Bounds]:
    """Give what the file shows, finely enough for the layer's pens in this box, and its page."""
    file, name = _opened(spec, context), spec.file or spec.image
    width = min(pen.width for pen in context.pens)

    def pen_in(art: Bounds) -> float:
        fitted = file.page(shapely.box(*art)) if isinstance(spec, Clip) else art
        return width / box.fit(fitted).scale

    with under(_key(spec)):
        look = file.look(pen_in, spec.colors) if spec.is_painted else Look(file.nested, {})
        warnings = file.warnings(spec.is_painted)
        if not look.area.area:
            advice = warnings[0] if warnings and spec.is_painted else "Use another."
            raise InputError(f"{name} {_lack(spec)}. {advice}")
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
    return look, file.page(look.area)


def _lack(spec: Region) -> str:
    if spec.file:
        return "shows no shape, so it encloses nothing"
    return "is all one colour" if spec.is_painted else "has no dark or opaque part"


def _key(spec: Region) -> str:
    return "file" if spec.file else "image"


def _opened(spec: Region, context: Context) -> RegionFile:
    """Each reader loads only when needed, since every sheet with a curve comes this way."""
    with under(_key(spec)):
        if spec.file:
            from plotkit.formats.svg.logo.region import read_region

            return read_region(context.read(spec.file), spec.file)
        from plotkit.formats.image.silhouette import read_silhouette

        return read_silhouette(context.read(str(spec.image)), str(spec.image))


# WAS regions.areas:
# A recipe's region as an area, whatever it is made from.

# Lines of a block sit closer than those of a text layer, as in a logo.
_LINE_SPACING = 1.45


def area_of(spec: Region, box: Box, context: Context) -> tuple[shapely.Geometry, Bounds]:
    """The area in coordinates of its own, and its frame: a file's page, or else its bounds."""
    area, page = _read(spec, box, context)
    if area.is_empty or not area.area > 0:
        raise InputError("the outline encloses nothing to fill. Give at least one closed shape.")
    return area, page or area.bounds


def for_pens(area: shapely.Geometry, spec: Region, context: Context) -> shapely.Geometry:
    """A painted area on the page, without the seams and bristles that the layer cannot draw."""
    if not spec.is_painted:
        return area

    tidy = tidied(area, min(pen.width for pen in context.pens))
    return area if tidy.is_empty else tidy


def _read(spec: Region, box: Box, context: Context) -> tuple[shapely.Geometry, Bounds | None]:
    if spec.points is not None:
        return enclosed([np.array([area_point(context.page, *xy) for xy in spec.points])]), None
    if spec.file is not None or spec.image is not None:
        look, page = look_of_file(spec, box, context)
        return look.area, page
    if spec.text is not None:
        from plotkit.draw.text.lettering import lettering_area  # Slow to load.

        with under("font" if spec.font else "text"):
            font = spec.font or "sans"
            return lettering_area(spec.text, font, context, line_spacing=_LINE_SPACING), None
    if spec.polygon is not None:
        with under("polygon"):
            return area_of_text(spec.polygon), None
    return _shape(str(spec.shape), box), None


def _shape(name: str, box: Box) -> shapely.Geometry:
    if name == "circle":
        return shapely.Polygon(ring(circle_sides(box.fit((-1, -1, 1, 1)).scale, 0.002)))
    if name == "rectangle":
        return shapely.Polygon(regular_polygon(4) * (box.width, box.height))
    return shapely.Polygon(regular_polygon(POLYGONS[name]))


def area_of_text(text: str) -> shapely.Geometry:
    geometry = read_wkt(text, "POLYGON ((0 0, 4 0, 0 3, 0 0))")
    if not geometry.is_valid:
        geometry = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    return polygons(shapely.union_all(shapely.get_parts(geometry)))
