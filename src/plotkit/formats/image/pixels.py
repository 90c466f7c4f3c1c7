"""Decode photographs as people have them, into upright sRGB pixels and amounts of ink.

An ICC profile is ignored if it is broken, is meant for another kind of image, or amounts to sRGB.
Converting one sRGB to another would only add rounding errors, which would move a picture's lines.
"""

import io
import math
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib import import_module
from itertools import product
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageCms, ImageOps, JpegImagePlugin, PngImagePlugin

from plotkit.errors import InputError
from plotkit.files.kinds import Format, explain_other_kind, is_heic, name_unsupported_picture
from plotkit.geometry.strokes import Numbers

#: The left, top, right and bottom of a part of the upright picture, in its pixels.
Window = tuple[int, int, int, int]
#: A first look at a picture has this many pixels along its longer side. All such looks use one
#: size, so that they share one decoding of the file.
GLANCE = 200
MAX_PIXELS = 100_000_000
#: A JPEG with more than `MAX_PIXELS` is decoded at half its width and height.
MAX_JPEG_PIXELS = 250_000_000

_Levels = NDArray[np.uint8]
_DEEP_WHITE = 65535
_FIX = "Save it as JPEG, PNG or WebP."
_PROFILE_ERRORS = (ImageCms.PyCMSError, OSError, TypeError, ValueError)
# EPS and the like are left out, since Pillow would start another program for them.
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF", "PPM", "AVIF")
_PNG_ORIENTATION_MARKS = (b"eXIf", b"exif\0", b"XML:com.adobe.xmp")
# Photoshop's history and a printer's profile can each far exceed the 1 MB that Pillow allows.
_MOST_NOTES = 256 * 2**20
_READING = threading.RLock()
_DECODING_ERRORS = (
    OSError,
    ValueError,
    SyntaxError,
    EOFError,
    TypeError,
    RuntimeError,
    struct.error,
)


def read_pixels(
    content: bytes, source: str, size: tuple[int, int], window: Window | None = None
) -> Numbers:
    """Return upright red, green, blue and opacity from 0 to 1, cropped evenly to fill `size`."""
    return np.asarray(_decode_fitted(content, source, size, window), dtype=np.float64) / 255


def read_image_size(content: bytes, source: str) -> tuple[int, int]:
    """Read the upright width and height, from the header alone."""
    with _open_checked(content, source) as image:
        return (image.height, image.width) if _is_sideways(image, content) else image.size


def has_opacity(content: bytes, source: str) -> bool:
    """Say, from the header alone, whether any of the picture may be transparent."""
    with _open_checked(content, source) as image:
        return image.has_transparency_data


def scale_size(longer: int, size: tuple[int, int]) -> tuple[int, int]:
    """Scale a width and a height so that the longer one has this many pixels."""
    width, height = (max(round(longer * side / max(size)), 1) for side in size)
    return width, height


def to_grey(red: Numbers, green: Numbers, blue: Numbers) -> Numbers:
    return 0.299 * red + 0.587 * green + 0.114 * blue


def separate_inks(pixels: Numbers, separate: str | None, invert: bool) -> list[Numbers]:
    """Return how much of each ink each pixel needs. A transparent pixel needs none."""
    light = pixels[..., :3] if not invert else 1 - pixels[..., :3]
    red, green, blue = (1 - light[..., channel] for channel in range(3))
    if separate is None:
        amounts = [to_grey(red, green, blue)]
    elif separate == "cmy":
        amounts = [red, green, blue]
    else:
        # Lines never cover the paper wholly, so black only deepens the shadows, and some colour
        # stays beneath it.
        black = np.minimum(np.minimum(red, green), blue) ** 2
        amounts = [*(ink - 0.7 * black for ink in (red, green, blue)), black]
    return [amount * pixels[..., 3] for amount in amounts]


