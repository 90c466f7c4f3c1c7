"""Telling what a file is, to name the real cause when it is given to the wrong command."""

import re
from pathlib import PurePath

from plotkit.errors import InputError
from plotkit.files.names import for_the_shell

#: Some of these cannot be read, and `files.workbooks` says how to save those.
LIST_SUFFIXES = (".xlsx", ".xlsm", ".ods", ".csv", ".tsv", ".xls", ".xlsb", ".numbers")
_SIGNATURES = {
    "an image": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|....ftyp|BM....\0\0",
    "an SVG": rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<svg\b",
    "a PDF": rb"%PDF-|%!PS",
    "a compressed file": rb"PK\x03\x04|\x1f\x8b",
    "rich text": rb"\{\\rtf",
    "a font": rb"\0\x01\0\0\0|OTTO\0|ttcf\0|wOF[F2]",
}
_SUFFIXES = {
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


def refuse_other_kind(path: PurePath, content: bytes, wanted: str) -> None:
    if message := other_kind(path, content, wanted):
        raise InputError(message)


def other_kind(path: PurePath, content: bytes, wanted: str) -> str | None:
    """What a file is instead. Content that is known goes before the name, which may mislead."""
    head = content[:2000]
    by_content = (kind for kind, start in _SIGNATURES.items() if re.match(start, head, re.DOTALL))
    kind = next(by_content, None) or _by_name(path)
    if kind == "a compressed file" and _by_name(path) == "a list":  # A workbook is a zip file.
        kind = "a list"
    if kind is None or kind == wanted:
        return None
    return f"{path} is {kind}, not {wanted}. {_advice(kind, path)}"


def refuse_misplaced(word: str) -> None:
    """For a word that was typed where no file belongs."""
    path = PurePath(word)
    if kind := _by_name(path):
        advice = _advice(kind, path)
        raise InputError(f"{path} is {kind}. {advice} To write a file, put -o before its name.")


def _by_name(path: PurePath) -> str | None:
    suffix = path.suffix.lower()
    return next((kind for kind, known in _SUFFIXES.items() if suffix in known.split()), None)


def _advice(kind: str, path: PurePath) -> str:
    return _ADVICE[kind].format(for_the_shell(path))
