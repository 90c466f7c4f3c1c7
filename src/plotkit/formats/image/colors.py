"""Find the colours of a picture that has only a few, such as a logo, and where each one lies.

`find_flat_palette` copes with noise, as in a JPEG, but only with flat paint. `find_palette` needs a
picture with no noise, and copes with gradients. Both go by the even pixels, which are those that
are much like their neighbours. `Shares` then splits each pixel among a palette's colours.

A palette's rows hold red, green and blue, each multiplied by opacity, and then opacity, from 0 to
1.
"""

from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import cast

import numpy as np
from numpy.typing import NDArray

from plotkit.geometry.color import (
    ALIKE,
    format_hex,
    is_white,
    measure_color_distance,
    parse_hex,
    to_lab,
)
from plotkit.geometry.strokes import Flags, Indices, Numbers

#: Each of these pixels is red, green, blue and opacity, from 0 to 255.
Pixels = NDArray[np.uint8]

_MOST_FLAT_COLORS = 16
_SAMPLE = 20_000
# A flat colour has at least this share of the even pixels.
_RAREST = 0.001
# Of the pixels that are not background, at most the first share may be odd, and at least the second
# must be pure.
_FEW_ODD, _FEWEST_PURE = 0.03, 0.2
# An odd pixel is farther than `_ODD` from every blend of two colours. At most `_FEW_BLENDS` of the
# even pixels may be blends.
_ODD, _FEW_BLENDS = 0.16, 0.06
# Across an even pixel, the four channels together change by less than `_EVEN`. A pure pixel is
# within `_PURE` of a colour of the palette.
_EVEN, _PURE = 0.05, 0.09
_IMPURE = 1 << 31
# A colour is only the ripple that JPEG leaves along an edge if it is within `_RIPPLE` of another,
# has under `_FAR_FEWER` times that one's pixels, and has under `_FEW_CLEAR` of its own pixels clear
# of other colours.
_RIPPLE, _FAR_FEWER, _FEW_CLEAR = 0.2, 0.25, 0.1
_MOST_SHADES, _MOST_COUNTED = 30, 20_000
# Flat paint has most of the pixels that are within this distance of its colour, in CIELAB.
_SPIKE = 4
# In CIELAB, a gradient is cut into bands `_BAND` wide, and its neighbouring shades are at most
# `_STEP` apart.
_BAND, _STEP = 45, 2.1 * ALIKE
# A colour with fewer even pixels than this is an accident.
_FEWEST = 4
# From pixel to pixel, a drawing's shading bends by at most `_SMOOTH` levels or by at least
# `_SHARP`. What lies between is texture, and a photograph has more than `_LITTLE_TEXTURE` of it.
_SMOOTH, _SHARP, _LITTLE_TEXTURE = 2, 16, 0.07


@dataclass(frozen=True)
class Palette:
    """The colours of a picture that may have gradients."""

    colors: Numbers
    #: For each row, the colour that it is drawn as. Several shades of a gradient share one.
    names: list[str]

    @property
    def rows(self) -> dict[str, list[int]]:
        """The rows that are drawn as each colour."""
        return {x: [k for k, name in enumerate(self.names) if name == x] for x in self.names}

    def has_gradient_among(self, colors: int) -> bool:
        """Say whether a flat palette of this many colours is larger for cutting up a gradient."""
        return len(self.rows) < colors and any(len(rows) > 2 for rows in self.rows.values())

    def find_inks(self, ground: str | None) -> dict[str, list[int]]:
        """Return the rows of each colour, except for white and the background."""
        return {
            name: rows
            for name, rows in self.rows.items()
            if not is_white(name) and not (ground and measure_color_distance(name, ground) < ALIKE)
        }


