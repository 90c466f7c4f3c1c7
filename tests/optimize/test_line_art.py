"""Ink once, in the fewest strokes, and never more slowly."""

import json
from itertools import pairwise, product

import numpy as np
import pytest
import shapely
from driver import svg
from helpers import length, svg_layers
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import plotkit
from plotkit.drawing import Layer, Pen
from plotkit.formats.svg.reader import read_svg
from plotkit.geometry.stretches import find_close_points
from plotkit.geometry.strokes import Strokes
from plotkit.machines.profiles import PROFILES
from plotkit.optimize.optimizer import Optimizer
from plotkit.recipe.schema.settings import Optimize


def paths(*data):
    return [f'<path d="{d}"/>' for d in data]


def circles(*rows):
    return [f'<circle cx="{x}" cy="{y}" r="{r}"/>' for x, y, r in rows]


@pytest.fixture
def optimize(run, here):
    def optimize(parts, *flags):
        (here / "d.svg").write_text(svg(*parts))
        optimize.result = run("optimize", "d.svg", "-o", "o.svg", *flags)
        assert optimize.result.code == 0, optimize.result.err
        return svg_layers("o.svg")[0]

    return optimize


def prepared(lines, flip=True, dedupe=True):
    layer = Layer("", Pen("", "#000000", 0.3), Strokes.of(lines), flip=flip, is_line_art=True)
    optimizer = Optimizer(Optimize(dedupe=dedupe), PROFILES["axidraw-v3"])
    return list(optimizer.fuse_layer(layer).strokes)


THREE_TIMES = paths(*["M10 10H90"] * 3)
WAVE = "M10 50C30 10 50 90 70 50"


@pytest.mark.parametrize(
    ("parts", "ink"),
    [
        (paths("M10 10H60", "M60 10H10"), 50),
        (paths("M10 10H30V30H10Z", "M30 30H10V10H30Z"), 80),
        (paths("M10 10h20v20h-20Z", "M30 10h20v20h-20Z"), 140),
        (paths("M10 10H60", "M40 10H90"), 80),
        (paths("M10 10L40 50", "M25 30L55 70", "M16 18L19 22"), 75),
        (THREE_TIMES, 80),
        (
            [*circles((50, 50, 20)), *paths("M38 34A20 20 0 0 0 62 66A20 20 0 0 0 38 34")],
            40 * np.pi,
        ),
        (paths("M10 10H90H10H90"), 240),
        (paths("M20 10H60", "M10 10H90H10"), 160),
    ],
    ids=range(9),
)
def test_ink_is_laid_once_unless_a_stroke_retraces_itself(optimize, parts, ink):
    (stroke,) = optimize(parts)
    assert length([stroke]) == pytest.approx(ink, abs=0.1)


def test_half_of_a_curve_is_found_on_the_whole(optimize):
    whole = length(optimize(paths(WAVE)))
    assert length(optimize(paths("M10 50C20 30 30 40 40 50", WAVE))) == pytest.approx(
        whole, abs=0.1
    )


def test_the_summary_says_how_much_and_no_dedupe_keeps_it(optimize):
    optimize(THREE_TIMES, "--effort", "off")
    assert "Left out 160 mm" in optimize.result.err
    assert length(optimize(THREE_TIMES, "--no-dedupe")) == 240
    assert "Left out" not in optimize.result.err


def test_lines_that_are_only_near_or_that_graze_all_stay(optimize):
    assert length(optimize(paths("M10 10H60", "M10 10.1H60"))) == pytest.approx(100, abs=0.11)
    (stroke,) = optimize(circles((50, 50, 40), (55, 50, 35)))
    assert length([stroke]) == pytest.approx(150 * np.pi, abs=0.3)


@pytest.mark.parametrize("length", [0.07, 5])
@pytest.mark.parametrize("step", [(0, 0.01), (0, 0.001), (0.025, 0), (0.004, 0), (0.02, 0.001)])
def test_a_bundle_of_lines_each_almost_on_the_last_keeps_its_reach(step, length):
    bundle = [np.add([(10, 10), (10 + length, 10)], np.multiply(step, k)) for k in range(300)]
    kept = shapely.MultiLineString(prepared(bundle))
    assert shapely.distance(kept, shapely.points(np.concatenate(bundle))).max() < 0.14


@pytest.mark.parametrize(("keys", "ink"), [({}, 190), ({"dedupe": False}, 260)])
def test_a_recipe_lays_ink_once_unless_it_asks(here, keys, ink):
    parts = paths("M10 10h20v20h-20Z", "M30 10h20v20h-20Z", "M10 50H60", "M60 50H10")
    (here / "d.svg").write_text(svg(*parts))
    layers = [{"svg": {"file": "d.svg", "fit": "none"}}]
    assert plotkit.render({"layers": layers, "optimize": keys}).stats.pen_down_mm == ink


def test_layers_share_their_ink_only_when_merged(optimize):
    parts = [f"<g>{path}</g>" for path in paths("M10 10H60", "M40 10H90")]
    assert length(optimize(parts)) == 50
    assert length(optimize(parts, "--merge-pens")) == 80


def test_loops_that_touch_or_cross_are_one_stroke(optimize):
    sides = [f"M{x} 20l10 0 M{x + 10} 20l-5 10 M{x + 5} 30l-5 -10" for x in range(10, 90, 10)]
    assert len(optimize(paths(*sides))) == 1
    (stroke,) = optimize([*circles((20, 20, 6), (28, 20, 6), (38, 20, 4)), *paths("M5 20H15")])
    assert length([stroke]) == pytest.approx(32 * np.pi + 10, abs=0.3)


