"""Drafts, their variations, and the layers that are added to them."""

import pytest
from drafts import drafted, header, points
from helpers import ROOT, few

from plotkit.preview import drafting
from plotkit.preview.editing.new_layers import NEW_LAYERS
from plotkit.preview.editing.text import Edit

SQUARE = '<svg xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm">{}</svg>'
FILES = {
    "cup.jpg": ("curve", (ROOT / "configs/coffee.jpg").read_bytes()),
    "logo.svg": ("svg", SQUARE.format('<path d="M1 1H8V8" stroke="red" fill="none"/>').encode()),
    "line.ifs": ("chaos", b"line { .5 0 0 .5 0 0 .5  .5 0 0 .5 1 1 .5 }"),
    "spark.flame": (
        "chaos",
        b'<flame size="9 9" scale="4"><xform weight="1" linear="1" coefs=".6 0 0 .6 0 0"/>'
        b'<xform weight="1" swirl="1" coefs=".5 .2 0 .5 .5 .3"/></flame>',
    ),
    "stick.svg": (
        "text",
        SQUARE.format(
            '<defs><font horiz-adv-x="6"><font-face units-per-em="10" ascent="8" descent="-2"/>'
            + "".join(f'<glyph unicode="{letter}" d="M0 0L4 7"/>' for letter in "Helo")
            + "</font></defs>"
        ).encode(),
    ),
}
PAPERS = {
    "white": "pens: {pale: ivory, dark: navy}",
    "black": "page: {color: black}\npens: {dark: navy, pale: ivory}",
}


def assert_arrives_visible(studio, paper, kind, file=None):
    pen = "dark" if paper == "white" else "pale"
    before = f"{PAPERS[paper]}\nlayers: [{{curve: 7, pen: {pen}}}]\n"
    text, name, *_ = studio.add_layer(before, kind, file, "")
    sheet = drafted(studio, text)
    added = sheet["recipe"]["layers"][1]
    assert (added["name"], sheet["warnings"]) == (name, [])
    assert added["pen"] == [pen]
    assert any(layer["owner"] == 1 and layer["pointCount"] for layer in sheet["layers"])
    return added


@pytest.mark.parametrize("paper", few(PAPERS, "white"))
@pytest.mark.parametrize("kind", NEW_LAYERS)
def test_a_new_layer_arrives_visible(studio, paper, kind):
    assert_arrives_visible(studio, paper, kind)


@pytest.mark.parametrize("paper", few(PAPERS, "black"))
@pytest.mark.parametrize("name", FILES)
def test_a_file_becomes_the_right_kind_of_layer(studio, paper, name):
    key, content = FILES[name]
    held = studio.add_file(name, content)
    assert name in str(assert_arrives_visible(studio, paper, held["kind"], held["name"])[key])


def test_a_sheet_of_too_many_points_is_refused(studio):
    sheet = drafted(studio, "layers: [chaos: {points: 3100000}]")
    assert "up to 3,000,000 points" in sheet["error"]


def test_a_remembered_layer_is_the_same_until_anything_it_depends_on_changes(studio, recipe):
    def ink(text):
        packed, _ = drafting.edit_and_draw(studio.make_source(text), [], mend=False)
        return header(packed)["warnings"], points(packed)

    system = recipe.with_name("a.ifs")
    system.write_text("a { .5 0 0 .5 0 0 .5  .5 0 0 .5 1 1 .5 }")
    text = "layers: [chaos: {ifs: a.ifs, points: 40}, curve: 15]\npens: {a: {width: 2}}\n"
    first = ink(text)
    assert first[0] and ink(text) == first
    for change in ("seed: 1", "page: {margin: 9}", "page: a5"):
        assert ink(text + change)[1] != first[1]
    system.write_text("a { .5 0 0 .5 0 0 .5  .5 0 0 .5 1 -1 .5 }")
    assert ink(text)[1] != first[1]


@pytest.mark.parametrize(
    "layer",
    [
        "curve: 5",
        "curve: {tone: noise, iterations: 8}",
        "chaos: {shape: fern, points: 200}",
        pytest.param("chaos: {shape: icon, points: 200}", marks=pytest.mark.exhaustive),
        pytest.param("chaos: {shape: flame, points: 200}", marks=pytest.mark.exhaustive),
        "text: Hello",
    ],
)
def test_a_variation_is_another_picture_that_its_edits_give_again(studio, layer):
    text = f"layers:\n- {layer}\n"
    own, _ = drafting.edit_and_draw(studio.make_source(text), [], mend=False)
    pictures = set()
    for number in range(3):
        varied = drafting.draw_variation(studio.make_source(text), number)
        edits = [Edit(**edit) for edit in header(varied)["edits"]]
        taken, _ = drafting.edit_and_draw(studio.make_source(text), edits, mend=True)
        assert points(taken) == points(varied)
        pictures.add(points(varied))
    assert len(pictures - {points(own)}) >= 2
