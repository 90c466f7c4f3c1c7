"""A saved machine: what uses it, what outranks it, and where it never appears."""

import json

import pytest

import plotkit
from plotkit.files.settings import locate_machine

DESK = "machine desk --plotter grbl --profile z-axis --z-up 7 --origin 20,30 --bed-width 333"


@pytest.fixture
def desk(run):
    result = run(*DESK.split(), "--start", "$H", "--port", "/dev/private", "--feed", 1200)
    assert result.code == 0, result.err


def test_gcode_uses_it_and_a_recipes_own_keys_win(run, here, desk):
    run("curve", "-n", 2, "--page", "a6", "-o", "a.gcode")
    code = (here / "a.gcode").read_text()
    assert code.startswith("$H\n") and "G0 Z7.000" in code and "F1200" in code
    run("curve", "-n", 2, "--page", "a6", "--set", "output.gcode.z_up=4", "-o", "b.gcode")
    assert (here / "b.gcode").read_text() == code.replace("Z7.000", "Z4.000")
    run("curve", "-n", 2, "--page", "a6", "--plotter", "none", "-o", "c.gcode")
    assert "M3" in (here / "c.gcode").read_text()


@pytest.mark.parametrize("more", [[], ["--plotter", "desk"]])
def test_it_stays_out_of_svgs_which_use_the_readers_own(run, here, more):
    run("curve", "--page", "a6", "-o", "before.svg")
    run(*DESK.split())
    assert "z-axis machine" in run("curve", "--page", "a6", "-o", "after.svg", *more).err
    assert (here / "after.svg").read_bytes() == (here / "before.svg").read_bytes()
    run("render", "before.svg", "-o", "a.gcode")
    assert "G0 Z7.000" in (here / "a.gcode").read_text()


def test_estimates_budgets_and_bed_checks_use_it(run, here):
    sheet = {"page": "a5", "layers": [{"curve": 9}]}
    usual = plotkit.render(sheet).stats.seconds
    run("machine", "slow", "--plotter", "axidraw-v3", "--draw-speed", 5)
    assert plotkit.render(sheet).stats.seconds > 4 * usual
    assert plotkit.render(sheet | {"budget": f"{usual * 4:.0f}s"}).recipe.layers[
        0
    ].curve.iterations < (9,)
    assert plotkit.render(sheet | {"plotter": "axidraw-se-a3"}).stats.seconds == usual
    run("curve", "--page", "a3").refused("beyond the 300 x 218 mm bed")


def test_an_edition_is_drawn_again_for_a_changed_machine(run, here, desk):
    (here / "a.yaml").write_text("page: a6\nlayers: [curve: 2]\nsweep: {seed: 1..2}\noutput: gcode")
    run("render", "a.yaml", "-j", 1)
    run("machine", "desk", "--z-up", 9)
    run("render", "a.yaml", "-j", 1)
    assert ["Z9.000" in x.read_text() for x in (here / "out").glob("*.gcode")] == [True, True]


def test_machines_are_listed_changed_chosen_and_removed(run, desk):
    run("machine", "Axi Draw", "--plotter", "axidraw-v3", "--quick-lift")
    listed = run("machine").out
    assert "axi-draw (the usual one)" in listed and "gcode.z_up: 7" in listed
    run("machine", "desk", "--origin", "null")
    listed = run("machine").out
    assert "desk (the usual one)" in listed and "origin" not in listed and "z_up: 7" in listed
    run("curve", "--page", "a6", "-o", "a.svg")
    by_name = json.loads(run("stats", "a.svg", "--json", "--plotter", "axi-draw").out)
    assert by_name != json.loads(run("stats", "a.svg", "--json").out)
    assert run("machine", "desk", "--remove").code == 0
    run("curve", "--plotter", "desk").refused("'desk' is unknown")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("new", "say which model"),
        ("../up --plotter grbl", "cannot name a machine"),
        ("--plotter grbl", "give the machine a name"),
        ("desk --z-up 0", "would never move"),
        ("desk --start G28", "does not home"),
        ("desk --pen-up 50", "only for an AxiDraw"),
        ("absent --remove", "no saved machine"),
    ],
)
def test_nonsense_gets_one_message_and_changes_nothing(run, desk, words, cause):
    before = locate_machine("desk").read_bytes()
    run("machine", *words.split()).refused(cause)
    assert locate_machine("desk").read_bytes() == before


def test_a_slip_in_its_file_is_reported_with_the_line(run, desk):
    locate_machine("desk").write_text("plotter: grbl\ngcode:\n  z_upp: 3\n")
    run("curve").refused("desk.yaml:3", "Did you mean 'z_up'")


def test_a_slip_does_not_spoil_a_saved_machine(run):
    run("machine", "big", "--plotter", "grbl", "--bed-width", 594, "--bed-height", 841)
    run("machine", "big", "--plotter", "axidraw-v3").refused("--remove")
    run("machine", "bigg").refused("no saved machine", "big")
    locate_machine("broken").write_text("")
    listed = run("machine")
    assert listed.code == 0 and "594" in listed.out and "broken.yaml" in listed.err
