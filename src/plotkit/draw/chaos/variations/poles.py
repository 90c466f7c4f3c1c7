"""Variations that measure a point from two poles on the x axis."""

import numpy as np
from numpy import cos, pi, sin

from plotkit.draw.chaos.variations.moved import Moved, Pair, at

#: flam3's figure, a little under cosh(π).
_DISC_RADIUS = 11.57034632
#: The `elliptic_mode` in which JWildfire tosses a coin for the sign of y.
_EITHER_SIDE = 1


def bipolar(p: Moved) -> Pair:
    angle = np.arctan2(2 * p.y, p.r2 - 1) / pi - p.parameter("bipolar_shift")
    ratio = np.abs(p.z + 1) / np.abs(p.z - 1)
    return np.log(ratio) / pi, np.where(np.abs(angle) > 1, (angle + 1) % 2 - 1, angle)


def foci(p: Moved) -> Pair:
    divisor = np.cosh(p.x) - cos(p.y)
    return np.sinh(p.x) / divisor, sin(p.y) / divisor


def _on_ellipse(p: Moved) -> Pair:
    """On the ellipse through a point with foci at ±1: how far across it lies, and its size."""
    half_axis = np.maximum((np.abs(p.z + 1) + np.abs(p.z - 1)) / 2, 1)
    # True elliptic coordinates would square the axis under this root.
    return np.clip(p.x / half_axis, -1, 1), np.log(half_axis + np.sqrt(half_axis - 1))


def elliptic(p: Moved) -> Pair:
    across, size = _on_ellipse(p)
    is_positive = p.uniform() < 0.5 if p.parameter("elliptic_mode") == _EITHER_SIDE else p.y > 0
    return np.arcsin(across) * 2 / pi, np.where(is_positive, size, -size) * 2 / pi


def edisc(p: Moved) -> Pair:
    across, size = _on_ellipse(p)
    angle = np.arccos(across)
    x, y = np.cosh(angle) * cos(size), np.sinh(angle) * sin(size)
    return x / _DISC_RADIUS, np.where(p.y > 0, y, -y) / _DISC_RADIUS


def flux(p: Moved) -> Pair:
    weight = p.weight("flux")
    from_left, from_right = p.z + weight, p.z - weight
    radius = (2 + p.parameter("flux_spread")) * np.sqrt(np.abs(from_left) / np.abs(from_right))
    return at(radius, (np.angle(from_right) - np.angle(from_left)) / 2)


FAMILY = (bipolar, foci, elliptic, edisc, flux)
