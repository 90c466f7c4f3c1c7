"""Lighting a portrait, tried on figures of flat colours whose parts are known."""

import numpy as np
import pytest

from plotkit.draw.sitters.exposure import light_portrait
from plotkit.draw.sitters.portrait import Head, Parts, Portrait

DOWN, ACROSS = np.indices((300, 400))
CHEEK, EYE, HAIR, COAT, HEM, WALL = (115, 0), (85, 14), (42, 0), (215, 0), (298, 0), (15, 90)


def light(skins, hair=0.15, coat=0.05, background="bare", exposes=True, is_light_ink=False):
    """Light two figures side by side. Give a reader of the ink at a place on the k-th."""
    greys, (matte, heads, faces, eyes) = np.full(DOWN.shape, 0.4), np.zeros((4, *DOWN.shape))
    for k, skin in enumerate(skins):
        x = ACROSS - 100 - 200 * k
        body, head = (abs(x) < 80) & (DOWN > 135), np.hypot(x, DOWN - 85) < 55
        face, eye = np.hypot(x, DOWN - 98) < 40, np.hypot(abs(x) - 14, DOWN - 85) < 4
        for part, grey in ((body, coat), (head, hair), (face, skin), (eye, 0.03)):
            greys[part] = grey
        matte[body | head], heads[head], faces[face], eyes[eye] = 1, 1, 1, 1
    sitters = tuple(Head(0.25 + 0.5 * k, 98 / 300, 0.2, False) for k in range(len(skins)))
    portrait = Portrait(Parts(matte, heads, faces, eyes), sitters, white=1)
    pixels = np.dstack([greys, greys, greys, np.ones_like(greys)])
    lit = light_portrait(pixels, portrait, background, exposes, is_light_ink)
    ink = (lit[..., 0] if is_light_ink else 1 - lit[..., 0]) * lit[..., 3]
    return lambda place, k=0: ink[place[0], place[1] + 100 + 200 * k]


@pytest.mark.parametrize("skins", [(0.12, 0.9), (0.3, 0.6), (0.55, 0.98)])
def test_no_skin_is_bare_or_mud_and_dark_skin_stays_darker(skins):
    ink = light(skins)
    assert 0.1 < ink(CHEEK, 1) < ink(CHEEK, 0) - 0.04 < 0.5
    assert all(ink(EYE, k) > ink(CHEEK, k) + 0.3 for k in (0, 1))


def test_white_hair_and_a_white_coat_still_take_ink():
    ink = light((0.7, 0.7), hair=1, coat=1)
    assert ink(HAIR) > 0.2
    assert ink(COAT) > 0.05


def test_dark_clothes_are_lightened_and_fade_out():
    ink = light((0.7, 0.7))
    assert 0.4 < ink(COAT) < 0.7 < ink(HAIR)
    assert ink(HEM) < 0.01


def test_in_light_ink_the_clothes_take_less_than_the_face():
    ink = light((0.7, 0.7), coat=1, is_light_ink=True)
    assert 0.1 < ink(COAT) < ink(CHEEK)
    assert ink(WALL) == 0


@pytest.mark.parametrize(("background", "share"), [("bare", 0), ("fade", 0.25), ("keep", 1)])
def test_the_background_keeps_its_share(background, share):
    assert light((0.7, 0.7), background=background)(WALL) == pytest.approx(0.6 * share, abs=0.01)


def test_without_exposing_the_sitter_keeps_the_photos_tones():
    ink = light((0.2, 0.9), exposes=False)
    assert (ink(CHEEK, 0), ink(CHEEK, 1), ink(COAT)) == pytest.approx((0.8, 0.1, 0.95))
