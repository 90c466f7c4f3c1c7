"""Where a mask, or a clip path that holds text, lets a drawing show. resvg is asked."""

from functools import lru_cache
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from plotkit.drawing import DEFAULT_PEN_WIDTH
from plotkit.formats.svg.css.transforms import Matrix, Rectangle
from plotkit.formats.svg.document import SVG, Document
from plotkit.formats.svg.logo.picture import Painting
from plotkit.formats.svg.logo.plain import path_text
from plotkit.formats.svg.walk import Walk

_LARGE_PAGE = (1200, 1200)
_PLAIN_BLACK = "fill:black;fill-opacity:1;stroke:none;marker:none;visibility:visible"


def trace_stencil(
    source: str, walk: Walk, stencil: Element, matrix: Matrix, box: Rectangle | None
) -> shapely.Geometry:
    """Paint a black sheet through the stencil, in the element's place."""
    assert walk.root_scope
    root, page = walk.document.root, Rectangle(0, 0, *(walk.page.size or _LARGE_PAGE))
    corners = box.corners() if box else matrix.inverse.apply(page.corners())
    numbers = " ".join(map(str, walk.root_scope.matrix.inverse @ matrix))
    effect = "mask" if stencil.tag.endswith("mask") else "clip-path"
    trial = Element(root.tag, root.attrib)
    SubElement(trial, f"{SVG}defs").extend(root)
    style = f"{_PLAIN_BLACK};{effect}:url(#{stencil.get('id')})"
    SubElement(
        trial, f"{SVG}path", d=path_text([corners]), transform=f"matrix({numbers})", style=style
    )
    return _trace(tostring(trial), 25.4 * walk.page.pixels_per_mm, source)


# A file is read twice, the second time with a driver's coarser curves.
@lru_cache(maxsize=32)
def _trace(content: bytes, dpi: float, source: str) -> shapely.Geometry:
    picture = Painting(Walk(Document(content), DEFAULT_PEN_WIDTH, dpi), source)
    return picture.look(lambda _: DEFAULT_PEN_WIDTH, in_colors=True).area
