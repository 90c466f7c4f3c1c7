import numpy as np
import pytest
import shapely
from helpers import length
from hypothesis import given
from hypothesis import strategies as st

import plotkit
from plotkit.draw.curve.smoothing import round_corners
from plotkit.draw.curve.triangle_subdivision import (
    make_circle_outline,
    make_polygon_outline,
    measure_coverage,
    subdivide_by_tone,
    subdivide_evenly,
    subdivide_smoothly,
)

OUTLINES = st.one_of(
    st.integers(3, 24).map(make_polygon_outline),
    st.just(make_circle_outline()),
)


@given(OUTLINES, st.integers(1, 9))
def test_every_outline_is_one_loop_that_never_crosses_itself(outline, n):
    loop = subdivide_evenly(outline, n).trace_loop()
    assert len(loop) == outline.count(n)
    assert shapely.LinearRing(loop).is_simple
    assert shapely.box(*outline.frame).covers(shapely.MultiPoint(loop))


@given(OUTLINES, st.integers(0, 999), st.sampled_from([0, 1]))
def test_nor_does_it_cross_under_the_harshest_tone(outline, seed, rounding):
    def specks(points):
        return (np.random.default_rng(seed).random(len(points)) < 0.03) * 8.0

    cut = subdivide_by_tone(outline, 2, 10, specks, 0.002)
    assert shapely.LinearRing(round_corners(cut.trace_loop(), rounding, 3)).is_simple
    assert set(cut.spans / np.roll(cut.spans, 1)) <= {0.5, 1, 2}


@pytest.mark.parametrize("darkness", np.linspace(0, 1, 9))
def test_flat_tones_get_evenly_spaced_amounts_of_ink(darkness):
    square = make_polygon_outline(4)
    loop = subdivide_by_tone(
        square, 6, 13, lambda points: np.full(len(points), darkness), 0.002
    ).trace_loop()
    least, most = (
        shapely.LinearRing(subdivide_evenly(square, n).trace_loop()).length for n in (6, 13)
    )
    assert shapely.LinearRing(loop).length == pytest.approx(
        least + (most - least) * darkness, rel=0.06
    )


@given(OUTLINES, st.integers(0, 999), st.sampled_from([1, 8]))
def test_a_smooth_subdivision_never_crosses_either(outline, seed, darkest):
    def specks(points):
        return np.random.default_rng(seed).random(len(points)) ** (4 * darkest) * darkest

    assert shapely.LinearRing(
        subdivide_smoothly(outline, 2, 9, specks, 0.002).trace_loop()
    ).is_simple


@pytest.mark.parametrize("darkness", np.linspace(0, 1, 9))
def test_a_smooth_subdivision_gives_a_flat_tone_its_ink_in_cells_of_one_size(darkness):
    square = make_polygon_outline(4)
    cut = subdivide_smoothly(square, 6, 11, lambda points: np.full(len(points), darkness), 0.002)
    least, most = (
        shapely.LinearRing(subdivide_evenly(square, n).trace_loop()).length for n in (6, 11)
    )
    assert len(set(cut.spans)) == 1
    assert shapely.LinearRing(cut.trace_loop()).length == pytest.approx(
        least + (most - least) * darkness, rel=0.06
    )


def test_coverage_is_length_times_width_until_the_ink_runs_together():
    assert measure_coverage(0.05, 1) == pytest.approx(13.635197 / 16 * 0.05, rel=0.01)
    assert measure_coverage(3, 1) == pytest.approx(1)


def test_a_circle_is_filled_evenly():
    radius = np.linalg.norm(plotkit.sierpinski_curve(10, shape="circle") - 0.5, axis=1)
    assert 0.49 < radius.max() < 0.5
    assert (radius < 0.25).mean() == pytest.approx(0.25, abs=0.01)


def test_the_triangles_of_a_toned_curve_are_its_own():
    cut = subdivide_by_tone(make_polygon_outline(4), 1, 7, lambda points: points[:, 0], 0.01)
    lines = list(cut.trace_edges())
    noded = shapely.union_all(shapely.MultiLineString(lines))
    cells = shapely.get_parts(shapely.polygonize([noded]))
    assert length(lines) == pytest.approx(noded.length)
    centers = shapely.get_coordinates(shapely.centroid(cells))
    assert sorted(centers.round(9).tolist()) == sorted(cut.trace_loop().round(9).tolist())
