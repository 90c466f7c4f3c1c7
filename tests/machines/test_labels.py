"""What a layer's label does to a plot, as the drivers read it."""

import json

import pytest
from driver import ink_by_number, layer, line, stops, svg


def stats(run, *more):
    return json.loads(run("stats", "a.svg", "--json", *more).out)


def test_a_label_that_starts_with_a_space_commands_nothing(run, here):
    labels = ("1 black", " !2 red", " %notes", " 3+D9000")
    layers = (layer(text, line(10 + 20 * k)) for k, text in enumerate(labels))
    (here / "a.svg").write_text(svg(*layers))
    assert stats(run)["pen_down_mm"] == 320
    assert stats(run)["seconds"] < 16
    run("optimize", "a.svg", "-o", "b.svg")
    assert (ink_by_number("b.svg"), stops("b.svg")) == ({1: 80, None: 240}, [])


def test_a_pause_gives_such_a_label_no_number(run, here):
    (here / "a.svg").write_text(svg(layer("1", line(10)), layer(" 2 red", line(30, "#ff0000"))))
    run("optimize", "a.svg", "--pause", "-o", "b.svg")
    assert stops("b.svg") == [("pause", None)]


def test_a_recipe_still_leaves_out_a_spaced_note(run, here):
    (here / "a.svg").write_text(svg(layer("1", line(10)), layer(" %notes", line(30))))
    (here / "r.yaml").write_text("layers: [svg: a.svg]")
    assert json.loads(run("stats", "r.yaml", "--json").out)["strokes"] == 1


def slow(here, label):
    path = '<path d="M10 10H190V20H10V30H190"/>'
    (here / "a.svg").write_text(svg(layer(label, path), size=(200, 100)))


@pytest.mark.parametrize(("plotter", "preview"), [("axidraw-v3", 57.6), ("nextdraw-8511", 52.3)])
def test_a_speed_code_takes_as_long_as_in_the_drivers_preview(run, here, plotter, preview):
    slow(here, "1+S5 slow")
    assert stats(run, "--plotter", plotter)["seconds"] == pytest.approx(preview, rel=0.02)


@pytest.mark.parametrize(
    ("label", "plotter"), [("1+S25", "axidraw-v3"), ("1+S0", "axidraw-v3"), ("1+S5", "saxi")]
)
def test_the_usual_speed_a_bad_one_and_another_driver_change_nothing(run, here, label, plotter):
    slow(here, "1")
    usual = stats(run, "--plotter", plotter)["seconds"]
    slow(here, label)
    assert stats(run, "--plotter", plotter)["seconds"] == usual


@pytest.mark.parametrize(
    ("label", "plotter", "same_as"),
    [
        ("1+D5000+D0", "axidraw-v3", "1+D5000"),
        ("1+D9+D5000", "nextdraw-8511", "1+D5000"),
        ("1+M2+S20", "axidraw-v3", "1"),
        ("1+S20+G1+S5+D5000", "axidraw-v3", "1+S20"),
        ("1+M2+S20", "nextdraw-8511", "1+S20"),
        ("1+H+S20", "axidraw-v3", "1+S20"),
        ("1+D5000", "saxi", "1"),
    ],
)
def test_codes_are_read_as_far_as_each_driver_reads_them(run, here, label, plotter, same_as):
    times = {}
    for text in (label, same_as, "1"):
        slow(here, text)
        times[text] = stats(run, "--plotter", plotter)["seconds"]
    assert times[label] == times[same_as]
    assert (times[label] > times["1"] + 1) == (same_as != "1")


def test_resuming_goes_by_the_slower_clock(run, here):
    slow(here, "1+S5")
    run("resume", "a.svg", "--at", "28s", "--overlap", "0", "-o", "a-rest.svg")
    assert ink_by_number("a-rest.svg")[1] == pytest.approx(560 / 2, abs=10)
