"""What is foreseen about an export, and what it then holds."""

import io
import zipfile

import pytest
from drafts import header
from helpers import svg_layers

from plotkit.preview import exporting
from plotkit.preview.editing.studio import Studio

CARDS = "page: 85x55mm\nlayers: [text: {template: '{guest}', size: 6}]\nsweep: {rows: list.csv}\n"


@pytest.fixture
def source(here):
    def source(text, guests=("Ada",)):
        (here / "list.csv").write_text("\n".join(["Guest", *guests]), encoding="utf-8")
        return Studio(None).make_source(text, name="Our day.yaml", sheet=0)

    return source


def test_one_name_on_a_large_sheet_is_previewed_as_it_is_exported(source, tmp_path_factory):
    ganged, folder = source(CARDS + "output: {gang: a4}"), tmp_path_factory.mktemp("export")
    shown = header(exporting.draw_plot(ganged))
    exporting.export_all(ganged, folder)
    written = svg_layers(folder / "Our day-gang-1.svg")
    assert sum(layer["strokeCount"] for layer in shown["layers"]) == sum(map(len, written))


def test_every_sheet_with_a_letter_that_the_font_lacks_is_named(source):
    guests = ["Ada"] * 40 + ["李明", "Bo", "Ольга"]
    faults = exporting.check_edition(source(CARDS, guests))["faults"]
    assert [fault["sheet"] for fault in faults] == [40, 42]
    assert "李明" in faults[0]["message"]["text"]
    assert exporting.check_edition(source(CARDS, guests[:3]))["faults"] == []


def test_a_list_that_has_gone_wrong_is_foreseen(source):
    (fault,) = exporting.check_edition(source(CARDS, ["Bo", "#N/A"]))["faults"]
    assert "list.csv:3" in fault["message"]["text"]


def test_sheets_that_would_overwrite_each_other_are_foreseen(source):
    (fault,) = exporting.check_edition(source(CARDS + "output: {name: '{guest}'}", ["Bo", "Bo"]))[
        "faults"
    ]
    assert "overwrite" in fault["message"]["text"]


def test_tiles_out_of_an_hpgl_plotters_reach_are_foreseen(source):
    poster = "page: a2\nlayers: [curve: 4]\noutput: {formats: hpgl, tile: {size: a4, border: 2}}\n"
    (refusal,) = header(exporting.draw_plot(source(poster)))["refusals"]
    (fault,) = exporting.check_edition(source(poster + "sweep: {seed: 1..2}"))["faults"]
    assert refusal["fixes"][0]["edits"][0]["path"] == ["output", "tile", "border"]
    assert all("beyond the hp7475a's reach" in x["text"] for x in (refusal, fault["message"]))


@pytest.mark.parametrize(
    "text", ["layers: [curve: 2]", "layers: [curve: 2]\noutput: {formats: [svg, png]}", CARDS]
)
def test_exports_are_named_after_the_design(source, text, tmp_path_factory):
    download = exporting.export_all(source(text), tmp_path_factory.mktemp("export"))
    names = [download.name, exporting.export_rest(source(text), 0, 1).name]
    if download.name.endswith(".zip"):
        names += [x for x in zipfile.ZipFile(io.BytesIO(download.content)).namelist() if "svg" in x]
    assert all(name.startswith("Our day") for name in names)
