"""A flame's variations: the formulas that bend the plane, under the names that flam3 gives them.

`VARIATIONS`, at the end, has them all. Those that work on a point's distance or angle from the
centre, or that scatter it, are in `polar_variations.py`, and the rest are here. Each is as flam3
draws it, and a comment marks where the paper on flames has another formula.

To add one, write its function, list it at the end of its file, and declare its name and parameters
in `recipe/schema/flame.py`.
"""

from collections.abc import Callable

import numpy as np
from numpy import pi

from plotkit.draw.chaos.polar_variations import POLAR_FORMULAS
from plotkit.draw.chaos.variation_input import TINY, Moved, Pair, from_polar, split_complex
from plotkit.geometry.strokes import Numbers

#: This is flam3's figure, a little under cosh(π).
_DISC_RADIUS = 11.57034632
#: In this `elliptic_mode`, JWildfire tosses a coin for the sign of y.
_EITHER_SIDE = 1


# These bend each axis with a wave.


def sinusoidal(p: Moved) -> Pair:
    return np.sin(p.x), np.sin(p.y)


def cylinder(p: Moved) -> Pair:
    return np.sin(p.x), p.y


def waves(p: Moved) -> Pair:
    _, _, c, d, e, f = p.affine
    return p.x + c * np.sin(p.y / (e * e + TINY)), p.y + d * np.sin(p.x / (f * f + TINY))


def waves2(p: Moved) -> Pair:
    scale_x, scale_y, rate_x, rate_y = p.parameters("waves2", "scalex scaley freqx freqy")
    return p.x + scale_x * np.sin(rate_x * p.y), p.y + scale_y * np.sin(rate_y * p.x)


def popcorn(p: Moved) -> Pair:
    e, f = p.affine[4:]
    return p.x + e * np.sin(np.tan(3 * p.y)), p.y + f * np.sin(np.tan(3 * p.x))


def popcorn2(p: Moved) -> Pair:
    scale_x, scale_y, rate = p.parameters("popcorn2", "x y c")
    return p.x + scale_x * np.sin(np.tan(rate * p.y)), p.y + scale_y * np.sin(np.tan(rate * p.x))


def pdj(p: Moved) -> Pair:
    a, b, c, d = (p.parameter(f"pdj_{key}") for key in "abcd")
    return np.sin(a * p.y) - np.cos(b * p.x), np.sin(c * p.x) - np.cos(d * p.y)


def tangent(p: Moved) -> Pair:
    return np.sin(p.x) / np.cos(p.y), np.tan(p.y)


def secant(p: Moved) -> Pair:
    weight = p.weight("secant")
    return p.x, 1 / (weight * np.cos(weight * p.r))


def secant2(p: Moved) -> Pair:
    # This is the paper's secant, with the gap between its branches closed.
    height = 1 / np.cos(p.weight("secant2") * p.r)
    return p.x, height - np.sign(height)


def curve(p: Moved) -> Pair:
    def bump(along: Numbers, axis: str) -> Numbers:
        height, length = p.parameters("curve", f"{axis}amp {axis}length")
        return height * np.exp(-((along / max(abs(length), TINY)) ** 2))

    return p.x + bump(p.y, "x"), p.y + bump(p.x, "y")


def auger(p: Moved) -> Pair:
    rate, strength, scale, sideways = p.parameters("auger", "freq weight scale sym")

    def ripple(moved: Numbers, along: Numbers) -> Numbers:
        return strength * (scale / 2 + np.abs(moved)) * np.sin(rate * along)

    return p.x + sideways * ripple(p.x, p.y), p.y + ripple(p.y, p.x)


# These cut the plane into pieces, and move each piece.


def bent(p: Moved) -> Pair:
    return np.where(p.x < 0, 2 * p.x, p.x), np.where(p.y < 0, p.y / 2, p.y)


def bent2(p: Moved) -> Pair:
    across, down = p.parameters("bent2", "x y")
    return np.where(p.x < 0, across * p.x, p.x), np.where(p.y < 0, down * p.y, p.y)


