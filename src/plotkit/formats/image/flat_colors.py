"""The colours of a picture that has only a few, such as a logo, and where each lies."""

from itertools import combinations

import numpy as np
from scipy import ndimage

from plotkit.geometry.color.flat import ALIKE
from plotkit.geometry.color.lab import to_lab
from plotkit.geometry.strokes import Numbers

_MOST_COLORS = 16
# Shares of the even pixels: the least for a colour, and for all of them together.
_RAREST, _FLAT = 0.001, 0.93
# The most that red, green, blue and opacity together change across an even pixel, and how far
# such a pixel may be from its colour.
_EVEN, _PURE = 0.05, 0.09


def palette_of(pixels: Numbers, reach: int) -> Numbers | None:
    """Rows of red, green and blue times opacity, and opacity; or None if it is not so flat.

    `reach` is the width of a blurred edge, in pixels.
    """
    weighted = premultiplied(pixels)[::reach, ::reach]
    if min(weighted.shape[:2]) < 3:
        return None
    change = np.abs(weighted[2:, 1:-1] - weighted[:-2, 1:-1])
    change += np.abs(weighted[1:-1, 2:] - weighted[1:-1, :-2])
    even = weighted[1:-1, 1:-1][change.sum(axis=2) < _EVEN]
    codes = (even * 23.99).astype(np.int64) @ 24 ** np.arange(4)
    _, bins, counts = np.unique(codes, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(bins, channel) / counts for channel in even.T])
    looks = np.column_stack([to_lab(means[:, :3] + 1 - means[:, 3:]), 100 * means[:, 3]])
    chosen: list[int] = []
    is_left = np.ones(len(counts), dtype=bool)
    while is_left.any() and len(chosen) < _MOST_COLORS:
        commonest = int((counts * is_left).argmax())
        is_alike = is_left & (np.linalg.norm(looks - looks[commonest], axis=1) < ALIKE)
        if counts[is_alike].sum() < _RAREST * len(even):
            break
        chosen.append(commonest)
        is_left &= ~is_alike
    if len(chosen) < 2:
        return None
    # Judged without the background, which may be flat behind a photograph too.
    shown = weighted[np.abs(weighted - means[chosen[0]]).max(axis=2) > _PURE]
    is_pure = np.any([np.abs(shown - means[k]).max(axis=1) < _PURE / 2 for k in chosen], axis=0)
    is_flat = counts[~is_left].sum() >= _FLAT * len(even) and len(shown) and is_pure.mean() > 0.45
    palette: Numbers = means[chosen]
    return palette if is_flat and not _has_gradient(looks[chosen]) else None


def _has_gradient(looks: Numbers) -> bool:
    """A gradient or a photograph comes out as many colours, each barely unlike the next."""
    distances = np.linalg.norm(looks[:, None] - looks, axis=2) + 1000 * np.eye(len(looks))
    return bool((distances.min(axis=1) < 1.5 * ALIKE).sum() >= 4)


def premultiplied(pixels: Numbers) -> Numbers:
    return np.dstack([pixels[..., :3] * pixels[..., 3:], pixels[..., 3]]).astype(np.float32)


def shares_of(pixels: Numbers, palette: Numbers, reach: int) -> Numbers:
    """A grid for each colour, of how much of each pixel it is. An edge is a blend of two."""
    weighted = premultiplied(pixels)
    is_pure = np.array([np.abs(weighted - color).max(axis=2) < _PURE for color in palette])
    side = 2 * reach + 1
    # The edge between black and white passes through grey, which may be a colour elsewhere.
    is_core = np.array([ndimage.minimum_filter(x, side) for x in is_pure])
    is_edge = is_core.sum(axis=0) != 1
    is_near = np.array([ndimage.maximum_filter(x, 3 * side)[is_edge] for x in is_core])
    edge, shares = weighted[is_edge], is_core.astype(float)
    least, blends = np.full(len(edge), np.inf), np.zeros((len(palette), len(edge)), np.float32)
    for i, j in combinations(range(len(palette)), 2):
        step = palette[j] - palette[i]
        along = ((edge - palette[i]) @ step / (step @ step)).clip(0, 1)
        error = np.linalg.norm(edge - palette[i] - along[:, None] * step, axis=1)
        error += _PURE * (2 - is_near[i].astype(int) - is_near[j])
        is_better = error < least
        least[is_better], blends[:, is_better] = error[is_better], 0
        blends[i, is_better], blends[j, is_better] = 1 - along[is_better], along[is_better]
    shares[:, is_edge] = blends
    return shares
