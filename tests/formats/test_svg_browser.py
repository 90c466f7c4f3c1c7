"""The reader gives the geometry that a browser draws, or a warning that names the cause."""

import time

import numpy as np
import pytest

from plotkit import InputError
from plotkit.formats.svg.artwork import collect_strokes, read_artwork
from plotkit.formats.svg.document import LABEL
from plotkit.formats.svg.logo.region import read_region
from plotkit.geometry.strokes import find_bounds

NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
PAGE = 'width="100mm" height="80mm" viewBox="0 0 100 80"'
PI = np.pi


def svg(body, root=PAGE, paint='stroke="black" fill="none"'):
    return f"<svg {NAMESPACES} {root} {paint}>{body}</svg>"


def read(*args, dpi=None, **keys):
    return read_artwork(svg(*args, **keys).encode(), "in.svg", dpi=dpi)


def strokes(artwork):
    return collect_strokes([shape for shape, _ in artwork.inked], "in.svg")


def ink(artwork):
    return strokes(artwork).steps.sum()


def line(more=""):
    return f'<path d="M0,40H100" {more}/>'


def rect(more=""):
    return f'<rect x="10" y="10" width="20" height="10" {more}/>'


def styled(css):
    return rect(f'style="{css}"')


def filled(color, x, y, width, height, more=""):
    place = f'x="{x}" y="{y}" width="{width}" height="{height}"'
    return f'<rect {place} fill="{color}" stroke="none" {more}/>'


def band(x, width, more=""):
    return f'<rect x="{x}" width="{width}" height="80" {more}/>'


def clip(body, more="", name="c"):
    return f'<clipPath id="{name}" {more}>{body}</clipPath>'


def layer(label, body="", more=""):
    return f'<g inkscape:groupmode="layer" inkscape:label="{label}" {more}>{body}</g>'


CLIP, OTHER_CLIP = 'clip-path="url(#c)"', 'clip-path="url(#d)"'
CLIPPED = line(CLIP)
FRAMED = '<path d="M10,10H90V70H10Z M30,30H70V50H30Z"/>'
ABOUT_ITSELF = "transform-box:fill-box;transform-origin:center;"

