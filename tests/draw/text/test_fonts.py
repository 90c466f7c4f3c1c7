"""Outline fonts and SVG fonts, measured against fontTools and against fonts built here."""

import io
import json
import string
import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont, newTable
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from fontTools.ttLib.tables.TupleVariation import TupleVariation
from helpers import drawn, extent
from PIL import ImageFont
from stick_fonts import saved, stick_font

import plotkit
from plotkit.draw.text.lettering import typeset_area
from plotkit.draw.text.svg_fonts import SvgFont

BUILT_IN = {
    "sans": files("font_source_sans_pro") / "files/SourceSansPro-Bold.otf",
    "serif": files("font_source_serif_pro") / "files/SourceSerifPro-Bold.otf",
}
# Each glyph is some rectangles, and is 600 wide. Capitals are 500 tall.
BOXES = {
    "H": [(0, 0, 100, 500)],
    "A": [(0, 0, 200, 500)],
    "V": [(0, 0, 300, 500)],
    "+": [(0, 200, 500, 300), (200, 0, 300, 500)],
    "_": [(0, 0, 700, 100)],
    "א": [(0, 0, 100, 100)],
    "ב": [(0, 0, 100, 400)],
    " ": [],
}
SVG_FONT = """<svg xmlns="http://www.w3.org/2000/svg"><defs>
<font horiz-adv-x="600"><font-face units-per-em="1000" cap-height="123"/>
<missing-glyph d="M0 0 L250 250"/>
<glyph unicode=" " horiz-adv-x="250"/>
<glyph unicode="H" glyph-name="aitch" d="M0 0V500 M400 0V500 M0 250H400"/>
<glyph unicode="L" d="M0 500V0H300"/>
<glyph unicode="f" horiz-adv-x="300" d="M0 0V500"/>
<glyph unicode="ff" d="M0 0L100 500"/>
<glyph unicode="o" d="M0 150a150 150 0 0 0 300 0a150 150 0 0 0 -300 0"/>
<hkern u1="L" g2="aitch" k="100"/>
<hkern u1="U+0041-0048" u2="f,o" k="50"/>
</font></defs></svg>"""


def box_font(boxes=BOXES):
    names = {character: f"u{ord(character):04X}" for character in boxes}
    glyphs = {".notdef": TTGlyphPen(None).glyph()}
    for character, rectangles in boxes.items():
        pen = TTGlyphPen(None)
        for left, bottom, right, top in rectangles:
            pen.moveTo((left, bottom))
            for corner in (left, top), (right, top), (right, bottom):
                pen.lineTo(corner)
            pen.closePath()
        glyphs[names[character]] = pen.glyph()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(character): name for character, name in names.items()})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 0)))
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Boxes", "styleName": "Regular"})
    builder.setupPost()
    builder.addOpenTypeFeatures("feature kern { pos u0041 u0056 -150; } kern;")
    return builder


def area(text, font="boxes.ttf", content=None, **options):
    context = SimpleNamespace(read=lambda _: content or saved(box_font()), warn=pytest.fail)
    return typeset_area([text], font, context, **{"align": "left"} | options)


def pieces(shape):
    return sorted(part.bounds for part in shapely.get_parts(shape))


def recipe(font, text="H", **keys):
    return {"layers": [{"text": {"lines": text, "font": font, **keys}}]}


def svg_strokes(text):
    return SvgFont(SVG_FONT.encode(), "font.svg", 1e-4).draw_strokes(text)


@pytest.mark.parametrize("font", BUILT_IN)
def test_built_in_letters_have_the_area_that_fonttools_finds(font):
    reference = TTFont(str(BUILT_IN[font]))
    glyphs, names = reference.getGlyphSet(), reference.getBestCmap()
    capital = BoundsPen(glyphs)
    glyphs["H"].draw(capital)
    for character in string.ascii_letters + string.digits + "&ëŁЖ":
        pen = AreaPen(glyphs)
        glyphs[names[ord(character)]].draw(pen)
        found = area(character, font)
        assert found.is_valid
        assert found.area == pytest.approx(abs(pen.value) / capital.bounds[3] ** 2, rel=1e-3)
    advance = reference["hmtx"]["H"][0] / capital.bounds[3]
    assert area("HH", font).bounds[2] - area("H", font).bounds[2] == pytest.approx(advance)


def test_pairs_are_kerned():
    assert pieces(area("AV"))[1][0] == pytest.approx(450 / 500)
    assert pieces(area("VA"))[1][0] == pytest.approx(600 / 500)


