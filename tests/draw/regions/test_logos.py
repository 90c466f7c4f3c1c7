"""Logos as regions, against resvg's rendering of the same files."""

import base64
import io
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest
import resvg_py
import shapely
from helpers import drawn, few, labels, length, svg_layers
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from portraits import square
from scipy import ndimage

import plotkit
from plotkit.formats.image.silhouette import read_silhouette
from plotkit.formats.svg.logo.region import read_region

SIDE = 300
MARKS = ["curve", "stipple", "engrave"]
COLORS = {"#dd3333": (221, 51, 51), "#113355": (17, 51, 85), "#ffd43b": (255, 212, 59)}
SUN = '<circle cx="50" cy="42" r="32" fill="#d33"/><path d="M10 80L45 32L90 80Z" fill="#135"/>'
DISC = '<circle cx="50" cy="50" r="30"/>'


def svg(body):
    size = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'


def saved(body):
    Path("logo.svg").write_text(svg(body), encoding="utf-8")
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


def look(body, pens_across=300, in_colors=False):
    """What it shows, for a pen that goes so many times into its longer side."""
    return read_region(svg(body).encode(), "a.svg").trace_look(
        lambda art: max(art[2] - art[0], art[3] - art[1]) / pens_across, in_colors
    )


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


@pytest.mark.parametrize("examples", few([3, 8]))
def test_each_colour_shows_where_resvg_paints_it(examples):
    check = given(st.lists(shape, min_size=1, max_size=4))(check_colours_against_resvg)
    settings(max_examples=examples)(check)()


def check_colours_against_resvg(shapes):
    body = '<rect x="40" y="40" width="9" height="9" fill="#135"/>' + "".join(shapes)
    pixels = np.asarray(rendered(svg(body)).convert("RGB"), dtype=int)
    logo = look(body, in_colors=True)
    for color, channels in COLORS.items():
        is_shown = np.abs(pixels - channels).max(axis=2) < 40
        assert_same(on_pixels(logo.colors.get(color, shapely.Polygon())), is_shown)
    if logo.colors:
        assert_same(on_pixels(logo.area), pixels.min(axis=2) < 150)


ICONS = {
    "unpainted frame": '<path d="M0 0H100V100H0Z" fill="none"/>' + DISC,
    "white card": '<rect x="2" y="2" width="96" height="96" fill="white"/>' + DISC,
    "on black": '<rect width="100" height="100"/><circle cx="50" cy="50" r="30" fill="#fff"/>',
    "holes": '<path d="M20 20H80V80H20Z M32 32V68H68V32Z M5 45H95V55H5Z"/>',
    "dashes": '<path d="M10 50H90" stroke="black" stroke-width="8" stroke-dasharray="12 7 3" '
    'stroke-dashoffset="5"/>',
    "round dots": '<path d="M20 50h0M50 50h.01" stroke="black" stroke-width="9" '
    'stroke-linecap="round"/>',
    "mitre limit": '<path d="M10 80L50 20L70 80" fill="none" stroke="black" stroke-width="9" '
    'stroke-miterlimit="1.5"/>',
    "clip": '<clipPath id="c"><rect width="50" height="99"/></clipPath>'
    '<circle cx="50" cy="50" r="30" fill="none" stroke="black" stroke-width="9" '
    'clip-path="url(#c)"/>',
    "white gradient": '<linearGradient id="g"><stop stop-color="#fff"/><stop '
    'offset="1" stop-color="#fafafa"/>'
    f'</linearGradient>{DISC}<rect x="40" width="20" height="99" fill="url(#g)"/>',
    "faint white": f'{DISC}<rect x="40" width="20" height="99" fill="white" opacity="0.2"/>',
    "mask": '<mask id="m"><rect width="99" height="99" fill="#fff"/><circle cx="64" '
    'cy="40" r="24"/>'
    '</mask><circle cx="50" cy="50" r="30" mask="url(#m)"/>',
    "pattern": '<pattern id="p" width="12%" height="12" '
    'patternUnits="userSpaceOnUse"><rect width="6" '
    'height="12"/></pattern><circle cx="50" cy="50" r="44" fill="url(#p)"/>',
    "invisible": f'{DISC}<rect width="20" height="20" opacity="0"/><circle cx="99" '
    'cy="99" r="20"/>',
}


