"""`plotkit photo`, for one photo or several, and the figures for how well a picture came out."""

import json
from pathlib import Path
from xml.etree.ElementTree import tostring

import numpy as np
import pytest
import skimage
from helpers import ROOT, few, groups
from PIL import Image
from portraits import PORTRAITS, detail_of, ink, saved

import plotkit
from plotkit.recipe.loading import load_one_recipe
from plotkit.sheet.job import Job

COFFEE = ROOT / "configs/coffee.jpg"
# With these, nobody is looked for.
WHOLE = ("--background", "keep", "--crop", "none")
SMALL = (*WHOLE, "--page", "a6", "--pen-width", 0.8)
TINY = (*WHOLE, "--page", "a8", "--pen-width", 0.8)
STYLES = {"engraving": "engrave", "line": "curve", "dots": "stipple"}


def match_of(run, *words):
    """Draw a photo, and give the figures that a manifest would."""
    result = run("photo", *words, "-o", "a.svg")
    assert "%" not in result.err and "negative" not in result.err
    (match,) = Job(load_one_recipe(Path("a.svg"))).draw().matches
    return match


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
    run("photo", COFFEE, *TINY, "--crop", "30%,0%,40%,100%", "-o", "a.svg")
    assert not plotkit.render("a.svg").recipe.page.landscape


@pytest.mark.parametrize("style", STYLES)
def test_light_ink_on_dark_paper_is_no_negative(run, style):
    dark = ("--color", "white", "--paper-color", "black")
    assert match_of(run, saved("camera"), "--style", style, *SMALL, *dark).detail > 0.3


@pytest.mark.parametrize("style", few(STYLES))
def test_several_pens_are_mixed(run, style):
    result = run("photo", COFFEE, "--style", style, *TINY, "--color", "orange,navy")
    assert all(word in result.err for word in ("orange 0.8", "navy 0.8"))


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
@pytest.mark.exhaustive
def test_the_figure_for_detail_is_the_true_one(run, style, least):
    page = ("--page", "90x90", "--margin", 0)
    match = match_of(run, saved("astronaut"), "--style", style, *WHOLE, *page)
    true = detail_of(plotkit.render("a.svg"), "astronaut")
    assert true >= least
    assert match.detail == pytest.approx(true, abs=0.02)


def test_the_summary_measures_no_match(run, monkeypatch):
    monkeypatch.delattr("plotkit.draw.tones.match._render_layers")
    assert run("photo", COFFEE, *TINY).code == 0


def test_a_batchs_manifest_has_tone_and_detail(run, here):
    (here / "a.yaml").write_text(
        f"page: 60x60\nlayers: [engrave: {saved('camera')}]\nsweep: {{seed: [1, 2]}}"
    )
    run("render", "a.yaml", "-o", "out", "--jobs", 1)
    (match,) = json.loads((here / "out/manifest.json").read_text())["sheets"][0]["matches"]
    assert 0.3 < match["tone"] < 1
    assert 0.3 < match["detail"] < 1
    assert match["advice"] is None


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
    run("photo", *WHOLE, *line.split()).refused(*words)


def test_a_drawing_in_light_dots_is_scored_by_its_lines(run):
    Image.fromarray(np.uint8(255 * (np.indices((90, 90))[0] % 30 > 1))).save("a.png")
    dark = ("--color", "white", "--paper-color", "black")
    match = match_of(run, "a.png", "--style", "dots", "--page", "60x60", *dark)
    assert min(match.tone, match.detail) > 0.4


def test_its_margin_has_room_for_registration_marks(run):
    assert run("photo", COFFEE, *WHOLE, "--page", "50x40", "--registration").code == 0


def test_one_light_pen_that_is_mixed_is_no_negative(run):
    dark = ("--color", "white", "--paper-color", "black", "--separate", "pens")
    run("photo", COFFEE, *TINY, *dark, "-o", "a.svg")
    assert not plotkit.render("a.svg").recipe.layers[0].engrave.invert


