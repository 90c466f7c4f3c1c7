"""The colours of a picture that has only a few, such as a logo, and where each lies."""

from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import cast

import numpy as np
from numpy.typing import NDArray

from plotkit.geometry.color import ALIKE, apart, channels, hex_of, is_white, to_lab
from plotkit.geometry.strokes import Flags, Indices, Numbers

# WAS formats.image.flat_colors:
# The colours of a picture that has only a few, such as a logo, and where each lies.

#: Rows of pixels, each red, green, blue and opacity from 0 to 255.
Pixels = NDArray[np.uint8]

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
_IMPURE = 1 << 31
# A colour is only the ripple that JPEG leaves along an edge if it is this near to another, has
# under this share of that one's pixels, and under this share of its own lie clear of any other.
_RIPPLE, _FAR_FEWER, _FEW_CLEAR = 0.2, 0.25, 0.1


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
    colors = _without_ripples(colors, weighted) if is_flat else colors
    return colors if is_flat and not _has_gradient(_looks(colors)) else None


def _without_ripples(colors: Numbers, pixels: Numbers) -> Numbers:
    is_near = np.tril(np.abs(colors[:, None] - colors).max(axis=2) < _RIPPLE, -1)
    if not is_near.any():
        return colors
    nearest = np.argmin([np.abs(pixels - color).max(axis=2) for color in colors], axis=0)
    bits = (1 << nearest).astype(np.uint32)
    is_clear = _spread(bits, 3) == bits
    counts, clear = (
        np.bincount(x, minlength=len(colors)) for x in (nearest.ravel(), nearest[is_clear])
    )
    is_lesser = is_near & (counts[:, None] < _FAR_FEWER * counts)
    return cast(Numbers, colors[(clear > _FEW_CLEAR * counts) | ~is_lesser.any(axis=1)])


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
    opacity = pixels[..., 3:]
    return np.concatenate([pixels[..., :3] * opacity, opacity], axis=-1).astype(np.float32)


def color_on_white(pixel: Numbers) -> str:
    """For red, green, blue and opacity from 0 to 255."""
    return hex_of(1 - (1 - pixel[:3] / 255) * pixel[3] / 255)


def codes_of(pixels: Pixels) -> NDArray[np.uint32]:
    """Give each pixel as one number."""
    return np.ascontiguousarray(pixels).view(np.uint32)[..., 0]


class Shares:
    """How much of each pixel each colour of a palette is. An edge is a blend of two."""

    def __init__(self, pixels: Pixels, palette: Numbers, reach: int) -> None:
        """`reach` is the width of a blurred edge, in pixels. The palette has up to 31 colours."""
        codes = codes_of(pixels)
        self._nearest, own = _nearest_colors(codes, palette)
        # Each colour is a bit, and a pixel is on an edge if there is any other bit near it.
        self._is_edge = (_spread(own, reach) != own) | (own == _IMPURE)
        # The edge between black and white passes through grey, which may be a colour elsewhere.
        near = _spread(own * ~self._is_edge, 3 * reach + 1)[self._is_edge]
        cases = near.astype(np.uint64) << np.uint64(32) | codes[self._is_edge]
        cases, self._case = np.unique(cases, return_inverse=True)
        edge = _colors_of(cases.astype(np.uint32))
        is_far = [cases >> np.uint64(32 + k) & np.uint64(1) == 0 for k in range(len(palette))]
        least = np.full(len(edge), np.inf)
        self._pairs, self._along = np.zeros((len(edge), 2), np.intp), np.zeros(len(edge))
        self._count = len(palette)
        for i, j in combinations(range(len(palette)), 2):
            penalty = _PURE * (is_far[i].astype(int) + is_far[j])
            may_win = np.flatnonzero(penalty < least)
            along, error = _as_blend(edge[may_win], palette[i], palette[j])
            error = error + penalty[may_win]
            wins = error < least[may_win]
            won = may_win[wins]
            least[won], self._pairs[won], self._along[won] = error[wins], (i, j), along[wins]

    def of(self, members: list[int]) -> Numbers:
        """Give the share of these rows of the palette together."""
        counts = np.isin(np.arange(self._count), members).astype(np.float32)
        first, second = counts[self._pairs.T]
        share = cast(Numbers, counts[self._nearest])
        share[self._is_edge] = (first + (second - first) * self._along)[self._case]
        return share


