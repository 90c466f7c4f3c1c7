"""Where strokes put ink, on a grid of pixels."""

import numpy as np

from plotkit.geometry.strokes import Flags, Strokes, densify


def inked(strokes: Strokes, width: float, shape: tuple[int, int]) -> Flags:
    """For strokes and a pen's width in pixels. It is true to about 5% from 5 pixels wide."""
    reach = int(width / 2)
    rows, columns = shape
    centres = np.zeros((rows + 2 * reach, columns + 2 * reach), dtype=bool)
    x, y = np.floor(densify(strokes, max(width / 3, 1)).points).astype(np.intp).T + reach
    inside = (x >= 0) & (x < centres.shape[1]) & (y >= 0) & (y < centres.shape[0])
    centres[y[inside], x[inside]] = True

    ink = np.zeros(shape, dtype=bool)
    # The pen's disc, from its narrowest rows to its widest, as the centres are smeared sideways.
    smeared, half = centres[:, reach : reach + columns].copy(), 0
    for down in range(reach, -1, -1):
        while (half + 1) ** 2 + down**2 <= width**2 / 4:
            half += 1
            for across in (reach - half, reach + half):
                smeared |= centres[:, across : across + columns]
        for top in {reach - down, reach + down}:
            ink |= smeared[top : top + rows]
    return ink
