"""Engraved portraits, of a made-up sitter whose every part is known."""

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, few
from portraits import square

from plotkit.draw.engraving.flow import make_bent_flow
from plotkit.draw.engraving.joining import finish_strokes, keep_clear, keep_stretches
from plotkit.draw.engraving.outlines import draw_outlines
from plotkit.draw.engraving.portraits import lay_portrait
from plotkit.draw.sitters.placed import Sitters
from plotkit.draw.sitters.portrait import Parts
from plotkit.geometry.polygons import ONE_COPY
from plotkit.geometry.strokes import Strokes
from plotkit.recipe.schema.marks import Engrave

Y, X = np.indices((200, 160)) + 0.5
RADIUS, TURN = np.hypot(X - 80, Y - 60), np.arctan2(Y - 60, X - 80)
ALL, NONE, FACE = np.ones(X.shape), np.zeros(X.shape), 100
HEAD, COAT, BROW = RADIUS < 50, Y > 125, (abs(Y - 75) < 2) & (abs(X - 80) < 20)
TEETH = (abs(Y - 92) < 4) & (abs(X - 80) < 14)


def engrave(skin=0.3, coat=0.5, human=ALL, fade=ALL, density=1.0):
    """A round face with one black bar and faint level furrows, over a coat."""
    face, matte = 1.0 * HEAD, 1.0 * (HEAD | COAT)
    cover = np.where(BROW, 1, HEAD * (skin + 0.03 * np.sin(Y / 3)) + COAT * coat) * fade
    spec = Engrave(image="a.png", background="bare", density=density, angle=-35)
    sitters = Sitters(Parts(matte, face, face, NONE), face, 1.0 * TEETH, fade, human, FACE)
    laid = lay_portrait(spec, cover, sitters, ALL, is_light=False)
    return shapely.MultiLineString(list(finish_strokes(*laid, ONE_COPY)))


def cover_of(lines, *box):
    return lines.intersection(shapely.box(*box)).length / shapely.box(*box).area


def slope_of(lines, *box):
    """The mean direction, in degrees from level."""
    parts = shapely.get_parts(lines.intersection(shapely.box(*box)))
    steps = np.concatenate([np.diff(part.coords, axis=0) for part in parts]) @ (1, 1j)
    return abs(np.angle((steps**2 / abs(steps)).sum(), deg=True)) / 2


def outline(matte, cover=NONE, fade=ALL):
    lines = draw_outlines(Parts(1.0 * matte, NONE, NONE, NONE), cover, fade, FACE)
    return shapely.MultiLineString(list(lines))


def test_an_outline_is_one_ring_that_ignores_lumps_and_small_holes():
    ring = outline((45 + 2 * np.sin(24 * TURN) > RADIUS) & (RADIUS > 6))
    assert ring.is_closed
    assert np.hypot(*(shapely.get_coordinates(ring) - (80, 60)).T) == pytest.approx(45, abs=0.7)
    assert ring.length == pytest.approx(2 * np.pi * 45, rel=0.02)


def test_an_outline_is_absent_beside_dark_ink_and_where_the_bust_has_faded():
    arc = outline(HEAD, cover=0.9 * HEAD * (X < 80), fade=1.0 * (Y < 60))
    assert arc.bounds == pytest.approx((80, 10, 130, 60), abs=2.5)


def test_the_pictures_own_edge_gets_no_outline():
    _, top, _, bottom = outline(COAT).bounds
    assert (top, bottom) == pytest.approx((125, 125), abs=6)


def test_nobody_gets_no_outline():
    assert outline(NONE).is_empty


def test_skin_is_hatched_across_its_furrows_while_fur_follows_them():
    forehead = 60, 30, 100, 60
    assert slope_of(engrave(), *forehead) > 30
    assert slope_of(engrave(human=NONE), *forehead) < 20


