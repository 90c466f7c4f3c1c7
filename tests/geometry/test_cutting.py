import numpy as np
import pytest
import shapely
from helpers import length
from hypothesis import given
from hypothesis import strategies as st

from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Strokes

WASHER = shapely.Point(5, 5).buffer(4) - shapely.box(4, 4, 6, 7)


@given(st.integers(0, 10**6), st.booleans())
def test_clip_agrees_with_shapely(seed, inside):
    lines = np.random.default_rng(seed).uniform(0, 10, (4, 5, 2))
    overlay = shapely.intersection if inside else shapely.difference
    expected = shapely.length(overlay(shapely.linestrings(lines), WASHER)).sum()
    assert length(clip(Strokes.of(lines), WASHER, inside)) == pytest.approx(expected)


def test_clip_keeps_order_dots_and_whole_strokes():
    loop = [(1, 1), (2, 1), (2, 2), (1, 1)]
    strokes = Strokes.of([[(3, 3)], [(9, 9)], loop, [(3, 1)], [(3, 2), (5, 2), (3, 4)]])
    kept = [stroke.tolist() for stroke in clip(strokes, shapely.box(0, 0, 4, 4))]
    assert kept == [
        [[3, 3]],
        [list(point) for point in loop],
        [[3, 1]],
        [[3, 2], [4, 2]],
        [[4, 3], [3, 4]],
    ]
