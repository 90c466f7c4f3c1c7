import numpy as np
import pytest
import shapely
from helpers import drawn, extent, length
from hypothesis import given
from hypothesis import strategies as st

import plotkit
from plotkit.draw.clearance import Ink
from plotkit.geometry.strokes import Strokes

SQUARE = {"page": {"size": "100x100", "margin": 0}}
HEAD = '<svg xmlns="http://www.w3.org/2000/svg" width="10mm" height="10mm" viewBox="0 0 10 10">'


def ink(strokes):
    return shapely.MultiLineString(strokes)


@pytest.mark.parametrize("keep", ["inside", "outside"])
@pytest.mark.parametrize(
    ("clip", "region"),
    [
        ({"shape": "circle"}, shapely.Point(50, 50).buffer(50, quad_segs=256)),
        ({"shape": "rectangle", "place": {"x": 11, "height": "30%"}}, shapely.box(11, 0, 100, 30)),
        (
            {"points": [[0, 0], ["90%", 5], [20, "8cm"]]},
            shapely.Polygon([(0, 0), (90, 5), (20, 80)]),
        ),
        ({"file": "filled.svg"}, shapely.box(10, 10, 90, 90) - shapely.box(30, 30, 60, 60)),
        (
            {"file": "lines.svg", "rule": "nested"},
            shapely.box(10, 10, 90, 90) - shapely.box(30, 30, 60, 60),
        ),
    ],
)
def test_clip(here, clip, region, keep):
    (here / "filled.svg").write_text(f'{HEAD}<path d="M1,1H9V9H1Z M3,3V6H6V3Z"/></svg>')
    rects = '<rect x="1" y="1" width="8" height="8"/><rect x="3" y="3" width="3" height="3"/>'
    (here / "lines.svg").write_text(f'{HEAD}<g fill="none" stroke="red">{rects}</g></svg>')
    whole = shapely.LinearRing(plotkit.sierpinski_curve(8) * 100)
    expected = whole & region if keep == "inside" else whole - region
    (found,) = drawn({"curve": 8, "clip": clip | {"keep": keep}}, **SQUARE)
    assert length(found) == pytest.approx(expected.length, rel=2e-3)
    assert shapely.hausdorff_distance(ink(found), expected) < 0.1


@given(st.integers(0, 10**6), st.floats(0.1, 3))
def test_clearing_agrees_with_a_shapely_buffer(seed, distance):
    random = np.random.default_rng(seed)
    lines, line, dots = (
        random.uniform(0, 20, (4, 3, 2)),
        random.uniform(0, 20, (3, 2)),
        random.uniform(0, 20, (9, 2)),
    )
    zone = shapely.union(shapely.LineString(line), shapely.MultiPoint(dots)).buffer(
        distance, quad_segs=200
    )
    top = Ink(Strokes.of([line, *dots[:, None]]))
    expected = shapely.length(shapely.difference(shapely.linestrings(lines), zone)).sum()
    assert length(top.clear(Strokes.of(lines), distance)) == pytest.approx(expected, abs=0.02)
    probes = lines.reshape(-1, 2)
    kept = top.clear(Strokes.dots(probes), distance).points
    assert kept.tolist() == probes[~shapely.contains_xy(zone, probes)].tolist()


@pytest.mark.parametrize("top", [{"curve": 3}, {"chaos": {"points": 2500}}])
@pytest.mark.parametrize("below", [{"curve": 9}, {"chaos": {"shape": "carpet", "points": 5000}}])
def test_knockout_leaves_the_gap_between_ink_edges(top, below):
    under, over = drawn(below, top | {"knockout": "1mm"}, page={"size": "40x40", "margin": 1})
    assert ink(under).distance(ink(over)) - 0.3 == pytest.approx(1.02, abs=0.04)


@pytest.mark.parametrize("merge", [False, True])
def test_fusing_never_bridges_a_cleared_gap(merge):
    dots = {"chaos": {"shape": "carpet", "points": 2000}}
    keys = SQUARE | {"optimize": {"fuse_distance": 9}, "output": {"merge_pens": merge}}
    slit = {"shape": "rectangle", "place": {"x": 20, "width": 0.2}, "keep": "outside"}
    (strokes,) = drawn(dots | {"clip": slit}, **keys)
    assert len(strokes) < 200
    assert not ink(strokes).intersects(shapely.box(20.05, 0, 20.15, 100))
    pens = {"a": "red", "b": "blue"}
    under, over = drawn(dots, {"curve": 4, "pen": "b", "knockout": 0.2}, pens=pens, **keys)
    assert ink(under).distance(ink(over)) >= 0.499


