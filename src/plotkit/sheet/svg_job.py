"""Another program's SVG on its way to a sheet."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from plotkit.draw.placing import keep_on_paper
from plotkit.draw.warnings import warn_of_unseen_ink
from plotkit.drawing import Drawing, runs_off
from plotkit.errors import InputError
from plotkit.formats.svg.artwork import TOLERANCE, Artwork, read_artwork
from plotkit.formats.svg.reader import build_drawing, build_drawing_in_order, join_as_driven
from plotkit.machines.labels import Label
from plotkit.optimize.optimizer import merge_by_pen
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.recipe import Paper, Recipe, SvgSettings
from plotkit.recipe.schema.values import Stretch
from plotkit.recipe.stored import Embedded
from plotkit.sheet.destination import Destination
from plotkit.sheet.export import Sheet
from plotkit.sheet.finish import finish_drawing
from plotkit.sheet.finish.remainder import cut_remainder
from plotkit.sheet.machine import Machine
from plotkit.sheet.stages import (
    check_paper,
    make_ganged_sheet,
    make_machine,
    make_optimizer,
    make_sheet,
    plan_files,
)


class SvgJob:
    """An SVG file with its settings. It is composed already, so it goes straight to the optimiser.

    With `to_resume` it is read as it is plotted: in the file's order, with the driver's chords.
    """

    def __init__(
        self, content: bytes, raw: RawRecipe, *, ours: bool, to_resume: bool = False
    ) -> None:
        self._content, self._raw = content, raw
        self._ours, self._to_resume = ours, to_resume
        self.settings = raw.validate_as(SvgSettings)
        self._machine = self._make_machine(self.settings.output.formats)
        self._artwork = self._read(as_driver=to_resume)
        self._drawing = self._compose(self._artwork, self.settings)

    def leave_as_is(self) -> Sheet:
        """Give the sheet in the file's own order and pens, with nothing optimised."""
        own_pens = self.settings.model_copy(update={"pens": {}})
        drawing = self._compose(self._artwork, own_pens) if self.settings.pens else self._drawing
        return replace(
            self._make_sheet(join_as_driven(drawing)),
            as_driven=self._flatten_as_driver(drawing, own_pens),
        )

    def prepare_to_plot(self, embedded: Embedded | None) -> Sheet:
        """Give the sheet in the file's order, with any refills, and its recipe's names for pens."""
        drawing = join_as_driven(self._drawing)
        with suppress(InputError):  # A damaged recipe only costs the names.
            pens = (
                Recipe(pens=embedded.recipe.get("pens"), layers=[{"curve": 1}]).pens
                if embedded
                else {}
            )
            names = {(pen.color, pen.width): name for name, pen in reversed(pens.items())}
            named = {
                x: replace(x, name=names.get((x.color, round(x.width, 6)), x.name))
                for x in drawing.pens
            }
            layers = (replace(x, pen=named.get(x.pen, x.pen)) for x in drawing.layers)
            drawing = replace(drawing, layers=tuple(layers))
        with self._raw.blame():
            return self._make_sheet(
                finish_drawing(drawing, self._machine, self.settings.page.margin)
            )

    def check(self, target: Destination) -> None:
        """Refuse now what could not be written later."""
        drawing, self._machine = self._drawing, self._make_machine(target.formats)
        pens = (pen.name for pen in drawing.pens)
        with self._raw.blame():
            check_paper(self.settings.output, drawing.size)
            plan_files(target, self._machine, drawing.size, pens)
            if not (self._to_resume or self.settings.output.tile or self.settings.output.gang):
                Sheet(drawing, self._machine).check(target)

    def draw(self) -> Sheet:
        settings = self.settings
        with self._raw.blame():
            sheet = self._optimize(settings)
            if settings.budget and sheet.stats.seconds > parsing.read_seconds(settings.budget):
                from plotkit.sheet.budget import refuse_budget  # It loads much of `draw`.

                raise refuse_budget(settings.budget, sheet.stats.seconds, self._machine.profile)
            return sheet

    def cut_rest(self, wanted: Stretch) -> Sheet:
        """Give a part of the plot, in the order that the file has."""
        with self._raw.blame():
            drawing = cut_remainder(join_as_driven(self._drawing), wanted, self._machine.profile)
            return self._make_sheet(
                finish_drawing(drawing, self._machine, self.settings.page.margin)
            )

    def _optimize(self, settings: SvgSettings) -> Sheet:
        output, optimizer, drawing = settings.output, make_optimizer(settings), self._drawing
        if output.gang:
            return make_ganged_sheet(
                [optimizer.fuse_drawing(drawing)], settings, self._machine, repeat=True
            )
        if output.tile or settings.optimize.seam == "random":
            return make_sheet(optimizer.fuse_drawing(drawing), settings, self._machine)
        as_it_came = self._flatten_as_driver(drawing, settings)
        if output.merge_pens:
            drawing, as_it_came = merge_by_pen(drawing), merge_by_pen(as_it_came)
        routed = optimizer.optimize_if_quicker(drawing, as_it_came)
        return self._make_sheet(finish_drawing(routed, self._machine, settings.page.margin))

    def _flatten_as_driver(self, drawing: Drawing, settings: SvgSettings) -> Drawing:
        """Cut the curves into the driver's own chords, since those decide their time."""
        if self._artwork.has_curves:
            coarse = self._compose(self._driven_artwork, settings)
            # A curve that only grazes a clip or the paper's edge may come out otherwise.
            if [x.name for x in coarse.layers] == [x.name for x in drawing.layers]:
                return join_as_driven(coarse)
        return join_as_driven(drawing)

    @cached_property
    def _driven_artwork(self) -> Artwork:
        return self._read(as_driver=True)

    def _read(self, *, as_driver: bool) -> Artwork:
        settings = self.settings
        return read_artwork(
            self._content,
            self._raw.source,
            settings.plotter.profile.chord if as_driver else TOLERANCE,
            # A plot is finished as a driver began it, and drivers take any pixel for 1/96 inch.
            dpi=settings.dpi or (96 if self._to_resume else None),
            hairlines=any("width" in pen.model_fields_set for pen in settings.pens.values()),
            as_driver=as_driver,
        )

    def _compose(self, artwork: Artwork, settings: SvgSettings) -> Drawing:
        source = self._raw.source
        drawing = _compose_artwork(artwork, source, settings, keep_order=self._to_resume)
        return _use_recipe_names(drawing) if self._ours else drawing

    def _make_sheet(self, drawing: Drawing) -> Sheet:
        return Sheet(drawing, self._machine)

    def _make_machine(self, formats: Iterable[str]) -> Machine:
        """Make the machine. It refuses no part of a plot that has begun, wherever its ink lies."""
        return replace(make_machine(self._raw, self.settings, formats), is_stored=self._to_resume)


