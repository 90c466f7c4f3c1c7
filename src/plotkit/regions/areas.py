"""A recipe's region as an area, whatever it is made from."""

import numpy as np
import shapely

from plotkit.context import Context
from plotkit.errors import InputError, under
from plotkit.formats.wkt import read_wkt
from plotkit.geometry.polygons import circle_sides, regular_polygon, ring
from plotkit.geometry.regions import enclosed, polygons
from plotkit.geometry.strokes import Bounds
from plotkit.placing import Box, area_point
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.shapes import POLYGONS
from plotkit.regions.files import look_of_file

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
    from plotkit.geometry.tidying import tidied

    tidy = tidied(area, min(pen.width for pen in context.pens))
    return area if tidy.is_empty else tidy


def _read(spec: Region, box: Box, context: Context) -> tuple[shapely.Geometry, Bounds | None]:
    if spec.points is not None:
        return enclosed([np.array([area_point(context.page, *xy) for xy in spec.points])]), None
    if spec.file is not None or spec.image is not None:
        look, page = look_of_file(spec, box, context)
        return look.area, page
    if spec.text is not None:
        from plotkit.regions.lettering import lettering_area  # Slow to load.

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