class Shares:
    """Splits each pixel among the colours of a palette. A pixel on an edge is a blend of two."""

    def __init__(self, pixels: Pixels, palette: Numbers, reach: int) -> None:
        """`reach` is the width of a blurred edge, in pixels. The palette has up to 31 colours."""
        codes = pack_pixels(pixels)
        self._nearest, own = _find_nearest_colors(codes, palette)
        # Each colour has a bit, and a pixel is on an edge if any other bit is near it.
        self._is_edge = (_spread_bits(own, reach) != own) | (own == _IMPURE)
        # The edge between black and white passes through grey, which may be a colour elsewhere. So
        # blends of the colours that lie nearby are preferred.
        near = _spread_bits(own * ~self._is_edge, 3 * reach + 1)[self._is_edge]
        cases = near.astype(np.uint64) << np.uint64(32) | codes[self._is_edge]
        cases, self._case = np.unique(cases, return_inverse=True)
        edge = _unpack_colors(cases.astype(np.uint32))
        is_far = [cases >> np.uint64(32 + k) & np.uint64(1) == 0 for k in range(len(palette))]
        least = np.full(len(edge), np.inf)
        self._pairs, self._along = np.zeros((len(edge), 2), np.intp), np.zeros(len(edge))
        self._count = len(palette)
        for i, j in combinations(range(len(palette)), 2):
            penalty = _PURE * (is_far[i].astype(int) + is_far[j])
            may_win = np.flatnonzero(penalty < least)
            along, error = _fit_blend(edge[may_win], palette[i], palette[j])
            error = error + penalty[may_win]
            wins = error < least[may_win]
            won = may_win[wins]
            least[won], self._pairs[won], self._along[won] = error[wins], (i, j), along[wins]

    def add_up(self, members: list[int]) -> Numbers:
        """Return the share of each pixel that these rows of the palette have together."""
        counts = np.isin(np.arange(self._count), members).astype(np.float32)
        first, second = counts[self._pairs.T]
        share = cast(Numbers, counts[self._nearest])
        share[self._is_edge] = (first + (second - first) * self._along)[self._case]
        return share


