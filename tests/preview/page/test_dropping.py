"""Files that are dropped on the page, or chosen."""

import re
from importlib.resources import files

import pytest
from helpers import ROOT
from playwright.sync_api import expect

import plotkit

FONT = files("font_source_serif_pro") / "files/SourceSerifPro-Bold.otf"
COFFEE = ROOT / "configs/coffee.jpg"
SMALL_SHEET = """\
page: {size: a7, margin: 5}
pens:
  ink: {color: navy, width: 1mm}   # the good pen
layers:
  - name: lace
    curve: 3
  - name: dots
    chaos: {points: 30}
"""

pytestmark = [pytest.mark.recipe(SMALL_SHEET), pytest.mark.usefixtures("no_style_pictures")]


def test_examples_and_a_dropped_photo_reach_the_disk_only_on_save(page, user, recipe):
    user.opens("gasket")
    page.select_option("#control-page-size", "a7")
    user.waits()
    user.drops("my cup.jpg", COFFEE.read_bytes())
    expect(page.get_by_label("Edit photo")).to_have_attribute("aria-pressed", "true")
    assert list(recipe.parent.glob("[!.]*")) == [recipe]
    page.keyboard.press("Control+s")
    expect(page.locator("#file")).to_have_text("my cup.yaml")
    saved = plotkit.render(recipe.with_name("my cup.yaml")).recipe
    assert [layer.name for layer in saved.layers] == ["gasket", "photo"]


@pytest.mark.exhaustive
def test_a_photo_is_added_or_replaces_the_chosen_one_and_is_undone(page, user, recipe):
    original, box = recipe.read_text(), page.locator("#text")
    with user.new_text():
        page.set_input_files("#files", COFFEE)
    added = user.text()
    assert added.startswith(original) and "coffee.jpg" in added
    user.clicks("Undo")
    assert user.text() == original
    expect(page.locator("#undo")).to_be_disabled()

    assert page.input_value("#files") == ""  # So the same file can be chosen again.
    page.set_input_files("#files", COFFEE)
    expect(page.get_by_label("Edit photo")).to_have_attribute("aria-pressed", "true")
    page.set_input_files("#files", ROOT / "tests/formats/photos/turned.heic")
    expect(box).to_have_value(added.replace("coffee.jpg", "turned.heic"))
    user.clicks("Save")
    expect(page.locator("#file")).to_have_text("art.yaml")
    assert {path.name for path in recipe.parent.glob("[!.]*")} == {"art.yaml", "turned.heic"}


@pytest.mark.exhaustive
def test_a_photo_is_cropped_by_dragging_and_by_keys(page, user):
    def crop():
        return [float(x) for x in re.findall(r"[\d.]+", re.search(r"crop:.*?]", user.text())[0])]

    page.set_input_files("#files", COFFEE)
    photo = page.get_by_alt_text("The whole of coffee.jpg")
    expect(photo).to_have_attribute("src", re.compile("^data:"))
    user.waits()
    x, y, width, height = photo.bounding_box().values()
    user.drags((x + 0.25 * width, y + 0.2 * height), (x + 0.75 * width, y + 0.6 * height))
    dragged = crop()
    assert dragged == pytest.approx([25, 20, 50, 40], abs=1)
    page.get_by_label("Place of the crop").press("Shift+ArrowRight")
    assert crop() == pytest.approx([dragged[0] + 10, *dragged[1:]])
    user.clicks("Whole photo")
    assert "crop" not in user.text()


@pytest.mark.exhaustive
def test_a_sheet_that_plotkit_wrote_opens_its_recipe(page, user, tmp_path):
    plot = plotkit.render({"seed": 8, "layers": [{"name": "old", "chaos": {"points": 50}}]})
    plot.save(tmp_path / "old.svg")
    with user.new_text():
        user.drops("old.svg", (tmp_path / "old.svg").read_bytes())
    assert user.recipe().layers == plot.recipe.layers
    assert user.recipe().seed == 8


def test_a_file_of_no_use_is_refused_and_a_broken_recipe_left_alone(page, user):
    user.drops("notes.txt", b"milk")
    expect(page.get_by_role("alert")).to_contain_text("notes.txt")
    user.types("layers: [curve: 3")
    page.set_input_files("#files", COFFEE)
    expect(page.get_by_role("alert")).to_contain_text("add it again")
    expect(page.locator("#text")).to_have_value("layers: [curve: 3")


