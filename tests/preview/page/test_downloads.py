"""What the page exports."""

import pytest
from helpers import length, svg_layers
from playwright.sync_api import expect

import plotkit


def test_the_download_is_what_render_writes(page, user, recipe, run, here):
    user.clicks("Re-roll")
    user.clicks("Add a pen")
    page.get_by_label("Pen 1", exact=True).select_option("pen2")
    user.waits()
    user.clicks("Export")
    for label in ("A file for each pen", "G-code", "HPGL"):
        page.get_by_label(label, exact=True).check()
        user.waits()
    (here / "art.yaml").write_bytes(
        user.downloads(lambda: user.clicks("Download the recipe"))["art.yaml"]
    )
    files = user.downloads(lambda: user.clicks("Download"))
    assert run("render", "art.yaml", "-o", "out/").code == 0
    assert files == {path.name: path.read_bytes() for path in (here / "out").iterdir()}
    assert {"art-ink.gcode", "art-pen2.hpgl", "art-pen2.svg"} <= files.keys()


@pytest.mark.recipe("layers: [curve: 7]")
def test_plot_from_here_gives_what_is_left(page, user, tmp_path):
    page.fill("#scrubber", "750")
    files = user.downloads(lambda: user.clicks("Export the rest"))
    (tmp_path / "rest.svg").write_bytes(files["art-rest.svg"])
    whole = plotkit.render({"layers": [{"curve": 7}]}).stats.pen_down_mm
    assert length(svg_layers(tmp_path / "rest.svg")[0]) / whole == pytest.approx(0.25, abs=0.02)


@pytest.mark.recipe("layers: [chaos: {points: 9000}]\nsweep: {seed: 1..2000}\n")
@pytest.mark.exhaustive
def test_a_long_export_blocks_no_change_and_can_be_cancelled(page, user):
    for name in ("Export", "Download", "Close", "Add a pen"):
        user.clicks(name)
    assert len(user.recipe().pens) == 2
    writing = page.get_by_text("Writing the files")
    writing.get_by_role("button").click()
    expect(writing).to_have_count(0)


@pytest.mark.recipe("page: a2\nplotter: grbl\nlayers: [curve: 2]\noutput: {formats: [gcode]}\n")
def test_a_file_that_would_run_off_the_bed_is_foreseen_and_refused(page, user):
    expect(page.locator("#warnings li")).to_have_count(1)
    expect(page.locator("#warnings")).to_contain_text("beyond the 300 x 300 mm bed")
    user.clicks("Export")
    expect(page.locator("dialog[open]")).to_contain_text("beyond the 300 x 300 mm bed")
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_disabled()


@pytest.mark.recipe("page: a7\nlayers: [curve: 3]\noutput: {formats: png}")
@pytest.mark.exhaustive
def test_a_double_click_gives_one_download_and_a_refused_value_none(page, user):
    exports = []
    page.on("request", lambda request: request.url.endswith("/export") and exports.append(request))
    user.clicks("Export")
    download = page.get_by_role("button", name="Download", exact=True)
    dpi = page.locator("#export-output-png-dpi-value")
    dpi.fill("lots")
    download.dblclick()
    expect(page.get_by_text("Nothing was downloaded")).to_be_visible()
    assert not exports
    dpi.fill("50")
    assert user.downloads(download.dblclick).keys() == {"art.png"}
    page.fill("#scrubber", "500")
    user.downloads(page.locator("#rest").dblclick)
    assert ["dpi: 50" in request.post_data_json["text"] for request in exports] == [True, True]


@pytest.mark.exhaustive
def test_a_late_name_that_the_font_lacks_is_told_before_the_download(page, user, recipe):
    recipe.with_name("list.csv").write_text("Guest\nAda\nBo\nОльга\nCy", encoding="utf-8")
    user.types("page: a7\nlayers: [text: {template: '{guest}'}]\nsweep: {rows: list.csv}")
    expect(page.locator("#edition-faults")).to_contain_text("Sheet 3")
    page.fill("#control-sheet", "3")
    page.keyboard.press("Enter")
    expect(page.locator("#error")).to_contain_text("Sheet 3 cannot be drawn")
    user.waits()
    user.clicks("Export")
    expect(page.get_by_role("button", name="Download", exact=True)).to_be_disabled()
    page.locator("dialog .faults button").click()
    files = user.downloads(lambda: user.clicks("Download"))
    assert "art_3-Ольга.svg" in files
