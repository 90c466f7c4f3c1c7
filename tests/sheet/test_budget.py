import json
import re

import pytest
from driver import line, svg
from helpers import ROOT

import plotkit

PHOTO = str(ROOT / "configs/coffee.jpg")
TONED = {"curve": {"tone": "radial", "iterations": 14}}


def render(layers, budget=None, **keys):
    return plotkit.render({"layers": layers, "budget": budget, **keys})


@pytest.mark.parametrize(
    ("layers", "minutes", "keys"),
    [
        ([{"chaos": {"points": 900}}], 3, {}),
        ([{"chaos": {"points": 900}}], 1, {"plotter": "nextdraw-8511"}),
        ([{"chaos": {"spacing": 4}}], 2, {}),
        ([{"stipple": {"image": PHOTO, "points": 1500}}], 4, {}),
        ([TONED], 7, {}),
        ([TONED], 1.5, {}),
        ([{"curve": {"image": PHOTO, "separate": "pens"}}], 4, {"page": "a6"}),
        ([{"curve": 11}, {"chaos": {"points": 900}}, {"text": "Fixed"}], 8, {}),
        ([{"chaos": {"points": 900}}], 4, {"output": {"tile": "a6"}}),
    ],
    ids=range(9),
)
def test_the_time_comes_within_seven_percent_under_the_budget(layers, minutes, keys):
    plot = render(layers, f"{minutes}min", **keys)
    assert 0.93 * minutes * 60 <= plot.stats.seconds <= minutes * 60
    assert "the budget of" in plot.warnings[-1]


def test_it_gets_past_the_hump_where_fewer_dots_take_longer():
    def small(points):
        return [{"chaos": {"points": points}, "place": {"width": 20}}]

    crowded = render(small(4000)).stats.seconds
    assert render(small(800)).stats.seconds > 1.5 * crowded
    budget = round(0.8 * crowded)
    assert 0.93 * budget <= render(small(4000), f"{budget}s").stats.seconds <= budget


def test_a_plain_curve_takes_the_finest_iteration_that_fits():
    plot = render([{"curve": "4,8,12"}], "2min")
    assert plot.recipe.layers[0].curve.iterations == (4, 8)
    assert "iterations: 4,8" in plot.warnings[-1]
    assert render([{"curve": 12}], "4min").recipe.layers[0].curve.iterations == (9,)
    assert render([{"curve": 10}]).stats.seconds > 240


def test_dots_are_not_starved_to_spare_a_curve():
    plot = render([{"curve": 13}, {"chaos": {"points": 3000}}], "8min")
    assert plot.recipe.layers[1].chaos.points > 200


def test_a_sheet_that_fits_is_left_alone(here):
    plain, budgeted = (render([TONED], budget) for budget in (None, "1h30"))
    assert budgeted.warnings == ()
    assert plain.save("a.svg")[0].read_bytes() == budgeted.save("b.svg")[0].read_bytes()


def test_the_svg_holds_the_values_found_and_no_budget(here):
    plot = render([{"chaos": {"points": 900}}, TONED], "9min")
    (path,) = plot.save("a.svg")
    assert "budget" not in path.read_text()
    assert f"points: {plot.recipe.layers[0].chaos.points}" in plot.warnings[-1]
    assert plotkit.render(path).save("b.svg")[0].read_bytes() == path.read_bytes()


def test_the_least_that_a_refusal_names_can_be_met():
    layers = [{"chaos": {"points": 300}}, {"text": "Some words that take a while"}]
    with pytest.raises(plotkit.InputError, match="cannot be met") as error:
        render(layers, "10s")
    least = re.search("the quickest this sheet can be is (.*) on the", str(error.value))[1]
    assert render(layers, least).stats.seconds > 10


def test_each_piece_of_a_gang_has_the_budget(run, here):
    flags = ("--page", "a6", "--budget", "1min", "--gang", "a4", "--set", "sweep.seed=1..2")
    assert run("chaos", "-n", 900, *flags, "-o", "g.svg").code == 0
    assert 110 < json.loads(run("stats", "g.svg", "--json").out)["seconds"] < 130


def test_an_existing_drawing_cannot_be_thinned(run, here):
    (here / "d.svg").write_text(svg(line(10), line(20)))
    assert run("optimize", "d.svg", "--budget", "1min").code == 0
    run("optimize", "d.svg", "--budget", "2s").refused(
        "--budget", "the quickest this sheet can be is"
    )


@pytest.mark.parametrize("budget", ["45", "soon", "0min", "-5min", "1:30", "5 km"])
def test_a_budget_is_a_time_with_its_unit(run, budget):
    run("curve", f"--budget={budget}").refused("--budget")
