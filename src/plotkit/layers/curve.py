"""Curve layers."""

from dataclasses import replace

import numpy as np

from plotkit.compose.context import Context, Plan
from plotkit.compose.tones import field_tone, image_tones
from plotkit.drawing import Layer, Pen, lightness
from plotkit.errors import InputError, under
from plotkit.formats.image.pixels import image_size
from plotkit.geometry.curve import outlines
from plotkit.geometry.curve.rounding import corner_steps, round_corners
from plotkit.geometry.curve.subdivision import Subdivision, by_tone, evenly
from plotkit.geometry.curve.triangles import strand_gaps
from plotkit.geometry.strokes import Strokes, close
from plotkit.recipe.schema.curve import DEFAULT_ITERATION, MAX_ITERATIONS, Curve
from plotkit.recipe.schema.shapes import POLYGONS

PROCESS_COLORS = {"cyan": "#00a6e0", "magenta": "#e5127d", "yellow": "#ffdf00", "black": "#1a1a1a"}
# In pen widths. The darkest tone is then 70 to 90% ink; any finer only soaks the paper.
_TIGHTEST_GAP = 0.55
# The lightest tone gets a sixteenth of the darkest's ink.
_TONE_LEVELS = 8


def plan(spec: Curve, context: Context) -> Plan:
    layer = _CurveLayer(spec, context)
    return Plan(layer.points, layer.draw, layer.pens)


def outline_of(shape: str | int) -> outlines.Outline:
    if shape == "circle":
        return outlines.circle()
    return outlines.polygon(POLYGONS[shape] if isinstance(shape, str) else shape)


class _CurveLayer:
    def __init__(self, spec: Curve, context: Context) -> None:
        self.spec, self.context = spec, context
        self.outline, self.image = outline_of(spec.shape or "square"), None
        if spec.image:
            with under("image"):
                self.image = context.read(spec.image)
                size = image_size(self.image, spec.image)
            if spec.shape is None:
                self.outline = outlines.pivoted_grid(*size)
        self.place = context.box.fit(self.outline.frame)
        depths = [self.outline.depth(n) for n in range(MAX_ITERATIONS + 1)]
        self.gaps = strand_gaps(self.outline.triangles, depths) * self.place.scale
        self.inks = list(PROCESS_COLORS)[: len(spec.separate)] if spec.separate else [""]
        self.pens = self._pens()
        self.iterations = spec.iterations or (self._default_iteration(),)

    def _pens(self) -> tuple[Pen, ...]:
        pens = self.context.pens
        if not self.spec.separate or len(pens) == len(self.inks):
            return pens
        if len(pens) > 1:
            raise InputError(
                f"{self.spec.separate} takes {len(self.inks)} pens, in that order, and the layer "
                f"has {len(pens)}. Name them all, or one whose width the process colours take.",
                ("separate",),
            )
        process = (replace(pens[0], name=ink, color=PROCESS_COLORS[ink]) for ink in self.inks)
        return tuple(self.context.palette.setdefault(pen.name, pen) for pen in process)

    def _default_iteration(self) -> int:
        if not self.spec.follows_tone:
            return DEFAULT_ITERATION
        fitting = np.flatnonzero(self.gaps >= _TIGHTEST_GAP * max(pen.width for pen in self.pens))
        return max(int(fitting.max(initial=0)), self.spec.min_iterations or 0)

    def _corner_steps(self, iteration: int) -> int:
        # With tone, the larger cells are few but their corners show most.
        side = self.gaps[iteration] * (8 if self.spec.follows_tone else 2)
        return corner_steps(side, self.spec.round, self.pens[0].width / 30)

    @property
    def points(self) -> int:
        each = (
            self.outline.count(n) * (self._corner_steps(n) + 1 if self.spec.round else 1)
            for n in self.iterations
        )
        triangles = self.outline.count(max(self.iterations)) * 2 * self.spec.triangles
        return sum(each) * len(self.inks) + triangles

    def draw(self) -> list[Layer]:
        self._check_negative()
        layers: list[Layer] = []
        for n in self.iterations:
            pens = [self.pens[(len(layers) + k) % len(self.pens)] for k in range(len(self.inks))]
            if self.spec.iterations or not self.spec.follows_tone:
                self._check_gap(n, max(pen.width for pen in pens))
            for ink, pen, cut in zip(self.inks, pens, self._subdivide(n, pens), strict=True):
                loop = round_corners(cut.loop(), self.spec.round, self._corner_steps(n))
                name = [self.context.name, str(n) * (len(self.iterations) > 1), ink]
                strokes = self.place(Strokes.of([close(loop)]))
                layers.append(Layer(" ".join(filter(None, name)), pen, strokes))
                if n == max(self.iterations):
                    finest = cut
        if self.spec.triangles:
            pen = self.pens[len(layers) % len(self.pens)]
            layers.append(Layer(f"{self.context.name} triangles", pen, self.place(finest.edges())))
        return layers

    def _subdivide(self, n: int, pens: list[Pen]) -> list[Subdivision]:
        spec = self.spec
        if not spec.follows_tone:
            return [evenly(self.outline, n)]
        if self.image is None:
            tones = [field_tone(spec, self.context)]
        else:
            tones = image_tones(spec, self.image, self.outline, n)
        least = min(n - _TONE_LEVELS if spec.min_iterations is None else spec.min_iterations, n)
        return [
            by_tone(self.outline, least, n, tone, pen.width / self.place.scale)
            for tone, pen in zip(tones, pens, strict=True)
        ]

    def _check_negative(self) -> None:
        ink = np.mean([lightness(pen.color) for pen in self.pens])
        if self.spec.image and not self.spec.invert and ink > lightness(self.context.paper):
            self.context.warn(
                "its ink is lighter than the paper, so the image comes out as a negative. "
                "Add --invert, or `invert: true`."
            )

    def _check_gap(self, n: int, width: float) -> None:
        if self.gaps[n] < width:
            fix = "Use a finer pen or a larger box."
            if (still_open := np.flatnonzero(self.gaps >= width)).size:
                fix = f"Iteration {still_open[-1]} is the highest that stays open."
            self.context.warn(
                f"the strands of iteration {n} come within {self.gaps[n]:.2f} mm, closer than the "
                f"{width:g} mm pen is wide, so they run together. {fix}"
            )
