"""Pictures that a program gives in memory, where a recipe takes a file's name.

Such a picture is known by a name made from its checksum, for as long as any recipe holds that name.
An SVG records the name and never the picture, as for any photo. So that it can be drawn again on
this computer, saving one puts a copy of the picture in the user's cache.
"""

import hashlib
import io
from contextlib import suppress
from typing import Any
from weakref import WeakValueDictionary

from plotkit.errors import InputError, OutputError
from plotkit.files.cache import find_folder, note_place
from plotkit.files.writing import write_files


class _HeldName(str):
    """The name of a picture in memory."""

    content: bytes


_held: WeakValueDictionary[str, _HeldName] = WeakValueDictionary()


def is_picture(value: object) -> bool:
    """Say whether a value is a Pillow image or a NumPy array, without loading either library."""
    return hasattr(value, "getbands") or hasattr(value, "ndim")


def hold_picture(picture: Any) -> str:
    content = _encode_picture(picture)
    name = _HeldName(f"picture-{hashlib.sha256(content).hexdigest()[:16]}.tif")
    name.content = content
    return _held.setdefault(str(name), name)


def keep_held(name: str) -> str:
    """Give a name back in the form that keeps its picture in memory, if it has one there."""
    return _held.get(name, name)


def find_held(name: str) -> bytes | None:
    held = _held.get(name)
    return held.content if held else None


def cache_held(name: str) -> None:
    """Keep a copy of a held picture where the recipe in an SVG will find it."""
    if content := find_held(name):
        path = find_folder() / "pictures" / name
        with suppress(OutputError):
            write_files({} if path.is_file() else {path: content})
            note_place(hashlib.sha256(content).hexdigest(), path)


def _encode_picture(picture: Any) -> bytes:
    """Make an uncompressed file of it. An array runs from 0 to 1, or has 8 or 16 bits."""
    import numpy as np
    from PIL import Image, ImageOps

    try:
        if not isinstance(picture, Image.Image):
            pixels = np.asarray(picture)
            if pixels.dtype.kind not in "fbiu" or not np.isfinite(pixels).any():
                raise ValueError
            pixels = pixels[..., 0] if pixels.shape[2:] == (1,) else pixels
            if pixels.dtype not in (np.uint8, np.uint16) and np.nanmax(pixels) <= 1.5:
                pixels = pixels * 255.0
            elif pixels.dtype == np.uint16 or pixels.max() > 255.5:
                pixels = pixels / 257
            if pixels.ndim not in (2, 3):
                raise ValueError
            picture = Image.fromarray(np.nan_to_num(pixels).clip(0, 255).round().astype(np.uint8))
        # A TIFF would keep neither which way up it is, nor a transparent colour.
        picture = ImageOps.exif_transpose(picture)
        if "transparency" in picture.info:
            picture = picture.convert("RGBA")
        content = io.BytesIO()
        picture.save(content, "TIFF", icc_profile=picture.info.get("icc_profile"))
    except (ValueError, TypeError, OSError):
        raise InputError(
            "expected an image's file name, a Pillow image or an array of greys or colours."
        ) from None
    return content.getvalue()
