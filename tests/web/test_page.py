import re

import pytest
from helpers import ROOT
from playwright.sync_api import expect

import plotkit

INK = """() => {
  const { width, height } = ink;
  return ink.getContext("2d").getImageData(0, 0, width, height).data.reduce((sum, n) => sum + n, 0);
}"""


def settled(page):
    expect(page.locator("body")).to_have_attribute("data-state", "plotted")
    return page.evaluate(INK)


def layers(page):
    settled(page)
    return page.locator("#figures td:first-child").all_text_contents()


def test_a_slider_redraws_and_only_save_writes(page, recipe):
    before, original = settled(page), recipe.read_text()
    box = page.locator("#sheet").bounding_box()
    assert box["width"] / box["height"] == pytest.approx(210 / 297, rel=0.01)
    page.get_by_role("slider", name="Iterations bulb").press("ArrowRight")
    expect(page.get_by_role("slider", name="Iterations classic")).to_be_focused()
    assert settled(page) > before
    assert recipe.read_text() == original
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#file")).to_have_text("art.yaml")
    assert recipe.read_text() == original.replace("iterations: 4", "iterations: 5")


def test_the_download_is_what_render_writes(page, recipe, tmp_path):
    page.get_by_role("button", name="Re-roll").click()
    page.get_by_label("Stack").select_option("every other")
    assert layers(page) == ["lace 2", "lace 4", "dots", "Total"]
    for name, label in (("a.svg", "SVG"), ("a.png", "PNG"), ("a.yaml", "Recipe")):
        with page.expect_download() as download:
            page.get_by_role("button", name=label, exact=True).click()
        download.value.save_as(tmp_path / name)
    plot = plotkit.render(tmp_path / "a.yaml")
    assert plot.recipe.seed != 0
    for kind in ("svg", "png"):
        assert (
            plot.save(tmp_path / f"b.{kind}")[0].read_bytes()
            == (tmp_path / f"a.{kind}").read_bytes()
        )


def test_layers_are_added_moved_hidden_removed_and_undone(page):
    page.get_by_label("Add a layer").select_option("text")
    page.get_by_label("Move up text").click()
    assert layers(page) == ["lace", "text", "dots", "Total"]
    page.get_by_label("Show lace").click()
    assert layers(page) == ["text", "dots", "Total"]
    page.get_by_label("Remove text").click()
    assert layers(page) == ["dots"]
    while page.locator("#undo").is_enabled():
        page.click("#undo")
    assert layers(page) == ["lace", "dots", "Total"]


@pytest.mark.parametrize("kind", ["curve", "chaos", "stipple", "text"])
def test_each_kind_of_layer_can_be_added_and_has_controls(page, kind):
    page.get_by_label("Add a layer").select_option(kind)
    assert layers(page) == ["lace", "dots", kind, "Total"]
    expect(page.get_by_role("heading", name=kind)).to_be_visible()


def test_an_error_shows_in_place_and_the_picture_stays(page, recipe):
    before = settled(page)
    page.fill("#text", recipe.read_text().replace("points", "pionts"))
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Line 9.*Did you mean 'points'"))
    expect(page.locator("#bad-line")).to_be_visible()
    assert page.evaluate(INK) == before


def test_it_follows_the_file_and_keeps_users_text_as_text(page, recipe):
    name = "<img src=x onerror=alert(1)>"
    recipe.with_name("new").write_text(f"layers: [{{name: '{name}', curve: 2}}]")
    recipe.with_name("new").replace(recipe)
    expect(page.locator("#figures td").first).to_have_text(name)
    assert page.locator("img").count() == 0


def test_playback_in_both_orders(page):
    whole = settled(page)
    page.fill("#scrubber", "500")
    expect(page.locator("#count")).to_have_text("59 of 333 points")
    assert 0 < page.evaluate(INK) < whole
    page.select_option("#order", "plotted")
    expect(page.locator("#count")).to_have_text(re.compile(r"1\d\d strokes · 0:01:\d\d"))
    page.click("#play")
    expect(page.locator("#count")).to_have_text(re.compile(r"2\d\d strokes"))


def test_the_keyboard_zooms_and_pans(page):
    start = page.locator("#sheet").bounding_box()
    page.press("#view", "ArrowLeft")
    assert page.locator("#sheet").bounding_box()["x"] == start["x"] + 60
    page.press("#view", "+")
    assert page.locator("#sheet").bounding_box()["width"] == pytest.approx(
        start["width"] * 1.5, abs=1
    )
    page.press("#view", "0")
    assert page.locator("#sheet").bounding_box() == start


def test_examples_and_a_dropped_photo_reach_the_disk_only_on_save(page, recipe):
    page.select_option("#examples", "halo")
    expect(page.locator("#figures td").first).to_have_text("halo")
    drop = """bytes => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "my cup.jpg"));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    page.evaluate(drop, list((ROOT / "configs/coffee.jpg").read_bytes()))
    expect(page.locator("#figures")).to_contain_text("photo")
    assert list(recipe.parent.iterdir()) == [recipe]
    page.keyboard.press("Control+s")
    expect(page.locator("#file")).to_have_text("art.yaml")
    assert [layer.name for layer in plotkit.render(recipe).recipe.layers] == ["halo", "photo"]


def test_a_photo_is_added_or_replaces_the_chosen_one_and_is_undone(page, recipe):
    original, box = recipe.read_text(), page.locator("#text")
    added = original + "  - name: photo\n    curve: {image: coffee.jpg, shape: picture}\n"
    page.set_input_files("#photo-file", ROOT / "configs/coffee.jpg")
    expect(box).to_have_value(added)
    expect(page.get_by_label("Edit photo")).to_have_attribute("aria-pressed", "true")
    page.click("#undo")
    expect(box).to_have_value(original)
    expect(page.locator("#undo")).to_be_disabled()

    assert page.input_value("#photo-file") == ""  # So the same file can be chosen again.
    page.set_input_files("#photo-file", ROOT / "configs/coffee.jpg")
    expect(box).to_have_value(added)
    page.set_input_files("#photo-file", ROOT / "tests/formats/photos/turned.heic")
    expect(box).to_have_value(added.replace("coffee.jpg", "turned.heic"))
    assert layers(page) == ["lace", "dots", "photo", "Total"]
    page.click("#save")
    expect(page.locator("#file")).to_have_text("art.yaml")
    assert {path.name for path in recipe.parent.iterdir()} == {"art.yaml", "turned.heic"}


def test_a_photo_leaves_a_broken_recipe_alone(page):
    page.fill("#text", "layers: [curve: 3")
    page.set_input_files("#photo-file", ROOT / "configs/coffee.jpg")
    expect(page.get_by_role("alert")).to_contain_text("add the photo again")
    expect(page.locator("#text")).to_have_value("layers: [curve: 3")


def test_what_is_typed_while_a_photo_is_placed_is_kept(page, recipe):
    typed = "# Typed meanwhile\n" + recipe.read_text()

    def type_first(route):
        page.fill("#text", typed)
        route.continue_()

    page.route("**/api/place-photo", type_first, times=1)
    page.set_input_files("#photo-file", ROOT / "configs/coffee.jpg")
    expect(page.locator("#text")).to_have_value(re.compile("Typed meanwhile[^$]*coffee.jpg"))


def test_a_burst_of_changes_ends_on_the_last_and_skips_the_stale(page):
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
    settled(page)
    assert "iterations: 12" in page.input_value("#text")
    assert len(requests) <= 3
