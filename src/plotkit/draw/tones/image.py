"""An image as a tone: in one ink, in process colours, or mixed from the layer's pens."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plotkit.draw.context import Context
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.mixing import Inks, choose_best_inks, separate_colors
from plotkit.draw.tones.picture import Picture, open_picture
from plotkit.draw.tones.tone import Cover, Tone
from plotkit.drawing import Pen, is_dark
from plotkit.errors import Fix, InputError, say
from plotkit.formats.image.pixels import separate_inks
from plotkit.geometry.color import parse_hex
from plotkit.recipe.schema.marks import MAX_INKS, Toned

PROCESS_COLORS = {"cyan": "#00a6e0", "magenta": "#e5127d", "yellow": "#ffdf00", "black": "#1a1a1a"}
# The most pixels that are read for one ink or for process colours.
_MOST_PIXELS = 30_000_000

# A line or dots cover about this share of the paper before more ink only soaks it.
_FULLEST = 0.9
_MOST_TO_CHOOSE_FROM = 64
# The most pixels that are mixed, and how many are looked at to choose the pens.
_MOST_PIXELS_MIXED, _SAMPLE_PIXELS = 4_000_000, 20_000


class ImageTone(Tone):
    """An image in one ink, or in process colours."""

    picture: Picture

    def __init__(self, spec: Toned, context: Context) -> None:
        super().__init__(spec, context)
        self.picture = open_picture(spec, context.read, context.page.color)
        self._names = list(PROCESS_COLORS)[: len(spec.process)] if spec.process else [""]
        pens = self._choose_process_pens() if spec.process else context.pens
        self.pens = pens[: len(self._names)]

    def choose_inks(self, frame: Frame) -> dict[str, Pen]:
        return dict(zip(self._names, self.pens, strict=True))

    def _make_covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        pixels = self.picture.read_pixels(frame.count_pixels(per_unit, _MOST_PIXELS))
        amounts = separate_inks(pixels, self.spec.process, self.picture.inks_light_parts)
        return [Cover.of(amount.clip(0, 1) ** self.spec.gamma, frame) for amount in amounts]

    def _choose_process_pens(self) -> tuple[Pen, ...]:
        """Take the layer's pens as the process inks, or make those inks from its one pen."""
        pens = self.context.pens
        if len(pens) == len(self._names):
            return pens
        if len(pens) > 1:
            raise InputError(
                say(
                    "{} takes {} pens, in that order, and the layer has {}. Name a pen for "
                    "each ink, or just one pen to set the width of all. To mix pens of other "
                    "colours, use {separate: pens}.",
                    self.spec.process,
                    len(self._names),
                    len(pens),
                ),
                ("separate",),
            )
        process = (replace(pens[0], name=ink, color=PROCESS_COLORS[ink]) for ink in self._names)
        return tuple(self.context.palette.setdefault(pen.name, pen) for pen in process)


class MixedTone(Tone):
    """An image's colours, mixed from the layer's own pens."""

    picture: Picture
    is_mixed = True

    def __init__(self, spec: Toned, context: Context) -> None:
        super().__init__(spec, context)
        self.picture = open_picture(spec, context.read, context.page.color)
        self.pens = tuple(dict.fromkeys(context.pens))
        _check_pen_count(len(self.pens), spec.inks)

    def choose_inks(self, frame: Frame) -> dict[str, Pen]:
        pens = self._choose_best_pens(frame, self.spec.inks) if self.spec.inks else self.pens
        return {pen.name if len(self.pens) > 1 else "": pen for pen in pens}

    def _make_covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        pixels = self.picture.read_pixels(frame.count_pixels(per_unit, _MOST_PIXELS_MIXED))
        inks = describe_inks(pens, self.context.page.color, most)
        # What is transparent gets no ink.
        shares = (
            separate_colors(self.picture.adjust_colors(pixels[..., :3]), inks) * pixels[..., 3:]
        )
        return [Cover.of(share, frame) for share in np.moveaxis(shares, -1, 0)]

    def _choose_best_pens(self, frame: Frame, count: int) -> Sequence[Pen]:
        pixels = self.picture.read_pixels(frame.count_pixels(math.inf, _SAMPLE_PIXELS))
        seen = self.picture.adjust_colors(pixels[pixels[..., 3] > 0.5, :3])
        if not len(seen):
            return self.pens[:count]
        places = choose_best_inks(seen, describe_inks(self.pens, self.context.page.color), count)
        best = [self.pens[place] for place in places]
        names = ", ".join(pen.name for pen in best)
        self.context.note(
            lambda: f"drawn with the best {count} of its {len(self.pens)} pens: {names}."
        )
        return best


def describe_inks(pens: Sequence[Pen], paper: str, most: Sequence[float] = ()) -> Inks:
    """Describe pens on this paper for mixing. `most` is the share that each can cover."""
    colors = np.array([parse_hex(pen.color) for pen in pens])
    return Inks(colors, parse_hex(paper), is_dark(paper), np.array(most or [_FULLEST] * len(pens)))


def _check_pen_count(pens: int, wanted: int | None) -> None:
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
