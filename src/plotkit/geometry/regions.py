"""The area that outlines enclose."""

from collections.abc import Iterable

import shapely

from plotkit.geometry.strokes import Points


def enclosed(outlines: Iterable[Points]) -> shapely.Geometry:
    """By the even-odd rule: an outline inside another is a hole."""
    areas = [
        shapely.make_valid(shapely.Polygon(outline), method="structure", keep_collapsed=False)
        for outline in outlines
        if len(outline) > 2
    ]
    while len(areas) > 1:  # In pairs, so that a thousand holes take ten rounds.
        paired = shapely.symmetric_difference(areas[:-1:2], areas[1::2])
        areas = [*paired, *areas[2 * len(paired) :]]
    return areas[0] if areas else shapely.Polygon()
