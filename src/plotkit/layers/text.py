"""Text layers."""

import re
from collections.abc import Sequence

from plotkit.context import Context, Plan
from plotkit.drawing import Layer
from plotkit.errors import under
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.recipe.schema.text import Text
from plotkit.regions.lettering import SHARE_OF_SLACK, TOLERANCE, open_font, spell, typeset

_LIKE_A_FIELD = re.compile(r"\{[^\W\d][\w.* -]+(:\d+d?)?\}")


def plan(spec: Text, context: Context) -> Plan:
    # Text that fills its box has no size yet, but its capitals are about this tall at most.
    tallest = spec.size or context.box.height
    with under("font"):
        font = open_font(spec.font, context, TOLERANCE / tallest)
    with under("lines" if spec.template is None else "template"):
        words = _words(spec, context)
        # An empty cell in one row of a table must not stop the edition.
        is_blank = spec.template is not None and not "".join(words).strip()
        lines = [] if is_blank else spell(words, font, spec.font, context)

    def draw() -> list[Layer]:
        block = typeset(lines, font, spec.align, spec.line_spacing)
        return [Layer(context.name, context.pens[0], _place(block, spec, context))]

    return Plan(sum(map(font.points, lines)), draw, context.pens[:1])


def _words(spec: Text, context: Context) -> Sequence[str]:
    if spec.lines is None:
        return list(map(context.fill_in, spec.template or ()))
    if field := _LIKE_A_FIELD.search("\n".join(spec.lines)):
        context.warn(f"{field[0]} is drawn as typed. To fill it in, use `template` for `lines`.")
    return spec.lines


def _place(block: Strokes, spec: Text, context: Context) -> Strokes:
    if not len(block):
        return block
    box = context.box
    left, top, right, bottom = bounds(block.points)
    largest = box.fit((left, top, right, bottom)).scale
    size = spec.size or largest
    if size > largest * 1.001:
        context.warn(f"the text overflows its box. A size of {largest:.1f} mm or less fits.")
    start = left - (box.width / size - (right - left)) * SHARE_OF_SLACK[spec.align]
    middle = (top + bottom) / 2
    return box.fit((start, middle, start + box.width / size, middle))(block)
