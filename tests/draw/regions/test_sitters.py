"""The sitters as a region, and advice on their size. A dark disc stands in for a sitter."""

import re
from xml.etree.ElementTree import tostring

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, extent, few, groups
from PIL import Image

import plotkit
from plotkit.draw.sitters.survey import PLANES, WHOLE, FoundFace, Map, Survey
from plotkit.errors import InputError
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.job import Job

# The photo is 300 by 200 pixels. The disc has this middle and this radius.
X, Y, RADIUS = 120, 90, 45
SHEET = {"page": {"size": "100x100mm", "margin": 5}, "pens": {"pen": {"width": 0.5}}}
OUTSIDE = {"sitters": "me.png", "keep": "outside", "gap": 2}
NOBODY = Survey("", (), (Map(WHOLE, np.zeros((len(PLANES), 2, 2))),)).to_text()


def paint_disc(shrink):
    down, across = (np.indices((200 // shrink, 300 // shrink)) + 0.5) * shrink
    return (0.5 + (RADIUS - np.hypot(across - X, down - Y)) / shrink / 2).clip(0, 1)


def make_record(face=2 * RADIUS):
    planes = np.array([paint_disc(5)] * len(PLANES))
    return Survey(
        "", (FoundFace(X / 300, Y / 200, face / 300, False),), (Map(WHOLE, planes),)
    ).to_text()


@pytest.fixture(autouse=True)
def _photo(here):
    Image.fromarray(np.uint8(230 - 200 * paint_disc(1))).save("me.png")


def portrait(kind="stipple", **keys):
    usual = {"image": "me.png", "background": "bare", "expose": False, "sitters": make_record()}
    return {kind: usual | keys}


def measure_distances(strokes, middle):
    lines = [shapely.LineString(x) if len(x) > 1 else shapely.Point(x[0]) for x in strokes]
    return shapely.distance(shapely.Point(middle), lines)


GROUNDS = {
    "cut": {"curve": 11},
    "unbroken": {"curve": 11, "unbroken": True},
    "stack": {"curve": [8, 11], "unbroken": True},
    "game": {"chaos": {"shape": "square", "points": 20_000}},
}


@pytest.mark.parametrize("ground", few(GROUNDS, "unbroken"))
def test_the_gap_lies_round_the_layer_that_draws_the_photo(ground):
    # The crop is 150 pixels square and is drawn 60 mm across, with its corner at (25, 15).
    front = portrait(crop=[60, 20, 150, 150], points=50)
    front["place"] = {"x": 20, "y": 10, "width": 60, "height": 60}
    *behind, _ = drawn(GROUNDS[ground] | {"clip": OUTSIDE}, front, **SHEET)
    middle, edge = (25 + 0.4 * (X - 60), 15 + 0.4 * (Y - 20)), 0.4 * RADIUS + 2 + 0.25
    assert measure_distances(behind[-1], middle).min() == pytest.approx(edge, abs=0.3)
    assert ground not in ("unbroken", "stack") or {len(strokes) for strokes in behind} == {1}


def test_it_follows_a_turned_shape_that_comes_first_and_spells_the_file_otherwise():
    # A circle shows the middle 200 pixels of the photo, at 0.45 mm each.
    front = portrait(shape="circle", points=50) | {"place": {"rotate": 90}}
    _, inside = drawn(front, {"curve": 12, "clip": {"sitters": "./me.png"}}, **SHEET)
    middle = 50 - 0.45 * (Y - 100), 50 + 0.45 * (X - 150)
    ends = np.array([stroke[0] for stroke in inside]) - middle
    assert np.hypot(*ends.T) == pytest.approx(0.45 * RADIUS, abs=0.4)


def test_it_follows_the_layers_mask_and_brush():
    mask = np.zeros((200, 300), np.uint8)
    mask[20:120, 200:280] = 255
    Image.fromarray(mask).save("mask.png")
    front = portrait(mask="mask.png", background="keep", touches=["paint 10 20 50"], points=50)
    inside, _ = drawn({"curve": 12, "clip": {"sitters": "me.png"}}, front, **SHEET)
    across = (np.concatenate(inside)[:, 0] - 5) / 0.3
    assert (across.min(), across.max()) == pytest.approx((30, 280), abs=2)
    assert not ((across > 93) & (across < 197)).any()


@pytest.mark.parametrize(("height", "is_open"), few([(90, True), (70, False)]))
def test_the_ground_closes_under_a_fading_bust_unless_that_stands_on_its_edge(height, is_open):
    # The crop cuts the disc through its middle, and the head is taken to be nowhere.
    planes = np.array([paint_disc(5) * (name == "sitter") for name in PLANES])
    record = Survey("", (FoundFace(0.4, 0.3, 0.3, False),), (Map(WHOLE, planes),)).to_text()
    front = portrait(crop=[45, 0, 150, Y], sitters=record, points=50)
    front["place"] = {"height": height, "anchor": "bottom"}
    behind, _ = drawn({"curve": 12, "clip": OUTSIDE | {"gap": 0}}, front, **SHEET)
    assert (measure_distances(behind, (50, 5 + height)).min() > 15) == is_open
    assert is_open or measure_distances(behind, (50, 4 + height)).min() < 1


def test_with_no_such_layer_the_whole_photo_is_fitted_in_the_box():
    (behind,) = drawn({"curve": 11, "clip": OUTSIDE | {"record": make_record()}}, **SHEET)
    nearest = measure_distances(behind, (5 + 0.3 * X, 20 + 0.3 * Y)).min()
    assert nearest == pytest.approx(0.3 * RADIUS + 2.25, abs=0.3)


def test_a_fill_is_a_smooth_silhouette_as_large_as_fits():
    fill = {"sitters": "me.png", "record": make_record()}
    ((line,),) = drawn({"curve": {"fill": fill, "iterations": 9}}, **SHEET)
    hull = shapely.MultiPoint(line).convex_hull
    assert hull.hausdorff_distance(shapely.Point(50, 50).buffer(44.75)) < 0.8


@pytest.mark.exhaustive
def test_a_fill_stays_in_register_with_its_own_cropped_photo():
    # Only the left half of the disc is dark, and the crop keeps its upper half.
    greys = np.uint8(230 - 200 * paint_disc(1))
    greys[:, X:] = 255
    Image.fromarray(greys).save("me.png")
    Image.fromarray(np.uint8(255 * paint_disc(1))).save("mask.png")
    keys = {"mask": "mask.png", "background": "keep", "crop": [0, 0, 200, Y], "points": 300}
    (dots,) = drawn(portrait(fill={"sitters": "me.png"}, **keys), **SHEET)
    assert extent(dots) == pytest.approx((5, 27.5, 50, 72.5), abs=2.5)


@pytest.mark.parametrize(("keep", "edge"), [("outside", 23.25), ("inside", 16.75)])
def test_any_clip_takes_a_gap(keep, edge):
    place = {"x": 25, "y": 25, "width": 40, "height": 40}
    clip = {"shape": "circle", "place": place, "keep": keep, "gap": 3}
    (strokes,) = drawn({"curve": 10, "clip": clip}, **SHEET)
    assert np.hypot(*(strokes[0][0] - 50)) == pytest.approx(edge, abs=0.06)


@pytest.mark.parametrize("key", few(["clip", "fill"]))
def test_what_was_found_is_recorded_for_a_redraw_without_the_model(run, monkeypatch, key):
    region = {"sitters": str(ROOT / "configs/astronaut.jpg")}
    layer = {"curve": 8, "clip": region} if key == "clip" else {"curve": {"fill": region}}
    plotkit.render({"layers": [layer], **SHEET}).save("a.svg")
    monkeypatch.delattr("plotkit.draw.sitters.choices.survey_photo")
    run("init", "a.svg")
    assert run("render", "a-copy.yaml", "-o", "b.svg").code == 0
    assert [*map(tostring, groups("a.svg"))] == [*map(tostring, groups("b.svg"))]


def test_a_recipe_from_an_svg_has_its_record_last_and_explained(run, here):
    plotkit.render({"layers": [portrait(points=50, levels=[5, 250])], **SHEET}).save("a.svg")
    *keys, comment, record = run("init", "a.svg", "-o", "-").out.splitlines()
    assert max(map(len, keys)) < 100
    assert comment.startswith("    # ") and record == f"    sitters: {make_record()}"


@pytest.mark.parametrize(
    ("region", "words"),
    [
        ({"sitters": "lost.png"}, r"clip\.sitters: .*lost\.png"),
        ({"sitters": "me.png", "record": "abc"}, r"clip\.record: .*damaged"),
        ({"sitters": "me.png", "record": NOBODY}, "no person or pet"),
        ({"sitters": "me.png"}, r"clip\.sitters: .*model"),
        ({"shape": "circle", "record": "abc"}, "needs a photo's"),
    ],
)
def test_a_bad_region_is_refused(here, monkeypatch, region, words):
    monkeypatch.setenv("PLOTKIT_MODEL_DIR", str(here))
    with pytest.raises(InputError, match=words):
        drawn({"curve": 5, "clip": region})


def advise(layer, paper, width):
    recipe = {"page": {"size": paper, "margin": "auto"}, "pens": {"pen": {"width": width}}}
    recipe |= {"layers": [layer], "optimize": {"effort": "off"}}
    return " ".join(Job(RawRecipe(recipe).tidy_keys()).draw().advice)


@pytest.mark.parametrize("kind", few(["engrave", "curve", "stipple"]))
def test_following_the_advice_removes_it_and_nothing_less_would(kind):
    layer = portrait(kind, crop=[60, 20, 130, 140], **({"detail": 1} if kind == "curve" else {}))
    words = advise(layer, "a8", 1)
    found = re.search(r"too small for a 1 mm pen\. Use A(\d) paper, or a (.+) mm pen", words)
    number, width = int(found[1]), float(found[2])
    assert advise(layer, f"a{number}", 1) == advise(layer, "a8", width) == ""
    assert advise(layer, f"a{number + 1}", 1) and advise(layer, "a8", width + 0.2)


def test_no_paper_is_advised_for_a_face_of_few_pixels():
    words = advise(portrait("engrave", sitters=make_record(face=25.5)), "a8", 1)
    assert "only 25 pixels" in words and "A4" not in words


@pytest.mark.exhaustive
def test_too_few_dots_are_not_blamed_on_the_pen():
    assert "Raise `points`" in advise(portrait(crop=[60, 20, 130, 140], points=100), "a7", 0.3)
