"""Choosing from pictures."""

import pytest
from helpers import ROOT
from playwright.sync_api import expect


def pictures(page):
    expect(page.locator(".card").first).to_be_visible()
    expect(page.locator(".card.waiting")).to_have_count(0)
    assert page.locator(".card button:disabled").count() == 0
    return page.eval_on_selector_all(".card canvas", "all => all.map((x) => x.toDataURL())")


@pytest.mark.exhaustive
def test_starred_seeds_become_an_edition(page, user):
    user.clicks("Explore")
    user.clicks("Seeds")
    assert len(set(pictures(page))) == 12
    for seed in (2, 5, 9, 5):
        user.clicks(f"Star Seed {seed}")
    with user.new_text():
        user.clicks("Make an edition")
    user.waits()
    user.clicks("Export")
    expect(page.get_by_role("dialog")).to_contain_text("An edition of 2 sheets")
    files = user.downloads(lambda: user.clicks("Download"))
    assert {"art_01_seed-2.svg", "art_02_seed-9.svg", "index.html"} <= files.keys()


@pytest.mark.exhaustive
def test_a_variation_is_taken_and_others_become_an_edition(page, user, recipe):
    user.clicks("Explore")
    assert len(set(pictures(page))) == 12
    user.clicks("Variation 3")
    assert user.recipe().layers[1].chaos.ratio not in (None, 0.5)
    user.clicks("Undo")
    assert user.text() == recipe.read_text()
    user.clicks("Explore")
    for number in (1, 2, 3):
        user.clicks(f"Star Variation {number}")
    user.clicks("Make an edition")
    expect(page.locator("#controls")).to_contain_text("Export writes 3 sheets")


def test_shapes_and_fonts_are_chosen_from_pictures(page, user):
    user.clicks("Shape: square")
    assert len(set(pictures(page))) == page.locator(".card").count()
    user.clicks("hexagon")
    assert user.recipe().layers[0].curve.shape == "hexagon"
    user.clicks("Add a layer")
    user.clicks("Lettering")
    page.get_by_label("Font:").click()
    assert len(set(pictures(page))) > 15
    user.clicks("scripts")
    assert user.recipe().layers[2].text.font == "scripts"


@pytest.mark.exhaustive
def test_a_files_systems_are_chosen_from_pictures(page, user):
    user.drops("garden.ifs", (ROOT / "configs/garden.ifs").read_bytes())
    user.clicks("From the file: garden.ifs")
    assert len(set(pictures(page))) > 1
    last = page.locator(".card").last.inner_text()
    user.clicks(last)
    assert f"ifs: {last}" in user.text().replace('"', "")
    expect(page.locator("#warnings")).to_be_empty()


@pytest.mark.exhaustive
def test_every_example_has_a_picture_and_a_shape_replaces_its_maps(page, user):
    user.clicks("Examples")
    decoded = "async (all) => (await Promise.all(all.map((image) => image.decode()))).length"
    assert page.eval_on_selector_all("img", decoded) == len(list(ROOT.glob("configs/*.yaml")))
    user.clicks("Close")
    user.opens("oak")
    user.clicks("Shape: your own")
    user.clicks("pentagon")
    assert user.recipe().layers[0].chaos.shape == "pentagon"
    expect(page.locator("#error")).to_be_hidden()
