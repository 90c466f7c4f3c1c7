"""How well a layer's ink matches its picture, measured on the strokes themselves.

The strokes are rendered as they will look on paper. Their tone is compared with the picture's in
patches, and their detail on finer pixels. The figures go in a batch's manifest, and tell a budget
when it has lost the picture. They cannot tell a good face from a ruined one, so users get advice
in their place.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from PIL import Image

from plotkit.draw.context import Context
from plotkit.draw.regions.faces import advise_on_faces
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.image import describe_inks
from plotkit.draw.tones.picture import Picture, to_greys
from plotkit.draw.tones.tone import Tone
from plotkit.drawing import Layer, Match, Review, measure_lightness
from plotkit.errors import InputError
from plotkit.geometry.areas import contains_points
from plotkit.geometry.color import measure_differences, parse_hex, to_lab
from plotkit.geometry.grids import blur_grid
from plotkit.geometry.strokes import Flags, Numbers, Strokes, densify
from plotkit.recipe.schema.marks import MAX_INKS, Toned

# In mm: the patches whose mean colours are compared.
_PATCH = 4.0
# The fewest and the most patches along the longer side.
_PATCHES_ALONG = (8, 120)
_PIXELS_PER_PEN = 5
# The colours of so many spots, each way, make a patch's mean.
_SPOTS = 23
# Detail is compared on this many pixels to a mm, but on no more than the second number squared.
_FINE_PER_MM, _MOST_FINE = 4.0, 1500

# In mm: detail is what lies between these two blurs.
_FINE, _BROAD = 0.5, 2.0
# A picture whose detail varies by less than this has none.
_FAINTEST = 0.004

# A layer that would take more pixels than this to render is not measured.
_MOST_PIXELS = 150_000_000
#: How far an engraving blurs a picture, in pen widths. No mark is finer.
FINEST_GRAIN = 1.2

# Turns the pixels of a picture into the colours that perfect ink would have.
_Wanted = Callable[[Numbers], Numbers]

NO_USE_FOR_PENS = (
    "none of these pens can draw the picture's colours on this paper. Use other or finer pens, or "
    "give the paper's real colour."
)


def keep_inked_layers(layers: list[Layer], tone: Tone, frame: Frame, grain: float) -> list[Layer]:
    """Drop the layers of pens that the picture does not need, and note how the rest match it.

    `grain` is how far the mark blurs a picture, in pen widths.
    """
    inked = [layer for layer in layers if len(layer.strokes)]
    if not inked:
        raise InputError(NO_USE_FOR_PENS)
    if spare := ", ".join(layer.pen.name for layer in layers if not len(layer.strokes)):
        tone.context.note(lambda: f"the picture has no use for these pens: {spare}.")
    note_match(inked, tone, frame, grain)
    return inked


def note_match(layers: list[Layer], tone: Tone, frame: Frame, grain: float) -> None:
    """Note any advice on the picture's faces, and the way to measure how well the layers match it.

    `grain` is how far the mark blurs a picture, in pen widths.
    """
    picture, spec, context = tone.picture, tone.spec, tone.context
    # A traced line is as wide as the pen, so its tones are not meant to match.
    if picture is None or spec.is_traced:
        return
    pens = list(dict.fromkeys(layer.pen for layer in layers))
    advice = advise_on_faces(picture, frame, pens, grain, context)
    widths = [pen.width for pen in pens]
    is_light = sum(measure_lightness(pen.color) for pen in pens) / len(pens) > measure_lightness(
        context.page.color
    )

    def measure_match() -> Match:
        drawn = _render_layers(layers, frame, context.page.color)
        wanted = partial(_find_wanted_colors, picture, parse_hex(context.page.color), is_light)
        tones = _match_tones(drawn.patches, picture, wanted, frame, context)
        detail = _match_detail(drawn.lightness, picture, wanted, frame, context)
        return Match(context.name, round(tones, 4), detail, advice)

    pixels = _measure_picture_area(frame) * (_PIXELS_PER_PEN / min(widths)) ** 2
    can_measure = len(widths) <= MAX_INKS and pixels <= _MOST_PIXELS
    context.notes.append(Review(advice, measure_match if can_measure else None))


def _is_in_color(spec: Toned) -> bool:
    return bool(spec.process or spec.uses_own_pens)


def _find_wanted_colors(
    picture: Picture, paper: Numbers, is_light: bool, pixels: Numbers
) -> Numbers:
    """Give the colours that perfect ink would have. Light ink is lighter than the paper."""
    colors = pixels[..., :3]
    if picture.spec.uses_own_pens:
        colors = picture.adjust_colors(colors)
    else:
        cover = colors if picture.spec.invert else 1 - colors
        colors = paper + cover * (is_light - paper)
    wanted: Numbers = paper + (colors - paper) * pixels[..., 3:]
    return wanted


def _match_tones(
    drawn: Numbers, picture: Picture, wanted_of: _Wanted, frame: Frame, context: Context
) -> float:
    """Score the tones, from 0 for ink that is no closer to the picture than bare paper is, to 1."""
    rows, columns, _ = drawn.shape
    paper = parse_hex(context.page.color)
    wanted = _average_patches(
        wanted_of(picture.read_pixels((columns * 4, rows * 4))), rows, columns
    )
    counts = _flag_cells_within(_find_drawn_area(frame, context), frame, rows, columns).ravel()
    # One ink is judged on its lightness alone.
    compared = 3 if _is_in_color(picture.spec) else 1

    def measure_distance(colors: Numbers) -> float:
        apart = measure_differences(to_lab(colors), to_lab(wanted)).reshape(-1, 3)
        return float(np.linalg.norm(apart[counts, :compared], axis=1).mean())

    return max(0.0, 1 - measure_distance(drawn) / max(measure_distance(paper), 1))


def _match_detail(
    drawn: Numbers, picture: Picture, wanted_of: _Wanted, frame: Frame, context: Context
) -> float | None:
    """Score the detail against the photograph as it was taken, so sharpening cannot flatter it."""
    rows, columns = drawn.shape
    colors = wanted_of(picture.read_as_taken((columns, rows)))
    area = _find_drawn_area(frame, context)
    is_whole = area.area > 0.99 * _measure_picture_area(frame)
    # The edge of a region is no feature of the picture.
    counts = _flag_cells_within(area if is_whole else area.buffer(-_PATCH), frame, rows, columns)
    per_mm = columns / (frame.picture_sides[0] * frame.place.scale)
    match = _correlate_detail(drawn, to_greys(colors), counts, per_mm)
    return match and round(max(match, 0), 4)


def _correlate_detail(ink: Numbers, picture: Numbers, counts: Flags, per_mm: float) -> float | None:
    """Correlate the detail of two grids of lightness, on the pixels that `counts` flags.

    Give None for a picture that has no detail, such as a plain gradient.
    """

    def find_detail(grid: Numbers) -> Numbers:
        fine, broad = (blur_grid(grid, sigma * per_mm, is_exact=True) for sigma in (_FINE, _BROAD))
        return (fine - broad)[counts]

    ours, theirs = find_detail(ink), find_detail(picture)
    ours, theirs = ours - ours.mean(), theirs - theirs.mean()
    if theirs.std() < _FAINTEST:
        return None
    return float((ours * theirs).sum() / (np.sqrt((ours**2).sum() * (theirs**2).sum()) + 1e-9))


def _flag_cells_within(area: shapely.Geometry, frame: Frame, rows: int, columns: int) -> Flags:
    """Flag the cells of a grid over the picture that lie in the area, or all if none does."""
    down, across = np.indices((rows, columns)) + 0.5
    shares = np.stack([across / columns, down / rows], axis=-1).reshape(-1, 2)
    counts = contains_points(
        area, frame.place.map_points(frame.picture_corner + shares * frame.picture_sides)
    )
    return (counts if counts.any() else ~counts).reshape(rows, columns)


def _measure_picture_area(frame: Frame) -> float:
    return float(frame.picture_sides.prod()) * frame.place.scale**2


def _find_drawn_area(frame: Frame, context: Context) -> shapely.Geometry:
    """Give the part of the frame that the layer's clip leaves."""
    mask = context.mask
    if mask is None:
        return frame.area
    return frame.area & mask.region if mask.keeps_inside else frame.area - mask.region


