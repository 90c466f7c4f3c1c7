"""Engraving a flat region along its outline."""

import shapely

from plotkit.geometry.regions import outlines, polygons
from plotkit.geometry.strokes import Strokes


def contours(area: shapely.Geometry, spacing: float, tolerance: float) -> Strokes:
    """The area's edge, and closed lines within it at every multiple of the spacing."""
    rings = []
    while not (area := polygons(shapely.simplify(area, tolerance))).is_empty:
        rings.append(outlines(area))
        area = area.buffer(-spacing, join_style="mitre", mitre_limit=2)
    strokes = Strokes.concatenate(rings)
    return strokes.take(strokes.lengths > spacing)
