"""Making a picture's features bolder, for marks that would otherwise drown them."""

import numpy as np

from plotkit.geometry.grids import soft
from plotkit.geometry.strokes import Numbers

# In pen widths: what is finer than this is detail.
_FINE = 3.7
# The most darkness that is added or taken away. A strong edge needs no help, and would get a halo.
_MOST = 0.33


def bolder(darkness: Numbers, gain: float, pen: float = 1) -> Numbers:
    """With `gain` times its faint detail added again. `pen` is the pen's width in pixels."""
    detail = gain * (darkness - soft(darkness, _FINE * pen))
    bold: Numbers = darkness + detail / np.sqrt(1 + (detail / _MOST) ** 2)
    return bold.clip(0, 1)
