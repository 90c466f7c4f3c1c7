"""The time that is reported for G-code is the time of the file that is written."""

import json
import re
from itertools import pairwise

import pytest
from driver import layer, line, svg
from firmware import follow

import plotkit

DOTS = [{"chaos": {"points": 150}}]
MIXED = [{"curve": 5}, {"text": "Ab"}, {"chaos": {"points": 30}, "pen": "b"}]
SHEET = {"page": "a6", "pens": {"a": "red", "b": "blue"}}


@pytest.mark.parametrize("layers", [DOTS, MIXED], ids=["dots", "mixed"])
@pytest.mark.parametrize(
    "gcode",
    [
        {},
        {"feed": 600},
        {"dwell": 2, "origin": [150, 100], "start": "G4 P9"},
        {"servo": 50, "servo_up": 500},
        {"profile": "z-axis"},
        {"profile": "z-axis", "z_up": 0, "z_down": 5, "z_feed": 300},
        {"profile": "marlin", "feed": 1200, "dwell": 0.4},
        {"profile": "marlin-z", "z_up": 1},
    ],
    ids=str,
)
def test_the_estimate_agrees_with_a_simulation_of_the_file(here, layers, gcode):
    output = {"formats": "gcode", "gcode": gcode}
    plot = plotkit.render(SHEET | {"layers": layers, "output": output})
    run = follow(plot.save("a.gcode")[0], marlin="marlin" in gcode.get("profile", ""))
    assert plot.stats.seconds == pytest.approx(run.seconds, rel=0.025)


def test_a_line_takes_its_length_over_its_feed(here):
    lines = {"strokes": [[[0, 100], [100, 100]]], "fit": "none"}
    output = {"formats": "gcode", "gcode": {"feed": 60, "dwell": 1}}
    recipe = {"page": {"size": "100x100mm", "margin": 0}, "layers": [{"lines": lines}]}
    # It starts at home, waits three times, and comes back at 80 mm/s.
    wanted = 100 + 3 + (100 / 80 + 80 / 500)
    assert plotkit.render(recipe | {"output": output}).stats.seconds == pytest.approx(wanted, 1e-3)


def test_a_users_own_profile_is_timed_by_what_it_writes(here):
    (here / "mine.toml").write_text(
        '[gwrite.mine]\nvertical_flip = true\nlayer_end = "G1 X0 Y0 F1800\\n"\n'
        'segment_first = "G1 X{x:.3f} Y{y:.3f} F1800\\nM3\\nG4 P0.7\\n"\n'
        'segment = "G1 X{x:.3f} Y{y:.3f} F500\\n"\nline_end = "M5\\nG4 P0.2\\n"'
    )
    output = {"formats": "gcode", "gcode": {"profile": "mine", "config": "mine.toml"}}
    plot = plotkit.render(SHEET | {"layers": MIXED, "output": output})
    assert plot.stats.seconds == pytest.approx(follow(plot.save("a.nc")[0]).seconds, rel=0.02)


@pytest.mark.parametrize("command", ["curve -n 3", "optimize in.svg", "resume in.svg --at 9%"])
@pytest.mark.parametrize("plotter", ["", "--plotter grbl", "--plotter axidraw-se-a3"])
def test_the_summary_gives_the_files_time(run, here, command, plotter):
    (here / "in.svg").write_text(svg(layer("1+S90+D4000", line(10), line(50))))
    result = run(*f"{command} {plotter} --set output.gcode.feed=900 -o a.gcode".split())
    (seconds,) = re.findall(r"(?m) m +(\d+) s$", result.err)
    assert int(seconds) == pytest.approx(follow("a.gcode").seconds, abs=0.7)
    assert "axidraw" not in result.err


def test_a_budget_holds_for_the_file_from_a_command_and_from_python(run, here):
    recipe = {"layers": DOTS, "budget": "90s", "output": {"gcode": {"dwell": 0.5}}}
    (here / "r.yaml").write_text(json.dumps(recipe))
    run("render", "r.yaml", "-o", "a.gcode")
    assert 0.92 * 90 < follow("a.gcode").seconds < 90.2
    assert plotkit.render(recipe).save("b.gcode")[0].read_text() == (here / "a.gcode").read_text()


def test_timed_refills_go_by_the_feed(run):
    run("curve", "-n", 7, "--refill", "2min", "--set", "output.gcode.feed=300", "-o", "a.gcode")
    done = follow("a.gcode")
    *whole, last = (b - a for a, b in pairwise([0, *done.pauses, done.seconds]))
    assert len(whole) >= 3
    assert all(100 < seconds <= 120 for seconds in whole)
    assert last <= 120


def test_the_manifest_and_stats_give_each_files_time(run, here):
    (here / "r.yaml").write_text(
        "layers: [curve: 4]\nplotter: grbl\noutput: {formats: [svg, gcode]}\n"
        "sweep: {output.gcode.feed: [300, 3000]}"
    )
    run("render", "r.yaml", "-j", 1)
    for sheet in json.loads((here / "out/manifest.json").read_text())["sheets"]:
        wanted = pytest.approx(follow(f"out/{sheet['name']}.gcode").seconds, rel=0.005)
        assert sheet["stats"]["seconds"] == wanted
        result = run("stats", f"out/{sheet['name']}.svg", "--json")
        assert (json.loads(result.out)["seconds"], result.err) == (wanted, "")
