"""The flame variations that work on a point's distance or angle from the centre, or scatter it.

`variations.py` has the others, and the table of them all.
"""

import numpy as np
from numpy import cos, pi, sin

from plotkit.draw.chaos.variation_input import (
    TINY,
    Moved,
    Pair,
    from_polar,
    scale_points,
    split_complex,
)
from plotkit.geometry.strokes import Numbers

# These move a point towards the centre or away from it.


def linear(p: Moved) -> Pair:
    return p.x, p.y


def spherical(p: Moved) -> Pair:
    return scale_points(p, 1 / (p.r2 + TINY))


def spherical3d(p: Moved) -> Pair:
    # It is seen from above, and has no depth.
    return spherical(p)


def hemisphere(p: Moved) -> Pair:
    # It is seen from above.
    return scale_points(p, 1 / np.sqrt(p.r2 + 1))


def eyefish(p: Moved) -> Pair:
    return scale_points(p, 2 / (p.r + 1))


def fisheye(p: Moved) -> Pair:
    y, x = eyefish(p)
    return x, y


def bubble(p: Moved) -> Pair:
    return scale_points(p, 4 / (p.r2 + 4))


def perspective(p: Moved) -> Pair:
    # Files give the angle in quarter turns.
    angle = p.parameter("perspective_angle") * pi / 2
    distance = p.parameter("perspective_dist")
    x, y = scale_points(p, distance / (distance - p.y * sin(angle)))
    return x, y * cos(angle)


def hyperbolic(p: Moved) -> Pair:
    return p.x / (p.r2 + TINY), p.y


def power(p: Moved) -> Pair:
    y, x = scale_points(p, p.r ** (p.x / p.r - 1))
    return x, y


def cross(p: Moved) -> Pair:
    return scale_points(p, 1 / (np.abs(p.x * p.x - p.y * p.y) + TINY))


def loonie(p: Moved) -> Pair:
    nearness = p.weight("loonie") ** 2 / p.r2
    return scale_points(p, np.sqrt(np.where(nearness > 1, nearness - 1, 1)))


def scry(p: Moved) -> Pair:
    return scale_points(p, 1 / (p.r * (p.weight("scry") * p.r2 + 1)))


def butterfly(p: Moved) -> Pair:
    wing = np.abs(p.x * p.y) / (p.x * p.x + 4 * p.y * p.y + TINY)
    x, y = scale_points(p, 4 * np.sqrt(wing / (3 * pi)))
    return x, 2 * y


def rings(p: Moved) -> Pair:
    width = p.affine[4] ** 2 + TINY
    radius = (p.r + width) % (2 * width) - width + p.r * (1 - width)
    y, x = scale_points(p, radius / p.r)
    return x, y


def rings2(p: Moved) -> Pair:
    width = p.parameter("rings2_val") ** 2 + TINY
    ring = np.trunc((p.r + width) / (2 * width))
    radius = p.r - 2 * width * ring + p.r * (1 - width)
    return scale_points(p, radius / p.r)


def blob(p: Moved) -> Pair:
    low, high = p.parameter("blob_low"), p.parameter("blob_high")
    wave = sin(p.parameter("blob_waves") * p.theta)
    # The paper swaps x and y here.
    return scale_points(p, low + (high - low) / 2 * (wave + 1))


def ngon(p: Moved) -> Pair:
    sector = 2 * pi / p.parameter("ngon_sides")
    angle = p.phi - sector * np.floor(p.phi / sector)
    angle = np.where(angle > sector / 2, angle - sector, angle)
    reach = p.parameter("ngon_corners") * (1 / cos(angle) - 1) + p.parameter("ngon_circle")
    return scale_points(p, reach / (p.r ** p.parameter("ngon_power") + TINY))


def super_shape(p: Moved) -> Pair:
    m, n1, n2, n3, chance, holes = p.parameters("super_shape", "m n1 n2 n3 rnd holes")
    angle = (m * p.phi + pi) / 4
    outline = (np.abs(cos(angle)) ** n2 + np.abs(sin(angle)) ** n3) ** (-1 / n1)
    chance = np.clip(chance, 0, 1)
    radius = chance * p.uniform() + (1 - chance) * p.r - holes
    return scale_points(p, radius * outline / p.r)


# These work on a point's angle about the centre.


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
    y, x = from_polar(p.theta / pi, pi * p.r)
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


def _swap_halves(angle: Numbers, offset: float, sector: float) -> Numbers:
    """Swap the halves of each sector. The remainder keeps its sign, as `trunc` leaves it."""
    in_second_half = np.fmod(angle + offset, sector) > sector / 2
    return np.where(in_second_half, angle - sector / 2, angle + sector / 2)


def fan(p: Moved) -> Pair:
    e, f = p.affine[4:]
    return from_polar(p.r, _swap_halves(p.theta, f, pi * (e * e + TINY)))


def fan2(p: Moved) -> Pair:
    # flam3 takes the remainder as `fan` does, which the paper's formula does not.
    sector = pi * (p.parameter("fan2_x") ** 2 + TINY)
    y, x = from_polar(p.r, _swap_halves(p.theta, p.parameter("fan2_y"), sector))
    return x, y


def _open_wedges(p: Moved, name: str, angle: Numbers) -> Numbers:
    """Squeeze each sector of the turn, so that gaps open between them."""
    gap, count = p.parameters(name, "angle count")
    turns = count * angle / (2 * pi)
    return angle + gap * (np.floor(turns + 0.5) - turns)


