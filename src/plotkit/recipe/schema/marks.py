"""The keys of the three marks: the curve, dots and engraved strokes.

Keys are listed to the user in the order that pydantic collects them, from the last base class to
the class itself. The private base classes put the keys that matter most before those of `Toned`.
"""

from typing import Annotated, Self

from pydantic import Field, model_validator

from plotkit.errors import say
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.recipe.schema import values
from plotkit.recipe.schema.dots_and_strokes import Engraving, Joining, Mark
from plotkit.recipe.schema.region import CURVE_SHAPES, SIDES
from plotkit.recipe.schema.section import Exclusions, Kind, make_conflict
from plotkit.recipe.schema.toned import Toned
from plotkit.recipe.schema.values import AUTO, BOOLEAN

DEFAULT_ITERATION = 7
MAX_ITERATIONS = 22
_ITERATION = values.integer(0, MAX_ITERATIONS, usual=(0, 17))


class _CurveShape(Kind):
    iterations: Annotated[tuple[int, ...] | None, _ITERATION.listed(MAX_ITERATIONS + 1)] = None
    """How fine the curve is: each iteration folds the line more tightly. Even numbers give round
    bulbs, and odd ones the classic pattern. A list or a range, such as 1..8, draws several on top
    of each other. For a photo, the finest iteration to use. Unless given, 7; for a photo, shading
    or fill, as fine as suits the pen."""
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides; unless given, the picture's own shape, or else a
    square. A rectangle fills the box."""
    round: Annotated[float, values.number(0, 1)] = 0.0
    """How far to round the corners, from 0 (sharp) to 1 (no straight part left)."""
    detail: Annotated[float, values.number(0, 3, usual=(0, 2))] = 0.0
    """Bend the line so that it lies along a picture's eyes, lips and edges, and leave a white
    background bare. 1 suits most photographs, and more makes faint features bolder."""
    triangles: Annotated[bool, BOOLEAN] = False
    """Also draw the triangles that the curve is built on, as one more layer with the next pen."""


class Curve(Toned, _CurveShape):
    """The Sierpiński curve, as one closed stroke."""

    shorthand = "iterations"
    starter = (("iterations", 6),)

    min_iterations: Annotated[int | None, _ITERATION] = None
    """For a photo or shading, the coarsest iteration to use, in the lightest parts. Unless given, 8
    below the finest."""
    darkness: Annotated[float, values.number(0.01, 1, usual=(0.2, 1))] = 1.0
    """Below 1, lightens the whole photo or shading evenly, which saves ink and time."""

    @property
    def outline(self) -> str | int | None:
        return self.shape or ("picture" if self.image else "square")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.iterations == ():
            raise make_conflict("the list is empty. Give at least one iteration.", "iterations")
        if self.iterations and len(set(self.iterations)) < len(self.iterations):
            raise make_conflict("an iteration is listed twice. Remove one.", "iterations")
        return self

    def find_exclusions(self) -> Exclusions:
        yield from super().find_exclusions()
        if self.uses_own_pens:
            yield from self.exclude_keys(
                ["triangles"], "cannot be drawn when a picture's colours are mixed from your pens"
            )
            if len(self.iterations or ()) > 1:
                yield (
                    ("iterations",),
                    (
                        "a picture mixed from your pens takes one iteration, not several. Give "
                        "one number."
                    ),
                )
        if self.detail:
            yield from self.exclude_keys(
                ["triangles"], say("would not match a line that {detail} bends")
            )
        if not self.follows_tone:
            yield from self.exclude_keys(
                ["min_iterations", "darkness", "detail"], "needs an image or a tone"
            )
        if self.iterations and (self.min_iterations or 0) > max(self.iterations):
            yield ("min_iterations",), say("{min_iterations} is more than {iterations}. Lower it.")


class _DotCount(Kind):
    points: Annotated[int | None, values.integer(1, MAX_SPREAD_DOTS, usual=(1000, 200_000))] = None
    """How many dots to draw. Unless given, enough to half cover the darkest parts, up to
    100,000."""


class _Outline(Kind):
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides. Unless given, the picture's own shape, or else all
    the room there is."""


class Stipple(Toned, Joining, _Outline, _DotCount):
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

    def find_exclusions(self) -> Exclusions:
        yield from super().find_exclusions()
        yield from self.find_joining_exclusions(self.mark)


class Engrave(Toned, _Outline, Engraving):
    """Strokes that follow a picture's own folds, closer where it is darker."""

    shorthand = "image"
    starter = (("tone", {"kind": "noise"}), ("shape", "circle"), ("density", 0.5))

    trace: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """Take the picture for a drawing or a signature: leave out its paper, and draw each of its
    lines once. `auto` does so if it is made of thin lines on paper."""

    @property
    def is_traced(self) -> bool:
        return self.trace is True

    def find_exclusions(self) -> Exclusions:
        yield from super().find_exclusions()
        if not self.image:
            yield from self.exclude_keys(["trace"], "needs an image")
