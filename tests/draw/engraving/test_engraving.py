"""Engravings, read back as plain lines and as rendered ink."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, few, layers_of, length
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from portraits import detail_of, ink, portrait, square
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree
from vpype_cli import execute

import plotkit
from plotkit.draw.engraving.contours import draw_contours

PHOTO = str(ROOT / "configs/coffee.jpg")
ICON = {"coefficients": [-2.5, 5, -1.9, 1, 0.188], "symmetry": 5, "engrave": True}
THREE = {"a": "navy", "b": "teal", "c": "crimson"}


def engraved(pixels, side=60, **keys):
    Image.fromarray(np.uint8(pixels)).save("picture.png")
    return plotkit.render(
        {"page": square(side), "layers": [{"engrave": {"image": "picture.png", **keys}}]}
    )


def strokes_of(plot):
    (strokes,) = layers_of(plot.document)
    return strokes


def steps_of(strokes):
    return np.concatenate([np.diff(stroke, axis=0) for stroke in strokes])


def heading(strokes):
    """The mean direction from -90 to 90 degrees, and from 0 to 1 how well the ink keeps to it."""
    steps = steps_of(strokes) @ (1, 1j)
    mean = (steps**2 / np.abs(steps)).sum() / np.abs(steps).sum()
    return np.degrees(np.arctan2(mean.imag, mean.real)) / 2, abs(mean)


def never_cross(strokes):
    return shapely.MultiLineString(strokes).is_simple


@pytest.mark.parametrize("grain", few([0.625, 1.5, 4, 8]))
@settings(max_examples=4)
@example(seed=128, smooth=0, density=1)
@given(seed=st.integers(0, 999), smooth=st.floats(0, 1), density=st.floats(0.4, 3))
def test_strokes_never_cross_and_keep_to_the_frame(seed, grain, smooth, density):
    noise = gaussian_filter(np.random.default_rng(seed).random((90, 60)), grain)
    picture = (noise - noise.min()) / np.ptp(noise)
    strokes = plotkit.engrave(picture, pen_width=1 / 120, smooth=smooth, density=density)
    assert never_cross(strokes)
    assert shapely.box(0, 0, 2 / 3, 1).buffer(-1 / 240).contains(shapely.MultiLineString(strokes))


@pytest.mark.parametrize(
    "layer",
    few(
        [
            {"engrave": {"image": PHOTO, "separate": "cmyk"}},
            {"engrave": {"image": PHOTO, "separate": "pens"}},
            {"engrave": {"tone": "noise", "shape": "circle"}},
            {"engrave": {"fill": {"text": "&", "font": "serif"}, "density": 3}},
            {"chaos": ICON},
            {"chaos": {"shape": "fern", "engrave": True}, "pen": list(THREE)},
        ]
    ),
)
def test_no_pens_strokes_cross_in_the_file(layer):
    assert all(map(never_cross, drawn(layer, page=square(70), pens=THREE)))


@pytest.mark.parametrize("keys", [{}, {"tone": "linear"}, {"image": PHOTO}])
def test_the_ink_stays_inside_its_region(keys):
    ring = shapely.Point(30, 30).buffer(30) - shapely.box(20, 10, 40, 35)
    (strokes,) = drawn({"engrave": {"fill": ring, **keys}}, page=square(60))
    assert ring.buffer(-0.14).contains(shapely.MultiLineString(strokes))
    assert length(strokes) * 0.3 > 0.2 * ring.area


def test_a_flat_region_is_engraved_along_its_outline():
    (strokes,) = drawn({"engrave": {"shape": "circle"}}, page=square(30))
    radii = [np.hypot(*(stroke - 15).T) for stroke in strokes]
    assert max(map(np.ptp, radii)) < 0.15
    assert np.diff(sorted(map(np.mean, radii))) == pytest.approx(0.75, abs=0.05)


@pytest.mark.parametrize("width", few(np.arange(3, 9.5, 0.47).round(2), 3, 5.35, 7.7))
def test_rings_are_evenly_spaced_across_a_stroke_of_any_width(width):
    bar = shapely.affinity.rotate(shapely.box(-width / 2, -20, width / 2, 20), 20, (0, 0))
    hoop = shapely.Point(0, 0).buffer(8 + width, 64) - shapely.Point(0, 0).buffer(8, 64)
    across = shapely.affinity.rotate(shapely.LineString([(-30, 0.1), (30, 0.1)]), 20, (0, 0))
    for area in (bar, hoop):
        lines = shapely.MultiLineString(list(draw_contours(area, 0.75, 0.3)))
        cut = shapely.get_parts(area & across)[0]
        gaps = np.diff(np.sort(cut.project(shapely.get_parts(lines & cut))))
        assert gaps.sum() == pytest.approx(width - 0.35, abs=0.05)
        assert gaps.max() / gaps.min() < 1.15
        assert gaps == pytest.approx(0.75, rel=0.15)


PALE = [(2, 2), (9, 2), (60, 2)]
KNOWN_FAULT = pytest.mark.xfail(reason="wide rings can leave a pale patch", strict=True)


@pytest.mark.parametrize(
    ("seed", "spacing"),
    [
        *few([case for case in product(range(10), [0.25, 0.75, 2]) if case not in PALE], 0, 1),
        *(pytest.param(*case, marks=KNOWN_FAULT) for case in PALE),
    ],
)
def test_rings_never_cross_and_leave_no_pale_seam(seed, spacing):
    random = np.random.default_rng(seed)
    paths = shapely.linestrings(15 * random.random((2, 3, 2)))
    area = shapely.union_all(shapely.buffer(paths, random.uniform(1, 3, 2), join_style="mitre"))
    lines = shapely.MultiLineString(list(draw_contours(area, spacing, 0.3)))
    assert lines.is_simple
    assert (area.buffer(-0.2) - lines.buffer(0.8 * spacing)).area < 0.01 * area.area


@pytest.mark.parametrize("width", [2, 2.1, 2.2, 2.3])
def test_the_densest_rings_leave_no_paper(width):
    bar = shapely.box(0, 0, width, 20)
    lines = shapely.MultiLineString(list(draw_contours(bar, 0.3 / 1.22, 0.3)))
    assert lines.buffer(0.15).contains(shapely.box(0.05, 2, width - 0.05, 18))


def test_white_paper_is_bare_and_black_is_solid_with_few_lifts(here, monkeypatch):
    pixels = np.full((200, 200), 250) + np.random.default_rng(0).integers(-4, 5, (200, 200))
    pixels[50:150, 40:160] = 0
    plot = engraved(pixels)
    assert shapely.box(11.6, 14.6, 48.4, 45.4).contains(shapely.MultiLineString(strokes_of(plot)))
    assert ink(plot, 1200)[320:880, 260:940].mean() > 0.985
    monkeypatch.setattr("plotkit.draw.engraving.joining._LONGEST_TURN", 0)
    assert plot.stats.pen_lifts < 0.7 * engraved(pixels).stats.pen_lifts


@pytest.mark.parametrize("angle", few([-35, 0, 60]))
def test_noisy_grey_gets_long_parallel_strokes_at_the_given_angle(here, angle):
    strokes = strokes_of(engraved(np.random.default_rng(0).normal(140, 8, (200, 200)), angle=angle))
    direction, agreement = heading(strokes)
    assert (direction, agreement) == (pytest.approx(angle, abs=3), pytest.approx(1, abs=0.02))
    assert length(strokes) / len(strokes) > 25
    assert length(strokes) / len(steps_of(strokes)) > 2


def test_strokes_follow_stripes_whatever_the_angle(here):
    stripes = 128 + 120 * np.sin(np.indices((200, 200)).sum(axis=0) / 5)
    assert heading(strokes_of(engraved(stripes, angle=45)))[0] == pytest.approx(-45, abs=2)


def test_a_built_in_ramp_is_inked_in_proportion(here):
    plot = plotkit.render({"page": square(90), "layers": [{"engrave": {"tone": "linear"}}]})
    bands = ink(plot, 900).reshape(10, -1).mean(axis=1)
    assert bands == pytest.approx(np.linspace(0.05, 0.95, 10), abs=0.08)


@pytest.mark.parametrize(("width", "grey"), few([(2, 120), (5, 20), (9, 0)], 5))
def test_a_thin_line_is_drawn_once_along_its_middle(here, width, grey):
    turn = np.linspace(0, 2 * np.pi, 200)
    lines = [
        [(100, 700), (100, 300), (400, 100), (700, 300)],
        [(100, 500), (450, 500)],
        [(250, 400), (350, 650)],
        np.column_stack([650 + 120 * np.cos(turn), 650 + 90 * np.sin(turn)]).tolist(),
    ]
    picture = Image.new("L", (3600, 3600), 240)
    for line in lines:
        points = [(4 * x, 4 * y) for x, y in line]
        ImageDraw.Draw(picture).line(points, grey, 4 * width, joint="curve")
    strokes = strokes_of(engraved(picture.reduce(4), side=180))
    middles = shapely.MultiLineString([np.divide(line, 5) for line in lines])
    found = shapely.MultiLineString(strokes)
    assert never_cross(strokes)
    assert found.length == pytest.approx(middles.length, rel=0.03)
    assert found.intersection(middles.buffer(0.15)).length > 0.95 * found.length


def test_a_portrait_keeps_its_detail_in_under_ten_minutes(here):
    plot = portrait("astronaut", "engrave")
    assert detail_of(plot, "astronaut") > 0.85
    assert plot.stats.seconds < 600


def test_light_ink_goes_in_the_light_parts(here):
    Image.fromarray(np.uint8(np.tile([0, 255], (2, 1)).repeat(50, 0).repeat(50, 1))).save("a.png")
    for keys in ({"invert": True}, {"separate": "pens"}):
        page = square(40) | {"color": "black"}
        (strokes,) = drawn({"engrave": {"image": "a.png", **keys}}, page=page, pens={"w": "white"})
        assert np.concatenate(strokes)[:, 0].min() > 19.5


def test_several_inks_each_get_their_own_direction(here):
    plot = engraved(np.full((50, 50, 3), 150), side=25, separate="cmy", angle=0)
    directions = sorted(heading(strokes)[0] for strokes in layers_of(plot.document))
    assert directions == pytest.approx([-60, 0, 60], abs=3)


@pytest.mark.parametrize(
    ("game", "turns", "mirrored"),
    few(
        [
            (ICON, 5, False),
            ({"coefficients": [-2.7, 5, 1.5, 1, 0, 6], "engrave": True}, 6, True),
            ({"shape": "flame", "symmetry": -3, "engrave": True}, 3, True),
        ]
    ),
)
def test_a_games_symmetry_is_exact_in_every_pen(game, turns, mirrored):
    layers = drawn({"chaos": game, "pen": ["a", "b"]}, page=square(100), pens=THREE)
    lines = [shapely.segmentize(shapely.MultiLineString(strokes), 0.02) for strokes in layers]
    inks = [shapely.get_coordinates(line) @ (1, 1j) for line in lines]
    center = complex(*lines[0].centroid.coords[0])
    assert len(inks) == 2
    for points in (own - center for own in inks):
        tree = KDTree(np.column_stack([points.real, points.imag]))
        for copy in (points * np.exp(2j * np.pi / turns), -points.conj())[: 1 + mirrored]:
            assert tree.query(np.column_stack([copy.real, copy.imag])[::7])[0].max() < 0.03


def test_a_game_shares_its_pens_as_its_dots_do():
    def centres(game):
        layers = drawn({"chaos": game, "pen": list(THREE)}, pens=THREE, page=square(90))
        return np.array([np.concatenate(strokes).mean(axis=0) for strokes in layers])

    assert centres({"engrave": True}) == pytest.approx(centres({"points": 3000}), abs=2.5)


@pytest.mark.parametrize("layer", few([{"engrave": {"image": PHOTO}}, {"chaos": ICON}]))
def test_a_budget_lowers_the_density_and_the_file_redraws(here, layer):
    plot = plotkit.render({"page": square(80), "layers": [layer], "budget": "3min"})
    assert 150 < plot.stats.seconds <= 180
    assert plot.recipe.layers[0].drawn.density < 1
    (path,) = plot.save("a.svg")
    assert plotkit.render(path).save("b.svg")[0].read_bytes() == path.read_bytes()


def test_the_function_the_command_and_vpype_draw_the_same(run):
    run("engrave", PHOTO, "--page", "180x180", "--margin", 0, "--pen-width", 0.9, "-o", "a.svg")
    (sheet,) = layers_of(plotkit.render("a.svg").document)
    (piped,) = layers_of(execute(f"engrave -s 90mm -pw 0.45mm '{Path(PHOTO).as_posix()}'"))
    unit = length(plotkit.engrave(PHOTO, pen_width=1 / 200))
    assert (length(sheet) / 180, length(piped) / 90) == pytest.approx((unit, unit), rel=0.001)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("engrave", ["nothing to engrave"]),
        ("engrave white.png --page 50x50", ["blank", "darker picture"]),
        ("engrave white.png --page 40x40 --pen-width 30", ["too small", "30 mm"]),
        ("engrave white.png --page 2x2m", ["too large", "0.3 mm", "0.58 mm or more"]),
        ("chaos icon --engrave --page 2x2m", ["too large"]),
        ("chaos --engrave --spacing 1", ["--spacing", "for dots"]),
        ("chaos --engrave --mark circle", ["for dots"]),
        ("chaos --density 2", ["--density", "--engrave"]),
    ],
)
def test_what_cannot_be_engraved_is_refused_with_the_cause(run, here, line, words):
    Image.new("L", (20, 20), 255).save("white.png")
    run(*line.split()).refused(*words)
    assert not list(here.glob("*.svg"))


def test_only_an_hour_of_dots_is_told_of_a_quicker_way(run):
    assert "--engrave" in run("chaos", "carpet", "-n", 12_000).err
    assert "`engrave`" in run("stipple", "--tone", "radial", "-n", 12_000).err
    assert "engrave" not in run("chaos", "carpet", "-n", 5000).err
    assert "engrave" not in run("curve", "-n", 17, "--page", "a2").err


def drawing(*shapes, paper=255):
    """600 pixels square. Each shape is a method of ImageDraw, its place, and its other keys."""
    picture = Image.new("RGB", (600, 600), "white")
    for method, place, keys in shapes:
        getattr(ImageDraw.Draw(picture), method)(place, **keys)
    return np.asarray(picture) * (np.reshape(paper, (-1, 1)) / 255)


CROSS = [[(50, 100), (550, 500)], [(50, 300), (550, 300)]]


def test_a_drawings_dots_are_kept_whatever_their_size(here):
    radii = {100 + 80 * step: 2 + 2 * step for step in range(6)}
    dots = [("circle", (x, 100), {"radius": r, "fill": "black"}) for x, r in radii.items()]
    plot = engraved(drawing(("line", CROSS[1], {"fill": "black", "width": 5}), *dots))
    assert never_cross(strokes_of(plot))
    assert ink(plot, 600)[100, list(radii)].min() > 0.9


@pytest.mark.parametrize("paper", few([np.linspace(150, 230, 600), 255]), ids=["phone", "scan"])
def test_lines_run_straight_through_a_crossing_in_any_light(here, paper):
    lines = [("line", line, {"fill": "black", "width": 7}) for line in CROSS]
    found = shapely.MultiLineString(strokes_of(engraved(drawing(*lines, paper=paper))))
    middles = shapely.MultiLineString(np.divide(CROSS, 10).tolist())
    assert middles.buffer(0.15).contains(found)
    assert found.length == pytest.approx(middles.length, rel=0.03)


def test_a_drawings_lines_each_take_one_pen_of_their_colour(here):
    level = [[(50, 100), (550, 100)], [(50, 300), (550, 300)]]
    lines = [
        ("line", x, {"fill": c, "width": 5}) for x, c in zip(level, ("red", "black"), strict=True)
    ]
    Image.fromarray(np.uint8(drawing(*lines))).save("a.png")
    layer = {"engrave": {"image": "a.png", "separate": "pens"}}
    (red,), (black,) = drawn(layer, page=square(60), pens={"r": "red", "k": "black"})
    assert (red[:, 1], black[:, 1]) == (pytest.approx(10, abs=0.15), pytest.approx(30, abs=0.15))


def test_a_regions_thin_parts_are_drawn_along_their_middle():
    hairline, speck = shapely.box(10, 4.9, 40, 5.1), shapely.Point(20, 8).buffer(0.15)
    region = shapely.union_all([shapely.box(0, 0, 10, 10), hairline, speck])
    page = {"size": "40x10", "margin": 0}
    (strokes,) = drawn({"engrave": {"fill": region}}, page=page)
    found = shapely.MultiLineString(strokes)
    assert never_cross(strokes)
    assert found.intersection(hairline).length == pytest.approx(30, abs=0.4)
    assert found.intersects(speck)
    assert region.contains(found)


def test_black_is_solid_right_up_to_the_frame(here):
    assert ink(engraved(np.zeros((50, 50)), side=30), 1000)[10:30, 50:-50].mean() > 0.98


def test_a_mirrored_flame_seen_off_centre_has_no_seam(here):
    Path("a.flame").write_text(
        '<flame size="400 400" center="1 0.5" scale="300"><symmetry kind="-4"/>'
        '<xform weight="1" linear="1" coefs="0.5 0.2 -0.2 0.5 0 0"/>'
        '<xform weight="1" spherical="0.5" coefs="1 0 0 1 0.3 0"/>'
        '<xform weight="1" swirl="1" coefs="1 0 0 1 0 0"/></flame>'
    )
    (strokes,) = drawn({"chaos": {"flame": "a.flame", "engrave": True}}, page=square(60))
    ends = np.concatenate([stroke[[0, -1]] for stroke in strokes])
    # The mirror is 7.5 mm down, so the top edge's copy lies at 15.
    assert (np.abs(ends[:, 1] - 15) < 1).sum() < 10
    assert length(strokes) / len(strokes) > 15


def test_a_game_along_one_line_is_engraved_along_it():
    game = {"vertices": [[0, 0], [1, 0], [2, 0]], "engrave": True}
    (strokes,) = drawn({"chaos": game}, page=square(60))
    assert np.concatenate(strokes)[:, 1] == pytest.approx(30, abs=0.5)
    assert length(strokes) > 45


def test_a_photograph_that_is_mostly_paper_is_not_taken_for_a_drawing(here):
    alone = Image.open(PHOTO).convert("L").resize((150, 100))
    padded = Image.new("L", (300, 300), 255)
    padded.paste(alone, (75, 100))
    ImageDraw.Draw(padded).line([(20, 20), (60, 20)], 0, 6)
    hair = [x for x in strokes_of(engraved(padded, side=90)) if x[:, 1].max() < 10]
    assert length(hair) > 3 * 12