def _wedge(p: Moved, name: str, radius: Numbers) -> Pair:
    hole, twist = p.parameters(name, "hole swirl")
    return from_polar(radius + hole, _open_wedges(p, name, p.phi + twist * radius))


def wedge(p: Moved) -> Pair:
    return _wedge(p, "wedge", p.r)


def wedge_sph(p: Moved) -> Pair:
    return _wedge(p, "wedge_sph", 1 / (p.r + TINY))


def whorl(p: Moved) -> Pair:
    inside, outside = p.parameters("whorl", "inside outside")
    depth = p.weight("whorl") - p.r
    return from_polar(p.r, p.phi + np.where(depth > 0, inside, outside) / depth)


def lazysusan(p: Moved) -> Pair:
    x, up, spin, twist, space = p.parameters("lazysusan", "x y spin twist space")
    center, rim = complex(x, -up), p.weight("lazysusan")
    offset = p.z - center
    r = np.abs(offset)
    factor = np.where(r < rim, np.exp(1j * (spin + twist * (rim - r))), 1 + space / r)
    # The weight is the table's radius, and does not move its centre.
    return split_complex(offset * factor + center / rim)


# These take a complex root or power of the point.


def julia(p: Moved) -> Pair:
    root = np.sqrt(p.r)
    return from_polar(np.where(p.uniform() < 0.5, root, -root), p.theta / 2)


def _take_root(p: Moved, name: str, mirrored: bool) -> Pair:
    """Give the radius and the angle of one of the point's complex roots, chosen at random."""
    order, distance = p.parameters(name, "power dist")
    branch = np.trunc(abs(order) * p.uniform())
    angle = np.where(branch.astype(np.int64) & 1, -p.phi, p.phi) if mirrored else p.phi
    return p.r2 ** (distance / order / 2), (angle + 2 * pi * branch) / order


def julian(p: Moved) -> Pair:
    return from_polar(*_take_root(p, "julian", mirrored=False))


def juliascope(p: Moved) -> Pair:
    # flam3 mirrors every other branch, where the paper tosses a coin.
    return from_polar(*_take_root(p, "juliascope", mirrored=True))


def wedge_julia(p: Moved) -> Pair:
    radius, angle = _take_root(p, "wedge_julia", mirrored=False)
    return from_polar(radius, _open_wedges(p, "wedge_julia", angle))


def _raise_to(p: Moved, exponent: complex, turn: Numbers | float = 0) -> Pair:
    logarithm = exponent * (np.log(p.r) + 1j * p.phi)
    return from_polar(np.exp(logarithm.real), logarithm.imag + turn)


def cpow(p: Moved) -> Pair:
    real, imaginary, order = p.parameters("cpow", "r i power")
    branch = np.floor(order * p.uniform())
    return _raise_to(p, complex(real / order, imaginary / order), 2 * pi * branch / order)


def escher(p: Moved) -> Pair:
    return _raise_to(p, (1 + np.exp(1j * p.parameter("escher_beta"))) / 2)


# These scatter a point at random, over a line or an area.


def blur(p: Moved) -> Pair:
    return from_polar(p.uniform(), 2 * pi * p.uniform())


def noise(p: Moved) -> Pair:
    x, y = blur(p)
    return p.x * x, p.y * y


def gaussian_blur(p: Moved) -> Pair:
    return from_polar(p.bell(), 2 * pi * p.uniform())


def pre_blur(p: Moved) -> Pair:
    return gaussian_blur(p)


def pre_gaussian_blur(p: Moved) -> Pair:
    # This is Fractorium's name for flam3's pre_blur.
    return gaussian_blur(p)


def radial_blur(p: Moved) -> Pair:
    angle = p.parameter("radial_blur_angle") * pi / 2
    weight = p.weight("radial_blur")
    amount = weight * p.bell()
    x, y = from_polar(p.r, p.phi + amount * sin(angle))
    zoom = amount * cos(angle) - 1
    return (x + zoom * p.x) / weight, (y + zoom * p.y) / weight


def pie(p: Moved) -> Pair:
    slices = p.parameter("pie_slices")
    piece = np.trunc(p.uniform() * slices + 0.5)
    turns = (piece + p.uniform() * p.parameter("pie_thickness")) / slices
    return from_polar(p.uniform(), p.parameter("pie_rotation") + 2 * pi * turns)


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
    return scale_points(p, (p.uniform() - holes) * cos(petals * p.phi) / p.r)


def conic(p: Moved) -> Pair:
    eccentricity, holes = p.parameters("conic", "eccentricity holes")
    return scale_points(p, (p.uniform() - holes) * eccentricity / (p.r + eccentricity * p.x))


def parabola(p: Moved) -> Pair:
    height, width = p.parameters("parabola", "height width")
    return height * sin(p.r) ** 2 * p.uniform(), width * cos(p.r) * p.uniform()


POLAR_FORMULAS = (
    *(linear, spherical, spherical3d, hemisphere, eyefish, fisheye, bubble, perspective),
    *(hyperbolic, power, cross, loonie, scry, butterfly, rings, rings2, blob, ngon, super_shape),
    *(swirl, horseshoe, polar, polar2, handkerchief, heart, disc, disc2, spiral, diamond, ex),
    *(fan, fan2, wedge, wedge_sph, whorl, lazysusan, julia, julian, juliascope, wedge_julia),
    *(cpow, escher, blur, noise, gaussian_blur, pre_blur, pre_gaussian_blur, radial_blur, pie),
    *(square, arch, rays, blade, twintrian, flower, conic, parabola),
)
