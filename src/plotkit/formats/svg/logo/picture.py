"""Having resvg paint a file, and tracing the art in its picture."""

import io
import math
import pickle
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from importlib.resources import files
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely
from PIL import Image

from plotkit.drawing import DEFAULT_PEN_WIDTH
from plotkit.errors import InputError, say
from plotkit.formats.image.colors import (
    Palette,
    Pixels,
    Shares,
    codes_of,
    color_on_white,
    count_even_colors,
    differs,
    find_palette,
)
from plotkit.formats.svg.css.style import BLACK, read_paint
from plotkit.formats.svg.css.transforms import Matrix, Rectangle
from plotkit.formats.svg.document import SVG, Document
from plotkit.formats.svg.ink import covers_page
from plotkit.formats.svg.logo.plain import PlainSvg, path_text
from plotkit.formats.svg.logo.straightening import straighten
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.areas import above, polygons, without_specks
from plotkit.geometry.color import Look, is_white
from plotkit.geometry.strokes import Bounds, Flags, bounds

# WAS formats.svg.logo.painting:
# Having resvg paint parts of a file.

_SCRIPT = Path(__file__).with_name("resvg_process.py")
_SANS, _SERIF = "Source Sans Pro", "Source Serif Pro"
# Only a filter or a pattern with senseless numbers takes this long.
_SECONDS, _SECONDS_PER_MEGAPIXEL, _SECONDS_PER_MEGABYTE = 15, 10, 2
_NO_GLYPH = re.compile(r"No fonts with a .*?/U\+([0-9A-F]+) character")


class View(NamedTuple):
    """A picture's place on the file's page."""

    left: float
    top: float
    #: The side of a pixel, in mm.
    pixel: float
    columns: int
    rows: int

    @property
    def head(self) -> str:
        box = f"{self.left} {self.top} {self.columns * self.pixel} {self.rows * self.pixel}"
        size = f'width="{self.columns}" height="{self.rows}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{box}">'


def paint(body: str, views: list[View], source: str) -> list[bytes]:
    """Paint a PNG of each view. `body` is markup in mm, which must name no other file."""
    options: dict[str, object] = {"dpi": 96, "languages": ["en"], "skip_system_fonts": True}
    if "<text" in body:
        options |= font_options()
    megapixels = sum(view.columns * view.rows for view in views) / 1e6
    seconds = _SECONDS + _SECONDS_PER_MEGAPIXEL * megapixels
    seconds += _SECONDS_PER_MEGABYTE * len(views) * len(body) / 1e6
    with TemporaryDirectory() as folder:
        job, result = Path(folder, "job"), Path(folder, "result")
        job.write_bytes(pickle.dumps(([view.head for view in views], f"{body}</svg>", options)))
        command = [sys.executable, "-P", str(_SCRIPT), str(job), str(result)]
        try:
            run = subprocess.run(command, capture_output=True, timeout=seconds, check=True)
        except subprocess.SubprocessError:
            raise InputError(
                f"{source} is too complex to paint, or has a filter, pattern or picture of a "
                "senseless size. Simplify it, or export it as a PNG and use that."
            ) from None
        _check_letters((run.stdout + run.stderr).decode(errors="replace"), source)
        pictures: list[bytes] = pickle.loads(result.read_bytes())
    return pictures


def decode(picture: bytes) -> Pixels:
    return np.asarray(Image.open(io.BytesIO(picture)))


def font_options() -> dict[str, object]:
    """The computer's fonts serve where the file names them, and the built-in ones elsewhere."""
    folders = [files(f"font_source_{kind}_pro") / "files" for kind in ("sans", "serif")]
    return {
        "skip_system_fonts": False,
        "font_dirs": list(map(str, folders)),
        "log_information": True,
        **dict.fromkeys(["font_family", "serif_family", "cursive_family"], _SERIF),
        **dict.fromkeys(["sans_serif_family", "fantasy_family", "monospace_family"], _SANS),
    }


