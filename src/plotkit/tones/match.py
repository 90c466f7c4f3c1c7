"""How well a layer's ink matches its picture, measured on the strokes themselves."""

import math

import numpy as np
import shapely

from plotkit.context import Context
from plotkit.drawing import Layer
from plotkit.geometry.color.lab import channels, differences, to_lab
from plotkit.geometry.raster import inked
from plotkit.geometry.regions import holds
from plotkit.geometry.strokes import Numbers, Strokes
from plotkit.recipe.schema.toned import MAX_INKS, Toned
from plotkit.regions.frames import Frame
from plotkit.tones.mixed import inks_of
from plotkit.tones.picture import Picture
from plotkit.tones.tone import Tone

# In mm: the patches whose mean colours are compared.
_PATCH = 4.0
_PATCHES_ALONG = (8, 120)
_PIXELS_PER_PEN, _MOST_PIXELS = 5, 150_000_000
# The colours of so many spots, each way, make a patch's mean.
_SPOTS = 23


def note_match(layers: list[Layer], tone: Tone, frame: Frame) -> None:
    picture, spec, context = tone.picture, tone.spec, tone.context
    if picture is None:
        return

    def words() -> str:
        share = _match(layers, picture, spec, frame, context)
        quality = "colours" if spec.separate or spec.uses_own_pens else "tones"
        return f"the ink matches the picture's {quality} by {share:.0%}."

    widths = [pen.width for pen in {layer.pen for layer in layers}]
    area = shapely.box(*frame.picture).area * frame.place.scale**2
    pixels = area * (_PIXELS_PER_PEN / min(widths)) ** 2
    if len(widths) <= MAX_INKS and pixels <= _MOST_PIXELS:
        context.note(words)


def _match(
    layers: list[Layer], picture: Picture, spec: Toned, frame: Frame, context: Context
) -> float:
    """From 0, for ink that is no closer to the picture than bare paper is, to 1."""
    corner = np.array(frame.picture[:2])
    sides = frame.picture[2:] - corner
    along = np.clip(sides.max() * frame.place.scale / _PATCH, *_PATCHES_ALONG)
    patch = sides.max() / along
    columns, rows = (max(1, round(side / patch)) for side in sides)
    drawn = _patches(layers, frame, (rows, columns), context.page.color)

    paper = channels(context.page.color)
    fine = picture.pixels((columns * 4, rows * 4))
    # For one pen, `invert` says that the ink is light, not that a negative is wanted.
    colors = picture.adjusted(fine[..., :3]) if spec.uses_own_pens else fine[..., :3]
    wanted = _means(paper + (colors - paper) * fine[..., 3:], rows, columns)

    down, across = np.indices((rows, columns)) + 0.5
    middles = corner + np.stack([across / columns, down / rows], axis=-1).reshape(-1, 2) * sides
    counts = holds(_drawn_on(frame, context), frame.place.points(middles))
    counts |= ~counts.any()
    # One ink is judged on its lightness alone.
    compared = 3 if spec.separate or spec.uses_own_pens else 1

    def distance(colors: Numbers) -> float:
        apart = differences(to_lab(colors), to_lab(wanted)).reshape(-1, 3)
        return float(np.linalg.norm(apart[counts, :compared], axis=1).mean())

    return max(0.0, 1 - distance(drawn) / max(distance(paper), 1))


def _drawn_on(frame: Frame, context: Context) -> shapely.Geometry:
    mask = context.mask
    if mask is None:
        return frame.area
    return frame.area & mask.region if mask.keeps_inside else frame.area - mask.region


def _patches(layers: list[Layer], frame: Frame, shape: tuple[int, int], paper: str) -> Numbers:
    """The mean colour of each, with the inks overlapping as they really do."""
    rows, columns = shape
    pens = tuple(dict.fromkeys(layer.pen for layer in layers))
    corner = np.array(frame.picture[:2])
    patch = (frame.picture[2:] - corner) / (columns, rows)
    patch_mm = patch.mean() * frame.place.scale

    overprint = np.zeros((rows * _SPOTS, columns * _SPOTS), dtype=np.uint8)
    for bit, pen in enumerate(pens):
        side = math.ceil(_PIXELS_PER_PEN * patch_mm / pen.width)
        strokes = Strokes.concatenate(layer.strokes for layer in layers if layer.pen == pen)
        pixels = strokes.moved((frame.place.undo(strokes.points) - corner) / patch * side)
        ink = inked(pixels, pen.width / patch_mm * side, (rows * side, columns * side))
        spots = ((np.arange(_SPOTS) + 0.5) * side / _SPOTS).astype(np.intp)
        down, across = ((np.arange(count)[:, None] * side + spots).ravel() for count in shape)
        overprint |= ink.take(down, axis=0).take(across, axis=1).astype(np.uint8) << bit
    inks = inks_of(pens, paper)
    return _means(inks.mix(inks.overprints()).take(overprint, axis=0), rows, columns)


def _means(colors: Numbers, rows: int, columns: int) -> Numbers:
    bands = colors.reshape(rows, -1, colors.shape[1], 3).mean(axis=1)
    means: Numbers = bands.reshape(rows, columns, -1, 3).mean(axis=2)
    return means
