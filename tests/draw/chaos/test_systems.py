"""Shaded games, icons, flames, and the systems that a seed invents."""

import cmath

import numpy as np
import pytest
import shapely
from helpers import drawn, few, groups
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from scipy.stats import spearmanr

import plotkit
from plotkit.draw.chaos.icons import jump

SHEET = {"page": {"size": "100x100", "margin": 0}, "optimize": {"fuse": False, "effort": "off"}}
VEILS = {"coefficients": [-2.7, 5, 1.5, 1, 0], "symmetry": 6}
GASKET = """<flame name="gasket" size="100 100" center="0.5 0.5" scale="100">
<xform weight="1" color="0" color_speed="1" linear="1" coefs="0.5 0 0 0.5 0 0"/>
<xform weight="1" color="0.5" color_speed="1" linear="1" coefs="0.5 0 0 0.5 0.5 0"/>
<xform weight="1" color="1" color_speed="1" linear="1" coefs="0.5 0 0 0.5 0 0.5"/></flame>"""


def dots(game, **sheet):
    return [np.mean(taps, axis=1) for taps in drawn(game, **SHEET | sheet)]


def cells(points, bins=12):
    return np.histogram2d(*points.T, bins=bins, range=[(0, 100)] * 2)[0].ravel()


@given(st.lists(st.floats(-3, 3), min_size=5, max_size=5), st.integers(2, 9), st.floats(0, 7))
def test_an_icon_jumps_by_the_published_formula(coefficients, n, angle):
    lam, alpha, beta, gamma, omega = coefficients
    z = cmath.rect(0.9, angle)
    wanted = (lam + alpha * abs(z) ** 2 + beta * (z**n).real + 1j * omega) * z
    wanted += gamma * z.conjugate() ** (n - 1)
    assert complex(*jump(coefficients, n, z.real, z.imag)) == pytest.approx(wanted, abs=1e-9)


def test_shading_keeps_a_games_density_and_spreads_its_dots():
    game = {"shape": "square", "weights": [1, 2, 3, 2]}
    (raw,) = dots({"chaos": game | {"points": 4000}})
    (even,) = dots({"chaos": game | {"points": 4000, "shade": True, "compression": 0}})
    (flat,) = dots({"chaos": game | {"points": 4000, "shade": True, "compression": 0.9}})
    assert len(even) == 4000
    assert cells(even, 2) == pytest.approx([500, 1000, 1000, 1500], rel=0.06)
    assert np.ptp(cells(flat, 2)) < np.ptp(cells(even, 2)) / 2
    nearest = [KDTree(found).query(found, k=2)[0][:, 1].mean() for found in (raw, even)]
    assert nearest[1] > 1.5 * nearest[0]


def test_a_game_along_one_line_can_be_shaded():
    (found,) = dots({"chaos": {"vertices": [[0, 0], [1, 0]], "points": 50, "shade": True}})
    assert np.histogram(found[:, 0], 5, (0, 100))[0] == pytest.approx(10, abs=1)
    assert found[:, 1] == pytest.approx(50, abs=0.05)


def test_a_shaded_game_keeps_its_pens_by_vertex():
    pens = {"a": "red", "b": "green", "c": "blue"}
    game = {"chaos": {"points": 900, "shade": True}, "pen": list(pens)}
    top, right, left = dots(game, pens=pens)
    assert top[:, 1].max() < 50.5 < right[:, 0].mean()
    assert left[:, 0].max() < 50.5


def test_an_icon_is_symmetric_shaded_or_not():
    (shaded,) = dots({"chaos": VEILS | {"points": 6000}})
    (raw,) = dots({"chaos": VEILS | {"points": 6000, "shade": False}})
    assert (len(shaded), len(raw)) == (6000, 6000)
    turned = ((shaded - 50) @ (1, 1j) * cmath.rect(1, cmath.tau / 6)).view(float).reshape(
        -1, 2
    ) + 50
    assert np.corrcoef(cells(shaded), cells(turned))[0, 1] > 0.97
    assert np.corrcoef(cells(shaded), cells(raw))[0, 1] > 0.9


def test_a_flame_file_is_framed_by_its_camera_and_shared_by_colour(run, here):
    (here / "pack.flame").write_text(
        f"<flames>{GASKET.replace('linear', 'wobble')}{GASKET}</flames>"
    )
    pens = {"a": "red", "b": "green", "c": "blue"}
    layer = {"chaos": {"flame": "pack.flame:2", "points": 900}, "pen": list(pens)}
    middles = [found.mean(axis=0) for found in dots(layer, pens=pens)]
    assert np.array(middles) * 6 / 100 == pytest.approx(np.array([(1, 1), (4, 1), (1, 4)]), abs=0.1)
    run("chaos", "--flame", "pack.flame:1").refused("wobble")
    run("render", "pack.flame").refused("chaos --flame")


