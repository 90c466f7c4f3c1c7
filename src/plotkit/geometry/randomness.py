"""Random numbers that stay the same in every release.

The same recipe must give the same bytes, so plotkit uses no random numbers but a `Stream`'s.
"""

import hashlib
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from plotkit.geometry.strokes import Numbers

T = TypeVar("T")


class Stream:
    """Uniform numbers in [0, 1) that depend on a seed and a name alone.

    NumPy promises stable bits from PCG64 but not from its distributions, so the
    conversion to floats happens here.
    """

    def __init__(self, seed: int, name: str) -> None:
        key = hashlib.sha256(f"{seed}:{name}".encode(errors="replace")).digest()
        self._bits = np.random.PCG64(int.from_bytes(key, "big"))

    def take(self, count: int) -> Numbers:
        numbers: Numbers = (self._bits.random_raw(count) >> np.uint64(11)) * 2.0**-53
        return numbers

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * float(self.take(1)[0])

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self.between(0, len(choices)))]

    def chance(self, odds: float) -> bool:
        return self.between(0, 1) < odds
