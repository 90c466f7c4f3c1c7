"""Guest lists as people type and save them: every guest once, or a refusal that names the row."""

import csv
import io
import re

import pytest
from helpers import ROOT
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from plotkit import InputError
from plotkit.files.inputs import CODE_PAGES
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.sweep import read_sweep

CZECH = ["Jiří Dvořák", "Věra Němcová"]
FRENCH = ["René Lefèvre", "Zoë Müller"]
RUSSIAN = ["Иван Петров", "Ольга"]
GREEK = ["Γιώργος Παππάς", "Ελένη"]
TURKISH = ["Ayşe Yılmaz", "İsmail Işık"]
BALTIC = ["Eglė", "Jānis Bērziņš"]
JAPANESE = ["山田 太郎", "さくら"]
#: For each name of an encoding: some guests, and the codec that saves them.
SAVED = {
    "western": (FRENCH, "cp1252"),
    "central-european": (CZECH, "cp1250"),
    "cyrillic": (RUSSIAN, "cp1251"),
    "greek": (GREEK, "cp1253"),
    "turkish": (TURKISH, "cp1254"),
    "baltic": (BALTIC, "cp1257"),
    "hebrew": (["דוד כהן"], "cp1255"),
    "arabic": (["فاطمة"], "cp1256"),
    "thai": (["สมชาย"], "cp874"),
    "vietnamese": (["Đăng Dương"], "cp1258"),
    "shift-jis": (JAPANESE, "cp932"),
    "gbk": (["谢伟"], "gbk"),  # By chance, these bytes are UTF-8 too.
    "big5": (["陳怡君"], "cp950"),
    "korean": (["김민준"], "cp949"),
    "mac-roman": (FRENCH, "mac-roman"),
    "mac-central-european": (CZECH, "mac-latin2"),
    "mac-cyrillic": (RUSSIAN, "mac-cyrillic"),
    "mac-greek": (GREEK, "mac-greek"),
    "mac-turkish": (TURKISH, "mac-turkish"),
    "dos-western": (FRENCH, "cp850"),
    "dos-us": (FRENCH, "cp437"),
    "dos-central-european": (CZECH, "cp852"),
    "dos-cyrillic": (RUSSIAN, "cp866"),
    "dos-greek": (GREEK, "cp737"),
    "dos-turkish": (TURKISH, "cp857"),
    "dos-baltic": (BALTIC, "cp775"),
    "iso-8859-2": (CZECH, "iso8859-2"),
    "koi8": (RUSSIAN, "koi8-r"),
    "euc-jp": (JAPANESE, "euc-jp"),
    "Windows-1250": (CZECH, "cp1250"),
    "cp852": (CZECH, "cp852"),
    "latin1": (["Seán O’Brien"], "cp1252"),
    "x-mac-cyrillic": (RUSSIAN, "mac-cyrillic"),
    "iso-2022-jp": (JAPANESE, "iso-2022-jp"),
    "utf-16-be": (CZECH, "utf-16-be"),
    "utf-8": (CZECH, "utf-8"),
}


def saved(names, codec):
    return "\r\n".join(["Guest", *names]).encode(codec)


@pytest.mark.parametrize("encoding", SAVED)
def test_a_named_encoding_is_obeyed(column, encoding):
    names, codec = SAVED[encoding]
    assert column(saved(names, codec), encoding=encoding) == names


def test_the_manual_gives_every_name():
    manual = (ROOT / "docs/editions.md").read_text(encoding="utf-8")
    assert set(CODE_PAGES) <= SAVED.keys() & set(re.findall(r"`([\w-]+)`", manual))


