"""Find the size of an SVG's page and of its pixels, and fit view boxes into viewports."""

import math
import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from plotkit.formats.svg.document import INKSCAPE, Document, Notes
from plotkit.formats.svg.styles import Style, get_font_size
from plotkit.formats.svg.transforms import Matrix, Rectangle
from plotkit.formats.svg.values import REAL_UNITS, Size, Units, parse_numbers
from plotkit.recipe.schema.parsing import PAPERS

_ASPECT = re.compile(r"(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?")
_SHARE_OF_SLACK = {"Min": 0, "Mid": 0.5, "Max": 1}
_REAL_UNIT = re.compile(rf"[\d.]({'|'.join(REAL_UNITS)})\b")
_RELATIVE = re.compile(r"%|\d[sld]?v|auto|^$")
_ILLUSTRATOR = re.compile(r"Generator: Adobe Illustrator|ns\.adobe\.com/AdobeIllustrator")
# Small papers are left out, since their size in points could be one in pixels by chance.
_PAPERS_IN_POINTS = [
    [side * 72 / 25.4 for side in paper] for paper in PAPERS.values() if min(paper) >= 100
]


@dataclass(frozen=True)
class Canvas:
    """An SVG's page."""

    #: The page's size in the outermost coordinates, if the file gives one.
    pixels: Size | None
    pixels_per_mm: float
    real_units: bool
    #: This warning says which size of pixel was assumed, if one had to be.
    note: str | None

    @property
    def size(self) -> Size | None:
        """The page's size in mm."""
        if self.pixels is None:
            return None
        width, height = (round(side / self.pixels_per_mm, 6) for side in self.pixels)
        return width, height


def read_page(document: Document, style: Style, dpi: float | None, notes: Notes) -> Canvas:
    """Read the page's size. Without real units or `dpi`, a pixel's size depends on the program."""
    root = document.root
    width, real_width = _read_side(root, style, "width", notes)
    height, real_height = _read_side(root, style, "height", notes)
    box = _read_view_box(root, notes)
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
    paper = _match_paper_in_points(pixels) if pixels else None
    if not _is_old_inkscape(root) and (paper or _is_from_illustrator(document)):
        return Canvas(paper or pixels, 72 / 25.4, False, None)
    dpi, remark = (90, " and is from Inkscape before 0.92") if _is_old_inkscape(root) else (96, "")
    note = (
        f"it gives no size in real units{remark}, so it is read at {dpi} pixels to the inch. "
        "Check the size before you plot."
    )
    return Canvas(pixels, dpi / 25.4, False, note)


def _read_view_box(element: Element, notes: Notes) -> Rectangle | None:
    text = element.get("viewBox", "")
    values, whole = parse_numbers(text)
    if whole and len(values) == 4 and min(values[2:]) > 0:
        return Rectangle(*values)
    if text.strip():
        notes.add_place(element, "invalid", "viewBox")
    return None


def fit_view_box(element: Element, size: Size, notes: Notes) -> tuple[Matrix, Size]:
    """Return the matrix that fits an element's view box into a viewport, and the size inside."""
    if not (box := _read_view_box(element, notes)):
        return Matrix(), size
    align_x, align_y, fit = _read_aspect(element, notes)
    scale_x, scale_y = size[0] / box.width, size[1] / box.height
    if align_x:
        scale_x = scale_y = max(scale_x, scale_y) if fit == "slice" else min(scale_x, scale_y)
    x = (size[0] - box.width * scale_x) * _SHARE_OF_SLACK.get(align_x, 0) - box.x * scale_x
    y = (size[1] - box.height * scale_y) * _SHARE_OF_SLACK.get(align_y, 0) - box.y * scale_y
    # Round off the error of converting units, which could change a curve's number of chords.
    return Matrix(*(round(part, 12) for part in (scale_x, 0, 0, scale_y, x, y))), box.size


def _read_aspect(element: Element, notes: Notes) -> tuple[str, ...]:
    text = element.get("preserveAspectRatio", "").strip()
    if aspect := _ASPECT.fullmatch(text):
        return aspect.groups("")
    if text:
        notes.add_place(element, "invalid", "preserveAspectRatio")
    return "Mid", "Mid", "meet"


def _read_side(root: Element, style: Style, name: str, notes: Notes) -> tuple[float, bool]:
    """Read a side in pixels, or 0 if it depends on the window. Also say if it is in real units."""
    units = Units(font_size=get_font_size(style), root_font_size=get_font_size(style))
    sides = []
    for text in (root.get(name, "").replace(" ", "").lower(), style.get(name, "")):
        if _RELATIVE.search(text):
            continue
        try:
            side = units.parse_length(text, 0)
        except ValueError:
            side = 0
        if 0 < side < 1e9:
            sides.append((side, bool(_REAL_UNIT.search(text))))
        else:
            notes.add_place(root, "invalid", name)
    # The attribute wins, as it does in a driver. The CSS is mostly left over from a web page.
    if len(sides) == 2 and abs(sides[0][0] - sides[1][0]) > 0.5:
        notes.add_place(root, "unsupported", f"the page's {name}")
    return sides[0] if sides else (0, False)


def _match_paper_in_points(pixels: Size) -> Size | None:
    """Return the exact size of the standard paper that measures this in points, if any does."""
    ways = (size for short, long in _PAPERS_IN_POINTS for size in ((short, long), (long, short)))
    return next((size for size in ways if math.dist(pixels, size) < 1), None)


def _is_from_illustrator(document: Document) -> bool:
    """Say whether Illustrator wrote the file. Its plain numbers are points, 72 to the inch."""
    # Older releases do not sign what "Export As" writes, but all give it a `data-name`.
    is_signed = "data-name" in document.root.attrib or _ILLUSTRATOR.search(document.text)
    return bool(is_signed) and f"{{{INKSCAPE}}}version" not in document.root.attrib


def _is_old_inkscape(root: Element) -> bool:
    """Say whether Inkscape before 0.92 saved the file last. Later releases convert old files."""
    version = re.match(r"\s*(\d+)\.(\d+)", root.get(f"{{{INKSCAPE}}}version", ""))
    return version is not None and (int(version[1]), int(version[2])) < (0, 92)
