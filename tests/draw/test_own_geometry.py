"""`lines` layers, drawings at their own size, and the functions that give bare points."""

import click
import numpy as np
import pytest
import shapely
import vpype
from driver import layer, line, svg
from helpers import MM, drawn, extent, groups, labels, layers_of, length, svg_layers
from PIL import Image
from vpype_cli import execute

import plotkit

CORNER = np.array([(20.0, 30), (50, 30), (50, 70)])
RING = shapely.box(0, 0, 40, 20) - shapely.box(10, 5, 30, 15)


@pytest.mark.parametrize(
    "strokes",
    [
        CORNER,
        [CORNER],
        CORNER[None],
        CORNER.tolist(),
        CORNER.astype(int),
        CORNER.view(complex).ravel(),
        shapely.LineString(CORNER),
        np.array([shapely.MultiLineString([CORNER])]),
        shapely.GeometryCollection([shapely.LineString(CORNER), shapely.Polygon()]),
        vpype.LineCollection([CORNER.view(complex).ravel() * MM]),
        vpype.Document(vpype.LineCollection([CORNER.view(complex).ravel() * MM])),
        "LINESTRING (20 30, 50 30, 50 70)",
    ],
    ids=range(12),
)
def test_every_form_is_the_same_line(strokes):
    ((stroke,),) = drawn({"lines": {"strokes": strokes, "fit": "none"}, "flip": False})
    assert stroke == pytest.approx(CORNER)


def test_it_is_fitted_in_its_box_at_any_scale():
    for scale in (1e-9, 1, 1e9):
        (strokes,) = drawn({"lines": [CORNER * scale], "place": {"width": 60, "height": 80}})
        assert extent(strokes) == pytest.approx((15, 15, 75, 95), abs=0.001)


def test_polygons_are_outlined_and_points_are_dots():
    (strokes,) = drawn({"lines": {"strokes": [RING, shapely.Point(90, 90)], "fit": "none"}})
    assert sorted(length([stroke]) for stroke in strokes) == pytest.approx([0.05, 60, 120])
    (dots,) = drawn({"lines": {"strokes": CORNER, "dots": True}})
    assert (len(dots), length(dots)) == (3, pytest.approx(0.15))


def test_pens_cycle_over_a_documents_layers():
    document = execute("line 0 0 1cm 0 line -l 2 0 1cm 1cm 1cm")
    recipe = {"pens": {"a": "red", "b": "blue"}, "layers": [{"lines": document, "pen": ["a", "b"]}]}
    plot = plotkit.render(recipe)
    assert ([x.name for x in plot.stats.layers], plot.warnings) == (["lines a", "lines b"], ())
    assert "share pens" in plotkit.render({"layers": [{"lines": document}]}).warnings[0]


def test_geometry_too_large_to_embed_is_drawn_with_a_warning(here, monkeypatch):
    monkeypatch.setattr("plotkit.recipe.stored._MOST_CHARACTERS", 2000)
    plot = plotkit.render({"layers": [{"lines": np.random.default_rng(0).random((200, 2))}]})
    assert "cannot redraw itself" in plot.warnings[0]
    assert "plotkit:recipe" not in plot.save("a.svg")[0].read_text()


@pytest.mark.parametrize(
    ("strokes", "cause"),
    [
        ([], "nothing to draw"),
        ([np.empty((0, 2))], "nothing to draw"),
        (np.zeros((2, 5)), r"\(2, 5\)"),
        ([[(0, 0), (np.nan, 1)]], "finite"),
        ([1, 2, 3], "no geometry"),
        ("a drawing", "WKT"),
        ((x for x in [CORNER]), "no geometry"),
        ([[("a", "b")]], "no geometry"),
    ],
    ids=range(8),
)
def test_bad_geometry(strokes, cause):
    with pytest.raises(plotkit.InputError, match=cause):
        drawn({"lines": strokes})


DRAWING = svg(
    layer("1 sky", line(10, "#0000ff", 0.5), line(20, "#ff0000", 0.2)),
    layer("2 sea", line(30, "#0000ff", 0.5)),
    size=(148, 210),
)


def placed(here, keys, **more):
    (here / "d.svg").write_text(DRAWING)
    recipe = {"page": "a5", "layers": [{"svg": {"file": "d.svg", **keys}, **more.pop("layer", {})}]}
    plot = plotkit.render(recipe | more)
    plot.save("s.svg")
    return plot


