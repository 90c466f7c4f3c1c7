"""The controls that the server offers, as the page shows them."""

import pytest
from helpers import ROOT
from playwright.sync_api import expect

FACE = (ROOT / "configs/admiral.jpg").read_bytes()


@pytest.mark.exhaustive
def test_a_typed_stack_keeps_its_shape_under_the_slider(page, user):
    box = page.get_by_label("Iterations, exact value")
    slider = page.get_by_role("slider", name="Iterations")
    for typed, key, after in [
        ("4,5,6", "ArrowRight", (5, 6, 7)),
        ("4 6 8", "ArrowLeft", (3, 5, 7)),
        ("1-4", "ArrowRight", (1, 2, 3, 4, 5)),
    ]:
        box.fill(typed)
        box.press("Enter")
        user.waits()
        slider.press(key)
        assert user.recipe().layers[0].curve.iterations == after


@pytest.mark.recipe("layers: [chaos: {shape: hexagon, points: 50}]")
def test_auto_shows_what_it_came_to_and_can_be_had_back(page, user):
    box, auto = (
        page.get_by_label("Jump, exact value"),
        page.get_by_role("button", name="auto for Jump"),
    )
    expect(box).to_have_value("0.6667")
    expect(auto).to_have_attribute("aria-pressed", "true")
    box.fill("0.5")
    box.press("Enter")
    expect(auto).to_have_attribute("aria-pressed", "false")
    auto.click()
    expect(box).to_have_value("0.6667")
    assert user.recipe().layers[0].chaos.ratio is None


@pytest.mark.recipe("layers: [chaos: {points: 50}]\nsweep: {seed: 1..2, layers.0.chaos.ratio: 0.4}")
def test_what_an_edition_sets_is_named_in_place_of_its_controls(page):
    expect(page.locator("#swept")).to_contain_text("Seed, Jump")
    expect(page.locator("#control-reroll, #control-layers-0-chaos-ratio")).to_have_count(0)


@pytest.mark.usefixtures("no_style_pictures")
@pytest.mark.exhaustive
def test_a_budget_that_loses_a_face_offers_a_way_to_keep_it(page, user, recipe):
    recipe.with_name("face.jpg").write_bytes(FACE)
    user.types("page: a7\nbudget: 1min\nlayers: [stipple: {image: face.jpg, points: 3000}]")
    expect(page.locator("#warnings")).to_contain_text("the picture is lost")
    page.get_by_role("button", name="Allow").click()
    assert user.recipe().budget != "1min"