class _Rendered(NamedTuple):
    #: The mean colour of each patch, with the inks overlapping as they really do.
    patches: Numbers
    #: The lightness on finer pixels, with the inks overlapping by chance.
    lightness: Numbers


def _render_layers(layers: list[Layer], frame: Frame, paper: str) -> _Rendered:
    """Render the layers' ink as it will look on paper, over the frame's picture."""
    corner, sides = frame.picture_corner, frame.picture_sides
    along = np.clip(sides.max() * frame.place.scale / _PATCH, *_PATCHES_ALONG)
    columns, rows = (max(1, round(side * along / sides.max())) for side in sides)
    patch = sides / (columns, rows)
    patch_mm = patch.mean() * frame.place.scale
    fine = frame.count_pixels(_FINE_PER_MM * frame.place.scale, _MOST_FINE**2)

    pens = tuple(dict.fromkeys(layer.pen for layer in layers))
    inks = describe_inks(pens, paper)
    colors = inks.mix(inks.list_overprints())
    greys = to_greys(colors)
    overprint = np.zeros((rows * _SPOTS, columns * _SPOTS), dtype=np.uint8)
    lightness = np.full(fine[::-1], greys[0])
    for bit, pen in enumerate(pens):
        side = math.ceil(_PIXELS_PER_PEN * patch_mm / pen.width)
        strokes = Strokes.concatenate(layer.strokes for layer in layers if layer.pen == pen)
        pixels = strokes.moved((frame.place.undo(strokes.points) - corner) / patch * side)
        ink = paint_strokes(pixels, pen.width / patch_mm * side, (rows * side, columns * side))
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
    return _Rendered(_average_patches(colors.take(overprint, axis=0), rows, columns), lightness)


def paint_strokes(strokes: Strokes, width: float, shape: tuple[int, int]) -> Flags:
    """Flag the pixels that strokes ink. It is true to about 5% for a `width` of 5 pixels up."""
    reach = int(width / 2)
    rows, columns = shape
    centres = np.zeros((rows + 2 * reach, columns + 2 * reach), dtype=bool)
    x, y = np.floor(densify(strokes, max(width / 3, 1)).points).astype(np.intp).T + reach
    inside = (x >= 0) & (x < centres.shape[1]) & (y >= 0) & (y < centres.shape[0])
    centres[y[inside], x[inside]] = True

    ink = np.zeros(shape, dtype=bool)
    # Smear the centres sideways to paint the pen's disc, from its narrowest rows to its widest.
    smeared, half = centres[:, reach : reach + columns].copy(), 0
    for down in range(reach, -1, -1):
        while (half + 1) ** 2 + down**2 <= width**2 / 4:
            half += 1
            for across in (reach - half, reach + half):
                smeared |= centres[:, across : across + columns]
        for top in {reach - down, reach + down}:
            ink |= smeared[top : top + rows]
    return ink


def _average_patches(colors: Numbers, rows: int, columns: int) -> Numbers:
    bands = colors.reshape(rows, -1, colors.shape[1], 3).mean(axis=1)
    patches: Numbers = bands.reshape(rows, columns, -1, 3).mean(axis=2)
    return patches
