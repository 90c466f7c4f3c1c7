import json
import subprocess
import sys

import numpy as np
import pytest
import vpype
from helpers import extent, groups, labels, length, svg_layers
from matplotlib.figure import Figure

from plotkit import InputError
from plotkit.formats.svg.reader import read_svg

NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
PAGE = 'width="100mm" height="80mm" viewBox="0 0 100 80"'
LINE = '<path d="M10,10 L20,10"/>'


def svg(body, root=PAGE, head=""):
    return f'{head}<svg {NAMESPACES} {root} stroke="black" fill="none">{body}</svg>'


def read(*args, **keys):
    return read_svg(svg(*args, **keys).encode(), "in.svg")


def layer(label, body, more=""):
    return f'<g inkscape:groupmode="layer" inkscape:label="{label}" {more}>{body}</g>'


@pytest.mark.parametrize(
    ("body", "ink", "box"),
    [
        ('<path d="M10 10h10v10H10z"/>', 40, (10, 10, 20, 20)),
        ('<path d="M1,1 4,1 4,5Z M1e1,1L12,1"/>', 14, (1, 1, 12, 5)),
        ('<path d="M1,1 4,1 4,5z l0,2"/>', 14, (1, 1, 4, 5)),
        ('<path d="M10,20a10,10 0 0120,0"/>', 10 * np.pi, (10, 10, 30, 20)),
        ('<path d="M0,0 Q10,20 20,0"/>', 29.579, (0, 0, 20, 10)),
        ('<path d="M0,0 C0,10 10,10 10,0"/>', 20, (0, 0, 10, 7.5)),
        ('<circle cx="50%" cy="40" r="10"/>', 20 * np.pi, (40, 30, 60, 50)),
        ('<ellipse cx="9" cy="9" rx="4" ry="2"/>', 19.377, (5, 7, 13, 11)),
        ('<rect x="5" y="5" width="10" height="10" rx="2"/>', 24 + 4 * np.pi, (5, 5, 15, 15)),
        ('<polygon points="0,0 3,0 3,4"/>', 12, (0, 0, 3, 4)),
        (
            f'<g transform="translate(50)"><g transform="rotate(90) scale(2)">{LINE}</g></g>',
            20,
            (30, 20, 30, 40),
        ),
        (
            '<defs><path id="a" d="M0,0H5"/></defs><use xlink:href="#a" x="3" y="4"/>',
            5,
            (3, 4, 8, 4),
        ),
        (
            '<symbol id="s" viewBox="0 0 1 1"><path d="M0,0H1"/></symbol>'
            '<use href="#s" width="9" height="9"/>',
            9,
            (0, 0, 9, 0),
        ),
        (
            f'<svg x="10" width="50" height="50" viewBox="0 0 25 25">{LINE}</svg>',
            20,
            (30, 20, 50, 20),
        ),
        (
            f'<clipPath id="c"><rect width="14" height="50"/></clipPath>'
            f'<g clip-path="url(#c)">{LINE}</g>',
            4,
            (10, 10, 14, 10),
        ),
    ],
)
def test_shapes_have_their_closed_form_size(body, ink, box):
    (found,) = read(body).layers
    assert length(found.strokes) == pytest.approx(ink, rel=2e-3)
    assert extent(list(found.strokes)) == pytest.approx(box, abs=0.01)


@pytest.mark.parametrize(
    ("root", "size", "ink"),
    [
        ('width="4in" height="2in" viewBox="0 0 40 20"', (101.6, 50.8), 25.4),
        ('width="72pt" height="72pt" viewBox="0 0 72 72"', (25.4, 25.4), 254 / 72),
        ('width="96" height="192px"', (25.4, 50.8), 254 / 96),
        ('viewBox="0 0 96 192"', (25.4, 50.8), 254 / 96),
        ('width="100%" height="100%" viewBox="5 5 96 96"', (25.4, 25.4), 254 / 96),
        ('width="10cm" viewBox="0 0 50 25"', (100, 50), 20),
    ],
)
def test_any_units(root, size, ink):
    drawing = read(LINE, root)
    assert drawing.size == pytest.approx(size)
    assert length(drawing.layers[0].strokes) == pytest.approx(ink)


