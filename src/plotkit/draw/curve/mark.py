"""A tone drawn with the curve."""

import math
from dataclasses import replace

import numpy as np
import shapely

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.curve.bending import (
    POINTS_PER_CORNER,
    Fit,
    check_size_to_fit,
    grain_of,
    shared_subject,
)
from plotkit.draw.curve.fill import Edge, Filler, edge_for_pen, reaches
from plotkit.draw.curve.screens import Screen
from plotkit.draw.curve.smoothing import corner_steps, round_corners
from plotkit.draw.curve.subdivision import Subdivision, by_tone, evenly
from plotkit.draw.curve.triangles import strand_gaps
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.match import note_match, with_ink
from plotkit.draw.tones.tone import Tone
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.areas import grown, polygons, without_specks
from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Numbers, Strokes, close
from plotkit.process import side_by_side
from plotkit.recipe.schema.marks import DEFAULT_ITERATION, MAX_ITERATIONS, Curve

# WAS marks.curve_in_pens:
# A mix of colours in curves: one for each pen, on a screen of its own.

# In pen widths: a shorter stroke would be a blot, and cost a lift.
_SHORTEST = 3
_PIXELS_PER_PEN = 0.75


def plan_in_pens(spec: Curve, tone: Tone, frame: Frame, context: Context) -> Plan:
    def draw() -> list[Layer]:
        pens = list(tone.inks(frame).values())
        screens = [_screen(spec, frame, pen, k / len(pens)) for k, pen in enumerate(pens)]
        context.findings.values["iterations"] = [_find_iteration(frame, screens[0])]
        per_unit = _PIXELS_PER_PEN * frame.place.scale / min(pen.width for pen in pens)
        covers = tone.covers(frame, per_unit, pens, [screen.reach[1] for screen in screens])

        def layer(k: int) -> Layer:
            grid = covers[k].grid
            assert grid is not None
            fit = Fit(spec, covers[k], frame, pens[k]) if spec.detail else None
            return _layer(spec, screens[k], grid * spec.darkness, frame, context, fit)

        return with_ink(side_by_side(layer, range(len(pens))), tone, frame, grain_of(spec))

    def thinned(thinning: Thinning) -> dict[str, object]:
        """Pens keep their own fineness, since a coarser screen cannot reach the same colours."""
        return replace(thinning, steps=0).darkness(spec.darkness)

    if spec.detail:
        check_size_to_fit(frame, tone.pens)
    largest = sorted(_points(spec, frame, pen) for pen in tone.pens)[::-1]
    return Plan(sum(largest[: spec.inks]), draw, tone.pens, thinned)


def _screen(spec: Curve, frame: Frame, pen: Pen, turn: float) -> Screen:
    """A given iteration is as fine as it would be in the layer's own frame."""
    outline = frame.outline

    def cell(iteration: int) -> float:
        return math.sqrt(outline.area / outline.count(iteration)) * frame.place.scale

    finest = cell(spec.iterations[0]) if spec.iterations else None
    coarsest = None if spec.min_iterations is None else cell(spec.min_iterations)
    return Screen.over(frame, pen, turn, finest, coarsest)


def _find_iteration(frame: Frame, screen: Screen) -> int:
    """Find the iteration in the layer's own frame that is most like the screen's finest."""
    share = frame.outline.area * (frame.place.scale / screen.place.scale) ** 2
    corners = share * 2 ** (screen.finest + 1)
    return min(
        range(MAX_ITERATIONS + 1), key=lambda n: abs(math.log(frame.outline.count(n) / corners))
    )


def _points(spec: Curve, frame: Frame, pen: Pen) -> int:
    """For a picture that is dark all over."""
    screen = _screen(spec, frame, pen, 0)
    share = frame.area.area / screen.place.scale**2
    corners = int(share * 2 ** (screen.finest + 1))
    if spec.detail:
        return corners * POINTS_PER_CORNER
    return corners * (_steps(spec, screen) + 1) if spec.round else corners


def _steps(spec: Curve, screen: Screen) -> int:
    return corner_steps(8 * screen.gap, spec.round, screen.pen.width / 30)


def _layer(
    spec: Curve, screen: Screen, cover: Numbers, frame: Frame, context: Context, fit: Fit | None
) -> Layer:
    pen, steps = screen.pen, _steps(spec, screen)
    area = polygons(screen.wanted(cover, frame) & grown(frame.area, -pen.width / 2))
    if area.is_empty:
        return context.share(pen, Strokes.of([]))
    cut = screen.subdivided(cover, frame)
    loop = screen.place.points(cut.loop())
    rounding = 0 if fit else spec.round

    def bent(loops: Strokes, area: shapely.Geometry) -> Strokes:
        return fit.bent(loops, area) if fit else loops

    def closed_within(room: shapely.Geometry) -> Strokes:
        inner = edge_for_pen(area, pen.width).area
        filler = Filler(cut, loop, screen.gap, pen.width, rounding, steps)
        room = without_specks(inner & room, pen.width**2)
        return bent(filler.within(room), room)

    if context.is_unbroken:
        strokes = closed_within(area)
    else:
        whole = Strokes.of([close(round_corners(loop, rounding, steps))])
        strokes = clip(bent(whole, frame.area), area)
        strokes = strokes.take(strokes.lengths > _SHORTEST * pen.width)
    return replace(context.share(pen, strokes), redraw=closed_within)