def rectangles(p: Moved) -> Pair:
    def flip(values: Numbers, cell: float) -> Numbers:
        return (2 * np.floor(values / cell) + 1) * cell - values if cell else values

    return flip(p.x, p.parameter("rectangles_x")), flip(p.y, p.parameter("rectangles_y"))


def boarders(p: Moved) -> Pair:
    center_x, center_y = np.rint(p.x), np.rint(p.y)
    x, y = p.x - center_x, p.y - center_y
    # Each square shrinks by half, and most of its points go out to the border that this leaves.
    outwards = 0.25 / np.maximum(np.abs(x), np.abs(y))
    factor = 0.5 + np.where(p.uniform() < 0.75, outwards, 0)
    return center_x + factor * x, center_y + factor * y


def cell(p: Moved) -> Pair:
    size = p.parameter("cell_size")

    def interleave(values: Numbers) -> Numbers:
        place = np.floor(values / size)
        shift: Numbers = np.where(place < 0, -2 * place - 1, 2 * place) - place
        return values + size * shift

    return interleave(p.x), -interleave(p.y)


def modulus(p: Moved) -> Pair:
    def wrap(values: Numbers, limit: float) -> Numbers:
        side = np.where(values > limit, limit, -limit)
        return np.where(np.abs(values) > limit, np.fmod(values + side, 2 * limit) - side, values)

    return wrap(p.x, p.parameter("modulus_x")), wrap(p.y, p.parameter("modulus_y"))


def oscilloscope(p: Moved) -> Pair:
    gap, rate = p.parameters("oscilloscope", "separation frequency")
    height, damping = p.parameters("oscilloscope", "amplitude damping")
    trace = gap + height * np.exp(-damping * np.abs(p.x)) * np.cos(2 * pi * rate * p.x)
    return p.x, np.where(np.abs(p.y) <= trace, -p.y, p.y)


def separation(p: Moved) -> Pair:
    def part(values: Numbers, axis: str) -> Numbers:
        gap, inside = p.parameters("separation", f"{axis} {axis}inside")
        distance = np.hypot(values, gap)
        return np.where(values > 0, distance, -distance) - inside * values

    return part(p.x, "x"), part(p.y, "y")


def split(p: Moved) -> Pair:
    rate_x, rate_y = p.parameters("split", "xsize ysize")
    x = np.where(np.cos(pi * rate_y * p.y) < 0, -p.x, p.x)
    y = np.where(np.cos(pi * rate_x * p.x) < 0, -p.y, p.y)
    return x, y


def splits(p: Moved) -> Pair:
    gap_x, gap_y = p.parameters("splits", "x y")
    left, right, up, down = p.parameters("splits", "lshear rshear ushear dshear")
    x = p.x + np.where(p.x < 0, -gap_x, gap_x) + np.where(p.y < 0, -down, up)
    y = p.y + np.where(p.y < 0, -gap_y, gap_y) + np.where(p.x < 0, -left, right)
    return x, y


def stripes(p: Moved) -> Pair:
    space, warp = p.parameters("stripes", "space warp")
    offset = p.x - np.floor(p.x + 0.5)
    return p.x - space * offset, p.y + warp * offset * offset


# These measure a point from two poles on the x axis.


def bipolar(p: Moved) -> Pair:
    angle = np.arctan2(2 * p.y, p.r2 - 1) / pi - p.parameter("bipolar_shift")
    ratio = np.abs(p.z + 1) / np.abs(p.z - 1)
    return np.log(ratio) / pi, np.where(np.abs(angle) > 1, (angle + 1) % 2 - 1, angle)


def foci(p: Moved) -> Pair:
    divisor = np.cosh(p.x) - np.cos(p.y)
    return np.sinh(p.x) / divisor, np.sin(p.y) / divisor


def _place_on_ellipse(p: Moved) -> Pair:
    """Find how far across its ellipse with foci at ±1 a point lies, and that ellipse's size."""
    half_axis = np.maximum((np.abs(p.z + 1) + np.abs(p.z - 1)) / 2, 1)
    # True elliptic coordinates would square the axis under this root.
    return np.clip(p.x / half_axis, -1, 1), np.log(half_axis + np.sqrt(half_axis - 1))


