"""`fill`: one closed line for each piece of a region, checked on the file with Shapely."""

import math
import string

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, few, layers_of, svg_layers
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from scipy.spatial import KDTree

import plotkit

SIDE, MARGIN, PEN = 60, 5, 0.3
PAGE = {"size": f"{SIDE + 2 * MARGIN}x{SIDE + 2 * MARGIN}", "margin": MARGIN}
RING = shapely.Point(0, 0).buffer(2).difference(shapely.Point(0.3, 0).buffer(0.8))


def gap(iteration):
    """The shortest segment: two thirds of the height of a triangle of the subdivision."""
    return SIDE * 2 ** (-iteration / 2) * math.sqrt(2) / 3


def on_page(region):
    low, high = np.reshape(region.bounds, (2, 2))
    scale = SIDE / (high - low).max()
    return shapely.transform(region, lambda p: (p - (low + high) / 2) * scale + SIDE / 2 + MARGIN)


def filled(region, **keys):
    plot = plotkit.render({"page": PAGE, "layers": [{"curve": {"fill": region, **keys}}]})
    return layers_of(plot.document)[0], " ".join(plot.warnings)


def check(strokes, region, iteration=None):
    line = shapely.MultiLineString(strokes)
    assert len(strokes) == shapely.get_num_geometries(region)
    assert all((stroke[0] == stroke[-1]).all() for stroke in strokes)
    assert line.is_simple
    assert region.buffer(0.01).covers(line)
    if iteration is not None:
        # The plain curve itself leaves circles of 1.5 gaps bare.
        ink = KDTree(shapely.get_coordinates(line.segmentize(0.1)))
        grid = np.mgrid[0 : SIDE + MARGIN : 0.25, 0 : SIDE + MARGIN : 0.25].reshape(2, -1).T
        inside = grid[shapely.contains_xy(region.buffer(-PEN), grid)]
        assert (
            ink.query(inside)[0].max(initial=0)
            < (2.6 if iteration > 8 else 3.3) * gap(iteration) + PEN
        )


def stars(radius, centres):
    def star(centre, reaches):
        angles = np.linspace(0, math.tau, len(reaches), endpoint=False)
        spokes = np.column_stack([np.cos(angles), np.sin(angles)])
        return shapely.Polygon(centre + spokes * np.array(reaches)[:, None] * radius)

    return st.builds(star, centres, st.lists(st.floats(0.3, 1), min_size=3, max_size=14))


@st.composite
def regions(draw):
    somewhere = st.tuples(st.floats(-0.6, 0.6), st.floats(-0.6, 0.6))
    holes = draw(st.lists(stars(0.3, somewhere), max_size=3))
    region = on_page(draw(stars(1, st.just((0, 0)))).difference(shapely.union_all(holes)))
    # No pen can pass twice through a tenth of a millimetre.
    pieces = shapely.get_parts(region)
    assume(all(shapely.get_num_geometries(shapely.buffer(pieces, -0.06)) == 1))
    assume(all(shapely.area(pieces) > 1))
    return region


@pytest.mark.parametrize("rounding", few([0, 0.5, 1], 0.5))
@settings(max_examples=20)
@given(regions(), st.integers(4, 12))
def test_any_polygon_with_holes(rounding, region, iteration):
    strokes, _ = filled(region, iterations=iteration, round=rounding)
    check(strokes, region, iteration)


@pytest.mark.parametrize("tone", few(["noise", "linear", "radial"]))
@settings(max_examples=4)
@given(regions(), st.sampled_from([0, 1]))
def test_any_polygon_with_a_tone(tone, region, rounding):
    check(filled(region, tone=tone, round=rounding, iterations=13)[0], region)


@pytest.mark.parametrize("font", ["sans", "serif"])
@pytest.mark.parametrize("letter", few(string.ascii_letters + string.digits + "&ë", "B", "ë"))
def test_every_letter_and_digit(letter, font):
    (outlines,) = drawn({"text": {"lines": letter, "font": font}}, page=PAGE)
    region = shapely.build_area(shapely.MultiLineString(outlines))
    iteration = 10 + ord(letter) % 2
    strokes, _ = filled({"text": letter, "font": font}, iterations=iteration)
    check(strokes, region, iteration)
    assert region.buffer(-PEN / 2 + 0.04).covers(shapely.MultiLineString(strokes))


@pytest.mark.parametrize("iteration", few([11, 12]))
def test_the_true_curve_inside_a_crisp_edge_and_a_pens_width_between_strands(iteration):
    (stroke,), warnings = filled(RING, iterations=iteration)
    region, line = on_page(RING), shapely.LineString(stroke)
    assert warnings == ""

    true = plotkit.sierpinski_curve(iteration) * SIDE + MARGIN
    middles = (true + np.roll(true, 1, axis=0)) / 2
    heart = region.buffer(-9 * gap(iteration))
    deep = shapely.points(middles[shapely.contains_xy(heart, middles)])
    assert len(deep) > 100
    assert shapely.distance(deep, line).max() < 0.002

    edge = shapely.points(shapely.get_coordinates(region.boundary.segmentize(0.1)))
    assert np.mean(shapely.distance(edge, line) < PEN / 2 + 0.03) > 0.95

    points = shapely.get_coordinates(line.segmentize(0.05))
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    apart = np.ptp(along[KDTree(points).query_pairs(PEN, output_type="ndarray")], axis=1)
    assert np.minimum(apart, along[-1] - apart).max() < 5 * PEN  # Only round a corner.


