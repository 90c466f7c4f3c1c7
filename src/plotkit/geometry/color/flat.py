"""Flat colours, as in a logo: which are one, and which are bare paper."""

from typing import NamedTuple

import numpy as np
import shapely

from plotkit.geometry.color.lab import channels, to_lab
from plotkit.geometry.strokes import Numbers

#: In CIELAB: colours closer than this are one.
ALIKE = 8.0
_WHITE = 0.92
_FROM_XYZ = np.array(
    [[3.07996, -1.53714, -0.54282], [-0.92126, 1.87601, 0.04525], [0.05289, -0.20403, 1.15114]]
)


class Look(NamedTuple):
    """What a logo shows."""

    area: shapely.Geometry
    #: The part that has each colour. A photograph has none.
    colors: dict[str, shapely.Geometry]
    #: Whether the areas are the insides of outlines, and were never painted.
    is_outlined: bool = False


def hex_of(color: Numbers) -> str:
    """
    >>> hex_of(np.array([1, 0.5, 0]))
    '#ff8000'
    """
    return "#" + bytes(np.round(255 * color.clip(0, 1)).astype(np.uint8)).hex()


def is_white(color: str) -> bool:
    return bool(channels(color).min() >= _WHITE)


def apart(first: str, second: str) -> float:
    return float(np.linalg.norm(to_lab(channels(first)) - to_lab(channels(second))))


def from_xyz(shares: Numbers) -> Numbers:
    """Give the sRGB channels for X, Y and Z as shares of white's."""
    linear = (_FROM_XYZ @ shares).clip(0, 1)
    bright: Numbers = 1.055 * linear ** (1 / 2.4) - 0.055
    return np.where(linear < 0.0031308, 12.92 * linear, bright)
