"""Settling the keys of a layer that depend on who is in its photo, and cutting them out for it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from plotkit.draw.regions.frames import Crop
from plotkit.draw.sitters.finding import name_source, survey_photo
from plotkit.draw.sitters.model import NoModelError
from plotkit.draw.sitters.portrait import SIDE, Portrait, bound_plane, frame_sitters, make_portrait
from plotkit.draw.sitters.survey import WHOLE, Survey
from plotkit.draw.tones.drawings import judge_picture
from plotkit.draw.tones.picture import Picture, to_greys
from plotkit.errors import Fix, InputError, Key, blame_key, say
from plotkit.formats.image.pixels import GLANCE, read_image_size, read_pixels, scale_size
from plotkit.geometry.strokes import Bounds, Numbers
from plotkit.recipe.schema.portrait import read_touch
from plotkit.recipe.schema.values import AUTO

_KEEP = Fix("background", "keep", "--background keep")


def settle_sitters(picture: Picture, warn: Callable[[str], None]) -> dict[str, Any]:
    """Give `background`, `crop`, `expose` and `sitters` their values."""
    spec, name = picture.spec, str(picture.spec.image)
    insists = spec.background in ("bare", "fade") and not picture.mask
    try:
        survey = _find_survey(picture, insists)
    except NoModelError as error:
        if insists:
            raise
        result = "is not lit for its faces" if picture.mask else "is drawn whole"
        warn(say("{} {}, since {}", name, result, error))
        survey = Survey("", (), ())
    has_sitters = bool(picture.mask or (survey.maps and _shows_sitters(survey, picture.crop)))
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
        "sitters": survey.to_text() if has_sitters else None,
        "expose": has_sitters and bool(survey.faces) and spec.expose is not False,
    }
    # Someone who gives a cut-out wants it used, even in a recipe that says nothing of `background`.
    if spec.background == AUTO or (picture.mask and "background" not in spec.model_fields_set):
        values["background"] = "bare" if has_sitters else "keep"
    if spec.crop == AUTO:
        values["crop"] = _choose_crop(picture, survey) if has_sitters else None
    return values


def cut_out_sitters(picture: Picture) -> Portrait:
    spec = picture.spec
    mask = (picture.mask, str(spec.mask)) if picture.mask else None
    return _cut_out(
        picture.content, str(spec.image), picture.crop, spec.sitters, mask, spec.touches
    )


def _find_survey(picture: Picture, insists: bool) -> Survey:
    """Take the recipe's record if it is of this photo, or else look. A drawing has no sitters."""
    spec, name = picture.spec, str(picture.spec.image)
    touches = tuple(map(read_touch, spec.touches))
    source = name_source(picture.content, touches)
    if spec.sitters and (survey := Survey.from_text(spec.sitters)).source in (source, ""):
        return survey
    with blame_key("image"):
        if not (insists or touches or picture.mask) and getattr(spec, "trace", AUTO) is not False:
            look = judge_picture(picture.content, name, picture.crop.size, picture.crop.window)
            if spec.is_traced or look.is_drawing:
                return Survey(source, (), ())
        return survey_photo(picture.content, name, touches)


def _shows_sitters(survey: Survey, crop: Crop) -> bool:
    return bool((survey.sample(_convert_window(crop), (60, 60))[0] > 0.5).mean() > 0.01)


def _choose_crop(picture: Picture, survey: Survey) -> tuple[float, ...] | None:
    size = picture.crop.whole_size
    if survey.faces or not picture.mask:
        frame = frame_sitters(survey, size)
    else:
        mask = _read_mask(picture.mask, str(picture.spec.mask), size, WHOLE, scale_size(SIDE, size))
        frame = bound_plane(mask > 0.5, 0.04 * SIDE)
    left, top, right, bottom = (round(x * side) for x, side in zip(frame, size * 2, strict=True))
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
    own = _read_mask(*mask, crop.whole_size, window, size) if mask else None
    with blame_key("image"):
        whole = read_pixels(content, name, scale_size(GLANCE, crop.whole_size))
        pixels = read_pixels(content, name, size, crop.window)
    white = max(float(np.quantile(to_greys(whole), 0.99)), 0.4)
    survey = Survey.from_text(record)
    return make_portrait(survey, window, pixels, white, own, list(map(read_touch, touches)))


def _read_mask(
    content: bytes, name: str, photo: tuple[int, int], window: Bounds, size: tuple[int, int]
) -> Numbers:
    """Read the user's cut-out, over a part of the photo."""
    with blame_key("mask"):
        width, height = read_image_size(content, name)
        if abs(width / height * photo[1] / photo[0] - 1) > 0.02:
            raise InputError(
                f"{name} is {width} x {height} pixels, and the photo {photo[0]} x {photo[1]}. Save "
                "the cut-out whole, without trimming it."
            )
        whole = read_pixels(content, name, scale_size(GLANCE, (width, height)))
        is_clear = whole[..., 3].min() < 0.5
        shown = whole[..., 3] if is_clear else to_greys(whole)
        if np.ptp(shown) < 0.5:
            raise InputError(
                f"{name} shows no cut-out. Make the sitters white on black, or their ground clear."
            )
        left, top, right, bottom = (round(x) for x in np.multiply(window, (width, height) * 2))
        box = left, top, max(right, left + 1), max(bottom, top + 1)
        pixels = read_pixels(content, name, size, box)
    if is_clear:
        return pixels[..., 3]
    # A mask is sometimes black on white. The ground is what fills its top and sides.
    is_ground_white = np.r_[shown[0], shown[:, 0], shown[:, -1]].mean() > 0.75
    return 1 - to_greys(pixels) if is_ground_white else to_greys(pixels)


def _convert_window(crop: Crop) -> Bounds:
    """Give a crop as shares of the photo's width and height."""
    width, height = crop.whole_size
    left, top, right, bottom = crop.window or (0, 0, width, height)
    return left / width, top / height, right / width, bottom / height
