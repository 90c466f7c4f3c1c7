"""Logos as regions, against resvg's rendering of the same files."""

import io
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import resvg_py
import shapely
from helpers import drawn, layers_of, length, svg_layers
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from portraits import square
from scipy import ndimage

import plotkit
from plotkit.formats.image.silhouette import read_silhouette
from plotkit.formats.svg.region import read_region

SIDE = 300
COLORS = {"#dd3333": (221, 51, 51), "#113355": (17, 51, 85), "#ffd43b": (255, 212, 59)}
SUN = '<circle cx="50" cy="42" r="32" fill="#d33"/><path d="M10 80L45 32L90 80Z" fill="#135"/>'
DISC = '<circle cx="50" cy="50" r="30"/>'


def svg(body):
    size = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'


def saved(body):
    Path("logo.svg").write_text(svg(body))
    return "logo.svg"


def rendered(text, side=SIDE, background="white"):
    png = resvg_py.svg_to_bytes(
        text, width=side, dpi=96, background=background, skip_system_fonts=True
    )
    return Image.open(io.BytesIO(png))


def on_pixels(area, side=100):
    down, across = (np.indices((SIDE, SIDE)) + 0.5) * side / SIDE
    return shapely.contains_xy(area, across, down)


def assert_same(ours, theirs):
    """But for a pixel or so along their edges."""
    assert not ndimage.binary_erosion(ours ^ theirs, np.ones((3, 3))).any()


def region(body):
    return read_region(svg(body).encode(), "a.svg")


place = st.integers(5, 95)
corners = st.lists(st.tuples(place, place), min_size=3, max_size=6, unique=True).map(
    lambda points: " ".join(f"{x + 0.13 * k},{y + 0.07 * k * k}" for k, (x, y) in enumerate(points))
)
outline = st.one_of(
    st.builds('polygon points="{}"'.format, corners),
    st.builds('polyline points="{}"'.format, corners),
    st.builds('path d="M{}Z M{}Z"'.format, corners, corners),
    st.builds('circle cx="{}" cy="{}" r="{}"'.format, place, place, st.integers(8, 40)),
    st.builds('rect x="{}" y="{}" width="30" height="45" rx="6"'.format, place, place),
)
paint = st.sampled_from([*COLORS, "white", "none"])
shape = st.builds(
    '<{} fill="{}" stroke="{}" stroke-width="{}" fill-rule="{}" stroke-linejoin="{}" '
    'stroke-linecap="{}" paint-order="{}" transform="{}"/>'.format,
    outline,
    paint,
    paint,
    st.integers(4, 9),
    st.sampled_from(["nonzero", "evenodd"]),
    st.sampled_from(["miter", "round", "bevel"]),
    st.sampled_from(["butt", "round", "square"]),
    st.sampled_from(["normal", "stroke"]),
    st.sampled_from(["scale(1)", "scale(1 0.6)", "rotate(20 50 50) skewX(15)"]),
)


@settings(max_examples=80)
@given(st.lists(shape, min_size=1, max_size=4))
def test_each_colour_shows_where_resvg_paints_it(shapes):
    body = '<rect x="40" y="40" width="9" height="9" fill="#135"/>' + "".join(shapes)
    pixels = np.asarray(rendered(svg(body)).convert("RGB"), dtype=int)
    logo = region(body)
    for color, channels in COLORS.items():
        is_shown = np.abs(pixels - channels).max(axis=2) < 40
        assert_same(on_pixels(logo.colors.get(color, shapely.Polygon())), is_shown)
    if logo.colors:
        assert_same(on_pixels(logo.painted), pixels.min(axis=2) < 150)


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0H100V100H0Z" fill="none"/>' + DISC,
        '<rect x="2" y="2" width="96" height="96" fill="white"/>' + DISC,
        '<rect width="100" height="100"/><circle cx="50" cy="50" r="30" fill="#fff"/>',
        '<path d="M20 20H80V80H20Z M32 32V68H68V32Z M5 45H95V55H5Z"/>',
        '<path d="M10 50H90" stroke="black" stroke-width="8" stroke-dasharray="12 7 3" '
        'stroke-dashoffset="5"/>',
        '<path d="M20 50h0M50 50h.01" stroke="black" stroke-width="9" stroke-linecap="round"/>',
        '<path d="M10 80L50 20L70 80" fill="none" stroke="black" stroke-width="9" '
        'stroke-miterlimit="1.5"/>',
        '<clipPath id="c"><rect width="50" height="99"/></clipPath>'
        '<circle cx="50" cy="50" r="30" fill="none" stroke="black" stroke-width="9" '
        'clip-path="url(#c)"/>',
        '<linearGradient id="g"><stop stop-color="#fff"/><stop offset="1" stop-color="#fafafa"/>'
        f'</linearGradient>{DISC}<rect x="40" width="20" height="99" fill="url(#g)"/>',
        f'{DISC}<rect x="40" width="20" height="99" fill="white" opacity="0.2"/>',
        f'{DISC}<rect width="20" height="20" opacity="0"/><circle cx="99" cy="99" r="20"/>',
    ],
)
def test_an_icon_is_what_resvg_paints(body):
    assert_same(on_pixels(region(body).painted), np.asarray(rendered(svg(body)).convert("L")) < 128)


