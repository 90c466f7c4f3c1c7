"""The keys of the layers whose lines the user brings: as geometry, or in an SVG."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Annotated, Any

from plotkit.errors import InputError, quote
from plotkit.limits import MAX_POINTS
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.section import Kind
from plotkit.recipe.schema.values import AUTO, BOOLEAN, PATH, Value

# Coordinates keep this many digits of the whole drawing's size: a nanometre in a metre.
_DIGITS = 9
# Lists and collections may be nested this deeply.
_DEEPEST = 20
_EXPECTED = "Give arrays of [x, y], Shapely geometries, or a vpype collection or document."


def _read_geometry(value: Any) -> tuple[str, ...]:
    """Turn geometry into one WKT text for each of its layers, so that an SVG can carry it."""
    texts = [value] if isinstance(value, str) else value
    if isinstance(texts, list | tuple) and texts and all(isinstance(x, str) for x in texts):
        return tuple(map(str, texts))
    import numpy as np
    import shapely

    is_document = hasattr(value, "page_size") and isinstance(value.layers, Mapping)
    groups = [list(_list_strokes(x)) for x in (value.layers.values() if is_document else [value])]
    groups = [group for group in groups if group]
    if not groups:
        raise InputError(f"there is nothing to draw. {_EXPECTED}")
    points = [np.concatenate(group) for group in groups]
    if sum(map(len, points)) > MAX_POINTS:
        raise InputError(f"this is over the limit of {MAX_POINTS:,} points. Simplify it.")
    if not all((np.abs(own) < 1e15).all() for own in points):
        raise InputError("a coordinate is not a finite number. Remove it.")
    size = max(float(np.ptp(own, axis=0).max()) for own in points) or 1
    places = max(_DIGITS - math.ceil(math.log10(size)), 4)

    def write_wkt(group: list[Any], own: Any) -> str:
        owners = np.repeat(np.arange(len(group)), list(map(len, group)))
        lines = shapely.multilinestrings(shapely.linestrings(own.round(places), indices=owners))
        return str(shapely.to_wkt(lines, rounding_precision=-1))

    return tuple(map(write_wkt, groups, points))


def _list_strokes(value: Any, depth: int = 0) -> Iterator[Any]:
    """Yield each stroke as an array of two points or more. A dot is its point twice."""
    import numpy as np
    import shapely

    if depth > _DEEPEST or isinstance(value, str | bytes | Mapping):
        raise InputError(f"{quote(value)} is no geometry. {_EXPECTED}")
    if hasattr(value, "as_mls"):  # This is a vpype collection, in CSS pixels.
        inner = [line * parsing.MM_PER["px"] for line in value]
    elif hasattr(value, "geoms"):
        inner = list(value.geoms)
    elif isinstance(value, shapely.Polygon):
        inner = list(shapely.get_rings(value))
    elif (points := _read_points(value)) is not None:
        if len(points):
            yield points if len(points) > 1 else np.repeat(points, 2, axis=0)
        return
    elif (
        isinstance(value, Iterable)
        and isinstance(value, Sized)
        and getattr(value, "shape", None) != ()
    ):
        inner = list(value)
    else:
        raise InputError(f"{quote(value)} is no geometry. {_EXPECTED}")
    for part in inner:
        yield from _list_strokes(part, depth + 1)


def _read_points(value: Any) -> Any:
    """Return the points of one stroke, or None if the value is anything else."""
    import numpy as np
    import shapely

    if isinstance(value, shapely.Geometry):
        return shapely.get_coordinates(value)
    try:
        array = np.asarray(value)
        if array.ndim == 1 and array.dtype.kind == "c":
            return np.column_stack([array.real, array.imag]).astype(float)
        if array.ndim == 2 and array.dtype.kind in "iufU" and len(array):
            if array.shape[1] != 2:
                raise InputError(
                    f"an array has the shape {array.shape}, not (n, 2). Give a row for each point."
                )
            return array.astype(float)
    except (ValueError, TypeError):
        pass
    return None


class Lines(Kind):
    """Your own geometry. A list of pens cycles over a vpype document's layers."""

    shorthand = "strokes"
    is_line_art = True

    strokes: Annotated[tuple[str, ...], Value("geometry", _read_geometry)]
    """Arrays of [x, y] with y down, Shapely geometries, a vpype collection or document, or WKT."""
    fit: Annotated[str, values.choice(["ink", "none"])] = "ink"
    """With ink, the lines are scaled to fit the box. With none, their numbers are mm on the
    page."""
    dots: Annotated[bool, BOOLEAN] = False
    """Draw a dot at each point, and no lines."""


class Svg(Kind):
    """An existing drawing. A list of pens cycles over its layers."""

    shorthand = "file"
    is_line_art = True

    file: Annotated[str, PATH]
    """The SVG file."""
    fit: Annotated[str, values.choice(["page", "ink", "none"])] = "page"
    """What is scaled to fit the box: the file's whole page, which keeps several files lined up, or
    just its ink. With none it keeps its size and position, which `place` can still move and
    turn."""
    pens: Annotated[str, values.choice([AUTO, "layer", "own"]).or_auto()] = AUTO
    """Draw it with the `layer`'s pens, or keep its `own` colours and widths. `auto` keeps its own,
    unless the layer names a pen."""

    @property
    def uses_own_pens(self) -> bool:
        return self.pens == "own"
