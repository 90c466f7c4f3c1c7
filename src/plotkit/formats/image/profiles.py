"""From the colours that an image's ICC profile describes, to sRGB.

A profile that is broken, is meant for another kind of image, or amounts to sRGB is passed over.
Converting from one sRGB to another would only add rounding, and so move the line in a picture.
"""

import io
from itertools import product

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageCms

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