def _colors_of(codes: NDArray[np.uint32]) -> Numbers:
    return premultiplied(codes.view(np.uint8).reshape(-1, 4) / np.float32(255))


def _nearest_colors(
    codes: NDArray[np.uint32], palette: Numbers
) -> tuple[Pixels, NDArray[np.uint32]]:
    """Give each pixel's row of the palette, and that row's bit if it is truly that colour."""
    flat = codes.ravel()
    # Flat paint comes in long runs, so there are far fewer of those to look up than pixels.
    starts = np.flatnonzero(np.append(True, flat[1:] != flat[:-1]))
    distinct, which = np.unique(flat[starts], return_inverse=True)
    colors = _colors_of(distinct)
    distances = np.array([np.abs(colors - color).max(axis=1) for color in palette])
    rows = distances.argmin(axis=0)
    bits = np.where(distances.min(axis=0) < _PURE, 1 << rows, _IMPURE).astype(np.uint32)
    lengths = np.diff(starts, append=len(flat))
    return (
        np.repeat(rows.astype(np.uint8)[which], lengths).reshape(codes.shape),
        np.repeat(bits[which], lengths).reshape(codes.shape),
    )


def _spread(bits: NDArray[np.uint32], reach: int) -> NDArray[np.uint32]:
    """Give each pixel the bits of all pixels within reach of it, in steps that double."""
    bits, reached = bits.copy(), 0
    while step := min(reached + 1, reach - reached):
        for grid in (bits, bits.T):
            grid[step:] |= grid[:-step]
            grid[:-step] |= grid[step:]
        reached += step
    return bits


# WAS formats.image.smooth_colors:
# The colours of a picture with no noise, which may have gradients as well as flat paint.

_MOST_COLORS_SMOOTH_COLORS, _MOST_COUNTED = 30, 20_000
# In CIELAB. Flat paint has most of the pixels that are this near to its colour.
_SPIKE = 4
# In CIELAB: the width of the bands that a gradient is cut into, and the most between two shades
# that follow each other in one.
_BAND, _STEP = 45, 2.1 * ALIKE
# So few even pixels are an accident.
_FEWEST = 4
# In levels from pixel to pixel, a drawing's shading bends either very little or sharply. What lies
# between is texture, and a photograph has more than this share of it.
_SMOOTH, _SHARP, _LITTLE_TEXTURE = 2, 16, 0.07


@dataclass(frozen=True)
class Palette:
    #: Rows of red, green and blue times opacity, and opacity.
    colors: Numbers
    #: For each row, the colour that it is drawn as. Several shades of a gradient share one.
    names: list[str]

    @property
    def rows(self) -> dict[str, list[int]]:
        """The rows that are drawn as each colour."""
        return {x: [k for k, name in enumerate(self.names) if name == x] for x in self.names}

    def has_gradient_among(self, colors: int) -> bool:
        """Say whether so many flat colours would be more, by cutting up a gradient."""
        return len(self.rows) < colors and any(len(rows) > 2 for rows in self.rows.values())

    def inks(self, ground: str | None) -> dict[str, list[int]]:
        """Give the rows of each colour, except for white and the background."""
        return {
            name: rows
            for name, rows in self.rows.items()
            if not is_white(name) and not (ground and apart(name, ground) < ALIKE)
        }


def shaded_palette(pixels: Pixels) -> Palette | None:
    """Find the colours of a drawing with gradients, such as a glossy emoji, but not of a photo."""
    if min(pixels.shape[:2]) < 3:
        return None
    # It is judged without its background, which may be smooth behind a photograph too.
    ground = color_on_white(np.median(pixels[[0, 0, -1, -1], [0, -1, 0, -1]], axis=0))
    levels = pixels.astype(np.int16)
    down, across = np.diff(levels[:, 1:-1], 2, axis=0), np.diff(levels[1:-1], 2, axis=1)
    bends = np.maximum(np.abs(down), np.abs(across)).max(axis=2)[
        differs(pixels[1:-1, 1:-1], ground)
    ]
    if np.sum((bends > _SMOOTH) & (bends < _SHARP)) >= _LITTLE_TEXTURE * len(bends):
        return None
    palette = find_palette([count_even_colors(pixels)], [], in_bands=False)
    return palette if len(palette.inks(ground)) > 1 else None


