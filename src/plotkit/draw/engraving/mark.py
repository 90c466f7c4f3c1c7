"""The engraving mark: a tone in strokes that follow its own folds, closer where it is darker.

This file chooses the ink that each pixel wants and the way that strokes run there, to suit the
tone. `streamlines.py` then lays the strokes, on pixels as wide as the pen. A symmetric tone is
traced once, clear of its own copies.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.engraving.contours import draw_contours
from plotkit.draw.engraving.flow import (
    SOLID,
    count_strokes_for_cover,
    find_directions,
    strengthen_detail,
    swell_folds,
    whiten_highlights,
)
from plotkit.draw.engraving.hatching import hatch_area, hatch_tone, join_along_edge
from plotkit.draw.engraving.joining import finish_strokes, share_among_pens
from plotkit.draw.engraving.portraits import lay_portrait, lay_tint
from plotkit.draw.engraving.streamlines import Limits, lay_streamlines
from plotkit.draw.engraving.tracing import trace_drawing
from plotkit.draw.regions.frames import Frame
from plotkit.draw.sitters.placed import place_sitters
from plotkit.draw.tones.grid import MOST_PEN_PIXELS, Grid
from plotkit.draw.tones.match import FINEST_GRAIN, keep_inked_layers
from plotkit.draw.tones.tone import Cover, Folds, Tone
from plotkit.drawing import Layer, Pen, measure_lightness
from plotkit.errors import Fix, InputError, say
from plotkit.geometry.areas import grow_area, keep_polygons
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import blur_grid, make_symmetric, sample_symmetric
from plotkit.geometry.polygons import (
    ONE_COPY,
    make_scaling_matrix,
    transform_copies,
    transform_points,
)
from plotkit.geometry.strokes import Bounds, Flags, Numbers, Strokes, find_bounds
from plotkit.process import map_in_threads
from plotkit.recipe.schema.marks import Engrave

# Strokes cover this share of a region that has no tone.
_FLAT = 0.4
# A built-in tone has no noise, so its slopes are steepened until even the gentlest has a direction.
_STEEPENED = 30
# A photograph's mid-tones are lightened, so that a face is open and its features stand out.
_GAMMA = 1.3
# Solid light ink glares, and solid process colours turn to mud, so these keep some paper showing.
_LIGHT_INK, _PROCESS = 0.72, 0.85
_LIMITS = Limits(palest=0.09, worth=2.2, bold=0.45)
# A tone of folds is inked to cover about this share of its frame, with this `Limits.worth`.
_FOLDS_INK, _FOLDS_WORTH = 0.17, 1.8
# All the copies of a cropped view are traced only if they take at most so many times its area.
_MOST_VIEWS = 8.5
# A tone's own frame is widened to so many pen widths, in case it lies along one line.
_NARROWEST = 7
# No picture has more vertices than this for each pixel.
_POINTS_PER_PIXEL = 0.25
# In pen widths: the longest way that a tone's straight hatching follows the frame's edge.
_LONGEST_TURN = 8
_NOTHING = Strokes.of([])

#: Strokes in pixels, and the ink that each pixel wanted.
_Laid = tuple[Strokes, Numbers]


def plan(spec: Engrave, tone: Tone, frame: Frame, context: Context) -> Plan:
    grids = {pen: _make_grid(tone, frame, pen) for pen in tone.pens}

    def draw() -> list[Layer]:
        names, pens = zip(*tone.choose_inks(frame).items(), strict=True)
        if tone.folds and not spec.straight:
            drawn = _engrave_folds(spec, tone, tone.folds, frame, grids[pens[0]])
        elif spec.follows_tone:
            drawn = _engrave_inks(spec, tone, frame, pens, [grids[pen] for pen in pens])
        else:
            drawn = [_engrave_flat(spec, tone, frame, pens[0])]
        if tone.owners:
            return list(map(context.make_layer, tone.owners, drawn))
        layers = [
            Layer(f"{context.name} {name}".strip(), pen, strokes)
            for name, pen, strokes in zip(names, pens, drawn, strict=True)
        ]
        if not tone.is_mixed and not any(len(layer.strokes) for layer in layers):
            raise _explain_blank(pens[0])
        return keep_inked_layers(layers, tone, frame, FINEST_GRAIN / min(spec.density, 1) ** 0.5)

    def thin_keys(thinning: Thinning) -> dict[str, object]:
        return replace(thinning, steps=0).lighten(spec.density, "density")

    points = [int(_POINTS_PER_PIXEL * grid.shape[0] * grid.shape[1]) for grid in grids.values()]
    most = sum(sorted(points, reverse=True)[: spec.inks])
    return Plan(most, draw, tone.owners or tone.pens, thin_keys)


def _make_grid(tone: Tone, frame: Frame, pen: Pen) -> Grid:
    extent = frame.bounds
    if tone.has_own_frame:
        extent = _widen(extent, pen.width / frame.place.scale)
    return Grid.for_pen(extent, frame.place, pen.width)


def _engrave_flat(spec: Engrave, tone: Tone, frame: Frame, pen: Pen) -> Strokes:
    cover = min(_FLAT * spec.density * tone.strength, SOLID)
    if spec.straight:
        # The lines turn with the box, as those of a tone do.
        turned = spec.model_copy(update={"angle": spec.angle + frame.place.degrees})
        return hatch_area(turned, keep_polygons(_inset(frame, pen)), cover, pen.width)
    if spec.angle != Engrave.model_fields["angle"].default:
        words = "its lines follow the outline, so {angle} does nothing. {} to hatch at that angle."
        tone.context.warn(say(words, Fix("straight", True, verb="Set")))
    return draw_contours(frame.area, pen.width / cover, pen.width)


def _engrave_inks(
    spec: Engrave, tone: Tone, frame: Frame, pens: Sequence[Pen], grids: list[Grid]
) -> list[Strokes]:
    """Give each ink's strokes. The pen that shows most follows the folds, and the rest cross it."""
    finest = min(range(len(pens)), key=lambda k: pens[k].width)
    # A drawing's solid parts take all of one ink, and need no second to deepen them.
    most = [1.0] * len(pens) if spec.trace else []
    covers = tone.make_covers(frame, frame.place.scale / pens[finest].width, pens, most)
    drawing = trace_drawing(tone, frame, pens, covers, grids[finest]) if spec.trace else None
    paper = measure_lightness(tone.context.page.color)
    ranked = sorted(range(len(pens)), key=lambda k: -abs(measure_lightness(pens[k].color) - paper))
    portrait = tone.picture.portrait if tone.picture and not spec.trace else None

    shaded: list[int] = []

    def engrave_ink(k: int) -> Strokes:
        pen, grid = pens[k], grids[k]
        # Strokes go a little beyond the region, so that they run right up to its edge once cut.
        inside = grid.flag_inside(frame.area, -4 * pen.width) > 0
        lines, dots, cover = drawing[k] if drawing else (_NOTHING, _NOTHING, covers[k])
        copies = _convert_copies(cover.copies, grid)
        darkness = make_symmetric(cover.shade(grid).darkness, copies)
        if not (tone.picture or spec.tone):  # A plain fill that fades keeps its usual ink.
            darkness = darkness * _FLAT * tone.strength
        turn, is_light = 180 * ranked.index(k) / len(pens), measure_lightness(pen.color) > paper
        if spec.straight:
            if tone.picture and len(pens) == 1:
                darkness = whiten_highlights(darkness, darkness[inside])
            hatching = hatch_tone(spec, darkness * _LIGHT_INK**is_light, turn)
            shaded.append(len(hatching))
            area = keep_polygons(_inset(frame, pen))
            ruled = _trim(Strokes.concatenate([grid.to_page(hatching), lines, dots]), area, pen)
            return join_along_edge(ruled, area, _LONGEST_TURN * pen.width)
        if portrait and tone.picture:
            sitters = place_sitters(tone.picture, portrait, frame, grid)
            strength = np.where(inside, _PROCESS if spec.process else _LIGHT_INK**is_light, 0.0)
            if turn:
                laid = lay_tint(spec, darkness * strength, sitters, turn)
            else:
                laid = lay_portrait(spec, darkness, sitters, strength, is_light)
        elif not tone.picture:
            laid = _lay_built_in(spec, darkness, inside, copies)
        elif len(pens) > 1:
            laid = _lay_one_of_several(spec, darkness, inside, turn)
        else:
            darkness = whiten_highlights(darkness, darkness[inside])
            laid = _lay_photograph(spec, darkness, inside, is_light)
        shades, wanted = laid
        shaded.append(len(shades))
        strokes = finish_strokes(
            Strokes.concatenate([shades, grid.to_pixels(lines)]), wanted, copies
        )
        return _trim(Strokes.concatenate([grid.to_page(strokes), dots]), _inset(frame, pen), pen)

    drawn = map_in_threads(engrave_ink, range(len(pens)))
    if drawing and not any(shaded) and spec.density >= 1:  # It has no solid parts to shade.
        tone.context.findings.idle |= {"density", "smooth", "angle"}
    return drawn


