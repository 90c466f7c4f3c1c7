"""Sorting the ink of a drawing into lines, dots and broad parts."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plotkit.geometry.grids import soft
from plotkit.geometry.strokes import Flags, Indices, Numbers

# As shares of the picture's longer side: half of a line that is always thin, and of the widest.
_THIN, _WIDEST = 0.006, 0.03
# In a drawing's usual widths: the widest line, and the widest place where lines meet.
_LEEWAY, _KNOT = 1.8, 3.0
# A stroke is this many times as long as wide, unlike a bold letter, and this much of it is even.
_LONG, _EVEN = 28, 0.8
# The least darkness of a drawing's ink; and, as shares of that, of a line, a dot and a tiny dot.
_PALEST_INK, _FAINTEST, _FAINTEST_DOT, _DARK_DOT = 0.15, 0.14, 0.35, 0.6
# The least area of a line, in squares of its own width. A limb of a broad shape needs more.
_SHORTEST, _SHORTEST_LIMB = 2.5, 10.0
# Ink is grainy if it has a speck or a pinhole in every so many of its own widths.
_GRAINY = 36
# The blurs that may close grain, as parts of the longer side, and how far they may swell the ink.
_BLURS, _MOST_SWELLING = (1400, 1000, 700, 500, 350, 250, 180, 125), 2.5
# Greys lie between these darknesses.
_BARE, _SOLID = 0.06, 0.75
# The least ink in a drawing's lines, over that in its greys and over that in its solid parts.
_OVER_GREYS, _OVER_SOLIDS = 0.8, 0.04
# The least share that thin lines have in all that would be traced.
_OF_ALL_TRACED = 0.55
# A stub is less than this many times as long as wide.
_STUB = 6
_ALL_ROUND = np.ones((3, 3), dtype=bool)


class SortedInk(NamedTuple):
    """A drawing's ink. All lengths are in pixels."""

    #: With the darkest ink at 1, and without its grain.
    darkness: Numbers
    inked: Flags
    #: Each pixel's distance from the paper.
    depth: Numbers
    lines: Flags
    #: Each dot has its own number, and all else is 0.
    dots: Indices
    #: The usual width of a line.
    width: float
    #: Half the width of its broadest long and even strokes, or 0 if it has few.
    stroke: float


def sort_ink(darkness: Numbers, pen: int) -> SortedInk:
    """Sort the darkness of a drawing on white paper. `pen` is the pen's width in pixels."""
    darkness, inked = _find_ink(darkness, pen)
    depth = ndimage.distance_transform_edt(inked)
    side = max(darkness.shape)
    usual, stroke = (half * (half < _WIDEST * side) for half in _measure_half_widths(inked, depth))
    broad = _find_broad_parts(depth, max(4 * pen, _THIN * side), max(usual, stroke), pen)
    pieces, count = ndimage.label(inked & ~broad, _ALL_ROUND)

    def means(values: Numbers | Flags, labels: Indices) -> Numbers:
        sums = np.bincount(labels.ravel(), values.ravel(), count + 1)
        return sums / np.maximum(np.bincount(labels.ravel(), minlength=count + 1), 1)

    # The folds of a shaded shape have no paper beside them, and its corners touch it.
    fringe = max(2 * pen, round(usual))
    beside = ndimage.maximum_filter(pieces, 2 * (fringe + pen) + 1) * ~widen(inked, fringe)
    shades = means(darkness, pieces)
    is_on_paper = (means(darkness, beside) < 0.2 * shades) & (np.arange(count + 1) > 0)
    is_alone = means(widen(broad, 1), pieces) == 0
    areas, widths = np.bincount(pieces.ravel(), minlength=count + 1), 4 * means(depth, pieces) - 2
    is_line = is_on_paper & (areas > np.where(is_alone, _SHORTEST, _SHORTEST_LIMB) * widths**2)
    is_line &= areas > 2 * pen * widths
    width = float(np.average(widths, weights=areas * is_line)) if is_line.any() else pen
    # Dirt is pale, and smaller than the tip that drew the lines. A dark speck is a light touch.
    is_dot = is_on_paper & is_alone & ~is_line & (shades > _FAINTEST_DOT)
    is_dot &= areas > np.where(shades > _DARK_DOT, 0.1, 0.8) * min(2 * usual, 6 * pen) ** 2
    return SortedInk(
        darkness, inked, depth, is_line[pieces], pieces * is_dot[pieces], width, stroke
    )


def is_drawn_in_lines(darkness: Numbers) -> bool:
    """Say whether lines with bare paper on both sides outweigh the greys, as in no photograph.

    How much paper lies round them does not matter, and solid black may be in either.
    """
    ink, darkness = sort_ink(darkness, 1), _at_full_strength(darkness)
    if not ink.lines.any():
        return False
    extent = max(np.ptp(places) for places in np.nonzero(ink.inked))
    half_width = round(max(1.3 * _THIN * extent, 1.5 * ink.stroke, 2))
    under = ndimage.grey_opening(darkness, 2 * half_width + 1)
    pieces, _ = ndimage.label(ink.lines, _ALL_ROUND)
    areas = np.bincount(pieces.ravel())
    lengths = np.bincount(pieces[_outline_of(ink.lines)], minlength=len(areas)) / 2
    # Noise and texture break up into stubs, which look grey from afar.
    is_stub = ink.inked & (lengths**2 < _STUB * areas)[pieces] & (ink.dots == 0)
    is_line = ink.lines & ~is_stub & (under < 0.15 * ink.darkness)
    is_solid = widen(under > _SOLID, 2)
    is_grey = is_stub | (under > _BARE) | ((darkness > _BARE) & ~widen(ink.inked, 3))
    lines, greys, solids = (darkness[x].sum() for x in (is_line, is_grey & ~is_solid, is_solid))
    # Tracing would thin bold lettering and brush strokes too, and they should keep their shape.
    thinned = darkness[ink.lines].sum()
    return bool(lines > max(_OVER_GREYS * greys, _OVER_SOLIDS * solids, _OF_ALL_TRACED * thinned))