@pytest.mark.parametrize(
    "body",
    [
        '<circle cx="50" cy="50" r="30" fill="none" stroke="red" stroke-width="0.1"/>',
        '<circle cx="50" cy="50" r="30" fill="none"/>',
        '<circle cx="50" cy="50" r="30" fill="white"/>',
        '<rect width="100" height="100" fill="gold"/>' + DISC,
    ],
    ids=["hairline", "unpainted", "all white", "on a coloured ground"],
)
def test_what_would_show_no_useful_shape_gives_the_one_that_is_meant(body):
    assert region(body).painted.area == pytest.approx(900 * np.pi, rel=1e-3)


def test_a_new_sheet_is_painted_and_a_stored_one_is_kept_with_a_warning(run):
    logo = saved('<rect x="2" y="2" width="96" height="96" fill="white"/>' + DISC)
    assert "Warning" not in run("curve", "--fill", logo, "--page", "a6", "-o", "a.svg").err
    assert plotkit.render("a.svg").recipe.layers[0].curve.fill.rule == "painted"
    stored, kept = (
        plotkit.render({"page": square(50), "layers": [{"curve": {"fill": {"file": logo} | keys}}]})
        for keys in ({}, {"rule": "nested"})
    )
    assert "rule: painted" in stored.warnings[0]
    assert kept.warnings == ()
    assert stored.stats == kept.stats
    assert np.hypot(*(layers_of(stored.document)[0][0] - 25).T).min() > 15


def test_a_gap_far_under_the_pens_width_closes_and_a_wider_one_stays(here):
    for gap, pieces in ((0.02, 1), (1, 2)):
        logo = saved(f'<path d="M10 10H{50 - gap}V90H10Z"/><path d="M50 10H90V90H50Z"/>')
        (strokes,) = drawn({"curve": {"fill": {"file": logo, "rule": "painted"}}}, page=square(80))
        assert len(strokes) == pieces


def test_a_map_with_rough_borders_leaves_no_crumbs(here):
    random, along = np.random.default_rng(0), np.linspace(10, 90, 6000)
    borders = [x + np.sin(along) + random.normal(0, 0.1, 6000) for x in (20, 40, 60, 80)]
    countries = (
        np.vstack([np.c_[west, along], np.c_[east + random.normal(0, 0.02, 6000), along][::-1]])
        for west, east in pairwise(borders)
    )
    logo = saved("".join(f'<polygon points="{" ".join(map(str, x.ravel()))}"/>' for x in countries))
    (strokes,) = drawn({"curve": {"fill": {"file": logo, "rule": "painted"}}}, page=square(80))
    assert len(strokes) == 1


def in_colors(mark, logo, layer=(), **keys):
    fill = {"file" if logo.endswith(".svg") else "image": logo, "colors": True}
    layers = [{mark: {"fill": fill}, **dict(layer)}]
    plot = plotkit.render({"page": square(60), "layers": layers, **keys})
    colors = [layer.property("vp_color").as_hex() for layer in plot.document.layers.values()]
    return colors, [shapely.MultiLineString(x) for x in svg_layers(plot.save("a.svg")[0])]


@pytest.mark.parametrize("mark", ["curve", "stipple", "engrave"])
@pytest.mark.parametrize("as_png", [False, True])
def test_each_colour_gets_its_own_pen_with_a_hair_of_paper_between(here, mark, as_png):
    rendered(svg(SUN), 400, background=None).save("logo.png")
    colors, (sun, mountain) = in_colors(mark, "logo.png" if as_png else saved(SUN))
    assert colors == ["#dd3333", "#113355"]
    assert 0.3 + 0.15 < sun.distance(mountain) < 1.3
    assert sun.centroid.y < 25 < mountain.centroid.y


def test_a_colour_takes_the_recipes_nearest_pen_or_else_a_new_one(here):
    colors, _ = in_colors("curve", saved(SUN), pens={"a": "gold", "b": "#1d2f5c"})
    assert colors == ["#dd3333", "#1d2f5c"]
    colors, _ = in_colors("curve", saved(SUN), {"pen": ["a", "b"]}, pens={"a": "gold", "b": "navy"})
    assert colors == ["#ffd700", "#000080"]


@pytest.mark.parametrize("mark", ["curve", "stipple", "engrave"])
def test_one_pen_draws_the_darker_colour_more_densely(here, mark):
    halves = '<path d="M0 20H50V80H0Z" fill="#d33"/><path d="M50 20H100V80H50Z" fill="#135"/>'
    colors, (pale, dark) = in_colors(mark, saved(halves), pens={"ink": "navy"})
    assert colors == ["#000080"] * 2
    assert pale.centroid.x < dark.centroid.x
    assert dark.length > 1.5 * pale.length


