from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plotkit.geometry.neighbours import find_neighbours
from plotkit.geometry.strokes import Strokes
from plotkit.optimize.route import route_strokes

# A coarse grid makes coincident and collinear points common.
POINT = st.tuples(st.integers(0, 6), st.integers(0, 6))
DRAWING = st.lists(st.lists(POINT, min_size=1, max_size=4), max_size=25)


def travel(strokes):
    stops = [(0, 0), *(end for stroke in strokes for end in (stroke[0], stroke[-1])), (0, 0)]
    return sum(np.hypot(*np.subtract(a, b)) for a, b in zip(stops[::2], stops[1::2], strict=True))


def inventory(strokes, flip):
    lists = [stroke.tolist() for stroke in strokes]
    return sorted(min(line, line[::-1]) if flip else line for line in lists)


@given(DRAWING, st.sampled_from(["fast", "normal", "best"]), st.booleans())
def test_routing_keeps_every_stroke_and_never_lengthens_travel(lines, effort, flip):
    strokes = Strokes.of(lines)
    routed = route_strokes(strokes, effort, flip)
    assert inventory(routed, flip) == inventory(strokes, flip)
    assert travel(routed) <= travel(strokes) + 1e-9


def test_off_keeps_the_order():
    strokes = Strokes.dots(np.random.default_rng(0).random((20, 2)))
    assert np.array_equal(route_strokes(strokes, "off").points, strokes.points)


@pytest.mark.parametrize("seed", range(6))
def test_best_finds_the_optimum_of_a_small_job(seed):
    dots = np.random.default_rng(seed).uniform(0, 100, (6, 1, 2))
    optimum = min(travel(order) for order in permutations(dots))
    assert travel(route_strokes(Strokes.of(dots), "best")) == pytest.approx(optimum)


def test_a_shuffled_grid_comes_close_to_one_step_a_dot():
    grid = np.random.default_rng(0).permutation(np.argwhere(np.ones((60, 60)))[1:].astype(float))
    assert travel(route_strokes(Strokes.dots(grid), "normal")) < 3600 * 1.02


def test_hatching_goes_to_and_fro_unless_flipping_is_forbidden():
    hatch = Strokes.of([[(0, y), (100, y)] for y in np.random.default_rng(0).permutation(40)])
    assert travel(route_strokes(hatch, "normal")) < 2 * 39 * 1.1
    assert (route_strokes(hatch, "normal", flip=False).starts[:, 0] == 0).all()


def test_strokes_that_may_not_flip_are_still_put_end_to_start():
    angles = np.linspace(0, 2 * np.pi, 601)
    ring = 50 * np.column_stack([1 - np.cos(angles), np.sin(angles)])
    dashes = np.random.default_rng(0).permutation(ring[:-1].reshape(-1, 2, 2))
    assert travel(route_strokes(Strokes.of(dashes), "normal", flip=False)) == pytest.approx(
        50 * np.pi, rel=1e-3
    )


@pytest.mark.parametrize("flip", [True, False])
def test_thousands_of_strokes_from_one_point(flip):
    rays = np.zeros((3000, 2, 2))
    rays[:, 1] = np.random.default_rng(0).uniform(1, 9, (3000, 2))
    assert inventory(route_strokes(Strokes.of(rays), "fast", flip), flip) == inventory(rays, flip)


def test_neighbours_are_the_three_nearest_in_each_quadrant():
    points = np.random.default_rng(1).random((150, 2)) ** 3
    for index, found in enumerate(find_neighbours(points)):
        offset = points - points[index]
        by_distance = np.argsort(np.hypot(*offset.T))[1:]
        quadrant = (offset[by_distance] >= 0) @ (1, 2)
        wanted = {other for q in range(4) for other in by_distance[quadrant == q][:3]}
        assert found[found >= 0].tolist() == [other for other in by_distance if other in wanted]
