"""Setting a logo up as a fill in its own colours, with a pen for each."""

from collections.abc import Callable
from typing import Any

from plotkit.editing.text import Edit
from plotkit.files.inputs import Reader
from plotkit.formats.image.silhouette import read_silhouette
from plotkit.formats.svg.region import read_region
from plotkit.geometry.color.names import pen_name
from plotkit.layers.logo_pens import fewer, near_pens
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.settings import PenSpec

Read = Callable[[str], bytes]
# A logo has the same colours at any size, so they are found at a small one.
_PENS_ACROSS = 300


def fill_for(name: str, read: Read) -> dict[str, Any]:
    key = "file" if is_svg(name) else "image"
    return {key: name} | ({"colors": True} if colors_of(name, read) else {})


def colors_of(name: str, read: Read) -> list[str]:
    """None at all for a photograph."""
    region = (read_region if is_svg(name) else read_silhouette)(read(name), name)
    look = region.look(lambda art: max(art[2] - art[0], art[3] - art[1]) / _PENS_ACROSS, True)
    return list(fewer(look.colors)[0])


def logo_pens(
    fill: dict[str, Any], recipe: Recipe, layer: list[str | int], reader: Reader
) -> list[Edit]:
    """Edits that give the layer the recipe's pens that suit its colours, and add the rest."""
    colors = colors_of(fill.get("file") or fill["image"], reader.read)
    if not colors:
        return []
    pens = {name: pen.model_dump() for name, pen in recipe.pens.items()}
    names, added = choose_pens(colors, pens)
    first = next(iter(pens))
    return [
        # The first pen may be the unwritten default, which other layers still need.
        Edit(path=["pens", first, "color"], value=pens[first]["color"]),
        *(Edit(path=["pens", name], value=pen) for name, pen in added.items()),
        Edit(path=[*layer, "pen"], value=names),
    ]


def choose_pens(colors: list[str], pens: dict[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """Name a pen for each colour, and give those that must be added, as wide as the first."""
    specs = {name: PenSpec.model_construct(**pen) for name, pen in pens.items()}
    names = near_pens(colors, {name: pen.color for name, pen in specs.items()})
    width = next(iter(specs.values()), PenSpec()).width
    added: dict[str, Any] = {}
    for color in colors:
        if color not in names:
            names[color] = pen_name(color, [*pens, *added])
            added[names[color]] = {"color": color, "width": width}
    return [names[color] for color in colors], added


def is_svg(name: str) -> bool:
    return name.lower().endswith(".svg")
