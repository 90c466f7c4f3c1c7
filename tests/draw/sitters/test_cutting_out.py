"""Framing and cutting out, on pictures of known shapes, and with no model to be had."""

from pathlib import Path

import numpy as np
import pytest
from helpers import few
from PIL import Image, ImageDraw

import plotkit
from plotkit.draw.sitters.choices import cut_out_sitters, settle_sitters
from plotkit.draw.sitters.edges import find_edge
from plotkit.draw.sitters.framing import frame_sitters
from plotkit.draw.sitters.portrait import Head, Parts, Portrait
from plotkit.draw.sitters.survey import WHOLE, FoundFace, Map, Survey
from plotkit.draw.tones.picture import open_picture
from plotkit.errors import InputError
from plotkit.recipe.schema.marks import Stipple

SIZE = 200, 100


def make_disc(x, y, radius, size=SIZE):
    down, across = np.indices(size[::-1]) + 0.5
    return np.hypot(across - x, down - y) < radius


DISC = make_disc(60, 50, 30)


@pytest.fixture(autouse=True)
def _photo_and_no_model(here, monkeypatch):
    monkeypatch.setenv("PLOTKIT_MODEL_DIR", str(here))
    noise = np.random.default_rng(0).normal(0, 12, (100, 200, 3))
    Image.fromarray(np.uint8(noise + 170 - 90 * DISC[..., None])).save("me.png")


def open_photo(**keys):
    return open_picture(Stipple(**{"image": "me.png"} | keys), lambda x: Path(x).read_bytes())


def settle(**keys):
    """Give the values that are settled, and the warnings."""
    warnings = []
    return settle_sitters(open_photo(**keys), warnings.append), warnings


def cut_out(**keys):
    values, _ = settle(**keys)
    return cut_out_sitters(open_photo(**keys | values)).resize(SIZE).matte > 0.5


def test_the_edge_moves_to_the_photos_own_and_keeps_a_true_gap():
    truth = make_disc(100, 50, 38) & ~make_disc(100, 50, 10)
    rough = make_disc(103, 48, 41) & ~make_disc(100, 50, 8) | make_disc(143, 50, 6)
    colors = np.where(truth[..., None], (0.5, 0.3, 0.2), (0.3, 0.5, 0.3))
    colors += np.random.default_rng(0).normal(0, 0.03, colors.shape)
    matte = find_edge(rough * 1.0, np.zeros(truth.shape), colors, 8)
    assert not (matte > 0.5)[~truth].any()
    assert (matte > 0.9)[make_disc(100, 50, 35) & ~make_disc(100, 50, 13)].all()


@pytest.mark.parametrize(("is_animal", "chest"), [(False, 1.5), (True, 2.1)])
def test_the_frame_holds_a_wide_hat_and_the_chest_but_not_the_legs(is_animal, chest):
    planes = np.zeros((4, 100, 100))
    planes[0, 25:, 42:58] = planes[:2, 20:26, 30:70] = 1
    survey = Survey("", (FoundFace(0.5, 0.32, 0.1, is_animal),), (Map(WHOLE, planes),))
    left, top, right, bottom = frame_sitters(survey, (500, 500))
    assert (left, top, 1 - right) == pytest.approx((0.285, 0.185, 0.285), abs=0.01)
    assert 0.32 + 0.1 * chest < bottom < 0.6


def test_a_portrait_is_cropped_evenly_as_its_pixels_are():
    heads = Head(0.3, 0.5, 0.3, False), Head(0.9, 0.5, 0.1, False)
    portrait = Portrait(Parts(*[DISC * 1.0] * 4), heads, 1)
    assert (portrait.resize((100, 100)).matte == DISC[:, 50:150]).all()
    (head,) = portrait.trim((100, 100)).heads
    assert head[:3] == pytest.approx((0.1, 0.5, 0.6))


MASKS = {
    "white on black": Image.fromarray(DISC),
    "black on white": Image.fromarray(~DISC),
    "clear ground": Image.fromarray(np.uint8(np.dstack([DISC * 0, DISC * 255]))),
    "larger": Image.fromarray(make_disc(180, 150, 90, (600, 300))),
}


@pytest.mark.parametrize("kind", MASKS)
def test_a_mask_is_the_cut_out_and_is_framed(kind):
    MASKS[kind].save("mask.png")
    assert (cut_out(mask="mask.png") != DISC).sum() < 20
    values, (warning,) = settle(mask="mask.png", crop="auto")
    assert values["background"] == "bare"
    assert values["crop"] == pytest.approx((28, 18, 64, 64), abs=2)
    assert "not lit for its faces" in warning


def test_a_mask_that_is_trimmed_blank_or_a_photo_is_refused():
    Image.fromarray(DISC[:, :100]).save("trimmed.png")
    Image.new("L", SIZE).save("blank.png")
    for name, words in [("trimmed", "100 x 100 pixels"), ("blank", "no cut"), ("me", "no cut")]:
        with pytest.raises(InputError, match=words):
            settle(mask=f"{name}.png")


@pytest.mark.parametrize(
    ("touches", "wanted"),
    [
        (["paint 15 30 50"], DISC),
        (["paint 15 30 50"] * 2, DISC),
        (["erase 15 30 50"], ~DISC),
        (["paint 15 30 50", "erase 5 30 50"], DISC & ~make_disc(60, 50, 10)),
    ],
)
def test_the_brush_needs_no_model_and_does_not_move_the_frame(touches, wanted):
    wrong = cut_out(touches=touches, background="bare", crop="auto") != wanted
    assert wrong.sum() < 2 * np.pi * 30 / 3  # This is a third of a pixel all round the disc.


def test_without_the_model_auto_draws_it_whole_and_bare_stops():
    values, (warning,) = settle(background="auto", crop="auto")
    assert values == {"background": "keep", "crop": None, "expose": False, "sitters": None}
    assert "me.png is drawn whole, since the model" in warning
    with pytest.raises(InputError, match="PLOTKIT_MODEL_DIR"):
        settle(background="bare")


def test_a_logo_asks_for_no_model():
    logo = Image.new("RGB", (600, 400), "white")
    ImageDraw.Draw(logo).ellipse((100, 50, 400, 350), "red", "navy", 40)
    logo.save("logo.png")
    values, warnings = settle(image="logo.png", background="auto")
    assert (values["background"], warnings) == ("keep", [])


@pytest.mark.parametrize("keys", few([{}, {"background": "fade"}, {"touches": ["erase 3 30 50"]}]))
def test_a_sheet_with_a_mask_redraws_alike_and_without_a_warning(keys):
    MASKS["white on black"].save("mask.png")
    layer = {"engrave": {"image": "me.png", "mask": "mask.png", "crop": "auto"} | keys}
    plotkit.render({"page": {"size": "40x40mm", "margin": 5}, "layers": [layer]}).save("a.svg")
    again = plotkit.render("a.svg")
    again.save("b.svg")
    assert Path("a.svg").read_bytes() == Path("b.svg").read_bytes()
    assert not [warning for warning in again.warnings if "model" in warning]


def test_a_photo_with_a_clear_ground_keeps_its_own_edge():
    sitter = DISC | make_disc(60, 18, 4)
    photo = Image.open("me.png")
    photo.putalpha(Image.fromarray(sitter).convert("L"))
    photo.save("me.png")
    planes = np.array([make_disc(12, 10, 6, (40, 20))] * 4) * 1.0
    record = Survey("", (FoundFace(0.3, 0.5, 0.3, False),), (Map(WHOLE, planes),)).to_text()
    assert (cut_out(sitters=record, background="bare") == sitter).all()
