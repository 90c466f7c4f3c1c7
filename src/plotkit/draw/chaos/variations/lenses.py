"""Variations that move a point towards the centre or away from it."""

import numpy as np
from numpy import cos, pi, sin

from plotkit.draw.chaos.variations.moved import TINY, Moved, Pair, scaled


def linear(p: Moved) -> Pair:
    return p.x, p.y


def spherical(p: Moved) -> Pair:
    return scaled(p, 1 / (p.r2 + TINY))


def spherical3d(p: Moved) -> Pair:
    # Seen from above, and with no depth.
    return spherical(p)


def hemisphere(p: Moved) -> Pair:
    # Seen from above.
    return scaled(p, 1 / np.sqrt(p.r2 + 1))


def eyefish(p: Moved) -> Pair:
    return scaled(p, 2 / (p.r + 1))


def fisheye(p: Moved) -> Pair:
    y, x = eyefish(p)
    return x, y


def bubble(p: Moved) -> Pair:
    return scaled(p, 4 / (p.r2 + 4))


def perspective(p: Moved) -> Pair:
    # Files give the angle in quarter turns.
    angle = p.parameter("perspective_angle") * pi / 2
    distance = p.parameter("perspective_dist")
    x, y = scaled(p, distance / (distance - p.y * sin(angle)))
    return x, y * cos(angle)


def hyperbolic(p: Moved) -> Pair:
    return p.x / (p.r2 + TINY), p.y


def power(p: Moved) -> Pair:
    y, x = scaled(p, p.r ** (p.x / p.r - 1))
    return x, y


def cross(p: Moved) -> Pair:
    return scaled(p, 1 / (np.abs(p.x * p.x - p.y * p.y) + TINY))


def loonie(p: Moved) -> Pair:
    nearness = p.weight("loonie") ** 2 / p.r2
    return scaled(p, np.sqrt(np.where(nearness > 1, nearness - 1, 1)))


def scry(p: Moved) -> Pair:
    return scaled(p, 1 / (p.r * (p.weight("scry") * p.r2 + 1)))


def butterfly(p: Moved) -> Pair:
    wing = np.abs(p.x * p.y) / (p.x * p.x + 4 * p.y * p.y + TINY)
    x, y = scaled(p, 4 * np.sqrt(wing / (3 * pi)))
    return x, 2 * y


def rings(p: Moved) -> Pair:
    width = p.affine[4] ** 2 + TINY
    radius = (p.r + width) % (2 * width) - width + p.r * (1 - width)
    y, x = scaled(p, radius / p.r)
    return x, y


def rings2(p: Moved) -> Pair:
    width = p.parameter("rings2_val") ** 2 + TINY
    ring = np.trunc((p.r + width) / (2 * width))
    radius = p.r - 2 * width * ring + p.r * (1 - width)
    return scaled(p, radius / p.r)


def blob(p: Moved) -> Pair:
    low, high = p.parameter("blob_low"), p.parameter("blob_high")
    wave = sin(p.parameter("blob_waves") * p.theta)
    # The paper swaps x and y here.
    return scaled(p, low + (high - low) / 2 * (wave + 1))


def ngon(p: Moved) -> Pair:
    sector = 2 * pi / p.parameter("ngon_sides")
    angle = p.phi - sector * np.floor(p.phi / sector)
    angle = np.where(angle > sector / 2, angle - sector, angle)
    reach = p.parameter("ngon_corners") * (1 / cos(angle) - 1) + p.parameter("ngon_circle")
    return scaled(p, reach / (p.r ** p.parameter("ngon_power") + TINY))


def super_shape(p: Moved) -> Pair:
    m, n1, n2, n3, chance, holes = p.parameters("super_shape", "m n1 n2 n3 rnd holes")
    angle = (m * p.phi + pi) / 4
    outline = (np.abs(cos(angle)) ** n2 + np.abs(sin(angle)) ** n3) ** (-1 / n1)
    chance = np.clip(chance, 0, 1)
    radius = chance * p.uniform() + (1 - chance) * p.r - holes
    return scaled(p, radius * outline / p.r)


FAMILY = (
    *(linear, spherical, spherical3d, hemisphere, eyefish, fisheye, bubble, perspective),
    *(hyperbolic, power, cross, loonie, scry, butterfly, rings, rings2, blob, ngon, super_shape),
)