def _lay_built_in(spec: Engrave, darkness: Numbers, inside: Flags, copies: Numbers) -> _Laid:
    flow, _ = find_directions(_STEEPENED * darkness, spec.smooth, spec.angle)
    # A stroke outside the region may have copies within it.
    wanted = count_strokes_for_cover(darkness * spec.density) * (inside | (len(copies) > 1))
    return lay_streamlines(wanted, flow, copies, _LIMITS.scale(spec.density)), wanted


def _lay_photograph(spec: Engrave, darkness: Numbers, inside: Flags, is_light: bool) -> _Laid:
    flow, clarity = find_directions(darkness, spec.smooth, spec.angle)
    density = spec.density * (_LIGHT_INK if is_light else 1)
    wanted = (
        count_strokes_for_cover(strengthen_detail(darkness, clarity, _GAMMA) * density) * inside
    )
    del darkness, clarity  # On a poster, each is tens of megabytes.
    return lay_streamlines(wanted, flow, ONE_COPY, _LIMITS.scale(spec.density)), wanted


def _lay_one_of_several(spec: Engrave, cover: Numbers, inside: Flags, turn: float) -> _Laid:
    """Lay one of a picture's inks, turned by so many degrees from the picture's own direction."""
    flow, clarity = find_directions(cover, 1 if turn else spec.smooth, spec.angle)
    if not turn:
        cover = strengthen_detail(cover, clarity, gamma=1)
    wanted = (
        count_strokes_for_cover(cover * spec.density * (_PROCESS if spec.process else 1)) * inside
    )
    return lay_streamlines(wanted, flow.turn(turn), ONE_COPY, _LIMITS.scale(spec.density)), wanted