def test_the_iteration_follows_from_the_pen():
    def ink(width):
        recipe = {"page": PAGE, "pens": {"p": {"width": width}}}
        return plotkit.render(
            recipe | {"layers": [{"curve": {"fill": "circle"}}]}
        ).stats.pen_down_mm

    assert ink(0.15) / ink(0.3) == pytest.approx(2, rel=0.1)
    assert 0.2 < ink(0.3) * 0.3 / (math.pi * 30**2) < 0.45


def test_thin_parts_get_an_iteration_that_reaches_them():
    bells = shapely.union_all([shapely.box(0, 0, 20, 20), shapely.box(40, 0, 60, 20)])
    dumbbell = bells.union(shapely.box(0, 8, 60, 12))
    strokes, warning = filled(dumbbell, iterations=8)
    check(strokes, on_page(dumbbell))
    named = int(warning.partition("Iteration ")[2].split()[0])
    (stroke,), warning = filled(dumbbell, iterations=named)
    assert warning == ""
    assert shapely.LineString(stroke).intersects(shapely.box(33, 34, 37, 36))

    hairline = bells.union(shapely.box(0, 10, 60, 10.15))
    strokes, warning = filled(hairline)
    check(strokes, on_page(hairline))
    assert "thinner than the 0.3 mm pen" in warning
    assert "left out (1)" in filled(bells.union(shapely.box(30, 5, 30.1, 5.1)))[1]


def test_a_stack_and_its_triangles_stay_inside():
    layers = drawn({"curve": {"fill": RING, "iterations": "8..9", "triangles": True}}, page=PAGE)
    for strokes in layers[:2]:
        check(strokes, on_page(RING))
    assert on_page(RING).covers(shapely.MultiLineString(layers[2]))


def test_a_cut_out_keeps_its_photograph_in_register(here):
    picture = Image.new("RGBA", (400, 200))
    draw = ImageDraw.Draw(picture)
    draw.rectangle((20, 20, 119, 119), fill="white")
    draw.rectangle((20, 20, 69, 119), fill="black")
    picture.save("cut.png")
    (stroke,), _ = filled({"image": "cut.png", "rule": "nested"}, image="cut.png")
    assert np.ptp(stroke, axis=0) == pytest.approx([SIDE - PEN] * 2, abs=0.5)
    assert np.percentile(stroke[:, 0], [45, 90]) == pytest.approx([19, 33], abs=2.5)


def test_regions_of_every_source_fill_and_clip_alike(here):
    picture = Image.new("L", (200, 200), 230)
    draw = ImageDraw.Draw(picture)
    draw.ellipse((0, 0, 199, 199), fill=90)
    draw.ellipse((50, 50, 149, 149), fill=230)
    picture.save("ring.png")
    (here / "ring.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="4cm" height="4cm" viewBox="-2 -2 4 4">'
        '<circle r="2"/><circle r="1" fill="white"/></svg>'
    )
    centre = shapely.Point(0, 0)
    ring = centre.buffer(2, quad_segs=64).difference(centre.buffer(1, quad_segs=64))
    for region in ("ring.png", "ring.svg", here / "ring.svg", ring, {"polygon": ring.wkt}):
        (clipped,) = drawn({"curve": 12, "clip": region}, page=PAGE)
        for strokes in (filled(region)[0], clipped):
            radii = np.linalg.norm(np.concatenate(strokes) - 35, axis=1)
            assert (radii.min(), radii.max()) == pytest.approx((15, 30), abs=0.45)


def test_the_command_line_takes_text_as_typed_and_the_svg_redraws(run, here):
    assert run("curve", "--fill-text", "[i]", "--fill-font", "serif", "-n", 11).code == 0
    assert len(svg_layers("curve.svg")[0]) == 4
    assert run("curve", "--fill", ROOT / "tests/frozen/v1/logo.svg", "-n", 9).code == 0
    assert len(svg_layers("curve.svg")[0]) == 1
    first = plotkit.render({"layers": [{"curve": {"fill": RING, "iterations": 9}}]}).save("a.svg")
    assert plotkit.render("a.svg").save("b.svg")[0].read_bytes() == first[0].read_bytes()


def test_a_polygon_too_large_to_embed_is_drawn_and_says_so(here, monkeypatch):
    monkeypatch.setattr("plotkit.recipe.stored._MOST_CHARACTERS", 3000)
    plot = plotkit.render({"page": PAGE, "layers": [{"curve": {"fill": RING}}]})
    assert "cannot redraw itself" in plot.warnings[0]
    assert "plotkit:recipe" not in plot.save("a.svg")[0].read_text()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"fill": shapely.LineString([(0, 0), (1, 1)])}, "encloses nothing"),
        ({"fill": shapely.Polygon()}, "encloses nothing"),
        ({"fill": {"polygon": "POLYGON ((0 0, 1 inf, 1 0, 0 0))"}}, "finite"),
        ({"fill": {"polygon": "a square"}}, "WKT"),
        ({"fill": shapely.box(0, 0, 1, 1e-5)}, "too small or thin"),
        ({"fill": {"text": " "}}, "no text"),
        ({"fill": {"font": "serif"}}, "only for lettering"),
        ({"fill": {"text": "A", "file": "a.svg"}}, "Keep one"),
        ({"fill": {"text": "A", "font": "futural"}}, "sans"),
        ({"fill": "circle", "shape": "square"}, "Keep one"),
        ({"fill": "cirlce"}, "Did you mean 'circle'"),
        ({"fill": "blank.png"}, "all one colour"),
    ],
)
def test_bad_regions_are_refused(here, keys, words):
    Image.new("L", (9, 9), 255).save("blank.png")
    with pytest.raises(plotkit.InputError, match=words):
        plotkit.render({"layers": [{"curve": keys}]})