def test_a_coloured_stipple_has_the_dots_asked_for_and_meets_a_budget(here):
    stipple = {"fill": {"file": saved(SUN), "colors": True}, "points": 900}
    recipe = {"page": square(90), "layers": [{"stipple": stipple}]}
    assert plotkit.render(recipe).stats.strokes == pytest.approx(900, abs=1)
    assert 100 < plotkit.render(recipe | {"budget": "2min"}).stats.seconds <= 120


def silhouette(picture, format="PNG"):
    picture.save(content := io.BytesIO(), format)
    return on_pixels(read_silhouette(content.getvalue(), "a").painted, 1400)


@pytest.mark.parametrize("format", ["PNG", "JPEG"])
@pytest.mark.parametrize("background", ["white", "#204020", "#f0e0c0"])
def test_a_bitmaps_silhouette_is_what_differs_from_its_background(background, format):
    body = '<rect x="5" y="9" width="40" height="40" fill="#369"/>'
    body += '<circle cx="70" cy="70" r="20" fill="#ffd43b"/>'
    wanted = np.asarray(rendered(svg(body), background=None))[..., 3] > 127
    assert_same(silhouette(rendered(svg(body), 500, background).convert("RGB"), format), wanted)


def test_white_is_a_hole_in_a_logo_but_not_in_a_cut_out_photograph():
    cross = '<path d="M45 30H55V70H45Z" fill="white"/>'
    wanted = np.asarray(rendered(svg(DISC + cross)).convert("L")) < 128
    assert_same(silhouette(rendered(svg(DISC + cross), background=None)), wanted)
    photo = rendered(svg(DISC), background=None)
    opacity = photo.getchannel("A")
    photo = Image.linear_gradient("L").resize(photo.size).convert("RGBA")
    ImageDraw.Draw(photo).rectangle((140, 140, 170, 170), "white")
    photo.putalpha(opacity)
    assert_same(silhouette(photo), np.asarray(opacity) > 127)


def test_what_has_no_flat_colours_is_refused(run):
    Image.radial_gradient("L").save("a.png")
    run("curve", "--fill", "a.png", "--fill-colors").refused("flat colours")
    run("curve", "--fill-text", "A", "--fill-colors").refused("needs an SVG")
    run("curve", "--fill", saved("")).refused("shows no shape")
    assert length(drawn({"curve": {"fill": {"image": "a.png", "rule": "painted"}}})[0]) > 0


@pytest.mark.parametrize(
    ("body", "color"),
    [
        (DISC.replace("/>", ' style="fill:#e00;fill:color(display-p3 1 0 0)"/>'), "#ff0000"),
        (
            '<linearGradient id="g"><stop stop-color="#fff"/><stop offset="1" stop-color="#fff" '
            f'stop-opacity="0"/></linearGradient>{DISC}'
            '<circle cx="50" cy="50" r="25" fill="url(#g)"/>',
            "#000000",
        ),
    ],
    ids=["wide gamut", "gloss"],
)
def test_a_designers_paint_keeps_its_colour(body, color):
    assert {x: area.area for x, area in region(body).colors.items()} == {
        color: pytest.approx(900 * np.pi, rel=1e-3)
    }


def test_a_faded_group_keeps_its_cut_out():
    body = f'<g opacity="0.4">{DISC}<circle cx="50" cy="50" r="10" fill="white"/></g>'
    assert region(body).painted.area == pytest.approx(800 * np.pi, rel=1e-3)


def test_what_one_pen_would_hide_is_warned_of(run):
    inner = '<path d="M35 35H65V65H35Z" fill="gold"/>'
    assert "`colors: true`" in run("curve", "--fill", saved(DISC + inner), "--page", "a7").err
    pattern = '<pattern id="p" width="1" height="1"/>' + DISC.replace("/>", ' fill="url(#p)"/>')
    assert "patterns" in run("curve", "--fill", saved(pattern), "--page", "a7").err


def test_a_flags_white_band_is_no_ink():
    body = '<path d="M0 0H30V100H0ZM70 0H100V100H70Z" fill="red"/>'
    body += '<circle cx="50" cy="50" r="9" fill="red"/>'
    flag = rendered(svg(body))
    assert_same(silhouette(flag), np.asarray(flag)[..., 1] < 128)


def test_a_tiny_bitmaps_thin_letters_keep_their_colour():
    body = '<rect x="9" y="9" width="82" height="82" fill="gold"/>'
    body += '<path d="M30 30V70H70V30" fill="none" stroke="black" stroke-width="3"/>'
    rendered(svg(body), 96, None).save(content := io.BytesIO(), "PNG")
    areas = sorted(x.area / 14**2 for x in read_silhouette(content.getvalue(), "a").colors.values())
    assert areas == pytest.approx([360, 82**2 - 360], rel=0.2)
