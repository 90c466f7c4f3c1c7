"""No file is written that would take the pen off the bed, and the advice given instead works."""

import re
from pathlib import Path

import numpy as np
import pytest
from driver import line, svg
from firmware import follow
from helpers import few

import plotkit

GRBL = "--plotter grbl -o a.gcode"
SHIFTED = "--set output.gcode.origin=[45,0]"


@pytest.fixture(autouse=True)
def inputs(here):
    (here / "in.svg").write_text(svg(line(20, length=500), size=(594, 420)))
    (here / "r.yaml").write_text("layers: [curve: 2]\nplotter: grbl\noutput: {formats: gcode}")


@pytest.mark.parametrize(
    "command",
    [
        f"curve --page a1 {GRBL}",
        f"curve --page a2 {GRBL}",
        f"curve --page 297x210mm --shape rectangle {SHIFTED} {GRBL}",
        f"curve --set output.gcode.origin=[-45,0] {GRBL}",
        f"curve --page a2 --tile a3 {GRBL}",
        f"optimize in.svg {GRBL}",
        f"resume in.svg --at 50% {GRBL}",
        "curve --set plotter.bed_width=150 -o a.gcode",
        "render r.yaml --page a2 --dry-run",
        "render r.yaml --set sweep.page.size=[a5,a2] -j 1",
        "curve --page a3 --plotter axidraw-v3",
        "curve --page a3 --plotter axidraw-v3 -o -",
        "optimize in.svg --plotter nextdraw-8511",
        "curve --margin 0 -o a.hpgl",
        "curve --margin 0 --set sweep.seed=1..2 --set output.formats=svg,hpgl",
        "curve --page a1 -o a.hpgl",
    ],
)
def test_an_overrun_is_refused_with_nothing_written_and_tiles_offered(run, here, command):
    result = run(*command.split())
    result.refused("--tile")
    assert result.out == ""
    assert sorted(path.name for path in here.iterdir()) == ["in.svg", "r.yaml"]


@pytest.mark.parametrize(
    ("flags", "bed"),
    few(
        [
            ("--page a2", (300, 300)),
            (f"--page a2 --landscape {SHIFTED}", (300, 300)),
            ("--page a3 --registration --set plotter.bed_height=145", (300, 145)),
            ("--page a3 --tile a3 --set output.gcode.origin=[100,120]", (300, 300)),
        ],
        "--page a3 --registration --set plotter.bed_height=145",
    ),
)
def test_the_tiles_that_are_offered_fit(run, here, flags, bed):
    command = f"curve -n 4 --shape rectangle {flags} {GRBL}".split()
    (paper,) = re.findall(r"--tile (\w+)", run(*command).err)
    assert "Warning" not in run(*command, "--tile", paper).err
    places = np.concatenate([follow(path).places for path in here.glob("a-tile-*.gcode")])[:, :2]
    assert ((places >= 0) & (places <= bed)).all()


@pytest.mark.parametrize(
    "flags",
    [
        "--page a1 --set layers.0.place.y=611 --set layers.0.place.width=200",
        SHIFTED,
        "--set output.gcode.origin=[-250,-299]",
        "--set output.gcode.origin=[-105,-148] --set plotter.bed_corner=[-150,-150]",
        "--page a2 --set plotter.bed_width=420 --set plotter.bed_height=594",
    ],
)
def test_ink_within_reach_is_written_wherever_the_paper_ends(run, flags):
    result = run("curve", "-n", 2, "-q", *f"{flags} {GRBL}".split())
    assert (result.code, result.err) == (0, "")


def test_a_bed_that_nobody_has_named_is_not_guessed(run):
    assert run("curve", "-n", 0, "-q", "-o", "a.gcode").err == ""
    result = run("curve", "-n", 0, "--page", "a1", "-q", "-o", "a.gcode")
    x, y, _ = np.max(follow("a.gcode").places, axis=0)
    assert f"to X{x:.0f} " in result.err
    assert f"to Y{y:.0f}," in result.err


def test_python_draws_any_sheet_and_refuses_to_save_one_off_the_bed(here):
    plot = plotkit.render({"page": "a1", "plotter": "grbl", "layers": [{"curve": 2}]})
    with pytest.raises(plotkit.InputError, match="--tile a4"):
        plot.save("a.gcode")
    assert not Path("a.gcode").exists()
    assert plot.save("a.svg")[0].exists()


def test_a_stored_svg_that_overruns_its_plotter_still_redraws_and_resumes(run, here):
    run("curve", "-n", 2, "--page", "a3", "--plotter", "axidraw-se-a3", "-o", "a.svg")
    stored = here / "a.svg"
    stored.write_text(stored.read_text().replace("axidraw-se-a3", "axidraw-v3"))
    assert "beyond the 300 x 218 mm bed" in run("render", "a.svg", "-o", "b.svg").err
    assert (here / "b.svg").read_text() == stored.read_text()
    assert run("resume", "a.svg", "--at", "50%").code == 0


def test_a_gangs_cut_marks_keep_within_an_hpgl_plotters_reach(run):
    flags = ("--page", "a6", "--margin", 20, "--gang", "a4", "-o", "a.hpgl")
    result = run("curve", "-n", 1, *flags)
    assert result.code == 0, result.err
    assert re.search(r"cut marks .* 4 ", result.err)
