"""An image in one ink, or in process colours."""

from collections.abc import Sequence
from dataclasses import replace

from plotkit.context import Context
from plotkit.drawing import Pen
from plotkit.errors import InputError, say
from plotkit.formats.image.pixels import inks
from plotkit.recipe.schema.toned import Toned
from plotkit.regions.frames import Frame
from plotkit.tones.picture import Picture, open_picture
from plotkit.tones.tone import Cover, Tone

PROCESS_COLORS = {"cyan": "#00a6e0", "magenta": "#e5127d", "yellow": "#ffdf00", "black": "#1a1a1a"}
_MOST_PIXELS = 30_000_000


class ImageTone(Tone):
    picture: Picture

    def __init__(self, spec: Toned, context: Context) -> None:
        super().__init__(spec, context)
        self.picture = open_picture(spec, context.read, context.page.color)
        self._names = list(PROCESS_COLORS)[: len(spec.process)] if spec.process else [""]
        pens = self._process_pens() if spec.process else context.pens
        self.pens = pens[: len(self._names)]

    def inks(self, frame: Frame) -> dict[str, Pen]:
        return dict(zip(self._names, self.pens, strict=True))

    def covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        pixels = self.picture.pixels(frame.pixel_size(per_unit, _MOST_PIXELS))
        amounts = inks(pixels, self.spec.process, self.picture.inks_light_parts)
        return [Cover.of(amount.clip(0, 1) ** self.spec.gamma, frame) for amount in amounts]

    def _process_pens(self) -> tuple[Pen, ...]:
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
