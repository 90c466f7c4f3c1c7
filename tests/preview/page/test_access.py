"""The page on small screens, by keyboard alone, and to an accessibility checker."""

import pytest
from helpers import ROOT, few
from playwright.sync_api import expect

SIZES = [(1280, 720), (1024, 768), (768, 1024)]
# Every rule is still run, but the checker does not describe the elements that pass.
VIOLATIONS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations.map(
  ({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`)"""


@pytest.mark.exhaustive
def test_a_print_is_designed_and_exported_by_keyboard_alone(page, user):
    def presses(name, key="Tab"):
        user.tabs_to(page.get_by_role("button", name=name, exact=True).last, key)
        page.keyboard.press("Enter")

    presses("Add a layer")
    presses("Lettering")
    user.tabs_to(page.get_by_label("Words"))
    page.keyboard.press("Control+a")
    page.keyboard.type("Zoë")
    presses("Add a pen")
    expect(page.get_by_label("Name of pen 2")).to_be_visible()
    user.tabs_to(page.get_by_label("Pen 1", exact=True), "Shift+Tab")
    page.keyboard.press("ArrowDown")
    user.tabs_to(page.locator("#box"), "Shift+Tab")
    page.keyboard.press("Shift+ArrowUp")
    presses("Explore", "Shift+Tab")
    presses("Seeds")
    with user.new_text():
        presses("Seed 3")
    recipe = user.recipe()
    text = recipe.layers[2]
    assert (recipe.seed, text.text.lines, text.pen) == (3, ("Zoë",), ("pen2",))
    assert float(text.place.y.removesuffix("%")) == pytest.approx(42 - 1000 / 267, abs=0.01)
    presses("Export")
    user.tabs_to(page.get_by_label("A file for each pen"))
    page.keyboard.press("Space")
    files = user.downloads(lambda: presses("Download"))
    assert files.keys() == {"art.svg", "art-ink.svg", "art-pen2.svg"}


@pytest.mark.exhaustive
def test_the_sheet_and_the_playback_have_room_at_every_size(page, user):
    for width, height in SIZES * 2:
        page.set_viewport_size({"width": width, "height": height})
        user.clicks("Recipe")
        page.get_by_label("Paper colour").scroll_into_view_if_needed()
        for part in ("#sheet", "#scrubber", "#rest", "#export", "#total"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.999)
        assert page.locator("#sheet").bounding_box()["height"] > 400
        assert page.locator("#scrubber").bounding_box()["width"] > 150
        too_wide = "all => all.filter((x) => x.scrollWidth > x.clientWidth).length"
        assert page.eval_on_selector_all("html, #controls, #text, #playback", too_wide) == 0


@pytest.mark.recipe(
    "page: a7\npens: {ink: {width: 1}}\nlayers: [curve: 3, {name: dots, chaos: {points: 30}}]"
)
@pytest.mark.parametrize(("width", "height"), few(SIZES))
def test_the_checker_finds_nothing(page, user, axe, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate(axe)
    page.set_input_files("#files", ROOT / "configs/coffee.jpg")
    expect(page.get_by_label("Edit photo")).to_be_visible()
    user.clicks("Recipe")
    page.eval_on_selector_all("details", "all => all.forEach((x) => { x.open = true; })")
    assert page.evaluate(VIOLATIONS) == []
    user.clicks("Edit dots")
    assert page.evaluate(VIOLATIONS) == []
    for opener in (
        "Designs",
        "Rename",
        "Examples",
        "Explore",
        "Export",
        "Add a layer",
        "Shape: triangle",
    ):
        user.clicks("art.yaml · not saved" if opener == "Rename" else opener)
        shown = {"Explore": ".star", "Designs": ".card"}.get(opener, "dialog")
        expect(page.locator(shown).first).to_be_visible()
        assert page.evaluate(VIOLATIONS) == []
        page.keyboard.press("Escape")
    user.types("layers: [")
    expect(page.get_by_role("alert")).to_be_visible()
    assert page.evaluate(VIOLATIONS) == []
