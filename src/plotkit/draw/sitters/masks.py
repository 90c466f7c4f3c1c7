"""The user's own word on what is a sitter: a cut-out in a file, and strokes of the brush."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from plotkit.draw.sitters.survey import convert_bounds
from plotkit.draw.tones.picture import to_greys
from plotkit.errors import InputError, blame_key
from plotkit.formats.image.pixels import GLANCE, read_image_size, read_pixels, scale_size
from plotkit.geometry.grids import blur_grid
from plotkit.geometry.strokes import Bounds, Numbers
from plotkit.recipe.schema.portrait import Touch

# A cut-out's proportions may differ from the photo's by this share, as they do once it is scaled.
_LEEWAY = 0.02


class CutOut(NamedTuple):
    """A cut-out that has been checked against its photo."""

    content: bytes
    name: str
    size: tuple[int, int]
    is_clear: bool
    is_ground_white: bool

    def sample(self, window: Bounds, size: tuple[int, int]) -> Numbers:
        """Give the matte over a part of the photo, at this width and height."""
        pixels = read_pixels(self.content, self.name, size, convert_bounds(window, self.size))
        if self.is_clear:
            return pixels[..., 3]
        return 1 - to_greys(pixels) if self.is_ground_white else to_greys(pixels)


def open_mask(content: bytes, name: str, photo: tuple[int, int]) -> CutOut:
    """Check a cut-out for a photo of this width and height, and see what kind it is."""
    with blame_key("mask"):
        width, height = size = read_image_size(content, name)
        if abs(width / height * photo[1] / photo[0] - 1) > _LEEWAY:
            raise InputError(
                f"{name} is {width} x {height} pixels, and the photo {photo[0]} x {photo[1]}. Save "
                "the cut-out whole, without trimming it."
            )
        whole = read_pixels(content, name, scale_size(GLANCE, size))
        is_clear = bool(whole[..., 3].min() < 0.5)
        shown = whole[..., 3] if is_clear else to_greys(whole)
        black, grey, white = np.bincount(np.digitize(shown.ravel(), (0.2, 0.8)), minlength=3)
        # A photo that is given by mistake has more grey than it has of black or of white.
        if min(black, white) <= (0 if is_clear else grey / 2):
            raise InputError(
                f"{name} shows no cut-out. Make the sitters white on black, or their ground clear."
            )
    # A mask is sometimes black on white. The ground is what fills its top and sides.
    is_ground_white = bool(np.r_[shown[0], shown[:, 0], shown[:, -1]].mean() > 0.75)
    return CutOut(content, name, size, is_clear, is_ground_white)


def apply_brush(matte: Numbers, window: Bounds, strokes: Sequence[Touch]) -> Numbers:
    """Paint and erase, in order, on a matte that covers this part of the photo."""
    size = matte.shape[::-1]
    scale = np.divide(size, np.subtract(window[2:], window[:2]))
    for stroke in strokes:
        # Pillow counts from the middle of the first pixel.
        points = np.subtract(stroke.points, window[:2]) * scale - 0.5
        radius = stroke.radius * scale[0]
        image = Image.new("F", (size[0], size[1]))
        draw = ImageDraw.Draw(image)
        if len(points) > 1:
            draw.line(points.ravel().tolist(), 1, round(2 * radius))
        for point in points:
            draw.circle(point.tolist(), radius, 1)
        matte = matte + (stroke.keeps - matte) * blur_grid(np.asarray(image), 0.6)
    return matte
