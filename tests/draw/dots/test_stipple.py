"""The stippler, judged by where its dots fall and by rendering them."""

import io
import math

import numpy as np
import pytest
import shapely
from helpers import drawn, svg_layers
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy.spatial import KDTree

import plotkit
from plotkit.draw.dots.spreading import spread_dots
from plotkit.geometry.randomness import Stream

SIDE = 60
SHEET = {
    "page": {"size": f"{SIDE}x{SIDE}", "margin": 0},
    "optimize": {"fuse": False, "effort": "off"},
}


def dots(keys, **layer):
    (taps,) = drawn({"stipple": keys, **layer}, **SHEET)
    return np.mean(taps, axis=1)


def picture(darkness):
    Image.fromarray((255 - 255 * np.asarray(darkness)).round().astype(np.uint8)).save("in.png")
    return "in.png"


def inked(keys):
    sheet = SHEET | {"output": {"png": {"dpi": 762}}, "layers": [{"stipple": keys}]}
    png = plotkit.render(sheet).save("a.png")[0].read_bytes()
    return 1 - np.asarray(Image.open(io.BytesIO(png)).convert("L")) / 255


@settings(max_examples=25)
@given(st.integers(1, 400), st.integers(1, 40), st.integers(1, 40), st.integers(0, 999))
def test_exactly_so_many_and_none_on_bare_paper(count, rows, columns, seed):
    density = np.random.default_rng(seed).random((rows, columns)) ** 3
    density[density < min(0.3, density.max())] = 0
    found = spread_dots(density, count, Stream(seed, "dots"))
    assert found.shape == (count, 2)
    assert (density[found[:, 1].astype(int), found[:, 0].astype(int)] > 0).all()


@pytest.mark.parametrize("count", [4096, 5000])
def test_flat_grey_is_even_with_no_clumps_holes_or_lattice(here, count):
    found = dots({"image": picture(np.full((8, 8), 0.5)), "points": count})
    honeycomb = math.sqrt(2 * SIDE**2 / count / math.sqrt(3))
    tree = KDTree(found)
    nearest = tree.query(found, k=2)[0][:, 1] / honeycomb
    assert len(found) == count
    assert nearest.mean() > 0.86
    assert nearest.min() > 0.65
    assert tree.query(np.mgrid[2:58:0.1, 2:58:0.1].reshape(2, -1).T)[0].max() < honeycomb
    # A lattice has a peak of the dots' count in its spectrum, and noise one of about 12.
    counts = np.histogram2d(*found.T, bins=512, range=[(0, SIDE)] * 2)[0]
    assert (np.abs(np.fft.rfft2(counts - counts.mean())) ** 2).max() / count < 60


def test_each_dot_has_an_equal_share_of_the_ink(here):
    steps = picture(np.tile(np.repeat([0, 0.2, 0.4, 0.8], 100), (400, 1)))
    found = dots({"image": steps, "points": 7000, "stretch": False})
    assert np.histogram(found[:, 0], [0, 14.9, 30, 45, 60])[0] == pytest.approx(
        [0, 1000, 2000, 4000], rel=0.02
    )


def test_overlap_in_the_shadows_is_allowed_for(here):
    steps = picture(np.tile(np.repeat([0.25, 0.5, 0.75, 1], 100), (400, 1)))
    ink = inked({"image": steps, "points": 28_000, "stretch": False})
    covers = ink.reshape(len(ink), 4, -1)[20:-20, :, 20:-20].mean(axis=(0, 2))
    assert covers[3] > 0.85
    assert covers / covers[3] == pytest.approx([0.25, 0.5, 0.75, 1], abs=0.04)


def test_few_dots_are_stretched_and_too_few_get_advice_that_works(here):
    ramp = {"image": picture(np.tile(np.linspace(0, 1, 300), (300, 1)))}
    darkest = [
        (dots(ramp | {"points": 4000, "stretch": x})[:, 0] > 48).sum() for x in (True, False)
    ]
    assert darkest[0] > 1.15 * darkest[1]
    (warning,) = plotkit.render(SHEET | {"layers": [{"stipple": ramp | {"points": 500}}]}).warnings
    advised = int(warning.partition("about ")[2].split()[0].replace(",", ""))
    assert inked(ramp | {"points": advised})[:, -60:].mean() == pytest.approx(0.48, abs=0.06)
    assert len(dots(ramp)) == advised


def test_a_marks_size_follows_the_tone():
    mark = {"shape": "circle", "size": 3, "smallest": 0.6}
    (rings,) = drawn({"stipple": {"tone": "linear", "points": 400, "mark": mark}}, **SHEET)
    heights, sizes = np.array([(ring[:, 1].mean(), np.ptp(ring[:, 1]) + 0.3) for ring in rings]).T
    assert len(rings) == 400
    assert sizes**2 == pytest.approx(0.36 + 8.64 * heights / SIDE, abs=0.5)


@pytest.mark.parametrize("keep", ["inside", "outside"])
def test_a_clip_gets_all_the_dots(keep):
    ring = shapely.Point(30, 30).buffer(30).difference(shapely.Point(30, 30).buffer(15))
    found = dots({"points": 900}, clip={"polygon": ring, "keep": keep}, place={"rotate": 90})
    assert len(found) == 900
    assert (shapely.contains_xy(ring, found) == (keep == "inside")).all()


def test_shapes_fills_and_separations(here):
    disc = dots({"shape": "circle", "points": 500})
    assert 28.5 < np.linalg.norm(disc - 30, axis=1).max() < 30
    (outline,) = drawn({"text": {"lines": "O", "font": "sans"}}, **SHEET)
    letter = shapely.build_area(shapely.MultiLineString(outline))
    assert shapely.contains_xy(letter, dots({"fill": {"text": "O"}, "points": 500})).all()
    halves = Image.new("RGB", (100, 100), "cyan")
    halves.paste("yellow", (50, 0, 100, 100))
    halves.save("in.png")
    cyan, yellow = drawn(
        {"stipple": {"image": "in.png", "separate": "cmy", "points": 600}}, **SHEET
    )
    assert len(cyan) + len(yellow) == 600
    assert np.concatenate(cyan)[:, 0].max() < 30.5
    assert np.concatenate(yellow)[:, 0].min() > 29.5


def test_the_command_and_its_refusals(run):
    assert run("stipple", picture(np.eye(9)), "-n", 300, "--no-fuse").code == 0
    assert len(svg_layers("stipple.svg")[0]) == 300
    run("stipple", picture(np.zeros((9, 9))), "-n", 300).refused("blank")
    run("stipple").refused("nothing to stipple")
    run("stipple", "in.png", "-n", "3m").refused("2,000,000")
    run("stipple", "nowhere.jpg").refused("does not exist")
    run("stipple", "in.png", "--mark-smallest", 5).refused("larger than the mark's")
