"""The curve as a mark: planning and drawing a `curve` layer.

Every layer takes the same steps. Each pen gets a screen, which is a lattice of triangles on the
page. The screen is subdivided, evenly or by the tone. Its line is then drawn whole or within an
area, and bent to the picture if the recipe asks for `detail`. A portrait's area is its sitters.

The screen is usually the frame's own outline. To mix colours, each pen gets a turned square.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
import shapely

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.curve.bending import (
    POINTS_PER_CORNER,
    Fit,
    check_size_to_fit,
    find_shared_subject,
    get_grain,
)
from plotkit.draw.curve.fill import (
    Bust,
    Edge,
    Filler,
    bridge_loops,
    find_edge_for_pen,
    reaches_every_part,
)
from plotkit.draw.curve.screens import (
    Screen,
    find_inked_area,
    find_like_iteration,
    make_turned_screen,
    subdivide_by_cover,
)
from plotkit.draw.curve.smoothing import count_corner_steps, round_corners
from plotkit.draw.curve.triangle_subdivision import (
    Subdivision,
    measure_strand_gaps,
    subdivide_by_tone,
    subdivide_evenly,
    subdivide_smoothly,
)
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.match import keep_inked_layers, note_match
from plotkit.draw.tones.tone import Cover, Tone
from plotkit.drawing import Layer, Pen, measure_lightness
from plotkit.errors import InputError
from plotkit.geometry.areas import grow_area, keep_polygons, remove_specks
from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Points, Strokes, close_loop
from plotkit.process import map_in_threads
from plotkit.recipe.schema.marks import DEFAULT_ITERATION, MAX_ITERATIONS, Curve

if TYPE_CHECKING:
    from plotkit.draw.curve.portrait import LineSitters

# The gaps between strands that choose the default iteration, all in pen widths.
# With a tone, the darkest is then 70 to 90% ink. Any finer would only soak the paper.
_TIGHTEST_GAP = 0.55
# With `detail`, a likeness needs true black, which is 80 to 97% ink.
_TIGHTEST_FITTED_GAP = 0.45
# A portrait's last iteration grows only until the ink is solid, so it can always get there.
_TIGHTEST_PORTRAIT_GAP = 0.36
# A plain fill is a lace, with at least as much paper as ink between its strands.
_FILL_GAP = 2

# The lightest tone is this many iterations coarser than the darkest: a sixteenth of its ink.
_TONE_LEVELS = 8
# In a portrait, a mixed pen must cross parts that want none of its ink, so it goes paler still.
_MIXED_BUST_LEVELS = 9
# In pen widths: a shorter stroke would be a blot, and cost a lift.
_SHORTEST = 3
# Colours are mixed on this many pixels to the finest pen's width.
_MIXED_PIXELS_PER_PEN = 0.75


def plan(spec: Curve, tone: Tone, frame: Frame, context: Context) -> Plan:
    layer = _CurveLayer(spec, tone, frame, context)
    return Plan(layer.count_points(), layer.draw, layer.pens, layer.reduce_ink)


@dataclass(frozen=True, eq=False)
class _Line:
    """One pen's curve, subdivided and ready to be drawn."""

    screen: Screen
    cut: Subdivision
    #: The curve in the screen's coordinates, with sharp corners.
    loop: Points
    fit: Fit | None
    rounding: float
    corner_steps: int

    def draw_whole(self, free: shapely.Geometry) -> Strokes:
        """Draw the curve over its whole screen. It is bent only within the area `free`."""
        loop = close_loop(round_corners(self.loop, self.rounding, self.corner_steps))
        strokes = self.screen.place(Strokes.of([loop]))
        return self.fit.bend(strokes, free) if self.fit else strokes

    def draw_within(self, area: shapely.Geometry, frame: shapely.Geometry | None = None) -> Strokes:
        """Draw a closed stroke in each piece of an area. An edge that `frame` makes stays open."""
        loops = self._make_filler().fill(area, frame)
        return self.fit.bend(loops, area if frame is None else area & frame) if self.fit else loops

    def redraw(self, area: shapely.Geometry, room: shapely.Geometry) -> Strokes:
        """Draw within the part of an area that a clip or a knock-out leaves."""
        return self.draw_within(remove_specks(area & room, self.screen.pen.width**2))

    def draw_bust(self, bust: Bust, room: shapely.Geometry | None = None) -> Strokes:
        """Draw one closed stroke in the sitters' shape, or in as much of it as has room."""
        if room is not None:
            bust = replace(bust, shape=keep_polygons(bust.shape & room))
        loops = self._make_filler().fill_bust(bust)
        if self.fit:
            loops = self.fit.bend(loops, bust.shape & bust.border)
        return bridge_loops(loops, self.screen.pen.width, room)

    def _make_filler(self) -> Filler:
        loop, gap, pen = self.screen.place.map_points(self.loop), self.screen.gap, self.screen.pen
        return Filler(self.cut, loop, gap, pen.width, self.rounding, self.corner_steps)


