"""Flames against closed forms. `benchmarks/flames.py` holds them to flam3's pictures."""

import cmath
from dataclasses import replace
from math import atan2, cos, cosh, exp, pi, sin, sinh, tan

import numpy as np
import pytest

from plotkit.errors import InputError
from plotkit.geometry.flame.engine import apply, camera_frame, play
from plotkit.geometry.flame.model import IDENTITY, Camera, Flame, Transform
from plotkit.geometry.flame.names import PARAMETER_DEFAULTS, VARIATION_NAMES
from plotkit.geometry.flame.variations import VARIATIONS
from plotkit.geometry.randomness import Stream

pytestmark = pytest.mark.filterwarnings("error")

LINEAR = {"linear": 1.0}
GASKET = tuple(
    Transform((0.5, 0, 0, 0.5, x, y), LINEAR, color=color)
    for x, y, color in [(0, 0, 0), (0.5, 0, 1), (0, 0.5, 0)]
)

# Every variation is tried on one point, with a weight of 2.
X, Y, R = 1.2, -0.5, 1.3
Z, THETA, PHI = complex(X, Y), atan2(X, Y), atan2(Y, X)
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
}


class Constant:
    def __init__(self, number):
        self.number = number

    def take(self, count):
        return np.full(count, self.number)


def varied(name, drawn=0.75):
    transform = Transform(AFFINE, {name: 2.0}, PARAMETERS)
    x, y = apply(transform, np.ones(1), np.zeros(1), Constant(drawn))
    return complex(x[0], y[0]) / 2


def samples(flame, count=20_000, seed=1):
    blocks = list(play(flame, Stream(seed, "flame"), count))
    points = np.concatenate([block.points for block in blocks])
    return points, np.concatenate([block.colors for block in blocks]), blocks


def in_gasket(points):
    """Within 1/256 of it: there, no binary digit is set in both coordinates."""
    x, y = np.floor(points * 256).astype(int).T
    return (x & y == 0) & (np.minimum(x, y) >= 0) & (np.maximum(x, y) < 256)


def test_every_name_has_a_formula_and_a_closed_form():
    assert set(VARIATIONS) == set(VARIATION_NAMES) == {*CLOSED_FORMS, "arch", "rays"}
    assert set(PARAMETERS) == set(PARAMETER_DEFAULTS)


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_a_variation_has_its_closed_form(name):
    assert varied(name) == pytest.approx(CLOSED_FORMS[name], abs=1e-7)


def test_arch_and_rays_scale_their_angle_by_their_weight():
    assert varied("arch", drawn=1 / 8) == pytest.approx(complex(0.5**0.5, 0.5**0.5))
    assert varied("rays", drawn=1 / 8) == pytest.approx(complex(cos(X), sin(Y)) * 2 / R**2)


@pytest.mark.parametrize("name", VARIATION_NAMES)
def test_a_variation_plays_finite_points_without_warnings(name):
    bent = Transform(IDENTITY, {name: 1.0}, PARAMETERS)
    points, colors, _ = samples(Flame((*GASKET, bent)), 3001)
    assert points.shape == (3001, 2) and np.isfinite(points).all()
    assert colors.min() >= 0 and colors.max() <= 1


def test_variations_add_up_before_the_post_transform():
    transform = Transform((1, 2, 3, 4, 5, 6), {"linear": 2, "bent": 1}, post=(0, 1, -1, 0, 1, 0))
    x, y = apply(transform, np.array([1.0]), np.array([-3.0]), Constant(0))
    assert (x[0], y[0]) == (1 + 10, -12)  # From (-3, -4), by way of (-12, -10).


def test_points_lie_on_the_attractor_by_their_weights():
    points, _, _ = samples(Flame((replace(GASKET[0], weight=2), *GASKET[1:])))
    assert in_gasket(points).mean() > 0.995
    assert (points >= 0.5).mean(axis=0) == pytest.approx([0.25, 0.25], abs=0.015)


@pytest.mark.parametrize("count", [100, 30_000])
def test_a_short_game_favours_no_transform(count):
    points, _, _ = samples(Flame(GASKET), count)
    assert (points >= 0.5).mean(axis=0) == pytest.approx([1 / 3, 1 / 3], abs=count**-0.5 * 1.5)


def test_the_seed_alone_decides():
    first, second = ({"julia": 0.5, "blur": 0.1}, {"blur": 0.1, "julia": 0.5})
    one, other = (Flame((*GASKET, Transform(IDENTITY, each))) for each in (first, second))
    assert np.array_equal(samples(one)[0], samples(other)[0])
    assert not np.array_equal(samples(one)[0], samples(one, seed=2)[0])


