"""The area that outlines enclose."""

from collections.abc import Iterable

import numpy as np
import shapely

from plotkit.geometry.strokes import Points


def enclosed(outlines: Iterable[Points]) -> shapely.Geometry:
    """An outline wholly inside another is a hole, and one inside that an island. Overlaps unite."""
    rings = [shapely.Polygon(outline) for outline in outlines if len(outline) > 2]
    areas = shapely.make_valid(
        np.array(rings, dtype=object), method="structure", keep_collapsed=False
    )
    outer, inner = shapely.STRtree(areas).query(areas, "covers")
    larger = shapely.area(areas[outer]) > shapely.area(areas[inner]) * (1 + 1e-9)
    outer, inner = outer[larger], inner[larger]
    depth = np.zeros(len(areas), dtype=int)
    region, level = shapely.Polygon(), 0
    while (here := depth == level).any():
        deeper = inner[here[outer] & here[inner]]
        depth[deeper] += 1
        combine = shapely.difference if level % 2 else shapely.union
        region = combine(region, shapely.union_all(areas[depth == level]))
        level += 1
    return region
