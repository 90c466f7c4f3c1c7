"""What an SVG draws: its page, its paper, and each shape with the pen that it needs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely

from plotkit.drawing import WHITE, Pen
from plotkit.errors import InputError
from plotkit.formats.svg.document import Document
from plotkit.formats.svg.ink import InkFinder
from plotkit.formats.svg.paths import cut_dashes
from plotkit.formats.svg.shapes import clipped
from plotkit.formats.svg.walk import Shape, Walk
from plotkit.formats.svg.writer import SODIPODI
from plotkit.geometry.strokes import Points, Strokes

TOLERANCE = 0.005


@dataclass(frozen=True)
class Artwork:
    #: The page in mm, if the file gives one.
    size: tuple[float, float] | None
    paper: str
    #: In the file's order.
    inked: list[tuple[Shape, Pen]]
    #: Every outermost layer that a driver would come to, with ink or without, in the file's order.
    layers: list[ElementTree.Element]
    #: What was not applied, a sentence for each kind.
    notes: list[str]
    #: False where the size rests on how large a pixel is.
    real_units: bool
    has_curves: bool


def read_artwork(
    content: bytes,
    source: str,
    tolerance: float = TOLERANCE,
    dpi: float | None = None,
    hairlines: bool = False,
    as_driver: bool = False,
) -> Artwork:
    """`dpi` is the size of a pixel, for a file whose size is not in real units.

    Strokes of width 0 are ink only with `hairlines`, for callers that bring their own pen.
    With `as_driver`, curves are cut into chords the way that AxiDraw and NextDraw cut them.
    """
    with reading(source):
        walk = Walk(
            Document(content, source), tolerance, dpi, as_driver, partial(_trace_stencil, source)
        )
        inking = InkFinder(walk, hairlines)
        notes = walk.notes.sentences()
    page = walk.page
    if page.note:
        notes.append(page.note)
    paper = _page_color(walk.document) if inking.paper == WHITE else inking.paper
    return Artwork(
        page.size, paper, inking.inked, walk.layers, notes, page.real_units, walk.has_curves
    )


def _trace_stencil(*arguments: Any) -> shapely.Geometry:
    from plotkit.formats.svg.logo.picture import trace_stencil  # Few drawings need it.

    return trace_stencil(*arguments)


def _page_color(document: Document) -> str:
    """As set in Inkscape."""
    view = document.root.find(f".//{{{SODIPODI}}}namedview")
    color = "" if view is None else view.get("pagecolor", "").lower()
    return color if re.fullmatch(r"#[0-9a-f]{6}", color) else WHITE


def strokes_of(shapes: list[Shape], source: str) -> Strokes:
    """What shows of the shapes."""
    parts = []
    with reading(source):
        for _, run in groupby(shapes, key=lambda shape: tuple(map(id, shape.clips))):
            alike = list(run)
            strokes = Strokes.of(line for shape in alike for line in _drawn_lines(shape))
            parts.append(clipped(strokes, alike[0].clips))
        return Strokes.concatenate(parts)


def _drawn_lines(shape: Shape) -> list[Points]:
    if not shape.dashes:
        return shape.lines
    has_caps = shape.style.get("stroke-linecap", "butt") != "butt"
    return cut_dashes(shape.lines, shape.dashes, shape.matrix, has_caps)


@contextmanager
def reading(source: str) -> Iterator[None]:
    try:
        # A shape whose coordinates overflow is found, and named, once it is on the page.
        with np.errstate(all="ignore"):
            yield
    except RecursionError:
        raise InputError(
            f"{source} has groups nested too deeply inside each other. Ungroup some in your "
            "drawing program."
        ) from None
    except (
        SyntaxError,
        ValueError,
        LookupError,
        ArithmeticError,
        shapely.errors.GEOSException,
    ) as error:
        raise InputError(f"cannot read {source}: {error}. Save it again as plain SVG.") from None
