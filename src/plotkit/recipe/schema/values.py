"""The kinds of value that a recipe's fields and the commands' flags hold.

A `Value` annotates a field. It parses and bounds it, and tells the JSON Schema, the command line,
the preview and the reference page what the field takes. The functions that make one are named as
types are, since they are read in annotations: `Annotated[float, values.length(0, 10)]`.
"""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from pydantic_core import CoreSchema, PydanticCustomError, core_schema

from plotkit.errors import InputError, get_message, quote, suggest
from plotkit.files.held import hold_picture, is_picture, keep_held
from plotkit.files.names import BACKSLASH_ADVICE
from plotkit.recipe.schema import parsing

#: The value of a setting that is worked out when the sheet is drawn. No drawing code meets it, so
#: a field that takes it is annotated with the type of its result.
AUTO: Any = "auto"
#: Recipes get shared, so they may only use commands that read, write and evaluate nothing.
VPYPE_COMMANDS = (
    *("circlecrop", "crop", "filter", "linemerge", "lineshuffle", "linesimplify", "linesort"),
    *("multipass", "reloop", "reverse", "rotate", "scale", "scaleto", "skew", "snap", "splitall"),
    *("squiggles", "translate", "trim"),
)


#: How many mm `plotkit resume` draws again at each end, unless told otherwise.
USUAL_OVERLAP = 3.0

_JSON_TYPES = {
    "boolean": ["boolean", "string"],
    "integer": ["integer", "string"],
    "commands": ["string", "array"],
    "geometry": ["array", "string"],
    "sweep": ["object"],
    "axes": ["object", "string"],
    "row": ["array", "string"],
}


@dataclass(frozen=True)
class Value:
    """What one field takes."""

    #: A word such as "length", which decides the field's control and its place in the reference.
    kind: str
    read: Callable[[Any], Any]
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    #: The span in which a slider is useful, where the bounds are too wide for one.
    usual: tuple[float, float] | None = None
    #: For a list, how many items it may hold.
    most: int = 0
    takes_auto: bool = False

    def or_auto(self) -> "Value":
        """Allow the word auto as well."""
        return replace(self, takes_auto=True)

    def listed(self, most: int) -> "Value":
        """Take a list of such values. One alone, `3,5,7` and `1..8` count as lists too."""
        return replace(self, most=most)

    def names_file(self, value: Any) -> bool:
        is_text = isinstance(value, str) and bool(value)
        return (
            is_text and self.kind in ("path", "font") and value.strip().lower() not in self.choices
        )

    def parse(self, value: Any) -> Any:
        if self.takes_auto and isinstance(value, str) and value.strip().lower() == AUTO:
            return AUTO
        if not self.most:
            return self._parse_one(value)
        items = [item for entry in _make_list(value) for item in self._expand(entry)]
        if len(items) > self.most:
            raise InputError(f"this list has more than {self.most:,} items. Shorten it.")
        return tuple(self._parse_one(item) for item in items)

    def _expand(self, entry: Any) -> list[Any]:
        if not isinstance(entry, str) or self.kind not in ("integer", "number", "choice", "length"):
            return [entry]
        parts = entry.split(",", self.most)
        if self.kind == "length" and ".." not in entry:
            parts = parsing.split_lengths(entry)
        if self.kind == "integer":
            parts = [piece for part in parts for piece in parsing.split_integers(part)]
        return [item for part in parts for item in parsing.expand_range(part, self.most) or [part]]

    def _parse_one(self, value: Any) -> Any:
        result = self.read(value)
        bounded = self.low is not None and self.high is not None
        if bounded and not isinstance(result, str) and not self.low <= result <= self.high:
            raise InputError(f"{quote(value)} is out of range. The limit is {self.span}.")
        return result

    @property
    def span(self) -> str:
        """The limits in words, such as "0 to 10 mm"."""
        if self.low is None or self.high is None:
            return ""
        unit = " mm" if self.kind in ("length", "extent") else ""
        low, high = (f"{int(n):,}" if n == int(n) else f"{n:g}" for n in (self.low, self.high))
        return f"{low} to {high}{unit}"

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        def validate(value: Any) -> Any:
            try:
                return self.parse(value)
            except InputError as error:  # Only pydantic's own errors learn which key they are at.
                raise PydanticCustomError(
                    "value", "{cause}", {"cause": get_message(error)}
                ) from None

        return core_schema.no_info_plain_validator_function(validate)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: Any) -> dict[str, Any]:
        one: dict[str, Any] = {"type": _JSON_TYPES.get(self.kind, ["string", "number"])}
        if self.low is not None:
            one |= {"minimum": self.low, "maximum": self.high}
        if self.kind == "choice":
            # YAML 1.1 editors read `off` as false.
            one = {"enum": [*self.choices, *([False] if "off" in self.choices else [])]}
        elif self.choices:
            one["examples"] = list(self.choices)
        return {"anyOf": [one, {"type": "array", "items": one}]} if self.most else one


