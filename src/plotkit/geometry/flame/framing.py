"""A frame for a flame that has no camera."""

import numpy as np

from plotkit.geometry.strokes import Bounds, Points, norm

# Many flames thin out for ever, so this share of the points may lie beyond each side.
_BEYOND = 0.002
# A flame that ends within this share of its size beyond those is shown whole.
_TIPS = 0.12
_AIR = 0.02


def frame_round(points: Points, symmetry: int) -> Bounds:
    lows, highs = np.quantile(points, [[0, _BEYOND], [1, 1 - _BEYOND]], axis=0)
    if abs(symmetry) > 2:
        highs = np.tile(np.quantile(norm(points), [1, 1 - 3 * _BEYOND])[:, None], 2)
        lows = -highs
    size = max((highs[1] - lows[1]).max(), 1e-9)
    low = np.where(lows[1] - lows[0] < _TIPS * size, lows[0], lows[1]) - _AIR * size
    high = np.where(highs[0] - highs[1] < _TIPS * size, highs[0], highs[1]) + _AIR * size
    # Rounded, so that the last bits of sine and cosine cannot move it.
    places = 3 - int(np.floor(np.log10(size)))
    left, top, right, bottom = np.concatenate([low, high]).round(places).tolist()
    return left, top, right, bottom
