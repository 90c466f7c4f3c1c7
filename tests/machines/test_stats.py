import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from driver import svg

import plotkit
from plotkit.geometry.strokes import Strokes
from plotkit.machines.motion import time_hops, time_strokes
from plotkit.machines.profiles import PROFILES

SAXI = PROFILES["saxi"]


@pytest.mark.parametrize(
    ("name", "milliseconds"),
    [
        ("axidraw-v3", {0.5: 84, 1: 118, 2: 167, 5: 265, 10: 156, 50: 464}),
        # Its preview gives 65 ms for 1 mm, where the model has 54.
        ("nextdraw-8511", {0.5: 43, 2: 68, 5: 92, 10: 117, 50: 359}),
    ],
)
def test_hops_take_what_the_drivers_own_previews_say(name, milliseconds):
    hops = time_hops(np.array(list(milliseconds)), PROFILES[name]) * 1000
    assert hops == pytest.approx(list(milliseconds.values()), abs=1)


def test_a_line_is_a_trapezoid_however_many_vertices_it_has():
    for count in (2, 500):
        line = Strokes.of([np.linspace((0, 0), (100, 0), count)])
        assert time_strokes(line, SAXI) == pytest.approx(100 / 50 + 50 / 200)


def test_a_corner_slows_the_pen_to_the_junction_speed():
    sine = np.sqrt(0.5)
    speed = np.sqrt(200 * 0.127 * sine / (1 - sine))
    corner = Strokes.of([[(0, 0), (100, 0), (100, 100)]])
    assert time_strokes(corner, SAXI) == pytest.approx(4.25 + (50 - speed) ** 2 / (200 * 50))
    assert time_strokes(corner, replace(SAXI, cornering=0)) == pytest.approx(4.5)


def test_a_jerk_limited_line_is_two_s_curves_and_a_cruise():
    nextdraw = PROFILES["nextdraw-8511"]
    ramp = 2 * np.sqrt(nextdraw.draw_speed / nextdraw.draw_jerk)
    line = Strokes.of([np.linspace((0, 0), (100, 0), 300)])
    assert time_strokes(line, nextdraw) == pytest.approx(100 / 55.23 + ramp, rel=1e-3)


def test_close_vertices_slow_a_nextdraw_more_than_an_axidraw():
    zigzag = Strokes.of([[(0.1 * k, 0.03 * (k % 2)) for k in range(1001)]])
    assert time_strokes(zigzag, PROFILES["nextdraw-8511"]) >= 1000 * 0.007
    assert time_strokes(zigzag, PROFILES["axidraw-v3"]) < 1000 * 0.005


def test_curves_are_timed_in_the_drivers_own_chords(run, here):
    """AxiDraw's preview gives 13.2 s for these 90 arches, and a fine flattening 10.4."""
    (here / "d.svg").write_text(svg(f'<path d="M5 50q0.5 -4 1 0{"t1 0" * 89}"/>'))
    figures = json.loads(run("stats", "d.svg", "--json").out)
    assert figures["seconds"] == pytest.approx(13.2, rel=0.01)
    arch = np.sqrt(65) / 2 + np.arcsinh(8) / 16
    assert figures["pen_down_mm"] == pytest.approx(90 * arch, rel=2e-3)


def test_a_given_acceleration_still_counts_on_a_nextdraw():
    def seconds(**given):
        plotter = {"model": "nextdraw-8511", **given}
        return plotkit.render({"plotter": plotter, "layers": [{"curve": 9}]}).stats.seconds

    assert seconds(draw_acceleration=100) > 1.5 * seconds()


def test_figures_for_one_line():
    stats = plotkit.render({"plotter": "saxi", "layers": [{"curve": 0}]}).stats
    assert (stats.strokes, stats.pen_lifts) == (1, 1)
    assert stats.pen_down_mm == pytest.approx(60 * np.sqrt(2), abs=1e-3)
    assert stats.pen_up_mm == pytest.approx(np.hypot(75, 118.5) + np.hypot(135, 178.5), abs=1e-3)
    assert stats.seconds == pytest.approx(
        stats.pen_down_mm / 50 + 0.25 + stats.pen_up_mm / 200 + 1 + 0.24, abs=1e-3
    )


def test_a_recipe_overrides_the_profile():
    def stats(**plotter):
        return plotkit.render({"plotter": plotter, "layers": [{"chaos": {"points": 20}}]}).stats

    assert stats(lift_time=1.276).seconds - stats().seconds == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "warns"),
    [
        ({"page": "a2"}, False),
        ({"page": "a4", "plotter": "axidraw-v3"}, False),
        ({"page": "a3", "plotter": "axidraw-v3"}, True),
        ({"page": "a3", "plotter": "nextdraw-1117"}, False),
        ({"page": "a4", "plotter": {"model": "grbl", "bed_height": 200}}, True),
    ],
)
def test_only_a_chosen_plotter_has_its_bed_checked(keys, warns):
    assert ("bed" in " ".join(plotkit.render({"layers": [{"curve": 5}], **keys}).warnings)) == warns


def test_a_recipe_and_its_svg_have_the_same_figures(run, here):
    (here / "r.yaml").write_text("plotter: saxi\nlayers: [curve: 15, chaos: {points: 3000}]")
    assert "between dots saved" in run("render", "r.yaml").err
    expected = json.loads(json.dumps(asdict(plotkit.render("r.yaml").stats)))
    assert list(expected) == [
        "strokes",
        "pen_lifts",
        "pen_down_mm",
        "pen_up_mm",
        "seconds",
        "layers",
    ]
    assert json.loads(run("stats", "r.yaml", "--json").out) == expected
    from_svg = json.loads(run("stats", "r.svg", "--json").out)
    for found, wanted in zip(from_svg["layers"], expected["layers"], strict=True):
        assert found.pop("name") == wanted.pop("name")
        assert found == pytest.approx(wanted, rel=1e-5)
    assert "axidraw-se-a3" in run("stats", "r.svg", "--plotter", "axidraw-se-a3").out


def test_saxi_does_not_turn_a_page_and_starts_at_its_top(run):
    curve = ("curve", "-n", 8, "--plotter", "saxi", "-q")
    assert "191 x 235 mm" in run(*curve).err
    assert "--landscape" in run(*curve).err
    assert run(*curve, "--landscape").err == ""
    assert run(*curve, "--set", "layers.0.place.height=180").err == ""