def test_a_drawing_can_keep_its_size_and_place(here):
    placed(here, {"fit": "none", "pens": "layer"})
    assert extent(svg_layers("s.svg")[0]) == (10, 10, 90, 30)
    placed(here, {"fit": "none"}, layer={"pen": "pen", "place": {"x": 5, "y": 50, "rotate": 90}})
    assert extent(svg_layers("s.svg")[0]) == (45, 30, 65, 110)


def test_a_drawing_can_keep_its_pens(here):
    pens = {"mine": {"color": "blue", "width": 0.5}}
    plot = placed(here, {}, pens=pens, output={"split": True})
    found = [(group.get("stroke"), group.get("stroke-width")) for group in groups("s.svg")]
    assert found == [("#0000ff", "0.5"), ("#ff0000", "0.2"), ("#0000ff", "0.5")]
    assert labels("s-mine.svg") == ["1 svg sky", "2 svg sea"]
    assert (here / "s-red.svg").exists()
    assert plot.warnings == ()


@pytest.mark.parametrize("scale", [0.001, 1, 1000])
def test_fill_curve_gives_a_closed_line_in_each_piece(scale):
    area = shapely.affinity.scale(RING | shapely.box(45, 0, 60, 20), scale, scale, origin=(0, 0))
    lines = plotkit.fill_curve(area, iterations=12)
    assert len(lines) == 2
    for points in lines:
        ring = shapely.LineString(points)
        assert ring.is_ring
        assert area.contains(ring)
    assert shapely.MultiLineString(lines).buffer(0.7 * scale).contains(area)


def test_fill_curve_follows_the_pen():
    coarse, fine = (length(plotkit.fill_curve(RING, pen_width=width)) for width in (0.4, 0.1))
    assert 3 < fine / coarse < 4.5
    (points,) = plotkit.fill_curve(RING, pen_width=0.4)
    assert RING.boundary.distance(shapely.LineString(points)) == pytest.approx(0.2, abs=0.02)


def test_stipple_gives_exactly_its_points_in_the_images_frame(here):
    ramp = np.tile(np.linspace(1, 0, 200), (100, 1))
    picture = Image.fromarray((ramp * 255).round().astype(np.uint8))
    picture.save("ramp.png")
    from_file, *others = (plotkit.stipple(x, points=2000) for x in ("ramp.png", picture, ramp))
    assert from_file.shape == (2000, 2)
    assert all(np.array_equal(from_file, other) for other in others)
    assert from_file.max(axis=0) == pytest.approx((1, 0.5), abs=0.01)
    assert from_file.mean(axis=0) == pytest.approx((0.72, 0.25), abs=0.05)


@pytest.mark.parametrize(
    "call",
    [
        lambda: plotkit.fill_curve("square"),
        lambda: plotkit.fill_curve(shapely.LineString(CORNER)),
        lambda: plotkit.fill_curve(RING, 40),
        lambda: plotkit.fill_curve(RING, pen_width=500),
        lambda: plotkit.stipple("missing.png"),
        lambda: plotkit.stipple(None),
        lambda: plotkit.stipple(np.zeros((4, 4)), points=0),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(plotkit.InputError):
        call()


def test_vpype_fills_closed_paths_and_leaves_open_ones():
    shapes = "rect 0 0 4cm 2cm rect 1cm 5mm 2cm 1cm line 0 3cm 4cm 3cm color red"
    document = execute(f"{shapes} fill-curve -n 9")
    open_line, filled = layers_of(document)[0]
    assert length([open_line]) == pytest.approx(40)
    assert RING.contains(shapely.LinearRing(filled))
    assert length([filled]) > 400
    assert document.layers[1].property("vp_color") == vpype.Color("red")
    assert len(execute(f"{shapes} fill-curve -n 9 --keep").layers[1]) == 4


def test_vpype_stipples(here):
    Image.new("L", (20, 10)).save("black.png")
    (dots,) = layers_of(execute("stipple -n 300 -s 10cm black.png"))
    assert len(dots) == 300
    assert extent(dots) == pytest.approx((0, 0, 100, 50), abs=3)
    with pytest.raises(click.BadParameter, match="does not exist"):
        execute("stipple missing.png")


def test_a_stipple_reads_an_array_of_any_depth_alike():
    ramp = np.tile(np.arange(0, 256, 5), (30, 1))
    usual = plotkit.stipple(ramp.astype(np.uint8), 100)
    for deep in ((ramp * 257).astype(np.uint16), ramp * 257, ramp / 255):
        assert plotkit.stipple(deep, 100) == pytest.approx(usual)