def differs(pixels: Pixels, color: str) -> Flags:
    """Say which pixels, laid on white, are not of this colour."""
    opacity = pixels[..., 3:].astype(np.float32) / 255
    seen = 255 - (255 - pixels[..., :3]) * opacity
    return cast(Flags, np.abs(seen - list(bytes.fromhex(color[1:]))).max(axis=2) > 20)


def count_even_colors(pixels: Pixels) -> tuple[Indices, Indices]:
    """Give the codes and counts of a sample of the pixels that are much like their neighbours."""
    middle = np.ascontiguousarray(pixels[1:-1:2, 1:-1])
    change = np.zeros_like(middle)
    for beside in (
        pixels[:-2:2, 1:-1],
        pixels[2::2, 1:-1],
        pixels[1:-1:2, :-2],
        pixels[1:-1:2, 2:],
    ):
        change |= np.maximum(middle, beside) - np.minimum(middle, beside)
    return np.unique(codes_of(middle)[codes_of(change) & 0xF8F8F8F8 == 0], return_counts=True)


def find_palette(
    counted: list[tuple[Indices, Indices]], declared: list[str], in_bands: bool
) -> Palette:
    """`declared` are further colours that the picture may have at its edges only.

    A gradient is one colour, unless it is wanted `in_bands` and runs between unlike colours.
    """
    codes, which = np.unique(np.concatenate([x for x, _ in counted]), return_inverse=True)
    counts = np.bincount(which, np.concatenate([x for _, x in counted]))
    commonest = np.argsort(-counts, kind="stable")[:_MOST_COUNTED]
    colors = premultiplied(codes[commonest].view(np.uint8).reshape(-1, 4) / 255)
    more = np.array([[0, 0, 0, 0], *([*channels(x), 1] for x in declared[:_MOST_COUNTED])])
    colors = np.vstack([colors, more])
    counts = np.append(counts[commonest], [_FEWEST] * len(more))
    seen = colors[:, :3] + 1 - colors[:, 3:]
    looks, is_paper = to_lab(seen), seen.min(axis=1) >= channels("#ebebeb")[0]
    rows: list[int] = []
    weights, is_flat = [], []
    is_left = np.ones(len(counts), dtype=bool)
    while is_left.any() and len(rows) < _MOST_COLORS_SMOOTH_COLORS:
        row = int((counts * is_left).argmax())
        distances = np.linalg.norm(looks - looks[row], axis=1)
        is_alike = is_left & (distances < ALIKE) & (is_paper == is_paper[row])
        is_alike &= np.abs(colors[:, 3] - colors[row, 3]) < 0.3
        if (weight := counts[is_alike].sum()) >= _FEWEST:
            rows.append(row)
            weights.append(weight)
            is_declared = np.abs(more - colors[row]).max(axis=1).min() < 1e-3
            is_flat.append(is_declared or counts[row] > counts[distances < _SPIKE].sum() / 2)
        is_left &= ~is_alike
    groups = _group_shades(looks[rows], np.array(is_flat), is_paper[rows], in_bands)
    means = (np.average(seen[rows], 0, weights * (groups == group)) for group in groups)
    return Palette(colors[rows], list(map(hex_of, means)))


def _group_shades(looks: Numbers, is_flat: Flags, is_paper: Flags, in_bands: bool) -> Indices:
    """Number the colours so that the shades of one gradient, or of one band of it, are alike."""
    distances = np.linalg.norm(looks[:, None] - looks, axis=2)
    follows = (distances < _STEP) & ~(is_flat[:, None] & is_flat) & ~(is_paper[:, None] | is_paper)
    is_linked = np.linalg.matrix_power(follows | np.eye(len(looks), dtype=bool), len(looks))
    if not in_bands:
        gradients: Indices = is_linked.argmax(axis=1)
        return gradients
    bands = np.full(len(looks), -1)
    while (is_left := bands < 0).any():
        # Bands are cut from the ends inwards, so that no thin one is left over at an end.
        end = int(((distances * is_linked @ is_left + 1) * is_left).argmax())
        bands[is_left & is_linked[end] & (distances[end] < _BAND)] = end
    return bands
