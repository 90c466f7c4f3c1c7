"""A layer's image, cropped and adjusted as its recipe asks."""

from collections.abc import Callable
from dataclasses import dataclass

from plotkit.errors import InputError, under
from plotkit.formats.image.adjusting import levelled, sharpened
from plotkit.formats.image.pixels import Window, image_size, read_pixels
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.toned import Toned
from plotkit.regions.frames import Crop


@dataclass(frozen=True)
class Picture:
    spec: Toned
    content: bytes
    crop: Crop

    def as_taken(self, size: tuple[int, int]) -> Numbers:
        with under("image"):
            return read_pixels(self.content, str(self.spec.image), size, self.crop.window)

    def pixels(self, size: tuple[int, int]) -> Numbers:
        spec, pixels = self.spec, self.as_taken(size)
        if spec.levels:
            pixels = levelled(pixels, *(level / 255 for level in spec.levels))
        return sharpened(pixels, spec.sharpen) if spec.sharpen else pixels

    def adjusted(self, colors: Numbers) -> Numbers:
        """With `invert` and `gamma`, which for one pen act on its ink instead."""
        darkness = colors if self.spec.invert else 1 - colors
        return 1 - darkness**self.spec.gamma


def open_picture(spec: Toned, read: Callable[[str], bytes]) -> Picture:
    with under("image"):
        content = read(str(spec.image))
        size = image_size(content, str(spec.image))
    return Picture(spec, content, Crop(size, _window(spec.crop, *size) if spec.crop else None))


def _window(crop: tuple[float | str, ...], across: int, down: int) -> Window:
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
