"""The variations of the paper's appendix. A comment marks where flam3 draws something else."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy import cos, pi, sin

from plotkit.geometry.flame.model import Transform
from plotkit.geometry.flame.names import PARAMETER_DEFAULTS
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Numbers

Pair = tuple[Numbers, Numbers]

#: Keeps a divisor off zero where ordinary flames put a zero.
_TINY = 1e-10


class Moved:
    """Points after a transform's affine map, with what its variations share."""

    def __init__(self, x: Numbers, y: Numbers, transform: Transform, stream: Stream) -> None:
        self.x, self.y = x, y
        self.affine = transform.affine
        self._transform, self._stream = transform, stream

    @cached_property
    def r2(self) -> Numbers:
        return self.x * self.x + self.y * self.y

    @cached_property
    def r(self) -> Numbers:
        return np.sqrt(self.r2)

    @cached_property
    def theta(self) -> Numbers:
        """The angle from the y axis. Its sine is x / r, and its cosine y / r."""
        return np.arctan2(self.x, self.y)

    @cached_property
    def phi(self) -> Numbers:
        """The angle from the x axis."""
        return np.arctan2(self.y, self.x)

    def parameter(self, name: str) -> np.float64:
        # A NumPy number, since dividing by a plain zero would raise.
        return np.float64(self._transform.parameters.get(name, PARAMETER_DEFAULTS[name]))

    def weight(self, variation: str) -> float:
        return self._transform.variations[variation]

    def uniform(self) -> Numbers:
        return self._stream.take(len(self.x))

    def bell(self) -> Numbers:
        """The paper's stand-in for a normal distribution."""
        return self.uniform() + self.uniform() + self.uniform() + self.uniform() - 2


Variation = Callable[[Moved], Pair]

#: Each gives its points before they are multiplied by its weight.
VARIATIONS: dict[str, Variation] = {}


def _variation(function: Variation) -> Variation:
    VARIATIONS[function.__name__] = function
    return function


def _at(radius: Numbers, angle: Numbers) -> Pair:
    return radius * cos(angle), radius * sin(angle)


def _scaled(p: Moved, factor: Numbers) -> Pair:
    return factor * p.x, factor * p.y


@_variation
def linear(p: Moved) -> Pair:
    return p.x, p.y


@_variation
def sinusoidal(p: Moved) -> Pair:
    return sin(p.x), sin(p.y)


@_variation
def spherical(p: Moved) -> Pair:
    return _scaled(p, 1 / (p.r2 + _TINY))


@_variation
def swirl(p: Moved) -> Pair:
    sine, cosine = sin(p.r2), cos(p.r2)
    return p.x * sine - p.y * cosine, p.x * cosine + p.y * sine


@_variation
def horseshoe(p: Moved) -> Pair:
    r = p.r + _TINY
    return (p.x - p.y) * (p.x + p.y) / r, 2 * p.x * p.y / r


@_variation
def polar(p: Moved) -> Pair:
    return p.theta / pi, p.r - 1


@_variation
def handkerchief(p: Moved) -> Pair:
    return p.r * sin(p.theta + p.r), p.r * cos(p.theta - p.r)


@_variation
def heart(p: Moved) -> Pair:
    angle = p.theta * p.r
    return p.r * sin(angle), -p.r * cos(angle)


@_variation
def disc(p: Moved) -> Pair:
    y, x = _at(p.theta / pi, pi * p.r)
    return x, y


@_variation
def spiral(p: Moved) -> Pair:
    r = p.r + _TINY
    return (p.y / r + sin(r)) / r, (p.x / r - cos(r)) / r


@_variation
def hyperbolic(p: Moved) -> Pair:
    return p.x / (p.r2 + _TINY), p.y


@_variation
def diamond(p: Moved) -> Pair:
    return p.x / p.r * cos(p.r), p.y / p.r * sin(p.r)


@_variation
def ex(p: Moved) -> Pair:
    sine, cosine = sin(p.theta + p.r), cos(p.theta - p.r)
    first, second = sine * sine * sine, cosine * cosine * cosine
    return p.r * (first + second), p.r * (first - second)


@_variation
def julia(p: Moved) -> Pair:
    root = np.sqrt(p.r)
    return _at(np.where(p.uniform() < 0.5, root, -root), p.theta / 2)


