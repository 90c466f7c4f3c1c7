"""The names of shapes, and the keys of a region: an area that is filled, or that clips."""

import os
from pathlib import PurePath
from typing import Annotated

from plotkit.errors import Key, say
from plotkit.files.held import is_picture
from plotkit.recipe.schema import values
from plotkit.recipe.schema.portrait import SURVEY
from plotkit.recipe.schema.section import Exclusions, Section
from plotkit.recipe.schema.text import OUTLINE_FONTS
from plotkit.recipe.schema.values import BOOLEAN, PATH, PICTURE, POLYGON, TEXT

POLYGONS = {"triangle": 3, "square": 4, "pentagon": 5, "hexagon": 6, "heptagon": 7, "octagon": 8}
#: The named games that are made of affine maps, and have no vertices.
SYSTEM_NAMES = ("fern", "dragon", "levy", "maple", "spiral")
REGION_SHAPES = (*POLYGONS, "circle", "oval", "rectangle")
CURVE_SHAPES = (*REGION_SHAPES, "picture")
CHAOS_SHAPES = (*POLYGONS, "carpet", "vicsek", *SYSTEM_NAMES, "icon", "flame")
SIDES = values.integer(3, 100)
#: The keys that each say which area to use.
_SOURCES = ("shape", "points", "file", "text", "image", "sitters", "polygon")


class Region(Section):
    """An area. A bare value is a shape's name, an SVG or image file, or a Shapely polygon."""

    shorthand = "shape"
    rivals = (_SOURCES,)

    shape: Annotated[str | None, values.choice(REGION_SHAPES)] = None
    """A shape, as large as fits the layer's box. A rectangle or an oval fills the box."""
    points: Annotated[
        tuple[tuple[float | str, ...], ...] | None,
        values.row((2,), "[x, y]", values.extent(-50_000)).listed(10_000),
    ] = None
    """A polygon's corners, each [x, y] in the area inside the margins."""
    file: Annotated[str | None, PATH] = None
    """An SVG, such as a logo."""
    text: Annotated[tuple[str, ...] | None, TEXT.listed(1000)] = None
    """Words whose letters are the area: one text, or a list of lines."""
    font: Annotated[str | None, values.font(OUTLINE_FONTS)] = None
    """The lettering's font, or a TTF or OTF file; sans unless given."""
    image: Annotated[str | None, PICTURE] = None
    """A picture, whose silhouette is the area."""
    sitters: Annotated[str | None, PICTURE] = None
    """A photo, whose people and pets are the area. A clip lies just where the sheet's layers draw
    them, unless it has a `place`."""
    rule: Annotated[str, values.choice(["painted", "nested"])] = "painted"
    """How to read the SVG or picture. `painted` takes it as it looks, with white as bare paper; a
    fill shades colours that meet lighter and darker. `nested` takes an SVG's closed outlines, with
    one inside another as a hole, and a picture's opaque or else dark part."""
    colors: Annotated[bool, BOOLEAN] = False
    """Draw the logo in its colours. Each gets the nearest of your pens, or a new pen. If the layer
    names its pens, only those are used; a single pen shades each colour lighter or darker."""
    polygon: Annotated[str | None, POLYGON] = None
    """From Python, a Shapely polygon or several: at any scale, with y down."""
    fit: Annotated[str, values.choice(["box", "none"])] = "box"
    """With `none`, a polygon, `points` or an SVG keeps its own size and place. A polygon is then
    in mm from the paper's top left corner."""
    record: Annotated[str | None, SURVEY] = None
    """The record of the sitters that were found. plotkit writes this, so that the area can be drawn
    again without the model that found them."""

    @classmethod
    def key_for(cls, value: object) -> str:
        if hasattr(value, "geom_type"):
            return "polygon"
        if is_picture(value):  # An array with two columns lists corners.
            return "points" if getattr(value, "shape", ())[1:] == (2,) else "image"
        suffix = PurePath(value).suffix.lower() if isinstance(value, str | os.PathLike) else ""
        if suffix:
            return "file" if suffix == ".svg" else "image"
        return "points" if isinstance(value, list | tuple) else "shape"

    @property
    def is_painted(self) -> bool:
        return self.rule == "painted" and bool(self.file or self.image)

    def find_exclusions(self) -> Exclusions:
        given = [key for key in _SOURCES if getattr(self, key) is not None]
        if len(given) > 1:
            yield (
                (given[1],),
                say(
                    "{} and {} each say which area to use. Keep one.", Key(given[0]), Key(given[1])
                ),
            )
        if self.text is None:
            yield from self.exclude_keys(
                ["font"], say("is only for lettering, and there is no {text}")
            )
        if self.polygon is None and self.points is None and self.file is None:
            yield from self.exclude_keys(["fit"], "needs a polygon, points or an SVG")
        if self.sitters is None:
            yield from self.exclude_keys(["record"], say("needs a photo's {sitters}"))
        if self.file is None and self.image is None:
            yield from self.exclude_keys(["rule", "colors"], "needs an SVG or a picture")
        if self.colors and self.rule == "nested":
            yield (
                ("rule",),
                say("{colors} needs the file read as it looks, not by {rule: nested}. Remove one."),
            )
        if not given:
            yield (), f"this does not say which area to use. Give one of: {', '.join(_SOURCES)}."
