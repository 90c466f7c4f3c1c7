"""A region from an SVG or a picture, by the rule that its recipe names."""

from typing import Protocol

import shapely

from plotkit.context import Context
from plotkit.errors import InputError, under
from plotkit.geometry.strokes import Bounds
from plotkit.recipe.schema.region import Region


class RegionFile(Protocol):
    def warnings(self, is_painted: bool) -> list[str]: ...

    def page(self, area: shapely.Geometry) -> Bounds: ...

    @property
    def nested(self) -> shapely.Geometry: ...

    @property
    def painted(self) -> shapely.Geometry: ...

    @property
    def colors(self) -> dict[str, shapely.Geometry]: ...


def area_in_file(spec: Region, context: Context) -> tuple[shapely.Geometry, Bounds]:
    """And the file's page."""
    file, name = _opened(spec, context), spec.file or spec.image
    with under(_key(spec)):
        if spec.colors:
            area = shapely.union_all(list(colors_in_file(spec, context).values()))
        else:
            area = file.painted if spec.is_painted else file.nested
        for warning in file.warnings(spec.is_painted):
            context.warn(warning)
        if spec.rule == "painted" and not spec.colors and _hides_its_picture(area, file):
            context.warn(f"{name}'s colours run together into one plain shape. Add `colors: true`.")
        if not area.area:
            raise InputError(f"{name} {_lack(spec)}. Use another.")
    return area, file.page(area)


def colors_in_file(spec: Region, context: Context) -> dict[str, shapely.Geometry]:
    file = _opened(spec, context)
    if spec.image and not file.colors and file.painted.area:
        raise InputError(
            f"{spec.image} is not made of a few flat colours. Use the logo's SVG; or for a "
            "photograph, give it as the `image` with `separate: pens`."
        )
    return file.colors


def _lack(spec: Region) -> str:
    if spec.file:
        return "shows no shape, so it encloses nothing"
    return "is all one colour" if spec.is_painted else "has no dark or opaque part"


def _key(spec: Region) -> str:
    return "file" if spec.file else "image"


def _opened(spec: Region, context: Context) -> RegionFile:
    """Each reader loads only when needed, since every sheet with a curve comes this way."""
    with under(_key(spec)):
        if spec.file:
            from plotkit.formats.svg.region import read_region

            return read_region(context.read(spec.file), spec.file)
        from plotkit.formats.image.silhouette import read_silhouette

        return read_silhouette(context.read(str(spec.image)), str(spec.image))


def _hides_its_picture(area: shapely.Geometry, file: RegionFile) -> bool:
    """Whether it is a plain disc or box, with other colours well inside."""
    is_plain = area.area > 0.93 * area.convex_hull.area > 0
    if not is_plain or len(file.colors) < 2:
        return False
    near = area.envelope.buffer(area.length / 1000)
    edges = sum(part.length for part in file.colors.values() if near.covers(part))
    return bool(edges > 1.4 * area.convex_hull.length)
