"""The public Python interface.

`render` draws a whole sheet, as a `Plot`. The other functions give plain points for use with other
tools, or optimise a vpype document.
"""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from plotkit.draw.automatic import settle_automatic
from plotkit.draw.chaos.systems import make_system
from plotkit.draw.composition import Composition
from plotkit.draw.curve.triangle_subdivision import subdivide_evenly
from plotkit.draw.placing import Box, keep_on_paper
from plotkit.draw.regions.areas import parse_wkt_area
from plotkit.draw.regions.frames import make_outline
from plotkit.drawing import Layer
from plotkit.errors import InputError, quote
from plotkit.files.held import cache_held, hold_picture
from plotkit.files.inputs import Inputs, Reader
from plotkit.files.writing import write_files
from plotkit.formats.image.pixels import read_image_size
from plotkit.formats.png import write_preview_svg
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Points, Strokes
from plotkit.limits import check_size
from plotkit.machines.profiles import DEFAULT, PROFILES
from plotkit.machines.stats import Stats
from plotkit.optimize.optimizer import Optimizer
from plotkit.recipe.loading import load_one_recipe, merge_extends
from plotkit.recipe.raw import RawRecipe, validate_section
from plotkit.recipe.schema import values
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.marks import DEFAULT_ITERATION, Curve
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import list_file_names
from plotkit.recipe.schema.settings import Optimize
from plotkit.recipe.schema.values import AUTO, POLYGON
from plotkit.sheet.destination import Destination, name_one_file
from plotkit.sheet.export import Sheet
from plotkit.sheet.job import Job
from plotkit.vpype_model import to_document

if TYPE_CHECKING:
    import vpype


# Marks are sized in mm and pen widths. So fills, stipples and engravings are drawn in a box of this
# size, and are then scaled to the caller's coordinates.
_SIDE, _MARGIN = 180.0, 15.0
_BOX = Box(_MARGIN, _MARGIN, _SIDE, _SIDE, 0)
_USUAL_PEN, _FINEST_PEN, _BROADEST_PEN = 0.3, 0.01, 50


