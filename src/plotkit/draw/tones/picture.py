"""A layer's image, cropped and adjusted as its recipe asks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from plotkit.draw.regions.frames import Crop
from plotkit.drawing import is_dark
from plotkit.errors import InputError, blame_key
from plotkit.formats.image.pixels import Window, read_image_size, read_pixels, to_grey
from plotkit.geometry.grids import average_boxes
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.values import AUTO

if TYPE_CHECKING:
    from plotkit.draw.sitters.portrait import Portrait

# The radius of sharpening, as a share of the longer side. It is about the finest detail that a plot
# shows.
_SHARPENING_RADIUS = 1 / 150


@dataclass(frozen=True)
class Picture:
    """An image file and how to read it. Its pixels have red, green, blue and opacity."""

    spec: Toned
    content: bytes
    crop: Crop
    #: Whether the sheet's paper is dark.
    is_on_dark: bool = False
    #: The content of the user's own cut-out of the sitters.
    mask: bytes | None = None

    @property
    def portrait(self) -> Portrait | None:
        """The sitters within the crop, if the recipe treats them apart from the background."""
        spec = self.spec
        if not spec.sitters or (spec.background == "keep" and spec.expose is not True):
            return None
        from plotkit.draw.sitters.choices import cut_out_sitters  # SciPy is slow to load.

        return cut_out_sitters(self)

    @property
    def inks_light_parts(self) -> bool:
        return self.is_on_dark if self.spec.is_traced else self.spec.invert

    @property
    def has_bare_lights(self) -> bool:
        """Whether teeth and other lights are bare paper, as with dark ink on pale paper."""
        return not (self.inks_light_parts or self.is_on_dark)

    def read_as_taken(self, size: tuple[int, int]) -> Numbers:
        """Read the crop at this size, without levels or sharpening.

        A drawing that is traced gets a pure white ground, or a black one for dark paper. A
        portrait is cut out and lit.
        """
        with blame_key("image"):
            pixels = read_pixels(self.content, str(self.spec.image), size, self.crop.window)
        if self.spec.is_traced:
            from plotkit.draw.tones.drawings import lift_drawing  # SciPy is slow to load.

            colors = lift_drawing(pixels, self.spec.invert)
            pixels[..., :3] = reverse_lightness(colors) if self.is_on_dark else colors
            pixels[..., 3] = 1
        elif portrait := self.portrait:
            from plotkit.draw.sitters.exposure import light_portrait

            is_light = self.is_on_dark if self.spec.uses_own_pens else self.spec.invert is True
            return light_portrait(
                pixels, portrait.trim(size), self.spec.background, self.spec.expose, is_light
            )
        return pixels

    def read_pixels(self, size: tuple[int, int]) -> Numbers:
        """Read the crop at this size, with the recipe's levels and sharpening."""
        spec, pixels = self.spec, self.read_as_taken(size)
        if spec.levels:
            black, white = (level / 255 for level in spec.levels)
            if spec.is_traced and self.is_on_dark != spec.invert:
                black, white = 1 - white, 1 - black
            pixels = _apply_levels(pixels, black, white)
        return _sharpen(pixels, spec.sharpen) if spec.sharpen else pixels

    def adjust_colors(self, colors: Numbers) -> Numbers:
        """Apply `invert` and `gamma` to colours for mixing. With one pen, they act on its ink."""
        darkness = colors if self.spec.invert and not self.spec.is_traced else 1 - colors
        return 1 - darkness**self.spec.gamma


def open_picture(spec: Toned, read: Callable[[str], bytes], paper: str = "#ffffff") -> Picture:
    with blame_key("image"):
        content = read(str(spec.image))
        size = read_image_size(content, str(spec.image))
    with blame_key("mask"):
        mask = read(spec.mask) if spec.mask else None
    window = _find_window(spec.crop, *size) if spec.crop and spec.crop != AUTO else None
    return Picture(spec, content, Crop(size, window), is_dark(paper), mask)


def to_greys(pixels: Numbers) -> Numbers:
    """Give the grey of each pixel or colour, ignoring any opacity."""
    return to_grey(*np.moveaxis(pixels[..., :3], -1, 0))


def reverse_lightness(colors: Numbers) -> Numbers:
    """Swap black and white, but keep each hue, which a negative would not."""
    red, green, blue = np.moveaxis(colors, -1, 0)
    ends = np.maximum(np.maximum(red, green), blue) + np.minimum(np.minimum(red, green), blue)
    swapped: Numbers = colors + (1 - ends)[..., None]
    return swapped


def _apply_levels(pixels: Numbers, black: float, white: float) -> Numbers:
    """Stretch the colours between a black point and a white point."""
    colors = (pixels[..., :3] - black) / (white - black)
    return np.dstack([colors.clip(0, 1), pixels[..., 3]])


def _sharpen(pixels: Numbers, amount: float) -> Numbers:
    """Apply an unsharp mask to the lightness. Clear pixels are ignored, to avoid halos."""
    radius = max(1, round(_SHARPENING_RADIUS * max(pixels.shape[:2])))
    greys, opacity = pixels[..., :3].mean(axis=2), pixels[..., 3]
    around = average_boxes(greys * opacity, radius) / np.maximum(
        average_boxes(opacity, radius), 1e-6
    )
    colors = pixels[..., :3] + amount * (greys - around)[..., None]
    return np.dstack([colors.clip(0, 1), opacity])


def _find_window(crop: tuple[float | str, ...], across: int, down: int) -> Window:
    """Turn a `crop`, in pixels or percentages, into the window of pixels to keep."""
    x, y, width, height = (
        float(part[:-1]) * whole / 100 if isinstance(part, str) else part
        for part, whole in zip(crop, (across, down) * 2, strict=True)
    )
    # Percentages that were rounded may add up to a little more than the whole.
    if x + width > across * 1.001 + 1 or y + height > down * 1.001 + 1:
        raise InputError(
            f"this reaches outside the picture, which is {across} x {down} pixels. "
            "Give [x, y, width, height] within it, in pixels or percentages.",
            ("crop",),
        )
    left, top = round(x), round(y)
    right, bottom = min(round(x + width), across), min(round(y + height), down)
    if min(right - left, bottom - top) < 2:
        raise InputError(
            "this keeps next to nothing, since bare numbers are pixels. "
            "Make it larger, or write percentages such as 50%.",
            ("crop",),
        )
    return left, top, right, bottom
