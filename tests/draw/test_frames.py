"""Composing in page millimetres, opaque fills, ovals, borders and fading edges."""

import gc

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, extent, few, labels, layers_of, length, svg_layers
from PIL import Image

import plotkit

PAGE = {"size": "130x90mm", "margin": 5}
HILL = shapely.Polygon([(20, 70), (60, 25), (100, 70)])
MARKS = {"curve": {}, "stipple": {"points": 2000}, "engrave": {"straight": True}}


def ink(strokes):
    return shapely.MultiLineString(strokes)


def fill(mark, polygon=HILL, **layer):
    return {mark: {"fill": {"polygon": polygon, "fit": "none"}, **MARKS[mark]}, **layer}


@pytest.mark.parametrize("mark", MARKS)
def test_a_fill_keeps_its_place_on_the_page(mark):
    (strokes,) = drawn(fill(mark), page=PAGE)
    assert HILL.contains(ink(strokes))
    assert extent(strokes) == pytest.approx(HILL.bounds, abs=2.5)


def test_an_svg_and_a_clip_keep_their_place_too(here):
    (here / "a.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="10cm" height="5cm" viewBox="0 0 200 100">'
        '<rect x="40" y="20" width="60" height="40"/></svg>'
    )
    (strokes,) = drawn({"curve": {"fill": {"file": "a.svg", "fit": "none"}}}, page=PAGE)
    assert extent(strokes) == pytest.approx((20.15, 10.15, 49.85, 29.85), abs=0.1)
    clip = {"polygon": HILL, "fit": "none"}
    (strokes,) = drawn({"curve": {"iterations": 12, "shape": "rectangle"}, "clip": clip}, page=PAGE)
    assert extent(strokes) == pytest.approx(HILL.bounds, abs=2)


@pytest.mark.parametrize("unbroken", [False, True])
@pytest.mark.parametrize("gap", few([None, 2]))
def test_an_opaque_fill_hides_all_under_it_however_sparse_its_ink(gap, unbroken):
    ground = {"curve": {"iterations": 11, "shape": "rectangle"}, "unbroken": unbroken}
    top = fill("stipple", opaque=True, knockout=gap)
    top["stipple"]["points"] = 5
    below, _ = drawn(ground, top, page=PAGE)
    assert ink(below).distance(HILL) == pytest.approx((gap or 0) + 0.15, abs=0.1)
    assert all(np.allclose(x[0], x[-1]) for x in below) == unbroken


def test_closed_lines_hide_and_a_hidden_hill_redraws(here):
    small = fill("engrave", HILL.buffer(-8), name="small", opaque=True)
    layers = [{"curve": 10}, small, {"lines": {"strokes": [HILL], "fit": "none"}, "opaque": True}]
    (first,) = plotkit.render({"page": PAGE, "layers": layers}).save("a.svg")
    below, _ = svg_layers(first)
    assert not ink(below).intersects(HILL)
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()


def test_pictures_in_memory_draw_as_their_files_and_stay_out_of_the_svg(here):
    pixels = np.random.default_rng(1).integers(0, 255, (30, 40), dtype=np.uint8)
    Image.fromarray(pixels).save("a.png")

    def render(image):
        recipe = plotkit.Recipe(layers=[{"stipple": {"image": image, "points": 300}}])
        gc.collect()
        return plotkit.render(recipe)

    expected = np.concatenate(layers_of(render("a.png").document)[0])
    for image in (pixels, pixels / 255, Image.fromarray(pixels)):
        assert np.array_equal(np.concatenate(layers_of(render(image).document)[0]), expected)
    (first,) = render(pixels).save("a.svg")
    assert first.stat().st_size < render("a.png").save("c.svg")[0].stat().st_size + 100
    gc.collect()
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()


@pytest.mark.parametrize("mark", MARKS)
def test_an_oval_fills_its_box(mark):
    (strokes,) = drawn({mark: {"shape": "oval", **MARKS[mark]}}, page=PAGE)
    radii = np.linalg.norm((np.concatenate(strokes) - (65, 45)) / (60, 40), axis=1)
    assert 0.98 < radii.max() < 1
    assert extent(strokes) == pytest.approx((5, 5, 125, 85), abs=2)


