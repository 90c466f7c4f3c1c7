"""One set of defaults: the same request gives the same picture, however it is made."""

import json
import re

import numpy as np
import pytest
from helpers import ROOT, few, groups, labels, length, svg_layers
from PIL import Image

import plotkit
from plotkit.preview.editing.studio import Studio

SMALL = {"size": "50x50mm", "margin": 5}
FLAGS = ("--page", "50x50mm", "--margin", 5)
COARSE = ("--page", "a8", "--pen-width", 0.8)
MARKS = {"curve": {}, "engrave": {}, "stipple": {"points": 300}}


@pytest.fixture(autouse=True)
def ramp(here):
    """It runs from black at the top to white at the bottom."""
    Image.linear_gradient("L").save("ramp.png")


def stored(path):
    text = re.search(r"<plotkit:recipe[^>]*>(.*)</plotkit:recipe>", path.read_text())[1]
    return json.loads(text)["recipe"]


def ink_level(path):
    """How far down the page the ink lies, on average."""
    strokes = [stroke for layer in svg_layers(path) for stroke in layer]
    middles = np.concatenate([(x[1:, 1] + x[:-1, 1]) / 2 for x in strokes])
    steps = np.concatenate([np.linalg.norm(np.diff(x, axis=0), axis=1) for x in strokes])
    return np.average(middles, weights=steps)


@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize(("version", "is_positive"), [(None, True), (2, True), (1, False)])
def test_light_ink_goes_in_the_highlights(mark, version, is_positive):
    recipe = {"version": version, "page": SMALL | {"color": "black"}, "pens": {"chalk": "white"}}
    plot = plotkit.render(recipe | {"layers": [{mark: {"image": "ramp.png", **MARKS[mark]}}]})
    assert (ink_level(plot.save("a.svg")[0]) > 25) == is_positive


def test_white_ink_needs_the_papers_colour(run):
    run("photo", "ramp.png", "--color", "white").refused("--paper-color")


def test_light_ink_does_not_turn_a_built_in_tone_round():
    page, layers = SMALL | {"color": "black"}, [{"curve": {"tone": "linear"}}]
    plot = plotkit.render({"page": page, "pens": {"chalk": "white"}, "layers": layers})
    assert ink_level(plot.save("a.svg")[0]) > 27


@pytest.mark.parametrize("mark", few(MARKS, "curve"))
def test_a_command_and_a_recipe_mix_several_pens_alike(run, here, mark):
    photo = ROOT / "configs/coffee.jpg"
    flags = {"curve": ["--image", photo], "engrave": [photo], "stipple": [photo, "-n", 300]}
    run(mark, *flags[mark], *FLAGS, "--color", "orange,navy", "-o", "flags.svg")
    layers = [{mark: {"image": photo, **MARKS[mark]}}]
    pens = {"orange": "orange", "navy": "navy"}
    plotkit.render({"page": SMALL, "pens": pens, "layers": layers}).save("recipe.svg")
    assert [group.get("stroke") for group in groups("flags.svg")] == ["#ffa500", "#000080"]
    assert list(map(length, svg_layers("flags.svg"))) == list(map(length, svg_layers("recipe.svg")))


def test_a_stack_still_takes_its_pens_in_turn(run):
    run("curve", "--image", "ramp.png", "-n", "4,6", "--color", "red,blue", *FLAGS)
    assert labels("curve.svg") == ["1 curve 4", "2 curve 6"]


def test_the_preview_and_the_command_draw_a_photo_alike(run, here):
    (here / "cup.jpg").write_bytes((ROOT / "configs/coffee.jpg").read_bytes())
    text = Studio(None).start_sheet("photo", "cup.jpg").text
    assert {"levels: auto", "gamma: auto", "landscape: auto"} <= set(re.findall(r"\w+: auto", text))
    (here / "page.yaml").write_text(text)
    change = (*COARSE, "--set", "layers.0.engrave.crop=30%,0%,40%,100%")
    run("render", "page.yaml", *change)
    run("photo", "cup.jpg", *change)
    assert length(svg_layers("page.svg")[0]) == length(svg_layers("cup.svg")[0])


