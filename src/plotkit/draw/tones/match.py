"""How well a layer's ink matches its picture."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from PIL import Image

from plotkit.draw.context import Context
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.image import inks_of
from plotkit.draw.tones.picture import Picture
from plotkit.draw.tones.tone import Tone
from plotkit.drawing import Layer, Match, lightness
from plotkit.errors import InputError
from plotkit.formats.image.pixels import grey
from plotkit.geometry.areas import holds
from plotkit.geometry.color import channels, differences, to_lab
from plotkit.geometry.strokes import Flags, Numbers, Strokes, densify
from plotkit.recipe.schema.marks import Engrave
from plotkit.recipe.schema.toned import MAX_INKS, Toned

# WAS geometry.raster:
# Where strokes put ink, on a grid of pixels.


def inked(strokes: Strokes, width: float, shape: tuple[int, int]) -> Flags:
    """For strokes and a pen's width in pixels. It is true to about 5% from 5 pixels wide."""
    reach = int(width / 2)
    rows, columns = shape
    centres = np.zeros((rows + 2 * reach, columns + 2 * reach), dtype=bool)
    x, y = np.floor(densify(strokes, max(width / 3, 1)).points).astype(np.intp).T + reach
    inside = (x >= 0) & (x < centres.shape[1]) & (y >= 0) & (y < centres.shape[0])
    centres[y[inside], x[inside]] = True

    ink = np.zeros(shape, dtype=bool)
    # The pen's disc, from its narrowest rows to its widest, as the centres are smeared sideways.
    smeared, half = centres[:, reach : reach + columns].copy(), 0
    for down in range(reach, -1, -1):
        while (half + 1) ** 2 + down**2 <= width**2 / 4:
            half += 1
            for across in (reach - half, reach + half):
                smeared |= centres[:, across : across + columns]
        for top in {reach - down, reach + down}:
            ink |= smeared[top : top + rows]
    return ink


# WAS tones.rendering:
# A layer's ink as it will look on paper, over the frame of its picture.

#: In mm: the patches whose mean colours are compared.
PATCH = 4.0
_PATCHES_ALONG = (8, 120)
PIXELS_PER_PEN = 5
# The colours of so many spots, each way, make a patch's mean.
_SPOTS = 23
_FINE_PER_MM, _MOST_FINE = 4.0, 1500


class Rendered(NamedTuple):
    #: The mean colour of each patch, with the inks overlapping as they really do.
    patches: Numbers
    #: On finer pixels, with the inks overlapping by chance.
    lightness: Numbers


def rendered(layers: list[Layer], frame: Frame, paper: str) -> Rendered:
    corner = np.array(frame.picture[:2])
    sides = frame.picture[2:] - corner
    along = np.clip(sides.max() * frame.place.scale / PATCH, *_PATCHES_ALONG)
    columns, rows = (max(1, round(side * along / sides.max())) for side in sides)
    patch = sides / (columns, rows)
    patch_mm = patch.mean() * frame.place.scale
    fine = frame.pixel_size(_FINE_PER_MM * frame.place.scale, _MOST_FINE**2)

    pens = tuple(dict.fromkeys(layer.pen for layer in layers))
    inks = inks_of(pens, paper)
    colors = inks.mix(inks.overprints())
    greys = grey(*colors.T)
    overprint = np.zeros((rows * _SPOTS, columns * _SPOTS), dtype=np.uint8)
    lightness = np.full(fine[::-1], greys[0])
    for bit, pen in enumerate(pens):
        side = math.ceil(PIXELS_PER_PEN * patch_mm / pen.width)
        strokes = Strokes.concatenate(layer.strokes for layer in layers if layer.pen == pen)
        pixels = strokes.moved((frame.place.undo(strokes.points) - corner) / patch * side)
        ink = inked(pixels, pen.width / patch_mm * side, (rows * side, columns * side))
        spots = ((np.arange(_SPOTS) + 0.5) * side / _SPOTS).astype(np.intp)
        down, across = (
            (np.arange(count)[:, None] * side + spots).ravel() for count in (rows, columns)
        )
        overprint |= ink.take(down, axis=0).take(across, axis=1).astype(np.uint8) << bit

        shrunk = Image.fromarray(ink.view(np.uint8) * 255).resize(fine, Image.Resampling.BOX)
        alone = greys[1 << bit]
        # Light ink hides what is under it, and dark ink only darkens that.
        over = alone if alone >= greys[0] else lightness * alone / greys[0]
        lightness += (over - lightness) * (np.asarray(shrunk) / 255)
    return Rendered(means(colors.take(overprint, axis=0), rows, columns), lightness)