class _CurveLayer:
    """One layer of a recipe, which draws a line for each of its iterations and inks."""

    def __init__(self, spec: Curve, tone: Tone, frame: Frame, context: Context) -> None:
        self.spec, self.tone, self.frame, self.context = spec, tone, frame, context
        #: The line round a filled region, by the pen's width.
        self._edges: dict[float, Edge] = {}
        depths = [frame.outline.find_depth(n) for n in range(MAX_ITERATIONS + 1)]
        #: In mm: how close the strands come, for each iteration of the frame's outline.
        self._gaps = measure_strand_gaps(frame.outline.triangles, depths) * frame.place.scale
        #: Choosing the inks of a mix takes time, so that waits until the layer is drawn.
        self._inks = [] if tone.is_mixed else list(tone.choose_inks(frame))
        #: A stack in one ink takes the layer's pens in turn.
        self.pens = context.pens if len(self._inks) == 1 else tone.pens
        self._asked = spec.iterations or (self._choose_iteration(),)
        fewer = round(-2 * math.log2(tone.strength))  # Two iterations fewer lay half the ink.
        self._iterations = tuple(dict.fromkeys(max(n - fewer, 0) for n in self._asked))
        if spec.detail or self._sitters:
            check_size_to_fit(frame, self.pens)

    def count_points(self) -> int:
        """Count the most vertices that the layer can have, which is for a black picture."""
        spec, frame = self.spec, self.frame
        if self.tone.is_mixed:
            screens = (make_turned_screen(spec, frame, pen, 0) for pen in self.pens)
            return sum(sorted(map(self._count_line_points, screens), reverse=True)[: spec.inks])
        screens = (self._make_screen(n, self.pens[0]) for n in self._iterations)
        triangles = frame.outline.count(max(self._iterations)) * 2 * spec.triangles
        return sum(map(self._count_line_points, screens)) * len(self._inks) + triangles

    def draw(self) -> list[Layer]:
        tone, frame, grain = self.tone, self.frame, get_grain(self.spec)
        if tone.is_mixed:
            return keep_inked_layers(self._draw_mix(), tone, frame, grain)
        self.context.findings.values["iterations"] = self._asked
        layers: list[Layer] = []
        weights = self.context.layer.weight
        for turn, n in enumerate(self._iterations):
            pens = [self.pens[(len(layers) + k) % len(self.pens)] for k in range(len(self._inks))]
            if len(weights) > 1 and self.context.layer.is_stack:
                pens = [pen.make_bold(weights[turn]) for pen in pens]
            widest = max(pen.width for pen in pens)
            # In a picture's shadows, strands are meant to come as close as they do by default.
            if not self.spec.follows_tone or n > self._choose_iteration():
                self._check_gap(n, max(pens, key=lambda pen: pen.width))
            lines = self._make_lines(n, pens)
            is_shaped = frame.region or (self._sitters and self.spec.background != "keep")
            subject = None if is_shaped else find_shared_subject([line.fit for line in lines])
            number = str(n) if len(self._iterations) > 1 else ""
            for ink, line in zip(self._inks, lines, strict=True):
                name = " ".join(filter(None, [self.context.name, number, ink]))
                layers.append(replace(self._draw_in_frame(name, line, subject), iteration=n))
            if n == max(self._iterations):
                finest = lines[-1].cut
                self._check_reach(n, widest)
        note_match(list(layers), tone, frame, grain * self._coarseness)
        if self.spec.triangles:
            layers.append(self._draw_triangles(finest, self.pens[len(layers) % len(self.pens)]))
        return layers

    def reduce_ink(self, thinning: Thinning) -> dict[str, object]:
        """Give the keys of a quicker layer: lighter, and without its finest iterations."""
        spec = self.spec
        if self.tone.is_mixed:  # A coarser screen could not reach the same colours.
            thinning = replace(thinning, steps=0)
        keys = thinning.lighten(spec.darkness) if spec.follows_tone else {}
        most = max(max(self._asked) - thinning.steps, 0)
        if most < max(self._asked):
            kept = [n for n in self._asked if n <= most] or [most]
            # In a woven stack the finest is the ground, so it grows coarser rather than go.
            if spec.gap is not None and len(self._asked) > 1 and most > sorted(self._asked)[-2]:
                kept = [min(n, most) for n in self._asked]
            keys["iterations"] = kept
            if spec.gap is not None and len(kept) < 2:
                keys["gap"] = None
            if spec.min_iterations:
                keys["min_iterations"] = max(spec.min_iterations - thinning.steps, 0)
        return keys

    @cached_property
    def _sitters(self) -> "LineSitters | None":
        picture = self.tone.picture
        if not (picture and (portrait := picture.portrait)):
            return None
        from plotkit.draw.curve.portrait import LineSitters  # Sparse matrices are slow to load.

        return LineSitters(self.spec, picture, portrait, self.frame)

    @property
    def _is_cut_out(self) -> bool:
        """Whether the picture has sitters on a bare ground."""
        return self.spec.background == "bare" and self._sitters is not None

    def _choose_iteration(self) -> int:
        """Give the default iteration. For a tone or a fill, it is as fine as suits the pen."""
        if not self.spec.follows_tone and self.frame.region is None:
            return DEFAULT_ITERATION
        tightest = _TIGHTEST_GAP if self.spec.image or self.spec.tone else _FILL_GAP
        if self.spec.detail:
            tightest = _TIGHTEST_PORTRAIT_GAP if self._sitters else _TIGHTEST_FITTED_GAP
        fitting = np.flatnonzero(self._gaps >= tightest * max(pen.width for pen in self.pens))
        return max(int(fitting.max(initial=0)), self.spec.min_iterations or 0)

    @property
    def _coarseness(self) -> float:
        """How much further apart the strands are than by default."""
        fewer = max(self._choose_iteration() - max(self._iterations), 0)
        return 2 ** (fewer / 4) / math.sqrt(self.spec.darkness)

    def _make_screen(self, n: int, pen: Pen) -> Screen:
        """Make the screen for iteration n of the frame's own outline."""
        least = n - _TONE_LEVELS if self.spec.min_iterations is None else self.spec.min_iterations
        return Screen(pen, self.frame.outline, self.frame.place, min(least, n), n, self._gaps[n])

    def _count_corner_steps(self, screen: Screen) -> int:
        # With a tone, the larger cells are few but their corners show most.
        side = screen.gap * (8 if self.spec.follows_tone else 2)
        pen = screen.pen if self.tone.is_mixed else self.pens[0]
        return count_corner_steps(side, self.spec.round, pen.width / 30)

    def _count_line_points(self, screen: Screen) -> int:
        corners = screen.outline.count(screen.finest)
        if self.tone.is_mixed:  # A turned screen reaches beyond the frame, and is cut there.
            corners = int(self.frame.area.area / screen.place.scale**2 * corners)
        if self.spec.detail:
            return corners * POINTS_PER_CORNER
        return corners * (self._count_corner_steps(screen) + 1) if self.spec.round else corners

    def _make_line(self, screen: Screen, cover: Cover | None) -> _Line:
        """Subdivide a screen: by the ink that is wanted, or evenly if there is no tone."""
        spec = self.spec
        sitters = self._sitters
        fit = (
            Fit(spec, cover, self.frame, screen.pen, sitters)
            if cover and (spec.detail or sitters)
            else None
        )
        subdivide = subdivide_smoothly if sitters else subdivide_by_tone
        if cover is None:
            cut = subdivide_evenly(screen.outline, screen.finest)
        elif self.tone.is_mixed:
            assert cover.grid is not None
            cut = subdivide_by_cover(screen, cover.grid * spec.darkness, self.frame, subdivide)
        else:
            darkness = fit.sample_tone if fit else cover.at
            cut = subdivide(
                screen.outline,
                screen.coarsest,
                screen.finest,
                lambda points: darkness(points) * spec.darkness,
                screen.pen.width / screen.place.scale,
            )
        # A line that will be bent has its corners rounded afterwards.
        fit, rounding = (fit, 0.0) if spec.detail else (None, spec.round)
        return _Line(screen, cut, cut.trace_loop(), fit, rounding, self._count_corner_steps(screen))

    def _make_lines(self, n: int, pens: list[Pen]) -> list[_Line]:
        """Make each ink's line for iteration n of the frame's own outline."""
        screens, frame = [self._make_screen(n, pen) for pen in pens], self.frame
        if not self.spec.follows_tone:
            return [self._make_line(screens[0], None)]
        # The tone gets about a pixel for each of the finest triangles.
        per_unit = math.sqrt(frame.outline.count(n) / frame.outline.area)
        if self.spec.detail:
            per_unit = frame.place.scale / min(pen.width for pen in pens)
        covers = self.tone.make_covers(frame, per_unit, pens)
        self.context.findings.values["min_iterations"] = max(screens[0].coarsest, 0)
        return map_in_threads(lambda k: self._make_line(screens[k], covers[k]), range(len(pens)))

    def _draw_in_frame(self, name: str, line: _Line, subject: shapely.Geometry | None) -> Layer:
        """Draw a line in the region to fill, or in the picture's subject, or else whole."""
        pen = line.screen.pen
        if self._sitters:
            bust = self._sitters.find_bust(pen.width, subject)
            return Layer(name, pen, line.draw_bust(bust), redraw=partial(line.draw_bust, bust))
        if self.frame.region is not None:
            area = self._find_edge(pen.width).area
            return Layer(name, pen, line.draw_within(area), redraw=partial(line.redraw, area))
        border = self.frame.border
        if subject:
            area = find_edge_for_pen(subject & border, pen.width).area
            if len(strokes := line.draw_within(area)) == 1:
                return Layer(name, pen, strokes, redraw=lambda room: line.draw_within(area & room))
        strokes = line.draw_whole(border)
        return Layer(name, pen, strokes, redraw=partial(line.draw_within, frame=border))

    def _draw_mix(self) -> list[Layer]:
        """Draw each pen of a mix of colours on a screen at its own angle."""
        spec, frame = self.spec, self.frame
        pens = list(self.tone.choose_inks(frame).values())
        screens = [make_turned_screen(spec, frame, x, k / len(pens)) for k, x in enumerate(pens)]
        if self._is_cut_out and spec.min_iterations is None:
            screens = [replace(x, coarsest=max(x.finest - _MIXED_BUST_LEVELS, 0)) for x in screens]
        self.context.findings.values["iterations"] = [find_like_iteration(screens[0], frame)]
        per_unit = _MIXED_PIXELS_PER_PEN * frame.place.scale / min(pen.width for pen in pens)
        covers = self.tone.make_covers(
            frame, per_unit, pens, [screen.reach[1] for screen in screens]
        )
        paper = measure_lightness(self.context.page.color)
        boldest = max(pens, key=lambda pen: abs(measure_lightness(pen.color) - paper))
        return map_in_threads(
            lambda k: self._draw_patches(screens[k], covers[k], pens[k] == boldest),
            range(len(pens)),
        )

    def _draw_patches(self, screen: Screen, cover: Cover, is_boldest: bool) -> Layer:
        """Draw one pen of a mix, only where the picture wants its ink.

        In a portrait, each pen has one stroke that spans its patches. The boldest is the outline.
        """
        assert cover.grid is not None
        pen, frame = screen.pen, self.frame
        inked = find_inked_area(screen, cover.grid * self.spec.darkness, frame)
        area = keep_polygons(inked & grow_area(frame.area, -pen.width / 2))
        if area.is_empty:
            return self.context.make_layer(pen, Strokes.of([]))
        line = self._make_line(screen, cover)
        if self._sitters and self._is_cut_out:
            bust = self._sitters.find_bust(pen.width)
            if not is_boldest:
                bust = bust.drop_outline(area.convex_hull, pen.width)
            layer = self.context.make_layer(pen, line.draw_bust(bust))
            return replace(layer, redraw=partial(line.draw_bust, bust))

        def draw_closed(room: shapely.Geometry) -> Strokes:
            return line.redraw(find_edge_for_pen(area, pen.width).area, room)

        if self.context.is_unbroken:
            strokes = draw_closed(area)
        else:
            strokes = clip(line.draw_whole(frame.area), area)
            strokes = strokes.take(strokes.lengths > _SHORTEST * pen.width)
        return replace(self.context.make_layer(pen, strokes), redraw=draw_closed)

    def _draw_triangles(self, cut: Subdivision, pen: Pen) -> Layer:
        lines = self.frame.place(cut.trace_edges())
        if self.frame.region is not None:
            lines = clip(lines, self._find_edge(pen.width).area)
        if self._sitters and self._is_cut_out:
            bust = self._sitters.find_bust(pen.width)
            lines = clip(lines, keep_polygons(bust.shape & bust.hem))
        return Layer(f"{self.context.name} triangles", pen, lines, iteration=MAX_ITERATIONS + 1)

    def _find_edge(self, width: float) -> Edge:
        if width not in self._edges:
            self._edges[width] = find_edge_for_pen(self.frame.region, width)
        return self._edges[width]

    def _check_reach(self, n: int, width: float) -> None:
        """Refuse a region that the pen cannot draw, and warn of parts that the pattern misses."""
        if self.frame.region is None:
            return
        edge, fix = self._find_edge(width), "Use a finer pen or a larger box."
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
            k
            for k in range(n, MAX_ITERATIONS + 1)
            if reaches_every_part(edge.area, self._gaps[k], width)
        )
        if (least := next(reaching, None)) != n:
            fix = f"Iteration {least} reaches them." if least else "Use a broader pen."
            self.context.warn(
                f"parts of the area to fill are too thin for iteration {n}, and are only "
                f"outlined. {fix}"
            )

    def _check_gap(self, n: int, pen: Pen) -> None:
        """Warn if the strands of iteration n run together."""
        if self._gaps[n] < (width := pen.width):
            limit = f"its weight of {width:g} mm" if pen.nib else f"the {width:g} mm pen is wide"
            fix = f"Use a {'lighter weight' if pen.nib else 'finer pen'} or a larger box."
            if (still_open := np.flatnonzero(self._gaps >= width)).size:
                fix = f"Iteration {still_open[-1]} is the highest that stays open."
            self.context.warn(
                f"the lines of iteration {n} come within {self._gaps[n]:.2f} mm, closer than "
                f"{limit}, so they run together. {fix}"
            )
