"""The curve in a portrait's shape. The sitters are painted here, so no model is needed."""

import numpy as np
import pytest
import shapely
from helpers import drawn, few
from PIL import Image, ImageDraw
from portraits import square

import plotkit
from plotkit.draw.sitters.lights import rate_lights
from plotkit.draw.sitters.portrait import Head, Parts, Portrait
from plotkit.draw.sitters.survey import WHOLE, FoundFace, Map, Survey

# The picture is this many mm wide and high, at four pixels to a mm.
SIDE = 60
FAIR, DARK = (235, 190, 165), (110, 70, 50)


def paint(*layers, ground=0, mode="L"):
    picture = Image.new(mode, (4 * SIDE, 4 * SIDE), ground)
    for area, color in layers:
        for piece in shapely.get_parts(area):
            corners = 4 * np.array(piece.exterior.coords)
            ImageDraw.Draw(picture).polygon(corners.ravel().tolist(), color)
    return picture


class Sitting:
    """Round faces with teeth, on shoulders, in front of a dark wall."""

    def __init__(self, middles=(30,), width=32, skin=FAIR):
        def each(make):
            return shapely.union_all([make(x) for x in middles])

        r = width / 2
        self.faces = each(lambda x: shapely.Point(x, 22).buffer(r))
        self.shape = self.faces | each(lambda x: shapely.box(x - r, 22 + 0.9 * r, x + r, SIDE))
        self.teeth = each(lambda x: shapely.box(x - r / 3, 22 + r / 2, x + r / 3, 22 + 0.68 * r))
        self.brow = each(lambda x: shapely.Point(x, 22 - r / 3).buffer(r / 2.5))
        window = shapely.box(50, 0, SIDE, 8), "white"
        parts = window, (self.shape, "navy"), (self.faces, skin), (self.teeth.buffer(1), "maroon")
        paint(*parts, (self.teeth, "white"), ground="darkgreen", mode="RGB").save("photo.png")
        paint((self.shape, 255)).save("mask.png")
        areas = self.shape, self.faces, self.faces, shapely.MultiPolygon()
        planes = np.array([paint((x, 255)).resize((30, 30)) for x in areas]) / 255
        faces = tuple(FoundFace(x / SIDE, 22 / SIDE, width / SIDE, False) for x in middles)
        record = Survey("", faces, (Map(WHOLE, planes),)).to_text()
        self.keys = {"image": "photo.png", "mask": "mask.png", "sitters": record}

    def draw(self, layer=None, sheet=None, **keys):
        """Give each pen's line, having checked that it is one loop that never crosses itself."""
        curve = self.keys | {"background": "bare", "detail": 1, "round": 1} | keys
        layers = drawn({"curve": curve, **(layer or {})}, **{"page": square(SIDE), **(sheet or {})})
        lines = [shapely.LineString(stroke) for (stroke,) in layers]
        assert all(line.is_ring for line in lines)
        return lines


def measure_density(line, area):
    return (line & area).length / area.area


ON_BLACK = {"page": square(SIDE) | {"color": "black"}, "pens": {"white": "white"}}
WAYS = {
    "bent": {},
    "plain": {"detail": 0, "round": 0},
    "pens": {"separate": "pens", "sheet": {"pens": {"a": "orange", "b": "navy"}}},
    "process": {"separate": "cmy"},
    "on black": {"sheet": ON_BLACK},
    "coarse": {"iterations": 11, "darkness": 0.5},
}


@pytest.mark.parametrize("way", few(WAYS, "plain", "pens"))
def test_the_line_runs_round_the_sitter_and_leaves_the_ground_bare(here, way):
    sitting = Sitting()
    ink = shapely.MultiLineString(sitting.draw(**WAYS[way]))
    assert sitting.shape.buffer(0.7).covers(ink)
    crown = sitting.faces.boundary & shapely.box(0, 0, SIDE, 30)
    assert shapely.dwithin(ink, shapely.points(shapely.get_coordinates(crown)), 0.4).all()
    # No line closes the bust off: a level cut near its foot meets the pattern, and no more.
    foot = shapely.box(0, ink.bounds[3] - 0.2, SIDE, SIDE)
    assert ink.bounds[3] < SIDE - 1
    assert (ink & foot).length < 24 * len(ink.geoms)


@pytest.mark.parametrize("background", few(["bare", "fade", "keep"]))
def test_teeth_are_bare_paper_and_skin_is_not(here, background):
    sitting = Sitting()
    (line,) = sitting.draw(background=background)
    assert not line.intersects(sitting.teeth.buffer(-0.5))
    assert measure_density(line, sitting.brow) > 0.8  # Its strands are about 1 mm apart.
    assert line.intersects(shapely.box(1, 20, 10, 30)) == (background != "bare")


@pytest.mark.parametrize(("way", "least"), few([("plain", 1.25), ("bent", 1.15)]))
def test_dark_skin_takes_more_ink_than_fair(here, way, least):
    def measure_skin(skin):
        sitting = Sitting(skin=skin)
        return measure_density(*sitting.draw(**WAYS[way]), sitting.brow)

    assert measure_skin(DARK) > least * measure_skin(FAIR)


def test_sitters_who_stand_apart_are_joined_once_and_low_down(here):
    sitting = Sitting(middles=(15, 45), width=18)
    (line,) = sitting.draw(detail=0, round=0)
    crossings = shapely.get_coordinates(line & shapely.LineString([(30, 0), (30, SIDE)]))
    assert len(crossings) == 2
    assert np.ptp(crossings[:, 1]) < 0.3
    assert crossings[:, 1].min() > 50


def test_it_turns_back_at_a_clip_when_unbroken(here):
    sitting = Sitting()
    (line,) = sitting.draw({"clip": "circle", "unbroken": True}, detail=0, round=0)
    assert (shapely.Point(30, 30).buffer(30) & sitting.shape.buffer(0.7)).covers(line)


def test_sitters_too_small_for_the_pen_are_refused(here):
    with pytest.raises(plotkit.PlotkitError, match="sitters are too small"):
        Sitting().draw(sheet={"page": square(3)})


@pytest.mark.parametrize(("color", "is_light"), [((0.9, 0.88, 0.85), True), ((1, 0.8, 0.7), False)])
def test_a_bright_upper_lip_is_not_taken_for_teeth(color, is_light):
    pixels, whole = np.full((200, 200, 3), (0.75, 0.56, 0.45)), np.ones((200, 200))
    pixels[125:142, 78:122], pixels[129:138, 82:118] = 0.2, color
    portrait = Portrait(Parts(whole, whole, whole, 0 * whole), (Head(0.5, 0.5, 0.5, False),), 1)
    assert (rate_lights(pixels, portrait)[133, 100] > 0.5) == is_light