def test_overlaps_merge_within_glyphs_between_them_and_between_lines():
    assert area("+").area == pytest.approx(0.36)
    assert pieces(area("__")) == [pytest.approx((0, -0.2, 2.6, 0))]
    assert pieces(area("H\nH", line_spacing=0.5)) == [pytest.approx((0, -1, 0.2, 0.5))]


def test_lines_are_aligned_and_spaced():
    expected = [(-0.6, 1, 0, 2), (-0.2, -1, 0, 0)]
    assert np.allclose(pieces(area("H\nV", align="right", line_spacing=2)), expected)


def test_hebrew_runs_from_the_right_within_a_latin_line():
    assert [-top for _, top, _, _ in pieces(area("H אב"))] == pytest.approx([1, 0.8, 0.2])


def test_a_collection_gives_its_first_font():
    collection = TTCollection()
    collection.fonts = [box_font().font, box_font(BOXES | {"A": BOXES["V"]}).font]
    assert area("A", content=saved(collection)).area == pytest.approx(0.4)


def test_a_variable_font_gives_its_default():
    builder = box_font()
    builder.setupFvar([("wght", 100, 400, 900, "Weight")], [])
    wider = [(0, 0), (0, 0), (90, 0), (90, 0), *[(0, 0)] * 4]
    builder.setupGvar({"u0041": [TupleVariation({"wght": (0, 1, 1)}, wider)]})
    assert area("A", content=saved(builder)).area == pytest.approx(0.4)


def test_a_text_layer_draws_closed_outlines_of_the_given_size():
    (strokes,) = drawn({"text": {"lines": "HB", "font": "sans", "size": 40}})
    _, top, _, bottom = extent(strokes)
    assert bottom - top == pytest.approx(40, abs=0.01)
    assert [np.allclose(stroke[0], stroke[-1]) for stroke in strokes] == [True] * 4


@pytest.mark.parametrize(
    ("text", "font", "words"),
    [
        ("H", "futural", "no area to fill"),
        ("H", "font.svg", "no area to fill"),
        (" ", "sans", "no text"),
        ("\N{ZERO WIDTH JOINER}", "sans", "no text"),
    ],
)
def test_an_area_needs_ink(text, font, words):
    with pytest.raises(plotkit.InputError, match=words):
        area(text, font, SVG_FONT.encode())


