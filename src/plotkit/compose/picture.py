"""A layer's image, cropped and adjusted as its recipe asks."""

from plotkit.compose.context import Context
from plotkit.errors import InputError, under
from plotkit.formats.image.adjusting import levelled, own_levels, sharpened
from plotkit.formats.image.pixels import Window, image_size, read_pixels
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.toned import Toned


class Picture:
    def __init__(self, spec: Toned, context: Context) -> None:
        self._spec, self._source = spec, str(spec.image)
        with under("image"):
            self._content = context.read(self._source)
            self.whole_size = image_size(self._content, self._source)
        self.window = self._window(spec.crop) if spec.crop else None
        left, top, right, bottom = self.window or (0, 0, *self.whole_size)
        self.size = right - left, bottom - top

    def pixels(self, size: tuple[int, int]) -> Numbers:
        spec = self._spec
        with under("image"):
            pixels = read_pixels(self._content, self._source, size, self.window)
        if isinstance(spec.levels, tuple):
            pixels = levelled(pixels, *(level / 255 for level in spec.levels))
        elif spec.levels:
            pixels = levelled(pixels, *own_levels(pixels))
        return sharpened(pixels, spec.sharpen) if spec.sharpen else pixels

    def _window(self, crop: tuple[float | str, ...]) -> Window:
        across, down = self.whole_size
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
