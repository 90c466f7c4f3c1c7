"""Runs of straight lines that differ only in their coordinates.

Programs write these by the hundred thousand, so all but the first of a run are read in one go.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.formats.svg.css.style import Style
from plotkit.formats.svg.document import SVG
from plotkit.geometry.strokes import Strokes

_NUMBER = r"-?\d{1,9}+(?:\.\d++)?+"
_PAIR = rf"{_NUMBER}(?:, ?| ){_NUMBER}"
_PATH = re.compile(rf"M ?{_PAIR}(?:(?: ?L ?| ){_PAIR})++ ?")
_PAIRS = re.compile(rf"{_PAIR}(?: {_PAIR})++ ?")
_ENDS = re.compile(rf"{_NUMBER}(?:;{_NUMBER}){{3}}")
_GEOMETRY = {
    f"{SVG}path": (("d",), _PATH),
    f"{SVG}polyline": (("points",), _PAIRS),
    f"{SVG}line": (("x1", "y1", "x2", "y2"), _ENDS),
}
_SPACES = str.maketrans("ML,;", "    ")
# With any of these, what an element comes to depends on its own bounds, or not on its attributes.
_OWN_TO_EACH = ("clip-path", "mask", "d", "transform-box", "transform-origin")


def runs(elements: Iterable[Element]) -> Iterator[list[Element]]:
    return (list(run) for _, run in groupby(elements, _likeness))


def holds_for_all(style: Style) -> bool:
    return style.keys().isdisjoint(_OWN_TO_EACH)


def lines_of(run: list[Element]) -> Strokes:
    """A stroke for each, in its own coordinates."""
    numbers = [_geometry(element).translate(_SPACES).split() for element in run]
    flat = np.array([float(number) for own in numbers for number in own])
    return Strokes.sized(flat, [len(own) // 2 for own in numbers])


def _likeness(element: Element) -> object:
    if element.tag not in _GEOMETRY or len(element):
        return element
    names, plain = _GEOMETRY[element.tag]
    if not plain.fullmatch(_geometry(element)):
        return element
    return element.tag, [item for item in element.items() if item[0] not in (*names, "id")]


def _geometry(element: Element) -> str:
    return ";".join([element.get(name, "") for name in _GEOMETRY[element.tag][0]])
