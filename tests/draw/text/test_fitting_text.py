"""Text that wraps and shrinks, held to the same words typed line by line."""

from pathlib import Path

import numpy as np
import pytest
from helpers import extent, few, layers_of, length, svg_layers
from hypothesis import given, settings
from hypothesis import strategies as st
from stick_fonts import saved, stick_font

import plotkit
from plotkit.preview.editing.new_layers import make_layer
from plotkit.preview.editing.panels import lay_out_panel
from plotkit.recipe.schema.recipe import Recipe

NOTE = "Dear Wilhelmina, thank you for the teapot. We have used it every day since the wedding."
NBSP, SHY = "\N{NO-BREAK SPACE}", "\N{SOFT HYPHEN}"


def lettered(lines, width, height=60, rotate=0, **keys):
    """The strokes and the warnings, for a box whose corner is at (50, 50)."""
    place = {"x": 50, "y": 50, "width": width, "height": height, "rotate": rotate}
    layer = {"text": {"lines": lines, **keys}, "place": place}
    plot = plotkit.render({"page": {"size": "a3", "margin": 0}, "layers": [layer]})
    return layers_of(plot.document)[0], plot.warnings


def assert_same(found, expected):
    assert length(found) == pytest.approx(length(expected), rel=1e-3)
    assert extent(found) == pytest.approx(extent(expected), abs=0.01)
    middles = (np.concatenate(strokes).mean(axis=0) for strokes in (found, expected))
    assert next(middles) == pytest.approx(next(middles), abs=0.05)


def assert_inside(strokes, width, height):
    left, top, right, bottom = extent(strokes)
    assert min(left, top) > 49.99
    assert right < 50.01 + width
    assert bottom < 50.01 + height


@pytest.fixture
def cells(here):
    """A font of one width. At a size of 7 mm, n characters are 8n - 3 mm wide."""
    characters = "Habcde1-!«».,日本語。「」אב한글"
    glyphs = {
        character: [[(0, 0), (0, 700)], [(0, 20 * number), (500, 20 * number)]]
        for number, character in enumerate(characters, 1)
    }
    Path("cells.ttf").write_bytes(saved(stick_font(glyphs)))
    return {"font": "cells.ttf", "size": 7}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("ab cd abcde a", ["ab cd", "abcde", "a"]),
        ("abc   de", ["abc", "de"]),
        ("a\n\nabc de a", ["a", "", "abc", "de a"]),
        ("abc-deab", ["abc-", "deab"]),
        ("a 11-11", ["a", "11-11"]),
        ("a ab\N{NON-BREAKING HYPHEN}cd", ["a", "ab-cd"]),
        (f"ab c{NBSP}de", ["ab", "c de"]),
        (f"ab{SHY}cd{SHY}eab", ["abcd-", "eab"]),
        ("abc\N{ZERO WIDTH SPACE}dea", ["abc", "dea"]),
        ("ab cd !", ["ab", "cd !"]),
        ("ab « c »", ["ab", "« c »"]),
        ("日本語日本語日", ["日本語日本", "語日"]),
        ("日本語日本。語", ["日本語日", "本。語"]),
        ("日本語日「本」", ["日本語日", "「本」"]),
        ("한글 한글한", ["한글", "한글한"]),
        ("אב אא בבב", ["אב אא", "בבב"]),
        ("אבאב ab ב", ["אבאב", "\N{RIGHT-TO-LEFT MARK}ab ב"]),
    ],
)
def test_lines_break_where_a_reader_expects(cells, text, rows):
    found, warnings = lettered(text, 38, wrap=True, **cells)
    assert_same(found, lettered(rows, 38, **cells)[0])
    assert warnings == ()


@pytest.mark.parametrize("align", ["left", "center", "right"])
def test_wrapped_lines_are_aligned(cells, align):
    found, _ = lettered("abc de a b abcd", 38, wrap=True, align=align, **cells)
    assert_same(found, lettered(["abc", "de a", "b", "abcd"], 38, align=align, **cells)[0])


def test_a_word_wider_than_the_box_is_split_or_shrunk(cells):
    found, (warning,) = lettered("a abcdeabc d", 38, wrap=True, shrink=False, **cells)
    assert_same(found, lettered(["a", "abcde", "abc d"], 38, **cells)[0])
    assert "after 'abcde'" in warning
    found, warnings = lettered("a abcdeabc d", 38, wrap=True, **cells)
    cells["size"] = 7 * 38 / 61
    assert extent(found) == pytest.approx(
        extent(lettered(["a", "abcdeabc", "d"], 38, **cells)[0]), abs=0.03
    )
    assert warnings == ()


def test_a_word_is_split_rather_than_shrunk_to_a_blot():
    found, (warning,) = lettered("m" * 150, 40, size=5, wrap=True, shrink=True)
    assert_inside(found, 40, 60)
    assert "breaks after" in warning


@pytest.mark.parametrize("keys", [["wrap"], ["shrink"], ["wrap", "shrink"]])
def test_text_that_fits_is_left_alone(keys):
    found, warnings = lettered("Ann Lee", 80, size=6, **dict.fromkeys(keys, True))
    assert np.array_equal(np.concatenate(found), np.concatenate(lettered("Ann Lee", 80, size=6)[0]))
    assert warnings == ()


def test_shrinking_keeps_the_lines_and_fills_the_box():
    found, warnings = lettered(NOTE, 200, size=9, wrap=False)
    assert_same(found, lettered(NOTE, 200, wrap=False)[0])
    assert warnings == ()


