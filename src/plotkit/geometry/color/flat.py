"""Flat colours, as in a logo: which are one, and which are bare paper."""

import numpy as np

from plotkit.geometry.color.lab import channels, to_lab
from plotkit.geometry.strokes import Numbers

#: In CIELAB: colours closer than this are one.
ALIKE = 8.0
_WHITE = 0.92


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
