"""The people and pets of a photo as an area.

A layer that draws the photo decides who they are and where they lie, by its crop, mask, touches and
frame. The area is traced from that layer's own cut-out, so the two are always in register.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.draw.context import Context
from plotkit.draw.placing import Box
from plotkit.draw.regions.areas import draws_photo
from plotkit.draw.regions.frames import Frame, make_frame
from plotkit.draw.sitters.choices import cut_out_sitters, settle_sitters
from plotkit.draw.sitters.exposure import fade_bust
from plotkit.draw.tones.picture import Picture, open_picture
from plotkit.errors import InputError, blame_key, say
from plotkit.geometry.areas import keep_polygons, remove_specks, trace_area_above
from plotkit.geometry.grids import blur_grid
from plotkit.geometry.strokes import Bounds
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.region import Region

# In widths of a face: the blur that smooths the outline, and the side of the least piece or hole.
_SMOOTHING, _SPECK = 0.025, 0.25
# A bust that fades ends where it has this share of its ink left.
_FADED = 0.2
# A portrait reaches an edge of its background if it ends within this share of the box from there.
_NEAR = 0.03


class _Fade(NamedTuple):
    """Where the background closes round a bust that fades."""

    at_sides: bool
    below: bool


def trace_silhouette(spec: Region, context: Context) -> tuple[shapely.Geometry, Bounds]:
    """Give the sitters, and the bounds of their photo, or of the layer's own crop of it."""
    name, keys = str(spec.sitters), context.layer.drawn
    with blame_key("sitters"):
        context.read(name)
    is_own = not isinstance(spec, Clip) and draws_photo(context, name)
    picture = _open_photo(
        keys if is_own and isinstance(keys, Toned) else Toned(image=name), context
    )
    return _trace_sitters(picture, spec, context, None), (0, 0, *picture.crop.size)


def find_drawn_sitters(
    spec: Clip, context: Context, sheet: Sequence[Context]
) -> shapely.Geometry | None:
    """Give the area of the page where the sheet's layers draw the sitters, if any does.

    A layer that draws them itself is cut to its own.
    """
    name = str(spec.sitters)
    with blame_key("sitters"):
        photo = context.read(name)
    areas = []
    for other in [context] if draws_photo(context, name) else sheet:
        keys, quiet = other.layer.drawn, replace(other, warnings=[])
        if not isinstance(keys, Toned):
            continue
        picture = _open_photo(keys, other) if keys.image else None
        if picture and picture.content == photo:
            frame = make_frame(keys.outline, keys.fill, picture.crop, quiet)
            fade = None if keys.background == "keep" else _choose_fade(frame, context.box)
            sitters = _trace_sitters(picture, spec, context, fade)
            area = shapely.transform(sitters, frame.place_crop(picture.crop.size).map_points)
            area &= frame.area
        elif keys.fill and keys.fill.sitters and other.read(keys.fill.sitters) == photo:
            area = make_frame(
                keys.outline, keys.fill, picture.crop if picture else None, quiet
            ).area
        else:
            continue
        if mask := other.mask:
            area = area & mask.region if mask.keeps_inside else area - mask.region
        areas.append(area)
    return keep_polygons(shapely.union_all(areas)) if areas else None


def _choose_fade(frame: Frame, box: Box) -> _Fade:
    """Leave the background open where the portrait reaches its edge, to avoid a sliver."""
    left, _, right, bottom = frame.area.bounds
    return _Fade(
        right - left < (1 - 2 * _NEAR) * box.width, bottom < box.y + (1 - _NEAR) * box.height
    )


def _open_photo(keys: Toned, context: Context) -> Picture:
    try:
        return open_picture(keys, context.read)
    except InputError as error:
        raise InputError(say("{}", error), ("sitters",)) from None


def _trace_sitters(
    picture: Picture, spec: Region, context: Context, fade: _Fade | None
) -> shapely.Geometry:
    """Trace a smooth outline round the sitters, in the pixels of the picture's crop."""
    portrait = cut_out_sitters(_find_sitters(picture, spec, context))
    parts = portrait.parts
    rows, columns = parts.matte.shape
    face = portrait.face_width * columns
    area = trace_area_above(blur_grid(parts.matte, _SMOOTHING * face, is_exact=True), 0.5)
    if fade:
        kept = fade_bust(parts, face)
        kept = kept if fade.below else np.maximum.accumulate(kept)
        kept = kept if fade.at_sides else np.repeat(kept.max(axis=1, keepdims=True), columns, 1)
        area &= trace_area_above(kept, _FADED)
    area = remove_specks(shapely.simplify(area, 0.02), (_SPECK * face) ** 2)
    return shapely.transform(area, lambda xy: xy * np.divide(picture.crop.size, (columns, rows)))


def _find_sitters(picture: Picture, spec: Region, context: Context) -> Picture:
    """Give the picture a record of its sitters. If its layer has none, the region keeps one."""
    if picture.spec.sitters:
        return picture
    asked = picture.spec.model_copy(update={"background": "bare", "sitters": spec.record})
    try:
        record = settle_sitters(replace(picture, spec=asked), lambda _: None)["sitters"]
    except InputError as error:
        if error._key == ("background",):
            words = "no person or pet was found in {}. A cut-out of your own goes in {image}."
            raise InputError(say(words, spec.sitters), ("sitters",)) from None
        raise InputError(
            say("{}", error), ("record" if error._key == ("sitters",) else "sitters",)
        ) from None
    key = ("clip",) if isinstance(spec, Clip) else (context.layer.kind, "fill")
    context.found[*key, "record"] = record
    return replace(picture, spec=asked.model_copy(update={"sitters": record}))