def test_a_border_follows_the_shape_and_stays_in_the_box():
    layer = {"engrave": {"shape": "circle"}, "border": {"gap": 3, "weight": 2}}
    picture, (border,) = drawn(layer, page=PAGE)
    radii = np.linalg.norm(border - (65, 45), axis=1)
    assert (radii.min() - 0.15, radii.max() + 0.15) == pytest.approx((38, 40), abs=0.03)
    assert extent(picture)[3] + 0.15 == pytest.approx(45 + 35, abs=0.05)
    _, (border,) = drawn({"text": "Hi", "border": True}, page=PAGE)
    assert length([border]) == pytest.approx(2 * (119.7 + 79.7), abs=0.01)


def test_the_pages_border_lies_in_the_margin_and_needs_no_change_of_pen(here):
    layers = [{"curve": 2}, {"curve": 4, "pen": "b"}]
    sheet = {"page": PAGE | {"border": 2}, "pens": {"a": "red", "b": "blue"}, "layers": layers}
    (first,) = plotkit.render(sheet).save("a.svg")
    assert labels(first)[1] == "2 page border"
    assert extent(svg_layers(first)[1]) == pytest.approx((2.85, 2.85, 127.15, 87.15))
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()


@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize("tone", few([({},), ({"image": np.full((40, 60), 0.3)},)]))
def test_ink_fades_towards_the_edge(mark, tone):
    (strokes,) = drawn({mark: {"shape": "rectangle", "fade": 30, **tone, **MARKS[mark]}}, page=PAGE)
    lines = ink(strokes)
    edge, between, middle = ((lines & shapely.box(x, 38, x + 6, 52)).length for x in (5, 17, 60))
    assert edge < 0.25 * middle and edge < between < 0.8 * middle


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ({"layers": [{"curve": {"fill": {"text": "A", "fit": "none"}}}]}, "needs a polygon"),
        ({"layers": [{"curve": 3, "border": 45}]}, "no room inside"),
        ({"layers": [{"curve": 3, "border": {"weight": 0.1}}]}, "border.weight: a weight of 0.1"),
        ({"layers": [{"curve": 3, "border": {"pen": "gold"}}]}, "no pen 'gold'"),
        ({"layers": [{"curve": {"fade": 100}}]}, "leaves nothing"),
        ({"layers": [{"curve": 5}, {"chaos": {"points": 9}, "opaque": True}]}, "no closed line"),
        ({"layers": [{"curve": 3}], "page": PAGE | {"border": 6}}, "needs 6.3 mm of margin"),
        ({"layers": [{"stipple": {"image": np.zeros(5)}}]}, "a Pillow image or an array"),
    ],
)
def test_nonsense_gets_one_message(sheet, cause):
    with pytest.raises(plotkit.InputError, match=cause):
        plotkit.render({"page": PAGE} | sheet)


def test_a_pillow_image_keeps_its_way_up_and_its_clear_colour(here):
    picture = Image.new("P", (60, 30))
    picture.putpalette([0, 0, 0, 60, 60, 60])
    picture.paste(1, (0, 0, 20, 30))
    exif = Image.Exif()
    exif[0x0112] = 6
    picture.save("a.png", transparency=0, exif=exif)
    with Image.open("a.png") as opened:
        by_name, held = (plotkit.stipple(x, 200) for x in ("a.png", opened))
    assert np.array_equal(by_name, held) and by_name[:, 1].max() < 0.4
    mask = np.eye(8, dtype=int)
    assert np.array_equal(plotkit.stipple(mask, 50), plotkit.stipple(mask[..., None] * 1.0, 50))


def test_an_opaque_portrait_hides_only_what_is_behind_its_sitter():
    photo = {"image": str(ROOT / "configs/astronaut.jpg"), "background": "bare", "points": 300}
    ground = {"curve": {"iterations": 11, "shape": "rectangle"}}
    below, _ = drawn(ground, {"stipple": photo, "opaque": True}, page=PAGE)
    assert (
        ink(below).distance(shapely.Point(65, 35))
        > 8
        > 2
        > ink(below).distance(shapely.Point(37, 9))
    )
