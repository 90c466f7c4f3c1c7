"""Reading a TrueType or OpenType file's tables. HarfBuzz takes any damage for an empty font."""

import io
import struct
from typing import NamedTuple

from plotkit.errors import InputError

_SINGLE = (b"\0\1\0\0", b"OTTO", b"true")
_COLLECTION = b"ttcf"
_WEB = (b"wOFF", b"wOF2")
_OUTLINES = {"glyf", "CFF ", "CFF2"}
_NEEDED = {"cmap", "head", "hhea", "hmtx", "maxp"}
_GLYPH_DATA = _OUTLINES | {"loca"}
_SHAPING = {"GDEF", "GPOS", "GSUB", "ankr", "feat", "kern", "kerx", "mort", "morx", "trak"}
_VARIATIONS = {"HVAR", "MVAR", "VARC", "avar", "fvar", "gvar"}
#: The other tables, such as hints and signatures, change no outline and may be in any state.
_USED = _NEEDED | _GLYPH_DATA | _SHAPING | _VARIATIONS | {"OS/2", "SVG "}


class Tables(NamedTuple):
    #: A font file of the tables that are used, in the order in which HarfBuzz looks for them.
    content: bytes
    #: On its glyphs. That may mean damage, but font editors also leave sound fonts so.
    has_stale_checksums: bool


def is_sfnt(content: bytes) -> bool:
    return content.startswith((*_SINGLE, _COLLECTION, *_WEB))


def damaged(name: str, cause: str) -> InputError:
    return InputError(f"the font {name} is damaged: {cause}. Get a fresh copy of it.")


def without_outlines(name: str) -> InputError:
    return InputError(
        f"the font {name} has no outlines, as with bitmap and colour fonts. Use another font."
    )


def read_tables(content: bytes, name: str) -> Tables:
    """Read the tables of the file's first font, in whatever order it lists them."""
    # The built-in fonts do without fontTools.
    from fontTools.ttLib import TTLibError  # type: ignore[import-untyped]
    from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter  # type: ignore[import-untyped]

    if content.startswith(_WEB):
        raise InputError(f"{name} is a compressed web font (WOFF). Use its TTF or OTF version.")
    try:
        reader = SFNTReader(io.BytesIO(content), fontNumber=0)
    except (TTLibError, AssertionError, struct.error):
        raise damaged(name, "its list of tables cannot be read") from None
    entries = {tag: entry for tag, entry in reader.tables.items() if tag in _USED}
    if any(entry.offset + entry.length > len(content) for entry in entries.values()):
        raise damaged(name, "it is cut short")
    if absent := _NEEDED - entries.keys():
        raise damaged(name, f"its table {min(absent)!r} is missing")
    if _OUTLINES.isdisjoint(entries):
        raise without_outlines(name)
    file = io.BytesIO()
    writer = SFNTWriter(file, len(entries), reader.sfntVersion)
    for tag in entries:
        writer[tag] = reader[tag]
    writer.close()
    # Zero means that the font's maker did not work the sum out.
    sums = ((entries[x].checkSum, writer.tables[x].checkSum) for x in _GLYPH_DATA & entries.keys())
    return Tables(file.getvalue(), any(stated not in (0, true) for stated, true in sums))
