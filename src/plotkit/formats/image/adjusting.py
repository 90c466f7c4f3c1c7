"""Levels and sharpening, for pixels of red, green, blue and opacity."""

import numpy as np

from plotkit.geometry.fields import blurred
from plotkit.geometry.strokes import Numbers

# As a share of the longer side: about the finest detail that a plot shows.
_SHARPENING_RADIUS = 1 / 150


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


def reverse_lightness(colors: Numbers) -> Numbers:
    """Swap black and white, but keep each hue, which a negative would not."""
    red, green, blue = np.moveaxis(colors, -1, 0)
    ends = np.maximum(np.maximum(red, green), blue) + np.minimum(np.minimum(red, green), blue)
    swapped: Numbers = colors + (1 - ends)[..., None]
    return swapped
