"""A portrait of format 2 redraws from its own record of the sitters, without the model.

Never regenerate v2/. The marks may change, so this holds the keys and where the ink lies.
"""

from pathlib import Path

import numpy as np
import pytest
import shapely
from helpers import svg_layers

import plotkit

STORED = Path(__file__).parent / "v2/portrait.svg"
PHOTO, CROP = (280, 350), (31, 1, 217, 261)


def place_on_page(across, down):
    """Turn percentages of the photo into mm. The crop fills the width of A6 within 5 mm margins."""
    left, top, width, height = CROP
    pixel = np.multiply((across, down), PHOTO) / 100
    return (52.5, 74) + (pixel - (left + width / 2, top + height / 2)) * 95 / width


def test_a_portrait_keeps_its_sitters_touches_and_gap(here, monkeypatch):
    monkeypatch.setenv("PLOTKIT_MODEL_DIR", str(here))
    monkeypatch.setenv("PLOTKIT_CACHE_DIR", str(here))
    plot = plotkit.render(STORED)
    assert plot.warnings == ()
    keys = plot.recipe.layers[1].engrave
    assert (keys.background, keys.crop) == ("bare", CROP)
    assert keys.touches == ("add 45 75", "erase 4 35 61 55 61")
    assert keys.sitters in STORED.read_text(encoding="utf-8")

    ground, portrait = map(shapely.MultiLineString, svg_layers(plot.save("now.svg")[0]))
    old_ground, old_portrait = map(shapely.MultiLineString, svg_layers(STORED))
    assert portrait.bounds == pytest.approx(old_portrait.bounds, abs=4)
    assert ground.length == pytest.approx(old_ground.length, rel=0.1)
    assert ground.distance(portrait) > 1  # The gap is 2 mm, but the last of the fading enters it.
    hair, collar, wall = (shapely.Point(place_on_page(*x)) for x in ((55, 15), (45, 68), (15, 8)))
    assert max(portrait.distance(hair), portrait.distance(collar)) < 1
    assert ground.distance(wall) < 3 and portrait.distance(wall) > 10
    erased = shapely.LineString([place_on_page(35, 61), place_on_page(55, 61)])
    assert portrait.distance(erased) > 3
