"""`plotkit plot` on a double of a GRBL controller, whose ink is held to the sheet's SVG."""

import io
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from helpers import few, svg_layers

import plotkit
from plotkit.machines import grbl
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.job import Job
from plotkit.sheet.plotting.session import Order, Session

STACK = {
    "page": {"size": "100x100mm", "margin": 10},
    "pens": {"night": "navy", "sun": "gold"},
    "layers": [{"curve": {"iterations": [8, 4]}, "pen": ["night", "sun"]}],
}
DOTS = STACK | {"layers": [{"chaos": {"points": 60, "spacing": 2}}]}


@pytest.fixture(autouse=True)
def _little_patience(monkeypatch):
    for name, seconds in (("_POLL", 0.01), ("_SILENCE", 1.5), ("_BOOTING", 1.5)):
        monkeypatch.setattr(grbl, name, seconds)


@pytest.fixture
def sheet(here):
    return plotkit.render(STACK).save("sheet.svg")[0]


@pytest.fixture
def plot(run):
    return lambda file, machine, *more: run(
        "plot", file, "--port", machine.port, *["--profile", "z-axis"] * machine.has_z, *more
    )


def wanted(path, shift=(0, 0)):
    """The sheet's strokes on the bed, whose y runs up from the paper's bottom edge."""
    strokes = [x * (1, -1) + (0, 100) + shift for layer in svg_layers(path) for x in layer]
    return shapely.MultiLineString(strokes)


def assert_drawn(ink, expected, most_doubled=0.001):
    drawn = shapely.MultiLineString(ink)
    tree = shapely.STRtree(drawn.geoms)
    spots = shapely.points(shapely.get_coordinates(expected.segmentize(0.2)))
    assert tree.query_nearest(spots, return_distance=True)[1].max() < 0.002
    assert shapely.distance(expected, shapely.points(np.mean(ink, axis=1))).max() < 0.002
    assert drawn.length < expected.length * (1 + most_doubled) + 0.1


def once_at(count, action):
    """Make a hook that acts when the machine has read so many drawing moves."""
    done = []

    def hook(machine):
        if not done and sum(x.startswith("G1 X") for x in machine.lines) >= count:
            done.append(action(machine))

    return hook


@pytest.mark.parametrize(
    ("recipe", "has_z"), [(STACK, False), (STACK, True), (DOTS, False), (DOTS, True)]
)
def test_the_machine_draws_the_sheet_and_its_buffer_is_full_but_never_over(
    here, plot, make_controller, recipe, has_z
):
    (path,) = plotkit.render(recipe).save("sheet.svg")
    machine = make_controller(has_z=has_z)
    result = plot(path, machine, "--yes")
    assert result.code == 0, result.err
    assert_drawn(machine.ink, wanted(path))
    assert 95 < machine.fullest <= 128
    assert machine.place[:2] == [0, 0] and not machine.is_pen_down
    assert "'night' (navy, #000080, 0.3 mm)" in result.err
    assert ("Change to the pen 'sun'" in result.err) == (recipe is STACK)
    held = [x for x in machine.lines if x.startswith("$1=")]
    assert held == ["$1=255", "$1=25"] * (recipe is STACK)


@pytest.mark.parametrize("answers", ["", "n\n"])
def test_nothing_moves_until_the_user_says_so(sheet, plot, make_controller, monkeypatch, answers):
    machine = make_controller()
    monkeypatch.setattr(sys, "stdin", io.StringIO(answers))
    result = plot(sheet, machine)
    assert result.code == 1 and "Nothing has been drawn" in result.err
    assert machine.lines == ["$I", "$$"]


def test_the_pen_is_tried_and_the_bounds_traced_with_the_pen_up(
    sheet, plot, make_controller, monkeypatch
):
    machine = make_controller()
    # Home, no holding, the pen is in, try it, trace, and do not start.
    monkeypatch.setattr(sys, "stdin", io.StringIO("y\nn\ny\ny\ny\nn\n"))
    assert plot(sheet, machine).code == 1
    left, bottom, right, top = wanted(sheet).bounds
    corners = [f"G0 X{x:.3f} Y{y:.3f}" for x in (left, right) for y in (bottom, top)]
    assert set(corners) < set(machine.lines) and not machine.ink
    assert sum("M3" in x for x in machine.lines) == 1 and machine.settings[1] == 25


def refuse_next(machine):
    machine._buffer = b"G38\n" + machine._buffer.partition(b"\n")[2]


FAULTS = {
    "error": (refuse_next, "error:20", True),
    "soft limit": (lambda x: x.raise_alarm(2), "soft limits", True),
    "limit switch": (lambda x: x.raise_alarm(1), "limit switch", False),
    "silence": (lambda x: setattr(x, "is_silent", True), "stopped answering", False),
    "cable": (lambda x: x.unplug(), "connection to the machine was lost", False),
}