PATHS = [
    ('<path d="M10,10H20"/><path d="M70,70"/>', 10, (10, 10, 20, 10)),
    ('<path d="M1,1L4,1L4,5 L 1 5 0 5zz"/>', 11 + 17**0.5, (0, 1, 4, 5)),
    ('<path d="m1,1 3,0 0,4z m0,9 l.5.5-.5.5"/>', 12 + 2**0.5, (1, 1, 4, 11)),
    ('<path d="M0,0 Q5,0 10,0 S10,10 10,10"/>', 20, (0, 0, 10, 10)),
    ('<path d="M0,0 C1,0 2,0 10,0 T10,10"/>', 20, (0, 0, 10, 10)),
    ('<path d="M0,10 q10,20 20,0 t20,0"/>', 2 * 29.579, (0, 0, 40, 20)),
    ('<path d="M0,10 c0,10 10,10 10,0 s10,-10 10,0"/>', 40, (0, 2.5, 20, 17.5)),
    ('<path d="M10,20 A-1,1 0 0 0 30,20"/>', 10 * PI, (10, 20, 30, 30)),
    ('<path d="M20,10 a10,10 45 11-10,10"/>', 15 * PI, (10, 10, 30, 30)),
    ('<path d="M20,10 a20,10 90 0 1 0,40"/>', 48.442, (20, 10, 30, 50)),
    ('<path d="M0,0 A0,5 0 0 0 3,4"/>', 5, (0, 0, 3, 4)),
]
SIZES = [
    ('<style>circle{r:30px;cx:50%}</style><circle cy="40"/>', 60 * PI, (20, 10, 80, 70)),
    ("<path style=\"d:path('M1,1H9')\"/>", 8, (1, 1, 9, 1)),
    (styled("x:calc(50% - 2 * 5px);width:min(1em, 30px)"), 52, (40, 10, 56, 20)),
    (rect('rx="auto"'), 60, (10, 10, 30, 20)),
    (rect('ry="50"'), 48.442, (10, 10, 30, 20)),
    ('<ellipse cx="9" cy="9" ry="4"/>', 8 * PI, (5, 5, 13, 13)),
    ('<g font-size="5"><line font-size="200%" x1="1rem" x2="2em"/></g>', 4, (16, 0, 20, 0)),
    ('<line style="font:bold 3px/2 serif" x2="2em"/>', 6, (0, 0, 6, 0)),
    ('<line x2="12.7Q"/>', 12, (0, 0, 12, 0)),
    ('<svg overflow="auto"><line x2="2.54vw"/></svg>', 9.6, (0, 0, 9.6, 0)),
    (f'<g style="--a:var(--b);--b:5px">{styled("width:var(--a)")}</g>', 30, (10, 10, 15, 20)),
    (styled("width:var(--none, var(--nor, 1px))"), 22, (10, 10, 11, 20)),
]
TRANSFORMS = [
    (styled(ABOUT_ITSELF + "transform:rotate(.25turn)"), 60, (15, 5, 25, 25)),
    (f'<g style="{ABOUT_ITSELF}scale:2">{rect()}</g>', 120, (0, 5, 40, 25)),
    (styled("transform:translate3d(20px,25%,7px)"), 60, (30, 30, 50, 40)),
    (styled("transform:rotateY(60deg)"), 40, (5, 10, 15, 20)),
    (styled("scale:2 1;rotate:90deg;translate:50px"), 100, (30, 20, 40, 60)),
    (rect('transform="scale(2)" style="transform:none"'), 60, (10, 10, 30, 20)),
    (rect('transform="skewX(45)"'), 40 + 20 * 2**0.5, (20, 10, 50, 20)),
]
STRUCTURE = [
    (f'<svg x="20" width="30">{line()}</svg>', 30, (20, 40, 50, 40)),
    (f'<svg x="20" width="30" overflow="visible">{line()}</svg>', 100, (20, 40, 120, 40)),
    (
        '<symbol id="s" viewBox="0 0 20 20" preserveAspectRatio="xMaxYMin slice">'
        '<path d="M-40,5H60" stroke-width=".1"/></symbol>'
        '<use href="#s" x="40" width="20" height="40"/>',
        20,
        (40, 10, 60, 10),
    ),
    (f"<switch><desc/>{rect()}{line()}</switch>", 60, (10, 10, 30, 20)),
    (
        "<switch>"
        + line('requiredExtensions=""')
        + rect('systemLanguage="de, en-GB"')
        + "</switch>",
        60,
        (10, 10, 30, 20),
    ),
    (
        '<style>defs rect{width:1px}</style><use href="#r"/><defs>' + rect('id="r"') + "</defs>",
        60,
        (10, 10, 30, 20),
    ),
]
CLIPS = [
    (clip(FRAMED) + CLIPPED, 80, (10, 40, 90, 40)),
    (f'<g clip-rule="evenodd">{clip(FRAMED)}</g>{CLIPPED}', 40, (10, 40, 90, 40)),
    (
        clip(band(0, 10) + f"<g>{band(20, 9)}</g>" + band(50, 9, 'display="none"')) + CLIPPED,
        10,
        (0, 40, 10, 40),
    ),
    (clip(band(0, 10), 'transform="translate(5) scale(2)"') + CLIPPED, 20, (5, 40, 25, 40)),
    (clip(band(0, 30), OTHER_CLIP) + clip(band(20, 30), name="d") + CLIPPED, 10, (20, 40, 30, 40)),
    (clip(band(0, 30, OTHER_CLIP)) + clip(band(20, 30), name="d") + CLIPPED, 10, (20, 40, 30, 40)),
    (
        clip('<rect width=".5" height="1"/>', 'clipPathUnits="objectBoundingBox"') + rect(CLIP),
        30,
        (10, 10, 20, 20),
    ),
    (
        clip(band(0, 10)) + "<defs>" + line('id="a"') + f'</defs><use href="#a" x="5" {CLIP}/>',
        10,
        (5, 40, 15, 40),
    ),
    (
        clip('<rect x="30" width="9" height="20"/>') + '<path d="M0,5H30"/>' + line(CLIP),
        30,
        (0, 5, 30, 5),
    ),
    (line('style="clip-path:circle(20px at 50px 40px) view-box"'), 40, (30, 40, 70, 40)),
    (line('style="clip-path:inset(0 10% 0 30px) view-box"'), 60, (30, 40, 90, 40)),
    (styled("clip-path:polygon(0 0, 50% 0, 50% 100%, 0 100%) fill-box"), 30, (10, 10, 20, 20)),
]


@pytest.mark.parametrize(("body", "length", "box"), PATHS + SIZES + TRANSFORMS + STRUCTURE + CLIPS)
def test_geometry_has_its_closed_form_and_no_warning(body, length, box):
    artwork = read(body)
    assert ink(artwork) == pytest.approx(length, rel=2e-3)
    assert find_bounds(strokes(artwork).points) == pytest.approx(box, abs=0.01)
    assert artwork.notes == []


