"""Colours: CIELAB, how far apart two look, and plain names by which an artist can find a pen."""

from collections.abc import Collection
from colorsys import rgb_to_hsv
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.geometry.strokes import Numbers

# This matrix takes linear sRGB to XYZ, as shares of the D65 white.
_TO_XYZ = np.array(
    [[0.43395, 0.37621, 0.18984], [0.21267, 0.71516, 0.07217], [0.01776, 0.10948, 0.87276]]
)

#: In CIELAB: colours closer than this are one.
ALIKE = 8.0
_WHITE = 0.92
# This matrix is the inverse of the one above.
_FROM_XYZ = np.array(
    [[3.07996, -1.53714, -0.54282], [-0.92126, 1.87601, 0.04525], [0.05289, -0.20403, 1.15114]]
)

# Each row gives the brightness, from 0 to 1, below which a grey has that name.
_GREYS = ((0.18, "black"), (0.4, "dark grey"), (0.7, "grey"), (0.94, "light grey"), (2, "white"))
# Each row gives the hue, in degrees, below which a colour is called so: dark, plain and pale.
_HUES = (
    (14, "dark red", "red", "pink"),
    (42, "brown", "orange", "peach"),
    (49, "olive", "gold", "cream"),
    (68, "olive", "yellow", "light yellow"),
    (160, "dark green", "green", "light green"),
    (190, "teal", "turquoise", "light turquoise"),
    (255, "navy", "blue", "light blue"),
    (310, "purple", "violet", "lilac"),
    (342, "plum", "magenta", "pink"),
    (361, "dark red", "red", "pink"),
)


def parse_hex(color: str) -> Numbers:
    """Give the red, green and blue of a colour written as #rrggbb, each from 0 to 1."""
    return np.array([byte / 255 for byte in bytes.fromhex(color[1:])])


def to_lab(colors: Numbers) -> Numbers:
    """Convert sRGB channels to CIELAB.

    >>> to_lab(parse_hex("#ff0000")).round().tolist()
    [53.0, 80.0, 67.0]
    """
    linear = np.where(colors < 0.04045, colors / 12.92, ((colors + 0.055) / 1.055) ** 2.4)
    xyz = np.einsum("...c,kc->...k", linear, _TO_XYZ)
    x, y, z = np.moveaxis(np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def measure_differences(lab: Numbers, wanted: Numbers) -> Numbers:
    """Give the differences between Lab colours in lightness, chroma and hue.

    As in CIE94, the last two count for less in a vivid colour.
    """
    lightness, da, db = np.moveaxis(lab - wanted, -1, 0)
    a, b = wanted[..., 1] + 1e-6, wanted[..., 2]
    chroma = np.sqrt(a * a + b * b)
    along = (da * a + db * b) / chroma / (1 + 0.045 * chroma)
    across = (db * a - da * b) / chroma / (1 + 0.015 * chroma)
    return np.stack([lightness, along, across], axis=-1)


class Look(NamedTuple):
    """What a logo shows."""

    area: shapely.Geometry
    #: The part that has each colour. A photograph has none.
    colors: dict[str, shapely.Geometry]
    #: Whether the areas are the insides of outlines, and were never painted.
    is_outlined: bool = False


def format_hex(color: Numbers) -> str:
    """Write sRGB channels as #rrggbb.

    >>> format_hex(np.array([1, 0.5, 0]))
    '#ff8000'
    """
    return "#" + bytes(np.round(255 * color.clip(0, 1)).astype(np.uint8)).hex()


def is_white(color: str) -> bool:
    """Say whether a colour is light enough to be taken for bare paper."""
    return bool(parse_hex(color).min() >= _WHITE)


def measure_color_distance(first: str, second: str) -> float:
    """Give the distance in CIELAB between two colours written as #rrggbb."""
    return float(np.linalg.norm(to_lab(parse_hex(first)) - to_lab(parse_hex(second))))


def from_xyz(shares: Numbers) -> Numbers:
    """Give the sRGB channels for X, Y and Z as shares of white's."""
    linear = (_FROM_XYZ @ shares).clip(0, 1)
    bright: Numbers = 1.055 * linear ** (1 / 2.4) - 0.055
    return np.where(linear < 0.0031308, 12.92 * linear, bright)


def name_pen(color: str, taken: Collection[str]) -> str:
    """Name a colour given as #rrggbb, with a number if that name is taken.

    >>> name_pen("#f2a11d", []), name_pen("#dddddd", []), name_pen("#cc2222", ["red"])
    ('orange', 'light grey', 'red-2')
    """
    name = _describe(color)
    return next(x for x in chain([name], (f"{name}-{n}" for n in count(2))) if x not in taken)


def _describe(color: str) -> str:
    hue, saturation, brightness = rgb_to_hsv(*(level / 255 for level in bytes.fromhex(color[1:])))
    if saturation * brightness < 0.1 or (saturation < 0.25 and brightness < 0.75):
        return next(name for most, name in _GREYS if brightness < most)
    _, dark, plain, pale = next(row for row in _HUES if 360 * hue < row[0])
    # An orange or a cyan must be brighter than other colours to keep its name.
    least = {"orange": 0.72, "gold": 0.65, "yellow": 0.65, "turquoise": 0.65, "green": 0.45}
    if brightness < least.get(plain, 0.57):
        return dark
    if plain == "orange" and 360 * hue > 35 and brightness < 0.9:
        return "gold"
    return pale if saturation < 0.5 and brightness > 0.75 else plain
