"""Joined dots, as rendered ink."""

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, few, layers_of, length
from PIL import Image
from portraits import PORTRAITS, detail_of, ink, portrait, saved, square

import plotkit

PHOTO = str(ROOT / "configs/coffee.jpg")


def ramp(**keys):
    layer = {"stipple": {"tone": "linear", "join": True, **keys}}
    return plotkit.render({"page": square(80), "layers": [layer]})


@pytest.mark.parametrize("distance", few([None, 0.6, 3]))
def test_a_grey_ramp_is_smooth_from_paper_to_black(here, distance):
    bands = ink(ramp(join_distance=distance), 1200)[:, 30:-30].reshape(20, -1).mean(axis=1)
    wanted = np.linspace(0.025, 0.975, 20)
    assert bands == pytest.approx(wanted, abs=0.06)
    assert np.diff(bands)[:-1] == pytest.approx(0.05, abs=0.025)


def test_only_pale_parts_cost_lifts_and_the_palest_are_plain_dots():
    (strokes,) = layers_of(ramp().document)
    starts = np.array([stroke[0, 1] for stroke in strokes])
    assert (starts > 56).sum() < 0.1 * len(strokes)
    assert max(length([x]) for x in strokes if x[:, 1].max() < 4) < 0.06


@pytest.mark.parametrize("name", few(PORTRAITS))
@pytest.mark.exhaustive
def test_a_portrait_is_dark_and_detailed_within_35_minutes(here, name):
    plot = portrait(name, "stipple", join=True)
    darkness = 1 - np.asarray(Image.open(f"{name}.png")).mean() / 255
    assert detail_of(plot, name) >= 0.93
    assert ink(plot, 900).mean() == pytest.approx(darkness, rel=0.12)
    assert plot.stats.seconds <= 35 * 60


@pytest.mark.parametrize(("side", "minutes"), few([(45, 4.5), (90, 18)]))
@pytest.mark.exhaustive
def test_a_budget_joins_farther_and_keeps_the_picture_dark(here, side, minutes):
    layer = {"stipple": {"image": saved("astronaut"), "join": True}}
    whole, quick = (
        plotkit.render({"page": square(side), "layers": [layer], "budget": budget})
        for budget in (None, f"{minutes}min")
    )
    assert minutes * 60 * 8 / 9 < quick.stats.seconds <= minutes * 60
    assert quick.recipe.layers[0].stipple.join_distance > 1.2
    assert ink(quick, 10 * side).mean() > 0.9 * ink(whole, 10 * side).mean()
    (path,) = quick.save("a.svg")
    assert plotkit.render(path).save("b.svg")[0].read_bytes() == path.read_bytes()


@pytest.mark.parametrize("keys", [{}, {"tone": "noise"}, {"image": PHOTO, "separate": "cmy"}])
def test_joins_stay_inside_the_region(keys):
    ring = shapely.Point(20, 20).buffer(20) - shapely.box(19.5, 8, 20.5, 32)
    for strokes in drawn({"stipple": {"fill": ring, "join": True, **keys}}, page=square(40)):
        assert ring.buffer(-0.11).contains(shapely.MultiLineString(strokes))


def test_a_shaded_game_is_as_dark_in_far_less_time_and_shares_its_pens(here):
    def game(**keys):
        chaos = {"shape": "carpet", "shade": True, "points": 15_000, **keys}
        pens = {"a": "black", "b": "#101010"}
        layers = [{"chaos": chaos, "pen": ["a", "b"]}]
        return plotkit.render({"page": square(70), "pens": pens, "layers": layers})

    dots, joined = game(), game(join=True)
    assert joined.stats.seconds < 0.4 * dots.stats.seconds
    inked = ink(joined, 700)
    assert inked.mean() > ink(dots, 700).mean()
    assert inked[250:450, 250:450].max() == 0
    first, second = map(length, layers_of(joined.document))
    assert first == pytest.approx(second, rel=0.15)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("stipple --tone radial --join --mark circle", ["plain dots"]),
        ("stipple --tone radial --join-distance 2", ["--join"]),
        ("stipple --tone radial --join --page 2x2m", ["too large", "0.3 mm"]),
        ("chaos --join --engrave", ["engraved"]),
        ("chaos --join --no-shade", ["shaded"]),
        ("chaos --join --spacing 1", ["--spacing"]),
    ],
)
def test_what_cannot_be_joined_is_refused(run, line, words):
    run(*line.split()).refused(*words)