def elliptic(p: Moved) -> Pair:
    across, size = _place_on_ellipse(p)
    is_positive = p.uniform() < 0.5 if p.parameter("elliptic_mode") == _EITHER_SIDE else p.y > 0
    return np.arcsin(across) * 2 / pi, np.where(is_positive, size, -size) * 2 / pi


def edisc(p: Moved) -> Pair:
    across, size = _place_on_ellipse(p)
    angle = np.arccos(across)
    x, y = np.cosh(angle) * np.cos(size), np.sinh(angle) * np.sin(size)
    return x / _DISC_RADIUS, np.where(p.y > 0, y, -y) / _DISC_RADIUS


def flux(p: Moved) -> Pair:
    weight = p.weight("flux")
    from_left, from_right = p.z + weight, p.z - weight
    radius = (2 + p.parameter("flux_spread")) * np.sqrt(np.abs(from_left) / np.abs(from_right))
    return from_polar(radius, (np.angle(from_right) - np.angle(from_left)) / 2)


# These are a familiar function of the point as a complex number.


def curl(p: Moved) -> Pair:
    c1, c2 = p.parameter("curl_c1"), p.parameter("curl_c2")
    real = 1 + c1 * p.x + c2 * (p.x * p.x - p.y * p.y)
    imaginary = c1 * p.y + 2 * c2 * p.x * p.y
    size = real * real + imaginary * imaginary
    return (p.x * real + p.y * imaginary) / size, (p.y * real - p.x * imaginary) / size


def mobius(p: Moved) -> Pair:
    a, b, c, d = (complex(*p.parameters("mobius", f"re_{key} im_{key}")) for key in "abcd")
    return split_complex((a * p.z + b) / (c * p.z + d))


def exponential(p: Moved) -> Pair:
    return from_polar(np.exp(p.x - 1), np.pi * p.y)


def cosine(p: Moved) -> Pair:
    return np.cos(np.pi * p.x) * np.cosh(p.y), -np.sin(np.pi * p.x) * np.sinh(p.y)


def exp(p: Moved) -> Pair:
    return from_polar(np.exp(p.x), p.y)


def log(p: Moved) -> Pair:
    return np.log(p.r) / np.log(p.parameter("log_base")), p.phi


def sin(p: Moved) -> Pair:
    return split_complex(np.sin(p.z))


def cos(p: Moved) -> Pair:
    return split_complex(np.cos(p.z))


def tan(p: Moved) -> Pair:
    return split_complex(np.tan(p.z))


def sec(p: Moved) -> Pair:
    return split_complex(1 / np.cos(p.z))


def csc(p: Moved) -> Pair:
    return split_complex(1 / np.sin(p.z))


def cot(p: Moved) -> Pair:
    return split_complex(1 / np.tan(p.z))


def sinh(p: Moved) -> Pair:
    return split_complex(np.sinh(p.z))


def cosh(p: Moved) -> Pair:
    return split_complex(np.cosh(p.z))


def tanh(p: Moved) -> Pair:
    return split_complex(np.tanh(p.z))


def sech(p: Moved) -> Pair:
    return split_complex(1 / np.cosh(p.z))


def csch(p: Moved) -> Pair:
    return split_complex(1 / np.sinh(p.z))


def coth(p: Moved) -> Pair:
    # flam3's is the mirror image of the true one.
    x, y = split_complex(1 / np.tanh(p.z))
    return x, -y


_FORMULAS = (
    *(sinusoidal, cylinder, waves, waves2, popcorn, popcorn2, pdj, tangent, secant, secant2),
    *(curve, auger, bent, bent2, rectangles, boarders, cell, modulus, oscilloscope, separation),
    *(split, splits, stripes, bipolar, foci, elliptic, edisc, flux, curl, mobius, exponential),
    *(cosine, exp, log, sin, cos, tan, sec, csc, cot, sinh, cosh, tanh, sech, csch, coth),
)

#: Each gives its points before they are multiplied by its weight.
VARIATIONS: dict[str, Callable[[Moved], Pair]] = {
    formula.__name__: formula for formula in (*POLAR_FORMULAS, *_FORMULAS)
}
