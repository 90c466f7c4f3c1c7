"""Variations against closed forms. `benchmarks/flames.py` holds them to flam3's pictures."""

import cmath
from math import atan2, cos, cosh, e, exp, log, log10, pi, sin, sinh, tan

import numpy as np
import pytest

from plotkit.draw.chaos.flames import apply_transform, play
from plotkit.draw.chaos.variations import VARIATIONS
from plotkit.formats.flame.model import IDENTITY, Flame, Transform
from plotkit.geometry.randomness import Stream
from plotkit.recipe.schema.flame import PARAMETER_DEFAULTS, VARIATION_NAMES

pytestmark = pytest.mark.filterwarnings("error")

PRE = ("pre_blur", "pre_gaussian_blur")
# Every variation is tried on one point, with a weight of 2.
X, Y, R = 1.2, -0.5, 1.3
Z, THETA, PHI = complex(X, Y), atan2(X, Y), atan2(Y, X)
#: Half the long axis of the ellipse through it with foci at ±1, and flam3's measure of that.
AXIS = cosh(cmath.acosh(Z).real)
SIZE = log(AXIS + (AXIS - 1) ** 0.5)
#: Sends (1, 0) to that point, and has coefficients for the variations that read them.
AFFINE = (X - 0.5, Y - 0.4, 0.3, 0.7, 0.5, 0.4)
PARAMETERS = {
    **{"blob_low": 0.2, "blob_high": 1.0, "blob_waves": 3, "fan2_x": 0.5, "fan2_y": 0.8},
    **{"pdj_a": 1, "pdj_b": 2, "pdj_c": 3, "pdj_d": 4, "rings2_val": 0.5},
    **{"perspective_angle": 1 / 3, "perspective_dist": 2, "curl_c1": 0.5, "curl_c2": 0.25},
    **{"ngon_sides": 4, "ngon_power": 2, "ngon_circle": 0.5, "ngon_corners": 3},
    **{"rectangles_x": 0.5, "rectangles_y": 2, "julian_power": 3, "julian_dist": 2},
    **{"juliascope_power": 2, "juliascope_dist": -1, "radial_blur_angle": 1},
    **{"pie_slices": 4, "pie_rotation": 0.25, "pie_thickness": 0.2},
    **{"disc2_rot": 0.5, "disc2_twist": 1, "flower_petals": 2, "flower_holes": 0.25},
    **{"super_shape_m": 4, "super_shape_n1": 0.5, "super_shape_n2": 2, "super_shape_n3": 4},
    **{"super_shape_rnd": 0.2, "super_shape_holes": 0.19, "bent2_x": 3, "bent2_y": -4},
    **{"conic_eccentricity": 0.5, "conic_holes": 0.25, "parabola_height": 2, "parabola_width": 4},
    **{"bipolar_shift": 0.9, "cell_size": 0.35, "cpow_r": 2, "cpow_i": 1, "cpow_power": 3},
    **{"curve_xamp": 2, "curve_yamp": 3, "curve_xlength": 0.5, "curve_ylength": 0.6},
    **{"escher_beta": pi / 2, "modulus_x": 0.5, "modulus_y": 0.4, "elliptic_mode": 0},
    **{"lazysusan_x": 0.4, "lazysusan_y": 1.1, "lazysusan_spin": 0.5, "lazysusan_twist": 0.25},
    **{"lazysusan_space": 3, "oscilloscope_separation": 0.3, "oscilloscope_frequency": 2.5},
    **{"oscilloscope_amplitude": 1, "oscilloscope_damping": 1, "flux_spread": 1, "log_base": 10},
    **{"popcorn2_x": 0.2, "popcorn2_y": 0.3, "popcorn2_c": 2, "split_xsize": 1, "split_ysize": 0.5},
    **{"separation_x": 0.9, "separation_xinside": 0.5, "stripes_space": 0.25, "stripes_warp": 5},
    **{"separation_y": 1.2, "separation_yinside": 0.2, "splits_x": 0.3, "splits_y": 0.1},
    **{"splits_lshear": 10, "splits_rshear": 20, "splits_ushear": 30, "splits_dshear": 40},
    **{"wedge_angle": pi / 4, "wedge_hole": 0.2, "wedge_count": 4, "wedge_swirl": 1},
    **{"wedge_sph_angle": pi / 2, "wedge_sph_hole": 1, "wedge_sph_count": 2},
    **{"wedge_sph_swirl": 0.13, "wedge_julia_angle": pi / 2, "wedge_julia_count": 2},
    **{"wedge_julia_power": 2, "wedge_julia_dist": 4, "whorl_inside": 0.35, "whorl_outside": 3},
    **{"waves2_scalex": 0.2, "waves2_scaley": 0.3, "waves2_freqx": 2, "waves2_freqy": 3},
    **{"auger_freq": 2, "auger_weight": 0.5, "auger_scale": 0.6, "auger_sym": 0.4},
    **{"mobius_re_a": 1, "mobius_im_a": 2, "mobius_re_b": 3, "mobius_im_b": 4},
    **{"mobius_re_c": 5, "mobius_im_c": 6, "mobius_re_d": 7, "mobius_im_d": 8},
}
# Those that are random draw 0.75 every time, which makes the bell's number 1.
CLOSED_FORMS = {
    "linear": Z,
    "sinusoidal": complex(sin(X), sin(Y)),
    "spherical": 1 / Z.conjugate(),
    "swirl": Z * cmath.rect(1, pi / 2 - R**2),
    "horseshoe": Z**2 / R,
    "polar": complex(THETA / pi, 0.3),
    "handkerchief": R * complex(sin(THETA + R), cos(THETA - R)),
    "heart": cmath.rect(R, THETA * R - pi / 2),
    "disc": cmath.rect(THETA / pi, pi / 2 - pi * R),
    "spiral": complex(cos(THETA) + sin(R), sin(THETA) - cos(R)) / R,
    "hyperbolic": complex(sin(THETA) / R, R * cos(THETA)),
    "diamond": complex(sin(THETA) * cos(R), cos(THETA) * sin(R)),
    "ex": R * ((1 + 1j) * sin(THETA + R) ** 3 + (1 - 1j) * cos(THETA - R) ** 3),
    "julia": -cmath.sqrt(complex(Y, X)),
    "bent": complex(X, -0.25),
    "waves": Z + complex(0.3 * sin(Y / 0.25), 0.7 * sin(X / 0.16)),
    "fisheye": complex(Y, X) / 1.15,
    "popcorn": Z + complex(0.5 * sin(tan(3 * Y)), 0.4 * sin(tan(3 * X))),
    "exponential": -1j * exp(0.2),
    "power": cmath.rect(R ** sin(THETA), THETA),
    "cosine": complex(cos(pi * X) * cosh(Y), -sin(pi * X) * sinh(Y)),
    "rings": cmath.rect(0.775, THETA),
    "fan": cmath.rect(R, THETA + pi / 8),
    "blob": Z * (0.6 + 0.4 * sin(3 * THETA)),
    "pdj": complex(sin(Y) - cos(2 * X), sin(3 * X) - cos(4 * Y)),
    "fan2": Z * cmath.rect(1, pi / 8),
    "rings2": Z / R * 0.775,
    "eyefish": Z / 1.15,
    "bubble": Z * 4 / 5.69,
    "cylinder": complex(sin(X), Y),
    "perspective": complex(X, Y * cos(pi / 6)) * 2 / 2.25,
    "noise": -0.75j * Y,
    "julian": cmath.rect(R ** (2 / 3), (PHI + 4 * pi) / 3),
    "juliascope": -1 / cmath.sqrt(Z),
    "blur": -0.75j,
    "gaussian_blur": -1j,
    "radial_blur": Z * (cmath.rect(1, 2) - 1) / 2,
    "pie": cmath.rect(0.75, 0.25 + 2 * pi * 3.15 / 4),
    "ngon": Z * (3 * (R / X - 1) + 0.5) / R**2,
    "curl": Z / (1 + Z / 2 + Z**2 / 4),
    "rectangles": complex(1.3, -1.5),
    "tangent": complex(sin(X) / cos(Y), tan(Y)),
    "square": 0.25 + 0.25j,
    "blade": X * cmath.rect(2**0.5, pi / 4 - 1.5 * R),
    "secant": complex(X, 0.5 / cos(2 * R)),
    "secant2": complex(X, 1 / cos(2 * R) + 1),
    "twintrian": X * ((1 + 1j) * (2 * np.log10(sin(1.95)) + cos(1.95)) - 1j * pi * sin(1.95)),
    "cross": Z / 1.19,
    "disc2": THETA / pi * (cmath.rect(1, pi / 2 - 0.35 * pi) + cmath.rect(1, 1) - 1),
    "super_shape": Z / R / (cos(PHI + pi / 4) ** 2 + sin(PHI + pi / 4) ** 4) ** 2,
    "flower": cmath.rect(0.5 * cos(2 * PHI), PHI),
    "conic": cmath.rect(0.25 / (1 + 0.5 * cos(PHI)), PHI),
    "parabola": complex(1.5 * sin(R) ** 2, 3 * cos(R)),
    "bent2": complex(X, 2),
    "bipolar": cmath.log((Z + 1) / (Z - 1)).conjugate() / pi + (2 - 0.9) * 1j,
    "boarders": complex(1.1, -0.25),
    "butterfly": complex(X, 2 * Y) * 4 * (0.6 / 2.44 / 3 / pi) ** 0.5,
    "cell": complex(2.25, -1.25),
    "cpow": Z ** ((2 + 1j) / 3) * cmath.rect(1, 4 * pi / 3),
    "curve": Z + complex(2 * exp(-1), 3 * exp(-4)),
    "edisc": cmath.cos(complex(SIZE, cmath.acos(Z).real)) / 11.57034632,
    "elliptic": complex(cmath.asin(Z).real, -SIZE) * 2 / pi,
    "escher": Z ** (0.5 + 0.5j),
    "foci": 1 / cmath.tanh(Z.conjugate() / 2),
    "lazysusan": (0.8 + 0.6j) * cmath.rect(1, 0.75) + (0.4 - 1.1j) / 2,
    "loonie": cmath.rect((4 - R**2) ** 0.5, PHI),
    "modulus": complex(0.2, 0.3),
    "oscilloscope": complex(X, 0.5),
    "polar2": complex(THETA, log(R)) / pi,
    "popcorn2": Z + complex(0.2 * sin(tan(-1)), 0.3 * sin(tan(2.4))),
    "scry": cmath.rect(1 / 4.38, PHI),
    "separation": complex(0.9, -1.2),
    "split": complex(X, 0.5),
    "splits": complex(1.5 - 40, -0.6 + 20),
    "stripes": complex(1.15, -0.3),
    "wedge": cmath.rect(1.5, (PHI + R) / 2 + pi / 4),
    "wedge_julia": cmath.rect(R**2, (PHI / 2 + pi) / 2 + pi / 2),
    "wedge_sph": cmath.rect(1 / R + 1, (PHI + 0.1) / 2),
    "whorl": Z * cmath.rect(1, 0.5),
    "waves2": Z + complex(0.2 * sin(-1), 0.3 * sin(3.6)),
    "exp": e**Z,
    "log": complex(log10(R), PHI),
    "sin": cmath.sin(Z),
    "cos": cmath.cos(Z),
    "tan": cmath.tan(Z),
    "sec": 1 / cmath.cos(Z),
    "csc": 1 / cmath.sin(Z),
    "cot": 1 / cmath.tan(Z),
    "sinh": cmath.sinh(Z),
    "cosh": cmath.cosh(Z),
    "tanh": cmath.tanh(Z),
    "sech": 1 / cmath.cosh(Z),
    "csch": 1 / cmath.sinh(Z),
    "coth": complex(sinh(2 * X), sin(2 * Y)) / (cosh(2 * X) - cos(2 * Y)),
    "auger": Z + complex(0.3 * sin(-1), 0.4 * sin(2.4)),
    "flux": 3 * cmath.sqrt((Z + 2) / (Z - 2)).conjugate(),
    "mobius": ((1 + 2j) * Z + 3 + 4j) / ((5 + 6j) * Z + 7 + 8j),
    "spherical3d": 1 / Z.conjugate(),
    "hemisphere": cmath.rect(sin(atan2(R, 1)), PHI),
}


