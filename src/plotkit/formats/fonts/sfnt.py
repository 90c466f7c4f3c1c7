"""Checking a TrueType or OpenType file, since HarfBuzz takes any damage for an empty font."""

import struct
from typing import NamedTuple

import numpy as np

from plotkit.errors import InputError

_SINGLE = (b"\0\1\0\0", b"OTTO", b"true")
_COLLECTION = b"ttcf"
_WEB = (b"wOFF", b"wOF2")
_OUTLINES = {"glyf", "CFF", "CFF2"}
_NEEDED = {"cmap", "head", "hhea", "hmtx", "maxp"}
_GLYPH_DATA = _OUTLINES | {"loca"}


class _Table(NamedTuple):
    tag: str
    checksum: int
    start: int
    end: int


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
        tables = _tables(content)
    except struct.error:
        raise damaged(name, "it is cut short") from None
    if any(table.end > len(content) for table in tables):
        raise damaged(name, "it is cut short")
    tags = {table.tag for table in tables}
    if absent := _NEEDED - tags:
        raise damaged(name, f"its table {min(absent)!r} is missing")
    if not tags & _OUTLINES:
        raise without_outlines(name)


def has_stale_checksums(content: bytes) -> bool:
    """On its glyphs. That may mean damage, but font editors also leave sound fonts so."""
    # Zero means that the font's maker did not work the sum out.
    return any(
        table.checksum not in (0, _checksum(content[table.start : table.end]))
        for table in _tables(content)
        if table.tag in _GLYPH_DATA
    )


def _tables(content: bytes) -> list[_Table]:
    """Those of the file's first font."""
    start = struct.unpack_from(">I", content, 12)[0] if content.startswith(_COLLECTION) else 0
    (count,) = struct.unpack_from(">H", content, start + 4)
    rows = (struct.unpack_from(">4s3I", content, start + 12 + 16 * i) for i in range(count))
    return [
        _Table(label.decode("latin-1").strip(), checksum, offset, offset + size)
        for label, checksum, offset, size in rows
    ]


def _checksum(table: bytes) -> int:
    words = np.frombuffer(table + bytes(-len(table) % 4), dtype=">u4")
    return int(words.sum(dtype=np.uint32))
