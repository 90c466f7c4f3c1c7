"""HPGL and G-code, run on a pretend machine and compared with the SVG."""

import numpy as np
import pytest
import vpype
from helpers import svg_layers

import plotkit

RECIPE = {
    "page": {"size": "a4", "landscape": True, "margin": 30},
    "pens": {"red": "red", "blue!\nM3": "blue"},
    "layers": [
        {"curve": 3, "place": {"width": 60, "height": 60}},
        {"text": "Up", "place": {"y": 100}},
        {"chaos": {"points": 40}, "pen": "blue!\nM3"},
        {"name": "again", "curve": 2},
    ],
}


def run_gcode(text):
    """The strokes between pauses."""
    runs, at, down, feed, modes = [[]], {"X": 0.0, "Y": 0.0}, None, None, set()
    for line in text.splitlines():
        code, *rest = line.partition(";")[0].split() or [""]
        words = {word[0]: float(word[1:]) for word in rest}
        modes.add(code)
        feed = words.get("F", feed)
        assert "e" not in line.partition(";")[0]
        if code in ("M5", "M280") or "M" in words or "Z" in words:
            # In laser mode, M3 moves a servo only while G1 is in force.
            lowers = (code, words.get("M")) == ("G1", 3) or (code, words.get("S")) == ("M280", 30)
            down = lowers or words.get("Z", 1) <= 0
            runs[-1] += [[(at["X"], at["Y"])]] * down
        elif "X" in words:
            assert {"G21", "G90"} <= modes
            assert down is (code == "G1")
            at = words
            if down:
                assert feed
                runs[-1][-1].append((at["X"], at["Y"]))
        elif code == "M0":
            assert down is False
            runs.append([])
    assert down is False
    return runs


def run_hpgl(text):
    """Each choice of pen, with its strokes in plotter units."""
    runs, at = [], None
    for command in text.strip().split(";"):
        if command.startswith("SP") and command != "SP0":
            runs.append((int(command[2:]), []))
        elif command[:2] in ("PU", "PD") and command[2:]:
            points = np.array(command[2:].split(","), dtype=float).reshape(-1, 2)
            if command.startswith("PD"):
                runs[-1][1].append(np.vstack([at, points]))
            at = points[-1]
    return runs


@pytest.mark.parametrize("profile", ["grbl-servo", "z-axis", "marlin", "marlin-z"])
def test_gcode_draws_the_svg_flipped_about_the_page(here, profile):
    plot = plotkit.render(RECIPE | {"output": {"gcode": profile}})
    plot.save("a.svg")
    text = plot.save("a.gcode")[0].read_text()
    a, b, c, d = svg_layers("a.svg")
    assert "!" not in text
    for found, wanted in zip(run_gcode(text), [a + b, c, d], strict=True):
        for stroke, expected in zip(found, wanted, strict=True):
            assert stroke == pytest.approx(expected * (1, -1) + (0, 210), abs=1.1e-3)


def test_gcode_pauses_for_refills(here):
    plot = plotkit.render({"pens": {"p": {"refill": "1m"}}, "layers": [{"curve": 7}]})
    assert len(run_gcode(plot.save("a.nc")[0].read_text())) == 3


@pytest.mark.parametrize(
    ("profile", "dwell", "written"),
    [("grbl-servo", 0.25, "G4 P0.25"), ("grbl-servo", 1e-5, "G4 P0"), ("marlin", 0.25, "G4 P250")],
)
def test_a_dwell_is_plain_and_in_the_firmwares_unit(here, profile, dwell, written):
    plot = plotkit.render(RECIPE | {"output": {"gcode": {"profile": profile, "dwell": dwell}}})
    lines = plot.save("a.gcode")[0].read_text().splitlines()
    assert {line for line in lines if line.startswith("G4")} == {written}


