"""The keys that engraved pictures and engraved games share."""

from typing import Annotated

from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Kind


class Engraving(Kind):
    density: Annotated[float, values.number(0.1, 3, usual=(0.3, 2)).or_auto()] = 1.0
    """How close together engraved strokes lie. Below 1 is paler, and quicker to plot."""
    smooth: Annotated[float, values.number(0, 1).or_auto()] = 0.5
    """How calm engraved strokes are, from 0 (they follow every hair) to 1 (only broad shapes)."""
    angle: Annotated[float, values.number(-360, 360, usual=(-90, 90))] = -35.0
    """The way engraved strokes run in plain areas, such as a bare wall, in degrees clockwise from
    level."""
