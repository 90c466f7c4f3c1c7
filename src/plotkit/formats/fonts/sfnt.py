"""Checking a TrueType or OpenType file, since HarfBuzz takes any damage for an empty font."""

import struct

import numpy as np

from plotkit.errors import InputError

_SINGLE = (b"\0\1\0\0", b"OTTO", b"true")
_COLLECTION = b"ttcf"
_WEB = (b"wOFF", b"wOF2")
_OUTLINES = {"glyf", "CFF", "CFF2"}
_NEEDED = {"cmap", "head", "hhea", "hmtx", "maxp"}
# Editors leave stale checksums on names and the like, which change nothing in the drawing.
_CHECKED = _OUTLINES | {"cmap", "hmtx", "loca", "GPOS", "GSUB", "kern"}


def is_sfnt(content: bytes) -> bool:
    return content.startswith((*_SINGLE, _COLLECTION, *_WEB))


def damaged(name: str, cause: str) -> InputError:
    return InputError(f"the font {name} is damaged: {cause}. Get a fresh copy of it.")


def without_outlines(name: str) -> InputError:
    return InputError(
        f"the font {name} has no outlines, as with bitmap and colour fonts. Use another font."
    )


def check_sfnt(content: bytes, name: str) -> None:
    if content.startswith(_WEB):
        raise InputError(f"{name} is a compressed web font (WOFF). Use its TTF or OTF version.")
    try:
        tags = _sound_tables(content, name)
    except struct.error:
        raise damaged(name, "it is cut short") from None
    if absent := _NEEDED - tags:
        raise damaged(name, f"its table {min(absent)!r} is missing")
    if not tags & _OUTLINES:
        raise without_outlines(name)


def _sound_tables(content: bytes, name: str) -> set[str]:
    """The tables of the file's first font."""
    start = struct.unpack_from(">I", content, 12)[0] if content.startswith(_COLLECTION) else 0
    (count,) = struct.unpack_from(">H", content, start + 4)
    tags = set()
    for index in range(count):
        label, checksum, offset, size = struct.unpack_from(
            ">4s3I", content, start + 12 + 16 * index
        )
        tag = label.decode("latin-1").strip()
        if offset + size > len(content):
            raise damaged(name, "it is cut short")
        # Zero means that the font's maker did not work the sum out.
        if tag in _CHECKED and checksum and checksum != _checksum(content[offset : offset + size]):
            raise damaged(name, f"its table {tag!r} fails its checksum")
        tags.add(tag)
    return tags


def _checksum(table: bytes) -> int:
    words = np.frombuffer(table + bytes(-len(table) % 4), dtype=">u4")
    return int(words.sum(dtype=np.uint32))
