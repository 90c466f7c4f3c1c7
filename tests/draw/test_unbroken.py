"""`unbroken`: a curve turns back where it would be cut."""

import numpy as np
import pytest
import shapely
from helpers import drawn
from hypothesis import given, settings
from hypothesis import strategies as st

import plotkit

PAGE = {"size": "100x100", "margin": 10}
GROUND = {"curve": 11, "unbroken": True}


def closed_line(strokes):
    assert all((stroke[0] == stroke[-1]).all() for stroke in strokes)
    line = shapely.MultiLineString(strokes)
    assert line.is_simple
    return line


@settings(max_examples=25)
@given(
    st.sampled_from(["square", "circle", "triangle", "rectangle"]),
    st.integers(8, 11),
    st.sampled_from([0, 1]),
    st.floats(-5, 50),
    st.floats(0, 3),
)
def test_it_stays_closed_and_keeps_the_gap(shape, iteration, rounding, x, gap):
    ground = {"curve": {"shape": shape, "iterations": iteration, "round": rounding}}
    words = {"text": "Wax 8", "knockout": gap, "place": {"x": x, "width": 35, "rotate": 20}}
    below, above = drawn(ground | {"unbroken": True}, words, page=PAGE)
    assert closed_line(below).distance(shapely.MultiLineString(above)) >= gap + 0.3 - 0.002
    assert shapely.length(list(map(shapely.LineString, below))).min() > 0.6


@pytest.mark.parametrize(("keep", "pieces"), [("inside", 1), ("outside", 2)])
def test_a_clip_leaves_a_stroke_for_each_piece(keep, pieces):
    ring = shapely.Point(50, 50).buffer(30).difference(shapely.Point(50, 50).buffer(15))
    clip = {"polygon": ring, "keep": keep, "place": {"x": 10, "y": 10, "width": 60, "height": 60}}
    (strokes,) = drawn(GROUND | {"clip": clip}, page=PAGE)
    line = closed_line(strokes)
    assert len(strokes) == pieces
    assert ring.covers(line) if keep == "inside" else ring.disjoint(line)
    edge = shapely.points(shapely.get_coordinates(ring.boundary.segmentize(0.2)))
    assert np.mean(shapely.distance(edge, line) < 0.22) > 0.9


def test_away_from_the_cut_it_is_the_same_curve_with_no_border():
    bar = {
        "shape": "rectangle",
        "keep": "outside",
        "place": {"x": 60, "y": -9, "width": 5, "height": 99},
    }
    (strokes,), (plain,) = drawn(GROUND | {"clip": bar}, page=PAGE), drawn({"curve": 11}, page=PAGE)
    left = shapely.box(0, 0, 55, 100)
    assert len(strokes) == 2
    parts = (shapely.MultiLineString(lines).intersection(left) for lines in (strokes, plain))
    assert shapely.hausdorff_distance(*parts) < 0.002


def test_a_fill_turns_back_too_and_an_unbroken_layer_clears_by_its_final_ink():
    middle = {"curve": {"fill": "circle", "iterations": 6}, "unbroken": True, "knockout": 1}
    top = {"text": "I", "knockout": 1, "place": {"y": 20, "height": 40}}
    layers = drawn({"curve": 11}, middle, top, page=PAGE)
    ground, lace, letter = map(shapely.MultiLineString, layers)
    assert len(closed_line(layers[1]).geoms) == 1
    assert min(ground.distance(lace), lace.distance(letter)) > 1.27


def test_with_nothing_to_cut_it_changes_nothing():
    assert np.array_equal(drawn(GROUND)[0][0], drawn({"curve": 11})[0][0])


@pytest.mark.parametrize("layer", [{"chaos": {}}, {"curve": 3, "vpype": "multipass"}])
def test_it_needs_a_true_curve(layer):
    with pytest.raises(plotkit.InputError, match="curve"):
        drawn(layer | {"unbroken": True})
