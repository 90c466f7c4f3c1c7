"""A tone in strokes that follow its own folds."""

from dataclasses import replace

import numpy as np

from plotkit.context import Context, Plan, Thinning
from plotkit.drawing import Layer, Pen, lightness
from plotkit.errors import InputError
from plotkit.geometry import symmetry
from plotkit.geometry.cutting import clip
from plotkit.geometry.engraving import shading
from plotkit.geometry.engraving.contours import contours
from plotkit.geometry.engraving.flow import directions
from plotkit.geometry.engraving.grids import made_symmetric
from plotkit.geometry.engraving.joining import finished
from plotkit.geometry.engraving.streamlines import Limits, streamlines
from plotkit.geometry.engraving.thin_lines import thin_lines
from plotkit.geometry.regions import grown
from plotkit.geometry.strokes import Numbers, Strokes
from plotkit.marks.grid import Grid
from plotkit.marks.inks import with_ink
from plotkit.recipe.schema.engrave import Engrave
from plotkit.recipe.schema.engraving import Engraving
from plotkit.regions.frames import Frame
from plotkit.threads import side_by_side
from plotkit.tones.tone import Cover, Tone

# The share of a flat region that its strokes cover.
_FLAT = 0.4
# A built-in tone has no noise, so even its gentlest slope is a direction.
_STEEPENED = 30
_LIMITS = Limits(palest=0.09, worth=2.2, bold=0.45)
# No picture has more vertices than this for each pixel.
_POINTS_PER_PIXEL = 0.25


def plan(spec: Engrave, tone: Tone, frame: Frame, context: Context) -> Plan:
    grids = {pen: Grid.for_pen(frame.bounds, frame.place, pen.width) for pen in tone.pens}

    def draw() -> list[Layer]:
        names, pens = zip(*tone.inks(frame).items(), strict=True)
        covers = tone.covers(frame, frame.place.scale / min(pen.width for pen in pens), pens)
        # The pen that shows most draws the picture's folds, and the others cross those.
        paper = lightness(context.page.color)
        ranked = sorted(range(len(pens)), key=lambda k: -abs(lightness(pens[k].color) - paper))

        def layer(k: int) -> Layer:
            pen = pens[k]
            if spec.follows_tone:
                turn = 180 * ranked.index(k) / len(pens) if len(pens) > 1 else None
                strokes = _toned(spec, tone, covers[k], frame, grids[pen], turn)
                strokes = clip(strokes, grown(frame.area, -0.53 * pen.width))
            else:
                spacing = pen.width / min(_FLAT * spec.density, 1.15)
                strokes = contours(grown(frame.area, -0.58 * pen.width), spacing, pen.width / 20)
            return Layer(f"{context.name} {names[k]}".strip(), pen, without_specks(strokes, pen))

        layers = side_by_side(layer, range(len(pens)))
        if not tone.is_mixed and not any(len(layer.strokes) for layer in layers):
            raise nothing_to_engrave(pens[0])
        return with_ink(layers, tone, frame)

    largest = sorted(map(most_points, grids.values()), reverse=True)
    return Plan(sum(largest[: spec.inks]), draw, tone.pens, lambda less: thinned(spec, less))


def _toned(
    spec: Engrave, tone: Tone, cover: Cover, frame: Frame, grid: Grid, turn: float | None
) -> Strokes:
    """On the page. One of several inks has a `turn`, from the picture's own direction."""
    width = grid.pixel[0] * grid.place.scale
    inside = grid.inside(frame.area, -2 * width) > 0
    if not inside.any():
        return Strokes.of([])
    copies = in_pixels(cover.copies, grid)
    darkness = made_symmetric(cover.at(grid.centres()).reshape(grid.shape), copies)
    is_plain_photo = bool(tone.picture) and turn is None and not tone.is_mixed
    if is_plain_photo:
        darkness = shading.on_white_paper(darkness, darkness[inside])
    lines = Strokes.of([])
    whole = darkness
    if tone.picture and turn is None:
        lines, darkness = thin_lines(darkness)

    slopes = darkness if tone.picture or len(copies) > 1 else _STEEPENED * darkness
    smooth = 1 if turn else spec.smooth
    flow, clarity = directions(slopes * inside if spec.fill else slopes, smooth, spec.angle)
    if tone.picture and not turn:
        darkness = shading.with_bold_detail(darkness, clarity, lighten=is_plain_photo)
    wanted = shading.as_strokes(darkness * spec.density) * (inside if len(copies) == 1 else 1)
    limits = _LIMITS.scaled(min(spec.density, 1) * (1 if turn is None else 0.6))
    strokes = streamlines(wanted, flow.turned(turn or 0), copies, limits)
    strokes = Strokes.concatenate([symmetry.copied(strokes, copies), lines])
    return on_the_page(finished(strokes, np.maximum(wanted, whole) if len(lines) else wanted), grid)


def in_pixels(copies: Numbers, grid: Grid) -> Numbers:
    change = symmetry.scaling(1 / grid.pixel[0], np.array(grid.frame[:2]), np.zeros(2))
    return symmetry.seen_through(copies, change)


def on_the_page(strokes: Strokes, grid: Grid) -> Strokes:
    return grid.place(strokes.moved(grid.in_frame(strokes.points)))


def without_specks(strokes: Strokes, pen: Pen) -> Strokes:
    return strokes.take(strokes.lengths > pen.width)


def most_points(grid: Grid) -> int:
    return int(_POINTS_PER_PIXEL * grid.shape[0] * grid.shape[1])


def thinned(spec: Engraving, thinning: Thinning) -> dict[str, object]:
    return replace(thinning, steps=0).darkness(spec.density, "density")


def nothing_to_engrave(pen: Pen) -> InputError:
    return InputError(
        f"this is blank, or too small to engrave with a {pen.width:g} mm pen. "
        "Use a darker picture, a higher density, a larger box or a finer pen."
    )