@pytest.mark.parametrize("icon", few(ICONS, "on black", "dashes", "mask", "pattern"))
def test_an_icon_is_what_resvg_paints(icon):
    body = ICONS[icon]
    assert_same(on_pixels(look(body).area), np.asarray(rendered(svg(body)).convert("L")) < 128)


@pytest.mark.parametrize(
    "body",
    [
        '<circle cx="50" cy="50" r="30" fill="none" stroke="red" stroke-width="0.1"/>',
        '<circle cx="50" cy="50" r="30" fill="none"/>',
        '<circle cx="50" cy="50" r="30" fill="white"/>',
        '<rect width="100" height="100" fill="gold"/>' + DISC,
        '<g fill="white"><rect width="100" height="100"/>' + DISC + "</g>",
        '<circle cx="-500" cy="50" r="30"/>',
    ],
    ids=["hairline", "unpainted", "all white", "on a coloured ground", "on white", "off the page"],
)
def test_what_would_show_no_useful_shape_gives_the_one_that_is_meant(body):
    assert look(body).area.area == pytest.approx(900 * np.pi, rel=1e-3)


def test_a_recipe_and_the_command_draw_the_same(run):
    logo = saved(SUN)
    assert "Warning" not in run("curve", "--fill", logo, "--page", "a7", "-o", "a.svg").err
    Path("a.yaml").write_text(f"page: a7\nlayers: [curve: {{fill: {logo}}}]")
    assert run("render", "a.yaml", "-o", "b.svg").code == 0
    first, second = (np.concatenate(svg_layers(name)[0]) for name in ("a.svg", "b.svg"))
    assert first.tolist() == second.tolist()


def star(turn):
    angles = np.arange(10) * np.pi / 5 + turn
    return 50 + np.c_[np.cos(angles), np.sin(angles)] * np.tile([45, 17], 5)[:, None]


@pytest.mark.parametrize(("pens_across", "turn"), few([(300, 0), (640, 0.01), (1500, 0.4)], 1500))
def test_edges_are_straight_and_corners_sharp_within_a_third_of_a_pen(pens_across, turn):
    area = look(f'<polygon points="{" ".join(map(str, star(turn).ravel()))}"/>', pens_across).area
    true = shapely.Polygon(star(turn))
    assert shapely.hausdorff_distance(area.boundary, true.boundary, 0.05) < 85 / pens_across / 3
    assert shapely.get_num_coordinates(area) < 20


@pytest.mark.parametrize(("radius", "pens_across"), few([(40, 1800), (0.02, 400)], 0.02))
def test_a_circle_is_true_on_large_paper_and_from_a_speck_on_its_page(radius, pens_across):
    area = look(f'<circle cx="50" cy="50" r="{radius}"/>', pens_across).area
    edge = shapely.get_coordinates(area.boundary.segmentize(radius / 200))
    assert np.abs(np.hypot(*(edge - 50).T) - radius).max() < 2 * radius / pens_across / 3


