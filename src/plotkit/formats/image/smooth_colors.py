"""The colours of a picture with no noise, which may have gradients as well as flat paint."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from plotkit.formats.image.flat_colors import Pixels, codes_of, color_on_white, premultiplied
from plotkit.geometry.color.flat import ALIKE, apart, hex_of, is_white
from plotkit.geometry.color.lab import channels, to_lab
from plotkit.geometry.strokes import Flags, Indices, Numbers

_MOST_COLORS, _MOST_COUNTED = 30, 20_000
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
    while is_left.any() and len(rows) < _MOST_COLORS:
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
