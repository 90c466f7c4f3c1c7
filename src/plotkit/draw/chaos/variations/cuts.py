"""Variations that cut the plane into pieces, and move each piece."""

import numpy as np
from numpy import cos, pi

from plotkit.draw.chaos.variations.moved import Moved, Pair
from plotkit.geometry.strokes import Numbers


def bent(p: Moved) -> Pair:
    return np.where(p.x < 0, 2 * p.x, p.x), np.where(p.y < 0, p.y / 2, p.y)


def bent2(p: Moved) -> Pair:
    across, down = p.parameters("bent2", "x y")
    return np.where(p.x < 0, across * p.x, p.x), np.where(p.y < 0, down * p.y, p.y)


def rectangles(p: Moved) -> Pair:
    def flipped(values: Numbers, cell: float) -> Numbers:
        return (2 * np.floor(values / cell) + 1) * cell - values if cell else values

    return flipped(p.x, p.parameter("rectangles_x")), flipped(p.y, p.parameter("rectangles_y"))


def boarders(p: Moved) -> Pair:
    center_x, center_y = np.rint(p.x), np.rint(p.y)
    x, y = p.x - center_x, p.y - center_y
    # Each square shrinks by half, and most of its points go out to the border that this leaves.
    outwards = 0.25 / np.maximum(np.abs(x), np.abs(y))
    factor = 0.5 + np.where(p.uniform() < 0.75, outwards, 0)
    return center_x + factor * x, center_y + factor * y


def cell(p: Moved) -> Pair:
    size = p.parameter("cell_size")

    def interleaved(values: Numbers) -> Numbers:
        place = np.floor(values / size)
        shift: Numbers = np.where(place < 0, -2 * place - 1, 2 * place) - place
        return values + size * shift

    return interleaved(p.x), -interleaved(p.y)


def modulus(p: Moved) -> Pair:
    def wrapped(values: Numbers, limit: float) -> Numbers:
        side = np.where(values > limit, limit, -limit)
        return np.where(np.abs(values) > limit, np.fmod(values + side, 2 * limit) - side, values)

    return wrapped(p.x, p.parameter("modulus_x")), wrapped(p.y, p.parameter("modulus_y"))


def oscilloscope(p: Moved) -> Pair:
    gap, rate = p.parameters("oscilloscope", "separation frequency")
    height, damping = p.parameters("oscilloscope", "amplitude damping")
    trace = gap + height * np.exp(-damping * np.abs(p.x)) * cos(2 * pi * rate * p.x)
    return p.x, np.where(np.abs(p.y) <= trace, -p.y, p.y)


def separation(p: Moved) -> Pair:
    def parted(values: Numbers, axis: str) -> Numbers:
        gap, inside = p.parameters("separation", f"{axis} {axis}inside")
        distance = np.hypot(values, gap)
        return np.where(values > 0, distance, -distance) - inside * values

    return parted(p.x, "x"), parted(p.y, "y")


def split(p: Moved) -> Pair:
    rate_x, rate_y = p.parameters("split", "xsize ysize")
    x = np.where(cos(pi * rate_y * p.y) < 0, -p.x, p.x)
    y = np.where(cos(pi * rate_x * p.x) < 0, -p.y, p.y)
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


FAMILY = (
    *(bent, bent2, rectangles, boarders, cell, modulus),
    *(oscilloscope, separation, split, splits, stripes),
)