def length(low: float, high: float, usual: tuple[float, float] | None = None) -> Value:
    return Value("length", parsing.read_length, low, high, usual=usual)


def number(low: float, high: float, usual: tuple[float, float] | None = None) -> Value:
    return Value("number", parsing.read_number, low, high, usual=usual)


def integer(low: int, high: int, usual: tuple[float, float] | None = None) -> Value:
    return Value("integer", parsing.read_integer, low, high, usual=usual)


def extent(low: float) -> Value:
    """Take a length, or a percentage of the area inside the margins."""

    def read(value: Any) -> float | str:
        result = parsing.read_extent(value)
        if isinstance(result, str) and not max(low, -1000) <= float(result[:-1]) <= 1000:
            raise InputError(f"{result} is out of range. Use {max(low, -1000):g}% to 1000%.")
        return result

    return Value("extent", read, low, 10 * parsing.MAX_PAPER)


def time(least: int) -> Value:
    """Take a time of `least` seconds or more. It stays text, which keeps its unit."""

    def read(value: Any) -> str:
        if not least <= parsing.read_seconds(value) <= 1000 * 3600:
            raise InputError(f"{quote(value)} is out of range. The limit is {least} s to 1,000 h.")
        return parsing.read_word(value)

    return Value("time", read)


def length_or_time(distance: Value, duration: Value) -> Value:
    def read(value: Any) -> Any:
        return duration.read(value) if parsing.is_time(value) else distance.read(value)

    return replace(distance, read=read)


def choice(names: Iterable[str]) -> Value:
    choices = tuple(names)

    def read(value: Any) -> str:
        text = "off" if value is False else parsing.read_word(value)
        if text not in choices:
            raise InputError(f"{quote(value)} is unknown. {suggest(text, choices)}")
        return text

    return Value("choice", read, choices=choices)


def either(names: Iterable[str], other: Value, kind: str) -> Value:
    """Take one of some names, or else a number."""
    named = choice(names)

    def read(value: Any) -> Any:
        numeric = parsing.read_word(value).lstrip("+-")[:1].isdigit()
        if numeric:
            return other.read(value)
        try:
            return named.read(value)
        except InputError as error:
            is_a_slip = str(error).endswith("?")
            raise InputError(f"{error}{'' if is_a_slip else ' A number works too.'}") from None

    return replace(other, kind=kind, read=read, choices=named.choices)


def row(sizes: tuple[int, ...], example: str, each: Value | None = None) -> Value:
    """Take a few numbers that belong together, such as a point. `sizes` says how many."""
    item = each or number(-1e6, 1e6)

    def read(value: Any) -> tuple[float, ...]:
        items = value.split() if isinstance(value, str) else _make_list(value)
        if (
            isinstance(value, str)
            and value.count(",") + 1 in sizes
            and _is_comma_separated(items, sizes)
        ):
            items = value.split(",")
        if len(items) not in sizes:
            raise InputError(f"{quote(value)} is not understood. Write it in the form {example}.")
        return tuple(map(item.parse, items))

    return Value("row", read)


def font(names: Iterable[str]) -> Value:
    """Take the name of a built-in font, or else a file."""
    named = choice(names)

    def read(value: Any) -> str:
        is_file = isinstance(value, os.PathLike) or any(sign in str(value) for sign in "./\\")
        try:
            return _read_path(value) if is_file else str(named.read(value))
        except InputError as error:
            raise InputError(f"{error} A font file works too, such as my-font.ttf.") from None

    return Value("font", read, choices=named.choices)


def _make_list(value: Any) -> list[Any]:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, range):
        value = value[:100_000]
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _is_comma_separated(words: list[str], sizes: tuple[int, ...]) -> bool:
    """Say whether commas separate the numbers, as in `1,5` and `1, 5` but not in `1,5 2`."""
    return len(words) not in sizes or words[0].endswith(",")


def _read_pixels_or_percent(value: Any) -> float | str:
    """Read a number of pixels, or a percentage, which stays text."""
    text = parsing.read_word(value)
    amount = number(0, 1e6).parse(text.removesuffix("%").removesuffix("px"))
    return f"{amount!r}%" if text.endswith("%") else float(amount)


def _read_level(value: Any) -> float:
    part = _read_pixels_or_percent(value)
    return round(float(part[:-1]) * 2.55, 4) if isinstance(part, str) else part


def _read_levels(value: Any) -> tuple[float, ...]:
    level = Value("number", _read_level, 0, 255)
    black, white = row((2,), "auto, or [black, white]", level).parse(value)
    if black >= white:
        raise InputError("the black point must be below the white one. Try [20, 235].")
    return black, white


