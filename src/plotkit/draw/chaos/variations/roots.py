"""Variations that take a complex root or power of the point."""

import numpy as np
from numpy import pi

from plotkit.draw.chaos.variations.angles import wedged
from plotkit.draw.chaos.variations.moved import Moved, Pair, at
from plotkit.geometry.strokes import Numbers


def julia(p: Moved) -> Pair:
    root = np.sqrt(p.r)
    return at(np.where(p.uniform() < 0.5, root, -root), p.theta / 2)


def _root(p: Moved, name: str, mirrored: bool) -> Pair:
    """The radius and the angle of one of the point's complex roots, at random."""
    order, distance = p.parameters(name, "power dist")
    branch = np.trunc(abs(order) * p.uniform())
    angle = np.where(branch.astype(np.int64) & 1, -p.phi, p.phi) if mirrored else p.phi
    return p.r2 ** (distance / order / 2), (angle + 2 * pi * branch) / order


def julian(p: Moved) -> Pair:
    return at(*_root(p, "julian", mirrored=False))


def juliascope(p: Moved) -> Pair:
    # flam3 mirrors every other branch, where the paper tosses a coin.
    return at(*_root(p, "juliascope", mirrored=True))


def wedge_julia(p: Moved) -> Pair:
    radius, angle = _root(p, "wedge_julia", mirrored=False)
    return at(radius, wedged(p, "wedge_julia", angle))


def _raised(p: Moved, exponent: complex, turn: Numbers | float = 0) -> Pair:
    logarithm = exponent * (np.log(p.r) + 1j * p.phi)
    return at(np.exp(logarithm.real), logarithm.imag + turn)


def cpow(p: Moved) -> Pair:
    real, imaginary, order = p.parameters("cpow", "r i power")
    branch = np.floor(order * p.uniform())
    return _raised(p, complex(real / order, imaginary / order), 2 * pi * branch / order)


def escher(p: Moved) -> Pair:
    return _raised(p, (1 + np.exp(1j * p.parameter("escher_beta"))) / 2)


FAMILY = (julia, julian, juliascope, wedge_julia, cpow, escher)
