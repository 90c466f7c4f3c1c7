"""Tell what a file is, from its first bytes or else from its name.

Readers ask here which decoder a file needs. A file that is given to the wrong command is refused
here, with the name of the right command in place of a parser's complaint.
"""

import re
from enum import Enum
from pathlib import PurePath

from plotkit.errors import InputError
from plotkit.files.names import quote_for_shell

#: A file's format is told from this many of its first bytes.
HEAD_BYTES = 4096
#: Some of these cannot be read, and `files.lists.workbooks` says how to save those.
LIST_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".csv", ".tsv", ".xls", ".xlsb", ".numbers")


class Format(Enum):
    """The formats that plotkit knows, each as a pattern for the start of a file."""

    AVIF_OR_HEIC = rb"....ftyp"
    BMP = rb"BM....\0\0"
    GIF = rb"GIF8[79]a"
    JPEG = rb"\xff\xd8\xff"
    PNG = rb"\x89PNG"
    TIFF = rb"II[*+]\0|MM\0[*+]"
    WEBP = rb"RIFF....WEBP"

    CAMERA_RAW = rb"FUJIFILMCCD|IIR[OS]|IIU\0|II\*\0....CR|....ftypcrx "
    DDS = rb"DDS "
    FITS = rb"SIMPLE  ="
    ICNS = rb"icns"
    ICO = rb"\0\0[\x01\x02]\0[^\0]\0"
    JPEG_2000 = rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  "
    JPEG_XL = rb"\xff\x0a|\0\0\0\x0cJXL "
    JPEG_XR = rb"II\xbc"
    OPENEXR = rb"\x76\x2f\x31\x01"
    PCX = rb"\x0a[\0\x02-\x05]\x01[\x01\x02\x04\x08]"
    PSD = rb"8BPS"
    QOI = rb"qoif"
    RADIANCE = rb"#\?(RADIANCE|RGBE)"
    SGI = rb"\x01\xda[\0\x01]"
    VIDEO = rb"....ftyp(qt  |mp4|isom|M4V)|\x1a\x45\xdf\xa3"
    XCF = rb"gimp xcf"

    PDF = rb"%PDF-"
    POSTSCRIPT = rb"%!PS|\xc5\xd0\xd3\xc6"
    RTF = rb"\{\\rtf"
    SVG = rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<svg\b"
    #: This is any tag, after any byte-order mark, in any encoding of Unicode.
    XML = rb"[\s\0\xef\xbb\xbf\xfe\xff]*<"
    #: This also fits an SVG that declares entities, and a web page with an SVG in it.
    MARKUP_WITH_SVG = rb"(\xef\xbb\xbf)?\s*(<[?!].*)?<svg"

    #: The zero byte tells a font from a list whose first guest is OTTO.
    TTF_OR_OTF = rb"(\0\x01\0\0|OTTO|true|ttcf)\0"
    WOFF = rb"wOF[F2]"

    GZIP = rb"\x1f\x8b"
    #: Excel uses this container for .xls files, and for any file that has a password.
    OLE = rb"\xd0\xcf\x11\xe0"
    ZIP = rb"PK\x03\x04"

    def matches(self, content: bytes) -> bool:
        return bool(re.match(self.value, content[:HEAD_BYTES], re.DOTALL))


# A kind is what a user calls a file. Only formats that no text resembles may decide it.
_KIND_FORMATS = {
    "an image": (
        Format.AVIF_OR_HEIC,
        Format.BMP,
        Format.GIF,
        Format.JPEG,
        Format.PNG,
        Format.TIFF,
        Format.WEBP,
    ),
    "an SVG": (Format.SVG,),
    "a PDF": (Format.PDF, Format.POSTSCRIPT),
    "a compressed file": (Format.ZIP, Format.GZIP),
    "rich text": (Format.RTF,),
    "a font": (Format.TTF_OR_OTF, Format.WOFF),
}
_KIND_SUFFIXES = {
    "an image": ".jpg .jpeg .png .webp .gif .tif .tiff .bmp .heic .heif .avif",
    "an SVG": ".svg",
    "a recipe": ".yaml .yml",
    "a list": " ".join(LIST_SUFFIXES),
    "a Fractint file": ".ifs",
    "a flame file": ".flame .flam3",
    "machine code": ".gcode .nc .ngc .hpgl .plt",
}
_ADVICE = {
    "an image": "Draw it with `plotkit curve --image {}`, `plotkit stipple` or `plotkit engrave`.",
    "an SVG": "To make it quicker to plot, use `plotkit optimize {}`.",
    "a recipe": "Draw it with `plotkit render {}`.",
    "a list": "Name it in a recipe, as `rows` under `sweep`, or drop it on `plotkit serve`.",
    "a Fractint file": "Draw it with `plotkit chaos --ifs {}`.",
    "a flame file": "Draw it with `plotkit chaos --flame {}`.",
    "a PDF": "Save it as SVG, and use `plotkit optimize`.",
    "a compressed file": "Unpack it first.",
    "rich text": "Save it as plain text. In TextEdit, that is Format, Make Plain Text.",
    "a font": "Name a recipe or a drawing instead.",
    "machine code": "Name the recipe or the SVG that it was made from.",
}

