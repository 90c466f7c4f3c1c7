"""Bold lines and woven stacks, held to Shapely's buffer of the line and to real broad pens."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, few, layers_of
from hypothesis import given
from hypothesis import strategies as st

import plotkit
from plotkit.geometry.offsets import thicken_strokes
from plotkit.geometry.strokes import Strokes

PEN = 0.3
STACK = {"curve": {"iterations": [9, 6, 4], "gap": 1, "round": 1}, "weight": [0.3, 1, 3]}


def ink(strokes, width=PEN):
    lines = [x[k : k + 21] for x in strokes for k in range(0, len(x) - 1, 20)]
    return shapely.union_all(shapely.buffer(list(map(shapely.LineString, lines)), width / 2))


def gap(a, b):
    """The bare paper between the inks of two layers."""
    tree = shapely.STRtree([shapely.LineString(x[k : k + 2]) for x in b for k in range(len(x) - 1)])
    lines = [shapely.LineString(x[k : k + 2]) for x in a for k in range(len(x) - 1)]
    return tree.query_nearest(lines, return_distance=True)[1].min() - PEN


def overlap(a, b):
    return (a & b).area / (a | b).area


LAYERS = {
    "sharp curve": {"curve": 3},
    "lettering": {"text": {"lines": "Wag, i", "font": "scripts", "size": 14}},
    "round curve": {"curve": {"iterations": 4, "round": 1}},
    "outlines": {"text": {"lines": "B8", "font": "serif", "size": 30}},
    "lines": {"lines": [np.array([(0, 0), (9, 0.4), (0, 1), (5, 8), (5, -2)])]},
    "svg": {"svg": str(ROOT / "tests/frozen/v1/logo.svg"), "pen": "pen"},
}


@pytest.mark.parametrize("weight", few([2, 0.5, 5]))
@pytest.mark.parametrize("name", LAYERS)
def test_a_bold_line_inks_what_a_pen_of_that_width_would(name, weight):
    (bold,) = drawn(LAYERS[name] | {"weight": weight}, page="a6")
    (broad,) = drawn(LAYERS[name], page="a6", pens={"pen": {"width": weight}})
    assert overlap(ink(bold), ink(broad, weight)) > 0.97
    assert len(bold) <= len(drawn(LAYERS[name], page="a6")[0])


@given(
    st.lists(
        st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=1, max_size=6, unique=True
    ),
    st.booleans(),
    st.floats(0.35, 3),
)
def test_passes_leave_no_paper_and_never_stray(corners, is_closed, weight):
    points = np.array(corners + corners[:1] * (is_closed and len(corners) > 2)) / 2
    line = shapely.Point(points[0])
    if len(points) > 1:  # Shapely's buffer of a loop that runs back over itself can have a hole.
        line = shapely.MultiLineString(list(pairwise(points)))
    (bold,) = thicken_strokes(Strokes.of([points]), weight, PEN)
    inked = ink([bold])
    assert (line.buffer(weight / 2 - 0.02) - inked).area < 1e-3
    assert line.buffer(weight / 2 + 0.02).contains(inked)
    assert (bold[0] == bold[-1]).all() or not (is_closed and len(corners) > 2)


def test_bold_dots_are_discs():
    (dots,) = drawn({"chaos": {"points": 12, "spacing": 8}, "weight": 2})
    assert len(dots) == 12 and ink(dots).area == pytest.approx(12 * np.pi, rel=0.02)


@pytest.mark.parametrize("output", [{}, {"merge_pens": True}])
def test_a_bold_curve_is_one_closed_stroke_of_the_real_pen(here, output):
    plot = plotkit.render({"layers": [{"curve": 5, "weight": 3}], "output": output})
    ((stroke,),) = layers_of(plot.document)
    assert np.allclose(stroke[0], stroke[-1])
    assert 'stroke-width="0.3"' in plot.save("a.svg")[0].read_text()


def test_an_svg_keeps_its_own_pens_and_each_is_bold():
    layer = {"svg": str(ROOT / "tests/frozen/v1/curves.svg"), "place": {"width": 400}}
    plain, bold = (
        plotkit.render({"page": "a2", "layers": [layer | x]}) for x in ({}, {"weight": 2})
    )
    for before, after in zip(plain.stats.layers, bold.stats.layers, strict=True):
        assert after.pen_down_mm > 2 * before.pen_down_mm


def test_knockouts_clips_and_the_paper_go_by_the_weight():
    below, above = drawn({"curve": 6, "weight": 2}, {"curve": 3, "weight": 4, "knockout": 1})
    assert gap(below, above) == pytest.approx(1, abs=0.05)
    (clipped,) = drawn({"curve": 5, "weight": 4, "clip": {"shape": "circle", "gap": 2}})
    reach = np.linalg.norm(np.concatenate(clipped) - (105, 148.5), axis=1).max()
    assert reach + PEN / 2 == pytest.approx(88, abs=0.08)
    plot = plotkit.render({"layers": [{"curve": 4, "weight": 6, "place": {"x": -60}}]})
    assert "runs off the paper" in plot.warnings[0]
    (strokes,) = layers_of(plot.document)
    assert len(strokes) < 4 and sum((x[:, 0] < 0.02).sum() for x in strokes) < 20


def test_close_strands_are_warned_of_by_the_weight():
    assert plotkit.render({"layers": [{"curve": 10}]}).warnings == ()
    (warning,) = plotkit.render({"layers": [{"curve": 10, "weight": 3}]}).warnings
    assert "its weight of 3 mm" in warning


@pytest.mark.parametrize("unbroken", [False, True])
def test_each_iteration_clears_the_finer_ones_in_any_order(unbroken):
    layer = STACK | {"unbroken": unbroken}
    fine, middle, coarse = drawn(layer, page="a5")
    for pair in ((fine, middle), (fine, coarse), (middle, coarse)):
        assert 0.96 < gap(*pair) < 1.1
    assert len(coarse) == 1
    assert all(np.allclose(x[0], x[-1]) for x in fine + middle) == unbroken
    shuffled = {"curve": STACK["curve"] | {"iterations": [4, 9, 6]}, "weight": [3, 0.3, 1]}
    again = drawn(layer | shuffled, page="a5")
    for one, other in zip((coarse, fine, middle), again, strict=True):
        assert overlap(ink(one), ink(other)) > 0.99


@pytest.mark.parametrize(
    ("budget", "iterations", "weights"),
    [("9min", (11, 6, 4), (0.3, 1, 3)), ("4min", (6, 4), (1, 3))],
)
def test_a_budget_leaves_each_iteration_its_weight_and_pen(budget, iterations, weights):
    layer = STACK | {"curve": STACK["curve"] | {"iterations": [14, 6, 4]}, "pen": ["a", "b", "c"]}
    sheet = {"page": "a5", "pens": {"a": "red", "b": "blue", "c": "gold"}, "layers": [layer]}
    (kept,) = plotkit.render(sheet | {"budget": budget}).recipe.layers
    assert (kept.curve.iterations[1:], kept.weight) == (iterations[1:], weights)
    assert kept.pen[-1] == "c" and kept.curve.iterations[0] < 14


@pytest.mark.parametrize(
    ("typed", "weights"),
    [("0.3,1.5 mm", (0.3, 1.5)), ("0,8", (0.8,)), ("1 2", (1, 2)), ("0,5; 1,5", (0.5, 1.5))],
)
def test_weights_as_people_type_them(typed, weights):
    assert plotkit.Recipe(layers=[{"curve": "4,6", "weight": typed}]).layers[0].weight == weights


@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        ({"curve": 4, "weight": 0.2}, "weight: a weight of 0.2 mm is less than the pen's width"),
        ({"curve": [4, 6], "weight": [1, 0.1]}, "less than the pen's width"),
        ({"curve": [4, 6, 8], "weight": [1, 2]}, "2 weights for 3 iterations"),
        ({"svg": str(ROOT / "tests/frozen/v1/curves.svg"), "weight": 0.05}, "less than the pen's"),
        ({"curve": 4, "weight": "1,5"}, "with a point, as in 1.5"),
        ({"curve": {"iterations": 4, "gap": 1}}, "needs several"),
        ({"curve": 19, "weight": 50}, "over the limit"),
    ],
)
def test_nonsense_gets_one_message(layer, cause):
    with pytest.raises(plotkit.InputError, match=cause):
        drawn(layer)
