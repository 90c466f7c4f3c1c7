"""Correcting who is in a portrait, by clicks and with the brush."""

import shutil

import pytest
from helpers import ROOT

PORTRAIT = """\
page: {size: a8, margin: 3}
pens: {ink: {width: 0.8}}
layers: [stipple: {image: me.jpg, points: 100, background: auto, crop: auto}]
"""
# The veil's opacity at some shares across and down the photo.
VEIL = """(canvas, [x, y]) =>
  canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 1, 1).data[3]"""
FACE, FLAG = (0.44, 0.22), (0.06, 0.3)


@pytest.fixture
def recipe(recipe):
    shutil.copy(ROOT / "configs/astronaut.jpg", recipe.with_name("me.jpg"))
    recipe.write_text(PORTRAIT)
    return recipe


@pytest.mark.usefixtures("no_style_pictures")
@pytest.mark.exhaustive
def test_a_stroke_and_a_click_each_become_one_touch(page, user, axe):
    def veil_at(place):
        user.waits_until("document.querySelector('.sitters-stage')?.ariaBusy === 'false'")
        return page.locator(".veiled canvas").evaluate(VEIL, place)

    def on_screen(x, y):
        box = page.locator(".veiled").bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]

    assert float(page.locator(".crop .box").evaluate("box => parseFloat(box.style.height)")) < 90
    user.clicks("Add or remove people and parts…")
    assert (veil_at(FACE), veil_at(FLAG)) == (0, 255)

    user.clicks("Paint in")
    user.drags(on_screen(0.06, 0.2), on_screen(0.06, 0.4))
    assert veil_at(FLAG) == 0
    (stroke,) = user.recipe().layers[0].stipple.touches
    assert list(map(float, stroke.split()[1:])) == pytest.approx([2, 6, 20, 6, 40], abs=0.3)
    page.evaluate(axe)
    assert page.evaluate("async () => (await axe.run('dialog')).violations.map(x => x.id)") == []

    # The pointer is still on what was painted, which is now clear, so a click there removes.
    user.clicks("Click")
    page.locator(".veiled").press("ArrowUp")
    with page.expect_request("**/api/draft") as sent:
        page.keyboard.press("Enter")
    assert sent.value.post_data_json["edits"][0]["value"][1].startswith("remove ")
    user.clicks("Start again")
    assert veil_at(FLAG) == 255
    assert user.recipe().layers[0].stipple.touches == ()
