"""The errors that plotkit raises, and the parts that its messages are made of.

A message is written once, with `say`, which keeps the keys and fixes that it names as parts. As a
string it has the command line's words, and the preview words it again from the parts. Wrap a
message or an error with `say` too, since an f-string would drop them.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from string import Formatter

KeyPath = tuple[str | int, ...]


class Message(str):
    """A message as the command line words it. The preview words it again from its parts."""

    parts: tuple[object, ...] = ()


class Aside(Message):
    """A warning that the preview leaves out, since the page sees to the matter itself."""


class FileLine(str):
    """A line of a file, as in card.yaml:12."""

    file: str
    number: int

    @staticmethod
    @lru_cache(maxsize=1024)  # All the values on a line share one object.
    def of(file: str, number: int) -> "FileLine":
        line = FileLine(f"{file}:{number}")
        line.file, line.number = file, number
        return line


@dataclass(frozen=True)
class Subject:
    """The opening of a message, which says what it is about."""

    #: The command line's words for it, such as a dotted key.
    typed: str = ""
    #: Its place in the recipe. The keys that the message names are looked for from there outwards.
    key: KeyPath = ()
    layer: str = ""
    #: Where it was typed, and whether that is in the recipe's own file.
    origin: str = ""
    is_in_recipe: bool = False

    def __str__(self) -> str:
        return "".join(f"{words}: " for words in (self.origin, self.typed) if words)


@dataclass(frozen=True)
class Key:
    """A key that a message names, perhaps with a value."""

    name: str
    value: object = None
    #: The command line's words for it, such as a flag, if they are not just the key.
    typed: str = ""

    @property
    def in_yaml(self) -> str:
        value = str(self.value).lower() if isinstance(self.value, bool) else self.value
        return f"`{self.name}`" if value is None else f"`{self.name}: {value}`"

    def __str__(self) -> str:
        return self.typed or self.in_yaml


@dataclass(frozen=True)
class Fix(Key):
    """A value that mends the matter, for which the preview shows a button."""

    #: The verb before it, such as Add, which the preview replaces with its own.
    verb: str = ""
    #: The preview's words for it, if its control's name and the value would not do.
    shown: str = ""
    #: Another value that must change with it.
    also: Key | None = None

    def __str__(self) -> str:
        return f"{self.verb} {super().__str__()}".lstrip()


def say(template: str, *values: object, kind: type[Message] = Message) -> Message:
    """Make a message. Each `{}` takes the next value, and any other field names a key.

    A value may be a `Key`, a `Fix`, a `Subject`, another message or an error, or anything to print.

    >>> say("{size} is over {} mm. {}.", 40, Fix("shrink", True, verb="Add"))
    '`size` is over 40 mm. Add `shrink: true`.'
    """
    parts: list[object] = []
    given = (get_message(x) if isinstance(x, Exception) else x for x in values)
    for words, key, value, _ in Formatter().parse(template):
        parts.append(words)
        if key is not None:
            parts.append(Key(key, (value or "").strip() or None) if key else next(given))
    message = kind("".join(map(str, parts)))
    message.parts = tuple(parts)
    return message


def join_messages(between: str, messages: Iterable[object]) -> Message:
    listed = list(messages)
    return say(between.join(["{}"] * len(listed)), *listed)


def get_message(error: Exception) -> str:
    """Give an error's message with its parts, which `str` would drop."""
    given = error.args[0] if error.args else None
    return given if isinstance(given, Message) else str(error)


class PlotkitError(Exception):
    """Base of every error that plotkit raises on purpose."""


class InputError(PlotkitError):
    """A recipe, argument or input file is wrong. The message names the cause and the fix."""

    def __init__(self, message: str, key: KeyPath = ()) -> None:
        super().__init__(message)
        # This keeps the recipe key at fault until a caller that knows its file and line reports it.
        self._key = key


class OutputError(PlotkitError):
    """A file could not be written. What was there before is untouched."""


@contextmanager
def blame_key(*key: str | int) -> Iterator[None]:
    """Blame an `InputError` from the block on the given part of the recipe."""
    try:
        yield
    except InputError as error:
        error._key = (*key, *error._key)
        raise


def suggest(word: str, known: Iterable[str]) -> str:
    """Suggest the closest match for an unknown word, or else list every choice.

    >>> suggest("carpit", ["triangle", "carpet"])
    "Did you mean 'carpet'?"
    """
    names = {name.lower(): name for name in known}
    if close := get_close_matches(word[:100].lower(), names, n=1):
        return f"Did you mean {names[close[0]]!r}?"
    return f"Choose from: {', '.join(names.values())}." if names else "None is defined."


def quote(value: object) -> str:
    """Quote a user's value, cut short enough for a one-line message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "such a large number"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def make_printable(text: str) -> str:
    """Make one line with nothing in it that a terminal, XML or G-code parser would act on."""
    return "".join(c if c.isprintable() else " " for c in text)
