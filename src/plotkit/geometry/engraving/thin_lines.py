"""Finding the thin lines of a drawing or a signature, to draw each once along its middle."""

from functools import cache

import numpy as np
import shapely
from scipy import ndimage

from plotkit.geometry.engraving.along import averaging, normals_of, smoothed
from plotkit.geometry.engraving.grids import read
from plotkit.geometry.strokes import Flags, Numbers, Strokes, densify

# Half of the widest line: in pen widths, or as a share of a large picture's longer side.
_HALF_WIDTH, _HALF_WIDTH_SHARE = 4.0, 0.006
# Darkness: the most that is paper, and the least that is a line.
_PAPER, _FAINTEST = 0.1, 0.18
# A pixel's eight neighbours as bits, clockwise from the one above.
_BITS = np.array([(128, 1, 2), (64, 0, 4), (32, 16, 8)], dtype=np.uint8)
_ALL_ROUND = np.ones((3, 3), dtype=bool)


def thin_lines(darkness: Numbers) -> tuple[Strokes, Numbers]:
    """Their middles, and the picture without them. Only one that is mostly paper has any."""
    if (darkness < _PAPER).mean() < 0.5:
        return Strokes.of([]), darkness
    half_width = max(_HALF_WIDTH, _HALF_WIDTH_SHARE * max(darkness.shape))
    peaks = ndimage.maximum_filter(darkness, 7)
    ink = (darkness > peaks / 2) & (peaks > _FAINTEST)
    depth = ndimage.distance_transform_edt(ink)
    broad = ink & False
    # A small core is only where two lines meet.
    if (cores := ndimage.binary_opening(depth > half_width + 0.5, _ALL_ROUND)).any():
        broad = ndimage.distance_transform_edt(~cores) < half_width + 2
    thin = _long_and_on_paper(ink & ~broad, ink, depth, darkness)
    if not thin.any():
        return Strokes.of([]), darkness
    lines = _centred(_traced(_thinned(thin), 1.5 * half_width), darkness, half_width)
    return lines, np.where(
        ndimage.binary_dilation(thin, _ALL_ROUND, 3) & (thin | ~ink), 0, darkness
    )


def _long_and_on_paper(thin: Flags, ink: Flags, depth: Numbers, darkness: Numbers) -> Flags:
    """Without spots, the corners of broad shapes, and the folds of a shaded one."""
    pieces, count = ndimage.label(thin, _ALL_ROUND)
    beside = ndimage.maximum_filter(pieces, 7) * ~ndimage.binary_dilation(ink, _ALL_ROUND, 2)

    def means(values: Numbers, labels: Numbers) -> Numbers:
        sums = np.bincount(labels.ravel(), values.ravel(), count + 1)
        return sums / np.maximum(np.bincount(labels.ravel(), minlength=count + 1), 1)

    widths = 4 * means(depth, pieces) - 2
    is_line = np.bincount(pieces.ravel()) > 2.5 * widths**2
    is_line &= means(darkness, beside) < 0.12 * means(darkness, pieces)
    is_line[0] = False
    lines: Flags = is_line[pieces]
    return lines


def _thinned(ink: Flags) -> Flags:
    """Peeled from each side in turn, down to one pixel, by Guo and Hall's rules."""
    ink, before = ink.copy(), 0
    while before != (before := int(ink.sum())):
        for may_go in map(_peelable, (0, 4)):
            ink &= ~may_go[ndimage.correlate(ink.view(np.uint8), _BITS, mode="constant")]
    return ink


@cache
def _peelable(turn: int) -> Flags:
    """For each pattern of neighbours, turned by so many eighths."""
    n = np.roll(np.arange(256) >> np.arange(8)[:, None] & 1, turn, axis=0)
    sides, corners, next_sides = n[::2], n[1::2], np.roll(n[::2], -1, axis=0)
    branches = ((1 - sides) & (corners | next_sides)).sum(axis=0)
    company = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    is_this_side = ((n[0] | n[1] | (1 - n[3])) & n[2]) == 0
    may_go: Flags = (branches == 1) & (company >= 2) & (company <= 3) & is_this_side
    return may_go


def _traced(middles: Flags, shortest_spur: float) -> Strokes:
    """Lines from junction to junction, without the spurs that thinning leaves at corners."""
    padded = np.pad(middles, 1)
    rows, columns = np.nonzero(padded)
    steps = []
    for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
        goes_on = padded[rows + down, columns + across]
        if down and across:
            goes_on &= ~padded[rows + down, columns] & ~padded[rows, columns + across]
        starts = np.column_stack([columns, rows])[goes_on] - 0.5
        steps.append(np.stack([starts, starts + np.array([across, down])], axis=1))
    lines = _merged(Strokes.uniform(np.concatenate(steps)))
    ends = np.concatenate([lines.starts, lines.ends])
    _, place, crowds = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    is_spur = (crowds[place.ravel()] == 1).reshape(2, -1).sum(axis=0) == 1
    return _merged(lines.take(~is_spur | (lines.lengths > shortest_spur)))


def _merged(strokes: Strokes) -> Strokes:
    if not len(strokes):
        return strokes
    lines = shapely.multilinestrings(shapely.linestrings(strokes.points, indices=strokes.owners))
    merged = shapely.get_parts(shapely.line_merge(lines))
    return Strokes.sized(shapely.get_coordinates(merged), shapely.get_num_coordinates(merged))


def _centred(lines: Strokes, darkness: Numbers, half_width: float) -> Strokes:
    """Off the pixels' steps, and in the true middle of their ink."""
    lines = smoothed(lines, 2)
    normals, across = normals_of(lines, 2), np.linspace(-half_width, half_width, 17)
    moves = np.zeros(len(lines.points))
    for _ in range(3):
        inks = np.array(
            [read(darkness, lines.points + (moves + x)[:, None] * normals) for x in across]
        )
        moves = (moves + across @ inks / (inks.sum(axis=0) + 1e-9)).clip(-1, 1)
    moves[lines.offsets[:-1]] = moves[lines.offsets[1:] - 1] = 0
    points = lines.points + averaging(lines, 1)(moves)[:, None] * normals
    points[lines.offsets[1:][lines.closed] - 1] = points[lines.offsets[:-1][lines.closed]]
    # In short steps, so that where two lines meet, the one that gives way still touches the other.
    return densify(smoothed(lines.moved(points), 1), 0.5)