def test_dark_skin_is_darker_than_fair_and_a_feature_is_solid_on_both():
    fair, dark = engrave(skin=0.2), engrave(skin=0.44)
    # A swollen line's two passes overlap, so this goes by the paper that they cover.
    brow = shapely.box(60, 30, 100, 60)
    pale, deep = ((x.buffer(0.5) & brow).area / brow.area for x in (fair, dark))
    assert 0.1 < pale < deep / 1.4 < 0.4
    for lines in (fair, dark):
        assert lines.is_simple
        assert cover_of(lines, 65, 73, 95, 77) > 0.9


def test_skin_is_ruled_evenly_and_swells_in_shadow_but_teeth_stay_bare():
    upright = shapely.LineString([(80, 22), (80, 64)])
    fair, dark = (
        np.diff(np.sort(shapely.get_coordinates(engrave(skin) & upright)[:, 1]))
        for skin in (0.22, 0.5)
    )
    assert abs(np.diff(fair)).max() < 0.1 * fair.min()
    # Each line has two passes in shadow, which overlap on paper.
    assert len(dark) == pytest.approx(2 * len(fair), abs=3)
    assert np.sort(dark)[len(fair) - 1] < 1 / np.cos(
        np.radians(slope_of(engrave(), 70, 22, 90, 64))
    )
    assert cover_of(engrave(0.5), 68, 89, 92, 95) == 0


def test_clothes_that_are_pale_all_over_are_still_hatched():
    assert cover_of(engrave(coat=0.1), 20, 140, 140, 190) > 0.07


def test_dark_cloth_is_even_and_fades_out_without_turning():
    lines = engrave(coat=0.6, fade=((200 - Y) / 35).clip(0, 1))
    patches = [
        cover_of(lines, x, y, x + 10, y + 10) for x in range(10, 150, 10) for y in (135, 145)
    ]
    # Cloth is a sixth lighter than its tone. One more stroke in a patch would add 0.1.
    assert patches == pytest.approx([0.5] * len(patches), abs=0.09)
    assert cover_of(lines, 10, 182, 150, 192) == pytest.approx(0.5 * 13 / 35, abs=0.06)
    assert slope_of(lines, 10, 170, 150, 195) == pytest.approx(50, abs=8)


def test_a_lower_density_thins_the_cloth_more_than_the_features():
    lines = engrave(coat=0.6, density=0.5)
    assert cover_of(lines, 10, 135, 150, 190) == pytest.approx(0.25, abs=0.03)
    assert cover_of(lines, 65, 73, 95, 77) > 0.65


def test_a_slope_shears_a_bent_flow():
    # Level lines that are pushed aside by as much as they go on run at 45 degrees.
    cosines, sines = make_bent_flow(X, 0)
    assert (cosines, abs(sines)) == (pytest.approx(NONE), pytest.approx(ALL))


def test_stretches_bridge_short_gaps_within_a_stroke_and_drop_scraps():
    line = np.column_stack([np.arange(12.0), np.zeros(12)])
    kept = np.array([*"110111000110", *"011111111111"]) == "1"
    stretches = keep_stretches(Strokes.of([line, line]), kept, shortest=2, gap=2)
    assert [(x[0, 0], x[-1, 0]) for x in stretches] == [(0, 5), (1, 11)]


def test_a_stroke_is_cut_where_it_meets_an_earlier_one():
    left, right = keep_clear(Strokes.of([[(0, 0), (20, 0)]]), Strokes.of([[(10, -5), (10, 5)]]), 1)
    assert (left[-1, 0], right[0, 0]) == pytest.approx((8.5, 11.5), abs=0.51)


@pytest.mark.parametrize(
    "keys",
    few(
        [
            {"background": "fade"},
            {"background": "keep", "expose": True},
            {"background": "bare", "separate": "cmyk"},
            {"background": "bare", "shape": "circle"},
        ]
    ),
)
def test_no_pens_strokes_cross_in_a_real_portrait(keys):
    layer = {"engrave": {"image": str(ROOT / "configs/astronaut.jpg"), "crop": "auto", **keys}}
    layers = drawn(layer, page=square(45))
    assert layers
    assert all(shapely.MultiLineString(strokes).is_simple for strokes in layers)