def test_given_values_beat_a_profiles_defaults_which_beat_ours(run, here):
    (here / "mine.toml").write_text(
        '[gwrite.mine]\ndefault_values = {feed = 3000}\nsegment = "F{feed:g}\\n"'
    )
    mine = ("--profile", "mine", "--set", "output.gcode.config=mine.toml", "-q", "-o", "a.gcode")
    run("curve", "-n", 0)
    for command in (["curve", "-n", 0], ["render", "curve.svg"], ["optimize", "curve.svg"]):
        for feed, written in (("null", "F3000"), (500, "F500"), (2400, "F2400")):
            assert run(*command, *mine, "--set", f"output.gcode.feed={feed}").err == ""
            assert set((here / "a.gcode").read_text().split()) == {written}
    assert "does not use z_up" in run("curve", *mine, "--set", "output.gcode.z_up=9").err


def test_a_users_own_gcode_profile(run, here):
    (here / "mine.toml").write_text(
        '[gwrite.mine]\nunit = "cm"\nsegment = "{x:.2f} {y:.2f} {feed:g}\\n"'
    )
    args = (
        "curve",
        "-n",
        0,
        "-o",
        "a.gcode",
        "--set",
        "output.gcode.config=mine.toml",
        "--profile",
    )
    assert run(*args, "mine").code == 0
    assert sorted((here / "a.gcode").read_text().splitlines()) == [
        "13.50 17.85 2400",
        "7.50 11.85 2400",
    ]
    assert run(*args, "gcodemm").code == 0
    run(*args, "mien").refused("Did you mean 'mine'?")
    (here / "mine.toml").write_text('[gwrite.mine]\nsegment = "{x.__class__}"')
    run(*args, "mine").refused("not a plain value")


def test_hpgl_draws_the_svg_with_pens_in_order(here):
    plot = plotkit.render(RECIPE | {"output": {"hpgl": "dxy"}})
    plot.save("a.svg")
    runs = run_hpgl(plot.save("a.hpgl")[0].read_text())
    assert [pen for pen, _ in runs] == [1, 1, 2, 1]
    for (_, found), wanted in zip(runs, svg_layers("a.svg"), strict=True):
        for stroke, expected in zip(found, wanted, strict=True):
            assert stroke * 0.025 == pytest.approx(expected * (1, -1) + (0, 210), abs=0.013)


@pytest.mark.parametrize(
    "device",
    ["hp7475a", "hp7440a", "hp7550", "designmate", "artisan", "dmp_161", "dxy", "sketchmate"],
)
def test_every_hpgl_device_draws_at_true_size(run, here, device):
    assert run("curve", "-n", 6, "--margin", 30, "--device", device, "-o", "a.hpgl", "-q").err == ""
    ((_, (stroke,)),) = run_hpgl((here / "a.hpgl").read_text())
    assert np.ptp(stroke, axis=0) * 0.025 == pytest.approx([150 * 11 / 12] * 2, rel=0.006)


def test_hpgl_refuses_what_the_device_cannot_do(run, here):
    run("curve", "--page", "a5", "-o", "a.hpgl").refused("hp7475a", "a4", "148")
    run("curve", "--device", "hp7574a", "-o", "a.hpgl").refused("Did you mean")
    seven = ("curve", "-n", "1..7", "--color", "red,blue,green,gold,pink,tan,gray", "-o", "a.hpgl")
    run(*seven).refused("7 pens", "holds 6")
    assert not list(here.iterdir())
    assert run(*seven, "--split").code == 0
    assert len(list(here.glob("a-*.hpgl"))) == 7
    run("curve", "--margin", 0, "-o", "b.hpgl").refused("cut off", "--margin")
    run("curve", "-n", 8, "--refill", "1m", "-o", "b.hpgl").refused("no pause")
    assert run("curve", "-n", 1, "--refill", "9m", "-o", "b.hpgl").code == 0


@pytest.mark.exhaustive
def test_the_devices_set_up_notes_are_printed_once(run):
    note = vpype.config_manager.config["device"]["designmate"]["info"].split()[:4]
    curve = ("curve", "--device", "designmate", "--margin", 30)
    batch = ("--set", "sweep.seed=1..2", "--set", "output.formats=hpgl")
    for args, times in ((("-o", "a.hpgl"), 1), (batch, 1), (("-o", "a.svg"), 0)):
        assert run(*curve, *args).err.count(" ".join(note)) == times


def test_marlin_holds_its_motors_through_a_change_of_pen(run, here):
    run("curve", "-n", "1,2", "--color", "red,blue", "--profile", "marlin", "-o", "a.gcode")
    lines = (here / "a.gcode").read_text().splitlines()
    assert lines.index("M84 S0") < lines.index("M0")


