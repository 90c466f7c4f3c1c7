"""`rectangle` and `picture`: one line over any proportions, with joins like the pattern's own."""

import numpy as np
import pytest
import shapely
from helpers import drawn, extent, svg_layers
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image


def sides(stroke):
    return np.linalg.norm(np.diff(stroke, axis=0), axis=1)


@settings(max_examples=40)
@given(st.floats(8, 180), st.floats(8, 260), st.integers(0, 11), st.sampled_from([None, "noise"]))
def test_any_box_gets_one_line_that_never_crosses(width, height, iteration, tone):
    curve = {"shape": "rectangle", "iterations": iteration, "tone": tone}
    ((stroke,),) = drawn({"curve": curve, "place": {"width": width, "height": height}})
    assert shapely.LineString(stroke).is_simple
    assert len(stroke) == 2 or (stroke[0] == stroke[-1]).all()
    assert shapely.box(15, 15, 15 + width, 15 + height).contains_properly(
        shapely.LineString(stroke)
    )


@pytest.mark.parametrize("iteration", [11, 12])
def test_it_fills_the_whole_box_evenly(iteration):
    ((stroke,),) = drawn({"curve": {"shape": "rectangle", "iterations": iteration}})
    assert extent([stroke]) == pytest.approx((15, 15, 195, 282), abs=2)
    assert sides(stroke).max() < 1.45 * np.percentile(sides(stroke), 90)


def test_a_picture_is_drawn_in_its_own_shape_without_seams(run):
    Image.new("L", (190, 128)).save("black.png")
    run("curve", "--image", "black.png", "-n", 12)
    ((stroke,),) = svg_layers("curve.svg")
    assert np.ptp(stroke, axis=0) == pytest.approx((180, 180 * 128 / 190), abs=3)
    # The bulb curve has sides of two lengths, one √2 times the other.
    assert sides(stroke).max() / sides(stroke).min() == pytest.approx(2**0.5, rel=0.03)
    ((stored,),) = drawn({"curve": {"image": "black.png", "iterations": 12}}, version=1)
    assert extent([stored]) == pytest.approx(extent([stroke]), abs=0.002)
    assert len(stored) == len(stroke)
