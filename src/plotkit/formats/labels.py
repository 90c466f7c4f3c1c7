"""Layer labels, which AxiDraw's software reads as commands and vpype reads as numbers."""

import re

from plotkit.drawing import Layer
from plotkit.errors import printable


def label(layer: Layer, number: int) -> str:
    """The number, then the name with anything that looks like a code defused."""
    name = re.sub(r"(?i)\+(?=[hsd]\d)", "+ ", printable(layer.name))
    return f"{number} {name}"