def means(colors: Numbers, rows: int, columns: int) -> Numbers:
    bands = colors.reshape(rows, -1, colors.shape[1], 3).mean(axis=1)
    patches: Numbers = bands.reshape(rows, columns, -1, 3).mean(axis=2)
    return patches


# WAS tones.features:
# How well ink keeps a picture's features, and whether the paper and pen can hold them at all.

# In mm: detail is what lies between these two blurs.
_FINE, _BROAD = 0.5, 2.0
_FAINTEST = 0.004
#: The picture's own features are judged on so many pixels along its longer side.
FEATURE_PIXELS = 400


def detail_match(ink: Numbers, picture: Numbers, counts: Flags, per_mm: float) -> float | None:
    """The correlation of their detail, where it `counts`. Both are lightness.

    None for a picture that has no detail, such as a plain gradient.
    """
    ours, theirs = (
        (_gaussian(x, _FINE * per_mm) - _gaussian(x, _BROAD * per_mm))[counts]
        for x in (ink, picture)
    )
    ours, theirs = ours - ours.mean(), theirs - theirs.mean()
    if theirs.std() < _FAINTEST:
        return None
    return float((ours * theirs).sum() / (np.sqrt((ours**2).sum() * (theirs**2).sum()) + 1e-9))


def edges_kept(picture: Numbers, blur: float) -> float:
    """The share of a picture's edges, by their strength, that outlasts a blur of so many pixels."""

    def strength(sigma: float) -> float:
        down, across = np.gradient(_gaussian(picture, sigma))
        return float(np.sqrt(down**2 + across**2).sum())

    # The least blur keeps grain and noise from counting as features.
    return (strength(np.hypot(blur, 1)) + 1e-9) / (strength(1) + 1e-9)


def _gaussian(grid: Numbers, sigma: float) -> Numbers:
    """By NumPy alone: SciPy's images take longer to load than a small picture does to draw."""
    reach = int(3 * sigma) + 1
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2).astype(np.float32)
    blurred = grid.astype(np.float32)
    for _ in range(2):
        padded = np.pad(blurred, ((0, 0), (reach, reach)), mode="symmetric")
        flat = np.convolve(padded.ravel(), weights / weights.sum(), mode="same")
        blurred = flat.reshape(padded.shape)[:, reach:-reach].T
    return blurred.astype(float)


# WAS tones.match:
# How well a layer's ink matches its picture, measured on the strokes themselves.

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


# WAS marks.inks:
# A layer for each ink of a tone.

NO_USE_FOR_PENS = (
    "none of these pens can draw the picture's colours on this paper. Use other or finer pens, or "
    "give the paper's real colour."
)


def with_ink(layers: list[Layer], tone: Tone, frame: Frame, grain: float) -> list[Layer]:
    """Without those whose pens the picture has no use for, and with a note of how they match it.

    `grain` is how far the mark blurs a picture, in pen widths.
    """
    inked = [layer for layer in layers if len(layer.strokes)]
    if not inked:
        raise InputError(NO_USE_FOR_PENS)
    if spare := ", ".join(layer.pen.name for layer in layers if not len(layer.strokes)):
        tone.context.note(lambda: f"the picture has no use for these pens: {spare}.")
    note_match(inked, tone, frame, grain)
    return inked
