"""Parse numbers, lengths and colours as SVG and CSS write them.

A number or a length that is not valid raises ValueError. tinycss2 parses colours and splits values
into tokens, but it knows no units and does not evaluate `calc()`, so that is done here.
"""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import tinycss2
from tinycss2.color4 import D50, D65, parse_color

from plotkit.geometry.color import format_hex, from_xyz

Size = tuple[float, float]
NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
#: Browsers hold numbers in single precision, and take a larger one for an error.
LARGEST = 3.4e38
#: This gives the number of pixels in each unit that has a size on paper.
REAL_UNITS = {"in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6, "m": 96 / 0.0254}
REAL_UNITS |= {"pt": 96 / 72, "pc": 16}
#: This matches a length whose exact size depends on the font.
FONT_MEASURE = re.compile(r"\dr?(ex|ch|cap|ic|lh)\b", re.IGNORECASE)
BLACK = "#000000"

# This estimates each of a font's measures in ems.
_EMS = {"em": 1, "ex": 0.5, "ch": 0.5, "cap": 0.7, "ic": 1, "lh": 1.2}
_NUMBER_RUN = re.compile(rf"\s*+(?:(?>{NUMBER.pattern})\s*+,?\s*+)*+")
# Nearly all numbers have a separator and no exponent, and those are quicker to read.
_PLAIN_NUMBERS = re.compile(r" *+(?:-?\d{1,30}+(?:\.\d++)?+(?:[ ,] *+|\Z))*+")
_WINDOW_UNIT = re.compile(r"[sld]?v(w|h|i|b|min|max)")
_WHITES = {"xyz-d50": D50, "xyz-d65": D65}
_XYZ = dict.fromkeys(["lab", "lch", "xyz-d50"], "xyz-d50")
_XYZ |= dict.fromkeys(["oklab", "oklch", "xyz", "xyz-d65"], "xyz-d65")


class Units(NamedTuple):
    """The sizes that relative lengths refer to, in the current coordinates."""

    viewport: Size = (100.0, 100.0)
    #: The window is the outermost viewport.
    window: Size = (100.0, 100.0)
    font_size: float = 16.0
    root_font_size: float = 16.0

    def parse_length(self, text: str, whole: float) -> float:
        """Parse a length into the current coordinates. A percentage is of `whole`.

        >>> Units().parse_length("calc(50% + 2 * 1em)", 10)
        37.0
        """
        text = text.strip().lower()
        if number := NUMBER.match(text):
            value = float(number[0]) * self._measure_unit(text[number.end() :], whole)
        else:
            value = self._evaluate_token(tinycss2.parse_one_component_value(text), whole)
        if not abs(value) < LARGEST:
            raise ValueError(text)
        return value

    def _measure_unit(self, unit: str, whole: float) -> float:
        if unit in ("", "px"):
            return 1
        if unit == "%":
            return whole / 100
        if unit in REAL_UNITS:
            return REAL_UNITS[unit]
        if unit in _EMS:
            return _EMS[unit] * self.font_size
        if unit[0] == "r" and unit[1:] in _EMS:
            return _EMS[unit[1:]] * self.root_font_size
        if side := _WINDOW_UNIT.fullmatch(unit):
            width, height = self.window
            sides = {"w": width, "i": width, "h": height, "b": height}
            sides |= {"min": min(self.window), "max": max(self.window)}
            return sides[side[1]] / 100
        raise ValueError(unit)

    def _evaluate_token(self, token: Any, whole: float) -> float:
        if token.type == "number":
            return float(token.value)
        if token.type in ("dimension", "percentage"):
            return float(token.value) * self._measure_unit(getattr(token, "unit", "%"), whole)
        if token.type == "() block":
            return self._evaluate_sum(token.content, whole)
        if token.type != "function":
            raise ValueError(token)
        values = [self._evaluate_sum(part, whole) for part in _split_at_commas(token.arguments)]
        match token.name, values:
            case "calc", [value]:
                return value
            case "min", _:
                return min(values)
            case "max", _:
                return max(values)
            case "clamp", [least, value, most]:
                return max(least, min(value, most))
        raise ValueError(token.name)

    def _evaluate_sum(self, tokens: list[Any], whole: float) -> float:
        first, *rest = (token for token in tokens if token.type != "whitespace")
        terms = [self._evaluate_token(first, whole)]
        for operator, operand in zip(rest[::2], rest[1::2], strict=True):
            value = self._evaluate_token(operand, whole)
            if operator == "+":
                terms.append(value)
            elif operator == "-":
                terms.append(-value)
            elif operator == "*":
                terms[-1] *= value
            elif operator == "/" and value:
                terms[-1] /= value
            else:
                raise ValueError(operator)
        return sum(terms)


def measure_diagonal(size: Size) -> float:
    """Return the length that a percentage refers to when it has no direction, as in a radius."""
    return math.hypot(*size) / math.sqrt(2)


def parse_numbers(text: str) -> tuple[list[float], bool]:
    """Parse a list of numbers up to its first fault, and say whether that was all of it.

    >>> parse_numbers("1-2.5.5, NaN 3")
    ([1.0, -2.5, 0.5], False)
    """
    if _PLAIN_NUMBERS.fullmatch(text):
        return list(map(float, text.replace(",", " ").split())), True
    run = _NUMBER_RUN.match(text)
    valid = run[0] if run else ""
    values = list(map(float, NUMBER.findall(valid)))
    if values and not -LARGEST < min(values) <= max(values) < LARGEST:
        first_huge = next(k for k, value in enumerate(values) if abs(value) >= LARGEST)
        return values[:first_huge], False
    return values, len(valid) == len(text)


def parse_fraction(text: str) -> float:
    """Parse a number or a percentage, such as an opacity or a scale."""
    number = text.strip().removesuffix("%")
    if not NUMBER.fullmatch(number):
        raise ValueError(text)
    return float(number) / 100 if "%" in text else float(number)


@lru_cache(maxsize=1024)
def read_color(paint: str) -> tuple[str | None, float]:
    """Return a CSS colour in sRGB, with its opacity. The colour is None if it is not valid.

    >>> read_color("oklch(0.628 0.2577 29.23 / 50%)")
    ('#ff0000', 0.5)
    """
    parsed = parse_color(re.sub(r"icc-color\(.*?\)", "", paint).strip())
    if not (space := getattr(parsed, "space", None)):
        return None, 1
    if space in _XYZ:
        white = _XYZ[space]
        channels = from_xyz(np.divide(parsed.to(white).coordinates, _WHITES[white]))
    else:
        # No pen reaches beyond sRGB, so a wider space's numbers are near enough unconverted.
        parts = (parsed.to("srgb") if space in ("hsl", "hwb") else parsed).coordinates
        channels = np.array([part or 0 for part in parts])
    return format_hex(channels), parsed.alpha


def split_words(text: str) -> list[str]:
    """Split a CSS value at its spaces, keeping each function in one piece."""
    tokens = tinycss2.parse_component_value_list(text, skip_comments=True)
    return [token.serialize() for token in tokens if token.type != "whitespace"]


def parse_function(text: str) -> tuple[str, list[str]]:
    """Return a CSS function's name and arguments.

    >>> parse_function("translateX(calc(1px + 2px), 3em)")
    ('translatex', ['calc(1px + 2px)', '3em'])
    """
    token = tinycss2.parse_one_component_value(text)
    if token.type != "function":
        raise ValueError(text)
    arguments = _split_at_commas(token.arguments)
    return token.lower_name, [tinycss2.serialize(part).strip() for part in arguments]


def _split_at_commas(tokens: list[Any]) -> list[list[Any]]:
    parts: list[list[Any]] = [[]]
    for token in tokens:
        if token == ",":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
