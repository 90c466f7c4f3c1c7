"""A tone in dots that join where they crowd, so that dark areas plot quickly.

A short tour visits all the dots. In the shadows every step of it is drawn, in the highlights none
is, and between the two, just so many as the tone needs. A measured table gives the cover of a whole
tour, so the ink of the joins is allowed for. The joins are then combed: turned to run along the
picture's folds, as an engraving's strokes do, while the tone stays even.

In a portrait, this lays only the skin and the palest parts, and `portraits.py` adds the rest.

The tour shows in the picture, so the `fast` search in `geometry/tours.py` must keep its character.
Pixels are as wide as the pen, and lengths are in pixels unless they come from the recipe.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.dots import amounts
from plotkit.draw.dots.amounts import BARE, Inking
from plotkit.draw.dots.spreading import spread_dots
from plotkit.draw.engraving.flow import Flow, find_directions
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.match import FINEST_GRAIN, NO_USE_FOR_PENS, keep_inked_layers
from plotkit.draw.tones.tone import Shading, Tone
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.areas import grow_area
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import blur_grid, embolden, is_on, sample_grid, smoothstep
from plotkit.geometry.ink_fit import blur_as_seen, find_pulls, lay_ink
from plotkit.geometry.kernels import Kernel
from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes, count_along, dot, norm
from plotkit.geometry.tours import find_tour
from plotkit.limits import MAX_SPREAD_DOTS
from plotkit.process import map_in_threads
from plotkit.recipe.schema.dots_and_strokes import MOST_DISTANCE
from plotkit.recipe.schema.marks import Stipple

if TYPE_CHECKING:
    from plotkit.draw.dots.portraits import DotLayout

# Dots begin to join when they are closer than this, unless a recipe says otherwise.
_USUAL_DISTANCE = 3.5
# A region with no tone has this cover.
_FLAT = 0.5
# So much of a picture's faint detail is added again.
_BOLDER = 1.4
# A time budget joins up to so many times farther. Only below this share does it also lighten.
_FARTHEST, _LIGHTENS = 5.0, 0.45
# Where several pens own parts of a tone, a long stroke may change pen after so many dots.
_DOTS_PER_RUN = 12

# With so many dots on a pixel, a whole tour was measured to cover such a share of the paper.
_DOTS = (0, 0.002, 0.0075, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9, 1.1, 1.35)
_COVERS = (0, 0.045, 0.087, 0.173, 0.247, 0.318, 0.446, 0.547, 0.627, 0.703, 0.823, 0.92, 0.965, 1)
# A lone dot lays so much ink, and a step shares so much with the dots at its two ends.
_DOT, _OVERLAP = 0.92, 0.8
# In a honeycomb, this is the spacing squared over the area that each dot has.
_HONEYCOMB = 1.1547
# Between these covers, the last lifts die away.
_LAST_LIFTS = 0.24, 0.64
# A portrait's loose dots join only in shadow: at this distance, and with these last lifts.
_IN_SHADOW = 2.1, (0.5, 0.56)
# Light ink lies thickest on skin, so it stays apart for longer, and joins in teeth and glints.
_IN_HIGHLIGHTS = 1.55, (0.7, 0.8)
# No more ink than this is carried along the tour, whether owed or overspent.
_MOST_OWED = 4.0

# Combing follows a flow that is so smooth, and that has this angle where the picture has none.
_SMOOTH, _ANGLE = 0.4, -35.0
# It moves the dots by gradient descent, with these settings.
_STEPS, _RATE, _MOMENTUM, _LONGEST_MOVE = 14, 0.5, 0.5, 0.6
# It turns each join so hard, and holds it so hard to its length.
_TURNING, _HOLDING = 0.45, 0.25
# Between these covers, joins become too crowded to turn.
_OPEN, _CROWDED = 0.3, 0.75
# It evens out no tone that is broader than this.
_BROAD = 6.5


@dataclass(frozen=True)
class _Ink:
    """One ink of a tone."""

    name: str
    pen: Pen
    grid: Grid
    #: This goes on beyond a region, so that the region's edge is not taken for a fold.
    shading: Shading
    #: Where its dots may go.
    free: Flags
    #: In a portrait, the shading's darkness is divided in this way.
    layout: "DotLayout | None"

    def convert_distance(self, distance: float | None) -> float:
        """Give the recipe's `join_distance` in pixels."""
        return distance / self.pen.width if distance else _USUAL_DISTANCE

    def make_inking(self, distance: float | None) -> "_JoinedInking":
        """`distance` is the recipe's `join_distance`, in mm."""
        pixels = self.convert_distance(distance)
        if self.layout:
            habit = _IN_HIGHLIGHTS if self.layout.is_light_ink else _IN_SHADOW
            return _JoinedInking(self.layout.space_out(pixels).loose, *habit)
        return _JoinedInking(self.shading.darkness * self.free, pixels, _LAST_LIFTS)


