"""Tones that need no file. Each takes points in a frame, and gives darkness from 0 to 1."""

import numpy as np

from plotkit.geometry.grids import sample_grid, sample_unit_square, smoothstep
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Numbers, Points, dot, norm

_LATTICE = 64


def shade_linearly(points: Points, degrees: float) -> Numbers:
    """Grow darker in the direction of the angle, which is clockwise from pointing right."""
    return _stretch(dot(points, np.array(cos_sin(degrees))))


def shade_radially(points: Points) -> Numbers:
    """Grow darker towards the middle."""
    return 1 - _stretch(norm(points - points.mean(axis=0)))


def shade_with_noise(points: Points, scale: float, stream: Stream) -> Numbers:
    """Make clouds about `scale` of the frame across, from three octaves of smooth noise."""
    total = np.zeros(len(points))
    turned = points / np.ptp(points, axis=0).max() / scale
    for weight in (1, 0.4, 0.15):
        # Turning each octave keeps the lattice's rows from showing.
        turned = np.column_stack([dot(turned, np.array(row)) for row in ((0.8, 0.6), (-0.6, 0.8))])
        lattice = stream.take(_LATTICE**2).reshape(_LATTICE, _LATTICE)
        cell = np.floor(turned)
        wrapped = np.pad(lattice, (0, 1), mode="wrap")
        total += weight * sample_grid(
            wrapped, cell % _LATTICE + smoothstep(turned - cell, 0, 1) + 0.5
        )
        turned = turned * 2
    return _stretch(total)


def _stretch(values: Numbers) -> Numbers:
    """Scale values to run from 0 to 1."""
    return (values - float(values.min())) / max(float(np.ptp(values)), 1e-12)


linear = shade_linearly  # SHIM


radial = shade_radially  # SHIM


noise = shade_with_noise  # SHIM
sampled = sample_unit_square  # SHIM
