"""What the controls and dropped files do to a portrait, and the matte that the page is shown."""

import asyncio
import base64
import io
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from drafts import drafted, header
from helpers import ROOT
from PIL import Image, ImageDraw

from plotkit.draw.sitters import choices
from plotkit.preview import exporting, sitters
from plotkit.preview.editing.controls import edit_recipe
from plotkit.preview.editing.text import Edit

SMALL = "page: {size: a8, margin: 3}\npens: {ink: {width: 0.8}}\n"
OF_ONE_PHOTO = "mask: mask.png, touches: [paint 2 5 5], sitters: abc, expose: false"


@pytest.fixture(autouse=True)
def _photos(recipe):
    for name in ("astronaut", "coffee"):
        photo = Image.open(ROOT / f"configs/{name}.jpg").resize((200, 200))
        photo.save(recipe.with_name(f"{name}.png"))
    mask = Image.new("L", (200, 200))
    ImageDraw.Draw(mask).rectangle((50, 40, 149, 199), fill=255)
    mask.save(recipe.with_name("mask.png"))


def portrait(keys, photo="astronaut.png"):
    return f"{SMALL}layers: [stipple: {{image: {photo}, points: 50, {keys}}}]"


def keys_of(studio, text, index=0):
    return studio.make_source(text).read_recipe().layers[index].drawn


@pytest.mark.parametrize("keys", [f"background: fade, crop: auto, {OF_ONE_PHOTO}", "gamma: 2"])
def test_another_style_keeps_the_sitters_and_the_background(studio, keys):
    text = portrait(keys)
    edit = Edit(path=["layers", 0, "mark"], value="line")
    after = edit_recipe(studio.make_source(text), [edit])[0].text
    names = {"background", "crop", "mask", "touches", "sitters", "expose"}
    old, new = (keys_of(studio, x).model_dump(include=names) for x in (text, after))
    assert old == new


@pytest.mark.parametrize("crop", ["[9, 9, 50, 50]", "auto"])
def test_another_photo_drops_them_and_takes_its_cut_outs_along(studio, crop):
    below = "{curve: 3, clip: {sitters: astronaut.png, record: abc}}, "
    text = portrait(f"crop: {crop}, {OF_ONE_PHOTO}").replace("[stip", f"[{below}stip")
    text = studio.add_layer(text, "photo", "coffee.png", "stipple").text
    new = keys_of(studio, text, 1)
    assert (new.mask, new.touches, new.sitters) == (None, (), None)
    assert (new.crop, new.background, new.expose) == ("auto",) * 3
    clip = studio.make_source(text).read_recipe().layers[0].clip
    assert (clip.sitters, clip.record) == ("coffee.png", None)


def test_the_matte_is_the_mask_with_the_strokes_on_it(studio):
    text = portrait("mask: mask.png, expose: false, crop: [40, 0, 120, 100]")
    strokes = Edit(path=["layers", 0, "stipple", "touches"], value=["erase 5 50 30 50 80"])
    shown = sitters.draw_matte(studio.make_source(text), 0, [strokes])
    matte = Image.open(io.BytesIO(base64.b64decode(shown["url"].partition(",")[2])))
    assert shown["frame"] == pytest.approx([20, 0, 80, 50])
    # The first row lies within the crop, and the second below it.
    for y in (0.4, 0.7):
        row = [matte.getpixel((x * matte.width / 100, y * matte.height)) for x in range(23, 80, 9)]
        assert row == [0, 255, 255, 0, 255, 255, 0]


def test_a_look_is_not_repeated_for_requests_that_come_meanwhile_or_later(studio, monkeypatch):
    looks, may_finish = [], threading.Event()

    def look(picture, warn):
        looks.append(picture.spec.touches)
        may_finish.wait()
        return {}

    async def work():
        scout, source = sitters.Scout(), studio.make_source(portrait("background: auto"))
        requests = asyncio.gather(*(scout.look_ahead(source, []) for _ in range(3)))
        while not looks:
            await asyncio.sleep(0.001)
        await scout.look_ahead(studio.make_source(portrait("background: keep")), [])
        waiting = scout.describe_wait()
        may_finish.set()
        await requests
        for touch in ("paint 1 5 5", "add 5 5"):
            edit = Edit(path=["layers", 0, "stipple", "touches"], value=[touch])
            await scout.look_ahead(source, [edit])
        return waiting, scout.describe_wait()

    monkeypatch.setattr(choices, "settle_sitters", look)
    with ThreadPoolExecutor() as aside:  # The browser's tests leave a loop running in this thread.
        during, after = aside.submit(asyncio.run, work()).result()
    assert ("astronaut.png" in during, after, looks) == (True, None, [(), ("add 5 5",)])


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("photo", "keys", "offered"),
    [
        ("astronaut.png", "background: auto", {"background", "touches", "expose", "mask"}),
        ("astronaut.png", "background: keep", {"background", "mask"}),
        ("coffee.png", "background: auto", {"touches", "mask"}),
        ("mask.png", "background: keep", set()),
    ],
)
def test_controls_for_sitters_are_offered_where_they_matter(studio, photo, keys, offered):
    (panel,) = drafted(studio, portrait(keys, photo))["panels"]
    shown = {path[-1] for part in panel.values() for path in part}
    assert shown & {"background", "touches", "expose", "mask", "sitters"} == offered


@pytest.mark.exhaustive
def test_a_sheet_from_its_svg_needs_no_model(studio, monkeypatch):
    first = studio.make_source(portrait("background: auto, crop: auto"))
    text = studio.add_file("old.svg", first.make_job().draw().encode("svg", []))["text"]
    before = drafted(studio, first.text)["settled"]["layers"][0]["stipple"]
    monkeypatch.setattr(choices, "survey_photo", None)
    after = drafted(studio, text, Edit(path=["layers", 0, "mark"], value="line"))
    assert after["recipe"]["layers"][0]["curve"]["crop"] == "auto"
    assert after["settled"]["layers"][0]["curve"]["crop"] == before["crop"]


@pytest.mark.exhaustive
def test_advice_on_small_faces_has_buttons_that_mend_it(studio):
    def advise(text):
        return header(exporting.draw_plot(studio.make_source(text)))["advice"]

    studio.add_file("me.jpg", (ROOT / "configs/astronaut.jpg").read_bytes())
    text = SMALL.replace("a8", "a7") + "layers: [engrave: {image: me.jpg, crop: auto}]"
    (advice,) = advise(text)
    assert len(advice["fixes"]) == 2
    for fix in advice["fixes"]:
        assert advise(drafted(studio, text, *(Edit(**x) for x in fix["edits"]))["text"]) == []


@pytest.mark.exhaustive
def test_a_layer_beneath_is_cut_round_the_sitters_and_made_whole_again(studio):
    text = portrait("background: auto").replace("[stip", "[curve: 6, stip")
    whole, path = drafted(studio, text), ["layers", 0, "clip", "sitters"]
    assert whole["offers"][0]["portraits"] == ["astronaut.png"]
    cut = drafted(studio, text, Edit(path=path, value="astronaut.png"))
    assert cut["recipe"]["layers"][0]["clip"]["keep"] == "outside"
    assert ["clip", "gap"] in cut["panels"][0]["Cut-outs"]
    assert cut["layers"][0] != whole["layers"][0]
    assert drafted(studio, cut["text"], Edit(path=path))["layers"] == whole["layers"]