@pytest.mark.parametrize("codec", ["cp1250", "cp1252", "mac-roman", "cp852"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_list_that_is_not_unicode_stops_at_its_line(column, codec, end):
    with pytest.raises(InputError, match=r"list\.csv:3: .*\.xlsx.*CSV UTF-8.*`encoding`"):
        column(end.join(["Guest", "Ada", "René"]).encode(codec))


def test_utf_16_without_its_mark_stops(column):
    with pytest.raises(InputError, match=r"list\.csv:1: .*CSV UTF-8"):
        column(saved(["Ada"], "utf-16-le"))


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("encoding", ["null", "baltic"])
def test_a_byte_order_mark_wins(column, codec, encoding):
    assert column("\ufeff".encode(codec) + saved(CZECH, codec), encoding=encoding) == CZECH


@pytest.mark.parametrize(("name", "encoding"), [("Zoë", "western"), ("王伟", "gbk")])
def test_an_encoding_left_in_the_recipe_never_garbles_utf_8(column, name, encoding):
    with pytest.raises(InputError, match="Remove `encoding`"):
        column(saved([name], "utf-8"), encoding=encoding)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cyrilic", "Did you mean 'cyrillic'"),
        ("base64", "unknown encoding"),
        ("[a, b]", "single value"),
        ("ascii", "list.csv:2: this line is not in the encoding ascii"),
    ],
)
def test_bad_encodings(column, encoding, words):
    with pytest.raises(InputError, match=words):
        column(saved(CZECH, "cp1250"), encoding=encoding)


def test_the_command_line_stops_and_takes_the_answer(read_list, run, here):
    read_list(saved(["Věra"], "cp1250"), encoding="cp1250")
    run("render", "cards.yaml", "--set", "sweep.encoding=null").refused("list.csv:2", ".xlsx")
    assert "cards_1-Věra.svg" in run("render", "cards.yaml", "--dry-run").out
    run("curve", "--set", "sweep.encoding=greek").refused("`rows`")


@pytest.mark.parametrize(
    "name", ["Ada ❤", "RenŽ", "JOÃO", "#AdaAndTom", "#LOVE!", "Total Eclipse", "Sum", "Null", "007"]
)
def test_odd_names_are_drawn_without_remark(read_list, name):
    table = read_list(f"Guest\nBo\n{name}").table
    assert (table.rows[1], table.warnings) == ({"Guest": name}, ())


@pytest.mark.parametrize("words", ["Will you come?", "a.org/rsvp?guest=1", "Really?? Yes"])
def test_a_question_mark_is_not_always_a_lost_letter(column, words):
    assert column(f"Note\n{words}", "{note}") == [words]


NAMES = st.text(' ,;|\t\n"aZé李', min_size=1, max_size=8).map(lambda middle: f"A{middle}z")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(NAMES, min_size=1, max_size=4), st.sampled_from(",;\t|"), st.booleans())
def test_what_the_csv_module_writes_is_read_back(column, names, delimiter, is_alone):
    file = io.StringIO()
    rows = [[name] if is_alone else [str(k), name] for k, name in enumerate(["Guest", *names])]
    csv.writer(file, delimiter=delimiter).writerows(rows)
    assert column(file.getvalue()) == names


@pytest.mark.parametrize(
    "content",
    [
        "Guest,,\n,,\nGuest,Table,Meal\nAda,1,x\nTom,2,y",
        "Guest\nJune\n\nTable;Guest\n1;Ada\n2;Tom",
        "Guest,Table\nAda,1\n,\nGuest,Table\nTom,2",
        "Guest,Table\nAda,1\n\ufeffGUEST,table\nTom,2\n\x1a",
        "Guest\nAda\n\nGuest\nTom",
        "Guest\n\nGuest\nAda\nTom",
        "Budget,500\nPage,1\n\nGuest,Table\nAda,1\nTom,2",
        "Date:,14 June\nGuest,Table\nAda,1\nTom,2",
        "Note\n" * 99 + "Guest,Table\nAda,1\nTom,2",
        "Guest,Notes,Notes\nAda,#N/A,\nTom",
        '```csv\nGuest,Table\n"Ada" ,1\n\u200bTom\xa0,2\n```',
    ],
    ids=range(11),
)
def test_titles_and_repeated_headings_get_no_card(column, content):
    assert column(content) == ["Ada", "Tom"]