def test_an_svg_layer_is_fitted_by_page_or_by_ink(here):
    paths = '<path stroke="red" d="M1,1H3"/><path stroke="blue" d="M1,2H3"/>'
    (here / "a.svg").write_text(f"{HEAD}{paths}</svg>")
    red, blue = drawn({"svg": "a.svg"}, **SQUARE)
    assert extent(red + blue) == pytest.approx((10, 10, 30, 20))
    layer = {"svg": {"file": "a.svg", "fit": "ink"}, "pen": ["a", "b"]}
    first, second = drawn(layer, pens={"a": "red", "b": "blue"}, **SQUARE)
    assert extent(first) + extent(second) == pytest.approx((0, 25, 100, 25, 0, 75, 100, 75))


def test_vpype_commands_run_and_are_seeded():
    assert length(drawn({"curve": 3, "vpype": "multipass -n 3"})[0]) == pytest.approx(
        3 * length(drawn({"curve": 3})[0])
    )
    layer = {"curve": 2, "vpype": ["squiggles -a 2mm", "translate -- -5mm 0"]}
    state = np.random.get_state()[1].copy()
    a, b, c = (np.concatenate(drawn(layer, seed=seed)[0]).tolist() for seed in (1, 1, 2))
    assert a == b != c
    assert np.array_equal(state, np.random.get_state()[1])


@pytest.mark.parametrize(
    "commands",
    [
        "write out.svg",
        "multipass 'write' out.svg",
        "-I commands.vpy",
        "translate %1+1% 0",
        "translate {vp_name} 0",
        "multipass -n 1000000000",
        "squiggles -q 0.0000001",
        "squiggles -p 0",
        "multipass --help",
        "snap",
        "rotate 'oops",
    ],
)
def test_other_vpype_commands_are_refused(here, commands):
    with pytest.raises(plotkit.InputError, match="vpype"):
        drawn({"curve": 2, "vpype": commands})
    assert not list(here.iterdir())


def test_vpype_commands_treat_a_stack_as_one_drawing():
    small, large = drawn({"curve": [1, 9], "vpype": "scaleto 50mm 50mm"})
    assert extent(large)[2] - extent(large)[0] == pytest.approx(50)
    assert extent(small)[2] - extent(small)[0] < 36


def test_dots_stay_dots_when_scaled_up(here):
    apart = {"optimize": {"fuse": False}}
    plotkit.render({"page": "a6", "layers": [{"chaos": {"points": 50}}]} | apart).save("dots.svg")
    for layer in ({"svg": "dots.svg"}, {"chaos": {"points": 50}, "vpype": "scale 1.1 1.1"}):
        assert length(drawn(layer, **apart)[0]) == pytest.approx(50 * 0.05)


def test_clip_outlines_nest_whatever_their_fill_and_overlaps_unite(here):
    shapes = (
        '<path d="M1,1H6V6H1Z M4,4H9V9H4Z"/><rect x="2" y="2" width="1" height="1" fill="white"/>'
    )
    (here / "a.svg").write_text(f'{HEAD}<rect width="10" height="10" fill="ivory"/>{shapes}</svg>')
    region = (shapely.box(10, 10, 60, 60) | shapely.box(40, 40, 90, 90)) - shapely.box(
        20, 20, 30, 30
    )
    expected = shapely.LinearRing(plotkit.sierpinski_curve(8) * 100) & region
    (found,) = drawn({"curve": 8, "clip": {"file": "a.svg"}}, **SQUARE)
    assert length(found) == pytest.approx(expected.length, rel=1e-3)


def test_a_coarse_tolerance_cannot_close_a_gap():
    under, over = drawn(
        {"curve": 10}, {"text": "Hi", "knockout": 0.5}, optimize={"tolerance": 3}, **SQUARE
    )
    assert ink(under).distance(ink(over)) > 0.69
