"""Variations that scatter a point at random, over a line or an area."""

import numpy as np
from numpy import cos, pi, sin

from plotkit.draw.chaos.variations.moved import TINY, Moved, Pair, at, scaled


def blur(p: Moved) -> Pair:
    return at(p.uniform(), 2 * pi * p.uniform())


def noise(p: Moved) -> Pair:
    x, y = blur(p)
    return p.x * x, p.y * y


def gaussian_blur(p: Moved) -> Pair:
    return at(p.bell(), 2 * pi * p.uniform())


def pre_blur(p: Moved) -> Pair:
    return gaussian_blur(p)


def pre_gaussian_blur(p: Moved) -> Pair:
    # Fractorium's name for flam3's pre_blur.
    return gaussian_blur(p)


def radial_blur(p: Moved) -> Pair:
    angle = p.parameter("radial_blur_angle") * pi / 2
    weight = p.weight("radial_blur")
    amount = weight * p.bell()
    x, y = at(p.r, p.phi + amount * sin(angle))
    zoom = amount * cos(angle) - 1
    return (x + zoom * p.x) / weight, (y + zoom * p.y) / weight


def pie(p: Moved) -> Pair:
    slices = p.parameter("pie_slices")
    piece = np.trunc(p.uniform() * slices + 0.5)
    turns = (piece + p.uniform() * p.parameter("pie_thickness")) / slices
    return at(p.uniform(), p.parameter("pie_rotation") + 2 * pi * turns)


def square(p: Moved) -> Pair:
    return p.uniform() - 0.5, p.uniform() - 0.5


def arch(p: Moved) -> Pair:
    angle = p.uniform() * pi * p.weight("arch")
    sine = sin(angle)
    return sine, sine * sine / cos(angle)


def rays(p: Moved) -> Pair:
    weight = p.weight("rays")
    reach = weight * np.tan(p.uniform() * pi * weight) / (p.r2 + TINY)
    return reach * cos(p.x), reach * sin(p.y)


def blade(p: Moved) -> Pair:
    angle = p.uniform() * p.r * p.weight("blade")
    sine, cosine = sin(angle), cos(angle)
    return p.x * (cosine + sine), p.x * (cosine - sine)


def twintrian(p: Moved) -> Pair:
    angle = p.uniform() * p.r * p.weight("twintrian")
    sine = sin(angle)
    reach = np.log10(sine * sine) + cos(angle)
    return p.x * reach, p.x * (reach - pi * sine)


def flower(p: Moved) -> Pair:
    petals, holes = p.parameters("flower", "petals holes")
    return scaled(p, (p.uniform() - holes) * cos(petals * p.phi) / p.r)


def conic(p: Moved) -> Pair:
    eccentricity, holes = p.parameters("conic", "eccentricity holes")
    return scaled(p, (p.uniform() - holes) * eccentricity / (p.r + eccentricity * p.x))


def parabola(p: Moved) -> Pair:
    height, width = p.parameters("parabola", "height width")
    return height * sin(p.r) ** 2 * p.uniform(), width * cos(p.r) * p.uniform()


FAMILY = (
    *(blur, noise, gaussian_blur, pre_blur, pre_gaussian_blur, radial_blur, pie, square),
    *(arch, rays, blade, twintrian, flower, conic, parabola),
)
