"""What users stored with release 1.1.0 draws the same picture in every later one.

Never regenerate v1.1/: each SVG named here is both a stored recipe and the ink that it must give.
"""

from pathlib import Path

import pytest
import shapely
from helpers import groups, svg_layers

import plotkit

FROZEN = Path(__file__).parent / "v1.1"


def ink_by_pen(path):
    pens = {}
    for group, strokes in zip(groups(path), svg_layers(path), strict=True):
        pens.setdefault((group.get("stroke"), group.get("stroke-width")), []).extend(strokes)
    return {pen: shapely.MultiLineString(strokes) for pen, strokes in pens.items()}


def inks(drawn, stored):
    now, then = ink_by_pen(drawn), ink_by_pen(FROZEN / stored)
    assert list(now) == list(then)
    return [(now[pen], then[pen]) for pen in then]


def redrawn(name):
    plot = plotkit.render(FROZEN / name)
    assert plot.warnings == ()
    return inks(plot.save("now.svg")[0], Path(name).with_suffix(".svg"))


def assert_the_same(pairs):
    for now, then in pairs:
        assert shapely.hausdorff_distance(now, then) < 0.02
        # A refill's overlap may come more or less often.
        assert now.length == pytest.approx(then.length, rel=0.01)


@pytest.mark.parametrize(
    "name",
    [
        *("regions.yaml", "regions.svg", "drawings.yaml", "drawings.svg"),
        *("budget.svg", "poster-tile-02.svg", "cards-gang-1.svg"),
    ],
)
def test_the_same_picture(here, name):
    assert_the_same(redrawn(name))


@pytest.mark.parametrize(
    ("recipe", "file"), [("poster.yaml", "poster-tile-02.svg"), ("cards.yaml", "cards-gang-1.svg")]
)
def test_the_same_tiles_and_gangs(run, here, recipe, file):
    assert run("render", FROZEN / recipe, "-o", "out/").code == 0
    assert_the_same(inks(here / "out" / file, file))


@pytest.mark.parametrize("name", ["dots.yaml", "dots.svg", "colours.yaml", "colours.svg"])
def test_the_same_but_for_what_a_processors_last_bit_can_move(here, name):
    """Single dots and cells may shift by their spacing, which is about 3 mm here."""
    for now, then in redrawn(name):
        assert shapely.hausdorff_distance(now, then) < 4
        assert now.centroid.distance(then.centroid) < 0.3
        assert now.length == pytest.approx(then.length, rel=0.02)


def test_a_budget_is_still_met():
    assert 50 < plotkit.render(FROZEN / "budget.yaml").stats.seconds <= 60