@pytest.mark.parametrize("fault", few(FAULTS, "error", "limit switch", "cable"))
def test_a_fault_gives_one_message_and_the_plot_goes_on_with_nothing_skipped(
    sheet, plot, make_controller, fault
):
    action, cause, can_lift = FAULTS[fault]
    machine = make_controller(has_z=True, mm_per_second=1500)
    machine.after_line = once_at(300, action)
    result = plot(sheet, machine, "--yes")
    assert result.code == 1 and result.err.count("Error:") == 1 and cause in result.err
    assert ("may still be down" in result.err) == (not can_lift) == machine.is_pen_down

    # The machine is switched off and on, and its pen is put back at home.
    again = make_controller(has_z=True)
    result = plot(sheet, again, "--yes")
    assert result.code == 0 and "Go on from there" in result.err
    assert shapely.MultiLineString(again.ink).length < 0.8 * wanted(sheet).length
    assert_drawn(machine.ink + again.ink, wanted(sheet), 1 if fault == "silence" else 0.1)
    assert "Go on from there" not in plot(sheet, make_controller(has_z=True), "--yes").err


@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_after_ctrl_c_or_a_crash_a_random_sheet_goes_on(here, make_controller, stop):
    recipe = "seed: random\npage: {size: 100x100mm, margin: 10}\n"
    recipe += "layers: [curve: {tone: noise, iterations: 11}]"
    (here / "a.yaml").write_text(recipe)
    machine = make_controller(mm_per_second=400)
    command = [sys.executable, "-m", "plotkit", "plot", "a.yaml", "--port", machine.port, "--yes"]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    machine.after_line = once_at(500, lambda _: process.send_signal(getattr(signal, stop)))
    said = process.communicate(timeout=120)[1]
    if stop == "SIGINT":
        assert process.returncode == 1 and "to go on from" in said and "Traceback" not in said
        assert not machine.is_pen_down and not machine.is_locked
    machine.speed = 4000
    again = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert again.returncode == 0 and "Go on from there" in again.stderr
    seed = said.split()[1]
    (here / "a.yaml").write_text(recipe.replace("random", seed))
    assert_drawn(machine.ink, wanted(plotkit.render("a.yaml").save("a.svg")[0]), 0.3)


def attend(session, until=lambda: False):
    """Say yes to everything, until the plot ends or the condition holds."""
    while session.thread.is_alive() and not until():
        if question := session.dialogue.question:
            session.dialogue.answer(question.number, 0)
        time.sleep(0.005)


@pytest.mark.parametrize("gcode", [{"profile": "z-axis"}, {"servo_up": 10}, {}])
def test_a_pause_lifts_the_pen_and_keeps_the_zero_that_a_reset_forgets(
    sheet, make_controller, run, gcode
):
    machine = make_controller(has_z="profile" in gcode, mm_per_second=1500)
    output = {"gcode": gcode | {"start": ["G0 X7 Y9", "G92 X0 Y0"]}}
    job = Job(RawRecipe(STACK | {"plotter": "grbl", "output": output}).tidy_keys())
    session = Session(Order.of(job.draw(), "a"), port=machine.port)
    try:
        machine.after_line = once_at(200, lambda _: session.dialogue.pause())
        attend(session, lambda: "Paused" in getattr(session.dialogue.question, "text", ""))
        assert 0.1 < session.share < 0.7 and not machine._moves
        assert machine.lines[-3:-1] == ["G1 F2400 M3 S10", "G4 P0.15"] or not machine.is_pen_down
        run("plot", sheet, "--port", machine.port, "--yes").refused("another plot is running")
        attend(session)
    finally:
        session.dialogue.stop()
        session.thread.join()
    assert session.trouble is None
    if "servo_up" not in gcode:  # The double takes any M3 for a lowered pen.
        assert_drawn(machine.ink, wanted(sheet, (7, 9)), 0.01)


def test_another_sheet_or_a_restart_begins_at_the_beginning(sheet, plot, make_controller):
    machine = make_controller(mm_per_second=1500)
    machine.after_line = once_at(300, refuse_next)
    assert plot(sheet, machine, "--yes").code == 1
    fresh = make_controller()
    assert "Go on from" not in plot(sheet, fresh, "--yes", "--restart").err
    assert_drawn(fresh.ink, wanted(sheet))


def answer(monkeypatch, *answers):
    monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{x}\n" for x in answers)))


def stop_at_the_second_pen(plot, sheet, machine, monkeypatch):
    answer(monkeypatch, *"ynynnyn")
    assert "to go on from" in plot(sheet, machine).err


@pytest.mark.parametrize(
    ("start", "shift"),
    [
        ('["$H", "G0 X20 Y30", "G92 X0 Y0"]', (20, 30)),
        ('["G92 X-20 Y-30"]', (20, 30)),
        ('["G92 X0 Y0 Z0"]', (0, 0)),
        ('["$H", "G92 X0 Y0 Z0"]', (0, 0)),
    ],
)
def test_start_code_that_sets_a_zero_does_not_shift_a_later_plot(
    sheet, run, plot, make_controller, monkeypatch, start, shift
):
    run("machine", "m", "--plotter", "grbl", "--profile", "z-axis", "--set", f"gcode.start={start}")
    machine = make_controller(has_z=True)
    machine.place[2] = machine._target[2] = 0.0  # The pen starts on the paper.
    stop_at_the_second_pen(plot, sheet, machine, monkeypatch)
    for _ in range(2):  # The rest of this sheet, and then all of another.
        assert plot(sheet, machine, "--yes").code == 0
        assert_drawn([x for x in machine.ink if x[0][0] > shift[0]], wanted(sheet, shift))
        machine.ink.clear()


