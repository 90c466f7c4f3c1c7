"""An SVG holds only what was drawn, names no private folder, and still redraws."""

import json
import shutil
from pathlib import Path

import pytest
from driver import line, svg
from helpers import few, svg_layers
from PIL import Image

import plotkit

PENS = {"secret-pen": "#5ec2e7", "red": "red", "blue": "blue"}
HIDDEN = [
    {"name": "secret-name", "text": "secret words", "pen": "secret-pen", "hidden": True},
    {"engrave": {"image": "secret.png", "levels": "auto"}, "hidden": True},
    {"chaos": {"points": 9}, "hidden": True},
    {"text": "secret, and off the paper", "place": {"x": 900, "width": 50}, "pen": "secret-pen"},
]
DOTS = {"chaos": {"points": 20}, "pen": "red"}


@pytest.fixture(autouse=True)
def inputs(here):
    Image.linear_gradient("L").resize((32, 32)).save("ramp.png")
    (here / "two.svg").write_text(svg(line(10, "#ff0000"), line(20, "#008000")))


def redraw(path):
    return plotkit.render(path).save("again/again.svg")[0].read_bytes()


@pytest.mark.parametrize(
    "output",
    few(
        [{}, {"split": True}, {"tile": "a7", "split": True}, {"gang": "a4"}],
        {"split": True},
        {"gang": "a4"},
    ),
    ids=str,
)
def test_what_is_not_drawn_is_in_no_file_and_the_rest_redraws_alike(run, here, output):
    layers = [*HIDDEN, DOTS, {"curve": 2, "pen": "blue"}]
    recipe = {"page": "a6", "pens": PENS, "layers": layers, "sweep": {"seed": [1, 2]}}
    recipe["output"] = output | {"formats": ["svg", "gcode"]}
    (here / "r.yaml").write_text(json.dumps(recipe))
    assert run("render", "r.yaml", "-j", 1).code == 0
    files = [*here.glob("out/*.svg"), *here.glob("out/*.gcode")]
    for path in files:
        assert "secret" not in path.name + path.read_text()
        assert "5ec2e7" not in path.read_text()
    for path in sorted(here.glob("out/*.svg"))[:3]:
        assert redraw(path) == path.read_bytes()


def test_a_layer_keeps_the_name_that_seeds_it(here):
    (path,) = plotkit.render({"pens": PENS, "layers": [*HIDDEN, DOTS]}).save("a.svg")
    shown = plotkit.render({"pens": PENS, "layers": [DOTS | {"name": "chaos-2"}]})
    assert shown.save("b.svg")[0].read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    "layer",
    [{"svg": "two.svg"}, {"stipple": {"image": "ramp.png", "points": 30, "inks": 1}}],
    ids=["svg", "mixed"],
)
def test_a_pen_that_a_layer_passed_over_loses_its_name(here, layer):
    pens = {"secret-pen": "#ffffc0", "black": "black", "red": "red"}
    recipe = {"page": "a7", "pens": pens, "layers": [HIDDEN[0], layer]}
    (path,) = plotkit.render(recipe).save("a.svg")
    assert "secret" not in path.read_text()
    assert redraw(path) == path.read_bytes()


def test_fields_that_lean_on_a_hidden_layer_are_written_out(here):
    template = "{layers.2.chaos.points} {layers.3.chaos.points} {pens.blue.width} {{x}} {seed}"
    layers = [*HIDDEN[:3], DOTS, {"text": {"template": template}, "pen": "red"}]
    (path,) = plotkit.render({"pens": PENS, "layers": layers}).save("a.svg")
    assert '"9 20 0.3 {{x}} {seed}"' in path.read_text()
    assert redraw(path) == path.read_bytes()


def test_a_layer_hidden_in_a_stored_sheet_takes_its_file_and_its_choices_along(run, here):
    shutil.copy("ramp.png", "secret.png")
    layers = [{"name": "secret", "stipple": {"image": "secret.png", "points": 9}}, {"curve": 1}]
    plotkit.render({"layers": layers}).save("a.svg")
    run("render", "a.svg", "--set", "layers.secret.hidden=true", "-o", "b.svg")
    assert "secret" not in Path("b.svg").read_text()
    assert len(svg_layers("b.svg")) == 1


def test_a_sheet_of_hidden_layers_is_refused_at_once(run, here):
    (here / "r.yaml").write_text(json.dumps({"pens": PENS, "layers": HIDDEN[:3]}))
    run("render", "r.yaml", "--dry-run").refused("every layer is hidden")


@pytest.mark.parametrize(
    "name", few(["sig.png", "secret-job/sig.png", "{}/secret-job/sig.png"], "{}/secret-job/sig.png")
)
def test_an_svg_saved_elsewhere_finds_its_photo_and_names_no_folder(run, here, monkeypatch, name):
    photo = here / "secret-home" / name.removeprefix("{}/")
    photo.parent.mkdir(parents=True)
    shutil.move("ramp.png", photo)
    monkeypatch.setenv("PLOTKIT_CACHE_DIR", str(here / "cache"))
    monkeypatch.chdir(here / "secret-home")
    run("stipple", name.format(Path.cwd()), "-n", 9, "-o", "../elsewhere/sig.svg")
    monkeypatch.chdir(here / "elsewhere")
    assert "secret" not in (first := Path("sig.svg").read_text())
    assert run("render", "sig.svg").code == 0
    assert Path("sig-redrawn.svg").read_text() == first


def test_a_recipes_own_folders_travel_with_its_svg(run, here):
    (here / "job/photos").mkdir(parents=True)
    shutil.move("ramp.png", "job/photos")
    (here / "job/r.yaml").write_text("layers: [stipple: {image: photos/ramp.png, points: 9}]")
    run("render", "job/r.yaml", "-o", "job/")
    shutil.move("job", "moved")
    assert redraw("moved/r.svg") == Path("moved/r.svg").read_bytes()
