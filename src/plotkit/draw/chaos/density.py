"""Counting a game's points on a grid of pixels, and turning the counts into darkness."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plotkit.geometry.strokes import Bounds, Flags, Indices, Numbers, Points

#: This share of a game's ink is full black, or its very densest spots would leave the rest pale.
FINE_BLACK = 0.03


@dataclass(frozen=True, eq=False)
class Samples:
    """Some of a game's points, with y down."""

    points: Points
    #: What decides each point's pen: its vertex, or else a number from 0 to 1.
    colors: Numbers | Indices

    @staticmethod
    def concatenate(blocks: Iterable["Samples"]) -> "Samples":
        points, colors = zip(*((block.points, block.colors) for block in blocks), strict=True)
        return Samples(np.concatenate(points), np.concatenate(colors))

    def select(self, which: Flags | Indices) -> "Samples":
        return Samples(self.points[which], self.colors[which])

    def crop(self, frame: Bounds) -> "Samples":
        left, top, right, bottom = frame
        x, y = self.points[:, 0], self.points[:, 1]
        return self.select((x >= left) & (x <= right) & (y >= top) & (y <= bottom))


def tally_points(
    blocks: Iterable[Samples], frame: Bounds, shape: tuple[int, int]
) -> tuple[Numbers, Numbers]:
    """Count the points in each pixel of a grid over the frame, and note the last one's colour."""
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


def shade_counts(counts: Numbers, compression: float, full: float = FINE_BLACK) -> Numbers:
    """Give darkness from 0 to 1. It is in step with the counts at no compression, and flat at 1.

    A game's very densest spots would leave the rest pale, so the share `full` of its ink is black.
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
