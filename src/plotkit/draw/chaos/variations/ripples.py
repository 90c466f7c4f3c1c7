"""Variations that bend each axis with a wave."""

import numpy as np
from numpy import cos, sin

from plotkit.draw.chaos.variations.moved import TINY, Moved, Pair
from plotkit.geometry.strokes import Numbers


def sinusoidal(p: Moved) -> Pair:
    return sin(p.x), sin(p.y)


def cylinder(p: Moved) -> Pair:
    return sin(p.x), p.y


def waves(p: Moved) -> Pair:
    _, _, c, d, e, f = p.affine
    return p.x + c * sin(p.y / (e * e + TINY)), p.y + d * sin(p.x / (f * f + TINY))


def waves2(p: Moved) -> Pair:
    scale_x, scale_y, rate_x, rate_y = p.parameters("waves2", "scalex scaley freqx freqy")
    return p.x + scale_x * sin(rate_x * p.y), p.y + scale_y * sin(rate_y * p.x)


def popcorn(p: Moved) -> Pair:
    e, f = p.affine[4:]
    return p.x + e * sin(np.tan(3 * p.y)), p.y + f * sin(np.tan(3 * p.x))


def popcorn2(p: Moved) -> Pair:
    scale_x, scale_y, rate = p.parameters("popcorn2", "x y c")
    return p.x + scale_x * sin(np.tan(rate * p.y)), p.y + scale_y * sin(np.tan(rate * p.x))


def pdj(p: Moved) -> Pair:
    a, b, c, d = (p.parameter(f"pdj_{key}") for key in "abcd")
    return sin(a * p.y) - cos(b * p.x), sin(c * p.x) - cos(d * p.y)


def tangent(p: Moved) -> Pair:
    return sin(p.x) / cos(p.y), np.tan(p.y)


def secant(p: Moved) -> Pair:
    weight = p.weight("secant")
    return p.x, 1 / (weight * cos(weight * p.r))


def secant2(p: Moved) -> Pair:
    # The paper's secant with the gap between its branches closed.
    height = 1 / cos(p.weight("secant2") * p.r)
    return p.x, height - np.sign(height)


def curve(p: Moved) -> Pair:
    def bump(along: Numbers, axis: str) -> Numbers:
        height, length = p.parameters("curve", f"{axis}amp {axis}length")
        return height * np.exp(-((along / max(abs(length), TINY)) ** 2))

    return p.x + bump(p.y, "x"), p.y + bump(p.x, "y")


def auger(p: Moved) -> Pair:
    rate, strength, scale, sideways = p.parameters("auger", "freq weight scale sym")

    def ripple(moved: Numbers, along: Numbers) -> Numbers:
        return strength * (scale / 2 + np.abs(moved)) * sin(rate * along)

    return p.x + sideways * ripple(p.x, p.y), p.y + ripple(p.y, p.x)


FAMILY = (
    *(sinusoidal, cylinder, waves, waves2, popcorn, popcorn2),
    *(pdj, tangent, secant, secant2, curve, auger),
)
