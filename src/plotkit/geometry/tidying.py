"""Clearing an area of what is far too fine for a pen: seams, and a bristly outline."""

import numpy as np
import shapely
from PIL import Image, ImageDraw

from plotkit.geometry.fields import blurred
from plotkit.geometry.regions import outlines, polygons, sound, without_specks
from plotkit.geometry.tracing import above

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