def find_flat_palette(pixels: Numbers, reach: int) -> Numbers | None:
    """Find the palette of a picture in flat colours, or return None for any other picture.

    `reach` is the width of a blurred edge, in pixels.
    """
    weighted = _premultiply(pixels)[reach // 2 :: reach, reach // 2 :: reach]
    if min(weighted.shape[:2]) < 3:
        return None
    change = np.abs(weighted[2:, 1:-1] - weighted[:-2, 1:-1])
    change += np.abs(weighted[1:-1, 2:] - weighted[1:-1, :-2])
    even = weighted[1:-1, 1:-1][change.sum(axis=2) < _EVEN]
    if not len(even):
        return None
    palette = _find_commonest(even, _RAREST * len(even), _MOST_FLAT_COLORS)
    # Leave out the background, which may be flat behind a photograph too.
    shown = weighted[np.abs(weighted - palette[0]).max(axis=2) > _PURE]
    shown = shown[:: len(shown) // _SAMPLE + 1]
    # Thin letters have no even pixels. They show up as pixels that no blend explains.
    while len(odd := shown[_measure_blend_errors(shown, palette) > _ODD]) > _FEW_ODD * len(shown):
        if len(palette) >= _MOST_FLAT_COLORS:
            return None
        distances = np.linalg.norm(odd[:, None] - np.array(palette), axis=2).min(axis=1)
        palette += _find_commonest(odd[distances >= np.median(distances)], 0, 1)
    colors = np.array(palette)
    is_pure = np.abs(shown[:, None] - colors).max(axis=2).min(axis=1, initial=1) < _PURE / 2
    # A logo has blends only at its edges. A photograph has them where it is even, too.
    even = even[np.abs(even - colors[0]).max(axis=1) > _PURE]
    even = even[:: len(even) // _SAMPLE + 1]
    is_blend = np.abs(even[:, None] - colors).max(axis=2).min(axis=1, initial=1) > _PURE * 2 / 3
    is_flat = len(colors) > 1 and len(shown) and is_pure.mean() > _FEWEST_PURE
    is_flat = is_flat and is_blend.sum() <= _FEW_BLENDS * len(even)
    colors = _drop_ripples(colors, weighted) if is_flat else colors
    return colors if is_flat and not _has_gradient(_to_lab_and_opacity(colors)) else None


def find_shaded_palette(pixels: Pixels) -> Palette | None:
    """Find the colours of a drawing with gradients, such as a glossy emoji, but not of a photo."""
    if min(pixels.shape[:2]) < 3:
        return None
    # Leave out the background, which may be smooth behind a photograph too.
    ground = blend_on_white(np.median(pixels[[0, 0, -1, -1], [0, -1, 0, -1]], axis=0))
    levels = pixels.astype(np.int16)
    down, across = np.diff(levels[:, 1:-1], 2, axis=0), np.diff(levels[1:-1], 2, axis=1)
    bends = np.maximum(np.abs(down), np.abs(across)).max(axis=2)[
        differs_from(pixels[1:-1, 1:-1], ground)
    ]
    if np.sum((bends > _SMOOTH) & (bends < _SHARP)) >= _LITTLE_TEXTURE * len(bends):
        return None
    palette = find_palette([count_even_colors(pixels)], [], in_bands=False)
    return palette if len(palette.find_inks(ground)) > 1 else None


def find_palette(
    counted: list[tuple[Indices, Indices]], declared: list[str], in_bands: bool
) -> Palette:
    """Find a palette from the results of `count_even_colors` on the parts of a picture.

    `declared` lists further colours, which may show only at edges. A gradient counts as one colour,
    unless it is wanted `in_bands` and runs between unlike colours.
    """
    codes, which = np.unique(np.concatenate([x for x, _ in counted]), return_inverse=True)
    counts = np.bincount(which, np.concatenate([x for _, x in counted]))
    commonest = np.argsort(-counts, kind="stable")[:_MOST_COUNTED]
    colors = _premultiply(codes[commonest].view(np.uint8).reshape(-1, 4) / 255)
    more = np.array([[0, 0, 0, 0], *([*parse_hex(x), 1] for x in declared[:_MOST_COUNTED])])
    colors = np.vstack([colors, more])
    counts = np.append(counts[commonest], [_FEWEST] * len(more))
    seen = colors[:, :3] + 1 - colors[:, 3:]
    looks, is_paper = to_lab(seen), seen.min(axis=1) >= parse_hex("#ebebeb")[0]
    rows: list[int] = []
    weights, is_flat = [], []
    is_left = np.ones(len(counts), dtype=bool)
    while is_left.any() and len(rows) < _MOST_SHADES:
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
    return Palette(colors[rows], list(map(format_hex, means)))


def count_even_colors(pixels: Pixels) -> tuple[Indices, Indices]:
    """Return the packed colours of a sample of the even pixels, and how often each occurs."""
    middle = np.ascontiguousarray(pixels[1:-1:2, 1:-1])
    change = np.zeros_like(middle)
    for beside in (
        pixels[:-2:2, 1:-1],
        pixels[2::2, 1:-1],
        pixels[1:-1:2, :-2],
        pixels[1:-1:2, 2:],
    ):
        change |= np.maximum(middle, beside) - np.minimum(middle, beside)
    return np.unique(pack_pixels(middle)[pack_pixels(change) & 0xF8F8F8F8 == 0], return_counts=True)


def differs_from(pixels: Pixels, color: str) -> Flags:
    """Say which pixels, laid on white, are not of this colour."""
    opacity = pixels[..., 3:].astype(np.float32) / 255
    seen = 255 - (255 - pixels[..., :3]) * opacity
    return cast(Flags, np.abs(seen - list(bytes.fromhex(color[1:]))).max(axis=2) > 20)


def blend_on_white(pixel: Numbers) -> str:
    """Return the colour that a pixel, with channels from 0 to 255, shows on white paper."""
    return format_hex(1 - (1 - pixel[:3] / 255) * pixel[3] / 255)


def pack_pixels(pixels: Pixels) -> NDArray[np.uint32]:
    """Pack each pixel's four channels into one number."""
    return np.ascontiguousarray(pixels).view(np.uint32)[..., 0]


def _drop_ripples(colors: Numbers, pixels: Numbers) -> Numbers:
    """Drop the colours that are only JPEG's ripples along the edges of others."""
    is_near = np.tril(np.abs(colors[:, None] - colors).max(axis=2) < _RIPPLE, -1)
    if not is_near.any():
        return colors
    nearest = np.argmin([np.abs(pixels - color).max(axis=2) for color in colors], axis=0)
    bits = (1 << nearest).astype(np.uint32)
    is_clear = _spread_bits(bits, 3) == bits
    counts, clear = (
        np.bincount(x, minlength=len(colors)) for x in (nearest.ravel(), nearest[is_clear])
    )
    is_lesser = is_near & (counts[:, None] < _FAR_FEWER * counts)
    return cast(Numbers, colors[(clear > _FEW_CLEAR * counts) | ~is_lesser.any(axis=1)])


def _to_lab_and_opacity(colors: Numbers) -> Numbers:
    """Convert colours to CIELAB as seen on white paper, with opacity on the same scale."""
    return np.column_stack([to_lab(colors[:, :3] + 1 - colors[:, 3:]), 100 * colors[:, 3]])


def _find_commonest(pixels: Numbers, fewest: float, most: int) -> list[Numbers]:
    """Find up to `most` colours that look unlike each other and have at least `fewest` pixels."""
    codes = (pixels * 23.99).astype(np.int64) @ 24 ** np.arange(4)
    _, bins, counts = np.unique(codes, return_inverse=True, return_counts=True)
    means = np.column_stack([np.bincount(bins, channel) / counts for channel in pixels.T])
    looks = _to_lab_and_opacity(means)
    colors: list[Numbers] = []
    while counts.any() and len(colors) < most:
        commonest = int(counts.argmax())
        is_alike = np.linalg.norm(looks - looks[commonest], axis=1) < ALIKE
        if counts[is_alike].sum() < fewest:
            break
        colors.append(means[commonest])
        counts = counts * ~is_alike
    return colors


def _measure_blend_errors(pixels: Numbers, palette: list[Numbers]) -> Numbers:
    """Measure how far each pixel is from the nearest blend of two colours."""
    pairs = combinations_with_replacement(palette, 2)
    errors: Numbers = np.min([_fit_blend(pixels, a, b)[1] for a, b in pairs], axis=0)
    return errors


def _fit_blend(pixels: Numbers, first: Numbers, second: Numbers) -> tuple[Numbers, Numbers]:
    """Return each pixel's share of the second colour, and its distance from that blend."""
    step = second - first
    along = ((pixels - first) @ step / (step @ step + 1e-12)).clip(0, 1)
    return along, np.linalg.norm(pixels - first - along[:, None] * step, axis=1)


def _has_gradient(looks: Numbers) -> bool:
    """Say whether many colours are barely unlike another, as in a gradient or a photograph."""
    distances = np.linalg.norm(looks[:, None] - looks, axis=2) + 1000 * np.eye(len(looks))
    return bool((distances.min(axis=1) < 1.5 * ALIKE).sum() >= 4)


def _premultiply(pixels: Numbers) -> Numbers:
    opacity = pixels[..., 3:]
    return np.concatenate([pixels[..., :3] * opacity, opacity], axis=-1).astype(np.float32)


def _unpack_colors(codes: NDArray[np.uint32]) -> Numbers:
    return _premultiply(codes.view(np.uint8).reshape(-1, 4) / np.float32(255))


def _find_nearest_colors(
    codes: NDArray[np.uint32], palette: Numbers
) -> tuple[Pixels, NDArray[np.uint32]]:
    """Return each pixel's nearest row of the palette, and that row's bit if the pixel is pure."""
    flat = codes.ravel()
    # Flat paint comes in long runs, so there are far fewer of those to look up than pixels.
    starts = np.flatnonzero(np.append(True, flat[1:] != flat[:-1]))
    distinct, which = np.unique(flat[starts], return_inverse=True)
    colors = _unpack_colors(distinct)
    distances = np.array([np.abs(colors - color).max(axis=1) for color in palette])
    rows = distances.argmin(axis=0)
    bits = np.where(distances.min(axis=0) < _PURE, 1 << rows, _IMPURE).astype(np.uint32)
    lengths = np.diff(starts, append=len(flat))
    return (
        np.repeat(rows.astype(np.uint8)[which], lengths).reshape(codes.shape),
        np.repeat(bits[which], lengths).reshape(codes.shape),
    )


def _spread_bits(bits: NDArray[np.uint32], reach: int) -> NDArray[np.uint32]:
    """Give each pixel the bits of all pixels within reach of it, in steps that double."""
    bits, reached = bits.copy(), 0
    while step := min(reached + 1, reach - reached):
        for grid in (bits, bits.T):
            grid[step:] |= grid[:-step]
            grid[:-step] |= grid[step:]
        reached += step
    return bits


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