def test_a_line_that_touches_a_clip_from_outside_leaves_no_dot():
    assert len(strokes(read(clip(band(100, 5)) + CLIPPED))) == 0


@pytest.mark.parametrize(
    ("body", "length", "what"),
    [
        ('<polyline points="0,0 7,0 NaN,NaN 9,9"/>', 7, "<polyline>"),
        ('<polygon points="0,0 3,0 3,4 5"/>', 12, "<polygon>"),
        ('<path d="M0,0 L7,0 L9 L9,9"/>', 7, "<path>"),
        ('<path d="M0,0 L7,0 L"/>', 7, "<path>"),
        ('<path d="M0,0 H7 L1e999,3"/>', 7, "<path>"),
        ('<path d="M0,0 H7 H1e20 M0,1 H2"/>', 7, "<path>"),
        ('<path d="M0,0 H7 A5,5 0 2 0 9,9"/>', 7, "<path>"),
        ('<path d="L5,5"/>', 0, "<path>"),
        ('<circle r="big"/>', 0, "r"),
        ('<circle r="-5"/>', 0, "r"),
        (rect('rx="-5"'), 60, "rx"),
        (rect('transform="scale(2) turn(3)"'), 60, "transform"),
        (rect('transform="scale(2)" style="transform:translate(1,1)"'), 120, "transform"),
        (styled("scale:1e99"), 60, "transform"),
        (rect('stroke-width="thick"'), 60, "stroke-width"),
        (styled("--a:var(--a);stroke:var(--a)"), 60, "var() in stroke"),
        (styled("transform:perspective(9px) rotateY(360deg) rotateX(1deg)"), 60, "perspective"),
        (rect('clip-path="url(#missing)"'), 60, "clip-path"),
        (rect('mask="url(#missing)"'), 60, "mask"),
        (f'<g id="a"><use href="#a"/>{rect()}</g>', 60, "<use>"),
        ('<use id="a" href="#b"/><use id="b" href="#a"/>', 0, "<use>"),
        (clip(band(0, 10), CLIP) + CLIPPED, 10, "<clipPath>"),
    ],
)
def test_one_bad_value_is_named_with_its_line_and_the_rest_is_drawn(body, length, what):
    artwork = read_artwork(("\n" + svg(f"{line()}\n{body}")).encode(), "in.svg")
    assert ink(artwork) == pytest.approx(100 + length, rel=1e-3)
    assert f"({what} on line 3)" in " ".join(artwork.notes)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (styled("filter:blur(2px)"), "filters"),
        (line('style="marker:url(#m)"'), "markers"),
        (rect('stroke-dasharray="1 2"'), "dashed"),
        (rect('opacity=".5"'), "opacity"),
        (rect('fill="red"'), "without the fill"),
        ('<pattern id="p"/>' + rect('fill="url(#p)"'), "patterns"),
        ('<linearGradient id="p"/>' + rect('stroke="url(#p) red"'), "gradients"),
        ("<style>@import url(a.css);</style>", "@import"),
        ("<style>@media (min-width:5px){rect{stroke:red}}</style>", "@media"),
        ("<style>@layer a{rect{stroke:red}}</style>", "@layer"),
        ("<style>g{rect{stroke:red}}</style>", "nested rule"),
        ('<g><set attributeName="x" to="1"/></g>', "animation"),
        ("<script/>", "scripts"),
        (clip(band(0, 9)) + line(CLIP + ' stroke-width="9"'), "1 mm wide"),
        (styled("offset-path:ray(9deg)"), "offset-path"),
        ('<line x2="3ch"/>', "font"),
        (rect('systemLanguage="ru"'), "languages"),
        (rect('stroke-width="0"'), "width 0"),
        ('<path d="M5,5z"/>', "as dots"),
        ('<circle r="0" stroke-linecap="round"/>', "as dots"),
        ('<path xmlns="" d="M0,0H1"/>', "namespace"),
    ],
)
def test_what_is_not_applied_is_named(body, words):
    (note,) = read(body).notes
    assert words in note