@lru_cache(maxsize=2)
def _decode_fitted(
    content: bytes, source: str, size: tuple[int, int], window: Window | None
) -> Image.Image:
    with _open_checked(content, source) as image:
        if image.width * image.height > MAX_PIXELS:
            image.draft(None, (image.width // 2, image.height // 2))
            window = window and _halve_window(window)
        ImageOps.exif_transpose(image, in_place=True)
        whole = _to_rgba(image)
        return ImageOps.fit(
            whole.crop(window) if window else whole, size, Image.Resampling.BILINEAR
        )


def _halve_window(window: Window) -> Window:
    left, top, right, bottom = window
    return left // 2, top // 2, math.ceil(right / 2), math.ceil(bottom / 2)


@contextmanager
def _open_checked(content: bytes, source: str) -> Iterator[Image.Image]:
    """Open an image that is within the limits, and turn Pillow's errors into `InputError`."""
    limit = MAX_JPEG_PIXELS if Format.JPEG.matches(content) else MAX_PIXELS
    too_large = InputError(
        f"{source} is over the limit of {limit // 10**6} megapixels. Scale it down."
    )
    try:
        with _allow_large_metadata(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of large sizes and of odd EXIF.
            image = _open_image(content, source)
            if image.width * image.height > limit:
                raise too_large
            yield image
    except Image.DecompressionBombError:
        raise too_large from None
    except _DECODING_ERRORS as error:
        if "MAX_TEXT" in str(error):
            raise InputError(
                f"{source} holds over {_MOST_NOTES // 2**20} MB of metadata. Save it without that."
            ) from None
        raise InputError(_explain_unreadable(content, source)) from None


@contextmanager
def _allow_large_metadata() -> Iterator[None]:
    """Raise Pillow's limits on a PNG's metadata only briefly, since other code shares them."""
    with _READING:
        usual = PngImagePlugin.MAX_TEXT_CHUNK, PngImagePlugin.MAX_TEXT_MEMORY
        PngImagePlugin.MAX_TEXT_CHUNK = PngImagePlugin.MAX_TEXT_MEMORY = _MOST_NOTES
        try:
            yield
        finally:
            PngImagePlugin.MAX_TEXT_CHUNK, PngImagePlugin.MAX_TEXT_MEMORY = usual


def _open_image(content: bytes, source: str) -> Image.Image:
    if not is_heic(content):
        return _open_with_pillow(content)
    # pillow-heif is kept up to date, but its wheels are GPL, so it is the user's to install.
    for decoder in ("pillow_heif", "pi_heif"):
        with suppress(ImportError):
            # It turns the picture upright itself, and clears the EXIF orientation.
            image: Image.Image = import_module(decoder).HeifImageFile(io.BytesIO(content))
            return image
    raise InputError(
        f"{source} is a HEIC photo, and no decoder for those is installed. "
        "Save it as JPEG, or install the Python package pillow-heif."
    )


def _open_with_pillow(content: bytes) -> Image.Image:
    try:
        return Image.open(io.BytesIO(content), formats=_FORMATS)
    except Image.DecompressionBombError:
        if not Format.JPEG.matches(content):
            raise
        # Pillow's own limit is below a 200-megapixel phone's, and is shared by the whole program.
        return JpegImagePlugin.JpegImageFile(io.BytesIO(content))


def _explain_unreadable(content: bytes, source: str) -> str:
    if kind := name_unsupported_picture(PurePath(source), content):
        return f"{source} is {kind}, which plotkit does not read as a picture. {_FIX}"
    if Format.TIFF.matches(content):
        return (
            f"{source} is a TIFF of a kind that plotkit does not read, such as floating-point "
            f"colour, or a damaged one. {_FIX}"
        )
    other = explain_other_kind(PurePath(source), content, "an image")
    return other or f"{source} is damaged, or no image that plotkit reads. {_FIX}"


def _is_sideways(image: Image.Image, content: bytes) -> bool:
    if image.format == "TIFF":  # Pillow gives its size as upright already.
        return False
    # For a PNG, `getexif` would decode every pixel to look for a late chunk.
    if image.format == "PNG" and not any(mark in content for mark in _PNG_ORIENTATION_MARKS):
        return False
    return image.getexif().get(ExifTags.Base.Orientation) in (5, 6, 7, 8)


def _to_rgba(image: Image.Image) -> Image.Image:
    """Convert any image to sRGB with opacity, at 8 bits to a channel."""
    profile = image.info.get("icc_profile")
    if image.mode.startswith(("I", "F")):  # Pillow would clip deep greys at 255, not scale them.
        table = _tabulate_greys(profile) if profile else None
        image = _reduce_deep_grey(image, table)
        if table is not None:
            return image.convert("RGBA")
    if not profile:
        return image.convert("RGBA")
    if image.mode == "CMYK":
        return _cmyk_to_srgb(image, profile).convert("RGBA")
    return _rgba_to_srgb(image.convert("RGBA"), profile)


def _reduce_deep_grey(image: Image.Image, table: _Levels | None) -> Image.Image:
    """Reduce greys to 8 bits. A profile's `table` is applied first, or shadows would band."""
    deep = np.asarray(image)
    white = _guess_float_white(deep) if image.mode == "F" else _DEEP_WHITE
    top = 255 if table is None else _DEEP_WHITE
    scaled = np.nan_to_num(deep * np.float32(top / white), nan=top)
    rounded = (scaled.clip(0, top) + 0.5).astype(np.uint16)
    grey = Image.fromarray(rounded.astype(np.uint8) if table is None else table[rounded])
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(deep != image.info["transparency"]).convert("L"))
    return grey


def _guess_float_white(values: Numbers) -> int:
    """Guess whether white is 1 or 255. The file does not say, and its maximum may be a glint."""
    lit = values[np.isfinite(values) & (values > 1 / 255)]
    if not lit.size:
        return 1
    much_is_far_above_one = np.mean(lit > 8) > 0.25
    # Whole numbers show that even a dark picture once had 8 bits.
    has_whole_levels = np.all(lit == np.rint(lit)) and len(np.unique(lit)) > 3
    return 255 if much_is_far_above_one or has_whole_levels else 1


def _cmyk_to_srgb(image: Image.Image, profile: bytes) -> Image.Image:
    try:
        converted = ImageCms.profileToProfile(
            image, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
        )
    except _PROFILE_ERRORS:
        return image
    return converted or image


def _rgba_to_srgb(image: Image.Image, profile: bytes) -> Image.Image:
    """Apply a colour profile, or a grey one if the pixels are all grey."""
    greys = _tabulate_greys(profile)
    if greys is not None:
        red, green, blue, opacity = image.split()
        if not red.tobytes() == green.tobytes() == blue.tobytes():
            return image
        grey = red.point(greys[:: _DEEP_WHITE // 255].tolist())
        return Image.merge("RGBA", (grey, grey, grey, opacity))

    colors = np.array([list(product(range(0, 256, 15), repeat=3))], dtype=np.uint8)
    sample = _apply_profile(Image.fromarray(colors), profile)
    if sample is None or _are_alike(np.asarray(sample), colors):
        return image
    converted = _apply_profile(image.convert("RGB"), profile)
    if converted is None:
        return image
    converted.putalpha(image.getchannel("A"))
    return converted


def _tabulate_greys(profile: bytes) -> _Levels | None:
    """Return the sRGB level of each 16-bit grey, if this is a grey profile that changes them."""
    ramp = np.arange(_DEEP_WHITE + 1, dtype=np.uint16)
    # Optimising would sample the tone curve too coarsely for its shadows.
    converted = _apply_profile(Image.fromarray(ramp[None]), profile, ImageCms.Flags.NOOPTIMIZE)
    if converted is None:
        return None
    table = np.asarray(converted.getchannel("G"))[0]
    unchanged = np.rint(ramp * (255 / _DEEP_WHITE)).astype(np.uint8)
    return None if _are_alike(table, unchanged) else table


def _apply_profile(
    image: Image.Image, profile: bytes, flags: ImageCms.Flags = ImageCms.Flags.NONE
) -> Image.Image | None:
    try:
        return ImageCms.profileToProfile(
            image,
            io.BytesIO(profile),
            ImageCms.createProfile("sRGB"),
            renderingIntent=ImageCms.Intent.RELATIVE_COLORIMETRIC,
            outputMode="RGB",
            flags=flags | ImageCms.Flags.BLACKPOINTCOMPENSATION,
        )
    except _PROFILE_ERRORS:
        return None


def _are_alike(a: _Levels, b: _Levels) -> bool:
    """Say whether nearly all the levels agree.

    Not all need to. Makers round sRGB's primaries differently, and in the most saturated colours
    that moves a channel near zero by several levels.
    """
    difference = np.abs(a.astype(int) - b)
    return bool((difference <= 2).mean() >= 0.95)
