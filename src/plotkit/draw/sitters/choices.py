"""Settling the keys of a layer that depend on who is in its photo, and cutting them out for it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from plotkit.draw.regions.frames import Crop
from plotkit.draw.sitters.finding import name_source, survey_photo
from plotkit.draw.sitters.framing import FRAMING_SIDE, frame_sitters
from plotkit.draw.sitters.masks import CutOut, apply_brush, open_mask
from plotkit.draw.sitters.portrait import SIDE, Portrait, find_matte, make_portrait
from plotkit.draw.sitters.survey import WHOLE, Survey, convert_bounds
from plotkit.draw.sitters.weights import NoModelError
from plotkit.draw.tones.drawings import judge_picture
from plotkit.draw.tones.picture import Picture, to_greys
from plotkit.errors import Fix, InputError, Key, blame_key, say
from plotkit.formats.image.pixels import GLANCE, read_pixels, scale_size
from plotkit.geometry.strokes import Bounds, Numbers
from plotkit.recipe.schema.portrait import Touch, read_touch
from plotkit.recipe.schema.values import AUTO

_KEEP = Fix("background", "keep", "--background keep")
# This survey stands for a photo that the model has not seen.
_UNSEEN = Survey("", (), ())
# A logo is mostly its ground and this many other colours.
_FLAT_COLORS = 5


def settle_sitters(picture: Picture, warn: Callable[[str], None]) -> dict[str, Any]:
    """Give `background`, `crop`, `expose` and `sitters` their values."""
    spec, name, mask = picture.spec, str(picture.spec.image), _open_own_mask(picture)
    touches = tuple(map(read_touch, spec.touches))
    is_by_hand = bool(mask) or not all(touch.is_click for touch in touches)
    insists = spec.background in ("bare", "fade") and not is_by_hand
    try:
        survey = _find_survey(picture, touches, is_sure=insists or bool(mask or touches))
    except NoModelError as error:
        if insists:
            raise
        result = "is not lit for its faces" if is_by_hand else "is drawn whole"
        warn(say("{} {}, since {}", name, result, error))
        survey = _UNSEEN
    has_sitters = is_by_hand or _shows_sitters(survey, picture.crop)
    if insists and not has_sitters:
        raise InputError(
            say(
                "no person or pet was found in {}{}. Use {}, or cut the subject out with {}.",
                name,
                "'s crop" if survey.maps else "",
                _KEEP,
                Key("mask", typed="--mask"),
            ),
            ("background",),
        )
    values: dict[str, Any] = {
        "sitters": survey.to_text() if has_sitters or survey.maps else None,
        "expose": has_sitters and bool(survey.faces) and spec.expose is not False,
    }
    # Someone who gives a cut-out wants it used, even in a recipe that says nothing of `background`.
    if spec.background == AUTO or (mask and "background" not in spec.model_fields_set):
        values["background"] = "bare" if has_sitters else "keep"
    if spec.crop == AUTO:
        values["crop"] = _choose_crop(survey, mask, picture.crop.whole_size)
    return values


def cut_out_sitters(picture: Picture) -> Portrait:
    spec = picture.spec
    mask = (picture.mask, str(spec.mask)) if picture.mask else None
    return _cut_out(
        picture.content, str(spec.image), picture.crop, spec.sitters, mask, spec.touches
    )


def _open_own_mask(picture: Picture) -> CutOut | None:
    if picture.mask is None:
        return None
    return open_mask(picture.mask, str(picture.spec.mask), picture.crop.whole_size)


def _find_survey(picture: Picture, touches: tuple[Touch, ...], is_sure: bool) -> Survey:
    """Take the recipe's record if it is of this photo, or else look.

    A drawing has no sitters, unless the user `is_sure` that it has.
    """
    spec, name = picture.spec, str(picture.spec.image)
    clicks = tuple(touch for touch in touches if touch.is_click)
    if spec.sitters:
        survey = Survey.from_text(spec.sitters)
        # A sheet that was drawn without the model stays as it is, until `expose` is `auto` again.
        stands = not survey.source and (survey.maps or spec.expose != AUTO)
        if stands or survey.source == name_source(picture.content, clicks):
            return survey
    if picture.mask and spec.expose is False and spec.crop != AUTO:
        return _UNSEEN
    with blame_key("image"):
        if not is_sure and _is_artwork(picture):
            return _UNSEEN
        return survey_photo(picture.content, name, clicks)


def _is_artwork(picture: Picture) -> bool:
    """Say whether it is a drawing or a logo of flat colours, for which no model is fetched."""
    spec, name, crop = picture.spec, str(picture.spec.image), picture.crop
    pixels = read_pixels(picture.content, name, scale_size(GLANCE, crop.whole_size))
    _, counts = np.unique(
        (pixels * pixels[..., 3:] * 255).round() @ 256 ** np.arange(4), return_counts=True
    )
    ground, *others = np.sort(counts)[::-1]
    flat = sum(others[:_FLAT_COLORS])
    if spec.is_traced or (ground + flat > 0.85 * counts.sum() and flat >= 0.5 * sum(others)):
        return True
    may_trace = getattr(spec, "trace", AUTO) is not False
    return may_trace and judge_picture(picture.content, name, crop.size, crop.window).is_drawing


def _shows_sitters(survey: Survey, crop: Crop) -> bool:
    return bool((survey.sample(_convert_window(crop), (60, 60))[0] > 0.5).mean() > 0.002)


def _choose_crop(
    survey: Survey, mask: CutOut | None, size: tuple[int, int]
) -> tuple[float, ...] | None:
    """The brush does not count here, or each stroke would move the picture under it."""
    if not (mask or survey.maps):
        return None
    matte = mask.sample(WHOLE, scale_size(FRAMING_SIDE, size)) if mask else None
    left, top, right, bottom = convert_bounds(frame_sitters(survey, size, matte), size)
    if min(right - left, bottom - top) < 2:
        return None
    return tuple(map(float, (left, top, right - left, bottom - top)))


@lru_cache(maxsize=4)
def _cut_out(
    content: bytes,
    name: str,
    crop: Crop,
    record: str,
    mask: tuple[bytes, str] | None,
    touches: tuple[str, ...],
) -> Portrait:
    size, window = scale_size(SIDE, crop.size), _convert_window(crop)
    survey = Survey.from_text(record)
    strokes = [touch for touch in map(read_touch, touches) if not touch.is_click]
    pixels, white = _read_crop(content, name, crop)
    if mask:
        matte = open_mask(*mask, crop.whole_size).sample(window, size)
    elif survey.maps:
        matte = _recall_matte(content, name, crop, record, len(strokes) < len(touches))
    else:
        # With nobody found, painting starts from bare paper, and erasing from the whole picture.
        matte = np.full(size[::-1], float(bool(strokes) and not strokes[0].keeps))
    matte = apply_brush(matte, window, strokes) * pixels[..., 3]
    return make_portrait(survey, window, matte, white)


@lru_cache(maxsize=2)
def _recall_matte(
    content: bytes, name: str, crop: Crop, record: str, is_corrected: bool
) -> Numbers:
    """The edge is slow to find, so it is kept from one stroke of the brush to the next."""
    pixels, _ = _read_crop(content, name, crop)
    return find_matte(Survey.from_text(record), _convert_window(crop), pixels, is_corrected)


@lru_cache(maxsize=2)
def _read_crop(content: bytes, name: str, crop: Crop) -> tuple[Numbers, float]:
    """Give a crop's pixels, and the grey of the whole photo's highlights."""
    with blame_key("image"):
        whole = read_pixels(content, name, scale_size(GLANCE, crop.whole_size))
        pixels = read_pixels(content, name, scale_size(SIDE, crop.size), crop.window)
    return pixels, max(float(np.quantile(to_greys(whole), 0.99)), 0.4)


def _convert_window(crop: Crop) -> Bounds:
    """Give a crop as shares of the photo's width and height."""
    width, height = crop.whole_size
    left, top, right, bottom = crop.window or (0, 0, width, height)
    return left / width, top / height, right / width, bottom / height
