import numpy as np
import pytest
import shapely
from helpers import length

import plotkit
from plotkit.draw.curve import triangle_subdivision as curve
from plotkit.draw.curve.smoothing import round_corners
from plotkit.geometry.strokes import close_loop


def recursive(a, b, c, depth):
    if depth == 0:
        return [((a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3)]
    m = ((a[0] + c[0]) / 2, (a[1] + c[1]) / 2)
    return recursive(a, m, b, depth - 1) + recursive(b, m, c, depth - 1)


@pytest.mark.parametrize("n", range(11))
def test_matches_plain_recursion(n):
    expected = recursive((0, 1), (0, 0), (1, 0), n) + recursive((1, 0), (1, 1), (0, 1), n)
    assert len(expected) == 2 * 2**n
    np.testing.assert_allclose(plotkit.sierpinski_curve(n), expected, atol=1e-15)


def test_known_values():
    assert plotkit.sierpinski_curve(6)[0] == pytest.approx((1 / 24, 11 / 12))
    assert length([close_loop(plotkit.sierpinski_curve(6))]) == pytest.approx(9.592725, abs=1e-6)
    assert length([close_loop(plotkit.sierpinski_curve(7))]) == pytest.approx(13.635197, abs=1e-6)


@pytest.mark.parametrize("n", range(1, 13))
@pytest.mark.parametrize("amount", [0, 0.4, 1])
def test_never_crosses_itself(n, amount):
    assert shapely.LinearRing(round_corners(plotkit.sierpinski_curve(n), amount, 4)).is_simple


def test_rounding_leaves_no_sharp_corner():
    loop = close_loop(round_corners(plotkit.sierpinski_curve(5), 1, 10))
    heading = np.diff(loop[:, 0] + 1j * loop[:, 1])
    assert np.degrees(np.abs(np.angle(heading[1:] / heading[:-1]))).max() < 15


@pytest.mark.parametrize("n", range(4, 10))
def test_strand_gap_is_the_pen_width_at_which_ink_meets(n):
    ring = shapely.LinearRing(plotkit.sierpinski_curve(n))
    (gap,) = curve.measure_strand_gaps(curve.SQUARE, [n])

    def holes(width):
        return len(ring.buffer(width / 2).interiors)

    assert holes(gap * 0.99) == 1
    assert holes(gap * 1.01) != 1


@pytest.mark.parametrize("n", range(8))
def test_triangle_edges_are_all_drawn_once(n):
    lines = list(
        curve.trace_triangle_edges(
            curve.SQUARE, [curve.subdivide(curve.SQUARE, k) for k in range(n)]
        )
    )
    outlines = shapely.union_all(shapely.linearrings(curve.subdivide(curve.SQUARE, n)))
    assert length(lines) == pytest.approx(outlines.length)
    assert shapely.MultiLineString(lines).equals(outlines)


@pytest.mark.parametrize("bad", [-1, 23, 2.5, "many", [1, 2], None, True])
def test_bad_iterations(bad):
    with pytest.raises(plotkit.PlotkitError, match="iterations"):
        plotkit.sierpinski_curve(bad)
