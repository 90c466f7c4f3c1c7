"""The settings and the code that a user gives for a G-code machine, or that an SVG brings."""

import io
import json
from pathlib import Path

import pytest
from firmware import follow

import plotkit

LINE = {"page": "100x60mm", "layers": [{"curve": 1}]}


def written(**gcode):
    (path,) = plotkit.render(LINE | {"output": {"gcode": gcode}}).save("a.gcode")
    return path.read_text().splitlines()


@pytest.mark.parametrize(
    ("gcode", "words"),
    [
        ({"profile": "z-axis", "z_up": 0}, "never move"),
        ({"profile": "marlin-z", "z_up": 2, "z_down": 2.0004}, "never move"),
        ({"servo": 9, "servo_up": 9}, "never move"),
        ({"servo": 0}, "never come down"),
        ({"z_down": -1}, "--profile z-axis"),
        ({"profile": "ninja", "feed": 500}, "other speed"),
        ({"start": "G28"}, "Home with $H"),
        ({"profile": "z-axis", "start": ["G21", "n5 g90g028 x0"]}, "Home with $H"),
        ({"end": "G30"}, "stored place"),
        ({"end": "M84 ; rest"}, "error at M84"),
        ({"end": "M300 S440"}, "--profile marlin"),
        ({"start": "check the pen"}, "not G-code"),
        ({"start": "!"}, "M0"),
        ({"start": "G4 S2"}, "G4 P2"),
        ({"profile": "marlin", "start": "$H"}, "Home with G28"),
    ],
    ids=str,
)
def test_what_would_not_draw_is_refused_for_gcode_alone(run, here, gcode, words):
    (here / "r.yaml").write_text(json.dumps(LINE | {"plotter": "grbl", "output": {"gcode": gcode}}))
    run("render", "r.yaml", "-o", "a.gcode", "--dry-run").refused("r.yaml:1: output.gcode", words)
    assert run("render", "r.yaml", "-o", "a.svg").code == 0


def test_a_servo_with_two_settings_is_never_switched_off(here):
    lines = written(servo=50, servo_up=500, start="G0 X5")
    del lines[lines.index("G0 X5")]
    settings = [line[line.index("M") :] for line in lines if "M" in line]
    assert settings == ["M3 S500", "M3 S500", "M3 S50", "M3 S500"]
    # In laser mode, G0 switches it off too.
    assert not any(line.startswith("G0") for line in lines)
    assert "M3 S0" in written(servo=0, servo_up=90)


@pytest.mark.parametrize("profile", ["z-axis", "marlin-z"])
@pytest.mark.parametrize("start", ["G92 X0 Y0 Z0", ["G21", "G92 Z0", "G1 Z1 F99", "G0 X1"]])
def test_the_pen_draws_where_the_user_zeroed_it(here, profile, start):
    written(profile=profile, start=start)
    heights = [z for _, _, z in follow("a.gcode", "marlin" in profile).places]
    assert (min(heights), max(heights)) == (0, 3)


def test_a_profile_of_ones_own_makes_no_move_before_the_zeroing_either(here):
    (here / "mine.toml").write_text('[gwrite.mine]\ndocument_start = "G21\\nG0 Z{z_up:g}\\nM5"')
    lines = written(profile="mine", config="mine.toml", start="G92 Z0")
    assert lines == ["G21", "G92 Z0", "G0 Z3", "M5"]


def test_code_that_only_travels_has_the_pen_lifted_first(here):
    lines = written(profile="z-axis", start="G0 X50")
    assert lines.index("G0 Z3.000") < lines.index("G0 X50")


@pytest.mark.parametrize(
    "code",
    [
        {"start": "$1=255"},
        {"start": ["(hold the motors)", "$H", "$1=255"]},
        {"start": ["G0 X5", "$1=255"], "end": ["$1=25", "G0 X1"]},
    ],
    ids=str,
)
def test_grbls_own_commands_come_while_it_stands_still(here, code):
    lines = written(profile="z-axis", **code)
    assert "$1=255" in lines
    assert follow("a.gcode").places  # It fails on a $ command during a move.
    assert "$H" not in lines or lines.index("$H") < lines.index("G21")


@pytest.mark.parametrize("profile", ["grbl-servo", "marlin"])
def test_a_comment_cannot_hold_the_machine(here, profile):
    lines = written(profile=profile, start="(check the pen!)", end="M0 ; done? ~ yes!")
    assert {"(check the pen)", "M0 ; done  yes"} <= set(lines)


