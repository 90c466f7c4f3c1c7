"""The schema of a layer that places an existing drawing."""

from typing import Annotated

from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Kind
from plotkit.recipe.schema.values import PATH


class Svg(Kind):
    """An existing drawing, in this recipe's pens. A list of pens cycles over its layers."""

    shorthand = "file"

    file: Annotated[str, PATH]
    """The SVG file."""
    fit: Annotated[str, values.choice(["page", "ink"])] = "page"
    """What is fitted in the box: the file's page, which keeps files in register, or its ink."""