def gcode_lines(recipe=RECIPE, **keys):
    (path,) = plotkit.render(recipe | {"output": {"gcode": keys}}).save("a.gcode")
    return path.read_text().splitlines()


@pytest.mark.parametrize("profile", ["grbl-servo", "z-axis", "marlin"])
def test_an_origin_moves_the_drawing_but_not_home(here, profile):
    plotkit.render(RECIPE).save("a.svg")
    lines = gcode_lines(profile=profile, origin=["4.5cm", -7], start="G54", end="M9")
    found = [stroke for run in run_gcode("\n".join(lines)) for stroke in run]
    wanted = [stroke for layer in svg_layers("a.svg") for stroke in layer]
    for stroke, expected in zip(found, wanted, strict=True):
        assert stroke == pytest.approx(expected * (1, -1) + (45, 203), abs=1.1e-3)
    before_pauses = [lines[at - 1] for at, line in enumerate(lines) if line == "M0"]
    assert [line[:8] for line in before_pauses] == ["G0 X0 Y0"] * 2
    assert (lines.count("G54"), lines.count("M9")) == (1, 1)


@pytest.mark.parametrize(
    ("profile", "lift", "last"),
    [("grbl-servo", "M5", ["M2"]), ("z-axis", "G0 Z3.000", ["M2"]), ("marlin", "M280 P0 S90", [])],
)
def test_own_code_runs_with_the_pen_up_and_cannot_leave_a_mode_behind(here, profile, lift, last):
    lines = gcode_lines(profile=profile, start=["G91", "G0 Y5"], end=["; {done}", "M9"])
    first_move = next(at for at, line in enumerate(lines) if " X" in line)
    assert lift in lines[: lines.index("G91")]
    assert {"G21", "G90", lift} <= set(lines[lines.index("G91") : first_move])
    assert lines[lines.index("; {done}") :] == ["; {done}", "M9", *last]


@pytest.mark.parametrize(
    "typed", ["[G54, G4 P1]", "|\n      G54\n\n      G4 P1", r'"G54\nG4 P1"', r"G54\nG4 P1"]
)
def test_several_lines_of_code_however_typed_are_stored_in_the_svg(run, here, typed):
    (here / "r.yaml").write_text(
        f"layers: [curve: 0]\noutput:\n  gcode:\n    origin: [45, 0]\n    start: {typed}\n"
    )
    run("render", "r.yaml", "-o", "a.svg")
    for command in (["render", "r.yaml"], ["render", "a.svg"], ["resume", "a.svg", "--at", "0s"]):
        assert run(*command, "--yes", "-o", "a.gcode").code == 0
        text = (here / "a.gcode").read_text()
        assert "\nG54\nG4 P1\n" in text
        assert "X120.000 Y178.500" in text


@pytest.mark.parametrize(
    ("flip", "points"),
    [
        ("", ["12.00 12.85", "18.00 18.85"]),
        ("vertical_flip = true", ["12.00 18.85", "18.00 12.85"]),
        ("horizontal_flip = true\noffset_y = 2", ["18.00 14.85", "12.00 20.85"]),
    ],
)
def test_a_users_own_profile_takes_an_origin_and_code(here, flip, points):
    (here / "mine.toml").write_text(
        f'[gwrite.mine]\nunit = "cm"\n{flip}\ndocument_start = "UP"\n'
        'segment = "{x:.2f} {y:.2f}\\n"\ndocument_end = "HOME\\nM30\\n%"'
    )
    keys = {"profile": "mine", "config": "mine.toml", "origin": [45, 10]}
    lines = gcode_lines({"layers": [{"curve": 0}]}, **keys, start="G28", end="M84")
    assert lines == ["UP", "G28", *points, "HOME", "M84", "M30", "%"]


@pytest.mark.parametrize(
    ("setting", "words"),
    [("origin=45", "[x, y]"), ("start=G28 ; zurück", "ASCII"), ("end={a: b}", "expected text")],
)
def test_a_bad_origin_or_code_is_refused(run, setting, words):
    run("curve", "--set", f"output.gcode.{setting}", "-o", "a.gcode").refused(words)