def test_css_and_several_colours_in_one_group():
    css = "<style>.a{stroke:red;stroke-width:2} g > #b{stroke:#00F !important}</style>"
    body = '<path class="a" stroke="green" d="M0,0H5"/><path id="b" style="stroke:red" d="M0,1H5"/>'
    drawing = read(css + layer("!1+H30 art", body, 'transform="scale(0.5)"'))
    assert [(x.pen.color, x.pen.width) for x in drawing.layers] == [
        ("#ff0000", 1),
        ("#0000ff", 0.5),
    ]
    assert [x.label for x in drawing.layers] == ["!1+H30 art", "1+H30 art blue"]


def test_what_is_no_ink_is_left_out_and_reported():
    drawing = read(
        '<rect width="100%" height="100%" fill="ivory" stroke="none"/><text>Hi</text><image/>'
        + layer("2 sketch", LINE, 'style="display:none"')
        + LINE
    )
    assert [length(x.strokes) for x in drawing.layers] == pytest.approx([10])
    assert all(
        word in " ".join(drawing.warnings) for word in ("text", "image", "hidden", "background")
    )


def test_layers_inside_a_wrapper_are_found():
    assert [x.label for x in read(f"<g>{layer('a', LINE)}{layer('b', LINE)}</g>").layers] == [
        "a",
        "b",
    ]


def test_a_doctype_and_its_own_entities_are_fine_but_external_ones_are_not_read(here):
    (here / "secret.xml").write_text(LINE)
    head = f'<!DOCTYPE svg [<!ENTITY d "M0,0H7"><!ENTITY x SYSTEM "{here.as_uri()}/secret.xml">]>'
    assert length(read('<path d="&d;"/>', head=head).layers[0].strokes) == pytest.approx(7)
    with pytest.raises(InputError, match="entity"):
        read("&x;", head=head)


@pytest.mark.parametrize(
    "body",
    [
        "<g>",
        "",
        '<path d="M0,0 L1e999,3"/>',
        '<path d="c1"/>',
        layer("%notes", LINE),
        '<circle r="big"/>',
        '<g id="a"><use href="#a"/></g>',
        f'<g id="g0">{LINE}</g>'
        + "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 10 + "</g>" for n in range(9)),
    ],
)
def test_a_senseless_file_is_refused(body):
    with pytest.raises(InputError, match=r"in\.svg"):
        read(body)


def test_optimize_keeps_page_position_labels_pens_and_dots(run, here):
    dots = (
        '<path d="M5,5 L5,5"/><path d="M6,5z"/><path d="M7,5v0"/><path d="m8,5 h0"/>'
        '<line x1="9" y1="5" x2="9" y2="5"/><circle cx="10" cy="5" r="0"/><polyline points="11,5"/>'
    )
    hatch = "".join(f'<path d="M20,{y} H90"/>' for y in (70, 20, 60, 30, 50, 40))
    names = ["0.3mm black", "!1+S20 red", "1 blue", "% notes"]
    bodies = [dots, hatch, LINE, LINE]
    styles = ['stroke-width="0.3"', 'stroke="red" stroke-width="0.5"', 'stroke="blue"', ""]
    (here / "in.svg").write_text(svg("".join(map(layer, names, bodies, styles))))
    result = run("optimize", "in.svg", "-o", "out.svg")
    assert "have the number 1" in result.err
    assert labels("out.svg") == names
    pens = [(g.get("stroke"), g.get("stroke-width")) for g in groups("out.svg")]
    assert pens[:3] == [("#000000", "0.3"), ("#ff0000", "0.5"), ("#0000ff", "1")]
    taps, lines, *_ = svg_layers("out.svg")
    assert sorted(np.mean(taps, axis=1).round(3).tolist()) == [[x, 5] for x in range(5, 12)]
    assert (extent(lines), length(lines)) == ((20, 20, 90, 70), 420)
    page = vpype.read_multilayer_svg("out.svg", 1).page_size
    assert page == pytest.approx(vpype.read_multilayer_svg("in.svg", 1).page_size)
    before, after = (json.loads(run("stats", name, "--json").out) for name in ("in.svg", "out.svg"))
    assert [x["name"] for x in after["layers"]] == names[:3]
    assert after["pen_up_mm"] < before["pen_up_mm"] - 300


def test_a_file_that_vpype_wrote(run, here):
    document = vpype.Document(
        vpype.LineCollection([vpype.circle(96, 96, 48, 1)]), page_size=(192, 192)
    )
    with (here / "in.svg").open("w") as file:
        vpype.write_svg(file, document)
    assert run("optimize", "in.svg").code == 0
    assert extent(svg_layers("in-optimized.svg")[0]) == pytest.approx(
        (12.7, 12.7, 38.1, 38.1), abs=0.02
    )