class Constant:
    def __init__(self, number):
        self.number = number

    def take(self, count):
        return np.full(count, self.number)


def varied(name, drawn=0.75):
    transform = Transform(AFFINE, {name: 2.0}, PARAMETERS)
    x, y = apply_transform(transform, np.ones(1), np.zeros(1), Constant(drawn))
    return complex(x[0], y[0]) / 2


def sent(point, variations, parameters, drawn=0.75):
    transform = Transform(IDENTITY, variations, parameters)
    x, y = apply_transform(
        transform, np.array([point.real]), np.array([point.imag]), Constant(drawn)
    )
    return complex(x[0], y[0])


def test_every_name_has_a_formula_and_a_closed_form():
    assert set(VARIATIONS) == set(VARIATION_NAMES) == {*CLOSED_FORMS, "arch", "rays", *PRE}
    assert set(PARAMETERS) == set(PARAMETER_DEFAULTS)


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_a_variation_has_its_closed_form(name):
    assert varied(name) == pytest.approx(CLOSED_FORMS[name], abs=1e-7)


def test_arch_and_rays_scale_their_angle_by_their_weight():
    assert varied("arch", drawn=1 / 8) == pytest.approx(complex(0.5**0.5, 0.5**0.5))
    assert varied("rays", drawn=1 / 8) == pytest.approx(complex(cos(X), sin(Y)) * 2 / R**2)