# WAS marks.curve:
# The Sierpiński curve: even, or finer where the tone is darker.

# In pen widths. The darkest tone is then 70 to 90% ink; any finer only soaks the paper.
_TIGHTEST_GAP = 0.55
# A likeness needs true black, 80 to 97% ink.
_TIGHTEST_FITTED_GAP = 0.45
# A plain fill is a lace, with at least as much paper as ink between its strands.
_FILL_GAP = 2
# The lightest tone gets a sixteenth of the darkest's ink.
_TONE_LEVELS = 8


def plan(spec: Curve, tone: Tone, frame: Frame, context: Context) -> Plan:
    if tone.is_mixed:
        return plan_in_pens(spec, tone, frame, context)
    layer = _CurveLayer(spec, tone, frame, context)
    return Plan(layer.points, layer.draw, layer.pens, layer.thinned)


class _CurveLayer:
    def __init__(self, spec: Curve, tone: Tone, frame: Frame, context: Context) -> None:
        self.spec, self.tone, self.frame, self.context = spec, tone, frame, context
        self.outline, self.place = self.frame.outline, self.frame.place
        #: The line round a filled region, by the pen's width.
        self._edges: dict[float, Edge] = {}
        depths = [self.outline.depth(n) for n in range(MAX_ITERATIONS + 1)]
        self.gaps = strand_gaps(self.outline.triangles, depths) * self.place.scale
        self.inks = list(tone.inks(frame))
        #: A stack in one ink takes the layer's pens in turn.
        self.pens = tone.pens if len(self.inks) > 1 else context.pens
        self._asked = spec.iterations or (self._default_iteration(),)
        less = round(-2 * math.log2(tone.strength))  # Two iterations less is half the ink.
        self.iterations = tuple(dict.fromkeys(max(n - less, 0) for n in self._asked))
        if spec.detail:
            check_size_to_fit(frame, self.pens)

    def _default_iteration(self) -> int:
        if not self.spec.follows_tone and not self.spec.fill:
            return DEFAULT_ITERATION
        tightest = _TIGHTEST_GAP if self.spec.follows_tone else _FILL_GAP
        if self.spec.detail:
            tightest = _TIGHTEST_FITTED_GAP
        fitting = np.flatnonzero(self.gaps >= tightest * max(pen.width for pen in self.pens))
        return max(int(fitting.max(initial=0)), self.spec.min_iterations or 0)

    def _corner_steps(self, iteration: int) -> int:
        # With tone, the larger cells are few but their corners show most.
        side = self.gaps[iteration] * (8 if self.spec.follows_tone else 2)
        return corner_steps(side, self.spec.round, self.pens[0].width / 30)

    def _points_per_corner(self, iteration: int) -> int:
        if self.spec.detail:
            return POINTS_PER_CORNER
        return self._corner_steps(iteration) + 1 if self.spec.round else 1

    @property
    def points(self) -> int:
        each = (self.outline.count(n) * self._points_per_corner(n) for n in self.iterations)
        triangles = self.outline.count(max(self.iterations)) * 2 * self.spec.triangles
        return sum(each) * len(self.inks) + triangles

    def draw(self) -> list[Layer]:
        self.context.findings.values["iterations"] = self._asked
        layers: list[Layer] = []
        for n in self.iterations:
            pens = [self.pens[(len(layers) + k) % len(self.pens)] for k in range(len(self.inks))]
            widest = max(pen.width for pen in pens)
            # In a picture's shadows, strands are meant to come as close as they do by default.
            if not self.spec.follows_tone or n > self._default_iteration():
                self._check_gap(n, widest)
            cuts, fits = self._subdivide(n, pens)
            subject = None if self.frame.region else shared_subject(fits)
            for ink, pen, cut, fit in zip(self.inks, pens, cuts, fits, strict=True):
                layers.append(self._layer(n, ink, pen, cut, fit, subject))
            if n == max(self.iterations):
                finest = cuts[-1]
                self._check_reach(n, widest)
        note_match(list(layers), self.tone, self.frame, grain_of(self.spec) * self._coarseness)
        if self.spec.triangles:
            pen = self.pens[len(layers) % len(self.pens)]
            lines = self.place(finest.edges())
            if self.frame.region is not None:
                lines = clip(lines, self._edge(pen.width).area)
            layers.append(Layer(f"{self.context.name} triangles", pen, lines))
        return layers

    @property
    def _coarseness(self) -> float:
        """How much further apart its strands are than usual."""
        fewer = max(self._default_iteration() - max(self.iterations), 0)
        return 2 ** (fewer / 4) / math.sqrt(self.spec.darkness)

    def thinned(self, thinning: Thinning) -> dict[str, object]:
        """A stack loses its finest layers."""
        spec = self.spec
        keys = thinning.darkness(spec.darkness) if spec.follows_tone else {}
        most = max(max(self._asked) - thinning.steps, 0)
        if most < max(self._asked):
            keys["iterations"] = [n for n in self._asked if n <= most] or [most]
            if spec.min_iterations:
                keys["min_iterations"] = max(spec.min_iterations - thinning.steps, 0)
        return keys

    def _layer(
        self,
        n: int,
        ink: str,
        pen: Pen,
        cut: Subdivision,
        fit: Fit | None,
        subject: shapely.Geometry | None,
    ) -> Layer:
        number = str(n) if len(self.iterations) > 1 else ""
        name = " ".join(filter(None, [self.context.name, number, ink]))
        loop, border = cut.loop(), self.frame.border
        rounding, steps = 0 if fit else self.spec.round, self._corner_steps(n)

        def within(area: shapely.Geometry, frame: shapely.Geometry | None = None) -> Strokes:
            filler = Filler(cut, self.place.points(loop), self.gaps[n], pen.width, rounding, steps)
            loops = filler.within(area, frame)
            return fit.bent(loops, area if frame is None else area & frame) if fit else loops

        if self.frame.region is None:
            if subject:
                area = edge_for_pen(subject & border, pen.width).area
                if len(strokes := within(area)) == 1:
                    return Layer(name, pen, strokes, redraw=lambda room: within(area & room))
            strokes = self.place(Strokes.of([close(round_corners(loop, rounding, steps))]))
            strokes = fit.bent(strokes, border) if fit else strokes
            return Layer(name, pen, strokes, redraw=lambda room: within(room, border))
        area = self._edge(pen.width).area
        return Layer(
            name,
            pen,
            within(area),
            redraw=lambda room: within(without_specks(area & room, pen.width**2)),
        )

    def _edge(self, width: float) -> Edge:
        if width not in self._edges:
            self._edges[width] = edge_for_pen(self.frame.region, width)
        return self._edges[width]

    def _subdivide(self, n: int, pens: list[Pen]) -> tuple[list[Subdivision], list[Fit | None]]:
        spec = self.spec
        if not spec.follows_tone:
            return [evenly(self.outline, n)], [None]
        # About a pixel for each of the finest triangles.
        per_unit = math.sqrt(self.outline.count(n) / self.outline.area)
        if spec.detail:
            per_unit = self.place.scale / min(pen.width for pen in pens)
        covers = self.tone.covers(self.frame, per_unit, pens)
        fits = [
            Fit(spec, cover, self.frame, pen) if spec.detail else None
            for cover, pen in zip(covers, pens, strict=True)
        ]
        least = min(n - _TONE_LEVELS if spec.min_iterations is None else spec.min_iterations, n)
        self.context.findings.values["min_iterations"] = max(least, 0)

        def cut(k: int) -> Subdivision:
            fit, width = fits[k], pens[k].width / self.place.scale
            darkness = fit.tone if fit else covers[k].at
            return by_tone(self.outline, least, n, lambda xy: darkness(xy) * spec.darkness, width)

        return side_by_side(cut, range(len(pens))), fits

    def _check_reach(self, n: int, width: float) -> None:
        if self.frame.region is None:
            return
        edge, fix = self._edge(width), "Use a finer pen or a larger box."
        if edge.area.is_empty:
            raise InputError(
                f"the area to fill is too small or thin for a {width:g} mm pen. {fix}", ("fill",)
            )
        if self.spec.tone and self.spec.tone.outline:  # A fractal has parts too fine for any pen.
            return
        if edge.lost:
            self.context.warn(f"pieces smaller than the pen are left out ({edge.lost}). {fix}")
        if edge.overflows:
            self.context.warn(
                f"parts of the area to fill are thinner than the {width:g} mm pen, so they are "
                f"only outlined and come out too thick. {fix}"
            )
        reaching = (
            k for k in range(n, MAX_ITERATIONS + 1) if reaches(edge.area, self.gaps[k], width)
        )
        if (least := next(reaching, None)) != n:
            fix = f"Iteration {least} reaches them." if least else "Use a broader pen."
            self.context.warn(
                f"parts of the area to fill are too thin for iteration {n}, and are only "
                f"outlined. {fix}"
            )

    def _check_gap(self, n: int, width: float) -> None:
        if self.gaps[n] < width:
            fix = "Use a finer pen or a larger box."
            if (still_open := np.flatnonzero(self.gaps >= width)).size:
                fix = f"Iteration {still_open[-1]} is the highest that stays open."
            self.context.warn(
                f"the lines of iteration {n} come within {self.gaps[n]:.2f} mm, closer than the "
                f"{width:g} mm pen is wide, so they run together. {fix}"
            )
