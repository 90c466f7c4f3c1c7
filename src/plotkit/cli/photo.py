"""The `photo` command."""

from dataclasses import replace
from typing import Any

import click

from plotkit.cli.file_names import FileName
from plotkit.cli.help import SectionedCommand
from plotkit.cli.options import SHEET
from plotkit.cli.overrides import overridden
from plotkit.cli.recipe_options import recipe_option, stacked
from plotkit.cli.writing import write_all
from plotkit.errors import under
from plotkit.files.inputs import Reader
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.margins import margin_for
from plotkit.recipe.schema.settings import Page
from plotkit.recipe.schema.shapes import STYLES
from plotkit.recipe.schema.toned import Toned

# All three styles have these keys. They go to whichever kind of layer it is.
_PICTURE = stacked(
    recipe_option("layers.0.engrave.crop", "--crop"),
    *(
        recipe_option(f"layers.0.engrave.{key}", f"--{key}", unless="to suit the picture")
        for key in ("levels", "gamma", "sharpen", "invert", "separate")
    ),
    recipe_option("layers.0.engrave.inks", "--inks"),
    recipe_option("layers.0.engrave.shape", "--shape"),
)


@click.command(
    cls=SectionedCommand, main="--style --output --page --pen-width --color --crop --budget"
)
@click.argument("picture", metavar="IMAGE", type=FileName(str))
@click.option(
    "--style",
    type=click.Choice(list(STYLES), case_sensitive=False),
    default="engraving",
    show_default=True,
    help="How to draw it: engraving is short strokes along the picture's contours, line is one "
    "unbroken line, and dots is a stipple.",
)
@_PICTURE
@SHEET
def photo(
    picture: str, style: str, output: str | None, colors: tuple[str, ...], quiet: bool
) -> None:
    """Turn a photo into a drawing, with the settings chosen for you.

    It chooses the contrast, the sharpening, how much ink, and which way to turn the paper. Given
    several pens, it mixes the photo's colours from them. Afterwards, `plotkit init photo.svg`
    writes those choices out as a recipe that you can change.

    \b
    Examples:
      plotkit photo me.jpg
      plotkit photo me.jpg --style dots --page a6
      plotkit photo me.jpg --crop 25%,5%,50%,50% --pen-width 0.8 --budget 10min
      plotkit photo me.jpg --color white --paper-color black
      plotkit photo me.jpg --color orange,teal,black
    """
    kind = STYLES[style]
    raw = RawRecipe({"layers": [{kind: {"image": picture}}]}, stem="photo", from_flags=True)
    raw = overridden(raw, colors, renamed={"layers.0.engrave.": f"layers.0.{kind}."})
    write_all([_with_choices(raw, style)], output, quiet)


def _with_choices(raw: RawRecipe, style: str) -> RawRecipe:
    """Whatever the user has set stays."""
    given = raw.data.get("page", {})
    paper = replace(raw, data=given | {"margin": 0}).validate_as(Page)
    raw = _where_unset(raw, "page", {"margin": margin_for(paper.dimensions)}, given)
    recipe = raw.seeded().validate()
    from plotkit.editing.photo import is_wide, photo_layer
    from plotkit.tones.picture import crop_of

    spec = recipe.layers[0].drawn
    assert isinstance(spec, Toned)
    image = str(spec.image)
    with raw.blame(), under("layers", 0, STYLES[style]):
        with under("image"):
            content = Reader(raw.inputs).read(image)
        crop = crop_of(spec, content)
        # A size such as 200x100mm already says which way the paper lies.
        if not recipe.page.size[0].isdigit():
            raw = _where_unset(raw, "page", {"landscape": is_wide(crop.size)}, given)
        page = raw.seeded().validate().page
        kind, keys = photo_layer(style, image, content, crop, page, list(recipe.pens.values()))
    own = raw.data["layers"][0][kind]
    needless = {
        "separate": spec.separate or spec.inks,
        "inks": spec.separate,
        "gamma": spec.separate or spec.inks,
        "invert": spec.uses_own_pens,
        "shape": spec.fill,
        "join_distance": "join" in own,
    }
    keys = {key: value for key, value in keys.items() if not needless.get(key)}
    return _where_unset(raw, f"layers.0.{kind}", keys, own)


def _where_unset(raw: RawRecipe, path: str, keys: dict[str, Any], given: Any) -> RawRecipe:
    for key, value in keys.items():
        if key not in given:
            raw = raw.set(f"{path}.{key}", value)
    return raw
