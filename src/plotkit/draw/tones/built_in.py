"""Tones that need no image: gradients, clouds, and a chaos game's density."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from plotkit.draw.chaos.systems import plan_system
from plotkit.draw.context import Context
from plotkit.draw.regions.frames import Frame, frame_of
from plotkit.draw.tones import fields
from plotkit.draw.tones.tone import Cover, Tone
from plotkit.drawing import Pen
from plotkit.errors import InputError, KeyPath, under
from plotkit.geometry.areas import sound
from plotkit.geometry.polygons import scaling, seen_through
from plotkit.geometry.strokes import Numbers, Points
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.toned import Toned

# A line cannot show a thin, dark thread as dots do, so this much of a game's ink is full black.
_FULL_BLACK = 0.5
_JUMPS, _MOST_PIXELS = 4_000_000, 1_000_000


class FieldTone(Tone):
    def covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        return [Cover(partial(self._darkness, frame))]

    def _darkness(self, frame: Frame, points: Points) -> Numbers:
        field = self.spec.tone
        assert field is not None
        if frame.region is not None:  # A field spans the points that it is given.
            points = points.clip(frame.picture[:2], frame.picture[2:])
        if field.kind == "linear":
            darkness = fields.linear(points, field.angle)
        elif field.kind == "radial":
            darkness = fields.radial(points)
        else:
            darkness = fields.noise(points, field.scale, self.context.stream())
        return (1 - darkness if self.spec.invert else darkness) ** self.spec.gamma


class GameTone(Tone):
    """The game as large as fits, in the middle. `key` leads from the layer to the spec."""

    def __init__(self, spec: Toned, game: Chaos, context: Context, key: KeyPath) -> None:
        super().__init__(spec, context)
        with under("tone", "chaos"):
            self._system = plan_system(game, context, (*key, "tone", "chaos"))
        self._compression = game.compression

    def trace_frame(self) -> Frame:
        """Give the game's own outline, placed as its dots would be."""
        from plotkit.draw.chaos.tone import trace_body  # It brings SciPy's images.

        frame = frame_of(self._system().frame, self.context)
        width = max(pen.width for pen in self.context.pens)
        darkness, _ = self._shade(frame, frame.place.scale / width)
        corners = np.reshape(frame.picture, (2, 2))
        pixel = np.ptp(corners, axis=0) / darkness.shape[::-1]
        area = shapely.transform(
            trace_body(darkness), lambda xy: frame.place.points(corners[0] + xy * pixel)
        )
        if area.is_empty:
            raise InputError("this game is too small or faint to outline. Use a larger box.")
        return replace(frame, region=sound(area))

    def covers(
        self, frame: Frame, per_unit: float, pens: Sequence[Pen], most: Sequence[float] = ()
    ) -> list[Cover]:
        darkness, copies = self._shade(frame, per_unit)
        darkness = 1 - darkness if self.spec.invert else darkness
        return [replace(Cover.of(darkness.clip(0, 1) ** self.spec.gamma, frame), copies=copies)]

    def _shade(self, frame: Frame, per_unit: float) -> tuple[Numbers, Numbers]:
        """Give the darkness over the frame's picture, and its symmetry."""
        system, size = self._system(), frame.pixel_size(per_unit, _MOST_PIXELS)
        low, high = np.reshape(system.frame, (2, 2))
        middle, half = (low + high) / 2, ((high - low) / size).max() * np.array(size) / 2
        left, top, right, bottom = np.concatenate([middle - half, middle + half])
        counts, _ = system.tally(
            self.context.stream(), _JUMPS, (left, top, right, bottom), size[::-1]
        )
        darkness = system.shaded(counts, self._compression, _FULL_BLACK)
        corners = np.reshape(frame.picture, (2, 2))
        change = scaling(np.ptp(corners[:, 0]) / (right - left), middle, corners.mean(axis=0))
        return darkness, seen_through(system.copies, change)
