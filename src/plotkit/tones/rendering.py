"""A layer's ink as it will look on paper, over the frame of its picture."""

import math
from typing import NamedTuple

import numpy as np
from PIL import Image

from plotkit.drawing import Layer
from plotkit.formats.image.pixels import grey
from plotkit.geometry.raster import inked
from plotkit.geometry.strokes import Numbers, Strokes
from plotkit.regions.frames import Frame
from plotkit.tones.mixed import inks_of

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
