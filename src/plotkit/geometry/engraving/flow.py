"""Which way strokes run: along edges and ridges, and calmly wherever there are none.

A direction has no front or back, so it is held as the cosine and sine of twice its angle. Those can
be blurred and added. They come from the structure tensor, the blurred products of a grid's slopes.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from plotkit.geometry.grids import eased, soft
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.strokes import Numbers
from plotkit.geometry.symmetry import ONE_COPY
from plotkit.threads import side_by_side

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
