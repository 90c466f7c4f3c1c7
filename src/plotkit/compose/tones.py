"""How dark a curve or a stipple should be: from an image, a built-in field or a game's density."""

from dataclasses import replace
from functools import partial

import numpy as np

from plotkit.compose.context import Context
from plotkit.compose.frames import Frame
from plotkit.compose.picture import Picture
from plotkit.drawing import Pen, lightness
from plotkit.errors import InputError, KeyPath, under
from plotkit.formats.image.pixels import inks
from plotkit.geometry import fields
from plotkit.geometry.chaos.density import shaded, tally
from plotkit.geometry.curve.subdivision import Darkness
from plotkit.geometry.strokes import Numbers, Points
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.toned import Toned, ToneField

PROCESS_COLORS = {"cyan": "#00a6e0", "magenta": "#e5127d", "yellow": "#ffdf00", "black": "#1a1a1a"}
_MOST_PIXELS = 30_000_000
# A line cannot show a thin, dark thread as dots do, so this much of a game's ink is full black.
_FULL_BLACK = 0.5
_JUMPS, _MOST_GAME_PIXELS = 4_000_000, 1_000_000


class Tones:
    """A layer's tone for each of its inks. `key` leads from the layer to the spec."""

    def __init__(self, spec: Toned, context: Context, key: KeyPath) -> None:
        self._spec, self._context = spec, context
        self.picture = Picture(spec, context) if spec.image else None
        if spec.tone and spec.tone.chaos:
            from plotkit.compose.systems import plan_system

            with under("tone", "chaos"):
                self._system = plan_system(spec.tone.chaos, context, (*key, "tone", "chaos"))
        #: The names of the process colours, or one empty name.
        self.inks = list(PROCESS_COLORS)[: len(spec.process)] if spec.process else [""]
        self.pens = self._pens()

    def over(self, frame: Frame, per_unit: float) -> list[Darkness]:
        """Spread over the frame, with about so many pixels to each of its units."""
        spec = self._spec
        if spec.tone and not spec.tone.chaos:
            return [partial(self._field, spec.tone, frame)]
        if spec.tone and spec.tone.chaos:
            size = frame.pixel_size(per_unit, _MOST_GAME_PIXELS)
            amounts = [self._density(spec.tone.chaos, *size)]
        else:
            assert self.picture is not None
            pixels = self.picture.pixels(frame.pixel_size(per_unit, _MOST_PIXELS))
            amounts = inks(pixels, spec.process, spec.invert)
        return [spread_over(frame, amount.clip(0, 1) ** spec.gamma) for amount in amounts]

    def check_negative(self) -> None:
        ink = np.mean([lightness(pen.color) for pen in self.pens])
        if self._spec.image and not self._spec.invert and ink > lightness(self._context.page.color):
            self._context.warn(
                "its ink is lighter than the paper, so the image comes out as a negative. "
                "Add --invert, or `invert: true`."
            )

    def _pens(self) -> tuple[Pen, ...]:
        pens, separate = self._context.pens, self._spec.process
        if not separate or len(pens) == len(self.inks):
            return pens
        if len(pens) > 1:
            raise InputError(
                f"{separate} takes {len(self.inks)} pens, in that order, and the layer "
                f"has {len(pens)}. Name them all, or one whose width the process colours take. "
                "For pens of other colours, use `pens`.",
                ("separate",),
            )
        process = (replace(pens[0], name=ink, color=PROCESS_COLORS[ink]) for ink in self.inks)
        return tuple(self._context.palette.setdefault(pen.name, pen) for pen in process)

    def _field(self, field: ToneField, frame: Frame, points: Points) -> Numbers:
        if frame.region is not None:  # A field spans the points that it is given.
            points = points.clip(frame.picture[:2], frame.picture[2:])
        if field.kind == "linear":
            darkness = fields.linear(points, field.angle)
        elif field.kind == "radial":
            darkness = fields.radial(points)
        else:
            darkness = fields.noise(points, field.scale, self._context.stream())
        return (1 - darkness if self._spec.invert else darkness) ** self._spec.gamma

    def _density(self, spec: Chaos, width: int, height: int) -> Numbers:
        """The game as large as fits, in the middle."""
        system = self._system()
        low, high = np.reshape(system.frame, (2, 2))
        half = ((high - low) / (width, height)).max() * np.array([width, height]) / 2
        left, top, right, bottom = np.concatenate(
            [(low + high) / 2 - half, (low + high) / 2 + half]
        )
        blocks = system.play(self._context.stream(), _JUMPS, _JUMPS // 2)
        counts, _ = tally(blocks, (left, top, right, bottom), (height, width))
        compression = system.compression if spec.compression is None else spec.compression
        darkness = shaded(counts, compression, _FULL_BLACK)
        return 1 - darkness if self._spec.invert else darkness


def spread_over(frame: Frame, grid: Numbers) -> Darkness:
    corner = np.array(frame.picture[:2])
    sides = frame.picture[2:] - corner
    return lambda points: fields.sampled(grid, (points - corner) / sides)
