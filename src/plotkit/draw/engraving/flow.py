"""Which way strokes run, and how many cross each pixel."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from plotkit.geometry.grids import eased, soft
from plotkit.geometry.polygons import ONE_COPY, cos_sin
from plotkit.geometry.strokes import Numbers
from plotkit.process import side_by_side

# WAS geometry.engraving.flow:
# Which way strokes run: along edges and ridges, and calmly wherever there are none.
#
# A direction has no front or back, so it is held as the cosine and sine of twice its angle. Those can
# be blurred and added. They come from the structure tensor, the blurred products of a grid's slopes.

# From broad shapes down to an eyelid: the blurs, in pen widths.
_BROAD, _MIDDLE, _FINE = 22.0, 6.0, 1.6
# Slopes of darkness under these, for each pen width, are a photograph's noise.
_FAINT_BROAD, _FAINT_MIDDLE, _FAINT_FINE = 0.006, 0.012, 0.025


class Flow(NamedTuple):
    cosines: Numbers
    sines: Numbers

    def turned(self, degrees: float) -> "Flow":
        if not degrees:
            return self
        cos, sin = cos_sin(2 * degrees)
        return Flow(self.cosines * cos - self.sines * sin, self.cosines * sin + self.sines * cos)


def directions(
    darkness: Numbers, smooth: float, degrees: float, copies: Numbers = ONE_COPY
) -> tuple[Flow, Numbers]:
    """Each finer blur overrules the broader ones, where it finds a clear direction.

    Also returns how clear the finer ones are, from 0 in noise or flat grey to 1 at an edge.
    """
    scale = 3 ** (2 * smooth - 1)
    darkness = soft(darkness.astype(np.float32), 0.7)
    products = _slope_products(darkness)
    broad = _all_soft(products, _BROAD * scale**0.5)
    flow = _where_flat(darkness.shape, degrees, copies)
    flow, _ = _overruled(flow, broad, broad[2] + (_FAINT_BROAD * scale) ** 2, 0.03, 0.25)
    flow = _all_soft(flow, _BROAD * scale**0.5)
    # Strokes end where the flow bends, which in the dark mottles more than a faint fold is worth.
    faint = _FAINT_MIDDLE * scale * (1 + 1.5 * eased(darkness, 0.5, 0.8))
    middle = _all_soft(products, _MIDDLE * scale**0.5)
    flow, rough = _overruled(flow, middle, middle[2] + faint**2, 0.2, 0.65)
    flow = _all_soft(flow, _MIDDLE * scale**0.5 / 2)
    del middle
    fine = _all_soft(products, _FINE * scale**0.5)
    # Grass and cloth are as steep as an eyelid, but no steeper than all that lies round them.
    usual = 0.6 * fine[2] + 0.4 * scale * broad[2] + (_FAINT_FINE * scale) ** 2
    flow, sharp = _overruled(flow, fine, usual, 0.25, 0.85)
    return Flow(*_all_soft(flow, 0.8).astype(float)), soft(np.maximum(rough, sharp), 2)


def _where_flat(shape: tuple[int, ...], degrees: float, copies: Numbers) -> Numbers:
    """A symmetric picture's strokes go round its middle or along its mirror, so copies agree."""
    if len(copies) == 1:
        parallel: Numbers = np.array([np.full(shape, x, np.float32) for x in cos_sin(2 * degrees)])
        return parallel
    down, across = np.indices(shape, np.float32) + 0.5
    away = (np.eye(3) - copies.mean(axis=0))[:2].tolist()
    x, y = (a * across + b * down + c for a, b, c in away)
    rings: Numbers = np.array([y * y - x * x, -2 * x * y]) / (x * x + y * y + 1e-6)
    return rings


def _slope_products(grid: Numbers) -> list[Numbers]:
    down, across = np.array(np.gradient(grid))
    return [down * down - across * across, -2 * across * down, across * across + down * down]


def _all_soft(grids: Iterable[Numbers], sigma: float) -> Numbers:
    return np.array(side_by_side(lambda grid: soft(grid, sigma), grids))


def _overruled(
    flow: Numbers, tensor: Numbers, usual: Numbers, low: float, high: float
) -> tuple[Numbers, Numbers]:
    """As the tensor's leaning goes from `low` to `high`, as a share of `usual`, it takes over.

    Also returns how far it has.
    """
    leaning = np.sqrt(tensor[0] ** 2 + tensor[1] ** 2) + 1e-12
    say = eased(leaning / usual, low, high)
    return (1 - say) * flow + say / leaning * tensor[:2], say


# WAS geometry.engraving.shading:
# From a picture's darkness to how many strokes should cross each pixel.

#: Strokes this close together leave no paper between them.
SOLID = 1.22
_GREYEST_PAPER, _PALEST_BLACK = 0.3, 0.75
# In pen widths: detail finer than this is made bolder.
_DETAIL = 6.5


def on_white_paper(darkness: Numbers, seen: Numbers) -> Numbers:
    """With the lightest twentieth of what is `seen` as bare paper, unless it is all one grey."""
    lightest, darkest = np.quantile(seen, [0.05, 0.999])
    paper = min(lightest, _GREYEST_PAPER, darkest - lightest)
    levelled: Numbers = ((darkness - paper) / (max(darkest, _PALEST_BLACK) - paper)).clip(0, 1)
    return levelled


def with_bold_detail(darkness: Numbers, clarity: Numbers, gamma: float) -> Numbers:
    """Clear detail is doubled and noise is halved. Broad, pale areas are left bare."""
    broad = soft(darkness, _DETAIL).clip(0, 1)
    detail = (0.5 + 1.6 * np.minimum(2 * clarity, 1)) * (darkness - broad)
    tone = broad**gamma * eased(broad, 0.08, 0.22)
    cover: Numbers = (tone + detail).clip(0, 1) * (darkness > 0.02)
    return cover


def as_strokes(cover: Numbers) -> Numbers:
    """The last of the paper is the hardest to cover, since strokes then overlap."""
    strokes: Numbers = np.minimum(cover, 1) + (SOLID - 1) * eased(cover, 0.8, 1)
    return strokes


def swollen(cover: Numbers) -> Numbers:
    """A fold that is blacker than ink can be grows wider instead, as an engraver's line swells."""
    for _ in range(6):
        cover = np.minimum(cover, 1) + soft(np.maximum(cover - 1, 0), 1.5)
    return cover
