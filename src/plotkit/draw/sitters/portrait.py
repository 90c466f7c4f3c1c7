"""The sitters within a crop, as the marks are given them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image

from plotkit.draw.sitters.edges import find_edge
from plotkit.draw.sitters.masks import apply_brush
from plotkit.draw.sitters.survey import Survey
from plotkit.geometry.grids import smoothstep
from plotkit.geometry.strokes import Bounds, Numbers
from plotkit.recipe.schema.portrait import Touch

#: A portrait is worked out on this many pixels along its longer side.
SIDE = 520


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
        """Give the parts at this width and height."""
        return Parts(*(resize_plane(plane, size) for plane in self.parts))


def resize_plane(plane: Numbers, size: tuple[int, int]) -> Numbers:
    image = Image.fromarray(plane.astype(np.float32)).resize(size, Image.Resampling.BILINEAR)
    return np.asarray(image, dtype=float)


def make_portrait(
    survey: Survey,
    window: Bounds,
    pixels: Numbers,
    white: float,
    mask: Numbers | None,
    touches: Sequence[Touch],
) -> Portrait:
    """Cut the sitters out of the pixels of a crop. The user's own `mask` replaces the survey's."""
    rows, columns = pixels.shape[:2]
    left, top, right, bottom = window
    sitter, head, face, eyes = survey.sample(window, (columns, rows))
    strokes = [touch for touch in touches if not touch.is_click]
    if mask is not None:
        matte = mask
    elif not survey.maps:
        # With nobody found, painting starts from bare paper, and erasing from the whole picture.
        matte = np.full_like(sitter, bool(strokes) and not strokes[0].keeps)
    elif len(strokes) == len(touches) and _is_cut_out(pixels[..., 3], sitter):
        matte = np.ones_like(sitter)
    else:
        finest = survey.maps[-1]
        patch = (finest.window[2] - finest.window[0]) / finest.planes.shape[2] / (right - left)
        matte = find_edge(sitter, head, pixels[..., :3], np.clip(patch * columns, 2, SIDE / 12))
    matte = apply_brush(matte, window, strokes) * pixels[..., 3]
    heads = (
        Head((x - left) / (right - left), (y - top) / (bottom - top), w / (right - left), is_animal)
        for x, y, w, is_animal in survey.faces
    )
    inside = (head for head in heads if 0 < head.x < 1 and 0 < head.y < 1)
    shown = tuple(x for x in inside if matte[int(x.y * rows), int(x.x * columns)] > 0.5)
    face = smoothstep(face, 0.25, 0.6)
    head = np.maximum(smoothstep(head, 0.2, 0.55), face)
    return Portrait(Parts(matte, head, face, smoothstep(eyes, 0.25, 0.6)), shown, white)


def _is_cut_out(opacity: Numbers, sitter: Numbers) -> bool:
    """Say whether the photo has a clear ground already, whose edge is better than any found."""
    return bool(opacity.mean() < 0.95 and opacity[sitter > 0.3].sum() > 0.93 * opacity.sum())
