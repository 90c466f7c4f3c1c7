"""`optimize` never changes what a driver does with a file."""

import json
from itertools import count

import driver
import pytest
from driver import layer, line, svg
from helpers import few, groups, labels, length, svg_layers
from hypothesis import given, settings
from hypothesis import strategies as st

import plotkit

RED = "#ff0000"
CODES = st.lists(
    st.sampled_from(["+H10", "+h55", "+S20", "+D300", "+d0", "+M1", "+g2"]), max_size=3
)
LABELS = st.builds(
    lambda *parts: "".join(map("".join, parts)),
    st.sampled_from(["", "", " ", "!", "%", "! ", " !"]),
    st.sampled_from(["", "0", "1", "1", "2", "06"]),
    CODES,
    st.sampled_from(["", " ink", "-ink", " 5 pens", "%", "!x", " +H9", "+H", ".3mm", "Layer 2"]),
)
LINES = st.tuples(st.just("line"), st.sampled_from(["#000000", RED]), st.sampled_from([0.3, 0.5]))
PARTS = st.recursive(
    LINES,
    lambda inner: st.tuples(
        st.sampled_from(["layer", "layer", "layer", "group", "hidden"]),
        LABELS,
        st.lists(inner, max_size=3),
    ),
    max_leaves=6,
)


def written(part, rows):
    kind, *rest = part
    if kind == "line":
        return line(next(rows), *rest)
    label, inner = rest[0], "".join(written(child, rows) for child in rest[1])
    if kind == "group":
        return f'<g inkscape:label="{label}">{inner}</g>'
    return layer(label, inner, more='display="none"' if kind == "hidden" else "")


@pytest.fixture
def optimize(run, here):
    def optimize(*parts, args=()):
        (here / "in.svg").write_text(svg(*parts))
        result = run("optimize", "in.svg", "-q", "-o", "out.svg", *args)
        assert result.code == 0, result.err
        return result.err

    return optimize


@pytest.mark.parametrize("files", few([40, 150]))
def test_a_driver_does_the_same_with_any_file(optimize, files):
    @settings(max_examples=files)
    @given(st.lists(PARTS, max_size=5), st.lists(PARTS, max_size=2))
    def check(before, after):
        rows = count(1)
        optimize(*(written(x, rows) for x in [*before, ("layer", "3", [("line",)]), *after]))
        assert driver.plot("out.svg") == driver.plot("in.svg")

    check()


def test_colours_and_widths_stay_under_their_number_with_one_stop(optimize):
    optimize(layer("!2+S20+D3000+M1 fine", line(10), line(20, RED), line(30, width=0.5)))
    assert labels("out.svg") == [
        "!2+S20+D3000+M1 fine",
        "2+S20+M1 fine red",
        "2+S20+M1 fine black-2",
    ]


def test_empty_layers_pause_and_wait_in_every_format(optimize, run, here):
    parts = layer("1", line(10)), layer("!swap"), layer("2+D5000"), layer("3", line(20, RED))
    optimize(*parts, layer("4 unused"))
    assert labels("out.svg") == ["1", "!swap", "2+D5000", "3"]
    optimize(*parts, args=["--pause"])
    assert driver.stops("out.svg") == [("pause", None), ("delay", 2, 5000)]
    for profile, wait in (("grbl-servo", "G4 P5.000"), ("marlin", "G4 P5000")):
        assert optimize(*parts, args=["--profile", profile, "-o", "a.gcode"]) == ""
        lines = (here / "a.gcode").read_text().splitlines()
        assert [x for x in lines if x in ("M0", wait)] == ["M0", wait]
    run("optimize", "in.svg", "--profile", "gcodemm", "-o", "a.gcode").refused("`delay`")
    run("optimize", "in.svg", "--page", "a4", "-o", "a.hpgl").refused("HPGL")
    assert json.loads(run("stats", "in.svg", "--json").out)["layers"][2]["seconds"] == 5


def test_gcode_keeps_a_first_and_a_last_pause_and_names_the_codes_it_drops(optimize, here):
    warnings = optimize(layer("!1+H30", line(10)), layer("!done"), args=["-o", "a.gcode"])
    assert (here / "a.gcode").read_text().count("M0") == 2
    assert "+H30" in warnings


def test_a_stop_outlives_ink_that_is_off_the_paper(optimize):
    assert "off the paper" in optimize(layer("1", line(10)), layer("!2", line(500), line(5, RED)))
    assert driver.stops("out.svg") == [("pause", 2)]


