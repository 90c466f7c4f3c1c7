"""The schema of a stipple layer."""

from typing import Annotated

from pydantic import Field

from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.recipe.schema import values
from plotkit.recipe.schema.chaos import Mark
from plotkit.recipe.schema.joining import Joining
from plotkit.recipe.schema.section import Exclusions, Kind
from plotkit.recipe.schema.shapes import CURVE_SHAPES, SIDES
from plotkit.recipe.schema.toned import Toned
from plotkit.recipe.schema.values import BOOLEAN


class _First(Kind):
    points: Annotated[int | None, values.integer(1, MAX_SPREAD_DOTS, usual=(1000, 200_000))] = None
    """How many dots to draw. Unless given, enough to half cover the darkest parts, up to
    100,000."""
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides. Unless given, the picture's own shape, or else all
    the room there is."""


class Stipple(Toned, Joining, _First):
    """Evenly spread dots, closer where a picture or a tone is darker."""

    shorthand = "image"
    starter = (
        ("tone", {"kind": "radial"}),
        ("shape", "circle"),
        ("points", 3000),
        ("mark", {"shape": "circle", "fill": True, "size": 1.4}),
    )

    stretch: Annotated[bool, BOOLEAN] = True
    """If there are too few dots for the picture, move some from its lighter parts to deepen the
    shadows."""
    mark: Mark = Field(default_factory=Mark)
    """What the pen draws at each dot."""

    def exclusions(self) -> Exclusions:
        yield from super().exclusions()
        yield from self.joining_exclusions(bool(self.mark.model_dump(exclude_defaults=True)))
