"""Text layers, in vpype's Hershey fonts."""

import unicodedata
from functools import cache

import numpy as np

from plotkit.compose.context import Context, Plan
from plotkit.drawing import Layer
from plotkit.errors import InputError
from plotkit.formats.vpype_model import from_collection
from plotkit.geometry.strokes import Strokes, bounds
from plotkit.recipe.schema.text import Text

_LOOKALIKES = {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "-", "×": "x", "ß": "ss"}
_SHARE_OF_SLACK = {"left": 0.0, "center": 0.5, "right": 1.0}
_POINTS_PER_CHARACTER = 60


def plan(spec: Text, context: Context) -> Plan:
    lines = "\n".join(spec.lines).expandtabs(4).splitlines()
    if not "".join(lines).strip():
        raise InputError("there is no text to draw. Add some words.", ("lines",))

    def draw() -> list[Layer]:
        stand_ins = {c: _stand_in(c) for c in "".join(lines) if not _has_glyph(c, spec.font)}
        if stand_ins:
            swaps = ", ".join(f"{old!r} as {new!r}" for old, new in stand_ins.items())
            context.warn(f"the font {spec.font} lacks some characters. It draws {swaps}.")
        table = {ord(old): new for old, new in stand_ins.items()}
        block = _typeset([line.translate(table) for line in lines], spec)
        return [Layer(context.name, context.pens[0], _place(block, spec, context))]

    return Plan(sum(map(len, lines)) * _POINTS_PER_CHARACTER, draw, context.pens[:1])


def _letters(text: str, font: str) -> Strokes:
    import vpype

    return from_collection(vpype.text_line(text, font))


@cache
def _has_glyph(character: str, font: str) -> bool:
    return character == " " or (" " < character <= "~" and len(_letters(character, font)) > 0)


def _stand_in(character: str) -> str:
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    usable = plain and plain != character and plain.isprintable()
    return _LOOKALIKES.get(character, plain if usable else "?")


def _typeset(lines: list[str], spec: Text) -> Strokes:
    """The lines aligned on x = 0, in capital heights."""
    # In a font of symbols, H may be anything, or nothing.
    sample = _letters("H", spec.font if _has_glyph("H", spec.font) else "futural")
    capital = np.ptp(sample.points[:, 1]) or np.ptp(sample.points[:, 0])
    rows = []
    for number, line in enumerate(lines):
        if len(letters := _letters(line, spec.font)):
            points = letters.points / capital
            left, _, right, _ = bounds(points)
            anchor = left + (right - left) * _SHARE_OF_SLACK[spec.align]
            rows.append(letters.moved(points - (anchor, -number * spec.line_spacing)))
    return Strokes.concatenate(rows)


def _place(block: Strokes, spec: Text, context: Context) -> Strokes:
    if not len(block):
        return block
    box = context.box
    left, top, right, bottom = bounds(block.points)
    largest = box.fit((left, top, right, bottom)).scale
    size = spec.size or largest
    if size > largest * 1.001:
        context.warn(f"the text overflows its box. A size of {largest:.1f} mm or less fits.")
    start = left - (box.width / size - (right - left)) * _SHARE_OF_SLACK[spec.align]
    middle = (top + bottom) / 2
    return box.fit((start, middle, start + box.width / size, middle))(block)
