"""Text layers in the Hershey fonts."""

import string
import unicodedata

import numpy as np
import pytest
import shapely
import vpype
from helpers import drawn, extent, few, length

import plotkit
from plotkit.draw.text.stroke_fonts import HersheyFont
from plotkit.recipe.schema.text import FONTS, SLOTS

LATIN_FONTS = [font for font in FONTS[: FONTS.index("greek")] if font != "timesg"]
LATIN = "".join(filter(str.isalpha, map(chr, range(0xC0, 0x180)))) + "șțȘȚẁẃẅỳẀẂẄỲǥǤǧǩʒǯǮẞəƏệởữ"
SIGNS = "°€£©·…®¿¡«»„“”‘’–—×÷½¼¾¹²³™•♥❤♡"
CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґўђјљњћџѓќѕѐѝ"
GREEK = "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ"
# Strokes, ink, left and bottom, as drawn by the last release that had no accents.
RELEASED = {
    "futural": (41, 382.361799, 51.476, 161.224),
    "scriptc": (64, 587.263356, 50.714, 161.033),
    "timesib": (99, 785.954425, 44.429, 161.033),
    "gothicger": (113, 670.486375, 55.720, 160.180),
}


def warnings(text, font):
    return plotkit.render({"layers": [{"text": {"lines": text, "font": font}}]}).warnings


def ink(text, font):
    """In capital heights, with y down."""
    return shapely.MultiLineString(list(HersheyFont(font).draw_strokes(text)))


def added(text, plain, font):
    return ink(text, font).difference(ink(plain, font).buffer(1e-6))


@pytest.mark.parametrize("font", RELEASED)
def test_stored_text_keeps_its_picture(font):
    lines = ["Quiz “Jay” – 42…", "it’s {x} & $5"]
    (strokes,) = drawn({"text": {"lines": lines, "font": font, "size": 8}})
    left, _, _, bottom = extent(strokes)
    lifts, *picture = RELEASED[font]
    assert [length(strokes), left, bottom] == pytest.approx(picture, abs=1e-6)
    assert len(strokes) <= lifts


def vpypes_ink(text, font):
    lines = vpype.text_line(text, font)
    height = vpype.text_line("H", font).height()
    return shapely.MultiLineString([np.column_stack([x.real, x.imag]) / height for x in lines])


@pytest.mark.parametrize(
    "font",
    few([font for font in FONTS if font not in SLOTS], *RELEASED, "rowmant", "futuram", "symbolic"),
)
def test_ascii_has_the_points_that_vpype_gives_it(font):
    mended = {"rowmant": "J^", "futuram": "{}", "symbolic": "#(-"}.get(font, "^")
    slots = [chr(code) for code in range(33, 127) if chr(code) not in mended]
    text = "".join(slot for slot in slots if len(vpype.text_line(slot, font)))
    assert ink(text, font).equals_exact(vpypes_ink(text, font), 1e-9)


@pytest.mark.parametrize("font", FONTS)
def test_no_glyph_is_overprinted_by_the_next(font):
    face = HersheyFont(font)
    for character in filter(face.has, map(chr, range(33, 127))):
        (left, _, right, _), (next_left, *_) = face.measure_glyphs(character * 2)
        assert next_left - left > 0.4 * (right - left), character


def test_the_j_of_rowmant_is_as_wide_as_its_twin_in_timesrb():
    assert ink("JJ", "rowmant").equals_exact(vpypes_ink("JJ", "timesrb"), 1e-9)


@pytest.mark.parametrize("font", FONTS)
def test_a_space_leaves_no_ink(font):
    assert ink(" ", font).is_empty


@pytest.mark.parametrize("font", [*LATIN_FONTS, *SLOTS])
def test_a_circumflex_is_no_arrow(font):
    left, top, right, bottom = ink("^", font).bounds
    assert bottom - top < right - left


@pytest.mark.parametrize(("font", "latin"), [("cyrillic", "timesr"), ("greeks", "futural")])
def test_a_greek_or_cyrillic_font_draws_latin_as_latin(font, latin):
    text = string.ascii_letters + ("&$%[]" if font == "cyrillic" else "")
    assert ink(text, font).equals_exact(vpypes_ink(text, latin), 1e-9)
    assert ink("Zoë", font).equals_exact(ink("Zoë", latin), 1e-9)