def test_an_svg_records_what_auto_came_to_and_follows_a_change(run, here):
    photo, crop = ROOT / "configs/coffee.jpg", "30%,0%,40%,100%"
    run("photo", photo, *COARSE, "-o", "wide.svg")
    recipe = stored(here / "wide.svg")
    assert recipe["page"]["landscape"] is True
    assert "auto" not in recipe["layers"][0]["engrave"].values()
    run("render", "wide.svg", "-o", "again.svg")
    assert (here / "again.svg").read_bytes() == (here / "wide.svg").read_bytes()

    dark = ("--color", "white", "--paper-color", "black")
    run("render", "wide.svg", *dark, "--set", f"layers.0.engrave.crop={crop}", "-o", "changed.svg")
    run("photo", photo, *COARSE, *dark, "--crop", crop, "-o", "tall.svg")
    assert stored(here / "tall.svg")["page"]["landscape"] is False
    assert length(svg_layers("changed.svg")[0]) == length(svg_layers("tall.svg")[0])


def test_a_recipe_from_an_svg_has_its_numbers_and_still_gives_a_positive(run, here):
    run("photo", "ramp.png", "--style", "line", *FLAGS, "--pen-width", 0.8)
    run("init", "ramp.svg")
    assert "levels: [" in (here / "ramp-copy.yaml").read_text()
    run("render", "ramp-copy.yaml", "--color", "white", "--paper-color", "black")
    assert ink_level("ramp.svg") < 25 < ink_level("ramp-copy.svg")


def test_a_sweep_over_an_svg_chooses_again_and_names_auto(run, here):
    run("curve", "--image", "ramp.png", "--color", "grey", *FLAGS)
    sweep = ("--set", "sweep.page.color=black", "--set", "sweep.layers.0.curve.invert=[auto, true]")
    assert run("render", "curve.svg", *sweep, "-j", 1).code == 0
    assert ink_level(next(here.glob("out/*_invert-auto.svg"))) > 25 > ink_level("curve.svg")


def test_a_colour_from_the_command_line_inks_an_svg_layer(run, here):
    (here / "a.yaml").write_text(f"layers: [svg: '{ROOT / 'tests/frozen/v1.1/two-pens.svg'}']")
    run("render", "a.yaml", "--color", "navy")
    assert {group.get("stroke") for group in groups("a.svg")} == {"#000080"}


def test_a_changed_svg_keeps_what_its_budget_chose_and_gets_a_new_margin(run, here):
    photo = ROOT / "configs/cat.jpg"
    run("photo", photo, "--page", "a7", "--pen-width", 1, "--budget", "50s", "-o", "quick.svg")
    run("render", "quick.svg", "--paper-color", "ivory", "-o", "ivory.svg")
    assert length(svg_layers("ivory.svg")[0]) == length(svg_layers("quick.svg")[0])
    run("render", "quick.svg", "--page", "a6", "-o", "larger.svg")
    assert [stored(here / x)["page"]["margin"] for x in ("quick.svg", "larger.svg")] == [5, 7]


def test_a_plain_curve_keeps_the_photos_own_tones(run):
    Image.new("L", (8, 8), 150).save("grey.png")
    Image.open("ramp.png").point(lambda level: 145 + level // 25).save("misty.png")
    for name in ("grey", "misty"):
        run("curve", "--image", f"{name}.png", *FLAGS, "-o", f"{name}.svg")
    assert length(svg_layers("misty.svg")[0]) == pytest.approx(
        length(svg_layers("grey.svg")[0]), rel=0.03
    )


@pytest.mark.parametrize(("dedupe", "ink"), [(None, 40), (False, 60)])
def test_doubled_ink_is_drawn_once(dedupe, ink):
    layers = [{"lines": [[[0, 0], [4, 0]], [[1, 0], [3, 0]]]}]
    plot = plotkit.render({"page": SMALL, "layers": layers, "optimize": {"dedupe": dedupe}})
    assert plot.stats.pen_down_mm == pytest.approx(ink, abs=0.01)


def test_pens_given_by_their_codes_get_names(run):
    run("chaos", "-n", 99, "--color", "#f2a11d,#ddd,#e8a020", "--paper-color", "black")
    assert labels("chaos.svg") == ["1 chaos orange", "2 chaos light grey", "3 chaos orange-2"]


def test_a_colour_without_a_pen_is_refused(run, here):
    (here / "a.yaml").write_text("pens: {ink: red}\nlayers: [curve: 1]")
    run("render", "a.yaml", "--color", "red,blue").refused("no pen left for blue")
