"""What can be set for another program's SVG. The keys are a recipe's, less those that draw."""

from collections.abc import Collection, Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from plotkit.recipe.schema import values
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.parsing import BareSize
from plotkit.recipe.schema.section import Section, conflict
from plotkit.recipe.schema.settings import (
    BUDGET,
    SEED,
    Optimize,
    Page,
    PenSpec,
    Plotter,
    check_room_for_marks,
)
from plotkit.recipe.schema.values import BOOLEAN


class Paper(Page):
    """Only what is given replaces the file's own. The margin says where registration marks go."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        # Nothing is fitted inside the margins, so they need leave no room.
        if (
            isinstance(self.size, BareSize)
            and self.size.may_be_inches
            and max(self.dimensions) < 20
        ):
            raise conflict(self.size.too_small, "size")
        return self


class EveryLayer(Section):
    flip: Annotated[bool, BOOLEAN] = True
    """Allow a stroke to be drawn from either end, which is quicker. Turn it off for brushes and
    broad nibs."""


class SvgSettings(Section):
    page: Paper = Field(default_factory=Paper)
    dpi: Annotated[float | None, values.number(1, 10_000)] = None
    """How many of the file's pixels make an inch, if it gives no size in real units."""
    seed: Annotated[int | str, SEED] = 0
    """With --seam random: a number that decides where the loops start."""
    plotter: Plotter = Field(default_factory=Plotter)
    budget: Annotated[str | None, BUDGET] = None
    """An existing drawing cannot be thinned, so a longer plot is refused."""
    pens: dict[str, PenSpec] = Field(default_factory=dict)
    """One pen, whose given values replace those of all the file's pens."""
    layers: tuple[EveryLayer, ...] = ()
    optimize: Optimize = Field(default_factory=Optimize)
    output: Output = Field(default_factory=Output)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.pens) > 1:
            raise conflict(
                "an SVG's pens can only be changed all together. Give one pen, whose settings go "
                "to them all.",
                "pens",
            )
        if self.output.name:
            raise conflict(
                "this does not apply to an SVG. Name the file with -o.", "output", "name"
            )
        check_room_for_marks(self.page, self.output)
        return self

    @property
    def flip(self) -> bool:
        return all(layer.flip for layer in self.layers)

    def idle(self, formats: Collection[str]) -> Iterator[str]:
        """A warning for each given setting that can do nothing when these formats are written."""
        given, output = self.model_fields_set, self.output
        if "seed" in given and self.optimize.seam != "random":
            yield "the seed has no effect without --seam random."
        if self.optimize.fuse_distance and not self.optimize.fuse:
            yield "--fuse-distance has no effect with --no-fuse."
        if "margin" in self.page.model_fields_set and not output.registration:
            yield "the margin has no effect without --registration: the drawing keeps its place."
        if output.pause and not {"svg", "gcode"} & set(formats):
            yield "--pause has no effect on HPGL or PNG."
        for format in ("png", "hpgl", "gcode"):
            times_it = format == "gcode" and self.plotter.model == "grbl"
            if format in output.model_fields_set and format not in formats and not times_it:
                keys = ", ".join(sorted(getattr(output, format).model_fields_set))
                yield f"no .{format} file is written, so these settings have no effect: {keys}."
        if "formats" in output.model_fields_set and set(output.formats) != set(formats):
            yield "`output.formats` has no effect when -o names a file. Name a folder."
