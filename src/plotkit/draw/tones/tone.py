"""What every tone offers to every mark."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from plotkit.draw.context import Context
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones import fields
from plotkit.draw.tones.picture import Picture
from plotkit.drawing import Pen
from plotkit.geometry.polygons import ONE_COPY
from plotkit.geometry.strokes import Numbers, Points
from plotkit.recipe.schema.toned import Toned


@dataclass(frozen=True)
class Cover:
    """How much of one ink is wanted, from 0 to 1."""

    #: At points of the frame.
    at: Callable[[Points], Numbers]
    #: Its pixels over the frame's picture, if it is made of them.
    grid: Numbers | None = None
    #: Its symmetry, in the frame's coordinates.
    copies: Numbers = field(default_factory=ONE_COPY.copy)

    @staticmethod
    def of(grid: Numbers, frame: Frame) -> "Cover":
        corner = np.array(frame.picture[:2])
        sides = frame.picture[2:] - corner
        return Cover(lambda points: fields.sampled(grid, (points - corner) / sides), grid)


class Tone:
    """As it stands: full ink everywhere, in the layer's first pen."""

    picture: Picture | None = None
    #: Whether covers are true shares of the paper, as a mix of colours needs. If not, 1 is only the
    #: darkest, and a mark spreads the covers over the range that it can draw.
    is_mixed = False
    #: For a flat region: how much of a mark's usual ink it wants.
    strength = 1.0

    def __init__(self, spec: Toned, context: Context) -> None:
        self.spec, self.context = spec, context
        #: All that it may use.
        self.pens = context.pens[:1]

    def inks(self, frame: Frame) -> dict[str, Pen]:
        """The pens that will draw it, each under the word that its layer's name gets."""
        return {"": self.pens[0]}

    def covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        """For each of those, with about so many pixels to a unit of the frame.

        `most` is the share of the paper that the mark can cover in each pen.
        """
        return [Cover(lambda points: np.ones(len(points)))]
