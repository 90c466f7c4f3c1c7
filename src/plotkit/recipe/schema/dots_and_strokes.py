"""The keys for dots and for engraved strokes, which a chaos game shares with the marks."""

from typing import Annotated

from plotkit.errors import Key, say
from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Exclusions, Kind, Section
from plotkit.recipe.schema.values import BOOLEAN

#: The longest join between two dots, in mm.
MOST_DISTANCE = 200
_DISTANCE = values.length(0.01, MOST_DISTANCE, usual=(0.5, 5))


class Mark(Section):
    """What the pen draws at each dot."""

    shorthand = "shape"

    shape: Annotated[str, values.choice(["tap", "circle", "square"])] = "tap"
    """What to draw for each dot. A tap is one touch of the pen."""
    size: Annotated[float, values.length(0.01, 100, usual=(0.3, 6))] = 1.0
    """How wide each circle or square is, to the outside of its ink."""
    fill: Annotated[bool, BOOLEAN] = False
    """Fill each circle or square with ink."""
    smallest: Annotated[float | None, values.length(0.01, 100, usual=(0.1, 3))] = None
    """Vary the circles or squares: this wide in the lightest parts, growing to their full size in
    the darkest."""

    @property
    def has_settings(self) -> bool:
        """Whether any key differs from that of a plain tap."""
        return bool(self.model_dump(exclude_defaults=True))

    def find_exclusions(self) -> Exclusions:
        if self.smallest and self.smallest > self.size:
            yield ("smallest",), say("the smallest dot is larger than the mark's {size}. Lower it.")


class Joining(Kind):
    """The keys of a stipple or a game whose dots may be joined."""

    join: Annotated[bool, BOOLEAN] = False
    """Use enough dots for true black, and keep the pen down between near ones, so that dark areas
    plot quickly. A number of dots is then only an upper limit. In a portrait, it counts the round
    dots on skin and pale cloth, and not the outline or the rows in hair and shadow."""
    join_distance: Annotated[float | None, _DISTANCE.or_auto()] = None
    """Dots begin to join where they are closer than this; 3.5 pen widths unless given. Farther is
    quicker to plot, and just as dark, except that beyond 5 pen widths a portrait's skin pales."""

    def find_joining_exclusions(self, mark: Mark) -> Exclusions:
        if not self.join:
            yield from self.exclude_keys(
                ["join_distance"], say("needs {}", Key("join", True, "--join, or `join: true`"))
            )
        elif mark.has_settings:
            yield (
                ("mark",),
                say(
                    "only plain dots can be joined, not circles or squares. Remove the "
                    "{mark}, or turn off {join}."
                ),
            )


class Engraving(Kind):
    """The keys of an engraved picture or game."""

    density: Annotated[float, values.number(0.1, 3, usual=(0.3, 2)).or_auto()] = 1.0
    """How close together engraved strokes lie. Below 1 is paler, and quicker to plot."""
    smooth: Annotated[float, values.number(0, 1).or_auto()] = 0.5
    """How calm engraved strokes are, from 0 (they follow every hair) to 1 (only broad shapes)."""
    angle: Annotated[float, values.number(-360, 360, usual=(-90, 90))] = -35.0
    """The way engraved strokes run in plain areas, such as a bare wall, and the way of straight
    hatching, in degrees clockwise from level."""
