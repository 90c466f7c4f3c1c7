"""Thinning a stream of dots so that no two are closer than a distance."""

import math

import numpy as np

from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Flags, Indices, Points


class Spacer:
    """Takes each dot that keeps its distance from all those taken before, until it is full."""

    def __init__(self, spacing: float, capacity: int) -> None:
        self.count, self._spacing = 0, spacing
        self._dots = np.empty((capacity, 2))
        # Cells as wide as the spacing, hashed; each slot heads a chain of the dots in it.
        self._heads = np.full(1 << (2 * capacity).bit_length(), -1, dtype=np.int32)
        self._chain = np.empty(capacity, dtype=np.int32)

    def offer(self, dots: Points) -> Flags:
        taken = np.zeros(len(dots), dtype=bool)
        self.count = _take.costing(len(self._dots) * 5e-4)(
            dots, self._spacing, self._dots, self.count, self._heads, self._chain, taken
        )
        return taken


def _slot(column: int, row: int, heads: Indices) -> int:
    return (column * 73_856_093 + row * 19_349_663) & (len(heads) - 1)


def _is_clear(
    x: float, y: float, spacing: float, kept: Points, heads: Indices, chain: Indices
) -> bool:
    column, row = math.floor(x / spacing), math.floor(y / spacing)
    for cell in range(4, 13):  # The nine cells round about, the dot's own first.
        other = heads[_slot(column + cell % 3 - 1, row + cell // 3 % 3 - 1, heads)]
        while other >= 0:
            dx, dy = kept[other, 0] - x, kept[other, 1] - y
            if dx * dx + dy * dy < spacing * spacing:
                return False
            other = chain[other]
    return True


@Kernel
def _take(
    dots: Points,
    spacing: float,
    kept: Points,
    count: int,
    heads: Indices,
    chain: Indices,
    taken: Flags,
) -> int:
    """Dart throwing."""
    for i in range(len(dots)):
        x, y = dots[i, 0], dots[i, 1]
        if count < len(kept) and _is_clear(x, y, spacing, kept, heads, chain):
            slot = _slot(math.floor(x / spacing), math.floor(y / spacing), heads)
            kept[count, 0], kept[count, 1] = x, y
            chain[count], heads[slot] = heads[slot], count
            taken[i] = True
            count += 1
    return count
