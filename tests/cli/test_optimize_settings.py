"""Each setting that `optimize` accepts either acts, or says why it cannot."""

import json
from xml.etree import ElementTree

import pytest
from driver import line, svg
from helpers import extent, groups, svg_layers
from PIL import Image

import plotkit


@pytest.fixture(autouse=True)
def drawing(here):
    (here / "in.svg").write_text(svg(line(20), size=(190, 270)))


def page(path="in-optimized.svg"):
    root = ElementTree.parse(path).getroot()
    return root.get("width"), root.get("height")


def test_other_paper_keeps_size_and_position(run, here):
    run("optimize", "in.svg", "-o", "a.hpgl").refused("hp7475a")
    assert run("optimize", "in.svg", "--page", "a4", "-q", "-o", "a.hpgl").code == 0
    for paper, size in (("a4", ("210mm", "297mm")), ("95x25mm", ("95mm", "25mm"))):
        assert run("optimize", "in.svg", "--page", paper, "-q").err == ""
        assert page() == size
        assert extent(svg_layers("in-optimized.svg")[0]) == (10, 20, 90, 20)
    assert "clipped" in run("optimize", "in.svg", "--page", "50x50mm").err
    run("optimize", "in.svg", "--page", "5x5mm").refused("off the paper", "--page")


def test_named_paper_turns_only_to_hold_the_drawing(run, here):
    (here / "in.svg").write_text(svg(line(20, length=250), size=(270, 190)))
    assert "landscape" in run("optimize", "in.svg", "--page", "a4").err
    assert page() == ("297mm", "210mm")
    assert "clipped" in run("optimize", "in.svg", "--page", "a4", "--no-landscape").err
    assert page() == ("210mm", "297mm")


def test_larger_paper_shows_what_ran_off_the_page(run, here):
    (here / "in.svg").write_text(svg(line(20, length=150)))
    assert "beyond the page" in run("optimize", "in.svg", "--page", "a4").err
    assert extent(svg_layers("in-optimized.svg")[0]) == (10, 20, 160, 20)


def test_colours_can_be_set(run):
    colors = ("--set", "pens.pen.color=white", "--set", "page.color=navy")
    assert run("optimize", "in.svg", *colors, "--set", "output.formats=svg,png", "-q").err == ""
    assert groups("in-optimized.svg")[0].get("stroke") == "#ffffff"
    assert Image.open("in-optimized.png").convert("RGB").getpixel((1, 1)) == (0, 0, 128)


@pytest.mark.parametrize(
    ("args", "word"),
    [
        (["--seed", "3"], "--seam random"),
        (["--dpi", "72"], "real units"),
        (["--travel"], "travel"),
        (["--pause", "--page", "a4", "-o", "a.hpgl"], "--pause"),
        (["--device", "dxy"], "device"),
        (["--set", "output.gcode.feed=5"], "feed"),
        (["--no-fuse", "--fuse-distance", "1"], "--fuse-distance"),
        (["--set", "page.margin=5"], "margin"),
        (["--set", "output.formats=png", "-o", "a.svg"], "output.formats"),
    ],
)
def test_a_setting_that_can_do_nothing_says_so(run, args, word):
    (warning,) = run("optimize", "in.svg", "-q", *args).err.splitlines()
    assert "no effect" in warning
    assert word in warning


@pytest.mark.parametrize("setting", ["layers.0.curve=3", "sweep.seed=1..3", "output.name=a"])
def test_what_only_a_recipe_can_say_is_refused(run, here, setting):
    run("optimize", "in.svg", "--set", setting).refused("--set", "does not apply")
    assert [path.name for path in here.iterdir()] == ["in.svg"]


def test_stats_measures_the_file_as_it_stands(run):
    result = run("stats", "in.svg", "--json", "--set", "pens.pen.refill=1cm")
    assert "`pens` has no effect" in result.err
    assert json.loads(result.out)["pen_lifts"] == 1
    run("stats", "in.svg", "--effort", "best").refused("as it stands")


def test_dpi_gives_the_size_of_a_pixel(run, here):
    (here / "in.svg").write_text(svg(line(72, length=144), root='width="720px" height="360"'))
    assert run("optimize", "in.svg", "--dpi", 72, "-q").err == ""
    assert page() == ("254mm", "127mm")
    for args, ink in ((["--dpi", 72], 50.8), ([], 38.1)):
        assert json.loads(run("stats", "in.svg", "--json", *args).out)["pen_down_mm"] == ink


def test_strokes_of_no_width_are_drawn_only_with_a_pen_of_ones_own(run, here):
    (here / "in.svg").write_text(svg(line(20, width=0)))
    run("optimize", "in.svg").refused("--pen-width")
    assert "width 0" in run("optimize", "in.svg", "--pen-width", 0.4).err
    assert extent(svg_layers("in-optimized.svg")[0]) == (10, 20, 90, 20)
    assert plotkit.render({"layers": [{"svg": "in.svg"}]}).stats.strokes == 1


def test_the_files_own_page_can_be_turned_either_way(run, here):
    run("optimize", "in.svg", "--landscape", "-o", "a.svg")
    run("optimize", "a.svg", "--no-landscape", "-o", "b.svg")
    assert (page("a.svg"), page("b.svg")) == (("270mm", "190mm"), ("190mm", "270mm"))


def test_settings_that_cannot_work_are_refused(run, here):
    (here / "r.yaml").write_text("layers: [curve: 1]")
    run("stats", "r.yaml", "--dpi", 72).refused("--dpi", "applies to an SVG")
    marlin = ("--profile", "marlin", "--set", "output.gcode.servo=90", "-o", "a.gcode")
    run("optimize", "in.svg", *marlin).refused("never move")