def plan(spec: Stipple, tone: Tone, frame: Frame, context: Context) -> Plan:
    grids = {pen: Grid.with_border(frame.bounds, frame.place, pen.width) for pen in tone.pens}
    inks: list[_Ink] = []

    def draw() -> list[Layer]:
        inks[:] = _shade_inks(spec, tone, frame, grids)
        parts = [
            (ink, _keep_in_frame(strokes, tone, frame, ink.pen))
            for ink, strokes in zip(inks, _draw_inks(spec, tone, inks), strict=True)
        ]
        if tone.owners:
            return _divide_among_owners(*parts[0], tone)
        layers = [Layer(f"{context.name} {ink.name}".strip(), ink.pen, x) for ink, x in parts]
        return keep_inked_layers(layers, tone, frame, FINEST_GRAIN)

    pixels = sum(math.prod(grid.shape) for grid in grids.values())
    points = spec.points or min(pixels, MAX_SPREAD_DOTS)
    return Plan(points, draw, tone.owners or tone.pens, lambda less: _thin_keys(spec, inks, less))


def _shade_inks(spec: Stipple, tone: Tone, frame: Frame, grids: dict[Pen, Grid]) -> list[_Ink]:
    names, pens = zip(*tone.choose_inks(frame).items(), strict=True)
    covers = tone.make_covers(frame, frame.place.scale / min(pen.width for pen in pens), pens)
    inks = []
    for name, pen, cover in zip(names, pens, covers, strict=True):
        grid = grids[pen]
        free = np.ones(grid.shape) * grid.flag_unclipped(tone.context, 0) > 0
        if not tone.has_own_frame:
            free &= grid.flag_inside(frame.area, -0.8 * pen.width) > 0
            if not free.any():
                raise InputError("the area to fill leaves no room for a dot. Make it larger.")
        shading, layout = cover.shade(grid), None
        if tone.is_exact:
            free &= shading.darkness > 0
            darkness = blur_grid(shading.darkness, 0.4).clip(0, 1)
            darkness *= free & (darkness > BARE / 4)
            amounts.check_not_all_clipped(darkness, tone)
        elif tone.picture and (portrait := tone.picture.portrait):
            from plotkit.draw.dots import portraits  # Only a portrait needs all that it loads.

            sitters = portraits.find_sitters(tone.picture, portrait, frame, grid)
            darkness = sitters.flatter(shading.darkness, 1, len(pens) == 1 and not tone.is_mixed)
            is_main = pen == portraits.choose_main_pen(pens, tone.context.page.color)
            layout = sitters.lay_out(shading.darkness, darkness, free, is_main)
        else:
            darkness = _prepare_darkness(spec, tone, shading.darkness, pens)
        inks.append(_Ink(name, pen, grid, shading._replace(darkness=darkness), free, layout))
    if not any(ink.shading.darkness[ink.free].any() for ink in inks):
        raise InputError(NO_USE_FOR_PENS)
    return inks


def _prepare_darkness(spec: Stipple, tone: Tone, darkness: Numbers, pens: Sequence[Pen]) -> Numbers:
    """Level a tone, make a picture's detail bolder, and leave the paper bare."""
    if not spec.follows_tone:
        darkness = _FLAT * tone.strength * darkness
    elif len(pens) == 1 and not tone.is_mixed:
        (darkness,) = amounts.level_darkness(spec, [darkness], np.ones(darkness.shape))
    if tone.picture:
        darkness = embolden(darkness, _BOLDER) * (darkness > BARE)
    return darkness * (darkness > BARE)