def _compose_artwork(
    artwork: Artwork, source: str, settings: SvgSettings, *, keep_order: bool = False
) -> Drawing:
    """Put the drawing on the page, at its own size and place."""
    as_drawing = build_drawing_in_order if keep_order else build_drawing
    drawing = as_drawing(_apply_pen(artwork, settings), source)
    layers = (replace(layer, flip=settings.flip, is_line_art=True) for layer in drawing.layers)
    drawing = replace(drawing, layers=tuple(layers))
    if settings.dpi and artwork.real_units:
        drawing = drawing.add_warnings(
            f"{source} gives its size in real units, so --dpi has no effect."
        )
    drawing = _apply_paper(drawing, settings.page, source)
    try:
        drawing = keep_on_paper(drawing)
    except InputError:
        raise InputError(
            f"all of {source}'s ink lies off the paper. Move it, or give larger paper with --page."
        ) from None
    return drawing.add_warnings(*warn_of_unseen_ink(drawing.layers, drawing.paper))


def _use_recipe_names(drawing: Drawing) -> Drawing:
    """Name the layers of a file that plotkit wrote as its recipe does, without their numbers."""
    layers = (replace(x, name=Label.read(x.label).title or x.name) for x in drawing.layers)
    return replace(drawing, layers=tuple(layers))


def _apply_pen(artwork: Artwork, settings: SvgSettings) -> Artwork:
    """Apply the pen's options. Pens that come out alike become one, and are routed together."""
    given = next(iter(settings.pens.values()), None)
    if given is None:
        return artwork
    changes = given.model_dump(exclude_unset=True)
    pens = {old: replace(old, **changes) for old in {pen for _, pen in artwork.inked}}
    return replace(artwork, inked=[(shape, pens[pen]) for shape, pen in artwork.inked])


def _apply_paper(drawing: Drawing, paper: Paper, source: str) -> Drawing:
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
        drawing = drawing.add_warnings(
            f"the {paper.size} paper is laid landscape, to hold the drawing."
        )
    on_new_paper = ink[((ink >= 0) & (ink <= size)).all(axis=1)]
    if runs_off(on_new_paper, drawing.size):
        drawing = drawing.add_warnings(
            f"ink beyond the page of {source} is drawn too, since it fits on the new paper."
        )
    return replace(drawing, size=size)
