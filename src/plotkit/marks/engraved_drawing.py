"""The thin lines of a drawing, each in the pen that suits it, for an engraving to draw once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plotkit.drawing import Pen
from plotkit.geometry.color.lab import channels
from plotkit.geometry.engraving.paper import PAPER, evenly_lit, is_mostly_paper
from plotkit.geometry.engraving.shading import on_white_paper
from plotkit.geometry.engraving.thin_lines import thin_lines
from plotkit.geometry.grids import read
from plotkit.geometry.strokes import Flags, Numbers, Strokes
from plotkit.marks.grid import Grid
from plotkit.regions.frames import Frame
from plotkit.tones.tone import Cover, Tone

# Lines are traced on up to so many pixels to a pen's width, while there are no more than this.
_FINEST, _MOST_PIXELS = 3, 2_500_000
# Pixels along a first look at it.
_GLANCE = 150
# The least ink in a drawing's lines, over that in its greys; and the darkness where those end.
_IN_LINES, _SOLID = 0.3, 0.75
# Process colours make a line together, each that it needs this much of beside the strongest.
_OVERPRINTED = 0.6


class Traced(NamedTuple):
    """One pen's part, on the page."""

    lines: Strokes
    dots: Strokes
    #: What is left to shade.
    rest: Cover


def traced(
    tone: Tone, frame: Frame, pens: Sequence[Pen], covers: list[Cover], grid: Grid
) -> list[Traced] | None:
    """For each pen, or None if the picture is no drawing. `grid` is the finest pen's."""
    paper = channels(tone.context.page.color)
    strengths = np.array([np.linalg.norm(channels(pen.color) - paper) + 0.01 for pen in pens])
    strengths /= strengths.max()

    def inks_on(grid: Grid, covers: list[Cover]) -> Numbers:
        return np.array([evenly_lit(ink) for ink in _on(grid, covers)])

    def darkness_of(inks: Numbers) -> Numbers:
        darkness = (inks * strengths[:, None, None]).max(axis=0)
        return on_white_paper(darkness, darkness)

    glance = grid.resampled(min(_GLANCE / max(grid.shape), 1))
    if not is_mostly_paper(darkness_of(inks_on(glance, covers))):
        return None
    zoom = int(np.clip(math.sqrt(_MOST_PIXELS / math.prod(grid.shape)), 1, _FINEST))
    fine = grid.resampled(zoom)
    inks = inks_on(fine, tone.covers(frame, 1 / fine.pixel.max(), pens) if zoom > 1 else covers)
    darkness = darkness_of(inks)
    tracing = thin_lines(darkness, zoom)
    # A photograph has thin lines too, but far more shading. Solid black may be in either.
    shading = darkness[(darkness > PAPER) & (darkness < _SOLID) & ~tracing.traced].sum()
    if darkness[tracing.traced].sum() <= _IN_LINES * shading:
        return None

    def shared(strokes: Strokes) -> list[Strokes]:
        needs = np.array(
            [np.bincount(strokes.owners, read(ink, strokes.points), len(strokes)) for ink in inks],
            dtype=float,
        )
        on_page = fine.on_the_page(strokes)
        return [on_page.take(own) for own in _chosen(needs, strengths, bool(tone.spec.process))]

    # One ink's levels are set by its lines too, so the rest must not be levelled again.
    rests = (inks if len(pens) > 1 else darkness[None]) * ~tracing.traced
    return [
        Traced(lines, dots, _as_cover(rest, fine))
        for lines, dots, rest in zip(
            shared(tracing.lines), shared(tracing.dots), rests, strict=True
        )
    ]


def _on(grid: Grid, covers: list[Cover]) -> Numbers:
    centres = grid.centres()
    return np.array([cover.at(centres).reshape(grid.shape) for cover in covers])


def _chosen(needs: Numbers, strengths: Numbers, overprints: bool) -> Flags:
    """Which pens draw which strokes, from how much of each ink each stroke needs."""
    best = (needs * strengths[:, None]).argmax(axis=0)
    is_best: Flags = np.arange(len(needs))[:, None] == best
    is_needed: Flags = needs >= _OVERPRINTED * needs.max(axis=0)
    return is_needed if overprints else is_best


def _as_cover(ink: Numbers, grid: Grid) -> Cover:
    return Cover(lambda points: read(ink, (points - grid.frame[:2]) / grid.pixel))
