"""Telling a single-line font from an outline font, by the shapes of its letters.

Designers get strokes into a format of closed contours in two ways. They leave the contours open,
and the format adds a closing line that the pen must skip. Or they go back along each stroke, so
that the contour encloses nothing.
"""

from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np
import shapely

from plotkit.formats.fonts.face import Contour, Face
from plotkit.formats.fonts.single_line.closing import BOWLS, convexity
from plotkit.formats.fonts.single_line.retracing import traced_once
from plotkit.formats.svg.outlines.areas import filled_area
from plotkit.geometry.strokes import Points, cross, norm

# Lengths are in capital heights.
_TOLERANCE = 0.001
#: Rounding leaves this much between a stroke's two passes. Hairline outline fonts are thicker.
_NO_THICKNESS = 0.003
#: The thickest outline that is taken for a stroke's two passes, when the recipe asks for that.
_HAIRLINE = 0.05
_ROUNDING_ERROR = 1e-9
#: The share of a font's letters that must be impossible as outlines.
_ENOUGH = 0.25
#: Letters whose outline is never convex, though their stroke is.
_HOLLOW = "CLUcu"
#: Letters that may enclose something, even where each stroke is retraced.
_LOOPED = {*BOWLS, *"A4ij"}


class Build(NamedTuple):
    """How a single-line font is made."""

    #: Whether most of its closing lines are no part of the letters.
    is_open: bool
    #: Whether its loops repeat their first point, as its O does, and so need no closing line.
    completes_loops: bool
    #: How far a stroke's second pass may stray from its first.
    slack: float


class _Letter(NamedTuple):
    character: str
    contours: list[Contour]
    thickness: float


@lru_cache(maxsize=4)
def is_single_line(face: Face) -> bool:
    letters = _letters(face)
    return bool(letters) and sum(map(_is_no_outline, letters)) >= _ENOUGH * len(letters)


@lru_cache(maxsize=4)
def build_of(face: Face) -> Build:
    """For a font that is known to be of single lines, whether or not it was detected."""
    letters = _letters(face)
    thickest = _NO_THICKNESS if is_single_line(face) else _HAIRLINE
    plain = [letter.thickness for letter in letters if letter.character not in _LOOPED]
    is_open = sum(thickness > thickest for thickness in plain) > 0.1 * len(plain)
    inexact = [x.thickness for x in letters if _ROUNDING_ERROR < x.thickness <= thickest]
    is_exact = len(inexact) <= 0.1 * len(letters)
    slack = 0 if is_exact else max(2 * median(inexact), 1.5 * _NO_THICKNESS)
    rings = [contour.points for x in letters if x.character == "O" for contour in x.contours]
    completes_loops = bool(rings) and all((ring[-1] == ring[-2]).all() for ring in rings)
    return Build(is_open, completes_loops, slack)


@lru_cache(maxsize=4)
def _letters(face: Face) -> list[_Letter]:
    letters = []
    for character, glyph in face.sample.items():
        contours = [x for x in face.contours(glyph, _TOLERANCE) if _length(x.points)]
        if contours:
            letters.append(_Letter(character, contours, _thickness([x.points for x in contours])))
    return letters


def _is_no_outline(letter: _Letter) -> bool:
    rings = [contour.points for contour in letter.contours]
    # Outline fonts have stray scraps too, so a little is no proof.
    impossible = sum(
        _length(contour.points)
        for contour in letter.contours
        if _thickness([contour.points]) <= _NO_THICKNESS
        or _is_twisted(contour)
        or _doubles_back(contour.points)
    )
    return (
        letter.thickness <= _NO_THICKNESS
        or impossible > 0.1 * sum(map(_length, rings))
        or (letter.character in _HOLLOW and len(rings) == 1 and _is_shut(letter.contours[0]))
    )


def _is_twisted(contour: Contour) -> bool:
    """Whether it winds both ways, as an S does once a line joins its ends."""
    ring = contour.points
    signed = abs(cross(ring[:-1], ring[1:]).sum()) / 2
    return contour.closes_straight and bool(signed < 0.8 * filled_area([ring]).area)


def _doubles_back(ring: Points) -> bool:
    """Whether much of it goes over itself."""
    if shapely.LineString(ring).is_simple:
        return False
    return sum(map(_length, traced_once([ring], _NO_THICKNESS / 2))) < 0.9 * _length(ring)


def _is_shut(contour: Contour) -> bool:
    """Whether it is convex, as a C is once a line joins its ends. A plain block is not."""
    ring = contour.points
    is_block = shapely.multipoints(ring).convex_hull.area > 0.95 * np.ptp(ring, axis=0).prod()
    return contour.closes_straight and convexity(ring) > 0.98 and not is_block


def _thickness(rings: list[Points]) -> float:
    """The mean width of what they fill."""
    return 2 * float(filled_area(rings).area) / sum(map(_length, rings))


def _length(ring: Points) -> float:
    return float(norm(np.diff(ring, axis=0)).sum())
