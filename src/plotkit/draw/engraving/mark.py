"""A tone in strokes that follow its own folds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plotkit.draw.context import Context, Plan, Thinning
from plotkit.draw.engraving import flow as shading
from plotkit.draw.engraving.contours import contours
from plotkit.draw.engraving.flow import directions
from plotkit.draw.engraving.joining import finished
from plotkit.draw.engraving.streamlines import Limits, streamlines
from plotkit.draw.engraving.tracing import trace_drawing
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.match import FINEST_GRAIN, with_ink
from plotkit.draw.tones.tone import Tone
from plotkit.drawing import Layer, Pen, lightness
from plotkit.errors import InputError, say
from plotkit.geometry import polygons
from plotkit.geometry.areas import grown
from plotkit.geometry.cutting import clip
from plotkit.geometry.grids import made_symmetric
from plotkit.geometry.strokes import Flags, Numbers, Strokes
from plotkit.process import side_by_side
from plotkit.recipe.schema.chaos import Engraving
from plotkit.recipe.schema.marks import Engrave

# The share of a flat region that its strokes cover.
_FLAT = 0.4
# A built-in tone has no noise, so even its gentlest slope is a direction.
_STEEPENED = 30
# Mid-tones are lightened, so that a face is open and its features stand out.
_GAMMA = 1.3
# Solid light ink glares, and solid process colours turn to mud, so these keep some paper showing.
_LIGHT_INK, _PROCESS = 0.72, 0.85
_LIMITS = Limits(palest=0.09, worth=2.2, bold=0.45)
# No picture has more vertices than this for each pixel.
_POINTS_PER_PIXEL = 0.25
_NOTHING = Strokes.of([])


#: Strokes in pixels, and how dark it is round them.
_Laid = tuple[Strokes, Numbers]


def plan(spec: Engrave, tone: Tone, frame: Frame, context: Context) -> Plan:
    grids = {pen: Grid.for_pen(frame.bounds, frame.place, pen.width) for pen in tone.pens}

    def draw() -> list[Layer]:
        names, pens = zip(*tone.inks(frame).items(), strict=True)
        if spec.follows_tone:
            drawn = _following(spec, tone, frame, pens, [grids[pen] for pen in pens])
        else:
            width = pens[0].width
            spacing = width / min(_FLAT * spec.density * tone.strength, shading.SOLID)
            drawn = [contours(frame.area, spacing, width)]
        layers = [
            Layer(f"{context.name} {name}".strip(), pen, strokes)
            for name, pen, strokes in zip(names, pens, drawn, strict=True)
        ]
        if not tone.is_mixed and not any(len(layer.strokes) for layer in layers):
            raise nothing_to_engrave(pens[0])
        return with_ink(layers, tone, frame, FINEST_GRAIN / min(spec.density, 1) ** 0.5)

    largest = sorted(map(most_points, grids.values()), reverse=True)
    return Plan(sum(largest[: spec.inks]), draw, tone.pens, lambda less: thinned(spec, less))


def _following(
    spec: Engrave, tone: Tone, frame: Frame, pens: Sequence[Pen], grids: list[Grid]
) -> list[Strokes]:
    """Each pen's strokes. The pen that shows most draws the folds, and the others cross those."""
    finest = min(range(len(pens)), key=lambda k: pens[k].width)
    # A drawing's solid parts take all of one ink, and need no second to deepen them.
    most = [1.0] * len(pens) if spec.trace else []
    covers = tone.covers(frame, frame.place.scale / pens[finest].width, pens, most)
    drawing = trace_drawing(tone, frame, pens, covers, grids[finest]) if spec.trace else None
    paper = lightness(tone.context.page.color)
    ranked = sorted(range(len(pens)), key=lambda k: -abs(lightness(pens[k].color) - paper))

    shaded: list[int] = []

    def strokes_of(k: int) -> Strokes:
        pen, grid = pens[k], grids[k]
        # A little beyond the region, so that strokes run right up to its edge.
        inside = grid.inside(frame.area, -4 * pen.width) > 0
        lines, dots, cover = drawing[k] if drawing else (_NOTHING, _NOTHING, covers[k])
        copies = in_pixels(cover.copies, grid)
        darkness = made_symmetric(cover.at(grid.centres()).reshape(grid.shape), copies)
        if not tone.picture:
            laid = _built_in(spec, darkness, inside, copies)
        elif len(pens) > 1:
            laid = _one_of_several(spec, darkness, inside, 180 * ranked.index(k) / len(pens))
        else:
            darkness = shading.on_white_paper(darkness, darkness[inside])
            laid = _photograph(spec, darkness, inside, is_light=lightness(pen.color) > paper)
        shades, wanted = laid
        shaded.append(len(shades))
        strokes = finished(Strokes.concatenate([shades, grid.in_pixels(lines)]), wanted, copies)
        strokes = Strokes.concatenate([grid.on_the_page(strokes), dots])
        return without_specks(clip(strokes, grown(frame.area, -0.53 * pen.width)), pen)

    drawn = side_by_side(strokes_of, range(len(pens)))
    if drawing and not any(shaded) and spec.density >= 1:  # It has no solid parts to shade.
        tone.context.findings.idle |= {"density", "smooth", "angle"}
    return drawn


