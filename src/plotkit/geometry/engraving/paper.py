"""Telling a drawing's paper from its ink, even where the light falls unevenly."""

import numpy as np
from scipy import ndimage

from plotkit.geometry.grids import soft
from plotkit.geometry.strokes import Numbers

#: The most darkness that is still paper.
PAPER = 0.1
# The light is judged on about so many pixels each way, past any ink narrower than the window.
_PIXELS, _WINDOW = 96, 15
# The most darkness of paper on the whole, and in its dimmest corner.
_DIM, _DIMMEST = 0.58, 0.8
_GENTLE = 0.05


def evenly_lit(darkness: Numbers) -> Numbers:
    """With the paper's own shade taken away, if it is mostly paper and that shade is gentle.

    A shade with an edge is paint, and stays.
    """
    step = max(max(darkness.shape) // _PIXELS, 1)
    small = ndimage.uniform_filter(darkness, step)[step // 2 :: step, step // 2 :: step]
    if not small.size:
        return darkness
    padded = ndimage.grey_opening(np.pad(small, _WINDOW, mode="edge"), _WINDOW)
    inner = (slice(_WINDOW, -_WINDOW),) * 2
    shade = soft(padded, 3)[inner]
    is_gentle = np.quantile(np.abs(shade - padded[inner]), 0.995) < _GENTLE
    is_lit = shade.mean() < _DIM and shade.max() < _DIMMEST
    if not is_gentle or not is_lit or np.median(small - shade) > PAPER / 2:
        return darkness
    shade += np.median(small - shade)
    shade = ndimage.zoom(
        shade, np.divide(darkness.shape, shade.shape), order=1, mode="nearest", grid_mode=True
    )
    lit: Numbers = ((darkness - shade) / (1 - shade)).clip(0, 1)
    return lit


def is_mostly_paper(darkness: Numbers) -> bool:
    return bool((darkness < PAPER).mean() > 0.5)
