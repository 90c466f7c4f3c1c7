"""The page's size, the size of its pixels, and fitting a view box into a viewport."""

import math
import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from plotkit.formats.svg.css.style import Style, font_size
from plotkit.formats.svg.css.transforms import Matrix, Rectangle
from plotkit.formats.svg.css.values import REAL_UNITS, Size, Units, leading_numbers
from plotkit.formats.svg.document import Document, Notes
from plotkit.formats.svg.writer import INKSCAPE
from plotkit.recipe.schema.parsing import PAPERS

_ASPECT = re.compile(r"(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?")
_SHARE_OF_SLACK = {"Min": 0, "Mid": 0.5, "Max": 1}
_REAL_UNIT = re.compile(rf"[\d.]({'|'.join(REAL_UNITS)})\b")
_RELATIVE = re.compile(r"%|\d[sld]?v|auto|^$")
_ILLUSTRATOR = re.compile(r"Generator: Adobe Illustrator|ns\.adobe\.com/AdobeIllustrator")
# A small paper's size in points could be a size in pixels by chance.
_PAPERS_IN_POINTS = [
    [side * 72 / 25.4 for side in paper] for paper in PAPERS.values() if min(paper) >= 100
]


@dataclass(frozen=True)
class Canvas:
    #: In the outermost coordinates, if the file gives a size.
    pixels: Size | None
    pixels_per_mm: float
    real_units: bool
    #: Says which size of pixel was assumed, if one was.
    note: str | None

    @property
    def size(self) -> Size | None:
        """In mm."""
        if self.pixels is None:
            return None
        width, height = (round(side / self.pixels_per_mm, 6) for side in self.pixels)
        return width, height


def read_page(document: Document, style: Style, dpi: float | None, notes: Notes) -> Canvas:
    root = document.root
    width, real_width = _side(root, style, "width", notes)
    height, real_height = _side(root, style, "height", notes)
    box = view_box(root, notes)
    if box and not (width and height):
        # A side that is missing or relative follows from the view box.
        scale = width / box.width or height / box.height or 1
        width, height = box.width * scale, box.height * scale
    pixels = (width, height) if 0 < width < 1e9 and 0 < height < 1e9 else None
    if pixels and (real_width or real_height):
        if box or not _is_old_inkscape(root):
            return Canvas(pixels, 96 / 25.4, True, None)
        note = "it has no viewBox and is from Inkscape before 0.92, so its lines are read at 90"
        pixels = width * 90 / 96, height * 90 / 96
        return Canvas(pixels, 90 / 25.4, True, f"{note} pixels to the inch.")
    if dpi is not None:
        return Canvas(pixels, dpi / 25.4, False, None)
    paper = _paper_in_points(pixels) if pixels else None
    if not _is_old_inkscape(root) and (paper or _is_from_illustrator(document)):
        return Canvas(paper or pixels, 72 / 25.4, False, None)
    dpi, remark = (90, " and is from Inkscape before 0.92") if _is_old_inkscape(root) else (96, "")
    note = (
        f"it gives no size in real units{remark}, so it is read at {dpi} pixels to the inch. "
        "Check the size before you plot."
    )
    return Canvas(pixels, dpi / 25.4, False, note)


def view_box(element: Element, notes: Notes) -> Rectangle | None:
    text = element.get("viewBox", "")
    values, whole = leading_numbers(text)
    if whole and len(values) == 4 and min(values[2:]) > 0:
        return Rectangle(*values)
    if text.strip():
        notes.at(element, "invalid", "viewBox")
    return None


def view(element: Element, size: Size, notes: Notes) -> tuple[Matrix, Size]:
    """The matrix that fits an element's view box in a viewport, and the size inside it."""
    if not (box := view_box(element, notes)):
        return Matrix(), size
    align_x, align_y, fit = _aspect(element, notes)
    scale_x, scale_y = size[0] / box.width, size[1] / box.height
    if align_x:
        scale_x = scale_y = max(scale_x, scale_y) if fit == "slice" else min(scale_x, scale_y)
    x = (size[0] - box.width * scale_x) * _SHARE_OF_SLACK.get(align_x, 0) - box.x * scale_x
    y = (size[1] - box.height * scale_y) * _SHARE_OF_SLACK.get(align_y, 0) - box.y * scale_y
    # Rounding hides the last bits of a change of units, which would tip chord counts.
    return Matrix(*(round(part, 12) for part in (scale_x, 0, 0, scale_y, x, y))), box.size


def _aspect(element: Element, notes: Notes) -> tuple[str, ...]:
    text = element.get("preserveAspectRatio", "").strip()
    if aspect := _ASPECT.fullmatch(text):
        return aspect.groups("")
    if text:
        notes.at(element, "invalid", "preserveAspectRatio")
    return "Mid", "Mid", "meet"


def _side(root: Element, style: Style, name: str, notes: Notes) -> tuple[float, bool]:
    """In pixels, or 0 if it depends on the window, and whether it is in real units."""
    units = Units(font_size=font_size(style), root_font_size=font_size(style))
    sides = []
    for text in (root.get(name, "").replace(" ", "").lower(), style.get(name, "")):
        if _RELATIVE.search(text):
            continue
        try:
            side = units.length(text, 0)
        except ValueError:
            side = 0
        if 0 < side < 1e9:
            sides.append((side, bool(_REAL_UNIT.search(text))))
        else:
            notes.at(root, "invalid", name)
    # The attribute wins, as in a driver: CSS here is mostly left over from a web page.
    if len(sides) == 2 and abs(sides[0][0] - sides[1][0]) > 0.5:
        notes.at(root, "unsupported", f"the page's {name}")
    return sides[0] if sides else (0, False)


def _paper_in_points(pixels: Size) -> Size | None:
    """Give the exact size of the paper that these numbers are, if they are points."""
    ways = (size for short, long in _PAPERS_IN_POINTS for size in ((short, long), (long, short)))
    return next((size for size in ways if math.dist(pixels, size) < 1), None)


def _is_from_illustrator(document: Document) -> bool:
    """Its plain numbers are points, 72 to the inch."""
    # "Export As" signs a file only in later releases, but has always named its layer like this.
    is_signed = "data-name" in document.root.attrib or _ILLUSTRATOR.search(document.text)
    return bool(is_signed) and f"{{{INKSCAPE}}}version" not in document.root.attrib


def _is_old_inkscape(root: Element) -> bool:
    """Inkscape stamps a file each time it saves it, and converts an old one as it opens it."""
    version = re.match(r"\s*(\d+)\.(\d+)", root.get(f"{{{INKSCAPE}}}version", ""))
    return version is not None and (int(version[1]), int(version[2])) < (0, 92)
