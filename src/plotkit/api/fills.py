"""Fills, stipples and engravings as plain points, for use with other tools."""

import io
import logging
import os
from typing import Any

import numpy as np
import shapely
from PIL import Image

from plotkit.compose.automatic import settle_automatic
from plotkit.compose.composition import Composition
from plotkit.errors import InputError, quote
from plotkit.files.inputs import Inputs, Reader
from plotkit.formats.image.pixels import image_size
from plotkit.geometry.strokes import Points, Strokes
from plotkit.placing import Box
from plotkit.recipe.raw import RawRecipe, validated
from plotkit.recipe.schema import values
from plotkit.recipe.schema.curve import Curve
from plotkit.recipe.schema.values import AUTO, POLYGON
from plotkit.regions.areas import area_of_text

# All are drawn on a square of this many mm, and scaled from there.
_SIDE, _MARGIN = 180.0, 15.0
_BOX = Box(_MARGIN, _MARGIN, _SIDE, _SIDE, 0)
_USUAL_PEN, _FINEST_PEN, _BROADEST_PEN = 0.3, 0.01, 50
_HELD = "the image"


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
    area = _polygon(polygon)
    spec = validated(Curve, {"iterations": iterations, "round": round})
    if len(spec.iterations or ()) > 1:
        raise InputError("iterations: give one number, and call again for each other one.")
    place = _BOX.fit(area.bounds)
    if pen_width is None:
        finest = _SIDE / 6 / 2 ** (spec.iterations[0] / 2) if spec.iterations else _USUAL_PEN
        width = max(min(_USUAL_PEN, finest), _FINEST_PEN)
    else:
        low, high = _FINEST_PEN / place.scale, _BROADEST_PEN / place.scale
        width = _number("pen_width", pen_width, low, high) * place.scale
    curve = {"fill": area, "iterations": spec.iterations, "round": spec.round}
    strokes = _drawn({"curve": curve}, {"pens": {"pen": {"width": np.round(width, 9)}}}, Inputs())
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
    return _from_image("stipple", image, keys, {"seed": seed}).points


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
        width = round(_number("pen_width", pen_width, 1 / 3400, 0.25) * _SIDE, 9)
    keys: dict[str, Any] = {"density": density, "smooth": smooth, "angle": angle, "gamma": gamma}
    keys |= {"invert": invert, "trace": trace}
    return list(_from_image("engrave", image, keys, {"pens": {"pen": {"width": width}}}))


def _from_image(mark: str, image: Any, keys: dict[str, Any], sheet: dict[str, Any]) -> Strokes:
    """In the image's unit frame."""
    is_file = isinstance(image, str | os.PathLike)
    name = os.fspath(image) if is_file else _HELD
    inputs = Inputs() if is_file else Inputs(held={_HELD: _encoded(image)})
    strokes = _drawn({mark: {"image": name, **keys}}, sheet, inputs, quiet=True)
    width, height = size = image_size(Reader(inputs).read(name), name)
    place = _BOX.fit((0, 0, width / max(size), height / max(size)))
    return strokes.moved(place.undo(strokes.points))


def _drawn(
    layer: dict[str, Any], keys: dict[str, Any], inputs: Inputs, quiet: bool = False
) -> Strokes:
    """`quiet` is for what has no pen, since the warnings speak of one."""
    side = _SIDE + 2 * _MARGIN
    page = {"size": f"{side}x{side}mm", "margin": _MARGIN}
    raw = RawRecipe({"page": page, "layers": [layer], **keys}, from_flags=True).tidied().seeded()
    recipe = raw.validate()
    with raw.blame():
        reader = Reader(inputs)
        drawing = Composition(settle_automatic(recipe, reader), reader).draw()
    for warning in () if quiet else drawing.warnings:
        logging.getLogger("plotkit").warning(warning)
    return drawing.layers[0].strokes


def _polygon(given: Any) -> shapely.Geometry:
    try:
        area = given if isinstance(given, shapely.Geometry) else shapely.Polygon(given)
    except (ValueError, TypeError, IndexError, shapely.errors.GEOSException):
        raise InputError(
            f"expected a Shapely polygon or its corners, not {quote(given)}."
        ) from None
    area = area_of_text(POLYGON.parse(area))
    if not area.area > 0:
        raise InputError("the polygon encloses nothing. Give a closed shape.")
    return area


def _number(name: str, value: Any, low: float, high: float) -> float:
    try:
        return float(values.number(low, high).parse(value))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _encoded(image: Any) -> bytes:
    try:
        if not isinstance(image, Image.Image):
            pixels = np.asarray(image)
            if pixels.dtype.kind in "fb" and pixels.max() <= 1.5:
                pixels = pixels * 255.0
            elif pixels.dtype == np.uint16 or pixels.max() > 255.5:
                pixels = pixels / 257
            if pixels.ndim not in (2, 3):
                raise ValueError
            image = Image.fromarray(np.nan_to_num(pixels).clip(0, 255).round().astype(np.uint8))
        content = io.BytesIO()
        image.save(content, "TIFF", icc_profile=image.info.get("icc_profile"))
    except (ValueError, TypeError, OSError):
        raise InputError("expected an image's file name, a Pillow image or an array.") from None
    return content.getvalue()