@pytest.mark.exhaustive
def test_what_is_typed_while_a_photo_is_placed_is_kept(page, user, recipe):
    def type_first(route):
        user.types("# Typed meanwhile\n" + recipe.read_text())
        route.continue_()

    page.route("**/api/add", type_first, times=1)
    page.set_input_files("#files", COFFEE)
    expect(page.locator("#text")).to_have_value(re.compile("Typed meanwhile[^$]*coffee.jpg"))


@pytest.mark.exhaustive
def test_a_sheet_dropped_with_its_photo_uses_that_one(page, user, recipe, tmp_path):
    (tmp_path / "cup.jpg").write_bytes(COFFEE.read_bytes())
    (tmp_path / "old.yaml").write_text("layers: [curve: {image: cup.jpg, iterations: 6}]")
    plotkit.render(tmp_path / "old.yaml").save(tmp_path / "old.svg")
    recipe.with_name("cup.jpg").write_bytes((ROOT / "configs/astronaut.jpg").read_bytes())
    page.set_input_files("#files", tmp_path / "old.svg")
    expect(page.locator("#notice")).to_contain_text("cup.jpg here is not the file")
    page.set_input_files("#files", [tmp_path / "old.svg", tmp_path / "cup.jpg"])
    expect(page.locator("#text")).to_have_value(re.compile("image: cup-2.jpg"))


@pytest.mark.recipe("page: a7\nlayers: [curve: {fill: {text: A}}]")
@pytest.mark.exhaustive
def test_a_font_is_chosen_in_its_dialog(page, user, tmp_path):
    (tmp_path / "mine.ttf").write_bytes(FONT.read_bytes())
    page.get_by_role("button", name="Font").click()
    for file in (COFFEE, tmp_path / "mine.ttf"):
        with page.expect_file_chooser() as chooser:
            user.clicks("Choose a file…")
        chooser.value.set_files(file)
        if file == COFFEE:
            expect(page.locator("dialog")).to_contain_text("coffee.jpg is not a font")
    expect(page.locator("#text")).to_have_value(re.compile("font: mine.ttf"))


@pytest.mark.exhaustive
def test_a_list_is_marked_in_its_table_and_shown_again(page, user, axe):
    rows = ["Kdo,Rod", "Věra,Nová", "#N/A,Li", *(f"Ada,King {k}" for k in range(300)), "Total,"]
    user.drops("list.csv", "\n".join(rows).encode("cp1250"))
    expect(page.locator("#list-use")).to_be_disabled()
    page.get_by_label("Letters").select_option(label="Věra, Nová (central-european)")
    expect(page.get_by_role("cell", name="Věra")).to_be_visible()
    page.get_by_label("Row 1 has the headings").check()
    page.get_by_role("checkbox", name="Rod").press("Space")
    expect(page.locator("tr.fault")).to_have_text([re.compile("error"), re.compile("totals")])
    page.evaluate(axe)
    assert page.evaluate("async () => (await axe.run()).violations.map(({ id }) => id)") == []
    user.clicks("Leave out 2 rows")
    with user.new_text():
        user.clicks("Use 301 rows")
    assert user.recipe().layers[2].text.template == ("{Kdo} {Rod}",)

    user.clicks("Show the list list.csv")
    expect(page.locator("tr.left-out")).to_have_count(2)
    page.get_by_role("checkbox", name="Rod").uncheck()
    with user.new_text():
        user.clicks("Use 301 rows")
    assert [x.text.template for x in user.recipe().layers[2:]] == [("{Kdo}",)]


@pytest.mark.exhaustive
def test_several_photos_get_a_layer_and_a_place_each(page, user):
    page.set_input_files("#files", [COFFEE, ROOT / "configs/astronaut.jpg"])
    expect(page.get_by_label("Edit photo-2")).to_be_visible()
    first, second = user.recipe().layers[2:]
    assert (first.curve.image, second.curve.image) == ("coffee.jpg", "astronaut.jpg")
    assert first.place != second.place