@pytest.mark.parametrize(
    ("more", "spans"),
    [
        ('stroke-dasharray="30 10"', [(0, 30), (40, 70), (80, 100)]),
        ('stroke-dasharray="30" stroke-dashoffset="20"', [(0, 10), (40, 70)]),
        ('stroke-dasharray="1,2" pathLength="4"', [(0, 25), (75, 100)]),
        ('stroke-dasharray="60 20" transform="scale(.5 1)"', [(0, 30), (40, 50)]),
        ('stroke-dasharray="0 40" stroke-linecap="round"', [(0, 0), (40, 40), (80, 80)]),
        ('stroke-dasharray="1 0"', [(0, 100)]),
    ],
)
def test_dashes_lie_where_a_browser_has_them(more, spans):
    dashes = strokes(read(line(more)))
    assert np.c_[dashes.starts[:, 0], dashes.ends[:, 0]] == pytest.approx(np.array(spans))


@pytest.mark.parametrize(
    ("stencil", "more", "length"),
    [
        (
            '<mask id="c" maskUnits="userSpaceOnUse" stroke="none">'
            + band(10, 60, 'fill="white"')
            + band(20, 10, 'fill="black"')
            + "</mask>",
            'mask="url(#c)" transform="translate(9)"',
            50,
        ),
        # The stem of Source Sans Bold's I is 0.147 em wide.
        (
            clip(
                '<text y="70" font-size="100" font-family="sans-serif" font-weight="bold">I</text>'
            ),
            CLIP,
            14.7,
        ),
    ],
)
def test_masks_and_clips_that_hold_text_cut_lines(stencil, more, length):
    artwork = read(stencil + f'<path d="M0,40H80" {more}/>')
    assert (ink(artwork), artwork.notes) == (pytest.approx(length, abs=0.1), [])


@pytest.mark.parametrize(
    ("root", "inside", "size"),
    [
        (
            'x="0px" width="300px" height="144px" viewBox="0 0 300 144"',
            "<!-- Generator: Adobe Illustrator 16.0.0, SVG Export Plug-In -->",
            (105.83, 50.8),
        ),
        ('id="Layer_1" data-name="Layer 1" viewBox="0 0 144 144"', "", (50.8, 50.8)),
        ('viewBox="0 0 595.28 841.89"', "", (210, 297)),
        ('viewBox="0 0 792 612"', "", (279.4, 215.9)),
    ],
)
def test_illustrators_pixels_are_points(root, inside, size):
    artwork = read(inside + '<path d="M0,0H72"/>', root)
    assert (*artwork.size, ink(artwork)) == pytest.approx((*size, 25.4), abs=0.01)
    assert artwork.notes == []


def test_a_dot_that_a_browser_shows_needs_no_warning():
    artwork = read('<path d="M5,5h0" stroke-linecap="round"/>')
    assert (len(strokes(artwork)), artwork.notes) == (1, [])


def test_a_stroke_of_no_width_is_no_ink():
    assert read(rect('stroke-width="0"') + line('stroke-width="0" fill="red"')).inked == []


def test_a_path_with_no_paint_is_ink_and_stays_open():
    artwork = read('<path d="M0,0H3V4"/>', paint="")
    assert ink(artwork) == pytest.approx(7)
    assert "no stroke" in artwork.notes[0]
    assert ink(read('<path d="M0,0H3V4" fill="red"/>', paint="")) == pytest.approx(12)


def test_a_paper_coloured_fill_is_a_hole_in_the_fill_beneath():
    artwork = read(filled("red", 20, 10, 60, 60) + filled("white", 40, 30, 20, 20))
    assert ink(artwork) == pytest.approx(320)
    assert {pen.color for _, pen in artwork.inked} == {"#ff0000"}


@pytest.mark.parametrize(
    ("body", "warns"),
    [
        (line() + filled("white", 30, 30, 40, 20), True),
        (line() + filled("red", 30, 30, 40, 20), True),
        (filled("white", 30, 30, 40, 20) + line(), False),
        (filled("red", 0, 0, 9, 9) + filled("blue", 9, 0, 9, 9), False),
    ],
)
def test_a_fill_over_a_line_gets_a_warning(body, warns):
    assert ("fills hide nothing" in " ".join(read(body).notes)) == warns


@pytest.mark.parametrize(
    ("data", "rule", "warns"),
    [
        ("M0,0H9V9H0Z M2,2H4V4H2Z", "nonzero", True),
        ("M0,0H9V9H0Z M2,2V4H4V2Z", "nonzero", False),
        ("M0,0H9V9H0Z M2,2H4V4H2Z", "evenodd", False),
        ("M0,0H9V9H0Z M5,5H14V14H5Z", "nonzero", True),
        ("M0,0H9V9H0Z M5,5H14V14H5Z", "evenodd", False),
    ],
)
def test_an_edge_inside_a_fill_gets_a_warning(data, rule, warns):
    artwork = read(f'<path d="{data}" fill-rule="{rule}"/>', paint='fill="red"')
    assert ("inner edges" in " ".join(artwork.notes)) == warns


