"""Guest lists: the CPU time of checking one as it grows, and of refusing one past the limits."""

import os
import subprocess
import zipfile
from pathlib import Path

import openpyxl

from benchmarks.measuring import PLOTKIT, plotkit, show

RECIPE = 'page: 85x55mm\nlayers: [text: {template: "{guest}", size: 6}]\n'
ODS = (
    '<document-content xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><table:table>{}</table:table>'
    "</document-content>"
)


def guests(rows, columns=2):
    yield ["Guest", *(f"Note {k}" for k in range(1, columns))]
    for row in range(rows):
        yield [f"Guest {row}", *[str(row % 9)] * min(columns - 1, 9)]


def save(name, rows):
    if name.endswith(".csv"):
        Path(name).write_text("".join(",".join(row) + "\n" for row in rows))
    elif name.endswith(".xlsx"):
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(name)
    else:
        cell = "<table:table-cell><text:p>{}</text:p></table:table-cell>".format
        body = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr("content.xml", ODS.format("".join(body)))
    return name


def command(name):
    return f"render r.yaml --set sweep.rows={name} --dry-run"


def cpu_seconds():
    """Of the processes that have ended, which other work on the machine disturbs least."""
    return sum(os.times()[2:4])


def growth(measure, small, large):
    """The second list is four times the size of the first."""
    costs = []
    for name in (small, large):
        start = cpu_seconds()
        megabytes = plotkit(command(name)).megabytes
        costs.append((cpu_seconds() - start, megabytes))
    figures = "; ".join(f"{seconds:.1f} s, {megabytes:.0f} MB" for seconds, megabytes in costs)
    show(measure, figures, "linear", all(many < 5 * few for few, many in zip(*costs, strict=True)))


def refusal(measure, name):
    start = cpu_seconds()
    done = subprocess.run([*PLOTKIT, *command(name).split()], capture_output=True, text=True)
    seconds = cpu_seconds() - start
    is_refused = done.returncode == 2 and "limit" in done.stderr
    show(measure, f"{seconds:.2f} s", "refused in 1 s", is_refused and seconds < 1)


def run():
    Path("r.yaml").write_text(RECIPE)
    for kind in ("csv", "xlsx", "ods"):
        lists = (save(f"{rows}.{kind}", guests(rows)) for rows in (2500, 10_000))
        growth(f"2,500 and 10,000 rows, .{kind}", *lists)
    wide = (save(f"wide-{columns}.csv", guests(200, columns)) for columns in (100_000, 400_000))
    growth("100,000 and 400,000 columns", *wide)

    Path("long.csv").write_text("Guest\n" + "Adam\n" * 3_999_990)
    refusal("4 million rows, .csv", "long.csv")
    for kind in ("xlsx", "ods"):
        refusal(f"200,000 rows, .{kind}", save(f"long.{kind}", guests(200_000)))
    refusal("20,000 rows of ten columns, .xlsx", save("wide.xlsx", guests(20_000, 10)))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"], book.active["XFD1048576"] = "Guest", "Ada", "x"
    book.save("far.xlsx")
    refusal("a cell at XFD1048576", "far.xlsx")
    with (
        zipfile.ZipFile("huge.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(2000):
            part.write(b" " * 1_000_000)
    refusal("a workbook that unpacks to 2 GB", "huge.xlsx")
