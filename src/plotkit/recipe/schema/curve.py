"""The schema of a curve layer."""

from typing import Annotated, Self

from pydantic import model_validator

from plotkit.recipe.schema import values
from plotkit.recipe.schema.region import Region
from plotkit.recipe.schema.section import Kind, Section, conflict
from plotkit.recipe.schema.shapes import CURVE_SHAPES, SIDES
from plotkit.recipe.schema.values import BOOLEAN, PATH

DEFAULT_ITERATION = 7
MAX_ITERATIONS = 22
_ITERATION = values.integer(0, MAX_ITERATIONS, usual=(0, 17))


class ToneField(Section):
    """A built-in tone for the curve to follow."""

    shorthand = "kind"

    kind: Annotated[str, values.choice(["linear", "radial", "noise"])]
    """Follow a built-in tone: a gradient, one darkest in the middle, or seeded clouds."""
    angle: Annotated[float, values.number(-360, 360, usual=(0, 360))] = 90.0
    """For linear: the direction in which it darkens, in degrees clockwise from pointing right."""
    scale: Annotated[float, values.number(0.01, 10, usual=(0.05, 1))] = 0.3
    """For noise: the size of the clouds, as a share of the frame."""


class Curve(Kind):
    """The Sierpiński curve, as one closed stroke."""

    shorthand = "iterations"
    starter = (("iterations", 6),)

    iterations: Annotated[tuple[int, ...] | None, _ITERATION.listed(MAX_ITERATIONS + 1)] = None
    """Even ones are round bulbs, odd ones the classic curve; 7 unless given. A list or range
    such as 1..8 is a stack, a layer each. With an image or tone it is the most, used in the
    shadows. With those or a fill, it follows from the pen's width unless given."""
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides; a square unless given. A rectangle fills the box,
    and a picture has the image's proportions."""
    round: Annotated[float, values.number(0, 1)] = 0.0
    """How far to round the corners, from 0 (sharp) to 1 (no straight part left)."""
    triangles: Annotated[bool, BOOLEAN] = False
    """Also draw the subdivision's triangles, as one more layer with the next pen."""
    fill: Region | None = None
    """A region to fill in place of a shape, such as an SVG or an image's silhouette, with one
    closed stroke for each of its pieces."""
    image: Annotated[str | None, PATH] = None
    """A picture to follow: the curve is finer where it is darker."""
    tone: ToneField | None = None
    """A built-in tone to follow."""
    min_iterations: Annotated[int | None, _ITERATION] = None
    """The least iteration, used in the highlights; 8 below the most unless given."""
    gamma: Annotated[float, values.number(0.1, 10, usual=(0.3, 3))] = 1.0
    """Above 1 lightens the mid-tones; below 1 darkens them."""
    invert: Annotated[bool, BOOLEAN] = False
    """Ink the light parts, for white ink on black paper."""
    separate: Annotated[str | None, values.choice(["cmy", "cmyk"])] = None
    """Draw the image's colours, a layer for each ink: with the layer's list of pens, or else with
    pens named cyan, magenta, yellow and black, which are made if the recipe lacks them."""

    @property
    def follows_tone(self) -> bool:
        return self.image is not None or self.tone is not None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.iterations == ():
            raise conflict("the list is empty. Give at least one iteration.", "iterations")
        if self.iterations and len(set(self.iterations)) < len(self.iterations):
            raise conflict("an iteration is listed twice. Remove one.", "iterations")
        if self.fill and self.shape:
            raise conflict("shape and fill each set the outline. Keep one.", "shape")
        if self.image and self.tone:
            raise conflict("a curve follows an image or a tone, not both. Remove one.", "tone")
        if self.separate and not self.image:
            raise conflict("only an image has colours to separate. Add one.", "separate")
        if not self.follows_tone:
            self.refuse_any(["min_iterations", "gamma", "invert"], "needs an image or a tone")
        if self.iterations and (self.min_iterations or 0) > max(self.iterations):
            raise conflict("the least is more than `iterations`. Lower it.", "min_iterations")
        return self