def test_toned_paper_stands_for_the_pictures_white(run):
    white, kraft = (
        match_of(run, COFFEE, "--style", "dots", *TINY, "--paper-color", paper).tone
        for paper in ("white", "#c8a070")
    )
    assert kraft == pytest.approx(white, abs=0.05)


def test_a_budget_that_loses_the_face_says_so_and_nothing_false(run):
    quick = ("--page", "a7", "--budget", "20s")
    words = run("photo", saved("astronaut"), "--style", "line", *WHOLE, *quick).err
    assert "the picture is lost" in words
    assert "run together" not in words


def test_a_pale_flat_picture_stays_pale_and_has_no_figure_for_detail(run):
    Image.new("L", (20, 20), 225).save("a.png")
    assert match_of(run, "a.png", "--style", "dots", *WHOLE, "--page", "40x40").detail is None
    assert 0.02 < ink(plotkit.render("a.svg"), 400).mean() < 0.2


@pytest.mark.exhaustive
def test_a_photographed_page_keeps_its_shadow_out(run):
    Image.fromarray(skimage.data.page()).save("a.png")
    run("photo", "a.png", "--page", "a7", "-o", "a.svg")
    assert ink(plotkit.render("a.svg"), 400)[:, :75].mean() < 0.1


QUICK = (*WHOLE, "--page", "40x40", "--pen-width", 1, "-j", 1, "-o", "prints/")


def save_greys(*names):
    for number, name in enumerate(names):
        Path(name).parent.mkdir(exist_ok=True)
        Image.new("L", (20, 20), 40 + 30 * number).save(name)


def list_prints():
    """Give each print's name, and the photo that it says it is of."""
    return {
        path.stem: Job(load_one_recipe(path)).inputs[1].resolve().relative_to(Path.cwd()).as_posix()
        for path in Path("prints").glob("*.svg")
    }


def test_several_photos_are_named_after_their_files_and_drawn_once(run):
    save_greys("a.png", "b.png", "old/A.png")
    assert run("photo", "*.png", "a.png", "old/*", *QUICK).code == 0
    assert list_prints() == {"a": "a.png", "b": "b.png", "A-2": "old/A.png"}
    assert "skipped 3 unchanged" in run("photo", "*.png", "old/*", *QUICK).err


@pytest.mark.exhaustive
def test_a_later_batch_spares_the_prints_of_other_photos(run):
    save_greys("a.png", "b.png", "new/a.png", "new/c.png")
    run("photo", "*.png", *QUICK)
    run("photo", "new/*", *QUICK)
    assert list_prints() == {"a": "a.png", "b": "b.png", "a-2": "new/a.png", "c": "new/c.png"}
    assert "skipped 2 unchanged" in run("photo", "new/a.png", "a.png", *QUICK).err


def test_a_bad_photo_does_not_lose_the_rest(run, here):
    save_greys("b.png")
    (here / "a.png").write_text("not a picture")
    Image.new("L", (20, 20), 255).save("c.png")
    result = run("photo", "*.png", "d.png", *QUICK)
    assert result.code == 1
    assert all(x in result.err for x in ("Failed a.png", "Failed c", "Failed d.png", "3 of 4"))
    assert list_prints() == {"b": "b.png"}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--mask a.png", ["--mask", "one photo"]),
        ("-o a.svg", ["2 photos", "folder"]),
        ("--crop 0,0,900,900", ["--crop", "outside"]),
    ],
)
def test_what_cannot_suit_several_photos_is_refused(run, line, words):
    save_greys("a.png", "b.png")
    run("photo", "a.png", "b.png", *QUICK, *line.split()).refused(*words)


@pytest.mark.parametrize("command", STYLES.values())
def test_what_plotkit_writes_is_no_flag(run, command):
    text = run(command, "--help-all").out
    assert "--background" in text and "--sitters" not in text and "--touches" not in text