@pytest.mark.parametrize(("shape", "key"), few([("icon", "coefficients"), ("flame", "transforms")]))
def test_an_invented_system_is_recorded_to_keep_and_adjust(run, here, shape, key):
    run("chaos", shape, "-n", 1500, "--seed", 5, "--color", "red,blue", "-o", "a.svg")
    assert len(groups("a.svg")) == 2
    assert run("render", "a.svg", "-o", "b.svg").code == 0
    assert (here / "a.svg").read_bytes() == (here / "b.svg").read_bytes()

    kept = plotkit.render("a.svg").recipe.layers[0].chaos.model_dump(mode="json")
    assert kept[key]
    fresh = {"chaos": {"shape": shape, "points": 1500}}
    first, again, other = (
        cells(dots(layer, seed=seed)[0])
        for layer, seed in ((fresh, 5), ({"chaos": kept}, 6), (fresh, 6))
    )
    assert spearmanr(first, again)[0] > 0.93 > spearmanr(first, other)[0]
    change = "transforms.0.weight=0.3" if shape == "flame" else "compression=0.5"
    assert run("render", "a.svg", "--set", f"layers.0.chaos.{change}", "-o", "b.svg").code == 0
    assert (here / "a.svg").read_bytes() != (here / "b.svg").read_bytes()


def test_a_given_symmetry_is_kept_and_the_function_plays_the_new_games():
    plot = plotkit.render({"layers": [{"chaos": {"shape": "icon", "symmetry": 7, "points": 99}}]})
    assert plot.recipe.layers[0].chaos.symmetry == 7
    assert plotkit.Recipe(layers=[{"chaos": "flame"}]).layers[0].chaos.points == 40_000
    for shape in ("icon", "flame"):
        found = plotkit.chaos_game(shape, 500, seed=2)
        assert found.shape == (500, 2)
        assert 0 <= found.min() < found.max() <= 1


def test_a_games_density_is_a_tone_for_a_curve(here):
    ((line,),) = drawn({"curve": {"tone": {"chaos": VEILS}, "iterations": 14}}, **SHEET)
    (stippled,) = dots({"chaos": VEILS | {"points": 6000}})
    line = shapely.get_coordinates(shapely.LineString(line).segmentize(0.2))
    assert np.corrcoef(cells(line), cells(stippled))[0, 1] > 0.85
    plot = plotkit.render({"layers": [{"curve": {"tone": "icon", "iterations": 9}}]})
    assert len(plot.recipe.layers[0].curve.tone.chaos.coefficients) == 5


def test_a_game_is_engraved_alike_as_a_layer_and_as_a_tone():
    def ink(layer):
        (strokes,) = drawn(layer, **SHEET | {"page": {"size": "50x50", "margin": 0}})
        return cells(2 * shapely.get_coordinates(shapely.MultiLineString(strokes).segmentize(0.1)))

    as_layer = ink({"chaos": VEILS | {"engrave": True}})
    as_tone = ink({"engrave": {"tone": {"chaos": VEILS}}})
    assert np.corrcoef(as_layer, as_tone)[0, 1] > 0.9
    assert as_tone.sum() == pytest.approx(as_layer.sum(), rel=0.1)


@pytest.mark.parametrize("keys", [{"shade": True}, {"join": True}])
def test_a_clip_that_leaves_nothing_of_a_game_is_refused(keys):
    layer = {"chaos": keys, "clip": {"polygon": shapely.box(0, 0, 5, 5), "keep": "outside"}}
    with pytest.raises(plotkit.InputError, match="leaves nothing of the game"):
        plotkit.render({"page": {"size": "40x40", "margin": 0}, "layers": [layer]})


@pytest.mark.parametrize(
    ("game", "words"),
    [
        ({"coefficients": [4, 1, 0, 1, 0, 5]}, "infinity"),
        ({"coefficients": [0.5, -1, 0, 0.1, 0, 5]}, "only a few points"),
        ({"coefficients": [-2.7, 5, 1.5, 1, 0]}, "symmetry"),
        ({"shape": "icon", "symmetry": 99}, "3 to 24"),
        ({"shape": "icon", "ratio": 0.6}, "does not apply"),
        ({"shape": "fern", "symmetry": 3}, "icon or a flame"),
        ({"shape": "icon", "flame": "a.flame"}, "Keep one"),
        ({"shape": "icon", "shade": True, "spacing": 1}, "spreads the dots"),
        ({"shape": "icon", "points": "3m"}, "2,000,000"),
        ({"transforms": [{"weight": 0}]}, "weight"),
        ({"transforms": [{"affine": [3, 0, 0, 3, 1, 0]}]}, "infinity"),
        ({"transforms": [{"affine": [0.5, 0, 0, 0.5, 1, 0]}]}, "only a few points"),
        ({"transforms": [{"variations": "blur", "opacity": 0}]}, "`opacity` is above 0"),
        ({"transforms": [{"variations": "swril"}]}, "Did you mean 'swirl'"),
        ({"mark": {"shape": "circle", "smallest": 0.5}}, "--shade"),
    ],
)
def test_bad_systems_are_refused(game, words):
    with pytest.raises(plotkit.InputError, match=words):
        plotkit.render({"layers": [{"chaos": game}]})


@pytest.mark.parametrize(
    "typed", ["-2.7,5,1.5,1,0,6", "-2.7, 5, 1.5, 1, 0, 6", "-2,7 5 1,5 1 0 6", "[-2.7,5,1.5,1,0,6]"]
)
def test_coefficients_are_read_as_people_type_them(run, here, typed):
    assert run("chaos", "--coefficients", typed, "-n", "9", "--no-shade", "-o", "a.svg").code == 0
    assert plotkit.render("a.svg").recipe.layers[0].chaos.coefficients == (-2.7, 5, 1.5, 1, 0, 6)


def test_a_flame_file_given_as_a_picture_is_named(run, here):
    (here / "a.flame").write_text(GASKET)
    run("stipple", "a.flame").refused("plotkit chaos --flame a.flame")
