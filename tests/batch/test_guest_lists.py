"""Guest lists in the code pages that spreadsheets save."""

import re

import pytest

from plotkit import InputError
from plotkit.recipe.loading import load_one
from plotkit.recipe.sweep import sweep_of

CZECH = "Jiří Dvořák, Věra Němcová, Tomáš Černý"
FRENCH = "René Lefèvre, Zoë Müller, François Noël"
RUSSIAN = "Иван Петров, Ольга Смирнова, Юлия Ким"
GREEK = "Γιώργος Παππάς, Ελένη Νικολάου"
TURKISH = "Ayşe Yılmaz, Çağla Doğan, İsmail Işık"
LISTS = [
    *((CZECH, codec) for codec in ("cp1250", "cp852", "mac-latin2", "iso8859-2")),
    *((FRENCH, codec) for codec in ("mac-roman", "cp850", "cp437")),
    *((RUSSIAN, codec) for codec in ("cp1251", "cp866", "mac-cyrillic", "koi8-r")),
    *((GREEK, codec) for codec in ("cp1253", "cp737", "mac-greek")),
    *((TURKISH, codec) for codec in ("cp1254", "cp857", "mac-turkish")),
    ("Gergő, Győző", "cp1250"),
    ("Łukasz Wójcik, Michał Żak, Ryś", "cp1250"),
    ("Ivana Kovač, Luka Babić", "cp1250"),
    ("Ştefan Ionuţ, Mădălina", "cp1250"),
    ("Eglė, Jānis Bērziņš, Rūta", "cp1257"),
    ("María, Peña", "mac-roman"),
    ("Tomáš, Malá", "cp852"),
    ("山田 太郎, さくら, アキコ", "cp932"),
    ("王伟, 李娜, 谢秀英", "gbk"),
    ("陳怡君, 林志豪", "cp950"),
    ("김민준, 이서연", "cp949"),
    ("דוד כהן, שרה לוי", "cp1255"),
]


@pytest.fixture
def read(here):
    def read(content, encoding="null", field="guest"):
        """The names, and what the user is told. There are no names if the list is refused."""
        (here / "list.csv").write_bytes(content)
        (here / "cards.yaml").write_text(
            f'layers: [text: {{template: "{{{field}}}"}}]\n'
            f"sweep: {{rows: list.csv, encoding: {encoding}}}",
            encoding="utf-8",
        )
        try:
            table = sweep_of(load_one(here / "cards.yaml")).table
        except InputError as error:
            return None, str(error)
        return ", ".join(next(iter(row.values())) for row in table.rows), " ".join(table.warnings)

    return read


def saved(names, codec):
    return "\r\n".join(["Guest", *names.split(", ")]).encode(codec)


@pytest.mark.parametrize(("names", "codec"), LISTS)
def test_no_name_is_silently_wrong_even_alone(read, names, codec):
    for some in (names, *names.split(", ")):
        found, said = read(saved(some, codec))
        if found != some:
            assert re.search(r"list\.csv:\d: .*'.+'.*`encoding", said), some
            assert "CSV UTF-8" in said


@pytest.mark.parametrize(("names", "codec"), LISTS)
def test_an_encoding_that_the_message_offers_is_right_and_ends_the_doubt(read, names, codec):
    content = saved(names, codec)
    offered = re.findall(r"encoding: ([\w-]+)|([\w-]+) for '", read(content)[1])
    assert (names, "") in [read(content, "".join(name)) for name in offered]
    assert read(content, codec) == (names, "")


@pytest.mark.parametrize(
    ("names", "codec"), [(CZECH, "cp1250"), (FRENCH, "mac-roman"), (RUSSIAN, "cp1251")]
)
def test_a_clear_case_is_read_right_and_a_name_is_shown(read, names, codec):
    found, said = read(saved(names, codec))
    assert found == names
    assert any(repr(name) in said for name in names.split(", "))


