"""Photographs as people have them, as amounts of ink."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache

import numpy as np
from PIL import ExifTags, Image, ImageOps

from plotkit.errors import InputError
from plotkit.geometry.strokes import Numbers

MAX_PIXELS = 100_000_000
# Not EPS and the like, for which Pillow would start another program.
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF", "PPM")


def image_size(content: bytes, source: str) -> tuple[int, int]:
    """Width and height when upright, from the header alone."""
    with _opened(content, source) as image:
        # For a PNG, `getexif` would decode every pixel to look for a late chunk.
        known = image.format != "PNG" or b"eXIf" in content or "Raw profile type exif" in image.info
        sideways = (
            known
            and image.format != "TIFF"
            and image.getexif().get(ExifTags.Base.Orientation) in (5, 6, 7, 8)
        )
        return (image.height, image.width) if sideways else image.size


@lru_cache(maxsize=2)
def read_pixels(content: bytes, source: str, size: tuple[int, int]) -> Numbers:
    """Red, green, blue and opacity from 0 to 1, upright, cropped evenly to fill `size`."""
    with _opened(content, source) as image:
        ImageOps.exif_transpose(image, in_place=True)
        fitted = ImageOps.fit(_rgba(image), size, Image.Resampling.BILINEAR)
    return np.asarray(fitted, dtype=np.float64) / 255


def inks(pixels: Numbers, separate: str | None, invert: bool) -> list[Numbers]:
    """How much of each ink each pixel wants. What is transparent wants none."""
    light = pixels[..., :3] if not invert else 1 - pixels[..., :3]
    red, green, blue = 1 - light.transpose(2, 0, 1)
    if separate is None:
        amounts = [0.299 * red + 0.587 * green + 0.114 * blue]
    elif separate == "cmy":
        amounts = [red, green, blue]
    else:
        # A line never covers the paper wholly, so black only deepens the shadows, and colour stays.
        black = np.minimum(np.minimum(red, green), blue) ** 2
        amounts = [*(ink - 0.7 * black for ink in (red, green, blue)), black]
    return [amount * pixels[..., 3] for amount in amounts]


@contextmanager
def _opened(content: bytes, source: str) -> Iterator[Image.Image]:
    too_large = InputError(f"{source} is over the limit of 100 megapixels. Scale it down.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's size warning, and remarks on odd EXIF.
            image = Image.open(io.BytesIO(content), formats=_FORMATS)
            if image.width * image.height > MAX_PIXELS:
                raise too_large
            yield image
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError):
        raise InputError(
            f"{source} is damaged, or no image that plotkit reads. Save it as JPEG, PNG or WebP."
        ) from None


def _rgba(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # Pillow would clip deep greys at 255, not scale them.
        deep = np.asarray(image)
        white = 65535 if image.mode != "F" else 1 if deep.max() <= 1 else 255
        grey = Image.fromarray(
            (np.nan_to_num(deep * np.float32(255 / white)).clip(0, 255) + 0.5).astype(np.uint8)
        )
        if "transparency" in image.info:
            grey.putalpha(Image.fromarray(deep != image.info["transparency"]).convert("L"))
        image = grey
    elif image.mode == "CMYK" and image.info.get("icc_profile"):
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError):  # With a broken profile, plain conversion will do.
            profile, screen = io.BytesIO(image.info["icc_profile"]), ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, profile, screen, outputMode="RGB") or image
    return image.convert("RGBA")
