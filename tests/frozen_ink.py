"""Comparing a sheet that is drawn now with the one that an earlier release stored."""

import numpy as np
import pytest
import shapely
from helpers import groups, svg_layers


def hausdorff_distance(now, then):
    """Give what Shapely's function does, without comparing every point with every segment."""
    return max(_find_farthest(now, then), _find_farthest(then, now))


def _find_farthest(lines, others):
    """Give the greatest distance from a point of the lines to the others."""
    points, line = shapely.get_coordinates(shapely.get_parts(others), return_index=True)
    segments = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
    _, distances = shapely.STRtree(shapely.linestrings(segments)).query_nearest(
        shapely.points(shapely.get_coordinates(lines)), return_distance=True, all_matches=False
    )
    return distances.max()


def ink_by_pen(path):
    """A route, a seam or a refill's place may improve, so the ink is gathered pen by pen."""
    pens = {}
    for group, strokes in zip(groups(path), svg_layers(path), strict=True):
        pens.setdefault((group.get("stroke"), group.get("stroke-width")), []).extend(strokes)
    return {pen: shapely.MultiLineString(strokes) for pen, strokes in pens.items()}


def pair_inks(drawn, stored):
    now, then = ink_by_pen(drawn), ink_by_pen(stored)
    assert list(now) == list(then)
    return [(now[pen], then[pen]) for pen in then]


def assert_the_same_ink(drawn, stored, reach=0.02, share=0.01, mended=None):
    """Within the box `mended`, a curve has lost its peaks, and keeps its place and its tone."""
    for now, then in pair_inks(drawn, stored):
        if mended and then.intersects(mended):
            new, old = now & mended, then & mended
            assert 0.8 * old.length < new.length < old.length
            assert new.bounds == pytest.approx(old.bounds, abs=2.2)
            now, then = now - mended, then - mended
        assert hausdorff_distance(now, then) < reach
        assert now.length == pytest.approx(then.length, rel=share)