def _read_text(value: Any, longest: int = 10_000) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"expected text, not {quote(value)}. Put it in quotes.")
    text = str(value) if isinstance(value, str) else parsing.read_word(value)
    if len(text) > longest:
        raise InputError(f"this text is over {longest:,} characters long. Shorten it.")
    # JSON spells characters beyond the basic plane as pairs, which YAML leaves apart.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def read_name(value: Any) -> str:
    # Systems differ in how they store accents, and a name seeds its layer.
    text = unicodedata.normalize("NFC", _read_text(value, 200)).strip()
    if not text:
        raise InputError("the name is empty. Give one, or remove the key.")
    return text


def _read_path(value: Any) -> str:
    text = _read_text(os.fspath(value) if isinstance(value, os.PathLike) else value, 1000)
    if "\0" in text:
        raise InputError(f"this is not a file name: {BACKSLASH_ADVICE}")
    if not text.strip():
        raise InputError("the file name is empty. Give one, or remove the key.")
    return text.replace("\\", "/")


def _read_picture(value: Any) -> str:
    return hold_picture(value) if is_picture(value) else keep_held(_read_path(value))


def _read_polygon(value: Any) -> str:
    """Read a polygon as WKT text, so that an SVG can carry it."""
    if hasattr(value, "geom_type"):
        import shapely

        return str(shapely.to_wkt(value, rounding_precision=-1, output_dimension=2))
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"expected a Shapely polygon or its WKT text, not {quote(value)}.")
    return str(value)


def _read_sweep(value: Any) -> dict[str, Any]:
    if value == "":
        return {}
    if not isinstance(value, dict) or not all(isinstance(key, str) for key in value):
        raise InputError("expected keys, each with a list or a range, such as `seed: 1..4`.")
    return value


def _read_vpype_commands(value: Any) -> str:
    text = " ".join(_read_text(part, 2000) for part in _make_list(value)).strip()
    if any(sign in text for sign in "%{}"):
        raise InputError("expressions and properties (% and braces) are not allowed. Use numbers.")
    for word in text.split():
        if word.isalpha() and word not in VPYPE_COMMANDS:
            raise InputError(
                f"{word!r} is not allowed in a recipe. {suggest(word, VPYPE_COMMANDS)}"
            )
    return text


_BOX = row((4,), "[x, y, width, height]", Value("number", _read_pixels_or_percent))
CROP = Value("row", lambda x: None if str(x).strip().lower() == "none" else _BOX.read(x)).or_auto()
LEVELS = Value("row", _read_levels).or_auto()
POLYGON = Value("polygon", _read_polygon)
SWEEP = Value("sweep", _read_sweep)
VPYPE = Value("commands", _read_vpype_commands)
BOOLEAN = Value("boolean", parsing.read_boolean)
COLOR = Value("color", parsing.read_color)
PAPER = Value("paper", parsing.read_paper, choices=tuple(parsing.PAPERS))
NAME = Value("name", read_name)
TEXT = Value("text", _read_text)
PATH = Value("path", _read_path)
PICTURE = Value("path", _read_picture)


_SPOT = row((2,), "x,y", length(-parsing.MAX_PAPER, 2 * parsing.MAX_PAPER))


@dataclass(frozen=True)
class Moment:
    """A moment in a plot, as a person names it. Exactly one of the fields is given."""

    seconds: float | None = None
    #: A share of the plot's time, from 0 to 1.
    share: float | None = None
    #: A point on the paper.
    spot: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Stretch:
    """The part of a plot that `plotkit resume` saves."""

    start: Moment
    end: Moment | None = None
    #: The layer that both lie in, and from whose start their times count.
    layer: str | None = None
    #: How far it starts early and ends late, in mm, without leaving the stroke.
    overlap: float = USUAL_OVERLAP


def read_moment(typed: str) -> Moment:
    """Read a time, a percentage or a point.

    >>> read_moment("1,5min").seconds, read_moment("37%").share, read_moment("80,12.5").spot
    (90.0, 0.37, (80.0, 12.5))
    """
    text = parsing.read_word(typed).strip("()[]")
    if text.endswith("%"):
        percent = parsing.read_number(text[:-1])
        if not 0 <= percent <= 100:
            raise InputError(f"{text} is outside the plot. Give 0% to 100%.")
        return Moment(share=percent / 100)
    if parsing.is_time(text) or re.fullmatch(r"[\d.,]+\s*m", text):
        return Moment(seconds=parsing.read_seconds(text))
    if not re.search(r"[\d.a-z]\s*[, ]\s*[-\d.]", text):
        raise InputError(f"{quote(typed)} is unclear. Write 42min, 37%, or a point such as 80,120.")
    return Moment(spot=_SPOT.parse(text))
