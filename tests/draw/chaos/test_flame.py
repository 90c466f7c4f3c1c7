"""Flames against closed forms. `benchmarks/flames.py` holds them to flam3's pictures."""

from dataclasses import replace

import numpy as np
import pytest

from plotkit.draw.chaos.flames import find_camera_frame, play
from plotkit.errors import InputError
from plotkit.formats.flame.model import IDENTITY, Camera, Flame, Transform
from plotkit.geometry.randomness import Stream

pytestmark = pytest.mark.filterwarnings("error")

LINEAR = {"linear": 1.0}
GASKET = tuple(
    Transform((0.5, 0, 0, 0.5, x, y), LINEAR, color=color)
    for x, y, color in [(0, 0, 0), (0.5, 0, 1), (0, 0.5, 0)]
)


def samples(flame, count=20_000, seed=1):
    blocks = list(play(flame, Stream(seed, "flame"), count))
    points = np.concatenate([block.points for block in blocks])
    return points, np.concatenate([block.colors for block in blocks]), blocks


def in_gasket(points):
    """Within 1/256 of it: there, no binary digit is set in both coordinates."""
    x, y = np.floor(points * 256).astype(int).T
    return (x & y == 0) & (np.minimum(x, y) >= 0) & (np.maximum(x, y) < 256)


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
    assert find_camera_frame(flame) == (0, 0, 4, 2)
    assert find_camera_frame(Flame(GASKET)) is None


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
