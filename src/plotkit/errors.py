"""The errors that plotkit raises, and the phrases that their messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

KeyPath = tuple[str | int, ...]


class PlotkitError(Exception):
    """Base of every error that plotkit raises on purpose."""


class InputError(PlotkitError):
    """A recipe, argument or input file is wrong. The message names the cause and the fix."""

    def __init__(self, message: str, key: KeyPath = ()) -> None:
        super().__init__(message)
        # The recipe key at fault, until someone who knows the file and line reports it.
        self._key = key


class OutputError(PlotkitError):
    """A file could not be written. What was there before is untouched."""


@contextmanager
def under(*key: str | int) -> Iterator[None]:
    """Blame an `InputError` from the block on the given part of the recipe."""
    try:
        yield
    except InputError as error:
        error._key = (*key, *error._key)
        raise


def suggest(word: str, known: Iterable[str]) -> str:
    """The fix for an unknown word: its closest match, or else the whole choice.

    >>> suggest("carpit", ["triangle", "carpet"])
    "Did you mean 'carpet'?"
    """
    names = {name.lower(): name for name in known}
    if close := get_close_matches(word[:100].lower(), names, n=1):
        return f"Did you mean {names[close[0]]!r}?"
    return f"Choose from: {', '.join(names.values())}." if names else "None is defined."


def quote(value: object) -> str:
    """A user's value, short enough for a one-line message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "such a large number"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def printable(text: str) -> str:
    """One line with nothing that a terminal, XML or G-code parser would act on."""
    return "".join(c if c.isprintable() else " " for c in text)