def test_an_area_loads_nothing_heavy():
    program = (
        "import sys; from plotkit.draw.text.lettering import typeset_area as area;"
        "area(['&'], 'serif', None); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"vpype", "scipy", "numba", "fontTools"} & set(loaded)


def test_hershey_lettering_loads_no_harfbuzz():
    program = (
        "import sys; from plotkit.draw.text import layer, lettering as t;"
        "font = t.open_font('futural', None, 1, 'auto');"
        "(words,) = t.spell_lines(['Zo\\xeb \\u2665'], font, 'futural');"
        "t.typeset([words.unbroken.line], font, 'left', 2); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"uharfbuzz", "fontTools"} & set(loaded)


@pytest.mark.parametrize("font", ["serif", "gothiceng"])
def test_a_huge_text_is_refused(font):
    with pytest.raises(plotkit.InputError, match="over the limit"):
        plotkit.render(recipe(font, ["&ë" * 5000] * 90))


def test_a_font_file_is_recorded(here):
    Path("boxes.ttf").write_bytes(saved(box_font()))
    (sheet,) = plotkit.render(recipe("boxes.ttf", "AH")).save("sheet.svg")
    assert plotkit.render(sheet).warnings == ()
    Path("boxes.ttf").write_bytes(saved(box_font(BOXES | {"A": BOXES["V"]})))
    assert "boxes.ttf has changed" in plotkit.render(sheet).warnings[0]


def without(table):
    font = TTFont(io.BytesIO(saved(box_font())))
    del font[table]
    return saved(font)


def scribbled_on():
    """The H claims more points than it holds."""
    content = bytearray(saved(box_font()))
    start = TTFont(io.BytesIO(content)).reader.tables["glyf"].offset + 10
    content[start : start + 2] = b"\x40\x00"
    return bytes(content)


@pytest.mark.parametrize("font", ["boxes", "sans"])
def test_a_sound_font_with_stale_checksums_draws_the_same(here, font):
    fresh = saved(box_font()) if font == "boxes" else BUILT_IN[font].read_bytes()
    stale = bytearray(fresh)
    for table in range(int.from_bytes(fresh[4:6], "big")):
        stale[16 + 16 * table] ^= 0x55
    assert area("AH", content=bytes(stale)).equals(area("AH", content=fresh))


@pytest.mark.parametrize("space", [" ", "\N{NO-BREAK SPACE}"])
def test_a_font_with_no_space_leaves_a_gap(space):
    content = saved(box_font({key: BOXES[key] for key in "HAV"}))
    first, second = pieces(area(f"H{space}H", content=content))
    assert second[0] - first[0] == pytest.approx((600 + 300) / 500)


@pytest.mark.parametrize("content", ["boxes", "sans", "collection"])
def test_the_order_of_a_fonts_tables_does_not_matter(content):
    """With 16 tables or more, HarfBuzz finds them by halving the list."""
    font = TTFont(str(BUILT_IN["sans"])) if content == "sans" else box_font().font
    for number in range(12):
        font[f"zz{number:02}"] = newTable(f"zz{number:02}")
        font[f"zz{number:02}"].data = b"idle"
    collection = TTCollection()
    collection.fonts = [font]
    whole = saved(collection if content == "collection" else font)
    start = 12 + (int.from_bytes(whole[12:16]) if content == "collection" else 0)
    end = start + 16 * int.from_bytes(whole[start - 8 : start - 6])
    entries = [whole[place : place + 16] for place in range(start, end, 16)]
    unsorted = whole[:start] + b"".join(reversed(entries)) + whole[end:]
    assert ImageFont.truetype(io.BytesIO(unsorted), 50).getmask("A").getbbox()
    assert area("AVH", content=unsorted).equals(area("AVH", content=whole))


def test_a_font_whose_signature_is_cut_off_is_drawn():
    font = box_font().font
    font["DSIG"] = DefaultTable("DSIG")
    font["DSIG"].data = bytes(400)
    assert area("A", content=saved(font)[:-300]).area == pytest.approx(0.4)


def test_an_icon_font_spells_its_icons_with_blank_letters():
    builder = box_font({"A": [], "V": [], "+": BOXES["+"]})
    builder.addOpenTypeFeatures("feature liga { sub u0041 u0056 by u002B; } liga;")
    assert area("AV", content=saved(builder)).area == pytest.approx(90_000 / 700**2)
    with pytest.raises(plotkit.InputError, match="lacks 'V', 'A',"):
        area("AV VA", content=saved(builder))


@pytest.fixture
def gappy_fonts(here):
    """Each lists ! and the acute accent, and leaves them empty."""
    empty = {"!": [], "\N{COMBINING ACUTE ACCENT}": [], "Ж": []}
    Path("boxes.ttf").write_bytes(saved(box_font(BOXES | empty)))
    listed = "".join(f'<glyph unicode="{character}"/>' for character in empty)
    Path("font.svg").write_text(SVG_FONT.replace("<hkern", listed + "<hkern", 1), "utf-8")
    stick = {"H": [[(0, 0), (0, 700)]], "L": [[(0, 700), (0, 0), (400, 0)]]}
    Path("sticks.ttf").write_bytes(saved(stick_font(stick | empty)))


@pytest.mark.parametrize(
    ("font", "text", "words"),
    [
        ("sans", "Li 李明", ["lacks '李', '明', in 'Li 李明'", "TTF or OTF font file"]),
        ("boxes.ttf", "HA!", ["lacks '!',", "`font: futural`"]),
        ("boxes.ttf", "HÁ", ["lacks 'Á',"]),
        ("boxes.ttf", "Bex Be", ["lacks 'B', 'e', 'x',"]),
        ("sticks.ttf", "HL!", ["lacks '!',"]),
        ("font.svg", "HL!", ["lacks '!',"]),
        ("font.svg", "HЖ", ["lacks 'Ж',", "`font: cyrillic`"]),
        ("font.svg", "Hé", ["lacks 'é',"]),
    ],
)
def test_what_a_font_lacks_stops_a_dry_run(run, gappy_fonts, font, text, words):
    Path("card.yaml").write_text(json.dumps(recipe(font, text), ensure_ascii=False), "utf-8")
    run("render", "card.yaml", "--dry-run").refused(font, *words)


@pytest.mark.parametrize(
    ("region", "words"),
    [
        ({"text": "李明"}, ["lacks '李', '明',"]),
        ({"text": "HA!", "font": "boxes.ttf"}, ["lacks '!',", "`font: sans`"]),
    ],
)
@pytest.mark.parametrize("use", ["fill", "clip"])
def test_what_a_font_lacks_stops_a_fill_or_a_clip(run, gappy_fonts, use, region, words):
    layer = {"curve": {"fill": region}} if use == "fill" else {"curve": 3, "clip": region}
    Path("card.yaml").write_text(json.dumps({"layers": [layer]}, ensure_ascii=False), "utf-8")
    run("render", "card.yaml", "--dry-run").refused(*words)


def test_a_late_name_that_the_font_lacks_stops_the_edition_before_its_first_card(run):
    Path("guests.csv").write_text("guest\nAda\nBob\n李明\n", "utf-8")
    Path("cards.yaml").write_text(
        "layers: [{text: {template: '{guest}', font: sans}}]\nsweep: {rows: guests.csv}"
    )
    run("render", "cards.yaml", "-o", "out/").refused("李明")
    assert not list(Path().rglob("*.svg"))


@pytest.mark.parametrize(
    ("typed", "plain"),
    [("H\N{EM SPACE}A", "H A"), ("ＨＡ", "HA"), ("H\u2068A\u2069\ufe0f", "HA"), ("H＋", "H+")],
)
def test_another_way_to_write_the_same_is_no_lack(typed, plain):
    content = saved(box_font({key: BOXES[key] for key in "HAV+"}))
    assert area(typed, content=content).equals(area(plain, content=content))


@pytest.mark.parametrize("font", ["sans", "scripts", "font.svg", "sticks.ttf"])
def test_a_font_with_no_heart_is_lent_one(gappy_fonts, font):
    ((heart,),) = drawn({"text": {"lines": "❤\ufe0f", "font": font, "size": 20}})
    shape = shapely.Polygon(heart)
    assert np.allclose(heart[0], heart[-1])
    assert 0.85 < shape.area / shape.convex_hull.area < 0.97
    assert np.ptp(heart[:, 1]) == pytest.approx(20, abs=1)


FAULTS = {
    "is empty": lambda: b"",
    "is not a font": lambda: b"\x89PNG\r\n",
    "cut short": lambda: saved(box_font())[:400],
    "is damaged": lambda: b"OTTO\0\x09",
    "checksum": scribbled_on,
    "'cmap' is missing": lambda: without("cmap"),
    "has no outlines": lambda: without("glyf"),
    "bitmap and colour": lambda: saved(box_font({"A": [], "V": []})),
    "TTF or OTF version": lambda: b"wOF2" + bytes(60),
    "a drawing, not a font": lambda: b"<svg><path d='M0 0H9'/></svg>",
    "no letters with lines": lambda: b"<svg><font><glyph unicode='H'/></font></svg>",
    "line 5": lambda: SVG_FONT[:250].encode(),
    "on line 6, a path": lambda: SVG_FONT.replace("V0H300", "V0H").encode(),
    "'wide', not a number": lambda: SVG_FONT.replace('"300"', '"wide"').encode(),
    "units-per-em": lambda: SVG_FONT.replace('"1000"', '"0"').encode(),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_bad_font_is_refused_before_drawing(run, words):
    Path("bad.ttf").write_bytes(FAULTS[words]())
    Path("card.yaml").write_text(json.dumps(recipe("bad.ttf")))
    run("render", "card.yaml", "--dry-run").refused("bad.ttf", words)


def test_an_svg_font_is_upright_and_measured_by_its_h():
    assert np.allclose(svg_strokes("L").points, [(0, -1), (0, 0), (0.6, 0)])


@pytest.mark.parametrize(
    ("text", "start"),
    [("LL", 600), ("f L", 550), ("Lf", 600), ("Hf", 550), ("LH", 500), ("fff", 600), ("Ĥf", 550)],
)
def test_an_svg_font_advances_and_kerns(text, start):
    last = svg_strokes(text[-1]).points
    assert svg_strokes(text).points[-len(last) :, 0].min() == pytest.approx(start / 500)


def test_an_svg_font_has_ligatures_and_curves():
    assert np.allclose(svg_strokes("ff").points, [(0, 0), (0.2, -1)])
    assert svg_strokes("o").steps.sum() == pytest.approx(0.6 * np.pi, rel=1e-3)


def test_an_svg_font_gains_accents(here):
    Path("font.svg").write_text(SVG_FONT, encoding="utf-16")
    (strokes,) = drawn({"text": {"lines": "ö", "font": "font.svg"}})
    assert len(strokes) == 3
    assert plotkit.render(recipe("font.svg", "Łøö€")).warnings == ()
