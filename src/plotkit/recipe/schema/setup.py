"""The keys of a saved machine. Its `plotter` and `gcode` are those that a recipe has."""

from typing import Annotated

from pydantic import Field

from plotkit.errors import say
from plotkit.recipe.schema import values
from plotkit.recipe.schema.output import Gcode
from plotkit.recipe.schema.section import Exclusions, Section
from plotkit.recipe.schema.settings import Plotter
from plotkit.recipe.schema.values import BOOLEAN, NAME
from plotkit.recipe.schema.versions import VERSION

_HEIGHT = values.integer(0, 100)


class Setup(Section):
    """One of the user's machines."""

    version: Annotated[int, values.integer(1, VERSION)] = VERSION
    """The version of the format."""
    plotter: Plotter = Field(default_factory=Plotter)
    """Its model, bed and speeds."""
    gcode: Gcode = Field(default_factory=Gcode)
    """For a G-code machine: how it lifts the pen, where the paper lies, and your own code."""
    port: Annotated[str | None, NAME] = None
    """The port that it is plugged into, such as COM3 or /dev/ttyUSB0, or an AxiDraw's nickname.
    Unless given, plotkit finds it."""
    baud: Annotated[int, values.integer(300, 4_000_000)] = 115_200
    """For GRBL: the speed of its port."""
    pen_up: Annotated[int | None, _HEIGHT] = None
    """For an AxiDraw or a NextDraw: the height of the lifted pen, from 0 to 100."""
    pen_down: Annotated[int | None, _HEIGHT] = None
    """For an AxiDraw or a NextDraw: the height for drawing, from 0 to 100."""
    quick_lift: Annotated[bool | None, BOOLEAN] = None
    """For an AxiDraw: lift the pen only a little, and fast, which suits dots on flat paper. Unless
    given, `plotkit plot` offers it for a sheet of dots."""

    def find_exclusions(self) -> Exclusions:
        model = self.plotter.model
        if self.plotter.machine:
            yield ("plotter",), "a machine cannot be based on another. Give its model."
        elif model is None:
            yield ("plotter",), "say which model it is, such as axidraw-v3, nextdraw-8511 or grbl."
        elif not model.startswith("axidraw"):
            yield from self.exclude_keys(["quick_lift"], "is only for an AxiDraw")
            if not model.startswith("nextdraw"):
                yield from self.exclude_keys(
                    ["pen_up", "pen_down"], "is only for an AxiDraw or a NextDraw"
                )
        if self.pen_up is not None and self.pen_up == self.pen_down:
            yield ("pen_up",), say("this is the same as {pen_down}, so the pen would never lift.")
