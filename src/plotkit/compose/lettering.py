"""Lines of text as an area, and the steps that a text layer shares with that."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

import shapely

from plotkit.compose.context import Context, check_size
from plotkit.errors import InputError
from plotkit.formats.fonts.outline import OutlineFont, built_in_face, moved, read_face
from plotkit.formats.fonts.sfnt import is_sfnt
from plotkit.formats.svg.outlines.areas import union
from plotkit.recipe.schema.text import FONTS, OUTLINE_FONTS

SHARE_OF_SLACK = {"left": 0.0, "center": 0.5, "right": 1.0}
# In capital heights: 0.01 mm on a letter 300 mm tall.
_FINE = 0.01 / 300


def lettering_area(
    lines: Sequence[str],
    font: str,
    context: Context,
    *,
    align: str = "center",
    line_spacing: float = 1.8,
) -> shapely.Geometry:
    """The text's ink in capital heights, aligned on x = 0, with the first baseline on y = 0."""
    if font in OUTLINE_FONTS:
        face = OutlineFont(built_in_face(font), _FINE)
    elif font not in FONTS and is_sfnt(content := context.read(font)):
        face = OutlineFont(read_face(content, font), _FINE)
    else:
        raise InputError(f"the font {font} has no area. Use sans, serif or a TTF or OTF file.")
    text = unicodedata.normalize("NFC", "\n".join(lines).expandtabs(4))
    if missing := [c for c in dict.fromkeys(text) if c != "\n" and not face.has(c)]:
        context.warn(f"the font {font} lacks {', '.join(map(repr, missing))}.")
        text = text.translate(dict.fromkeys(map(ord, missing), "?"))
    check_size(sum(face.points(c) * count for c, count in Counter(text).items()))
    rows = []
    for number, line in enumerate(text.splitlines()):
        if not (row := face.area(line)).is_empty:
            left, _, right, _ = row.bounds
            anchor = left + (right - left) * SHARE_OF_SLACK[align]
            rows.append(moved(row, -anchor, number * line_spacing))
    if not rows:
        raise InputError("there is no text to draw. Add some words.")
    return union(rows)
