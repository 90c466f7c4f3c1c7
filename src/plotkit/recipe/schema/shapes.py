"""The names of shapes."""

from plotkit.recipe.schema import values

POLYGONS = {"triangle": 3, "square": 4, "pentagon": 5, "hexagon": 6, "heptagon": 7, "octagon": 8}
SYSTEM_NAMES = ("fern", "dragon", "levy", "maple", "spiral")
REGION_SHAPES = (*POLYGONS, "circle", "rectangle")
CURVE_SHAPES = (*REGION_SHAPES, "picture")
CHAOS_SHAPES = (*POLYGONS, "carpet", "vicsek", *SYSTEM_NAMES, "icon", "flame")
SIDES = values.integer(3, 100)
#: The styles of `plotkit photo`, and the kind of layer that each is.
STYLES = {"engraving": "engrave", "line": "curve", "dots": "stipple"}
