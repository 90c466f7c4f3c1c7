"""What holds for a layer of any kind."""

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, extent

import plotkit
from plotkit.recipe.schema.layers import KINDS

PHOTO = str(ROOT / "configs/coffee.jpg")
LAYERS = {
    "curve": {"curve": 8},
    "fill": {"curve": {"fill": {"text": "R"}, "iterations": 9}},
    "chaos": {"chaos": {"points": 300}},
    "stipple": {"stipple": {"points": 300}},
    "engrave": {"engrave": {"tone": "radial", "density": 0.2}},
    "icon": {"chaos": {"coefficients": [-2.7, 5, 1.5, 1, 0, 6], "points": 300}},
    "own pens": {"curve": {"image": PHOTO, "separate": "pens", "iterations": 11}},
    "text": {"text": ["Every", "kind"]},
    "lines": {"lines": [np.array([(0, 0), (9, 4), (0, 8)]), shapely.Point(5, 5).buffer(4)]},
    "svg": {"svg": str(ROOT / "tests/frozen/v1/logo.svg")},
}
every_kind = pytest.mark.parametrize("layer", LAYERS.values(), ids=LAYERS)


def test_no_kind_is_missing_here():
    assert set(KINDS) == {kind for layer in LAYERS.values() for kind in layer}


@pytest.mark.parametrize("kind", [name for name, kind in KINDS.items() if kind.starter])
def test_the_previews_new_layer_draws_without_a_warning(kind):
    assert plotkit.render({"layers": [{kind: dict(KINDS[kind].starter)}]}).warnings == ()


@every_kind
def test_it_stays_in_its_box(layer):
    (strokes,) = drawn(layer | {"place": {"x": 20, "y": 30, "width": 50, "height": 60}})
    left, top, right, bottom = extent(strokes)
    assert shapely.box(34.9, 44.9, 85.1, 105.1).contains(shapely.box(left, top, right, bottom))
    assert right - left > 35


@every_kind
def test_it_stays_on_the_paper(layer):
    plot = plotkit.render({"page": "a6", "layers": [layer | {"place": {"x": 50, "width": 90}}]})
    assert "runs off the paper" in " ".join(plot.warnings)
    assert plot.document.bounds()[2] <= plot.document.page_size[0] + 1e-6


@every_kind
def test_its_svg_redraws_to_the_same_bytes(here, layer):
    (first,) = plotkit.render({"page": "a6", "layers": [layer]}).save("a.svg")
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()


@every_kind
def test_clip_and_knockout_clear_it(layer):
    (clipped,) = drawn(layer | {"clip": {"shape": "rectangle", "place": {"width": 90}}})
    assert extent(clipped)[2] <= 105.03
    below, above = drawn(layer, {"name": "top", "curve": 3, "knockout": 2})
    gap = shapely.MultiLineString(below).distance(shapely.MultiLineString(above))
    assert 2.29 < gap < 4


@every_kind
def test_it_counts_towards_the_limit_on_points(layer, monkeypatch):
    points = len(np.concatenate(drawn(layer)[0]))
    monkeypatch.setattr("plotkit.limits.MAX_POINTS", points // 10)
    with pytest.raises(plotkit.InputError, match="over the limit"):
        drawn(layer)
