"""Photographs in a layer's own pens, and preparing them, judged on the rendered preview."""

import numpy as np
import pytest
import shapely
from helpers import few, labels, svg_layers
from PIL import Image, ImageDraw
from skimage.color import deltaE_ciede2000, rgb2lab

import plotkit
from plotkit.recipe.loading import load_one_recipe
from plotkit.sheet.job import Job

PAGE = {"size": "60x60", "margin": 0}
PENS = {"gold": "#f4c20d", "red": {"color": "#d7263d", "width": 0.5}, "blue": "#1f3a93"}
# Tints of the pens, a mix of them, and paper.
PATCHES = np.array([[(235, 146, 158), (143, 156, 201)], [(190, 150, 110), (255, 255, 255)]])


def picture(pixels, name="a.png"):
    Image.fromarray(np.uint8(pixels)).resize((200, 200), Image.Resampling.NEAREST).save(name)


def preview(layer, pens=PENS, **page):
    recipe = {"page": PAGE | page, "pens": pens, "layers": [layer]}
    plot = plotkit.render(recipe | {"output": {"png": {"dpi": 254}}})
    plot.save("out.svg")
    return np.asarray(Image.open(plot.save("out.png")[0]).convert("RGB"))


def quarters(pixels):
    return pixels.reshape(2, 300, 2, 300, 3)[:, 40:-40, :, 40:-40].mean(axis=(1, 3))


@pytest.mark.parametrize("kind", few(["curve", "stipple"]))
def test_colours_come_out_true_and_paper_stays_bare(here, kind):
    picture(PATCHES)
    seen = quarters(preview({kind: {"image": "a.png", "separate": "pens"}}))
    assert deltaE_ciede2000(rgb2lab(seen / 255), rgb2lab(PATCHES / 255)).max() < 3.5
    assert (seen[1, 1] == 255).all()


@pytest.mark.parametrize("count", few([2, 3, 4], 3))
def test_curves_overlap_as_by_chance(here, count):
    picture([[(90, 90, 90)]])
    pens = {f"p{n}": "#909090" for n in range(count)}
    preview({"curve": {"image": "a.png", "separate": "pens"}}, pens, size="30x30")
    spots = shapely.points(np.random.default_rng(1).uniform(2, 28, (4000, 2)))
    covered = []
    for strokes in svg_layers("out.svg"):
        ends = np.concatenate([np.stack([s[:-1], s[1:]], axis=1) for s in strokes])
        hits, _ = shapely.STRtree(shapely.linestrings(ends)).query(spots, "dwithin", 0.15)
        covered.append(np.isin(np.arange(len(spots)), hits))
    assert np.abs(np.corrcoef(covered) - np.eye(count)).max() < 0.08


@pytest.mark.parametrize("kind", few(["curve", "stipple"]))
def test_white_ink_goes_in_the_highlights(here, kind):
    picture([[(0,) * 3, (80,) * 3], [(160,) * 3, (0,) * 3]])
    layer = {kind: {"image": "a.png", "separate": "pens"}}
    seen = quarters(preview(layer, {"chalk": "white"}, color="black"))[..., 0]
    assert seen.ravel() == pytest.approx([0, 80, 160, 0], abs=12)


def test_unbroken_closes_every_stroke(here):
    picture(PATCHES)
    layer = {"curve": {"image": "a.png", "separate": "pens"}, "unbroken": True}
    assert (quarters(preview(layer))[1, 1] == 255).all()
    strokes = [stroke for layer in svg_layers("out.svg") for stroke in layer]
    assert 3 <= len(strokes) < 12
    assert all((stroke[0] == stroke[-1]).all() for stroke in strokes)


def test_inks_picks_from_a_case_that_the_recipe_extends(run, here):
    picture(PATCHES[:1])
    (here / "case.yaml").write_text("pens: {a: gold, b: '#d7263d', c: green, d: '#1f3a93'}")
    (here / "r.yaml").write_text(
        "{extends: case.yaml, page: a6, layers: [curve: {image: a.png, inks: 2}]}"
    )
    result = run("render", "r.yaml")
    assert "the best 2 of its 4 pens: b, d." in result.err
    assert "Warning" not in result.err
    assert labels("r.svg") == ["1 curve b", "2 curve d"]


