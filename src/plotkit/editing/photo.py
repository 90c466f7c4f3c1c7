"""Choosing a photograph's settings, for the best picture that the paper and the pens allow."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from plotkit.drawing import lightness
from plotkit.formats.image.pixels import grey, read_pixels
from plotkit.geometry.engraving.paper import evenly_lit, is_mostly_paper
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.settings import Page, PenSpec
from plotkit.recipe.schema.shapes import STYLES
from plotkit.recipe.schema.toned import MAX_INKS
from plotkit.regions.frames import Crop

_PIXELS = 200
# The darkness that suits each style, for the middle tones in the middle of the picture.
_MIDDLES = {"engraving": 0.41, "line": 0.5, "dots": 0.4}
# The line needs a fine pattern on skin, so it is kept darker.
_GAMMAS = {"engraving": (0.75, 1.3), "line": (0.8, 1.35), "dots": (0.9, 1.6)}
# Levels move no further than this from black and white, or a misty picture would turn to noise.
_DARKEST_WHITE, _PALEST_BLACK = 0.55, 0.4
_WHITE, _LIGHTEST_SKIN = 0.93, 0.87
# In pen widths across the picture: below this a pen is a marker, and above that it is fine.
_FEW_PENS, _MANY_PENS = 200, 450


def is_wide(size: tuple[int, int]) -> bool:
    return size[0] > 1.05 * size[1]


def photo_layer(
    style: str, image: str, content: bytes, crop: Crop, page: Page, pens: Sequence[PenSpec]
) -> tuple[str, dict[str, Any]]:
    """The kind of layer, and its keys, for a picture that fills the page."""
    width, height = (max(round(_PIXELS * side / max(crop.size)), 1) for side in crop.size)
    pixels = read_pixels(content, image, (width, height), crop.window)
    greys, opacity = grey(*np.moveaxis(pixels[..., :3], -1, 0)), pixels[..., 3]
    # The engraver finds a drawing's paper by itself, even in a shadow, if that is not deepened.
    is_drawing = style == "engraving" and is_mostly_paper(evenly_lit((1 - greys) * opacity))
    black, white = (0, 1) if is_drawing else _levels(greys[opacity > 0.5])
    # The line draws white skin as a coarse jigsaw, so only a true white is left white.
    if style == "line" and white < _WHITE:
        white = min(white / _LIGHTEST_SKIN, 1)
    greys = ((greys - black) / (white - black)).clip(0, 1)
    keys: dict[str, Any] = {"image": image, "levels": [round(255 * black), round(255 * white)]}

    scale = min(
        (side - 2 * page.margin) / n for side, n in zip(page.dimensions, crop.size, strict=True)
    )
    across = scale * math.sqrt(math.prod(crop.size)) / min(pen.width for pen in pens)
    fineness = float(np.interp(across, (_FEW_PENS, _MANY_PENS), (0, 1)))
    # Each style sharpens what is nearly as fine as the pen. On a large sheet, features are coarser.
    keys["sharpen"] = 0 if is_drawing else round(0.6 * fineness**2, 1)
    if len({pen.color for pen in pens}) > 1:
        keys["separate"] = "pens"
        if len(pens) > MAX_INKS:
            keys["inks"] = 4
    else:
        is_light = lightness(pens[0].color) > lightness(page.color)
        cover = greys if is_light else 1 - greys
        keys["gamma"] = 1 if is_drawing else _gamma(cover, opacity, style, is_light, fineness)
        keys["invert"] = is_light
    return STYLES[style], keys | _style_keys(style, fineness, min(pen.width for pen in pens))


def _levels(greys: Numbers) -> tuple[float, float]:
    if not len(greys) or np.ptp(greys) < 0.04:
        return 0, 1
    black, white = np.quantile(greys, [0.005, 0.995]).tolist()
    return min(black, _PALEST_BLACK), max(white, _DARKEST_WHITE)


def _gamma(cover: Numbers, opacity: Numbers, style: str, is_light: bool, fineness: float) -> float:
    """A sitter against the light is opened up, and a pale picture is deepened."""
    down, across = np.meshgrid(*(np.linspace(-1, 1, n) for n in cover.shape), indexing="ij")
    weights = np.exp(-3 * (across**2 + (down + 0.15) ** 2)) * opacity * (cover > 0.04)
    # Black hair and clothes say nothing of how the face is lit.
    weights *= np.where(cover > 0.9, 0.2, 1)
    if not weights.any():
        return 1.0
    middle = float(np.clip(np.average(cover, weights=weights), 0.05, 0.95))
    # Light ink glares, so it needs less.
    wanted = _MIDDLES[style] - 0.1 * is_light
    least, most = _GAMMAS[style]
    if style == "line":  # On a large sheet its pattern is fine enough anyway.
        wanted, least = wanted - 0.1 * fineness**2, least + 0.3 * fineness**2
    return round(float(np.clip(math.log(wanted) / math.log(middle), least, most)), 2)


def _style_keys(style: str, fineness: float, pen_width: float) -> dict[str, Any]:
    if style == "line":
        return {"shape": "picture", "detail": 1, "round": 1}
    if style == "dots":
        # A large sheet is seen from further away, so it can do with fewer lifts.
        return {"join": True, "join_distance": round((3.6 + 1.2 * fineness) * pen_width, 2)}
    return {
        "density": round(max(1.1 - 0.25 * fineness, 1), 2),
        "smooth": round(min(0.3 + 0.4 * fineness, 0.5), 2),
    }
