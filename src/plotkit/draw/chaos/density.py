"""Where a game's points fall, as a grid, and the tone that shows it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plotkit.geometry.strokes import Bounds, Flags, Indices, Numbers, Points


@dataclass(frozen=True, eq=False)
class Samples:
    """Some of a game's points, with y down."""

    points: Points
    #: What decides each one's pen: its vertex, or else a number from 0 to 1.
    colors: Numbers | Indices

    @staticmethod
    def joined(blocks: Iterable["Samples"]) -> "Samples":
        points, colors = zip(*((block.points, block.colors) for block in blocks), strict=True)
        return Samples(np.concatenate(points), np.concatenate(colors))

    def only(self, which: Flags | Indices) -> "Samples":
        return Samples(self.points[which], self.colors[which])


def within(points: Points, frame: Bounds) -> Flags:
    left, top, right, bottom = frame
    x, y = points[:, 0], points[:, 1]
    return (x >= left) & (x <= right) & (y >= top) & (y <= bottom)


def tally(
    blocks: Iterable[Samples], frame: Bounds, shape: tuple[int, int]
) -> tuple[Numbers, Numbers]:
    """For each pixel of a grid over the frame: how many points fell there, and one's colour."""
    rows, columns = shape
    left, top, right, bottom = frame
    counts, colors = np.zeros((2, rows * columns))
    for block in blocks:
        x = (block.points[:, 0] - left) * (columns / (right - left))
        y = (block.points[:, 1] - top) * (rows / (bottom - top))
        inside = (x >= 0) & (x <= columns) & (y >= 0) & (y <= rows)
        column = np.minimum(x[inside].astype(np.intp), columns - 1)
        pixel = np.minimum(y[inside].astype(np.intp), rows - 1) * columns + column
        np.add.at(counts, pixel, 1.0)
        colors[pixel] = block.colors[inside]
    return counts.reshape(shape), colors.reshape(shape)


def shaded(counts: Numbers, compression: float, full: float = 0.03) -> Numbers:
    """Darkness from 0 to 1: in step with the counts at no compression, and flat at 1.

    A game's very densest spots would leave the rest pale, so a share of its ink is `full` black.
    """
    hit = counts > 0
    if not hit.any():
        return counts
    tones = np.where(hit, counts ** (1 - compression), 0)
    ordered = np.sort(tones[hit])
    ink = np.cumsum(ordered)
    black = ordered[np.searchsorted(ink, (1 - full) * ink[-1])]
    darkness: Numbers = np.minimum(tones / black, 1)
    return darkness
