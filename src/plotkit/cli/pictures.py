"""What the commands that take a picture share."""

import click

from plotkit.cli.file_names import FileName
from plotkit.cli.overrides import overridden
from plotkit.errors import InputError
from plotkit.recipe.raw import RawRecipe

IMAGE = click.argument("picture", metavar="[IMAGE]", required=False, type=FileName(str))


def picture_recipe(mark: str, picture: str | None, colors: tuple[str, ...]) -> RawRecipe:
    keys = {} if picture is None else {"image": picture}
    raw = overridden(RawRecipe({"layers": [{mark: keys}]}, stem=mark, from_flags=True), colors)
    layer = (raw.data.get("layers") or [{}])[0]
    subjects = {"image", "tone", "fill", "shape", "points"} & layer.get(mark, {}).keys()
    if not subjects and "clip" not in layer:
        raise InputError(
            f"there is nothing to {mark}. Name a picture, or give a gradient with --tone or a "
            "logo with --fill."
        )
    return raw
