"""From a picture's darkness to which way strokes run, and how many should cross each pixel.

Strokes run along edges and ridges, and calmly wherever there are none. A direction has no front or
back, so it is held as the cosine and sine of twice its angle, which can be blurred and added. Those
come from the structure tensor: the blurred products of a grid's slopes.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from plotkit.geometry.grids import blur_grid, smoothstep
from plotkit.geometry.polygons import ONE_COPY, cos_sin
from plotkit.geometry.strokes import Numbers
from plotkit.process import map_in_threads

# In pen widths: the three blurs, for features from broad shapes down to an eyelid.
_BROAD, _MIDDLE, _FINE = 22.0, 6.0, 1.6
# At each blur, a change of darkness under this for each pen width is a photograph's noise.
_FAINT_BROAD, _FAINT_MIDDLE, _FAINT_FINE = 0.006, 0.012, 0.025

#: This many strokes across a pixel leave no paper between them.
SOLID = 1.22
_GREYEST_PAPER, _PALEST_BLACK = 0.3, 0.75
# In pen widths: detail finer than this is made bolder.
_DETAIL = 6.5


class Flow(NamedTuple):
    """The direction at each pixel, as the cosine and sine of twice its angle."""

    cosines: Numbers
    sines: Numbers

    def turn(self, degrees: float) -> "Flow":
        if not degrees:
            return self
        cos, sin = cos_sin(2 * degrees)
        return Flow(self.cosines * cos - self.sines * sin, self.cosines * sin + self.sines * cos)


def find_directions(
    darkness: Numbers, smooth: float, degrees: float, copies: Numbers = ONE_COPY
) -> tuple[Flow, Numbers]:
    """Find the flow. Each finer blur overrules the broader ones where it finds a clear direction.

    Also return how clear the finer ones are, from 0 in noise or flat grey to 1 at an edge.
    """
    scale = 3 ** (2 * smooth - 1)
    darkness = blur_grid(darkness.astype(np.float32), 0.7)
    products = _multiply_slopes(darkness)
    broad = _blur_each(products, _BROAD * scale**0.5)
    flow = _make_flat_flow(darkness.shape, degrees, copies)
    flow, _ = _overrule(flow, broad, broad[2] + (_FAINT_BROAD * scale) ** 2, 0.03, 0.25)
    flow = _blur_each(flow, _BROAD * scale**0.5)
    # Strokes end where the flow bends, and that mottles a dark area. So a fold there must be
    # stronger to count.
    faint = _FAINT_MIDDLE * scale * (1 + 1.5 * smoothstep(darkness, 0.5, 0.8))
    middle = _blur_each(products, _MIDDLE * scale**0.5)
    flow, rough = _overrule(flow, middle, middle[2] + faint**2, 0.2, 0.65)
    flow = _blur_each(flow, _MIDDLE * scale**0.5 / 2)
    del middle
    fine = _blur_each(products, _FINE * scale**0.5)
    # Grass and cloth are as steep as an eyelid, but no steeper than all that lies round them.
    usual = 0.6 * fine[2] + 0.4 * scale * broad[2] + (_FAINT_FINE * scale) ** 2
    flow, sharp = _overrule(flow, fine, usual, 0.25, 0.85)
    return Flow(*_blur_each(flow, 0.8).astype(float)), blur_grid(np.maximum(rough, sharp), 2)


def make_bent_flow(relief: Numbers, degrees: float) -> Flow:
    """Give the flow of parallel lines at this angle, pushed sideways by `relief` pixels."""
    cos, sin = cos_sin(degrees)
    down, across = np.gradient(relief.astype(float))
    down, across = down + cos, across - sin
    size = down * down + across * across + 1e-12
    return Flow((down * down - across * across) / size, -2 * across * down / size)


def whiten_highlights(darkness: Numbers, seen: Numbers) -> Numbers:
    """Make the lightest twentieth of the pixels `seen` bare paper, unless they are all one grey."""
    lightest, darkest = np.quantile(seen, [0.05, 0.999])
    paper = min(lightest, _GREYEST_PAPER, darkest - lightest)
    levelled: Numbers = ((darkness - paper) / (max(darkest, _PALEST_BLACK) - paper)).clip(0, 1)
    return levelled


def strengthen_detail(darkness: Numbers, clarity: Numbers, gamma: float) -> Numbers:
    """Double the clear detail and halve the noise. Leave broad, pale areas bare."""
    broad = blur_grid(darkness, _DETAIL).clip(0, 1)
    detail = (0.5 + 1.6 * np.minimum(2 * clarity, 1)) * (darkness - broad)
    tone = broad**gamma * smoothstep(broad, 0.08, 0.22)
    cover: Numbers = (tone + detail).clip(0, 1) * (darkness > 0.02)
    return cover


def count_strokes_for_cover(cover: Numbers) -> Numbers:
    """Say how many strokes should cross each pixel to cover this share of it.

    The last of the paper is the hardest to cover, since strokes then overlap.
    """
    strokes: Numbers = np.minimum(cover, 1) + (SOLID - 1) * smoothstep(cover, 0.8, 1)
    return strokes


def swell_folds(cover: Numbers) -> Numbers:
    """Widen each fold that is blacker than ink can be, as an engraver's line swells."""
    for _ in range(6):
        cover = np.minimum(cover, 1) + blur_grid(np.maximum(cover - 1, 0), 1.5)
    return cover


def _make_flat_flow(shape: tuple[int, ...], degrees: float, copies: Numbers) -> Numbers:
    """Give the flow for where the picture has no features, which is parallel at this angle.

    In a symmetric picture it goes round the middle or along the mirror instead, so that copies
    agree.
    """
    if len(copies) == 1:
        parallel: Numbers = np.array([np.full(shape, x, np.float32) for x in cos_sin(2 * degrees)])
        return parallel
    down, across = np.indices(shape, np.float32) + 0.5
    away = (np.eye(3) - copies.mean(axis=0))[:2].tolist()
    x, y = (a * across + b * down + c for a, b, c in away)
    rings: Numbers = np.array([y * y - x * x, -2 * x * y]) / (x * x + y * y + 1e-6)
    return rings


def _multiply_slopes(grid: Numbers) -> list[Numbers]:
    """Give the structure tensor before blurring: the flow's cosine and sine, and the steepness."""
    down, across = np.array(np.gradient(grid))
    return [down * down - across * across, -2 * across * down, across * across + down * down]


def _blur_each(grids: Iterable[Numbers], sigma: float) -> Numbers:
    return np.array(map_in_threads(lambda grid: blur_grid(grid, sigma), grids))


def _overrule(
    flow: Numbers, tensor: Numbers, usual: Numbers, low: float, high: float
) -> tuple[Numbers, Numbers]:
    """Let the tensor's direction take over from the flow wherever it is clear.

    It does so as its strength, as a share of `usual`, goes from `low` to `high`. Also return how
    far it has taken over.
    """
    leaning = np.sqrt(tensor[0] ** 2 + tensor[1] ** 2) + 1e-12
    weight = smoothstep(leaning / usual, low, high)
    return (1 - weight) * flow + weight / leaning * tensor[:2], weight
