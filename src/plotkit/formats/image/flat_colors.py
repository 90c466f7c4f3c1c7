"""The colours of a picture that has only a few, such as a logo, and where each lies."""

from itertools import combinations, combinations_with_replacement

import numpy as np
from scipy import ndimage

from plotkit.geometry.color.flat import ALIKE
from plotkit.geometry.color.lab import to_lab
from plotkit.geometry.strokes import Numbers

_MOST_COLORS = 16
_SAMPLE = 20_000
# The least share of the even pixels for a colour.
_RAREST = 0.001
# Shares of what is not background: the most that is unexplained, and the least that is no blend.
_FEW_ODD, _FEWEST_PURE = 0.03, 0.2
_ODD, _FEW_BLENDS = 0.16, 0.06
# The most that red, green, blue and opacity together change across an even pixel, and how far
# such a pixel may be from its colour.
_EVEN, _PURE = 0.05, 0.09


def palette_of(pixels: Numbers, reach: int) -> Numbers | None:
    """Rows of red, green and blue times opacity, and opacity; or None if it is not so flat.

    `reach` is the width of a blurred edge, in pixels.
    """
    weighted = premultiplied(pixels)[reach // 2 :: reach, reach // 2 :: reach]
    if min(weighted.shape[:2]) < 3:
        return None
    change = np.abs(weighted[2:, 1:-1] - weighted[:-2, 1:-1])
    change += np.abs(weighted[1:-1, 2:] - weighted[1:-1, :-2])
    even = weighted[1:-1, 1:-1][change.sum(axis=2) < _EVEN]
    if not len(even):
        return None
    palette = _commonest(even, _RAREST * len(even), _MOST_COLORS)
    # Judged without the background, which may be flat behind a photograph too.
    shown = weighted[np.abs(weighted - palette[0]).max(axis=2) > _PURE]
    shown = shown[:: len(shown) // _SAMPLE + 1]
    # Thin letters have no even pixel, and are found as what no blend of the others explains.
    while len(odd := shown[_unexplained(shown, palette) > _ODD]) > _FEW_ODD * len(shown):
        if len(palette) >= _MOST_COLORS:
            return None
        distances = np.linalg.norm(odd[:, None] - np.array(palette), axis=2).min(axis=1)
        palette += _commonest(odd[distances >= np.median(distances)], 0, 1)
    colors = np.array(palette)
    is_pure = np.abs(shown[:, None] - colors).max(axis=2).min(axis=1, initial=1) < _PURE / 2
    # A logo has blends only at its edges. A photograph has them where it is even, too.
    even = even[np.abs(even - colors[0]).max(axis=1) > _PURE]
    even = even[:: len(even) // _SAMPLE + 1]
    is_blend = np.abs(even[:, None] - colors).max(axis=2).min(axis=1, initial=1) > _PURE * 2 / 3
    is_flat = len(colors) > 1 and len(shown) and is_pure.mean() > _FEWEST_PURE
    is_flat = is_flat and is_blend.sum() <= _FEW_BLENDS * len(even)
    return colors if is_flat and not _has_gradient(_looks(colors)) else None


def _looks(colors: Numbers) -> Numbers:
    """CIELAB on white paper, and opacity on the same scale."""
    return np.column_stack([to_lab(colors[:, :3] + 1 - colors[:, 3:]), 100 * colors[:, 3]])


def _commonest(pixels: Numbers, fewest: float, most: int) -> list[Numbers]:
    """Colours that look unlike each other, while each has so many pixels."""
    codes = (pixels * 23.99).astype(np.int64) @ 24 ** np.arange(4)
    _, bins, counts = np.unique(codes, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(bins, channel) / counts for channel in pixels.T])
    looks = _looks(means)
    colors: list[Numbers] = []
    while counts.any() and len(colors) < most:
        commonest = int(counts.argmax())
        is_alike = np.linalg.norm(looks - looks[commonest], axis=1) < ALIKE
        if counts[is_alike].sum() < fewest:
            break
        colors.append(means[commonest])
        counts = counts * ~is_alike
    return colors


def _unexplained(pixels: Numbers, palette: list[Numbers]) -> Numbers:
    """How far each is from the nearest blend of two colours."""
    pairs = combinations_with_replacement(palette, 2)
    errors: Numbers = np.min([_as_blend(pixels, a, b)[1] for a, b in pairs], axis=0)
    return errors


def _as_blend(pixels: Numbers, first: Numbers, second: Numbers) -> tuple[Numbers, Numbers]:
    """Each one's share of the second colour, and how far it is from that blend."""
    step = second - first
    along = ((pixels - first) @ step / (step @ step + 1e-12)).clip(0, 1)
    return along, np.linalg.norm(pixels - first - along[:, None] * step, axis=1)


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
        along, error = _as_blend(edge, palette[i], palette[j])
        error += _PURE * (2 - is_near[i].astype(int) - is_near[j])
        is_better = error < least
        least[is_better], blends[:, is_better] = error[is_better], 0
        blends[i, is_better], blends[j, is_better] = 1 - along[is_better], along[is_better]
    shares[:, is_edge] = blends
    return shares
