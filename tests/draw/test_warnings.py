"""Sheets that can be drawn, but can hardly be what was meant."""

import pytest
from driver import line, svg
from helpers import ROOT
from PIL import Image

import plotkit

RAMP = str(ROOT / "tests/frozen/v1/ramp.png")
PENS = {"a": "red", "b": "green", "c": "blue", "d": "gold"}


def warnings(*layers, **keys):
    return plotkit.render({"layers": list(layers), **keys}).warnings


@pytest.mark.parametrize(
    ("layer", "unused"),
    [
        ({"curve": {"image": RAMP, "iterations": 4, "separate": "none"}}, "b, c, d"),
        ({"curve": "2..3"}, "c, d"),
        ({"chaos": {"points": 99}}, "d"),
        ({"text": "Hi"}, "b, c, d"),
        ({"svg": str(ROOT / "tests/frozen/v1/logo.svg")}, "b, c, d"),
    ],
)
def test_pens_that_a_layer_never_uses(layer, unused):
    (warning,) = warnings(layer | {"pen": list(PENS)}, pens=PENS)
    assert f"never uses these pens: {unused}." in warning


def test_ink_the_colour_of_the_paper(run, here):
    (warning,) = warnings({"curve": 2}, page={"color": "#010101"})
    assert "colour of the paper" in warning
    assert warnings({"curve": 2}, page={"color": "#222222"}) == ()
    (here / "in.svg").write_text(svg(line(10, "white")))
    assert "colour of the paper" in run("optimize", "in.svg").err


def test_a_knockout_with_nothing_beneath():
    words = {"text": "Hi", "knockout": 1, "place": {"height": 40}}
    for layers in ([words, {"curve": 8}], [{"curve": 8, "place": {"y": 60}}, words]):
        (warning,) = warnings(*layers)
        assert "no ink beneath" in warning
    assert warnings({"curve": 8, "place": {"height": 60}}, words) == ()


def test_dark_paper_is_remembered_from_file_to_file(run):
    run("curve", "--color", "white", "--paper-color", "black", "-o", "a.svg")
    assert run("optimize", "a.svg", "-q", "-o", "b.svg").err == ""
    assert run("optimize", "b.svg", "-q", "-o", "c.png").err == ""
    assert Image.open("c.png").convert("RGB").getpixel((1, 1)) == (0, 0, 0)
