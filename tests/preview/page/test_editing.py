"""The controls, the recipe's text and the file."""

import re

import pytest
from playwright.sync_api import expect

SLOW = "layers: [chaos: {shape: flame, points: 900000}]"


def test_a_slider_redraws_and_only_save_writes(page, user, recipe):
    before, original = user.ink(), recipe.read_text()
    box = page.locator("#sheet").bounding_box()
    assert box["width"] / box["height"] == pytest.approx(210 / 297, rel=0.01)
    page.get_by_role("slider", name="Iterations bulb").press("ArrowRight")
    expect(page.get_by_role("slider", name="Iterations classic")).to_be_focused()
    user.waits()
    assert user.ink() > before
    assert recipe.read_text() == original
    user.clicks("Save")
    expect(page.locator("#file")).to_have_text("art.yaml")
    assert recipe.read_text() == original.replace("iterations: 4", "iterations: 5")


def test_layers_are_added_moved_hidden_removed_undone_and_redone(page, user):
    user.clicks("Add a layer")
    user.clicks("Lettering")
    user.clicks("Move up text")
    assert user.plotted_layers() == ["lace", "text", "dots", "Total"]
    page.get_by_label("Show lace").click()
    assert user.plotted_layers() == ["text", "dots", "Total"]
    user.clicks("Remove text")
    assert user.plotted_layers() == ["dots"]
    for _ in range(4):
        user.clicks("Undo")
    assert user.plotted_layers() == ["lace", "dots", "Total"]
    expect(page.locator("#undo")).to_be_disabled()
    for _ in range(4):
        page.keyboard.press("Control+Shift+z")
    assert user.plotted_layers() == ["dots"]


@pytest.mark.exhaustive
def test_a_pen_is_added_used_renamed_and_removed(page, user):
    user.clicks("Add a pen")
    page.get_by_label("Pen 1", exact=True).select_option("pen2")
    user.waits()
    page.get_by_label("Name of pen 2").fill("brick red")
    page.keyboard.press("Enter")
    assert user.recipe().layers[0].pen == ("brick red",)
    assert list(user.recipe().pens) == ["ink", "brick red"]
    assert "# the good pen" in user.text()
    user.clicks("Remove pen brick red")
    assert list(user.recipe().pens) == ["ink"]
    assert user.recipe().layers[0].pen == ()


@pytest.mark.exhaustive
def test_a_value_out_of_range_is_refused_beside_its_control(page, user, recipe):
    box = page.get_by_label("Round corners, exact value")
    box.fill("7")
    box.press("Enter")
    expect(page.locator(".row:has(:focus) + .trouble")).to_contain_text(re.compile("0 to 1"))
    assert user.text() == recipe.read_text()
    expect(box).to_have_value("0")


@pytest.mark.recipe("layers: [curve: {tone: radial, iterations: 6}]")
@pytest.mark.exhaustive
def test_the_lightest_iteration_stops_at_the_darkest(page, user):
    page.click("#fold-More")
    page.get_by_role("slider", name="Lightest iteration").press("End")
    assert user.recipe().layers[0].curve.min_iterations == 6


@pytest.mark.exhaustive
def test_an_error_in_the_text_shows_in_place_and_the_picture_stays(page, user, recipe):
    user.types(recipe.read_text() + "\n")
    user.waits()
    before = user.ink()
    user.types(recipe.read_text().replace("points", "pionts"))
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Line 9.*Did you mean 'points'"))
    expect(page.locator("#bad-line")).to_contain_text("pionts")
    assert user.ink() == before


def test_it_follows_the_file_and_keeps_users_text_as_text(page, recipe):
    name = "<img src=x onerror=alert(1)>"
    recipe.with_name("new").write_text(f"layers: [{{name: '{name}', curve: 2}}]")
    recipe.with_name("new").replace(recipe)
    expect(page.locator("#figures td").first).to_have_text(name)
    assert page.locator("img").count() == 0


@pytest.mark.exhaustive
def test_a_burst_of_changes_ends_on_the_last_and_skips_the_stale(page, user):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.get_by_role("slider", name="Iterations").evaluate(
        """slider => {
          for (slider.value = 0; slider.value < 12;) {
            slider.value++;
            slider.dispatchEvent(new Event("input"));
          }
        }"""
    )
    assert "iterations: 12" in user.text()
    assert len([url for url in requests if url.endswith("/draft")]) <= 2


@pytest.mark.exhaustive
def test_a_long_drawing_can_be_cancelled_and_gives_way_to_the_next_change(page, user):
    answered = []
    page.on("response", lambda response: answered.append(response.request))
    user.types(SLOW)
    user.clicks("Cancel")
    expect(page.locator("#busy")).to_contain_text("Stopped")
    user.clicks("Go on")
    expect(page.locator("#busy")).to_contain_text("Drawing")
    user.types("layers: [{name: quick, curve: 2}]")
    assert user.plotted_layers() == ["quick"]
    assert not [x for x in answered if x.url.endswith("/draft") and "flame" in x.post_data]


@pytest.mark.recipe("layers:\n" + "".join(f"- {{name: {name}, curve: 2}}\n" for name in "abcd"))
@pytest.mark.exhaustive
def test_quick_removals_take_the_layers_that_were_clicked(page, user):
    page.evaluate(
        "[...'aac'].forEach((name) => document.getElementById(`control-×-${name}`).click())"
    )
    assert user.plotted_layers() == ["b", "d", "Total"]


def test_saving_takes_what_is_still_being_typed(page, user, recipe):
    page.get_by_label("Round corners, exact value").fill("0.25")
    page.keyboard.press("Control+s")
    expect(page.locator("#text")).to_have_value(re.compile("round: 0.25"))
    expect(page.locator("#file")).to_have_text("art.yaml")
    assert "round: 0.25" in recipe.read_text()


@pytest.mark.exhaustive
def test_trying_other_marks_and_going_back_loses_nothing(page, user, recipe):
    for style in ("dots", "engraving", "line"):
        page.click(f"#control-style-{style}")
        expect(page.locator(f"#control-style-{style}")).to_have_attribute("aria-pressed", "true")
    assert user.text() == recipe.read_text()


@pytest.mark.exhaustive
def test_paper_is_chosen_by_name_or_by_size(page, user):
    for paper in ("a5", "a3"):
        page.get_by_label("Paper", exact=True).select_option(paper)
        assert user.recipe().page.size == paper
    page.get_by_label("Paper", exact=True).select_option("other")
    page.get_by_label("Paper, your own").fill("300x200mm")
    page.keyboard.press("Enter")
    user.waits()
    page.get_by_label("Landscape").uncheck()
    assert user.recipe().page.dimensions == (200, 300)
    expect(page.locator("#warnings")).to_be_empty()
