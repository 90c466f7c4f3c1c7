"""Levels and sharpening, for pixels of red, green, blue and opacity."""

import numpy as np

from plotkit.formats.image.pixels import grey
from plotkit.geometry.fields import blurred
from plotkit.geometry.strokes import Numbers

# Automatic levels let this share of the picture go wholly black, and as much wholly white.
_CLIPPED = 0.005
# A picture with less contrast than this is flat, and stretching it would show only its noise.
_FLAT = 0.04
# As a share of the longer side: about the finest detail that a plot shows.
_SHARPENING_RADIUS = 1 / 150


def own_levels(pixels: Numbers) -> tuple[float, float]:
    """The black and white points of what is opaque."""
    greys = grey(*pixels[pixels[..., 3] > 0.5, :3].T)
    if not len(greys):
        return 0, 1
    black, white = np.quantile(greys, [_CLIPPED, 1 - _CLIPPED]).tolist()
    return (black, white) if white - black > _FLAT else (0, 1)


def levelled(pixels: Numbers, black: float, white: float) -> Numbers:
    colors = (pixels[..., :3] - black) / (white - black)
    return np.dstack([colors.clip(0, 1), pixels[..., 3]])


def sharpened(pixels: Numbers, amount: float) -> Numbers:
    """An unsharp mask on the lightness. It ignores what is transparent, which would cast a halo."""
    radius = max(1, round(_SHARPENING_RADIUS * max(pixels.shape[:2])))
    grey, opacity = pixels[..., :3].mean(axis=2), pixels[..., 3]
    around = blurred(grey * opacity, radius) / np.maximum(blurred(opacity, radius), 1e-6)
    colors = pixels[..., :3] + amount * (grey - around)[..., None]
    return np.dstack([colors.clip(0, 1), opacity])
