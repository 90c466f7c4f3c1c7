"""A layer's picture, as shares of paper for its own pens to cover."""

import math

from plotkit.compose import separation
from plotkit.compose.context import Context
from plotkit.compose.frames import Frame
from plotkit.compose.picture import Picture
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.toned import Toned

NO_USE_FOR_PENS = (
    "none of these pens brings the paper closer to the picture. "
    "Use other or finer pens, or give the paper's real colour."
)
_MOST_PIXELS, _SAMPLE_PIXELS = 4_000_000, 20_000


class OwnPens:
    def __init__(self, spec: Toned, context: Context) -> None:
        self._spec, self._context = spec, context
        self.picture = Picture(spec, context)
        #: With `inks`, all that it chooses from.
        self.pens = tuple(dict.fromkeys(context.pens))
        separation.check_pens(spec, self.pens)

    def chosen(self, frame: Frame) -> tuple[Pen, ...]:
        """Those that will draw the picture."""
        if not self._spec.inks:
            return self.pens
        pixels = self.picture.pixels(frame.pixel_size(math.inf, _SAMPLE_PIXELS))
        return separation.chosen_pens(self._spec, self.pens, pixels, self._context)

    def covers(
        self, frame: Frame, per_unit: float, pens: tuple[Pen, ...], most: list[float] | None = None
    ) -> list[Numbers]:
        """For each of those, a grid over the frame's picture of the share of paper to cover."""
        pixels = self.picture.pixels(frame.pixel_size(per_unit, _MOST_PIXELS))
        own = separation.inks_of(pens, self._context.page.color, most)
        return separation.covers(pixels, self._spec, own)


def with_ink(layers: list[Layer], context: Context) -> list[Layer]:
    """Without those whose pens the picture has no use for."""
    inked = [layer for layer in layers if len(layer.strokes)]
    if not inked:
        raise InputError(NO_USE_FOR_PENS)
    if spare := ", ".join(layer.pen.name for layer in layers if not len(layer.strokes)):
        context.note(lambda: f"the picture needs none of: {spare}.")
    return inked
