"""Stored engravings draw the same picture in every later release.

Never regenerate v1.2/. Another processor may shift strokes a little, so each pen is held to its
amount of ink, and to where that lies and which way it runs.
"""

import inspect
from pathlib import Path

import numpy as np
import pytest
import shapely
from helpers import svg_layers
from scipy.ndimage import gaussian_filter

import plotkit

FROZEN = Path(__file__).parent / "v1.2"


def ink_and_direction(strokes):
    """Three grids of 1 mm pixels: the length of line, and its direction as a doubled angle."""
    lines = shapely.get_parts(shapely.segmentize(shapely.MultiLineString(strokes), 0.2))
    lines = [shapely.get_coordinates(line) for line in lines]
    x, y = np.concatenate([line[1:] for line in lines]).T
    dx, dy = np.concatenate([np.diff(line, axis=0) for line in lines]).T
    length = np.hypot(dx, dy)
    weights = length, (dx * dx - dy * dy) / length, 2 * dx * dy / length
    bins = np.arange(181), np.arange(121)
    return np.array(
        [gaussian_filter(np.histogram2d(x, y, bins, weights=w)[0], 1.5) for w in weights]
    )


@pytest.mark.parametrize("name", ["engravings.yaml", "engravings.svg"])
def test_the_same_engravings(here, name):
    plot = plotkit.render(FROZEN / name)
    assert plot.warnings == ()
    layers = svg_layers(plot.save("now.svg")[0]), svg_layers(FROZEN / "engravings.svg")
    for now, then in zip(*(map(ink_and_direction, own) for own in layers), strict=True):
        assert now[0].sum() == pytest.approx(then[0].sum(), rel=0.03)
        assert np.linalg.norm(now - then) < 0.1 * np.linalg.norm(then)


def test_the_engraving_function_keeps_its_arguments():
    promised = {"image", "pen_width", "density", "smooth", "angle", "gamma", "invert"}
    assert promised <= inspect.signature(plotkit.engrave).parameters.keys()


def test_the_engraving_flags_are_still_there(run):
    keys = ("--density", 0.5, "--smooth", 0.2, "--angle", 10, "--page", "a6")
    assert run("engrave", FROZEN / "face.png", *keys).code == 0
    assert run("chaos", "--engrave", *keys).code == 0
