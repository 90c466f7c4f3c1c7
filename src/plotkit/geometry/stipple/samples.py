"""Points that each stand for an equal share of a grid's ink, in order along a Hilbert curve."""

import numpy as np
from numpy.typing import NDArray

from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Indices, Numbers
from plotkit.threads import in_parts

InkSamples = NDArray[np.float32]

# Multiples of these, less their whole part, spread evenly over a square.
_PLASTIC = (0.7548776662466927, 0.5698402909980532)


def equal_samples(density: Numbers, count: int, stream: Stream) -> InkSamples:
    """In pixels from the grid's top left corner. None lies in a pixel with no ink."""
    columns, rows = _inked_pixels(density)
    reached = np.cumsum(density[rows, columns], dtype=np.float64)
    start, *shift = stream.take(3)
    samples = np.empty((count, 2), dtype=np.float32)

    def fill(part: slice) -> None:
        index = np.arange(part.start, part.stop)
        shares = (index + start) * (reached[-1] / count)
        pixel = np.searchsorted(reached, shares, side="right").clip(max=len(reached) - 1)
        for axis, corner in enumerate((columns, rows)):
            steps = index * _PLASTIC[axis] + shift[axis]
            # Short of the far side, which rounding could otherwise reach.
            samples[part, axis] = corner[pixel] + 0.998 * (steps - np.floor(steps))

    in_parts(fill, count)
    return samples


def _inked_pixels(density: Numbers) -> tuple[Indices, Indices]:
    height, width = density.shape
    x = y = np.zeros(1, dtype=np.int16)
    side = 1
    while side < max(width, height):
        last = side - 1
        x, y = (
            np.concatenate([y, x, x + side, 2 * side - 1 - y]),
            np.concatenate([x, y + side, y + side, last - x]),
        )
        side *= 2
    on_grid = (x < width) & (y < height)
    x, y = x[on_grid], y[on_grid]
    inked = density[y, x] > 0
    return x[inked], y[inked]
