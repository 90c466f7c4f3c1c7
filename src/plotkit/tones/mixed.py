"""An image's colours, mixed from the layer's own pens."""

import math
from collections.abc import Sequence

import numpy as np

from plotkit.context import Context
from plotkit.drawing import Pen, is_dark
from plotkit.errors import Fix, InputError, say
from plotkit.geometry.color.lab import channels
from plotkit.geometry.color.mixing import Inks
from plotkit.geometry.color.separation import best_inks, separate
from plotkit.recipe.schema.toned import MAX_INKS, Toned
from plotkit.regions.frames import Frame
from plotkit.tones.picture import Picture, open_picture
from plotkit.tones.tone import Cover, Tone

# About the most that a line or dots cover before more ink only soaks the paper.
_FULLEST = 0.9
_MOST_TO_CHOOSE_FROM = 64
_MOST_PIXELS, _SAMPLE_PIXELS = 4_000_000, 20_000


class MixedTone(Tone):
    picture: Picture
    is_mixed = True

    def __init__(self, spec: Toned, context: Context) -> None:
        super().__init__(spec, context)
        self.picture = open_picture(spec, context.read, context.page.color)
        self.pens = tuple(dict.fromkeys(context.pens))
        _check_count(len(self.pens), spec.inks)

    def inks(self, frame: Frame) -> dict[str, Pen]:
        pens = self._best(frame, self.spec.inks) if self.spec.inks else self.pens
        return {pen.name if len(self.pens) > 1 else "": pen for pen in pens}

    def covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        pixels = self.picture.pixels(frame.pixel_size(per_unit, _MOST_PIXELS))
        inks = inks_of(pens, self.context.page.color, most)
        # What is transparent gets no ink.
        shares = separate(self.picture.adjusted(pixels[..., :3]), inks) * pixels[..., 3:]
        return [Cover.of(share, frame) for share in np.moveaxis(shares, -1, 0)]

    def _best(self, frame: Frame, count: int) -> Sequence[Pen]:
        pixels = self.picture.pixels(frame.pixel_size(math.inf, _SAMPLE_PIXELS))
        seen = self.picture.adjusted(pixels[pixels[..., 3] > 0.5, :3])
        if not len(seen):
            return self.pens[:count]
        places = best_inks(seen, inks_of(self.pens, self.context.page.color), count)
        best = [self.pens[place] for place in places]
        names = ", ".join(pen.name for pen in best)
        self.context.note(
            lambda: f"drawn with the best {count} of its {len(self.pens)} pens: {names}."
        )
        return best


def inks_of(pens: Sequence[Pen], paper: str, most: Sequence[float] = ()) -> Inks:
    colors = np.array([channels(pen.color) for pen in pens])
    return Inks(colors, channels(paper), is_dark(paper), np.array(most or [_FULLEST] * len(pens)))


def _check_count(pens: int, wanted: int | None) -> None:
    if wanted is None and pens > MAX_INKS:
        raise InputError(
            say(
                "a picture takes up to {} pens, not {}. List fewer, or let plotkit choose with {}.",
                MAX_INKS,
                pens,
                Fix("inks", 4, "--inks 4, or `inks: 4`"),
            ),
            ("separate",),
        )
    if wanted and wanted > pens:
        raise InputError(
            say("{inks} is more than the number of pens listed ({}). Lower it.", pens), ("inks",)
        )
    if pens > _MOST_TO_CHOOSE_FROM:
        raise InputError(
            f"the limit is {_MOST_TO_CHOOSE_FROM} pens to choose from. List fewer.", ("inks",)
        )
