"""Hebrew and Arabic in every kind of font, read back from the strokes on the page."""

from pathlib import Path

import numpy as np
import pytest
from helpers import drawn
from stick_fonts import saved, stick_font

from plotkit.draw.text.runs import split_runs
from plotkit.draw.text.svg_fonts import SvgFont

#: Each character is one stroke, whose width tells which it is.
CHARACTERS = "Habcd12.,%!()[]אבגד"
WIDTHS = {character: 100 + 20 * number for number, character in enumerate(CHARACTERS)}
FONTS = [
    {"font": "bars.svg"},
    {"font": "bars.ttf", "strokes": "open"},
    {"font": "bars.ttf", "strokes": "outline"},
]


@pytest.fixture(autouse=True)
def bars(here):
    shapes = {c: [[(0, 0), (0, 700), (width, 700)]] for c, width in WIDTHS.items()}
    Path("bars.ttf").write_bytes(saved(stick_font(shapes)))
    paths = {c: f"M0 0V700h{width}" for c, width in WIDTHS.items()}
    Path("bars.svg").write_text(svg_font(paths.items()), "utf-8")


def svg_font(glyphs):
    elements = (f'<glyph unicode="{character}" d="{path}"/>' for character, path in glyphs)
    return f'<svg><font horiz-adv-x="800">{"".join(elements)}</font></svg>'


def read_strokes(text, cells=20, **keys):
    """Give the rows as they are seen from left to right. A character's cell is 8 mm wide."""
    layer = {"text": {"lines": text, "size": 7, **keys}, "place": {"width": 8 * cells}}
    rows = {}
    for stroke in drawn(layer)[0]:
        left, top = stroke.min(axis=0)
        character = CHARACTERS[round((np.ptp(stroke[:, 0]) * 100 - 100) / 20)]
        rows.setdefault(round(top), {})[left] = character
    by_cell = [{round((x - min(r)) / 8): c for x, c in r.items()} for _, r in sorted(rows.items())]
    return ["".join(row.get(cell, " ") for cell in range(max(row) + 1)) for row in by_cell]


@pytest.mark.parametrize(
    ("typed", "seen"),
    [
        ("אבג", "גבא"),
        ("אב 12.1% גד!", "!דג 12.1% בא"),
        ("ab אב גד, cd", "ab דג בא, cd"),
        ("אב ab 12 גד", "דג ab 12 בא"),
        ("ab אב 12", "ab 12 בא"),
        ("אב (גד) [12]", "[12] (דג) בא"),
        # A pair of brackets goes the same way, whatever stands beside each.
        ("אב ab (cd)", "ab (cd) בא"),
        ("ab אב (גד)", "ab (דג) בא"),
        ("\N{RIGHT-TO-LEFT MARK}ab אב!", "!בא ab"),
        ("a \N{RIGHT-TO-LEFT ISOLATE}אב cd!\N{POP DIRECTIONAL ISOLATE} 12", "a !cd בא 12"),
    ],
)
@pytest.mark.parametrize("font", FONTS)
def test_a_line_is_seen_in_the_right_order(font, typed, seen):
    assert read_strokes(typed, **font) == [seen]


@pytest.mark.parametrize(
    ("typed", "rows"),
    [
        ("אב גד דגב אא", ["דג בא", "אא בגד"]),
        ("אבגד ab גד", ["דגבא", "דג ab"]),
        ("ab אב גד", ["ab בא", "דג"]),
        # The number and the bracket belong with Latin words on the row before.
        ("א abcd 12 ab", ["abcd א", "12 ab"]),
        ("א a(bc dd) ב", ["a(bc א", "ב dd)"]),
    ],
)
@pytest.mark.parametrize("font", FONTS)
def test_wrapped_rows_keep_their_paragraphs_directions(font, typed, rows):
    assert read_strokes(typed, 6, wrap=True, **font) == rows


def test_words_that_look_like_the_librarys_report_do_not_confuse_it():
    text = "levels: [Level(7)] א"
    assert [tuple(run) for run in split_runs(text)] == [(text[:-1], 0), ("א", 1)]


def heights(glyphs, text):
    """Give the height of each glyph's one upright stroke, from left to right."""
    content = svg_font((character, f"M0 0V{70 * height}") for character, height in glyphs)
    strokes = SvgFont(content.encode(), "font.svg", 0.01).draw_strokes(text)
    return [round(np.ptp(stroke[:, 1]) * 10) for stroke in strokes]


BY_ATTRIBUTE = [
    *((f'ب" arabic-form="{x}', n) for n, x in enumerate(["isolated", "initial", "medial"], 1)),
    *[('ب" arabic-form="terminal', 4), ("ا", 5), ('ا" arabic-form="terminal', 6)],
]
BY_CODE_POINT = list(zip("\ufe8f\ufe91\ufe92\ufe90\ufe8d\ufe8e", range(1, 7), strict=True))


@pytest.mark.parametrize("glyphs", [BY_ATTRIBUTE, BY_CODE_POINT])
@pytest.mark.parametrize(
    ("text", "forms"),
    [
        ("ببب", [4, 3, 2]),
        ("باب", [1, 6, 2]),
        ("ب\N{ZERO WIDTH NON-JOINER}ب", [1, 1]),
        ("ب\N{ARABIC FATHA}ب", [4, 7, 2]),
    ],
)
def test_an_svg_fonts_arabic_letters_join(glyphs, text, forms):
    assert heights([*glyphs, ("\N{ARABIC FATHA}", 7)], text) == forms
