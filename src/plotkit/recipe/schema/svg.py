"""The schema of a layer that places an existing drawing."""

from typing import Annotated

from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Kind
from plotkit.recipe.schema.values import AUTO, PATH


class Svg(Kind):
    """An existing drawing. A list of pens cycles over its layers."""

    shorthand = "file"
    is_line_art = True

    file: Annotated[str, PATH]
    """The SVG file."""
    fit: Annotated[str, values.choice(["page", "ink", "none"])] = "page"
    """What is scaled to fit the box: the file's whole page, which keeps several files lined up, or
    just its ink. With none it keeps its size and position, which `place` can still move and
    turn."""
    pens: Annotated[str, values.choice([AUTO, "layer", "own"]).or_auto()] = AUTO
    """Draw it with the `layer`'s pens, or keep its `own` colours and widths. `auto` keeps its own,
    unless the layer names a pen."""

    @property
    def uses_own_pens(self) -> bool:
        return self.pens == "own"
