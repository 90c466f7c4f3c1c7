"""Single-line TTF and OTF fonts, held to the strokes that they were built from."""

from importlib.resources import files
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import shapely
import vpype
from fontTools.ttLib import newTable
from helpers import drawn, few, length
from stick_fonts import (
    ADVANCE,
    all_retraced,
    end_of,
    is_curve,
    left_open,
    retraced,
    roughly_retraced,
    saved,
    stick_font,
)

import plotkit

ROUND = [(300, 0), ((600, 0), (600, 350)), ((600, 700), (300, 700)), ((0, 700), (0, 350))]
LETTERS = {
    "H": [[(0, 0), (0, 700)], [(500, 0), (500, 700)], [(0, 350), (500, 350)]],
    "L": [[(0, 700), (0, 0), (450, 0)]],
    "U": [[(0, 700), (0, 0), (500, 0), (500, 700)]],
    "A": [[(0, 0), (300, 700), (600, 0)], [(90, 210), (510, 210)]],
    "C": [[(500, 700), ((0, 700), (0, 350)), ((0, 0), (500, 0))]],
    "S": [[(500, 700), ((-300, 600), (250, 350)), ((800, 100), (0, 0))]],
    "P": [[(0, 0), (0, 700), ((450, 700), (450, 500)), ((450, 300), (0, 300))]],
    "n": [[(0, 0), (0, 500)], [(0, 250), ((0, 500), (200, 500)), ((400, 500), (400, 0))]],
    "O": [[*ROUND, ((0, 0), (300, 0))]],
    "D": [[(0, 0), ((550, 0), (550, 350)), ((550, 700), (0, 700)), (0, 0)]],
    "o": [[(0, 0), (0, 500), (400, 500), (400, 0), (0, 0)]],
    "^": [[(100, 0), (250, 130), (400, 0)]],
}
CONTOURS = [left_open, retraced, all_retraced, roughly_retraced]


def flattened(stroke):
    points, t = [stroke[0]], np.linspace(0, 1, 100)[1:, None]
    for step in stroke[1:]:
        a, b, c = np.array([points[-1], step[0] if is_curve(step) else step, end_of(step)])
        points.extend((1 - t) ** 2 * a + 2 * t * (1 - t) * b + t**2 * c)
    return np.array(points)


def lettered(text, font, **keys):
    """In the font's units, with y up, from the bottom left of the ink."""
    Path("font.ttf").write_bytes(saved(font))
    (strokes,) = drawn({"text": {"lines": text, "font": "font.ttf", "size": 35, **keys}})
    return cornered([stroke * (20, -20) for stroke in strokes])


def cornered(strokes):
    corner = np.concatenate(strokes).min(axis=0)
    return [stroke - corner for stroke in strokes]


def assert_draws(found, strokes, within=3):
    expected = cornered(list(map(flattened, strokes)))
    inks = shapely.MultiLineString(found), shapely.MultiLineString(expected)
    assert shapely.hausdorff_distance(*inks, densify=0.1) < within
    # Where the arch of an n runs along its stem, the two may be drawn as one.
    assert length(found) == pytest.approx(length(expected), rel=0.04)


def is_closed(stroke):
    return np.allclose(stroke[0], stroke[-1], atol=0.05)


@pytest.mark.parametrize(
    ("contour", "cff"),
    few(product(CONTOURS, [False, True]), *zip(CONTOURS, [False, True, True, False], strict=True)),
)
def test_each_stroke_is_drawn_once(here, contour, cff):
    font = stick_font(LETTERS, contour, cff)
    for letter, strokes in LETTERS.items():
        assert_draws(lettered(letter, font), strokes, within=5)


@pytest.mark.parametrize("cff", [False, True])
@pytest.mark.parametrize("contour", CONTOURS[:3])
def test_loops_stay_closed_and_the_rest_are_open(here, contour, cff):
    found = lettered("ODo", stick_font(LETTERS, contour, cff))
    assert list(map(is_closed, found)) == [True] * 3
    found = lettered("UCSH", stick_font(LETTERS, contour, cff))
    assert list(map(is_closed, found)) == [False] * 6


@pytest.mark.parametrize("contour", CONTOURS[:2])
def test_a_composite_has_the_strokes_of_its_parts(here, contour):
    font = stick_font(LETTERS, contour, composites={"Û": "U^", "ô": "o^"})
    accent = [(x, y + 750) for x, y in LETTERS["^"][0]]
    assert_draws(lettered("Û", font), [*LETTERS["U"], accent])
    assert_draws(lettered("ô", font), [*LETTERS["o"], accent])