def test_homing_code_is_not_shifted_by_a_zero_from_elsewhere(sheet, run, plot, make_controller):
    run("machine", "m", "--plotter", "grbl", "--set", "gcode.start=[$H, G0 X20 Y30, G92 X0 Y0]")
    machine = make_controller()
    machine.offset = [5.0, 5.0, 0.0]
    assert plot(sheet, machine, "--yes").code == 0
    assert_drawn(machine.ink, wanted(sheet, (20, 30)))


def test_progress_outlasts_other_sheets_and_is_not_used_in_another_place(
    sheet, run, plot, make_controller, monkeypatch
):
    stop_at_the_second_pen(plot, sheet, make_controller(), monkeypatch)
    (other,) = plotkit.render(DOTS).save("other.svg")
    assert plot(other, make_controller(), "--yes").code == 0
    run("machine", "m", "--plotter", "grbl", "--origin", "50,50")
    for more, cause in (([], "at X0 Y0. This is"), (["--refill", "0.2m"], "refills have changed")):
        answer(monkeypatch, "n")
        assert cause in plot(sheet, make_controller(), *more).err
    run("machine", "m", "--remove")
    assert "Go on from there" in plot(sheet, make_controller(), "--yes").err


def test_a_designs_own_heights_are_shown_and_can_be_declined(
    here, run, plot, make_controller, monkeypatch
):
    gcode = {"profile": "z-axis", "z_down": -25, "origin": [60, 60]}
    (path,) = plotkit.render(DOTS | {"output": {"gcode": gcode}}).save("a.svg")
    machine = make_controller(has_z=True)
    answer(monkeypatch, "n")
    assert "z_down -25" in plot(path, machine).err and not machine.lines
    run("machine", "m", "--plotter", "grbl", "--profile", "z-axis")
    answer(monkeypatch, *"nyynny")
    assert plot(path, machine).code == 0 and not any("Z-25" in x for x in machine.lines)
    assert_drawn(machine.ink, wanted(path))


def test_the_machines_own_bed_and_speeds_count(sheet, plot, make_controller):
    small, slow = make_controller(), make_controller()
    small.settings[130] = 80
    plot(sheet, small, "--yes").refused("beyond the 80 x 400 mm bed")
    assert small.lines == ["$I", "$$"]
    slow.settings |= {110: 300, 111: 300}
    minutes = round(wanted(sheet).length / 5 / 60)
    assert any(f"about {minutes + k} min" in plot(sheet, slow).err for k in (0, 1))


def test_a_locked_machine_is_homed_first(sheet, plot, make_controller):
    machine = make_controller()
    machine.is_locked, machine.settings[22] = True, 1
    assert plot(sheet, machine, "--yes").code == 0
    assert machine.lines[2] == "$H"


def test_the_port_is_found_or_asked_for(sheet, run, make_controller, monkeypatch):
    other, machine = make_controller(), make_controller()
    ports = []
    monkeypatch.setattr(grbl, "comports", lambda: ports)
    run("plot", sheet, "--plotter", "grbl").refused("no machine is plugged in")
    ports += [SimpleNamespace(device=x.port, description="USB", vid=1) for x in (other, machine)]
    run("plot", sheet, "--plotter", "grbl", "--yes").refused("several ports", "--port")
    monkeypatch.setattr(sys, "stdin", io.StringIO("2\nn\n"))
    run("plot", sheet, "--plotter", "grbl")
    assert machine.lines and not other.lines


def test_what_cannot_be_plotted_gets_one_message(sheet, run, plot, make_controller, here):
    run("plot", sheet).refused("does not know your plotter")
    run("plot", sheet, "--plotter", "saxi").refused("cannot drive the saxi")
    run("plot", sheet, "--port", here / "absent").refused("cannot open the port")
    machine = make_controller()
    plot(sheet, machine, "--profile", "marlin").refused("GRBL", "plot.gcode")
    (here / "a.yaml").write_text("layers: [curve: 3]\nsweep: {seed: 1..2}")
    plot("a.yaml", machine).refused("many sheets")
    machine.is_silent = True
    plot(sheet, machine).refused("no GRBL answers", code=1)


def test_an_svgs_own_code_never_runs_unasked(here, plot, make_controller):
    (path,) = plotkit.render(STACK | {"output": {"gcode": {"start": "G0 X399"}}}).save("a.svg")
    machine = make_controller()
    plot(path, machine).refused("G-code of its own")
    assert not machine.lines