def _engrave_folds(
    spec: Engrave, tone: Tone, folds: Folds, frame: Frame, grid: Grid
) -> list[Strokes]:
    """Engrave a tone of thin folds on bare paper. Give the strokes of each pen that owns a part."""
    pens = tone.owners or tone.pens
    (cover,) = tone.make_covers(frame, frame.place.scale / tone.pens[0].width, tone.pens)
    shading = cover.shade(grid)
    whole, symmetry = _span_all_copies(cover, grid)
    copies = _convert_copies(symmetry, grid)
    darkness = blur_grid(make_symmetric(shading.darkness, copies), 0.5)
    # A tone that fills its frame is drawn paler than a sparse one, so both take about as long.
    black = np.clip(_FOLDS_INK / max(darkness.mean(), 1e-9), *folds.black)
    wanted = count_strokes_for_cover(swell_folds(darkness * black * spec.density))
    inks = []
    if len(pens) > 1:
        owners = shading.find_owners(np.s_[:, :])
        inks = [darkness * (shading.darkness > 0) * (owners == k) for k in range(len(pens))]
    if whole != grid:
        points = (whole.list_centres() - grid.frame[:2]) / grid.pixel
        darkness, wanted, *inks = (
            sample_symmetric(part, points, copies).reshape(whole.shape)
            for part in (darkness, wanted, *inks)
        )
        grid, copies = whole, _convert_copies(symmetry, whole)
    rings = copies if folds.has_flats else ONE_COPY
    flow, _ = find_directions(np.sqrt(darkness), spec.smooth - folds.liveliness, spec.angle, rings)
    limits = Limits(folds.palest, _FOLDS_WORTH, folds.bold).scale(spec.density)
    strokes = lay_streamlines(wanted, flow, copies, limits)
    if not len(strokes):
        raise _explain_blank(pens[0])
    area = _find_common_area(cover, frame, grid) if tone.has_own_frame else _inset(frame, pens[0])
    return [
        _trim(grid.to_page(finish_strokes(part, wanted, copies)), area, pen)
        for pen, part in zip(
            pens, share_among_pens(strokes, inks) if inks else [strokes], strict=True
        )
    ]


