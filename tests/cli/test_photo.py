"""`plotkit photo`, and the figures for how well a picture came out."""

import json
import re
from xml.etree.ElementTree import tostring

import numpy as np
import pytest
import skimage
from helpers import ROOT, few, groups
from PIL import Image
from portraits import PORTRAITS, detail_of, ink, saved

import plotkit

COFFEE = ROOT / "configs/coffee.jpg"
SMALL = ("--page", "a6", "--pen-width", 0.8)
TINY = ("--page", "a8", "--pen-width", 0.8)
STYLES = {"engraving": "engrave", "line": "curve", "dots": "stipple"}


def figures(result):
    return [int(x) for x in re.search(r"by (\d+)%, and its detail by (\d+)%", result.err).groups()]


@pytest.mark.parametrize("style", STYLES)
def test_its_choices_are_an_ordinary_recipe(run, here, style):
    run("photo", COFFEE, "--style", style, *TINY, "-o", "a.svg")
    run("init", "a.svg")
    run("render", "a-copy.yaml", "-o", "b.svg")
    assert [*map(tostring, groups("a.svg"))] == [*map(tostring, groups("b.svg"))]
    recipe = (here / "a-copy.yaml").read_text()
    assert all(word in recipe for word in (f"{STYLES[style]}:", "levels:", "landscape: true"))


def test_what_the_user_gives_is_kept(run):
    given = ("--no-landscape", "--margin", 20, "--gamma", 2, "--levels", "9,200", "--sharpen", 1)
    run("photo", COFFEE, "--style", "dots", *TINY, *given, "-o", "a.svg")
    recipe = plotkit.render("a.svg").recipe
    dots = recipe.layers[0].stipple
    assert (recipe.page.landscape, recipe.page.margin) == (False, 20)
    assert (dots.gamma, dots.levels, dots.sharpen) == (2, (9, 200), 1)


def test_the_paper_is_turned_to_suit_the_crop(run):
    run("photo", COFFEE, "--crop", "30%,0%,40%,100%", *TINY, "-o", "a.svg")
    assert not plotkit.render("a.svg").recipe.page.landscape


@pytest.mark.parametrize("style", STYLES)
def test_light_ink_on_dark_paper_is_no_negative(run, style):
    dark = ("--color", "white", "--paper-color", "black")
    result = run("photo", saved("camera"), "--style", style, *SMALL, *dark)
    assert "negative" not in result.err
    assert figures(result)[1] > 30


@pytest.mark.parametrize("style", few(STYLES))
def test_several_pens_are_mixed(run, style):
    result = run("photo", COFFEE, "--style", style, *TINY, "--color", "orange,navy")
    assert all(word in result.err for word in ("orange 0.8", "navy 0.8", "colours by"))


def test_an_underexposed_photo_comes_out_like_a_good_one(run):
    inks = []
    for exposure in (1, 0.55):
        Image.fromarray(np.uint8(PORTRAITS["camera"] * exposure)).save("a.png")
        run("photo", "a.png", "--style", "dots", *TINY, "-o", "a.svg")
        inks.append(ink(plotkit.render("a.svg"), 400).mean())
    assert inks[1] == pytest.approx(inks[0], rel=0.1)


@pytest.mark.parametrize(
    ("style", "least"), few([("engraving", 0.85), ("line", 0.9), ("dots", 0.93)])
)
def test_the_summarys_detail_is_the_true_one(run, style, least):
    page = ("--page", "90x90", "--margin", 0)
    result = run("photo", saved("astronaut"), "--style", style, *page, "-o", "a.svg")
    true = detail_of(plotkit.render("a.svg"), "astronaut")
    assert true >= least
    assert figures(result)[1] == pytest.approx(100 * true, abs=2)
    assert "closer crop" not in result.err


def test_a_pen_too_broad_for_the_picture_is_told_what_would_help(run):
    words = run("photo", saved("astronaut"), "--style", "line", *SMALL).err
    assert all(x in words for x in ("closer crop", "larger paper", "finer pen", "engraving"))


def test_a_batchs_manifest_has_tone_and_detail(run, here):
    (here / "a.yaml").write_text(
        f"page: 60x60\nlayers: [engrave: {saved('camera')}]\nsweep: {{seed: [1, 2]}}"
    )
    run("render", "a.yaml", "-o", "out", "--jobs", 1)
    (match,) = json.loads((here / "out/manifest.json").read_text())["sheets"][0]["matches"]
    assert 0.3 < match["tone"] < 1
    assert 0.3 < match["detail"] < 1
    assert "closer crop" in match["advice"]
    assert "detail" in (here / "out/index.html").read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("missing.jpg", ["missing.jpg"]),
        ("a.png --style dots --gamma 99", ["--gamma"]),
        ("a.png --crop 0,0,900,900", ["--crop", "outside"]),
        ("a.png", ["blank"]),
        ("a.png --style dots", ["blank"]),
        ("a.png --style line", ["blank"]),
        ("a.png --page a99", ["--page", "a99"]),
    ],
)
def test_bad_input_is_refused(run, line, words):
    Image.new("L", (20, 20), 255).save("a.png")
    run("photo", *line.split()).refused(*words)


def test_a_drawing_in_light_dots_is_scored_by_its_lines(run):
    Image.fromarray(np.uint8(255 * (np.indices((90, 90))[0] % 30 > 1))).save("a.png")
    dark = ("--color", "white", "--paper-color", "black")
    assert min(figures(run("photo", "a.png", "--style", "dots", "--page", "60x60", *dark))) > 40


def test_its_margin_has_room_for_registration_marks(run):
    assert run("photo", COFFEE, "--page", "50x40", "--registration").code == 0


def test_one_light_pen_that_is_mixed_is_no_negative(run):
    dark = ("--color", "white", "--paper-color", "black", "--separate", "pens")
    run("photo", COFFEE, *TINY, *dark, "-o", "a.svg")
    assert not plotkit.render("a.svg").recipe.layers[0].engrave.invert


def test_toned_paper_stands_for_the_pictures_white(run):
    white, kraft = (
        figures(run("photo", COFFEE, "--style", "dots", *TINY, "--paper-color", paper))[0]
        for paper in ("white", "#c8a070")
    )
    assert kraft == pytest.approx(white, abs=5)


def test_a_budget_that_loses_the_face_says_so_and_nothing_false(run):
    words = run(
        "photo", saved("astronaut"), "--style", "line", "--page", "a7", "--budget", "2min"
    ).err
    assert "finer features" in words
    assert "run together" not in words


def test_a_pale_flat_picture_stays_pale_and_has_no_figure_for_detail(run):
    Image.new("L", (20, 20), 225).save("a.png")
    result = run("photo", "a.png", "--style", "dots", "--page", "40x40", "-o", "a.svg")
    assert 0.02 < ink(plotkit.render("a.svg"), 400).mean() < 0.2
    assert "detail" not in result.err


def test_a_photographed_page_keeps_its_shadow_out(run):
    Image.fromarray(skimage.data.page()).save("a.png")
    run("photo", "a.png", "--page", "a7", "-o", "a.svg")
    assert ink(plotkit.render("a.svg"), 400)[:, :75].mean() < 0.1