class Plot:
    """A finished sheet. Get one from `render`; the constructor is private."""

    def __init__(
        self,
        sheet: Sheet,
        recipe: Recipe,
        sources: Iterable[Path],
        redraw: Callable[[Destination], Sheet] | None,
    ) -> None:
        self._sheet, self._recipe, self._sources = sheet, recipe, tuple(sources)
        #: Draws the sheet again, if the machine decides how it is thinned, cut or laid out.
        self._redraw = redraw

    @property
    def recipe(self) -> Recipe:
        """The recipe with every default filled in and the seed as a number."""
        return self._recipe

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before plotting, such as ink clipped at the paper's edge."""
        return self._sheet.warnings

    @property
    def stats(self) -> Stats:
        """Strokes, lifts, ink, travel and time on the recipe's plotter, in all and by layer."""
        return self._sheet.stats

    @cached_property
    def document(self) -> vpype.Document:
        """The layers in plotting order, in vpype's pixels. Changing it does not change `save`."""
        return to_document(self._sheet.drawing)

    def save(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the format that the extension names, and any per-pen files. Returns their paths.

        A file that the plotter could not draw whole is refused. In G-code, a budget and timed
        refills go by that file's own time.
        """
        target, sheet = name_one_file(Path(path), self._sources), self._sheet
        if self._redraw and target.formats & {"gcode", "hpgl"} - sheet.plotter.formats:
            sheet = self._redraw(target)
        files, warnings = sheet.encode_files(target)
        warnings += (warning for warning in sheet.warnings if warning not in self.warnings)
        write_files(files)
        for name in list_file_names(self._recipe) if "svg" in target.formats else ():
            cache_held(name)
        _log_warnings(warnings)
        return list(files)

    def _repr_svg_(self) -> str:
        return write_preview_svg(self._sheet.drawing)


def render(
    recipe: str | os.PathLike[str] | Mapping[str, Any] | Recipe, *, trust_gcode: bool = False
) -> Plot:
    """Draw one sheet from a YAML file, an SVG that plotkit wrote, a dict or a `Recipe`.

    Warnings go to the `plotkit` logger and stay in `Plot.warnings`. An SVG may bring G-code of its
    own, such as a `start`. Saving G-code then shows that in a refusal, unless you give
    `trust_gcode`.
    """
    if isinstance(recipe, str | os.PathLike):
        raw = load_one_recipe(Path(recipe))
    elif isinstance(recipe, Recipe):
        raw = merge_extends(RawRecipe(recipe.model_dump(mode="json", exclude_unset=True)))
    else:
        raw = merge_extends(RawRecipe(recipe))  # type: ignore[arg-type]
    job = Job(replace(raw, untrusted=()) if trust_gcode else raw)
    sheet = job.draw()
    redraw = partial(_redraw_for_target, job.raw) if job.depends_on_machine else None
    plot = Plot(sheet, job.recipe, job.inputs, redraw)
    _log_warnings(plot.warnings)
    return plot


def sierpinski_curve(iterations: int = DEFAULT_ITERATION, *, shape: str | int = "square") -> Points:
    """The curve's points in the unit square, y down. Join the last to the first to close it.

    `shape` is as in a recipe; its frame starts at the origin and has a longer side of 1.

    >>> sierpinski_curve(6).shape
    (128, 2)
    """
    spec = validate_section(Curve, {"iterations": iterations, "shape": shape})
    if spec.iterations is None or len(spec.iterations) > 1:
        raise InputError("iterations: give one number, and call again for each other one.")
    if spec.shape in ("rectangle", "picture", "oval"):
        raise InputError(f"shape: {spec.shape!r} takes its proportions from a sheet. Use `render`.")
    outline = make_outline(spec.shape or "square")
    check_size(outline.count(spec.iterations[0]))
    return _scale_to_unit_frame(
        subdivide_evenly(outline, spec.iterations[0]).trace_loop(), outline.frame
    )


def chaos_game(
    shape: str | int | ArrayLike = "triangle",
    points: int = 20_000,
    *,
    seed: int = 0,
    ratio: float | str | None = None,
    start: str | None = None,
    skip: int | None = None,
) -> Points:
    """The dots of a chaos game, in the order played, y down.

    `shape` is a name or a number of sides, whose frame starts at the origin and has a longer
    side of 1; or a list of vertices, in whose coordinates the dots come. The rest are as in a
    recipe, and the dots are those of an unnamed chaos layer with no shading.

    >>> chaos_game("carpet", points=500, seed=1).shape
    (500, 2)
    """
    game = {"shape" if isinstance(shape, str | Integral) else "vertices": shape}
    spec = validate_section(
        Chaos, game | {"points": points, "ratio": ratio, "start": start, "skip": skip}
    )
    seed = int(RawRecipe({"seed": seed, "layers": [{"chaos": {}}]}).pick_seed().validate().seed)
    system = make_system(spec, seed, "chaos")
    dots = system.take_points(Stream(seed, "chaos"), spec.points).points
    return dots if spec.vertices else _scale_to_unit_frame(dots, system.frame)


def fill_curve(
    polygon: Any,
    iterations: int | None = None,
    *,
    pen_width: float | None = None,
    round: float = 0.0,
) -> list[Points]:
    """One closed line for each piece of a Shapely polygon, in the polygon's own coordinates.

    An array of corners serves as a polygon. `pen_width` is in those coordinates too: the line
    keeps half of it from the edge, and unless `iterations` is given it decides that. It is
    1/600 of the polygon's size unless given, or less if the iteration needs.

    >>> (line,) = fill_curve([(0, 0), (4, 0), (0, 3)], iterations=6)
    >>> bool((line[0] == line[-1]).all())
    True
    """
    area = _parse_polygon(polygon)
    spec = validate_section(Curve, {"iterations": iterations, "round": round})
    if len(spec.iterations or ()) > 1:
        raise InputError("iterations: give one number, and call again for each other one.")
    place = _BOX.fit(area.bounds)
    if pen_width is None:
        finest = _SIDE / 6 / 2 ** (spec.iterations[0] / 2) if spec.iterations else _USUAL_PEN
        width = max(min(_USUAL_PEN, finest), _FINEST_PEN)
    else:
        low, high = _FINEST_PEN / place.scale, _BROADEST_PEN / place.scale
        width = _parse_number("pen_width", pen_width, low, high) * place.scale
    curve = {"fill": area, "iterations": spec.iterations, "round": spec.round}
    strokes = _draw_layer({"curve": curve}, {"pens": {"pen": {"width": np.round(width, 9)}}})
    return [place.undo(line) for line in strokes]


def stipple(
    image: Any,
    points: int = 20_000,
    *,
    seed: int = 0,
    gamma: float = 1.0,
    invert: bool | str = AUTO,
) -> Points:
    """Evenly spread dots, closer where the image is darker.

    `image` is a file's name, a Pillow image, or an array of rows (0 to 1, or whole numbers of
    8 or 16 bits). Its frame starts at the origin and has a longer side of 1, with y down.

    >>> stipple(np.linspace(0, 1, 64).reshape(8, 8), points=50).shape
    (50, 2)
    """
    keys = {"points": points, "gamma": gamma, "invert": invert}
    return _draw_image("stipple", image, keys, {"seed": seed}).points


def engrave(
    image: Any,
    *,
    pen_width: float | None = None,
    density: float = 1.0,
    smooth: float = 0.5,
    angle: float = -35.0,
    gamma: float = 1.0,
    invert: bool | str = AUTO,
    trace: bool | str = AUTO,
) -> list[Points]:
    """Strokes that follow the image's folds, closer where it is darker. None crosses another.

    `image` and its frame are as for `stipple`. `pen_width` is in that frame too, and is 1/600
    unless given: a 0.3 mm pen on 180 mm. The rest are as in a recipe.

    >>> strokes = engrave(np.linspace(0, 1, 64).reshape(8, 8), pen_width=0.02)
    >>> strokes[0].shape[1]
    2
    """
    width = _USUAL_PEN
    if pen_width is not None:
        width = round(_parse_number("pen_width", pen_width, 1 / 3400, 0.25) * _SIDE, 9)
    keys: dict[str, Any] = {"density": density, "smooth": smooth, "angle": angle, "gamma": gamma}
    keys |= {"invert": invert, "trace": trace}
    return list(_draw_image("engrave", image, keys, {"pens": {"pen": {"width": width}}}))


def optimize_document(
    document: vpype.Document,
    *,
    effort: str = "normal",
    fuse: bool = True,
    flip: bool = True,
    dedupe: bool = True,
) -> vpype.Document:
    """A cleaned, fused and routed copy, with the same page, layer numbers and metadata.

    Lines no longer than 0.05 mm count as dots. They fuse within the layer's pen width, or
    0.3 mm if it has none. Doubled ink is drawn once, unless `dedupe` is False.
    """
    import vpype

    from plotkit.optimize.documents import change_layers

    if not isinstance(document, vpype.Document):
        raise InputError("expected a vpype.Document. Read one with vpype.read_multilayer_svg.")
    settings = validate_section(Optimize, {"effort": effort, "fuse": fuse, "dedupe": dedupe})
    optimizer = Optimizer(settings, PROFILES[DEFAULT])

    def optimize(layer: Layer) -> Layer:
        fused = optimizer.fuse_layer(replace(layer, flip=flip, is_line_art=True))
        return optimizer.route_layer(fused)

    return change_layers(document, optimize)


def _log_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        logging.getLogger("plotkit").warning(warning)


def _redraw_for_target(raw: RawRecipe, target: Destination) -> Sheet:
    job = Job(raw)
    job.check(target)
    return job.draw()


def _scale_to_unit_frame(points: Points, frame: Bounds) -> Points:
    left, top, right, bottom = frame
    return (points - (left, top)) / max(right - left, bottom - top)


def _draw_image(mark: str, image: Any, keys: dict[str, Any], sheet: dict[str, Any]) -> Strokes:
    """Draw an image with a mark, and scale the strokes so that its longer side is 1."""
    name = os.fspath(image) if isinstance(image, str | os.PathLike) else hold_picture(image)
    strokes = _draw_layer({mark: {"image": name, **keys}}, sheet, quiet=True)
    width, height = size = read_image_size(Inputs().read_content(name), name)
    place = _BOX.fit((0, 0, width / max(size), height / max(size)))
    return strokes.moved(place.undo(strokes.points))


def _draw_layer(layer: dict[str, Any], keys: dict[str, Any], quiet: bool = False) -> Strokes:
    """Draw one layer in `_BOX`. `quiet` drops the warnings, which speak of a pen and paper."""
    side = _SIDE + 2 * _MARGIN
    page = {"size": f"{side}x{side}mm", "margin": _MARGIN}
    raw = (
        RawRecipe({"page": page, "layers": [layer], **keys}, from_flags=True)
        .tidy_keys()
        .pick_seed()
    )
    recipe = raw.validate()
    with raw.blame():
        reader = Reader(Inputs())
        drawing = keep_on_paper(Composition(settle_automatic(recipe, reader), reader).draw_layers())
    if not quiet:
        _log_warnings(drawing.warnings)
    return drawing.layers[0].strokes


def _parse_polygon(given: Any) -> shapely.Geometry:
    try:
        area = given if isinstance(given, shapely.Geometry) else shapely.Polygon(given)
    except (ValueError, TypeError, IndexError, shapely.errors.GEOSException):
        raise InputError(
            f"expected a Shapely polygon or its corners, not {quote(given)}."
        ) from None
    area = parse_wkt_area(POLYGON.parse(area))
    if not area.area > 0:
        raise InputError("the polygon encloses nothing. Give a closed shape.")
    return area


def _parse_number(name: str, value: Any, low: float, high: float) -> float:
    try:
        return float(values.number(low, high).parse(value))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
