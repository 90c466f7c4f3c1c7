"""Colours and mixes, against scikit-image and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.color import deltaE_ciede94, rgb2lab

from plotkit.draw.tones.match import paint_strokes
from plotkit.draw.tones.mixing import Inks, choose_best_inks, separate_colors
from plotkit.geometry.color import measure_differences, parse_hex, to_lab
from plotkit.geometry.strokes import Strokes

COLORS = st.tuples(*[st.floats(0, 1)] * 3).map(np.array)
PROCESS = "#00ffff #ff00ff #ffff00 #000000"
GREYS = np.linspace(0, 1, 256)[:, None] * np.ones(3)


def inks(colors, paper="#ffffff", most=0.9):
    rows = np.array([parse_hex(color) for color in colors.split()])
    return Inks(rows, parse_hex(paper), paper == "#000000", np.full(len(rows), most))


@given(COLORS, COLORS)
def test_lab_and_its_differences_are_the_standard_ones(a, b):
    assert to_lab(a) == pytest.approx(rgb2lab(a), abs=0.05)
    apart = np.linalg.norm(measure_differences(to_lab(0.9 * a + 0.1 * b), to_lab(a)))
    assert apart == pytest.approx(deltaE_ciede94(rgb2lab(a), rgb2lab(0.9 * a + 0.1 * b)), abs=1)


def test_inks_overlap_by_chance_and_hide_the_paper():
    half = np.array([0.5, 0.5])
    paper = parse_hex("#cccc99")
    quarters = paper + np.array([0, 1, 1]) + (1, 1, 0) + (0, 1, 0)
    assert inks("#00ffff #ffff00", "#cccc99").mix(half) == pytest.approx(quarters / 4)
    assert inks("#ff0000 #0000ff", "#000000").mix(half) == pytest.approx([0.5, 0, 0.5])


@given(st.tuples(*[st.floats(0.05, 0.8)] * 3).map(np.array))
def test_pure_process_inks_are_the_colours_negative(covers):
    found = separate_colors(1 - covers, inks("#00ffff #ff00ff #ffff00", most=1))
    assert found == pytest.approx(covers, abs=0.04)  # Saving ink takes a little off.


@pytest.mark.parametrize("others", ["", " #ff0000 #008000 #0000ff #808080"])
def test_grey_takes_black_alone_which_is_least_ink(others):
    found = separate_colors(GREYS[60:], inks(PROCESS + others, most=1))
    assert np.delete(found, 3, axis=1).max() < 0.02
    assert found[:, 3] == pytest.approx(1 - GREYS[60:, 0], abs=0.02)


@pytest.mark.parametrize(
    "some",
    [
        inks("#ffa500"),
        inks("#008080 #ffa500 #3b2314", "#fbf8f1"),
        inks("#ffffff", "#000000"),
        inks("#ffffff #202020", "#a08060"),
        inks(PROCESS + " #ff0000 #008000 #0000ff #808080"),
    ],
)
def test_a_ramp_keeps_all_its_tones_in_order_with_no_step(some):
    lightness = rgb2lab(some.mix(separate_colors(GREYS, some)))[:, 0]
    assert np.diff(lightness).min() > -0.1
    assert np.diff(lightness).max() < 1.2
    assert (np.diff(lightness[8::34]) > 0.04 * np.ptp(lightness)).all()


def test_the_order_of_the_inks_does_not_matter():
    colors = np.random.default_rng(1).random((50, 3))
    forward = separate_colors(colors, inks("#008080 #ffa500 #3b2314"))
    assert separate_colors(colors, inks("#3b2314 #ffa500 #008080"))[:, ::-1] == pytest.approx(
        forward, abs=0.01
    )


def test_the_inks_that_a_picture_was_mixed_from_are_chosen():
    case = inks("#ff0000 #f4c20d #008000 #1f3a93 #ff00ff #000000 #00ffff")
    colors = case.take([1, 3]).mix(np.random.default_rng(1).random((900, 2)) * 0.9)
    assert choose_best_inks(colors, case, 2) == [1, 3]
    large = inks(" ".join(f"#{n * 0x2F4B67 % 0x1000000:06x}" for n in range(12)))
    assert len(set(choose_best_inks(colors, large, 3))) == 3


def test_a_ring_inks_its_length_times_its_width():
    angles = np.linspace(0, 2 * np.pi, 200)
    ring = Strokes.of([100 + 80 * np.column_stack([np.cos(angles), np.sin(angles)])])
    assert paint_strokes(ring, 5, (200, 200)).sum() == pytest.approx(2 * np.pi * 80 * 5, rel=0.06)
