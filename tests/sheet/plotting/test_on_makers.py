"""`plotkit plot` with a stand-in for the makers' programs, which words its reports as they do."""

import io
import json
import os
import re
import subprocess
import sys
import time

import numpy as np
import pytest
from helpers import length, svg_layers

import plotkit

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")

PROGRAM = """#!{python}
import json, pathlib, shutil, sys
calls = pathlib.Path("calls.json")
known = json.loads(calls.read_text()) if calls.exists() else []
calls.write_text(json.dumps([*known, sys.argv[1:]]))
if sys.argv[1].endswith(".svg"):
    shutil.copy(sys.argv[1], f"got-{{len(known):02}}.svg")
    if (trouble := pathlib.Path("trouble.txt")).exists():
        print(trouble.read_text(), file=sys.stderr)
        trouble.unlink()
        sys.exit(1)
"""
STACK = {
    "page": "a5",
    "pens": {"night": "navy", "sun": "gold"},
    "layers": [{"curve": {"iterations": [7, 4]}, "pen": ["night", "sun"]}],
}


@pytest.fixture
def calls(here, monkeypatch):
    """Install the stand-ins. Gives a function that lists how they were called, and forgets it."""
    for name in ("axicli", "nextdraw"):
        (here / name).write_text(PROGRAM.format(python=sys.executable))
        (here / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{here}{os.pathsep}{os.environ['PATH']}")
    plotkit.render(STACK).save("sheet.svg")
    return lambda: [" ".join(x) for x in json.loads((here / "calls.json").read_text())]


def received(here):
    return [svg_layers(path)[0] for path in sorted(here.glob("got-*.svg"))]


@pytest.mark.parametrize(("model", "number"), [("axidraw-se-a3", 2), ("nextdraw-1117", 9)])
def test_each_layer_goes_to_the_makers_program_in_its_own_order(here, run, calls, model, number):
    run("machine", "desk", "--plotter", model, "--pen-down", 35, "--draw-speed", 22)
    result = run("plot", "sheet.svg", "--yes")
    assert result.code == 0 and "Change to the pen 'sun' (yellow, #ffd700" in result.err
    for got, layer in zip(received(here), svg_layers("sheet.svg"), strict=True):
        assert np.array_equal(np.concatenate(got), np.concatenate(layer))
    # A NextDraw first goes home, in case a stopped trace has moved its origin.
    assert ("walk_home" in calls()[0]) == (number == 9)
    first, *walks, _, last = calls()[number == 9 :]
    assert first.startswith("--mode cycle") and "--reordering 4" in last
    assert all(f"--model {number}" in x and "--pen_pos_down 35" in x for x in calls())
    assert f"--speed_pendown {11 if number == 2 else 10}" in last
    # An upright page lies along the bed, with its left edge at the far side.
    for axis, reach in (("x", 105 + 56.6), ("y", 74 + 56.6)):
        steps = [float(x.split("--dist=")[1].split()[0]) for x in walks if f"walk_mm{axis}" in x]
        assert np.cumsum(steps)[[1, -1]] == pytest.approx([reach, 0], abs=0.5)


@pytest.mark.parametrize(
    ("said", "message", "least", "most"),
    [
        (
            "Plot paused by button press.\n(Paused after: 800.000 mm of pen-down travel.)",
            "stopped",
            775,
            800,
        ),
        (
            "Plot Progress:  50%|#  | 950/1900 [00:20<00:20]\nError: USB connection lost.",
            "USB connection",
            750,
            850,
        ),
        ("Failed to connect to AxiDraw.", "Failed to connect", 0, 0),
    ],
)
def test_a_plot_goes_on_from_what_the_program_reported(
    here, run, calls, said, message, least, most
):
    (here / "trouble.txt").write_text(said)
    result = run("plot", "sheet.svg", "--plotter", "axidraw-v3", "--yes")
    assert result.code == 1 and message in result.err.splitlines()[-1]
    assert run("plot", "sheet.svg", "--plotter", "axidraw-v3", "--yes").code == 0
    whole, rest, _ = received(here)
    assert least <= round(length(whole) - length(rest)) <= most
    assert np.array_equal(whole[0][-len(rest[0]) :], rest[0])
    assert any("walk_home" in x for x in calls()) == bool(least)


def test_the_program_is_interrupted_if_plotkit_crashes(here, calls):
    (here / "axicli").write_text(
        f"#!{sys.executable}\nimport os, sys, time\nif sys.argv[1].endswith('.svg'):\n"
        "    try: time.sleep(1); os.kill(os.getppid(), 9); time.sleep(60)\n"
        "    except KeyboardInterrupt: open('paused', 'w').close()\n"
    )
    command = ["plotkit", "plot", "sheet.svg", "--plotter", "axidraw-v3", "--yes"]
    assert subprocess.run([sys.executable, "-m", *command], capture_output=True).returncode == -9
    for _ in range(600):
        time.sleep(0.05 * (not (here / "paused").exists()))
    assert (here / "paused").exists()


def test_dots_are_offered_a_quick_lift(here, run, calls, monkeypatch):
    plotkit.render({"layers": [{"chaos": {"points": 300}}]}).save("dots.svg")
    assert "only a little" in run("plot", "dots.svg", "--plotter", "axidraw-v3", "--yes").err
    assert "--pen_pos_up 45 --pen_pos_down 30 --pen_rate_raise 100" in calls()[-1]
    run("plot", "dots.svg", "--plotter", "axidraw-v3", "--yes", "--no-quick-lift")
    assert "--pen_" not in calls()[-1]
    assert "only a little" not in run("plot", "sheet.svg", "--plotter", "axidraw-v3", "--yes").err


def test_the_estimate_follows_the_lift_that_is_used(run, calls):
    plotkit.render({"layers": [{"chaos": {"points": 1000}}]}).save("dots.svg")

    def estimate(*options):
        said = run("plot", "dots.svg", "--yes", *options).err
        return int(re.search(r"takes about (\d+) min", said)[1])

    run("machine", "desk", "--plotter", "axidraw-v3")
    quick, usual = estimate("--quick-lift"), estimate("--no-quick-lift")
    run("machine", "desk", "--quick-lift")
    assert (estimate(), estimate("--no-quick-lift")) == (quick, usual)
    assert quick < usual
    run("plot", "dots.svg", "--plotter", "nextdraw-8511", "--quick-lift").refused("an AxiDraw")


def test_nothing_runs_for_a_sheet_too_large_or_before_a_yes(here, run, calls, monkeypatch):
    run("plot", "sheet.svg", "--plotter", "axidraw-minikit", "--yes").refused("beyond the 160")
    monkeypatch.setattr(sys, "stdin", io.StringIO(""))
    assert run("plot", "sheet.svg", "--plotter", "axidraw-v3").code == 1
    assert not (here / "calls.json").exists()
    monkeypatch.setenv("PATH", "")
    run("plot", "sheet.svg", "--plotter", "axidraw-v3").refused("axicli", "axidraw.com")