@_variation
def bent(p: Moved) -> Pair:
    return np.where(p.x < 0, 2 * p.x, p.x), np.where(p.y < 0, p.y / 2, p.y)


@_variation
def waves(p: Moved) -> Pair:
    _, _, c, d, e, f = p.affine
    return p.x + c * sin(p.y / (e * e + _TINY)), p.y + d * sin(p.x / (f * f + _TINY))


@_variation
def fisheye(p: Moved) -> Pair:
    y, x = eyefish(p)
    return x, y


@_variation
def popcorn(p: Moved) -> Pair:
    e, f = p.affine[4:]
    return p.x + e * sin(np.tan(3 * p.y)), p.y + f * sin(np.tan(3 * p.x))


@_variation
def exponential(p: Moved) -> Pair:
    return _at(np.exp(p.x - 1), pi * p.y)


@_variation
def power(p: Moved) -> Pair:
    y, x = _scaled(p, p.r ** (p.x / p.r - 1))
    return x, y


@_variation
def cosine(p: Moved) -> Pair:
    return cos(pi * p.x) * np.cosh(p.y), -sin(pi * p.x) * np.sinh(p.y)


@_variation
def rings(p: Moved) -> Pair:
    width = p.affine[4] ** 2 + _TINY
    radius = (p.r + width) % (2 * width) - width + p.r * (1 - width)
    y, x = _scaled(p, radius / p.r)
    return x, y


def _fanned(angle: Numbers, offset: float, sector: float) -> Numbers:
    """Swap the halves of each sector. The remainder keeps its sign, as `trunc` leaves it."""
    in_second_half = np.fmod(angle + offset, sector) > sector / 2
    return np.where(in_second_half, angle - sector / 2, angle + sector / 2)


@_variation
def fan(p: Moved) -> Pair:
    e, f = p.affine[4:]
    return _at(p.r, _fanned(p.theta, f, pi * (e * e + _TINY)))


@_variation
def blob(p: Moved) -> Pair:
    low, high = p.parameter("blob_low"), p.parameter("blob_high")
    wave = sin(p.parameter("blob_waves") * p.theta)
    # The paper swaps x and y here.
    return _scaled(p, low + (high - low) / 2 * (wave + 1))


@_variation
def pdj(p: Moved) -> Pair:
    a, b, c, d = (p.parameter(f"pdj_{key}") for key in "abcd")
    return sin(a * p.y) - cos(b * p.x), sin(c * p.x) - cos(d * p.y)


@_variation
def fan2(p: Moved) -> Pair:
    # flam3 takes the remainder as `fan` does, which the paper's formula does not.
    sector = pi * (p.parameter("fan2_x") ** 2 + _TINY)
    y, x = _at(p.r, _fanned(p.theta, p.parameter("fan2_y"), sector))
    return x, y


@_variation
def rings2(p: Moved) -> Pair:
    width = p.parameter("rings2_val") ** 2 + _TINY
    ring = np.trunc((p.r + width) / (2 * width))
    radius = p.r - 2 * width * ring + p.r * (1 - width)
    return _scaled(p, radius / p.r)


@_variation
def eyefish(p: Moved) -> Pair:
    return _scaled(p, 2 / (p.r + 1))


@_variation
def bubble(p: Moved) -> Pair:
    return _scaled(p, 4 / (p.r2 + 4))


@_variation
def cylinder(p: Moved) -> Pair:
    return sin(p.x), p.y


@_variation
def perspective(p: Moved) -> Pair:
    # Files give the angle in quarter turns.
    angle = p.parameter("perspective_angle") * pi / 2
    distance = p.parameter("perspective_dist")
    x, y = _scaled(p, distance / (distance - p.y * sin(angle)))
    return x, y * cos(angle)


@_variation
def noise(p: Moved) -> Pair:
    x, y = blur(p)
    return p.x * x, p.y * y


def _root(p: Moved, variation: str, mirrored: bool) -> Pair:
    """One of the point's complex roots, at random."""
    order, distance = p.parameter(f"{variation}_power"), p.parameter(f"{variation}_dist")
    branch = np.trunc(abs(order) * p.uniform())
    angle = np.where(branch.astype(np.int64) & 1, -p.phi, p.phi) if mirrored else p.phi
    return _at(p.r2 ** (distance / order / 2), (angle + 2 * pi * branch) / order)


