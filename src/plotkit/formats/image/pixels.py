"""Photographs as people have them, as amounts of ink."""

import io
import math
import re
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
from plotkit.files.kinds import other_kind
from plotkit.geometry.strokes import Numbers

# WAS formats.image.kinds:
# Telling an image's format from its first bytes, to pick a decoder or to word a refusal.

_FIX = "Save it as JPEG, PNG or WebP."
_RAW = "a camera raw file"
_TIFF = rb"II[*+]\0|MM\0[*+]"
_UNREADABLE = {
    "a JPEG XL image": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "a JPEG 2000 image": rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ",
    "a JPEG XR image": rb"II\xbc",
    "a Photoshop (PSD) file": rb"8BPS",
    "a GIMP (XCF) file": rb"gimp xcf",
    "a PDF file": rb"%PDF",
    "a PostScript (EPS) file": rb"%!PS|\xc5\xd0\xd3\xc6",
    "an SVG drawing": rb"(\xef\xbb\xbf)?\s*(<[?!].*)?<svg",
    "an OpenEXR image": rb"\x76\x2f\x31\x01",
    "a Radiance HDR image": rb"#\?(RADIANCE|RGBE)",
    "an icon (ICO) file": rb"\0\0[\x01\x02]\0[^\0]\0",
    "an icon (ICNS) file": rb"icns",
    "a QOI image": rb"qoif",
    "a DDS texture": rb"DDS ",
    "a PCX image": rb"\x0a[\0\x02-\x05]\x01[\x01\x02\x04\x08]",
    "an SGI image": rb"\x01\xda[\0\x01]",
    "a FITS image": rb"SIMPLE  =",
    _RAW: rb"FUJIFILMCCD|IIR[OS]|IIU\0|II\*\0....CR|....ftypcrx ",
    "a video": rb"....ftyp(qt  |mp4|isom|M4V)|\x1a\x45\xdf\xa3",
}
# These have no signature of their own: most raw files begin as a TIFF does.
_UNREADABLE_SUFFIXES = {
    ".tga": "a TGA image",
    **dict.fromkeys((".arw", ".dng", ".nef", ".nrw", ".pef", ".srw"), _RAW),
}


def is_jpeg(content: bytes) -> bool:
    return content.startswith(b"\xff\xd8\xff")


