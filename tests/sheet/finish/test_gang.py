"""Several pieces on a sheet."""

import json

import driver
import numpy as np
import pytest
import shapely
from driver import layer, line, svg
from helpers import few, groups, labels, length, svg_layers

import plotkit

CARDS = """
page: {size: 85x55mm, margin: 5}
pens: {a: navy, b: crimson}
layers:
  - {name: dots, chaos: {points: 20}}
  - {name: number, pen: b, text: {template: "{index}", size: 5}}
  - {name: frame, curve: 2}
optimize: {fuse: false}
sweep: {seed: 1..12}
"""


@pytest.fixture
def render(run, here):
    (here / "c.yaml").write_text(CARDS)
    return lambda *flags: run("render", "c.yaml", "-j", 1, *flags)


def ink(strokes):
    return shapely.MultiLineString(strokes)


def test_each_piece_is_on_the_sheet_as_it_would_be_alone(render, here):
    render("-o", "alone/")
    assert render("--gang", "a4").code == 0
    assert sorted(path.name for path in here.glob("out/*.svg")) == ["c-gang-1.svg", "c-gang-2.svg"]
    assert labels("out/c-gang-1.svg") == ["1 a", "2 b", "3 cut marks"]
    navy, crimson, _ = svg_layers("out/c-gang-1.svg")
    expected = [[], []]
    for index in range(10):
        corner = (20 + 85 * (index % 2), 11 + 55 * (index // 2))
        dots, number, frame = svg_layers(f"alone/c_seed-{index + 1}.svg")
        expected[0] += [stroke + corner for stroke in dots + frame]
        expected[1] += [stroke + corner for stroke in number]
    for found, wanted in zip((navy, crimson), expected, strict=True):
        assert len(found) == len(wanted)
        assert shapely.hausdorff_distance(ink(found), ink(wanted)) < 0.003
    last = json.loads((here / "out/manifest.json").read_text())["sheets"][1]
    assert last["values"] == {"pieces": ["c_seed-11", "c_seed-12"]}


def test_cut_marks_lie_on_the_cuts_and_off_the_pieces(render):
    render("--gang", "a4")
    marks = svg_layers("out/c-gang-1.svg")[-1]
    assert {a[0] for a, b in marks if a[0] == b[0]} == {20, 105, 190}
    assert {a[1] for a, b in marks if a[1] == b[1]} == {11 + 55 * k for k in range(6)}
    assert not ink(marks).intersects(shapely.box(20, 11, 190, 286))


@pytest.mark.parametrize(
    "name", few(["c-gang-1.svg", "c-gang-2.svg", "c-gang-2-b.svg"], "c-gang-2-b.svg")
)
def test_a_ganged_sheet_redraws_itself(render, here, name):
    render("--gang", "a4", "--split", "--set", "sweep.seed=1..11")
    again = plotkit.render(f"out/{name}").save("again.svg")[0]
    assert again.read_bytes() == (here / "out" / name).read_bytes()


@pytest.mark.parametrize(
    ("page", "paper", "count", "width"),
    [("a6", "a4", 4, 210), ("a5", "a4", 2, 297), ("a5", "210x297mm", 2, 210), ("a6", "a3", 8, 420)],
)
def test_a_sheet_on_its_own_fills_the_paper(run, here, page, paper, count, width):
    assert run("curve", "--page", page, "--gang", paper, "-o", "g.svg").code == 0
    assert len(svg_layers("g.svg")[0]) == count
    assert f'width="{width}mm"' in (here / "g.svg").read_text()
    points = np.concatenate(svg_layers("g.svg")[1])
    assert points.min() >= 1


def test_pieces_that_fit_one_sheet_can_go_to_one_file(render):
    render("--gang", "a4", "-o", "all.svg").refused("2 sheets")
    assert render("--gang", "a3", "-o", "all.gcode", "--refill", "1m").code == 0


def test_a_swept_colour_is_another_pen(render):
    render(
        "--gang", "a4", "--seed", 1, "--set", "sweep.pens.a.color=[red, blue, red]", "-o", "g.svg"
    )
    assert labels("g.svg") == ["1 a", "2 a-2", "3 b", "4 cut marks"]
    assert [group.get("stroke") for group in groups("g.svg")[:2]] == ["#ff0000", "#0000ff"]
    red, blue = map(len, svg_layers("g.svg")[:2])
    assert red == 2 * blue


def test_pieces_of_other_sizes_get_sheets_of_their_own(render, here):
    render("--gang", "a4", "--seed", 1, "--set", "sweep.page.size=[a6, 85x55mm]")
    assert len(list(here.glob("out/*.svg"))) == 2


def test_another_programs_drawing_keeps_each_stop_once(run, here):
    (here / "d.svg").write_text(svg(layer("1 a", line(20)), layer("!2 b", line(30, "#ff0000"))))
    assert run("optimize", "d.svg", "--gang", "a4", "-o", "g.svg").code == 0
    assert driver.stops("g.svg") == [("pause", 2)]
    assert length(svg_layers("g.svg")[0]) == 4 * 80


def test_refusals(run, here):
    run("curve", "--page", "a3", "--gang", "a4").refused("--gang", "larger than")
    run("curve", "--page", "9x9mm", "--margin", 1, "--gang", "a0").refused("limit")
    assert not list(here.iterdir())