@pytest.mark.parametrize(
    ("name", "parameters", "point", "expected"),
    [
        ("bent2", {"bent2_x": 3}, -1 + 1j, -3 + 1j),
        ("boarders", {}, 1.2 - 0.1j, 1.35 - 0.175j),
        ("boarders", {}, 0.1 + 1.6j, 0.1125 + 1.55j),
        ("cell", {}, -0.25 + 1.5j, 1.75 - 2.5j),
        ("curve", {"curve_xamp": 1, "curve_xlength": 0}, 1 + 1j, 1 + 1j),
        ("disc2", {"disc2_twist": 3 * pi}, 1 + 0j, -1 - pi + 0.5j),
        ("edisc", {}, -1 + 0j, cosh(pi) / 11.57034632),
        ("elliptic", {}, 0.5 + 0j, 1 / 3),
        ("elliptic", {"elliptic_mode": 1}, -(3**0.5) * 1j, 2j / pi * log(3)),
        ("elliptic", {"elliptic_mode": 2}, -(3**0.5) * 1j, -2j / pi * log(3)),
        ("lazysusan", {"lazysusan_space": 1, "lazysusan_spin": 1}, 3 + 4j, 3.6 + 4.8j),
        ("log", {}, Z, cmath.log(Z)),
        ("loonie", {}, Z, Z),
        ("oscilloscope", {}, 2.1j, 2.1j),
        ("splits", {"splits_x": 1, "splits_lshear": 2, "splits_ushear": 4}, -1 + 1j, 2 - 1j),
        ("super_shape", {"super_shape_rnd": 7}, 2 + 0j, 0.25 / 2**0.5),
        ("whorl", {"whorl_inside": 1, "whorl_outside": pi}, 3 + 0j, -3j),
    ],
)
def test_a_variations_other_cases(name, parameters, point, expected):
    assert sent(point, {name: 1}, parameters, drawn=0.25) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("name", PRE)