@pytest.mark.parametrize(
    "names",
    [
        *("Zoë", "Noël", "Chloé", "René", "Jürgen", "Hélène", "Søren", "Peña"),
        "José Peña, María Muñoz",
        "Søren Bjørn, Åsa, Þórður",
        "João Simões, Conceição",
        "Seán O’Brien, Anne–Marie, Mª Luisa, Hélène Strauß",
    ],
)
def test_plainly_western_lists_get_no_warning(read, names):
    assert read(saved(names, "cp1252")) == (names, "")


@pytest.mark.parametrize(
    "names",
    [
        "Håkan",
        "JOSé, RENé, ÉLODIE",
        "Sìle, Sìne, Dùghlas, Mòrag",
        "O´Brien, D´Arcy",
        "AnnaMüller, RenéDupont",
        "Zoë (£20), Jo (25 €), Al ½, 12 m², 3 m³",
        "„Jürgen“, «Émile», ¡Olé!, Müller†",
    ],
)
def test_odd_western_lists_are_still_read_as_western(read, names):
    assert read(saved(names, "cp1252"))[0] == names


def test_a_doubtful_western_name_is_shown_both_ways(read):
    found, said = read(saved("Ada, Věra", "cp1250"))
    assert found == "Ada, Vìra"
    assert "list.csv:3" in said and "'Vìra'" in said and "central-european for 'Věra'" in said


def test_columns_that_are_not_drawn_raise_no_doubt(read):
    found, said = read("Guest;Town\nAda;Győr\nBo;Gödöllő".encode("cp1250"))
    assert found == "Ada, Bo"
    assert "encoding" not in said


def test_a_columns_name_is_evidence(read):
    assert read("Příjmení\nKovač".encode("cp1250"), field="příjmení")[0] == "Kovač"


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_outranks_an_encoding_left_in_the_recipe(read, codec):
    names = f"{CZECH}, {RUSSIAN}, 王伟, Zoë ♥"
    assert read(saved(names, codec), "baltic") == read(saved(names, codec)) == (names, "")


def test_chinese_that_is_utf_8_by_chance(read):
    assert "gbk for '谢伟'" in read(saved("谢伟", "gbk"))[1]
    assert read(saved("谢伟", "gbk"), "gbk") == ("谢伟", "")


def test_a_named_encoding_that_garbles_is_obeyed_with_a_warning(read):
    found, said = read(saved("René", "mac-roman"), "western")
    assert found == "RenŽ"
    assert "mac-roman for 'René'" in said


def test_a_list_in_two_encodings_is_refused(read):
    found, said = read(saved("Zoë, ", "utf-8") + "René".encode("cp1252"))
    assert found is None
    assert "'ZoÃ«'" in said


@pytest.mark.parametrize(
    "name", ["Dvo?ák", "?ukasz", "???? ??", "Ren\ufffd", "RenÃ©", "DvoÅ™ak", "Gerg? Nagy"]
)
def test_letters_that_were_lost_in_saving_are_pointed_out(read, name):
    found, said = read(saved(f"Åsa, {name}", "utf-8-sig"))
    assert found == f"Åsa, {name}"
    assert f"list.csv:3: {name!r} seems to have lost letters" in said


@pytest.mark.parametrize("words", ["Will you come?", "a.org/rsvp?guest=1", "JOÃO", "Äänekoski"])
def test_other_words_are_not_taken_for_lost_letters(read, words):
    assert read(saved(words, "utf-8")) == (words, "")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cyrilic", "Did you mean 'cyrillic'?"),
        ("base64", "unknown encoding"),
        ("[a, b]", "single value"),
        ("ascii", "list.csv:2: this line is not in the encoding ascii"),
    ],
)
def test_bad_encodings(read, encoding, words):
    found, said = read(saved(CZECH, "cp1250"), encoding)
    assert found is None
    assert words in said


def test_the_command_line_warns_and_takes_the_answer(read, run, here):
    read(saved("Věra", "cp1250"))
    assert "'Vìra'" in run("render", "cards.yaml", "--dry-run").err
    answered = run("render", "cards.yaml", "--set", "sweep.encoding=cp1250", "--seed", 1, "-j", 1)
    assert "encoding" not in answered.err
    assert (here / "out/cards_1-Věra.svg").exists()
    run("curve", "--set", "sweep.encoding=greek").refused("`rows`")
