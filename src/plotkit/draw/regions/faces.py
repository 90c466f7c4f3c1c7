"""Advice for a portrait whose faces are too small: for the pen, for the marks, or in the photo.

What a pen can show of a face depends on how many of its widths fit across it. The least counts here
were found by drawing the same faces at many sizes, and looking for where the eyes are lost.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plotkit.draw.context import Context
from plotkit.draw.placing import find_box
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.picture import Picture
from plotkit.drawing import Pen, measure_lightness
from plotkit.errors import Fix, InputError, Key, join_messages, say
from plotkit.geometry.areas import contains_points
from plotkit.recipe.schema.settings import Page
from plotkit.recipe.schema.values import AUTO

# A face needs this many pen widths across it, by the kind of layer.
_LEAST_PENS = {"engrave": 80, "curve": 80, "stipple": 65}
# It needs this many of the mark's grains, which matters if the mark is coarser than usual.
_LEAST_GRAINS = 24
_LEAST_PIXELS = 40
# These keys fix how many marks there are, so that no paper or pen makes them finer.
_COUNTS = {"curve": "iterations", "stipple": "points"}

_PAPERS = ("a7", "a6", "a5", "a4", "a3", "a2", "a1", "a0")
# In mm: the widths in which pens are sold.
_PEN_WIDTHS = (2, 1.5, 1, 0.8, 0.7, 0.5, 0.4, 0.3, 0.2, 0.1)


def advise_on_faces(
    picture: Picture, frame: Frame, pens: Sequence[Pen], grain: float, context: Context
) -> str | None:
    """Say what would help, if a face is too small. `grain` is the mark's blur, in pen widths."""
    portrait, size = picture.portrait, picture.crop.size
    if not (portrait and portrait.heads):
        return None
    place, heads = frame.place_crop(size), np.array([(x.x, x.y, x.width) for x in portrait.heads])
    shown = heads[contains_points(frame.area, place.map_points(heads[:, :2] * size)), 2]
    if not len(shown):
        return None
    pixels = float(shown.min()) * size[0]
    if pixels < _LEAST_PIXELS:
        words: str = (
            f"the photo has only {int(pixels)} pixels across a face, so no paper or pen will make "
            "it sharp. Use the original file, or a closer photo."
        )
        return context.introduce("Layer", words)

    # The pen that stands out most from the paper is the one that draws the eyes.
    paper = measure_lightness(context.page.color)
    pen = max(pens, key=lambda pen: abs(measure_lightness(pen.color) - paper))
    width, kind = pixels * place.scale, context.layer.kind
    count = _COUNTS.get(kind, "")
    is_fixed = bool(getattr(picture.spec, count, None))
    by_grain = _LEAST_GRAINS * grain * pen.width
    needed = max(_LEAST_PENS[kind] * pen.width, 0 if is_fixed else by_grain)
    if width < needed:
        subject = "the face is" if len(shown) == 1 else "the faces are"
        fixes = _describe_fixes(needed / width, pen, frame, context)
        words = say("{} too small for a {} mm pen. {}.", subject, f"{pen.width:g}", fixes)
    elif width < by_grain:
        words = say("the marks are too few for a face. Raise {}, or any budget.", Key(count))
    else:
        return None
    return context.introduce("Layer", words)


def _describe_fixes(factor: float, pen: Pen, frame: Frame, context: Context) -> str:
    """Name the smallest paper and the broadest pen that each give this many times the room."""
    fixes = []
    for paper in _PAPERS:
        if _measure_scale_on(paper, frame, context) >= factor * frame.place.scale:
            name = f"{paper.upper()} paper"
            fixes.append(Fix("page.size", paper, name, shown=f"use {name}"))
            break
    if width := next((x for x in _PEN_WIDTHS if x * factor <= pen.width), None):
        name = f"a {width:g} mm pen"
        fixes.append(Fix(f"pens.{pen.name}.width", width, name, shown=f"use {name}"))
    if not fixes:
        return f"Draw it {np.ceil(10 * factor) / 10:g} times as large"
    return join_messages(", or ", [replace(fixes[0], typed=f"Use {fixes[0].typed}"), *fixes[1:]])


def _measure_scale_on(paper: str, frame: Frame, context: Context) -> float:
    """Give the scale that the frame would have on another paper, or 0 if it has no room there."""
    page = Page.model_validate({"size": paper, "landscape": context.page.landscape, "margin": AUTO})
    # The margin may have been `auto` or a number, so the wider of the two is taken.
    page = page.model_copy(update={"margin": max(page.margin, context.page.margin)})
    try:
        return find_box(page, context.layer.place).fit(frame.bounds).scale
    except InputError:
        return 0
