"""The keys that joined stipples and joined games share."""

from typing import Annotated

from plotkit.errors import Key, say
from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Exclusions, Kind
from plotkit.recipe.schema.values import BOOLEAN

MOST_DISTANCE = 200
_DISTANCE = values.length(0.01, MOST_DISTANCE, usual=(0.5, 5))


class Joining(Kind):
    join: Annotated[bool, BOOLEAN] = False
    """Use enough dots for true black, and keep the pen down between near ones, so that dark areas
    plot quickly. A number of dots is then only an upper limit."""
    join_distance: Annotated[float | None, _DISTANCE.or_auto()] = None
    """Dots begin to join where they are closer than this; 3.5 pen widths unless given. Farther is
    quicker to plot, and just as dark."""

    def joining_exclusions(self, has_mark: bool) -> Exclusions:
        if not self.join:
            yield from self.needless(
                ["join_distance"], say("needs {}", Key("join", True, "--join, or `join: true`"))
            )
        elif has_mark:
            yield (
                ("mark",),
                say(
                    "only plain dots can be joined, not circles or squares. Remove the "
                    "{mark}, or turn off {join}."
                ),
            )
