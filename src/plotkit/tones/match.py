"""How well a layer's ink matches its picture, measured on the strokes themselves."""

from collections.abc import Callable
from functools import partial

import numpy as np
import shapely

from plotkit.context import Context
from plotkit.drawing import Layer, Match, lightness
from plotkit.formats.image.pixels import grey
from plotkit.geometry.color.lab import channels, differences, to_lab
from plotkit.geometry.regions import holds
from plotkit.geometry.strokes import Flags, Numbers
from plotkit.recipe.schema.engrave import Engrave
from plotkit.recipe.schema.toned import MAX_INKS, Toned
from plotkit.regions.frames import Frame
from plotkit.tones.features import FEATURE_PIXELS, detail_match, edges_kept
from plotkit.tones.picture import Picture
from plotkit.tones.rendering import PATCH, PIXELS_PER_PEN, means, rendered
from plotkit.tones.tone import Tone

_MOST_PIXELS = 150_000_000
#: An engraving's: how far it blurs a picture, in pen widths.
FINEST_GRAIN = 1.2
# The share of a picture's edges that a mark must keep.
_ENOUGH_EDGES = 0.645

_Wanted = Callable[[Numbers], Numbers]


def note_match(layers: list[Layer], tone: Tone, frame: Frame, grain: float) -> None:
    """`grain` is how far the mark blurs a picture, in pen widths."""
    picture, spec, context = tone.picture, tone.spec, tone.context
    # A traced line is as wide as the pen, so its tones are not meant to match.
    if picture is None or spec.is_traced:
        return
    pens = {layer.pen for layer in layers}
    widths = [pen.width for pen in pens]
    is_light = sum(lightness(pen.color) for pen in pens) / len(pens) > lightness(context.page.color)

    def measured() -> Match:
        drawn = rendered(layers, frame, context.page.color)
        wanted = partial(_wanted, picture, channels(context.page.color), is_light)
        tones = _tone_match(drawn.patches, picture, wanted, frame, context)
        detail = _detail_match(drawn.lightness, picture, wanted, frame, context)
        advice = _advice(picture, frame, grain, min(widths))
        return Match(context.name, round(tones, 4), detail, advice, _in_color(spec))

    area = shapely.box(*frame.picture).area * frame.place.scale**2
    pixels = area * (PIXELS_PER_PEN / min(widths)) ** 2
    if len(widths) <= MAX_INKS and pixels <= _MOST_PIXELS:
        context.notes.append(measured)


def _in_color(spec: Toned) -> bool:
    return bool(spec.process or spec.uses_own_pens)


def _wanted(picture: Picture, paper: Numbers, is_light: bool, pixels: Numbers) -> Numbers:
    """Give the colours that perfect ink would have. Light ink is lighter than the paper."""
    colors = pixels[..., :3]
    if picture.spec.uses_own_pens:
        colors = picture.adjusted(colors)
    else:
        cover = colors if picture.spec.invert else 1 - colors
        colors = paper + cover * (is_light - paper)
    wanted: Numbers = paper + (colors - paper) * pixels[..., 3:]
    return wanted


def _tone_match(
    drawn: Numbers, picture: Picture, wanted_of: _Wanted, frame: Frame, context: Context
) -> float:
    """From 0, for ink that is no closer to the picture than bare paper is, to 1."""
    rows, columns, _ = drawn.shape
    paper = channels(context.page.color)
    wanted = means(wanted_of(picture.pixels((columns * 4, rows * 4))), rows, columns)
    counts = _within(_drawn_on(frame, context), frame, rows, columns).ravel()
    # One ink is judged on its lightness alone.
    compared = 3 if _in_color(picture.spec) else 1

    def distance(colors: Numbers) -> float:
        apart = differences(to_lab(colors), to_lab(wanted)).reshape(-1, 3)
        return float(np.linalg.norm(apart[counts, :compared], axis=1).mean())

    return max(0.0, 1 - distance(drawn) / max(distance(paper), 1))


def _detail_match(
    drawn: Numbers, picture: Picture, wanted_of: _Wanted, frame: Frame, context: Context
) -> float | None:
    """Against the photograph as it was taken, so that sharpening cannot flatter it."""
    rows, columns = drawn.shape
    colors = wanted_of(picture.as_taken((columns, rows)))
    area = _drawn_on(frame, context)
    is_whole = area.area > 0.99 * shapely.box(*frame.picture).area * frame.place.scale**2
    # The edge of a region is no feature of the picture.
    counts = _within(area if is_whole else area.buffer(-PATCH), frame, rows, columns)
    per_mm = columns / ((frame.picture[2] - frame.picture[0]) * frame.place.scale)
    match = detail_match(drawn, grey(*np.moveaxis(colors, -1, 0)), counts, per_mm)
    return match and round(max(match, 0), 4)


def _advice(picture: Picture, frame: Frame, grain: float, pen_width: float) -> str | None:
    sides = np.subtract(frame.picture[2:], frame.picture[:2])
    pixels = picture.as_taken(frame.pixel_size(FEATURE_PIXELS / sides.max(), FEATURE_PIXELS**2))
    if min(pixels.shape[:2]) < 2:
        return None
    darkness = (1 - grey(*np.moveaxis(pixels[..., :3], -1, 0))) * pixels[..., 3]
    pen = pen_width * FEATURE_PIXELS / (sides.max() * frame.place.scale)
    if edges_kept(darkness, min(grain * pen, FEATURE_PIXELS / 4)) >= _ENOUGH_EDGES:
        return None
    is_coarser = grain > 1.7 * FINEST_GRAIN and not isinstance(picture.spec, Engrave)
    other_style = ", or an engraving" if is_coarser else ""
    return (
        "This paper and pen lose its finer features, such as a small face. "
        f"Try a closer crop, larger paper or a finer pen{other_style}."
    )


def _within(area: shapely.Geometry, frame: Frame, rows: int, columns: int) -> Flags:
    """Which cells of a grid over the picture lie in the area; or all, if none does."""
    corner = np.array(frame.picture[:2])
    down, across = np.indices((rows, columns)) + 0.5
    shares = np.stack([across / columns, down / rows], axis=-1).reshape(-1, 2)
    counts = holds(area, frame.place.points(corner + shares * (frame.picture[2:] - corner)))
    return (counts if counts.any() else ~counts).reshape(rows, columns)


def _drawn_on(frame: Frame, context: Context) -> shapely.Geometry:
    mask = context.mask
    if mask is None:
        return frame.area
    return frame.area & mask.region if mask.keeps_inside else frame.area - mask.region