def test_a_file_without_layers_gets_numbers_and_no_commands(optimize):
    optimize(f'<g data-name="1 sky">{line(1)}</g><g data-name="!+H5">{line(2)}</g>', line(3, RED))
    assert labels("out.svg") == ["1 sky", "2 !+ H5", "3 drawing"]


def test_a_recipe_leaves_out_notes_at_any_depth(here):
    notes = layer("% guide", line(20))
    (here / "in.svg").write_text(svg(layer("1", line(10), notes), layer("!"), notes))
    assert plotkit.render({"layers": [{"svg": "in.svg"}]}).stats.strokes == 1


def test_a_recipe_keeps_a_files_pens_and_inks_each_line_once(here):
    parts = (f"<g>{line(10, color)}</g>" for color in ("#f2a11d", "#dddddd", "#f2a11d"))
    (here / "in.svg").write_text(svg(*parts))
    layer = {"svg": {"file": "in.svg", "fit": "none"}}
    plotkit.render({"layers": [layer]}).save("own.svg")
    assert labels("own.svg") == ["1 svg orange", "2 svg light grey"]
    assert [length(x) for x in svg_layers("own.svg")] == [80, 80]
    plot = plotkit.render({"pens": {"a": "navy"}, "layers": [layer | {"pen": "a"}]})
    assert (plot.stats.pen_down_mm, plot.warnings) == (80, ())


def test_one_pen_width_makes_one_pen(optimize, here):
    parts = line(10), line(20, width=0.32), line(30, width=0.35)
    optimize(*parts, args=["--pen-width", "0.3", "-o", "a.gcode"])
    assert "M0" not in (here / "a.gcode").read_text()
    optimize(layer("4 a", *parts), args=["--pen-width", "0.4"])
    assert [g.get("stroke-width") for g in groups("out.svg")] == ["0.4"]


@pytest.mark.parametrize("args", [["--refill", "10cm"], ["--set", "pens.pen.refill=100mm"]])
def test_refills_keep_the_number_codes_width_and_one_delay(optimize, args):
    lines = (line(y, width=0.5) for y in (10, 20, 30))
    optimize(layer("7+H5+D40 a", *lines), layer("%", line(40, width=0.5)), args=args)
    assert labels("out.svg") == ["!7+H5+D40 a part 1", "!7+H5 a part 2", "!7+H5 a part 3", "%"]
    assert [length(x) for x in svg_layers("out.svg")] == pytest.approx([100, 100, 40, 80], abs=0.01)
    assert {g.get("stroke-width") for g in groups("out.svg")} == {"0.5"}


def test_pause_stops_for_each_new_pen(optimize):
    optimize(layer("1", line(10), line(20, RED)), layer("2", line(30, RED)), args=["--pause"])
    assert labels("out.svg") == ["1", "!1 red", "2"]


def test_merging_pens_respects_codes_stops_and_notes_and_says_what_it_renumbers(optimize):
    first = layer("1", line(1), line(2, RED)), layer("2", line(3)), layer("3+H9", line(4))
    later = layer("% n", line(5)), layer("!4", line(6)), layer("5", line(7))
    assert "new numbers: 1 is black, 2 is red" in optimize(*first, *later, args=["--merge-pens"])
    assert labels("out.svg") == ["1 black", "2 red", "3+H9 black", "% n", "!4 black"]
    assert driver.ink_by_number("out.svg") == {1: 160, 2: 80, 3: 80, 4: 160}


def test_registration_takes_a_free_number_and_reaches_each_pens_file(optimize, here):
    parts = layer("1", line(20)), layer("2", line(30, RED))
    assert optimize(*parts, args=["--registration", "--split"]) == ""
    assert driver.ink_by_number("out.svg") == {1: 80, 2: 80, 3: 48}
    assert driver.ink_by_number("out-red.svg") == {2: 80, 3: 48}


def test_registration_waits_for_the_opening_pause_and_is_drawn_like_the_first_layer(optimize):
    optimize(layer("!1+H30+D9 brush", line(20)), layer("2", line(30)), args=["--registration"])
    assert labels("out.svg") == ["!1+H30+D9 brush", "3+H30 registration", "2"]


def test_each_pens_file_keeps_the_stops_of_a_layer_that_it_shares(optimize):
    optimize(layer("1", line(1)), layer("!2+D600", line(2, RED), line(3)), args=["--split"])
    for name in ("out.svg", "out-black.svg", "out-red.svg"):
        assert driver.stops(name) == [("pause", 2), ("delay", 2, 600)]


def test_a_named_group_with_several_pens_gets_a_number_for_each(optimize):
    optimize(f'<g data-name="Art">{line(1)}{line(2, RED)}</g>')
    assert labels("out.svg") == ["1 Art black", "2 Art red"]