def _find_broad_parts(depth: Numbers, thin: float, usual: float, pen: int) -> Flags:
    """`thin` and `usual` are half-widths: of any line, and of this drawing's lines."""
    half_width = max(thin, _LEEWAY * usual)
    cores = ndimage.binary_opening(depth > half_width + pen / 2, _ALL_ROUND, pen)
    numbers, _ = ndimage.label(cores)
    cores &= np.isin(numbers, numbers[depth > _KNOT * usual])
    if not cores.any():
        return np.zeros(depth.shape, dtype=bool)
    broad: Flags = ndimage.distance_transform_edt(~cores) < half_width + 2 * pen
    return broad


def widen(pixels: Flags, by: int) -> Flags:
    wider: Flags = ndimage.maximum_filter(pixels, 2 * by + 1)
    return wider


def _at_full_strength(darkness: Numbers) -> Numbers:
    inked = darkness[darkness > max(darkness.max() / 3, _PALEST_INK / 3)]
    darkest = np.quantile(inked, 0.95) if len(inked) else 1
    strong: Numbers = np.minimum(darkness / max(darkest, _PALEST_INK), 1)
    return strong


def _find_ink(darkness: Numbers, pen: int) -> tuple[Numbers, Flags]:
    """Crayon and chalk are blurred just enough to make whole lines of their grain."""
    side = max(darkness.shape)

    def cut_out(blur: float) -> tuple[Numbers, Flags]:
        calm = _at_full_strength(soft(darkness, blur))
        peaks = ndimage.maximum_filter(calm, 2 * round(3 * max(pen, blur)) + 1)
        # A blurred line is cut lower down, so that its pale patches do not break it.
        return calm, (calm > peaks * (0.35 if blur else 0.5)) & (peaks > _FAINTEST)

    sharp = cut_out(0)
    # The grain of a shaded area says nothing about the lines.
    shaded = ndimage.grey_opening(soft(sharp[0], 2), 2 * round(_WIDEST * side) + 1) > _FAINTEST
    clear = ~widen(shaded, 3)
    grains, width = _count_grains(sharp[1] & clear)
    best, fewest = sharp, grains / 3
    for blur in (side / parts for parts in _BLURS if 0.6 < side / parts < width):
        if grains < 1:
            break
        calm, inked = cut_out(blur)
        if (inked & clear).sum() > _MOST_SWELLING * (sharp[1] & clear).sum():
            break  # The lines are running together, so what looked like grain was hatching.
        grains, _ = _count_grains(inked & clear)
        if grains < max(fewest, 1):
            best, fewest = (calm, inked), grains
    if best is sharp:
        return sharp
    calm, inked = best
    holes, _ = ndimage.label(~inked)
    return calm, inked | (np.bincount(holes.ravel()) < _count_grains(inked)[1] ** 2 / 2)[holes]


def _count_grains(inked: Flags) -> tuple[float, float]:
    """Count specks and pinholes, over the most that clean ink has. Also give the ink's width."""
    length = max(_outline_of(inked).sum() / 2, 1)
    width, count = inked.sum() / length, 0
    for pixels, joins in ((inked, _ALL_ROUND), (~inked, None)):
        areas = np.bincount(ndimage.label(pixels, joins)[0].ravel())[1:]
        count += int((areas < 0.6 * min(width, max(inked.shape) / 100 + 2) ** 2).sum())
    return count / max(length / (_GRAINY * width + 1), 5), width


def _outline_of(inked: Flags) -> Flags:
    outline: Flags = inked & ~ndimage.binary_erosion(inked, border_value=1)
    return outline


def _measure_half_widths(inked: Flags, depth: Numbers) -> tuple[float, float]:
    """Give half the width of most strokes, and of the widest that are long, or 0 if none is."""
    is_ridge = inked & (depth > ndimage.maximum_filter(depth, 3) - 0.5)
    if not is_ridge.any():
        return 0, 0
    pieces, count = ndimage.label(inked, _ALL_ROUND)
    depths, owners = depth[is_ridge], pieces[is_ridge] - 1
    halves = np.array(ndimage.median(depths, owners, np.arange(count)))
    lengths = np.bincount(pieces[_outline_of(inked)], minlength=count + 1)[1:] / 2
    if not lengths.any():
        return float(depth.max()), 0
    usual = np.quantile(halves, 0.5, weights=lengths, method="inverted_cdf")
    # One tip leaves one width, unlike a brush or the dark parts of a photograph.
    is_even = np.abs(depths - halves[owners]) < 0.25 * halves[owners] + 0.5
    is_stroke = ndimage.mean(is_even, owners, np.arange(count)) > _EVEN
    long = halves * (is_stroke & (lengths > _LONG * 2 * halves))
    widest = np.quantile(long, 0.85, weights=lengths * halves, method="inverted_cdf")
    return float(usual), float(widest)
