import numpy as np
import pytest
import shapely
import vpype
from helpers import MM, drawn, layers_of, length
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

import plotkit
from plotkit.drawing import Layer, Pen
from plotkit.geometry.strokes import Strokes
from plotkit.machines.profiles import PROFILES
from plotkit.optimize.fuse import fuse_dots
from plotkit.optimize.optimizer import Optimizer
from plotkit.recipe.schema.settings import Optimize

DENSE = {"chaos": {"points": 4000}, "place": {"width": 30}}


def clean(strokes):
    optimizer = Optimizer(Optimize(), PROFILES["axidraw-v3"])
    return optimizer.fuse_layer(Layer("", Pen("", "#000000", 0.3), strokes)).strokes


@given(st.integers(0, 999), st.integers(0, 80), st.sampled_from(["off", "fast", "normal"]))
def test_fusing_inks_every_dot_and_bridges_no_wider_gap(seed, count, effort):
    dots = np.random.default_rng(seed).uniform(0, 3, (count, 2)).round(1)
    fused = fuse_dots(Strokes.dots(dots), 0.3, effort)
    assert set(map(tuple, fused.points)) == set(map(tuple, dots))
    assert all(length([stroke[k : k + 2]]) <= 0.3 for stroke in fused for k in range(len(stroke)))


def test_routing_for_lifts_beats_fusing_along_a_plain_tour():
    (taps,) = drawn(DENSE, optimize={"fuse": False})
    assert len(taps) == 4000
    tree = KDTree(np.mean(taps, axis=1))
    islands, _ = connected_components(tree.sparse_distance_matrix(tree, 0.3))
    plain = 1 + (np.linalg.norm(np.diff(tree.data, axis=0), axis=1) > 0.3).sum()
    assert islands <= len(drawn(DENSE)[0]) < plain * 0.6


def test_the_fuse_distance_is_adjustable():
    (strokes,) = drawn(DENSE, optimize={"fuse_distance": "0.1mm"})
    steps = np.concatenate([np.linalg.norm(np.diff(s, axis=0), axis=1) for s in strokes])
    assert 0.09 < steps.max() <= 0.1


def test_cleaning_drops_duplicates_merges_and_simplifies():
    side, corner = [(0, 0), (5, 0.001), (10, 0)], [(10, 9), (10, 0.005)]
    (stroke,) = clean(Strokes.of([side, corner, side[::-1], side]))
    assert len(stroke) == 3
    assert length([stroke]) == pytest.approx(19, abs=0.01)


def test_cleaning_keeps_a_second_pass_over_the_same_line():
    assert length(clean(Strokes.of([[(0, 0), (9, 0), (0, 0), (9, 0)]]))) == 27


def test_simplifying_stays_within_its_tolerance():
    t = np.linspace(0, 20, 3000)
    wave = np.column_stack([t, np.sin(t)])
    (simple,) = clean(Strokes.of([wave]))
    assert len(simple) < 150
    assert shapely.distance(shapely.points(wave), shapely.LineString(simple)).max() <= 0.01


def test_seams_are_nearest_by_default_and_seeded_when_random():
    stack = {"curve": "4..9"}
    for (loop,) in drawn(stack):
        assert np.hypot(*loop[0]) == pytest.approx(np.hypot(*loop.T).min())

    def seams(seed):
        return np.array(
            [loop[0] for (loop,) in drawn(stack, seed=seed, optimize={"seam": "random"})]
        )

    assert np.ptp(seams(1), axis=0).min() > 50
    assert seams(1).tolist() == seams(1).tolist() != seams(2).tolist()


def test_optimize_document_keeps_metadata_and_leaves_its_input_alone():
    lines = [[x + 0j, x + 50j] for x in (90, 10, 50, 30, 70)]
    dots = [[200 + k + 0j] * 2 for k in range(9)]
    document = vpype.Document(page_size=(400, 300))
    document[7] = vpype.LineCollection(
        lines + dots, {"vp_name": "!7 ink", "vp_pen_width": 0.5 * MM}
    )
    result = plotkit.optimize_document(document)
    assert (result.page_size, list(result.layers)) == ((400, 300), [7])
    assert result[7].metadata == document[7].metadata
    assert (len(document[7]), len(result[7])) == (14, 6)
    assert length(layers_of(result)[0]) * MM == pytest.approx(258)
    assert len(plotkit.optimize_document(document, fuse=False)[7]) == 14
    with pytest.raises(plotkit.InputError, match="Did you mean 'best'"):
        plotkit.optimize_document(document, effort="bset")


def test_dots_that_all_but_coincide_still_leave_a_mark():
    (stroke,) = fuse_dots(Strokes.dots(np.array([(5, 5), (5, 5.0002)])), 0.3, "normal")
    assert stroke == pytest.approx(np.array([(5, 5.0001)]))
