"""Finding the thin lines and dots of a drawing or a signature, to draw each once."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plotkit.geometry.engraving.along import averaging, normals_of, smoothed
from plotkit.geometry.engraving.junctions import straightened
from plotkit.geometry.engraving.skeleton import skeleton
from plotkit.geometry.engraving.spots import spots
from plotkit.geometry.grids import read
from plotkit.geometry.strokes import Flags, Indices, Numbers, Strokes, densify, ramps

# Half of the widest line: in pen widths, or as a share of a large picture's longer side.
_HALF_WIDTH, _HALF_WIDTH_SHARE = 4.0, 0.006
# The least darkness of a line, and of a dot, which is easier to mistake for dirt.
_FAINTEST, _FAINTEST_DOT = 0.18, 0.35
# The least area of a line, in squares of its own width. A limb of a broad shape needs more.
_SHORTEST, _SHORTEST_LIMB = 2.5, 10.0
_ALL_ROUND = np.ones((3, 3), dtype=bool)


class Tracing(NamedTuple):
    lines: Strokes
    dots: Strokes
    #: The pixels that those stand for.
    traced: Flags


def thin_lines(darkness: Numbers, pen: int) -> Tracing:
    """`pen` is the pen's width in pixels."""
    half_width = max(_HALF_WIDTH * pen, _HALF_WIDTH_SHARE * max(darkness.shape))
    peaks = ndimage.maximum_filter(darkness, 6 * pen + 1)
    ink = (darkness > peaks / 2) & (peaks > _FAINTEST)
    depth = ndimage.distance_transform_edt(ink)
    broad = np.zeros_like(ink)
    # A small core is only where two lines meet.
    if (cores := ndimage.binary_opening(depth > half_width + pen / 2, _ALL_ROUND, pen)).any():
        broad = ndimage.distance_transform_edt(~cores) < half_width + 2 * pen
    pieces, count = ndimage.label(ink & ~broad, _ALL_ROUND)

    def means(values: Numbers | Flags, labels: Indices) -> Numbers:
        sums = np.bincount(labels.ravel(), values.ravel(), count + 1)
        return sums / np.maximum(np.bincount(labels.ravel(), minlength=count + 1), 1)

    # The folds of a shaded shape have no paper beside them, and its corners touch it.
    beside = ndimage.maximum_filter(pieces, 6 * pen + 1) * ~_widened(ink, 2 * pen)
    shades = means(darkness, pieces)
    is_on_paper = (means(darkness, beside) < 0.12 * shades) & (np.arange(count + 1) > 0)
    is_alone = means(_widened(broad, 1), pieces) == 0
    areas, widths = np.bincount(pieces.ravel(), minlength=count + 1), 4 * means(depth, pieces) - 2
    is_line = is_on_paper & (areas > np.where(is_alone, _SHORTEST, _SHORTEST_LIMB) * widths**2)
    is_line &= areas > 2 * pen * widths
    is_dot = is_on_paper & is_alone & ~is_line & (shades > _FAINTEST_DOT) & (areas > pen**2 / 3)

    lines = skeleton(is_line[pieces], depth)
    if len(lines):
        lines = _centred(straightened(lines, depth), darkness, depth, pen)
    centres = np.reshape(ndimage.center_of_mass(ink, pieces, np.flatnonzero(is_dot)), (-1, 2))
    # The lines become thinner, so the dots shrink with them.
    shrinking = np.average(widths[is_line], weights=areas[is_line]) - pen if is_line.any() else 0
    dot_widths = 2 * np.sqrt(areas[is_dot] / np.pi)
    dot_widths = np.maximum(dot_widths - max(shrinking, 0), dot_widths / 2)
    thin = (is_line | is_dot)[pieces]
    dots = spots(centres[:, ::-1] + 0.5, dot_widths, pen)
    return Tracing(lines, dots, _widened(thin, 3 * pen) & (thin | ~ink))


def _widened(pixels: Flags, by: int) -> Flags:
    wider: Flags = ndimage.maximum_filter(pixels, 2 * by + 1)
    return wider


def _centred(lines: Strokes, darkness: Numbers, depth: Numbers, pen: int) -> Strokes:
    """Off the pixels' steps, and in the true middle of their ink."""
    lines = smoothed(densify(lines, 1.5), 2)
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
    points = lines.points + averaging(lines, 1)(moves)[:, None] * normals
    points[lines.offsets[1:][lines.closed] - 1] = points[lines.offsets[:-1][lines.closed]]
    # In short steps, so that where two lines meet, the one that gives way still touches the other.
    return densify(smoothed(lines.moved(points), 1), pen / 2)