@pytest.mark.parametrize("font", few(LATIN_FONTS, *RELEASED))
def test_every_european_letter_has_a_drawing_of_its_own(font):
    face = HersheyFont(font)
    # As in print, the capital eth looks like Đ, and I like a plain l or a Fraktur J.
    letters = set(LATIN + "abcdefghijklmnopqrstuvwxyzACDEGHIJKLNORSTUWYZ") - set("ÐIÍÎ")
    assert [letter for letter in letters if not face.has(letter)] == []
    drawings = {face.draw_strokes(letter).points.tobytes() for letter in letters}
    assert len(drawings) == len(letters)
    assert max(abs(face.draw_strokes(letter).points).max() for letter in letters) < 2.5


def test_real_names_and_signs_draw_without_a_warning():
    assert warnings(["Zoë, José and Łukasz", SIGNS], "scripts") == ()


def test_decomposed_input_draws_the_same():
    (composed,) = drawn({"text": "Dvořák Việt"})
    (decomposed,) = drawn({"text": unicodedata.normalize("NFD", "Dvořák Việt")})
    assert np.array_equal(np.concatenate(composed), np.concatenate(decomposed))


@pytest.mark.parametrize("font", few(LATIN_FONTS, *RELEASED))
@pytest.mark.parametrize("pair", ["ëe", "ôo", "ňn", "ūu", "ÖO", "ÊE", "ŠS"])
def test_a_mark_stands_clear_above_its_letter(font, pair):
    mark, letter = added(*pair, font), ink(pair[1], font)
    assert 0.04 < letter.bounds[1] - mark.bounds[3] < 0.25
    assert letter.bounds[0] < mark.centroid.x < letter.bounds[2] + 0.05


def test_a_mark_is_centred_and_follows_the_slant():
    def offset(font):
        return added("ô", "o", font).centroid.x - ink("o", font).centroid.x

    assert offset("futural") == pytest.approx(0, abs=0.02)
    assert 0.1 < offset("timesi") < 0.25


def test_marks_are_as_heavy_as_their_font():
    light, double, triple = (added("é", "e", f).length for f in ("rowmans", "rowmand", "rowmant"))
    assert light * 2 < double < triple


@pytest.mark.parametrize("font", LATIN_FONTS)
def test_an_accent_takes_the_place_of_the_dot(font):
    dot = added("i", "ı", font)
    assert dot.length > 0
    assert ink("í", font).intersection(dot.buffer(1e-6)).length < dot.length / 10


@pytest.mark.parametrize("pair", ["çc", "ąa", "ĘE", "şs"])
def test_a_tail_hangs_from_its_letter(pair):
    tail, letter = added(*pair, "timesr"), ink(pair[1], "timesr")
    assert tail.distance(letter) < 1e-3
    assert tail.bounds[3] > letter.bounds[3] + 0.2


def test_accents_leave_a_script_joined():
    assert added("zolc dum", "żółć ďům", "scripts").is_empty
    joined = shapely.get_parts(ink("maßen", "scripts").buffer(0.01))
    assert len(joined) == 1


@pytest.mark.parametrize(
    ("font", "letters"),
    few(
        [(font, CYRILLIC) for font in ("cyrillic", "cyrilc_1")]
        + [(font, GREEK) for font in ("greek", "greekc", "greeks", "timesg")],
        "cyrillic",
        "greek",
    ),
)
def test_other_alphabets_are_whole(font, letters):
    both = set(letters + letters.upper())
    assert warnings("".join(sorted(both)) + " 20° «€»", font) == ()
    assert len({ink(letter, font).wkb for letter in both}) == len(both)


@pytest.mark.parametrize(
    ("font", "word", "slots"),
    [("cyrillic", "Жизнь", "Hizn~"), ("cyrilc_1", "Москва", "Morkca"), ("greek", "Ψυχη", "Yuch")],
)
def test_letters_find_their_slots(font, word, slots):
    assert ink(word, font).hausdorff_distance(vpypes_ink(slots, font)) < 1e-6


@pytest.mark.parametrize(
    ("text", "font", "words"),
    [
        ("Жук & Co", "futural", "lacks 'Ж', 'у', 'к', in 'Жук & Co'. Use `font: cyrillic`"),
        ("Ζωή", "cyrillic", "Use `font: greek`"),
        ("Жук Ζωή", "futural", "Use `font: sans`"),
        ("a中", "futural", "lacks '中', in 'a中'. Name a TTF or OTF font file"),
        ("ἄ", "greek", "lacks 'ἄ'"),
        ("AZ", "markers", "lacks 'Z'"),
        ("x⁴", "futural", "lacks '⁴'"),
    ],
)
def test_a_refusal_names_what_is_lacking_and_a_way_out(text, font, words):
    with pytest.raises(plotkit.InputError) as refusal:
        warnings(text, font)
    assert words in str(refusal.value)


def test_the_list_of_fonts_has_the_outline_ones(run):
    assert "sans, serif" in run("list", "fonts").out
