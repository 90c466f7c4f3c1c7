"""The strokes of an OpenType-SVG font, which keeps them beside outlines for other programs."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from plotkit.formats.fonts.face import LENT_HEART, Face
from plotkit.formats.svg.css.transforms import Matrix, attribute_matrix
from plotkit.formats.svg.document import Document, tag_of
from plotkit.formats.svg.outlines.path_data import read_path
from plotkit.geometry.strokes import Points

_FILL = re.compile(r"(?:^|;)\s*fill\s*:\s*([^;\s]+)")
_ROUGH = 0.1


def has_svg_strokes(face: Face) -> bool:
    if not face.font.face.has_color_svg:
        return False
    found = [svg_strokes(face, glyph, _ROUGH) for glyph in face.sample.values()]
    return sum(map(bool, found)) > len(found) / 2


def svg_strokes(face: Face, glyph: int, tolerance: float) -> list[Points] | None:
    """In capital heights, with y down. None, unless the glyph is all paths with no fill."""
    if glyph == LENT_HEART:
        return None
    try:
        document = Document(face.font.face.get_glyph_color_svg(glyph).data)
        element = document.find(f"#glyph{glyph}")
        if element is None:
            return None
        lines = _lines(element, Matrix(), "black", tolerance * face.capital)
        return [line / face.capital for line in lines]
    except (ValueError, SyntaxError, LookupError, RecursionError):
        return None


def _lines(element: Element, matrix: Matrix, fill: str, tolerance: float) -> Iterator[Points]:
    """Raises ValueError for anything but groups and paths with no fill."""
    matrix @= attribute_matrix(element.get("transform", ""))
    styled = _FILL.search(element.get("style", ""))
    fill = styled[1] if styled else element.get("fill", fill)
    if tag_of(element) in ("svg", "g"):
        for child in element:
            yield from _lines(child, matrix, fill, tolerance)
    elif tag_of(element) == "path" and fill == "none":
        outline, _ = read_path(element.get("d", ""), tolerance)
        yield from map(matrix.apply, outline.lines())
    else:
        raise ValueError("this is no stroke")
