"""Find the art in resvg's picture of an SVG, and trace it as finely as the pen needs.

A small picture, the survey, shows where the art is and whether it lies on a coloured ground. That
window is then painted finely, in tiles, and the edge of each colour is traced. The reader of
strokes uses the same steps for a mask, or a clip path that holds text.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import product
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely

from plotkit.drawing import DEFAULT_PEN_WIDTH
from plotkit.errors import InputError, say
from plotkit.formats.image.colors import (
    Palette,
    Pixels,
    Shares,
    blend_on_white,
    count_even_colors,
    differs_from,
    find_palette,
    pack_pixels,
)
from plotkit.formats.svg.artwork import covers_page
from plotkit.formats.svg.document import SVG, Document
from plotkit.formats.svg.logo.painting import (
    PlainSvg,
    View,
    decode_png,
    format_matrix,
    format_path,
    paint_views,
)
from plotkit.formats.svg.logo.straightening import straighten
from plotkit.formats.svg.styles import read_paint
from plotkit.formats.svg.transforms import Matrix, Rectangle
from plotkit.formats.svg.values import BLACK
from plotkit.formats.svg.walk import Walk
from plotkit.geometry.areas import keep_polygons, remove_specks, trace_area_above
from plotkit.geometry.color import Look, is_white
from plotkit.geometry.strokes import Bounds, Flags, find_bounds

#: This returns the pen's width in the file's mm, once the given bounds are fitted to the sheet.
PenIn = Callable[[Bounds], float]

# These count the pixels along the longer side of the survey, and of the smallest and the largest
# picture that is traced.
_SURVEY, _FEWEST, _MOST = 400, 1000, 24_000
# A pen is `_FINE` pixels wide while the picture stays within `_USUAL` pixels, and is never less
# than `_COARSE` pixels wide.
_FINE, _USUAL, _COARSE = 3, 1400, 2
# A stroke is painted at least this many pixels wide, since a thinner one would break up.
_THINNEST = 1.6
# These are in pixels. resvg reads the file again for each tile, so only a short file gets small
# tiles.
_SMALL_TILE, _LARGE_TILE, _OVERLAP = 320, 2400, 8
_SHORT_FILE = 100_000
# A picture this many times coarser shows which tiles are all one colour.
_GLANCE = 4
# A ground is looked for this share of the page in from the edge, and must run this share of the way
# round.
_RIM, _ALL_ROUND = 0.025, 0.85
# A file with no page is searched up to this many mm from its origin.
_NO_PAGE = 500
_MOST_VERTICES = 3_000_000
_LARGE_PAGE = (1200, 1200)
_PLAIN_BLACK = "fill:black;fill-opacity:1;stroke:none;marker:none;visibility:visible"


class Painting:
    """A file as resvg paints it."""

    def __init__(self, walk: Walk, source: str) -> None:
        self._walk, self._source = walk, source
        self.plain = PlainSvg(walk)
        self._page = (0, 0, *walk.page.size) if walk.page.size else None
        self._windows: dict[str | None, Bounds | None] = {}
        self._looks: dict[object, Look] = {}
        # If everything is white, the shapes count as the logo, but a white page does not.
        if walk.shapes and covers_page(walk.shapes[0], walk.page.size) and self._is_all_white:
            self.plain.hide_first_shape()
            del self._survey

    def trace_look(self, pen_in: PenIn, in_colors: bool) -> Look:
        """Trace the logo. In one ink, a coloured ground is left out unless it is all there is."""

        def trace(window: Bounds, ground: str | None) -> Look:
            key = window, _choose_resolution(window, pen_in(window)), ground, in_colors
            if key not in self._looks:
                self._looks[key] = self._trace(*key)
            return self._looks[key]

        for ground in dict.fromkeys([None if in_colors else self._ground, None]):
            if (window := self._find_art(ground)) and (look := trace(window, ground)).area.area:
                # Paint too faint to count may have made the art seem larger than it is.
                if pen_in(look.area.bounds) < 0.8 * pen_in(window):
                    return trace(
                        _pad_window(look.area.bounds, _measure_long_side(window) / _FEWEST), ground
                    )
                return look
        return Look(shapely.Polygon(), {})

    def _paint(self, view: View) -> bytes:
        return paint_views(self.plain.write_markup(_THINNEST * view.pixel), [view], self._source)[0]

    @cached_property
    def _survey(self) -> tuple[View, Pixels]:
        """The first small picture that shows anything, of the page or else of the shapes."""
        page, walk = self._page, self._walk
        lines = [x for s in walk.shapes if not covers_page(s, walk.page.size) for x in s.lines]
        windows: list[Bounds] = [page] if page else []
        if lines:
            reach = max(shape.stroke_width for shape in walk.shapes)
            near = _pad_window(find_bounds(np.concatenate(lines)), 2 * reach)
            windows.append(_pad_window(near, _measure_long_side(near) * (0.1 if page else 1)))
        if not page and (not lines or "text" in walk.notes or "image" in walk.notes):
            wide = shapely.box(-_NO_PAGE, -_NO_PAGE, _NO_PAGE, _NO_PAGE)
            windows.insert(0, shapely.union_all([wide, *(shapely.box(*x) for x in windows)]).bounds)
        surveys = []
        for window in filter(_measure_long_side, windows):
            view = _view_window(window, _SURVEY if page else _FEWEST)
            surveys.append((view, pixels := decode_png(self._paint(view))))
            if differs_from(pixels, "#ffffff").any():
                return surveys[-1]
        blank = View(0, 0, 1, 1, 1), np.zeros((1, 1, 4), np.uint8)
        return next((survey for survey in surveys if survey[1][..., 3].any()), blank)

    @cached_property
    def _is_all_white(self) -> bool:
        return not differs_from(self._survey[1], "#ffffff").any()

    @cached_property
    def _ground(self) -> str | None:
        """The colour that runs all round the page, if one does."""
        view, pixels = self._survey
        if not self._page or (view.left, view.top) != (0, 0):
            return None
        inset = int(_RIM * min(pixels.shape[:2]))
        inner = pixels[inset : view.rows - inset, inset : view.columns - inset]
        rim = np.concatenate([inner[0], inner[-1], inner[:, 0], inner[:, -1]])[None]
        color = blend_on_white(np.median(rim[0], axis=0))
        is_all_round = np.mean(~differs_from(rim, color)) > _ALL_ROUND
        return color if is_all_round and not is_white(color) else None

    def _find_art(self, ground: str | None) -> Bounds | None:
        """Zoom in on what is not background, until it fills a good part of the picture."""
        if ground not in self._windows:
            view, pixels = self._survey
            window = None
            while (shown := self._find_shown(pixels, ground)).any():
                rows, columns = (np.flatnonzero(shown.any(axis=axis)) for axis in (1, 0))
                corners = np.array([(columns[0] - 2, rows[0] - 2), (columns[-1] + 3, rows[-1] + 3)])
                window = find_bounds(corners * view.pixel + view[:2])
                if np.ptp(corners, axis=0).max() > _SURVEY / 8:
                    break
                view = _view_window(window, _SURVEY)
                pixels = decode_png(self._paint(view))
            self._windows[ground] = window
        return self._windows[ground]

    def _find_shown(self, pixels: Pixels, ground: str | None) -> Flags:
        if self._is_all_white:
            return pixels[..., 3] > 0
        shown = differs_from(pixels, "#ffffff")
        return shown & differs_from(pixels, ground) if ground else shown

    def _trace(self, window: Bounds, along: int, ground: str | None, in_colors: bool) -> Look:
        view = _view_window(window, along)
        tiles = self._paint_tiles(view)
        counts = [count_even_colors(self._read_pixels(picture)) for _, picture in tiles]
        palette = find_palette(counts, self._list_declared_colors(), in_bands=in_colors)
        return self._join_tiles(view, tiles, palette, palette.find_inks(ground))

    def _read_pixels(self, picture: bytes | Pixels) -> Pixels:
        """Decode a tile. A logo that is all white is turned black, so that it counts as ink."""
        pixels = decode_png(picture) if isinstance(picture, bytes) else picture
        return pixels * np.array([0, 0, 0, 1], np.uint8) if self._is_all_white else pixels

    def _list_declared_colors(self) -> list[str]:
        """List the file's plain colours, since some may be too thin to fill a pixel."""
        styles = {id(shape.style): shape.style for shape in self._walk.shapes}.values()
        paints = (read_paint(*x, self._walk.document) for x in product(styles, ("fill", "stroke")))
        colors = [x.color for x in paints if x and x.opacity == 1 and not x.note]
        return [BLACK] if self._is_all_white else list(dict.fromkeys(colors))

    def _paint_tiles(self, view: View) -> list[tuple[Bounds, bytes | Pixels]]:
        """Return each tile's bounds in pixels, with its PNG or with a sample of its only colour."""
        markup = self.plain.write_markup(_THINNEST * view.pixel)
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
            glance = decode_png(self._paint(coarse))
            for box in boxes:
                left, top, right, bottom = (max(int(x) // _GLANCE, 0) for x in _pad_window(box, 8))
                part = glance[top:bottom, left:right]
                if not np.ptp(pack_pixels(part)):
                    tiles[box] = np.tile(part[0, 0], (32, 32, 1))
        mixed = [box for box in boxes if box not in tiles]
        views = [_view_tile(view, _pad_window(box, _OVERLAP)) for box in mixed]
        return [*tiles.items(), *zip(mixed, paint_views(markup, views, self._source), strict=True)]

    def _join_tiles(
        self,
        view: View,
        tiles: list[tuple[Bounds, bytes | Pixels]],
        palette: Palette,
        inks: dict[str, list[int]],
    ) -> Look:
        """Trace each ink in each tile, and all the inks together, and unite the pieces."""
        wanted = list(inks.values())
        if len(inks) > 1:
            wanted.append([row for rows in wanted for row in rows])
        parts: list[list[shapely.Geometry]] = [[] for _ in wanted]
        vertices = 0
        for box, picture in tiles:
            shares = Shares(self._read_pixels(picture), palette.colors, reach=1)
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
        areas = [self._place_on_page(shapely.union_all(own), view) for own in parts]
        colors = {color: area for color, area in zip(inks, areas, strict=False) if area.area}
        return Look(areas[-1] if areas else shapely.Polygon(), colors)

    def _place_on_page(self, area: shapely.Geometry, view: View) -> shapely.Geometry:
        area = straighten(remove_specks(area, 2))
        area = shapely.transform(area, lambda points: points * view.pixel + view[:2])
        # Art is cropped to the page, unless all of it lies beyond the page.
        if self._page and (shown := keep_polygons(area & shapely.box(*self._page))).area:
            return shown
        return area if not self._page or self._is_off_page else shapely.Polygon()

    @property
    def _is_off_page(self) -> bool:
        return self._survey[0][:2] != (0, 0)


def trace_stencil(
    source: str, walk: Walk, stencil: Element, matrix: Matrix, box: Rectangle | None
) -> shapely.Geometry:
    """Find the area that a mask or clip path lets through, by painting black through it."""
    assert walk.root_scope
    root, page = walk.document.root, Rectangle(0, 0, *(walk.page.size or _LARGE_PAGE))
    corners = box.corners() if box else matrix.inverse.apply(page.corners())
    transform = format_matrix(walk.root_scope.matrix.inverse @ matrix)
    effect = "mask" if stencil.tag.endswith("mask") else "clip-path"
    trial = Element(root.tag, root.attrib)
    SubElement(trial, f"{SVG}defs").extend(root)
    style = f"{_PLAIN_BLACK};{effect}:url(#{stencil.get('id')})"
    SubElement(trial, f"{SVG}path", d=format_path([corners]), transform=transform, style=style)
    return _trace_file(tostring(trial), 25.4 * walk.page.pixels_per_mm, source)


# The result is cached because a file is read twice, the second time with a driver's chords.
@lru_cache(maxsize=32)
def _trace_file(content: bytes, dpi: float, source: str) -> shapely.Geometry:
    picture = Painting(Walk(Document(content), DEFAULT_PEN_WIDTH, dpi), source)
    return picture.trace_look(lambda _: DEFAULT_PEN_WIDTH, in_colors=True).area


def _trace_tile(
    box: Bounds, picture: bytes | Pixels, shares: Shares, wanted: list[list[int]]
) -> Iterator[shapely.Geometry]:
    """Yield the area of each wanted set of palette rows, in the whole picture's pixels."""
    tile, corner = shapely.box(*box), np.subtract(box[:2], _OVERLAP)
    for members in wanted:
        share = shares.add_up(members)
        if share.min() > 0.5:
            yield tile
        elif share.max() < 0.5:
            yield shapely.Polygon()
        else:
            area = shapely.transform(trace_area_above(share, 0.5), lambda points: points + corner)
            yield keep_polygons(area & tile)


def _choose_resolution(window: Bounds, pen: float) -> int:
    """Choose the number of pixels along the window's longer side."""
    pens = _measure_long_side(window) / pen
    wanted = np.clip(max(min(_FINE * pens, _USUAL), _COARSE * pens), _FEWEST, _MOST)
    # Round up in steps, so that a logo is not traced again for each small change of its box.
    return int(math.ceil(wanted / 200) * 200)


def _measure_long_side(window: Bounds) -> float:
    return max(window[2] - window[0], window[3] - window[1])


def _pad_window(window: Bounds, margin: float) -> Bounds:
    left, top, right, bottom = window
    return left - margin, top - margin, right + margin, bottom + margin


def _view_window(window: Bounds, along: int) -> View:
    left, top, right, bottom = window
    pixel = _measure_long_side(window) / along
    columns, rows = (
        max(math.ceil(side / pixel - 1e-6), 1) for side in (right - left, bottom - top)
    )
    return View(left, top, pixel, columns, rows)


def _view_tile(view: View, box: Bounds) -> View:
    left, top, right, bottom = map(int, box)
    corner = view.left + left * view.pixel, view.top + top * view.pixel
    return View(*corner, view.pixel, right - left, bottom - top)
