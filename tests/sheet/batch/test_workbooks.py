"""Lists in workbooks. LibreOffice saved the two in `workbooks/`."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from helpers import ROOT
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from plotkit import InputError
from plotkit.preview.editing.studio import Studio

PARTY = {x: (ROOT / f"tests/sheet/batch/workbooks/party.{x}").read_bytes() for x in ("xlsx", "ods")}
DAY = datetime.date(2025, 6, 14)


def xlsx(*rows, formats=(), merged=(), epoch=None, **cells):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    for place, code in dict(formats).items():
        book.active[place].number_format = code
    for places in merged:
        book.active.merge_cells(places)
    book.save(file := io.BytesIO())
    return file.getvalue()


def changed(content, name, old, new):
    """The workbook, with some bytes replaced in one of its parts."""
    with zipfile.ZipFile(io.BytesIO(content)) as before:
        parts = {part: before.read(part) for part in before.namelist()}
    assert old in parts[name]
    parts[name] = parts[name].replace(old, new, 1)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as after:
        for part, data in parts.items():
            after.writestr(part, data)
    return file.getvalue()


@pytest.mark.parametrize("kind", PARTY)
@pytest.mark.parametrize("name", ["party.{}", "misnamed.csv"])
def test_cells_are_read_as_libreoffice_shows_them(read_list, kind, name):
    """A hidden sheet comes first, and the list has a merged title, a comment and a link."""
    table = read_list(PARTY[kind], "{guest} {note} {table}", name.format(kind)).table
    guests, notes, tables = zip(*(row.values() for row in table.rows), strict=True)
    assert guests == ("Věra", "Ada King", "Zoë", *(f"Guest {k}" for k in range(7, 19)))
    assert notes == (
        *("12", "12.5", "007", "007", "14.06.2025", "14 June 2025", "18:30", "TRUE", "25%"),
        *("1,200.50 €", "42", "Věra and  Bo", "two\nlines", None, "4915112345678"),
    )
    assert tables == ("3",) * 3 + (None,) * 12
    said = " ".join(table.warnings)
    assert ":300: 'ask Jo'" in said and ":7: a hidden row" in said


@pytest.mark.parametrize("kind", PARTY)
def test_an_error_matters_once_its_column_is_used(read_list, kind):
    with pytest.raises(InputError, match=":5: '#N/A' is a spreadsheet's error"):
        read_list(PARTY[kind], "{guest} {check}")


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (12.0, "General", "12"),
        (0.1 + 0.2, "General", "0.3"),
        (12, "[$-407]General", "12"),
        (False, "General", "FALSE"),
        (4, '"Table "0', "Table 4"),
        ("Ada", '"Dear "@', "Dear Ada"),
        ("a_x000D_\nb", "General", "a\nb"),
        (DAY, "mm-dd-yy", "2025-06-14"),  # This code stands for the computer's own short date.
        (DAY, "DD.MM.YY", "14.06.25"),
        (DAY, "[$-809]dddd d mmmm", "Saturday 14 June"),
        (DAY, "[$-407]dd/mm/yyyy", "14/06/2025"),
        (datetime.time(18, 30), "h:mm AM/PM", "6:30 PM"),
        (datetime.timedelta(hours=26), "[h]:mm", "26:00"),
    ],
)
def test_formats(column, value, code, shown):
    assert column(xlsx(["Note"], [value], formats={"A2": code}), "{note}") == [shown]


def test_an_old_macs_dates_count_from_1904(column):
    assert column(xlsx(["Day"], [DAY], epoch=CALENDAR_MAC_1904), "{day}") == ["2025-06-14"]


def test_a_table_may_start_anywhere_and_its_cells_set_keys(read_list):
    (sheet,) = read_list(xlsx(E40="Guest", F40="Seed", E41="Ada", F41=12.0))
    assert (sheet.edition.words, sheet.validate().seed) == ({"Guest": "Ada"}, 12)


def test_a_format_far_off_is_no_cell(column):
    assert column(xlsx(["Guest"], ["Ada"], formats={"XFD1048576": "0.0"})) == ["Ada"]


def test_a_csv_file_misnamed_as_a_workbook(column):
    assert column("Guest\nAda", name="list.xlsx") == ["Ada"]


def unpacking_to_gigabytes():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.filelist[0].file_size = 2_000_000_000
    return file.getvalue()


def ods_with(row):
    end = b"</table:table-row>"
    first = b'<table:table table:name="Party" table:style-name="ta2">'
    heading = b"<table:table-row><table:table-cell><text:p>Guest</text:p></table:table-cell>" + end
    return changed(PARTY["ods"], "content.xml", first, first + heading + row.encode() + end)


def repeated(rows, columns):
    return ods_with(
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>x</text:p>'
        "</table:table-cell>"
    )


COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500)
REFUSED = {
    ":2: .* formula with no result": lambda: xlsx(["Guest"], ["=B2"]),
    ":2: .* not English": lambda: xlsx(["Guest"], [DAY], formats={"A2": "[$-407]d. mmmm"}),
    ":3: 'Friends' looks like a title": lambda: xlsx(
        ["Guest", "Table"], ["Ada", 1], ["Friends"], ["Tom", 2], merged=["A3:B3"]
    ),
    ":3: there is nothing under": lambda: xlsx(
        ["Guest", "Street"], ["Ada", "Flat 1"], [None, "High St"], merged=["A2:A3"]
    ),
    "The first sheet of": lambda: xlsx(),
    ":1048576: .* limit": lambda: xlsx(["Guest"], ["Ada"], XFD1048576="x"),
    "unpacks to over the limit": unpacking_to_gigabytes,
    ":10002: this is row 10,001": lambda: repeated(10**9, 1),
    "cells hold over the limit": lambda: repeated(9000, 10**9),
    "password. Save": lambda: COMPOUND + "EncryptedPackage".encode("utf-16-le"),
    "by a password": lambda: changed(
        PARTY["ods"], "META-INF/manifest.xml", b"/>", b"/><manifest:encryption-data/>"
    ),
    "old format": lambda: COMPOUND,
    "is damaged": lambda: PARTY["xlsx"][:5000],
    "damaged, or": lambda: changed(PARTY["ods"], "content.xml", b"Ada", b"<"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals(read_list, words):
    with pytest.raises(InputError, match=words):
        read_list(REFUSED[words](), name="list.xlsx")


@pytest.mark.parametrize("kind", PARTY)
def test_a_workbook_can_be_dropped_on_the_preview(here, kind):
    studio = Studio(None)
    held = studio.add_file(f"party.{kind}", PARTY[kind])
    text = studio.start_sheet(held["kind"], held["name"]).text
    assert studio.make_source(text, sheet=1).make_job().recipe.layers[0].text.template == (
        "Ada King",
    )
