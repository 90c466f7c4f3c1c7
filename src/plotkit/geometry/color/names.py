"""Plain names for the pens that a logo brings."""

from collections.abc import Collection
from itertools import chain, count

from plotkit.geometry.color.flat import apart

_COLORS = {
    "black": "#1a1a1a",
    "grey": "#8c8c8c",
    "white": "#f5f5f5",
    "red": "#d3321f",
    "wine": "#7d1f35",
    "pink": "#f08cb4",
    "orange": "#f07d1a",
    "gold": "#dba32c",
    "yellow": "#f7dc3c",
    "brown": "#7a4a26",
    "green": "#3c9a46",
    "pine": "#1c5233",
    "teal": "#17808a",
    "sky": "#6cb8e6",
    "blue": "#2a63c4",
    "cobalt": "#1414e6",
    "navy": "#1d2f5c",
    "purple": "#70399a",
}


def pen_name(color: str, taken: Collection[str]) -> str:
    """
    >>> pen_name("#dd3333", []), pen_name("#cc2222", ["red"])
    ('red', 'red-2')
    """
    name = min(_COLORS, key=lambda name: apart(color, _COLORS[name]))
    return next(x for x in chain([name], (f"{name}-{n}" for n in count(2))) if x not in taken)
