"""Plan a text layer: break its lines, choose their size, and place them in the layer's box."""

import math
import re
from collections.abc import Iterator, Sequence

from plotkit.draw.context import Context, Plan
from plotkit.draw.text.lettering import SHARE_OF_SLACK, TOLERANCE, open_font, spell_lines, typeset
from plotkit.draw.text.runs import is_blank
from plotkit.draw.text.wrapping import Row, Wrapping
from plotkit.drawing import Layer
from plotkit.errors import Fix, blame_key, quote, say
from plotkit.geometry.strokes import Strokes, find_bounds
from plotkit.recipe.schema.text import Text
from plotkit.recipe.schema.values import AUTO

_LIKE_A_FIELD = re.compile(r"\{[^\W\d][\w.* -]+(:\d+d?)?\}")
#: Capitals of fewer pen widths than this fill up with ink.
_LEGIBLE = 4
#: Capitals read well from this many mm, this many pen widths, and this share of the page's
#: diagonal, since a larger sheet is seen from further away.
_READABLE_MM, _READABLE_PENS, _READABLE_SHARE = 2.5, 8, 0.01
#: With `wrap: auto`, lines break only if that makes the text this many times as large.
_WORTH_WRAPPING = 1.2
#: Text of small letters alone fills a box with capitals up to this many times as tall.
_TALLEST_CAPITAL = 4
_SHRINK = Fix("shrink", True, verb="Add")


def plan(spec: Text, context: Context) -> Plan:
    # Text that fills its box has no size yet, but its capitals are about this tall at most.
    tallest = spec.size or context.box.height
    with blame_key("font"):
        font = open_font(spec.font, context, TOLERANCE / tallest, spec.strokes)
    with blame_key("lines" if spec.template is None else "template"):
        words = _resolve_words(spec, context)
        # An empty cell in one row of a table must not stop the edition.
        is_empty = spec.template is not None and is_blank("".join(words))
        paragraphs = [] if is_empty else spell_lines(words, font, spec.font)
    wrapping = Wrapping(paragraphs, context.box.width, context.box.height, spec.line_spacing)
    rows = _break_lines(wrapping, spec, context)
    size = _choose_size(wrapping.find_filling_size(rows), spec, context)
    lines = [row.line for row in rows]
    context.findings.values |= {
        "size": round(size, 2),
        "wrap": spec.wrap is True or len(rows) > len(paragraphs),
    }

    def draw() -> list[Layer]:
        block = typeset(lines, font, spec.align, spec.line_spacing)
        context.findings.idle = set(_find_idle_keys(spec, wrapping, rows, size, context))
        return [Layer(context.name, context.pens[0], _place_block(block, size, spec, context))]

    return Plan(sum(map(font.count_points, lines)), draw, context.pens[:1])


def _find_idle_keys(
    spec: Text, wrapping: Wrapping, rows: list[Row], size: float, context: Context
) -> Iterator[str]:
    """List the keys that would not change this picture, so that the preview can hide them."""
    unbroken = [paragraph.unbroken for paragraph in wrapping.paragraphs]
    if len(rows) < 2:
        yield "line_spacing"
        if all(row.width * size > 0.99 * context.box.width for row in rows):
            yield "align"
    if spec.size is None or spec.size <= wrapping.find_filling_size(unbroken):
        yield "shrink"
    if len(rows) == len(unbroken) == len(_wrap_lines(wrapping, spec, context)):
        yield "wrap"


def _resolve_words(spec: Text, context: Context) -> Sequence[str]:
    """Return the lines as they are typed, or the template with its fields filled in."""
    if spec.lines is None:
        return list(map(context.fill_in, spec.template or ()))
    if field := _LIKE_A_FIELD.search("\n".join(spec.lines)):
        typed = "put the words under `template` instead of `lines`"
        fix = Fix("template", list(spec.lines), typed, shown="make the words a template")
        context.warn(say("{} is drawn as typed. To have it filled in, {}.", field[0], fix))
    return spec.lines


def _break_lines(wrapping: Wrapping, spec: Text, context: Context) -> list[Row]:
    if spec.wrap is True:
        rows = _wrap_lines(wrapping, spec, context)
    else:
        rows = [paragraph.unbroken for paragraph in wrapping.paragraphs]
        shrunk = wrapping.find_filling_size(rows)
        if spec.wrap == AUTO and _may_shrink(spec) and shrunk < _find_smallest_readable(context):
            wrapped = _wrap_lines(wrapping, spec, context)
            size = min(wrapping.find_filling_size(wrapped), spec.size or math.inf)
            rows = wrapped if size > _WORTH_WRAPPING * shrunk else rows
    if split := next((row for row in rows if row.is_split), None):
        remedy = "Widen the box." if _may_shrink(spec) else say("{}, or widen the box.", _SHRINK)
        context.warn(
            say(
                "a word is wider than the box, and breaks after {}. {}",
                quote(split.line.text),
                remedy,
            )
        )
    return rows


def _wrap_lines(wrapping: Wrapping, spec: Text, context: Context) -> list[Row]:
    """Break lines for the largest size allowed. Words stay whole unless that would blot them."""
    size = limit = spec.size or _TALLEST_CAPITAL * context.box.height
    if _may_shrink(spec):
        size = wrapping.find_largest_size(limit, may_split=False)
        if size < _find_smallest_legible(context):
            split_size = wrapping.find_largest_size(limit, may_split=True)
            size = split_size if split_size >= _find_smallest_legible(context) else size
    return list(wrapping.break_rows(size))


def _may_shrink(spec: Text) -> bool:
    return spec.shrink or spec.size is None


def _find_smallest_legible(context: Context) -> float:
    return _LEGIBLE * context.pens[0].width


def _find_smallest_readable(context: Context) -> float:
    for_the_page = _READABLE_SHARE * math.hypot(*context.page.dimensions)
    return max(_READABLE_MM, _READABLE_PENS * context.pens[0].width, for_the_page)


def _choose_size(largest: float, spec: Text, context: Context) -> float:
    """Choose the height of capitals. `largest` is the height at which the rows just fit."""
    if spec.size is None or (spec.shrink and largest < spec.size):
        if largest < _find_smallest_legible(context):
            line, lighter = ("weight", "lighter") if context.pens[0].nib else ("pen", "finer")
            context.warn(
                f"the text shrinks to {largest:.1f} mm, which is too small for its {line}. "
                f"Use fewer words, a larger box or a {lighter} {line}."
            )
        return largest
    if spec.size > largest * 1.001:
        # Smaller text would wrap differently, so no size is suggested for text that wraps.
        fits = "" if spec.wrap is True else f"A size of {largest:.1f} mm or less fits. "
        context.warn(say("the text overflows its box. {}{} to fit it.", fits, _SHRINK))
    return spec.size


def _place_block(block: Strokes, size: float, spec: Text, context: Context) -> Strokes:
    """Scale a block of text from capital heights to mm, and align it in the box."""
    if not len(block):
        return block
    box = context.box
    left, top, right, bottom = find_bounds(block.points)
    start = left - (box.width / size - (right - left)) * SHARE_OF_SLACK[spec.align]
    level = top * (1 - box.anchor) + bottom * box.anchor
    placed = box.fit((start, level, start + box.width / size, level))(block)
    # The frame that was fitted has no height, so it says nothing of the room that is left.
    context.findings.has_spare_height = (bottom - top) * size < 0.99 * box.height
    return placed
