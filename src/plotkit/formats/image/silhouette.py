"""Trace a bitmap's silhouette and its flat colours, as a region to fill."""

import math
from functools import cached_property, lru_cache

import numpy as np
import shapely
from PIL import Image, ImageFilter

from plotkit.formats.image.colors import Shares, find_flat_palette, find_shaded_palette
from plotkit.formats.image.pixels import read_image_size, read_pixels, separate_inks
from plotkit.geometry.areas import remove_specks, trace_area_above
from plotkit.geometry.color import Look, format_hex, is_white
from plotkit.geometry.strokes import Bounds, Numbers

# A picture is traced with this many pixels along its longer side.
_LONG_SIDE = 1400
# At that size, anything under this many pixels across is dust or noise.
_SPECK = 5
# In any channel, a plain background varies by at most `_PLAIN`, and a pixel that is `_DIFFERENT`
# away is surely no part of it.
_PLAIN, _DIFFERENT = 0.035, 0.13
# A colour is the background if it has this share of each side of the picture.
_MOST_OF_EACH_SIDE = 0.7


class ImageRegion:
    """A bitmap that is used as a region. Its coordinates are the pixels that it is traced in."""

    def __init__(self, content: bytes, source: str) -> None:
        size = read_image_size(content, source)
        self._scale = _LONG_SIDE / max(size)
        width, height = (max(1, round(side * self._scale)) for side in size)
        self._pixels = read_pixels(content, source, (width, height))
        self._is_cut_out = 0.002 < np.mean(self._pixels[..., 3] < 0.5) < 1

    def list_warnings(self, is_painted: bool) -> list[str]:
        return []

    def find_page(self, _: shapely.Geometry) -> Bounds:
        return 0, 0, self._pixels.shape[1], self._pixels.shape[0]

    @cached_property
    def nested(self) -> shapely.Geometry:
        """The opaque part of a cut-out picture, or else the dark part."""
        if self._is_cut_out:
            return self._trace(self._pixels[..., 3], 0.5)
        (darkness,) = separate_inks(self._pixels, None, invert=False)
        return self._trace(darkness, _find_threshold(darkness))

    def trace_look(self, *_: object) -> Look:
        """Trace what the picture shows. Its pixels decide how finely, whatever the pen."""
        return Look(self.painted, self.colors)

    @cached_property
    def painted(self) -> shapely.Geometry:
        """The area that differs from the background. In a logo, white is a hole."""
        if self._shares:
            return self._trace(np.sum(list(self._shares.values()), axis=0), 0.5)
        colors = self._pixels[..., :3]
        border = np.concatenate([colors[0], colors[-1], colors[:, 0], colors[:, -1]])
        background = np.median(border, axis=0)
        noise = float(np.quantile(np.abs(border - background).max(axis=1), 0.5))
        if self._is_cut_out or noise > _PLAIN:
            return self.nested
        difference = np.abs(colors - background).max(axis=2)
        level = min(_find_threshold(difference), _DIFFERENT + 3 * noise)
        # Cap the difference, so that the blurred edge of a strong colour does not spread.
        return self._trace(np.minimum(difference / level, 2) / 2, 0.5)

    @cached_property
    def colors(self) -> dict[str, shapely.Geometry]:
        """The area of each colour. This is empty unless the picture has only a few."""
        areas = {color: self._trace(share, 0.5) for color, share in self._shares.items()}
        return {color: area for color, area in areas.items() if area.area}

    @cached_property
    def _shares(self) -> dict[str, Numbers]:
        """The share of each pixel that each colour has, except for the background."""
        reach = math.ceil(self._scale)
        pixels = (self._pixels * 255).round().astype(np.uint8)
        palette = find_flat_palette(self._pixels, reach)
        shaded = find_shaded_palette(pixels[reach // 2 :: reach, reach // 2 :: reach])
        if shaded and (palette is None or shaded.has_gradient_among(len(palette))):
            palette, rows = shaded.colors, list(shaded.rows.values())
        elif palette is not None:
            rows = [[row] for row in range(len(palette))]
        else:
            return {}
        shares = list(map(Shares(pixels, palette, reach).add_up, rows))
        palette = np.array([palette[own].mean(axis=0) for own in rows])
        names = [format_hex(color[:3] + 1 - color[3]) for color in palette]
        is_ink = palette[:, 3] > 0.15
        borders = [min(map(np.mean, (x[0], x[-1], x[:, 0], x[:, -1]))) for x in shares]
        if is_ink.all() and max(borders) > _MOST_OF_EACH_SIDE:
            background = int(np.argmax(borders))
            is_ink[background] = False
            # White letters on a coloured ground can show on paper only in the ground's colour.
            is_ink &= [not (is_white(name) and is_white(names[background])) for name in names]
            names = [names[background] if is_white(name) else name for name in names]
        elif (is_colored := is_ink & [not is_white(name) for name in names]).any():
            is_ink = is_colored
        inks: dict[str, Numbers] = {}
        for k in np.flatnonzero(is_ink):
            name = "#000000" if is_white(names[k]) else names[k]
            inks[name] = inks.get(name, 0) + shares[k]
        return inks

    def _trace(self, values: Numbers, level: float) -> shapely.Geometry:
        # Blur enough to hide the steps of the file's own pixels. Pillow does it, because
        # `geometry.grids` would load SciPy, which a stippled logo does not otherwise need.
        blur = ImageFilter.GaussianBlur(max(1, 0.6 * self._scale))
        picture = Image.fromarray((values.clip(0, 1) * 255).round().astype(np.uint8))
        return remove_specks(
            trace_area_above(np.asarray(picture.filter(blur)) / 255, level), _SPECK**2
        )


@lru_cache(maxsize=2)
def read_silhouette(content: bytes, source: str) -> ImageRegion:
    return ImageRegion(content, source)


def _find_threshold(darkness: Numbers) -> float:
    """Find the level that lies midway between the mean of the light and of the dark pixels."""
    if np.ptp(darkness) < 0.05:
        return 0.5
    level = float(darkness.min() + darkness.max()) / 2
    for _ in range(5):
        level = float(darkness[darkness > level].mean() + darkness[darkness <= level].mean()) / 2
    return level
