import numpy as np
import pytest
import shapely

import plotkit
from plotkit.draw.dots.stamps import draw_stamp

HEIGHT = np.sqrt(3) / 2


def in_removed_triangle(dots, levels=12):
    """In barycentric terms, a dot is in the middle triangle if no weight reaches a half."""
    top = 1 - dots[:, 1] / HEIGHT
    right = dots[:, 0] - top / 2
    weights = np.column_stack([top, right, 1 - top - right])
    removed = (weights < -1e-9).any(axis=1)
    for _ in range(levels):
        removed |= weights.max(axis=1) < 0.5 - 1e-9
        weights = 2 * weights - np.eye(3)[weights.argmax(axis=1)]
    return removed


@pytest.mark.parametrize("start", ["vertex", "inside", "edge"])
@pytest.mark.parametrize("seed", range(4))
def test_no_stray_dots(start, seed):
    assert not in_removed_triangle(plotkit.chaos_game(points=3000, seed=seed, start=start)).any()
    carpet = plotkit.chaos_game("carpet", 3000, seed=seed, start=start)
    for level in range(8):
        assert not (np.abs(carpet * 3**level % 1 - 0.5) < 1 / 6 - 1e-9).all(axis=1).any()


def test_strays_show_without_skipping():
    games = (plotkit.chaos_game(points=5, seed=s, start="inside", skip=0) for s in range(10))
    assert any(in_removed_triangle(dots).any() for dots in games)


def test_hexagon_points_up_and_each_jump_goes_two_thirds_to_a_corner():
    angles = np.radians(np.arange(6) * 60)
    corners = np.column_stack([HEIGHT / 2 + np.sin(angles) / 2, 0.5 - np.cos(angles) / 2])
    dots = plotkit.chaos_game("hexagon", 6000)
    aims = dots[:-1] + (dots[1:] - dots[:-1]) * 1.5
    miss = np.linalg.norm(aims[:, None] - corners, axis=2)
    assert miss.min(axis=1).max() < 1e-12
    assert np.bincount(miss.argmin(axis=1)) == pytest.approx([1000] * 6, rel=0.12)


def test_own_vertices_and_a_typed_fraction():
    dots = plotkit.chaos_game([(0, 0), (9, 0)], 500, ratio="2/3")
    assert not ((dots[:, 0] > 3) & (dots[:, 0] < 6)).any()
    assert np.ptp(dots[:, 0]) > 8


def test_a_longer_run_starts_with_the_shorter_even_when_compiled():
    short = plotkit.chaos_game(points=100, seed=5)
    long = plotkit.chaos_game(points=2_000_000, seed=5)
    assert long.shape == (2_000_000, 2)
    assert np.array_equal(long[:100], short)


def test_skip_leaves_out_the_first_steps():
    assert np.array_equal(
        plotkit.chaos_game(points=9, skip=0)[4:], plotkit.chaos_game(points=5, skip=4)
    )


def test_seed_1_is_pinned():
    assert plotkit.chaos_game(points=3, seed=1).tolist() == [
        [0.7359820086525549, 0.46629825947928216],
        [0.36799100432627746, 0.6661618316318605],
        [0.6839955021631388, 0.7660936177081497],
    ]


@pytest.mark.parametrize("size", [0.5, 0.7, 1, 3.3])
@pytest.mark.parametrize("shape", ["circle", "square"])
def test_a_filled_mark_is_solid_and_true_to_size(shape, size):
    ink = shapely.LineString(draw_stamp(shape, size, True, 0.3)).buffer(0.15)
    assert not ink.interiors
    assert ink.bounds == pytest.approx((-size / 2, -size / 2, size / 2, size / 2), abs=0.005)


def test_an_outlined_mark_is_hollow():
    ink = shapely.LineString(draw_stamp("circle", 3, False, 0.3)).buffer(0.15)
    assert ink.area == pytest.approx(np.pi * (1.5**2 - 1.2**2), rel=0.02)