def test_a_guest_who_is_called_guest_gets_a_card(column):
    content = "Guest,Table\nAda,1\nGuest,1\n\nGuest,2\nGuest,"
    assert column(content) == ["Ada", "Guest", "Guest", "Guest"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Our party\nGuest\nAda", "list.csv:1: 'Our party' stands above"),
        ("Guest,Table,\nAda,1,\n,,ask Jo", "list.csv:3: 'ask Jo' stands under no heading"),
        ("Guest\nAda\n\nGuest", "list.csv:4: 'Guest' repeats the heading"),
    ],
)
def test_a_row_that_could_be_a_guest_is_not_left_out_unseen(read_list, content, words):
    table = read_list(content).table
    assert table.rows == ({"Guest": "Ada"},)
    assert words in " ".join(table.warnings)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Who,Table\nZoë,1\nGuest,1\nAda,2", "csv:3: .* looks like rows"),
        ("Who,Table\nZoë,1\n\nGuest,1\nAda,2", "csv:4: .* looks like rows"),
        ("Ada,1\nGuest,Table\nTom,2", "csv:2: .* looks like rows"),
        ("Who\nZoë\nGuest\nAda", "csv:3: .* looks like rows"),
        ("Guest\nAda\nGuest\nTom", "csv:3: .* row of headings"),
        ("Guest,Table\nAda,1\nTable,Guest\n2,Tom", "csv:3: .* row of headings"),
        ("Guest,Table\nAda,1\n\nGuest,Meal\nTom,fish", "csv:4: .* row of headings"),
        ("Guest,Table\nAda,1\n\nFriends,\nGuest,Table\nTom,2", "csv:4: 'Friends' looks like a"),
        *(
            (f"Guest,Table\nAda,1\n{cell},2", "csv:3: .* spreadsheet's error")
            for cell in ("#REF!", "#DIV/0!", "#NAME?", "#NV", "#¡VALOR!", "Err:502", "#####")
        ),
        *(
            (f"No,Guest,Seats\n1,Ada,2\n2,Tom,3\n{row}", "csv:4: .* totals")
            for row in (",Total,5", "3,TOTAL:,5", ",Total: 5,", "Grand total,,5", ",Sum,5")
        ),
        ("Guest,Seats\nAda,2\nSubtotal,2\nTom,3", "csv:3: .* totals"),
        *(
            (f"Guest\nÅsa\n{name}", "csv:3: .* lost letters")
            for name in ("Dvo?ák", "?ukasz", "???? ??", "Ren\ufffd", "RenÃ©", "Gerg? Nagy")
        ),
        ("Guest,Table\nAda,1\n,2\n,3\n0,4\nTom,5", "csv:3-5: there is nothing under 'Guest'"),
        ('Guest,Table\n"Ada,1\nBo,2\n"Cy,3', "csv:2: a quote is never closed"),
        ('Guest\n"Bob" Smith', "csv:2: a quote"),
        ("Guest\n" + "Ada\n" * 20_000 + '"', "csv:10002: this is row 10,001"),
    ],
    ids=lambda value: ascii(value[-24:]),
)
def test_a_row_that_is_no_guest_is_refused_by_its_line(column, content, words):
    with pytest.raises(InputError, match=words):
        column(content)


