import numpy as np
import pytest
from helpers import drawn, extent, svg_layers
from scipy.spatial import KDTree

import plotkit
from plotkit.draw.chaos.systems import SYSTEMS, build_game
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.region import SYSTEM_NAMES

AS_PLAYED = {"page": {"size": "100x100", "margin": 0}, "optimize": {"effort": "off", "fuse": False}}
CORNERS = np.array([(0, 0), (100, 0), (100, 100), (0, 100)])
FILE = (
    "; a collection\r\ncomment { 1 2 }\r\n"
    "Solid (3D) {\r\n 1 2 3 4 5 6 7 8 9 10 11 12 1\r\n}\r\n"
    "bad { .5 0 0 .5 0 0 -1 }\r\nwild { 2 0 0 2 0 0 1  2 0 0 2 1 1 1 }\r\nshort { 1 2 3 }\r\n"
    "Fern { ; {braces} in a comment\r\n"
    " 0,0,0,.16,0,0,1\r\n .85 .04 -.04\r\n .85 0 1.6 85 ; the main map\r\n"
    "\t.2, -.26, .23, .22, 0, 1.6, 7\r\n -.15 .28 .26 .24 0 4.4e-1 7}\r\n\x1a"
)


def dots(**chaos):
    return np.mean(drawn({"chaos": {"points": 3000} | chaos}, **AS_PLAYED)[0], axis=1)


def corners_picked(**chaos):
    played = dots(shape="square", **chaos)
    return KDTree(CORNERS).query(2 * played[1:] - played[:-1])[1]


@pytest.mark.parametrize("sides", range(3, 14))
def test_the_default_ratio_is_the_n_flakes(sides):
    scale = 1 / (2 * (1 + sum(np.cos(2 * np.pi * k / sides) for k in range(1, sides // 4 + 1))))
    assert build_game(Chaos(shape=sides)).maps[0, 0] == pytest.approx(scale)


def test_vicsek_keeps_corners_and_centre():
    points = plotkit.chaos_game("vicsek", 3000)
    for level in range(5):
        assert (np.floor(points * 3**level % 1 * 3).sum(axis=1) % 2 == 0).all()


def test_weights():
    share = np.bincount(corners_picked(weights="6,3,1,0"), minlength=4) / 3000
    assert share == pytest.approx([0.6, 0.3, 0.1, 0], abs=0.03)


def test_rotation_turns_clockwise_about_the_vertex():
    game = build_game(Chaos(shape="square", rotation=90))
    a, b, c, d, e, f = game.maps[0]
    assert (a + e, c + f, b, d) == pytest.approx((0, 0.5, -0.5, 0))
    points = dots(shape="square", rotation=90)
    assert len(points) == 3000


def test_forbidden_offsets():
    assert set(np.diff(corners_picked(forbid=[0, -1])) % 4) == {1, 2}
    steps = np.diff(corners_picked(forbid_after_repeat=[1, -1])) % 4
    assert set(steps[1:][steps[:-1] == 0]) == {0, 2}
    assert set(steps) == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("chaos", "words"),
    [
        ({"forbid": [0, 1, 2]}, "no move"),
        ({"forbid_after_repeat": "0..2"}, "no move"),
        ({"forbid": [0], "weights": [1, 0, 0]}, "no move"),
        ({"weights": [1, 2]}, "3 vertices"),
        ({"shape": "fern", "ratio": 0.5}, "Remove"),
        ({"maps": [[1.1, 0, 0, 0.5, 1, 0]]}, "diverges"),
        ({"maps": [[1, 0, 0, 1, 1, 0], [1, 0, 0, 1, 0, 1]]}, "diverges"),
        ({"maps": [[0.5, 0, 0, 0.5, 0, 0]]}, "single point"),
    ],
)
def test_impossible_games_are_refused(chaos, words):
    with pytest.raises(plotkit.InputError, match=words):
        dots(**chaos)


def test_affine_frames_are_the_known_bounds():
    assert tuple(SYSTEMS) == SYSTEM_NAMES
    assert build_game(Chaos(shape="fern")).frame == pytest.approx(
        (-2.182, -9.9983, 2.6558, 0), abs=1e-3
    )
    assert build_game(Chaos(shape="dragon")).frame == pytest.approx(
        (-1 / 3, -2 / 3, 7 / 6, 1 / 3), abs=1e-6
    )


@pytest.mark.parametrize("name", SYSTEMS)
def test_presets_fill_their_frame_and_stay_in_it(name):
    points = plotkit.chaos_game(name, 50_000, seed=9)
    assert points.min() > -1e-6
    assert 0.93 < points.max() < 1 + 1e-6


def test_a_fractint_file(here):
    (here / "f.ifs").write_bytes(FILE.encode())
    assert dots(ifs="f.ifs:fern") == pytest.approx(dots(shape="fern"), abs=2e-3)
    refusals = {
        "f.ifs:solid": r"f\.ifs:3.*3D",
        "f.ifs:bad": r"f\.ifs:6.*negative",
        "f.ifs:wild": "diverges",
        "f.ifs:short": "3 numbers",
        "f.ifs:fren": "Did you mean 'Fern'",
    }
    for reference, words in refusals.items():
        with pytest.raises(plotkit.InputError, match=words):
            dots(ifs=reference)


@pytest.mark.parametrize("lookback", [0, 1, 2])
def test_pens_colour_the_copies(lookback):
    pens = dict(zip("abcd", ["red", "blue", "green", "gold"], strict=True))
    layer = {"pen": list(pens), "chaos": {"shape": "square", "points": 800, "lookback": lookback}}
    layers = drawn(layer, pens=pens, **AS_PLAYED)
    assert sum(map(len, layers)) == 800
    for corner, taps in zip(CORNERS, layers, strict=True):
        within = np.mean(taps, axis=1) * 2**lookback % 100
        assert np.quantile(np.abs(within - corner), 0.99) <= 50.01
        assert extent(taps)[2] - extent(taps)[0] > 100 - 50 / 2**lookback - 5


def test_spacing():
    spaced = dots(points=500, spacing=1.5)
    assert len(spaced) == 500
    assert KDTree(spaced).query(spaced, k=2)[0][:, 1].min() >= 1.5


def test_spacing_draws_as_many_dots_as_fit_and_counts_them(run):
    result = run("chaos", "-n", 500, "--spacing", 30, "-o", "few.svg")
    (taps,) = svg_layers("few.svg")
    assert 10 < len(taps) < 500
    assert f"{len(taps)} dots fit 30 mm apart" in result.out + result.err
