"""Finding the thin lines and dots of a drawing or a signature, to draw each once."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plotkit.geometry.engraving.along import averaging, normals_of, smoothed
from plotkit.geometry.engraving.ink import SortedInk, sort_ink, widen
from plotkit.geometry.engraving.junctions import straightened
from plotkit.geometry.engraving.skeleton import skeleton
from plotkit.geometry.engraving.spots import spots
from plotkit.geometry.grids import read
from plotkit.geometry.strokes import Flags, Numbers, Strokes, densify, ramps


class Tracing(NamedTuple):
    lines: Strokes
    dots: Strokes
    #: The pixels that those stand for.
    traced: Flags


def trace_lines(darkness: Numbers, pen: int) -> Tracing:
    """`pen` is the pen's width in pixels."""
    ink = sort_ink(darkness, pen)
    lines = skeleton(ink.lines, ink.depth)
    if len(lines):
        lines = _centred(straightened(lines, ink.depth), ink, pen)
    numbers, areas = np.unique(ink.dots[ink.dots > 0], return_counts=True)
    centres = np.reshape(ndimage.center_of_mass(ink.inked, ink.dots, numbers), (-1, 2))
    # The lines become thinner, so the dots shrink with them.
    widths = 2 * np.sqrt(areas / np.pi)
    widths = np.maximum(widths - max(ink.width - pen, 0), widths / 2)
    thin = ink.lines | (ink.dots > 0)
    fringe = max(3 * pen, round(ink.width / 2))
    dots = spots(centres[:, ::-1] + 0.5, widths, pen)
    return Tracing(lines, dots, widen(thin, fringe) & (thin | ~ink.inked))


def _centred(lines: Strokes, ink: SortedInk, pen: int) -> Strokes:
    """Off the pixels' steps, and in the true middle of their ink."""
    darkness, depth = ink.darkness, ink.depth
    # A wobble that is much shorter than a line is wide comes from its ragged edges.
    calm = round(ink.width / 4)
    lines = smoothed(densify(lines, 1.5), max(calm, 2))
    normals, moves = normals_of(lines, 2 * pen), np.zeros(len(lines.points))
    reach = averaging(lines, 2)(read(depth, lines.points)) + 1.5
    across = np.linspace(-1, 1, 17)[:, None] * reach
    for _ in range(3):
        inks = np.array(
            [read(darkness, lines.points + (moves + x)[:, None] * normals) for x in across]
        )
        moves = (moves + (across * inks).sum(axis=0) / (inks.sum(axis=0) + 1e-9)).clip(-1, 1)
    # Near its ends a line shares its ink with those that it meets.
    along = ramps(lines.sizes)
    moves *= np.minimum(along, lines.sizes[lines.owners] - 1 - along) > 2.5 * reach
    points = lines.points + averaging(lines, max(2 * calm, 1))(moves)[:, None] * normals
    points[lines.offsets[1:][lines.closed] - 1] = points[lines.offsets[:-1][lines.closed]]
    # In short steps, so that where two lines meet, the one that gives way still touches the other.
    return densify(smoothed(lines.moved(points), 1), pen / 2)