def test_the_figure_for_tone_tells_a_good_match_from_a_bad_one(run, here):
    picture(PATCHES)

    def match(colors):
        run("curve", "--image=a.png", "--page=a7", "--separate=pens", "--color", colors)
        return Job(load_one_recipe(here / "curve.svg")).draw().matches[0].tone

    assert match("#f4c20d,#d7263d,#1f3a93") > 0.85
    assert match("black") < 0.7


@pytest.mark.parametrize(
    "crop", few([["50%", 0, "50%", "50%"], "100,0,100,100", "100px 0 50% 100"], "100px 0 50% 100")
)
def test_a_crop_is_in_pixels_or_percentages(here, crop):
    picture(PATCHES)
    seen = quarters(preview({"curve": {"image": "a.png", "separate": "pens", "crop": crop}}))
    assert np.abs(seen - PATCHES[0, 1]).max() < 12


@pytest.mark.parametrize("levels", few(["auto", [100, 160], "39.2%, 62.75%"]))
def test_levels_stretch_a_dull_picture(here, levels):
    picture([[100, 130], [160, 160]])
    seen = quarters(preview({"curve": {"image": "a.png", "levels": levels}}, {"ink": "black"}))
    picture([[0, 128], [255, 255]])
    assert seen == pytest.approx(
        quarters(preview({"curve": {"image": "a.png"}}, {"ink": "black"})), abs=4
    )


@pytest.mark.exhaustive
def test_sharpening_deepens_the_dark_side_of_an_edge_alone(here):
    picture([[110, 210]])
    plain, sharp = (
        preview({"stipple": {"image": "a.png", "separate": "pens", "sharpen": n}}, {"ink": "black"})
        for n in (0, 2)
    )
    assert sharp[:, 294:299].mean() < plain[:, 294:299].mean() - 20
    assert sharp[:, 50:250].mean() == pytest.approx(plain[:, 50:250].mean(), abs=5)


@pytest.mark.parametrize("kind", few(["curve", "stipple"]))
@pytest.mark.parametrize("keys", [{}, {"separate": "pens"}])
def test_a_cropped_cut_out_stays_in_register_on_bare_paper(here, kind, keys):
    cutout = Image.new("RGBA", (400, 200), (0, 0, 0, 0))
    ImageDraw.Draw(cutout).ellipse((0, 0, 399, 199), (200, 200, 200, 255))
    ImageDraw.Draw(cutout).rectangle((200, 60, 260, 140), (40, 40, 40, 255))
    cutout.save("a.png")
    keys = keys | {"image": "a.png", "fill": "a.png", "crop": ["50%", 0, "50%", "100%"]}
    seen = preview({kind: keys}, {"ink": "black"})
    assert seen[:90, 500:].min() == 255
    assert seen[200:400, 20:160].mean() < seen[200:400, 220:400].mean() - 50


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--inks 3 --color red,blue", "more than the number of pens"),
        ("--inks 2 --separate cmy", "separate: pens"),
        ("--separate pens --color " + ",".join(f"#{n}00000" for n in range(9)), "--inks"),
        ("--separate pens --color white", "none of these pens"),
        ("--separate pens -n 8,9", "one iteration"),
        ("--crop 0,0,300,100", "200 x 200 pixels"),
        ("--crop 0.1,0.1,0.5,0.5", "percentages"),
        ("--crop 1,2,3", "[x, y, width, height]"),
        ("--levels 200,20", "black point"),
        ("--levels 0,300", "0 to 255"),
    ],
)
def test_refusals(run, here, flags, words):
    picture(PATCHES)
    run("curve", "--image", "a.png", "--page", "a6", *flags.split()).refused(words)
