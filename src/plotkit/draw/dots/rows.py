"""Dots in rows, which run together into dashes and then into lines as the tone deepens.

The rows follow a picture's folds, so they suit hair, fur and cloth. Pixels are as wide as the pen.
"""

import numpy as np

from plotkit.draw.engraving.flow import Flow, count_strokes_for_cover
from plotkit.draw.engraving.joining import finish_strokes
from plotkit.draw.engraving.streamlines import Limits, lay_streamlines
from plotkit.geometry.grids import blur_grid, sample_grid
from plotkit.geometry.polygons import ONE_COPY
from plotkit.geometry.strokes import Numbers, Strokes, densify

# However pale the tone, so many rows cross each pixel.
_FEWEST_ROWS = 0.13
_LIMITS = Limits(palest=0.07, worth=1.5, bold=0.13)
# A row is cut with this precision.
_STEP = 0.25
# A dot, or the two round ends of a dash, lay as much ink as this length of line.
_ENDS = 0.9


def draw_rows(cover: Numbers, flow: Flow, gap: float) -> Strokes:
    """Cover a grid with rows. Where they are broken, they leave about `gap` of paper each time."""
    is_inked = cover > 0
    wanted = count_strokes_for_cover(np.maximum(cover, _FEWEST_ROWS)) * is_inked
    rows = lay_streamlines(wanted, flow, ONE_COPY, _LIMITS)
    if not len(rows):
        return rows
    # A turn from one row into the next would be a blot, so none is told that it can hide.
    rows = densify(finish_strokes(rows, wanted.clip(max=0.5), ONE_COPY), _STEP)
    near = blur_grid(cover, 1.5) / (blur_grid(is_inked.astype(float), 1.5) + 1e-9)
    return break_rows(rows, (sample_grid(near, rows.points) / _FEWEST_ROWS).clip(0.01, 1), gap)


def break_rows(rows: Strokes, shares: Numbers, gap: float) -> Strokes:
    """Break finely divided rows into dots and dashes, which lay these shares of their ink."""
    rates = np.minimum((1 - shares) / gap, shares / _ENDS)
    phases = np.cumsum(rates * rows.steps)
    turns, along = np.divmod(phases, 1)
    is_first = np.diff(rows.owners, prepend=-1) != 0
    is_new_turn = (np.diff(turns, prepend=0) != 0) & ~is_first
    is_drawn = is_new_turn | (along < shares - _ENDS * rates)
    begins = is_drawn & (is_first | ~np.roll(is_drawn, 1))
    return Strokes(rows.points[is_drawn], np.flatnonzero(np.append(begins[is_drawn], True)))