def test_a_pre_blur_moves_what_the_others_are_given_and_draws_nothing(name):
    blurred = Z - 0.5j
    # One of the others comes before it in the alphabet, and one after.
    found = sent(Z, {"exp": 1, "spherical": 2, name: 0.5}, {})
    assert found == pytest.approx(e**blurred + 2 / blurred.conjugate())
    assert sent(Z, {name: 0.5}, {}) == 0


@pytest.mark.parametrize("name", VARIATION_NAMES)
def test_a_variation_plays_finite_points_without_warnings(name):
    halves = [Transform((0.5, 0, 0, 0.5, x, 0.5 - x), {"linear": 1}) for x in (0, 0.2, 0.5)]
    flame = Flame((*halves, Transform(IDENTITY, {name: 1.0}, PARAMETERS)))
    blocks = list(play(flame, Stream(1, "flame"), 3001))
    points = np.concatenate([block.points for block in blocks])
    colors = np.concatenate([block.colors for block in blocks])
    assert points.shape == (3001, 2) and np.isfinite(points).all()
    assert colors.min() >= 0 and colors.max() <= 1


def test_variations_add_up_before_the_post_transform():
    transform = Transform((1, 2, 3, 4, 5, 6), {"linear": 2, "bent": 1}, post=(0, 1, -1, 0, 1, 0))
    x, y = apply_transform(transform, np.array([1.0]), np.array([-3.0]), Constant(0))
    assert (x[0], y[0]) == (1 + 10, -12)  # From (-3, -4), by way of (-12, -10).