def _built_in(spec: Engrave, darkness: Numbers, inside: Flags, copies: Numbers) -> _Laid:
    if spec.tone and spec.tone.chaos:  # As a tone it is half black, which suits only a curve.
        darkness = darkness**2
        flow, _ = directions(darkness, spec.smooth, spec.angle)
    else:
        flow, _ = directions(_STEEPENED * darkness, spec.smooth, spec.angle)
    # A stroke outside the region may have copies within it.
    wanted = shading.as_strokes(darkness * spec.density) * (inside | (len(copies) > 1))
    return streamlines(wanted, flow, copies, _LIMITS.scaled(spec.density)), wanted


def _photograph(spec: Engrave, darkness: Numbers, inside: Flags, is_light: bool) -> _Laid:
    flow, clarity = directions(darkness, spec.smooth, spec.angle)
    density = spec.density * (_LIGHT_INK if is_light else 1)
    wanted = (
        shading.as_strokes(shading.with_bold_detail(darkness, clarity, _GAMMA) * density) * inside
    )
    del darkness, clarity  # On a poster, each is tens of megabytes.
    return streamlines(wanted, flow, polygons.ONE_COPY, _LIMITS.scaled(spec.density)), wanted


def _one_of_several(spec: Engrave, cover: Numbers, inside: Flags, turn: float) -> _Laid:
    """`turn` is in degrees from the picture's own direction."""
    flow, clarity = directions(cover, 1 if turn else spec.smooth, spec.angle)
    if not turn:
        cover = shading.with_bold_detail(cover, clarity, gamma=1)
    wanted = shading.as_strokes(cover * spec.density * (_PROCESS if spec.process else 1)) * inside
    limits = _LIMITS.scaled(spec.density)
    return streamlines(wanted, flow.turned(turn), polygons.ONE_COPY, limits), wanted


def in_pixels(copies: Numbers, grid: Grid) -> Numbers:
    change = polygons.scaling(1 / grid.pixel[0], np.array(grid.frame[:2]), np.zeros(2))
    return polygons.seen_through(copies, change)


def without_specks(strokes: Strokes, pen: Pen) -> Strokes:
    return strokes.take(strokes.lengths > pen.width)


def most_points(grid: Grid) -> int:
    return int(_POINTS_PER_PIXEL * grid.shape[0] * grid.shape[1])


def thinned(spec: Engraving, thinning: Thinning) -> dict[str, object]:
    return replace(thinning, steps=0).darkness(spec.density, "density")


def nothing_to_engrave(pen: Pen) -> InputError:
    return InputError(
        say(
            "this is blank, or too small to engrave with a {} mm pen. Use a darker picture, a "
            "higher {density}, a larger box or a finer pen.",
            f"{pen.width:g}",
        )
    )
