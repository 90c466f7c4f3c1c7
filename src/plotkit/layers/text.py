"""Text layers."""

import re
from collections.abc import Sequence

from plotkit.context import Context, Plan
from plotkit.drawing import Layer
from plotkit.errors import quote, under
from plotkit.formats.fonts.wrapping import Paragraph, Wrapping
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.recipe.schema.text import Text
from plotkit.regions.lettering import (
    SHARE_OF_SLACK,
    TOLERANCE,
    Font,
    Spelling,
    open_font,
    spell,
    typeset,
)

_LIKE_A_FIELD = re.compile(r"\{[^\W\d][\w.* -]+(:\d+d?)?\}")
#: Capitals of fewer pen widths than this fill up with ink.
_LEGIBLE = 4
#: Text of small letters alone fills a box with capitals up to this many times as tall.
_TALLEST_CAPITAL = 4


def plan(spec: Text, context: Context) -> Plan:
    # Text that fills its box has no size yet, but its capitals are about this tall at most.
    tallest = spec.size or context.box.height
    with under("font"):
        font = open_font(spec.font, context, TOLERANCE / tallest, spec.strokes)
    with under("lines" if spec.template is None else "template"):
        words = _words(spec, context)
        # An empty cell in one row of a table must not stop the edition.
        is_blank = spec.template is not None and not "".join(words).strip()
        spelling = Spelling([], {}) if is_blank else spell(words, font, spec.font, context)

    def draw() -> list[Layer]:
        lines = _wrapped(spelling, font, spec, context) if spec.wrap else spelling.lines
        block = typeset(lines, font, spec.align, spec.line_spacing)
        return [Layer(context.name, context.pens[0], _place(block, spec, context))]

    return Plan(sum(map(font.points, spelling.lines)), draw, context.pens[:1])


def _words(spec: Text, context: Context) -> Sequence[str]:
    if spec.lines is None:
        return list(map(context.fill_in, spec.template or ()))
    if field := _LIKE_A_FIELD.search("\n".join(spec.lines)):
        context.warn(
            f"{field[0]} is drawn as typed. To have it filled in, put the words under `template` "
            "instead of `lines`."
        )
    return spec.lines


def _wrapped(spelling: Spelling, font: Font, spec: Text, context: Context) -> list[str]:
    paragraphs = [Paragraph(row, spelling.drawn, font.ink_bounds) for row in spelling.rows]
    wrapping = Wrapping(paragraphs, context.box.width, context.box.height, spec.line_spacing)
    size, remedy = spec.size, "Add `shrink: true`, or widen the box."
    if size is None or spec.shrink:
        limit = size or _TALLEST_CAPITAL * context.box.height
        size, remedy = wrapping.largest_size(limit, may_split=False), "Widen the box."
        if size < _smallest_legible(context):
            split_size = wrapping.largest_size(limit, may_split=True)
            size = split_size if split_size >= _smallest_legible(context) else size
    rows = list(wrapping.rows(size))
    if split := next((row for row in rows if row.is_split), None):
        context.warn(
            f"a word is wider than the box, and breaks after {quote(split.text)}. {remedy}"
        )
    return [row.text for row in rows]


def _smallest_legible(context: Context) -> float:
    return _LEGIBLE * context.pens[0].width


def _place(block: Strokes, spec: Text, context: Context) -> Strokes:
    if not len(block):
        return block
    box = context.box
    left, top, right, bottom = bounds(block.points)
    size = _size(box.fit((left, top, right, bottom)).scale, spec, context)
    start = left - (box.width / size - (right - left)) * SHARE_OF_SLACK[spec.align]
    level = top * (1 - box.anchor) + bottom * box.anchor
    return box.fit((start, level, start + box.width / size, level))(block)


def _size(largest: float, spec: Text, context: Context) -> float:
    """The height of capitals, given the largest at which the rows fit."""
    if spec.size is None:
        return largest
    if spec.shrink and largest < spec.size:
        if largest < _smallest_legible(context):
            context.warn(
                f"the text shrinks to {largest:.1f} mm, which is too small for its pen. "
                "Use fewer words, a larger box or a finer pen."
            )
        return largest
    if spec.size > largest * 1.001:
        # Smaller text wraps into other rows, so their largest size says little.
        fits = "" if spec.wrap else f"A size of {largest:.1f} mm or less fits. "
        context.warn(f"the text overflows its box. {fits}Add `shrink: true` to fit it.")
    return spec.size
