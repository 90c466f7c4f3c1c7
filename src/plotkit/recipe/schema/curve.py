"""The schema of a curve layer."""

from typing import Annotated, Self

from pydantic import model_validator

from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Exclusions, Kind, conflict
from plotkit.recipe.schema.shapes import CURVE_SHAPES, SIDES
from plotkit.recipe.schema.toned import Toned
from plotkit.recipe.schema.values import BOOLEAN

DEFAULT_ITERATION = 7
MAX_ITERATIONS = 22
_ITERATION = values.integer(0, MAX_ITERATIONS, usual=(0, 17))


class _First(Kind):
    iterations: Annotated[tuple[int, ...] | None, _ITERATION.listed(MAX_ITERATIONS + 1)] = None
    """Even ones are round bulbs, odd ones the classic curve; 7 unless given. A list or range
    such as 1..8 is a stack, a layer each. With an image or tone it is the most, used in the
    shadows. With those or a fill, it follows from the pen's width unless given."""
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides; a square unless given. A rectangle fills the box,
    and a picture has the image's proportions."""
    round: Annotated[float, values.number(0, 1)] = 0.0
    """How far to round the corners, from 0 (sharp) to 1 (no straight part left)."""
    detail: Annotated[float, values.number(0, 3, usual=(0, 2))] = 0.0
    """Bend the line so that it lies along a picture's eyes, lips and edges, and leave a white
    background bare. 1 suits most photographs, and more makes faint features bolder."""
    triangles: Annotated[bool, BOOLEAN] = False
    """Also draw the subdivision's triangles, as one more layer with the next pen."""


class Curve(Toned, _First):
    """The Sierpiński curve, as one closed stroke."""

    shorthand = "iterations"
    starter = (("iterations", 6),)

    min_iterations: Annotated[int | None, _ITERATION] = None
    """The least iteration, used in the highlights; 8 below the most unless given."""
    darkness: Annotated[float, values.number(0.01, 1, usual=(0.2, 1))] = 1.0
    """Below 1, lightens all of an image or a tone evenly, which saves ink and time."""

    @property
    def outline(self) -> str | int | None:
        return super().outline if self.uses_own_pens else self.shape

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.iterations == ():
            raise conflict("the list is empty. Give at least one iteration.", "iterations")
        if self.iterations and len(set(self.iterations)) < len(self.iterations):
            raise conflict("an iteration is listed twice. Remove one.", "iterations")
        return self

    def exclusions(self) -> Exclusions:
        yield from super().exclusions()
        if self.uses_own_pens:
            yield from self.needless(["triangles"], "does not go with a picture in its own pens")
            if len(self.iterations or ()) > 1:
                yield ("iterations",), "a picture in its own pens is no stack. Give one."
        if self.detail:
            yield from self.needless(["triangles"], "would not match a line that `detail` bends")
        if not self.follows_tone:
            yield from self.needless(
                ["min_iterations", "darkness", "detail"], "needs an image or a tone"
            )
        if self.iterations and (self.min_iterations or 0) > max(self.iterations):
            yield ("min_iterations",), "the least is more than `iterations`. Lower it."
