"""Telling a picture's subject from a white background. Pixels are as wide as the pen."""

import numpy as np
import shapely
from scipy import ndimage

from plotkit.geometry.grids import soft
from plotkit.geometry.regions import polygons, without_specks
from plotkit.geometry.strokes import Numbers
from plotkit.geometry.tracing import above

# The most darkness that is white; and the narrowest background, as a share of the picture's side.
_WHITE, _NARROWEST = 0.07, 0.06
# The least share of the picture that is worth leaving bare.
_LEAST_BARE = 0.05
_FAINTEST_EDGE = 0.16
# In pixels: the smallest piece of a subject, and the width of a bridge between two.
_SPECK, _BRIDGE = 30, 1.2
_MOST_PIECES = 6


def subject(darkness: Numbers) -> shapely.Geometry | None:
    """One area that holds all but the background, or None if there is no such thing."""
    background = _background(darkness)
    if background.mean() < _LEAST_BARE:
        return None
    # A sky that only fades to white has no edge to draw.
    rim = ndimage.maximum_filter(background, 13) > ndimage.maximum_filter(background, 5)
    if not rim.any() or np.quantile(darkness[rim], 0.15) < _FAINTEST_EDGE:
        return None
    area = without_specks(above(soft(1 - background, 1.5), 0.4), _SPECK)
    pieces = sorted(shapely.get_parts(shapely.simplify(area, 0.15)), key=lambda piece: -piece.area)
    if not 0 < len(pieces) <= _MOST_PIECES:
        return None
    whole = pieces.pop(0)
    while pieces:
        nearest = pieces.pop(int(shapely.distance(whole, pieces).argmin()))
        bridge = shapely.shortest_line(whole, nearest).buffer(_BRIDGE / 2)
        whole = shapely.union_all([whole, bridge, nearest])
    return polygons(whole)


def _background(darkness: Numbers) -> Numbers:
    """1 in wide white areas that reach the picture's edge. A highlight on a face does not."""
    side = 2 * round(_NARROWEST * min(darkness.shape) / 2) + 1
    is_white = soft(darkness, 1) < _WHITE
    areas, _ = ndimage.label(ndimage.grey_opening(is_white, side, mode="nearest"))
    outer = np.concatenate([areas[0], areas[-1], areas[:, 0], areas[:, -1]])
    wide = np.isin(areas, outer[outer > 0])
    # The wide part is made of squares, so it is let into the corners between them.
    background: Numbers = ndimage.binary_dilation(wide, iterations=side, mask=is_white) * 1.0
    return background
