"""Telling an image's format from its first bytes, to pick a decoder or to word a refusal."""

import re
from pathlib import PurePath

from plotkit.files.kinds import other_kind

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
