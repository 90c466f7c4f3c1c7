"""A mix of colours in curves: one for each pen, on a screen of its own."""

import math
from dataclasses import replace

import shapely

from plotkit.context import Context, Plan, Thinning
from plotkit.drawing import Layer, Pen
from plotkit.geometry.curve.edges import edge_for_pen
from plotkit.geometry.curve.fill import Filler
from plotkit.geometry.curve.rounding import corner_steps, round_corners
from plotkit.geometry.cutting import clip
from plotkit.geometry.regions import grown, polygons, without_specks
from plotkit.geometry.strokes import Numbers, Strokes, close
from plotkit.marks.fitted_line import POINTS_PER_CORNER, Fit, check_size_to_fit, grain_of
from plotkit.marks.inks import with_ink
from plotkit.marks.screens import Screen
from plotkit.recipe.schema.curve import MAX_ITERATIONS, Curve
from plotkit.regions.frames import Frame
from plotkit.threads import side_by_side
from plotkit.tones.tone import Tone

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
