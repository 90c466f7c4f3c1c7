"""What users stored with format version 1 draws the same picture in every release.

Never regenerate v1/: each SVG there is both a stored recipe and the geometry that it must give.
A route, a seam or a refill's place may improve, so the ink is compared pen by pen.
"""

from pathlib import Path

import pytest
import shapely
from helpers import groups, svg_layers

import plotkit

FROZEN = Path(__file__).parent / "v1"


def ink_by_pen(path):
    pens = {}
    for group, strokes in zip(groups(path), svg_layers(path), strict=True):
        pens.setdefault((group.get("stroke"), group.get("stroke-width")), []).extend(strokes)
    return {pen: shapely.MultiLineString(strokes) for pen, strokes in pens.items()}


@pytest.mark.parametrize("name", ["curves.yaml", "curves.svg", "stipples.yaml", "stipples.svg"])
def test_the_same_picture(here, name):
    plot = plotkit.render(FROZEN / name)
    now, then = ink_by_pen(plot.save("now.svg")[0]), ink_by_pen((FROZEN / name).with_suffix(".svg"))
    assert plot.warnings == ()
    assert list(now) == list(then)
    for pen, ink in then.items():
        assert shapely.hausdorff_distance(now[pen], ink) < 0.02
        assert now[pen].length == pytest.approx(ink.length, rel=1e-3)


def test_the_public_names_are_still_there():
    promised = {"InputError", "OutputError", "Plot", "PlotkitError", "Recipe", "__version__"}
    promised |= {"chaos_game", "optimize_document", "render", "sierpinski_curve"}
    assert promised <= set(plotkit.__all__)
    assert all(getattr(plotkit, name) for name in promised)
