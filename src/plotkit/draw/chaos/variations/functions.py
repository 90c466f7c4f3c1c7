"""Variations that are a familiar function of the point as a complex number."""

import numpy as np

from plotkit.draw.chaos.variations.moved import Moved, Pair, at, parts


def curl(p: Moved) -> Pair:
    c1, c2 = p.parameter("curl_c1"), p.parameter("curl_c2")
    real = 1 + c1 * p.x + c2 * (p.x * p.x - p.y * p.y)
    imaginary = c1 * p.y + 2 * c2 * p.x * p.y
    size = real * real + imaginary * imaginary
    return (p.x * real + p.y * imaginary) / size, (p.y * real - p.x * imaginary) / size


def mobius(p: Moved) -> Pair:
    a, b, c, d = (complex(*p.parameters("mobius", f"re_{key} im_{key}")) for key in "abcd")
    return parts((a * p.z + b) / (c * p.z + d))


def exponential(p: Moved) -> Pair:
    return at(np.exp(p.x - 1), np.pi * p.y)


def cosine(p: Moved) -> Pair:
    return np.cos(np.pi * p.x) * np.cosh(p.y), -np.sin(np.pi * p.x) * np.sinh(p.y)


def exp(p: Moved) -> Pair:
    return at(np.exp(p.x), p.y)


def log(p: Moved) -> Pair:
    return np.log(p.r) / np.log(p.parameter("log_base")), p.phi


def sin(p: Moved) -> Pair:
    return parts(np.sin(p.z))


def cos(p: Moved) -> Pair:
    return parts(np.cos(p.z))


def tan(p: Moved) -> Pair:
    return parts(np.tan(p.z))


def sec(p: Moved) -> Pair:
    return parts(1 / np.cos(p.z))


def csc(p: Moved) -> Pair:
    return parts(1 / np.sin(p.z))


def cot(p: Moved) -> Pair:
    return parts(1 / np.tan(p.z))


def sinh(p: Moved) -> Pair:
    return parts(np.sinh(p.z))


def cosh(p: Moved) -> Pair:
    return parts(np.cosh(p.z))


def tanh(p: Moved) -> Pair:
    return parts(np.tanh(p.z))


def sech(p: Moved) -> Pair:
    return parts(1 / np.cosh(p.z))


def csch(p: Moved) -> Pair:
    return parts(1 / np.sinh(p.z))


def coth(p: Moved) -> Pair:
    # flam3's is the mirror image of the true one.
    x, y = parts(1 / np.tanh(p.z))
    return x, -y


FAMILY = (
    *(curl, mobius, exponential, cosine, exp, log, sin, cos, tan),
    *(sec, csc, cot, sinh, cosh, tanh, sech, csch, coth),
)
