"""Straight hatching, measured on its strokes."""

import numpy as np
import pytest
import shapely
from helpers import drawn, length, svg_layers
from PIL import Image
from scipy.spatial import KDTree

import plotkit

PAGE = {"size": "100x100mm", "margin": 10}
MIDDLE = shapely.box(30, 30, 70, 70)


def hatch(sheet=None, layer=None, **keys):
    return drawn({"engrave": keys, **(layer or {})}, page=PAGE, **(sheet or {}))


def share_at(strokes, degrees):
    """The share of the ink that runs at this angle."""
    steps = np.concatenate([np.diff(x, axis=0) for x in strokes])
    off = (np.degrees(np.arctan2(steps[:, 1], steps[:, 0])) - degrees + 90) % 180 - 90
    sizes = np.linalg.norm(steps, axis=1)
    return sizes[abs(off) < 0.5].sum() / sizes.sum()


def cover(strokes, box):
    """The share of some spots in a box that lie under the pen."""
    spots = np.random.default_rng(0).uniform(box.bounds[:2], box.bounds[2:], (20_000, 2))
    path = KDTree(shapely.get_coordinates(shapely.MultiLineString(strokes).segmentize(0.05)))
    return np.isfinite(path.query(spots, distance_upper_bound=0.15)[0]).mean()


@pytest.mark.parametrize("angle", [30, 0, 90, -60])
def test_a_fill_is_ruled_evenly_at_its_angle_in_a_few_zigzags(angle):
    (strokes,) = hatch(shape="circle", angle=angle)
    assert share_at(strokes, angle) > 0.97 and len(strokes) <= 5
    across = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    probe = shapely.LineString([50 - 30 * across, 50 + 30 * across])
    met = np.sort(shapely.get_coordinates(shapely.MultiLineString(strokes) & probe) @ across)
    assert np.diff(met) == pytest.approx(0.75, abs=0.003)
    assert np.linalg.norm(np.concatenate(strokes) - 50, axis=1).max() < 40 - 0.14


def test_turns_keep_to_the_edge_of_a_ring():
    ring = shapely.Point(50, 50).buffer(35) - shapely.Point(55, 50).buffer(18)
    (strokes,) = hatch(fill={"polygon": ring, "fit": "none"}, straight=True)
    assert ring.buffer(-0.14).contains(shapely.MultiLineString(strokes)) and len(strokes) < 12


def test_crossed_lines_share_the_same_ink_and_outlines_close_the_edge():
    (plain,), (crossed,) = (
        hatch(shape="square", straight=True, angle=20, cross=x) for x in (False, True)
    )
    assert share_at(crossed, 20) == pytest.approx(share_at(crossed, 110), abs=0.03)
    assert cover(crossed, MIDDLE) == pytest.approx(cover(plain, MIDDLE), abs=0.02)
    (outlined,) = hatch(shape="square", outlines=True)
    assert (
        shapely.MultiLineString(outlined)
        .buffer(0.02)
        .contains(shapely.box(10.159, 10.159, 89.841, 89.841).boundary)
    )
    assert len(outlined) < 5


@pytest.mark.parametrize("cross", [False, True])
def test_lines_are_spaced_by_the_tone(cross):
    (strokes,) = hatch(tone="linear", straight=True, cross=cross, angle=60)
    covers = [cover(strokes, shapely.box(15, y, 85, y + 14)) for y in range(15, 80, 14)]
    assert covers == pytest.approx([(y - 3) / 80 for y in range(15, 80, 14)], abs=0.13)
    assert (np.diff(covers) > 0.08).all()
    assert share_at(strokes, 60) + share_at(strokes, 150) > 0.95


def test_a_pictures_edges_are_outlined_unless_refused():
    pixels = np.ones((200, 200))
    pixels[50:150, 50:150] = 0.6
    pixels[:10, :10] = 0
    (outlined,), (bare,) = (
        hatch(image=pixels, straight=True, trace=False, outlines=x) for x in ("auto", False)
    )
    edge = MIDDLE.boundary
    near = [
        (edge & shapely.MultiLineString(x).buffer(0.3)).length / edge.length
        for x in (outlined, bare)
    ]
    assert near[0] > 0.97 and near[1] < 0.7
    assert cover(outlined, shapely.box(72, 20, 90, 90)) == 0


def test_each_of_several_pens_has_its_own_direction():
    picture = Image.new("RGB", (40, 40), (150, 90, 160))
    pens = {"a": "red", "b": "blue"}
    layers = hatch({"pens": pens}, image=picture, straight=True, angle=10)
    assert sorted(round(max(share_at(x, 10), share_at(x, 100))) for x in layers) == [1, 1]
    assert sum(round(share_at(x, 10)) for x in layers) == 1


def test_a_stored_fill_with_an_angle_keeps_its_rings():
    layer = {"engrave": {"shape": "circle", "angle": 30}}
    old = plotkit.render({"version": 1, "page": PAGE, "layers": [layer]})
    assert old.stats.pen_down_mm == pytest.approx(length(hatch(shape="circle")[0]))
    with pytest.raises(plotkit.InputError, match="needs `straight`"):
        hatch(shape="circle", straight=False, cross=True)


def test_a_fill_that_fades_keeps_its_angle_and_its_ink():
    (strokes,) = hatch(shape="square", angle=-35, fade=5)
    assert share_at(strokes, -35) > 0.95
    assert cover(strokes, MIDDLE) == pytest.approx(0.4, abs=0.05)


@pytest.mark.parametrize("more", [{}, {"grid": "density=1,2"}])
def test_a_stored_fill_with_rings_keeps_them_on_other_paper(run, more):
    plotkit.render({"page": "a7", "layers": [{"engrave": {"shape": "circle"}, **more}]}).save(
        "a.svg"
    )
    assert run("render", "a.svg", "--page", "a6", "-o", "b.svg").code == 0
    assert share_at(svg_layers("b.svg")[0], -35) < 0.2
