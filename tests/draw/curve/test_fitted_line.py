"""The curve's `detail`, read back as a plain line and as rendered ink."""

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, few, layers_of, length
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from portraits import PORTRAITS, detail_of, portrait, square
from scipy.ndimage import gaussian_filter

import plotkit
from plotkit.draw.curve.bending import limit_moves

PHOTO = str(ROOT / "configs/coffee.jpg")


def is_one_loop(strokes):
    return len(strokes) == 1 and shapely.LineString(strokes[0]).is_ring


@settings(max_examples=25)
@given(st.integers(0, 999), st.floats(0.1, 5))
def test_no_moves_at_all_can_make_a_line_cross_itself(seed, wildness):
    random = np.random.default_rng(seed)
    turn = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    points = random.uniform(2, 5, (60, 1)) * np.column_stack([np.cos(turn), np.sin(turn)])
    start, following = points.copy(), np.roll(np.arange(60), -1)
    drift = random.normal(0, wildness, (60, 2))
    for _ in range(25):
        points += limit_moves(points, following, drift + random.normal(0, wildness, (60, 2)))
        assert shapely.LinearRing(points).is_simple
    assert np.abs(points - start).max() > 0.5


@pytest.mark.parametrize(
    "outline", few([{"shape": x} for x in ("picture", "circle", 3)] + [{"fill": {"text": "e"}}])
)
@settings(max_examples=5)
@given(st.integers(0, 999), st.floats(0.6, 6), st.floats(0.2, 3), st.sampled_from([0, 0.5, 1]))
def test_it_stays_one_closed_stroke_that_never_crosses(
    tmp_path_factory, outline, seed, grain, detail, rounding
):
    noise = gaussian_filter(np.random.default_rng(seed).random((60, 90)), grain)
    path = tmp_path_factory.mktemp("noise") / "a.png"
    Image.fromarray(np.uint8((300 * (noise - noise.min()) / np.ptp(noise)).clip(0, 255))).save(path)
    curve = {"image": str(path), "detail": detail, "round": rounding, **outline}
    (strokes,) = drawn({"curve": curve}, page={"size": "44x44", "margin": 2})
    assert is_one_loop(strokes)
    assert np.abs(strokes[0] - 22).max() <= 20


@pytest.mark.parametrize("name", few(PORTRAITS))
@pytest.mark.exhaustive
def test_a_portrait_keeps_its_detail_and_takes_no_longer(here, name):
    plain, fitted = (portrait(name, "curve", shape="picture", detail=x) for x in (0, 1))
    assert detail_of(fitted, name) >= max(0.9, detail_of(plain, name) + 0.03)
    assert fitted.stats.seconds <= plain.stats.seconds
    assert is_one_loop(*layers_of(fitted.document))


def test_on_flat_grey_it_is_still_the_same_curve(here):
    Image.new("L", (20, 20), 128).save("a.png")
    curves = (
        {"image": "a.png", "iterations": 10, "min_iterations": 10, "detail": x} for x in (0, 1)
    )
    plain, fitted = (drawn({"curve": curve}, page=square(20))[0][0] for curve in curves)
    plain, fitted = shapely.Polygon(plain), shapely.Polygon(fitted)
    assert (plain & fitted).area > 0.8 * (plain | fitted).area


@pytest.mark.parametrize("discs", [[(100, 100)], [(50, 60), (150, 140)]])
def test_a_white_background_is_left_bare(here, discs):
    picture = Image.new("L", (200, 200), 252)
    for centre in discs:
        ImageDraw.Draw(picture).circle(centre, 35, fill=90)
    picture.save("a.png")
    (strokes,) = drawn({"curve": {"image": "a.png", "detail": 1}}, page=square(50))
    subject = shapely.MultiPoint(np.divide(discs, 4)).buffer(10)
    assert is_one_loop(strokes)
    assert (shapely.LineString(strokes[0]) - subject).length < 0.04 * length(strokes)


def test_a_fill_keeps_its_outline_and_stays_inside():
    ring = shapely.Point(25, 25).buffer(25) - shapely.box(18, 10, 32, 30)
    (strokes,) = drawn({"curve": {"image": PHOTO, "fill": ring, "detail": 1}}, page=square(50))
    line = shapely.LineString(strokes[0])
    assert is_one_loop(strokes)
    assert ring.buffer(-0.1).contains(line)
    assert (ring.boundary & line.buffer(0.2)).length > 0.97 * ring.length


def test_each_of_ones_own_pens_is_bent_without_crossing_itself():
    curves = ({"image": PHOTO, "separate": "pens", "detail": x} for x in (0, 1))
    pens = {"a": "orange", "b": "navy"}
    plain, fitted = (drawn({"curve": curve}, page=square(50), pens=pens) for curve in curves)
    assert all(shapely.MultiLineString(strokes).is_simple for strokes in fitted)
    assert list(map(length, fitted)) == pytest.approx(list(map(length, plain)), rel=0.2)
    assert list(map(length, fitted)) != list(map(length, plain))


def test_it_turns_back_at_a_clip_when_unbroken():
    layer = {"curve": {"image": PHOTO, "detail": 1}, "clip": "circle", "unbroken": True}
    (strokes,) = drawn(layer, page=square(40))
    assert all(shapely.LineString(stroke).is_ring for stroke in strokes)
    assert np.hypot(*(np.concatenate(strokes) - 20).T).max() < 20


def test_it_needs_a_picture():
    with pytest.raises(plotkit.PlotkitError, match="needs an image or a tone"):
        drawn({"curve": {"detail": 1}})


def test_process_colours_all_leave_the_same_background_bare(here):
    picture = Image.new("RGB", (200, 200), "white")
    ImageDraw.Draw(picture).circle((100, 100), 50, fill="orange")
    picture.save("a.png")
    layers = drawn({"curve": {"image": "a.png", "detail": 1, "separate": "cmyk"}}, page=square(40))
    assert max(np.hypot(*(strokes[0] - 20).T).max() for strokes in layers) < 11