@_variation
def julian(p: Moved) -> Pair:
    return _root(p, "julian", mirrored=False)


@_variation
def juliascope(p: Moved) -> Pair:
    # flam3 mirrors every other branch, where the paper tosses a coin.
    return _root(p, "juliascope", mirrored=True)


@_variation
def blur(p: Moved) -> Pair:
    return _at(p.uniform(), 2 * pi * p.uniform())


@_variation
def gaussian_blur(p: Moved) -> Pair:
    return _at(p.bell(), 2 * pi * p.uniform())


@_variation
def radial_blur(p: Moved) -> Pair:
    angle = p.parameter("radial_blur_angle") * pi / 2
    weight = p.weight("radial_blur")
    amount = weight * p.bell()
    x, y = _at(p.r, p.phi + amount * sin(angle))
    zoom = amount * cos(angle) - 1
    return (x + zoom * p.x) / weight, (y + zoom * p.y) / weight


@_variation
def pie(p: Moved) -> Pair:
    slices = p.parameter("pie_slices")
    piece = np.trunc(p.uniform() * slices + 0.5)
    turns = (piece + p.uniform() * p.parameter("pie_thickness")) / slices
    return _at(p.uniform(), p.parameter("pie_rotation") + 2 * pi * turns)


@_variation
def ngon(p: Moved) -> Pair:
    sector = 2 * pi / p.parameter("ngon_sides")
    angle = p.phi - sector * np.floor(p.phi / sector)
    angle = np.where(angle > sector / 2, angle - sector, angle)
    reach = p.parameter("ngon_corners") * (1 / cos(angle) - 1) + p.parameter("ngon_circle")
    return _scaled(p, reach / (p.r ** p.parameter("ngon_power") + _TINY))


@_variation
def curl(p: Moved) -> Pair:
    c1, c2 = p.parameter("curl_c1"), p.parameter("curl_c2")
    real = 1 + c1 * p.x + c2 * (p.x * p.x - p.y * p.y)
    imaginary = c1 * p.y + 2 * c2 * p.x * p.y
    size = real * real + imaginary * imaginary
    return (p.x * real + p.y * imaginary) / size, (p.y * real - p.x * imaginary) / size


@_variation
def rectangles(p: Moved) -> Pair:
    def flipped(values: Numbers, cell: float) -> Numbers:
        return (2 * np.floor(values / cell) + 1) * cell - values if cell else values

    return flipped(p.x, p.parameter("rectangles_x")), flipped(p.y, p.parameter("rectangles_y"))


@_variation
def arch(p: Moved) -> Pair:
    angle = p.uniform() * pi * p.weight("arch")
    sine = sin(angle)
    return sine, sine * sine / cos(angle)


@_variation
def tangent(p: Moved) -> Pair:
    return sin(p.x) / cos(p.y), np.tan(p.y)


@_variation
def square(p: Moved) -> Pair:
    return p.uniform() - 0.5, p.uniform() - 0.5


@_variation
def rays(p: Moved) -> Pair:
    weight = p.weight("rays")
    reach = weight * np.tan(p.uniform() * pi * weight) / (p.r2 + _TINY)
    return reach * cos(p.x), reach * sin(p.y)


@_variation
def blade(p: Moved) -> Pair:
    angle = p.uniform() * p.r * p.weight("blade")
    sine, cosine = sin(angle), cos(angle)
    return p.x * (cosine + sine), p.x * (cosine - sine)


@_variation
def secant(p: Moved) -> Pair:
    weight = p.weight("secant")
    return p.x, 1 / (weight * cos(weight * p.r))


@_variation
def secant2(p: Moved) -> Pair:
    # The paper's secant with the gap between its branches closed.
    height = 1 / cos(p.weight("secant2") * p.r)
    return p.x, height - np.sign(height)


@_variation
def twintrian(p: Moved) -> Pair:
    angle = p.uniform() * p.r * p.weight("twintrian")
    sine = sin(angle)
    reach = np.log10(sine * sine) + cos(angle)
    return p.x * reach, p.x * (reach - pi * sine)


@_variation
def cross(p: Moved) -> Pair:
    return _scaled(p, 1 / (np.abs(p.x * p.x - p.y * p.y) + _TINY))
