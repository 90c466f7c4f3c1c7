"""Tracing the thin lines and dots of a drawing or a signature, each once and in its own pen."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plotkit.draw.engraving.joining import find_normals, make_averager, smooth_strokes
from plotkit.draw.engraving.skeleton import draw_spots, straighten_junctions, trace_skeleton
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.drawings import SortedInk, sort_ink, widen
from plotkit.draw.tones.grid import Grid
from plotkit.draw.tones.tone import Cover, Tone
from plotkit.drawing import Pen
from plotkit.geometry.color import parse_hex
from plotkit.geometry.grids import sample_grid
from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes, count_along, densify

# Lines are traced on up to this many pixels to a pen's width, but on no more than so many in all.
_FINEST, _MOST_PIXELS = 3, 2_500_000
# A process colour helps to draw a line that needs this much of it, beside its strongest colour.
_OVERPRINTED = 0.6
# A pen that differs less than this from the paper does not show on it.
_UNSEEN = 0.1


class Traced(NamedTuple):
    """One pen's part of a drawing, on the page."""

    lines: Strokes
    dots: Strokes
    #: What is left to shade.
    rest: Cover


def trace_drawing(
    tone: Tone, frame: Frame, pens: Sequence[Pen], covers: list[Cover], grid: Grid
) -> list[Traced]:
    """Give each pen's part of the tone's picture. `grid` is the finest pen's."""
    assert tone.picture is not None
    zoom = int(np.clip(math.sqrt(_MOST_PIXELS / math.prod(grid.shape)), 1, _FINEST))
    fine = grid.resample(zoom)
    pixels = tone.picture.read_pixels(frame.count_pixels(1 / fine.pixel.max(), 30_000_000))
    centres, ground = fine.list_centres(), 0 if tone.picture.is_on_dark else 1
    # Measure how far the red, the green and the blue are from the ground. A yellow line shows only
    # in blue.
    tints = [
        Cover.of(pixels[..., k] - ground, frame).at(centres).reshape(fine.shape) for k in range(3)
    ]
    del pixels, centres
    tracing = _trace_lines(np.abs(tints).max(axis=0) ** tone.spec.gamma, zoom)

    def share(strokes: Strokes) -> list[Strokes]:
        sums = [
            np.bincount(strokes.owners, sample_grid(x, strokes.points), len(strokes)) for x in tints
        ]
        own = _choose_pens(np.transpose(sums) / strokes.sizes[:, None], pens, tone)
        return [fine.to_page(strokes.take(flags)) for flags in own]

    untraced = (~tracing.traced).astype(float)

    def leave_out_lines(cover: Cover) -> Cover:
        def at(points: Points) -> Numbers:
            kept = sample_grid(untraced, (points - fine.frame[:2]) / fine.pixel)
            return np.asarray(cover.at(points) * kept)

        return Cover(at)

    parts = zip(share(tracing.lines), share(tracing.dots), covers, strict=True)
    return [Traced(lines, dots, leave_out_lines(cover)) for lines, dots, cover in parts]


class _Tracing(NamedTuple):
    """What was traced for all pens, in pixels."""

    lines: Strokes
    dots: Strokes
    #: The pixels that the lines and dots stand for.
    traced: Flags


def _trace_lines(darkness: Numbers, pen: int) -> _Tracing:
    """Find the lines and dots in a grid of darkness. `pen` is the pen's width in pixels."""
    ink = sort_ink(darkness, pen)
    lines = trace_skeleton(ink.lines, ink.depth)
    if len(lines):
        lines = _center_lines(straighten_junctions(lines, ink.depth), ink, pen)
    numbers, areas = np.unique(ink.dots[ink.dots > 0], return_counts=True)
    centres = np.reshape(ndimage.center_of_mass(ink.inked, ink.dots, numbers), (-1, 2))
    # The lines become thinner, so the dots shrink with them.
    widths = 2 * np.sqrt(areas / np.pi)
    widths = np.maximum(widths - max(ink.width - pen, 0), widths / 2)
    thin = ink.lines | (ink.dots > 0)
    fringe = max(3 * pen, round(ink.width / 2))
    dots = draw_spots(centres[:, ::-1] + 0.5, widths, pen)
    return _Tracing(lines, dots, widen(thin, fringe) & (thin | ~ink.inked))


def _center_lines(lines: Strokes, ink: SortedInk, pen: int) -> Strokes:
    """Smooth away the steps of the pixels, and move lines to the true middle of their ink."""
    darkness, depth = ink.darkness, ink.depth
    # A wobble that is much shorter than a line is wide comes from its ragged edges.
    calm = round(ink.width / 4)
    lines = smooth_strokes(densify(lines, 1.5), max(calm, 2))
    normals, moves = find_normals(lines, 2 * pen), np.zeros(len(lines.points))
    reach = make_averager(lines, 2)(sample_grid(depth, lines.points)) + 1.5
    across = np.linspace(-1, 1, 17)[:, None] * reach
    for _ in range(3):
        inks = np.array(
            [sample_grid(darkness, lines.points + (moves + x)[:, None] * normals) for x in across]
        )
        moves = (moves + (across * inks).sum(axis=0) / (inks.sum(axis=0) + 1e-9)).clip(-1, 1)
    # Near its ends a line shares its ink with those that it meets.
    along = count_along(lines.sizes)
    moves *= np.minimum(along, lines.sizes[lines.owners] - 1 - along) > 2.5 * reach
    points = lines.points + make_averager(lines, max(2 * calm, 1))(moves)[:, None] * normals
    points[lines.offsets[1:][lines.closed] - 1] = points[lines.offsets[:-1][lines.closed]]
    # The steps are short, so that where two lines meet, the one that gives way still touches the
    # other.
    return densify(smooth_strokes(lines.moved(points), 1), pen / 2)


def _choose_pens(tints: Numbers, pens: Sequence[Pen], tone: Tone) -> Flags:
    """Say which pens draw which strokes, from how each stroke's colour differs from its ground."""
    paper = parse_hex(tone.context.page.color)
    hues, strengths = _split_tints(tints)
    pen_hues, pen_strengths = _split_tints(np.array([parse_hex(pen.color) - paper for pen in pens]))
    if tone.spec.process:
        needs = np.abs(tints.T) / (strengths + 1e-9)
        is_black = needs.min(axis=0) > _OVERPRINTED if len(pens) > 3 else np.zeros(len(tints), bool)
        return np.vstack([(needs > _OVERPRINTED) & ~is_black, is_black])[: len(pens)]
    # A thin line is paler than its ink, so its hue counts for more than its strength.
    misses = np.linalg.norm(pen_hues[:, None] - hues, axis=2)
    misses += 0.3 * np.abs(pen_strengths[:, None] - strengths / strengths.max(initial=1e-9))
    misses[pen_strengths < _UNSEEN] += 10
    is_nearest: Flags = np.arange(len(pens))[:, None] == misses.argmin(axis=0)
    return is_nearest


def _split_tints(tints: Numbers) -> tuple[Numbers, Numbers]:
    """Give each tint's hue, which is the same on white as on black, and its strength."""
    strengths = np.abs(tints).max(axis=1)
    return (tints - tints.mean(axis=1)[:, None]) / (strengths[:, None] + 1e-9), strengths
