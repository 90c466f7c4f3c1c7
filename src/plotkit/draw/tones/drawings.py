"""Telling a drawing from a photograph, lifting it off its paper, and sorting its ink.

A picture is judged once, by its crop alone, so no pen or page changes the verdict. A drawing's
paper may be tinted, unevenly lit, or lying on a table. Once it is lifted off that, levels, pens and
shading see clean white or black. Its ink is then sorted into lines, dots and broad parts.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from plotkit.draw.tones.picture import reverse_lightness, to_greys
from plotkit.formats.image.pixels import GLANCE, Window, read_pixels, scale_size
from plotkit.geometry.areas import contains_points
from plotkit.geometry.grids import blur_grid
from plotkit.geometry.strokes import Flags, Indices, Numbers

# The paper is judged on about this many cells each way, ignoring ink narrower than so many cells.
_CELLS, _WINDOW = 128, 9
# Paper changes by less than this share from one cell to the next but one. More is an edge.
_GENTLE = 0.25
# Paper that is this light was scanned or never existed, so it has no shadows.
_WHITE = 0.96
# No paper is dimmer than the first, and no blackboard is lighter than the second.
_DIMMEST, _BOARD = 0.08, 0.35

# A close look at a picture has this many pixels along its longer side.
_CLOSE_LOOK = 800
# The least share of a drawing that is paper, and the most blotchy that its light may be.
_LEAST_PAPER, _ROUGHEST = 0.3, 0.01

# As shares of the picture's longer side: half of a line that is always thin, and of the widest.
_THIN, _WIDEST = 0.006, 0.03
# In a drawing's usual widths: the widest line, and the widest place where lines meet.
_LEEWAY, _KNOT = 1.8, 3.0
# A stroke is this many times as long as wide, unlike a bold letter, and this share of it has an
# even width.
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
# The least ratio of the ink in a drawing's lines to that in its greys, and to that in its solid
# parts.
_OVER_GREYS, _OVER_SOLIDS = 0.8, 0.04
# The least share that thin lines have in all that would be traced.
_OF_ALL_TRACED = 0.55
# A stub is less than this many times as long as wide.
_STUB = 6
_ALL_ROUND = np.ones((3, 3), dtype=bool)


class Verdict(NamedTuple):
    #: Whether it is made of thin lines on paper.
    is_drawing: bool
    #: Whether its marks are lighter than their ground, like chalk.
    is_light: bool


@lru_cache(maxsize=2)
def judge_picture(
    content: bytes, source: str, size: tuple[int, int], window: Window | None
) -> Verdict:
    """Judge the part of an image that is kept, which has this size."""
    glance = read_pixels(content, source, scale_size(GLANCE, size), window)
    is_light = _has_light_marks(glance)
    paper = _find_paper(_put_on_paper(glance, is_light))
    if paper.bare.mean() < _LEAST_PAPER or paper.roughness > _ROUGHEST:
        return Verdict(False, is_light)
    pixels = read_pixels(content, source, scale_size(_CLOSE_LOOK, size), window)
    return Verdict(_is_drawn_in_lines(1 - lift_drawing(pixels, is_light).min(axis=2)), is_light)


def lift_drawing(pixels: Numbers, is_light: bool) -> Numbers:
    """Give a drawing's red, green and blue as dark marks on pure white."""
    colors = _put_on_paper(pixels, is_light)
    return _whiten_paper(colors, _find_paper(colors))


def _put_on_paper(pixels: Numbers, is_light: bool) -> Numbers:
    """Give the colours over white paper, with light marks made dark."""
    colors = reverse_lightness(pixels[..., :3]) if is_light else pixels[..., :3]
    return 1 - (1 - colors) * pixels[..., 3:]


def _has_light_marks(pixels: Numbers) -> bool:
    greys, opacity = to_greys(pixels), pixels[..., 3]
    if opacity.mean() > 0.7:
        return _has_light_lines(1 - (1 - greys) * opacity)
    # On a clear ground, marks are light only if white paper would hide them.
    return bool(opacity[greys < 0.7].sum() < 0.02 * opacity.sum())