def test_a_background_is_paper_only_if_it_is_whole_and_beneath():
    page = filled("black", 0, 0, 100, 80, CLIP)
    disc = clip('<circle cx="50" cy="40" r="30"/>') + page
    for body, paper, length in (
        (disc, "#ffffff", 60 * PI),
        (clip(band(0, 100)) + page + line('stroke="red"'), "#000000", 100),
        (line() + filled("black", 0, 0, 100, 80), "#ffffff", 460),
    ):
        artwork = read(body)
        assert (artwork.paper, ink(artwork)) == (paper, pytest.approx(length, rel=1e-3))
    assert read_region(svg(disc).encode(), "in.svg").nested.area == pytest.approx(
        900 * PI, rel=1e-3
    )


@pytest.mark.parametrize("css", ["background:#123 none repeat", "background-color:#123"])
def test_a_css_background_is_paper(css):
    assert read(line(), f'{PAGE} style="{css}"').paper == "#112233"
    assert read(f"<style>:root{{{css}}}</style>").paper == "#112233"


@pytest.mark.parametrize(
    ("root", "dpi", "assumed"),
    [
        ('width="360px" height="360px"', None, 96),
        ('viewBox="0 0 360 360"', 72, 72),
        ('width="360" height="360" inkscape:version="0.48.4 r9939"', None, 90),
        ('width="360" height="360" inkscape:version="0.91"', 96, 96),
        ('width="360" height="360" inkscape:version="0.92.2"', None, 96),
        ('width="360" height="360" inkscape:version="1.4"', None, 96),
    ],
)
def test_the_pixel_scales_page_lines_and_pens(root, dpi, assumed):
    artwork, pixel = read(line(), root, dpi=dpi), 25.4 / assumed
    assert not artwork.real_units
    assert (*artwork.size, ink(artwork)) == pytest.approx((360 * pixel, 360 * pixel, 100 * pixel))
    assert artwork.inked[0][1].width == pytest.approx(pixel, abs=1e-4)
    said = [f" {assumed} pixels to the inch." in note for note in artwork.notes]
    assert said == ([] if dpi else [True])


def test_real_units_need_no_pixel():
    artwork = read(line(), PAGE + ' inkscape:version="0.91"', dpi=72)
    assert (artwork.size, artwork.real_units, artwork.notes) == ((100, 80), True, [])


def test_old_inkscape_drew_in_its_own_pixels_on_a_page_in_mm():
    artwork = read('<path d="M0,0H90"/>', 'width="210mm" height="297mm" inkscape:version="0.48"')
    assert (artwork.size, ink(artwork)) == ((210, 297), pytest.approx(25.4))
    assert "90 pixels" in artwork.notes[0]


@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        ("Shift_JIS", "線"),
        ("GBK", "线条"),
        ("EUC-KR", "선"),
        ("windows-1252", "Größe"),
        ("UTF-16", "線"),
    ],
)
def test_the_declared_encoding(encoding, label):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + svg(layer(label, line()))
    assert read_artwork(text.encode(encoding), "in.svg").layers[0].get(LABEL) == label


def test_layers_are_the_outermost_that_a_driver_comes_to():
    artwork = read(
        layer("a", line() + layer("%note", layer("deeper", line())))
        + layer("gone", layer("inner"), 'display="none"')
        + f'<g opacity="0">{layer("clear", line())}</g>'
        + layer("unseen", line(), 'visibility="hidden"')
        + f"<svg><a><switch>{layer('wrapped', line())}</switch></a></svg>"
    )
    assert [group.get(LABEL) for group in artwork.layers] == ["a", "clear", "unseen", "wrapped"]
    found = [(s.layer.get(LABEL), s.layers_before, s.in_note) for s, _ in artwork.inked]
    assert found == [("a", 1, False), ("a", 1, True), ("wrapped", 4, False)]


def test_an_empty_file_is_called_empty():
    with pytest.raises(InputError, match="it is empty"):
        read_artwork(b"\n", "in.svg")


def test_too_many_chords_are_refused_before_they_are_made():
    start = time.process_time()
    with pytest.raises(InputError, match="25,000,000 points"):
        read('<path d="M0,0' + "c0,1e7 1,1e7 1,0" * 7000 + '"/>')
    assert time.process_time() - start < 5