@pytest.mark.parametrize(
    ("body", "areas"),
    [
        (
            '<path d="M10 50H90" stroke="red" stroke-width="10" pathLength="4" '
            'stroke-dasharray="1 2"/>',
            {"#ff0000": 400},
        ),
        (
            '<path d="M1 5H9" transform="scale(10 4)" stroke="red" stroke-width="0.2in" '
            'vector-effect="non-scaling-stroke"/>',
            {"#ff0000": 80 * 5.08},
        ),
        (
            '<rect width="30" height="10" fill="cyan"/>'
            '<rect x="20" width="30" height="10" fill="yellow" style="mix-blend-mode:multiply"/>',
            {"#00ffff": 200, "#00ff00": 100, "#ffff00": 200},
        ),
        (
            '<rect width="30" height="10" fill="red"/>'
            '<rect x="20" width="30" height="10" fill="blue" opacity="0.6"/>',
            {"#ff0000": 200, "#660099": 100, "#6666ff": 200},
        ),
        (
            '<g fill="none" stroke-width="0.2"><rect width="30" height="10" stroke="red"/>'
            '<rect x="50" width="10" height="10" stroke="blue"/></g>',
            {"#ff0000": 300, "#0000ff": 100},
        ),
        (
            '<symbol id="s" viewBox="0 0 1 1"><rect width="1" height="1" style="fill:var(--a)"/>'
            '</symbol><use href="#s" width="20" height="20" style="--a:rebeccapurple"/>',
            {"#663399": 400},
        ),
        (
            "<style>@media screen{rect:not(.a){width:20px;transform:scale(2);fill:currentColor}}"
            '</style><rect width="5" height="10" color="red" shape-rendering="crispEdges"/>',
            {"#ff0000": 800},
        ),
        ('<rect width="40" height="40" style="clip-path:inset(10px)"/>', {"#000000": 400}),
    ],
    ids=["pathLength", "unscaled", "blend", "see-through", "outlines", "copy", "css", "css clip"],
)
def test_each_colour_has_the_area_that_a_browser_gives_it(body, areas):
    found = {color: area.area for color, area in look(body, in_colors=True).colors.items()}
    assert found == pytest.approx(areas, rel=5e-3)


def test_an_open_line_among_outlines_shows_as_bare_paper():
    body = '<path d="M0 0H90V90H0Z M20 45H70" fill="none" stroke="red" stroke-width="0.1"/>'
    assert 90**2 - look(body).area.area == pytest.approx(50 * 0.45, rel=0.02)


def test_a_gradient_is_one_shape_in_one_ink_and_bands_in_colours():
    body = '<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/>'
    body += '</linearGradient><rect width="90" height="20" fill="url(#g)"/>'
    assert len(look(body).colors) == 1
    bands = sorted(look(body, in_colors=True).colors.items(), key=lambda x: x[1].centroid.x)
    assert sum(area.area for _, area in bands) == pytest.approx(1800, rel=0.01)
    assert int(bands[0][0][1:3], 16) > 200 < int(bands[-1][0][5:], 16)


def test_text_in_a_font_that_no_computer_has_is_drawn_in_the_built_in_one():
    body = '<text y="80" font-size="100" font-weight="bold" font-family="No Such Font">'
    body += "<title>A letter</title>H</text>"
    (outline,) = drawn({"text": {"lines": "H", "font": "sans"}})[0]
    letter, area = shapely.Polygon(outline), look(body).area
    assert area.area / area.envelope.area == pytest.approx(
        letter.area / letter.envelope.area, rel=0.01
    )


def test_no_other_file_is_read(here):
    Image.new("RGB", (9, 9), "red").save("secret.png")
    image = f'<image href="{here / "secret.png"}" width="20" height="20"/>'
    image += f'<filter id="f"><feImage href="{here / "secret.png"}"/></filter>'
    image += '<rect width="9" height="9" filter="url(#f)"/>'
    inner = base64.b64encode(svg(image).encode()).decode()
    nested = f'<image href="data:image/svg+xml;base64,{inner}" width="99" height="99"/>'
    assert list(look(DISC + image + nested, in_colors=True).colors) == ["#000000"]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (
            '<pattern id="p" width="1e7" height="1e7" patternUnits="userSpaceOnUse"><rect '
            'width="9" height="9"/></pattern><rect width="99" height="99" fill="url(#p)"/>',
            "senseless size",
        ),
        ('<text y="50">\U0010fffd</text>', "no font"),
        ('<image href="logo.png" width="9" height="9"/>', "embed it"),
        ('<rect width="100" height="100" fill="white"/>', "shows no shape"),
    ],
)
def test_what_cannot_be_painted_is_refused(run, body, words):
    run("curve", "--fill", saved(body)).refused(words)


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


@pytest.mark.parametrize(
    ("mark", "as_png"), few(product(MARKS, [False, True]), ("engrave", False), ("stipple", True))
)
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


@pytest.mark.parametrize("mark", few(MARKS))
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


