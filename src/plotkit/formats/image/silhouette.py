"""A picture's silhouette: its opaque part, or else its dark part."""

from functools import lru_cache

import numpy as np
import shapely
from PIL import Image, ImageFilter

from plotkit.formats.image.pixels import image_size, inks, read_pixels
from plotkit.geometry.regions import without_specks
from plotkit.geometry.strokes import Bounds, Numbers
from plotkit.geometry.tracing import above

_LONG_SIDE = 1400
# In those pixels. Anything smaller is dust or noise.
_SPECK = 5


@lru_cache(maxsize=2)
def read_silhouette(content: bytes, source: str) -> tuple[shapely.Geometry, Bounds]:
    """The area, and the whole picture's frame."""
    size = image_size(content, source)
    scale = _LONG_SIDE / max(size)
    width, height = (max(1, round(side * scale)) for side in size)
    pixels = read_pixels(content, source, (width, height))
    opacity = pixels[..., 3]
    if 0.002 < np.mean(opacity < 0.5) < 1:
        values, level = opacity, 0.5
    else:
        (values,) = inks(pixels, None, invert=False)
        level = _between_light_and_dark(values)
    # Enough blur to hide the steps of the file's own pixels.
    blur = ImageFilter.GaussianBlur(max(1, 0.6 * scale))
    smooth = np.asarray(Image.fromarray((values * 255).round().astype(np.uint8)).filter(blur)) / 255
    area = without_specks(above(smooth, level), _SPECK**2)
    return area, (0, 0, width, height)


def _between_light_and_dark(darkness: Numbers) -> float:
    """Midway between the means of the two sides that it parts."""
    if np.ptp(darkness) < 0.05:
        return 0.5
    level = float(darkness.min() + darkness.max()) / 2
    for _ in range(5):
        level = float(darkness[darkness > level].mean() + darkness[darkness <= level].mean()) / 2
    return level
