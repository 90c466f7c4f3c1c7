"""Numbers and lengths as SVG and CSS write them. Anything else raises ValueError."""

import math
import re
from typing import Any, NamedTuple

import tinycss2

Size = tuple[float, float]

NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
#: Browsers hold numbers in single precision, and take a larger one for an error.
LARGEST = 3.4e38
#: Pixels in each unit that has a size on paper.
REAL_UNITS = {"in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6, "m": 96 / 0.0254}
REAL_UNITS |= {"pt": 96 / 72, "pc": 16}
#: Finds a length that only the font itself could tell exactly.
FONT_MEASURE = re.compile(r"\dr?(ex|ch|cap|ic|lh)\b", re.IGNORECASE)

_EMS = {"em": 1, "ex": 0.5, "ch": 0.5, "cap": 0.7, "ic": 1, "lh": 1.2}
_NUMBER_RUN = re.compile(rf"\s*+(?:(?>{NUMBER.pattern})\s*+,?\s*+)*+")
# Set apart and with no exponent, as nearly all are. These are quicker to read.
_PLAIN_NUMBERS = re.compile(r" *+(?:-?\d{1,30}+(?:\.\d++)?+(?:[ ,] *+|\Z))*+")
_WINDOW_UNIT = re.compile(r"[sld]?v(w|h|i|b|min|max)")


class Units(NamedTuple):
    """What relative lengths are measured against, in the current coordinates."""

    viewport: Size = (100.0, 100.0)
    #: The outermost viewport.
    window: Size = (100.0, 100.0)
    font_size: float = 16.0
    root_font_size: float = 16.0

    def length(self, text: str, whole: float) -> float:
        """A percentage is of `whole`.

        >>> Units().length("calc(50% + 2 * 1em)", 10)
        37.0
        """
        text = text.strip().lower()
        if number := NUMBER.match(text):
            value = float(number[0]) * self._size_of(text[number.end() :], whole)
        else:
            value = self._value(tinycss2.parse_one_component_value(text), whole)
        if not abs(value) < LARGEST:
            raise ValueError(text)
        return value

    def _size_of(self, unit: str, whole: float) -> float:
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

    def _value(self, token: Any, whole: float) -> float:
        if token.type == "number":
            return float(token.value)
        if token.type in ("dimension", "percentage"):
            return float(token.value) * self._size_of(getattr(token, "unit", "%"), whole)
        if token.type == "() block":
            return self._sum(token.content, whole)
        if token.type != "function":
            raise ValueError(token)
        values = [self._sum(part, whole) for part in _between_commas(token.arguments)]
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

    def _sum(self, tokens: list[Any], whole: float) -> float:
        first, *rest = (token for token in tokens if token.type != "whitespace")
        terms = [self._value(first, whole)]
        for operator, operand in zip(rest[::2], rest[1::2], strict=True):
            value = self._value(operand, whole)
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


def diagonal(size: Size) -> float:
    """What a percentage with no direction, such as a radius, is of."""
    return math.hypot(*size) / math.sqrt(2)


def numbers(text: str) -> list[float]:
    """Every number in the text, whatever stands between them."""
    return list(map(float, NUMBER.findall(text)))


def leading_numbers(text: str) -> tuple[list[float], bool]:
    """A list of numbers up to its first fault, and whether that is all of it.

    >>> leading_numbers("1-2.5.5, NaN 3")
    ([1.0, -2.5, 0.5], False)
    """
    if _PLAIN_NUMBERS.fullmatch(text):
        return list(map(float, text.replace(",", " ").split())), True
    run = _NUMBER_RUN.match(text)
    valid = run[0] if run else ""
    values = numbers(valid)
    if values and not -LARGEST < min(values) <= max(values) < LARGEST:
        first_huge = next(k for k, value in enumerate(values) if abs(value) >= LARGEST)
        return values[:first_huge], False
    return values, len(valid) == len(text)


def fraction(text: str) -> float:
    """A number or a percentage, such as an opacity or a scale."""
    number = text.strip().removesuffix("%")
    if not NUMBER.fullmatch(number):
        raise ValueError(text)
    return float(number) / 100 if "%" in text else float(number)


def words(text: str) -> list[str]:
    """The parts of a CSS value, with each function in one piece."""
    tokens = tinycss2.parse_component_value_list(text, skip_comments=True)
    return [token.serialize() for token in tokens if token.type != "whitespace"]


def call(text: str) -> tuple[str, list[str]]:
    """A CSS function's name and arguments.

    >>> call("translateX(calc(1px + 2px), 3em)")
    ('translatex', ['calc(1px + 2px)', '3em'])
    """
    token = tinycss2.parse_one_component_value(text)
    if token.type != "function":
        raise ValueError(text)
    arguments = _between_commas(token.arguments)
    return token.lower_name, [tinycss2.serialize(part).strip() for part in arguments]


def _between_commas(tokens: list[Any]) -> list[list[Any]]:
    parts: list[list[Any]] = [[]]
    for token in tokens:
        if token == ",":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
