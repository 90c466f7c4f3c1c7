"""What users stored with release 1.1.0 draws the same picture in every later one.

Never regenerate v1.1/: each SVG named here is both a stored recipe and the ink that it must give.
"""

from pathlib import Path

import pytest
import shapely
from frozen_ink import assert_the_same_ink, hausdorff_distance, pair_inks
from helpers import few

import plotkit

FROZEN = Path(__file__).parent / "v1.1"
# Since 2.0.0, the curve has no peaks where its cells join. This is where such a layer lies.
WITHOUT_PEAKS = {"regions.svg": shapely.box(-1, 105, 48, 155)}


def redrawn(name):
    plot = plotkit.render(FROZEN / name)
    assert plot.warnings == ()
    return plot.save("now.svg")[0], (FROZEN / name).with_suffix(".svg")


@pytest.mark.parametrize(
    "name",
    [
        *("regions.yaml", "regions.svg", "drawings.yaml", "drawings.svg"),
        *("budget.svg", "poster-tile-02.svg", "cards-gang-1.svg"),
    ],
)
def test_the_same_picture(here, name):
    drawn, stored = redrawn(name)
    assert_the_same_ink(drawn, stored, mended=WITHOUT_PEAKS.get(stored.name))


@pytest.mark.parametrize(
    ("recipe", "file"), [("poster.yaml", "poster-tile-02.svg"), ("cards.yaml", "cards-gang-1.svg")]
)
def test_the_same_tiles_and_gangs(run, here, recipe, file):
    assert run("render", FROZEN / recipe, "-o", "out/").code == 0
    assert_the_same_ink(here / "out" / file, FROZEN / file)


@pytest.mark.parametrize("name", [*few(["dots.svg", "dots.yaml"]), "colours.yaml", "colours.svg"])
def test_the_same_but_for_what_a_processors_last_bit_can_move(here, name):
    """Single dots and cells may shift by their spacing, which is about 3 mm here."""
    for now, then in pair_inks(*redrawn(name)):
        assert hausdorff_distance(now, then) < 4
        assert now.centroid.distance(then.centroid) < 0.3
        assert now.length == pytest.approx(then.length, rel=0.02)


def test_a_budget_is_still_met():
    assert 50 < plotkit.render(FROZEN / "budget.yaml").stats.seconds <= 60