def _has_light_lines(greys: Numbers) -> bool:
    """Say whether a small picture's marks are lighter than the ground round them, like chalk."""
    marks = greys - ndimage.median_filter(greys, _WINDOW)
    return bool((marks**3).sum() > 0 and np.median(greys) < _BOARD)


class _ScannedPaper(NamedTuple):
    """A coarse map of what a drawing lies on."""

    #: The red, green and blue of bare paper in each cell.
    light: Numbers
    #: The cells where the paper shows.
    bare: Flags
    #: The cells that are beyond the edge of the sheet.
    table: Flags

    @property
    def roughness(self) -> float:
        """How blotchy the light is. A face or a landscape makes far rougher paper than a sheet."""
        even = ndimage.gaussian_filter(self.light, (3, 3, 0), mode="nearest")
        return float(np.abs(self.light / even - 1).max(axis=2)[self.bare].mean())


def _find_paper(colors: Numbers) -> _ScannedPaper:
    """Find a picture's light ground. A soft shade is a shadow, and one with an edge is paint."""
    step = max(round(max(colors.shape[:2]) / _CELLS), 1)
    cells = (slice(min(step // 2, min(colors.shape[:2]) - 1), None, step),) * 2
    calm = ndimage.uniform_filter(colors, (max(step // 3, 1),) * 2 + (1,))
    lightest = ndimage.maximum_filter(calm, (step, step, 1))[cells]
    padded = np.pad(lightest, ((_WINDOW,), (_WINDOW,), (0,)), mode="edge")
    ground = ndimage.grey_closing(padded, (_WINDOW, _WINDOW, 1))[(slice(_WINDOW, -_WINDOW),) * 2]
    ground = np.maximum(ground, _DIMMEST)
    bare = _find_bare_cells(ground)
    is_white = np.quantile(ground[bare].mean(axis=1), 0.25) > _WHITE
    if is_white:
        bare &= ground.mean(axis=2) > _WHITE
    light = ndimage.gaussian_filter(_spread_known(ground, bare), (1, 1, 0))
    # A cell's lightest pixel is lighter than its paper, because of the grain.
    shares = (calm[cells] / light)[bare]
    light *= np.clip(np.quantile(shares, 0.6, axis=0), 0.8, 1)
    return _ScannedPaper(light, bare, _find_table(bare, is_white))


def _whiten_paper(colors: Numbers, paper: _ScannedPaper) -> Numbers:
    """Give the picture as a scanner would, with its paper and the table pure white."""
    zoom = np.divide(colors.shape[:2], paper.bare.shape)

    def enlarge(cells: Numbers) -> Numbers:
        pixels: Numbers = ndimage.zoom(cells, zoom, order=1, mode="nearest", grid_mode=True)
        return pixels

    shares = colors / np.dstack([enlarge(paper.light[..., k]) for k in range(3)])
    if paper.table.any():
        shares[enlarge(paper.table.astype(float)) > 0] = 1
    # Ink only darkens, so whatever is lighter than the paper shows how coarse its grain is.
    lighter = shares[shares > 1] - 1
    grain = min(3 * float(np.median(lighter)), 0.1) if len(lighter) else 0
    whitened: Numbers = np.minimum(shares / (1 - grain), 1)
    return whitened


def _find_bare_cells(ground: Numbers) -> Flags:
    """Take the largest and lightest smooth area, and each large one that is about as light."""
    least, most = (f(ground, (3, 3, 1)) for f in (ndimage.minimum_filter, ndimage.maximum_filter))
    is_smooth, greys = (least > (1 - _GENTLE) * most).all(axis=2), ground.mean(axis=2)
    areas, count = ndimage.label(is_smooth)
    if not count:
        return np.ones_like(is_smooth, dtype=bool)
    numbers = np.arange(1, count + 1)
    main = areas == numbers[ndimage.sum_labels(greys**2, areas, numbers).argmax()]
    shares = ndimage.mean(greys / _spread_known(greys, main), areas, numbers)
    is_large = np.bincount(areas.ravel())[1:] > areas.size / 100
    bare: Flags = main | np.isin(areas, numbers[is_large & (np.abs(shares - 1) < _GENTLE / 2)])
    return bare


def _spread_known(values: Numbers, known: Flags) -> Numbers:
    """Give each cell the value of the nearest one that is known."""
    nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    spread: Numbers = values[tuple(nearest)]
    return spread


def _find_table(bare: Flags, is_white: bool) -> Flags:
    """Flag the cells beyond the sheet, which has straight edges.

    The table lies all round the sheet, or along the rim of a photograph of it.
    """
    places = np.moveaxis(np.indices(bare.shape), 0, -1).astype(float)
    hull = shapely.convex_hull(shapely.linestrings(np.tile(places[bare], (2, 1))))
    sheet = contains_points(hull.buffer(0.5), places)
    rim = ~ndimage.binary_erosion(np.ones_like(sheet))
    edge = sheet & ndimage.binary_dilation(~sheet, iterations=3)
    round_it = (~sheet)[rim].mean()
    is_table = round_it > 0.9 or (not is_white and round_it > 2 * (~sheet).mean())
    if is_table and bare[edge].mean() > 0.7:
        return np.asarray(ndimage.binary_dilation(~sheet))
    return np.zeros_like(bare)


class SortedInk(NamedTuple):
    """A drawing's ink. All lengths are in pixels."""

    #: The darkness, with the darkest ink at 1 and without its grain.
    darkness: Numbers
    inked: Flags
    #: Each pixel's distance from the paper.
    depth: Numbers
    lines: Flags
    #: Each dot has its own number, and all else is 0.
    dots: Indices
    #: The usual width of a line.
    width: float
    #: Half the width of the broadest long and even strokes, or 0 if there are few.
    stroke: float


def sort_ink(darkness: Numbers, pen: int) -> SortedInk:
    """Sort the darkness of a drawing on white paper. `pen` is the pen's width in pixels."""
    darkness, inked = _find_ink(darkness, pen)
    depth = ndimage.distance_transform_edt(inked)
    side = max(darkness.shape)
    usual, stroke = (half * (half < _WIDEST * side) for half in _measure_half_widths(inked, depth))
    broad = _find_broad_parts(depth, max(4 * pen, _THIN * side), max(usual, stroke), pen)
    pieces, count = ndimage.label(inked & ~broad, _ALL_ROUND)

    def average_by_label(values: Numbers | Flags, labels: Indices) -> Numbers:
        sums = np.bincount(labels.ravel(), values.ravel(), count + 1)
        return sums / np.maximum(np.bincount(labels.ravel(), minlength=count + 1), 1)

    # The folds of a shaded shape have no paper beside them, and its corners touch it.
    fringe = max(2 * pen, round(usual))
    beside = ndimage.maximum_filter(pieces, 2 * (fringe + pen) + 1) * ~widen(inked, fringe)
    shades = average_by_label(darkness, pieces)
    is_on_paper = (average_by_label(darkness, beside) < 0.2 * shades) & (np.arange(count + 1) > 0)
    is_alone = average_by_label(widen(broad, 1), pieces) == 0
    areas, widths = (
        np.bincount(pieces.ravel(), minlength=count + 1),
        4 * average_by_label(depth, pieces) - 2,
    )
    is_line = is_on_paper & (areas > np.where(is_alone, _SHORTEST, _SHORTEST_LIMB) * widths**2)
    is_line &= areas > 2 * pen * widths
    width = float(np.average(widths, weights=areas * is_line)) if is_line.any() else pen
    # Dirt is pale, and smaller than the tip that drew the lines. A dark speck is a light touch.
    is_dot = is_on_paper & is_alone & ~is_line & (shades > _FAINTEST_DOT)
    is_dot &= areas > np.where(shades > _DARK_DOT, 0.1, 0.8) * min(2 * usual, 6 * pen) ** 2
    return SortedInk(
        darkness, inked, depth, is_line[pieces], pieces * is_dot[pieces], width, stroke
    )


def widen(pixels: Flags, by: int) -> Flags:
    """Grow the flagged pixels by so many each way."""
    wider: Flags = ndimage.maximum_filter(pixels, 2 * by + 1)
    return wider


def _is_drawn_in_lines(darkness: Numbers) -> bool:
    """Say whether lines with bare paper on both sides outweigh the greys, as in no photograph.

    How much paper lies round them does not matter, and solid black may be in either.
    """
    ink, darkness = sort_ink(darkness, 1), _stretch_darkness(darkness)
    if not ink.lines.any():
        return False
    extent = max(np.ptp(places) for places in np.nonzero(ink.inked))
    half_width = round(max(1.3 * _THIN * extent, 1.5 * ink.stroke, 2))
    under = ndimage.grey_opening(darkness, 2 * half_width + 1)
    pieces, _ = ndimage.label(ink.lines, _ALL_ROUND)
    areas = np.bincount(pieces.ravel())
    lengths = np.bincount(pieces[_find_outline(ink.lines)], minlength=len(areas)) / 2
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
    """Flag the ink that is too broad to be a line.

    `thin` is the half-width under which any ink is a line, and `usual` is that of this drawing's
    lines.
    """
    half_width = max(thin, _LEEWAY * usual)
    cores = ndimage.binary_opening(depth > half_width + pen / 2, _ALL_ROUND, pen)
    numbers, _ = ndimage.label(cores)
    cores &= np.isin(numbers, numbers[depth > _KNOT * usual])
    if not cores.any():
        return np.zeros(depth.shape, dtype=bool)
    broad: Flags = ndimage.distance_transform_edt(~cores) < half_width + 2 * pen
    return broad


def _stretch_darkness(darkness: Numbers) -> Numbers:
    """Scale darkness so that the darkest ink is 1."""
    inked = darkness[darkness > max(darkness.max() / 3, _PALEST_INK / 3)]
    darkest = np.quantile(inked, 0.95) if len(inked) else 1
    strong: Numbers = np.minimum(darkness / max(darkest, _PALEST_INK), 1)
    return strong


def _find_ink(darkness: Numbers, pen: int) -> tuple[Numbers, Flags]:
    """Give the darkness and the inked pixels, with the grain of crayon or chalk blurred shut."""
    side = max(darkness.shape)

    def cut_out(blur: float) -> tuple[Numbers, Flags]:
        calm = _stretch_darkness(blur_grid(darkness, blur))
        peaks = ndimage.maximum_filter(calm, 2 * round(3 * max(pen, blur)) + 1)
        # A blurred line is cut lower down, so that its pale patches do not break it.
        return calm, (calm > peaks * (0.35 if blur else 0.5)) & (peaks > _FAINTEST)

    sharp = cut_out(0)
    # The grain of a shaded area says nothing about the lines.
    shaded = ndimage.grey_opening(blur_grid(sharp[0], 2), 2 * round(_WIDEST * side) + 1) > _FAINTEST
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
    """Count specks and pinholes, as a share of the most in clean ink. Also give the ink's width."""
    length = max(_find_outline(inked).sum() / 2, 1)
    width, count = inked.sum() / length, 0
    for pixels, joins in ((inked, _ALL_ROUND), (~inked, None)):
        areas = np.bincount(ndimage.label(pixels, joins)[0].ravel())[1:]
        count += int((areas < 0.6 * min(width, max(inked.shape) / 100 + 2) ** 2).sum())
    return count / max(length / (_GRAINY * width + 1), 5), width


def _find_outline(inked: Flags) -> Flags:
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
    lengths = np.bincount(pieces[_find_outline(inked)], minlength=count + 1)[1:] / 2
    if not lengths.any():
        return float(depth.max()), 0
    usual = np.quantile(halves, 0.5, weights=lengths, method="inverted_cdf")
    # One tip leaves one width, unlike a brush or the dark parts of a photograph.
    is_even = np.abs(depths - halves[owners]) < 0.25 * halves[owners] + 0.5
    is_stroke = ndimage.mean(is_even, owners, np.arange(count)) > _EVEN
    long = halves * (is_stroke & (lengths > _LONG * 2 * halves))
    widest = np.quantile(long, 0.85, weights=lengths * halves, method="inverted_cdf")
    return float(usual), float(widest)