def test_only_the_name_is_needed_in_every_row(read_list):
    template = "{title} {first name} {last name} {table}"
    headings = "Title,First name,Last name,Table\n"
    assert len(read_list(headings + ",Cher,,\nDr,,King,2", template)) == 2
    with pytest.raises(InputError, match="csv:3: there is nothing under 'First name'"):
        read_list(headings + ",Cher,,\nDr,,,2", template)


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_every_bad_row_is_named_before_anything_is_drawn(read_list, run, here, flags):
    read_list("Guest\nAda")
    (here / "list.csv").write_text("Guest,Table\nAda,1\n#N/A,2\n,3\nTotal,6\n")
    run("render", "cards.yaml", *flags).refused("csv:3: '#N/A'", "csv:4: there", "csv:5: 'Total'")
    assert not (here / "out").exists()


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Budget", "50"), ("Page", "3"), ("Pens", "2"), ("Seed", "rose"), ("Extends", "no")],
)
def test_a_column_that_is_a_key_by_chance_is_to_be_renamed(read_list, heading, cell):
    with pytest.raises(InputError, match=rf"list\.csv:\d: .*'{heading}'.*rename the column"):
        read_list(f"Name,{heading}\nZoë,\nJosé,{cell}", "{name}")


@pytest.mark.parametrize("template", ["Dear {name}, table {table}", "{Name} {Table}"])
def test_no_guest_gets_the_recipes_own_name(read_list, template):
    with pytest.raises(InputError, match=r"no column called Name.*as in \{Guest\}"):
        read_list("Guest,Table\nAda,1", template)


def test_the_recipes_name_can_stand_beside_a_guests_or_on_a_list_of_keys(read_list):
    assert len(read_list("Guest\nAda", "{guest} at {name}")) == 1
    assert len(read_list("seed\n1\n2", "{name} {seed}")) == 2


@pytest.mark.parametrize(
    ("heading", "template", "names"),
    [("none", "{column B}", ["Guest", "Ada", "Bo"]), ("3", "{column b}", ["Bo"])],
)
def test_the_row_of_headings_can_be_given(column, heading, template, names):
    assert column("1,Guest\n\n2,Ada\n3,Bo", template, heading=heading) == names


@pytest.mark.parametrize(
    ("heading", "words"),
    [("2", "csv:2: this row is empty"), ("-1", "such as 1, or none"), ("3", "columns are: Ada")],
)
def test_a_wrong_row_of_headings_is_refused(column, heading, words):
    with pytest.raises(InputError, match=words):
        column("Guest\n\nAda\nBo", heading=heading)


def test_a_key_in_capitals(read_list):
    (sheet,) = read_list("GUEST,LAYERS.TEXT.TEXT.SIZE\nAda,7")
    assert sheet.validate().layers[0].text.size == 7


def test_ten_thousand_rows_under_a_hundred_thousand_headings(read_list):
    headings = ",".join(["Guest", *(f"Note {k}" for k in range(100_000))])
    table = read_list(headings + "\nAda" * 10_000).table
    assert table.rows == ({"Guest": "Ada"},) * 10_000
    assert len(*table.warnings) < 500


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ("/home/jo/Acme/ada.jpg", "1-ada.jpg"),
        ("C:\\Users\\jo\\Acme\\ada.jpg", "1-ada.jpg"),
        ("C:/Acme/ada", "1-ada"),
        ("\\\\server\\Acme\\ada.jpg", "1-ada.jpg"),
        ("~/Acme/ada", "1-ada"),
        ("../Acme/ada", "1-ada"),
        ("Acme/ada.jpeg", "1-ada.jpeg"),
        ("/Acme/pack.flame:Study 3/4", "1-pack.flame:Study 3/4"),
        ("/home/jo/Acme/", "1"),
        ({"file": "/Acme/logo.svg", "size": 2}, "1-logo.svg+2"),
        ("AC/DC", "1-AC/DC"),
        ("14/06/2025", "1-14/06/2025"),
    ],
)
def test_a_path_gives_a_sheet_only_its_files_own_name(cell, name):
    data = {"layers": [{"text": {"template": "{guest}"}}], "sweep": {"rows": [{"guest": cell}]}}
    (sheet,) = read_sweep(RawRecipe(data))
    assert sheet.edition.row_name == name
