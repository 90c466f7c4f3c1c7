"""Telling a drawing from a photograph, and putting it on clean paper."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plotkit.formats.image.adjusting import reverse_lightness
from plotkit.formats.image.pixels import GLANCE, Window, grey, read_pixels, scaled_to
from plotkit.geometry.engraving.ink import is_drawn_in_lines
from plotkit.geometry.engraving.paper import find_paper, has_light_lines, whiten_paper
from plotkit.geometry.strokes import Numbers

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