def test_a_long_game_comes_in_blocks():
    points, _, blocks = samples(Flame(GASKET), 400_001)
    assert len(points) == 400_001
    assert max(len(block.points) for block in blocks) <= 2**17


def test_colour_follows_the_transforms_taken():
    points, colors, _ = samples(Flame(GASKET))
    assert colors == pytest.approx(points[:, 0], abs=1e-6)  # Both move halfway to 0 or 1.


def test_a_final_transform_is_not_fed_back():
    final = Transform((1, 0, 0, 1, 10, 0), LINEAR, color=1, color_speed=1)
    points, colors, _ = samples(Flame(GASKET, final))
    assert in_gasket(points - (10, 0)).mean() > 0.995
    assert (colors == 1).all()


def test_a_final_transforms_opacity_is_the_share_that_it_moves():
    final = Transform((1, 0, 0, 1, 10, 0), LINEAR, opacity=0.3)
    assert (samples(Flame(GASKET, final))[0][:, 0] > 5).mean() == pytest.approx(0.3, abs=0.02)


def test_half_the_opacity_is_a_tenth_of_the_ink():
    points, _, (block,) = samples(Flame((GASKET[0], replace(GASKET[1], opacity=0.5), GASKET[2])))
    assert block.opacities[points[:, 0] > 0.501] == pytest.approx(0.1)
    assert block.opacities[points[:, 0] < 0.499] == pytest.approx(1)
    assert samples(Flame(GASKET))[2][0].opacities is None


def test_chaos_weights_forbid_a_sequence():
    points, _, _ = samples(Flame((GASKET[0], replace(GASKET[1], chaos=(1, 1, 0)), GASKET[2])))
    x, y = points.T
    assert not ((x > 0.251) & (y > 0.501)).any()  # The second, and then the third.
    assert ((x > 0.501) & (y > 0.251)).any()


@pytest.mark.parametrize(
    ("symmetry", "places"),
    [
        (1, [2 + 1j]),
        (2, [2 + 1j, -2 - 1j]),
        (-1, [2 + 1j, -2 + 1j]),
        (-2, [2 + 1j, -2 + 1j, 2 - 1j, -2 - 1j]),
        (4, [2 + 1j, -1 + 2j, -2 - 1j, 1 - 2j]),
    ],
)
def test_symmetry_turns_and_mirrors(symmetry, places):
    spot = Transform((0, 0, 0, 0, 2, 1), LINEAR, color=0.25, color_speed=1)
    points, colors, _ = samples(Flame((spot,), symmetry=symmetry), 300_000)
    assert set(points.round(6) @ (1, 1j)) == set(places)
    assert (colors == 0.25).all()


def test_the_camera_turns_clockwise_about_its_centre():
    flame = Flame((Transform((0, 0, 0, 0, 3, 1), LINEAR),), camera=Camera((2, 1), 4, 2, 90))
    assert samples(flame, 1)[0][0] == pytest.approx([2, 2])
    assert camera_frame(flame) == (0, 0, 4, 2)
    assert camera_frame(Flame(GASKET)) is None


@pytest.mark.parametrize(
    "fatal",
    [Transform((0, 0, 0, 0, 1e12, 0), LINEAR), Transform((0,) * 6, {"diamond": 1.0})],
    ids=["far", "nan"],
)
def test_escaped_walkers_settle_again_before_they_count(fatal):
    points, _, _ = samples(Flame((*GASKET, replace(fatal, weight=0.1))))
    assert len(points) == 20_000 and in_gasket(points).mean() > 0.995


@pytest.mark.parametrize(
    ("flame", "cause"),
    [
        (Flame((Transform((2, 0, 0, 2, 1, 0), LINEAR),)), "infinity"),
        (Flame(GASKET, Transform((0,) * 6, {"diamond": 1.0})), "infinity"),
        (Flame((replace(GASKET[0], weight=0),)), "weight more than zero"),
        (Flame((replace(GASKET[0], weight=0),), symmetry=3), "weight more than zero"),
        (Flame((GASKET[0], replace(GASKET[1], chaos=(0, 0)))), "follow transform 2"),
    ],
)
def test_a_flame_that_cannot_be_played_is_refused_at_once(flame, cause):
    with pytest.raises(InputError, match=cause):
        next(play(flame, Stream(1, "flame"), 10**9))