def _draw_inks(spec: Stipple, tone: Tone, inks: list[_Ink]) -> list[Strokes]:
    """Give each ink's strokes on the page, with enough dots for true black, or the most allowed."""
    context, inkings = tone.context, [ink.make_inking(spec.join_distance) for ink in inks]
    enough = round(amounts.count_dots(inkings, 1, 1))
    count = max(min(enough, spec.points or MAX_SPREAD_DOTS), 1)
    depth, stretch = amounts.find_depth_and_stretch(inkings, count, amounts.find_most_stretch(spec))
    if not spec.points and depth < 0.9 and count < enough:
        context.warn(
            f"at the limit of {MAX_SPREAD_DOTS:,} dots, ink covers {depth:.0%} of the darkest "
            "parts. For a deeper black, use a broader pen or a smaller box."
        )
    context.findings.count_dots(count)
    distance = spec.join_distance or _USUAL_DISTANCE * inks[0].pen.width
    context.findings.values["join_distance"] = round(distance, 2)
    counts = amounts.divide_dots(count, inkings, depth, stretch)

    def draw_ink(k: int) -> Strokes:
        ink, dots = inks[k], Strokes.of([])
        reach = ink.convert_distance(spec.join_distance)
        layout = ink.layout.space_out(reach) if ink.layout else None
        folds = layout.folds if layout else ink.shading.darkness
        # Pens that all ran one way would hide each other.
        flow = find_directions(folds, _SMOOTH, _ANGLE)[0].turn(180 * k / len(inks))
        if counts[k]:
            density = inkings[k].find_density(depth, stretch)
            points = spread_dots(density, int(counts[k]), amounts.open_stream(tone, ink.name))
            points = points[find_tour(points, np.full(len(points), -1), "fast")]
            joins = inkings[k].choose_joins(points, density, keeps_round=bool(layout))
            loose = layout.loose if layout else ink.shading.darkness * ink.free
            points = _comb_joins(points, joins, depth * loose**stretch, flow)
            dots = Strokes(points, np.flatnonzero(np.r_[True, ~joins, True]))
        return ink.grid.to_page(layout.complete(dots, flow, depth, reach) if layout else dots)

    return map_in_threads(draw_ink, range(len(inks)))


def _keep_in_frame(strokes: Strokes, tone: Tone, frame: Frame, pen: Pen) -> Strokes:
    if tone.has_own_frame:  # Cutting would lose the dots that belong right on its edge.
        points = frame.place.undo(strokes.points).clip(frame.bounds[:2], frame.bounds[2:])
        return strokes.moved(frame.place.map_points(points))
    return clip(strokes, grow_area(frame.area, -pen.width / 2)) if len(strokes) else strokes


def _divide_among_owners(ink: _Ink, strokes: Strokes, tone: Tone) -> list[Layer]:
    """Give each run of dots to the pen of its first dot, so mingled colours keep their shares."""
    columns, rows = ink.grid.to_pixels(strokes).points.astype(np.intp).T
    along = count_along(strokes.sizes)
    owners = ink.shading.find_owners((rows, columns))[np.arange(len(along)) - along % _DOTS_PER_RUN]
    layers = []
    for index, pen in enumerate(tone.owners):
        is_own = owners == index
        begins = is_own & ((along == 0) | ~np.roll(is_own, 1))
        starts = np.append(np.flatnonzero(begins[is_own]), is_own.sum())
        layers.append(tone.context.make_layer(pen, Strokes(strokes.points[is_own], starts)))
    return layers


def _thin_keys(spec: Stipple, inks: list[_Ink], less: Thinning) -> dict[str, object]:
    """Give the keys for a quicker plot. Lifts take most of the time, so they go first."""
    if less.share >= 1:
        return {}
    usual = spec.join_distance or _USUAL_DISTANCE * max(ink.pen.width for ink in inks)
    distance = min(round(usual / max(less.share, 1 / _FARTHEST), 2), MOST_DISTANCE)
    keys: dict[str, object] = {"join_distance": distance}
    # Fewer dots would dim a portrait's eyes, so it first joins as far as it can.
    lightens = 1 / _FARTHEST if inks[0].layout else _LIGHTENS
    if less.share < lightens:
        enough = amounts.count_dots([ink.make_inking(distance) for ink in inks], 1, 1)
        count = int(min(enough, spec.points or MAX_SPREAD_DOTS))
        keys |= Thinning(less.share / lightens, 0).reduce_dots(count)
    return keys


