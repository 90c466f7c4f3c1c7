"""Another program's drawing on the page: at its own size and place, on any paper, in any pen."""

from dataclasses import replace

import numpy as np

from plotkit.compose.warnings import unseen_ink
from plotkit.drawing import Drawing
from plotkit.errors import InputError
from plotkit.formats.svg.artwork import Artwork
from plotkit.formats.svg.reader import drawing_of, in_plotting_order
from plotkit.paper_edge import keep_on_paper, runs_off
from plotkit.plotters.labels import Label
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.svg_settings import Paper, SvgSettings


def compose_existing(
    artwork: Artwork, source: str, settings: SvgSettings, *, keep_order: bool = False
) -> Drawing:
    as_drawing = in_plotting_order if keep_order else drawing_of
    drawing = as_drawing(_in_given_pens(artwork, settings), source)
    layers = (replace(layer, flip=settings.flip, is_line_art=True) for layer in drawing.layers)
    drawing = replace(drawing, layers=tuple(layers))
    if settings.dpi and artwork.real_units:
        drawing = drawing.warned(f"{source} gives its size in real units, so --dpi has no effect.")
    drawing = _on_given_paper(drawing, settings.page, source)
    try:
        drawing = keep_on_paper(drawing)
    except InputError:
        raise InputError(
            f"all of {source}'s ink lies off the paper. Move it, or give larger paper with --page."
        ) from None
    return drawing.warned(*unseen_ink(drawing))


def with_recipe_names(drawing: Drawing) -> Drawing:
    """For a file that plotkit wrote: its layers as its recipe calls them, without their numbers."""
    layers = (replace(x, name=Label.read(x.label).title or x.name) for x in drawing.layers)
    return replace(drawing, layers=tuple(layers))


def _in_given_pens(artwork: Artwork, settings: SvgSettings) -> Artwork:
    """Pens that come out alike are one pen, so their ink is routed together."""
    given = next(iter(settings.pens.values()), None)
    if given is None:
        return artwork
    changes = given.model_dump(exclude_unset=True)
    pens = {old: replace(old, **changes) for old in {pen for _, pen in artwork.inked}}
    return replace(artwork, inked=[(shape, pens[pen]) for shape, pen in artwork.inked])


def _on_given_paper(drawing: Drawing, paper: Paper, source: str) -> Drawing:
    given = paper.model_fields_set
    if "color" in given:
        drawing = replace(drawing, paper=paper.color)
    if not given & {"size", "landscape"}:
        return drawing
    ink = np.concatenate([layer.strokes.points for layer in drawing.inked])
    short, long = sorted(drawing.size)
    turned = (long, short) if paper.landscape is True else (short, long)
    size = paper.dimensions if "size" in given else turned
    may_turn = paper.size in PAPERS and "landscape" not in given
    if may_turn and runs_off(ink, size) and not runs_off(ink, size[::-1]):
        size = size[::-1]
        drawing = drawing.warned(f"the {paper.size} paper is laid landscape, to hold the drawing.")
    on_new_paper = ink[((ink >= 0) & (ink <= size)).all(axis=1)]
    if runs_off(on_new_paper, drawing.size):
        drawing = drawing.warned(
            f"ink beyond the page of {source} is drawn too, since it fits on the new paper."
        )
    return replace(drawing, size=size)
