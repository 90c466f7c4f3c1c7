"""How dark a curve or a stipple should be: from an image, a built-in field or a game's density."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from plotkit.compose import separation
from plotkit.compose.context import Context
from plotkit.compose.frames import Frame
from plotkit.compose.match import note_match
from plotkit.compose.picture import Picture
from plotkit.drawing import Layer, Pen, lightness
from plotkit.errors import InputError, KeyPath, under
from plotkit.formats.image.pixels import inks
from plotkit.geometry import fields
from plotkit.geometry.chaos.density import shaded, tally
from plotkit.geometry.curve.subdivision import Tone
from plotkit.geometry.strokes import Numbers, Points
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.toned import Toned, ToneField

PROCESS_COLORS = {"cyan": "#00a6e0", "magenta": "#e5127d", "yellow": "#ffdf00", "black": "#1a1a1a"}
NO_USE_FOR_PENS = (
    "none of these pens brings the paper closer to the picture. "
    "Use other or finer pens, or give the paper's real colour."
)
_MOST_PIXELS, _MOST_COLOR_PIXELS, _SAMPLE_PIXELS = 30_000_000, 4_000_000, 20_000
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
        #: With `inks`, all that it chooses from.
        self.pens = self._pens()

    def over(self, frame: Frame, per_unit: float) -> list[Tone]:
        """Spread over the frame, with about so many pixels to each of its units."""
        spec = self._spec
        if spec.tone and not spec.tone.chaos:
            return [partial(self._field, spec.tone, frame)]
        if spec.tone and spec.tone.chaos:
            amounts = [self._density(spec.tone.chaos, *_size(frame, per_unit, _MOST_GAME_PIXELS))]
        else:
            amounts = inks(self._pixels(frame, per_unit, _MOST_PIXELS), spec.process, spec.invert)
        return [spread_over(frame, amount.clip(0, 1) ** spec.gamma) for amount in amounts]

    def chosen_pens(self, frame: Frame) -> tuple[Pen, ...]:
        """For a picture in the layer's own pens: those that will draw it."""
        if not self._spec.inks:
            return self.pens
        pixels = self._pixels(frame, math.inf, _SAMPLE_PIXELS)
        return separation.chosen_pens(self._spec, self.pens, pixels, self._context)

    def covers(
        self, frame: Frame, per_unit: float, pens: tuple[Pen, ...], most: list[float] | None = None
    ) -> list[Numbers]:
        """For each of those, a grid over the frame's picture of the share of paper to cover."""
        pixels = self._pixels(frame, per_unit, _MOST_COLOR_PIXELS)
        own = separation.inks_of(pens, self._context.page.color, most)
        return separation.covers(pixels, self._spec, own)

    def with_ink(self, layers: list[Layer]) -> list[Layer]:
        """Without those whose pens the picture has no use for."""
        inked = [layer for layer in layers if len(layer.strokes)]
        if not inked:
            raise InputError(NO_USE_FOR_PENS)
        if spare := ", ".join(layer.pen.name for layer in layers if not len(layer.strokes)):
            self._context.note(lambda: f"the picture needs none of: {spare}.")
        return inked

    def note_match(self, layers: list[Layer], frame: Frame) -> None:
        if self.picture:
            note_match(layers, self.picture, self._spec, frame, self._context)

    def _pixels(self, frame: Frame, per_unit: float, most: int) -> Numbers:
        assert self.picture is not None
        return self.picture.pixels(_size(frame, per_unit, most))

    def check_negative(self) -> None:
        ink = np.mean([lightness(pen.color) for pen in self.pens])
        if self._spec.image and not self._spec.invert and ink > lightness(self._context.page.color):
            self._context.warn(
                "its ink is lighter than the paper, so the image comes out as a negative. "
                "Add --invert, or `invert: true`."
            )

    def _pens(self) -> tuple[Pen, ...]:
        pens, separate = self._context.pens, self._spec.process
        if self._spec.uses_own_pens:
            pens = tuple(dict.fromkeys(pens))
            separation.check_pens(self._spec, pens)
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


def spread_over(frame: Frame, grid: Numbers) -> Tone:
    corner = np.array(frame.picture[:2])
    sides = frame.picture[2:] - corner
    return lambda points: fields.sampled(grid, (points - corner) / sides)


def _size(frame: Frame, per_unit: float, most: int) -> tuple[int, int]:
    """In pixels, of which there is a most: a cut-out may be a tiny part of its photograph."""
    sides = np.subtract(frame.picture[2:], frame.picture[:2])
    per_unit = min(per_unit, math.sqrt(most / sides.prod()))
    width, height = (max(1, round(side * per_unit)) for side in sides)
    return width, height
