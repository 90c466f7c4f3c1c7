"""Cutting a line into its dashes."""

from typing import NamedTuple

import numpy as np

from plotkit.formats.svg.css.transforms import Matrix
from plotkit.formats.svg.outlines.curves import check_points
from plotkit.geometry.stretches import stretches
from plotkit.geometry.strokes import Points, Strokes, norm


class Dashes(NamedTuple):
    #: The lengths of a dash, a gap, a dash and so on. Their number is even.
    pattern: tuple[float, ...]
    offset: float


def cut_dashes(lines: list[Points], dashes: Dashes, matrix: Matrix, has_caps: bool) -> list[Points]:
    """`matrix` leads from the coordinates that the dashes are measured in to those of the lines.

    >>> line = np.array([(0.0, 0.0), (9.0, 0.0)])
    >>> dashes = cut_dashes([line], Dashes((3, 1), 1), Matrix(), has_caps=False)
    >>> [dash[:, 0].round(6).tolist() for dash in dashes]
    [[0.0, 2.0], [3.0, 6.0], [7.0, 9.0]]
    """
    period, parts = sum(dashes.pattern), []
    for line in lines:
        reached = np.append(0, np.cumsum(norm(np.diff(matrix.inverse.apply(line), axis=0))))
        if not (length := reached[-1]):
            parts.append(line)
            continue
        repeats = int(length / period) + 2
        check_points(2 * len(parts) + repeats * len(dashes.pattern))
        marks = np.cumsum(np.append(-(dashes.offset % period), np.tile(dashes.pattern, repeats)))
        starts, ends = marks[:-1].reshape(-1, 2).T
        # A dash of no length shows only by its caps, as a dot.
        is_dot = has_caps & (starts == ends) & (starts >= 0) & (starts <= length)
        starts, ends = starts.clip(0, length), ends.clip(0, length)
        shown = is_dot | (ends - starts > 1e-9 * length)
        places = (np.interp(x[shown], reached, np.arange(len(line))) for x in (starts, ends))
        parts += stretches(Strokes.of([line]), *places)
    return parts
