"""Working on the sheet itself."""

import re

import pytest
from helpers import ROOT
from playwright.sync_api import expect

TWO_BOXES = """\
page: {margin: 15}
pens: {ink: {width: 1}}
layers:
  - {name: left, curve: 3, place: {x: 10, y: 20, width: 50, height: 50}}
  - {name: right, curve: 3, place: {x: 100, y: 150, width: 70, height: 70}}
"""
on_two_boxes = pytest.mark.recipe(TWO_BOXES)


def place(user, index=0):
    box = user.recipe().layers[index].place
    return tuple(float(x) for x in (box.x, box.y, box.width, box.height, box.rotate))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@on_two_boxes
def test_a_click_chooses_a_layer_and_a_click_beside_lets_go(page, user):
    page.mouse.click(*user.at(150, 200))
    expect(page.get_by_label("Edit right")).to_have_attribute("aria-pressed", "true")
    assert centre(page.locator("#box")) == pytest.approx(user.at(150, 200), abs=1)
    page.mouse.click(*user.at(30, 250))
    expect(page.locator("#box")).to_be_hidden()
    assert user.text() == TWO_BOXES


@on_two_boxes
@pytest.mark.exhaustive
def test_a_drag_snaps_to_the_centre_the_margin_and_a_neighbour_and_is_one_step(page, user):
    user.drags(user.at(50, 60), user.at(103.5, 41))
    assert place(user) == (65, 0, 50, 50, 0)
    user.drags(user.at(105, 40), user.at(41.5, 191))
    assert place(user) == (0, 150, 50, 50, 0)
    page.keyboard.down("Alt")
    user.drags(user.at(40, 190), user.at(42, 220))
    page.keyboard.up("Alt")
    assert place(user)[:2] == pytest.approx((2, 180), abs=0.6)
    for _ in range(3):
        user.clicks("Undo")
    assert user.text() == TWO_BOXES


@on_two_boxes
@pytest.mark.exhaustive
def test_handles_resize_and_turn(page, user):
    page.mouse.click(*user.at(50, 60))
    user.drags(user.at(75, 85), user.at(95, 90))
    assert place(user) == pytest.approx((10, 20, 70, 70, 0), abs=0.6)
    user.drags(user.at(60, 105), user.at(60, 125))
    assert place(user) == pytest.approx((10, 20, 70, 90, 0), abs=0.8)
    user.drags(centre(page.locator("#box-turn")), user.at(120, 81))
    assert place(user)[4] == 90


@on_two_boxes
def test_the_keyboard_moves_sizes_turns_and_removes(page, user):
    page.focus("#view")
    for key in ("Enter", "Shift+ArrowRight", "ArrowDown", "Tab", "Shift+ArrowDown", "Tab"):
        page.keyboard.press(key)
    page.keyboard.press("Shift+ArrowLeft")
    assert place(user) == (20, 21, 50, 60, -10)
    page.keyboard.press("Delete")
    assert user.plotted_layers() == ["right"]


@on_two_boxes
def test_the_keyboard_zooms_and_pans(page, user):
    start = page.locator("#sheet").bounding_box()
    page.press("#view", "ArrowLeft")
    assert page.locator("#sheet").bounding_box()["x"] == start["x"] + 60
    page.press("#view", "+")
    width = page.locator("#sheet").bounding_box()["width"]
    assert width == pytest.approx(start["width"] * 1.5, abs=1)
    page.press("#view", "0")
    assert page.locator("#sheet").bounding_box() == start


def test_playback_in_both_orders(page, user):
    whole = user.ink()
    page.fill("#scrubber", "500")
    expect(page.locator("#count")).to_have_text(re.compile(r"1\d\d strokes · 0:01:\d\d"))
    page.select_option("#order", "generated")
    expect(page.locator("#count")).to_have_text("59 of 333 points")
    assert 0 < user.ink() < whole
    page.fill("#scrubber", "950")  # It plays in real time.
    user.clicks("Play")
    expect(page.locator("#count")).to_have_text(re.compile(r"^\d+ strokes$"))
    assert user.ink() == whole


@pytest.mark.recipe(
    "layers: [curve: 3, {curve: 2, place: {x: 25%, y: 25%, width: 20%, height: 20%}}]\n"
)
@pytest.mark.exhaustive
def test_a_small_layer_is_dragged_through_a_chosen_ground_and_undo_ends_the_drag(page, user):
    text = user.text()
    user.clicks("Edit curve")
    page.mouse.move(*user.at(78, 108))
    page.mouse.down()
    page.mouse.move(*user.at(98, 108), steps=3)
    ground, small = (layer.place for layer in user.recipe().layers)
    assert (ground.x, float(small.x.removesuffix("%"))) == (0, pytest.approx(36, abs=2))
    page.keyboard.press("Control+z")
    page.mouse.move(*user.at(120, 150), steps=3)
    page.mouse.up()
    assert user.text() == text


@pytest.mark.usefixtures("no_style_pictures")
@pytest.mark.exhaustive
def test_nothing_covers_the_paper_and_a_warning_offers_its_own_cure(page, user):
    with user.new_text():
        user.types(
            "page: {size: 210x210, color: black}\npens: {a: {color: white, width: 1}}\n"
            "output: {tile: a6}\nlayers:\n- curve: {image: cup.jpg}\n"
            "- text: {lines: Much too long, size: 22, shrink: no, wrap: no}"
        )
    user.drops("cup.jpg", (ROOT / "configs/coffee.jpg").read_bytes())
    expect(page.locator("#warnings")).to_contain_text("overflows")
    expect(page.locator("#warnings")).not_to_contain_text("`shrink")
    expect(page.locator("#seams span").nth(1)).to_have_text("2")
    sheet = page.locator("#sheet").bounding_box()
    for part in ("#notices", "#zoom", "#total"):
        assert page.locator(part).bounding_box()["y"] >= sheet["y"] + sheet["height"]
    assert page.locator("#control-page-size-own").bounding_box()["width"] > 120
    user.clicks("Turn on “Shrink to fit”")
    assert user.recipe().layers[1].text.shrink
    expect(page.locator("#warnings")).not_to_contain_text("overflows")


@pytest.mark.exhaustive
def test_a_layers_words_come_first_with_all_their_lines(page, user):
    user.opens("wedding")
    words = page.locator("#controls textarea").first
    expect(words).to_have_value("Zoë &\nŁukasz")
    expect(words).to_be_in_viewport(ratio=1)
    assert words.evaluate("box => box.scrollHeight <= box.clientHeight")
    expect(page.get_by_label("Fill lettering")).to_have_count(0)
