"""The outline of a chaos game, from its darkness on pixels about as wide as the pen."""

import shapely

from plotkit.geometry.areas import above, grown, polygons, without_specks
from plotkit.geometry.grids import soft
from plotkit.geometry.strokes import Numbers

# Paler than this is dust, which would be outlined in stray loops.
_PALEST = 0.045
# In pixels: the blur, how far threads are thickened, and the smallest piece or hole.
_BLUR, _SWELL, _SPECK = 0.7, 0.35, 30


def trace_body(darkness: Numbers) -> shapely.Geometry:
    """Give the area that the game covers, in pixels."""
    # Dark parts count no more than pale ones, or the blur would swell them and close their gaps.
    body = soft((darkness / (2 * _PALEST)).clip(0, 1), _BLUR)
    area = grown(polygons(above(body, 0.45)), _SWELL)
    area = polygons(area & shapely.box(0, 0, *darkness.shape[::-1]))
    return without_specks(shapely.simplify(area, 0.1), _SPECK)
