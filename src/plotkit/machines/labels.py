"""Layer labels, which the AxiDraw and NextDraw drivers read as commands.

A leading % skips the layer and a leading ! pauses before it. Then come an optional number and any
run of codes: +H height, +S speed, +D delay in ms, and on NextDraw +M handling and +G
reordering. A label that starts with a space has none of these.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count, takewhile

from plotkit.drawing import Layer
from plotkit.errors import make_printable
from plotkit.machines.profiles import Profile

_PARTS = re.compile(r"(?is)([!%]?)([0-9]*)((?:(?:\+[hsdmg][0-9]*)*\+[hsdmg][0-9]+)?)(.*)")
_CODE = re.compile(r"(?i)\+([hsdmg])([0-9]*)")
_DELAY = re.compile(r"(?i)\+d[0-9]*")
# Longer numbers mean nothing to a driver, and Python refuses to read the very longest.
_MOST_DIGITS = 12


@dataclass(frozen=True)
class Label:
    """A label, split into the parts that a driver reads."""

    sign: str = ""
    #: The layer's number as it was typed, or empty.
    digits: str = ""
    codes: str = ""
    title: str = ""

    @staticmethod
    def read(text: str | None) -> Label:
        """Split a label. Any text is a valid one.

        >>> Label.read("!2+s20+D500-fine")
        Label(sign='!', digits='2', codes='+s20+D500', title='-fine')
        """
        parts = _PARTS.fullmatch(text or "")
        assert parts is not None
        sign, digits, codes, title = parts.groups()
        return Label(sign, digits, codes, title.strip())

    def __str__(self) -> str:
        """Write the label so that a driver takes no command from its title."""
        title = re.sub(r"(?i)\+(?=[hsdmg]\d)", "+ ", make_printable(self.title))
        if self.digits or self.codes:
            return f"{self.sign}{self.digits}{self.codes} {title}".rstrip()
        if re.match(r"\s*[!%\d]", title):
            title = f"_{title}"
        return f"{self.sign}{title}"

    @property
    def number(self) -> int | None:
        return _read_number(self.digits) if self.digits else None

    @property
    def pauses(self) -> bool:
        return self.sign == "!"

    @property
    def delay(self) -> float:
        """The seconds that a driver waits before the layer, if it knows every code."""
        return self.find_delay("hsdmg")

    def find_delay(self, known: str) -> float:
        """Find the seconds that a driver waits if it knows these codes. It ignores +D0."""
        delays = [delay for delay in self.list_values("d", known) if delay]
        return delays[-1] / 1000 if delays and self.sign != "%" else 0.0

    def list_values(self, letter: str, known: str) -> list[int]:
        """List one code's numbers, as far as the first code that the driver does not know.

        >>> label = Label.read("1+S10+M2+S20")
        >>> label.list_values("s", "hsd"), label.list_values("s", "hsdmg")
        ([10], [10, 20])
        """
        codes = takewhile(lambda code: code[0] in known, _CODE.findall(self.codes.lower()))
        return [_read_number(digits) for key, digits in codes if key == letter]

    @property
    def stops(self) -> bool:
        """Whether the plotter waits here, which it does even if the layer is empty."""
        return self.pauses or self.delay > 0

    @property
    def pen_codes(self) -> str:
        """The codes that say how to draw, rather than when."""
        return _DELAY.sub("", self.codes)

    def drop_stops(self) -> Label:
        """Give the label for a further part of the layer, with no second pause or delay."""
        return replace(self, sign=self.sign.replace("!", ""), codes=self.pen_codes)

    def extend_title(self, suffix: str) -> Label:
        """Add words to the title, if the label has a number."""
        # vpype would take a digit in the suffix for the number of a layer that has none.
        if read_vpype_number(str(self)) is None:
            return self
        return replace(self, title=f"{self.title} {suffix}".strip())


def write_label(layer: Layer, position: int) -> str:
    """Give the layer's own label, or make one of its position and name. Add ! if it pauses."""
    text = (
        str(Label(digits=str(position), title=layer.name)) if layer.label is None else layer.label
    )
    if layer.pause and not Label.read(text).pauses:
        return f"!{text}"
    return text


def apply_label_speed(layer: Layer, profile: Profile) -> Profile:
    """Give the profile the speed that the layer's +S sets. The last valid percentage counts."""
    given = Label.read(layer.label).list_values("s", profile.label_codes)
    speeds = [profile.full_speed * percent / 100 for percent in given if 0 < percent <= 110]
    return replace(profile, draw_speed=speeds[-1]) if any(speeds) else profile


def read_vpype_number(text: str) -> int | None:
    """Read a layer's number as vpype does, which takes the first digits anywhere in a label."""
    digits = re.search(r"[0-9]+", text)
    return _read_number(digits[0]) if digits else None


def list_unused_numbers(labels: Iterable[str]) -> Iterator[int]:
    """Count up through the layer numbers that none of these labels has."""
    taken = set(map(read_vpype_number, labels))
    return (number for number in count(1) if number not in taken)


def _read_number(digits: str) -> int:
    return int(digits.lstrip("0")[:_MOST_DIGITS] or 0)