class _JoinedInking(Inking):
    """Darkness to be covered by dots that begin to join at this distance, and by their joins."""

    def __init__(self, darkness: Numbers, distance: float, last_lifts: tuple[float, float]) -> None:
        super().__init__(darkness, lambda darkness: np.full_like(darkness, _DOT))
        self._dots = np.append(0, np.geomspace(1e-4, _DOTS[-1], 300))
        whole = np.interp(self._dots, _DOTS, _COVERS)
        fading = np.interp(whole, last_lifts, (1, 0))
        lifts = np.minimum(self._dots, fading * _HONEYCOMB / distance**2)
        self._joined = (self._dots - lifts) / np.maximum(self._dots, 1e-9)
        self._covers = np.maximum.accumulate(self._joined * whole + _DOT * lifts)

    def _to_density(self, darkness: Numbers, depth: float, stretch: float) -> Numbers:
        density: Numbers = np.interp(depth * darkness**stretch, self._covers, self._dots)
        return density

    def choose_joins(self, tour: Points, density: Numbers, keeps_round: bool) -> Flags:
        """Say which of the tour's steps to draw.

        If it `keeps_round`, ink that a shadow owes is never spent on the open dots beside it.
        """
        here = np.maximum(sample_grid(density, tour), 1e-4)
        usual, steps = 1 / np.sqrt(here), norm(np.diff(tour, axis=0))
        share = np.interp(here, self._dots, self._joined)[:-1]
        inks = np.maximum(steps - _OVERLAP, 0)
        wanted = np.where(share < 1, share * np.maximum(usual[:-1] - _OVERLAP, 0), inks)
        # No step leaps over other dots' places, or over a highlight.
        may = steps < 2 * np.maximum(usual[:-1], usual[1:])
        for along in (0.25, 0.5, 0.75):
            between = sample_grid(density, tour[:-1] * along + tour[1:] * (1 - along))
            may &= between > 0.15 * np.minimum(here[:-1], here[1:])
        if keeps_round:
            may &= np.interp(np.minimum(here[:-1], here[1:]), self._dots, self._joined) > 0
        joins = np.zeros(len(steps), dtype=bool)
        _spend_ink.choose_for(len(steps) * 5e-7)(wanted, inks, may, joins)
        return joins


@Kernel
def _spend_ink(wanted: Numbers, inks: Numbers, may: Flags, joins: Flags) -> None:
    """Go along the tour, and draw a step whenever at least half of its ink is owed."""
    owed = 0.0
    for k in range(len(inks)):
        owed += wanted[k]
        if may[k] and owed >= inks[k] / 2:
            joins[k] = True
            owed -= inks[k]
        owed = min(max(owed, -_MOST_OWED), _MOST_OWED)


def _comb_joins(tour: Points, joins: Flags, cover: Numbers, flow: Flow) -> Points:
    """Move the dots a little, so that their joins follow the flow. None moves onto bare paper."""
    free = cover > 0
    first = np.flatnonzero(joins)
    following = np.arange(len(tour)) + np.append(joins, False)
    steps, middles = tour[first + 1] - tour[first], (tour[first + 1] + tour[first]) / 2
    lengths, headings = norm(steps), _read_headings(flow, middles)
    turned = headings * np.where(dot(headings, steps) < 0, -lengths, lengths)[:, None]
    turning = (_TURNING * (1 - smoothstep(sample_grid(cover, middles), _OPEN, _CROWDED)))[:, None]
    # A chain turns round at an inner join that lies across the flow, so that one is turned less.
    is_inner = (np.append(False, joins)[first] & np.append(joins, False)[first + 1])[:, None]
    turning *= np.where(is_inner, (dot(headings, steps) / (lengths + 1e-9))[:, None] ** 2, 1)

    # Near black, joins overlap, so it takes more of them to darken the paper.
    wanted = cover + 0.2 * cover**6
    wanted += blur_grid(lay_ink(tour, following, cover.shape) - wanted, _BROAD)
    rates = _RATE * np.interp(sample_grid(cover, tour), (0.15, 0.4), (0.65, 1))[:, None]
    dots, moves = tour.copy(), np.zeros_like(tour)
    for _ in range(_STEPS):
        lack = blur_as_seen((wanted - lay_ink(dots, following, cover.shape)) * free)
        moves = _MOMENTUM * moves + rates * find_pulls(dots, following, lack)
        steps = dots.take(first + 1, axis=0) - dots.take(first, axis=0)
        too_short = (lengths / np.maximum(norm(steps), 0.1) - 1)[:, None]
        change = (turning * (turned - steps) + _HOLDING * too_short * steps) / 2
        moves[first + 1] += change
        moves[first] -= change
        moves *= (_LONGEST_MOVE / np.maximum(norm(moves), _LONGEST_MOVE))[:, None]
        moves *= is_on(free, dots + moves)[:, None]
        dots += moves
    return dots


def _read_headings(flow: Flow, points: Points) -> Points:
    """Give a unit vector along the flow at each point. The flow holds twice its angle."""
    cosines, sines = sample_grid(flow.cosines, points), sample_grid(flow.sines, points)
    cosines /= np.sqrt(cosines**2 + sines**2) + 1e-12
    return np.column_stack(
        [np.sqrt((1 + cosines) / 2), np.copysign(np.sqrt((1 - cosines) / 2), sines)]
    )
