"""What a flame's variation is given, and three common ways to form its answer."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plotkit.formats.flame.model import Transform
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.flame import PARAMETER_DEFAULTS

#: The x and the y of many points.
Pair = tuple[Numbers, Numbers]
#: NumPy's own annotations take some sums of complex numbers to be real.
Complexes = NDArray[Any]

#: Adding this keeps a divisor off zero, where ordinary flames put a zero.
TINY = 1e-10


class Moved:
    """Points after a transform's affine map, with what its variations share."""

    def __init__(self, x: Numbers, y: Numbers, transform: Transform, stream: Stream) -> None:
        self.x, self.y = x, y
        self.affine = transform.affine
        self._transform, self._stream = transform, stream

    @cached_property
    def r2(self) -> Numbers:
        return self.x * self.x + self.y * self.y

    @cached_property
    def r(self) -> Numbers:
        return np.sqrt(self.r2)

    @cached_property
    def theta(self) -> Numbers:
        """The angle from the y axis. Its sine is x / r, and its cosine y / r."""
        return np.arctan2(self.x, self.y)

    @cached_property
    def phi(self) -> Numbers:
        """The angle from the x axis."""
        return np.arctan2(self.y, self.x)

    @cached_property
    def z(self) -> Complexes:
        return self.x + 1j * self.y

    def parameter(self, name: str) -> np.float64:
        # It is a NumPy number, since dividing by a plain zero would raise an error.
        return np.float64(self._transform.parameters.get(name, PARAMETER_DEFAULTS[name]))

    def parameters(self, variation: str, keys: str) -> list[np.float64]:
        """Give several of a variation's parameters, by their short names with spaces between."""
        return [self.parameter(f"{variation}_{key}") for key in keys.split()]

    def weight(self, variation: str) -> float:
        return self._transform.variations[variation]

    def uniform(self) -> Numbers:
        return self._stream.take(len(self.x))

    def bell(self) -> Numbers:
        """Draw from a sum of four uniform numbers, the paper's stand-in for a normal one."""
        return self.uniform() + self.uniform() + self.uniform() + self.uniform() - 2


def from_polar(radius: Numbers, angle: Numbers) -> Pair:
    return radius * np.cos(angle), radius * np.sin(angle)


def scale_points(p: Moved, factor: Numbers) -> Pair:
    return factor * p.x, factor * p.y


def split_complex(z: Complexes) -> Pair:
    return z.real, z.imag
