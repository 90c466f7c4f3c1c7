import json
import re

import driver
import numpy as np
import pytest
import shapely
from driver import layer, line, svg
from helpers import groups, labels, length, svg_layers

import plotkit

# Slow enough, and with acceleration enough, that a line's time is its length over 10 mm/s.
STEADY = [
    *("--plotter", "saxi", "--set", "plotter.draw_speed=10", "--set", "plotter.lift_time=0"),
    *("--set", "plotter.draw_acceleration=100000", "--set", "plotter.travel_acceleration=100000"),
    *("--set", "plotter.travel_speed=5000"),
]


@pytest.fixture
def resume(run, here):
    def resume(drawing, *flags):
        (here / "d.svg").write_text(drawing)
        return run("resume", "d.svg", *flags)

    return resume


def rest():
    return [[stroke.tolist() for stroke in strokes] for strokes in svg_layers("d-rest.svg")]


def seconds(run, path):
    return json.loads(run("stats", path, "--json").out)["seconds"]


@pytest.mark.parametrize("at", ["4s", "50%", "50,12", "(50mm, 1.2cm)"])
def test_it_starts_a_little_early_inside_the_stroke(resume, at):
    assert resume(svg(line(10)), "--at", at, *STEADY).code == 0
    ((stroke,),) = rest()
    assert np.array(stroke) == pytest.approx(np.array([(47, 10), (90, 10)]), abs=0.3)


def test_until_ends_a_little_late(resume):
    resume(svg(line(10), line(20)), "--at", "30,10", "--until", "40,20", "--overlap", 1)
    assert rest() == [[[[29, 10], [90, 10]], [[10, 20], [41, 20]]]]


def test_the_overlap_stays_in_its_stroke(resume):
    resume(svg(line(10), line(20)), "--at", "11,20")
    assert rest() == [[[[10, 20], [90, 20]]]]


def test_a_portrait_goes_on_from_where_its_time_ran_out(run, here):
    plotkit.render({"layers": [{"curve": {"tone": "linear", "iterations": 13}}]}).save("p.svg")
    whole = seconds(run, "p.svg")
    assert "4 min into the plot" in run("resume", "p.svg", "--at", "4min").err
    assert seconds(run, "p-rest.svg") == pytest.approx(whole - 240, abs=3)
    ((before,),), ((after,),) = svg_layers("p.svg"), svg_layers("p-rest.svg")
    assert after[1:].tolist() == before[1 - len(after) :].tolist()
    assert shapely.LineString(before).distance(shapely.Point(after[0])) < 0.001
    page = re.compile(r'viewBox="[^"]*"')
    assert page.search((here / "p-rest.svg").read_text())[0] == 'viewBox="0 0 210 297"'
    assert "plotkit:recipe" not in (here / "p-rest.svg").read_text()


def test_dots_are_neither_lost_nor_cut(run):
    plotkit.render({"layers": [{"chaos": {"points": 50}}]}).save("p.svg")
    run("resume", "p.svg", "--at", "60%", "--overlap", 0, "-o", "b.svg")
    run("resume", "p.svg", "--until", "60%", "--overlap", 0, "-o", "a.svg")
    (whole,), (first,), (second,) = map(svg_layers, ("p.svg", "a.svg", "b.svg"))
    assert np.array_equal(first + second, whole)


LAYERS = svg(
    layer("1 red", line(10, "#ff0000")),
    layer("!2+S20+D500 blue", line(10, "#0000ff"), line(30, "#0000ff")),
    layer("%3 note", line(40)),
    layer("!4 last", line(50)),
)


@pytest.mark.parametrize("name", ["blue", "2", "BLUE"])
def test_later_layers_follow_with_their_numbers_and_stops(resume, name):
    resume(LAYERS, "--layer", name, "--at", "50,10")
    assert labels("d-rest.svg") == ["2+S20 blue", "!4 last"]
    assert driver.ink_by_number("d-rest.svg") == {2: 43 + 80, 4: 80}


def test_times_count_from_the_named_layers_start(resume):
    resume(LAYERS, "--layer", "last", "--at", "2s", "--overlap", 0, *STEADY)
    assert length(svg_layers("d-rest.svg")[0]) == pytest.approx(60, abs=1)


def test_colours_that_take_turns_keep_their_order(resume):
    colors = ["#ff0000", "#0000ff", "#ff0000", "#0000ff"]
    lines = [line(10 + 10 * k, color) for k, color in enumerate(colors)]
    resume(svg(layer("1 all", *lines)), "--at", "13,20")
    assert [strokes[0][0][1] for strokes in rest()] == [20, 30, 40]
    assert [group.get("stroke") for group in groups("d-rest.svg")] == colors[1:]
    assert driver.ink_by_number("d-rest.svg") == {1: 240}


def test_the_rest_goes_to_the_machine_of_its_recipe(run, here):
    output = {"gcode": {"profile": "z-axis", "z_up": 7}}
    plotkit.render({"layers": [{"curve": 5}], "output": output}).save("p.svg")
    assert run("resume", "p.svg", "--at", "50%", "-o", "rest.gcode").code == 0
    assert "Z7" in (here / "rest.gcode").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--at 42min", ("--at", "past the end", " s on the axidraw-v3")),
        ("--at 100%", ("nothing is left",)),
        ("--at 120%", ("--at", "0% to 100%")),
        ("--at 42", ("--at", "42min")),
        ("--at 4:20", ("--at", "not a time")),
        ("--at 50,90", ("no ink within",)),
        ("--at 50% --until 20%", ("--until must be later than --at",)),
        ("--at 5% --until 2h", ("--until", "past the end")),
        ("--at 5% --layer bleu", ("--layer", "'blue'")),
        ("--at 5% --overlap -1", ("--overlap",)),
        ("--at 5% --set optimize.effort=best", ("order",)),
        ("", ("--at",)),
    ],
)
def test_refusals(resume, here, flags, words):
    resume(LAYERS, *flags.split()).refused(*words)
    assert not (here / "d-rest.svg").exists()


def test_it_never_replaces_the_file_that_it_cuts(run, here):
    run("curve", "-n", 4, "-o", "whole.svg")
    before = (here / "whole.svg").read_bytes()
    run("resume", "whole.svg", "--at", "90%", "-o", "./whole.svg").refused("would overwrite")
    assert (here / "whole.svg").read_bytes() == before


def test_a_pause_in_the_file_counts_as_a_refill(run, here):
    run("curve", "-n", 8, "--refill", "1m", "-o", "parts.svg")
    run("resume", "parts.svg", "--at", "1%", "--refill", "1.1m", "-o", "rest.svg")
    assert len(labels("rest.svg")) == len(labels("parts.svg")) > 2