def test_strokes_go_straight_on_at_junctions(optimize):
    strokes = optimize(paths("M10 50H50V10", "M90 50H50V90"))
    assert sorted(map(len, strokes)) == [2, 2]


def test_ends_that_are_only_near_are_joined(optimize):
    assert len(optimize(paths("M10 10H50", "M90 40L50.02 10.01"))) == 1


def test_marks_smaller_than_the_pen_fuse_and_keep_their_shape(optimize):
    marks = circles(*((10 + 0.25 * k, 10, 0.05) for k in range(40)))
    (stroke,) = optimize(marks)
    assert np.ptp(stroke, axis=0) == pytest.approx((9.85, 0.1), abs=0.03)
    assert len(optimize(marks, "--no-fuse")) == 40


def test_loose_segments_shorter_than_a_tap_are_still_a_line(optimize):
    points = np.linspace((10, 10), (14, 13), 200).round(3)
    pieces = [f"M{a[0]} {a[1]}L{b[0]} {b[1]}" for a, b in pairwise(points)]
    (stroke,) = optimize(paths(*pieces[::2], *pieces[1::2]), "--no-fuse")
    assert length([stroke]) == pytest.approx(5, abs=0.01)


def test_a_recipe_keeps_a_line_that_comes_in_tiny_pieces(here):
    points = np.linspace((10, 10), (14, 13), 200).round(3)
    (here / "d.svg").write_text(
        svg(*paths(*(f"M{a} {b}L{c} {d}" for (a, b), (c, d) in pairwise(points))))
    )
    stats = plotkit.render({"layers": [{"svg": {"file": "d.svg", "fit": "none"}}]}).stats
    assert (stats.strokes, stats.pen_down_mm) == (1, pytest.approx(5, abs=0.01))


@pytest.mark.parametrize("plotter", ["axidraw-v3", "nextdraw-8511", "saxi"])
def test_a_file_is_optimize_if_quicker_than_it_came(optimize, run, plotter):
    # Two strokes that share many short stretches: leaving those out would add a lift for each.
    comb = "M10 10" + "h1v1h1v-1" * 30
    optimize(paths("M70 10H10", comb), "--plotter", plotter)
    before, after = (
        json.loads(run("stats", name, "--json", "--plotter", plotter).out)["seconds"]
        for name in ("d.svg", "o.svg")
    )
    assert after <= before


EDGES = [
    ((x, y), (x + dx, y + dy))
    for x, y in product(range(10, 50, 10), repeat=2)
    for dx, dy in ((10, 0), (0, 10))
]


@given(st.lists(st.sampled_from(EDGES), min_size=1, max_size=45), st.randoms(use_true_random=False))
def test_a_graph_takes_as_few_strokes_as_its_odd_junctions_allow(edges, random):
    strokes = prepared([edge[:: random.choice([1, -1])] for edge in edges])
    distinct = np.array(sorted(set(edges)))
    _, ends = np.unique(distinct.reshape(-1, 2), axis=0, return_inverse=True)
    a, b = ends.reshape(-1, 2).T
    count = ends.max() + 1
    _, parts = connected_components(coo_array((np.ones(len(a)), (a, b)), (count, count)), False)
    odd = np.bincount(parts, np.bincount(ends.ravel()) % 2)
    assert len(strokes) == np.maximum(odd // 2, 1).sum()
    assert length(strokes) == pytest.approx(10 * len(distinct))
    assert shapely.MultiLineString(strokes).equals(shapely.MultiLineString(list(distinct)))


POINT = st.tuples(st.integers(0, 5), st.integers(0, 5))
LINES = st.lists(st.lists(POINT, min_size=2, max_size=6), min_size=1, max_size=7)


@given(LINES, st.booleans(), st.booleans())
def test_no_ink_is_lost_or_added(lines, flip, close):
    lines = [np.array(line + line[:close]) * 7.3 for line in lines]
    strokes = [np.repeat(s, 2, axis=0) if len(s) == 1 else s for s in prepared(lines, flip)]
    before, after = (shapely.MultiLineString(x) for x in (lines, strokes))
    for a, b in ((before, after), (after, before)):
        assert a.buffer(0.2).contains(b.buffer(0.1))


@given(LINES)
def test_without_flipping_every_line_keeps_its_direction(lines):
    def flow(strokes):
        steps = np.concatenate([np.diff(stroke, axis=0) for stroke in strokes])
        return np.concatenate([steps.clip(0), steps.clip(None, 0)], axis=1).sum(axis=0)

    lines = [np.array(line + line[:1] * (k % 2)) * 7.3 for k, line in enumerate(lines)]
    assert flow(prepared(lines, flip=False, dedupe=False)) == pytest.approx(flow(lines), abs=0.1)


@given(st.integers(0, 99))
def test_close_points_are_all_found(seed):
    points = np.random.default_rng(seed).random((150, 2))
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    found = np.sort(np.column_stack(find_close_points(points, 0.05)), axis=1)
    assert sorted(found.tolist()) == np.argwhere(np.triu(apart <= 0.05, 1)).tolist()


@pytest.mark.parametrize(
    "element",
    [
        '<path d="M{} 5 L7,{}.5 9 9"/>',
        '<polyline points="{},5 7,{}"/>',
        '<line x1="{}" y1="5" x2="7" y2="{}"/>',
    ],
)
def test_a_run_of_like_elements_is_read_as_they_are_one_by_one(element):
    def read(between):
        parts = (element.format(k, 2 * k) + between for k in range(5))
        group = f'<g transform="rotate(9) scale(2)">{"".join(parts)}</g>'
        return read_svg(svg(group).encode(), "d.svg").layers[0].strokes

    together, apart = read(""), read("<g/>")
    assert together.points.tolist() == apart.points.tolist()
    assert together.offsets.tolist() == apart.offsets.tolist()
