"""Read geometry in Well-Known Text, which is how a recipe stores shapes that came from Python."""

import numpy as np
import shapely

from plotkit.errors import InputError
from plotkit.geometry.strokes import Strokes


def read_wkt(text: str, example: str) -> shapely.Geometry:
    """Parse any geometry. `example` shows the user how to write the kind that is wanted."""
    with np.errstate(all="ignore"):
        geometry = shapely.from_wkt(text, on_invalid="ignore") if _is_plain(text) else None
    if geometry is None:
        raise InputError(f"this is no {example.split()[0].lower()} in WKT. Write one as {example}.")
    if not (np.abs(shapely.get_coordinates(geometry)) < 1e15).all():
        raise InputError("a coordinate is not a finite number. Remove it.")
    return geometry


def read_strokes(text: str) -> Strokes:
    """Read lines, the outlines of polygons, and points, which become dots."""
    parts = np.array([read_wkt(text, "LINESTRING (0 0, 4 3)")])
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    is_area = shapely.get_dimensions(parts) == 2
    parts = np.concatenate([parts[~is_area], shapely.get_rings(parts[is_area])])
    sizes = shapely.get_num_coordinates(parts)
    return Strokes.sized(shapely.get_coordinates(parts), sizes[sizes > 0])


def _is_plain(text: str) -> bool:
    """Say whether Shapely can safely parse this: it has no curves, and no limit on nesting."""
    upper = text.upper()
    is_curved = any(word in upper for word in ("CURVE", "CIRCULAR", "SURFACE"))
    return not is_curved and upper.count("COLLECTION") < 50
