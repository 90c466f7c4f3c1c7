"""Read single values as people type them. What cannot be read raises `InputError`."""

import math
import numbers
import re
from decimal import Decimal
from difflib import get_close_matches

from plotkit.errors import InputError, quote, say, suggest

MM_PER = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "pt": 25.4 / 72, "px": 25.4 / 96}
_UNIT_SPELLINGS = {"": "mm", "inch": "in", "inches": "in", '"': "in", "″": "in", "”": "in"}

#: Width and height in mm. vpype's papers are repeated, so that a check need not wait for vpype.
PAPERS = {
    "a10": (26.0, 37.0),
    "a9": (37.0, 52.0),
    "a8": (52.0, 74.0),
    "a7": (74.0, 105.0),
    "a6": (105.0, 148.0),
    "a5": (148.0, 210.0),
    "a4": (210.0, 297.0),
    "a3": (297.0, 420.0),
    "a2": (420.0, 594.0),
    "a1": (594.0, 841.0),
    "a0": (841.0, 1189.0),
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "executive": (185.15, 266.7),
    "tabloid": (279.4, 431.8),
    "b7": (88.0, 125.0),
    "b6": (125.0, 176.0),
    "b5": (176.0, 250.0),
    "b4": (250.0, 353.0),
    "b3": (353.0, 500.0),
    "b2": (500.0, 707.0),
    "b1": (707.0, 1000.0),
    "b0": (1000.0, 1414.0),
    "c7": (81.0, 114.0),
    "c6": (114.0, 162.0),
    "c5": (162.0, 229.0),
    "c4": (229.0, 324.0),
    "dl": (110.0, 220.0),
}
# Everyday names, most of which mean different sizes in different places.
_PAPER_HINTS = {
    "postcard": "a6 or 4x6in",
    "photo": "4x6in or 10x15cm",
    "businesscard": "85x55mm or 3.5x2in",
    "placecard": "85x55mm or 3.5x2in",
    "indexcard": "3x5in or a7",
    "greetingcard": "a6 or 5x7in",
    "card": "a6 or 5x7in",
    "envelope": "dl, c6 or 9.5x4.125in",
    "poster": "a2 or 18x24in",
    "square": "210x210mm or 12x12in",
    "halfletter": "5.5x8.5in",
    "ledger": "tabloid",
}
MAX_PAPER = 5000.0

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,' ’\u00a0\u202f]\d{3})+")
_TIME = re.compile(
    r"""(?x)
    (?: ([\d.,]+) \s* h(?:ours?|rs?)? \s* )?
    (?: ([\d.,]+) \s* (?: m(?:in(?:ute)?s?)? | (?(1)$|(?!)) ) \s* )?
    (?: ([\d.,]+) \s* s(?:ec(?:ond)?s?)? )?
    """
)
_RANGE = re.compile(r"(.+?)\s*(?:\.\.|…)\s*(.+?)(?:\s+step\s+(.+))?")


def read_word(value: object) -> str:
    """Return a short value as text in lower case, without the spaces round it."""
    if not isinstance(value, str | numbers.Real):
        found = "a list" if isinstance(value, list | tuple) else quote(value)
        raise InputError(f"expected a single value, not {found}.")
    if isinstance(value, int) and value.bit_length() > 200:
        raise InputError("this number is too large. Use a smaller one.")
    text = str(value).strip().lower().replace("−", "-")
    if not text:
        raise InputError("the value is missing. Give one, or remove the key.")
    if len(text) > 200:
        raise InputError(f"{quote(text)} is too long. Give a single value.")
    return text


def read_number(value: object) -> float:
    """Read a finite number.

    >>> read_number("2/3"), read_number("0,5")
    (0.6666666666666666, 0.5)
    """
    top, slash, bottom = read_word(value).partition("/")
    divisor = float(_read_decimal(bottom)) if slash else 1.0
    result = float(_read_decimal(top)) / divisor if divisor else math.inf
    if not math.isfinite(result):
        raise InputError(
            f"{quote(value)} is not a number that plotkit can use. Write one such as 0.5 or 2/3."
        )
    return result


def read_integer(value: object) -> int:
    """Read a whole number.

    >>> [read_integer(n) for n in ("1e5", "100_000", "100,000", "100k", "010")]
    [100000, 100000, 100000, 100000, 10]
    """
    text = read_word(value)
    if _GROUPED.fullmatch(text):
        return int(re.sub(r"[^\d+-]", "", text))
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", text):
        raise InputError(f"{text!r} could mean two numbers. Write it without the point.")
    factor = {"k": 1000, "m": 1_000_000}.get(text[-1], 1)
    exact = _read_decimal(text[:-1] if factor > 1 else text) * factor
    if exact != exact.to_integral_value():
        raise InputError(f"{quote(value)} is not a whole number. Round it.")
    return int(exact)