@pytest.mark.parametrize(
    ("background", "format"),
    few(product(["white", "#204020", "#f0e0c0"], ["PNG", "JPEG"]), ("#204020", "JPEG")),
)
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
        (DISC.replace("/>", ' fill="oklch(0.452 0.313 264.05)"/>'), "#0000ff"),
    ],
    ids=["wide gamut", "oklch"],
)
def test_a_designers_paint_keeps_its_colour(body, color):
    assert {x: area.area for x, area in look(body).colors.items()} == {
        color: pytest.approx(900 * np.pi, rel=1e-3)
    }


def test_a_faded_group_keeps_its_cut_out():
    body = f'<g opacity="0.4">{DISC}<circle cx="50" cy="50" r="10" fill="white"/></g>'
    assert look(body).area.area == pytest.approx(800 * np.pi, rel=1e-3)


FACE = (
    '<circle cx="50" cy="50" r="50" fill="#fc4"/><circle cx="32" cy="38" r="10" fill="#640"/>'
    '<circle cx="68" cy="38" r="10" fill="#640"/><path d="M25 62H75Q50 100 25 62Z" fill="#640"/>'
)
GLOSS = '<radialGradient id="g"><stop stop-color="#fe6"/><stop offset="1" stop-color="#e70"/>'
GLOSSY_FACE = GLOSS + "</radialGradient>" + FACE.replace("#fc4", "url(#g)")


@pytest.mark.parametrize(
    ("mark", "logo"),
    few(
        product(MARKS, ["logo.svg", "flat.png", "glossy.png"]),
        ("curve", "logo.svg"),
        ("stipple", "glossy.png"),
    ),
)
def test_a_face_shows_in_one_pen(here, mark, logo):
    if logo == "logo.svg":
        saved(FACE)
    else:
        rendered(svg(GLOSSY_FACE if logo == "glossy.png" else FACE), 400, None).save(logo)
    plot = plotkit.render({"page": square(100), "layers": [{mark: {"fill": logo}}]})
    (strokes,) = svg_layers(plot.save("a.svg")[0])
    ink = shapely.multipoints(
        shapely.get_coordinates(shapely.MultiLineString(strokes).segmentize(0.1))
    )
    eye, cheek = (len((ink & shapely.Point(x).buffer(9)).geoms) for x in ((32, 38), (50, 14)))
    assert eye > 1.5 * cheek > 0


def test_a_lone_spot_of_another_colour_shows_in_one_pen(here):
    logo = saved('<rect width="100" height="60" fill="gold"/><circle cx="50" cy="30" r="3"/>')
    (strokes,) = drawn({"curve": {"fill": logo}}, page=square(100))
    assert min(np.ptp(stroke, axis=0).max() for stroke in strokes) == pytest.approx(5.5, abs=0.3)


def test_added_pens_have_plain_names_and_keep_their_dots(here):
    logo = saved('<path d="M0 0H40V90H0Z" fill="#f2a11d"/><path d="M50 0H90V90H50Z" fill="#ddd"/>')
    layer = {"name": "a", "stipple": {"fill": {"file": logo, "colors": True}, "points": 200}}
    added = plotkit.render({"page": square(60), "layers": [layer]}).save("a.svg")[0]
    assert labels(added) == ["1 a light grey", "2 a orange"]
    pens = {"f2a11d": "#f2a11d", "dddddd": "#dddddd"}
    by_code = plotkit.render({"page": square(60), "pens": pens, "layers": [layer]}).save("b.svg")[0]
    assert np.array_equal(svg_layers(added), svg_layers(by_code))


@pytest.mark.parametrize(("side", "quality"), few([(200, 60), (400, 75), (800, 30)]))
def test_a_jpegs_ripples_are_no_colour(side, quality):
    body = '<circle cx="35" cy="35" r="30" fill="#d22"/><path d="M5 95H38L20 70Z" fill="#fb0"/>'
    body += '<rect x="45" y="45" width="50" height="45" fill="#15a"/>'
    rendered(svg(body), side).convert("RGB").save(content := io.BytesIO(), "JPEG", quality=quality)
    assert len(read_silhouette(content.getvalue(), "a").colors) == 3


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
