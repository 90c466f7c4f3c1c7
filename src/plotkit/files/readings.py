"""The ways that a list's bytes can be read, when the file does not say which is meant."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from plotkit.errors import InputError
from plotkit.files.code_pages import CODE_PAGES, WESTERN, codec_of
from plotkit.files.inputs import NOT_WESTERN, unicode_codec
from plotkit.files.spelling import is_garbled

# None of these bytes is ever the second half of a Chinese, Japanese or Korean character.
_PIECE = re.compile(rb'[^\s,;"]+')
_MOST_WORDS = 1000
_HEAD_BYTES = 20_000
# On the scale of charset-normalizer's figures, which run from 0 to 1.
_REJECTED = -1.0
_CLEAR_LEAD = 0.2


@dataclass(frozen=True)
class Readings:
    #: The encoding to read it in.
    chosen: str
    #: Others that make as much sense, the likeliest first.
    rivals: tuple[str, ...] = ()
    #: The recipe names the choice, or the file is Unicode.
    is_stated: bool = False
    #: The choice rests on the look of the words, so the user must see one.
    is_guess: bool = False
    #: Nothing speaks for the choice, so the user must make it.
    is_unclear: bool = False


def readings_of(
    content: bytes, source: str, named: str | None, known_columns: Callable[[str], int]
) -> Readings:
    """`known_columns` counts the column names that make sense at the start of a text."""
    unicode = unicode_codec(content)
    if unicode and (unicode != "utf-8-sig" or content.startswith(codecs.BOM_UTF8)):
        return Readings(unicode, is_stated=True)
    words = [word for word in dict.fromkeys(_PIECE.findall(content)) if not word.isascii()]
    words = words[:_MOST_WORDS]
    # A list that was saved again as UTF-8 outranks a name that was left in the recipe.
    # But a few Chinese names may be valid UTF-8 by chance.
    if unicode and not (words and all(is_garbled(word.decode()) for word in words)):
        return Readings(unicode, is_stated=True)
    if unicode and (not named or _garbled(words, named)):
        return _as_stated(content, words, unicode)
    if named:
        _check_named(content, source, named)
        return _as_stated(content, words, named)
    return _as_judged(content, words, known_columns)


def _check_named(content: bytes, source: str, named: str) -> None:
    try:
        content.decode(codec_of(named))
    except UnicodeDecodeError as error:
        line = len(content[: error.start + 1].splitlines())
        raise InputError(
            f"{source}:{line}: this line is not in the encoding {named}. "
            "Correct or remove `encoding`, or save the list as CSV UTF-8."
        ) from None


def _as_stated(content: bytes, words: list[bytes], encoding: str) -> Readings:
    """It is doubted only if it garbles a word, and another encoding garbles none."""
    others = _possible(content) if _garbled(words, encoding) else []
    rivals = tuple(name for name in others if not _garbled(words, name))
    return Readings(encoding, rivals, is_stated=True)


def _as_judged(content: bytes, words: list[bytes], known_columns: Callable[[str], int]) -> Readings:
    head = content[:_HEAD_BYTES]
    known = {x: known_columns(head.decode(codec_of(x), "replace")) for x in _possible(content)}
    faults = {name: _garbled(words, name) for name in known if known[name] == max(known.values())}
    fewest = min(faults.values())
    best = [name for name in faults if faults[name] == fewest]
    if faults.get(WESTERN) == 0:
        return Readings(WESTERN, tuple(best[1:]))
    may_be_western = WESTERN in faults and not NOT_WESTERN.search(content)
    # A real list may have a few odd words, and one alone proves nothing.
    if 10 * fewest > len(words) or (may_be_western and faults[WESTERN] < 2 + 2 * fewest):
        rivals = tuple(name for name in best if name != WESTERN and 2 * fewest < len(words))
        return Readings(WESTERN, rivals, is_guess=True, is_unclear=not may_be_western)
    (first, *others), is_clear = _ranked(words, best)
    return Readings(first, tuple(others), is_guess=True, is_unclear=not is_clear)


def _possible(content: bytes) -> list[str]:
    """The code pages that have a character for all of these bytes."""
    names = []
    for name, codec in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            content.decode(codec)
            names.append(name)
    return names


def _garbled(words: list[bytes], encoding: str) -> int:
    codec = codec_of(encoding)
    return sum(is_garbled(word.decode(codec, "replace")) for word in words)


def _ranked(words: list[bytes], names: list[str]) -> tuple[list[str], bool]:
    """The likeliest first, and whether that one can be relied on."""
    from charset_normalizer import from_bytes  # Few lists need it.

    sample = b" ".join(words)
    texts = {name: sample.decode(CODE_PAGES[name], "replace") for name in names}
    matches = from_bytes(sample, cp_isolation=[CODE_PAGES[name] for name in names])
    found = {str(match): match.coherence - match.chaos for match in matches}
    scores = {text: found.get(text, _REJECTED) for text in texts.values()}
    best = max(scores, key=scores.__getitem__)
    second = max((score for text, score in scores.items() if text != best), default=_REJECTED)
    if scores[best] - second < _CLEAR_LEAD:
        return names, False
    # Names are a poor sample of a language, so a rare code page never beats a usual one unasked.
    return sorted(names, key=lambda name: texts[name] != best), best == texts[names[0]]
