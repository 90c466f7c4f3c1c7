"""The code pages that spreadsheets save text in, and their names."""

import codecs
import re
from contextlib import suppress

from plotkit.errors import InputError, quote, suggest

#: Python's codec for each.
CODE_PAGES = {
    "western": "cp1252",
    "central-european": "cp1250",
    "cyrillic": "cp1251",
    "greek": "cp1253",
    "turkish": "cp1254",
    "baltic": "cp1257",
    "mac-roman": "mac-roman",
    "shift-jis": "cp932",
    "gbk": "gb18030",
    "big5": "cp950",
    "korean": "cp949",
    "hebrew": "cp1255",
    "arabic": "cp1256",
    "thai": "cp874",
    "vietnamese": "cp1258",
    "dos-western": "cp850",
    "dos-us": "cp437",
    "dos-central-european": "cp852",
    "dos-cyrillic": "cp866",
    "dos-greek": "cp737",
    "dos-turkish": "cp857",
    "dos-baltic": "cp775",
    "mac-central-european": "mac-latin2",
    "mac-cyrillic": "mac-cyrillic",
    "mac-greek": "mac-greek",
    "mac-turkish": "mac-turkish",
    "iso-8859-2": "iso8859-2",
    "koi8": "koi8-u",
    "euc-jp": "euc-jp",
}
# Windows goes by these standards' names, but saves more letters than they have.
_WIDER = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "euc_kr": "cp949",
}


def codec_of(name: str) -> str:
    """Python's codec for one of our names, or for a standard one.

    >>> codec_of("Central European"), codec_of("windows-1250"), codec_of("latin1")
    ('cp1250', 'cp1250', 'cp1252')
    """
    plain = re.sub(r"[\s_]+", "-", name.strip().lower())
    if plain in CODE_PAGES:
        return CODE_PAGES[plain]
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(re.sub(r"^windows-", "cp", plain)).name
        b"\xe9\xe9\xe9\xe9".decode(codec, "replace")  # Python also has codecs that make no text.
        return _WIDER.get(codec, codec)
    import webencodings  # type: ignore[import-untyped]

    # The web has names that Python lacks, such as x-mac-cyrillic.
    known = webencodings.lookup(plain) if plain.isascii() else None
    if known and known.name not in ("replacement", "x-user-defined"):
        return str(known.codec_info.name)
    raise InputError(
        f"unknown encoding {quote(name)}. {suggest(plain, CODE_PAGES)} "
        "A standard name works too, such as windows-1250."
    )
