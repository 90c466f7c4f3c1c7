"""What a layer's label does to a plot, as the drivers read it."""

import json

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
