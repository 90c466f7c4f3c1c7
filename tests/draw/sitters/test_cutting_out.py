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
from plotkit.draw.sitters.hair import find_heads
from plotkit.draw.sitters.looks import Viewing
from plotkit.draw.sitters.portrait import Head, Parts, Portrait, find_matte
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


def test_a_gap_between_heads_that_is_narrower_than_a_patch_is_bare():
    across, down = np.indices(SIZE)
    heads = ((abs(abs(across - 100) - 28) < 24) & (down > 20)).T
    gap = ((abs(across - 100) <= 4) & (down > 20)).T
    colors = np.where(heads[..., None], (0.5, 0.3, 0.2), (0.1, 0.1, 0.3))
    matte = find_edge(heads + 0.7 * gap, heads * 1.0, colors, 10, [(72, 55, 48), (128, 55, 48)])
    assert matte[20:90, 98:103].max() < 0.1
    assert matte[30:90, 55:90].min() > 0.9


def test_a_small_head_keeps_dark_hair_against_a_dark_wall():
    head, skin = make_disc(100, 50, 20), make_disc(100, 58, 14)
    head[60:, 80:120] = skin[60:, 80:120] = True
    colors = np.where(skin[..., None], (0.8, 0.6, 0.5), np.where(head, 0.05, 0.06)[..., None])
    rough = (head | make_disc(100, 50, 23)) * 1.0
    assert find_edge(rough, rough, colors, 12, [(100, 56, 28)])[35:45, 95:105].min() > 0.5


@pytest.mark.parametrize("y", [50, 30])
def test_the_wall_above_a_head_is_bare_and_a_head_that_the_photo_cuts_is_whole(y):
    head = make_disc(100, y, 42)
    rough = make_disc(100, y, 46)
    rough[:20, 70:130] = True
    colors = np.where(head[..., None], (0.5, 0.3, 0.2), (0.6, 0.7, 0.8))
    matte = find_edge(rough * 1.0, np.zeros(head.shape), colors, 10)
    assert not (matte > 0.5)[~head].any()
    assert (matte > 0.9)[make_disc(100, y, 38)].all()


def test_a_profile_keeps_its_nose_against_a_wall_of_much_the_same_colour():
    head = make_disc(100, 50, 40) | make_disc(142, 50, 7)
    colors = np.where(head[..., None], (0.5, 0.44, 0.42), (0.48, 0.45, 0.43))
    rough = make_disc(102, 50, 47) * 1.0
    assert find_edge(rough, rough, colors, 12, [(120, 50, 60)])[50, 144] > 0.5


def test_a_hand_that_only_touches_the_sitter_is_dropped():
    sitter, hand = make_disc(120, 60, 45), make_disc(20, 60, 35)
    shown = sitter | hand
    shown[57:64, 40:90] = True
    survey = Survey(
        "", (FoundFace(0.6, 0.5, 0.3, False),), (Map(WHOLE, np.array([shown * 1.0] * 4)),)
    )
    pixels = np.dstack([1 - 0.7 * shown] * 3 + [np.ones(shown.shape)])
    assert find_matte(survey, WHOLE, pixels, True)[60, 20:120].min() > 0.5
    matte = find_matte(survey, WHOLE, pixels, False)
    assert not matte[hand].any()
    assert matte[make_disc(120, 60, 40)].min() > 0.9


def test_full_hair_is_part_of_the_head_and_a_collar_is_not():
    x, y = np.meshgrid(*[(np.arange(40) + 0.5) / 40] * 2)
    away = np.hypot(x - 0.5, y - 0.4)
    kinds = np.select([away < 0.1, (y > 0.5) & (abs(x - 0.5) < 0.3), away < 0.3], [1, 2, 3])
    scores = {"face": (kinds == 1) * 1.0, "head": (away < 0.15) & (kinds != 2)}
    look = Viewing(WHOLE, 1, x, y, np.eye(4)[kinds], scores, (kinds > 0) * 1.0)
    head = find_heads(look, [FoundFace(0.5, 0.4, 0.2, False)], kinds > 0)
    assert ((head > 0.9) == (kinds % 2 == 1)).all()


@pytest.mark.parametrize("turn", [-1, 1])
def test_a_turned_head_has_more_room_before_it_than_behind(turn):
    planes = np.zeros((4, 100, 100))
    planes[:2, 20:50, 35:65] = planes[0, 50:, 40:60] = 1
    survey = Survey("", (FoundFace(0.5 + 0.06 * turn, 0.38, 0.18, False),), (Map(WHOLE, planes),))
    left, _, right, _ = frame_sitters(survey, (500, 500))
    behind, before = (0.35 - left, right - 0.65)[::turn]
    assert before > 3 * behind > 0


def test_a_column_of_people_keeps_its_shoulders():
    planes = np.zeros((4, 100, 100))
    planes[:2, 5:18, 45:55] = planes[0, 18:, 20:80] = 1
    faces = tuple(FoundFace(0.5, y, 0.1, False) for y in (0.12, 0.6))
    left, top, right, bottom = frame_sitters(Survey("", faces, (Map(WHOLE, planes),)), (500, 500))
    assert (bottom - top) / (right - left) == pytest.approx(2**0.5, abs=0.1)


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