def is_heic(content: bytes) -> bool:
    """HEIC and AVIF share a container, whose first box lists the brands that it conforms to."""
    if content[4:8] != b"ftyp":
        return False
    box_end = min(int.from_bytes(content[:4]), 256)
    brands = {content[start : start + 4] for start in range(8, box_end, 4)}
    if brands & {b"avif", b"avis"}:
        return False
    return bool(brands & {b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1"})


def why_unreadable(content: bytes, source: str) -> str:
    """The message for a file that could not be decoded."""
    head = content[:4096]
    kinds = (kind for kind, start in _UNREADABLE.items() if re.match(start, head, re.DOTALL))
    kind = next(kinds, _UNREADABLE_SUFFIXES.get(PurePath(source).suffix.lower()))
    if kind:
        return f"{source} is {kind}, which plotkit does not read as a picture. {_FIX}"
    if re.match(_TIFF, head):
        return (
            f"{source} is a TIFF of a kind that plotkit does not read, such as floating-point "
            f"colour, or a damaged one. {_FIX}"
        )
    other = other_kind(PurePath(source), content, "an image")
    return other or f"{source} is damaged, or no image that plotkit reads. {_FIX}"


# WAS formats.image.profiles:
# From the colours that an image's ICC profile describes, to sRGB.
#
# A profile that is broken, is meant for another kind of image, or amounts to sRGB is passed over.
# Converting from one sRGB to another would only add rounding, and so move the line in a picture.

Levels = NDArray[np.uint8]

DEEP_WHITE = 65535
_BROKEN = (ImageCms.PyCMSError, OSError, TypeError, ValueError)


def cmyk_to_srgb(image: Image.Image, profile: bytes) -> Image.Image:
    try:
        converted = ImageCms.profileToProfile(
            image, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
        )
    except _BROKEN:
        return image
    return converted or image


def rgba_to_srgb(image: Image.Image, profile: bytes) -> Image.Image:
    """The profile may be a grey one, if the pixels are grey."""
    greys = grey_table(profile)
    if greys is not None:
        red, green, blue, opacity = image.split()
        if not red.tobytes() == green.tobytes() == blue.tobytes():
            return image
        grey = red.point(greys[:: DEEP_WHITE // 255].tolist())
        return Image.merge("RGBA", (grey, grey, grey, opacity))

    colors = np.array([list(product(range(0, 256, 15), repeat=3))], dtype=np.uint8)
    sample = _converted(Image.fromarray(colors), profile)
    if sample is None or _alike(np.asarray(sample), colors):
        return image
    converted = _converted(image.convert("RGB"), profile)
    if converted is None:
        return image
    converted.putalpha(image.getchannel("A"))
    return converted


def grey_table(profile: bytes) -> Levels | None:
    """The sRGB level of each 16-bit grey, if this is a grey profile that makes a difference."""
    ramp = np.arange(DEEP_WHITE + 1, dtype=np.uint16)
    # Optimising would sample the tone curve too coarsely for its shadows.
    converted = _converted(Image.fromarray(ramp[None]), profile, ImageCms.Flags.NOOPTIMIZE)
    if converted is None:
        return None
    table = np.asarray(converted.getchannel("G"))[0]
    unchanged = np.rint(ramp * (255 / DEEP_WHITE)).astype(np.uint8)
    return None if _alike(table, unchanged) else table


def _converted(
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
    except _BROKEN:
        return None


def _alike(a: Levels, b: Levels) -> bool:
    """Nearly all must agree, not all: makers round sRGB's primaries differently, and in the most
    saturated colours that moves a channel near zero by several levels."""
    difference = np.abs(a.astype(int) - b)
    return bool((difference <= 2).mean() >= 0.95)


# WAS formats.image.pixels:
# Photographs as people have them, as amounts of ink.

#: The left, top, right and bottom of a part of the upright picture, in its pixels.
Window = tuple[int, int, int, int]

#: Pixels along the longer side of a first look. All such looks share one decoding of the file.
GLANCE = 200
MAX_PIXELS = 100_000_000
#: A JPEG over the other limit is decoded at half its width and height.
MAX_JPEG_PIXELS = 250_000_000
# Not EPS and the like, for which Pillow would start another program.
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF", "PPM", "AVIF")
_PNG_ORIENTATION_MARKS = (b"eXIf", b"exif\0", b"XML:com.adobe.xmp")
# Photoshop's history and a printer's profile can each far exceed the 1 MB that Pillow allows.
_MOST_NOTES = 256 * 2**20
_READING = threading.RLock()
_UNREADABLE_PIXELS = (
    OSError,
    ValueError,
    SyntaxError,
    EOFError,
    TypeError,
    RuntimeError,
    struct.error,
)


def image_size(content: bytes, source: str) -> tuple[int, int]:
    """Width and height when upright, from the header alone."""
    with _opened(content, source) as image:
        return (image.height, image.width) if _is_sideways(image, content) else image.size


def has_opacity(content: bytes, source: str) -> bool:
    """Say, from the header alone, whether any of the picture may be transparent."""
    with _opened(content, source) as image:
        return image.has_transparency_data


def scaled_to(longer: int, size: tuple[int, int]) -> tuple[int, int]:
    width, height = (max(round(longer * side / max(size)), 1) for side in size)
    return width, height


def read_pixels(
    content: bytes, source: str, size: tuple[int, int], window: Window | None = None
) -> Numbers:
    """Red, green, blue and opacity from 0 to 1, upright, cropped evenly to fill `size`."""
    return np.asarray(_fitted(content, source, size, window), dtype=np.float64) / 255


@lru_cache(maxsize=2)
def _fitted(
    content: bytes, source: str, size: tuple[int, int], window: Window | None
) -> Image.Image:
    with _opened(content, source) as image:
        if image.width * image.height > MAX_PIXELS:
            image.draft(None, (image.width // 2, image.height // 2))
            window = window and _halved(window)
        ImageOps.exif_transpose(image, in_place=True)
        whole = _rgba(image)
        return ImageOps.fit(
            whole.crop(window) if window else whole, size, Image.Resampling.BILINEAR
        )


def _halved(window: Window) -> Window:
    left, top, right, bottom = window
    return left // 2, top // 2, math.ceil(right / 2), math.ceil(bottom / 2)


def grey(red: Numbers, green: Numbers, blue: Numbers) -> Numbers:
    return 0.299 * red + 0.587 * green + 0.114 * blue


def inks(pixels: Numbers, separate: str | None, invert: bool) -> list[Numbers]:
    """How much of each ink each pixel wants. What is transparent wants none."""
    light = pixels[..., :3] if not invert else 1 - pixels[..., :3]
    red, green, blue = (1 - light[..., channel] for channel in range(3))
    if separate is None:
        amounts = [grey(red, green, blue)]
    elif separate == "cmy":
        amounts = [red, green, blue]
    else:
        # A line never covers the paper wholly, so black only deepens the shadows, and colour stays.
        black = np.minimum(np.minimum(red, green), blue) ** 2
        amounts = [*(ink - 0.7 * black for ink in (red, green, blue)), black]
    return [amount * pixels[..., 3] for amount in amounts]


@contextmanager
def _opened(content: bytes, source: str) -> Iterator[Image.Image]:
    limit = MAX_JPEG_PIXELS if is_jpeg(content) else MAX_PIXELS
    too_large = InputError(
        f"{source} is over the limit of {limit // 10**6} megapixels. Scale it down."
    )
    try:
        with _room_for_notes(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow's size warning, and remarks on odd EXIF.
            image = _open(content, source)
            if image.width * image.height > limit:
                raise too_large
            yield image
    except Image.DecompressionBombError:
        raise too_large from None
    except _UNREADABLE_PIXELS as error:
        if "MAX_TEXT" in str(error):
            raise InputError(
                f"{source} holds over {_MOST_NOTES // 2**20} MB of metadata. Save it without that."
            ) from None
        raise InputError(why_unreadable(content, source)) from None


@contextmanager
def _room_for_notes() -> Iterator[None]:
    """Raise Pillow's limits on a PNG's metadata only briefly, since other code shares them."""
    with _READING:
        usual = PngImagePlugin.MAX_TEXT_CHUNK, PngImagePlugin.MAX_TEXT_MEMORY
        PngImagePlugin.MAX_TEXT_CHUNK = PngImagePlugin.MAX_TEXT_MEMORY = _MOST_NOTES
        try:
            yield
        finally:
            PngImagePlugin.MAX_TEXT_CHUNK, PngImagePlugin.MAX_TEXT_MEMORY = usual


def _open(content: bytes, source: str) -> Image.Image:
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
        if not is_jpeg(content):
            raise
        # Pillow's own limit is below a 200-megapixel phone's, and is shared by the whole program.
        return JpegImagePlugin.JpegImageFile(io.BytesIO(content))


def _is_sideways(image: Image.Image, content: bytes) -> bool:
    if image.format == "TIFF":  # Pillow gives its size as upright already.
        return False
    # For a PNG, `getexif` would decode every pixel to look for a late chunk.
    if image.format == "PNG" and not any(mark in content for mark in _PNG_ORIENTATION_MARKS):
        return False
    return image.getexif().get(ExifTags.Base.Orientation) in (5, 6, 7, 8)


def _rgba(image: Image.Image) -> Image.Image:
    """In sRGB, with 8 bits to a channel."""
    profile = image.info.get("icc_profile")
    if image.mode.startswith(("I", "F")):  # Pillow would clip deep greys at 255, not scale them.
        table = grey_table(profile) if profile else None
        image = _from_deep_grey(image, table)
        if table is not None:
            return image.convert("RGBA")
    if not profile:
        return image.convert("RGBA")
    if image.mode == "CMYK":
        return cmyk_to_srgb(image, profile).convert("RGBA")
    return rgba_to_srgb(image.convert("RGBA"), profile)


def _from_deep_grey(image: Image.Image, table: Levels | None) -> Image.Image:
    """A profile's `table` is applied before the rounding to 8 bits, which would band shadows."""
    deep = np.asarray(image)
    white = _float_white(deep) if image.mode == "F" else DEEP_WHITE
    top = 255 if table is None else DEEP_WHITE
    scaled = np.nan_to_num(deep * np.float32(top / white), nan=top)
    rounded = (scaled.clip(0, top) + 0.5).astype(np.uint16)
    grey = Image.fromarray(rounded.astype(np.uint8) if table is None else table[rounded])
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(deep != image.info["transparency"]).convert("L"))
    return grey


def _float_white(values: Numbers) -> int:
    """1 or 255. A file does not say which, and its maximum may be a mere highlight."""
    lit = values[np.isfinite(values) & (values > 1 / 255)]
    if not lit.size:
        return 1
    much_is_far_above_one = np.mean(lit > 8) > 0.25
    # A dark picture that once had 8 bits still shows it.
    has_whole_levels = np.all(lit == np.rint(lit)) and len(np.unique(lit)) > 3
    return 255 if much_is_far_above_one or has_whole_levels else 1