def _span_all_copies(cover: Cover, grid: Grid) -> tuple[Grid, Numbers]:
    """Give a grid that holds every copy of a cropped view, and the symmetry to draw with.

    No stroke then ends where a copy of the view does. A view far from the middle shows little
    symmetry, and is drawn with none.
    """
    if not cover.is_cropped or len(cover.copies) == 1:
        return grid, cover.copies
    corners = shapely.get_coordinates(shapely.box(*grid.frame))
    extent = find_bounds(np.concatenate([transform_points(corners, copy) for copy in cover.copies]))
    pixels = shapely.box(*extent).area / grid.pixel.prod()
    if pixels > min(_MOST_VIEWS * np.prod(grid.shape), 0.99 * MOST_PEN_PIXELS):
        return grid, ONE_COPY
    return Grid.for_pen(extent, grid.place, grid.pixel[0] * grid.place.scale), cover.copies


def _find_common_area(cover: Cover, frame: Frame, grid: Grid) -> shapely.Geometry:
    """Give the area of the page that all copies of the frame share, so that all are cut alike."""
    corners = shapely.get_coordinates(shapely.box(*_widen(frame.bounds, grid.pixel[0])))
    copies = ONE_COPY if cover.is_cropped else cover.copies
    frames = shapely.polygons(
        [frame.place.map_points(transform_points(corners, copy)) for copy in copies]
    )
    return shapely.intersection_all(frames)


def _widen(extent: Bounds, pen_width: float) -> Bounds:
    low, high = np.reshape(extent, (2, 2))
    spare = np.maximum(_NARROWEST * pen_width - (high - low), 0) / 2
    return find_bounds(np.array([low - spare, high + spare]))


def _inset(frame: Frame, pen: Pen) -> shapely.Geometry:
    """Give the area in which the pen's ink stays inside the frame."""
    return grow_area(frame.area, -0.53 * pen.width)


def _trim(strokes: Strokes, area: shapely.Geometry, pen: Pen) -> Strokes:
    """Cut the strokes to the area, and drop any that is then no longer than the pen is wide."""
    strokes = clip(strokes, area)
    return strokes.take(strokes.lengths > pen.width)


def _convert_copies(copies: Numbers, grid: Grid) -> Numbers:
    """Take a symmetry from the frame's coordinates to the grid's pixels."""
    return transform_copies(
        copies, make_scaling_matrix(1 / grid.pixel[0], np.array(grid.frame[:2]), np.zeros(2))
    )


def _explain_blank(pen: Pen) -> InputError:
    return InputError(
        say(
            "this is blank, or too small to engrave with a {} mm pen. Use a darker picture, a "
            "higher {density}, a larger box or a finer pen.",
            f"{pen.width:g}",
        )
    )