@pytest.mark.parametrize("size", [{"size": 12, "shrink": True}, {}])
@pytest.mark.parametrize("font", ["scripts", "serif"])
def test_a_note_takes_the_largest_size_that_fits(font, size):
    found, warnings = lettered(NOTE, 70, 30, font=font, wrap=True, **size)
    assert_inside(found, 70, 30)
    assert warnings == ()
    # Ink grows in step with the size.
    used = length(found) / length(lettered(NOTE, 240, font=font, size=3, wrap=False)[0]) * 3
    larger = {"size": used * 1.03, "shrink": False}
    assert "overflows" in lettered(NOTE, 70, 30, font=font, wrap=True, **larger)[1][-1]


def test_a_turned_box_wraps_along_its_own_width():
    keys = {"size": 9, "wrap": True, "shrink": True}
    left, top, right, bottom = extent(lettered(NOTE, 70, 30, **keys)[0])
    turned = extent(lettered(NOTE, 70, 30, rotate=90, **keys)[0])
    assert np.subtract(turned[2:], turned[:2]) == pytest.approx((bottom - top, right - left))


def test_a_warning_says_when_text_is_too_tall_or_too_small():
    assert "shrink: true" in lettered(NOTE, 70, 10, size=6, wrap=True, shrink=False)[1][0]
    assert "too small for its pen" in lettered(NOTE, 30, size=6, wrap=False)[1][0]


def test_marks_that_only_offer_a_break_draw_nothing_in_a_hershey_font():
    found, warnings = lettered(f"Hoch{SHY}zeit\N{ZERO WIDTH SPACE}", 90, size=6)
    assert_same(found, lettered("Hochzeit", 90, size=6)[0])
    assert warnings == ()


def on_a_card(lines, page="85x55mm", **keys):
    recipe = {"page": {"size": page, "margin": 6}, "layers": [{"text": {"lines": lines, **keys}}]}
    plot = plotkit.render(recipe)
    assert plot.warnings == ()
    return layers_of(plot.document)[0]


@pytest.mark.parametrize("size", [{"size": 8}, {}])
@pytest.mark.parametrize("font", few(["futural", "scripts", "sans"], "scripts", "sans"))
def test_a_long_name_stays_on_its_line_and_a_long_message_wraps(font, size):
    name = "Wilhelmina Throckmorton-Smythe"
    found = on_a_card(name, font=font, **size)
    assert_same(found, on_a_card(name, font=font, wrap=False, **size))
    assert extent(found)[::2] == pytest.approx((6, 79), abs=0.01)
    assert_same(on_a_card(NOTE, font=font, **size), on_a_card(NOTE, font=font, wrap=True, **size))


def test_what_reads_well_on_a_card_is_too_small_on_a_poster():
    line = "H" * 4 + " HHHH" * 17
    assert np.ptp(extent(on_a_card(line, "a2", size=20))[1::2]) > 20 * 3


def test_small_print_that_nearly_fits_is_not_wrapped():
    line = "Drawn by a plotter for the wedding of Zoë and Łukasz"
    assert_same(on_a_card(line, size=1.9), on_a_card(line, wrap=False))


def test_words_that_may_not_shrink_overflow_on_one_line():
    found, (warning,) = lettered("HH HH HH", 20, size=10, shrink=False)
    assert np.ptp(extent(found)[1::2]) == pytest.approx(10, abs=0.01)
    assert "overflows" in warning


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    text=st.text("Wgjé.(  \n", min_size=1, max_size=60).filter(str.strip),
    font=st.sampled_from(["futural", "scriptc", "serif"]),
    keys=st.fixed_dictionaries(
        {"align": st.sampled_from(["left", "center", "right"])},
        optional={"size": st.integers(2, 60), "wrap": st.booleans()},
    ),
    width=st.integers(10, 120),
    height=st.integers(4, 60),
)
def test_words_stay_in_their_box(text, font, keys, width, height):
    assert_inside(lettered(text, width, height, font=font, **keys)[0], width, height)


def test_each_card_fits_its_own_name(run):
    Path("guests.csv").write_text("seed,guest\n1,HH\n2,Wilhelmina Throckmorton-Smythe\n3,\n")
    Path("cards.yaml").write_text(
        """layers:
        - text: {template: "{guest}", size: 8}
          place: {x: 50, y: 50, width: 40, height: 20}
        - curve: 2
page: {margin: 0}
sweep: {rows: guests.csv}"""
    )
    assert run("render", "cards.yaml", "-o", "out/", "-j", 1).code == 0
    short, long, _ = (svg_layers(path)[0] for path in sorted(Path("out").glob("*.svg")))
    assert np.ptp(np.concatenate(short)[:, 1]) == pytest.approx(8, abs=0.01)
    assert_inside(long, 40, 20)


@pytest.mark.parametrize(("kind", "file"), [("text", None), ("number", None), ("font", "a.ttf")])
def test_the_preview_adds_text_that_fits_and_shows_its_controls(kind, file):
    recipe = Recipe.model_validate({"layers": [{"text": {"lines": "Hi"}}]})
    added = Recipe.model_validate({"layers": [make_layer(kind, file, recipe)]})
    assert (added.layers[0].text.wrap, added.layers[0].text.shrink) == ("auto", True)
    controls = lay_out_panel(added, 0)
    assert {"wrap", "shrink"} <= {path[-1] for path in controls["main"]}
    assert (["text", "strokes"] in controls["More"]) == bool(file)