@pytest.mark.parametrize(
    ("name", "contour"),
    few(product(["futural", "scripts"], CONTOURS[:2]), "futural"),
)
def test_a_hershey_font_comes_back_from_a_ttf(here, name, contour):
    scale = 700 / vpype.text_line("H", name).height()
    glyphs = {}
    for letter in "HCGOQSUcegos038.":
        lines = [np.round(line * scale) for line in vpype.text_line(letter, name)]
        glyphs[letter] = [[(int(z.real), -int(z.imag)) for z in line] for line in lines]
    baseline = min(y for stroke in glyphs["H"] for _, y in stroke)
    glyphs = {c: [[(x, y - baseline) for x, y in s] for s in own] for c, own in glyphs.items()}
    font = stick_font(glyphs, contour)
    for letter, strokes in glyphs.items():
        ink = shapely.line_merge(shapely.union_all(list(map(shapely.LineString, strokes))))
        assert_draws(lettered(letter, font), [list(x.coords) for x in shapely.get_parts(ink)])


def test_a_way_back_may_have_other_points(here):
    there_and_back = [(0, 700), (0, 300), (0, 0), (450, 0), (200, 0), (0, 0)]
    font = stick_font({"H": LETTERS["H"], "L": [there_and_back]})
    assert_draws(lettered("L", font), LETTERS["L"])


def test_a_loop_a_unit_short_is_closed(here):
    font = stick_font(LETTERS | {"O": [[*ROUND, ((0, 0), (299, 0))]]})
    assert list(map(is_closed, lettered("O", font))) == [True]


def test_a_dot_is_kept(here):
    font = stick_font(LETTERS | {"i": [[(0, 0), (0, 500)], [(0, 699), (0, 700)]]})
    assert sorted(round(stroke[:, 1].max(), -1) for stroke in lettered("i", font)) == [500, 700]


def test_letters_advance(here):
    (_, second) = sorted(x[:, 0].min() for x in lettered("L L", stick_font(LETTERS)))
    assert second == pytest.approx(2 * ADVANCE, abs=0.1)


def hairlines(width):
    """Outlines round the letters' strokes."""
    glyphs = {}
    for letter, strokes in LETTERS.items():
        lines = shapely.MultiLineString(list(map(flattened, strokes))).simplify(2)
        ink = shapely.orient_polygons(lines.buffer(width / 2, cap_style="flat", join_style="mitre"))
        rings = shapely.get_rings(shapely.get_parts(ink))
        glyphs[letter] = [np.round(ring.coords).astype(int).tolist() for ring in rings]
    return stick_font(glyphs)


@pytest.mark.parametrize("width", [4, 10, 80])
def test_an_outline_font_is_not_mistaken_however_thin(here, width):
    found = lettered("HLCS", hairlines(width))
    assert list(map(is_closed, found)) == [True] * 4
    assert length(found) == length(lettered("HLCS", hairlines(width), strokes="outline"))


@pytest.mark.parametrize("name", ["SourceSansPro-ExtraLightIt.otf", "SourceSansPro-Black.ttf"])
def test_a_real_outline_font_is_not_mistaken(here, name):
    font = str(files("font_source_sans_pro") / "files" / name)
    (strokes,) = drawn({"text": {"lines": "CHS", "font": font}})
    assert list(map(is_closed, strokes)) == [True] * 3


def test_the_key_makes_single_lines_of_a_hairline_font(here):
    for letter in "LSO":
        assert_draws(lettered(letter, hairlines(6), strokes="single"), LETTERS[letter], within=12)


def test_the_key_settles_a_font_that_could_be_either(here):
    font = stick_font({"H": LETTERS["U"]})
    assert list(map(is_closed, lettered("H", font))) == [True]
    assert_draws(lettered("H", font, strokes="single"), LETTERS["U"])


def test_the_key_keeps_a_loop_open_or_every_contour_shut(here):
    font = stick_font(LETTERS)
    assert_draws(lettered("o", font, strokes="open"), [LETTERS["o"][0][:-1]])
    assert_draws(lettered("L", font, strokes="outline"), [[*LETTERS["L"][0], (0, 700)]])


def test_the_key_needs_a_font_file():
    with pytest.raises(plotkit.InputError, match="needs a TTF or OTF file"):
        drawn({"text": {"lines": "H", "strokes": "single"}})


def test_an_opentype_svg_font_draws_its_strokes_and_fills_its_outlines(here):
    font = stick_font({"H": [[(0, 0), (0, 700), (90, 700), (90, 0)]]})
    font["SVG "] = newTable("SVG ")
    document = """<svg id="glyph2" xmlns="http://www.w3.org/2000/svg"><g transform="scale(1 -1)">
        <path fill="none" stroke="currentColor" d="M0 700V0H450"/></g></svg>"""
    font["SVG "].docList = [(document, 2, 2)]
    assert_draws(lettered("H", font), LETTERS["L"])
    assert drawn({"curve": {"fill": {"text": "H", "font": "font.ttf"}, "iterations": 8}})
    font["SVG "].docList = [(document.replace("none", "red"), 2, 2)]
    assert list(map(is_closed, lettered("H", font))) == [True]


def test_a_single_line_font_has_no_area_to_fill(here):
    Path("font.ttf").write_bytes(saved(stick_font(LETTERS)))
    with pytest.raises(plotkit.InputError, match="no area to fill"):
        drawn({"curve": {"fill": {"text": "O", "font": "font.ttf"}}})