def test_a_profile_that_cannot_pause_takes_one_pen_to_a_file(run, here):
    command = ("curve", "-n", "1,2", "--color", "red,blue", "--profile", "gcodemm", "-o", "a.nc")
    run(*command).refused("cannot pause", "--split")
    run(*command, "--split")
    assert sorted(path.name for path in here.iterdir()) == ["a-blue.nc", "a-red.nc"]


@pytest.fixture
def theirs(here):
    gcode = {"start": ["G92 X7", "G4 P77"], "end": "G0 Y88"}
    return plotkit.render(LINE | {"output": {"gcode": gcode}}).save("theirs.svg")[0]


COMMANDS = ["render theirs.svg -o a.gcode", "resume theirs.svg --at 5% -o a.gcode"]


@pytest.mark.parametrize("command", [*COMMANDS, "render theirs.svg --set output.formats=gcode"])
def test_an_svgs_code_is_shown_and_waits_for_a_yes(run, here, theirs, command):
    run(*command.split()).refused("G92 X7", "G4 P77", "G0 Y88", "--yes")
    assert not list(here.glob("*.gcode"))
    assert "G4 P77" in run(*command.split(), "--yes").err
    assert "\nG4 P77\n" in next(here.glob("*.gcode")).read_text()


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(("answer", "code"), [("y\n", 0), ("n\n", 2), ("\n", 2)])
def test_a_terminal_is_asked(run, theirs, monkeypatch, command, answer, code):
    keyboard = io.StringIO(answer)
    keyboard.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", keyboard)
    result = run(*command.split())
    assert result.err.index("G0 Y88") < result.err.index("Use it?")
    assert (result.code, Path("a.gcode").exists()) == (code, not code)


@pytest.mark.parametrize("command", COMMANDS)
def test_code_typed_in_its_place_needs_no_asking(run, theirs, command):
    own = (*command.split(), "--set", "output.gcode.start=G4 P1")
    run(*own).refused("G0 Y88")
    assert run(*own, "--set", "output.gcode.end=null").code == 0
    assert "Y88" not in Path("a.gcode").read_text()


def test_redrawing_an_svg_does_not_make_its_code_trusted(run, theirs):
    assert run("render", theirs, "-q", "-o", "again.svg").err == ""
    assert Path("again.svg").read_text() == theirs.read_text()
    run("render", "again.svg", "--set", "sweep.output.formats=[svg,gcode]").refused("G4 P77")


def test_an_svg_for_a_machine_unknown_here_still_opens(here):
    (path,) = plotkit.render(LINE | {"output": {"formats": "svg,gcode"}}).save("a.svg")
    path.write_text(path.read_text().replace("grbl-servo", "theirs"))
    plot = plotkit.render(path)
    assert plot.save("b.svg")[0].read_text() == path.read_text()
    with pytest.raises(plotkit.InputError, match="unknown G-code profile"):
        plot.save("b.gcode")


def test_a_sweep_in_an_svg_brings_no_code(run, theirs):
    sweep = '"sweep": {"output.gcode.start": ["G4 P99"]}, "seed"'
    theirs.write_text(theirs.read_text().replace('"seed"', sweep))
    run("render", theirs, "--set", "output.gcode.end=null", "-o", "a.gcode").refused("G4 P77")


def test_python_agrees_by_an_argument(theirs):
    with pytest.raises(plotkit.InputError, match=r"G4 P77.*trust_gcode"):
        plotkit.render(theirs).save("a.gcode")
    assert "G4 P77" in plotkit.render(theirs, trust_gcode=True).save("a.gcode")[0].read_text()


@pytest.mark.parametrize("flags", [(), ("--yes",)])
def test_init_writes_the_code_as_a_comment_unless_it_is_agreed_to(run, theirs, flags):
    assert "G-code of its own" in run("init", theirs, *flags).err
    assert "G4 P77" in Path("theirs-copy.yaml").read_text()
    run("render", "theirs-copy.yaml", "-o", "a.gcode")
    assert ("G4 P77" in Path("a.gcode").read_text()) == bool(flags)


def test_a_profile_that_comes_with_an_svg_is_its_code_too(run, here):
    (here / "p.toml").write_text('[gwrite.grbl-servo]\ndocument_start = "G4 P66\\n"')
    plotkit.render(LINE | {"output": {"gcode": {"config": "p.toml"}}}).save("theirs.svg")
    for command in COMMANDS:
        run(*command.split()).refused("p.toml", "G4 P66")
        assert run(*command.split(), "--yes").code == 0
    (here / "p.toml").unlink()
    run("render", "theirs.svg", "-o", "again.svg")
    assert Path("again.svg").read_text() == Path("theirs.svg").read_text()