def _check_letters(log: str, source: str) -> None:
    if letters := dict.fromkeys(chr(int(code, 16)) for code in _NO_GLYPH.findall(log)):
        raise InputError(
            f"no font on this computer has {' '.join(letters)[:40]}, in the text of {source}. "
            "Install the logo's font, or convert its text to paths."
        )


# WAS formats.svg.logo.picture:
# Finding the art in resvg's picture of a file, and tracing it as finely as the pen needs.

# Pixels along the longer side: to find the art in, and the fewest and most to trace it from.
_SURVEY, _FEWEST, _MOST = 400, 1000, 24_000
# A pen is so many pixels wide: while that makes no more than a usual picture, and at the least.
_FINE, _USUAL, _COARSE = 3, 1400, 2
# In pixels. A thinner stroke would break up, so it is painted this wide.
_THINNEST = 1.6
# In pixels: the side of a tile, where resvg reads the file quickly or slowly, and its overlap.
_SMALL_TILE, _LARGE_TILE, _OVERLAP = 320, 2400, 8
_SHORT_FILE = 100_000
# A picture this many times coarser tells which tiles are all one colour.
_GLANCE = 4
# How far in from the page's edge a background is looked for, and how much of the way round.
_RIM, _ALL_ROUND = 0.025, 0.85
# In mm: how far round its origin a file with no page is searched.
_NO_PAGE = 500
_MOST_VERTICES = 3_000_000

#: Gives the pen's width in the file's mm, if these bounds are what is fitted on the sheet.
PenIn = Callable[[Bounds], float]