_UNSUPPORTED_PICTURES = {
    Format.JPEG_XL: "a JPEG XL image",
    Format.JPEG_2000: "a JPEG 2000 image",
    Format.JPEG_XR: "a JPEG XR image",
    Format.PSD: "a Photoshop (PSD) file",
    Format.XCF: "a GIMP (XCF) file",
    Format.PDF: "a PDF file",
    Format.POSTSCRIPT: "a PostScript (EPS) file",
    Format.MARKUP_WITH_SVG: "an SVG drawing",
    Format.OPENEXR: "an OpenEXR image",
    Format.RADIANCE: "a Radiance HDR image",
    Format.ICO: "an icon (ICO) file",
    Format.ICNS: "an icon (ICNS) file",
    Format.QOI: "a QOI image",
    Format.DDS: "a DDS texture",
    Format.PCX: "a PCX image",
    Format.SGI: "an SGI image",
    Format.FITS: "a FITS image",
    Format.CAMERA_RAW: "a camera raw file",
    Format.VIDEO: "a video",
}
# These have no signature of their own: most raw files begin as a TIFF does.
_UNSUPPORTED_PICTURE_SUFFIXES = {
    ".tga": "a TGA image",
    **dict.fromkeys((".arw", ".dng", ".nef", ".nrw", ".pef", ".srw"), "a camera raw file"),
}


def is_heic(content: bytes) -> bool:
    """HEIC and AVIF share a container, whose first box lists the brands that it conforms to."""
    if not Format.AVIF_OR_HEIC.matches(content):
        return False
    box_end = min(int.from_bytes(content[:4]), 256)
    brands = {content[start : start + 4] for start in range(8, box_end, 4)}
    if brands & {b"avif", b"avis"}:
        return False
    return bool(brands & {b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1"})


def is_binary_font(content: bytes) -> bool:
    """Say whether this is a TrueType, OpenType or WOFF file, as against an SVG font."""
    return _find_kind_by_content(content) == "a font"


def is_workbook(content: bytes) -> bool:
    """Say whether a list comes in a workbook's container, as against a CSV file."""
    return Format.ZIP.matches(content) or Format.OLE.matches(content)


def name_unsupported_picture(path: PurePath, content: bytes) -> str | None:
    """Name the file's format, as in "a QOI image", if it is one that plotkit cannot decode."""
    names = (name for known, name in _UNSUPPORTED_PICTURES.items() if known.matches(content))
    return next(names, _UNSUPPORTED_PICTURE_SUFFIXES.get(path.suffix.lower()))


def refuse_other_kind(path: PurePath, content: bytes, wanted: str) -> None:
    """Refuse a file that is known to be of another kind than `wanted`, such as "a recipe"."""
    if message := explain_other_kind(path, content, wanted):
        raise InputError(message)


def explain_other_kind(path: PurePath, content: bytes, wanted: str) -> str | None:
    """Say what the file is instead, and what to do with it. Its content outranks its name."""
    by_name = _find_kind_by_name(path)
    kind = _find_kind_by_content(content) or by_name
    if kind == "a compressed file" and by_name == "a list":  # A workbook is a zip file.
        kind = by_name
    if kind is None or kind == wanted:
        return None
    return f"{path} is {kind}, not {wanted}. {_advise(kind, path)}"


def refuse_misplaced(word: str) -> None:
    """Refuse a file's name that was typed where no file belongs."""
    path = PurePath(word)
    if kind := _find_kind_by_name(path):
        advice = _advise(kind, path)
        raise InputError(f"{path} is {kind}. {advice} To write a file, put -o before its name.")


def _find_kind_by_content(content: bytes) -> str | None:
    for kind, formats in _KIND_FORMATS.items():
        if any(known.matches(content) for known in formats):
            return kind
    return None


def _find_kind_by_name(path: PurePath) -> str | None:
    suffix = path.suffix.lower()
    return next((kind for kind, known in _KIND_SUFFIXES.items() if suffix in known.split()), None)


def _advise(kind: str, path: PurePath) -> str:
    return _ADVICE[kind].format(quote_for_shell(path))
