"""CIELAB, and how far apart two colours look."""

import numpy as np

from plotkit.geometry.strokes import Numbers

# From linear sRGB to XYZ, as shares of the D65 white.
_TO_XYZ = np.array(
    [[0.43395, 0.37621, 0.18984], [0.21267, 0.71516, 0.07217], [0.01776, 0.10948, 0.87276]]
)


def channels(color: str) -> Numbers:
    return np.array([byte / 255 for byte in bytes.fromhex(color[1:])])


def to_lab(colors: Numbers) -> Numbers:
    """
    >>> to_lab(channels("#ff0000")).round().tolist()
    [53.0, 80.0, 67.0]
    """
    linear = np.where(colors < 0.04045, colors / 12.92, ((colors + 0.055) / 1.055) ** 2.4)
    xyz = np.einsum("...c,kc->...k", linear, _TO_XYZ)
    x, y, z = np.moveaxis(np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def differences(lab: Numbers, wanted: Numbers) -> Numbers:
    """In lightness, chroma and hue. As in CIE94, the last two count for less in a vivid colour."""
    lightness, da, db = np.moveaxis(lab - wanted, -1, 0)
    a, b = wanted[..., 1] + 1e-6, wanted[..., 2]
    chroma = np.sqrt(a * a + b * b)
    along = (da * a + db * b) / chroma / (1 + 0.045 * chroma)
    across = (db * a - da * b) / chroma / (1 + 0.015 * chroma)
    return np.stack([lightness, along, across], axis=-1)