class Painting:
    def __init__(self, walk: Walk, source: str) -> None:
        self._walk, self._source = walk, source
        self.plain = PlainSvg(walk)
        self._page = (0, 0, *walk.page.size) if walk.page.size else None
        self._windows: dict[str | None, Bounds | None] = {}
        self._looks: dict[object, Look] = {}
        # White shapes are taken for the logo if there are no others, but a white page is not.
        if walk.shapes and covers_page(walk.shapes[0], walk.page.size) and self._is_all_white:
            self.plain.hide_first_shape()
            del self._survey

    def look(self, pen_in: PenIn, in_colors: bool) -> Look:
        """Trace it. In one ink a coloured background is left out, unless there is nothing else."""

        def trace(window: Bounds, ground: str | None) -> Look:
            key = window, _pixels_along(window, pen_in(window)), ground, in_colors
            if key not in self._looks:
                self._looks[key] = self._trace(*key)
            return self._looks[key]

        for ground in dict.fromkeys([None if in_colors else self._ground, None]):
            if (window := self._find_art(ground)) and (look := trace(window, ground)).area.area:
                # Paint too faint to count may have made the art seem larger than it is.
                if pen_in(look.area.bounds) < 0.8 * pen_in(window):
                    return trace(_padded(look.area.bounds, _long_side(window) / _FEWEST), ground)
                return look
        return Look(shapely.Polygon(), {})

    def _paint(self, view: View) -> bytes:
        return paint(self.plain.markup(_THINNEST * view.pixel), [view], self._source)[0]

    @cached_property
    def _survey(self) -> tuple[View, Pixels]:
        """The first picture that shows anything: of the page, or else of where the shapes are."""
        page, walk = self._page, self._walk
        lines = [x for s in walk.shapes if not covers_page(s, walk.page.size) for x in s.lines]
        windows: list[Bounds] = [page] if page else []
        if lines:
            reach = max(shape.stroke_width for shape in walk.shapes)
            near = _padded(bounds(np.concatenate(lines)), 2 * reach)
            windows.append(_padded(near, _long_side(near) * (0.1 if page else 1)))
        if not page and (not lines or "text" in walk.notes or "image" in walk.notes):
            wide = shapely.box(-_NO_PAGE, -_NO_PAGE, _NO_PAGE, _NO_PAGE)
            windows.insert(0, shapely.union_all([wide, *(shapely.box(*x) for x in windows)]).bounds)
        surveys = []
        for window in filter(_long_side, windows):
            view = _view_of(window, _SURVEY if page else _FEWEST)
            surveys.append((view, pixels := decode(self._paint(view))))
            if differs(pixels, "#ffffff").any():
                return surveys[-1]
        blank = View(0, 0, 1, 1, 1), np.zeros((1, 1, 4), np.uint8)
        return next((survey for survey in surveys if survey[1][..., 3].any()), blank)

    @cached_property
    def _is_all_white(self) -> bool:
        return not differs(self._survey[1], "#ffffff").any()

    @cached_property
    def _ground(self) -> str | None:
        """The colour that runs all round the page, if one does."""
        view, pixels = self._survey
        if not self._page or (view.left, view.top) != (0, 0):
            return None
        inset = int(_RIM * min(pixels.shape[:2]))
        inner = pixels[inset : view.rows - inset, inset : view.columns - inset]
        rim = np.concatenate([inner[0], inner[-1], inner[:, 0], inner[:, -1]])[None]
        color = color_on_white(np.median(rim[0], axis=0))
        is_all_round = np.mean(~differs(rim, color)) > _ALL_ROUND
        return color if is_all_round and not is_white(color) else None

    def _find_art(self, ground: str | None) -> Bounds | None:
        """Close in on what is not background, until it fills a good part of the picture."""
        if ground not in self._windows:
            view, pixels = self._survey
            window = None
            while (shown := self._shown(pixels, ground)).any():
                rows, columns = (np.flatnonzero(shown.any(axis=axis)) for axis in (1, 0))
                corners = np.array([(columns[0] - 2, rows[0] - 2), (columns[-1] + 3, rows[-1] + 3)])
                window = bounds(corners * view.pixel + view[:2])
                if np.ptp(corners, axis=0).max() > _SURVEY / 8:
                    break
                view = _view_of(window, _SURVEY)
                pixels = decode(self._paint(view))
            self._windows[ground] = window
        return self._windows[ground]

    def _shown(self, pixels: Pixels, ground: str | None) -> Flags:
        if self._is_all_white:
            return pixels[..., 3] > 0
        shown = differs(pixels, "#ffffff")
        return shown & differs(pixels, ground) if ground else shown

    def _trace(self, window: Bounds, along: int, ground: str | None, in_colors: bool) -> Look:
        view = _view_of(window, along)
        tiles = self._paint_tiles(view)
        counts = [count_even_colors(self._pixels(picture)) for _, picture in tiles]
        palette = find_palette(counts, self._declared_colors(), in_bands=in_colors)
        return self._join_tiles(view, tiles, palette, palette.inks(ground))

    def _pixels(self, picture: bytes | Pixels) -> Pixels:
        pixels = decode(picture) if isinstance(picture, bytes) else picture
        return pixels * np.array([0, 0, 0, 1], np.uint8) if self._is_all_white else pixels

    def _declared_colors(self) -> list[str]:
        """List the file's plain colours, since some may be too thin to fill a pixel."""
        styles = {id(shape.style): shape.style for shape in self._walk.shapes}.values()
        paints = (read_paint(*x, self._walk.document) for x in product(styles, ("fill", "stroke")))
        colors = [x.color for x in paints if x and x.opacity == 1 and not x.note]
        return [BLACK] if self._is_all_white else list(dict.fromkeys(colors))

    def _paint_tiles(self, view: View) -> list[tuple[Bounds, bytes | Pixels]]:
        """Give each tile's bounds in pixels, with its picture, or a scrap of its only colour."""
        markup = self.plain.markup(_THINNEST * view.pixel)
        is_quick = len(markup) < _SHORT_FILE and "<text" not in markup and "<filter" not in markup
        is_large = view.columns * view.rows > _LARGE_TILE**2
        side = _SMALL_TILE if is_quick and is_large else _LARGE_TILE
        boxes = [
            (x, y, min(x + side, view.columns), min(y + side, view.rows))
            for x, y in product(range(0, view.columns, side), range(0, view.rows, side))
        ]
        tiles: dict[Bounds, bytes | Pixels] = {}
        if side == _SMALL_TILE:
            columns, rows = view.columns // _GLANCE + 1, view.rows // _GLANCE + 1
            coarse = View(view.left, view.top, view.pixel * _GLANCE, columns, rows)
            glance = decode(self._paint(coarse))
            for box in boxes:
                left, top, right, bottom = (max(int(x) // _GLANCE, 0) for x in _padded(box, 8))
                part = glance[top:bottom, left:right]
                if not np.ptp(codes_of(part)):
                    tiles[box] = np.tile(part[0, 0], (32, 32, 1))
        mixed = [box for box in boxes if box not in tiles]
        views = [_part_of(view, _padded(box, _OVERLAP)) for box in mixed]
        return [*tiles.items(), *zip(mixed, paint(markup, views, self._source), strict=True)]

    def _join_tiles(
        self,
        view: View,
        tiles: list[tuple[Bounds, bytes | Pixels]],
        palette: Palette,
        inks: dict[str, list[int]],
    ) -> Look:
        wanted = list(inks.values())
        if len(inks) > 1:
            wanted.append([row for rows in wanted for row in rows])
        parts: list[list[shapely.Geometry]] = [[] for _ in wanted]
        vertices = 0
        for box, picture in tiles:
            shares = Shares(self._pixels(picture), palette.colors, reach=1)
            for own, part in zip(parts, _trace_tile(box, picture, shares, wanted), strict=True):
                own.append(part)
                vertices += shapely.get_num_coordinates(part)
            if vertices > _MOST_VERTICES:
                raise InputError(
                    say(
                        "{} has too much fine detail to fill as a logo. Export it as a PNG, "
                        "and give that as the {image}.",
                        self._source,
                    )
                )
        areas = [self._on_page(shapely.union_all(own), view) for own in parts]
        colors = {color: area for color, area in zip(inks, areas, strict=False) if area.area}
        return Look(areas[-1] if areas else shapely.Polygon(), colors)

    def _on_page(self, area: shapely.Geometry, view: View) -> shapely.Geometry:
        area = straighten(without_specks(area, 2))
        area = shapely.transform(area, lambda points: points * view.pixel + view[:2])
        # Art that lies wholly beyond the page is meant all the same.
        if self._page and (shown := polygons(area & shapely.box(*self._page))).area:
            return shown
        return area if not self._page or self._is_off_page else shapely.Polygon()

    @property
    def _is_off_page(self) -> bool:
        return self._survey[0][:2] != (0, 0)


def _trace_tile(
    box: Bounds, picture: bytes | Pixels, shares: Shares, wanted: list[list[int]]
) -> Iterator[shapely.Geometry]:
    tile, corner = shapely.box(*box), np.subtract(box[:2], _OVERLAP)
    for members in wanted:
        share = shares.of(members)
        if share.min() > 0.5:
            yield tile
        elif share.max() < 0.5:
            yield shapely.Polygon()
        else:
            area = shapely.transform(above(share, 0.5), lambda points: points + corner)
            yield polygons(area & tile)


def _pixels_along(window: Bounds, pen: float) -> int:
    pens = _long_side(window) / pen
    wanted = np.clip(max(min(_FINE * pens, _USUAL), _COARSE * pens), _FEWEST, _MOST)
    # In steps, so that a logo is not traced again for each small change of its box.
    return int(math.ceil(wanted / 200) * 200)


def _long_side(window: Bounds) -> float:
    return max(window[2] - window[0], window[3] - window[1])


def _padded(window: Bounds, margin: float) -> Bounds:
    left, top, right, bottom = window
    return left - margin, top - margin, right + margin, bottom + margin


def _view_of(window: Bounds, along: int) -> View:
    left, top, right, bottom = window
    pixel = _long_side(window) / along
    columns, rows = (
        max(math.ceil(side / pixel - 1e-6), 1) for side in (right - left, bottom - top)
    )
    return View(left, top, pixel, columns, rows)


def _part_of(view: View, box: Bounds) -> View:
    left, top, right, bottom = map(int, box)
    corner = view.left + left * view.pixel, view.top + top * view.pixel
    return View(*corner, view.pixel, right - left, bottom - top)


# WAS formats.svg.logo.stencils:
# Where a mask, or a clip path that holds text, lets a drawing show. resvg is asked.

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
