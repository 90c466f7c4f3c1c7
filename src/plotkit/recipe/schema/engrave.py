"""The schema of an engraved layer."""

from typing import Annotated

from plotkit.recipe.schema import values
from plotkit.recipe.schema.engraving import Engraving
from plotkit.recipe.schema.section import Exclusions
from plotkit.recipe.schema.shapes import CURVE_SHAPES, SIDES
from plotkit.recipe.schema.toned import Toned
from plotkit.recipe.schema.values import AUTO, BOOLEAN


class _First(Engraving):
    shape: Annotated[str | int | None, values.either(CURVE_SHAPES, SIDES, "shape")] = None
    """The outline: a name or a number of sides. Unless given, the picture's own shape, or else all
    the room there is."""


class Engrave(Toned, _First):
    """Strokes that follow a picture's own folds, closer where it is darker."""

    shorthand = "image"
    starter = (("tone", {"kind": "noise"}), ("shape", "circle"), ("density", 0.5))

    trace: Annotated[bool, BOOLEAN.or_auto()] = AUTO
    """Take the picture for a drawing or a signature: leave out its paper, and draw each of its
    lines once. `auto` does so if it is made of thin lines on paper."""

    @property
    def is_traced(self) -> bool:
        return self.trace is True

    def exclusions(self) -> Exclusions:
        yield from super().exclusions()
        if not self.image:
            yield from self.needless(["trace"], "needs an image")
