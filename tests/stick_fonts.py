"""Single-line fonts, built in the ways that real ones are.

A stroke is a list of points, where a pair of points stands for a quadratic curve's control point
and its end. Capitals are 700 tall.
"""

import io
from itertools import pairwise

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

ADVANCE = 800


def is_curve(step):
    return np.ndim(step) == 2


def end_of(step):
    return step[1] if is_curve(step) else step


def backwards(stroke):
    """The steps that lead from its end back to its start."""
    pairs = reversed(list(pairwise(stroke)))
    return [
        (step[0], end_of(before)) if is_curve(step) else end_of(before) for before, step in pairs
    ]


def left_open(stroke):
    return stroke


def retraced(stroke):
    """A loop needs no way back."""
    return stroke if stroke[0] == end_of(stroke[-1]) else stroke + backwards(stroke)


def all_retraced(stroke):
    return stroke + backwards(stroke)


def roughly_retraced(stroke):
    """The way back is a unit off."""
    return stroke + [np.add(step, (1, 0)).tolist() for step in backwards(stroke)]


def stick_font(glyphs, contour=left_open, cff=False, composites=None):
    """`composites` gives the two characters that each other one is made of. TrueType only."""
    drawings = {}
    for character, strokes in {"\0": [], " ": [], **glyphs}.items():
        pen = T2CharStringPen(ADVANCE, None) if cff else TTGlyphPen(None)
        for start, *steps in map(contour, strokes):
            pen.moveTo(tuple(start))
            for step in steps:
                if is_curve(step):
                    pen.qCurveTo(*map(tuple, step))
                else:
                    pen.lineTo(tuple(step))
            pen.closePath()
        # Optimising would cancel a straight stroke against its way back.
        drawings[name_of(character)] = pen.getCharString(optimize=False) if cff else pen.glyph()
    for character, (letter, accent) in (composites or {}).items():
        pen = TTGlyphPen(drawings)
        pen.addComponent(name_of(letter), (1, 0, 0, 1, 0, 0))
        pen.addComponent(name_of(accent), (1, 0, 0, 1, 0, 750))
        drawings[name_of(character)] = pen.glyph()

    builder = FontBuilder(1000, isTTF=not cff)
    builder.setupGlyphOrder(list(drawings))
    builder.setupCharacterMap({ord(c): name_of(c) for c in [" ", *glyphs, *(composites or ())]})
    if cff:
        builder.setupCFF("Sticks", {}, drawings, {})
    else:
        builder.setupGlyf(drawings)
    metrics = {name: (ADVANCE, getattr(glyph, "xMin", 0)) for name, glyph in drawings.items()}
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Sticks", "styleName": "Regular"})
    builder.setupPost()
    return builder.font


def name_of(character):
    return f"u{ord(character):04X}" if ord(character) else ".notdef"


def saved(font):
    file = io.BytesIO()
    font.save(file)
    return file.getvalue()