def read_length(value: object) -> float:
    """Read a length, in mm.

    >>> read_length("0,3 mm"), read_length("2in"), read_length(5)
    (0.3, 50.8, 5.0)
    """
    amount, unit = _split_unit(read_word(value))
    return _convert_to_mm(amount, unit)


def read_extent(value: object) -> float | str:
    """Read a length in mm, or a percentage, which stays text."""
    text = read_word(value)
    return f"{read_number(text[:-1])!r}%" if text.endswith("%") else read_length(text)


def read_seconds(value: object) -> float:
    """Read a time with its units, in seconds.

    >>> [read_seconds(text) for text in ("45min", "1h30", "1,5 hours", "2m 10s", "1:02:03")]
    [2700.0, 5400.0, 5400.0, 130.0, 3723.0]
    """
    text = read_word(value)
    if clock := re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d)", text):
        hours, minutes, rest = map(float, clock.groups())
        return 3600 * hours + 60 * minutes + rest
    parts = _TIME.fullmatch(text)
    if not parts or not any(parts.groups()):
        raise InputError(f"{quote(value)} is not a time. Write one such as 45min, 1h30 or 90s.")
    hours, minutes, rest = (read_number(part or 0) for part in parts.groups())
    return 3600 * hours + 60 * minutes + rest


def is_time(value: object) -> bool:
    """Tell a time from a length, where either may be given. 20m counts as metres."""
    return re.search(r":|\d\s*(h|min|s)", read_word(value)) is not None


def read_boolean(value: object) -> bool:
    text = read_word(value)
    if text not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise InputError(f"{quote(value)} is neither yes nor no. Write true or false.")
    return text in ("true", "yes", "on", "1")


def read_color(value: object) -> str:
    """Read a CSS colour as #rrggbb. The # may be left out."""
    from PIL import ImageColor

    if isinstance(value, str) and not value:
        raise InputError('the colour is missing. If it starts with #, put it in quotes: "#1a2b3c".')
    text = read_word(value)
    if re.fullmatch(r"[0-9a-f]{6}", text):
        text = "#" + text
    try:
        channels = ImageColor.getrgb(text.replace(" ", ""))
    except (ValueError, OverflowError):
        channels = (-1, -1, -1)
    if len(channels) != 3 or not all(0 <= channel <= 255 for channel in channels):
        hint = suggest(text, ImageColor.colormap)
        fix = hint if hint.endswith("?") else 'Use a CSS name such as navy, or "#1a2b3c".'
        raise InputError(
            f"{quote(value)} is not a colour that plotkit knows, or is see-through. {fix}"
        )
    return "#{:02x}{:02x}{:02x}".format(*channels)


class BareSize(str):
    """A paper's size that was typed with no unit, and so may not have been meant in mm."""

    @property
    def may_be_inches(self) -> bool:
        return min(measure_paper(self)) <= 48

    @property
    def too_small(self) -> str:
        """The message for when this size leaves no room."""
        sides = self.removesuffix("mm")
        return (
            f"a size with no unit is in mm, and {sides.replace('x', ' x ')} mm is too small. "
            f"Did you mean {sides}in or {sides}cm?"
        )


def read_paper(value: object) -> str:
    """Read a paper's name, or its size, which is returned in the form 200x150mm."""
    text = read_word(value)
    if text in PAPERS:
        return text
    size = "{}x{}mm".format(*(repr(side).removesuffix(".0") for side in measure_paper(text)))
    return BareSize(size) if re.fullmatch(r"[\d\s.,/x×*]+", text) else size


def measure_paper(text: str) -> tuple[float, float]:
    """Return a paper's width and height in mm.

    >>> measure_paper("8.5x11in"), measure_paper("210 × 297 mm")
    ((215.9, 279.4), (210.0, 297.0))
    """
    if text in PAPERS:
        return PAPERS[text]
    sides = re.split(r"(?<!p)[x×*]", text)
    if len(sides) != 2 or not all(re.search(r"\d", side) for side in sides):
        meant = _suggest_paper(text)
        raise InputError(
            say("unknown paper {}. {} Any size works too: 200x150mm.", quote(text), meant)
        )
    (across, first_unit), (down, unit) = map(_split_unit, sides)
    size = _convert_to_mm(across, first_unit or unit), _convert_to_mm(down, unit or first_unit)
    if not all(1 <= side <= MAX_PAPER for side in size):
        raise InputError(f"each side of the paper must be from 1 to {MAX_PAPER:g} mm.")
    return size