@pytest.mark.parametrize(
    ("paint", "color"),
    [
        ("rgb(0 0 255)", "#0000ff"),
        ("rgb(127.6, 20.2, 200.9)", "#8014c9"),
        ("#FF8800 icc-color(x, 1)", "#ff8800"),
        ("hsl(120, 100%, 50%)", "#00ff00"),
        ("url(#gradient) red", "#ff0000"),
        ("var(--ink)", "#000000"),
    ],
)
def test_colours(paint, color):
    drawing = read(f'<g stroke="{paint}">{LINE}</g>')
    assert drawing.layers[0].pen.color == color
    assert bool(drawing.warnings) == paint.startswith("var")


def test_white_fills_are_ink_on_a_dark_background():
    dot = '<circle cx="9" cy="9" r="1" fill="white" stroke="none"/>'
    drawing = read('<rect width="100" height="80" fill="black" stroke="none"/>' + dot)
    assert (drawing.paper, [x.pen.color for x in drawing.layers]) == ("#000000", ["#ffffff"])


def test_hundreds_of_plain_groups_are_objects_and_near_widths_are_one_pen():
    body = "".join(
        f'<g stroke-width="{0.3 + n / 1e6}"><path d="M{n / 9},1v5"/></g>' for n in range(300)
    )
    assert [len(x.strokes) for x in read(body).layers] == [300]


def test_rarer_styles():
    turned = '<path d="M10,10H20" transform="rotate(90)" transform-origin="50 40"/>'
    assert extent(list(read(turned).layers[0].strokes)) == pytest.approx((80, 0, 80, 10), abs=1e-6)
    thin = '<path d="M0,0H1" transform="scale(40)" vector-effect="non-scaling-stroke"/>'
    assert read(thin).layers[0].pen.width == pytest.approx(25.4 / 96, abs=1e-4)
    css = "<style>@media screen{path{stroke:red}} @media print{path{stroke:blue}}</style>"
    assert read(css + LINE).layers[0].pen.color == "#ff0000"
    assert "markers" in read(f'<g marker-end="url(#arrow)">{LINE}</g>').warnings[0]


def test_split_files_hold_every_width_of_a_colour_and_gcode_keeps_pauses(run, here):
    body = layer("1 a", LINE) + layer("!2 b", LINE) + layer("3 c", LINE, 'stroke-width="2"')
    (here / "in.svg").write_text(svg(body))
    run("optimize", "in.svg", "-o", "out.svg", "--split")
    assert sorted(map(labels, here.glob("out-*.svg"))) == [["1 a", "!2 b"], ["3 c"]]
    run("optimize", "in.svg", "-o", "out.gcode")
    assert (here / "out.gcode").read_text().count("M0") == 2


def test_a_file_that_matplotlib_wrote(run, here):
    figure = Figure(figsize=(4, 2))
    axes = figure.add_axes((0.25, 0.25, 0.5, 0.5), xlim=(0, 1), ylim=(0, 1), title="Hi")
    axes.plot([-5, 5], [0.5, 0.5], color="red", linewidth=2)
    figure.savefig("in.svg")
    assert "backgrounds" in run("optimize", "in.svg", "-o", "out.svg").err
    pens = [group.get("stroke") for group in groups("out.svg")]
    assert set(pens) == {"#000000", "#ff0000"}
    assert extent(svg_layers("out.svg")[pens.index("#ff0000")]) == (25.4, 25.4, 76.2, 25.4)


def test_entities_that_expand_without_bound_are_refused():
    entities = "".join('<!ENTITY e{} "{}">'.format(k + 1, f"&e{k};" * 10) for k in range(7))
    text = f'<!DOCTYPE svg [<!ENTITY e0 "0123456789">{entities}]><svg><desc>&e7;</desc></svg>'
    with pytest.raises(InputError, match="amplification"):
        read_svg(text.encode(), "in.svg")


def test_reading_and_writing_strokes_loads_nothing_heavy():
    program = """
import sys
from plotkit.formats.svg.reader import read_svg
from plotkit.formats.svg.writer import write_svg
write_svg(read_svg(b'<svg><path d="M0 0Q5 9 9 0" stroke="red"/><circle r="4"/></svg>', "a"), None)
print(*sys.modules)
"""
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    heavy = {"PIL", "scipy", "numba", "vpype", "resvg_py", "plotkit.formats.svg.logo"}
    assert not heavy & set(run.stdout.split())
