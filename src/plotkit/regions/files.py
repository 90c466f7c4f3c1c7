"""A region from an SVG or a picture, by the rule that its recipe names."""

from collections.abc import Callable
from typing import Protocol

import shapely

from plotkit.context import Context
from plotkit.errors import InputError, say, under
from plotkit.geometry.color.flat import Look
from plotkit.geometry.strokes import Bounds
from plotkit.placing import Box
from plotkit.recipe.schema.layers import Clip
from plotkit.recipe.schema.region import Region


class RegionFile(Protocol):
    def warnings(self, is_painted: bool) -> list[str]: ...

    def page(self, area: shapely.Geometry) -> Bounds: ...

    @property
    def nested(self) -> shapely.Geometry: ...

    def look(self, pen_in: Callable[[Bounds], float], in_colors: bool, /) -> Look: ...


def look_of_file(spec: Region, box: Box, context: Context) -> tuple[Look, Bounds]:
    """Give what the file shows, finely enough for the layer's pens in this box, and its page."""
    file, name = _opened(spec, context), spec.file or spec.image
    width = min(pen.width for pen in context.pens)

    def pen_in(art: Bounds) -> float:
        fitted = file.page(shapely.box(*art)) if isinstance(spec, Clip) else art
        return width / box.fit(fitted).scale

    with under(_key(spec)):
        look = file.look(pen_in, spec.colors) if spec.is_painted else Look(file.nested, {})
        warnings = file.warnings(spec.is_painted)
        if not look.area.area:
            advice = warnings[0] if warnings and spec.is_painted else "Use another."
            raise InputError(f"{name} {_lack(spec)}. {advice}")
        if spec.colors and not look.colors:
            raise InputError(
                say(
                    "{} is not made of a few flat colours. Use the logo's SVG; or for a "
                    "photograph, give it as the {image} with {separate: pens}.",
                    name,
                )
            )
    for warning in warnings:
        context.warn(warning)
    return look, file.page(look.area)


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