def split_integers(text: str) -> list[str]:
    """Split whole numbers at their spaces, and read a dash between two as a range.

    >>> split_integers("4 6 8"), split_integers("2 4-6"), split_integers("1 -1")
    (['4', '6', '8'], ['2', '4..6'], ['1', '-1'])
    """
    text = re.sub(r"(?<=\d)(?:[-–]| [-–] | to )(?=\d)", "..", text)
    return re.split(r"(?<=\d)\s+(?=[-+]?\d)", text)


def split_lengths(text: str) -> list[str]:
    """Split a list of lengths. No length in a list is 0, so "0,8" has a decimal comma.

    >>> split_lengths("0.3,0.8, 2 5mm"), split_lengths("0,8 mm"), split_lengths("0,3; 1,5")
    (['0.3', '0.8', '2', '5mm'], ['0,8 mm'], ['0,3', '1,5'])
    """
    between = r"\s*;\s*" if ";" in text else r"\s*(?<!^0)(?<![,\s]0),\s*|\s+(?=[\d.])"
    return re.split(between, text.strip())


def expand_range(text: str, limit: int) -> list[str] | None:
    """List the values of a range, with both ends. Return None if the text is no range.

    >>> expand_range("1..4", 10), expand_range("0.4..0.5 step 0.05", 10)
    (['1', '2', '3', '4'], ['0.4', '0.45', '0.5'])
    """
    match = _RANGE.fullmatch(text.strip()) if len(text) < 200 else None
    if not match or not all(_PLAIN.fullmatch(part) for part in match.groups() if part):
        return None
    first, last, step = (Decimal(part or 1) for part in match.groups())
    if step == 0 or (match[3] is None and (first != int(first) or last != int(last))):
        raise InputError(f"the range {text!r} needs a step, as in 0.4..0.6 step 0.05.")
    count = int(abs((last - first) / step)) + 1
    if count > limit:
        raise InputError(f"the range {text!r} has more than {limit:,} values. Shorten it.")
    step = abs(step) if last >= first else -abs(step)
    return [f"{(first + i * step).normalize():f}" for i in range(count)]


def _suggest_paper(text: str) -> str:
    name = re.sub(r"^(din|iso|us)|landscape|portrait|[\W_]", "", text)
    if name in PAPERS:
        turn = say(" Turn it with the setting {landscape}.") if "landscape" in text else ""
        return say("Did you mean {}?{}", repr(name), turn)
    if close := get_close_matches(name, _PAPER_HINTS, n=1, cutoff=0.8):
        return f"Did you mean {_PAPER_HINTS[close[0]]}?"
    if sides := re.fullmatch(r"([\d.]+)\s*(?:by|[-:,\s])\s*([\d.]+)\s*([a-z]*)", text):
        return f"Put an x between its sides, as in {sides[1]}x{sides[2]}{sides[3] or 'in'}."
    return suggest(text, PAPERS)


def _read_decimal(text: str) -> Decimal:
    plain = text.strip().replace("_", "")
    if "," in plain and _GROUPED.fullmatch(plain):
        raise InputError(
            f"{plain!r} could mean {plain.replace(',', '')} or {plain.replace(',', '.')}. "
            "Write the one you mean."
        )
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain):
        raise InputError(f"{quote(text)} is not a number that plotkit can use. Write it in digits.")
    return Decimal(plain)


def _split_unit(text: str) -> tuple[str, str]:
    match = re.fullmatch(r'(.*[\d.])\s*([a-z"″”]*)', text.strip())
    if not match or not re.search(r"\d", match[1]):
        raise InputError(f"{quote(text)} is not a length. Write one such as 15mm or 0.5in.")
    return match[1], match[2]


def _convert_to_mm(amount: str, unit: str) -> float:
    unit = _UNIT_SPELLINGS.get(unit, unit)
    if unit not in MM_PER:
        raise InputError(f"unknown unit {unit!r}. {suggest(unit, MM_PER)}")
    # Rounded so that 0.03cm and 0.3mm are the same number.
    return round(read_number(read_number(amount) * MM_PER[unit]), 9)
