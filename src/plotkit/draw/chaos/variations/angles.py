"""Variations that work on a point's angle about the centre."""

import numpy as np
from numpy import cos, pi, sin

from plotkit.draw.chaos.variations.moved import TINY, Moved, Pair, at, parts
from plotkit.geometry.strokes import Numbers


def swirl(p: Moved) -> Pair:
    sine, cosine = sin(p.r2), cos(p.r2)
    return p.x * sine - p.y * cosine, p.x * cosine + p.y * sine


def horseshoe(p: Moved) -> Pair:
    r = p.r + TINY
    return (p.x - p.y) * (p.x + p.y) / r, 2 * p.x * p.y / r


def polar(p: Moved) -> Pair:
    return p.theta / pi, p.r - 1


def polar2(p: Moved) -> Pair:
    return p.theta / pi, np.log(p.r) / pi


def handkerchief(p: Moved) -> Pair:
    return p.r * sin(p.theta + p.r), p.r * cos(p.theta - p.r)


def heart(p: Moved) -> Pair:
    angle = p.theta * p.r
    return p.r * sin(angle), -p.r * cos(angle)


def disc(p: Moved) -> Pair:
    y, x = at(p.theta / pi, pi * p.r)
    return x, y


def disc2(p: Moved) -> Pair:
    rate, twist = p.parameters("disc2", "rot twist")
    # Past a whole turn, the twist pushes further too.
    push = 1 + twist - np.clip(twist, -2 * pi, 2 * pi)
    angle, radius = pi * rate * (p.x + p.y), p.theta / pi
    x, y = sin(angle) + push * (cos(twist) - 1), cos(angle) + push * sin(twist)
    return radius * x, radius * y


def spiral(p: Moved) -> Pair:
    r = p.r + TINY
    return (p.y / r + sin(r)) / r, (p.x / r - cos(r)) / r


def diamond(p: Moved) -> Pair:
    return p.x / p.r * cos(p.r), p.y / p.r * sin(p.r)


def ex(p: Moved) -> Pair:
    sine, cosine = sin(p.theta + p.r), cos(p.theta - p.r)
    first, second = sine * sine * sine, cosine * cosine * cosine
    return p.r * (first + second), p.r * (first - second)


def _fanned(angle: Numbers, offset: float, sector: float) -> Numbers:
    """Swap the halves of each sector. The remainder keeps its sign, as `trunc` leaves it."""
    in_second_half = np.fmod(angle + offset, sector) > sector / 2
    return np.where(in_second_half, angle - sector / 2, angle + sector / 2)


def fan(p: Moved) -> Pair:
    e, f = p.affine[4:]
    return at(p.r, _fanned(p.theta, f, pi * (e * e + TINY)))


def fan2(p: Moved) -> Pair:
    # flam3 takes the remainder as `fan` does, which the paper's formula does not.
    sector = pi * (p.parameter("fan2_x") ** 2 + TINY)
    y, x = at(p.r, _fanned(p.theta, p.parameter("fan2_y"), sector))
    return x, y


def wedged(p: Moved, name: str, angle: Numbers) -> Numbers:
    """Squeeze each sector of the turn, so that gaps open between them."""
    gap, count = p.parameters(name, "angle count")
    turns = count * angle / (2 * pi)
    return angle + gap * (np.floor(turns + 0.5) - turns)


def _wedge(p: Moved, name: str, radius: Numbers) -> Pair:
    hole, twist = p.parameters(name, "hole swirl")
    return at(radius + hole, wedged(p, name, p.phi + twist * radius))


def wedge(p: Moved) -> Pair:
    return _wedge(p, "wedge", p.r)


def wedge_sph(p: Moved) -> Pair:
    return _wedge(p, "wedge_sph", 1 / (p.r + TINY))


def whorl(p: Moved) -> Pair:
    inside, outside = p.parameters("whorl", "inside outside")
    depth = p.weight("whorl") - p.r
    return at(p.r, p.phi + np.where(depth > 0, inside, outside) / depth)


def lazysusan(p: Moved) -> Pair:
    x, up, spin, twist, space = p.parameters("lazysusan", "x y spin twist space")
    center, rim = complex(x, -up), p.weight("lazysusan")
    offset = p.z - center
    r = np.abs(offset)
    factor = np.where(r < rim, np.exp(1j * (spin + twist * (rim - r))), 1 + space / r)
    # The weight is the table's radius, and does not move its centre.
    return parts(offset * factor + center / rim)


FAMILY = (
    *(swirl, horseshoe, polar, polar2, handkerchief, heart, disc, disc2, spiral),
    *(diamond, ex, fan, fan2, wedge, wedge_sph, whorl, lazysusan),
)
