"""Telling a drawing from a photograph, and lifting it off its paper."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from plotkit.draw.tones.drawn_ink import is_drawn_in_lines
from plotkit.draw.tones.picture import reverse_lightness
from plotkit.formats.image.pixels import GLANCE, Window, grey, read_pixels, scaled_to
from plotkit.geometry.areas import holds
from plotkit.geometry.strokes import Flags, Numbers

# WAS geometry.engraving.paper:
# Lifting a drawing off its paper, which may be tinted, unevenly lit, or lying on a table.

# The paper is judged on about so many cells each way, past any ink narrower than the window.
_CELLS, _WINDOW = 128, 9
# Paper changes by less than this share from one cell to the next but one. More is an edge.
_GENTLE = 0.25
# Paper that is this light was scanned or never existed, so it has no shadows.
_WHITE = 0.96
# No paper is dimmer than the first, and no blackboard is lighter than the second.
_DIMMEST, _BOARD = 0.08, 0.35


class ScannedPaper(NamedTuple):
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


def find_paper(colors: Numbers) -> ScannedPaper:
    """Find the light ground of a picture. A shadow is soft, and a shade with an edge is paint."""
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
    light = ndimage.gaussian_filter(_spread(ground, bare), (1, 1, 0))
    # The lightest of a cell is lighter than its paper by the grain.
    shares = (calm[cells] / light)[bare]
    light *= np.clip(np.quantile(shares, 0.6, axis=0), 0.8, 1)
    return ScannedPaper(light, bare, _find_table(bare, is_white))


def whiten_paper(colors: Numbers, paper: ScannedPaper) -> Numbers:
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


def has_light_lines(greys: Numbers) -> bool:
    """Say whether a small picture's marks are lighter than the ground round them, like chalk."""
    marks = greys - ndimage.median_filter(greys, _WINDOW)
    return bool((marks**3).sum() > 0 and np.median(greys) < _BOARD)


def _find_bare_cells(ground: Numbers) -> Flags:
    """Take the largest and lightest smooth area, and each large one that is about as light."""
    least, most = (f(ground, (3, 3, 1)) for f in (ndimage.minimum_filter, ndimage.maximum_filter))
    is_smooth, greys = (least > (1 - _GENTLE) * most).all(axis=2), ground.mean(axis=2)
    areas, count = ndimage.label(is_smooth)
    if not count:
        return np.ones_like(is_smooth, dtype=bool)
    numbers = np.arange(1, count + 1)
    main = areas == numbers[ndimage.sum_labels(greys**2, areas, numbers).argmax()]
    shares = ndimage.mean(greys / _spread(greys, main), areas, numbers)
    is_large = np.bincount(areas.ravel())[1:] > areas.size / 100
    bare: Flags = main | np.isin(areas, numbers[is_large & (np.abs(shares - 1) < _GENTLE / 2)])
    return bare


def _spread(values: Numbers, known: Flags) -> Numbers:
    """Give each cell the value of the nearest one that is known."""
    nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    spread: Numbers = values[tuple(nearest)]
    return spread


def _find_table(bare: Flags, is_white: bool) -> Flags:
    """A sheet has straight edges, and the table lies all round it or along a photograph's rim."""
    places = np.moveaxis(np.indices(bare.shape), 0, -1).astype(float)
    hull = shapely.convex_hull(shapely.linestrings(np.tile(places[bare], (2, 1))))
    sheet = holds(hull.buffer(0.5), places)
    rim = ~ndimage.binary_erosion(np.ones_like(sheet))
    edge = sheet & ndimage.binary_dilation(~sheet, iterations=3)
    round_it = (~sheet)[rim].mean()
    is_table = round_it > 0.9 or (not is_white and round_it > 2 * (~sheet).mean())
    if is_table and bare[edge].mean() > 0.7:
        return np.asarray(ndimage.binary_dilation(~sheet))
    return np.zeros_like(bare)


# WAS tones.drawings:
# Telling a drawing from a photograph, and putting it on clean paper.

# Pixels along the longer side of a close look.
_CLOSE_LOOK = 800
# The least share of a drawing that is paper, and the most blotchy that its light may be.
_LEAST_PAPER, _ROUGHEST = 0.3, 0.01


class Verdict(NamedTuple):
    #: Whether it is made of thin lines on paper.
    is_drawing: bool
    #: Whether its marks are lighter than their ground, like chalk.
    is_light: bool


@lru_cache(maxsize=2)
def look_at(content: bytes, source: str, size: tuple[int, int], window: Window | None) -> Verdict:
    """Judge the part of an image that is kept, which has this size. No pen or page matters."""
    glance = read_pixels(content, source, scaled_to(GLANCE, size), window)
    is_light = _has_light_marks(glance)
    paper = find_paper(_on_paper(glance, is_light))
    if paper.bare.mean() < _LEAST_PAPER or paper.roughness > _ROUGHEST:
        return Verdict(False, is_light)
    pixels = read_pixels(content, source, scaled_to(_CLOSE_LOOK, size), window)
    return Verdict(is_drawn_in_lines(1 - lift_drawing(pixels, is_light).min(axis=2)), is_light)


def lift_drawing(pixels: Numbers, is_light: bool) -> Numbers:
    """Give a drawing's red, green and blue as dark marks on pure white."""
    colors = _on_paper(pixels, is_light)
    return whiten_paper(colors, find_paper(colors))


def _on_paper(pixels: Numbers, is_light: bool) -> Numbers:
    colors = reverse_lightness(pixels[..., :3]) if is_light else pixels[..., :3]
    return 1 - (1 - colors) * pixels[..., 3:]


def _has_light_marks(pixels: Numbers) -> bool:
    greys, opacity = grey(*np.moveaxis(pixels[..., :3], -1, 0)), pixels[..., 3]
    if opacity.mean() > 0.7:
        return has_light_lines(1 - (1 - greys) * opacity)
    # On a clear ground, marks are light only if white paper would hide them.
    return bool(opacity[greys < 0.7].sum() < 0.02 * opacity.sum())
