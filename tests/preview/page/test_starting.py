"""Starting from a photo, a name, a logo or a list, on a page with no recipe yet."""

import re

import pytest
from helpers import ROOT
from playwright.sync_api import expect

from plotkit.preview.editing.studio import Studio

COFFEE, LOGO = ROOT / "configs/coffee.jpg", ROOT / "docs/pictures/logo.svg"
GUESTS = b"Our wedding\n\nTable;Name\n1;Ada\n2;Zo\xc3\xab\n2;Bo\n"


@pytest.fixture
def studio(recipe, monkeypatch):
    monkeypatch.chdir(recipe.parent)
    return Studio(None)


@pytest.mark.exhaustive
def test_a_photo_reaches_its_file_in_four_actions_and_offers_three_styles(page, user):
    page.route("**/api/time", lambda route: route.abort())  # The styles wait for smaller paper.
    with page.expect_file_chooser() as asked:
        user.clicks("A photo")
    asked.value.set_files(COFFEE)
    expect(page.get_by_alt_text("The whole of coffee.jpg")).to_be_in_viewport()
    user.clicks("Export")
    ((name, svg),) = user.downloads(lambda: user.clicks("Download")).items()
    assert (name, b'"engrave": {' in svg) == ("coffee.svg", True)

    (layer,) = (recipe := user.recipe()).layers
    assert (recipe.page.landscape, layer.place.width) == ("auto", None)
    expect(page.locator("#control-page-landscape")).to_be_checked()
    expect(page.get_by_role("button", name="auto for Lighten")).to_have_attribute(
        "aria-pressed", "true"
    )
    expect(page.locator("#welcome")).to_be_hidden()
    page.unroute("**/api/time")
    page.select_option("#control-page-size", "a7")
    user.waits()
    times = page.locator(".styles button:not(.stale) small")
    expect(times).to_have_text([re.compile(r"\d+ min")] * 3)
    promised = times.last.text_content()
    page.click("#control-style-dots")
    assert user.recipe().layers[0].stipple.join
    expect(page.locator("#total")).to_have_text(f"{promised} to plot")


@pytest.mark.exhaustive
def test_a_name_a_surprise_and_a_logo_each_start_a_design_of_their_own(page, user):
    user.clicks("A name or logo")
    page.keyboard.type("Zoë")
    with user.new_text():
        page.keyboard.press("Enter")
    expect(page.get_by_label("Words")).to_have_value("Zoë")
    user.clicks("New sheet")
    with user.new_text():
        user.clicks("A surprise")
    assert user.recipe().layers[0].chaos.engrave
    user.clicks("Designs")
    expect(page.locator(".designs .choose")).to_have_text(["surprise", "Zoë", "art"])
    page.keyboard.press("Escape")
    user.opens("starter")
    with user.new_text():
        page.set_input_files("#files", LOGO)
    assert user.plotted_layers() == ["logo gold", "logo red", "logo navy", "Total"]


def test_a_list_becomes_an_edition_to_step_through_and_to_gang(page, user):
    user.drops("guests.csv", GUESTS)
    with user.new_text():
        user.clicks("Use 3 rows")
    expect(page.locator("#edition-total")).to_have_text(re.compile(r"3 sheets, \d+ s in all"))
    first = user.ink()
    user.clicks("Next sheet")
    expect(page.get_by_label("Sheet of the edition")).to_have_value("2")
    user.waits()
    assert user.ink() != first
    user.clicks("Export")
    page.select_option("#export-output-gang", "a4")
    expect(page.locator("body")).to_have_class("ganged")
    assert "cut marks" in user.plotted_layers()
    page.select_option("#export-output-gang", "")
    files = user.downloads(lambda: user.clicks("Download"))
    assert [x for x in files if x.endswith(".svg")] == [
        f"guests_{row}.svg" for row in ("1-Ada", "2-Zoë", "3-Bo")
    ]
