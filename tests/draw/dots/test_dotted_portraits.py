"""Portraits in dots, tried on a figure of flat greys whose parts are known."""

import numpy as np
import pytest
import shapely
from helpers import few, layers_of, length
from PIL import Image
from portraits import square
from scipy.spatial import KDTree

import plotkit
from plotkit.draw.dots.rows import break_rows
from plotkit.draw.sitters import choices
from plotkit.draw.sitters.portrait import Head, Parts, Portrait
from plotkit.geometry.strokes import Strokes, densify

SIDE, PEN = 50, 0.3
HEAD, FACE = shapely.Point(25, 17).buffer(14), shapely.Point(25, 21).buffer(10)
COAT, SHIRT = shapely.box(5, 33, 25, 50), shapely.box(25, 33, 45, 50)
FIGURE = shapely.union_all([HEAD, COAT, SHIRT, shapely.box(21, 28, 29, 34)])
CHEEKS, HAIR, EYE = FACE.buffer(-3), shapely.box(20, 5, 30, 9), shapely.Point(21, 18).buffer(1.2)
CHEEKS -= EYE.buffer(1.5)


@pytest.fixture
def draw(here, monkeypatch):
    """Draw the figure, which stands in for what the model would find. Give its plot and strokes."""
    y, x = (np.indices((200, 200)) + 0.5) * SIDE / 200
    planes = [shapely.contains_xy(part, x, y) * 1.0 for part in (FIGURE, HEAD, FACE, EYE)]
    portrait = Portrait(Parts(*planes), (Head(0.5, 0.42, 0.4, False),), white=1)
    monkeypatch.setattr(choices, "cut_out_sitters", lambda picture: portrait)
    monkeypatch.setattr(choices, "settle_sitters", lambda *_: {"sitters": "x", "expose": True})

    def draw(skin=0.7, sheet=None, **keys):
        greys = np.full(x.shape, 0.4)
        for part, grey in ((COAT, 0.05), (SHIRT, 1), (HEAD, 0.1), (FACE, skin), (EYE, 0.02)):
            greys[shapely.contains_xy(part, x, y)] = grey
        Image.fromarray(np.uint8(255 * greys)).save("in.png")
        layer = {"stipple": {"image": "in.png", "background": "bare", "join": True, **keys}}
        plot = plotkit.render({"page": square(SIDE), "layers": [layer], **(sheet or {})})
        return plot, [stroke for layer in layers_of(plot.document) for stroke in layer]

    return draw


def within(area, strokes):
    return [x for x in strokes if shapely.contains_xy(area, x).any()]


def cover(area, strokes):
    """The share of the spots in an area that lie under the pen."""
    left, top, right, bottom = area.bounds
    spots = np.mgrid[left:right:0.07, top:bottom:0.07].reshape(2, -1).T
    path = KDTree(densify(Strokes.of(strokes), 0.05).points)
    away = path.query(spots[shapely.contains_xy(area, spots)], distance_upper_bound=PEN / 2)[0]
    return np.isfinite(away).mean()


def assert_round_and_even(strokes):
    # A dot is a tap, or else a ring that is too small to have a hole.
    for x in strokes:
        is_ring = np.allclose(x[0], x[-1], atol=0.01) and np.ptp(x, axis=0).max() < PEN
        assert length([x]) < 0.06 or is_ring
    dots = np.array([x.mean(axis=0) for x in strokes])
    gaps = KDTree(dots).query(dots, 2)[0][:, 1]
    assert gaps.min() > max(PEN, 0.5 * np.median(gaps))


def test_skin_is_round_dots_and_only_hair_and_shadow_join(draw):
    fair, dark = draw(0.9)[1], draw(0.25)[1]
    for strokes in (fair, dark):
        assert_round_and_even(within(CHEEKS, strokes))
        assert cover(EYE.buffer(-0.4), strokes) > 0.6
        hair = within(HAIR, strokes)
        assert length(hair) > 10 * PEN * len(hair)
    assert 0.03 < cover(CHEEKS, fair) < cover(CHEEKS, dark) - 0.04 < 0.3


def test_dark_skin_gets_larger_dots_than_fair(draw):
    fair, dark = (within(CHEEKS, draw(skin)[1]) for skin in (0.9, 0.25))
    assert length(fair) / len(fair) < 0.06 < length(dark) / len(dark) / 2


@pytest.mark.parametrize("join", [True, False])
def test_a_white_shirt_has_an_edge_and_fades_and_the_ground_is_bare(draw, join):
    _, strokes = draw(join=join, points=None if join else 2500)
    assert FIGURE.buffer(0.8).contains(shapely.MultiLineString(strokes))
    assert cover(shapely.box(32, 32.5, 42, 33.5), strokes) > 2 * cover(SHIRT.buffer(-3), strokes)
    hem, chest = shapely.box(12, 48, 22, 50), shapely.box(12, 35, 22, 39)
    assert cover(hem, strokes) < 0.2 * cover(chest, strokes)


def test_light_ink_keeps_its_dots_round_on_skin(draw):
    page = square(SIDE) | {"color": "black"}
    _, strokes = draw(sheet={"page": page, "pens": {"a": "white"}}, gamma="auto")
    assert_round_and_even(within(CHEEKS, strokes))
    assert cover(CHEEKS, strokes) > 2 * cover(HAIR, strokes)


@pytest.mark.parametrize("share", few([0.8, 0.5]))
def test_a_budget_thins_the_skin_and_spares_the_eyes(draw, share):
    whole, before = draw()
    most = round(share * whole.stats.seconds)
    quick, after = draw(sheet={"budget": f"{most}s"})
    assert quick.stats.seconds <= most
    assert 0 < len(within(CHEEKS, after)) < len(within(CHEEKS, before))
    assert cover(EYE.buffer(-0.4), after) > 0.6


@pytest.mark.parametrize("share", [0.1, 0.3, 0.6, 0.9, 1])
def test_a_broken_row_lays_its_share_of_the_ink(share):
    row = Strokes.of([np.column_stack([np.arange(0, 1000, 0.05), np.zeros(20_000)])])
    pieces = break_rows(row, np.full(20_000, share), gap=4)
    ink = pieces.lengths.sum() + len(pieces) * np.pi / 4
    assert ink / 1000 == pytest.approx(share, abs=0.035)
