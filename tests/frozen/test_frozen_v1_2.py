"""What users stored with release 1.2.0 draws the same picture in every later one.

Never regenerate v1.2/. Another processor may shift a photograph's strokes a little, so there each
pen is held to its amount of ink, and to where that lies and which way it runs.
"""

import inspect
from pathlib import Path

import numpy as np
import pytest
import shapely
from frozen_ink import hausdorff_distance
from helpers import few, svg_layers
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


@pytest.mark.parametrize("name", few(["engravings.svg", "engravings.yaml"]))
def test_the_same_engravings(here, name):
    plot = plotkit.render(FROZEN / name)
    assert plot.warnings == ()
    layers = svg_layers(plot.save("now.svg")[0]), svg_layers(FROZEN / "engravings.svg")
    for now, then in zip(*(map(ink_and_direction, own) for own in layers), strict=True):
        assert now[0].sum() == pytest.approx(then[0].sum(), rel=0.03)
        assert np.linalg.norm(now - then) < 0.1 * np.linalg.norm(then)


def redrawn(name):
    """Each layer's strokes, now and as stored."""
    plot = plotkit.render(FROZEN / name)
    assert plot.warnings == ()
    stored = (FROZEN / name).with_suffix(".svg")
    return zip(svg_layers(plot.save("now.svg")[0]), svg_layers(stored), strict=True)


def assert_the_same(layers):
    for now, then in (map(shapely.MultiLineString, pair) for pair in layers):
        assert hausdorff_distance(now, then) < 0.02
        assert now.length == pytest.approx(then.length, rel=0.01)


@pytest.mark.parametrize("name", few(["portraits.yaml", "portraits.svg"]))
def test_the_same_fitted_lines_and_joined_dots(here, name):
    """The bounds are about twice what a change in the pen's seventh decimal brings about."""
    bounds = 0.08, 0.08, 0.25, 0.25, 0.4
    for layer, bound in zip(redrawn(name), bounds, strict=True):
        now, then = map(ink_and_direction, layer)
        assert now[0].sum() == pytest.approx(then[0].sum(), rel=0.03)
        assert np.linalg.norm(now[0] - then[0]) < 0.6 * bound * np.linalg.norm(then[0])
        assert np.linalg.norm(now - then) < bound * np.linalg.norm(then)


@pytest.mark.parametrize("name", [*few(["variations.yaml", "variations.svg"]), "cards-gang-1.svg"])
def test_the_same_lettering_and_flames(here, name):
    assert_the_same(redrawn(name))


@pytest.mark.parametrize("name", few(["commissions.svg", "commissions.yaml"]))
def test_the_same_logos_and_lettering(here, name):
    """Since 2.0.0 a painted SVG is traced from its picture, which moves a few of a fill's joins."""
    layers = list(redrawn(name))
    for now, then in (map(shapely.MultiLineString, pair) for pair in layers[:3]):
        assert now.length == pytest.approx(then.length, rel=0.05)
        assert (then & now.buffer(0.05)).length > 0.85 * then.length
    assert_the_same(layers[3:])


def test_the_same_names_from_a_list_in_a_code_page(run, here):
    assert run("render", FROZEN / "cards.yaml", "-o", "out/").code == 0
    now, then = (svg_layers(folder / "cards-gang-1.svg") for folder in (here / "out", FROZEN))
    assert_the_same(zip(now, then, strict=True))


def test_the_engraving_function_keeps_its_arguments():
    promised = {"image", "pen_width", "density", "smooth", "angle", "gamma", "invert"}
    assert promised <= inspect.signature(plotkit.engrave).parameters.keys()


def test_the_engraving_flags_are_still_there(run):
    keys = ("--density", 0.5, "--smooth", 0.2, "--angle", 10, "--page", "a6")
    assert run("engrave", FROZEN / "face.png", *keys).code == 0
    assert run("chaos", "--engrave", *keys).code == 0
