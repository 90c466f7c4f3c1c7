"""The sitters within a crop, as the marks are given them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from plotkit.draw.sitters.edges import Disc, find_edge
from plotkit.draw.sitters.survey import FoundFace, Survey
from plotkit.geometry.grids import smoothstep
from plotkit.geometry.strokes import Bounds, Numbers

#: A portrait is worked out on this many pixels along its longer side.
SIDE = 520
# Proportions that differ by this many pixels at each end differ only by rounding.
_ROUNDING = 1
# In widths of a face: things that are joined by less than this only touch. Any neck is wider.
_THINNEST_JOINT = 0.15


class Parts(NamedTuple):
    """How much each pixel is of each part, from 0 to 1."""

    #: The sitters, with a soft edge where there is hair.
    matte: Numbers
    #: Faces, hair and hats.
    head: Numbers
    #: Faces, with their eyes and mouths.
    face: Numbers
    eyes: Numbers


class Head(NamedTuple):
    """A face's middle and width. Each is a share of the crop's width or height, as it says."""

    x: float
    y: float
    width: float
    is_animal: bool


@dataclass(frozen=True, eq=False)
class Portrait:
    """The sitters within a crop."""

    parts: Parts
    heads: tuple[Head, ...]
    #: The grey of the whole photo's highlights, against which its sitters are fair or dark.
    white: float

    @property
    def face_width(self) -> float:
        """The usual width of a face, as a share of the crop's width."""
        return float(np.median([head.width for head in self.heads] or [0.35]))

    def resize(self, size: tuple[int, int]) -> Parts:
        """Give the parts at this width and height, cropped evenly as a picture's pixels are."""
        return Parts(*(resize_plane(plane, size) for plane in self.trim(size).parts))

    def trim(self, size: tuple[int, int]) -> "Portrait":
        """Crop it evenly to the proportions of this width and height."""
        rows, columns = self.parts.matte.shape
        scale = max(size[0] / columns, size[1] / rows)
        left, top = (
            min(round((side - wanted / scale) / 2), (side - 1) // 2)
            for side, wanted in zip((columns, rows), size, strict=True)
        )
        if max(left, top) <= _ROUNDING:
            return self
        parts = Parts(*(plane[top : rows - top, left : columns - left] for plane in self.parts))
        window = left / columns, top / rows, 1 - left / columns, 1 - top / rows
        return Portrait(parts, _place_heads(self.heads, window), self.white)


def resize_plane(plane: Numbers, size: tuple[int, int]) -> Numbers:
    image = Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BILINEAR)
    return np.asarray(image, dtype=float)


def find_matte(survey: Survey, window: Bounds, pixels: Numbers, is_corrected: bool) -> Numbers:
    """Cut the sitters out of the pixels of a crop. Say whether clicks have corrected the survey."""
    rows, columns = pixels.shape[:2]
    sitter, head, *_ = survey.sample(window, (columns, rows))
    # A photo with a clear ground round its sitters has a better edge than any that could be found.
    opacity = pixels[..., 3]
    is_cut_out = opacity.mean() < 0.95 and opacity[sitter > 0.3].sum() > 0.93 * opacity.sum()
    if is_cut_out and not is_corrected:
        return np.ones((rows, columns))
    patch = survey.measure_patch(window) / (window[2] - window[0])
    patch = min(max(patch * columns, 2), SIDE / 12)
    heads = _place_heads(survey.faces, window)
    faces = [(x.x * columns, x.y * rows, x.width * columns) for x in heads]
    matte = find_edge(sitter, head, pixels[..., :3], patch, faces)
    return matte if is_corrected else _drop_strays(matte, faces)


def _drop_strays(matte: Numbers, faces: Sequence[Disc]) -> Numbers:
    """Drop what comes into the crop by itself, as a hand may, even if it just touches a sitter."""
    places = [(int(y), int(x)) for x, y, _ in faces]
    joint = _THINNEST_JOINT * min((width for *_, width in faces), default=0)
    cores, _ = ndimage.label(ndimage.distance_transform_edt(matte > 0.5) > joint / 2)
    if not (held := {cores[place] for place in places} - {0}):
        return matte
    strays = set(np.r_[cores[0], cores[-1], cores[:, 0], cores[:, -1]]) - held - {0}
    nearest = ndimage.distance_transform_edt(
        cores == 0, return_distances=False, return_indices=True
    )
    pieces, _ = ndimage.label((matte > 0) & ~np.isin(cores[tuple(nearest)], list(strays)))
    return matte * np.isin(pieces, list({pieces[place] for place in places} - {0}))


def make_portrait(survey: Survey, window: Bounds, matte: Numbers, white: float) -> Portrait:
    """Join the matte of a crop to the rest that is known. A face that it hides does not count."""
    rows, columns = matte.shape
    _, head, face, eyes = survey.sample(window, (columns, rows))
    heads = _place_heads(survey.faces, window)
    shown = tuple(x for x in heads if matte[int(x.y * rows), int(x.x * columns)] > 0.5)
    face = smoothstep(face, 0.25, 0.6)
    head = np.maximum(smoothstep(head, 0.2, 0.55), face)
    return Portrait(Parts(matte, head, face, smoothstep(eyes, 0.25, 0.6)), shown, white)


def _place_heads(faces: Sequence[FoundFace | Head], window: Bounds) -> tuple[Head, ...]:
    """Give the faces that lie in a window, as shares of that window."""
    left, top, right, bottom = window
    heads = (
        Head((x - left) / (right - left), (y - top) / (bottom - top), w / (right - left), is_animal)
        for x, y, w, is_animal in faces
    )
    return tuple(head for head in heads if 0 < head.x < 1 and 0 < head.y < 1)
